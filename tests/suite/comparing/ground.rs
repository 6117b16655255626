//! Every notion of equivalence on ground theories, against all contexts.

use std::collections::BTreeSet;

use fastrand::Rng;
use hither::{EquivOptions, Negation, Notion, Side};
use itertools::Itertools;

use crate::support::oracle::{Formula, Oracle, World, equilibria, neg, rules, subsets, written};
use crate::support::random::{self, pick, seeds};
use crate::support::tools::clingo_each;
use crate::support::{text, under};

type Models = BTreeSet<(World, World)>;

fn included(left: &Models, right: &Models, outputs: World, context: impl Fn(World, World) -> bool) -> bool {
    let [left, right] = [left, right]
        .map(|models| equilibria(models, &context).into_iter().map(|set| set & outputs).collect::<BTreeSet<_>>());
    left.is_subset(&right)
}

/// A context acts on each world there by itself, so it is enough to try those with one such world, and any worlds here.
pub fn strongly_included(left: &Models, right: &Models, inputs: World, outputs: World) -> bool {
    subsets(inputs).all(|fixed| {
        let mut families = subsets(fixed).skip(1).powerset();
        families.all(|family| {
            included(left, right, outputs, |here, there| {
                there & inputs == fixed && (here & inputs == fixed || family.contains(&(here & inputs)))
            })
        })
    })
}

pub struct Pair {
    pub oracle: Oracle,
    pub theories: [Vec<Formula>; 2],
    pub texts: [String; 2],
    pub options: EquivOptions,
    pub inputs: World,
    pub outputs: World,
    is_program: bool,
}

impl Pair {
    pub fn random(random: &mut Rng) -> Pair {
        let (explicit, is_program) = (random.u8(..4) == 0, random.u8(..3) > 0);
        let atoms: &[&str] = if explicit { &["a", "b", "c"] } else { &["a", "b", "c", "d", "e"][..random.usize(3..6)] };
        let oracle = Oracle::new(atoms, explicit, pick(random, &[Negation::X5, Negation::N5]));
        let texts = if is_program {
            let size = random.usize(1..8);
            let left = random::program(random, &oracle.literals, size);
            let right = random::mutated(random, &left, &oracle.literals);
            // Swapping two names keeps the meaning if both are private.
            let swapped = right.replace('d', "x").replace('e', "d").replace('x', "e");
            [left, if atoms.len() == 5 && random.bool() { swapped } else { right }]
        } else {
            Default::default()
        };
        let theories = if is_program {
            texts.each_ref().map(|program| rules(program))
        } else {
            let shared = random::theory(random, atoms, 2, explicit);
            [(); 2].map(|()| [shared.clone(), vec![random::formula(random, atoms, 2, explicit)]].concat())
        };
        let texts = if is_program { texts } else { theories.each_ref().map(|theory| written(theory)) };
        let notion =
            pick(random, &[Notion::Strong, Notion::Strong, Notion::Uniform, Notion::Uniform, Notion::Ordinary]);
        let mut some =
            || if random.u8(..3) == 0 { oracle.all() } else { random.u32(..) & oracle.all() & pick(random, &[7, 63]) };
        let (mut inputs, outputs) = (some(), some());
        while notion == Notion::Strong && inputs.count_ones() > 3 {
            inputs &= inputs - 1;
        }
        let mut options = EquivOptions::default();
        [options.inputs, options.outputs] =
            [inputs, outputs].map(|atoms| Some(vec![oracle.atoms(atoms).iter().join(",")]));
        (options.notion, options.inclusion) = (Some(notion), random.u8(..3) == 0);
        // The oracle is the audit of these, and far quicker than clingo.
        options.audit = false;
        Pair {
            inputs: if notion == Notion::Ordinary { 0 } else { inputs },
            oracle,
            theories,
            texts,
            options,
            outputs,
            is_program,
        }
    }

    fn in_each_direction(&self, included: impl Fn(&Models, &Models) -> bool) -> bool {
        let [left, right] = self.theories.each_ref().map(|theory| self.oracle.models(theory));
        included(&left, &right) && (self.options.inclusion || included(&right, &left))
    }

    pub fn holds(&self) -> bool {
        self.in_each_direction(|left, right| match self.options.notion {
            Some(Notion::Strong) => strongly_included(left, right, self.inputs, self.outputs),
            _ => subsets(self.inputs).all(|facts| included(left, right, self.outputs, |here, _| here & facts == facts)),
        })
    }

