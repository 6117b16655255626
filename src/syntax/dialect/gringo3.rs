//! What gringo 3 and lparse spell differently from clingo 5: aggregates and optimisation.

use itertools::Itertools;

use crate::fault::Result;
use crate::logic::{
    Binary, Flags, Formula, FormulaId, Function, Literal, Quantifier, Relation, Side, Store, Term, TermId, unpool,
};
use crate::stack::deep;
use crate::syntax::builder::{Builder, Parsed};
use crate::syntax::token::Keyword;

/// An element of `[a=1, b=2]`, without pools, intervals or `_` in its literal.
struct Weighted {
    weight: TermId,
    /// The literal and its condition.
    parts: Vec<FormulaId>,
}

impl Builder<'_, '_> {
    /// Takes the weight off `literal = weight`, which was read as a comparison.
    fn weighed(&mut self, formula: FormulaId) -> Option<(FormulaId, TermId)> {
        let literal = Literal::of(self.store, formula)?;
        let Formula::Compare(Relation::Equal, atom, weight) = self.store.kind(literal.leaf) else { return None };
        let leaf = self.is_atom(atom).then(|| self.store.atom(atom))?;
        Some((Literal { leaf, ..literal }.formula(self.store), weight))
    }

    fn weighted(&mut self, items: Vec<FormulaId>) -> Result<Vec<Weighted>> {
        let mut elements = Vec::new();
        for item in items {
            let mut parts = self.literal_and_condition(item);
            let places = [0, parts.len() - 1];
            let weighed = places.into_iter().find_map(|place| Some((place, self.weighed(parts[place])?)));
            let mut weight = self.store.integer(1);
            if let Some((place, found)) = weighed {
                (parts[place], weight) = found;
            }
            for part in &mut parts {
                if let Some(atom) = self.store.as_atom(*part) {
                    let named = self.store.name_anonymous(atom, &mut Vec::new());
                    *part = self.store.atom(named);
                }
            }
            for literal in unpool(self.store, parts[0])? {
                let mut ranges = Vec::new();
                let has_intervals = |store: &Store, node| store.has(node, Flags::INTERVAL);
                let literal = self.store.map_terms(literal, has_intervals, |store, _, term| {
                    store.name_intervals(term, &mut Vec::new(), &mut ranges)
                });
                elements.push(Weighted { weight, parts: [&[literal], &parts[1..], &ranges].concat() });
            }
        }
        Ok(elements)
    }

    /// What tells the instances of an element from all others.
    fn instance(&mut self, number: usize, element: &Weighted) -> Vec<TermId> {
        let all = self.store.add(Formula::And, &element.parts);
        [vec![self.store.integer(number as i32)], self.store.variables(all)].concat()
    }

    /// The elements of `[a=1, b=2]`. Every instance of every element counts, so each gets a tuple of its own.
    pub fn multiset(&mut self, items: Vec<FormulaId>) -> Result<Vec<FormulaId>> {
        let elements = self.weighted(items)?.into_iter().enumerate().map(|(number, element)| {
            let terms = [vec![element.weight], self.instance(number, &element)].concat();
            self.element(&terms, &element.parts)
        });
        Ok(elements.collect())
    }

    /// `#avg`. A bound holds if the differences between the weights and it have a sum on the right side of zero.
    pub fn average(
        &mut self,
        lower: Option<(TermId, Relation)>,
        elements: Vec<FormulaId>,
        upper: Option<(Relation, TermId)>,
    ) -> FormulaId {
        let bounds = lower.map(|(term, relation)| (relation.converse(), term)).into_iter().chain(upper).collect_vec();
        if bounds.is_empty() {
            return self.aggregate(None, (Function::Sum, Side::Head, elements), None);
        }
        let zero = self.store.integer(0);
        let sums = bounds.into_iter().map(|(relation, bound)| {
            let differences = elements.iter().map(|&element| {
                let mut terms = self
                    .store
                    .kind(element)
                    .terms()
                    .iter()
                    .flat_map(|&own| self.store.arguments(own).to_vec())
                    .collect_vec();
                terms[0] = self.store.operation(Binary::Subtract, terms[0], bound);
                let parts = self.store.parts(element).to_vec();
                self.element(&terms, &parts)
            });
            let differences = differences.collect();
            self.aggregate(None, (Function::Sum, Side::Head, differences), Some((relation, zero)))
        });
        let sums = sums.collect_vec();
        self.store.and(&sums)
    }

