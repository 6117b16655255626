//! Under `not` only the world there counts, so classical logic applies.

use itertools::Itertools;

use super::compiler::Compiler;
use crate::fault::Result;
use crate::logic::{Formula, FormulaId, Side};
use crate::stack::deep;

impl Compiler<'_> {
    /// A formula of `&`, `|`, `?`, `not ?` and literals that is classically equivalent to this one if `holds`,
    /// and else to its negation.
    pub fn classically(&mut self, formula: FormulaId, holds: bool) -> Result<FormulaId> {
        if let Some(&known) = self.classical.get(&(formula, holds)) {
            return Ok(known);
        }
        let form = deep(|| self.negation_normal_form(formula, holds))?;
        self.classical.extend([((formula, holds), form), ((form, true), form)]);
        Ok(form)
    }

    fn negation_normal_form(&mut self, formula: FormulaId, holds: bool) -> Result<FormulaId> {
        let (kind, parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let (form, sign) = match kind {
            Formula::Not => return self.classically(parts[0], !holds),
            Formula::And | Formula::Or => {
                let forms: Vec<_> = parts.into_iter().map(|part| self.classically(part, holds)).try_collect()?;
                return Ok(self.store.junction((kind == Formula::And) == holds, &forms));
            }
            Formula::Implies => {
                let forms = [self.classically(parts[0], !holds)?, self.classically(parts[1], holds)?];
                return Ok(self.store.junction(!holds, &forms));
            }
            Formula::Conditional(_) => {
                let unfolded = self.unfold_conditional(formula)?;
                return self.classically(unfolded, holds);
            }
            Formula::Aggregate(_, Side::Head) => {
                let bounds = self.bounds_of_choice(formula);
                return self.classically(bounds, holds);
            }
            Formula::Quantifier { universal, bound, .. } => {
                let (bound, witness) = (self.store.arguments(bound).to_vec(), self.classically(parts[0], !universal)?);
                (self.store.quantify(false, &bound, witness), holds != universal)
            }
            Formula::Compare(relation, left, right) if !holds && self.store.as_membership(formula).is_none() => {
                (self.store.compare(relation.complement(), left, right), true)
            }
            _ => (formula, holds),
        };
        Ok(if sign { form } else { self.store.not(form) })
    }
}
