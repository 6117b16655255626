//! Counterexamples to inclusion. Even levels are existential, until the whole formula is negated.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::encode::Side;
use super::{Encoding, Qbf};
use crate::fault::{Fault, Result};
use crate::logic::{Store, formula_text};
use crate::reason::{Comparison, Notion, atoms_of, with_exclusions};
use crate::sat::Gate;

/// What is asked, with a flag for each atom.
struct Alphabets {
    is_input: Vec<bool>,
    is_output: Vec<bool>,
}

fn among(gates: &[Gate], flags: &[bool]) -> Vec<Gate> {
    gates.iter().zip(flags).filter(|(_, flag)| **flag).map(|(&gate, _)| gate).collect()
}

pub fn equivalence(store: &mut Store, comparison: &Comparison, encoding: Option<Encoding>) -> Result<Qbf> {
    use Encoding::*;
    let Comparison { inputs, outputs, notion, assumptions, .. } = comparison;
    let mut sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, inputs));
    let [is_input, mut is_output]: [FxHashSet<_>; 2] = [inputs, outputs].map(|atoms| atoms.iter().copied().collect());
    let mut atoms = atoms_of(store, &[&sides[0][..], &sides[1], inputs].concat());
    let (takes_all, shows_all) =
        (atoms.iter().all(|atom| is_input.contains(atom)), atoms.iter().all(|atom| is_output.contains(atom)));
    let is_plain = assumptions.is_empty();
    let fitting = match notion {
        Notion::Strong => vec![Theory, Program],
        Notion::Ordinary if shows_all => vec![Theory, Program, Circumscription, S, T],
        Notion::Uniform if takes_all && shows_all && is_plain && !comparison.inclusion => vec![T, S, Models, Reduction],
        Notion::Uniform if is_plain => vec![T, S, Reduction],
        _ => vec![T, S],
    };
    let encoding = encoding.unwrap_or(fitting[0]);
    if !fitting.contains(&encoding) {
        let names = fitting.iter().map(|encoding| format!("`{encoding:?}`").to_lowercase()).join(", ");
        return Err(Fault::input("this encoding does not fit the question").help(format!("those that do are {names}")));
    }
    if encoding == Reduction {
        // Each input gets a twin that is freely chosen, and derives it.
        for &input in inputs {
            let twin = store.function(&format!("{}°", formula_text(store, input, usize::MAX)), &[]);
            let twin = store.atom(twin);
            let chosen = store.not_not(twin);
            let rules = [store.implies(chosen, twin), store.implies(twin, input)];
            sides.iter_mut().for_each(|side| side.extend(rules));
            is_output.insert(twin);
            atoms.push(twin);
        }
    }
    let is_input = atoms.iter().map(|atom| encoding != Reduction && is_input.contains(atom)).collect();
    let alphabets = Alphabets { is_input, is_output: atoms.iter().map(|atom| is_output.contains(atom)).collect() };
    let assumptions = with_exclusions(store, assumptions, if is_plain { &[] } else { inputs });
    let assumed_atoms = atoms_of(store, &[&atoms[..], &assumptions].concat());
    let sides = sides.each_ref().map(|statements| Side { store, statements, atoms: &atoms, encoding });
    sides.iter().try_for_each(|side| side.check())?;

    let mut qbf = Qbf::default();
    let there = qbf.fresh(sides[0], 0, "there");
    let facts = qbf.copy(sides[0], 0, "fact", |at| (!alphabets.is_input[at]).then_some(Gate::FALSE));
    let mut differences = Vec::new();
    for (from, role) in ["left.", "right."].into_iter().enumerate().take(if comparison.inclusion { 1 } else { 2 }) {
        let pair = [sides[from], sides[1 - from]];
        differences.push(match (notion, encoding) {
            (Notion::Strong, _) => qbf.with_programs(pair, &there, &alphabets, role),
            (_, Theory | Program | Circumscription) => {
                let claims = [
                    qbf.is_answer_set(pair[0], &there, 1, role),
                    !qbf.is_answer_set(pair[1], &there, 0, &format!("{role}rival.")),
                ];
                qbf.circuit.and(claims)
            }
            (_, Models) => qbf.by_models(pair, &there, role),
            _ => qbf.with_facts(pair, &there, &facts, &alphabets, role),
        });
    }
    let mut claims = vec![qbf.circuit.or(differences)];
    if !is_plain {
        let side = Side { statements: &assumptions, atoms: &assumed_atoms, ..sides[0] };
        let there = qbf.fresh(side, 0, "assumed.there");
        claims.push(qbf.answer_set_with(side, &there, &facts, 1, "assumed.here"));
    }
    let counterexample = qbf.circuit.and(claims);
    Ok(qbf.finish(counterexample, true))
}

