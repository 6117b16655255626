//! Random programs in all of clingo's language, against clingo itself.

use fastrand::Rng;
use hither::{Aux, Dialect, Negation, Target};
use itertools::Itertools;

use crate::support::random::{pick, seeds};
use crate::support::tools::try_clingo_each;
use crate::support::trials::{Outcome, Trials, any_options, attempt, flags};
use crate::support::under;

/// It lacks the conditional literals that clingo gets wrong, and that Hither warns of.
///
/// Each `$name` is replaced by one of the texts for it. `X` and `Y` are global, and `L` is local wherever it stands.
const GRAMMAR: &[(&str, &[&str])] = &[
    (
        "statement",
        &[
            "$head.",
            "$head :- $body.",
            "$head :- $body.",
            "$open :- d(X); $body.",
            "$open :- d(X); $body.",
            "$open :- $range; $body.",
            "$open :- $range.",
            ":- $body; $literal.",
            "out(N) :- d(X); N = $counting.",
            "$rare",
        ],
    ),
    (
        "rare",
        &[
            ":~ $literal; d(X). [$weight@$level,X]",
            "#maximize { $weight,L : d(L), $test }.",
            "$open :- $body.",
            "#show.",
            "true :- $body.",
            "true.",
            "{ false }.",
        ],
    ),
    (
        "range",
        &[
            "d(X)",
            "e(X)",
            "p(X)",
            "q(X)",
            "p(1-X)",
            "X = 0..1",
            "X = (1;a)",
            "0 <= X < 2",
            "0 <= X; 2*X+1 < 5",
            "d(Y); X = Y*2",
            "d(Y); f(X) = f(Y)",
            "g(X,_)",
            "not X != 1",
            "Y = 0..1; Y <= X; X+Y < 3",
        ],
    ),
    (
        "head",
        &[
            "$ground",
            "$ground",
            "$ground ; $ground",
            "{ $ground; $ground }",
            "$choice",
            "$ground ; not $ground",
            "$disjunct",
        ],
    ),
    (
        "open",
        &[
            "$atom",
            "$atom",
            "$atom",
            "$atom ; $atom",
            "not $atom ; $atom",
            "not not $atom",
            "{ $atom }",
            "$choice",
            "$disjunct",
            "$disjunct ; $atom",
            "$comparison ; $atom",
        ],
    ),
    ("disjunct", &["$name($single) : $fixed", "$name($value) : $fixed", "#true : $fixed"]),
    (
        "choice",
        &[
            "$lone",
            "$bound { $local : $fixed; $ground } $bound",
            "$lone",
            "#sum { $weight,L : $local : $fixed } $relation $bound",
            "$bound #count { L : $local : $fixed; 1 : $ground }",
            "#max { L : $local : $fixed } $relation $bound",
        ],
    ),
    (
        "body",
        &[
            "$literal",
            "$literal",
            "$literal; $literal",
            "$aggregate",
            "$aggregate; $literal",
            "$conditional",
            "$conditional; $literal",
        ],
    ),
    (
        "literal",
        &[
            "$sign$ground",
            "$sign$ground",
            "$sign$ground",
            "d(X); $sign$atom",
            "d(X); $sign$atom",
            "d(X); $sign$comparison",
            "$sign$name(_)",
            "$signg(_,$value)",
            "$sign#true",
        ],
    ),
    (
        "comparison",
        &[
            "$term $relation $term",
            "$term $relation $term",
            "$value $relation $term $relation $value",
            "$value $relation X $relation 2/X",
        ],
    ),
    (
        "conditional",
        &[
            "$sign$name($single) : $condition",
            "$sign$name($single) : $condition",
            "$signe($inner) : $condition",
            "#false : $condition",
            "L $relation $value : $condition",
            "$name(L) : #true",
            "$sign$ground : $sign$ground",
        ],
    ),
    (
        "aggregate",
        &["$sign$counting $relation $bound", "$sign$bound $counting $bound", "$sign$bound $relation $counting"],
    ),
    (
        "counting",
        &[
            "#count { L : $condition }",
            "#count { L : $condition; 1 : $sign$ground }",
            "#sum { $weight,L : $condition }",
            "#sum+ { $weight : $condition }",
            "#min { L : $condition; 2 }",
            "#max { $inner : $condition; 0 }",
            "{ $sign$local : $fixed; $ground }",
            "{ $name(_) }",
            "{ not g(L,_) : $fixed; $ground }",
        ],
    ),
    ("condition", &["$fixed", "$fixed, $test", "$fixed, $test", "$name(L)", "g(L,_)"]),
    ("fixed", &["d(L)", "d(L)", "e(L)", "L = 0..1", "0 < L < 3", "d(L), e(2/L)", "d(L), not e(L)", "e(L;1), d(L)"]),
    (
        "test",
        &[
            "$sign$local",
            "$sign$local",
            "$sign$ground",
            "$signL $relation $value",
            "not $name(_)",
            "not 0 < L < 2",
            "not 1 < L < 4/L",
        ],
    ),
    ("ground", &["r", "s", "r", "s", "$name($value)", "$name($value)", "$name($several)"]),
    ("atom", &["$name($term)", "$name($term)", "$name($term)", "r"]),
    ("lone", &["{ $local : $fixed }", "{ $local : $fixed, $test }"]),
    ("local", &["$name($inner)"]),
    ("name", &["p", "p", "p", "q", "q", "q", "-p"]),
    ("term", &["X", "X", "X", "X", "$value", "1-X", "2/X", "X\\2", "(X;1)", "X..1", "$several"]),
    ("single", &["L", "L", "L", "1-L", "2/L"]),
    ("inner", &["$single", "$single", "$single", "(L;1)", "L..1"]),
    ("several", &["0..1", "(0;a)", "1/0", "1..0", "n"]),
    ("value", &["0", "1", "1", "2", "a"]),
    ("weight", &["1", "2", "-1", "a", "n"]),
    ("level", &["0", "1", "-1"]),
    ("bound", &["0", "1", "1", "1", "2", "n", "a"]),
    ("relation", &["<", "<=", "=", "!=", ">", ">="]),
    ("sign", &["", "", "", "not ", "not ", "not not "]),
];

