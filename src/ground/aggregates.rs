//! Choices, conditional literals, and the aggregates that are monotone or antimonotone in each bound.

use itertools::Itertools;

use super::expand::{Expanded, Expander, Unsupported};
use crate::logic::{Case, Flags, Formula, FormulaId, Function, Relation, Side, Sign, TermId};

/// An instance of an element: its tuple, its literal, and its condition.
type Instance = (TermId, FormulaId, FormulaId);

impl Expander<'_> {
    pub(super) fn aggregate(&mut self, formula: FormulaId) -> Expanded<FormulaId> {
        match self.store.kind(formula) {
            Formula::Conditional(side)
                if !self.store.has(formula, Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS) =>
            {
                if self.store.has(formula, Flags::ARITHMETIC) && !self.is_symbolic() {
                    return Err(Unsupported::Open);
                }
                let mut cases = self.store.conditional_cases(formula)?.into_iter().map(|(case, _)| case).collect_vec();
                for case in &mut cases {
                    case.variables.extend(self.store.variables(case.literal));
                    case.variables = case.variables.iter().copied().unique().collect();
                }
                let (instances, mut cases) = (self.instances(cases)?, Vec::new());
                for (_, literal, condition) in instances {
                    let (tested, implied) = (self.store.not_not(condition), self.store.implies(condition, literal));
                    cases.push(if side == Side::Body { implied } else { self.store.and(&[tested, implied]) });
                }
                Ok(self.store.junction(side == Side::Body, &cases))
            }
            Formula::Aggregate(function, side) => {
                let bounds = self.store.bounds_and_elements(formula).0;
                if (self.is_symbolic() && !bounds.is_empty()) || self.store.has_unclear_tuples(formula) {
                    return Err(Unsupported::Open);
                }
                let cases = self.store.element_cases(formula)?;
                // clingo counts each element by itself whose literal is `#true` or a comparison.
                let is_counted_apart = |literal| {
                    self.store.has(literal, Flags::COMPARISON)
                        || (function == Function::Set && self.store.atoms(&[literal]).is_empty())
                };
                if cases.iter().any(|case| is_counted_apart(case.literal)) {
                    return Err(Unsupported::Open);
                }
                let instances = self.instances(cases)?;
                let test = self.test(function, &bounds, &instances)?;
                if side == Side::Body {
                    return Ok(test);
                }
                let mut conjuncts = vec![self.store.not_not(test)];
                for (_, atom, condition) in
                    instances.into_iter().filter(|&(_, literal, _)| self.store.as_atom(literal).is_some()).collect_vec()
                {
                    let either = self.store.excluded_middle(atom);
                    conjuncts.push(self.store.implies(condition, either));
                }
                Ok(self.store.and(&conjuncts))
            }
            _ => Err(Unsupported::Open),
        }
    }

    fn instances(&mut self, cases: Vec<Case>) -> Expanded<Vec<Instance>> {
        let mut instances = Vec::new();
        for Case { terms, literal, condition, variables } in cases {
            let (tuple, whole) = (self.store.tuple(&terms), self.store.and(&condition));
            for values in self.assignments(&variables, &condition)? {
                let [literal, whole] = [literal, whole].map(|formula| self.store.substitute(formula, &values));
                let (literal, condition) =
                    (self.formula(literal, Sign::Affirmed)?, self.formula(whole, Sign::Affirmed)?);
                let tuple = self.store.substitute_term(tuple, &values);
                let tuple = if self.is_symbolic() { Some(tuple) } else { self.value(tuple)? };
                instances.extend(tuple.map(|tuple| (tuple, literal, condition)));
            }
        }
        Ok(instances)
    }

    fn test(&mut self, function: Function, bounds: &[FormulaId], instances: &[Instance]) -> Expanded<FormulaId> {
        if bounds.is_empty() {
            return Ok(FormulaId::TRUE);
        }
        let key = |&(tuple, literal, _): &Instance| {
            (tuple, if function == Function::Set { literal } else { FormulaId::TRUE })
        };
        let mut terms = Vec::new();
        for ((tuple, _), group) in
            &instances.iter().sorted_by_key(|instance| key(instance)).chunk_by(|instance| key(instance))
        {
            let first =
                self.store.arguments(tuple).first().and_then(|&first| self.store.as_integer(first)).unwrap_or(0);
            let weight = match function {
                Function::Set | Function::Count => 1,
                Function::SumPlus => first.max(0),
                Function::Sum if first >= 0 => first,
                _ => return Err(Unsupported::Open),
            };
            let cases = group.map(|&(_, literal, condition)| self.store.and(&[literal, condition])).collect_vec();
            terms.extend((weight > 0).then(|| (weight, self.store.or(&cases))));
        }
        if matches!(function, Function::Min | Function::Max) {
            return Err(Unsupported::Open);
        }
        let mut tests = Vec::new();
        for &bound in bounds {
            let Formula::Bound(relation, term) = self.store.kind(bound) else { continue };
            let value =
                self.value(term)?.and_then(|value| self.store.as_integer(value)).filter(|&value| value < i32::MAX);
            let [reached, passed] = [0, 1].map(|more| value.map(|value| self.store.at_least(value + more, &terms)));
            let (reached, passed) = reached.zip(passed).ok_or(Unsupported::Open)?;
            match relation {
                Relation::AtLeast => tests.push(reached),
                Relation::Greater => tests.push(passed),
                Relation::Less => tests.push(self.store.not(reached)),
                Relation::AtMost => tests.push(self.store.not(passed)),
                Relation::Equal => tests.extend([reached, self.store.not(passed)]),
                Relation::Unequal => return Err(Unsupported::Open),
            }
        }
        Ok(self.store.and(&tests))
    }
}
