//! The normal form: explicit negation only on atoms, and no equivalences (Aguado et al., theorem 11).

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Flags, Formula, FormulaId, Literal, Negation, Quantifier, Sign, Store, order};
use crate::fault::{Fault, Result};
use crate::stack::deep;

pub fn normal_form(store: &mut Store, formula: FormulaId, negation: Negation) -> Result<FormulaId> {
    Pusher { store, negation, done: FxHashMap::default() }.form(formula, Sign::Affirmed)
}

struct Pusher<'a> {
    store: &'a mut Store,
    negation: Negation,

    done: FxHashMap<(FormulaId, Sign), FormulaId>,
}

impl Pusher<'_> {
    /// The normal form of `F` or of `-F`. It works from the outside in: `-(p & not p)` is not `-false`.
    fn form(&mut self, formula: FormulaId, sign: Sign) -> Result<FormulaId> {
        if sign.is_affirmed() && !self.store.has(formula, Flags::DERIVED | Flags::COMPARISON) {
            return Ok(formula);
        }
        if let Some(&known) = self.done.get(&(formula, sign)) {
            return Ok(known);
        }
        let form = deep(|| self.push(formula, sign))?;
        self.done.insert((formula, sign), form);
        Ok(form)
    }

    fn implication(&mut self, antecedent: FormulaId, consequent: FormulaId, sign: Sign) -> Result<FormulaId> {
        let (antecedent, consequent) = (self.form(antecedent, Sign::Affirmed)?, self.form(consequent, sign)?);
        if sign.is_affirmed() {
            return Ok(self.store.implies(antecedent, consequent));
        }
        let antecedent = if self.negation == Negation::X5 { self.store.not_not(antecedent) } else { antecedent };
        Ok(self.store.and(&[antecedent, consequent]))
    }

    fn push(&mut self, formula: FormulaId, sign: Sign) -> Result<FormulaId> {
        let (kind, parts) =
            (self.store.kind(formula), SmallVec::<[FormulaId; 4]>::from_slice(self.store.parts(formula)));
        Ok(match (kind, &parts[..]) {
            (Formula::True | Formula::False, _) => FormulaId::constant((kind == Formula::True) == sign.is_affirmed()),
            (Formula::Atom(atom), _) => {
                let opposite = self.store.opposite(atom);
                self.store.atom(opposite)
            }
            (Formula::Compare(relation, left, right), _) if self.store.as_membership(formula).is_none() => {
                let relation = if sign.is_affirmed() { relation } else { relation.complement() };
                // Any other constant may be given a value later.
                if self.store.as_integer(left).and(self.store.as_integer(right)).is_some() {
                    return Ok(FormulaId::constant(relation.holds(order(self.store, left, right))));
                }
                // Rules are written without changing the store, and may need the complement.
                self.store.compare(relation.complement(), left, right);
                self.store.compare(relation, left, right)
            }
            (Formula::Compare(..) | Formula::Defined(_), _) => {
                if sign.is_affirmed() {
                    formula
                } else {
                    self.store.not(formula)
                }
            }
            (Formula::Neg, &[inner]) => self.form(inner, !sign)?,
            (Formula::Not, &[inner]) if sign.is_affirmed() => {
                let inner = self.form(inner, Sign::Affirmed)?;
                self.store.not(inner)
            }
            (Formula::Not, &[inner]) => self.implication(inner, FormulaId::FALSE, Sign::Denied)?,
            (Formula::And | Formula::Or, _) => {
                let forms: Vec<_> = parts.iter().map(|&part| self.form(part, sign)).try_collect()?;
                self.store.junction((kind == Formula::And) == sign.is_affirmed(), &forms)
            }
            (Formula::Implies, &[antecedent, consequent]) => self.implication(antecedent, consequent, sign)?,
            (Formula::Iff | Formula::StrongIff, &[left, right]) => {
                let mut pairs = vec![(left, right), (right, left)];
                if kind == Formula::StrongIff {
                    let [left, right] = [left, right].map(|side| self.store.add(Formula::Neg, &[side]));
                    pairs.extend([(left, right), (right, left)]);
                }
                let forms: Vec<_> = pairs.into_iter().map(|(f, g)| self.implication(f, g, sign)).try_collect()?;
                self.store.junction(sign.is_affirmed(), &forms)
            }
            (Formula::Quantifier { quantifier, bound, .. }, &[body]) => {
                let body = if sign.is_affirmed() || quantifier == Quantifier::ForAll {
                    self.form(body, sign)?
                } else {
                    self.denial(body)?
                };
                let bound = self.store.arguments(bound).to_vec();
                self.store.quantify(if sign.is_affirmed() { quantifier } else { quantifier.dual() }, &bound, body)
            }
            _ if !sign.is_affirmed() => {
                return Err(Fault::input("an aggregate, a choice or a conditional literal has no explicit negation")
                    .help("use `not`, or define an atom by it and negate that"));
            }
            _ => {
                let inner = |pusher: &mut Self, part| match Literal::is_simple(pusher.store, part) {
                    true => Ok(part),
                    false => pusher.form(part, Sign::Affirmed),
                };
                let forms: Vec<_> = parts.iter().map(|&part| inner(self, part)).try_collect()?;
                self.store.add(kind, &forms)
            }
        })
    }

    /// `-F` under `?`. The guards that stand for intervals and defined arithmetic stay guards.
    fn denial(&mut self, body: FormulaId) -> Result<FormulaId> {
        let (guards, rest): (Vec<_>, Vec<_>) =
            self.store.conjuncts(body).into_iter().partition(|&part| self.store.is_hoisted(part));
        let rest = self.store.and(&rest);
        let denied = self.form(rest, Sign::Denied)?;
        Ok(self.store.rule(&guards, denied))
    }
}
