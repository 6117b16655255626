//! A problem that takes a grounder, as it is for one set of input atoms.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::{self, Constant};
use super::domain::{Domain, Inputs};
use super::firing::{Fired, Probes};
use super::problem::Problem;
use super::statements::Evaluated;
use crate::backend::Solvers;
use crate::compare::{Comparison, Notion};
use crate::fault::{Fault, Result};
use crate::ground::{Contexts, GroundTheory, Grounded, Listing, Setting, ground};
use crate::log::Log;
use crate::logic::{Flags, Formula, FormulaId, Signature, Store, formula_text};
use crate::lower::Base;

pub struct Grounding {
    sides: [Listing; 2],
    assumptions: Option<Listing>,
    pub domain: Domain,
    pub probes: Probes,
}

/// The contexts that one grounding serves.
#[derive(Clone, Default)]
pub struct Round {
    /// What they all have.
    pub facts: Vec<FormulaId>,
    pub inputs: Vec<FormulaId>,
    /// For each input, the size of the smallest domain that has it. Empty if all are alike.
    pub sizes: Vec<usize>,
    /// Statements that have an answer set with just the facts over the inputs that count.
    pub admitting: Vec<FormulaId>,
    pub constants: Vec<Constant>,
}

impl From<Inputs> for Round {
    fn from(Inputs { atoms, sizes }: Inputs) -> Round {
        Round { inputs: atoms, sizes, ..Round::default() }
    }
}

impl Round {
    /// With values for more constants, and the inputs that the options name by those.
    pub fn with_constants(&self, store: &mut Store, problem: &Problem, more: &[Constant]) -> Result<Round> {
        let mut round = Round { constants: [&self.constants, more].concat(), ..self.clone() };
        if !problem.inputs.open.is_empty() {
            let named = problem.closed(store, &problem.inputs, &round.constants)?.atoms;
            round.inputs = round.inputs.into_iter().chain(named).unique().collect();
            if !round.sizes.is_empty() {
                round.sizes.resize(round.inputs.len(), 0);
            }
        }
        Ok(round)
    }
}

/// The predicate that stands for an input such as `d(n)`, which the theories read as other atoms. No input can spell it.
const AS_WRITTEN: &str = "#written";

/// A rule of a context, with its atoms as they are to be written.
pub fn as_written(store: &mut Store, rule: FormulaId) -> FormulaId {
    let Some(name) = store.known(AS_WRITTEN) else { return rule };
    store.map(rule, |store, node| {
        let atom = store.as_atom(node).filter(|&atom| store.signature(atom).is_some_and(|own| own.name == name))?;
        Some(store.atom(*store.arguments(atom).first()?))
    })
}

/// How far a grounding goes.
#[derive(Clone, Copy)]
pub struct Depth<'a> {
    pub steps: Option<usize>,
    pub most_statements: usize,
    /// The rules that need no probe any more. `None` if no rule does.
    pub fired: Option<&'a Fired>,
}

impl Grounding {
    pub fn new(store: &mut Store, log: &Log, problem: &Problem, statements: &[Evaluated]) -> Result<Grounding> {
        // A new predicate of one side must not pass for a public one of the other.
        let public: FxHashSet<_> = [&problem.inputs, &problem.outputs]
            .iter()
            .flat_map(|alphabet| alphabet.predicates(store))
            .chain(problem.given(store))
            .map(|own| own.name)
            .collect();
        // A source means what it does in its own modules, whatever the contexts are.
        let is_whole = problem.source.is_some() || (problem.steps.is_some() && problem.notion != Notion::Strong);
        let base = if is_whole { Base::Whole } else { Base::Open };
        let mut program = |theory| Listing::program(store, theory, public.clone(), base, log);
        let programs = [program(&problem.sides[0].theory)?, program(&problem.sides[1].theory)?];
        let assumed =
            (!problem.assumptions.statements.is_empty()).then(|| program(&problem.assumptions)).transpose()?;
        Ok(Grounding {
            sides: [0, 1].map(|side| Listing::new(store, &problem.sides[side].theory, &programs[side])),
            assumptions: assumed.map(|program| Listing::new(store, &problem.assumptions, &program)),
            domain: Domain::new(store, problem, statements),
            probes: Probes::new(store, problem, &programs)?,
        })
    }

