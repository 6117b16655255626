//! Ranks the statements of the right side that the left lacks.
//!
//! A few answer sets of the two sides are the tests. A statement is suspect if a small change to it makes the right side pass
//! more of them; and if it speaks of the same inputs and outputs as the statement of the left that rules the witness out.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::Answers;
use super::cause::Cause;
use super::program::{Entry, Program, denied, is_directive, marked};
use super::repairs::{Change, repairs};
use crate::backend::Solvers;
use crate::equivalence::outcome::Witness;
use crate::equivalence::problem::{Evaluated, derived};
use crate::fault::Span;
use crate::logic::{Dependencies, Flags, Literal, Relation, Rule, Signature, Store, Term, TermId, Unary};
use crate::tuning;

pub fn candidates(statements: &[Evaluated]) -> Vec<Span> {
    statements
        .iter()
        .filter(|statement| statement.theory == 1 && statement.differs)
        .map(|statement| statement.span)
        .unique()
        .collect()
}

/// Outputs, and whether each side has an answer set with them.
struct Test {
    outputs: Vec<TermId>,
    has: [bool; 2],
}

/// The best suspects, and whether a rule seems to be missing. The `cause` is why a side lacks the witness.
pub fn ranked(
    store: &mut Store,
    solvers: &Solvers,
    sides: [(&Program, &Answers); 2],
    candidates: &[Span],
    witness: &Witness,
    cause: Option<&Cause>,
) -> Option<(Vec<Span>, bool)> {
    let [(left, _), (right, _)] = sides;
    let cause = cause.filter(|_| witness.only_in.number() == 1);
    let tests = tests(store, solvers, sides.map(|side| side.1), witness)?;
    let is_objective = |store: &Store, span| {
        rules_of(right, span).any(|entry| entry.rule.head().iter().any(|head| store.is_costing(head.leaf)))
    };
    let (objectives, others): (Vec<_>, Vec<_>) = candidates.iter().partition(|&&span| is_objective(store, span));
    let likeness: FxHashMap<_, _> =
        candidates.iter().map(|&span| (span, likeness(store, left, right, span, cause))).collect();
    if tests.iter().all(|test| test.has[0] == test.has[1]) {
        let feeding = objectives.iter().flat_map(|&span| cone(store, right, span)).collect_vec();
        let feeds = |span| {
            rules_of(right, span)
                .flat_map(|entry| heads(store, entry))
                .any(|head| feeding.contains(&head) && !is_public(store, right, head))
        };
        let ranked = objectives
            .iter()
            .copied()
            .sorted_by_key(|span| Reverse(likeness[span]))
            .chain(others.into_iter().sorted_by_key(|&span| !feeds(span)));
        return Some((ranked.take(3).collect(), objectives.is_empty() && left.problem.sides[0].optimises));
    }
    let best = best_repairs(store, solvers, sides, &others, &tests).unwrap_or_default();
    let score = |span: &Span| {
        let (mended, change) = best.get(span).copied().unwrap_or((0, Change::Optional));
        let is_loose = rules_of(right, *span).any(|entry| has_singleton(store, &entry.rule));
        let repair = mended * tuning::REPAIR_WEIGHTS[change as usize] / 100;
        Reverse((repair + likeness[span], is_loose))
    };
    let is_missing = tests.iter().all(|test| test.has[1])
        && others.iter().all(|span| likeness[span] < 60 && best.get(span).is_none_or(|best| best.0 < 100));
    Some((others.iter().copied().sorted_by_key(score).take(3).collect(), is_missing))
}

fn tests(store: &Store, solvers: &Solvers, sides: [&Answers; 2], witness: &Witness) -> Option<Vec<Test>> {
    let mut outputs = vec![witness.answer_set.clone()];
    for side in sides {
        outputs.extend(side.sample(store, solvers)?);
        // With objectives, what only one side has may show only as its optimum.
        let mut search = side.search(store, solvers);
        if store.has_costing() && search.minimise(&search.cost(0)).ok()?.is_some() && search.solve(&[]).ok()? {
            outputs.push(side.shown(&mut search));
        }
    }
    let mut searches = sides.map(|side| side.search(store, solvers));
    let tests = outputs.into_iter().map(|outputs| store.as_shown(outputs)).unique().map(|outputs| {
        let [left, right] = [0, 1].map(|side| {
            let like = sides[side].like(&searches[side], &outputs);
            searches[side].solve(&like).ok()
        });
        Some(Test { outputs, has: [left?, right?] })
    });
    tests.collect()
}

