//! Ground translation and `check`, against the oracle and real clingo.

use hither::{Aux, ErrorKind, HeadNot, Hither, Minimize, Negation, Operator, Target};
use itertools::Itertools;

use crate::support::oracle::{Formula, Oracle, implies, not, rules, written};
use crate::support::portable::for_clingo;
use crate::support::random::{self, pick, seeds};
use crate::support::tools::{clingo, clingo_each};
use crate::support::{options, text, translate, under, without_new_atoms};

const LEVELS: [Minimize; 5] = [Minimize::None, Minimize::Fast, Minimize::Sat, Minimize::Global, Minimize::Exact];

fn setting(random: &mut fastrand::Rng) -> (Oracle, Vec<Formula>) {
    let (explicit, negation) = (random.bool(), pick(random, &[Negation::X5, Negation::N5]));
    let atoms: &[&str] = if explicit { &["p", "q", "r"] } else { &["p", "q", "r", "s"] };
    (Oracle::new(atoms, explicit, negation), random::theory(random, atoms, 3, explicit))
}

#[test]
fn programs_have_the_models_of_their_sources() {
    for mut random in seeds(300) {
        let (oracle, theory) = setting(&mut random);
        let (source, models) = (written(&theory), oracle.models(&theory));
        let mut lengths = Vec::new();
        for minimize in LEVELS {
            let operator = pick(&mut random, &[Operator::Diamond, Operator::Star]);
            let options =
                options(|o| (o.minimize, o.operator, o.aux, o.verify) = (minimize, operator, Aux::Never, true));
            let program = translate(&under(oracle.negation), &source, &options);
            assert_eq!(oracle.models(&rules(&program)), models, "{source}{options:?}\n{program}");
            lengths.push(program.lines().count());
        }
        assert_eq!(lengths.iter().min(), lengths.last(), "{source}");
    }
}

#[test]
fn no_rule_and_no_literal_could_go() {
    for mut random in seeds(150) {
        let (oracle, theory) = setting(&mut random);
        for (minimize, theory) in [(Minimize::Sat, &theory[..1]), (Minimize::Global, &theory)] {
            let program = translate(&under(oracle.negation), &written(theory), &options(|o| o.minimize = minimize));
            let (rules, models) = (rules(&program), oracle.models(theory));
            for (at, rule) in rules.iter().enumerate().filter(|_| !program.contains("aux_")) {
                let Formula::Implies(body, head) = rule else { unreachable!() };
                let (Formula::And(body), Formula::Or(head)) = (&**body, &**head) else { unreachable!() };
                let without = |parts: &[Formula], at: usize| [&parts[..at], &parts[at + 1..]].concat();
                let bodies = (0..body.len())
                    .filter(|&at| body[at] != Formula::And(vec![]))
                    .map(|at| (without(body, at), head.clone()));
                let shorter = bodies.chain((0..head.len()).map(|at| (body.clone(), without(head, at))));
                for change in
                    shorter.map(|(body, head)| vec![implies(Formula::And(body), Formula::Or(head))]).chain([vec![]])
                {
                    assert_ne!(
                        oracle.models(&[without(&rules, at), change].concat()),
                        models,
                        "{}{program}",
                        written(theory)
                    );
                }
            }
        }
    }
}

#[test]
fn exact_is_the_least_of_all_programs_over_two_atoms() {
    let oracle = Oracle::new(&["p", "q"], false, Negation::X5);
    let literals = ["p", "q"]
        .map(|atom| Formula::Atom(atom.into()))
        .into_iter()
        .flat_map(|atom| [not(atom.clone()), atom])
        .collect_vec();
    let sides = literals.into_iter().powerset().collect_vec();
    let rules = sides
        .iter()
        .cartesian_product(&sides)
        .map(|(body, head)| implies(Formula::And(body.clone()), Formula::Or(head.clone())));
    let rules = rules.map(|rule| oracle.models(&[rule])).unique().collect_vec();
    let mut levels = vec![vec![oracle.models(&[])]];
    for _ in 0..6 {
        levels.push(
            levels
                .last()
                .unwrap()
                .iter()
                .cartesian_product(&rules)
                .map(|(models, rule)| models & rule)
                .unique()
                .collect(),
        );
    }
    for mut random in seeds(200) {
        let theory = random::theory(&mut random, &["p", "q"], 3, false);
        let program = translate(&Hither::default(), &written(&theory), &options(|o| o.minimize = Minimize::Exact));
        assert_eq!(
            Some(program.lines().count()),
            levels.iter().position(|level| level.contains(&oracle.models(&theory))),
            "{program}"
        );
    }
}

#[test]
fn the_default_is_within_five_percent_of_the_fewest_rules() {
    let sources = seeds(300)
        .map(|mut random| format!("{}.", random::formula(&mut random, &["p", "q", "r", "s"], 3, false)))
        .collect_vec();
    let count = |minimize| {
        sources
            .iter()
            .map(|source| translate(&Hither::default(), source, &options(|o| o.minimize = minimize)).lines().count())
            .sum()
    };
    let (default, fewest): (usize, usize) = (count(Minimize::Sat), count(Minimize::Exact));
    assert!(fewest > 200 && 100 * default <= 105 * fewest, "{default} against {fewest}");
}

