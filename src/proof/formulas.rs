//! Formulas of here-and-there in SMT-LIB: F* in the world here, and the formula itself in the world there.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::language::{Language, and, apply, implies, not, or, over_terms, parameters, plain, quantified};
use super::pieces::{Piece, unfolded};
use super::terms::Value;
use super::{Encoded, Inexpressible};
use crate::logic::{Formula, FormulaId, Negation, Quantifier, Relation, Side, Sign, Signature, Store, TermId, linear};
use crate::stack::deep;

/// The most nodes for one encoder, and the deepest formula. Nested implications repeat their parts.
const NODES: usize = 200_000;
const DEPTH: u32 = 400;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum World {
    Here,
    There,
}

/// The relation that stands for each predicate in each world.
pub type Interpretation = FxHashMap<(Signature, World), String>;

pub struct Encoder<'a> {
    pub(super) store: &'a mut Store,
    pub(super) language: &'a mut Language,
    interpretation: &'a Interpretation,
    pub(super) variables: FxHashMap<TermId, Value>,
    /// A predicate that here is what it is there, but for its atom with the arguments `x0`, `x1`, ...
    pub(super) without: Option<Signature>,
    /// How many variables have been named.
    pub(super) named: usize,
    nodes: usize,
}

/// `smaller` implies `larger`.
pub fn subset(smaller: &str, larger: &str, arity: u32) -> String {
    let variables = parameters("x", arity as usize);
    over_terms("forall", &variables, &implies(&apply(smaller, &variables), &apply(larger, &variables)))
}

