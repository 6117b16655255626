//! Which rule has made a grounding too large, from the text that clingo wrote until it was stopped.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

/// The predicates of a rule's head and body, without their arities.
type Shape<'a> = [BTreeSet<&'a str>; 2];

/// The line of the program of which most of the ground lines are instances, counted from 0.
pub fn culprit(program: &str, ground: &str) -> Option<usize> {
    let counts = ground.lines().map(|line| shape(line).0).counts();
    // The grounder leaves facts out of the bodies.
    let open: FxHashSet<_> = counts.keys().flat_map(|[_, body]| body).collect();
    let rules = program.lines().map(shape).enumerate().filter(|(_, (_, breadth))| *breadth > 0).collect_vec();
    let shares = counts.iter().sorted_by_key(|&(shape, &count)| (Reverse(count), shape)).take(100);
    let shares = shares.filter_map(|([head, body], &count)| {
        let fitting = rules.iter().filter(|(_, ([heads, bodies], _))| {
            head.is_empty() == heads.is_empty()
                && head.is_subset(heads)
                && body.iter().all(|name| bodies.contains(name) || heads.contains(name))
        });
        let (line, _) = fitting.min_by_key(|(_, ([_, bodies], breadth))| {
            (bodies.difference(body).filter(|name| open.contains(name)).count(), Reverse(*breadth))
        })?;
        Some((*line, count))
    });
    let (line, count) = shares.into_grouping_map().sum().into_iter().max_by_key(|&(line, count)| (count, line))?;
    (3 * count > counts.values().sum()).then_some(line)
}

/// The shape of a rule, and how many variables and intervals it has.
fn shape(rule: &str) -> (Shape<'_>, usize) {
    let (mut names, mut variables) = (Shape::default(), BTreeSet::new());
    let (mut rest, mut depth, mut side, mut intervals) = (rule, 0, 0, 0);
    while let Some(first) = rest.chars().next() {
        let is_in_name = |letter: char| letter.is_alphanumeric() || "_'#".contains(letter);
        let length = match first {
            '"' => super::steps::end_of_string(rest),
            _ if is_in_name(first) => rest.find(|letter| !is_in_name(letter)),
            _ if rest.starts_with(":-") || rest.starts_with("..") => Some(2),
            _ => Some(first.len_utf8()),
        };
        let token;
        (token, rest) = rest.split_at(length.unwrap_or(rest.len()));
        match (token, token.trim_start_matches('_').chars().next()) {
            ("(", _) => depth += 1,
            (")", _) => depth -= 1,
            (":-", _) => side = 1,
            ("..", _) => intervals += 1,
            ("not", _) => {}
            (_, Some('A'..='Z')) => _ = variables.insert(token),
            (_, Some('a'..='z')) if depth == 0 => _ = names[side].insert(token),
            _ => {}
        }
    }
    (names, variables.len() + intervals)
}
