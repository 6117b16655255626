//! What is known of an answer set of one program, and the values that it suggests for the predicates of another.
//!
//! An answer set is a supported model, and minimal on each of its loops. Any values will do for the other program, so a poor
//! choice only loses the proof.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Loop, Model, chosen, others};
use super::program::{Analysed, Interface, facts_of};
use super::proof::{Kernel, Proof};
use crate::logic::{FormulaId, Signature};
use crate::smt::Result;
use crate::smt::encoding::{Bool, Encoder, Extension, Interpretation, Piece, World, stem};
use crate::tuning;

pub(super) struct Hypotheses<'a> {
    pub kernel: Kernel<'a>,
    pub interface: &'a Interface,
    /// The relations for the facts of the context.
    facts: FxHashMap<Signature, Extension>,
    pub axioms: Vec<Bool>,
    /// The proofs of those axioms that were not assumed.
    pub lemmas: Vec<Proof>,
    pub loops: Vec<Loop<'a>>,
    /// The relations that an invariant may speak of.
    pub relations: Vec<Extension>,
}

/// Values for the predicates of a program.
pub(super) struct Witness<'a> {
    pub model: Model<'a>,
    /// The sets of predicates whose rules hold, and are minimal, by the choice of those values.
    pub settled: Vec<Vec<Signature>>,
}

