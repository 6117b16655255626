//! Ends a search that has found no difference. If it may have seen too little, it first goes a little further.

use crate::equivalence::grounding::{BoundedSearch, Bounds, emptiness, extent};
use crate::equivalence::outcome::{Admitted, Evidence, Outcome, Witness};
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::Store;
use crate::setting::Setting;
use crate::tuning;
use crate::words::words;

/// Searches all that lies within some bounds.
type Pass = fn(&mut Store, &mut BoundedSearch, Bounds) -> Result<Option<Witness>>;

/// The search has covered the `first` bounds.
pub fn conclude(store: &mut Store, search: &mut BoundedSearch, first: Bounds, pass: Pass) -> Result<Outcome> {
    let BoundedSearch { problem, log, grounding, .. } = *search;
    let admitted = |search: &BoundedSearch| Admitted::ByAssumptions { has_any: search.seen.has_admissible_input };
    if !problem.is_bounded() {
        return Ok(Outcome::Agree(Evidence::for_all(admitted(search))));
    }
    let was_empty = emptiness(store, search, first).is_some();
    let has_mattered = grounding.probes.has_mattered(&search.seen.fired);
    let beyond = |reached: usize, critical: usize| {
        let wanted = if was_empty {
            reached.saturating_mul(2).saturating_add(2)
        } else if !has_mattered && reached <= tuning::SMALL_BOUND {
            // So it is with queens on boards that are too small for any solution.
            reached + 2
        } else {
            reached
        };
        if critical <= tuning::FURTHEST_BOUND { wanted.max(critical) } else { wanted }
    };
    let (for_counts, for_thresholds) =
        (grounding.domain.size_for_counts, grounding.domain.step_for_thresholds(problem));
    let mut reached = Bounds { steps: first.steps.map(|steps| beyond(steps, for_thresholds)), ..first.for_trial() };
    if problem.has_infinitely_many_inputs() && problem.generators.is_empty() {
        reached.size = beyond(first.size, for_counts);
    }
    while (reached.size, reached.steps) != (first.size, first.steps) {
        if grounding.domain.input_count(reached.size) <= tuning::TRIAL_GROUNDING {
            match pass(store, search, reached) {
                Ok(Some(witness)) => return Ok(Outcome::Differ(witness)),
                Ok(None) => break,
                Err(fault) if fault.kind() != ErrorKind::Limit => return Err(fault),
                Err(_) => {}
            }
        }
        reached.size = reached.size.midpoint(first.size);
        reached.steps = reached.steps.zip(first.steps).map(|(steps, least)| steps.midpoint(least));
    }
    let extent = extent(store, search, Bounds { size: if was_empty { reached.size } else { first.size }, ..reached });
    if extent.emptiness.is_none() && for_counts > reached.size {
        let doubt = format!("the sides differ in a bound that no count reaches at domain size {}", reached.size);
        let doubt = Fault::input(doubt).help(words!["raise ", Setting::MaxSize, format!(" to {for_counts}")]);
        log.doubt(doubt.or(words!["give such inputs with ", Setting::Instances]));
    }
    if let Some(steps) = reached.steps
        && extent.emptiness.is_none()
        && for_thresholds > steps
    {
        let doubt = Fault::input(format!("the sides differ in a test on the step that {steps} steps do not reach"));
        log.doubt(doubt.help(words!["raise ", Setting::Steps, format!(" to {for_thresholds}")]));
    }
    Ok(Outcome::Agree(Evidence { extent: Some(Box::new(extent)), ..Evidence::for_all(admitted(search)) }))
}