    /// Refuses what clingo may not be given, whether or not it comes to grounding.
    pub fn admit(&self, solvers: &Solvers) -> Result<()> {
        let mut listings = self.sides.iter().chain(&self.assumptions);
        listings.try_for_each(|listing| listing.admit(solvers))
    }

    pub fn may_not_end(&self) -> bool {
        self.sides.iter().chain(&self.assumptions).any(|listing| listing.endless.is_some())
    }

    /// The inputs that a rule whose grounding may never end has under `not`.
    pub fn horizons(&self, store: &Store, problem: &Problem) -> Vec<Signature> {
        let sides = self.sides.iter().zip(&problem.sides);
        let rules =
            sides.flat_map(|(listing, side)| side.theory.formulas().filter(|own| Some(own.0) == listing.endless));
        let denied = rules.flat_map(|(_, rule)| store.uncurry(rule).0).filter(|&part| store.kind(part) == Formula::Not);
        denied.flat_map(|part| store.predicates(part)).filter(|own| problem.inputs.signatures.contains(own)).collect()
    }

    /// The sides, and then any assumptions.
    pub fn ground(
        &self,
        store: &mut Store,
        solvers: &Solvers,
        log: &Log,
        problem: &Problem,
        (round, Depth { steps, most_statements, fired }): (&Round, Depth),
    ) -> Result<Vec<Grounded>> {
        let Round { facts, inputs, .. } = round;
        let constants = &problem.theories().map(|theory| {
            let holding = round.constants.iter().filter(|constant| constant.holds_in(theory));
            holding.map(|constant| constant.text(store)).collect_vec()
        });
        let mut listings = self.sides.iter().chain(&self.assumptions).cloned().collect_vec();
        for (fired, side) in fired.into_iter().cartesian_product(0..2) {
            listings[side].text += &self.probes.rules(side, fired);
        }
        let contexts = if problem.notion == Notion::Strong { Contexts::Programs } else { Contexts::Facts };
        let setting = Setting { contexts, inputs, facts, constants, steps, most_statements };
        if !problem.universe.predicates().is_empty() {
            let mut atoms = [&facts[..], inputs].concat();
            let mut in_play =
                self.domain.constants.iter().copied().chain(round.constants.iter().map(|own| own.value)).collect_vec();
            // A specification must be free to choose the program's outputs, and some others.
            if problem.universe.has_choices() {
                if let Some(side) = problem.specifications.iter().position(Option::is_none) {
                    let setting = Setting { constants: &constants[side..], ..setting };
                    let outputs = problem.closed(store, &problem.outputs, &round.constants)?;
                    for program in ground(store, solvers, log, vec![self.sides[side].clone()], setting)? {
                        let program = program.after(store, &Log::silent(), steps.unwrap_or(0))?;
                        atoms.extend(outputs.select(store, &store.atoms(&program)));
                    }
                }
                in_play.extend((0..problem.max_size.min(1000) as i32).map(|value| store.integer(value)));
                in_play.push(self.domain.new_symbol());
            }
            in_play.extend(store.atom_terms(&atoms).into_iter().flat_map(|atom| store.arguments(atom)));
            let facts = problem.universe.facts(store, &in_play);
            let is_written = problem.specifications.iter().map(Option::is_some).chain([true]);
            listings.iter_mut().zip(is_written).filter(|own| own.1).for_each(|own| own.0.text += &facts);
        }
        ground(store, solvers, log, listings, setting)
    }

