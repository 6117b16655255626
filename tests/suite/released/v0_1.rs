//! A program written against release 0.1. It uses every public item of that release, and must keep compiling unchanged.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hither::{
    Aux, Counterexample, Dialect, Encoding, EquivOptions, Equivalence, Error, ErrorKind, Event, HeadNot, Hither, Input,
    Minimize, Model, Negation, Notion, Operator, Proof, QbfFormat, QbfOptions, Query, Side, SolveOptions, Solver, Step,
    Target, TranslateOptions, Translation, Verification,
};

fn text(text: &str) -> Input {
    Input::text("input.lp", text)
}

#[test]
fn types_keep_their_traits() {
    fn choice<T: Copy + std::fmt::Debug + Eq + Send + Sync + 'static>(values: &[T]) {
        assert!(values.iter().skip(1).all(|value| *value != values[0]));
    }
    fn default_first<T: Copy + std::fmt::Debug + Eq + Send + Sync + Default + 'static>(values: &[T]) {
        choice(values);
        assert_eq!(values[0], T::default());
    }
    fn data<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    fn hashed<T: std::hash::Hash>() {}
    fn error<T: std::error::Error>() {}
    fn shared<T: Clone + Send + Sync + 'static>() {}
    default_first(&[Aux::Auto, Aux::Never, Aux::Always]);
    default_first(&[Dialect::Auto, Dialect::Hither, Dialect::F2lp, Dialect::Dlv, Dialect::Aspif, Dialect::Tptp]);
    default_first(&[Minimize::Sat, Minimize::None, Minimize::Fast, Minimize::Global, Minimize::Exact]);
    default_first(&[Negation::X5, Negation::N5]);
    default_first(&[Notion::Strong, Notion::Uniform, Notion::Ordinary]);
    default_first(&[Operator::Diamond, Operator::Star]);
    default_first(&[QbfFormat::Qdimacs, QbfFormat::Qcir, QbfFormat::Text]);
    default_first(&[Solver::Auto, Solver::Embedded, Solver::Clingo, Solver::Dlv]);
    default_first(&[Target::Gringo, Target::Dlv, Target::AspCore]);
    choice(&[Encoding::Theory, Encoding::Program, Encoding::Circumscription, Encoding::Models]);
    choice(&[Encoding::Reduction, Encoding::S, Encoding::T]);
    choice(&[ErrorKind::Input, ErrorKind::Limit, ErrorKind::Solver, ErrorKind::Unverified]);
    choice(&[HeadNot::Keep, HeadNot::Simulate]);
    choice(&[Side::Left, Side::Right]);
    choice(&[Step::Nnf, Step::Star, Step::Diamond, Step::Cnf, Step::Minimized, Step::Rules, Step::Prenex]);
    data::<(Counterexample, EquivOptions, Equivalence, Error, Event, Input, Model, Proof)>();
    data::<(QbfOptions, Query, SolveOptions, TranslateOptions, Translation, Verification)>();
    hashed::<(Negation, Operator)>();
    error::<Error>();
    shared::<Hither>();
    assert_eq!((Query::default(), Verification::default().proved), (Query::Consistency, 0));
}