    fn holds_in(&self, context: &[Formula]) -> bool {
        let allowed = self.oracle.models(context);
        self.in_each_direction(|left, right| {
            included(left, right, self.outputs, |here, there| allowed.contains(&(here, there)))
        })
    }
}

/// A large statement sends a comparison to the decision diagrams. This one is valid, and has atoms of its own.
#[test]
fn verdicts_stay_right_beside_a_large_statement() {
    let chain = (1..30).fold("u0".to_owned(), |chain, link| format!("({chain} -> u{})", link % 8));
    let mut counts = [0, 0];
    for mut random in seeds(2000) {
        let mut pair = Pair::random(&mut random);
        if pair.options.notion == Some(Notion::Strong) {
            pair.texts[random.usize(..2)] += &format!("\nnot {chain} | not not {chain}.");
            pair.options.inputs.as_mut().unwrap().extend((0..8).map(|atom| format!("u{atom}")));
            let Pair { oracle, texts: [left, right], options, .. } = &pair;
            let holds = under(oracle.negation).equiv(&text(left), &text(right), options).unwrap().holds();
            assert_eq!(holds, pair.holds(), "{left}\n---\n{right}\n{options:?} {:?}", oracle.negation);
            counts[usize::from(holds)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 150), "{counts:?}");
}

#[test]
fn verdicts_and_counterexamples_are_right_for_all_flags() {
    let (mut holding, mut replays, mut claims) = (0, Vec::new(), Vec::new());
    for mut random in seeds(2500) {
        let pair = Pair::random(&mut random);
        let Pair { oracle, texts, options, .. } = &pair;
        let case = format!("{}---\n{}{options:?} {:?}", texts[0], texts[1], oracle.negation);
        let outcome = under(oracle.negation)
            .equiv(&text(&texts[0]), &text(&texts[1]), options)
            .unwrap_or_else(|error| panic!("{case}\n{error}"));
        assert_eq!((outcome.holds(), outcome.bound), (pair.holds(), None), "{case}");
        let Some(found) = outcome.counterexample else {
            holding += 1;
            continue;
        };
        let (context, side) = (rules(&found.context), usize::from(found.only_in == Side::Right));
        let words = found
            .context
            .split([' ', ',', ';', '.', '\n'])
            .filter(|word| !["", "not", ":-"].contains(word))
            .map(str::to_owned)
            .unique()
            .collect_vec();
        assert_eq!(oracle.world(&words) & !pair.inputs, 0, "{case}");
        assert!(options.notion == Some(Notion::Strong) || !found.context.contains([' ', ';']));
        let claim = (oracle.atoms(oracle.world(&found.answer_set)), oracle.atoms(pair.outputs));
        for (at, theory) in pair.theories.iter().enumerate() {
            let answer_sets = oracle.answer_sets(&[theory.clone(), context.clone()].concat());
            assert_eq!(answer_sets.iter().any(|set| set & &claim.1 == claim.0), at == side, "{case}\n{found:?}");
            if pair.is_program {
                replays.push(texts[at].clone() + &found.context);
                claims.push((claim.clone(), at == side));
            }
        }
        assert!(!options.inclusion || side == 0);
        assert!(
            (0..context.len()).all(|at| pair.holds_in(&[&context[..at], &context[at + 1..]].concat())),
            "{case}\n{found:?}"
        );
    }
    assert!(holding > 500 && replays.len() > 500);
    for (answer_sets, ((claimed, outputs), is_there)) in clingo_each(&replays).into_iter().zip(claims) {
        assert_eq!(answer_sets.iter().any(|set| set & &outputs == claimed), is_there);
    }
}

#[test]
fn with_all_atoms_strong_equivalence_is_having_the_same_models() {
    let mut verdicts = [0; 3];
    for mut random in seeds(1500) {
        let oracle = Oracle::new(&["a", "b"], true, pick(&mut random, &[Negation::X5, Negation::N5]));
        let sides = [(); 2].map(|()| random::formula(&mut random, &["a", "b"], 2, true));
        let agree = |sides: [Formula; 2]| sides.map(|side| oracle.models(&[side])).iter().all_equal();
        let expected = [agree(sides.clone()), agree(sides.clone()) && agree(sides.clone().map(neg))];
        for (substitution, expected) in [false, true].into_iter().zip(expected) {
            let mut options = EquivOptions::default();
            (options.substitution, options.audit) = (substitution, false);
            let [left, right] = sides.each_ref().map(|side| text(&format!("{side}.")));
            assert_eq!(under(oracle.negation).equiv(&left, &right, &options).unwrap().holds(), expected, "{sides:?}");
        }
        verdicts[expected.iter().filter(|&&holds| holds).count()] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 3), "{verdicts:?}");
}

