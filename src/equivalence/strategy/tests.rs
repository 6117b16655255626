//! Runs one strategy by itself, for the tests beside each.

use std::path::Path;

use super::Strategy;
use crate::backend::{Scripts, Solvers};
use crate::emit::rules_text;
use crate::equivalence::outcome::Outcome;
use crate::equivalence::problem::{Problem, Request, Vocabulary};
use crate::equivalence::session::Session;
use crate::ground_equivalence::{Costs, Notion};
use crate::load::for_tests::theory;
use crate::log::Log;
use crate::logic::Store;
use crate::smt::Attempt;

/// What the strategy says, in words. A third text is a file of instances.
pub fn says(strategy: &Strategy, notion: Notion, texts: &[&str]) -> String {
    let (store, log) = (&mut Store::default(), &Log::silent());
    let tools = Path::new(env!("CARGO_MANIFEST_DIR")).join(".venv/bin");
    let python = tools.join("python3");
    let solvers = &Solvers::new(Default::default(), Scripts::Refused, Some(&python), log);
    let request = Request {
        sides: [0, 1].map(|side| theory(store, texts[side])),
        vocabulary: Vocabulary::BothSides,
        notion,
        are_encodings: false,
        may_be_meant_as_encodings: false,
        varied: Vec::new(),
        inclusion: false,
        substitution: false,
        inputs: None,
        outputs: None,
        guide: None,
        assumed: Default::default(),
        instances: texts[2..].iter().map(|text| ("instances".to_owned(), theory(store, text))).collect(),
        steps: 2,
        max_size: 4,
        costs: Costs::default(),
        is_strict: false,
        insists_on_proof: false,
        lemmas: Vec::new(),
        specifications: [None, None],
        refusals: Vec::new(),
    };
    let problem = &Problem::new(store, solvers, log, request).unwrap();
    let session =
        &Session::new(store, solvers, log, problem, Attempt::new(Some(tools.join("z3")), &solvers.budget), None);
    if !strategy.supports(session.features) {
        return "unsupported".to_owned();
    }
    match (strategy.run)(store, session).unwrap() {
        Outcome::Unknown => "unknown".to_owned(),
        Outcome::Differ(witness) => format!("differ on {}", rules_text(store, &witness.context.rules).trim()),
        Outcome::Agree(evidence) => match evidence.extent {
            None => "agree".to_owned(),
            Some(extent) if extent.emptiness.is_some() => "compared nothing".to_owned(),
            Some(_) => "agree within bounds".to_owned(),
        },
    }
}
