//! One search for a difference, as each strategy makes it, and what the searches so far have seen.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::constants::{Constant, Definitions};
use super::dependencies::derived;
use super::firing::Fired;
use super::grounded::{Depth, Grounding, Round, as_written};
use super::problem::Problem;
use super::verdict::Counterexample;
use crate::backend::Solvers;
use crate::compare::{Comparison, Difference, Notion, compare, has_answer_set, is_admissible};
use crate::emit::{Emitter, Target};
use crate::fault::{Fault, Result};
use crate::ground::is_step_or_check;
use crate::log::Log;
use crate::logic::{FormulaId, Rule, Store, Symbol, TermId, order, term_texts};
use crate::syntax::Sort;

/// The most ground statements for a search that is only worth a try.
pub const TRIAL: usize = 200_000;
/// The most groundings of one round for the sake of externals.
const APART: usize = 64;

pub struct Search<'a> {
    pub solvers: &'a Solvers<'a>,
    pub log: &'a Log<'a>,
    pub problem: &'a Problem,
    /// How far the next groundings go.
    pub steps: Option<usize>,
    pub most_statements: usize,
    /// Whether any input so far has satisfied the assumptions.
    pub has_admissible_input: bool,
    /// Whether the verdict owes nothing to the assumptions.
    pub holds_for_any_input: bool,
    /// Whether the left side has had an answer set with any input.
    pub has_answer_set: bool,
    pub fired: Fired,
    /// The atoms that contexts have had, and the values that placeholders have.
    pub covered: FxHashSet<FormulaId>,
    pub placed: FxHashSet<(Symbol, TermId)>,
    /// More values for the integer placeholders.
    pub suggested: Vec<i32>,
    /// The atoms of the last difference.
    pub suspects: Vec<FormulaId>,
}

