//! Seeded contexts that some evidence is about: the empty one, the bodies of the rules, and a few at random.

use fastrand::Rng;
use itertools::Itertools;

use crate::equivalence::outcome::{Context, Evidence, Extent};
use crate::equivalence::problem::{Constant, Evaluated, Problem, names};
use crate::equivalence::session::Session;
use crate::ground_equivalence::Notion;
use crate::logic::{Evaluator, Flags, FormulaId, Store, TermId};
use crate::syntax::{Placeholder, Sort};
use crate::tuning;

pub fn within(store: &mut Store, session: &Session, evidence: &Evidence) -> Vec<Context> {
    let (problem, extent) = (session.problem, evidence.extent.as_deref());
    let Ok(statements) = session.statements(store) else { return Vec::new() };
    let statements = statements.iter().filter(|statement| statement.theory < 2);
    let statements = statements.sorted_by_key(|statement| !statement.differs).take(tuning::AUDITED_FACTS).collect_vec();
    let values = values(store, problem, &statements);
    let mut sampler = Sampler { problem, extent, statements, values, random: Rng::with_seed(0) };
    let mut contexts = if problem.generators.is_empty() {
        let takes_rules = problem.notion == Notion::Strong
            && evidence.given.is_empty()
            && problem.reliance.fixed.is_empty()
            && problem.reliance.settled.is_empty()
            && problem.steps.is_none();
        let programs = sampler.programs(store, takes_rules).into_iter();
        programs.map(|rules| Context { rules, ..Context::default() }).collect()
    } else {
        sampler.instances(store, session)
    };
    // The last step comes first, since it has the most rules.
    let last = extent.and_then(|extent| extent.steps).or(problem.steps);
    for (number, context) in contexts.iter_mut().enumerate() {
        context.steps = last.map(|last| if number % 2 == 0 { last } else { sampler.random.usize(..=last) });
        for placeholder in &problem.placeholders {
            if context.constants.iter().all(|constant| constant.name != placeholder.name) {
                let Some(value) = sampler.value_for(store, placeholder) else { return Vec::new() };
                context.constants.push(Constant { name: placeholder.name, value, overrides: true });
            }
        }
    }
    contexts.into_iter().unique().collect()
}

/// The constants of the statements that differ, with the neighbours of the integers; and a few small integers. With wide
/// rules they are fewer.
fn values(store: &mut Store, problem: &Problem, statements: &[&Evaluated]) -> Vec<TermId> {
    let mut written = Vec::new();
    for statement in statements.iter().filter(|statement| statement.differs) {
        store.walk(statement.core, |node| {
            let terms = store.kind(node).terms();
            let terms = store.as_atom(node).map_or(&terms[..], |atom| store.arguments(atom));
            for &term in terms {
                store.walk_term(term, |part| {
                    if store.is_value(part) && !problem.has_open_constant(store, part) {
                        written.push(part);
                    }
                    true
                });
            }
            true
        });
    }
    let mut values = vec![store.integer(1), store.integer(2)];
    for value in written {
        match store.as_integer(value) {
            Some(integer @ -10_000..=10_000) => values.extend([0, 1, -1].map(|shift| store.integer(integer + shift))),
            Some(_) => {}
            None => values.push(value),
        }
    }
    values.extend([0, 3, -1].map(|integer| store.integer(integer)));
    let width = statements.iter().map(|statement| store.all_variables(statement.core).len() as u32).max().unwrap_or(0);
    let most = (1..=12).take_while(|count: &usize| count.saturating_pow(width) <= tuning::AUDITED_INSTANCES).count();
    values.into_iter().unique().take(most).collect()
}

struct Sampler<'a> {
    problem: &'a Problem,
    extent: Option<&'a Extent>,
    /// Some of the sides', those that differ first.
    statements: Vec<&'a Evaluated>,
    values: Vec<TermId>,
    random: Rng,
}

/// The input atoms of instances of statements.
#[derive(Default)]
struct Instance {
    /// Those that a body needs, those under `not`, and the others.
    premises: Vec<FormulaId>,
    denied: Vec<FormulaId>,
    heads: Vec<FormulaId>,
}

