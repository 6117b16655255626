//! A small search on the whole sides, after evidence that could mislead.

use super::{Strategy, bounded, cancellation, instances};

use crate::equivalence::grounding::{BoundedSearch, Bounds, Round};
use crate::equivalence::outcome::{Method, Need, Outcome, Witness};
use crate::equivalence::problem::{Cone, PROVABLE};
use crate::equivalence::session::Session;
use crate::fault::{Fault, Result};
use crate::logic::{Binary, Flags, FormulaId, Store, Term};
use crate::setting::Setting;
use crate::tuning;
use crate::words::words;

/// A proof takes it that no integer overflows, and holds also if no side ever has an answer set.
pub const AFTER_PROOF: Strategy =
    Strategy { method: Method::Bounded, need: Need::Check(Method::Smt), supported: PROVABLE, run: after_proof };

/// What is left after cancelling may have answer sets where the whole sides have none.
pub const AFTER_CANCELLATION: Strategy = Strategy {
    method: Method::Bounded,
    need: Need::Check(Method::Cancellation),
    run: after_cancellation,
    ..cancellation::STRATEGY
};

/// Statements that never fire agree, but may not for other values of the constants.
pub const AT_DECLARED_VALUES: Strategy = Strategy { need: Need::Review, run: at_declared_values, ..bounded::STRATEGY };

const SEE_SOLVE: &str = "solve the programs with an input, to see if they have an answer set";

fn after_proof(store: &mut Store, session: &Session) -> Result<Outcome> {
    let is_strict = session.problem.is_strict;
    if !is_strict && !session.statements(store)?.iter().any(|statement| may_overflow(store, statement.core)) {
        return Ok(Outcome::Unknown);
    }
    let mut search = session.search(store)?;
    let found = small_search(store, &mut search)?;
    if found.is_none() && is_strict && search.seen.has_admissible_input && !search.seen.has_answer_set {
        let doubt = Fault::input("no answer set was met on small inputs, so the proof may say little");
        session.log.doubt(doubt.help(SEE_SOLVE));
    }
    Ok(found.into())
}

fn after_cancellation(store: &mut Store, session: &Session) -> Result<Outcome> {
    let mut search = session.search(store)?;
    let found = small_search(store, &mut search)?;
    if found.is_none() && !search.seen.has_answer_set {
        let doubt = Fault::input("no answer set was met on small admissible inputs, so the search may say little");
        session.log.doubt(doubt.help(SEE_SOLVE));
    }
    Ok(found.into())
}

fn at_declared_values(store: &mut Store, session: &Session) -> Result<Outcome> {
    let problem = session.problem;
    if problem.declared.is_empty() || problem.grading.is_some() {
        return Ok(Outcome::Unknown);
    }
    let statements = session.statements(store)?;
    let differing = || statements.iter().filter(|statement| statement.differs);
    let read =
        differing().flat_map(|statement| store.uncurry(statement.core).0).flat_map(|part| store.predicates(part));
    let cone = Cone::new(store, statements.iter().map(|statement| statement.core), read.collect());
    let feeding = differing().chain(statements.iter().filter(|statement| cone.statements.contains(&statement.core)));
    let mut names = feeding.filter_map(|statement| problem.declared.iter().find(|&&(span, _)| span == statement.span));
    let Some(&(_, name)) = names.next() else { return Ok(Outcome::Unknown) };
    let mut search = session.search(store)?;
    // In a smaller domain a statement may be idle for want of inputs.
    if search.grounding.domain.cost(problem.max_size) > tuning::CHEAP_GROUNDING {
        return Ok(Outcome::Unknown);
    }
    search.seen.is_probed = true;
    if bounded::search_domain(store, &mut search, Bounds::of(problem).for_glance())?.is_none()
        && search.grounding.domain.size_for_counts <= problem.max_size
        && let Some(span) = search.grounding.probes.untested(&search.seen.fired)
    {
        let name = store.name(name);
        let doubt = Fault::input(format!("none of the statements that differ fires at the declared value of `{name}`"));
        session
            .log
            .doubt(doubt.at(span).help(words!["compare them for all its values, with ", Setting::Vary.with(name)]));
    }
    Ok(Outcome::Unknown)
}

/// Searches the instances, or else a domain that is cheap.
fn small_search(store: &mut Store, search: &mut BoundedSearch) -> Result<Option<Witness>> {
    let size = search.grounding.domain.largest_size(tuning::CHEAP_GROUNDING, search.problem.max_size);
    let bounds = Bounds { size: size.unwrap_or(0), ..Bounds::of(search.problem).for_trial() };
    if size.is_none() && search.problem.generators.is_empty() {
        let inputs = search.grounding.domain.samples(store).into_iter().take(tuning::SAMPLE_ATOMS).collect();
        search.round(store, &Round { inputs, ..Round::default() }, bounds.for_glance())
    } else if search.problem.generators.is_empty() {
        bounded::search_domain(store, search, bounds)
    } else {
        instances::search_all(store, search, Bounds { size: search.problem.max_size, ..bounds })
    }
}

/// Whether a statement computes with a large number or a power.
fn may_overflow(store: &Store, statement: FormulaId) -> bool {
    let mut is_large = false;
    store.walk(statement, |node| {
        for term in store.kind(node).terms() {
            is_large |= store.any_subterm(term, |part| {
                store.term(part) == Term::Binary(Binary::Power)
                    || store.as_integer(part).is_some_and(|value| value.unsigned_abs() > tuning::LARGE_INTEGER)
            });
        }
        true
    });
    is_large && store.has(statement, Flags::ARITHMETIC)
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn large_numbers_get_a_small_search() {
        let rows = [
            (Notion::Uniform, &["p :- a(X), X*1000000000 < 0.", "p :- a(X), X+0 < 0."][..], "differ on a(3)."),
            (Notion::Uniform, &["p :- a(X).", ""][..], "unknown"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::AFTER_PROOF, notion, texts), expected, "{texts:?}");
        }
    }
}
