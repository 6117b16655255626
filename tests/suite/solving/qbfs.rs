//! Each encoding, decided by real DepQBF.

use std::collections::HashMap;

use hither::{Encoding, EquivOptions, Hither, Negation, Notion, QbfFormat, QbfOptions, Query};
use itertools::Itertools;

use crate::comparing::ground::Pair;
use crate::support::oracle::{Oracle, rules, written};
use crate::support::random::{self, pick, seeds};
use crate::support::tools::{Folder, depqbf};
use crate::support::{text, under};

use Encoding::*;

fn encoded(encoding: Option<Encoding>) -> QbfOptions {
    let mut options = QbfOptions::default();
    options.encoding = encoding;
    options
}

/// Decides a small QCIR formula by trying every assignment.
fn qcir(text: &str) -> bool {
    let numbers =
        |list: &str| list.trim_end_matches(')').split(", ").map(|number| number.parse::<i64>().unwrap()).collect_vec();
    assert!(text.starts_with("#QCIR-G14"));
    let (mut prefix, mut gates, mut output) = (Vec::new(), Vec::new(), 0);
    for (word, list) in text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split_once('(').unwrap()) {
        match word {
            "forall" | "exists" => {
                prefix.extend(numbers(list).into_iter().map(|variable| (word == "forall", variable)))
            }
            "output" => output = numbers(list)[0],
            _ => gates.push((word.strip_suffix(" = and").unwrap().parse().unwrap(), numbers(list))),
        }
    }
    fn decide(
        prefix: &[(bool, i64)],
        values: &mut HashMap<i64, bool>,
        matrix: &dyn Fn(HashMap<i64, bool>) -> bool,
    ) -> bool {
        let Some(&(universal, variable)) = prefix.first() else { return matrix(values.clone()) };
        let decisive = [false, true].into_iter().any(|value| {
            values.insert(variable, value);
            decide(&prefix[1..], values, matrix) != universal
        });
        decisive != universal
    }
    decide(&prefix, &mut HashMap::new(), &|mut values| {
        for (gate, operands) in &gates {
            values.insert(*gate, operands.iter().all(|operand| values[&operand.abs()] == (*operand > 0)));
        }
        values[&output]
    })
}

#[test]
fn consistency_and_consequence() {
    for mut random in seeds(120) {
        let (explicit, encoding) = (random.bool(), pick(&mut random, &[Theory, Program, Circumscription]));
        let (oracle, atoms) =
            (Oracle::new(&["a", "b", "c"], explicit, pick(&mut random, &[Negation::X5, Negation::N5])), ["a", "b"]);
        let theory = if encoding == Program {
            rules(&random::program(&mut random, &oracle.literals, 3))
        } else {
            random::theory(&mut random, &atoms, 3, explicit)
        };
        let query = random::formula(&mut random, &["a", "b", "c"], 2, explicit);
        let answers = oracle
            .answer_sets(&theory)
            .iter()
            .map(|set| oracle.satisfies(oracle.world(set), oracle.world(set), &query))
            .collect_vec();
        let questions = [
            (Query::Consistency, !answers.is_empty()),
            (Query::Brave(query.to_string()), answers.contains(&true)),
            (Query::Skeptical(query.to_string()), !answers.contains(&false)),
        ];
        for (query, expected) in questions {
            let mut options = encoded(Some(encoding));
            let formula =
                |options: &QbfOptions| under(oracle.negation).qbf(&[text(&written(&theory))], &query, options).unwrap();
            assert_eq!(depqbf(&formula(&options)), expected, "{}{query:?} {encoding:?}", written(&theory));
            options.format = QbfFormat::Qcir;
            assert!(explicit || qcir(&formula(&options)) == expected);
        }
    }
}

#[test]
fn every_equivalence_problem_in_every_encoding() {
    let mut used = HashMap::new();
    for mut random in seeds(400) {
        let pair = Pair::random(&mut random);
        let holds = pair.holds();
        for encoding in
            [None, Some(Theory), Some(Program), Some(Circumscription), Some(Models), Some(Reduction), Some(S), Some(T)]
        {
            match under(pair.oracle.negation).qbf_equiv(
                &text(&pair.texts[0]),
                &text(&pair.texts[1]),
                &pair.options,
                &encoded(encoding),
            ) {
                Ok(formula) => {
                    assert_eq!(depqbf(&formula), holds, "{:?} {:?} {encoding:?}", pair.texts, pair.options);
                    *used.entry(format!("{encoding:?}")).or_insert(0) += 1;
                }
                Err(error) => assert!(encoding.is_some() && error.message().contains("encoding"), "{error}"),
            }
        }
    }
    assert!(used.len() == 8 && used.values().all(|&count| count >= 5), "{used:?}");
}

#[test]
fn prefixes_are_as_short_as_the_problems_allow() {
    let (left, right) =
        (text("a | b :- c. c | d. e :- a, not d."), text("a :- c, not b. b :- c, not a. c | d. e :- a, c."));
    let rows = [
        (Notion::Strong, None, None, 1),
        (Notion::Strong, None, Some("a"), 1),
        (Notion::Strong, Some("a,b"), None, 2),
        (Notion::Strong, Some("a,b"), Some("e"), 4),
        (Notion::Uniform, None, None, 2),
        (Notion::Uniform, Some("a,b"), Some("e"), 3),
        (Notion::Ordinary, None, None, 2),
        (Notion::Ordinary, None, Some("e"), 3),
    ];
    for (notion, inputs, outputs, blocks) in rows {
        let (mut equiv, mut options) = (EquivOptions::default(), QbfOptions::default());
        [equiv.inputs, equiv.outputs] = [inputs, outputs].map(|atoms: Option<&str>| Some(vec![atoms?.to_owned()]));
        (equiv.notion, options.format) = (Some(notion), QbfFormat::Text);
        let formula = Hither::default().qbf_equiv(&left, &right, &equiv, &options).unwrap();
        assert!(formula.starts_with("forall"));
        assert_eq!(
            formula.lines().filter(|line| line.starts_with("forall") || line.starts_with("exists")).count(),
            blocks,
            "{equiv:?}"
        );
    }
}

#[test]
fn size_is_linear() {
    let lines = |size| {
        Hither::default()
            .qbf(
                &[text(&crate::translating::ground::large_formulas(size).concat())],
                &Query::Consistency,
                &encoded(None),
            )
            .unwrap()
            .lines()
            .count()
    };
    assert!(lines(1000) < 11 * lines(100));
}

#[test]
fn variables_assumptions_and_substitution() {
    let files = [
        ("one.lp", "q(X) :- p(X)."),
        ("two.lp", "q(X) :- p(X), not r(X)."),
        ("few.lp", ":- r(X)."),
        ("and.lp", "p & not p."),
        ("false.lp", "false."),
    ];
    let rows = [
        ("equiv one.lp two.lp --uniform --input p/1 --max-size 2", true),
        ("equiv one.lp two.lp --uniform --max-size 2", false),
        ("equiv one.lp two.lp --assume few.lp --max-size 2", true),
        ("equiv and.lp false.lp", true),
        ("equiv and.lp false.lp --substitution", false),
        ("equiv and.lp and.lp --substitution", true),
        ("skeptical one.lp --query ![X]:(p(X)->q(X))", true),
        ("brave one.lp --query ?[X]:q(X)", false),
    ];
    for (arguments, expected) in rows {
        assert_eq!(depqbf(&Folder::with(&files).hither(&format!("qbf {arguments}")).ok()), expected, "{arguments}");
    }
}
