//! Plants one fault in an encoding that has a statement on each line.

use fastrand::Rng;
use itertools::Itertools;

const RELATIONS: [&str; 6] = [" < ", " <= ", " > ", " >= ", " = ", " != "];

/// Up to `count` different texts, each with one fault.
pub fn mutants(encoding: &str, count: usize, seed: u64) -> Vec<String> {
    let lines = encoding.lines().collect_vec();
    let is_statement = |line: &str| !["%", "#show", "#include", "#program"].iter().any(|start| line.starts_with(start));
    let mut all = Vec::new();
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| is_statement(line)) {
        let changed = [comparisons(line), bounds(line), dropped(line), reversed(line)].concat();
        all.extend(changed.iter().unique().map(|own| [&lines[..at], &[own], &lines[at + 1..]].concat().join("\n")));
    }
    Rng::with_seed(seed).shuffle(&mut all);
    all.truncate(count);
    all
}

fn replaced(line: &str, start: usize, end: usize, text: &str) -> String {
    format!("{}{text}{}", &line[..start], &line[end..])
}

/// A comparison is changed.
fn comparisons(line: &str) -> Vec<String> {
    let found = RELATIONS.iter().flat_map(|relation| line.match_indices(relation));
    let pairs = found.cartesian_product(RELATIONS).filter(|((_, old), new)| old != new);
    pairs.map(|((at, old), new)| replaced(line, at, at + old.len(), new)).collect()
}

/// A number is off by one.
fn bounds(line: &str) -> Vec<String> {
    let digits = line.char_indices().filter_map(|(at, letter)| Some((at, letter.to_digit(10)?)));
    let changes = digits.flat_map(|(at, digit)| {
        [digit.checked_sub(1), Some(digit + 1)].into_iter().flatten().map(move |new| (at, new))
    });
    changes.map(|(at, new)| replaced(line, at, at + 1, &new.to_string())).collect()
}

/// A literal or a term of a tuple is dropped: an item of a list that no parentheses enclose.
fn dropped(line: &str) -> Vec<String> {
    let (mut depth, mut starts, mut found) = (0, vec![(0, false)], Vec::new());
    for (at, letter) in line.char_indices() {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        let is_end = letter == '.' && !line[at + 1..].starts_with('.') && !line[..at].ends_with('.');
        if depth > 0 || !(is_end || ",:{}[]".contains(letter)) {
            continue;
        }
        if "{[".contains(letter) {
            starts.push((at + 1, false));
            continue;
        }
        match starts.pop() {
            Some((start, true)) => found.push(replaced(line, start - 1, at, " ")),
            Some((start, false)) if letter == ',' => found.push(replaced(line, start, at + 1, "")),
            _ => {}
        }
        if !"}]".contains(letter) {
            starts.push((at + 1 + usize::from(line[at + 1..].starts_with(['-', '~'])), letter == ','));
        }
    }
    found
}

/// An objective is reversed.
fn reversed(line: &str) -> Vec<String> {
    let swaps = [("#minimize", "#maximize"), ("#maximize", "#minimize"), (". [", ". [-")];
    swaps.iter().filter(|(old, _)| line.contains(old)).map(|(old, new)| line.replace(old, new)).collect()
}