impl<'a> Hypotheses<'a> {
    pub fn new(mut kernel: Kernel<'a>, interface: &'a Interface) -> Hypotheses<'a> {
        let (mut facts, mut relations) = (FxHashMap::default(), Vec::new());
        for &input in &interface.inputs {
            let relation = kernel.language.relation(&stem(kernel.store, input), input.arity as usize);
            if let Some(atoms) = interface.listed.get(&input)
                && atoms.len() <= tuning::LISTED_ATOMS
                && let Ok(is_listed) = is_one_of(&mut kernel, atoms)
            {
                kernel.language.restrict(relation, &is_listed);
            }
            relations.push(relation);
            facts.extend([(facts_of(kernel.store, input), relation), (input, relation)]);
        }
        for &predicate in &interface.everywhere {
            facts.insert(predicate, kernel.language.define("anything", predicate.arity as usize, Bool::constant(true)));
        }
        Hypotheses { kernel, interface, facts, axioms: Vec::new(), lemmas: Vec::new(), loops: Vec::new(), relations }
    }

    /// One that cannot be encoded is left out.
    fn assume(&mut self, axiom: Result<Bool>) {
        self.axioms.extend(axiom.into_iter().filter(|axiom| !axiom.is_true()));
    }

    fn with_facts(&self, program: &'a Analysed) -> Model<'a> {
        let mut model = Model { program, interpretation: Interpretation::default() };
        program.given.iter().for_each(|input| model.set(*input, self.facts[input]));
        model
    }

    /// Assumes an answer set of the program.
    pub fn answer_set(&mut self, program: &'a Analysed) -> Model<'a> {
        let (mut model, mut defined) = (self.with_facts(program), FxHashSet::default());
        let components = program.components(&program.predicates, |head, piece| others(self.kernel.store, head, piece));
        for (predicates, is_cyclic) in components {
            let pieces = program.deriving(&predicates).map(|rule| &rule.piece);
            if !is_cyclic
                && program.are_plain(self.kernel.store, &predicates)
                && model.define(&mut self.kernel, predicates[0], pieces).is_ok()
            {
                defined.insert(predicates[0]);
            } else {
                predicates.iter().for_each(|&predicate| model.declare(&mut self.kernel, predicate));
            }
        }
        for piece in program.rules.iter().map(|rule| &rule.piece) {
            if self.kernel.store.predicate(piece.head).is_none_or(|head| !defined.contains(&head)) {
                let holds = model.holds(&mut self.kernel, piece);
                self.assume(holds);
            }
        }
        let open = program.predicates.iter().copied().filter(|predicate| !defined.contains(predicate)).collect_vec();
        self.assume_support(&model, &open);
        let loops = program.loops(self.kernel.store).into_iter().filter(|&(_, is_cyclic)| is_cyclic);
        self.loops.extend(loops.map(|(predicates, _)| Loop { model: model.clone(), predicates }));
        model
    }

    fn assume_support(&mut self, model: &Model<'a>, predicates: &[Signature]) {
        for &predicate in predicates {
            let Ok(relation) = model.relation(predicate) else { continue };
            let supported = model.supported(&mut self.kernel, predicate);
            self.assume(supported.map(|supported| relation.is_within(supported)));
            self.relations.push(relation);
        }
    }

    /// The private predicates that both programs derive by the same rules from the same predicates.
    fn twins(&self, ours: &Model, theirs: &Analysed, private: &[Signature]) -> FxHashSet<Signature> {
        let keys = |program: &Analysed, head| program.deriving(&[head]).map(|rule| rule.key).collect::<FxHashSet<_>>();
        let is_alike =
            |&head: &Signature| ours.relation(head).is_ok() && keys(ours.program, head) == keys(theirs, head);
        let mut twins: FxHashSet<_> = private.iter().copied().filter(is_alike).collect();
        let rests_on_other = |twins: &FxHashSet<Signature>, head: Signature| {
            let used = theirs.deriving(&[head]).flat_map(|rule| rule.piece.predicates(self.kernel.store)).collect_vec();
            used.iter().any(|used| private.contains(used) && !twins.contains(used))
        };
        while let Some(&other) = twins.iter().find(|&&twin| rests_on_other(&twins, twin)) {
            twins.remove(&other);
        }
        twins
    }

    /// Values for the predicates of the other program, with our outputs.
    pub fn witness(&mut self, program: &'a Analysed, ours: &Model<'a>) -> Result<Witness<'a>> {
        let (mut model, mut settled) = (self.with_facts(program), Vec::new());
        let (outputs, mut private): (Vec<_>, Vec<_>) =
            program.predicates.iter().partition(|predicate| self.interface.outputs.contains(predicate));
        let twins = self.twins(ours, program, &private);
        for &predicate in outputs.iter().chain(&twins) {
            model.set(predicate, ours.relation(predicate)?);
        }
        private.retain(|predicate| !twins.contains(predicate));
        for (predicates, is_cyclic) in
            program.components(&private, |head, piece| others(self.kernel.store, head, piece))
        {
            let pieces = || program.deriving(&predicates).map(|rule| &rule.piece);
            let is_chosen = pieces().any(|piece| chosen(self.kernel.store, piece.head).is_some());
            if !is_cyclic && !is_chosen && model.define(&mut self.kernel, predicates[0], pieces()).is_ok() {
                if program.are_plain(self.kernel.store, &predicates) {
                    settled.push(predicates);
                }
            } else if program.are_monotone(self.kernel.store, &predicates) {
                // They have a least value, and that is the one that they get.
                predicates.iter().for_each(|&predicate| model.declare(&mut self.kernel, predicate));
                for piece in pieces() {
                    let holds = model.holds(&mut self.kernel, piece);
                    self.assume(holds);
                }
                self.assume_support(&model, &predicates);
                self.loops.push(Loop { model: model.clone(), predicates: predicates.clone() });
                settled.push(predicates);
            } else {
                for predicate in predicates {
                    let nothing =
                        self.kernel.language.define("nothing", predicate.arity as usize, Bool::constant(false));
                    model.set(predicate, ours.relation(predicate).unwrap_or(nothing));
                }
            }
        }
        Ok(Witness { model, settled })
    }
}

/// `x0`, `x1`, ... are the arguments of one of the atoms.
fn is_one_of(kernel: &mut Kernel, atoms: &[FormulaId]) -> Result<Bool> {
    let (atoms, none) = (kernel.store.atom_terms(atoms), Interpretation::default());
    let mut encoder = Encoder::new(kernel.store, kernel.language, &none);
    let fact = Piece { body: Vec::new(), head: FormulaId::TRUE };
    atoms.into_iter().map(|atom| encoder.derives(&fact, atom, World::There)).process_results(|cases| Bool::any(cases))
}
