//! `--verify` and `check` on statements with long chains of new atoms.

use fastrand::Rng;
use hither::{Aux, Negation, Side, Target};
use itertools::Itertools;

use crate::support::oracle::Formula::{self, *};
use crate::support::oracle::{Oracle, implies, literal, not};
use crate::support::random::{formula, seeds};
use crate::support::tools::clingo_each;
use crate::support::trials::any_options;
use crate::support::{check, options, text, translate, under, without_new_atoms};

#[path = "../../../benches/compare/shapes.rs"]
mod shapes;

/// Half of the time a statement with a sum, which decision diagrams do not take. The check then merges circuits.
fn maybe_a_sum(random: &mut Rng) -> &'static str {
    if random.bool() { " :- #sum { 2 : s1; 3 : s2; 4 : s3; 5 : s4 } > 6." } else { "" }
}

#[test]
fn every_shape_is_verified() {
    let (hither, mut random) = (under(Negation::X5), Rng::with_seed(1));
    // A new atom that is not merged makes the check run for hours.
    let mut formulas = [None, Some(12)].map(|pool| shapes::formulas(&mut random, 70, pool)).concat();
    formulas.extend(shapes::mixtures(&mut random, 140, Some(12)));
    for ((_, formula), place) in formulas.iter().cartesian_product(shapes::PLACES) {
        let mut options = any_options(&mut random);
        // For the other targets the sum is rewritten, and takes a prover.
        let sum = if options.target == Target::Gringo { maybe_a_sum(&mut random) } else { "" };
        let source = place.replace('F', formula) + sum;
        options.aux = if options.aux == Aux::Never { Aux::Auto } else { options.aux };
        options.minimize = if random.bool() { hither::Minimize::Fast } else { hither::Minimize::Sat };
        let report = hither.translate(&[text(&source)], &options).expect(&source).verification.unwrap();
        assert_eq!(report.proved, source.matches('.').count(), "{source}");
    }
}

/// A chain of small formulas. Only the link at `changed` takes its connective from `other`.
fn chain(mut random: Rng, links: usize, changed: usize, other: u8) -> Formula {
    let part = |random: &mut Rng| formula(random, &["a", "b", "c"], 1, true);
    let mut chain = part(&mut random);
    for link in 0..links {
        let (next, kind) = (part(&mut random), random.u8(..8));
        chain = match if link == changed { other } else { kind } {
            0 => And(vec![chain, next]),
            1 => Or(vec![next, chain]),
            2 => implies(chain, next),
            3 => implies(next, chain),
            4 if link % 4 == 0 => not(chain),
            // The oracle takes time exponential in the number of these.
            _ if link % 3 == 0 => Iff(Box::new(chain), Box::new(next)),
            _ => implies(chain, Or(vec![next, literal("not d")])),
        };
    }
    chain
}

#[test]
fn the_translation_of_another_chain_passes_only_if_the_oracle_agrees() {
    let (hither, oracle) = (under(Negation::X5), Oracle::new(&["a", "b", "c", "d"], true, Negation::X5));
    let mut counts = [0, 0];
    for mut random in seeds(60) {
        let (links, other) = (random.usize(10..14), random.u8(..6));
        let changed = links - 1 - random.usize(..5);
        let everything = Or(["a", "b", "c", "d", "-a", "-b", "-c", "#true"].map(literal).into());
        let sides = [usize::MAX, changed].map(|changed| chain(random.clone(), links, changed, other));
        let aux = if random.bool() { Aux::Always } else { Aux::Auto };
        let program = translate(&hither, &format!("{}.", sides[1]), &options(|o| (o.aux, o.show) = (aux, false)));
        let sum = maybe_a_sum(&mut random);
        let holds = check(&hither, &format!("{}. {everything}.{sum}", sides[0]), &(program + sum)).holds();
        assert_eq!(holds, oracle.models(&sides[..1]) == oracle.models(&sides[1..]), "{}\n{}", sides[0], sides[1]);
        counts[usize::from(holds)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 8), "{counts:?}");
}

#[test]
fn clingo_bears_out_each_verdict_on_a_program_that_lacks_a_rule() {
    let (hither, mut counts) = (under(Negation::X5), [0, 0]);
    let atoms = ["a0", "a1", "a2", "p"];
    // For each atom: left out, a fact, or in one cycle with the others of its kind.
    let contexts = (0..4).map(|_| 0..3).multi_cartesian_product().map(|kinds| {
        let of = |kind| kinds.iter().positions(|&own| own == kind).map(|at| atoms[at]).collect_vec();
        let cycle = of(2).into_iter().circular_tuple_windows().map(|(from, to)| format!("{to} :- {from}. "));
        of(1).into_iter().map(|fact| format!("{fact}. ")).chain(cycle).collect::<String>()
    });
    let contexts = contexts.collect_vec();
    for (mut random, (leaves, pool)) in seeds(2).zip([(24, Some(3)), (150, None)].into_iter().cycle()) {
        for (_, formula) in shapes::formulas(&mut random, leaves, pool).into_iter().skip(5) {
            let source = format!("{} a0 | a1 | a2 | #true.", shapes::PLACES[random.usize(..3)].replace('F', &formula));
            let program = translate(&hither, &source, &options(|o| (o.aux, o.show) = (Aux::Always, false)));
            let damaged = shapes::damaged(&mut random, &program);
            let found = check(&hither, &source, &damaged).counterexample;
            counts[usize::from(found.is_some())] += 1;
            let Some(found) = found else {
                let joined =
                    contexts.iter().flat_map(|context| [&program, &damaged].map(|own| format!("{own}{context}")));
                let sets =
                    clingo_each(&joined.filter(|_| pool.is_some()).collect_vec()).into_iter().map(without_new_atoms);
                assert!(
                    sets.map(|sets| sets.into_iter().dedup().collect_vec()).tuples().all(|(own, other)| own == other),
                    "{source}\n{damaged}"
                );
                continue;
            };
            let all = (0..leaves).map(|leaf| format!("a{leaf}")).chain(["p".to_owned()]);
            let pins: String = all
                .map(|atom| format!(":- {}{atom}. ", if found.answer_set.contains(&atom) { "not " } else { "" }))
                .collect();
            let sets = clingo_each(&[&program, &damaged].map(|own| format!("{own}{}{pins}", found.context)));
            let has = sets.iter().map(|own| !own.is_empty()).collect_vec();
            assert_eq!(has, [found.only_in == Side::Left, found.only_in == Side::Right], "{source}\n{damaged}");
        }
    }
    assert!(counts[0] >= 2 && counts[1] >= 6, "{counts:?}");
}

