//! Formulas of here-and-there in SMT-LIB: F* in the world here, and the formula itself in the world there.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::encoder::Encoder;
use super::expression::{Bool, Int, Term, parameters, terms};
use super::language::{World, plain};
use super::pieces::{Piece, unfolded};
use super::value::Value;
use crate::logic::{Formula, FormulaId, Negation, Quantifier, Relation, Side, Sign, Signature, TermId, linear};
use crate::smt::{Result, Unproved};
use crate::stack::deep;
use crate::tuning;

/// The values that a quantifier ranges over.
#[derive(Clone, Copy)]
pub(super) struct Range<'a> {
    pub variables: &'a [TermId],
    /// Each of these terms is its partner.
    pub equations: &'a [(TermId, Term)],
    /// What is quantified is trivial unless these hold.
    pub guards: &'a [FormulaId],
}

/// Equations while they are solved for their variables.
struct Equations {
    integers: FxHashSet<TermId>,
    /// The variables that have no value yet.
    open: FxHashSet<TermId>,
    conditions: Vec<Bool>,
    unsolved: Vec<(TermId, Term)>,
}

impl Encoder<'_> {
    /// The piece holds in this world, for all values of its variables. Here, that is F◇: what holds there is left out.
    pub fn piece(&mut self, piece: &Piece, world: World) -> Result<Bool> {
        let range = Range { variables: &piece.variables(self.store), equations: &[], guards: &piece.body };
        self.binding(Quantifier::ForAll, range, |this| {
            Ok(this.all(&piece.body, world)?.implies(&this.formula(piece.head, world)?))
        })
    }

    /// The body of the piece holds in some instance in which the atom has the arguments `x0`, `x1`, ...
    pub fn derives(&mut self, piece: &Piece, atom: TermId, world: World) -> Result<Bool> {
        self.derives_unless(piece, atom, world, &[])
    }

    /// As `derives`, in an instance in which none of the `others` holds.
    pub fn derives_unless(&mut self, piece: &Piece, atom: TermId, world: World, others: &[FormulaId]) -> Result<Bool> {
        self.in_some_instance(piece, atom, world, |this| {
            others.iter().map(|&other| this.formula(other, world)).process_results(|others| !Bool::any(others))
        })
    }

    /// As `derives` there, in an instance whose head fails here once the predicate lacks its atom of `x0`, `x1`, ...
    pub fn needs(&mut self, piece: &Piece, atom: TermId, predicate: Signature) -> Result<Bool> {
        self.in_some_instance(piece, atom, World::There, |this| {
            this.without = Some(predicate);
            let head = this.formula(piece.head, World::Here);
            this.without = None;
            Ok(!head?)
        })
    }

    fn in_some_instance(
        &mut self,
        piece: &Piece,
        atom: TermId,
        world: World,
        condition: impl Fn(&mut Self) -> Result<Bool>,
    ) -> Result<Bool> {
        let (variables, arguments) = (piece.variables(self.store), self.store.arguments(atom).to_vec());
        let equations = arguments.iter().copied().zip(terms(&parameters("x", arguments.len()))).collect_vec();
        let range = Range { variables: &variables, equations: &equations, guards: &piece.body };
        self.binding(Quantifier::Exists, range, |this| Ok(Bool::all([this.all(&piece.body, world)?, condition(this)?])))
    }

    /// Quantifies `body` over a range. A variable that an equation fixes is replaced, which spares the prover a guess.
    pub(super) fn binding(
        &mut self,
        quantifier: Quantifier,
        range: Range,
        body: impl Fn(&mut Self) -> Result<Bool>,
    ) -> Result<Bool> {
        // A short interval is written out, since the prover would have to guess its members.
        let members = |(member, interval): (TermId, TermId)| {
            let (low, high) =
                self.store.arguments(interval).iter().filter_map(|&end| self.store.as_integer(end)).collect_tuple()?;
            let is_short = (0..3).contains(&high.saturating_sub(low));
            (is_short && range.variables.contains(&member)).then_some((member, low..=high))
        };
        let short = range.guards.iter().filter_map(|&guard| self.store.as_membership(guard)).filter_map(members);
        let (fixed, values): (Vec<_>, Vec<_>) = short.unique_by(|&(member, _)| member).take(2).unzip();
        let cases = values.into_iter().multi_cartesian_product().map(|values| {
            let values = values.into_iter().map(|value| Value::Integer(Int::literal(value.into())));
            self.case(quantifier, range, fixed.iter().copied().zip(values).collect(), &body)
        });
        cases
            .process_results(|cases| if quantifier == Quantifier::ForAll { Bool::all(cases) } else { Bool::any(cases) })
    }

    /// As `binding`, where some of the variables have `fixed` values.
    fn case(
        &mut self,
        quantifier: Quantifier,
        Range { variables, equations: wanted, guards }: Range,
        fixed: Vec<(TermId, Value)>,
        body: &dyn Fn(&mut Self) -> Result<Bool>,
    ) -> Result<Bool> {
        let shadowed = variables.iter().map(|variable| (*variable, self.variables.remove(variable))).collect_vec();
        let (integers, open) = (self.integers(guards), variables.iter().copied().collect());
        let mut equations = Equations { integers, open, conditions: Vec::new(), unsolved: Vec::new() };
        for (variable, value) in fixed {
            equations.open.remove(&variable);
            self.variables.insert(variable, value);
        }
        for (term, partner) in wanted {
            self.solve(*term, partner.clone(), &mut equations);
        }
        let Equations { integers, open, mut conditions, unsolved } = equations;
        let mut binders = Vec::new();
        for &variable in variables.iter().filter(|variable| open.contains(variable)).unique() {
            self.named += 1;
            let written = self.store.as_variable(variable).map_or("", |written| self.store.name(written.name));
            let name = format!("V{}_{}", plain(written), self.named);
            let (binder, value) = if integers.contains(&variable) {
                let (binder, integer) = Int::variable(&name);
                (binder, Value::Integer(integer))
            } else {
                let (binder, term) = Term::variable(&name);
                (binder, Value::Term(term))
            };
            binders.push(binder);
            self.variables.insert(variable, value);
        }
        let stated = unsolved.into_iter().try_for_each(|(term, partner)| {
            conditions.push(self.value(term)?.is(Relation::Equal, &Value::Term(partner)));
            Ok(())
        });
        let matrix = stated.and_then(|()| body(self));
        for (variable, value) in shadowed {
            self.variables.remove(&variable);
            self.variables.extend(value.map(|value| (variable, value)));
        }
        Ok(match quantifier {
            Quantifier::ForAll => Bool::for_all(&binders, Bool::all(conditions).implies(&matrix?)),
            Quantifier::Exists => Bool::exists(&binders, Bool::all(conditions.into_iter().chain([matrix?]))),
        })
    }

    fn solve(&mut self, term: TermId, partner: Term, equations: &mut Equations) {
        let arguments = self.store.arguments(term).to_vec();
        if let Some((variable, 1, offset)) = linear(self.store, term)
            && equations.integers.contains(&variable)
            && equations.open.remove(&variable)
        {
            equations.conditions.push(partner.is_integer());
            let value = partner.as_integer();
            let shifted = if offset == 0 { value } else { value.minus(&Int::literal(offset.into())) };
            self.variables.insert(variable, Value::Integer(shifted));
        } else if equations.open.remove(&term) {
            self.variables.insert(term, Value::Term(partner));
        } else if self.store.signature(term).is_some() && !arguments.is_empty() && self.store.term_depth(term) < 8 {
            let constructor = self.language.constructor(self.store, term);
            equations.conditions.push(partner.is_made_by(constructor));
            for (place, argument) in arguments.into_iter().enumerate() {
                self.solve(argument, partner.argument(constructor, place), equations);
            }
        } else {
            equations.unsolved.push((term, partner));
        }
    }

    pub(super) fn all(&mut self, conjuncts: &[FormulaId], world: World) -> Result<Bool> {
        conjuncts.iter().map(|&part| self.formula(part, world)).process_results(|parts| Bool::all(parts))
    }

    pub(super) fn formula(&mut self, formula: FormulaId, world: World) -> Result<Bool> {
        self.signed(formula, Sign::Affirmed, world)
    }

    fn atom(&mut self, atom: TermId, sign: Sign, world: World) -> Result<Bool> {
        let written = self.store.signature(atom).ok_or(Unproved)?;
        let predicate = if sign.is_affirmed() { written } else { written.opposite() };
        let arguments = self.store.arguments(atom).to_vec();
        let arguments = self.values(&arguments)?.iter().map(Value::term).collect_vec();
        let relation = self.interpretation.get(&(predicate, world)).ok_or(Unproved)?;
        if world == World::Here && self.without == Some(predicate) {
            let pairs = terms(&relation.parameters()).into_iter().zip(&arguments);
            let is_left_out = Bool::all(pairs.map(|(parameter, argument)| parameter.equals(argument)));
            return Ok(Bool::all([relation.of(&arguments), !is_left_out]));
        }
        Ok(relation.of(&arguments))
    }

    /// The formula or its explicit negation (Aguado et al., definition 6).
    fn signed(&mut self, formula: FormulaId, sign: Sign, world: World) -> Result<Bool> {
        self.count_node()?;
        if self.store.depth(formula) > tuning::ENCODED_DEPTH {
            return Err(Unproved);
        }
        deep(|| self.node(formula, sign, world))
    }

    fn node(&mut self, formula: FormulaId, sign: Sign, world: World) -> Result<Bool> {
        let (kind, parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let rigid = |holds: Bool| if sign.is_affirmed() { holds } else { !holds };
        Ok(match (kind, &parts[..]) {
            (Formula::True | Formula::False, _) => rigid(Bool::constant(kind == Formula::True)),
            (Formula::Atom(atom), _) => self.atom(atom, sign, world)?,
            (Formula::Compare(relation, left, right), _) => rigid(self.comparison(formula, relation, [left, right])?),
            (Formula::Defined(term), _) => rigid(self.defined(term)?),
            (Formula::Neg, &[inner]) => self.signed(inner, !sign, world)?,
            (Formula::Not, &[inner]) if sign.is_affirmed() => !self.formula(inner, World::There)?,
            (Formula::Not, &[inner]) => self.implication([inner, FormulaId::FALSE], sign, world)?,
            (Formula::And | Formula::Or, _) => {
                let parts: Vec<_> = parts.iter().map(|&part| self.signed(part, sign, world)).try_collect()?;
                if (kind == Formula::And) == sign.is_affirmed() { Bool::all(parts) } else { Bool::any(parts) }
            }
            (Formula::Implies, &[antecedent, consequent]) => self.implication([antecedent, consequent], sign, world)?,
            (Formula::Iff, &[left, right]) if sign.is_affirmed() => {
                self.in_both(world, |this, world| Ok(this.formula(left, world)?.iff(&this.formula(right, world)?)))?
            }
            (Formula::Iff, &[left, right]) => Bool::any([
                self.implication([left, right], sign, world)?,
                self.implication([right, left], sign, world)?,
            ]),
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
                let range = Range { variables: &self.store.bound_variables(formula), equations: &[], guards: &guards };
                let quantifier = if sign.is_affirmed() { quantifier } else { quantifier.dual() };
                self.binding(quantifier, range, |this| this.signed(body, sign, world))?
            }
            _ if !sign.is_affirmed() => return Err(Unproved),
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
                let weighted = parts.iter().zip(weights);
                let summands =
                    weighted.map(|(&part, weight)| Ok(self.formula(part, world)?.times(&Int::literal(weight))));
                Int::sum(&summands.collect::<Result<Vec<_>>>()?).is_at_least(&Int::literal(bound))
            }
            _ => return Err(Unproved),
        })
    }

    /// What holds in this world and the later ones.
    fn in_both(&mut self, world: World, encode: impl Fn(&mut Self, World) -> Result<Bool>) -> Result<Bool> {
        let there = encode(self, World::There)?;
        if world == World::There {
            return Ok(there);
        }
        Ok(Bool::all([encode(self, World::Here)?, there].into_iter().dedup()))
    }

    fn implication(&mut self, [antecedent, consequent]: [FormulaId; 2], sign: Sign, world: World) -> Result<Bool> {
        if sign.is_affirmed() {
            return self.in_both(world, |this, world| {
                Ok(this.formula(antecedent, world)?.implies(&this.formula(consequent, world)?))
            });
        }
        let tested = if self.language.negation == Negation::X5 { World::There } else { world };
        Ok(Bool::all([self.formula(antecedent, tested)?, self.signed(consequent, sign, world)?]))
    }
}