impl<'a> Encoder<'a> {
    pub fn new(store: &'a mut Store, language: &'a mut Language, interpretation: &'a Interpretation) -> Encoder<'a> {
        Encoder { store, language, interpretation, variables: FxHashMap::default(), without: None, named: 0, nodes: 0 }
    }

    pub(super) fn spend(&mut self) -> Encoded<()> {
        self.nodes += 1;
        if self.nodes > NODES { Err(Inexpressible) } else { Ok(()) }
    }

    /// The piece holds in this world, for all values of its variables. Here, that is F◇: what holds there is left out.
    pub fn piece(&mut self, piece: &Piece, world: World) -> Encoded {
        let variables = piece.variables(self.store);
        self.binding(Quantifier::ForAll, &variables, &[], &piece.body, |this| {
            Ok(implies(&this.all(&piece.body, world)?, &this.formula(piece.head, world)?))
        })
    }

    /// The body of the piece holds in some instance in which the atom has the arguments `x0`, `x1`, ..., and so does `more`.
    pub fn derives(
        &mut self,
        piece: &Piece,
        atom: TermId,
        world: World,
        more: impl Fn(&mut Self) -> Encoded,
    ) -> Encoded {
        let (variables, arguments) = (piece.variables(self.store), self.store.arguments(atom).to_vec());
        let equations = arguments.iter().copied().zip(parameters("x", arguments.len())).collect_vec();
        self.binding(Quantifier::Exists, &variables, &equations, &piece.body, |this| {
            Ok(and([this.all(&piece.body, world)?, more(this)?]))
        })
    }

    /// Quantifies `body`, which is trivial unless the `guards` hold, over the values of the variables for which each term of
    /// the `equations` is its partner. A variable that an equation fixes is replaced, which spares the prover a guess.
    pub(super) fn binding(
        &mut self,
        quantifier: Quantifier,
        variables: &[TermId],
        equations: &[(TermId, String)],
        guards: &[FormulaId],
        body: impl Fn(&mut Self) -> Encoded,
    ) -> Encoded {
        // A short interval is written out, since the prover would have to guess its members.
        let members = |(member, interval): (TermId, TermId)| {
            let (low, high) =
                self.store.arguments(interval).iter().filter_map(|&end| self.store.as_integer(end)).collect_tuple()?;
            (variables.contains(&member) && (0..3).contains(&high.saturating_sub(low))).then_some((member, low..=high))
        };
        let short = guards.iter().filter_map(|&guard| self.store.as_membership(guard)).filter_map(members);
        let (fixed, values): (Vec<_>, Vec<_>) = short.unique_by(|own| own.0).take(2).unzip();
        let cases = values.into_iter().multi_cartesian_product().map(|values| {
            let fixed = fixed.iter().copied().zip(values.into_iter().map(|value| Value::literal(value.into())));
            self.case(quantifier, variables, fixed.collect(), (equations, guards), &body)
        });
        cases.process_results(|cases| if quantifier == Quantifier::ForAll { and(cases) } else { or(cases) })
    }

    /// As `binding`, where some of the variables have `fixed` values.
    fn case(
        &mut self,
        quantifier: Quantifier,
        variables: &[TermId],
        fixed: Vec<(TermId, Value)>,
        (equations, guards): (&[(TermId, String)], &[FormulaId]),
        body: &dyn Fn(&mut Self) -> Encoded,
    ) -> Encoded {
        let shadowed = variables.iter().map(|variable| (*variable, self.variables.remove(variable))).collect_vec();
        let (integers, mut open): (_, FxHashSet<_>) = (self.integers(guards), variables.iter().copied().collect());
        for (variable, value) in fixed {
            open.remove(&variable);
            self.variables.insert(variable, value);
        }
        let (mut conditions, mut unsolved) = (Vec::new(), Vec::new());
        for (term, partner) in equations {
            self.solve(*term, partner.clone(), &integers, &mut open, &mut conditions, &mut unsolved);
        }
        let mut binders = Vec::new();
        for &variable in variables.iter().filter(|variable| open.contains(variable)).unique() {
            self.named += 1;
            let stem = self.store.as_variable(variable).map(|own| plain(self.store.name(own.name))).unwrap_or_default();
            let (name, is_integer) = (format!("V{stem}_{}", self.named), integers.contains(&variable));
            binders.push(format!("({name} {})", if is_integer { "Int" } else { "Term" }));
            self.variables.insert(variable, if is_integer { Value::Integer(name) } else { Value::Term(name) });
        }
        let text = unsolved.into_iter().try_for_each(|(term, partner)| {
            conditions.push(self.value(term)?.is(Relation::Equal, &Value::Term(partner)));
            Ok(())
        });
        let text = text.and_then(|()| body(self));
        for (variable, value) in shadowed {
            self.variables.remove(&variable);
            self.variables.extend(value.map(|value| (variable, value)));
        }
        Ok(match quantifier {
            Quantifier::ForAll => quantified("forall", &binders, &implies(&and(conditions), &text?)),
            Quantifier::Exists => quantified("exists", &binders, &and(conditions.into_iter().chain([text?]))),
        })
    }

    fn solve(
        &mut self,
        term: TermId,
        partner: String,
        integers: &FxHashSet<TermId>,
        open: &mut FxHashSet<TermId>,
        conditions: &mut Vec<String>,
        unsolved: &mut Vec<(TermId, String)>,
    ) {
        let shift = linear(self.store, term).filter(|&(unknown, factor, _)| factor == 1 && integers.contains(&unknown));
        let (arguments, value) = (self.store.arguments(term).to_vec(), Value::Term(partner.clone()));
        if let Some((variable, _, offset)) = shift.filter(|own| open.remove(&own.0)) {
            conditions.push(value.is_integer());
            let shifted = format!("(- {} {})", value.integer(), Value::literal(offset.into()).integer());
            self.variables.insert(variable, Value::Integer(if offset == 0 { value.integer() } else { shifted }));
        } else if open.remove(&term) {
            self.variables.insert(term, value);
        } else if self.store.signature(term).is_some() && !arguments.is_empty() && self.store.term_depth(term) < 8 {
            let constructor = self.language.constructor(self.store, term);
            conditions.push(format!("((_ is {constructor}) {partner})"));
            for (place, argument) in arguments.into_iter().enumerate() {
                self.solve(
                    argument,
                    format!("({constructor}_{place} {partner})"),
                    integers,
                    open,
                    conditions,
                    unsolved,
                );
            }
        } else {
            unsolved.push((term, partner));
        }
    }

    pub fn all(&mut self, conjuncts: &[FormulaId], world: World) -> Encoded {
        conjuncts.iter().map(|&part| self.formula(part, world)).process_results(|parts| and(parts))
    }

    pub fn formula(&mut self, formula: FormulaId, world: World) -> Encoded {
        self.signed(formula, Sign::Affirmed, world)
    }

    fn atom(&mut self, atom: TermId, sign: Sign, world: World) -> Encoded {
        let own = self.store.signature(atom).ok_or(Inexpressible)?;
        let predicate = Signature { negative: own.negative == sign.is_affirmed(), ..own };
        let terms = self.store.arguments(atom).to_vec();
        let arguments = self.values(&terms)?.iter().map(Value::term).collect_vec();
        let holds = apply(self.interpretation.get(&(predicate, world)).ok_or(Inexpressible)?, &arguments);
        let is_left_out = and(arguments.iter().enumerate().map(|(place, own)| format!("(= x{place} {own})")));
        Ok(if world == World::Here && self.without == Some(predicate) {
            and([holds, not(&is_left_out)])
        } else {
            holds
        })
    }

    /// The formula or its explicit negation (Aguado et al., definition 6).
    fn signed(&mut self, formula: FormulaId, sign: Sign, world: World) -> Encoded {
        self.spend()?;
        if self.store.depth(formula) > DEPTH {
            return Err(Inexpressible);
        }
        deep(|| self.node(formula, sign, world))
    }

    fn node(&mut self, formula: FormulaId, sign: Sign, world: World) -> Encoded {
        let (kind, parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let rigid = |text: String| if sign.is_affirmed() { text } else { not(&text) };
        Ok(match (kind, &parts[..]) {
            (Formula::True | Formula::False, _) => rigid((kind == Formula::True).to_string()),
            (Formula::Atom(atom), _) => self.atom(atom, sign, world)?,
            (Formula::Compare(relation, left, right), _) => rigid(self.comparison(formula, relation, [left, right])?),
            (Formula::Defined(term), _) => rigid(self.defined(term)?),
            (Formula::Neg, &[inner]) => self.signed(inner, !sign, world)?,
            (Formula::Not, &[inner]) if sign.is_affirmed() => not(&self.formula(inner, World::There)?),
            (Formula::Not, &[inner]) => self.implication([inner, FormulaId::FALSE], sign, world)?,
            (Formula::And | Formula::Or, _) => {
                let texts: Vec<_> = parts.iter().map(|&part| self.signed(part, sign, world)).try_collect()?;
                if (kind == Formula::And) == sign.is_affirmed() { and(texts) } else { or(texts) }
            }
            (Formula::Implies, &[antecedent, consequent]) => self.implication([antecedent, consequent], sign, world)?,
            (Formula::Iff, &[left, right]) if sign.is_affirmed() => self.in_both(world, |this, world| {
                Ok(format!("(= {} {})", this.formula(left, world)?, this.formula(right, world)?))
            })?,
            (Formula::Iff, &[left, right]) => {
                or([self.implication([left, right], sign, world)?, self.implication([right, left], sign, world)?])
            }
            (Formula::StrongIff, &[left, right]) => {
                let negations = [left, right].map(|side| self.store.add(Formula::Neg, &[side]));
                let both = [[left, right], negations].map(|sides| self.store.add(Formula::Iff, &sides));
                let both = self.store.add(Formula::And, &both);
                self.signed(both, sign, world)?
            }
            (Formula::Quantifier { quantifier, .. }, &[body]) => {
                // Either sign of the body is trivial where a guard that is the same in both worlds fails.
                let guards = match quantifier {
                    Quantifier::ForAll => self.store.uncurry(body).0,
                    Quantifier::Exists => self.store.conjuncts(body),
                };
                let (variables, quantifier) = (
                    self.store.bound_variables(formula),
                    if sign.is_affirmed() { quantifier } else { quantifier.dual() },
                );
                self.binding(quantifier, &variables, &[], &guards, |this| this.signed(body, sign, world))?
            }
            _ if !sign.is_affirmed() => return Err(Inexpressible),
            (Formula::Conditional(_) | Formula::Aggregate(_, Side::Head), _) => {
                let unfolded = unfolded(self.store, formula)?;
                self.formula(unfolded, world)?
            }
            // Ferraris's semantics, which is clingo's.
            (Formula::Aggregate(function, _), _) => {
                self.in_both(world, |this, world| this.aggregate(formula, function, world))?
            }
            (Formula::AtLeast(weights), _) => {
                let (bound, weights) = self.store.weights(weights);
                let terms = parts
                    .iter()
                    .zip(weights)
                    .map(|(&part, weight)| Ok(format!("(ite {} {weight} 0)", self.formula(part, world)?)));
                format!("(>= (+ 0 0 {}) {bound})", terms.collect::<Encoded<Vec<_>>>()?.join(" "))
            }
            _ => return Err(Inexpressible),
        })
    }

    /// What holds in this world and the later ones.
    fn in_both(&mut self, world: World, encode: impl Fn(&mut Self, World) -> Encoded) -> Encoded {
        let there = encode(self, World::There)?;
        Ok(if world == World::There { there } else { and([encode(self, World::Here)?, there].into_iter().dedup()) })
    }

    fn implication(&mut self, [antecedent, consequent]: [FormulaId; 2], sign: Sign, world: World) -> Encoded {
        if sign.is_affirmed() {
            return self.in_both(world, |this, world| {
                Ok(implies(&this.formula(antecedent, world)?, &this.formula(consequent, world)?))
            });
        }
        let tested = if self.language.negation == Negation::X5 { World::There } else { world };
        Ok(and([self.formula(antecedent, tested)?, self.signed(consequent, sign, world)?]))
    }
}
