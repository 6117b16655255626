//! Seeded formulas and programs.

use fastrand::Rng;

use super::oracle::Formula::{self, *};
use super::oracle::{implies, neg, not};

/// More cases than usual are tried if HITHER_ROUNDS gives a factor.
pub fn rounds() -> u64 {
    std::env::var("HITHER_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

pub fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    (0..count * rounds()).map(|seed| Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

pub fn pick<T: Clone>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())].clone()
}

pub fn formula(random: &mut Rng, atoms: &[&str], depth: u32, explicit: bool) -> Formula {
    if depth == 0 || random.u8(..8) == 0 {
        return match random.u8(..30) {
            0 => And(vec![]),
            1 => Or(vec![]),
            _ => Atom(pick(random, atoms).to_owned()),
        };
    }
    let kind = random.u8(..if explicit { 16 } else { 12 });
    let mut part = || formula(random, atoms, depth - 1, explicit);
    match kind {
        0..=2 => And(vec![part(), part()]),
        3..=5 => Or(vec![part(), part()]),
        6..=8 => implies(part(), part()),
        9 | 10 => not(part()),
        11 => Iff(Box::new(part()), Box::new(part())),
        12 => StrongIff(Box::new(part()), Box::new(part())),
        _ => neg(part()),
    }
}

pub fn theory(random: &mut Rng, atoms: &[&str], depth: u32, explicit: bool) -> Vec<Formula> {
    (0..random.u8(1..4)).map(|_| formula(random, atoms, depth, explicit)).collect()
}

/// Rules in clingo's spelling, one a line.
pub fn program(random: &mut Rng, literals: &[String], rules: usize) -> String {
    let rule = |random: &mut Rng| {
        let (heads, bodies) = (pick(random, &[0, 1, 1, 1, 1, 2, 2]), pick(random, &[0, 1, 1, 2, 2]));
        let mut side = |count: usize, signs: &[&str]| {
            (0..count).map(|_| pick(random, signs).to_owned() + &pick(random, literals)).collect::<Vec<_>>()
        };
        let (head, body) =
            (side(heads, &["", "", "", "", "", "not "]), side(bodies.max(usize::from(heads == 0)), &["", "", "not "]));
        format!("{}{}{}.\n", head.join(" ; "), if body.is_empty() { "" } else { " :- " }, body.join(", "))
    };
    (0..rules).map(|_| rule(random)).collect()
}

/// The program with a rule dropped, added or changed.
pub fn mutated(random: &mut Rng, program: &str, literals: &[String]) -> String {
    let mut lines: Vec<_> =
        program.lines().filter(|line| !line.starts_with('#')).map(|line| format!("{line}\n")).collect();
    let at = random.usize(..lines.len().max(1));
    match random.u8(..4) {
        _ if lines.is_empty() => lines.push(self::program(random, literals, 1)),
        0 => _ = lines.remove(at),
        1 => lines.push(self::program(random, literals, 1)),
        2 => lines[at] = lines[at].replacen("not ", "", 1),
        _ => {
            let added = pick(random, &["", "not "]).to_owned() + &pick(random, literals);
            lines[at] = lines[at]
                .replace(".\n", &format!("{}{added}.\n", if lines[at].contains(":-") { ", " } else { " :- " }));
        }
    }
    lines.concat()
}
