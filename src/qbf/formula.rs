//! A QBF, written with its quantifiers where its definition has them, and held in prenex form.

use crate::backend::sat::{Circuit, Gate};
use crate::budget::Budget;

/// One variable of a quantifier: a new one with a name, or a gate from outside that takes its place.
pub enum Slot {
    New(String),
    Shared(Gate),
}

/// Where the subformula that is being built stands.
#[derive(Clone, Copy, Default)]
struct Scope {
    /// The level of the innermost quantifier around it. Even levels are existential.
    level: usize,
    is_negated: bool,
}

pub struct Qbf {
    pub circuit: Circuit,
    /// Each with its level and its name.
    pub(super) variables: Vec<(usize, Gate, String)>,
    scope: Scope,
    /// What holds by the definition of variables on level 0.
    definitions: Vec<Gate>,
    /// Whether the even levels have become universal, by a negation of the whole.
    pub(super) is_dual: bool,
    pub(super) matrix: Option<Gate>,
}

impl Qbf {
    /// The formula that `build` makes.
    pub fn of(budget: &Budget, build: impl FnOnce(&mut Qbf) -> Gate) -> Qbf {
        let (variables, scope, definitions) = Default::default();
        let mut qbf =
            Qbf { circuit: Circuit::new(budget), variables, scope, definitions, is_dual: false, matrix: None };
        let matrix = build(&mut qbf);
        qbf.matrix = Some(qbf.circuit.and(qbf.definitions.iter().copied().chain([matrix])));
        qbf
    }

    pub fn negated(self) -> Qbf {
        Qbf { matrix: self.matrix.map(|matrix| !matrix), is_dual: !self.is_dual, ..self }
    }

    fn gates(&mut self, level: usize, slots: Vec<Slot>) -> Vec<Gate> {
        let gates = slots.into_iter().map(|slot| match slot {
            Slot::Shared(gate) => gate,
            Slot::New(name) => {
                let gate = self.circuit.input();
                self.variables.push((level, gate, name));
                gate
            }
        });
        gates.collect()
    }

    /// The quantifier moves out to the first level of its kind. One without variables of its own takes no level.
    pub fn exists(&mut self, slots: Vec<Slot>, body: impl FnOnce(&mut Qbf, &[Gate]) -> Gate) -> Gate {
        let outer = self.scope;
        if slots.iter().any(|slot| matches!(slot, Slot::New(_))) && (outer.level % 2 == 1) != outer.is_negated {
            self.scope.level += 1;
        }
        let gates = self.gates(self.scope.level, slots);
        let gate = body(self, &gates);
        self.scope = outer;
        gate
    }

    pub fn forall(&mut self, slots: Vec<Slot>, body: impl FnOnce(&mut Qbf, &[Gate]) -> Gate) -> Gate {
        self.not(|qbf| qbf.exists(slots, |qbf, gates| qbf.not(|qbf| body(qbf, gates))))
    }

    /// The negation of a formula that may have quantifiers.
    pub fn not(&mut self, body: impl FnOnce(&mut Qbf) -> Gate) -> Gate {
        self.scope.is_negated ^= true;
        let gate = body(self);
        self.scope.is_negated ^= true;
        !gate
    }

    /// New variables that equal some of level 0. There is just one way to choose them, so they belong there too.
    pub fn equal_to(&mut self, slots: Vec<Slot>, originals: &[Gate]) -> Vec<Gate> {
        let copies = self.gates(0, slots);
        self.definitions.extend([self.circuit.subset(&copies, originals), self.circuit.subset(originals, &copies)]);
        copies
    }

    pub fn and<const N: usize>(&mut self, gates: [Gate; N]) -> Gate {
        self.circuit.and(gates)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_negation_turns_the_quantifiers_within_it() {
        let new = |name: &str| vec![Slot::New(name.to_owned())];
        let qbf = Qbf::of(&Budget::default(), |qbf| {
            qbf.exists(new("a"), |qbf, _| {
                qbf.forall(Vec::new(), |qbf, _| qbf.exists(new("b"), |_, b| b[0]));
                qbf.not(|qbf| qbf.exists(new("c"), |qbf, _| qbf.forall(new("d"), |_, d| d[0])))
            })
        });
        assert_eq!(qbf.variables.iter().map(|variable| variable.0).collect::<Vec<_>>(), [0, 0, 1, 2]);
    }
}