#[test]
fn large_rewritten_programs_are_compared() {
    for is_faulty in [false, true] {
        let pair = crate::pairs::ground_pair(3, is_faulty);
        let mut options = EquivOptions::default();
        (options.notion, options.inputs, options.outputs) =
            (Some(Notion::Uniform), Some(vec![pair.inputs]), Some(vec![pair.outputs]));
        assert_eq!(
            under(Negation::X5).equiv(&text(&pair.left), &text(&pair.right), &options).unwrap().holds(),
            !is_faulty
        );
    }
}

#[test]
fn assumptions_filter_the_inputs() {
    for mut random in seeds(600) {
        let mut pair = Pair::random(&mut random);
        let own = Oracle {
            literals: pair.oracle.literals.iter().cloned().chain(["z".to_owned()]).collect(),
            ..pair.oracle.clone()
        };
        let assumed = random::program(&mut random, &own.literals, 3);
        (pair.options.notion, pair.options.assume) = (Some(Notion::Uniform), vec![text(&assumed)]);
        pair.options.inputs = Some(vec![pair.oracle.atoms(pair.inputs).iter().join(",")]);
        let models = own.models(&rules(&assumed));
        let admissible = subsets(pair.inputs)
            .filter(|&facts| !equilibria(&models, |here, _| here & facts == facts).is_empty())
            .collect_vec();
        let holds = pair.in_each_direction(|left, right| {
            admissible.iter().all(|&facts| included(left, right, pair.outputs, |here, _| here & facts == facts))
        });
        let outcome = under(own.negation).equiv(&text(&pair.texts[0]), &text(&pair.texts[1]), &pair.options).unwrap();
        assert_eq!(outcome.holds(), holds, "{:?} {:?}", pair.texts, pair.options);
    }
}

#[test]
fn a_counterexample_that_is_hard_to_shrink_is_given_as_it_is() {
    let mut random = fastrand::Rng::with_seed(1);
    let rules = (0..300).map(|_| {
        let [a, b, c, d, e, f] = random
            .choose_multiple(0..40, 6)
            .try_into()
            .map(|mut atoms: [_; 6]| {
                random.shuffle(&mut atoms);
                atoms
            })
            .unwrap();
        format!("a{a} ; a{b} :- a{c}, a{d}, not a{e}, not a{f}.\n")
    });
    let rules = rules.collect_vec();
    let (hither, sides) = (under(Negation::X5), [rules.concat(), rules[1..].concat()]);
    let found =
        hither.equiv(&text(&sides[0]), &text(&sides[1]), &EquivOptions::default()).unwrap().counterexample.unwrap();
    let pins = (0..40).map(|atom| format!("a{atom}"));
    let pins =
        pins.map(|atom| format!(":- {}{atom}.", if found.answer_set.contains(&atom) { "not " } else { "" })).join(" ");
    let sets = crate::support::tools::clingo_each(&sides.map(|side| format!("{side}{}{pins}", found.context)));
    assert_eq!(
        sets.iter().map(|own| own.len()).collect_vec(),
        if found.only_in == Side::Left { [1, 0] } else { [0, 1] }
    );
}

#[test]
fn a_difference_under_facts_is_found_among_many_new_atoms() {
    let statements = (0..12)
        .map(|n| format!("?[X]:(d(X) & p{n}(X) & q{n}(X)) <- g{n}. s{n} <- ![X]:(d(X) -> ?[Y]:(e(X,Y) & t{n}(Y))).\n"));
    let source = format!("d(1..2). e(1,2). (a(X) -> b(X)) -> c(X) <- d(X).\n{}", statements.collect::<String>());
    let hither = under(Negation::X5);
    let program = hither.translate(&[text(&source)], &Default::default()).unwrap().program;
    let damaged = program.replace("c(X) :- d(X), not a(X).", "");
    assert_eq!(hither.check(&text(&source), &text(&damaged)).unwrap().counterexample.unwrap().context, "");
}
