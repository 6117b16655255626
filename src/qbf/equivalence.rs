//! Equivalence, as the negation of "there is a counterexample to one of the inclusions".

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::formula::Qbf;
use super::modules::Side;
use super::options::Encoding;
use crate::backend::sat::Gate;
use crate::fault::{Fault, Result};
use crate::ground::with_exclusions;
use crate::ground_equivalence::{Comparison, Costs, Notion};
use crate::logic::{FormulaId, Relation, Store, formula_text};
use crate::setting::Setting;
use crate::words::words;

pub fn equivalence(store: &mut Store, comparison: &Comparison, encoding: Option<Encoding>) -> Result<Qbf> {
    let Comparison { inputs, outputs, notion, assumptions, .. } = comparison;
    let mut sides = comparison.sides.each_ref().map(|side| with_exclusions(store, side, inputs));
    let mut atoms = store.atoms(&[&sides[0][..], &sides[1], inputs].concat());
    let [mut is_input, mut is_output] = [inputs, outputs].map(|some| {
        let some: FxHashSet<_> = some.iter().collect();
        atoms.iter().map(|atom| some.contains(atom)).collect_vec()
    });
    let costs = if comparison.tuples(store).is_empty() { Costs::Ignore } else { comparison.costs };
    if costs != Costs::Ignore && *notion == Notion::Strong {
        let fault = Fault::input("there is no QBF for strong equivalence with optimisation");
        return Err(fault
            .help(words!["use ", Setting::Notion.set_to("uniform")])
            .or(words!["leave the objectives out with ", Setting::Costs.set_to("ignore")]));
    }
    let encoding = fitting(comparison, costs, &is_input, &is_output, encoding)?;
    if encoding == Encoding::Reduction {
        let twins = inputs.iter().map(|&input| add_twin(store, &mut sides, input)).collect_vec();
        atoms.extend(twins);
        is_output.resize(atoms.len(), true);
        is_input = vec![false; atoms.len()];
    }
    let assumptions = with_exclusions(store, assumptions, if assumptions.is_empty() { &[] } else { inputs });
    let assumed_atoms = store.atoms(&[&atoms[..], &assumptions].concat());
    let sides = sides.each_ref().map(|statements| Side { store, statements, atoms: &atoms, encoding });
    sides.iter().try_for_each(|side| side.check())?;

    let counterexample = |qbf: &mut Qbf, there: &[Gate], facts: &[Gate]| {
        let differences = comparison.directions().iter().zip(["left.", "right."]).map(|(side, role)| {
            let [&ours, &theirs] = side.first(&sides);
            let inclusion = Inclusion { ours, theirs, there, is_input: &is_input, is_output: &is_output, costs, role };
            match (notion, encoding) {
                (Notion::Strong, _) => inclusion.fails_with_programs(qbf),
                (_, Encoding::Theory | Encoding::Program | Encoding::Circumscription) => inclusion.fails_alone(qbf),
                (_, Encoding::Models) => inclusion.fails_by_models(qbf),
                (_, Encoding::Reduction | Encoding::S | Encoding::T) => inclusion.fails_with_facts(qbf, facts),
            }
        });
        let differences = differences.collect_vec();
        let mut claims = vec![qbf.circuit.or(differences)];
        if !assumptions.is_empty() {
            let side = Side { statements: &assumptions, atoms: &assumed_atoms, ..sides[0] };
            claims.push(qbf.exists(side.copy("assumed.there"), |qbf, there| {
                side.is_answer_set_with(qbf, there, facts, "assumed.here")
            }));
        }
        qbf.circuit.and(claims)
    };
    let facts = sides[0].copy_sharing("fact", |at| (!is_input[at]).then_some(Gate::FALSE));
    let differ = Qbf::of(&store.budget, |qbf| {
        qbf.exists(sides[0].copy("there"), |qbf, there| {
            qbf.exists(facts, |qbf, facts| counterexample(qbf, there, facts))
        })
    });
    Ok(differ.negated())
}

/// The encoding that is asked for, or else the smallest, among those that fit the question.
fn fitting(
    comparison: &Comparison,
    costs: Costs,
    is_input: &[bool],
    is_output: &[bool],
    asked: Option<Encoding>,
) -> Result<Encoding> {
    use Encoding::*;
    let (takes_all, shows_all) = (!is_input.contains(&false), !is_output.contains(&false));
    let is_plain = comparison.assumptions.is_empty();
    let fitting = match comparison.notion {
        Notion::Strong => vec![Theory, Program],
        _ if costs != Costs::Ignore => vec![T, S],
        Notion::Ordinary if shows_all => vec![Theory, Program, Circumscription, S, T],
        Notion::Uniform if takes_all && shows_all && is_plain && !comparison.inclusion => vec![T, S, Models, Reduction],
        Notion::Uniform if is_plain => vec![T, S, Reduction],
        Notion::Uniform | Notion::Ordinary => vec![T, S],
    };
    Some(asked.unwrap_or(fitting[0])).filter(|encoding| fitting.contains(encoding)).ok_or_else(|| {
        let names = fitting.iter().map(|encoding| format!("`{encoding:?}`").to_lowercase()).join(", ");
        Fault::input("this encoding does not fit the question").help(format!("those that do are {names}"))
    })
}

/// Adds ¬¬v° ⊃ v° and v° ⊃ v, which reduce uniform to ordinary equivalence (Pearce et al., lemma 4). Returns v°.
fn add_twin(store: &mut Store, sides: &mut [Vec<FormulaId>; 2], input: FormulaId) -> FormulaId {
    let twin = store.proposition(&format!("{}°", formula_text(store, input, usize::MAX)));
    let chosen = store.not_not(twin);
    let rules = [store.implies(chosen, twin), store.implies(twin, input)];
    sides.iter_mut().for_each(|side| side.extend(rules));
    twin
}

