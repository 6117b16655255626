//! Searches for facts under which one program has an answer set that the other cannot match.

use itertools::Itertools;

use super::candidate::{Candidate, Witness};
use super::rival::{Demand, Rival};
use crate::backend::Solvers;
use crate::backend::sat::Gate;
use crate::fault::Result;
use crate::ground_equivalence::Costs;
use crate::logic::{FormulaId, Relation, Store};
use crate::solve::Cost;
use crate::solve::stable::{Program, Search};

/// The kind of answer set that the left program is to have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// One whose outputs no answer set of the right program has.
    Unmatched,
    /// One whose outputs none has at the same cost.
    UnmatchedAtItsCost,
    /// An optimal one whose outputs none has.
    OptimalAndUnmatched,
    /// An optimal one, while some answer set of the right program costs less than all those with its outputs.
    OptimalAndBeaten,
}

impl Goal {
    /// The goals of which each difference meets one.
    pub fn all(costs: Costs) -> &'static [Goal] {
        match costs {
            Costs::Ignore => &[Goal::Unmatched],
            Costs::Equal => &[Goal::UnmatchedAtItsCost],
            Costs::Optimal => &[Goal::OptimalAndUnmatched, Goal::OptimalAndBeaten],
        }
    }
}

pub enum Progress {
    Found(Witness),
    Exhausted,
    Paused,
}

pub struct Inclusion<'a> {
    candidate: Candidate<'a>,
    matching: Rival<'a>,
    better: Option<Rival<'a>>,
}

impl<'a> Inclusion<'a> {
    /// The programs have the same inputs. Only facts for which `admissible` has an answer set count.
    pub fn new(
        store: &'a Store,
        solvers: &'a Solvers<'a>,
        [left, right]: [&'a Program; 2],
        admissible: Option<&'a Program>,
        outputs: &'a [FormulaId],
        goal: Goal,
    ) -> Self {
        let mut candidate = Candidate::new(store, solvers, left, outputs);
        let Candidate { search, switches, .. } = &mut candidate;
        admissible.into_iter().for_each(|program| _ = search.answer_set(program, switches));
        let winner = (goal == Goal::OptimalAndBeaten).then(|| search.answer_set(right, switches));
        let limit = match goal {
            Goal::UnmatchedAtItsCost => Some((Relation::Equal, search.cost(0))),
            _ => winner.map(|winner| (Relation::AtMost, search.cost(winner))),
        };
        let matching = Rival::new(&mut candidate, right, Demand::Matching(outputs, limit));
        let is_optimal = matches!(goal, Goal::OptimalAndUnmatched | Goal::OptimalAndBeaten);
        let mut better = is_optimal.then(|| Rival::new(&mut candidate, left, Demand::Better));
        // If the programs rank alike, then what wins on the right improves the candidate too.
        better.as_mut().zip(winner).into_iter().for_each(|(better, winner)| better.imitate(&mut candidate, winner));
        Inclusion { candidate, matching, better }
    }

    /// Looks for a difference in which the inputs that have a value here have that value, among so many candidates.
    pub fn find(&mut self, fixed: &[Option<bool>], candidates: usize) -> Result<Progress> {
        let Inclusion { candidate, matching, better } = self;
        let given = candidate.switches.iter().zip(fixed);
        let assumptions = given.filter_map(|(switch, &value)| Some(switch.with_sign(value?))).collect_vec();
        if assumptions.is_empty() && matching.has_plain_failure(candidate)? && better.is_none() {
            return Ok(Progress::Found(candidate.witness()));
        }
        for _ in 0..candidates {
            if !candidate.search.solve(&assumptions)? {
                return Ok(Progress::Exhausted);
            }
            let witness = candidate.witness();
            let mut is_answered = matching.answers(candidate, &witness)?;
            if !is_answered && let Some(better) = better {
                is_answered = better.answers(candidate, &witness)?;
            }
            if !is_answered {
                return Ok(Progress::Found(witness));
            }
        }
        Ok(Progress::Paused)
    }
}

/// Checks a difference by fresh searches, in which the facts are constants.
pub fn confirm(
    store: &Store,
    solvers: &Solvers,
    programs: [&Program; 2],
    (outputs, costs): (&[FormulaId], Costs),
    witness: &Witness,
) -> Result<bool> {
    let has = |program| {
        let mut search = Search::new(store, solvers);
        let instance =
            search.answer_set(program, &witness.inputs.iter().map(|&value| Gate::constant(value)).collect_vec());
        let cost = search.cost(instance);
        match costs {
            Costs::Ignore => {}
            Costs::Optimal => _ = search.minimise(&cost)?,
            Costs::Equal => {
                let is_equal = cost.is(&mut search.circuit, Relation::Equal, &Cost::constant(&witness.sums));
                search.assert(is_equal);
            }
        }
        let gates = search.gates(instance, outputs).into_iter().zip(&witness.outputs);
        search.solve(&gates.map(|(gate, &value)| gate.with_sign(value)).collect_vec())
    };
    Ok(has(programs[0])? && !has(programs[1])?)
}
