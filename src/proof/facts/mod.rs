//! With facts as contexts: each answer set of one program has the outputs of an answer set of the other.
//!
//! The first program's answer set is known to be a supported model, and minimal on each of its loops. From it the private
//! predicates of the second get values, and the goals say that this makes an answer set: a model, supported where the
//! program is tight (Fages), and elsewhere minimal. Any values will do for that, so a poor choice only loses the proof.

mod goals;
mod invariants;
mod model;
mod program;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub use program::Program;

use super::attempt::{Attempt, Stake};
use super::formulas::{Encoder, Interpretation, World};
use super::hidden::stem;
use super::language::{Language, apply, implies, or, over_terms, parameters};
use super::pieces::{Piece, pieces};
use super::{Encoded, Inexpressible, outline};
use crate::logic::{FormulaId, Signature, Store};
use crate::syntax::{Annotated, Role};
use model::{Model, chosen, others};
use program::{Analysed, facts_of};

/// The most atoms that a list may name and still restrict an input.
const LISTED: usize = 256;

pub struct Contexts {
    pub inputs: Vec<Signature>,
    /// For some inputs, the only atoms that may be facts.
    pub listed: FxHashMap<Signature, Vec<FormulaId>>,
    pub outputs: Vec<Signature>,
    /// Predicates that hold of all values.
    pub everywhere: Vec<Signature>,
    /// It has an answer set with just the admissible facts.
    pub assumptions: Program,
}

struct Proof<'a> {
    store: &'a mut Store,
    language: &'a mut Language,
    attempt: &'a mut Attempt,
    contexts: &'a Contexts,
    facts: FxHashMap<Signature, String>,
    axioms: Vec<String>,
    /// The recursive predicates whose values are known to be minimal.
    loops: Vec<(Model<'a>, Vec<Signature>)>,
    /// The relations that an invariant may speak of.
    relations: Vec<invariants::Relation>,
}

/// Whether the prover shows that no facts satisfy the assumptions.
pub fn is_contradictory(
    store: &mut Store,
    language: &mut Language,
    attempt: &mut Attempt,
    contexts: &Contexts,
) -> bool {
    let Ok(assumptions) = Analysed::new(store, &contexts.assumptions, contexts, language.negation) else {
        return false;
    };
    let mut proof = Proof::new(store, language, attempt, contexts);
    proof.answer_set(&assumptions).is_ok()
        && proof.proves("the assumptions contradict each other", "false", Stake::Guess)
}

/// Whether the prover shows that the second program matches each answer set of the first. The lemmas speak of the private
/// predicates of both, and of the one that is `preferred` where a name is in both. The error has those that were not proved.
pub fn includes(
    store: &mut Store,
    language: &mut Language,
    attempt: &mut Attempt,
    contexts: &Contexts,
    [first, second]: [&Program; 2],
    (lemmas, preferred): (&[Annotated], usize),
) -> (bool, Vec<usize>) {
    let programs = [&contexts.assumptions, first, second]
        .map(|program| Analysed::new(store, program, contexts, language.negation));
    let ([Ok(assumptions), Ok(first), Ok(second)], mut unproved) = (&programs, Vec::new()) else {
        return (false, Vec::new());
    };
    let mut proof = Proof::new(store, language, attempt, contexts);
    let mut prove = || {
        proof.answer_set(assumptions)?;
        let ours = proof.answer_set(first)?;
        let (theirs, settled) = proof.witness(second, &ours)?;
        unproved = proof.outline(lemmas, if preferred == 0 { [&ours, &theirs] } else { [&theirs, &ours] });
        proof.is_answer_set(&theirs, &ours, &settled)
    };
    (prove().is_ok(), unproved)
}

