//! A problem that takes a grounder, as it is for one set of input atoms.

mod coverage;
mod difference;
mod probes;
mod round;
mod search;

pub use coverage::{emptiness, extent};
pub use difference::Comparer;
pub use round::{Bounds, Round};
pub use search::BoundedSearch;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::domain::Domain;
use super::problem::{Constant, Evaluated, Problem};
use crate::backend::Solvers;
use crate::fault::{Result, Span};

use crate::ground::{GroundTheory, Grounded, Listing};
use crate::ground_equivalence::Comparison;
use crate::log::Log;
use crate::logic::{Formula, FormulaId, Signature, Store, TermId};
use crate::syntax::Sort;
use probes::Probes;
use round::connect_inputs;

pub struct Grounding {
    pub sides: [Listing; 2],
    pub assumptions: Option<Listing>,
    pub domain: Domain,
    pub probes: Probes,
}

impl Grounding {
    pub fn new(store: &mut Store, log: &Log, problem: &Problem, statements: &[Evaluated]) -> Result<Grounding> {
        let mut program = |theory| problem.for_clingo(store, theory, log);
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

    /// A rule of the right side whose grounding may never end.
    pub fn endless_on_the_right(&self) -> Option<Span> {
        self.sides[1].endless
    }

    /// The inputs that a rule whose grounding may never end has under `not`.
    pub fn horizons(&self, store: &Store, problem: &Problem) -> Vec<Signature> {
        let sides = self.sides.iter().zip(&problem.sides);
        let rules =
            sides.flat_map(|(listing, side)| side.theory.formulas().filter(|&(span, _)| Some(span) == listing.endless));
        let denied = rules.flat_map(|(_, rule)| store.uncurry(rule).0).filter(|&part| store.kind(part) == Formula::Not);
        denied
            .flat_map(|part| store.predicates(part))
            .filter(|input| problem.inputs.signatures.contains(input))
            .collect()
    }

    /// The ways to give values to the placeholders that are not `given` one.
    pub fn placeholder_values(
        &self,
        store: &mut Store,
        problem: &Problem,
        given: &[Constant],
        bounds: Bounds,
    ) -> impl Iterator<Item = Vec<Constant>> + use<> {
        let open =
            problem.placeholders.iter().filter(|placeholder| given.iter().all(|given| given.name != placeholder.name));
        let values = open.map(|placeholder| {
            let mut values = self.domain.placeholder(store, problem, placeholder, bounds.size);
            if placeholder.sort != Sort::Symbol {
                values.splice(..0, bounds.suggested.iter().take(4).map(|&value| store.integer(value)));
            }
            values
                .into_iter()
                .unique()
                .map(|value| Constant { name: placeholder.name, value, overrides: true })
                .collect_vec()
        });
        values.collect_vec().into_iter().multi_cartesian_product()
    }

    /// One value for each placeholder, which is this integer if it can be.
    pub fn small_values(&self, store: &mut Store, problem: &Problem, integer: i32) -> Vec<Constant> {
        let values = problem.placeholders.iter().map(|placeholder| {
            let value =
                if placeholder.sort == Sort::Symbol { self.domain.new_symbol() } else { store.integer(integer) };
            Constant { name: placeholder.name, value, overrides: true }
        });
        values.collect()
    }

    /// The facts that say which values stand in for all, if a context has these constants and there are these atoms.
    pub fn universe(&self, store: &mut Store, problem: &Problem, constants: &[Constant], atoms: &[TermId]) -> String {
        let mut in_play =
            self.domain.constants.iter().copied().chain(constants.iter().map(|constant| constant.value)).collect_vec();
        if problem.universe.has_choices() {
            in_play.extend((0..problem.max_size.min(1000) as i32).map(|value| store.integer(value)));
            in_play.push(self.domain.new_symbol());
        }
        in_play.extend(atoms.iter().flat_map(|&atom| store.arguments(atom)));
        problem.universe.facts(store, &in_play)
    }

    /// The sides, and then any assumptions, as they are to be grounded for a round.
    fn listings(
        &self,
        store: &mut Store,
        solvers: &Solvers,
        log: &Log,
        problem: &Problem,
        round: &Round,
        bounds: Bounds,
    ) -> Result<Vec<Listing>> {
        let mut listings = self.sides.iter().chain(&self.assumptions).cloned().collect_vec();
        if problem.universe.predicates().is_empty() {
            return Ok(listings);
        }
        let mut atoms = [&round.facts[..], &round.inputs].concat();
        // A specification must be free to choose the program's outputs, and some others.
        if problem.universe.has_choices()
            && let Some(side) = problem.specifications.iter().position(Option::is_none)
        {
            let outputs = problem.closed(store, &problem.outputs, &round.constants)?;
            for program in round.ground(store, solvers, log, problem, [(side, self.sides[side].clone())], bounds)? {
                let program = program.after(store, &Log::silent(), bounds.steps.unwrap_or(0))?;
                atoms.extend(outputs.select(store, &store.atoms(&program)));
            }
        }
        let facts = self.universe(store, problem, &round.constants, &store.atom_terms(&atoms));
        for (theory, listing) in listings.iter_mut().enumerate() {
            if problem.specifications.get(theory).is_none_or(Option::is_some) {
                listing.text += &facts;
            }
        }
        Ok(listings)
    }

    /// The sides, and then any assumptions.
    pub fn ground(
        &self,
        store: &mut Store,
        solvers: &Solvers,
        log: &Log,
        problem: &Problem,
        round: &Round,
        bounds: Bounds,
    ) -> Result<Vec<Grounded>> {
        let listings = self.listings(store, solvers, log, problem, round, bounds)?;
        round.ground(store, solvers, log, problem, listings.into_iter().enumerate(), bounds)
    }

    /// The comparison after a step; and the sides as they are with their probes.
    pub fn comparison(
        &self,
        store: &mut Store,
        log: &Log,
        problem: &Problem,
        round: &Round,
        grounded: &[Grounded],
        step: usize,
    ) -> Result<(Comparison, [GroundTheory; 2])> {
        let mut read =
            |at: usize| grounded.get(at).map_or(Ok(GroundTheory::default()), |theory| theory.after(store, log, step));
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

/// The assumptions over copies of the inputs. One that they derive must not pass for a fact of the instance.
fn on_copies(store: &mut Store, assumptions: &GroundTheory, inputs: &[FormulaId]) -> GroundTheory {
    let inputs = if assumptions.is_empty() { &[] } else { inputs };
    let copies: FxHashMap<_, _> = inputs.iter().map(|&input| (input, store.fresh_atom())).collect();
    let mut statements = inputs.iter().map(|input| store.implies(*input, copies[input])).collect_vec();
    statements.extend(assumptions.iter().map(|&statement| store.map(statement, |_, node| copies.get(&node).copied())));
    GroundTheory::new(store, statements)
}
