//! What the encodings are built of: models and answer sets of a theory. `there` is V' of Pearce et al., and `here` is V.

use itertools::Itertools;

use super::formula::{Qbf, Slot};
use super::options::Encoding;
use crate::backend::sat::Gate;
use crate::fault::{Fault, Result};
use crate::logic::{Formula, FormulaId, Relation, Store, formula_text};
use crate::setting::Setting;
use crate::solve::{Cost, Valuation, Worlds};
use crate::words::words;

/// A theory over a list of atoms. Minimality ranges over all of them: an atom that the theory lacks is false, not free.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub store: &'a Store,
    pub statements: &'a [FormulaId],
    pub atoms: &'a [FormulaId],
    pub encoding: Encoding,
}

impl Side<'_> {
    pub fn cost(self, there: &[Gate]) -> Cost {
        Cost::of(self.store, self.atoms, there)
    }

    /// Some answer set of the theory joined with the facts costs less than `there`.
    pub fn has_cheaper(self, qbf: &mut Qbf, there: &[Gate], facts: &[Gate], role: &str) -> Gate {
        qbf.exists(self.copy(&format!("{role}.there")), |qbf, other| {
            let claims = [
                self.cost(other).is(&mut qbf.circuit, Relation::Less, &self.cost(there)),
                self.is_answer_set_with(qbf, other, facts, &format!("{role}.here")),
            ];
            qbf.and(claims)
        })
    }

    fn rules(self) -> impl Iterator<Item = FormulaId> {
        self.statements.iter().flat_map(|&statement| self.store.conjuncts(statement))
    }

    pub fn check(self) -> Result<()> {
        let has_implication = |&part: &FormulaId| self.store.any_node(part, |kind| kind == Formula::Implies);
        if self.encoding == Encoding::Program
            && self.rules().any(|rule| self.store.parts(rule).iter().any(has_implication))
        {
            let fault = Fault::input(words![Setting::Encoding.with("program"), " takes no implication within another"]);
            return Err(fault.help(words!["use ", Setting::Encoding.set_to("theory")]));
        }
        Ok(())
    }

    /// A variable for each atom, but for those whose place a `shared` gate takes.
    pub fn copy_sharing(self, role: &str, shared: impl Fn(usize) -> Option<Gate>) -> Vec<Slot> {
        let name = |atom| Slot::New(format!("{role} {}", formula_text(self.store, atom, usize::MAX)));
        self.atoms.iter().enumerate().map(|(at, &atom)| shared(at).map_or_else(|| name(atom), Slot::Shared)).collect()
    }

    pub fn copy(self, role: &str) -> Vec<Slot> {
        self.copy_sharing(role, |_| None)
    }

    /// τ[T] (Pearce et al., definition 1): the theory holds here. For a program it is just τ[B] ⊃ τ[H] for each rule
    /// (theorem 2).
    pub fn holds(self, qbf: &mut Qbf, here: &[Gate], there: &[Gate]) -> Gate {
        let worlds = here.iter().zip(there).map(|(&here, &there)| Worlds { here, there });
        let mut valuation = Valuation::new(self.store, self.atoms.iter().copied().zip(worlds));
        let gates = self.rules().map(|rule| match self.store.node(rule) {
            (Formula::Implies, &[body, head]) if self.encoding == Encoding::Program => {
                let [body, head] = [body, head].map(|part| valuation.of(&mut qbf.circuit, part).here);
                qbf.circuit.implies(body, head)
            }
            _ => valuation.of(&mut qbf.circuit, rule).here,
        });
        let gates = gates.collect_vec();
        qbf.circuit.and(gates)
    }

    /// (V < V') ∧ τ[T], and `more`.
    pub fn is_smaller_model(self, qbf: &mut Qbf, here: &[Gate], there: &[Gate], more: Gate) -> Gate {
        let claims = [qbf.circuit.proper_subset(here, there), self.holds(qbf, here, there), more];
        qbf.and(claims)
    }

    /// T' ∧ ¬∃V((V < V') ∧ τ[T]) (theorems 1 and 2); or (V = V') ∧ CIRC(τ[T]; V) (theorems 3 and 4).
    pub fn is_answer_set(self, qbf: &mut Qbf, there: &[Gate], role: &str) -> Gate {
        let model = match self.encoding {
            Encoding::Circumscription => qbf.equal_to(self.copy(&format!("{role}circumscribed")), there),
            _ => there.to_vec(),
        };
        qbf.forall(self.copy(&format!("{role}here")), |qbf, here| {
            let smaller = [qbf.circuit.proper_subset(here, &model), self.holds(qbf, here, there)];
            let claims = [self.holds(qbf, &model, there), !qbf.and(smaller)];
            qbf.and(claims)
        })
    }

    /// Φ ∧ Φ' (Oetsch et al., definition 4.6): `there` is an answer set of the theory joined with the facts.
    pub fn is_answer_set_with(self, qbf: &mut Qbf, there: &[Gate], facts: &[Gate], role: &str) -> Gate {
        qbf.forall(self.copy(role), |qbf, here| {
            let has_facts = qbf.circuit.subset(facts, here);
            let claims = [
                self.holds(qbf, there, there),
                qbf.circuit.subset(facts, there),
                !self.is_smaller_model(qbf, here, there, has_facts),
            ];
            qbf.and(claims)
        })
    }
}
