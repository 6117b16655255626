//! Small sets of input atoms that are likely to make a differing statement fire, and to carry that on to an output.
//!
//! A scenario follows the rules back from the statement's body to the inputs, and forward from its head, by unification.
//! It only chooses what is searched, so it may be as wrong as it likes.

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::equivalence::problem::{Evaluated, Problem};
use crate::ground_equivalence::Notion;
use crate::logic::{
    Evaluator, Flags, Formula, FormulaId, Function, Relation, Side, Signature, Store, Term, TermId, order,
};
use crate::stack::deep;
use crate::tuning;

type Test = (Relation, TermId, TermId);

/// The atoms and the tests of a statement.
#[derive(Clone, Default)]
struct Clause {
    theory: usize,
    heads: Vec<TermId>,
    needed: Vec<TermId>,
    denied: Vec<TermId>,
    tests: Vec<Test>,
}

impl Clause {
    fn new(store: &Store, statement: &Evaluated) -> Clause {
        let (mut clause, mut seen) = (Clause { theory: statement.theory, ..Clause::default() }, FxHashSet::default());
        let mut pending = vec![(statement.written, true)];
        while let Some((node, is_head)) = pending.pop() {
            match store.node(node) {
                _ if !seen.insert((node, is_head)) => {}
                (Formula::Atom(atom), _) => if is_head { &mut clause.heads } else { &mut clause.needed }.push(atom),
                (Formula::Compare(relation, left, right), _) => clause.tests.push((relation, left, right)),
                (Formula::Not, _) => clause.denied.extend(store.atom_terms(&store.atoms(&[node]))),
                (Formula::Implies, &[body, head]) => pending.extend([(body, false), (head, is_head)]),
                (Formula::Element(_) | Formula::Conditional(_), [first, rest @ ..]) => {
                    pending.extend(rest.iter().map(|&part| (part, false)).chain([(*first, is_head)]))
                }
                (kind, parts) => {
                    // One element may be all that a sum or an extreme has.
                    if let Formula::Aggregate(function, Side::Body) = kind
                        && !matches!(function, Function::Set | Function::Count)
                    {
                        let (bounds, elements) = store.bounds_and_elements(node);
                        let weight = elements
                            .iter()
                            .find_map(|&element| store.arguments(*store.kind(element).terms().first()?).first());
                        for (bound, &weight) in bounds.into_iter().cartesian_product(weight) {
                            if let Formula::Bound(relation, term) = store.kind(bound) {
                                clause.tests.push((relation, weight, term));
                            }
                        }
                    }
                    pending.extend(parts.iter().map(|&part| (part, is_head)))
                }
            }
        }
        clause
    }
}

pub struct Scenarios<'a> {
    problem: &'a Problem,
    clauses: Vec<Clause>,
    differing: Vec<usize>,
    /// For each side and predicate, the clauses that derive it and those that read it.
    deriving: FxHashMap<(usize, Signature), Vec<usize>>,
    reading: FxHashMap<(usize, Signature), Vec<usize>>,
    random: Rng,
    made: usize,
}

/// One scenario while it is made.
#[derive(Default)]
struct Draft {
    bindings: FxHashMap<TermId, TermId>,
    tests: Vec<Test>,
    inputs: Vec<TermId>,
    rules: usize,
}

