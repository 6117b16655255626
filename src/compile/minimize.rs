//! The passes that minimise across the rules of several formulas.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::clauses::{Clause, Entry, Leaves, MAX_EXACT_ATOMS, Minimizer};
use super::clausifier::keeps_positions;
use super::forms::Matrix;
use super::names::Names;
use super::options::Minimize;
use crate::emit::{Content, Line};
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{Directive, Flags, Formula, Rule, Store};
use crate::lower::Theory;
use crate::setting::Setting;
use crate::words::words;

/// The most rules that share atoms and are still minimised together.
const SEARCH_LIMIT: usize = 5000;

/// Minimises a statement's own lines, if they come from several matrices. Its definitions stay as they are.
pub fn within_statement(
    store: &Store,
    names: &Names,
    lines: Vec<Line>,
    matrices: &[Matrix],
    level: Minimize,
) -> Vec<Line> {
    if matrices.iter().filter(|matrix| matrix.defines.is_none()).count() < 2 {
        return lines;
    }
    own_rules(store, names, lines, level, Literals::Move)
}

/// Whether a literal may go from a body to a head.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Literals {
    Move,
    Stay,
}

/// Minimises the lines of a statement that define no new predicate.
pub fn own_rules(store: &Store, names: &Names, lines: Vec<Line>, level: Minimize, literals: Literals) -> Vec<Line> {
    if level == Minimize::None {
        return lines;
    }
    let (mut own, definitions): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line.defines.is_none());
    let goal =
        if level == Minimize::Fast || own.len() > SEARCH_LIMIT / 4 { Goal::Unsubsumed } else { Goal::Irredundant };
    minimize(
        store,
        names,
        &mut own,
        Task { goal, search_limit: SEARCH_LIMIT / 10, literals, apart: &FxHashSet::default() },
    );
    own.extend(definitions);
    own
}

/// The statements with `settled` atoms stay apart, since their rules mean what they do only where those are settled.
pub fn across_statements(
    store: &Store,
    names: &Names,
    theory: &Theory,
    mut lines: Vec<Line>,
    apart: &FxHashSet<usize>,
    level: Minimize,
    log: &Log,
) -> Result<Vec<Line>> {
    if !matches!(level, Minimize::Global | Minimize::Exact) {
        return Ok(lines);
    }
    let is_beyond = |line: &&Line| {
        line.rule()
            .is_some_and(|rule| line.defines.is_some() || !is_clause(store, rule) || rule.has(store, Flags::VARIABLE))
    };
    if let Some(line) = lines.iter().find(is_beyond).filter(|_| level == Minimize::Exact) {
        let warning =
            Fault::input("the fewest rules are sought only for ground statements without aggregates or new atoms");
        log.warn_once(
            warning
                .at(theory.statements[line.origin as usize].span)
                .help(words!["the others are minimised as by ", Setting::Minimize.with("global")]),
        );
    }
    // Parts are grounded apart, so each must keep its own meaning.
    let starts_part = |line: &Line| matches!(&line.content, Content::Directive(directive) if matches!(**directive, Directive::Program(_)));
    let mut parts = Vec::new();
    while let Some(start) = lines.iter().rposition(starts_part) {
        parts.push(lines.split_off(start));
    }
    parts.push(lines);

    let task = |goal| Task { goal, search_limit: SEARCH_LIMIT, literals: Literals::Move, apart };
    for lines in parts.iter_mut().rev() {
        if !minimize(store, names, lines, task(Goal::Irredundant)) && level == Minimize::Global {
            let message = format!(
                "more than {SEARCH_LIMIT} rules share atoms, and are minimised across statements only by subsumption"
            );
            log.warn_once(Fault::input(message).help("each statement by itself is still minimal"));
        }
        if level == Minimize::Exact && !minimize(store, names, lines, task(Goal::Fewest)) {
            let groups = format!("groups of rules that share at most {MAX_EXACT_ATOMS} atoms");
            return Err(Fault::limit(words![
                Setting::Minimize.with("exact"),
                format!(" takes {groups}, and not the hardest of those")
            ])
            .help(words!["use ", Setting::Minimize.set_to("global")]));
        }
    }
    Ok(parts.into_iter().rev().flatten().collect())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Unsubsumed,
    /// No rule and no literal could go.
    Irredundant,
    Fewest,
}

/// Whether every instance of the rule is a clause over its atoms and comparisons.
fn is_clause(store: &Store, rule: &Rule) -> bool {
    rule.literals().iter().all(|literal| matches!(store.kind(literal.leaf), Formula::Atom(_) | Formula::Compare(..)))
        && !rule.has(store, Flags::ARITHMETIC | Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS | Flags::FOREIGN)
}

struct Task<'a> {
    goal: Goal,
    search_limit: usize,
    literals: Literals,
    /// The statements whose lines take no part.
    apart: &'a FxHashSet<usize>,
}

/// Returns whether all was within the limits.
fn minimize(store: &Store, names: &Names, lines: &mut Vec<Line>, task: Task) -> bool {
    let Task { goal, search_limit, literals, apart } = task;
    let is_ground = |rule: &Rule| {
        !rule.has(store, Flags::VARIABLE | Flags::COMPARISON)
            && !rule.literals().iter().any(|own| names.is_new(store, own.leaf))
    };
    let takes_part = |line: &Line| {
        !apart.contains(&(line.origin as usize))
            && line.rule().is_some_and(|rule| is_clause(store, rule) && (goal != Goal::Fewest || is_ground(rule)))
    };
    let mut leaves = Leaves::default();
    let candidates = lines.iter().enumerate().filter(|(_, line)| takes_part(line));
    let entries = candidates.filter_map(|(tag, line)| {
        Some(Entry { clause: leaves.clause(store, line.rule()?)?, tag, fixed: line.defines.is_some() })
    });
    let mut entries = entries.collect_vec();
    let is_safe = |clause: &Clause| leaves.is_safe(store, clause);
    let minimizer = Minimizer {
        budget: &store.budget,
        atoms: leaves.formulas.len(),
        exclusions: &leaves.exclusions(store),
        is_safe: (literals == Literals::Stay || keeps_positions(store, names, &leaves)).then_some(&is_safe),
        entails: goal != Goal::Unsubsumed,
        search_limit,
    };
    let is_complete = if goal == Goal::Fewest { minimizer.fewest(&mut entries) } else { minimizer.run(&mut entries) };
    let (mut entries, mut tag) = (entries.into_iter().peekable(), 0);
    lines.retain_mut(|line| {
        tag += 1;
        match entries.next_if(|entry| entry.tag + 1 == tag) {
            Some(entry) => line.content = Content::Rule(leaves.rule(store, &entry.clause)),
            None => return !takes_part(line),
        }
        true
    });
    is_complete
}
