//! Aggregates in SMT-LIB. Their sets are finite, as they are whenever clingo's grounding ends.
//!
//! A small count is so many distinct witnesses, and `#min` and `#max` are quantifiers. Any other aggregate has an unknown
//! value, which is the same as that of each other one with the same tuples.

use itertools::Itertools;

use super::formulas::{Encoder, World};
use super::language::{and, apply, implies, not, or, over_terms, parameters};
use super::terms::Value;
use super::{Encoded, Inexpressible};
use crate::logic::{Case, Flags, Formula, FormulaId, Function, Literal, Quantifier, Relation, Term, TermId, Unary};

/// The largest count that is written with witnesses, and the most elements without variables that are added up.
const WITNESSES: i32 = 4;
const ELEMENTS: usize = 12;
/// With so many of the latest totals a new one is related.
const RELATED: usize = 24;

/// The tuples of an aggregate, as a relation between the values of its free variables and a key for each tuple.
#[derive(Clone, PartialEq)]
struct Members {
    relation: String,
    width: usize,
}

/// The value of an aggregate, as a function of its free variables.
pub struct Total {
    name: String,
    arity: usize,
    /// Whether it adds up the first terms of its keys, and does not count them.
    is_sum: bool,
    /// The same set, with different keys.
    members: Vec<Members>,
}

/// What an element adds to the set.
#[derive(Clone)]
struct Element {
    key: Vec<TermId>,
    condition: Vec<FormulaId>,
    variables: Vec<TermId>,
}