/// For each statement, the share of the failed tests that its best change mends while it breaks none, in percent.
fn best_repairs(
    store: &mut Store,
    solvers: &Solvers,
    [(left, left_answers), (right, _)]: [(&Program, &Answers); 2],
    candidates: &[Span],
    tests: &[Test],
) -> Option<FxHashMap<Span, (usize, Change)>> {
    let [chosen, replaced] = ["hither__chosen", "hither__replaced"].map(|stem| store.unused_name(stem));
    let literals = right.entries.iter().flat_map(|entry| entry.rule.body()).copied();
    let known = literals.filter(|literal| store.as_atom(literal.leaf).is_some()).unique().collect_vec();
    let unread = unread(store, left, right);
    let edges =
        right.entries.iter().flat_map(|entry| heads(store, entry).into_iter().cartesian_product(reads(store, entry)));
    let (dependencies, mut rules, mut changes) = (Dependencies::new(edges), Vec::new(), Vec::new());
    for (number, entry) in right.entries.iter().enumerate() {
        let Some(span) = entry.span.filter(|span| {
            candidates.contains(span) && !is_directive(store, &entry.rule) && changes.len() < tuning::REPAIRS
        }) else {
            rules.push(entry.clone());
            continue;
        };
        let is_recursive = heads(store, entry).into_iter().any(|head| dependencies.is_cyclic(head));
        let guarded = |entry: &Entry, guards: &[Literal]| Entry {
            rule: Rule::new(entry.rule.head().iter().copied(), [entry.rule.body(), guards].concat()),
            ..*entry
        };
        let number = store.integer(number as i32);
        let off = Literal::positive(marked(store, replaced, &[number]));
        for (change, changed) in repairs(store, entry, &known, &unread) {
            let number = store.integer(changes.len() as i32);
            let on = marked(store, chosen, &[number]);
            rules.push(Entry::added(Rule::new([Literal::positive(store.choice(store.as_atom(on)?))], [])));
            rules.push(Entry::added(Rule::new([off], [Literal::positive(on)])));
            for entry in &changed {
                let limits = if is_recursive { limits(store, &entry.rule) } else { Vec::new() };
                rules.push(guarded(entry, &[&[Literal::positive(on)], &limits[..]].concat()));
            }
            changes.push((span, change, on));
        }
        let limits = if is_recursive { limits(store, &entry.rule) } else { Vec::new() };
        rules.push(guarded(entry, &[&[denied(off)], &limits[..]].concat()));
    }
    let solvers = &solvers.under(solvers.budget.for_runs(Some(tuning::GLANCE_TIME), Some(tuning::TRIAL_GROUNDING)));
    let answers = Answers::new(store, solvers, right, &rules)?;
    let (mut search, mut best) = (answers.search(store, solvers), FxHashMap::default());
    let (failed, passed): (Vec<_>, Vec<_>) = tests.iter().partition(|test| test.has[0] != test.has[1]);
    let mut left_search = left_answers.search(store, solvers);
    let gates = changes.iter().map(|&(.., on)| answers.gate(&search, on)).collect_vec();
    for (at, &(span, change, _)) in changes.iter().enumerate() {
        let only = gates.iter().enumerate().map(|(other, gate)| gate.with_sign(other == at)).collect_vec();
        let mut passes = |test: &&&Test| {
            search
                .solve(&[&only[..], &answers.like(&search, &test.outputs)].concat())
                .is_ok_and(|has| has == test.has[0])
        };
        let mended = failed.iter().filter(&mut passes).count();
        if mended > 0 && passed.iter().all(|test| passes(&test)) {
            let mut share = 100 * mended / failed.len();
            // A change may also let in answer sets that no test has.
            for _ in 0..tuning::SAMPLED_ANSWERS {
                if !search.solve(&only).ok()? {
                    break;
                }
                let shown = answers.shown(&mut search);
                if !left_search.solve(&left_answers.like(&left_search, &shown)).ok()? {
                    share /= 2;
                    break;
                }
                let seen = answers.like(&search, &shown).into_iter().chain([gates[at]]);
                search.add_clause(&seen.map(|gate| !gate).collect_vec());
            }
            let entry = best.entry(span).or_insert((0, change));
            *entry = (share, change).max(*entry);
        }
    }
    Some(best)
}

