//! The actions of the grammar for chains of comparisons, such as `0 < X < N+1`.

use itertools::Itertools;

use super::builder::Builder;
use crate::logic::{Binary, Flags, Formula, FormulaId, Literal, Quantifier, Relation, Term, TermId};

impl Builder<'_, '_> {
    pub fn comparison(&mut self, start: u32, first: TermId, rest: &[(Relation, TermId)]) -> FormulaId {
        if let [(relation, second)] = *rest {
            return self.store.compare(relation, first, second);
        }
        let links =
            rest.iter().map(|&(relation, term)| self.store.add(Formula::Bound(relation, term), &[])).collect_vec();
        if links
            .iter()
            .dropping_back(1)
            .any(|&link| self.store.has(link, Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS))
        {
            return self.store.add(Formula::Chain(first), &links);
        }
        let chain = self.store.comparisons(first, &links);
        if self.store.has(chain, Flags::ARITHMETIC) && !self.store.has(chain, Flags::INTERVAL) {
            self.partial_chains.insert(chain, start);
        }
        chain
    }

    /// A literal of a body or a condition. To clingo, `not` before a chain says that some link fails, even if the arithmetic
    /// of another is undefined. So each link gets a quantifier, to which its arithmetic belongs.
    pub fn tested(&mut self, literal: FormulaId) -> FormulaId {
        let (Formula::Not, &[chain]) = self.store.node(literal) else { return literal };
        let Some(&start) = self.partial_chains.get(&chain) else { return literal };
        let links = self.store.parts(chain).to_vec();
        // It also takes the literal to hold if it can see a division by zero before grounding.
        if links.iter().flat_map(|&link| self.store.kind(link).terms()).any(|term| self.divides_by_zero(term)) {
            return FormulaId::TRUE;
        }
        let failures = links.into_iter().map(|link| match self.store.kind(link) {
            Formula::Compare(relation, left, right) if self.store.has(link, Flags::ARITHMETIC) => {
                let (read, bound) = self.made_up_binder(start);
                let parts = [
                    self.store.compare(Relation::Equal, read, left),
                    self.store.compare(relation.complement(), read, right),
                ];
                let body = self.store.and(&parts);
                self.quantifier(Quantifier::Exists, &[bound], body)
            }
            _ => Literal { leaf: link, nots: 1 }.formula(self.store),
        });
        let failures = failures.collect_vec();
        self.store.or(&failures)
    }

    fn divides_by_zero(&self, term: TermId) -> bool {
        let (store, mut found) = (&*self.store, false);
        store.walk_term(term, |term| {
            found |= matches!((store.term(term), store.arguments(term)),
                (Term::Binary(Binary::Divide | Binary::Modulo), &[_, divisor]) if store.as_integer(divisor) == Some(0));
            store.term(term) != Term::Pool
        });
        found
    }

    /// A chain in a head is its negation in the body, link by link.
    pub fn shift_chains(&mut self, head: &mut Vec<FormulaId>, body: &mut Vec<FormulaId>) {
        let is_shifted = |part: &mut FormulaId| {
            self.partial_chains.contains_key(part)
                && !self
                    .store
                    .parts(*part)
                    .iter()
                    .flat_map(|&link| self.store.kind(link).terms())
                    .any(|term| self.divides_by_zero(term))
        };
        for chain in head.extract_if(.., is_shifted).collect_vec() {
            let denial = self.not(chain);
            body.push(self.tested(denial));
        }
    }
}
