//! Large statements of many shapes, each made from a seed.

use fastrand::Rng;
use itertools::Itertools;

const CONNECTIVES: [&str; 4] = ["&", "|", "->", "<->"];

/// Where a formula stands in its statement, with `F` for it.
pub const PLACES: [&str; 4] = ["F <- p.", "p <- F.", "p <- not F.", "p <- -F."];

/// The atom at a leaf: its own, or one of a pool.
fn atom(random: &mut Rng, leaf: usize, pool: Option<usize>) -> String {
    format!("a{}", pool.map_or(leaf, |pool| random.usize(..pool)))
}

fn chain(random: &mut Rng, leaves: usize, pool: Option<usize>, connectives: &[&str], is_left: bool) -> String {
    let mut text = if is_left { "(".repeat(leaves - 1) + &atom(random, 0, pool) } else { String::new() };
    for leaf in 1..leaves {
        let connective = connectives[if connectives.len() > 2 { random.usize(..) } else { leaf } % connectives.len()];
        let atom = atom(random, leaf, pool);
        text += &if is_left { format!(" {connective} {atom})") } else { format!("({atom} {connective} ") };
    }
    if is_left { text } else { text + &atom(random, 0, pool) + &")".repeat(leaves - 1) }
}

fn tree(random: &mut Rng, leaves: std::ops::Range<usize>, pool: Option<usize>) -> String {
    let sign = ["not ", "-"].get(random.usize(..8)).unwrap_or(&"");
    if leaves.len() == 1 {
        return format!("{sign}{}", atom(random, leaves.start, pool));
    }
    let (middle, connective) = (random.usize(leaves.start + 1..leaves.end), CONNECTIVES[random.usize(..4)]);
    format!(
        "{sign}({} {connective} {})",
        tree(random, leaves.start..middle, pool),
        tree(random, middle..leaves.end, pool)
    )
}

/// Chains of each connective and of mixtures, nested to the left and to the right, and a random tree; each with its name.
pub fn formulas(random: &mut Rng, leaves: usize, pool: Option<usize>) -> Vec<(String, String)> {
    let kinds: [&[&str]; 7] = [&["&"], &["|"], &["->"], &["<->"], &["&", "|"], &["&", "->"], &CONNECTIVES];
    let mut formulas = vec![("tree".to_owned(), tree(random, 0..leaves, pool))];
    for connectives in kinds {
        for (side, is_left) in [("left", true), ("right", false)] {
            let name = format!("{} to the {side}", connectives.join(" "));
            formulas.push((name, chain(random, leaves, pool, connectives, is_left)));
        }
    }
    formulas
}

/// The program without one of its rules.
pub fn damaged(random: &mut Rng, program: &str) -> String {
    let rules = program.lines().filter(|line| !line.starts_with('#')).count();
    let dropped = random.usize(..rules.max(1));
    program.lines().enumerate().filter(|&(at, _)| at != dropped).map(|(_, line)| format!("{line}\n")).collect()
}

/// A chain whose links have any of the connectives and signs, on either side, and small trees as their other operands.
fn mixture(random: &mut Rng, leaves: usize, pool: Option<usize>, connectives: &[&str], signs: &[&str]) -> String {
    let (mut before, mut after, mut leaf) = (String::new(), Vec::new(), 1);
    while leaf < leaves {
        let end = leaves.min(leaf + random.usize(1..4));
        let operand = tree(random, leaf..end, pool);
        let (connective, sign) = (connectives[random.usize(..connectives.len())], signs[random.usize(..signs.len())]);
        if random.bool() {
            before += &format!("{sign}(");
            after.push(format!(" {connective} {operand})"));
        } else {
            before += &format!("{sign}({operand} {connective} ");
            after.push(")".to_owned());
        }
        leaf = end;
    }
    after.reverse();
    before + &atom(random, 0, pool) + &after.concat()
}

/// Chains that nest `<->`, `->` and both negations within each other; each with its name.
pub fn mixtures(random: &mut Rng, leaves: usize, pool: Option<usize>) -> Vec<(String, String)> {
    let kinds: [(&[&str], &[&str]); 6] = [
        (&["<->", "->"], &[""]),
        (&["<->"], &["", "not "]),
        (&["<->"], &["", "-"]),
        (&["->"], &["", "not ", "-"]),
        (&["<->", "->"], &["", "", "not ", "-"]),
        (&CONNECTIVES, &["", "", "", "not ", "-"]),
    ];
    let named = kinds.into_iter().map(|(connectives, signs)| {
        let name = format!("{} mixed", [connectives, signs].concat().join(" ").split_whitespace().join(" "));
        (name, mixture(random, leaves, pool, connectives, signs))
    });
    named.collect()
}

/// A statement with a random tree of 300 to 1,000 leaves over 4 to 60 atoms.
pub fn random_tree(random: &mut Rng) -> String {
    let (place, leaves, atoms) = (PLACES[random.usize(..4)], random.usize(300..=1000), random.usize(4..=60));
    place.replace('F', &tree(random, 0..leaves, Some(atoms)))
}