impl<'a> Proof<'a> {
    fn new(
        store: &'a mut Store,
        language: &'a mut Language,
        attempt: &'a mut Attempt,
        contexts: &'a Contexts,
    ) -> Proof<'a> {
        let mut proof = Proof {
            store,
            language,
            attempt,
            contexts,
            facts: FxHashMap::default(),
            axioms: Vec::new(),
            loops: Vec::new(),
            relations: Vec::new(),
        };
        for &input in &contexts.inputs {
            let (arity, none) = (input.arity as usize, Interpretation::default());
            let relation = proof.language.relation(&stem(proof.store, input), arity);
            let listed = contexts
                .listed
                .get(&input)
                .filter(|atoms| atoms.len() <= LISTED)
                .map(|atoms| proof.store.atom_terms(atoms));
            let (arguments, mut encoder) = (parameters("x", arity), Encoder::new(proof.store, proof.language, &none));
            let fact = Piece { body: Vec::new(), head: FormulaId::TRUE };
            let is_atom = |atom| encoder.derives(&fact, atom, World::There, |_| Ok("true".to_owned()));
            if let Some(Ok(cases)) = listed.map(|atoms| atoms.into_iter().map(is_atom).collect::<Encoded<Vec<_>>>()) {
                proof.language.assume(
                    &[&relation],
                    over_terms("forall", &arguments, &implies(&apply(&relation, &arguments), &or(cases))),
                );
            }
            proof.relations.push((relation.clone(), arity));
            proof.facts.extend([(facts_of(proof.store, input), relation.clone()), (input, relation)]);
        }
        for &predicate in &contexts.everywhere {
            proof
                .facts
                .insert(predicate, proof.language.define("anything", predicate.arity as usize, "true".to_owned()));
        }
        proof
    }

    fn proves(&mut self, title: &str, claim: &str, stake: Stake) -> bool {
        self.attempt.proves(self.store, self.language, &self.axioms, (title, claim), stake)
    }

    fn assume(&mut self, axiom: Encoded) {
        self.axioms.extend(axiom.into_iter().filter(|axiom| axiom != "true"));
    }

    fn given(&self, program: &'a Analysed) -> Model<'a> {
        let mut model = Model { program, interpretation: Interpretation::default() };
        program.given.iter().for_each(|own| model.set(*own, self.facts[own].clone()));
        model
    }

    /// Assumes an answer set of the program.
    fn answer_set(&mut self, program: &'a Analysed) -> Encoded<Model<'a>> {
        let (mut model, mut defined) = (self.given(program), FxHashSet::default());
        for (predicates, is_cyclic) in
            program.components(&program.predicates, |own, piece| others(self.store, own, piece))
        {
            let pieces = program.deriving(&predicates).map(|rule| &rule.piece);
            if !is_cyclic
                && program.are_plain(self.store, &predicates)
                && model.define(self.store, self.language, predicates[0], pieces).is_ok()
            {
                defined.insert(predicates[0]);
            } else {
                predicates.iter().for_each(|&own| model.declare(self.store, self.language, own));
            }
        }
        let is_definition =
            |store: &Store, piece: &Piece| store.predicate(piece.head).is_some_and(|own| defined.contains(&own));
        for piece in program.rules.iter().map(|rule| &rule.piece) {
            if !is_definition(self.store, piece) {
                let holds = model.holds(self.store, self.language, piece);
                self.assume(holds);
            }
        }
        let open = program.predicates.iter().copied().filter(|own| !defined.contains(own)).collect_vec();
        self.assume_minimal(&model, &open, program.loops(self.store));
        Ok(model)
    }

    fn assume_minimal(&mut self, model: &Model<'a>, predicates: &[Signature], loops: Vec<(Vec<Signature>, bool)>) {
        for &predicate in predicates {
            let support = model.support(self.store, self.language, predicate);
            self.assume(support);
            self.relations
                .extend(model.relation(predicate).map(|relation| (relation.clone(), predicate.arity as usize)));
        }
        self.loops.extend(loops.into_iter().filter(|own| own.1).map(|(predicates, _)| (model.clone(), predicates)));
    }

    /// The private predicates that both programs derive by the same rules from the same predicates.
    fn twins(&self, ours: &Model, theirs: &Analysed, private: &[Signature]) -> FxHashSet<Signature> {
        let keys = |program: &Analysed, own: Signature| {
            program.deriving(&[own]).map(|rule| rule.key).collect::<FxHashSet<_>>()
        };
        let mut twins: FxHashSet<_> = private
            .iter()
            .copied()
            .filter(|&own| ours.relation(own).is_ok() && keys(ours.program, own) == keys(theirs, own))
            .collect();
        let rests_on_other = |twins: &FxHashSet<Signature>, own: Signature| {
            let mut used =
                theirs.deriving(&[own]).flat_map(|rule| rule.piece.predicates(self.store)).collect_vec().into_iter();
            used.any(|used| private.contains(&used) && !twins.contains(&used))
        };
        while let Some(&other) = twins.iter().find(|&&own| rests_on_other(&twins, own)) {
            twins.remove(&other);
        }
        twins
    }

    /// Values for the predicates of the other program; and the sets of them whose rules hold and are minimal by that choice.
    fn witness(&mut self, program: &'a Analysed, ours: &Model<'a>) -> Encoded<(Model<'a>, Vec<Vec<Signature>>)> {
        let (mut model, mut settled) = (self.given(program), Vec::new());
        let (outputs, private): (Vec<_>, Vec<_>) =
            program.predicates.iter().partition(|own| self.contexts.outputs.contains(own));
        let twins = self.twins(ours, program, &private);
        for &predicate in outputs.iter().chain(&twins) {
            model.set(predicate, ours.relation(predicate)?.clone());
        }
        let private = private.into_iter().filter(|own| !twins.contains(own)).collect_vec();
        for (predicates, is_cyclic) in program.components(&private, |own, piece| others(self.store, own, piece)) {
            let (first, pieces) = (predicates[0], || program.deriving(&predicates).map(|rule| &rule.piece));
            let is_chosen = pieces().any(|piece| chosen(self.store, piece.head).is_some());
            if !is_cyclic && !is_chosen && model.define(self.store, self.language, first, pieces()).is_ok() {
                settled.extend(program.are_plain(self.store, &predicates).then_some(predicates));
            } else if program.are_monotone(self.store, &predicates) {
                predicates.iter().for_each(|&own| model.declare(self.store, self.language, own));
                for piece in pieces() {
                    let holds = model.holds(self.store, self.language, piece);
                    self.assume(holds);
                }
                self.assume_minimal(&model, &predicates, vec![(predicates.clone(), true)]);
                settled.push(predicates);
            } else {
                for own in predicates {
                    let nothing = self.language.define("nothing", own.arity as usize, "false".to_owned());
                    model.set(own, ours.relation(own).cloned().unwrap_or(nothing));
                }
            }
        }
        Ok((model, settled))
    }

    /// Proves the lemmas in turn, and assumes each that is proved. Returns the numbers of the others.
    fn outline(&mut self, lemmas: &[Annotated], [first, second]: [&Model<'a>; 2]) -> Vec<usize> {
        let mut model = Model {
            interpretation: second.interpretation.clone().into_iter().chain(first.interpretation.clone()).collect(),
            ..*first
        };
        // anthem's name for a private predicate of the second program that the first has too.
        for (&(own, _), relation) in &second.interpretation {
            let renamed = Signature { name: self.store.symbol(&format!("{}_p", self.store.name(own.name))), ..own };
            if model.relation(renamed).is_err() {
                model.set(renamed, relation.clone());
            }
        }
        lemmas.iter().positions(|lemma| self.lemma(&mut model, lemma).is_err()).collect()
    }

    fn lemma(&mut self, model: &mut Model, lemma: &Annotated) -> Encoded<()> {
        let whole = Piece { body: Vec::new(), head: lemma.formula };
        let goals = match lemma.role {
            Role::Definition => {
                let (body, head) = outline::explicit_definition(self.store, lemma.formula).ok_or(Inexpressible)?;
                let predicate =
                    self.store.predicate(head).filter(|&own| model.relation(own).is_err()).ok_or(Inexpressible)?;
                return model.define(self.store, self.language, predicate, [Piece { body, head }].iter());
            }
            Role::InductiveLemma => outline::induction(self.store, lemma.formula).ok_or(Inexpressible)?.to_vec(),
            _ => pieces(self.store, lemma.formula)?,
        };
        for goal in goals {
            self.rule(model, &goal)?;
        }
        self.axioms.push(model.holds(self.store, self.language, &whole)?);
        Ok(())
    }
}
