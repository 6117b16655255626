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