/// An atom for each predicate that no rule of the right side reads, though it is a helper there or an input of the left.
fn unread(store: &Store, left: &Program, right: &Program) -> Vec<TermId> {
    let read: FxHashSet<_> = right.entries.iter().flat_map(|entry| reads(store, entry)).collect();
    let given = right.problem.given(store);
    let atoms = |literals: &[Literal]| literals.iter().filter_map(|literal| store.as_atom(literal.leaf)).collect_vec();
    let is_like = |atom, test: &dyn Fn(Signature) -> bool| {
        store.signature(atom).is_some_and(|predicate| !read.contains(&predicate) && test(predicate))
    };
    let written = right.entries.iter().filter(|entry| entry.span.is_some() && !is_directive(store, &entry.rule));
    let helpers = written.flat_map(|entry| atoms(entry.rule.head()));
    let inputs = left.entries.iter().flat_map(|entry| atoms(entry.rule.body()));
    let helpers = helpers.filter(|&atom| is_like(atom, &|predicate| !is_public(store, right, predicate)));
    let inputs = inputs.filter(|&atom| is_like(atom, &|predicate| given.contains(&predicate)));
    helpers.chain(inputs).unique_by(|&atom| store.signature(atom)).take(3).collect()
}

/// Whether a variable with a name occurs just once.
fn has_singleton(store: &Store, rule: &Rule) -> bool {
    let mut variables = Vec::new();
    for literal in rule.literals() {
        store.walk(literal.leaf, |node| {
            variables.extend(store.kind(node).terms().into_iter().flat_map(|term| store.term_variables(term)));
            true
        });
    }
    let names = variables.into_iter().filter_map(|variable| Some(store.name(store.as_variable(variable)?.name)));
    names.counts().into_iter().any(|(name, count)| count == 1 && !name.starts_with('_'))
}

/// Tests that keep a recursive rule from computing values without end.
fn limits(store: &mut Store, rule: &Rule) -> Vec<Literal> {
    let arguments =
        rule.head().iter().filter_map(|head| store.as_atom(head.leaf)).flat_map(|atom| store.arguments(atom)).copied();
    let computed = arguments
        .filter(|&term| {
            matches!(store.term(term), Term::Binary(_)) && !store.term_has(term, Flags::INTERVAL | Flags::POOL)
        })
        .collect_vec();
    let limits = computed.into_iter().map(|term| {
        let (size, most) =
            (store.add_term(Term::Unary(Unary::Absolute), &[term]), store.integer(tuning::REPAIRED_VALUES));
        Literal::positive(store.compare(Relation::AtMost, size, most))
    });
    limits.collect()
}

fn rules_of<'a>(program: &'a Program, span: Span) -> impl Iterator<Item = &'a Entry> {
    program.entries.iter().filter(move |entry| entry.span == Some(span))
}

fn heads(store: &Store, entry: &Entry) -> Vec<Signature> {
    entry.rule.head().iter().flat_map(|head| derived(store, head.leaf)).collect()
}

fn reads(store: &Store, entry: &Entry) -> Vec<Signature> {
    let heads = entry.rule.head().iter().filter(|head| store.as_atom(head.leaf).is_none());
    heads.chain(entry.rule.body()).flat_map(|literal| store.predicates(literal.leaf)).collect()
}

fn is_public(store: &Store, program: &Program, predicate: Signature) -> bool {
    program.problem.outputs.predicates(store).contains(&predicate) || program.problem.given(store).contains(&predicate)
}

/// The predicates that a statement reads, directly or by way of private ones.
fn cone(store: &Store, program: &Program, span: Span) -> FxHashSet<Signature> {
    let (mut pending, mut seen) =
        (rules_of(program, span).flat_map(|entry| reads(store, entry)).collect_vec(), FxHashSet::default());
    while let Some(predicate) = pending.pop() {
        if seen.insert(predicate) && !is_public(store, program, predicate) {
            let deriving = program.entries.iter().filter(|entry| heads(store, entry).contains(&predicate));
            pending.extend(deriving.flat_map(|entry| reads(store, entry)));
        }
    }
    seen
}

/// How much a statement of the right side has to do with the cause in the left, in percent.
fn likeness(store: &Store, left: &Program, right: &Program, span: Span, cause: Option<&Cause>) -> usize {
    let Some(cause) = cause else { return 0 };
    if let Some(predicate) = cause.predicate {
        return if rules_of(right, span).any(|entry| heads(store, entry).contains(&predicate)) { 100 } else { 0 };
    }
    let [theirs, ours] = [cause.span.map(|span| cone(store, left, span)).unwrap_or_default(), cone(store, right, span)]
        .map(|mut cone| {
            cone.retain(|&predicate| is_public(store, right, predicate));
            cone
        });
    100 * ours.intersection(&theirs).count() / ours.union(&theirs).count().max(1)
}