impl Qbf {
    /// `there` is an answer set of the side joined with the facts.
    fn answer_set_with(&mut self, side: Side, there: &[Gate], facts: &[Gate], level: usize, role: &str) -> Gate {
        let here = self.fresh(side, level, role);
        let has_facts = self.circuit.subset(facts, &here);
        let claims = [
            self.holds(side, there, there),
            self.circuit.subset(facts, there),
            !self.undercuts(side, &here, there, has_facts),
        ];
        self.circuit.and(claims)
    }

    /// The encodings S and T.
    fn with_facts(
        &mut self,
        [ours, theirs]: [Side; 2],
        there: &[Gate],
        facts: &[Gate],
        alphabets: &Alphabets,
        role: &str,
    ) -> Gate {
        let shares = |at: usize| ours.encoding != Encoding::S && alphabets.is_output[at];
        let rival = self.copy(theirs, 1, &format!("{role}rival.there"), |at| shares(at).then_some(there[at]));
        let agrees = self.agree(there, &rival, &alphabets.is_output);
        // Without a copy of its own the rival needs no universal block, and its smaller model moves outward.
        let level = if rival == there { 0 } else { 2 };
        let is_matched = [agrees, self.answer_set_with(theirs, &rival, facts, level, &format!("{role}rival.here"))];
        let claims =
            [self.answer_set_with(ours, there, facts, 1, &format!("{role}here")), !self.circuit.and(is_matched)];
        self.circuit.and(claims)
    }

    fn agree(&mut self, first: &[Gate], second: &[Gate], on: &[bool]) -> Gate {
        let (first, second) = (among(first, on), among(second, on));
        let both = [self.circuit.subset(&first, &second), self.circuit.subset(&second, &first)];
        self.circuit.and(both)
    }

    /// A classical model that the other side lacks; or a smaller model that none of the other side's lies above.
    fn by_models(&mut self, [ours, theirs]: [Side; 2], there: &[Gate], role: &str) -> Gate {
        let (here, between) =
            (self.fresh(ours, 0, &format!("{role}here")), self.fresh(ours, 1, &format!("{role}rival.here")));
        let is_above = self.circuit.subset(&here, &between);
        let is_covered = self.undercuts(theirs, &between, there, is_above);
        let classical = [self.holds(ours, there, there), !self.holds(theirs, there, there)];
        let cases = [self.circuit.and(classical), self.undercuts(ours, &here, there, !is_covered)];
        self.circuit.or(cases)
    }

    /// No smaller model of the side has just these inputs here. With no other atoms, that needs no quantifier.
    fn spoils(
        &mut self,
        side: Side,
        inputs: &[Gate],
        there: &[Gate],
        is_input: &[bool],
        level: usize,
        role: &str,
    ) -> Gate {
        let here = self.copy(side, level, role, |at| is_input[at].then_some(inputs[at]));
        !self.undercuts(side, &here, there, Gate::TRUE)
    }

    /// A model of ours such that each matching model of theirs has a smaller one, on inputs where ours has none.
    fn with_programs(
        &mut self,
        [ours, theirs]: [Side; 2],
        there: &[Gate],
        Alphabets { is_input, is_output }: &Alphabets,
        role: &str,
    ) -> Gate {
        let rival = self
            .copy(theirs, 1, &format!("{role}rival.there"), |at| (is_input[at] || is_output[at]).then_some(there[at]));
        let level = if rival == there { 0 } else { 2 };
        let here = self.fresh(theirs, level, &format!("{role}rival.here"));
        let spoils = self.spoils(ours, &here, there, is_input, level + 1, &format!("{role}spoiled"));
        let is_lost = [!self.holds(theirs, &rival, &rival), self.undercuts(theirs, &here, &rival, spoils)];
        let claims = [
            self.holds(ours, there, there),
            self.spoils(ours, there, there, is_input, 1, &format!("{role}here")),
            self.circuit.or(is_lost),
        ];
        self.circuit.and(claims)
    }
}
