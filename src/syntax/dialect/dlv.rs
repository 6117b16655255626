//! Classic DLV's weak constraints.

use crate::logic::{Binary, Flags, FormulaId, TermId};
use crate::syntax::builder::{Builder, Parsed};

impl Builder<'_, '_> {
    /// `[weight:level]` counts every instance, so all the variables go into the tuple.
    pub fn weak_in_dlv(&mut self, body: Vec<FormulaId>, (weight, level): (Option<TermId>, Option<TermId>)) -> Parsed {
        let one = self.store.integer(1);
        *self.costs += 1;
        let mut terms = vec![self.store.operation(Binary::At, weight.unwrap_or(one), level.unwrap_or(one))];
        terms.push(self.store.integer(*self.costs));
        let literals: Vec<_> = body.iter().copied().filter(|&part| !self.store.has(part, Flags::AGGREGATE)).collect();
        let literals = self.store.and(&literals);
        terms.extend(self.store.variables(literals));
        self.weak(body, &terms)
    }
}
