//! Names subformulas, from the inside out, where distributing them would give too many clauses.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Aux;
use super::compiler::Compiler;
use super::positions::Position;
use crate::fault::Result;
use crate::logic::{Formula, FormulaId, Literal};
use crate::stack::deep;

/// The most clauses that a product of subformulas may have.
const PRODUCT: f64 = 8.0;
/// Distributing copies each clause once for each level, so deeper formulas are named.
const DEPTH: u32 = 48;

/// A formula, with the number of clauses that say it is false, and that it is true.
#[derive(Clone, Copy)]
struct Sized {
    formula: FormulaId,
    clauses: [f64; 2],
}

impl Sized {
    fn literal(formula: FormulaId) -> Sized {
        Sized { formula, clauses: [1.0; 2] }
    }
}

/// A subformula's position, and whether it must be said to be false, and to be true.
type Role = (Position, [bool; 2]);
type Done = FxHashMap<(FormulaId, Role, u32), Sized>;

impl Compiler<'_> {
    /// An implication with few clauses, or with many that are short.
    pub fn shrink(&mut self, formula: FormulaId) -> Result<FormulaId> {
        let (body, head) = match self.store.node(formula) {
            (Formula::Implies, &[body, head]) => (body, head),
            _ => (FormulaId::TRUE, formula),
        };
        let done = &mut Done::default();
        let (body, head) = self.assuming(body, |this| {
            let body = this.sized(body, (Position::Body, [true, false]), done)?;
            let head = this.sized(head, (Position::Head, [false, true]), done)?;
            let [has_body, has_head] = [body, head].map(|side| Literal::of(this.store, side.formula).is_none());
            let many = if this.options.aux == Aux::Always { 1.0 } else { PRODUCT };
            let body = if has_head && body.clauses[0] > many { this.named(body, Position::Body)? } else { body };
            let head = if has_body && head.clauses[1] > many { this.named(head, Position::Head)? } else { head };
            Ok((body.formula, head.formula))
        })?;
        Ok(self.store.implies(body, head))
    }

    fn named(&mut self, part: Sized, position: Position) -> Result<Sized> {
        // Beside its guards, a formula is a part of its own definition, and must not be named there.
        if Literal::of(self.store, part.formula).is_some() || Some(part.formula) == self.defined {
            return Ok(part);
        }
        let atom = match (position, self.store.node(part.formula)) {
            (_, (Formula::Not, &[denied])) => {
                let atom = deep(|| self.named(Sized { formula: denied, ..part }, Position::Tested))?.formula;
                if atom == denied && Literal::of(self.store, atom).is_none() {
                    return Ok(part);
                }
                let negated = self.store.not(atom);
                // Three negations are one.
                match Literal::of(self.store, negated) {
                    Some(_) => negated,
                    None => self.store.parts(atom)[0],
                }
            }
            (Position::Tested, _) => {
                let classical = self.classically(part.formula, true)?;
                if Some(classical) == self.defined {
                    return Ok(part);
                }
                self.name(classical)?
            }
            _ => self.name(part.formula)?,
        };
        Ok(Sized::literal(atom))
    }

    fn sized(&mut self, formula: FormulaId, role: Role, done: &mut Done) -> Result<Sized> {
        if Literal::of(self.store, formula).is_some() {
            return Ok(Sized::literal(formula));
        }
        let key = (formula, role, self.context.id());
        if let Some(&known) = done.get(&key) {
            return Ok(known);
        }
        let known = match self.store.node(formula) {
            (Formula::And, _) => formula,
            (Formula::Implies, &[antecedent, _]) => antecedent,
            _ => FormulaId::TRUE,
        };
        let sized = deep(|| self.assuming(known, |this| this.connective(formula, role, done)))?;
        done.insert(key, sized);
        Ok(sized)
    }

    fn connective(&mut self, formula: FormulaId, (position, needs): Role, done: &mut Done) -> Result<Sized> {
        let kind = self.store.kind(formula);
        let parts = match kind {
            Formula::And => self.store.conjuncts(formula),
            Formula::Or => self.store.disjuncts(formula),
            _ => self.store.parts(formula).to_vec(),
        };
        let role = |index: usize| match kind {
            Formula::Not => (Position::Tested, [needs[1], needs[0]]),
            Formula::Implies => (position.sides()[index], [true; 2]),
            _ => (position, needs),
        };
        let mut parts: Vec<_> =
            parts.into_iter().enumerate().map(|(index, part)| self.sized(part, role(index), done)).try_collect()?;
        let count = |parts: &[Sized]| {
            let of = |holds: usize| parts.iter().map(move |part| part.clauses[holds]);
            match (kind, parts) {
                (Formula::Not, [inner]) => [inner.clauses[1], inner.clauses[0]],
                (Formula::Implies, [f, g]) if position == Position::Tested => {
                    [f.clauses[1] + g.clauses[0], f.clauses[0] * g.clauses[1]]
                }
                (Formula::Implies, [f, g]) => {
                    [f.clauses[1] + g.clauses[0] + f.clauses[1] * g.clauses[0], 2.0 * f.clauses[0] * g.clauses[1]]
                }
                (Formula::And, _) => [of(0).product(), of(1).sum()],
                _ => [of(0).sum(), of(1).product()],
            }
        };
        let multiplies = [needs[0] && kind != Formula::Or, needs[1] && kind != Formula::And]
            .map(|needed| needed && kind != Formula::Not);
        let weight = |clauses: [f64; 2]| {
            (0..2).filter(|&holds| multiplies[holds]).map(|holds| clauses[holds]).fold(1.0, f64::max)
        };
        let is_wide = parts.len() > 16;
        let is_crowded = is_wide && weight(count(&parts)) > PRODUCT;
        let heaviest_first =
            (0..parts.len()).sorted_by(|&a, &b| weight(parts[b].clauses).total_cmp(&weight(parts[a].clauses)));
        for index in heaviest_first {
            let is_heavy =
                weight(parts[index].clauses) > 1.0 && (is_crowded || (!is_wide && weight(count(&parts)) > PRODUCT));
            if is_heavy || self.options.aux == Aux::Always || self.store.depth(parts[index].formula) > DEPTH {
                parts[index] = self.named(parts[index], role(index).0)?;
            }
        }
        let formula = self.store.add(kind, &parts.iter().map(|part| part.formula).collect_vec());
        Ok(Sized { formula, clauses: count(&parts) })
    }
}
