//! Aggregates in SMT-LIB. Their sets are finite, as they are whenever clingo's grounding ends.
//!
//! A small count is so many distinct witnesses, and `#min` and `#max` are quantifiers. Any other aggregate has an unknown
//! value, which is the same as that of each other one with the same tuples.

use itertools::Itertools;

use super::encoder::Encoder;
use super::expression::{self, Bool, Int, SmtSort, parameters, terms};
use super::formulas::Range;
use super::language::World;
use super::totals::{Members, Total, congruence};
use super::value::Value;
use crate::logic::{Case, Flags, Formula, FormulaId, Function, Literal, Quantifier, Relation, Term, TermId, Unary};
use crate::smt::{Result, Unproved};
use crate::tuning;

/// What an element adds to the set.
#[derive(Clone)]
struct Element {
    key: Vec<TermId>,
    condition: Vec<FormulaId>,
    variables: Vec<TermId>,
}

impl Encoder<'_> {
    /// The tuples that hold in this world are within the aggregate's bounds.
    pub(super) fn aggregate(&mut self, aggregate: FormulaId, function: Function, world: World) -> Result<Bool> {
        if world == World::Here
            && self.without.is_some_and(|predicate| self.store.positive_predicates(aggregate).contains(&predicate))
        {
            return Err(Unproved);
        }
        let bounds = self.store.bounds_and_elements(aggregate).0.into_iter();
        let bounds = bounds.filter_map(|bound| {
            if let Formula::Bound(relation, term) = self.store.kind(bound) { Some((relation, term)) } else { None }
        });
        let (bounds, mut cases) = (bounds.collect_vec(), self.store.element_cases(aggregate).map_err(|_| Unproved)?);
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
            return Ok(Bool::all(tests));
        }
        let elements = self.elements(function, cases, is_sum)?;
        let globals = elements.iter().flat_map(|element| {
            let terms = element.key.iter().flat_map(|&term| self.store.term_variables(term));
            let variables = element.condition.iter().flat_map(|&part| self.store.variables(part)).chain(terms);
            variables.filter(|variable| !element.variables.contains(variable)).collect_vec()
        });
        let globals = globals.unique().collect_vec();
        let arguments = self.values(&globals)?.iter().map(Value::term).collect_vec();
        let is_listed =
            elements.len() <= tuning::ADDED_ELEMENTS && elements.iter().all(|element| element.variables.is_empty());
        for (relation, bound) in bounds {
            let small = self.store.as_integer(bound).filter(|&bound| !is_sum && bound <= tuning::COUNTED_WITNESSES);
            tests.push(match small {
                _ if is_listed => {
                    Value::Integer(self.added_up(&elements, is_sum, world)?).is(relation, &self.value(bound)?)
                }
                Some(bound) => {
                    let members = self.members(&elements, &globals, world)?;
                    let [reached, passed] = [0, 1].map(|more| self.at_least(bound + more, members, &arguments));
                    within(relation, reached, passed)
                }
                None => {
                    let total = self.total(&elements, &globals, is_sum, world)?;
                    Value::Integer(Int::of_terms(total, &arguments)).is(relation, &self.value(bound)?)
                }
            });
        }
        Ok(Bool::all(tests))
    }

    /// The keys all have one length. Tuples of different lengths, and literals of different predicates, differ in the last term.
    fn elements(&mut self, function: Function, cases: Vec<Case>, is_sum: bool) -> Result<Vec<Element>> {
        let (store, mut kinds, mut elements) = (&mut *self.store, Vec::new(), Vec::new());
        for Case { mut terms, literal, mut condition, variables } in cases {
            let mut kind = (None, 0, terms.len());
            if function == Function::Set {
                let Literal { leaf, nots } = Literal::of(store, literal).ok_or(Unproved)?;
                terms = store.arguments(store.as_atom(leaf).ok_or(Unproved)?).to_vec();
                kind = (store.predicate(leaf), nots, 0);
            }
            condition.push(literal);
            if is_sum {
                let (zero, absolute) = (store.integer(0), store.add_term(Term::Unary(Unary::Absolute), &terms[..1]));
                condition.push(store.add(Formula::Defined(absolute), &[]));
                if function == Function::SumPlus {
                    condition.push(store.compare(Relation::Greater, terms[0], zero));
                }
            }
            kinds.push(kind);
            elements.push(Element { key: terms, condition, variables });
        }
        let width = elements.iter().map(|element| element.key.len()).max().unwrap_or(0);
        let distinct = kinds.iter().unique().collect_vec();
        if distinct.len() > 1 {
            for (element, kind) in elements.iter_mut().zip(&kinds) {
                element.key.resize(width, store.integer(0));
                element.key.push(store.integer(distinct.iter().position(|&other| other == kind).unwrap_or(0) as i32));
            }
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
    ) -> Result<Bool> {
        let (relation, of_empty) = if function == Function::Max {
            (relation, expression::Term::infimum())
        } else {
            (relation.converse(), expression::Term::supremum())
        };
        let bound = self.value(bound)?;
        let mut some = |relation: Relation| {
            let relation = if function == Function::Max { relation } else { relation.converse() };
            let each = cases.iter().map(|case| {
                let range = Range { variables: &case.variables, equations: &[], guards: &case.condition };
                self.binding(Quantifier::Exists, range, |this| {
                    let (condition, literal) = (this.all(&case.condition, world)?, this.formula(case.literal, world)?);
                    Ok(Bool::all([condition, literal, this.value(case.terms[0])?.is(relation, &bound)]))
                })
            });
            each.process_results(|each| Bool::any(each))
        };
        let reached = Bool::any([some(Relation::AtLeast)?, bound.is(Relation::Equal, &Value::Term(of_empty))]);
        Ok(within(relation, reached, some(Relation::Greater)?))
    }

    /// Each element counts unless an earlier one with the same key does.
    fn added_up(&mut self, elements: &[Element], is_sum: bool, world: World) -> Result<Int> {
        let (mut earlier, mut summands) = (Vec::<(Bool, Vec<Value>)>::new(), Vec::new());
        for element in elements {
            let (holds, key) = (self.all(&element.condition, world)?, self.values(&element.key)?);
            let repeats = earlier.iter().map(|(holds, other)| {
                let agree = key.iter().zip(other).map(|(ours, theirs)| ours.is(Relation::Equal, theirs));
                Bool::all(agree.chain([holds.clone()]))
            });
            let weight = if is_sum { key[0].integer() } else { Int::literal(1) };
            summands.push(Bool::all([holds.clone(), !Bool::any(repeats)]).times(&weight));
            earlier.push((holds, key));
        }
        Ok(Int::sum(&summands))
    }

    fn members(&mut self, elements: &[Element], globals: &[TermId], world: World) -> Result<Members> {
        let width = elements.first().map_or(0, |element| element.key.len());
        let names = terms(&parameters("x", globals.len() + width));
        let scope = globals.iter().copied().zip(names.iter().cloned().map(Value::Term)).collect();
        let outer = (std::mem::replace(&mut self.variables, scope), std::mem::take(&mut self.named));
        let cases = elements.iter().map(|Element { key, condition, variables }| {
            let equations = key.iter().copied().zip(names[globals.len()..].iter().cloned()).collect_vec();
            let range = Range { variables, equations: &equations, guards: condition };
            self.binding(Quantifier::Exists, range, |this| this.all(condition, world))
        });
        let formula = cases.process_results(|cases| Bool::any(cases));
        (self.variables, self.named) = outer;
        Ok(Members { relation: self.language.define("member", names.len(), formula?), width })
    }

    fn at_least(&mut self, count: i32, members: Members, arguments: &[expression::Term]) -> Bool {
        let variables = (0..count).map(|_| {
            self.named += 1;
            parameters(&format!("K{}_", self.named), members.width)
        });
        let variables = variables.collect_vec();
        let keys = variables.iter().map(|key| terms(key)).collect_vec();
        let are_members = keys.iter().map(|key| members.has(arguments, key));
        let pairs = keys.iter().enumerate().flat_map(|(at, key)| keys[..at].iter().map(move |other| (key, other)));
        let differ =
            pairs.map(|(key, other)| Bool::any(key.iter().zip(other).map(|(ours, theirs)| ours.differs_from(theirs))));
        Bool::exists(&variables.concat(), Bool::all(are_members.chain(differ)))
    }

    fn total(
        &mut self,
        elements: &[Element],
        globals: &[TermId],
        is_sum: bool,
        world: World,
    ) -> Result<expression::Id> {
        let mut members = vec![self.members(elements, globals, world)?];
        // Tuples that are made of constructors are as many as the values of their variables.
        if let [only] = elements
            && !is_sum
            && !only.key.iter().any(|&term| self.store.term_has(term, Flags::ARITHMETIC))
        {
            let variables = only.key.iter().flat_map(|&term| self.store.term_variables(term));
            let key = variables.filter(|variable| only.variables.contains(variable)).unique().collect();
            members.push(self.members(&[Element { key, ..only.clone() }], globals, world)?);
            members.dedup();
        }
        let arity = globals.len();
        let is_same = |total: &&Total| (total.arity, total.is_sum, &total.members) == (arity, is_sum, &members);
        if let Some(known) = self.language.totals.iter().find(is_same) {
            return Ok(known.function);
        }
        let name = if is_sum { "sum" } else { "count" };
        let function = self.language.declare(name, vec![SmtSort::Term; arity], SmtSort::Int);
        let (total, variables) = (Total { function, arity, is_sum, members }, parameters("g", arity));
        let (value, zero) = (Int::of_terms(function, &terms(&variables)), Int::literal(0));
        let is_inhabited = self.at_least(1, total.members[0], &terms(&variables));
        let known = if is_sum {
            (!is_inhabited).implies(&value.equals(&zero))
        } else {
            Bool::all([value.is_at_least(&zero), value.is_greater(&zero).iff(&is_inhabited)])
        };
        self.language.assume(&[function], Bool::for_all(&variables, known));
        let others =
            self.language.totals.iter().rev().take(tuning::RELATED_TOTALS).filter(|other| other.is_sum == is_sum);
        for (other, axiom) in others.map(|other| (other.function, congruence(&total, other))).collect_vec() {
            self.language.assume(&[function, other], axiom);
        }
        self.language.totals.push(total);
        Ok(function)
    }
}

/// The relation to a bound, from whether a value has reached that and whether it has passed it.
fn within(relation: Relation, reached: Bool, passed: Bool) -> Bool {
    match relation {
        Relation::AtLeast => reached,
        Relation::Greater => passed,
        Relation::Equal => Bool::all([reached, !passed]),
        Relation::Less | Relation::AtMost | Relation::Unequal => !within(relation.complement(), reached, passed),
    }
}
