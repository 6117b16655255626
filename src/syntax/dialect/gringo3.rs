//! What gringo 3 and lparse spell differently from clingo 5: weighted aggregates and optimisation.

use crate::fault::Result;
use crate::logic::{Binary, Flags, Formula, FormulaId, Literal, Relation, Store, Term, TermId, unpool};
use crate::syntax::builder::{Builder, Parsed};
use crate::syntax::directives::malformed;
use crate::syntax::token::Keyword;

impl Builder<'_, '_> {
    /// Takes the weight off `literal = weight`, which was read as a comparison.
    fn weighed(&mut self, formula: FormulaId) -> Option<(FormulaId, TermId)> {
        let literal = Literal::of(self.store, formula)?;
        let Formula::Compare(Relation::Equal, atom, weight) = self.store.kind(literal.leaf) else { return None };
        let leaf = self.is_atom(atom).then(|| self.store.atom(atom))?;
        Some((Literal { leaf, ..literal }.formula(self.store), weight))
    }

    /// The elements of `[a=1, b=2]`. Every instance of every element counts, so each gets a tuple of its own.
    pub fn multiset(&mut self, items: Vec<FormulaId>) -> Result<Vec<FormulaId>> {
        let mut elements = Vec::new();
        for item in items {
            let mut parts = self.literal_and_condition(item);
            let places = [0, parts.len() - 1];
            let weighed = places.into_iter().find_map(|place| Some((place, self.weighed(parts[place])?)));
            let mut weight = self.store.integer(1);
            if let Some((place, found)) = weighed {
                (parts[place], weight) = found;
            }
            for literal in unpool(self.store, parts[0])? {
                let (mut variables, mut ranges) = (Vec::new(), Vec::new());
                let has_intervals = |store: &Store, node| store.has(node, Flags::INTERVAL);
                let literal = self.store.map_terms(literal, has_intervals, |store, _, term| {
                    store.name_intervals(term, &mut variables, &mut ranges)
                });
                let parts = [&[literal], &parts[1..], &ranges].concat();
                let all = self.store.add(Formula::And, &parts);
                let mut terms = vec![weight, self.store.integer(elements.len() as i32)];
                terms.extend(self.store.variables(all));
                elements.push(self.element(&terms, &parts));
            }
        }
        Ok(elements)
    }

    /// `#minimize [...]`, `#maximize [...]` and `#compute {...}`.
    pub fn optimize_in_gringo3(&mut self, keyword: Keyword, items: Vec<FormulaId>) -> Result<Parsed> {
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
        let mut elements = self.multiset(items)?;
        for element in &mut elements {
            let (Formula::Element(tuple), parts) = self.store.node(*element) else { return Err(malformed(keyword)) };
            let (mut terms, parts) = (self.store.arguments(tuple).to_vec(), parts.to_vec());
            if self.store.term(terms[0]) != Term::Binary(Binary::At) {
                terms[0] = self.store.operation(Binary::At, terms[0], rank);
            }
            terms.insert(1, rank);
            *element = self.element(&terms, &parts);
        }
        self.optimize(keyword, elements)
    }
}