    /// The comparison after a step; and the sides as they are with their probes.
    pub fn comparison(
        &self,
        store: &mut Store,
        log: &Log,
        problem: &Problem,
        (round, grounded): (&Round, &[Grounded]),
        step: usize,
    ) -> Result<(Comparison, [GroundTheory; 2])> {
        let mut read =
            |at: usize| grounded.get(at).map_or(Ok(GroundTheory::default()), |own| own.after(store, log, step));
        let mut theories = [read(0)?, read(1)?, read(2)?];
        let inputs = connect_inputs(store, problem, round, &mut theories)?;
        let [left, right, mut assumptions] = theories;
        if !round.admitting.is_empty() {
            let stand_ins: FxHashMap<_, _> = round.inputs.iter().copied().zip(inputs.iter().copied()).collect();
            let admitting =
                round.admitting.iter().map(|&rule| store.map(rule, |_, node| stand_ins.get(&node).copied()));
            let admitting = admitting.collect_vec();
            assumptions = on_copies(store, &assumptions, &inputs).with(store, admitting);
        }
        let probed = [left, right];
        let sides = probed.each_ref().map(|side| self.probes.removed(store, side));
        let atoms = store.atoms(&[&sides[0][..], &sides[1]].concat());
        let outputs = problem.closed(store, &problem.outputs, &round.constants)?;
        let outputs = outputs.select(store, &[&atoms[..], &inputs].concat());
        let comparison = problem.comparison(store, sides, assumptions, [inputs, outputs], &atoms);
        Ok((Comparison { sizes: round.sizes.clone(), ..comparison }, probed))
    }
}

/// The inputs of the comparison. One that names a constant gets a stand-in, which is tied in each of the ground sides and
/// assumptions to the atom that it is there.
fn connect_inputs(
    store: &mut Store,
    problem: &Problem,
    round: &Round,
    ground: &mut [GroundTheory; 3],
) -> Result<Vec<FormulaId>> {
    let evaluators = problem.theories().into_iter().map(|theory| constants::evaluator(store, theory, &round.constants));
    let evaluators: Vec<_> = evaluators.try_collect()?;
    let (mut inputs, mut links) = (round.inputs.clone(), [(); 3].map(|()| Vec::new()));
    for input in &mut inputs {
        let readings = evaluators.iter().map(|evaluator| evaluator.formula(store, *input)).collect_vec();
        if readings.iter().all(|reading| reading == input) {
            continue;
        }
        if readings.iter().any(|&reading| store.has(reading, Flags::ARITHMETIC)) {
            let message =
                format!("the input `{}` names a constant that has no value", formula_text(store, *input, 200));
            return Err(Fault::limit(message).help("define the constant by a term that has one"));
        }
        let stand_in = store.function(AS_WRITTEN, &store.atom_terms(&[*input]));
        *input = store.atom(stand_in);
        for (links, reading) in links.iter_mut().zip(readings) {
            links.push(store.implies(*input, reading));
            // A context that is a program may also read the atom.
            links.extend((problem.notion == Notion::Strong).then(|| store.implies(reading, *input)));
        }
    }
    let has_assumptions = !problem.assumptions.statements.is_empty();
    for (theory, links) in ground.iter_mut().zip(links).take(if has_assumptions { 3 } else { 2 }) {
        *theory = std::mem::take(theory).with(store, links);
    }
    Ok(inputs)
}

/// The assumptions over copies of the inputs. One that they derive must not pass for a fact of the instance.
fn on_copies(store: &mut Store, assumptions: &GroundTheory, inputs: &[FormulaId]) -> GroundTheory {
    let inputs = if assumptions.is_empty() { &[] } else { inputs };
    let copies: FxHashMap<_, _> = inputs.iter().map(|&input| (input, store.fresh_atom())).collect();
    let mut statements = inputs.iter().map(|input| store.implies(*input, copies[input])).collect_vec();
    statements.extend(assumptions.iter().map(|&own| store.map(own, |_, node| copies.get(&node).copied())));
    GroundTheory::new(store, statements)
}
