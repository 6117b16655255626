//! Aggregates for DLV and ASP-Core-2.

use itertools::Itertools;

use super::compiler::{Compiler, Task};
use crate::fault::{Fault, Result};
use crate::logic::{Flags, Formula, FormulaId, Function, Literal, Relation, Side, desugar};

impl Compiler<'_> {
    /// One aggregate for each bound, each over one element of plain literals.
    pub fn portable_aggregate(&mut self, aggregate: FormulaId, function: Function) -> Result<FormulaId> {
        let (bounds, elements) = self.store.bounds_and_elements(aggregate);
        if matches!(function, Function::Min | Function::Max) {
            let warning =
                Fault::input("this target may give `#min` and `#max` of an empty set another value than clingo does");
            self.warn(warning.help("make sure that the set is never empty"));
        }
        let store = &*self.store;
        let is_plain = |&element: &FormulaId| {
            let has_terms = store.kind(element).terms().iter().all(|&tuple| {
                let terms = store.arguments(tuple);
                !terms.is_empty() && terms.iter().all(|&term| store.as_variable(term).is_some())
            });
            let fits = |&part: &FormulaId| {
                Literal::of(store, part).is_some_and(|l| l.nots < 2 && store.as_atom(l.leaf).is_some())
            };
            let special = Flags::POOL | Flags::INTERVAL | Flags::ARITHMETIC | Flags::ANONYMOUS;
            has_terms && !store.has(element, special) && store.parts(element).iter().all(fits)
        };
        let element = match elements[..] {
            [only] if is_plain(&only) && !matches!(function, Function::Set | Function::SumPlus) => only,
            _ => self.collected(&elements, function)?,
        };
        let function = match function {
            Function::Set => Function::Count,
            Function::SumPlus => Function::Sum,
            other => other,
        };
        let mut tests = Vec::new();
        for bound in bounds {
            let Formula::Bound(relation, term) = self.store.kind(bound) else { continue };
            let differs = relation == Relation::Unequal;
            let bound = self.store.add(Formula::Bound(if differs { Relation::Equal } else { relation }, term), &[]);
            let test = self.store.add(Formula::Aggregate(function, Side::Body), &[bound, element]);
            tests.push(if differs { self.store.not(test) } else { test });
        }
        Ok(self.store.and(&tests))
    }

    /// An element over a new predicate that holds the tuples of all these.
    fn collected(&mut self, elements: &[FormulaId], function: Function) -> Result<FormulaId> {
        let mut cases = Vec::new();
        for &element in elements {
            let (terms, parts, _) = self.opened_element(element);
            // A stand-in head carries the tuple through the rewriting of intervals and pools.
            let (condition, head) =
                match (function, Literal::of(self.store, parts.first().copied().unwrap_or(FormulaId::TRUE))) {
                    (Function::Set, Some(Literal { leaf, nots })) if self.store.as_atom(leaf).is_some() => {
                        (&parts[1..], (leaf, Some(nots)))
                    }
                    (Function::Set, _) => {
                        return Err(self.inexpressible("braces that count anything but literals of atoms"));
                    }
                    _ => {
                        let tuple = self.store.function("#", &terms);
                        (&parts[..], (self.store.atom(tuple), None))
                    }
                };
            let rule = self.store.rule(condition, head.0);
            let rules = desugar(self.store, rule, true)?;
            for rule in self.store.conjuncts(rules) {
                let (mut body, atom) = self.store.uncurry(rule);
                let Some((tuple, signature)) = self.store.as_atom(atom).zip(self.predicate(atom)) else {
                    return Err(self.inexpressible("`_` in what an aggregate counts"));
                };
                let mut terms = self.store.arguments(tuple).to_vec();
                body.extend(head.1.map(|nots| Literal { leaf: atom, nots }.formula(self.store)));
                if function == Function::SumPlus
                    && let Some(&weight) = terms.first()
                {
                    let zero = self.store.integer(0);
                    body.push(self.store.compare(Relation::Greater, weight, zero));
                }
                if terms.is_empty() && !matches!(function, Function::Set | Function::Count) {
                    continue;
                }
                cases.push(((signature, head.1), std::mem::take(&mut terms), body));
            }
        }
        // Tuples of different kinds are padded to one length, and told apart by a number.
        let kinds = cases.iter().map(|case| case.0).unique().collect_vec();
        let length = cases.iter().map(|case| case.1.len()).max().unwrap_or(0);
        let width = length + usize::from(kinds.len() != 1 || length == 0);
        let globals = elements.iter().flat_map(|&element| self.store.variables(element)).unique().collect_vec();
        let values = (0..width).map(|_| self.store.fresh_variable("T", true)).collect_vec();
        let mut definitions = Vec::new();
        for (kind, mut terms, body) in cases {
            terms.resize(length, self.store.integer(0));
            terms.resize(width, self.store.integer(kinds.iter().position(|&other| other == kind).unwrap_or(0) as i32));
            let body = [self.guards(&body, &globals)?, body].concat();
            let stand_in = self.store.function("#", &[&globals[..], &terms].concat());
            let head = self.store.atom(stand_in);
            definitions.push((self.store.rule(&body, head), body, [&globals[..], &terms].concat()));
        }
        let meaning = definitions.iter().map(|definition| definition.0).collect_vec();
        let (atom, is_new) = self.invent("tuple", &meaning, &[&globals[..], &values].concat())?;
        for (_, body, terms) in definitions.into_iter().filter(|_| is_new) {
            let Some(signature) = self.predicate(atom) else { continue };
            let head = self.store.instance(signature, &terms);
            let head = self.store.atom(head);
            let rule = self.store.rule(&body, head);
            let formula = self.normal(rule)?;
            self.pending.push_back(Task { formula, defines: Some(signature) });
        }
        let values = self.store.tuple(&values);
        Ok(self.store.add(Formula::Element(values), &[atom]))
    }
}
