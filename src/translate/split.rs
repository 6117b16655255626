//! Cuts a formula into implications: `&` and `!` in a head come apart, and antecedents join the body.

use itertools::Itertools;

use super::Aux;
use super::compiler::Compiler;
use crate::fault::Result;
use crate::logic::{Flags, Formula, FormulaId, Literal, Side, Variables};

/// A conjunction and what it implies.
#[derive(Clone)]
pub struct Piece {
    pub body: Vec<FormulaId>,
    pub head: FormulaId,
}

/// A body is named if its copies, one for each conjunct of the head, would have more literals than this.
const COPIES: usize = 256;

impl Compiler<'_> {
    /// If `outermost`, the pieces become rules. Otherwise they stand in a body.
    pub fn split(&mut self, formula: FormulaId, outermost: bool) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        let mut pending = vec![Piece { body: Vec::new(), head: formula }];
        while let Some(Piece { mut body, mut head }) = pending.pop() {
            loop {
                head = match self.store.node(head) {
                    (Formula::Implies, &[antecedent, consequent]) => {
                        body.extend(self.store.conjuncts(antecedent));
                        consequent
                    }
                    (Formula::Not, &[denied]) if self.store.has(denied, Flags::VARIABLE) => {
                        let denied = self.classically(denied, true)?;
                        body.extend(self.store.conjuncts(denied));
                        FormulaId::FALSE
                    }
                    (Formula::Quantifier { universal: true, .. }, _) => self.open(head),
                    (Formula::Aggregate(_, Side::Head), _) if !(outermost && self.keeps_choice(head, &body)) => {
                        self.unfold_choice(head)?
                    }
                    _ => break,
                };
            }
            match self.store.kind(head) {
                Formula::True => {}
                Formula::And => {
                    let heads = self.store.conjuncts(head).into_iter().unique().collect_vec();
                    if outermost && self.is_worth_naming(&body, heads.len()) {
                        body = self.named_body(&body, head)?;
                    }
                    pending.extend(heads.into_iter().rev().map(|head| Piece { body: body.clone(), head }));
                }
                _ => pieces.push(Piece { body, head }),
            }
        }
        Ok(pieces)
    }

    fn is_worth_naming(&self, body: &[FormulaId], copies: usize) -> bool {
        let mut size = 0;
        for &part in body {
            self.store.walk(part, |node| {
                size += usize::from(self.store.parts(node).is_empty());
                size <= COPIES
            });
        }
        let is_simple = body.iter().all(|&part| Literal::is_simple(self.store, part));
        let most = if self.options.aux == Aux::Always { 0 } else { COPIES };
        self.may_name() && size > if is_simple { 4 } else { 1 } && size * copies > most
    }

    /// One atom for the whole body. If the body leaves a variable without a range, it stays as it is.
    fn named_body(&mut self, body: &[FormulaId], head: FormulaId) -> Result<Vec<FormulaId>> {
        let whole = self.store.and(body);
        let own = self.store.variables(whole);
        if self.ranges().unbound(body, &Variables::default(), &own).is_some() {
            return Ok(body.to_vec());
        }
        let shared = self.store.variables(head).into_iter().filter(|variable| own.contains(variable)).collect_vec();
        Ok(vec![self.name_over(whole, &shared)?])
    }

    /// The body of a quantifier, whose variables then occur nowhere else.
    pub fn open(&mut self, quantified: FormulaId) -> FormulaId {
        let (Formula::Quantifier { bound, .. }, &[body]) = self.store.node(quantified) else { return quantified };
        let again =
            self.store.arguments(bound).iter().copied().filter(|&variable| !self.opened.insert(variable)).collect_vec();
        if again.is_empty() {
            return body;
        }
        let renaming = self.store.renaming(&again, false);
        self.store.substitute(body, &renaming)
    }

    /// The conjuncts of these formulas, with `?` opened.
    pub fn open_conjuncts(&mut self, formulas: &[FormulaId]) -> Vec<FormulaId> {
        let (mut conjuncts, mut pending) = (Vec::new(), formulas.iter().rev().copied().collect_vec());
        while let Some(next) = pending.pop() {
            match self.store.kind(next) {
                Formula::And | Formula::True => pending.extend(self.store.conjuncts(next).into_iter().rev()),
                Formula::Quantifier { universal: false, .. } => pending.push(self.open(next)),
                _ => conjuncts.push(next),
            }
        }
        conjuncts
    }

    /// The cases of a conjunction, by the first of its disjunctions that has variables.
    pub fn cases(&self, conjuncts: &[FormulaId]) -> Option<Vec<Vec<FormulaId>>> {
        let store = &*self.store;
        let at =
            conjuncts.iter().position(|&part| store.kind(part) == Formula::Or && store.has(part, Flags::VARIABLE))?;
        let case = |disjunct| [&conjuncts[..at], &[disjunct], &conjuncts[at + 1..]].concat();
        Some(store.disjuncts(conjuncts[at]).into_iter().map(case).collect())
    }
}
