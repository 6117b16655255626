//! Models and answer sets in a QBF.

use itertools::Itertools;

use super::{Encoding, Qbf};
use crate::fault::{Fault, Result};
use crate::logic::{Formula, FormulaId, Store, formula_text};
use crate::reason::{Valuation, Worlds, atoms_of, with_exclusions};
use crate::sat::Gate;

/// A theory over a list of atoms. Minimality ranges over all of them: an atom that the theory lacks is false, not free.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub store: &'a Store,
    pub statements: &'a [FormulaId],
    pub atoms: &'a [FormulaId],
    pub encoding: Encoding,
}

impl Side<'_> {
    pub fn check(self) -> Result<()> {
        let mut is_nested = true;
        for &statement in self.statements.iter().filter(|_| self.encoding == Encoding::Program) {
            for rule in self.store.conjuncts(statement) {
                self.store.walk(rule, |node| {
                    is_nested &= node == rule || self.store.kind(node) != Formula::Implies;
                    is_nested
                });
            }
        }
        is_nested.then_some(()).ok_or_else(|| {
            Fault::input("`--encoding program` takes no implication within another").help("use `--encoding theory`")
        })
    }
}

impl Qbf {
    /// A variable for each atom; or the `shared` gate, where there is one.
    pub(super) fn copy(
        &mut self,
        side: Side,
        level: usize,
        role: &str,
        shared: impl Fn(usize) -> Option<Gate>,
    ) -> Vec<Gate> {
        let gates = side.atoms.iter().enumerate().map(|(at, &atom)| {
            shared(at).unwrap_or_else(|| {
                let gate = self.circuit.input();
                self.variables.push((level, gate, format!("{role} {}", formula_text(side.store, atom, usize::MAX))));
                gate
            })
        });
        gates.collect()
    }

    pub(super) fn fresh(&mut self, side: Side, level: usize, role: &str) -> Vec<Gate> {
        self.copy(side, level, role, |_| None)
    }

    /// τ: the theory holds here. For `Encoding::Program` it is also taken to hold there.
    pub(super) fn holds(&mut self, side: Side, here: &[Gate], there: &[Gate]) -> Gate {
        let worlds = here.iter().zip(there).map(|(&here, &there)| Worlds { here, there });
        let mut valuation = Valuation::new(side.store, side.atoms.iter().copied().zip(worlds));
        let rules = side.statements.iter().flat_map(|&statement| side.store.conjuncts(statement));
        let gates = rules.map(|rule| match side.store.node(rule) {
            (Formula::Implies, &[body, head]) if side.encoding == Encoding::Program => {
                let [body, head] = [body, head].map(|part| valuation.of(&mut self.circuit, part).here);
                self.circuit.implies(body, head)
            }
            _ => valuation.of(&mut self.circuit, rule).here,
        });
        let gates = gates.collect_vec();
        self.circuit.and(gates)
    }

    /// `here` is a proper subset of `there` and makes a model, and `more` holds.
    pub(super) fn undercuts(&mut self, side: Side, here: &[Gate], there: &[Gate], more: Gate) -> Gate {
        let claims = [self.circuit.proper_subset(here, there), self.holds(side, here, there), more];
        self.circuit.and(claims)
    }

    /// `there`, which is on level 0, is an answer set. The smaller models are quantified on `level`.
    pub(super) fn is_answer_set(&mut self, side: Side, there: &[Gate], level: usize, role: &str) -> Gate {
        let mut model = there.to_vec();
        if side.encoding == Encoding::Circumscription {
            model = self.fresh(side, 0, &format!("{role}circumscribed"));
            self.definitions.extend([self.circuit.subset(&model, there), self.circuit.subset(there, &model)]);
        }
        let here = self.fresh(side, level, &format!("{role}here"));
        let smaller = [self.circuit.proper_subset(&here, &model), self.holds(side, &here, there)];
        let claims = [self.holds(side, &model, there), !self.circuit.and(smaller)];
        self.circuit.and(claims)
    }
}

#[derive(Clone, Copy)]
pub enum Query {
    Consistency,
    Brave(FormulaId),
    Skeptical(FormulaId),
}

pub fn reasoning(store: &mut Store, statements: &[FormulaId], query: Query, encoding: Option<Encoding>) -> Result<Qbf> {
    let encoding = encoding.unwrap_or(Encoding::Theory);
    if !matches!(encoding, Encoding::Theory | Encoding::Program | Encoding::Circumscription) {
        return Err(
            Fault::input("this encoding is one for equivalence").help("use `theory`, `program` or `circumscription`")
        );
    }
    let (formula, is_skeptical) = match query {
        Query::Consistency => (FormulaId::TRUE, false),
        Query::Brave(formula) => (formula, false),
        Query::Skeptical(formula) => (formula, true),
    };
    let statements = with_exclusions(store, statements, &[]);
    let atoms = atoms_of(store, &[&statements[..], &[formula]].concat());
    let (mut qbf, side) = (Qbf::default(), Side { store, statements: &statements, atoms: &atoms, encoding });
    side.check()?;
    let there = qbf.fresh(side, 0, "there");
    let answer = qbf.holds(Side { statements: &[formula], encoding: Encoding::Theory, ..side }, &there, &there);
    let claims = [qbf.is_answer_set(side, &there, 1, ""), answer.with_sign(!is_skeptical)];
    let witness = qbf.circuit.and(claims);
    Ok(qbf.finish(witness, is_skeptical))
}
