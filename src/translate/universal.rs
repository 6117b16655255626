//! `!` in a body.

use itertools::Itertools;

use super::compiler::Compiler;
use super::positions::Position;
use super::split::Piece;
use crate::fault::Result;
use crate::logic::{Flags, Formula, FormulaId, Literal, Side, TermId, Variables, no_range};
use crate::stack::deep;

impl Compiler<'_> {
    /// Literals for a body that say: the formula holds for all values of its variables other than `free`.
    pub fn for_all(&mut self, formula: FormulaId, free: &[TermId]) -> Result<FormulaId> {
        let pieces = self.split(formula, false)?;
        let literals: Vec<_> = pieces.into_iter().map(|piece| self.for_each(piece, free)).try_collect()?;
        Ok(self.store.and(&literals))
    }

    fn for_each(&mut self, Piece { body, head }: Piece, free: &[TermId]) -> Result<FormulaId> {
        let given: Variables = free.iter().copied().collect();
        let mut body = self.open_conjuncts(&body);
        self.add_intervals(&mut body, &given, false);
        self.add_firm_guards(&mut body, head, &given);
        let whole = self.store.rule(&body, head);
        let locals = self.store.variables(whole).into_iter().filter(|variable| !given.contains(variable)).collect_vec();
        if locals.is_empty() {
            return self.literals(whole, Position::Body);
        }
        let (simple, mut complex): (Vec<_>, Vec<_>) =
            body.iter().partition(|&&part| Literal::is_simple(self.store, part));
        let guards = match self.ranges().guards(&self.ranges_first(&simple), &[], &given, &locals) {
            Ok(guards) => guards,
            Err(variable) => {
                let cases = self.cases(&body).ok_or_else(|| no_range(self.store, variable))?;
                let literals: Vec<_> =
                    cases.into_iter().map(|body| deep(|| self.for_each(Piece { body, head }, free))).try_collect()?;
                return Ok(self.store.and(&literals));
            }
        };
        // A chain needs a condition that no recursion changes.
        let is_condition = |part: &FormulaId| {
            !self.options.is_portable() || guards.contains(part) || self.store.as_atom(*part).is_none()
        };
        let (condition, others): (Vec<_>, Vec<_>) = simple.into_iter().partition(is_condition);
        complex.extend(others);
        let (range, matrix) = (self.store.and(&condition), self.store.rule(&complex, head));
        let literal = self.assuming(range, |this| this.as_literal(matrix))?;
        if self.options.is_portable() {
            return self.chain(true, &locals, range, literal);
        }
        Ok(self.conditional(Side::Body, literal, &condition, &locals))
    }

    /// The formula if it is a plain literal, else a new atom for it.
    pub fn as_literal(&mut self, formula: FormulaId) -> Result<FormulaId> {
        if Literal::is_simple(self.store, formula) { Ok(formula) } else { self.name(formula) }
    }

    pub fn conditional(
        &mut self,
        side: Side,
        literal: FormulaId,
        condition: &[FormulaId],
        locals: &[TermId],
    ) -> FormulaId {
        let conditional = self.store.add(Formula::Conditional(side), &[&[literal], condition].concat());
        let renaming = self.store.renaming(locals, true);
        self.store.substitute(conditional, &renaming)
    }

    /// Puts `not not` before each `!` of a body that takes no part in recursion. That keeps the answer sets, and
    /// spares the targets without conditional literals a chain.
    pub fn test_where_not_recursive(&mut self, statement: FormulaId) -> FormulaId {
        self.double_negations(statement, Side::Head)
    }

    fn double_negations(&mut self, formula: FormulaId, side: Side) -> FormulaId {
        let (kind, mut parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        match (kind, side) {
            _ if !self.store.has(formula, Flags::QUANTIFIER | Flags::AGGREGATE) => return formula,
            (Formula::Quantifier { universal: true, .. } | Formula::Conditional(Side::Body), Side::Body) => {
                if self.is_recursive(formula) {
                    return formula;
                }
                self.take_as_given(formula);
                return self.store.not_not(formula);
            }
            (Formula::And | Formula::Quantifier { universal: true, .. } | Formula::Implies, Side::Head)
            | (Formula::And | Formula::Or | Formula::Quantifier { .. }, Side::Body) => {}
            _ => return formula,
        }
        for (index, part) in parts.iter_mut().enumerate() {
            let side = if kind == Formula::Implies && index == 0 { Side::Body } else { side };
            *part = deep(|| self.double_negations(*part, side));
        }
        self.store.rebuild(kind, &parts)
    }
}
