//! For rules without negation from inputs straight to outputs. If the sides agree on the canonical databases, each derives
//! the head of every rule of the other from its body, and so they agree on all inputs.

use super::Strategy;
use crate::equivalence::domain::canonical_databases;
use crate::equivalence::grounding::{Bounds, Round};
use crate::equivalence::outcome::{Admitted, Evidence, Method, Need, Outcome};
use crate::equivalence::problem::Feature::{FactContexts, Inclusion};
use crate::equivalence::problem::Problem;
use crate::equivalence::session::Session;
use crate::fault::{ErrorKind, Result};
use crate::logic::{Flags, FormulaId, Store};
use crate::tuning;

pub const STRATEGY: Strategy =
    Strategy { method: Method::Datalog, need: Need::Search, supported: &[FactContexts, Inclusion], run };

fn run(store: &mut Store, session: &Session) -> Result<Outcome> {
    let problem = session.problem;
    let mut statements = problem.sides.iter().flat_map(|side| side.theory.formulas());
    if !statements.all(|(_, statement)| is_query_rule(store, problem, statement)) {
        return Ok(Outcome::Unknown);
    }
    let mut search = session.search(store)?;
    let domain = &search.grounding.domain;
    // A cheap domain gives the smallest counterexample.
    if !domain.has_wide_rules(problem.max_size) && domain.cost(problem.max_size) <= tuning::CHEAP_GROUNDING {
        return Ok(Outcome::Unknown);
    }
    session.log.progress("trying the bodies of the rules as inputs");
    let round = Round { inputs: canonical_databases(store, problem, &domain.constants), ..Round::default() };
    let bounds = Bounds { size: 1, ..session.bounds(store) };
    match search.round(store, &round, bounds) {
        Ok(Some(witness)) => Ok(Outcome::Differ(witness)),
        Ok(None) => Ok(Outcome::Agree(Evidence::for_all(Admitted::Regardless))),
        Err(fault) if fault.kind() == ErrorKind::Limit => Ok(Outcome::Unknown),
        Err(fault) => Err(fault),
    }
}

/// Whether a statement derives an output, or what nothing reads, from inputs alone.
fn is_query_rule(store: &Store, Problem { inputs, outputs, .. }: &Problem, statement: FormulaId) -> bool {
    let (body, head) = store.uncurry(statement);
    let Some(head) = store.predicate(head) else { return false };
    [Flags::NONE, Flags::VARIABLE].contains(&store.flags(statement))
        && !head.negative
        && (outputs.signatures.contains(&head) || !inputs.signatures.contains(&head))
        && body.into_iter().all(|atom| store.predicate(atom).is_some_and(|input| inputs.signatures.contains(&input)))
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn wide_queries_are_decided() {
        let wide = "p :- e(A,B), e(B,C), e(C,D), e(D,E), e(E,F), e(F,G), e(G,H), e(H,I).";
        let [more, guarded] = ["p :- e(X,X).", "p :- e(X,X), X != 9."].map(|rule| format!("{wide} {rule}"));
        let rows = [
            (Notion::Uniform, &[wide, &more], "agree"),
            (Notion::Uniform, &[wide, ""], "differ on e(0,0)."),
            (Notion::Uniform, &[wide, &guarded], "unknown"),
            (Notion::Strong, &[wide, &more], "unsupported"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::STRATEGY, notion, texts), expected, "{texts:?}");
        }
    }
}