#[test]
fn translating() {
    let events = Arc::new(Mutex::new(Vec::new()));
    let (mut hither, seen) = (Hither::default(), events.clone());
    (hither.dialect, hither.negation, hither.constants) = (Dialect::Hither, Negation::X5, vec!["n=1".to_owned()]);
    (hither.minus_is_default, hither.allow_scripts) = (Some(false), false);
    (hither.max_ground, hither.grounding_time) = (1000_usize, Some(Duration::from_secs(600)));
    hither.observe(move |event| {
        seen.lock().unwrap().push(match event {
            Event::Warning(warning) => warning.message().to_owned(),
            Event::Progress(activity) => activity,
            Event::Statistic(name, count) => format!("{name} {}", usize::to_string(&count)),
            _ => String::new(),
        });
    });
    let mut options = TranslateOptions::default();
    (options.target, options.operator, options.minimize) = (Target::Gringo, Operator::Star, Minimize::Sat);
    (options.aux, options.head_not, options.max_rules) = (Aux::Never, Some(HeadNot::Keep), 100_usize);
    (options.show, options.verify) = (false, true);
    let input = Input::read("input.lp", "p | q -> r.".as_bytes()).unwrap();
    let Translation { program, verification, .. } = hither.translate(std::slice::from_ref(&input), &options).unwrap();
    assert!(program.ends_with("r :- p.\nr :- q.\n"), "{program}");
    let verification: Verification = verification.unwrap();
    assert!(verification.to_string().starts_with("verified"));
    let Verification { proved, sampled, unchecked, given, .. } = verification;
    assert_eq!(([proved, sampled, unchecked], given), ([1_usize, 0, 0], Vec::<String>::new()));
    assert!(hither.explain(&[input], &options, &[Step::Rules]).unwrap().contains("r :- q."));
    assert!(events.lock().unwrap().iter().any(|event| event.starts_with("statements")));

    let error: Error = hither.translate(&[text("p &.")], &options).unwrap_err();
    assert_eq!((error.kind(), error.place()), (ErrorKind::Input, Some(("input.lp", 1, 4))));
    assert!(error.to_string().contains(error.message()) && error.coloured().contains('\x1b'));
    assert_eq!(hither.translate(&[Input::file("no-such-file.lp")], &options).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn comparing() {
    let (hither, left, right) = (Hither::default(), text("p."), text("p :- not q."));
    let mut options = EquivOptions::default();
    (options.notion, options.substitution, options.inclusion) = (Some(Notion::Uniform), false, false);
    (options.inputs, options.outputs) = (Some(vec!["q".to_owned()]), Some(vec!["p".to_owned()]));
    (options.assume, options.guide, options.max_size) = (Vec::<Input>::new(), None::<Input>, 2_usize);
    let outcome = hither.equiv(&left, &right, &options).unwrap();
    assert!(!outcome.holds());
    let Equivalence { notion, counterexample, bound, .. } = outcome;
    assert_eq!((notion, bound), (Notion::Uniform, None::<usize>));
    let Counterexample { context, answer_set, only_in, under_negation, .. } = counterexample.unwrap();
    assert_eq!((context.as_str(), under_negation), ("q.\n", false));
    match only_in {
        Side::Left => assert_eq!(answer_set, ["p"]),
        Side::Right => assert_eq!(answer_set, Vec::<String>::new()),
    }
    assert!(
        hither.check(&left, &left).unwrap().holds() && !hither.check_within(&left, &text("{ p }."), 1).unwrap().holds()
    );

    let mut qbf = QbfOptions::default();
    (qbf.format, qbf.encoding) = (QbfFormat::Qdimacs, Some(Encoding::T));
    assert!(hither.qbf_equiv(&left, &right, &options, &qbf).unwrap().contains("p cnf"));
    assert!(hither.qbf(&[left], &Query::Skeptical("p".to_owned()), &QbfOptions::default()).unwrap().contains("p cnf"));
}

#[test]
fn solving_and_proving() {
    let (hither, mut options, mut models) = (Hither::default(), SolveOptions::default(), Vec::<Model>::new());
    (options.models, options.query, options.solver) = (0_usize, Query::Brave("p".to_owned()), Solver::Embedded);
    (options.complete, options.here_and_there) = (false, false);
    let found = hither.solve(&[text("p | q.")], &options, |model| {
        models.push(model);
        ControlFlow::Break(())
    });
    assert!(found.unwrap());
    assert_eq!((&models[0].here, &models[0].there), (&vec!["p".to_owned()], &vec!["p".to_owned()]));

    assert!(hither.prove(&[text("p -> p.")]).unwrap().holds());
    let Proof { countermodel, tableau, .. } = hither.prove_by_tableau(&[text("p | not p.")]).unwrap();
    assert!(countermodel.is_some_and(|model| model != models[0] && model.here.is_empty()));
    assert!(tableau.is_some_and(|tableau: String| !tableau.is_empty()));
}
