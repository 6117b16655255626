//! The inputs, each made from a seed.

use fastrand::Rng;
use itertools::Itertools;

fn formula(random: &mut Rng, atoms: &[String], depth: u32) -> String {
    if depth == 0 {
        return format!("{}{}", if random.u8(..3) == 0 { "not " } else { "" }, atoms[random.usize(..atoms.len())]);
    }
    let connective = ["&", "|", "->"][random.usize(..3)];
    format!("({} {connective} {})", formula(random, atoms, depth - 1), formula(random, atoms, depth - 1))
}

/// Formulas of depth three over four atoms.
pub fn small_formulas(count: usize) -> Vec<String> {
    let (mut random, atoms) = (Rng::with_seed(1), ["p", "q", "r", "s"].map(String::from));
    (0..count).map(|_| format!("{} <- true.\n", formula(&mut random, &atoms, 3))).collect()
}

/// Statements `H <- B`, each side of depth two over six atoms from a pool of 5,000.
pub fn statements(count: usize) -> String {
    let mut random = Rng::with_seed(1);
    let mut statement = || {
        let atoms = (0..6).map(|_| format!("a{}", random.u32(..5000))).collect_vec();
        format!("{} <- {}.\n", formula(&mut random, &atoms, 2), formula(&mut random, &atoms, 2))
    };
    (0..count).map(|_| statement()).collect()
}

/// Disjunctions of so many pairs in heads, and conjunctions of as many in bodies.
pub fn wide_formulas(width: usize) -> String {
    let mut random = Rng::with_seed(1);
    let mut pairs = |inner: &str, outer: &str| {
        (0..width).map(|_| format!("(a{} {inner} a{})", random.u32(..600), random.u32(..600))).join(outer)
    };
    (0..60).map(|number| format!("{}.\nh{number} <- {}.\n", pairs("&", " | "), pairs("|", " & "))).collect()
}

pub struct Pair {
    pub left: String,
    pub right: String,
    pub inputs: String,
    pub outputs: String,
}

/// Layers of private atoms over 60 inputs and 20 guesses, with outputs on top. The right side renames the private atoms,
/// shifts the disjunctions, and splits and reorders the bodies. A fault is a literal more in one rule for an output.
pub fn ground_pair(seed: u64, is_faulty: bool) -> Pair {
    let mut random = Rng::with_seed(seed);
    let (mut left, mut right) = (Vec::new(), Vec::new());
    let mut known = (0..60).map(|number| format!("i({number})")).collect_vec();
    for number in 0..20 {
        left.push(format!("o({number}) ; P(g{number}) :- i({number})."));
        right.push(format!("o({number}) :- i({number}), not P(g{number})."));
        right.push(format!("P(g{number}) :- i({number}), not o({number})."));
        known.push(format!("o({number})"));
    }
    for layer in 0..8 {
        let heads = (0..200)
            .map(|number| if layer == 7 { format!("o({})", 20 + number) } else { format!("P({layer},{number})") })
            .collect_vec();
        for head in heads.iter().flat_map(|head| [head; 3]) {
            let [a, b, c] = [(); 3].map(|()| {
                format!("{}{}", if random.u8(..3) == 0 { "not " } else { "" }, known[random.usize(..known.len())])
            });
            let fault = if is_faulty && left.len() == 4700 { ", i(59)" } else { "" };
            left.push(format!("{head} :- {a}, {b}, {c}."));
            if random.u8(..10) == 0 {
                right.push(format!("P(s{}) :- {c}, {a}.", left.len()));
                right.push(format!("{head} :- P(s{}), {b}{fault}.", left.len()));
            } else {
                right.push(format!("{head} :- {c}, {b}, {a}{fault}."));
            }
        }
        known.extend(heads);
    }
    random.shuffle(&mut right);
    let text = |rules: Vec<String>, private: &str| rules.join("\n").replace('P', private);
    Pair {
        left: text(left, "p"),
        right: text(right, "q"),
        inputs: "i(0..59)".to_owned(),
        outputs: "o(0..219)".to_owned(),
    }
}
