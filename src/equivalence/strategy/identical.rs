//! The sides have the same statements, up to the order of literals and the names of variables.

use super::Strategy;
use crate::equivalence::outcome::{Admitted, Evidence, Method, Need, Outcome};
use crate::equivalence::problem::Feature::*;
use crate::equivalence::session::Session;
use crate::fault::Result;
use crate::logic::Store;

pub const STRATEGY: Strategy = Strategy {
    method: Method::Identical,
    need: Need::Proof,
    supported: &[
        ProgramContexts,
        FactContexts,
        Instances,
        NoContexts,
        Inclusion,
        Assumptions,
        Specification,
        ListedAtoms,
        NegatedInputs,
        Constants,
        Placeholders,
        InstanceConstants,
        ShownTerms,
        Objectives,
        TheoryAtoms,
        Edges,
        Steps,
        Externals,
    ],
    run,
};

fn run(store: &mut Store, session: &Session) -> Result<Outcome> {
    if session.statements(store)?.iter().any(|statement| statement.differs) {
        return Ok(Outcome::Unknown);
    }
    Ok(Outcome::Agree(Evidence::for_all(Admitted::Regardless)))
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn only_the_order_and_the_names_may_differ() {
        let rows = [
            (Notion::Strong, &["p(X) :- d(X), e(X). a.", "a. p(Y) :- e(Y), d(Y)."][..], "agree"),
            (Notion::Strong, &["p(X) :- d(X).", "p(X) :- d(X), d(Y)."][..], "unknown"),
            (Notion::Strong, &["#const n=1. p(X) :- d(X).", "#const n=2. p(X) :- d(X)."][..], "unsupported"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::STRATEGY, notion, texts), expected, "{texts:?}");
        }
    }
}
