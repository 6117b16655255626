//! The strategy that cancels the statements which both sides have.
//!
//! If what is left of the sides is strongly equivalent, the cancelled statements are just part of the context, and so the
//! sides agree under every notion. If it is not, the atoms of its counterexample are the first to try on the whole sides.
//!
//! With variables, what is left is searched over each atom that the whole sides can derive from the inputs of the domain.
//! The grounder says which those are.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::coverage::Extent;
use super::dependencies::Cone;
use super::domain::CHEAP;
use super::expansion;
use super::grounded::{Depth, Grounding, Round};
use super::problem::Problem;
use super::search::{Search, TRIAL};
use super::statements::Evaluated;
use super::verdict::Verdict;
use crate::compare::Notion;
use crate::fault::Result;
use crate::ground::Subject;
use crate::log::Log;
use crate::logic::{Action, Signature, Store};
use crate::lower::{Item, Theory};

/// The most shared statements that are kept.
const NEIGHBOURS: usize = 200;

pub fn settle(
    store: &mut Store,
    search: &mut Search,
    grounding: &Grounding,
    statements: &[Evaluated],
) -> Result<Option<Verdict>> {
    let (kept, shared) = cancelled(store, statements);
    let Some(residue) = residue(store, search.problem, &kept, &shared) else { return Ok(None) };
    // What is wrong with the residue will show in the whole, or does not matter there.
    let log = Log::silent();
    let mut inner = Search::new(search.solvers, &log, &residue);
    let is_large = (grounding.domain.cost(search.problem.max_size) > CHEAP || shared.len() > NEIGHBOURS / 2)
        && search.problem.generators.is_empty()
        && search.problem.is_bounded();
    let verdict = match expansion::settle(store, &mut inner) {
        Ok(None) if is_large => {
            search.log.progress("comparing the statements that differ");
            inner.most_statements = TRIAL;
            over_derivable_atoms(store, &mut inner, search.problem, &kept, statements)
        }
        verdict => verdict,
    };
    Ok(match verdict.ok().flatten() {
        Some(Verdict::Proved) => Some(Verdict::Proved),
        Some(Verdict::Searched(extent)) => {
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

/// The sides with just these of their statements, and their directives.
fn sides_with(problem: &Problem, statements: &[Evaluated]) -> [Subject; 2] {
    [0, 1].map(|side| {
        let kept = statements.iter().filter(|statement| statement.theory == side);
        let (kept, theory): (FxHashSet<_>, _) =
            (kept.map(|statement| statement.index).collect(), &problem.sides[side].theory);
        let lines = theory.statements.iter().enumerate();
        let lines = lines.filter(|(index, line)| kept.contains(index) || matches!(line.item, Item::Directive(_)));
        let statements = lines.map(|(_, line)| line.clone()).collect();
        Subject { theory: Theory { statements, ..theory.only_directives() }, ..Subject::default() }
    })
}

/// The strong equivalence of the statements that only one side has. `None` if nothing cancels, or if the statements do
/// not mean the same by themselves as they do in their programs.
fn residue(store: &Store, problem: &Problem, kept: &[Evaluated], shared: &[Evaluated]) -> Option<Problem> {
    let is_external = |statement: &Evaluated| matches!(store.action(statement.written), Some((Action::External, _)));
    // A statement such as `-(p & q).` is about the opposites of its predicates.
    let predicates = kept.iter().flat_map(|statement| store.predicates_of_either_sign(statement.core));
    let predicates = predicates.unique().collect_vec();
    let is_private = |own: &Signature| store.name(own.name).starts_with("hither__") && !store.is_action(own.name);
    if !problem.differ_only_in_statements()
        || problem.steps.is_some()
        || problem.specifications.iter().any(Option::is_some)
        || problem.open.iter().any(|&name| !problem.is_placeholder(name) && name != problem.step)
        || shared.iter().all(|statement| statement.theory > 1)
        || kept.iter().chain(shared).any(is_external)
        || predicates.iter().any(is_private)
    {
        return None;
    }
    let inputs = Alphabet::of_predicates(predicates.iter().copied().filter(|own| !store.is_action(own.name)));
    Some(problem.strong_on(sides_with(problem, kept), inputs, Alphabet::of_predicates(predicates)))
}

/// Searches the residue, which has the `kept` statements. `None` if that has compared too little.
fn over_derivable_atoms(
    store: &mut Store,
    search: &mut Search,
    whole: &Problem,
    kept: &[Evaluated],
    statements: &[Evaluated],
) -> Result<Option<Verdict>> {
    let Search { solvers, log, problem: residue, .. } = *search;
    let of_sides = statements.iter().filter(|statement| statement.theory < 2);
    let cone = Cone::new(store, of_sides.clone().map(|statement| statement.core), residue.inputs.predicates(store));
    let feeding = of_sides.filter(|statement| statement.differs || cone.statements.contains(&statement.core));
    let feeding = feeding.cloned().collect_vec();
    let inputs = whole.inputs.within(store, |predicate| cone.has(predicate));
    let source = whole.strong_on(sides_with(whole, &feeding), inputs, Alphabet::default());
    // An answer set under any rules is also one under its own input atoms as facts.
    let source = Problem { notion: Notion::Uniform, ..source };
    let (deriving, grounding) =
        (Grounding::new(store, log, &source, &feeding)?, Grounding::new(store, log, residue, kept)?);
    let size = whole.max_size;
    if deriving.domain.size_for_counts > size || deriving.domain.input_count(size) > TRIAL {
        return Ok(None);
    }
    let (domain, mut covered) = (Round::from(deriving.domain.inputs(store, &source, size)?), FxHashSet::default());
    for values in search.placeholder_values(store, &deriving, &[], size) {
        let round = domain.with_constants(store, &source, &values)?;
        let depth = Depth { steps: None, most_statements: TRIAL, fired: None };
        let grounded = deriving.ground(store, solvers, log, &source, (&round, depth))?;
        let [left, right] = deriving.comparison(store, log, &source, (&round, &grounded), 0)?.0.sides;
        let derivable = store.atoms(&[&left[..], &right, &round.inputs].concat());
        covered.extend(round.inputs);
        search.placed.extend(values.iter().map(|constant| (constant.name, constant.value)));
        let round = Round { inputs: residue.inputs.select(store, &derivable), constants: values, ..Round::default() };
        if let Some(found) = search.round(store, &grounding, &round, size, &mut |_| ())? {
            return Ok(Some(Verdict::Refuted(found)));
        }
    }
    if !search.has_answer_set || grounding.probes.untested(&search.fired).is_some() {
        return Ok(None);
    }
    search.covered = covered;
    Ok(Some(Verdict::Searched(Extent { size: Some(size), ..Extent::new(store, search, &grounding, size) })))
}