impl<'a> Scenarios<'a> {
    pub fn new(store: &Store, problem: &'a Problem, statements: &[Evaluated], seed: u64) -> Scenarios<'a> {
        let statements = statements.iter().filter(|statement| statement.theory < 2).collect_vec();
        let clauses = statements.iter().map(|statement| Clause::new(store, statement)).collect_vec();
        let index = |atoms: fn(&Clause) -> Vec<TermId>| {
            let entries = clauses.iter().enumerate().flat_map(|(at, clause)| {
                let predicates = atoms(clause).into_iter().flat_map(|atom| store.signatures(atom)).unique();
                predicates.map(move |predicate| ((clause.theory, predicate), at))
            });
            entries.into_group_map().into_iter().collect()
        };
        let (deriving, reading) =
            (index(|clause| clause.heads.clone()), index(|clause| [&clause.needed[..], &clause.denied].concat()));
        let (mut differing, mut random) =
            (statements.iter().positions(|statement| statement.differs).collect_vec(), Rng::with_seed(seed));
        random.shuffle(&mut differing);
        Scenarios { problem, clauses, differing, deriving, reading, random, made: 0 }
    }

    /// The atoms of some more scenarios, until there are about so many.
    pub fn inputs(&mut self, store: &mut Store, count: usize) -> Vec<FormulaId> {
        let mut atoms = Vec::new();
        for _ in 0..2 * count {
            let Some(&first) = self.differing.get(self.made % self.differing.len().max(1)) else { break };
            self.made += 1;
            atoms = atoms.into_iter().chain(self.scenario(store, first)).unique().collect();
            if atoms.len() >= count {
                break;
            }
        }
        atoms
    }

    fn scenario(&mut self, store: &mut Store, first: usize) -> Vec<FormulaId> {
        let mut draft = Draft::default();
        let mut clause = self.copy(store, &mut draft, first);
        if self.problem.notion == Notion::Strong {
            draft.inputs.extend(&clause.heads);
        }
        self.fire(store, &mut draft, &clause, 0);
        for _ in 0..tuning::SCENARIO_DEPTH {
            let Some(&head) = self.random.choice(&clause.heads) else { break };
            let Some(predicate) = store.signature(head).filter(|head| !self.problem.outputs.signatures.contains(head))
            else {
                break;
            };
            let readers = self.reading.get(&(clause.theory, predicate)).cloned().unwrap_or_default();
            let read = |clause: &Clause| [&clause.needed[..], &clause.denied].concat();
            let Some((mut next, atom)) = self.matching(store, &mut draft, readers, read, head) else { break };
            next.needed.retain(|&needed| needed != atom);
            self.fire(store, &mut draft, &next, 0);
            clause = next;
        }
        let values = self.values(store, &draft);
        let atoms = draft.inputs.iter().filter_map(|&atom| {
            let atom = draft.resolved(store, atom);
            let atom = store.substitute_term(atom, &values);
            let atom = Evaluator::default().atom(store, atom);
            Some(store.atom(atom)).filter(|&atom| store.flags(atom) == Flags::NONE)
        });
        let atoms = atoms.collect_vec();
        let is_input = |&atom: &FormulaId| {
            store.predicate(atom).is_some_and(|input| self.problem.inputs.signatures.contains(&input))
        };
        atoms.into_iter().filter(is_input).collect()
    }

    /// A clause with new variables, and with one value for each pool, interval, `_` and open constant.
    fn copy(&mut self, store: &mut Store, draft: &mut Draft, number: usize) -> Clause {
        let (mut clause, mut renaming) = (self.clauses[number].clone(), FxHashMap::default());
        draft.rules += 1;
        let atoms = clause.heads.iter_mut().chain(&mut clause.needed).chain(&mut clause.denied);
        for term in atoms.chain(clause.tests.iter_mut().flat_map(|(_, left, right)| [left, right])) {
            *term = self.copy_term(store, draft, &mut renaming, *term);
        }
        clause
    }

    fn copy_term(
        &mut self,
        store: &mut Store,
        draft: &mut Draft,
        renaming: &mut FxHashMap<TermId, TermId>,
        term: TermId,
    ) -> TermId {
        store.map_term(term, &mut |store, part| match (store.term(part), &store.arguments(part).to_vec()[..]) {
            (Term::Variable(_), _) => Some(*renaming.entry(part).or_insert_with(|| store.fresh_variable("X"))),
            (Term::Anonymous, _) => Some(store.fresh_variable("X")),
            (Term::Pool, cases) => {
                let case = *self.random.choice(cases)?;
                Some(deep(|| self.copy_term(store, draft, renaming, case)))
            }
            (Term::Interval, &[low, high]) => {
                let value = store.fresh_variable("X");
                let [low, high] = [low, high].map(|end| deep(|| self.copy_term(store, draft, renaming, end)));
                draft.tests.extend([(Relation::AtMost, low, value), (Relation::AtMost, value, high)]);
                Some(value)
            }
            (Term::Function { name, .. }, []) if self.problem.is_open(name) => Some(store.integer(2)),
            _ => None,
        })
    }

    /// Adds what the body of a clause takes. The atoms under `not` may be what tells the sides apart.
    fn fire(&mut self, store: &mut Store, draft: &mut Draft, clause: &Clause, depth: usize) {
        for &(relation, left, right) in &clause.tests {
            if relation != Relation::Equal || !draft.unify(store, left, right) {
                draft.tests.push((relation, left, right));
            }
        }
        let denied = clause.denied.iter().filter(|_| self.random.usize(..=depth + 1) <= 1).collect_vec();
        for &atom in clause.needed.iter().chain(denied) {
            let Some(predicate) = store.signature(atom) else { continue };
            if self.problem.inputs.signatures.contains(&predicate) {
                draft.inputs.push(atom);
            } else if depth < tuning::SCENARIO_DEPTH && draft.rules < tuning::SCENARIO_RULES {
                let rules = self.deriving.get(&(clause.theory, predicate)).cloned().unwrap_or_default();
                if let Some((rule, _)) = self.matching(store, draft, rules, |clause| clause.heads.clone(), atom) {
                    self.fire(store, draft, &rule, depth + 1);
                }
            }
        }
    }

    /// A copy of one of the clauses, and the atom of it that has been unified with the `wanted` one.
    fn matching(
        &mut self,
        store: &mut Store,
        draft: &mut Draft,
        mut numbers: Vec<usize>,
        atoms: fn(&Clause) -> Vec<TermId>,
        wanted: TermId,
    ) -> Option<(Clause, TermId)> {
        self.random.shuffle(&mut numbers);
        // Recursion mostly comes last, so that a derivation ends.
        if self.random.u8(..4) > 0 {
            let is_recursive = |clause: &Clause| {
                clause
                    .heads
                    .iter()
                    .cartesian_product(&clause.needed)
                    .any(|(&head, &atom)| store.signature(head) == store.signature(atom))
            };
            numbers.sort_by_key(|&number| is_recursive(&self.clauses[number]));
        }
        for number in numbers.into_iter().take(tuning::SCENARIO_RULES) {
            let (tests, rules) = (draft.tests.len(), draft.rules);
            let clause = self.copy(store, draft, number);
            if let Some(atom) = atoms(&clause).into_iter().find(|&atom| draft.unify(store, atom, wanted)) {
                return Some((clause, atom));
            }
            draft.tests.truncate(tests);
            draft.rules = rules;
        }
        None
    }

    /// Small integers for the variables that are left, changed one at a time so that more of the tests hold.
    fn values(&mut self, store: &mut Store, draft: &Draft) -> FxHashMap<TermId, TermId> {
        let tests = draft
            .tests
            .iter()
            .map(|&(relation, left, right)| (relation, draft.resolved(store, left), draft.resolved(store, right)));
        let tests = tests.collect_vec();
        let mut terms = draft.inputs.iter().map(|&atom| draft.resolved(store, atom)).collect_vec();
        terms.extend(tests.iter().flat_map(|&(_, left, right)| [left, right]));
        let variables = terms.into_iter().flat_map(|term| store.term_variables(term)).unique().collect_vec();
        let spread = [1, 2, 2, 3][self.random.usize(..4)];
        let mut values: FxHashMap<_, _> =
            variables.into_iter().map(|variable| (variable, store.integer(self.random.i32(1..=spread)))).collect();
        let value = |store: &mut Store, values: &FxHashMap<_, _>, term| {
            let term = store.substitute_term(term, values);
            Some(Evaluator::default().term(store, term)).filter(|&term| store.is_value(term))
        };
        let holds = |store: &mut Store, values: &FxHashMap<_, _>, &(relation, left, right): &Test| {
            let sides = value(store, values, left).zip(value(store, values, right));
            sides.is_some_and(|(left, right)| relation.holds(order(store, left, right)))
        };
        let mut kept: Vec<&Test> = Vec::new();
        for test @ &(_, left, right) in tests.iter().take(tuning::SCENARIO_RULES) {
            if !holds(store, &values, test) {
                let sides =
                    [left, right].map(|side| value(store, &values, side).and_then(|value| store.as_integer(value)));
                let near =
                    sides.into_iter().flatten().flat_map(|value| [0, 1, -1].map(|shift| value.saturating_add(shift)));
                let variables =
                    [left, right].into_iter().flat_map(|side| store.term_variables(side)).unique().collect_vec();
                let mut changes =
                    variables.into_iter().cartesian_product(near.chain(0..4).unique().collect_vec()).collect_vec();
                self.random.shuffle(&mut changes);
                let is_mended = changes.into_iter().any(|(variable, new)| {
                    let old = values.insert(variable, store.integer(new));
                    let is_better = [test].iter().chain(&kept).all(|test| holds(store, &values, test));
                    values.extend(old.filter(|_| !is_better).map(|old| (variable, old)));
                    is_better
                });
                if !is_mended {
                    continue;
                }
            }
            kept.push(test);
        }
        values
    }
}

impl Draft {
    fn resolved(&self, store: &mut Store, term: TermId) -> TermId {
        store.map_term(term, &mut |store, part| {
            let &value = self.bindings.get(&part)?;
            Some(deep(|| self.resolved(store, value)))
        })
    }

