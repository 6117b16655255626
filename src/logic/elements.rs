//! The instances of an aggregate's element or of a conditional literal, as clingo has them.

use itertools::Itertools;

use super::desugar::{Hoisted, unpool, unpool_term};
use super::{Binary, Flags, Formula, FormulaId, Function, Relation, Side, Store, TermId};
use crate::fault::{Fault, Result};

/// One alternative of an element's pools. It has an instance for each value of the `variables` that meets the condition.
#[derive(Clone)]
pub struct Case {
    pub terms: Vec<TermId>,
    /// `#true` if the element has none.
    pub literal: FormulaId,
    /// With guards for the intervals and the operations.
    pub condition: Vec<FormulaId>,
    /// They are ordinary ones, and occur nowhere else.
    pub variables: Vec<TermId>,
}

impl Store {
    /// A copy of an element with ordinary variables for its local ones, and those.
    fn opened(&mut self, element: FormulaId) -> (FormulaId, Vec<TermId>) {
        let locals = self.all_variables(element).into_iter().filter(|&variable| self.is_local(variable)).collect_vec();
        let renaming = self.renaming(&locals);
        (self.substitute(element, &renaming), locals.iter().map(|local| renaming[local]).collect())
    }

    fn cases_of(
        &mut self,
        terms: &[TermId],
        literal: FormulaId,
        condition: &[FormulaId],
        variables: &[TermId],
    ) -> Result<Vec<Case>> {
        let (tuple, condition) = (self.tuple(terms), self.add(Formula::And, condition));
        let mut cases = Vec::new();
        for (tuple, literal, condition) in
            itertools::iproduct!(unpool_term(self, tuple)?, unpool(self, literal)?, unpool(self, condition)?)
        {
            let mut hoisted = Hoisted::default();
            let (tuple, literal) = (hoisted.term(self, tuple), hoisted.formula(self, literal)?);
            let condition = hoisted.guard(self, condition)?;
            let (terms, condition) = (self.arguments(tuple).to_vec(), self.conjuncts(condition));
            let condition = condition.into_iter().chain(hoisted.guards).unique().collect_vec();
            // An alternative of a pool may lack a variable that another has.
            let whole = self.add(Formula::Element(tuple), &[&[literal], &condition[..]].concat());
            let occurring = self.all_variables(whole);
            let variables =
                variables.iter().copied().chain(hoisted.variables).filter(|own| occurring.contains(own)).collect();
            cases.push(Case { terms, literal, condition, variables });
            super::within_limit(cases.len())?;
        }
        Ok(cases)
    }

    /// Whether this is an aggregate in a head without bounds, and with a tuple that may not count. clingo then chooses the atom
    /// of that element or not, depending on what the other elements are.
    pub fn has_unclear_tuples(&self, aggregate: FormulaId) -> bool {
        let Formula::Aggregate(function, Side::Head) = self.kind(aggregate) else { return false };
        let (bounds, elements) = self.bounds_and_elements(aggregate);
        let may_not_count = |tuple| {
            let weight = self.arguments(tuple).first();
            self.term_has(tuple, Flags::ARITHMETIC | Flags::INTERVAL | Flags::POOL)
                || match function {
                    Function::Set | Function::Count => false,
                    Function::Min | Function::Max => weight.is_none(),
                    Function::Sum | Function::SumPlus => weight.is_none_or(|&weight| self.as_integer(weight).is_none()),
                }
        };
        let are_several = elements.len() > 1 || self.has(aggregate, Flags::POOL);
        bounds.is_empty()
            && are_several
            && elements.into_iter().flat_map(|element| self.kind(element).terms()).any(may_not_count)
    }

    /// The cases of all elements of an aggregate.
    pub fn element_cases(&mut self, aggregate: FormulaId) -> Result<Vec<Case>> {
        let Formula::Aggregate(function, side) = self.kind(aggregate) else { return Ok(Vec::new()) };
        if self.has_unclear_tuples(aggregate) {
            let fault = Fault::input("what this aggregate chooses if a tuple does not count is up to the grounder");
            return Err(fault.help("give it a bound, or write it as a plain choice"));
        }
        let mut cases = Vec::new();
        for element in self.bounds_and_elements(aggregate).1 {
            let (element, variables) = self.opened(element);
            let terms =
                self.kind(element).terms().iter().flat_map(|&tuple| self.arguments(tuple).to_vec()).collect_vec();
            let parts = self.parts(element).to_vec();
            let (literal, condition) = match parts.split_first() {
                Some((&literal, condition)) if function == Function::Set || side == Side::Head => (literal, condition),
                _ => (FormulaId::TRUE, &parts[..]),
            };
            cases.append(&mut self.cases_of(&terms, literal, condition, &variables)?);
        }
        // An element that lacks its weight, or whose weight is no integer, is left out, and so chooses nothing.
        if side == Side::Head && !matches!(function, Function::Set | Function::Count) {
            cases.retain(|case| !case.terms.is_empty());
        }
        for case in
            cases.iter_mut().filter(|_| side == Side::Head && matches!(function, Function::Sum | Function::SumPlus))
        {
            if let Some(&weight) = case.terms.first().filter(|&&weight| self.as_integer(weight).is_none()) {
                let one = self.integer(1);
                let sum = self.operation(Binary::Add, weight, one);
                case.condition.push(self.add(Formula::Defined(sum), &[]));
            }
        }
        Ok(cases)
    }

    /// The cases of a conditional literal's condition. Each comes with the cases that the literal has within it: in a
    /// body one of those must hold, and in a head all.
    pub fn conditional_cases(&mut self, conditional: FormulaId) -> Result<Vec<(Case, Vec<Case>)>> {
        let (conditional, variables) = self.opened(conditional);
        let parts = self.parts(conditional).to_vec();
        let Some((&literal, condition)) = parts.split_first() else { return Ok(Vec::new()) };
        let outer = self.cases_of(&[], FormulaId::TRUE, condition, &variables)?;
        let cases = outer.into_iter().map(|case| {
            let own = variables.iter().copied().filter(|own| !case.variables.contains(own)).collect_vec();
            Ok((Case { literal, ..case }, self.cases_of(&[], literal, &[], &own)?))
        });
        cases.collect()
    }

    /// The conditional literal in which these variables are local.
    pub fn conditional(
        &mut self,
        side: Side,
        literal: FormulaId,
        condition: &[FormulaId],
        locals: &[TermId],
    ) -> FormulaId {
        let condition = if condition.is_empty() { &[FormulaId::TRUE] } else { condition };
        let conditional = self.add(Formula::Conditional(side), &[&[literal], condition].concat());
        let renaming = self.local_renaming(locals);
        self.substitute(conditional, &renaming)
    }
}

impl Case {
    /// The case with at least one variable if it has an operation. A quantifier over that then keeps the operation's
    /// being undefined from dropping the rule around it.
    pub fn delimited(mut self, store: &mut Store) -> Case {
        let guard = self.condition.iter_mut().find(|part| matches!(store.kind(**part), Formula::Defined(_)));
        if let Some(guard) = guard.filter(|_| self.variables.is_empty())
            && let Formula::Defined(operation) = store.kind(*guard)
        {
            self.variables.push(store.fresh_variable("V"));
            *guard = store.compare(Relation::Equal, self.variables[0], operation);
        }
        self
    }

    /// Whether it is just its literal.
    pub fn is_plain(&self) -> bool {
        self.condition.is_empty() && self.variables.is_empty()
    }
}