    /// `#even` or `#odd` as a test. What it is in a head is noted for `with_parity_in_heads`.
    pub fn parity(&mut self, start: u32, is_odd: bool, aggregate: (Function, Side, Vec<FormulaId>)) -> FormulaId {
        let (read, bound) = self.made_up_binder(start);
        let [zero, two] = [0, 2].map(|value| self.store.integer(value));
        let remainder = self.store.operation(Binary::Modulo, read, two);
        let parts = [
            self.aggregate(Some((read, Relation::Equal)), (aggregate.0, Side::Body, aggregate.2.clone()), None),
            self.store.compare(if is_odd { Relation::Unequal } else { Relation::Equal }, remainder, zero),
        ];
        let body = self.store.and(&parts);
        let test = self.quantifier(Quantifier::Exists, &[bound], body);
        let in_head = [self.aggregate(None, aggregate, None), self.store.not_not(test)];
        self.parities.push((test, self.store.and(&in_head)));
        test
    }

    /// In a head, `#even` and `#odd` choose their atoms.
    pub fn with_parity_in_heads(&mut self, head: FormulaId) -> FormulaId {
        if let Some(&(_, choice)) = self.parities.iter().find(|&&(test, _)| test == head) {
            return choice;
        }
        let (kind, mut parts) = (self.store.kind(head), self.store.parts(head).to_vec());
        if self.parities.is_empty()
            || !matches!(kind, Formula::And | Formula::Or | Formula::Implies | Formula::Quantifier { .. })
        {
            return head;
        }
        for part in parts.iter_mut().skip(usize::from(kind == Formula::Implies)) {
            *part = deep(|| self.with_parity_in_heads(*part));
        }
        self.store.add(kind, &parts)
    }

    /// `#minimize`, `#maximize` and `#compute`, with their opening bracket at `start`.
    pub fn optimize_in_gringo3(&mut self, keyword: Keyword, start: u32, items: Vec<FormulaId>) -> Result<Parsed> {
        if keyword == Keyword::Compute {
            let constraints = items.into_iter().map(|item| {
                let mut body = self.literal_and_condition(item);
                body[0] = self.store.not(body[0]);
                self.store.rule(&body, FormulaId::FALSE)
            });
            return Ok(Parsed::Formulas(constraints.collect()));
        }
        // Without a priority, a later statement outranks an earlier one.
        let rank = self.store.integer(*self.costs);
        *self.costs += 1;
        let is_set = self.text(start, start + 1) == "{";
        let elements = self.weighted(items)?.into_iter().enumerate().map(|(number, element)| {
            let has_priority = self.store.term(element.weight) == Term::Binary(Binary::At);
            let cost =
                if has_priority { element.weight } else { self.store.operation(Binary::At, element.weight, rank) };
            // In braces, a literal counts once however many instances have it.
            let literal = Literal::of(self.store, element.parts[0]).filter(|_| is_set);
            let identity = match literal.and_then(|own| Some((self.store.as_atom(own.leaf)?, own.nots))) {
                Some((atom, nots)) => vec![self.store.function(if nots == 1 { "unless" } else { "when" }, &[atom])],
                None => self.instance(number, &element),
            };
            self.element(&[vec![cost, rank], identity].concat(), &element.parts)
        });
        let elements = elements.collect();
        self.optimize(keyword, elements)
    }
}
