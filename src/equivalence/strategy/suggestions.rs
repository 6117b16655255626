//! Tries the integers in the prover's models as inputs. Only this search makes such a model a "no".

use itertools::Itertools;

use super::{Strategy, bounded};
use crate::equivalence::grounding::{Bounds, Round};
use crate::equivalence::outcome::{Need, Outcome};
use crate::equivalence::session::Session;
use crate::fault::Result;
use crate::logic::{Flags, Store};
use crate::tuning;

pub const STRATEGY: Strategy = Strategy { need: Need::Proof, run, ..bounded::STRATEGY };

fn run(store: &mut Store, session: &Session) -> Result<Outcome> {
    let (problem, mut values) = (session.problem, std::mem::take(&mut session.attempt.borrow_mut().suggested));
    values.retain(|&value| !usize::try_from(value).is_ok_and(|value| value < problem.max_size));
    values.truncate(tuning::SUGGESTED_VALUES);
    if values.is_empty() {
        return Ok(Outcome::Unknown);
    }
    let mut search = session.search(store)?;
    let domain = &search.grounding.domain;
    if session
        .statements(store)?
        .iter()
        .any(|statement| statement.differs && store.has(statement.core, Flags::AGGREGATE))
    {
        while domain.around(store, &values).len() > tuning::SUGGESTED_SUMMANDS {
            if values.pop().is_none() || values.is_empty() {
                return Ok(Outcome::Unknown);
            }
        }
    }
    session.log.progress("trying the prover's values as inputs");
    let inputs = problem.inputs.atoms.iter().copied().chain(domain.around(store, &values));
    let round = Round { inputs: inputs.unique().collect(), ..Round::default() };
    let bounds = Bounds { size: 1, suggested: &values, ..Bounds::of(problem).for_trial() };
    Ok(search.round(store, &round, bounds).ok().flatten().into())
}
