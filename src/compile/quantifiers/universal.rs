//! `!` in a body becomes conditional literals.

use itertools::Itertools;

use super::Placer;
use crate::compile::forms::Position;
use crate::compile::split::{Piece, Purpose};
use crate::fault::Result;
use crate::logic::{FormulaId, Literal, Ranges, Side, TermId, Variables};
use crate::stack::deep;

impl Placer<'_, '_, '_, '_> {
    /// Literals for a body that say: the formula holds for all values of its variables other than `free`.
    pub(super) fn for_all(&mut self, formula: FormulaId, free: &[TermId]) -> Result<FormulaId> {
        let free = free.iter().copied().collect();
        let pieces = self.splitter.split(self.store, formula, Purpose::BodyLiterals(&free, self.site.options))?;
        let literals: Vec<_> = pieces.into_iter().map(|piece| self.for_each(piece, &free)).try_collect()?;
        Ok(self.store.and(&literals))
    }

    fn for_each(&mut self, Piece { body, head }: Piece, free: &Variables) -> Result<FormulaId> {
        let mut body = self.splitter.open_conjuncts(self.store, &body);
        if self.store.disjuncts(head).iter().any(|disjunct| body.contains(disjunct)) {
            return Ok(FormulaId::TRUE);
        }
        self.add_ranges(&mut body, head, free);
        let whole = self.store.rule(&body, head);
        let locals = self.store.variables(whole).into_iter().filter(|variable| !free.contains(variable)).collect_vec();
        // A guard for an interval or an operation has no negation, and must stay a condition.
        if locals.is_empty() && !body.iter().any(|&part| self.store.is_hoisted(part)) {
            return self.literals(whole, Position::Body);
        }
        let (condition, others): (Vec<_>, Vec<_>) =
            body.iter().partition(|&&part| Literal::is_simple(self.store, part));
        if let Err(variable) = Ranges::clingo(self.store).guards(&condition, &[], free, &locals) {
            let cases = self.cases(&body, variable)?;
            let literals: Vec<_> =
                cases.into_iter().map(|body| deep(|| self.for_each(Piece { body, head }, free))).try_collect()?;
            return Ok(self.store.and(&literals));
        }
        let (range, matrix) = (self.store.and(&condition), self.store.rule(&others, head));
        let literal = self.assuming(range, |this| this.as_literal(matrix))?;
        Ok(self.store.conditional(Side::Body, literal, &condition, &locals))
    }
}
