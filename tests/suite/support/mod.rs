pub mod lexer;
pub mod oracle;
pub mod portable;
pub mod random;
pub mod tools;
pub mod trials;

use std::collections::BTreeSet;

use hither::{EquivOptions, Equivalence, Hither, Input, Negation, TranslateOptions};

pub type Atoms = BTreeSet<String>;
/// Sorted, with repeats kept.
pub type AnswerSets = Vec<Atoms>;

pub fn text(text: &str) -> Input {
    Input::text("input.lp", text)
}

pub fn under(negation: Negation) -> Hither {
    let mut hither = Hither::default();
    (hither.negation, hither.prover) = (negation, Some("none".into()));
    hither
}

pub fn options(change: impl FnOnce(&mut TranslateOptions)) -> TranslateOptions {
    let mut options = TranslateOptions::default();
    change(&mut options);
    options
}

pub fn translate(hither: &Hither, source: &str, options: &TranslateOptions) -> String {
    hither.translate(&[text(source)], options).unwrap_or_else(|error| panic!("{source}\n{options:?}\n{error}")).program
}

pub fn sorted(sets: impl IntoIterator<Item = Atoms>) -> AnswerSets {
    let mut sets: Vec<_> = sets.into_iter().collect();
    sets.sort();
    sets
}

/// Answer sets written as `a b | c`, with `{}` for the empty one.
pub fn sets(written: &str) -> AnswerSets {
    let sets = written.split('|').filter(|set| !set.trim().is_empty());
    sorted(sets.map(|set| set.split_whitespace().filter(|&atom| atom != "{}").map(str::to_owned).collect()))
}

pub fn without_new_atoms(sets: AnswerSets) -> AnswerSets {
    let is_new = |atom: &str| {
        ["aux_", "not_", "tail_", "tuple_", "range_", "cost_"].iter().any(|prefix| atom.starts_with(prefix))
    };
    sorted(sets.into_iter().map(|set| set.into_iter().filter(|atom| !is_new(atom)).collect()))
}

/// `check` without the audit, for a property whose oracle is far quicker than clingo.
pub fn check(hither: &Hither, source: &str, program: &str) -> Equivalence {
    let mut options = EquivOptions::default();
    options.audit = false;
    hither.check_with(&text(source), &text(program), &options).unwrap_or_else(|error| panic!("{source}\n{error}"))
}