fn expand(random: &mut Rng, text: &str) -> String {
    let Some((before, rest)) = text.split_once('$') else { return text.to_owned() };
    let (name, choices) =
        GRAMMAR.iter().filter(|(name, _)| rest.starts_with(name)).max_by_key(|(name, _)| name.len()).unwrap();
    let choice = pick(random, choices);
    // clingo may confuse the local variable of such a choice with the body's.
    let expanded = expand(random, choice).replace('L', if *name == "lone" { "K" } else { "L" });
    [before.to_owned(), expanded, expand(random, &rest[name.len()..])].concat()
}

#[test]
fn programs_keep_their_meaning() {
    let cases = seeds(1500).map(|mut random| {
        let facts =
            pick(&mut random, &["d(0..1). e(1).", "d(0..2). e(1;a).", "d(1;a). { e(1) }.", "d(0;2). e(1) ; e(2)."]);
        let free = pick(&mut random, &["", "{ p(1); q(0) }.", "{ p(0..1); r }.", "q(1). { s; p(2) }."]);
        let statements = (0..random.u8(1..4)).map(|_| expand(&mut random, "$statement")).join("\n");
        let options = any_options(&mut random);
        // Only clingo's target hides atoms itself.
        let statements = if options.target == Target::Gringo { statements } else { statements.replace("#show.", "") };
        (format!("#const n=1. g(1,0). {facts} {free}\n{statements}\n"), options, random.bool())
    });
    let cases = cases.collect_vec();
    // These keep clingo from losing rules where a conditional head is recursive, and answer sets in its preprocessing.
    let sources = cases
        .iter()
        .map(|(source, ..)| format!("{source} p(X) :- p(X). -p(X) :- -p(X). q(X) :- q(X). r :- r. s :- s. % --eq=0"))
        .collect_vec();
    let mut trials = Trials::default();
    for ((source, options, is_strict), expected) in cases.iter().zip(try_clingo_each(&sources)) {
        let (mut hither, case) = (under(Negation::X5), format!("{source}{}", flags(options)));
        // A lone `true.` is the constant in Hither's language.
        hither.dialect = if *is_strict || source.contains("\ntrue.") { Dialect::Clingo } else { Dialect::Auto };
        // clingo may list an answer set twice, for the atoms that it makes for conditional literals.
        let repeats = expected.as_ref().is_ok_and(|sets| !source.contains("#show") && !sets.iter().all_unique());
        let is_rewritten = repeats && options.target != Target::Gringo;
        let expected = expected.map(|sets| if is_rewritten { sets.into_iter().dedup().collect() } else { sets });
        match attempt(&hither, source, options) {
            Outcome::Program(program, _) => trials.expect(case, program, expected.ok()),
            Outcome::Refused(_) if expected.is_err() => {}
            // clingo overlooks that a rule is unsafe if it has no instances.
            Outcome::Refused(cause)
                if cause.contains("has no range") && source.contains("1/0") && source.contains("not 1 < ") => {}
            Outcome::Refused(cause) if options.aux == Aux::Never && cause.contains("without a new predicate") => {}
            Outcome::Refused(cause)
                if options.target != Target::Gringo
                    && (cause.contains("cannot express") || cause.contains("depends on")) => {}
            Outcome::Refused(cause) | Outcome::Broken(cause) => trials.fail(&case, &cause),
        }
    }
    trials.finish(cases.len() * 6 / 10);
}
