//! For each argument of an input, the values that the programs can tell apart.
//!
//! Arguments and variables that may pass values to each other are of one class. The analysis may miss a value that matters,
//! which only leaves the domain as it would have been.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::fault::Result;
use crate::logic::{Flags, Formula, FormulaId, Function, Relation, Signature, Store, Term, TermId, root};

/// With more combinations than this, only one argument at a time has a telling value.
const COMBINATIONS: usize = 256;
/// The most values for one argument, and the most instances of one pattern.
const VALUES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Argument(Signature, usize),
    /// A variable of the statement with this number.
    Variable(usize, TermId),
}

#[derive(Clone, Copy)]
enum Finding {
    Value(TermId),
    /// An integer at which some test may come out otherwise.
    Threshold(i32),
    /// Arithmetic, an order or a weight, which treat negative integers and symbols apart.
    Number,
    /// A function term with variables.
    Pattern(TermId),
}

#[derive(Default)]
struct Flow {
    numbers: FxHashMap<Holder, usize>,
    links: Vec<[usize; 2]>,
    findings: Vec<(usize, Finding)>,
    statement: usize,
}

impl Flow {
    fn number(&mut self, holder: Holder) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(holder).or_insert(next)
    }

    /// The variables that take a term's value, or one that is computed from it.
    fn holders(&mut self, store: &Store, term: TermId) -> Vec<usize> {
        let variables = if store.signature(term).is_some() { Vec::new() } else { store.term_variables(term) };
        variables.into_iter().map(|variable| self.number(Holder::Variable(self.statement, variable))).collect()
    }

    /// Notes that the `terms` are matched or compared with each other, and with the argument if there is one.
    fn meet(&mut self, store: &Store, argument: Option<usize>, terms: &[TermId], is_ordered: bool) {
        let holders =
            argument.into_iter().chain(terms.iter().flat_map(|&term| self.holders(store, term))).collect_vec();
        let Some(&first) = holders.first() else { return };
        self.links.extend(holders.iter().map(|&other| [first, other]));
        let is_number =
            is_ordered || terms.iter().any(|&term| store.term_has(term, Flags::ARITHMETIC | Flags::INTERVAL));
        let mut found = Vec::from_iter(is_number.then_some(Finding::Number));
        for &term in terms {
            store.walk_term(term, |part| {
                found.extend(match store.term(part) {
                    Term::Integer(value) if is_number => Some(Finding::Threshold(value)),
                    _ if store.is_value(part) => Some(Finding::Value(part)),
                    Term::Function { .. } => Some(Finding::Pattern(part)),
                    _ => None,
                });
                store.signature(part).is_none()
            });
        }
        if let [left, right] = *terms {
            found.extend(root(store, left, right).filter(|_| is_number).map(Finding::Threshold));
        }
        self.findings.extend(found.into_iter().map(|finding| (first, finding)));
    }

    fn read(&mut self, store: &Store, statement: FormulaId) {
        store.walk(statement, |node| {
            match store.kind(node) {
                Formula::Atom(pooled) => {
                    let cases = if store.term(pooled) == Term::Pool { store.arguments(pooled) } else { &[pooled][..] };
                    for (atom, predicate) in cases.iter().filter_map(|&atom| Some((atom, store.signature(atom)?))) {
                        for (place, &term) in store.arguments(atom).iter().enumerate() {
                            let argument =
                                self.number(Holder::Argument(Signature { negative: false, ..predicate }, place));
                            self.meet(store, Some(argument), &[term], false);
                        }
                    }
                }
                Formula::Compare(relation, left, right) => {
                    self.meet(store, None, &[left, right], !matches!(relation, Relation::Equal | Relation::Unequal));
                }
                Formula::Defined(term) => self.meet(store, None, &[term], true),
                Formula::Aggregate(function, _) => {
                    let (bounds, elements) = store.bounds_and_elements(node);
                    let mut terms = bounds.into_iter().flat_map(|bound| store.kind(bound).terms()).collect_vec();
                    if !matches!(function, Function::Set | Function::Count) {
                        let tuples = elements.into_iter().flat_map(|element| store.kind(element).terms());
                        terms.extend(tuples.filter_map(|tuple| store.arguments(tuple).first()));
                    }
                    self.meet(store, None, &terms, true);
                }
                _ => {}
            }
            true
        });
        self.statement += 1;
    }
}

