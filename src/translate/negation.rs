//! The normal form: explicit negation only on atoms, and no equivalences.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::fault::{Fault, Result};
use crate::logic::{Flags, Formula, FormulaId, Literal, Negation, Store, order};
use crate::stack::deep;

/// If `closed`, no constant can be given a value later, so every ground comparison is decided.
pub fn normal_form(store: &mut Store, formula: FormulaId, negation: Negation, closed: bool) -> Result<FormulaId> {
    Pusher { store, negation, closed, done: FxHashMap::default() }.form(formula, true)
}

struct Pusher<'a> {
    store: &'a mut Store,
    negation: Negation,
    closed: bool,
    done: FxHashMap<(FormulaId, bool), FormulaId>,
}

impl Pusher<'_> {
    /// The normal form of `F` if `affirmed`, else of `-F`. It works from the outside in: `-(p & not p)` is not `-false`.
    fn form(&mut self, formula: FormulaId, affirmed: bool) -> Result<FormulaId> {
        if affirmed && !self.store.has(formula, Flags::DERIVED | Flags::COMPARISON) {
            return Ok(formula);
        }
        if let Some(&known) = self.done.get(&(formula, affirmed)) {
            return Ok(known);
        }
        let form = deep(|| self.push(formula, affirmed))?;
        self.done.insert((formula, affirmed), form);
        Ok(form)
    }

    fn implication(&mut self, antecedent: FormulaId, consequent: FormulaId, affirmed: bool) -> Result<FormulaId> {
        let (antecedent, consequent) = (self.form(antecedent, true)?, self.form(consequent, affirmed)?);
        if affirmed {
            return Ok(self.store.implies(antecedent, consequent));
        }
        let antecedent = if self.negation == Negation::X5 { self.store.not_not(antecedent) } else { antecedent };
        Ok(self.store.and(&[antecedent, consequent]))
    }

    fn push(&mut self, formula: FormulaId, affirmed: bool) -> Result<FormulaId> {
        let (kind, parts) =
            (self.store.kind(formula), SmallVec::<[FormulaId; 4]>::from_slice(self.store.parts(formula)));
        Ok(match (kind, &parts[..]) {
            (Formula::True | Formula::False, _) => FormulaId::constant((kind == Formula::True) == affirmed),
            (Formula::Atom(atom), _) => {
                let opposite = self.store.opposite(atom);
                self.store.atom(opposite)
            }
            (Formula::Compare(relation, left, right), _) if self.store.as_membership(formula).is_none() => {
                let relation = if affirmed { relation } else { relation.complement() };
                let is_fixed =
                    |term| self.store.as_integer(term).is_some() || (self.closed && self.store.is_value(term));
                if is_fixed(left) && is_fixed(right) {
                    return Ok(FormulaId::constant(relation.holds(order(self.store, left, right))));
                }
                // Rules are written without changing the store, and may need the complement.
                self.store.compare(relation.complement(), left, right);
                self.store.compare(relation, left, right)
            }
            (Formula::Compare(..) | Formula::Defined(_), _) => {
                if affirmed {
                    formula
                } else {
                    self.store.not(formula)
                }
            }
            (Formula::Neg, &[inner]) => self.form(inner, !affirmed)?,
            (Formula::Not, &[inner]) if affirmed => {
                let inner = self.form(inner, true)?;
                self.store.not(inner)
            }
            (Formula::Not, &[inner]) => self.implication(inner, FormulaId::FALSE, false)?,
            (Formula::And | Formula::Or, _) => {
                let forms: Vec<_> = parts.iter().map(|&part| self.form(part, affirmed)).try_collect()?;
                self.store.junction((kind == Formula::And) == affirmed, &forms)
            }
            (Formula::Implies, &[antecedent, consequent]) => self.implication(antecedent, consequent, affirmed)?,
            (Formula::Iff | Formula::StrongIff, &[left, right]) => {
                let mut pairs = vec![(left, right), (right, left)];
                if kind == Formula::StrongIff {
                    let [left, right] = [left, right].map(|side| self.store.add(Formula::Neg, &[side]));
                    pairs.extend([(left, right), (right, left)]);
                }
                let forms: Vec<_> = pairs.into_iter().map(|(f, g)| self.implication(f, g, affirmed)).try_collect()?;
                self.store.junction(affirmed, &forms)
            }
            (Formula::Quantifier { universal, bound, .. }, &[body]) => {
                let body = if affirmed || universal { self.form(body, affirmed)? } else { self.denial(body)? };
                let bound = self.store.arguments(bound).to_vec();
                self.store.quantify(universal == affirmed, &bound, body)
            }
            _ if !affirmed => {
                return Err(Fault::input("an aggregate, a choice or a conditional literal has no explicit negation")
                    .help("use `not`, or define an atom by it and negate that"));
            }
            _ => {
                let inner = |pusher: &mut Self, part| match Literal::is_simple(pusher.store, part) {
                    true => Ok(part),
                    false => pusher.form(part, true),
                };
                let forms: Vec<_> = parts.iter().map(|&part| inner(self, part)).try_collect()?;
                self.store.add(kind, &forms)
            }
        })
    }

    /// `-F` under `?`. The guards that stand for intervals and defined arithmetic stay guards.
    fn denial(&mut self, body: FormulaId) -> Result<FormulaId> {
        let store = &*self.store;
        let is_guard =
            |&part: &FormulaId| matches!(store.kind(part), Formula::Defined(_)) || store.as_membership(part).is_some();
        let (guards, rest): (Vec<_>, Vec<_>) = store.conjuncts(body).into_iter().partition(is_guard);
        let rest = self.store.and(&rest);
        let denied = self.form(rest, false)?;
        Ok(self.store.rule(&guards, denied))
    }
}
