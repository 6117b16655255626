//! `not` in a head and `not not` become an atom that holds just when the negation does.

use super::capabilities::Choices;
use super::rewriter::{self, Rewriter, Step};
use crate::compile::names::{Named, Role};
use crate::fault::Result;
use crate::logic::{FormulaId, Literal, Rule};

pub fn with_plain_negation(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    let keeps_double = rewriter.can.double_negation;
    let is_double = |literal: &Literal| literal.nots == 2 && !keeps_double;
    if rule.head().iter().all(|literal| literal.nots == 0) && !rule.body().iter().any(is_double) {
        return Ok(None);
    }
    let (head, body) = rule.formulas(rewriter.store);
    let Some(rule) = rewriter::rule(rewriter.store, &head, &body) else { return Ok(Some(Vec::new())) };
    let (mut head, mut body, known) = (rule.head().to_vec(), rule.body().to_vec(), rule.formulas(rewriter.store).1);
    if let [Literal { leaf, nots: 0 }, Literal { leaf: denied, nots: 1 }] = head[..]
        && let Some(atom) =
            rewriter.store.as_atom(leaf).filter(|_| leaf == denied && rewriter.can.choices == Choices::Plain)
    {
        head = vec![Literal::positive(rewriter.store.choice(atom))];
    }
    for literal in head.iter_mut().filter(|literal| literal.nots == 1) {
        let named = complement(rewriter, &known, literal.leaf)?;
        if rewriter.names.give_converse(named.predicate) {
            rewriter.add(named.predicate, &[], &[named.atom, literal.leaf]);
        }
        *literal = Literal::positive(named.atom);
    }
    for literal in body.iter_mut().filter(|literal| is_double(literal)) {
        *literal = Literal { leaf: complement(rewriter, &known, literal.leaf)?.atom, nots: 1 };
    }
    Ok(Some(vec![Rule::new(head, body)]))
}

fn complement(rewriter: &mut Rewriter, known: &[FormulaId], leaf: FormulaId) -> Result<Named> {
    let denied = rewriter.store.not(leaf);
    rewriter.project(Role::Complement, known, &[vec![denied]], &rewriter.store.variables(denied))
}