impl Encoder<'_> {
    /// The tuples that hold in this world are within the aggregate's bounds.
    pub(super) fn aggregate(&mut self, aggregate: FormulaId, function: Function, world: World) -> Encoded {
        if world == World::Here
            && self.without.is_some_and(|own| self.store.positive_predicates(aggregate).contains(&own))
        {
            return Err(Inexpressible);
        }
        let bounds = self.store.bounds_and_elements(aggregate).0.into_iter();
        let bounds = bounds.filter_map(|own| {
            if let Formula::Bound(relation, term) = self.store.kind(own) { Some((relation, term)) } else { None }
        });
        let (bounds, mut cases) =
            (bounds.collect_vec(), self.store.element_cases(aggregate).map_err(|_| Inexpressible)?);
        if !matches!(function, Function::Set | Function::Count) {
            cases.retain(|case| !case.terms.is_empty());
        }
        let is_sum = matches!(function, Function::Sum | Function::SumPlus)
            && cases.iter().any(|case| self.store.as_integer(case.terms[0]) != Some(1));
        let mut tests = Vec::new();
        if matches!(function, Function::Min | Function::Max) {
            for (relation, bound) in bounds {
                tests.push(self.extreme(function, &cases, relation, bound, world)?);
            }
            return Ok(and(tests));
        }
        let elements = self.elements(function, cases, is_sum)?;
        let globals = elements.iter().flat_map(|element| {
            let terms = element.key.iter().flat_map(|&term| self.store.term_variables(term));
            let variables = element.condition.iter().flat_map(|&part| self.store.variables(part)).chain(terms);
            variables.filter(|own| !element.variables.contains(own)).collect_vec()
        });
        let globals = globals.unique().collect_vec();
        let arguments = self.values(&globals)?.iter().map(Value::term).collect_vec();
        for (relation, bound) in bounds {
            let small = self.store.as_integer(bound).filter(|&bound| !is_sum && bound <= WITNESSES);
            tests.push(match small {
                _ if elements.len() <= ELEMENTS && elements.iter().all(|element| element.variables.is_empty()) => {
                    self.added_up(&elements, is_sum, world)?.is(relation, &self.value(bound)?)
                }
                Some(bound) => {
                    let members = self.members(&elements, &globals, world)?;
                    let [reached, passed] = [0, 1].map(|more| self.at_least(bound + more, &members, &arguments));
                    within(relation, reached, passed)
                }
                None => {
                    let total = self.total(&elements, &globals, is_sum, world)?;
                    Value::Integer(apply(&total, &arguments)).is(relation, &self.value(bound)?)
                }
            });
        }
        Ok(and(tests))
    }

    /// The keys all have one length. Tuples of different lengths, and literals of different predicates, differ in the last term.
    fn elements(&mut self, function: Function, cases: Vec<Case>, is_sum: bool) -> Encoded<Vec<Element>> {
        let (store, mut kinds, mut elements) = (&mut *self.store, Vec::new(), Vec::new());
        for Case { mut terms, literal, mut condition, variables } in cases {
            let mut kind = (None, 0, terms.len());
            if function == Function::Set {
                let Literal { leaf, nots } = Literal::of(store, literal).ok_or(Inexpressible)?;
                terms = store.arguments(store.as_atom(leaf).ok_or(Inexpressible)?).to_vec();
                kind = (store.predicate(leaf), nots, 0);
            }
            condition.push(literal);
            if is_sum {
                let (zero, absolute) = (store.integer(0), store.add_term(Term::Unary(Unary::Absolute), &terms[..1]));
                condition.push(store.add(Formula::Defined(absolute), &[]));
                condition
                    .extend((function == Function::SumPlus).then(|| store.compare(Relation::Greater, terms[0], zero)));
            }
            kinds.push(kind);
            elements.push(Element { key: terms, condition, variables });
        }
        let (width, distinct) =
            (elements.iter().map(|own| own.key.len()).max().unwrap_or(0), kinds.iter().unique().collect_vec());
        for (element, kind) in elements.iter_mut().zip(&kinds).filter(|_| distinct.len() > 1) {
            element.key.resize(width, store.integer(0));
            element.key.push(store.integer(distinct.iter().position(|&other| other == kind).unwrap_or(0) as i32));
        }
        Ok(elements)
    }

    fn extreme(
        &mut self,
        function: Function,
        cases: &[Case],
        relation: Relation,
        bound: TermId,
        world: World,
    ) -> Encoded {
        let (relation, of_empty) =
            if function == Function::Max { (relation, "infimum") } else { (relation.converse(), "supremum") };
        let bound = self.value(bound)?;
        let mut some = |relation: Relation| {
            let relation = if function == Function::Max { relation } else { relation.converse() };
            let each = cases.iter().map(|case| {
                self.binding(Quantifier::Exists, &case.variables, &[], &case.condition, |this| {
                    let (condition, literal) = (this.all(&case.condition, world)?, this.formula(case.literal, world)?);
                    Ok(and([condition, literal, this.value(case.terms[0])?.is(relation, &bound)]))
                })
            });
            each.process_results(|each| or(each))
        };
        let reached = or([some(Relation::AtLeast)?, bound.is(Relation::Equal, &Value::Term(of_empty.to_owned()))]);
        Ok(within(relation, reached, some(Relation::Greater)?))
    }

    /// Each element counts unless an earlier one with the same key does.
    fn added_up(&mut self, elements: &[Element], is_sum: bool, world: World) -> Encoded<Value> {
        let (mut earlier, mut terms) = (Vec::<(String, Vec<Value>)>::new(), Vec::new());
        for element in elements {
            let (holds, key) = (self.all(&element.condition, world)?, self.values(&element.key)?);
            let repeats = earlier.iter().map(|(holds, other)| {
                and(key.iter().zip(other).map(|(own, other)| own.is(Relation::Equal, other)).chain([holds.clone()]))
            });
            let weight = if is_sum { key[0].integer() } else { "1".to_owned() };
            terms.push(format!("(ite {} {weight} 0)", and([holds.clone(), not(&or(repeats))])));
            earlier.push((holds, key));
        }
        Ok(Value::Integer(format!("(+ 0 0 {})", terms.join(" "))))
    }

    fn members(&mut self, elements: &[Element], globals: &[TermId], world: World) -> Encoded<Members> {
        let width = elements.first().map_or(0, |element| element.key.len());
        let names = parameters("x", globals.len() + width);
        let scope = globals.iter().copied().zip(names.iter().cloned().map(Value::Term)).collect();
        let outer = (std::mem::replace(&mut self.variables, scope), std::mem::take(&mut self.named));
        let cases = elements.iter().map(|Element { key, condition, variables }| {
            let equations = key.iter().copied().zip(names[globals.len()..].iter().cloned()).collect_vec();
            self.binding(Quantifier::Exists, variables, &equations, condition, |this| this.all(condition, world))
        });
        let formula = cases.process_results(|cases| or(cases));
        (self.variables, self.named) = outer;
        Ok(Members { relation: self.language.define("member", names.len(), formula?), width })
    }

    fn at_least(&mut self, count: i32, members: &Members, arguments: &[String]) -> String {
        let keys = (0..count).map(|_| {
            self.named += 1;
            parameters(&format!("K{}_", self.named), members.width)
        });
        let keys = keys.collect_vec();
        let are_members = keys.iter().map(|key| apply(&members.relation, &[arguments, key].concat()));
        let pairs = keys.iter().enumerate().flat_map(|(at, key)| keys[..at].iter().map(move |other| (key, other)));
        let differ =
            pairs.map(|(key, other)| or(key.iter().zip(other).map(|(own, other)| format!("(distinct {own} {other})"))));
        over_terms("exists", &keys.concat(), &and(are_members.chain(differ)))
    }

    fn total(&mut self, elements: &[Element], globals: &[TermId], is_sum: bool, world: World) -> Encoded {
        let mut members = vec![self.members(elements, globals, world)?];
        // Tuples that are made of constructors are as many as the values of their variables.
        if let [only] = elements
            && !is_sum
            && !only.key.iter().any(|&term| self.store.term_has(term, Flags::ARITHMETIC))
        {
            let key = only
                .key
                .iter()
                .flat_map(|&term| self.store.term_variables(term))
                .filter(|own| only.variables.contains(own));
            members.push(self.members(&[Element { key: key.unique().collect(), ..only.clone() }], globals, world)?);
            members.dedup();
        }
        let arity = globals.len();
        let is_same = |total: &&Total| (total.arity, total.is_sum, &total.members) == (arity, is_sum, &members);
        if let Some(known) = self.language.totals.iter().find(is_same) {
            return Ok(known.name.clone());
        }
        let name = self
            .language
            .declare(if is_sum { "sum" } else { "count" }, &format!("({}) Int", vec!["Term"; arity].join(" ")));
        let (total, ours) = (Total { name: name.clone(), arity, is_sum, members }, parameters("g", arity));
        let (value, is_inhabited) = (apply(&name, &ours), self.at_least(1, &total.members[0], &ours));
        let known = match is_sum {
            true => implies(&not(&is_inhabited), &format!("(= {value} 0)")),
            false => and([format!("(>= {value} 0)"), format!("(= (> {value} 0) {is_inhabited})")]),
        };
        self.language.assume(&[&name], over_terms("forall", &ours, &known));
        let others = self.language.totals.iter().rev().take(RELATED).filter(|other| other.is_sum == is_sum);
        for (other, axiom) in others.map(|other| (other.name.clone(), congruence(&total, other))).collect_vec() {
            self.language.assume(&[&name, &other], axiom);
        }
        self.language.totals.push(total);
        Ok(name)
    }
}