/// Input atoms with telling values. Their other arguments are 0, 1 and the values that those meet.
pub fn inputs(store: &mut Store, problem: &Problem) -> Result<Vec<FormulaId>> {
    let mut flow = Flow::default();
    for (theory, evaluator) in problem.theories(store)? {
        for core in theory.sentences().filter_map(|(_, sentence)| sentence.core().ok()) {
            let statement = evaluator.formula(store, core.formula());
            flow.read(store, statement);
        }
    }
    let mut classes = UnionFind::<usize>::new(flow.numbers.len());
    flow.links.iter().for_each(|&[first, second]| _ = classes.union(first, second));
    let findings = flow.findings.iter().map(|&(holder, finding)| (classes.find_mut(holder), finding)).into_group_map();

    let (symbol, mut atoms) = (store.unused_constant("other"), Vec::new());
    for &predicate in
        problem.inputs.signatures.iter().filter(|predicate| (1..=VALUES as u32).contains(&predicate.arity))
    {
        let arguments = (0..predicate.arity as usize).map(|place| {
            let holder = flow.numbers.get(&Holder::Argument(Signature { negative: false, ..predicate }, place));
            let own = holder.and_then(|&holder| findings.get(&classes.find_mut(holder)));
            let mut values = values(store, own.map_or(&[], Vec::as_slice), symbol);
            values.retain(|&value| !problem.has_placeholder(store, value));
            values
        });
        for arguments in combinations(&arguments.collect_vec()) {
            let atom = store.instance(predicate, &arguments);
            atoms.push(store.atom(atom));
        }
    }
    Ok(atoms)
}

/// 0 and 1, and then the values that the findings call for.
fn values(store: &mut Store, findings: &[Finding], symbol: TermId) -> Vec<TermId> {
    let plain = [0, 1].map(|value| store.integer(value));
    let mut values = plain.to_vec();
    for &finding in findings.iter().sorted_by_key(|finding| matches!(finding, Finding::Value(_))) {
        match finding {
            Finding::Value(value) => values.push(value),
            Finding::Number => values.extend([store.integer(-1), symbol]),
            // Arithmetic on the ends of clingo's integers would overflow.
            Finding::Threshold(value) if value.unsigned_abs() < 1 << 30 => {
                values.extend((value - 1..=value + 1).map(|near| store.integer(near)))
            }
            Finding::Threshold(_) => {}
            Finding::Pattern(pattern) => {
                let general = store.generalised(pattern);
                let variables = store.term_variables(general).into_iter().unique().collect_vec();
                for instance in variables.iter().map(|_| plain).multi_cartesian_product().take(VALUES) {
                    values.push(store.substitute_term(general, &variables.iter().copied().zip(instance).collect()));
                }
            }
        }
    }
    values.into_iter().unique().take(VALUES).collect()
}

/// Lists with one value for each argument. None if no argument has more than its first two.
fn combinations(arguments: &[Vec<TermId>]) -> Vec<Vec<TermId>> {
    if arguments.iter().all(|values| values.len() <= 2) {
        return Vec::new();
    }
    if arguments.iter().fold(1, |count: usize, values| count.saturating_mul(values.len())) <= COMBINATIONS {
        return arguments.iter().map(|values| values.iter().copied()).multi_cartesian_product().collect();
    }
    let varied =
        arguments.iter().enumerate().flat_map(|(place, values)| values.iter().map(move |&value| (place, value)));
    let lists = varied.cartesian_product(0..2).map(|((place, value), plain)| {
        arguments.iter().enumerate().map(|(other, values)| if other == place { value } else { values[plain] }).collect()
    });
    lists.collect()
}
