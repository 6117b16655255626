//! A program written against release 0.2. It uses every public item that `v0_1.rs` does not, and must keep compiling
//! unchanged.

use std::path::PathBuf;
use std::time::Duration;

use hither::{
    Cancellation, Costs, Counterexample, Coverage, Dialect, EquivOptions, Equivalence, ErrorKind, Hither, Input,
    Notion, Proving, Scope, TranslateOptions, Translation, Verification,
};

use crate::support::text;
use crate::support::tools::root;

fn with_tools() -> Hither {
    let mut hither = Hither::default();
    hither.python = Some::<PathBuf>(root().join(".venv/bin/python3"));
    hither.prover = Some::<PathBuf>(root().join(".venv/bin/z3"));
    hither.timeout = Some(Duration::from_secs(600));
    hither
}

#[test]
fn types_keep_their_traits() {
    fn choice<T: Copy + std::fmt::Debug + Eq + Send + Sync + 'static>(values: &[T]) {
        assert!(values.iter().skip(1).all(|value| *value != values[0]));
    }
    fn data<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    choice(&[Costs::default(), Costs::Equal, Costs::Ignore]);
    choice(&[Dialect::Clingo, Dialect::Spec]);
    choice(&[Proving::Unasked, Proving::NoProver, Proving::Failed, Proving::Proved]);
    choice(&[Scope::All, Scope::Instances, Scope::Bound]);
    data::<(Cancellation, Coverage)>();
    assert_eq!(Costs::default(), Costs::Optimal);
}

#[test]
fn cancelling() {
    let (mut hither, cancellation) = (Hither::default(), Cancellation::default());
    hither.cancellation = cancellation.clone();
    cancellation.cancel();
    assert!(cancellation.is_cancelled());
    assert_eq!(hither.prove(&[text("p.")]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn translating() {
    let mut options = TranslateOptions::default();
    (options.prove, options.obligations, options.comments, options.refuse_scripts) =
        (true, None::<PathBuf>, true, true);
    let translation = with_tools().translate(&[text("?[X]:(d(X) & p(X) & q) <- not r.")], &options).unwrap();
    let Translation { new_predicates, verification, .. } = translation;
    let Verification { lacks_prover, assumes_no_overflow, .. } = verification.unwrap();
    assert_eq!((Vec::<String>::len(&new_predicates), lacks_prover, assumes_no_overflow), (1, false, false));
}

#[test]
fn comparing() {
    let (hither, left, right) = (with_tools(), text("p(X) :- d(X)."), text("p(X) :- d(X), X < 3."));
    let mut options = EquivOptions::default();
    (options.instances, options.steps, options.costs) = (vec![text("{ d(1..2) }.")], 4_usize, Costs::Optimal);
    (options.strict, options.prove, options.lemmas, options.obligations) =
        (true, false, None::<Input>, None::<PathBuf>);
    let Equivalence { notion, scope, coverage, proving, given, .. } = hither.equiv(&left, &right, &options).unwrap();
    assert_eq!(
        (notion, scope, proving, given),
        (Notion::Uniform, Scope::Instances, Proving::Unasked, Vec::<String>::new())
    );
    let Coverage { values, inputs, idle, steps, cancelled, .. } = coverage.unwrap();
    assert_eq!((values, inputs), (vec!["1".to_owned(), "2".to_owned()], vec!["d({1, 2})".to_owned()]));
    assert_eq!((idle, steps, cancelled), (Vec::<(String, usize)>::new(), None::<usize>, 0_usize));

    let outcome = hither.check_with(&left, &right, &EquivOptions::default()).unwrap();
    let Counterexample { costs, steps, .. } = outcome.counterexample.unwrap();
    assert_eq!((costs, steps), (None::<Vec<(i32, i64)>>, None::<usize>));
}