#[test]
fn answer_sets_stay_one_to_one_in_random_contexts() {
    let (mut programs, mut expected) = (Vec::new(), Vec::new());
    for mut random in seeds(400) {
        let (oracle, mut theory) = setting(&mut random);
        if random.u8(..4) == 0 {
            theory = vec![random::formula(&mut random, &["p", "q", "r"], 6, false)];
        }
        let options = options(|o| {
            (o.target, o.aux) = (
                pick(&mut random, &[Target::Gringo, Target::Dlv, Target::AspCore]),
                pick(&mut random, &[Aux::Auto, Aux::Always]),
            );
            (o.minimize, o.operator) =
                (pick(&mut random, &LEVELS[..4]), pick(&mut random, &[Operator::Diamond, Operator::Star]));
            (o.head_not, o.show, o.verify) = (random.bool().then_some(HeadNot::Simulate), false, true);
        });
        let program = for_clingo(&translate(&under(oracle.negation), &written(&theory), &options), options.target);
        for size in [0, 2, 3] {
            let context = random::program(&mut random, &oracle.literals, size);
            expected.push((oracle.answer_sets(&[theory.clone(), rules(&context)].concat()), written(&theory)));
            programs.push(program.clone() + &context);
        }
    }
    for ((found, (expected, source)), program) in clingo_each(&programs).into_iter().zip(expected).zip(&programs) {
        assert_eq!(without_new_atoms(found), expected, "{source}{program}");
    }
}

#[test]
fn check_refuses_a_changed_program_just_when_the_oracle_does() {
    let mut verdicts = [0; 2];
    for mut random in seeds(500) {
        let atoms = ["p", "q", "r"];
        // The tautology makes sure that the source has all three atoms.
        let theory = [vec![random::formula(&mut random, &atoms, 2, false)], rules("p :- p, q, r.")].concat();
        let options = options(|o| {
            (o.aux, o.head_not) =
                (pick(&mut random, &[Aux::Auto, Aux::Always]), random.bool().then_some(HeadNot::Simulate))
        });
        let program = translate(&Hither::default(), &written(&theory), &options);
        let words =
            program.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| word.contains('_')).unique();
        let oracle = Oracle::new(&atoms.into_iter().chain(words).collect_vec(), false, Negation::X5);
        let changed = random::mutated(&mut random, &program, &oracle.literals);
        if oracle.literals.len() <= 7 {
            let models = [Oracle::new(&atoms, false, Negation::X5).models(&theory), oracle.models(&rules(&changed))];
            let holds = [[0, 1], [1, 0]].iter().all(|&[from, to]| {
                crate::comparing::ground::strongly_included(&models[from], &models[to], 0b111, 0b111)
            });
            assert_eq!(
                crate::support::check(&Hither::default(), &written(&theory), &changed).holds(),
                holds,
                "{}{changed}",
                written(&theory)
            );
            verdicts[usize::from(holds)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

pub fn large_formulas(size: usize) -> [String; 3] {
    [
        (0..size).map(|i| format!("(a{i} & b{i})")).join(" | ") + ".",
        format!("p <- {}.", (0..size).map(|i| format!("(a{i} | b{i})")).join(" & ")),
        format!("{}a{}.", "(".repeat(size), (0..size).map(|i| format!(" -> a{i})")).join("")),
    ]
}

#[test]
fn wide_and_deep_formulas_give_linear_programs() {
    for (small, large) in large_formulas(100).iter().zip(large_formulas(1000)) {
        let [small, program] =
            [small, &large].map(|source| translate(&Hither::default(), source, &options(|o| o.verify = true)));
        assert!(program.len() < 12 * small.len() && program.lines().count() < 10_000);
        assert!(Hither::default().check(&text(&large), &text(&program)).unwrap().holds());
        let error = Hither::default().translate(&[text(&large)], &options(|o| o.aux = Aux::Never)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.place().is_some() && error.to_string().contains("aux = auto"),
            "{error}"
        );
    }
}

#[test]
fn translated_files_can_be_used_together() {
    let sources = ["(a & b) | (c & d).", "e <- (a & b) | (c & not d).", "(a -> c) -> d."];
    let each = sources
        .map(|source| translate(&Hither::default(), source, &options(|o| (o.aux, o.show) = (Aux::Always, false))));
    let whole = translate(&Hither::default(), &sources.concat(), &options(|_| ()));
    assert_eq!(without_new_atoms(clingo(&each.concat())), clingo(&whole));
}

#[test]
fn new_names_avoid_those_of_the_source() {
    let dlv = options(|o| (o.target, o.verify) = (Target::Dlv, true));
    let first = translate(&Hither::default(), "p | not p.", &dlv);
    let name = first.split([' ', '.']).find(|word| word.starts_with("not_")).unwrap();
    let second = translate(&Hither::default(), &format!("p | not p. {name}."), &dlv);
    assert_eq!(second.matches(name).count(), 2, "{second}");
    assert_eq!(clingo(&for_clingo(&second, Target::Dlv)).len(), 2);
}