/// The claim that each answer set of ours is one of theirs. Each method says that it fails at the model `there`.
#[derive(Clone, Copy)]
struct Inclusion<'a> {
    ours: Side<'a>,
    theirs: Side<'a>,
    there: &'a [Gate],
    is_input: &'a [bool],
    is_output: &'a [bool],
    costs: Costs,
    role: &'a str,
}

impl Inclusion<'_> {
    fn role(self, name: &str) -> String {
        format!("{}{name}", self.role)
    }

    /// T_E[T₁] ∧ ¬T_E[T₂] (Pearce et al., theorem 6 (i)).
    fn fails_alone(self, qbf: &mut Qbf) -> Gate {
        let claims = [
            self.ours.is_answer_set(qbf, self.there, self.role),
            qbf.not(|qbf| self.theirs.is_answer_set(qbf, self.there, &self.role("rival."))),
        ];
        qbf.and(claims)
    }

    /// A classical model that they lack; or a smaller model of ours that none of theirs lies above (theorem 6 (ii)).
    fn fails_by_models(self, qbf: &mut Qbf) -> Gate {
        let Inclusion { ours, theirs, there, .. } = self;
        qbf.exists(ours.copy(&self.role("here")), |qbf, here| {
            let is_uncovered = qbf.forall(ours.copy(&self.role("rival.here")), |qbf, between| {
                let is_above = qbf.circuit.subset(here, between);
                !theirs.is_smaller_model(qbf, between, there, is_above)
            });
            let classical = [ours.holds(qbf, there, there), !theirs.holds(qbf, there, there)];
            let cases = [qbf.and(classical), ours.is_smaller_model(qbf, here, there, is_uncovered)];
            qbf.circuit.or(cases)
        })
    }

    /// S = Φ ∧ Φ' ∧ ∀V⁴((B⁴ = B¹) → Ψ) (Oetsch et al., definition 4.6). T has B¹ in the place of B⁴ (definition 4.11).
    fn fails_with_facts(self, qbf: &mut Qbf, facts: &[Gate]) -> Gate {
        let Inclusion { ours, theirs, there, is_output, .. } = self;
        let shared = |at: usize| (ours.encoding != Encoding::S && is_output[at]).then_some(there[at]);
        let is_unmatched = qbf.forall(theirs.copy_sharing(&self.role("rival.there"), shared), |qbf, rival| {
            let [own, other] =
                [there, rival].map(|gates| is_output.iter().positions(|&is| is).map(|at| gates[at]).collect_vec());
            let within = [qbf.circuit.subset(&own, &other), qbf.circuit.subset(&other, &own)];
            let costs_the_same = match self.costs {
                Costs::Equal => ours.cost(there).is(&mut qbf.circuit, Relation::Equal, &theirs.cost(rival)),
                Costs::Optimal | Costs::Ignore => Gate::TRUE,
            };
            let agrees = qbf.and([within[0], within[1], costs_the_same]);
            qbf.not(|qbf| {
                let claims = [agrees, self.counts(qbf, theirs, rival, facts, "rival.")];
                qbf.and(claims)
            })
        });
        let claims = [self.counts(qbf, ours, there, facts, ""), is_unmatched];
        qbf.and(claims)
    }

    /// `there` is an answer set of the side with the facts; and an optimal one, if only those are compared.
    fn counts(self, qbf: &mut Qbf, side: Side, there: &[Gate], facts: &[Gate], role: &str) -> Gate {
        let is_answer_set = side.is_answer_set_with(qbf, there, facts, &self.role(&format!("{role}here")));
        let is_beaten = |qbf: &mut Qbf| side.has_cheaper(qbf, there, facts, &self.role(&format!("{role}better")));
        let claims = [is_answer_set, if self.costs == Costs::Optimal { qbf.not(is_beaten) } else { Gate::TRUE }];
        qbf.and(claims)
    }

    /// No smaller model of ours has just the inputs of `world` here.
    fn is_spoiler(self, qbf: &mut Qbf, world: &[Gate], role: &str) -> Gate {
        let others = self.ours.copy_sharing(&self.role(role), |at| self.is_input[at].then_some(world[at]));
        qbf.forall(others, |qbf, here| !self.ours.is_smaller_model(qbf, here, self.there, Gate::TRUE))
    }

    /// A model of ours such that each matching model of theirs has a smaller one, on inputs where ours has none. With all
    /// atoms as inputs, that is an HT-model of just one side (Pearce et al., theorem 6 (iii)).
    fn fails_with_programs(self, qbf: &mut Qbf) -> Gate {
        let Inclusion { ours, theirs, there, is_input, is_output, .. } = self;
        let shared = |at: usize| (is_input[at] || is_output[at]).then_some(there[at]);
        let is_unmatched = qbf.forall(theirs.copy_sharing(&self.role("rival.there"), shared), |qbf, rival| {
            qbf.exists(theirs.copy(&self.role("rival.here")), |qbf, here| {
                let is_spoiler = self.is_spoiler(qbf, here, "spoiled");
                let cases = [!theirs.holds(qbf, rival, rival), theirs.is_smaller_model(qbf, here, rival, is_spoiler)];
                qbf.circuit.or(cases)
            })
        });
        let claims = [ours.holds(qbf, there, there), self.is_spoiler(qbf, there, "here"), is_unmatched];
        qbf.and(claims)
    }
}
