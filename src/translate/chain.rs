//! Quantifiers for targets without conditional literals: a walk through the range, in the order of its terms.

use itertools::Itertools;

use super::compiler::{Compiler, Task};
use crate::fault::Result;
use crate::logic::{FormulaId, Relation, TermId};

impl Compiler<'_> {
    /// An atom that holds when `claim` does for all, or for some, of the values that `range` gives to `locals`.
    /// For all, it may stand in a body; for some, in a head.
    pub fn chain(
        &mut self,
        universal: bool,
        locals: &[TermId],
        range: FormulaId,
        claim: FormulaId,
    ) -> Result<FormulaId> {
        let matrix = if universal { self.store.implies(range, claim) } else { self.store.and(&[range, claim]) };
        let meaning = self.store.quantify(universal, locals, matrix);
        let free = self.store.variables(meaning);
        let guards = self.guards(&[], &free)?;
        // The constant keeps it apart from an atom that merely names the quantified formula, and is defined by this one.
        let (whole, is_new) = self.invent("aux", &[&guards[..], &[meaning, FormulaId::TRUE]].concat(), &free)?;
        if !is_new {
            return Ok(whole);
        }
        // `tail` is the quantifier over this value and the later ones.
        let (tail, _) = self.invent("tail", &[whole], &[&free, locals].concat())?;
        self.require_independent(range, tail);
        let range = self.as_literal(range)?;
        let [later, between] =
            [(); 2].map(|()| locals.iter().map(|&local| self.store.copy_variable(local, false)).collect_vec());
        let at = |this: &mut Self, formula, values: &[TermId]| {
            this.store.substitute(formula, &locals.iter().copied().zip(values.iter().copied()).collect())
        };
        let none = |this: &mut Self, bounds: &[FormulaId]| {
            let member = at(this, range, &between);
            let body = this.store.and(&[&[member], bounds].concat());
            let some = this.store.quantify(false, &between, body);
            this.store.not(some)
        };
        let [before, after, within, ascends] =
            [(&between[..], locals), (locals, &between), (&between, &later), (locals, &later)]
                .map(|(low, high)| self.less(low, high));
        let [is_empty, is_first, is_last, is_next] =
            [&[][..], &[before], &[after], &[after, within]].map(|bounds| none(self, bounds));
        let [later_range, later_tail] = [range, tail].map(|formula| at(self, formula, &later));
        let step = self.store.and(&[range, later_range, ascends, is_next]);
        let step = self.name(step)?;
        let rules: Vec<(Vec<FormulaId>, FormulaId)> = match universal {
            true => vec![
                (vec![range, is_last, claim], tail),
                (vec![step, later_tail, claim], tail),
                (vec![tail, is_first], whole),
                (vec![is_empty], whole),
            ],
            false => vec![
                (vec![range, claim], tail),
                (vec![step, later_tail], tail),
                (vec![tail], whole),
                (vec![whole, range, is_first], tail),
                (vec![tail, step], self.store.or(&[claim, later_tail])),
                (vec![tail, is_last], claim),
                (vec![whole, is_empty], FormulaId::FALSE),
            ],
        };
        for (body, head) in rules {
            let formula = self.store.rule(&[&guards[..], &body].concat(), head);
            self.pending.push_back(Task { formula, defines: self.predicate(whole) });
        }
        Ok(whole)
    }

    /// The lexicographic order.
    fn less(&mut self, low: &[TermId], high: &[TermId]) -> FormulaId {
        low.iter().zip(high).rev().fold(FormulaId::FALSE, |rest, (&low, &high)| {
            let [less, equal, ..] = [Relation::Less, Relation::Equal, Relation::AtLeast, Relation::Unequal]
                .map(|relation| self.store.compare(relation, low, high));
            let tied = self.store.and(&[equal, rest]);
            self.store.or(&[less, tied])
        })
    }
}