    /// An operation matches any number, and leaves a test. On failure nothing has changed.
    fn unify(&mut self, store: &mut Store, left: TermId, right: TermId) -> bool {
        let (mut pending, mut bound, tests) = (vec![(left, right)], Vec::new(), self.tests.len());
        while let Some((left, right)) = pending.pop() {
            let [left, right] = [left, right].map(|term| self.resolved(store, term));
            let is_small = store.term_depth(left).max(store.term_depth(right)) <= tuning::SCENARIO_DEPTH as u32;
            let binds = |variable, value| {
                store.as_variable(variable).is_some() && !store.any_subterm(value, |part| part == variable)
            };
            let is_number = |term| {
                matches!(store.term(term), Term::Integer(_) | Term::Unary(_) | Term::Binary(_) | Term::Variable(_))
            };
            if left == right {
                continue;
            } else if is_small && (binds(left, right) || binds(right, left)) {
                let (variable, value) = if binds(left, right) { (left, right) } else { (right, left) };
                self.bindings.insert(variable, value);
                bound.push(variable);
            } else if store.signature(left).is_some() && store.signature(left) == store.signature(right) {
                pending.extend(store.arguments(left).iter().copied().zip(store.arguments(right).iter().copied()));
            } else if is_number(left) && is_number(right) && !(store.is_value(left) && store.is_value(right)) {
                self.tests.push((Relation::Equal, left, right));
            } else {
                bound.iter().for_each(|variable| _ = self.bindings.remove(variable));
                self.tests.truncate(tests);
                return false;
            }
        }
        true
    }
}
