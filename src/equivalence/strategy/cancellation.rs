//! Cancels the statements which both sides have.
//!
//! If what is left of the sides is strongly equivalent, the cancelled statements are just part of the context, and so the
//! sides agree under every notion. If it is not, the atoms of its counterexample are the first to try on the whole sides.
//!
//! With variables, what is left is searched over each atom that the whole sides can derive from the inputs of the domain.
//! The grounder says which those are.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Strategy, propositional};
use crate::equivalence::grounding::{BoundedSearch, Bounds, Grounding, Round, extent};
use crate::equivalence::outcome::{Admitted, Evidence, Extent, Method, Need, Outcome};
use crate::equivalence::problem::Feature::*;
use crate::equivalence::problem::{Alphabet, Cone, Evaluated, Problem};
use crate::equivalence::session::Session;
use crate::fault::Result;
use crate::ground::Subject;
use crate::ground_equivalence::Notion;
use crate::log::Log;
use crate::logic::Store;
use crate::lower::{Item, Theory};
use crate::smt::Attempt;
use crate::tuning;

pub const STRATEGY: Strategy = Strategy {
    method: Method::Cancellation,
    need: Need::Search,
    supported: &[
        ProgramContexts,
        FactContexts,
        Instances,
        NoContexts,
        Inclusion,
        Assumptions,
        ListedAtoms,
        NegatedInputs,
        Constants,
        Placeholders,
        ShownTerms,
        Objectives,
        TheoryAtoms,
        Edges,
    ],
    run,
};

fn run(store: &mut Store, session: &Session) -> Result<Outcome> {
    let (problem, statements, grounding) = (session.problem, session.statements(store)?, session.grounding(store)?);
    let (kept, shared) = cancelled(store, statements);
    let Some(residue) = residue(store, problem, &kept, &shared) else { return Ok(Outcome::Unknown) };
    // What is wrong with the residue will show in the whole, or does not matter there.
    let log = Log::silent();
    let inner = Session::new(store, session.solvers, &log, &residue, Attempt::without_prover(), None);
    let is_costly = grounding.domain.cost(problem.max_size) > tuning::CHEAP_GROUNDING;
    let is_large = (is_costly || shared.len() > tuning::KEPT_NEIGHBOURS / 2)
        && problem.generators.is_empty()
        && problem.is_bounded();
    let mut outcome = Ok(Outcome::Unknown);
    if propositional::STRATEGY.supports(inner.features) {
        outcome = (propositional::STRATEGY.run)(store, &inner);
    }
    if is_large && matches!(outcome, Ok(Outcome::Unknown)) {
        session.log.progress("comparing the statements that differ");
        outcome = over_derivable_atoms(store, &inner, problem, &kept, statements);
    }
    match outcome {
        Ok(Outcome::Agree(Evidence { mut extent, .. })) => {
            if let Some(extent) = &mut extent {
                extent.cancelled = shared.iter().filter(|statement| statement.theory == 0).count();
            }
            Ok(Outcome::Agree(Evidence { extent, ..Evidence::for_all(Admitted::Regardless) }))
        }
        Ok(Outcome::Differ(witness)) if is_large => {
            let outputs = witness.answer_set.iter().map(|&atom| store.atom(atom)).collect_vec();
            let suspects = store.atoms(&[witness.context.rules, outputs].concat());
            let round = Round { inputs: problem.inputs.select(store, &suspects), ..Round::default() };
            let bounds = Bounds { size: 1, ..session.bounds(store) };
            Ok(session.search(store)?.round(store, &round, bounds).ok().flatten().into())
        }
        _ => Ok(Outcome::Unknown),
    }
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
            && store.predicates(statement.core).iter().all(|predicate| predicates.contains(predicate))
    };
    let are_few = statements.iter().filter(|statement| !statement.differs && is_near(statement)).count()
        <= tuning::KEPT_NEIGHBOURS;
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
    // A statement such as `-(p & q).` is about the opposites of its predicates.
    let predicates = kept.iter().flat_map(|statement| store.predicates_of_either_sign(statement.core));
    let predicates = predicates.unique().collect_vec();
    let inputs = predicates.iter().copied().filter(|predicate| !store.is_action(predicate.name)).collect_vec();
    // The atoms that aspif has only a number for are not the same in the two sides.
    if shared.iter().all(|statement| statement.theory > 1) || inputs.iter().any(|input| store.is_internal(input.name)) {
        return None;
    }
    Some(problem.strong_on(
        sides_with(problem, kept),
        Alphabet::of_predicates(inputs),
        Alphabet::of_predicates(predicates),
    ))
}

/// Searches the residue, which has the `kept` statements. The outcome is unknown if that has compared too little.
fn over_derivable_atoms(
    store: &mut Store,
    session: &Session,
    whole: &Problem,
    kept: &[Evaluated],
    statements: &[Evaluated],
) -> Result<Outcome> {
    let Session { solvers, log, problem: residue, .. } = *session;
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
    let bounds = Bounds::of(whole).for_trial();
    if deriving.domain.size_for_counts > bounds.size
        || deriving.domain.input_count(bounds.size) > tuning::TRIAL_GROUNDING
    {
        return Ok(Outcome::Unknown);
    }
    let mut search = BoundedSearch::new(solvers, log, residue, &grounding);
    let (domain, mut covered) =
        (Round::from(deriving.domain.inputs(store, &source, bounds.size)?), FxHashSet::default());
    for values in deriving.placeholder_values(store, residue, &[], bounds) {
        let round = domain.with_constants(store, &source, &values)?;
        let grounded = deriving.ground(store, solvers, log, &source, &round, bounds)?;
        let [left, right] = deriving.comparison(store, log, &source, &round, &grounded, 0)?.0.sides;
        let derivable = store.atoms(&[&left[..], &right, &round.inputs].concat());
        covered.extend(round.inputs);
        search.seen.placed.extend(values.iter().map(|constant| (constant.name, constant.value)));
        let round = Round { inputs: residue.inputs.select(store, &derivable), constants: values, ..Round::default() };
        if let Some(witness) = search.round(store, &round, bounds)? {
            return Ok(Outcome::Differ(witness));
        }
    }
    search.seen.atoms = covered;
    let extent = Extent { size: Some(bounds.size), ..extent(store, &search, bounds) };
    if extent.emptiness.is_some() {
        return Ok(Outcome::Unknown);
    }
    Ok(Outcome::Agree(Evidence { extent: Some(Box::new(extent)), ..Evidence::for_all(Admitted::Regardless) }))
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn what_is_left_must_be_strongly_equivalent() {
        let rows = [
            (Notion::Uniform, &["p(X) :- d(X). a :- b, not b.", "p(X) :- d(X)."][..], "agree"),
            (Notion::Uniform, &["p(X) :- d(X). a | b.", "p(X) :- d(X). a :- not b. b :- not a."][..], "unknown"),
            (Notion::Uniform, &["#external e. a :- b, not b.", "#external e."][..], "unsupported"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::STRATEGY, notion, texts), expected, "{texts:?}");
        }
    }
}
