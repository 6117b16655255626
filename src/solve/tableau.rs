//! The signed tableau calculus for here-and-there (table 1 of the paper on tableaux; see `docs/papers.md`).

use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Sign {
    /// True here, and so there.
    T,
    /// False here.
    F,
    /// False there, and so here.
    Fc,
    /// True there.
    Tcl,
}

use Sign::*;

use super::models::Interpretation;
use super::valuation::Worlds;
use crate::fault::{Fault, Result};
use crate::ground::{GroundTheory, Node, with_exclusions};
use crate::logic::{Flags, FormulaId, Store, formula_text};
use crate::setting::Setting;
use crate::stack::deep;
use crate::words::words;

type Signed = (Sign, FormulaId);

/// A tree is printed up to this many lines, and indented up to this depth.
const LINES: usize = 10_000;
const INDENT: usize = 40;

/// The branches that a signed formula gives rise to.
fn branches(store: &Store, (sign, formula): Signed) -> Vec<Vec<Signed>> {
    let together = |parts: &[FormulaId]| vec![parts.iter().map(|&part| (sign, part)).collect()];
    let apart = |parts: &[FormulaId]| parts.iter().map(|&part| vec![(sign, part)]).collect();
    match (Node::of(store, formula), sign) {
        (Node::And(parts), T | Tcl) | (Node::Or(parts), F | Fc) => together(parts),
        (Node::And(parts), F | Fc) | (Node::Or(parts), T | Tcl) => apart(parts),
        (Node::Not(a), T | Tcl) => vec![vec![(Fc, a)]],
        (Node::Not(a), F | Fc) => vec![vec![(Tcl, a)]],
        (Node::Implies(a, b), T) => vec![vec![(T, b)], vec![(Fc, a)], vec![(F, a), (Tcl, b)]],
        (Node::Implies(a, b), F) => vec![vec![(T, a), (F, b)], vec![(Tcl, a), (Fc, b)]],
        (Node::Implies(a, b), Fc) => vec![vec![(Tcl, a), (Fc, b)]],
        (Node::Implies(a, b), Tcl) => vec![vec![(Tcl, b)], vec![(Fc, a)]],
        (Node::Atom | Node::AtLeast(..), _) => vec![Vec::new()],
    }
}

struct Tableau<'a> {
    store: &'a Store,
    branch: Vec<Signed>,
    members: FxHashSet<Signed>,
    tree: String,
    lines: usize,
}

impl Tableau<'_> {
    fn text(&self, (sign, formula): Signed) -> String {
        format!("{sign:?} {}", formula_text(self.store, formula, 200))
    }

    fn line(&mut self, depth: usize, is_first: bool, text: impl FnOnce(&Self) -> String) {
        self.lines += 1;
        if self.lines <= LINES {
            let margin = if depth == 0 {
                String::new()
            } else {
                "|  ".repeat(depth.min(INDENT) - 1) + if is_first { "+- " } else { "|  " }
            };
            let text = text(self);
            _ = writeln!(self.tree, "{margin}{text}");
        }
    }

    /// What on the branch contradicts this.
    fn clash(&self, (sign, formula): Signed) -> Option<Signed> {
        let opposed: &[Sign] = match sign {
            T => &[F, Fc],
            F => &[T],
            Fc => &[T, Tcl],
            Tcl => &[Fc],
        };
        opposed.iter().map(|&sign| (sign, formula)).find(|other| self.members.contains(other))
    }

    fn is_implied(&self, (sign, formula): Signed) -> bool {
        let stronger = match sign {
            Tcl => T,
            F => Fc,
            same => same,
        };
        self.members.contains(&(sign, formula)) || self.members.contains(&(stronger, formula))
    }

    /// Adds formulas to the branch, and returns whether all its continuations close. If not, the open one is kept.
    /// The formulas before `settled` have been dealt with.
    fn closes(&mut self, mut pending: Vec<Signed>, depth: usize, mut settled: usize) -> bool {
        let (start, mut is_first) = (self.branch.len(), true);
        pending.reverse();
        let closes = loop {
            let Some(signed) = pending.pop() else {
                let is_open = |this: &Self, at: usize| {
                    !branches(this.store, this.branch[at])
                        .iter()
                        .any(|case| case.iter().all(|&part| this.is_implied(part)))
                };
                settled = (settled..self.branch.len()).find(|&at| is_open(self, at)).unwrap_or(self.branch.len());
                // The formula with the fewest branches that do not close at once goes first.
                let live = |cases: &Vec<Vec<Signed>>| {
                    cases.iter().filter(|case| case.iter().all(|&part| self.clash(part).is_none())).count()
                };
                let open = (settled..self.branch.len()).filter(|&at| is_open(self, at)).take(256);
                let Some(cases) = open.map(|at| branches(self.store, self.branch[at])).min_by_key(live) else {
                    return false;
                };
                if !cases.into_iter().all(|case| deep(|| self.closes(case, depth + 1, settled))) {
                    return false;
                }
                break true;
            };
            if self.is_implied(signed) {
                continue;
            }
            self.line(depth, std::mem::take(&mut is_first), |this| this.text(signed));
            let cases = branches(self.store, signed);
            if self.clash(signed).is_some() || cases.is_empty() {
                self.line(depth, false, |this| {
                    this.clash(signed).map_or("closed".to_owned(), |other| format!("closed by {}", this.text(other)))
                });
                break true;
            }
            self.branch.push(signed);
            self.members.insert(signed);
            if let [only] = &cases[..] {
                pending.extend(only.iter().rev());
            }
        };
        self.store.budget.check();
        self.branch.drain(start..).for_each(|signed| _ = self.members.remove(&signed));
        closes
    }
}

/// The closed tree; or an open branch, with the countermodel that it gives.
pub fn tableau(store: &mut Store, statements: &GroundTheory) -> Result<(String, Option<Interpretation>)> {
    if statements.iter().any(|&statement| store.has(statement, Flags::WEIGHTS)) {
        return Err(
            Fault::input("the tableau calculus has no rules for aggregates").help(words!["drop ", Setting::Tableau])
        );
    }
    let exclusions = with_exclusions(store, statements, &[]).split_off(statements.len());
    let goal = store.and(statements);
    let mut tableau =
        Tableau { store, branch: Vec::new(), members: FxHashSet::default(), tree: String::new(), lines: 0 };
    let roots = [(F, goal)].into_iter().chain(exclusions.into_iter().map(|exclusion| (T, exclusion))).collect();
    let closes = tableau.closes(roots, 0, 0);
    if !closes {
        (tableau.tree, tableau.lines) = Default::default();
        tableau.branch.clone().into_iter().for_each(|signed| tableau.line(0, false, |this| this.text(signed)));
    }
    if tableau.lines > LINES {
        _ = writeln!(tableau.tree, "... and {} more lines", tableau.lines - LINES);
    }
    let with =
        |sign| store.atoms(statements).into_iter().filter(|&atom| tableau.is_implied((sign, atom))).collect_vec();
    let countermodel = (!closes).then(|| Worlds { here: with(T), there: with(Tcl) });
    Ok((tableau.tree, countermodel))
}