impl<'a> Search<'a> {
    pub fn new(solvers: &'a Solvers<'a>, log: &'a Log<'a>, problem: &'a Problem) -> Search<'a> {
        let (fired, covered, placed, suggested, suspects) = Default::default();
        Search {
            solvers,
            log,
            problem,
            steps: problem.steps,
            most_statements: usize::MAX,
            has_admissible_input: problem.assumptions.statements.is_empty() && problem.generators.is_empty(),
            holds_for_any_input: false,
            has_answer_set: !problem.is_bounded(),
            fired,
            covered,
            placed,
            suggested,
            suspects,
        }
    }

    /// Searches a comparison whose sides have these `facts` from the context. `cleared` is told of each size of domain
    /// that has been found to have no difference.
    pub fn ground(
        &mut self,
        store: &mut Store,
        comparison: &Comparison,
        facts: &[FormulaId],
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Counterexample>> {
        self.log.statistic("input atoms", comparison.inputs.len());
        self.log.statistic("output atoms", comparison.outputs.len());
        if comparison.inputs.is_empty() && !is_admissible(store, self.solvers, comparison) {
            return Ok(None);
        }
        self.has_admissible_input = self.has_admissible_input || is_admissible(store, self.solvers, comparison);
        let found = match self.problem.steps {
            Some(_) if comparison.notion == Notion::Strong => self.in_base(store, comparison, cleared)?,
            _ => compare(store, self.solvers, comparison, cleared)?,
        };
        Ok(found.map(|Difference { mut context, answer_set, only_in, sums }| {
            context.iter_mut().for_each(|rule| *rule = as_written(store, *rule));
            context.splice(..0, facts.iter().copied());
            let fixed = Alphabet::of_predicates(self.problem.reliance.fixed.iter().copied()).select(store, &answer_set);
            context.splice(..0, fixed.into_iter().filter(|fact| !context.contains(fact)).collect_vec());
            if !self.problem.generators.is_empty() {
                context = in_order(store, &context);
            }
            self.suspects = store.atoms(&[&context[..], &answer_set].concat());
            let mut emitter = Emitter::new(store, Target::Gringo);
            context.iter().filter_map(|&rule| Rule::of(store, rule)).for_each(|rule| emitter.rule(&rule));
            Counterexample {
                context: emitter.finish(),
                answer_set: term_texts(store, &store.as_shown(store.atom_terms(&answer_set))),
                only_in,
                under_negation: false,
                costs: self.problem.sides.iter().any(|side| side.optimises).then_some(sums),
                steps: None,
                constants: Default::default(),
            }
        }))
    }

    /// A difference whose context can stand in `base`. There a rule can neither read nor derive the atoms of later steps.
    fn in_base(
        &self,
        store: &mut Store,
        comparison: &Comparison,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Difference>> {
        let Some(found) = compare(store, self.solvers, comparison, cleared)? else { return Ok(None) };
        let mut later = FxHashSet::default();
        for theory in self.problem.sides.iter().map(|side| &side.theory) {
            let parts = theory
                .parts()
                .zip(&theory.statements)
                .filter(|own| own.0.is_some_and(|part| is_step_or_check(store, part)));
            later.extend(parts.filter_map(|own| own.1.as_sentence()).flat_map(|own| derived(store, own.written)));
        }
        let context = found.context.iter().map(|&rule| as_written(store, rule)).collect_vec();
        let rules = context.iter().filter(|&&rule| store.as_atom(rule).is_none());
        if !rules.flat_map(|&rule| store.predicates(rule)).any(|own| later.contains(&own)) {
            return Ok(Some(found));
        }
        let with_facts =
            compare(store, self.solvers, &Comparison { notion: Notion::Uniform, ..comparison.clone() }, cleared)?;
        with_facts.map(Some).ok_or_else(|| {
            Fault::limit("the sides differ only under rules about the atoms of later steps, which `base` cannot hold")
                .help("compare them under facts, with `--uniform` or `--instances`")
        })
    }

    /// The ways to give values to the placeholders that have none yet, in a domain of this size.
    pub fn placeholder_values(
        &self,
        store: &mut Store,
        grounding: &Grounding,
        given: &[Constant],
        size: usize,
    ) -> impl Iterator<Item = Vec<Constant>> + use<> {
        let open = self.problem.placeholders.iter().filter(|own| given.iter().all(|given| given.name != own.name));
        let values = open.map(|own| {
            let mut values = grounding.domain.placeholder(store, self.problem, own, size);
            let suggested = self.suggested.iter().filter(|_| own.sort != Sort::Symbol).take(4);
            values.splice(..0, suggested.map(|&value| store.integer(value)));
            values.into_iter().unique().map(|value| Constant { name: own.name, value, overrides: true }).collect_vec()
        });
        values.collect_vec().into_iter().multi_cartesian_product()
    }

    /// Searches a round, with each value that the placeholders have in a domain of this size.
    pub fn round(
        &mut self,
        store: &mut Store,
        grounding: &Grounding,
        round: &Round,
        size: usize,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Counterexample>> {
        for values in self.placeholder_values(store, grounding, &round.constants, size) {
            // A size is cleared only once it is for all values and steps.
            let is_whole = values.is_empty() && self.steps.is_none();
            let cleared = &mut |size| {
                if is_whole {
                    cleared(size)
                }
            };
            let round = round.with_constants(store, self.problem, &values)?;
            if let Some(found) = self.with_externals(store, grounding, &round, cleared)? {
                return Ok(Some(found));
            }
            self.placed.extend(values.iter().map(|constant| (constant.name, constant.value)));
            self.covered.extend(round.facts.iter().chain(&round.inputs));
        }
        Ok(None)
    }

    /// Searches a round. The inputs that the values of externals depend on are facts or missing in each grounding.
    fn with_externals(
        &mut self,
        store: &mut Store,
        grounding: &Grounding,
        round: &Round,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Counterexample>> {
        let Problem { externals, notion, generators, .. } = self.problem;
        if externals.depend_on_the_grounder() && self.steps.is_some() {
            return Err(externals.undecided("how the earlier steps went"));
        }
        let (apart, others): (Vec<_>, Vec<_>) =
            (0..round.inputs.len()).partition(|&at| externals.depend_on(store, round.inputs[at]));
        if apart.is_empty() {
            return self.each_step(store, grounding, round, cleared);
        }
        // The strategy for instances then splits them into families that share more facts.
        if !generators.is_empty() {
            return Err(externals.undecided("too many instances"));
        }
        let inputs = others.iter().map(|&at| round.inputs[at]).collect();
        let sizes = others.iter().filter_map(|&at| round.sizes.get(at)).copied().collect();
        let mut part = Round { inputs, sizes, ..round.clone() };
        let mut subsets = apart.into_iter().map(|at| round.inputs[at]).powerset();
        for facts in subsets.by_ref().take(APART) {
            part.facts = [&round.facts[..], &facts].concat();
            if let Some(found) = self.each_step(store, grounding, &part, &mut |_| ())? {
                return Ok(Some(found));
            }
        }
        if subsets.next().is_some() {
            return Err(externals.undecided(&format!("more than {APART} sets of inputs")));
        }
        if *notion == Notion::Strong {
            return Err(externals.undecided("how the rules of the context are written"));
        }
        Ok(None)
    }

    /// Grounds a round, and searches it after each step.
    fn each_step(
        &mut self,
        store: &mut Store,
        grounding: &Grounding,
        round: &Round,
        cleared: &mut dyn FnMut(usize),
    ) -> Result<Option<Counterexample>> {
        let Search { solvers, log, problem, .. } = *self;
        // A probe is one more rule, and so may change the order of the externals.
        let fired = (problem.is_bounded() && !problem.externals.is_revalued).then_some(&self.fired);
        let depth = Depth { steps: self.steps, most_statements: self.most_statements, fired };
        let grounded = grounding.ground(store, solvers, log, problem, (round, depth))?;
        for step in 0..=self.steps.unwrap_or(0) {
            let (comparison, probed) = grounding.comparison(store, log, problem, (round, &grounded), step)?;
            if let Some(found) = self.ground(store, &comparison, &round.facts, cleared)? {
                let sides = problem.sides.each_ref().map(|side| &side.theory);
                let Definitions { lines, by_side: constants } = Definitions::new(store, sides, &round.constants)?;
                let (context, steps) = (lines + &found.context, self.steps.map(|_| step));
                return Ok(Some(Counterexample { context, steps, constants, ..found }));
            }
            if problem.is_bounded() {
                self.has_answer_set = self.has_answer_set || has_answer_set(store, solvers, &comparison);
                grounding.probes.fire(store, solvers, &comparison, &probed, &mut self.fired);
            }
        }
        Ok(None)
    }
}

/// Facts by predicate, as an instance is usually written.
fn in_order(store: &mut Store, facts: &[FormulaId]) -> Vec<FormulaId> {
    let sorted = store.atom_terms(facts).into_iter().sorted_by(|&left, &right| order(store, left, right));
    sorted.map(|atom| store.atom(atom)).collect()
}