impl Sampler<'_> {
    fn programs(&mut self, store: &mut Store, takes_rules: bool) -> Vec<Vec<FormulaId>> {
        let (mut differing, mut for_each_value) = ([Instance::default(), Instance::default()], Vec::new());
        for &statement in &self.statements {
            let (Instance { premises, denied, .. }, side) =
                (self.instance(store, statement, |place| place), &mut differing[statement.theory]);
            // A statement that has no input as a premise may get one through those that are shared.
            if statement.differs || side.premises.is_empty() {
                side.premises.extend(premises);
                side.denied.extend(denied);
            }
            for value in 0..self.values.len() {
                for_each_value.extend(self.instance(store, statement, |_| value).premises);
            }
        }
        let [left, right] = differing;
        let denied = left.denied.iter().chain(&right.denied);
        let denied_by_one = denied.filter(|atom| left.denied.contains(atom) != right.denied.contains(atom));
        let blocked = left.premises.iter().chain(&right.premises).chain(denied_by_one).copied().collect();
        let mut programs =
            vec![Vec::new(), left.premises, right.premises, blocked, for_each_value, self.at_random(store)];
        if takes_rules {
            programs.push(self.with_loop(store));
        }
        programs
            .into_iter()
            .map(|rules| rules.into_iter().unique().take(tuning::AUDITED_FACTS).sorted().collect())
            .collect()
    }

    /// `choose` is given the number of each variable, and says which value it is to have.
    fn instance(&self, store: &mut Store, statement: &Evaluated, mut choose: impl FnMut(usize) -> usize) -> Instance {
        let variables = store.all_variables(statement.core).into_iter().enumerate();
        let values =
            variables.map(|(place, variable)| (variable, self.values[choose(place) % self.values.len()])).collect();
        let body = store.conjuncts(statement.core).into_iter().flat_map(|rule| store.uncurry(rule).0);
        let needed = body.flat_map(|part| store.positive_atoms(part)).collect_vec();
        let (positive, mut instance) = (store.positive_atoms(statement.core), Instance::default());
        for atom in store.atoms(&[statement.core]) {
            let substituted = store.substitute(atom, &values);
            let ground = Evaluator::default().formula(store, substituted);
            if !self.is_input(store, ground) {
                continue;
            }
            if needed.contains(&atom) {
                instance.premises.push(ground);
            } else if positive.contains(&atom) {
                instance.heads.push(ground);
            } else {
                instance.denied.push(ground);
            }
        }
        instance
    }

    fn is_input(&self, store: &Store, atom: FormulaId) -> bool {
        let (Some(term), Some(predicate)) = (store.as_atom(atom), store.predicate(atom)) else { return false };
        let inputs = &self.problem.inputs;
        let is_covered = match self.extent {
            Some(extent) => extent.atoms.contains(&atom),
            None => inputs.signatures.contains(&predicate) || inputs.atoms.contains(&atom),
        };
        let has_open_constant =
            store.arguments(term).iter().any(|&argument| self.problem.has_open_constant(store, argument));
        let is_excluded = names(store, [atom]).iter().any(|name| self.problem.one_sided.contains(name));
        is_covered && store.flags(atom) == Flags::NONE && !has_open_constant && !is_excluded
    }

    /// The premises of a few instances, and some of the atoms that they deny; and some atoms that are listed as inputs.
    fn at_random(&mut self, store: &mut Store) -> Vec<FormulaId> {
        let mut facts = Vec::new();
        for _ in 0..6 {
            let Some(&statement) = self.random.choice(&self.statements) else { break };
            let mut random = self.random.fork();
            let Instance { premises, mut denied, .. } = self.instance(store, statement, |_| random.usize(..));
            denied.truncate(random.usize(..=denied.len()));
            facts.extend(premises.into_iter().chain(denied));
            facts.extend(self.random.choice(&self.problem.inputs.atoms).filter(|&&atom| self.is_input(store, atom)));
        }
        facts
    }

    /// The premises of a statement that differs as choices, and its other atoms on one positive loop.
    fn with_loop(&self, store: &mut Store) -> Vec<FormulaId> {
        let Some(statement) = self.statements.first() else { return Vec::new() };
        let Instance { premises, denied, heads } = self.instance(store, statement, |_| 0);
        let others = [heads, denied].concat();
        let mut rules = premises.into_iter().map(|atom| store.excluded_middle(atom)).collect_vec();
        rules.extend(others.iter().circular_tuple_windows().map(|(&body, &head)| store.rule(&[body], head)));
        rules
    }

    /// For the first few files, an instance with many atoms and one with few.
    fn instances(&mut self, store: &Store, session: &Session) -> Vec<Context> {
        let mut contexts = Vec::new();
        for generator in self.problem.generators.iter().take(3) {
            for count in [tuning::AUDITED_FACTS, 4, 0] {
                let wanted = self.random.choose_multiple(0..generator.atoms.len(), count);
                let rules = generator.instance_with(store, session.solvers, &wanted).ok().flatten();
                contexts.extend(rules.map(|rules| Context {
                    rules,
                    constants: generator.constants.clone(),
                    steps: None,
                    instance: Some(generator.name.clone()),
                }));
            }
        }
        contexts
    }

    fn value_for(&mut self, store: &mut Store, placeholder: &Placeholder) -> Option<TermId> {
        match self.extent {
            Some(extent) => {
                let placed = extent.placed.iter().filter(|&&(name, _)| name == placeholder.name);
                self.random.choice(placed.map(|&(_, value)| value).sorted())
            }
            None if placeholder.sort == Sort::Symbol => Some(store.unused_constant("other")),
            None => Some(store.integer(self.random.i32(0..4))),
        }
    }
}