/// The relation to a bound, from whether a value has reached that and whether it has passed it.
fn within(relation: Relation, reached: String, passed: String) -> String {
    match relation {
        Relation::AtLeast => reached,
        Relation::Greater => passed,
        Relation::Equal => and([reached, not(&passed)]),
        Relation::Less | Relation::AtMost | Relation::Unequal => not(&within(relation.complement(), reached, passed)),
    }
}

/// The same tuples give the same sum, and more of them no smaller count.
fn congruence(first: &Total, second: &Total) -> String {
    let arguments = [parameters("g", first.arity), parameters("h", second.arity)];
    let values = [apply(&first.name, &arguments[0]), apply(&second.name, &arguments[1])];
    let pairs = first.members.iter().cartesian_product(&second.members).filter(|(own, other)| own.width == other.width);
    let claims = pairs.flat_map(|(own, other)| {
        let key = parameters("k", own.width);
        let [own, other] =
            [(own, 0), (other, 1)].map(|(own, side)| apply(&own.relation, &[&arguments[side][..], &key].concat()));
        let cases = if first.is_sum { &[("=", "=", 0)][..] } else { &[("=>", "<=", 0), ("=>", "<=", 1)] };
        let claims = cases.iter().map(|&(connective, relation, side)| {
            let sets = if side == 0 { [&own, &other] } else { [&other, &own] };
            let premise = over_terms("forall", &key, &format!("({connective} {} {})", sets[0], sets[1]));
            implies(&premise, &format!("({relation} {} {})", values[side], values[1 - side]))
        });
        claims.collect_vec()
    });
    over_terms("forall", &arguments.concat(), &and(claims))
}
