//! TPTP's annotations and names.

use crate::support::tools::{clingo, hither, models};

#[test]
fn annotations_of_any_form_are_skipped() {
    let annotations = [
        "file('a.p', unknown)",
        "inference(rule, [status(thm), bind(X, $fot(f(Y)))], [1, -2, 3/4, 1.5e-3, \"two ) words\"]), [a:b:c]",
        "introduced(definition), [$fof(![X]: (p(X) => ~ q(X) | X != a)), $cnf(p | ~q), $$system]",
        "unknown, [$thf(^[X: $i > $o]: (X @ a)), $tff(!>[T: $tType]: p(T)), [] /* ) */ ]",
    ];
    for annotation in annotations {
        let problem =
            format!("fof(-1, axiom-local(a), p, {annotation}).\nfof('the goal', conjecture, p | q, {annotation}).");
        assert_eq!(hither("prove --from tptp", problem).ok(), "valid\n");
    }
    for (problem, column) in
        [("fof(a, conjecture, p, [(]).", 25), ("fof(a, conjecture, 'a\\nb').", 20), ("include('a.ax').", 1)]
    {
        let run = hither("prove --from tptp", problem);
        assert!(run.status == 2 && run.stderr.contains(&format!("<stdin>:1:{column}")), "{}", run.stderr);
    }
}

#[test]
fn any_name_becomes_a_name_of_clingo() {
    let atoms = [
        "p",
        "'P'",
        "'a. #include \"payload.lp\". b'",
        "not",
        "'it\\'s'",
        "'\\\\'",
        "'f x'(1)",
        "q(1)",
        "q('1')",
        "q(\"1\")",
        "q(1.0)",
        "q(99999999999)",
        "q(-1)",
        "hither__atom",
        "'tptp\\''",
        "true",
        "$$x",
    ];
    let problem = format!("fof(a, conjecture, 'p' & {}).", atoms.join(" & "));
    let expected = clingo(&hither("translate --verify --from tptp", &problem).ok());
    assert_eq!(expected[0].len(), atoms.len());
    for solver in ["embedded", "clingo"] {
        assert_eq!(
            models(&hither(&format!("solve --from tptp --json --solver {solver}"), &problem).json()["models"]),
            expected
        );
    }
}
