//! Aggregates that are tested.

use itertools::Itertools;

use super::{Naming, Placer};
use crate::compile::forms::Position;
use crate::fault::{Fault, Result};
use crate::logic::{Formula, FormulaId, Literal, Quantifier, desugar_scope, intervals_from_bounds};

impl Placer<'_, '_, '_, '_> {
    /// The aggregate in a form that its position allows.
    pub(super) fn aggregate(&mut self, aggregate: FormulaId, position: Position) -> Result<FormulaId> {
        let is_positive = matches!(position, Position::Head | Position::Positive);
        if is_positive && self.is_recursive(aggregate) {
            let fault =
                Fault::input("an aggregate under two nested implications depends on what the statement derives");
            return Err(fault.help("define an atom by the aggregate, and use that in its place"));
        }
        let mut parts = self.store.parts(aggregate).to_vec();
        for part in &mut parts {
            if matches!(self.store.kind(*part), Formula::Element(_)) {
                *part = self.with_simple_parts(*part, if is_positive { Position::Tested } else { position })?;
            }
        }
        let test = self.store.add(self.store.kind(aggregate), &parts);
        if is_positive {
            self.assume_settled(aggregate, self.defines);
            return Ok(self.store.not_not(test));
        }
        // The definition of a formula around it would put it into a head.
        if position == Position::Negative && self.naming == Naming::Follows {
            return self.definitions.project(self.store, test, &self.store.variables(test));
        }
        Ok(test)
    }

    /// The element with a new atom for each formula in it.
    fn with_simple_parts(&mut self, element: FormulaId, position: Position) -> Result<FormulaId> {
        let mut parts = self.store.parts(element).to_vec();
        let condition = self.store.and(&parts);
        let locals =
            self.store.variables(condition).into_iter().filter(|&variable| self.store.is_local(variable)).collect_vec();
        for part in &mut parts {
            if Literal::is_simple(self.store, *part) {
                continue;
            }
            if position != Position::Tested && self.is_recursive(*part) {
                let fault = Fault::input("a formula within an aggregate depends on what the statement derives");
                return Err(fault.help("define an atom by the formula, and use that in the aggregate"));
            }
            let renaming = self.store.renaming(&locals);
            let [known, formula] = [condition, *part].map(|formula| self.store.substitute(formula, &renaming));
            let given =
                self.store.variables(known).into_iter().filter(|own| !renaming.values().contains(own)).collect();
            let intervals = intervals_from_bounds(self.store, &[known], &given);
            let (known, arguments) =
                (self.store.and(&[&[known], &intervals[..]].concat()), self.store.variables(formula));
            let formula = desugar_scope(self.store, Quantifier::Exists, &[], formula)?;
            let atom = self.assuming(known, |this| this.definitions.project(this.store, formula, &arguments))?;
            *part = self.store.substitute(atom, &renaming.into_iter().map(|(local, copy)| (copy, local)).collect());
        }
        Ok(self.store.add(self.store.kind(element), &parts))
    }
}
