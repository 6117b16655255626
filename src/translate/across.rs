//! Minimisation across the rules of several formulas.

use itertools::Itertools;

use super::Minimize;
use super::clauses::{Clause, Entry, Leaves, MAX_EXACT_ATOMS, Minimizer};
use super::compiler::Compiler;
use crate::emit::{Content, Line};
use crate::fault::{Fault, Result};
use crate::logic::{Directive, Flags, Formula, Rule};

/// The most rules that share atoms and are still minimised together.
const SEARCH_LIMIT: usize = 5000;

impl Compiler<'_> {
    /// Minimises the lines from `first` on, which come from one statement.
    pub fn minimize_from(&mut self, first: usize) {
        if self.options.minimize != Minimize::None {
            let mut lines = self.lines.split_off(first);
            self.minimize(&mut lines, false, SEARCH_LIMIT / 10);
            self.lines.append(&mut lines);
        }
    }

    pub fn minimize_theory(&mut self) -> Result<()> {
        let exact = match self.options.minimize {
            Minimize::Global => false,
            Minimize::Exact => true,
            _ => return Ok(()),
        };
        let is_beyond = |line: &&Line| {
            line.rule().is_some_and(|rule| line.defines.is_some() || !self.is_plain(rule, Flags::VARIABLE))
        };
        if let Some(line) = self.lines.iter().find(is_beyond).filter(|_| exact) {
            self.origin = line.origin as usize;
            let warning =
                Fault::input("the fewest rules are sought only for ground statements without aggregates or new atoms");
            self.warn(warning.help("the others are minimised as by `--minimize global`"));
        }
        // Parts are grounded apart, so each must keep its own meaning.
        let starts_part = |line: &Line| matches!(&line.content, Content::Directive(directive) if matches!(**directive, Directive::Program(_)));
        let mut rest = std::mem::take(&mut self.lines);
        let mut parts = Vec::new();
        while let Some(start) = rest.iter().rposition(starts_part) {
            parts.push(rest.split_off(start));
        }
        for mut lines in [rest].into_iter().chain(parts.into_iter().rev()) {
            if !self.minimize(&mut lines, false, SEARCH_LIMIT) && !exact {
                let warning = Fault::input(format!(
                    "more than {SEARCH_LIMIT} rules share atoms, and are minimised across statements only by subsumption"
                ));
                self.log.warn(warning.help("each statement by itself is still minimal"));
            }
            if exact && !self.minimize(&mut lines, true, SEARCH_LIMIT) {
                return Err(Fault::limit(format!("`--minimize exact` takes groups of rules that share at most {MAX_EXACT_ATOMS} atoms, and not the hardest of those"))
                    .help("use `--minimize global`"));
            }
            self.lines.append(&mut lines);
        }
        Ok(())
    }

    /// Whether every instance of the rule is a clause over its atoms and comparisons, and it has nothing `excluded`.
    fn is_plain(&self, rule: &Rule, excluded: Flags) -> bool {
        let special = Flags::ARITHMETIC | Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS | Flags::FOREIGN | excluded;
        rule.literals().iter().all(|literal| {
            matches!(self.store.kind(literal.leaf), Formula::Atom(_) | Formula::Compare(..))
                && !self.store.has(literal.leaf, special)
        })
    }

    /// Returns whether all was within the limits.
    fn minimize(&self, lines: &mut Vec<Line>, exact: bool, search_limit: usize) -> bool {
        let store = &*self.store;
        let takes_part = |line: &Line| {
            line.rule().is_some_and(|rule| match exact {
                true => {
                    self.is_plain(rule, Flags::VARIABLE | Flags::COMPARISON)
                        && !rule.literals().iter().any(|l| self.is_new(l.leaf))
                }
                false => self.is_plain(rule, Flags::NONE),
            })
        };
        let mut leaves = Leaves::default();
        let candidates = lines.iter().enumerate().filter(|(_, line)| takes_part(line));
        let entries = candidates.filter_map(|(tag, line)| {
            Some(Entry { clause: leaves.clause(store, line.rule()?)?, tag, fixed: line.defines.is_some() })
        });
        let mut entries = entries.collect_vec();
        let is_safe = |clause: &Clause| leaves.is_safe(self.ranges(), clause);
        let minimizer = Minimizer {
            atoms: leaves.formulas.len(),
            exclusions: &leaves.exclusions(store),
            is_safe: self.is_delicate(&leaves).then_some(&is_safe),
            entails: self.options.minimize != Minimize::Fast,
            search_limit,
        };
        let is_complete = if exact { minimizer.fewest(&mut entries) } else { minimizer.run(&mut entries) };
        let (mut entries, mut tag) = (entries.into_iter().peekable(), 0);
        lines.retain_mut(|line| {
            tag += 1;
            match entries.next_if(|entry| entry.tag + 1 == tag) {
                Some(entry) => line.content = Content::Rule(leaves.rule(store, &entry.clause, true)),
                None => return !takes_part(line),
            }
            true
        });
        is_complete
    }
}
