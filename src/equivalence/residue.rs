//! The strategy that cancels the statements which both sides have.
//!
//! If what is left of the sides is strongly equivalent, the cancelled statements are just part of the context, and so the
//! sides agree under every notion. If it is not, the atoms of its counterexample are the first to try on the whole sides.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use super::coverage::Extent;
use super::domain::CHEAP;
use super::grounded::{Grounding, Round};
use super::problem::{Problem, derived};
use super::search::{Search, TRIAL};
use super::statements::Evaluated;
use super::verdict::Verdict;
use super::{bounded, expansion};
use crate::fault::Result;
use crate::ground::Subject;
use crate::log::Log;
use crate::logic::{Action, Flags, Formula, FormulaId, Relation, Signature, Store};
use crate::lower::{Item, Theory};

/// The most shared statements that are kept.
const NEIGHBOURS: usize = 200;

pub fn settle(
    store: &mut Store,
    search: &mut Search,
    grounding: &Grounding,
    statements: &[Evaluated],
) -> Result<Option<Verdict>> {
    let (own, shared) = cancelled(store, statements);
    let Some(residue) = residue(store, search.problem, &own, &shared) else { return Ok(None) };
    // What is wrong with the residue will show in the whole, or does not matter there.
    let log = Log::silent();
    let mut inner = Search::new(search.solvers, &log, &residue);
    let whole = grounding.domain.cost(search.problem.max_size);
    let is_large = (whole > CHEAP || shared.len() > NEIGHBOURS / 2)
        && search.problem.generators.is_empty()
        && search.problem.is_bounded();
    let verdict = match expansion::settle(store, &mut inner) {
        Ok(None) if is_large => {
            search.log.progress("comparing the statements that differ");
            inner.most_statements = TRIAL;
            let small = Grounding::new(store, &log, &residue, &own, &shared).ok();
            let small = small.filter(|small| small.domain.cost(residue.max_size) <= (whole / 10).min(CHEAP));
            small.and_then(|small| bounded::settle(store, &mut inner, &small).ok())
        }
        verdict => verdict.ok().flatten(),
    };
    Ok(match verdict {
        Some(Verdict::Proved) => Some(Verdict::Proved),
        Some(Verdict::Searched(extent)) if log.first_doubt().is_none() && !invents_values(store, &own, &shared) => {
            let cancelled = shared.iter().filter(|statement| statement.theory == 0).count();
            Some(Verdict::Searched(Extent { cancelled, ..extent }))
        }
        Some(Verdict::Refuted(_)) if is_large => {
            let round = Round { inputs: search.problem.inputs.select(store, &inner.suspects), ..Round::default() };
            search.round(store, grounding, &round, 1, &mut |_| ()).ok().flatten().map(Verdict::Refuted)
        }
        _ => None,
    })
}

/// The statements that stay, and those that cancel. A few shared ones stay if they have no other predicates than the
/// differing ones, since they may be what makes those redundant.
fn cancelled(store: &Store, statements: &[Evaluated]) -> (Vec<Evaluated>, Vec<Evaluated>) {
    let differing = || statements.iter().filter(|statement| statement.differs).map(|statement| statement.core);
    let predicates: FxHashSet<_> = differing().flat_map(|core| store.predicates(core)).collect();
    let is_ground = differing().all(|core| store.is_propositional(core));
    let is_near = |statement: &Evaluated| {
        statement.theory < 2
            && (!is_ground || store.is_propositional(statement.core))
            && store.predicates(statement.core).iter().all(|own| predicates.contains(own))
    };
    let are_few = statements.iter().filter(|own| !own.differs && is_near(own)).count() <= NEIGHBOURS;
    statements.iter().cloned().partition(|statement| statement.differs || (are_few && is_near(statement)))
}

/// The strong equivalence of the statements that only one side has. `None` if nothing cancels, or if the statements do
/// not mean the same by themselves as they do in their programs.
fn residue(store: &Store, problem: &Problem, own: &[Evaluated], shared: &[Evaluated]) -> Option<Problem> {
    let is_external = |statement: &Evaluated| matches!(store.action(statement.written), Some((Action::External, _)));
    let predicates = own.iter().flat_map(|statement| store.predicates(statement.core)).unique().collect_vec();
    let is_private = |own: &Signature| store.name(own.name).starts_with("hither__") && !store.is_action(own.name);
    if !problem.differ_only_in_statements()
        || problem.steps.is_some()
        || problem.open.iter().any(|&name| !problem.is_placeholder(name) && name != problem.step)
        || shared.iter().all(|statement| statement.theory > 1)
        || own.iter().chain(shared).any(is_external)
        || predicates.iter().any(is_private)
    {
        return None;
    }
    let sides = [0, 1].map(|side| {
        let kept: FxHashSet<_> = own.iter().filter(|own| own.theory == side).map(|own| own.index).collect();
        let theory = &problem.sides[side].theory;
        let statements = theory.statements.iter().enumerate();
        let statements =
            statements.filter(|(index, own)| kept.contains(index) || matches!(own.item, Item::Directive(_)));
        let statements = statements.map(|(_, statement)| statement.clone()).collect();
        Subject { theory: Theory { statements, ..theory.only_directives() }, ..Subject::default() }
    });
    let inputs = Alphabet::of_predicates(predicates.iter().copied().filter(|own| !store.is_action(own.name)));
    Some(problem.strong_on(sides, inputs, Alphabet::of_predicates(predicates)))
}

/// Whether the shared statements may hand the others a value that is in no domain.
fn invents_values(store: &Store, own: &[Evaluated], shared: &[Evaluated]) -> bool {
    let mut deriving: FxHashMap<Signature, Vec<FormulaId>> = FxHashMap::default();
    for statement in shared.iter().filter(|statement| statement.theory == 0) {
        let heads = if store.has(statement.core, Flags::DERIVED) {
            store.predicates(statement.core)
        } else {
            derived(store, statement.core)
        };
        heads
            .into_iter()
            .for_each(|head| deriving.entry(Signature { negative: false, ..head }).or_default().push(statement.core));
    }
    let invents = |kind| match kind {
        Formula::Atom(atom) => {
            store.arguments(atom).iter().any(|&term| !store.is_value(term) && store.as_variable(term).is_none())
        }
        Formula::Compare(Relation::Equal, ..) | Formula::Bound(Relation::Equal, _) | Formula::Chain(_) => {
            kind.terms().into_iter().any(|term| store.term_has(term, Flags::VARIABLE))
        }
        _ => false,
    };
    let mut pending = own.iter().map(|statement| statement.core).collect_vec();
    while let Some(statement) = pending.pop() {
        for used in store.predicates(statement) {
            let rules = deriving.remove(&Signature { negative: false, ..used }).unwrap_or_default();
            if rules.iter().any(|&rule| store.any_node(rule, invents)) {
                return true;
            }
            pending.extend(rules);
        }
    }
    false
}