#[test]
fn a_rule_may_be_missing_anywhere_in_a_long_chain() {
    let (hither, mut random, mut refuted) = (under(Negation::X5), Rng::with_seed(2), 0);
    // A search through the links would run for hours.
    for ((_, formula), place) in shapes::formulas(&mut random, 250, None)[11..].iter().cartesian_product(shapes::PLACES)
    {
        let source = place.replace('F', formula);
        let program = translate(&hither, &source, &options(|o| o.show = false));
        for _ in 0..2 {
            let damaged = shapes::damaged(&mut random, &program);
            refuted += usize::from(!check(&hither, &source, &damaged).holds());
        }
    }
    assert!(refuted >= 24, "{refuted}");
}

/// Among so few atoms some subformulas never hold, and their new atoms have no rule.
#[test]
fn large_trees_over_few_atoms_are_verified() {
    let hither = under(Negation::X5);
    for mut random in seeds(12) {
        let source = shapes::random_tree(&mut random);
        let translation = hither.translate(&[text(&source)], &options(|o| o.verify = true));
        assert_eq!(translation.unwrap().verification.unwrap().proved, 1);
    }
}

/// `link` is put around a formula `F` so many times, with `N` for the number of the link.
fn nested(link: &str, innermost: &str, links: usize) -> String {
    (0..links).fold(innermost.to_owned(), |inner, number| link.replace('N', &number.to_string()).replace('F', &inner))
}

/// Written as a tree, each of these would have 2^60 nodes.
#[test]
fn twice_the_links_take_about_twice_the_rules() {
    let rows = [
        ("b & ((c <-> a) <-> not F).", "(F <-> xN)"),
        ("b & ((c <-> a) <-> ((b <-> (b & a)) -> not F)).", "(F <-> xN)"),
        ("F.", "(xN & (yN <-> F))"),
        ("F.", "(F <=> xN)"),
        ("F.", "(F <-> ?[X]:(d(X) & qN(X)))"),
        ("p <- ![X]:(d(X) -> F).", "(F <-> xN(X))"),
        ("p <- F.", "![XN]:(d(XN) -> (qN(XN) <-> F))"),
        ("p <- F.", "not ?[XN]:(d(XN) & (qN(XN) <-> F))"),
        ("p <- F.", "-?[XN]:(d(XN) & (qN(XN) <-> F))"),
        ("#external e(0..999). p <- F.", "((F <-> e(N)) -> xN)"),
        ("#program step(t). p(t) <- F.", "((F <-> x(N,t-1)) -> q(t))"),
    ];
    let hither = under(Negation::X5);
    for ((statement, link), aux) in rows.into_iter().cartesian_product([Aux::Auto, Aux::Always]) {
        let [few, many] = [60, 120].map(|links| {
            let source = statement.replace('F', &nested(link, "a", links));
            translate(&hither, &source, &options(|o| o.aux = aux)).lines().count()
        });
        assert!(2 * many <= 5 * few, "{statement} {link}: {few} and {many}");
    }
}

/// Deep quantifiers get their names from the outside in. Over one value each is just its body, which the ground check decides.
#[test]
fn deep_quantifiers_mean_what_their_one_instance_does() {
    let rows = [
        ("![XN]:(d(XN) -> (qN(XN) <-> F))", "(qN(1) <-> F)"),
        ("not ?[XN]:(d(XN) & (qN(XN) <-> F))", "not (qN(1) <-> F)"),
        ("?[XN]:(d(XN) & (qN(XN) <-> F))", "(qN(1) <-> F)"),
        ("(F <-> ?[X]:(d(X) & qN(X)))", "(F <-> qN(1))"),
    ];
    let (hither, mut random) = (under(Negation::X5), Rng::with_seed(3));
    for ((link, instance), (statement, links)) in
        rows.into_iter().cartesian_product([("p <- F.", 7), ("p <- F.", 30), ("F.", 30)])
    {
        let programs = [link, instance].map(|link| {
            let source = format!("d(1). {}", statement.replace('F', &nested(link, "a", links)));
            translate(&hither, &source, &options(|o| o.show = false))
        });
        for _ in 0..3 {
            let atoms = (0..links).map(|number| format!("q{number}(1)")).chain(["a".to_owned()]);
            let context: String = atoms
                .map(|atom| match random.u8(..12) {
                    0 => format!("{{ {atom} }}. "),
                    1 => format!("{atom} :- p. "),
                    2 => String::new(),
                    3..8 => format!("{atom}. "),
                    _ => format!(":- {atom}. "),
                })
                .collect();
            let sets = clingo_each(&programs.each_ref().map(|program| format!("{program}{context}")));
            assert!(sets.into_iter().map(without_new_atoms).all_equal(), "{statement} {link} {links}\n{context}");
        }
    }
}
