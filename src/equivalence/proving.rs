//! The strategy that hands a problem to the prover.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::multi_shot::Reliance;
use super::problem::Problem;
use super::statements::{Evaluated, canonical, core_of};
use crate::compare::{Costs, Notion};
use crate::compile::{Aux, TranslateOptions, compile};
use crate::emit::Target;
use crate::fault::Fault;
use crate::load::read_silently;
use crate::log::Log;
use crate::logic::{
    Action, Arithmetic, Evaluator, Flags, Formula, FormulaId, Rule, Side, Signature, Store, bounds_a_negated_variable,
    desugar,
};
use crate::proof::{self, Attempt, Contexts, Effort, Hints, Language, Program, Strong};
use crate::syntax::{Direction, Sort};

/// A problem in the prover's terms.
pub struct Claim<'a> {
    problem: &'a Problem,
    /// Of the sides and of the assumptions.
    statements: [Vec<Evaluated>; 3],
}

/// What the compiler would say of the right side, if it had made that from the left.
#[derive(Clone, Default)]
struct Provenance {
    hints: Hints,
    /// For the statements that it knows, by their numbers, the number of the source's statement that each stands for.
    origins: FxHashMap<usize, usize>,
    /// The predicates that it takes as given, each with the number of the source's statement that needs this.
    given: Vec<(usize, Signature)>,
}

/// The statement as the prover is to read it. `None` if clingo might give it another meaning.
fn faithful(store: &mut Store, statement: &Evaluated, arithmetic: Arithmetic) -> Option<Evaluated> {
    let mut is_doubtful = bounds_a_negated_variable(store, statement.core);
    store.walk(statement.core, |node| {
        if let (Formula::Conditional(side), &[literal, ..]) = store.node(node) {
            let is_denied = side == Side::Head && store.kind(literal) == Formula::Not;
            is_doubtful |= is_denied || store.has(literal, Flags::POOL | Flags::INTERVAL);
        }
        store.has(node, Flags::AGGREGATE)
    });
    let core = match store.action(statement.written) {
        _ if is_doubtful => return None,
        // An external atom is false unless it is given a value.
        Some((Action::External, terms)) => (store.arguments(terms).len() == 1).then_some(FormulaId::TRUE)?,
        _ if arithmetic == Arithmetic::Unguarded && store.has(statement.core, Flags::ARITHMETIC) => {
            Rule::of(store, statement.written)?;
            desugar(store, statement.written, Arithmetic::Guarded).ok()?
        }
        _ => statement.core,
    };
    Some(Evaluated { core, ..statement.clone() })
}

impl<'a> Claim<'a> {
    /// `None` if the problem has something that no proof covers.
    pub fn new(store: &mut Store, problem: &'a Problem, statements: &[Evaluated]) -> Option<Claim<'a>> {
        let theories = problem.theories();
        let has_cores = theories
            .iter()
            .flat_map(|theory| theory.sentences())
            .all(|(_, sentence)| sentence.core().is_ok() && sentence.check_guards().is_ok());
        (problem.steps.is_none() && has_cores && problem.differ_only_in_statements()).then_some(())?;
        let mut own = [(); 3].map(|()| Vec::new());
        for statement in statements {
            own[statement.theory].push(faithful(store, statement, theories[statement.theory].arithmetic)?);
        }
        Some(Claim { problem, statements: own })
    }

    pub fn language(&self, store: &Store) -> Language {
        let sort =
            |name| self.problem.placeholders.iter().find(|own| own.name == name).map_or(Sort::General, |own| own.sort);
        let open = self.problem.open.iter().map(|&name| (name, sort(name))).collect_vec();
        Language::new(store, self.problem.sides[0].theory.negation, Arithmetic::Guarded, &open)
    }

    fn predicates(&self, store: &Store, side: usize) -> Vec<Signature> {
        self.statements[side].iter().flat_map(|statement| store.predicates(statement.core)).unique().collect()
    }

    /// The outputs, with the shown terms and the tuples of the objectives where those are compared.
    fn outputs(&self, store: &Store) -> Vec<Signature> {
        let is_compared = |own: &Signature| store.is_action(own.name) && (own.arity > 1 || self.problem.compares_shown);
        let actions = (0..2).flat_map(|side| self.predicates(store, side)).filter(is_compared);
        self.problem.outputs.predicates(store).into_iter().chain(actions).unique().collect()
    }

    /// Whether there is a proof that takes nothing as given.
    pub fn holds(&self, store: &mut Store, log: &Log, attempt: &mut Attempt, effort: Effort) -> bool {
        let problem = self.problem;
        let public: FxHashSet<_> = problem.given(store).into_iter().chain(self.outputs(store)).collect();
        let private = [0, 1].map(|side| {
            self.predicates(store, side).into_iter().filter(|own| !public.contains(own)).collect::<FxHashSet<_>>()
        });
        let may_be_strong = problem.specifications.iter().all(Option::is_none) && problem.lemmas.is_empty();
        // Private predicates of the same name often mean the same, and then only the statements that differ need a proof.
        let by_name = |store: &mut Store, attempt: &mut Attempt| {
            attempt.begin(effort);
            may_be_strong && self.is_strong(store, attempt, Default::default(), Hints::default())
        };
        let are_alike = private[0] == private[1];
        if are_alike && by_name(store, attempt) {
            return true;
        }
        attempt.begin(effort);
        let holds = match problem.notion {
            Notion::Strong if private.iter().all(FxHashSet::is_empty) => false,
            Notion::Strong => {
                let hints = self.provenance(store, &private[1]).hints;
                self.is_strong(store, attempt, private, hints)
            }
            Notion::Uniform | Notion::Ordinary => self.holds_for_facts(store, log, attempt),
        };
        // If nothing else, this gives models with values for the variables of a rule that differs.
        holds || (!are_alike && effort == Effort::Quick && by_name(store, attempt))
    }

    /// The predicates that a proof must take to be settled without recursion, if the right side is a translation of the left
    /// that relies on this. That is assumed only for the statement that one guards, so each such statement is proved apart.
    pub fn holds_if_given(&self, store: &mut Store, attempt: &mut Attempt, effort: Effort) -> Option<Vec<Signature>> {
        let public: FxHashSet<_> = self.problem.given(store).into_iter().chain(self.outputs(store)).collect();
        let private = self.predicates(store, 1).into_iter().filter(|own| !public.contains(own)).collect();
        let Provenance { hints, origins, given } = self.provenance(store, &private);
        let guarded = given.iter().map(|&(statement, _)| statement).unique().collect_vec();
        if guarded.is_empty() {
            return None;
        }
        let mut strong = self.strong(store, [FxHashSet::default(), private], hints.clone())?;
        attempt.begin(effort);
        // The other statements make the group `None`.
        let group_of = |origin: Option<&usize>| origin.copied().filter(|origin| guarded.contains(origin));
        for group in guarded.iter().copied().map(Some).chain([None]) {
            let left = self.statements[0].iter().positions(|statement| group_of(Some(&statement.index)) == group);
            let right = (0..self.statements[1].len()).filter(|at| group_of(origins.get(at)) == group);
            let goals = [left.collect_vec(), self.with_definitions(store, &hints, right.collect())];
            let given = given.iter().filter(|&&(statement, _)| Some(statement) == group).map(|&(_, given)| given);
            let task =
                proof::Task { goals: [&goals[0], &goals[1]], uses_neighbours: false, given: &given.collect_vec() };
            if !strong.proves(store, attempt, task) {
                return None;
            }
        }
        Some(given.into_iter().map(|(_, predicate)| predicate).unique().collect())
    }

    /// These statements of the right side, and those that define the new predicates which they have.
    fn with_definitions(&self, store: &Store, hints: &Hints, mut statements: Vec<usize>) -> Vec<usize> {
        let owned = hints.owners.iter().filter_map(|(&at, &owner)| Some((owner?, at)));
        let (mut definitions, mut next) = (owned.sorted().into_group_map(), 0);
        while let Some(&at) = statements.get(next) {
            let used = store.predicates(self.statements[1][at].core);
            statements.extend(used.into_iter().filter_map(|predicate| definitions.remove(&predicate.name)).flatten());
            next += 1;
        }
        statements.into_iter().unique().collect()
    }

    fn is_strong(
        &self,
        store: &mut Store,
        attempt: &mut Attempt,
        private: [FxHashSet<Signature>; 2],
        hints: Hints,
    ) -> bool {
        let goals = [0, 1].map(|side| {
            let is_hidden = |own: &Signature| private.iter().any(|private| private.contains(own));
            self.statements[side]
                .iter()
                .positions(|own| own.differs || store.predicates(own.core).iter().any(is_hidden))
                .collect_vec()
        });
        let task = proof::Task { goals: [&goals[0], &goals[1]], uses_neighbours: true, given: &[] };
        self.strong(store, private, hints).is_some_and(|mut strong| strong.proves(store, attempt, task))
    }

    /// The sides for a proof of strong equivalence. `None` if a context may have the opposite of a private predicate: the
    /// two exclude each other, which a definition in its place would not say.
    fn strong(&self, store: &mut Store, private: [FxHashSet<Signature>; 2], hints: Hints) -> Option<Strong> {
        let inputs = self.problem.given(store);
        if inputs.iter().any(|input| private.iter().any(|side| side.contains(&input.opposite()))) {
            return None;
        }
        let [left, right] = self.statements[..2]
            .iter()
            .zip(private)
            .map(|(statements, private)| proof::Side {
                statements: statements.iter().map(|statement| statement.core).collect(),
                private,
                hints: Hints::default(),
            })
            .collect_array()?;
        let language = self.language(store);
        Some(Strong::new(store, language, [left, proof::Side { hints, ..right }]))
    }

    /// For `check`: the hints of that translation of the source which has the most of the program's rules.
    fn provenance(&self, store: &mut Store, private: &FxHashSet<Signature>) -> Provenance {
        let Some(source) = &self.problem.source else { return Provenance::default() };
        let may_have_hints =
            !private.is_empty() || self.statements[0].iter().any(|own| store.has(own.core, Flags::QUANTIFIER));
        let Ok(evaluator) = Evaluator::new(store, &source.constants()) else { return Provenance::default() };
        let keys = self.statements[1].iter().map(|statement| canonical(store, statement.core)).collect_vec();
        let settings =
            [Target::Gringo, Target::AspCore, Target::Dlv].into_iter().cartesian_product([Aux::Auto, Aux::Always]);
        let translations = settings.filter(|_| may_have_hints).filter_map(|(target, aux)| {
            let program = compile(
                store,
                source,
                &TranslateOptions { target, aux, ..TranslateOptions::default() },
                &Log::silent(),
                None,
            )
            .ok()?;
            let written = read_silently(store, &program.text(store, target), source.negation).ok()?;
            let rules = written.sentences().map(|(_, rule)| {
                let core = evaluator.formula(store, core_of(rule));
                canonical(store, core)
            });
            let lines: FxHashMap<_, _> = rules.zip(program.lines.iter().filter(|line| line.rule().is_some())).collect();
            let known = keys.iter().enumerate().filter_map(|(at, key)| Some((at, *lines.get(key)?)));
            let (owners, origins) = known.map(|(at, line)| ((at, line.defines), (at, line.origin as usize))).unzip();
            let mut given = proof::settled(store, source, &program);
            let Reliance { fixed, settled } = &self.problem.reliance;
            let is_relied_on = |predicate| fixed.contains(predicate) || settled.contains(predicate);
            given.extend(program.settled.iter().filter(|(_, predicate)| is_relied_on(predicate)));
            Some(Provenance { hints: Hints { owners, walks: program.walks }, origins, given })
        });
        translations.min_by_key(|own| std::cmp::Reverse(own.hints.owners.len())).unwrap_or_default()
    }

    pub fn program(&self, store: &mut Store, theory: usize) -> Program {
        let statements = self.statements[theory]
            .iter()
            .map(|statement| (statement.core, canonical(store, statement.core)))
            .collect();
        Program { statements }
    }

    fn holds_for_facts(&self, store: &mut Store, log: &Log, attempt: &mut Attempt) -> bool {
        let problem = self.problem;
        let everywhere = problem.universe.predicates();
        let mut inputs =
            problem.given(store).into_iter().filter(|own| !everywhere.contains(own)).unique().collect_vec();
        inputs.sort();
        let listed =
            problem.inputs.atoms.iter().filter_map(|&atom| Some((store.predicate(atom)?, atom))).into_group_map();
        let unlisted = problem.inputs.unlisted(store);
        let listed = listed.into_iter().filter(|(input, _)| !unlisted.contains(input)).collect();
        let contexts =
            Contexts { inputs, listed, outputs: self.outputs(store), everywhere, assumptions: self.program(store, 2) };
        let (programs, language) = ([0, 1].map(|side| self.program(store, side)), &mut self.language(store));
        // An answer set that both have need not be optimal in both.
        let is_one_way =
            problem.inclusion && (problem.costs != Costs::Optimal || !problem.sides.iter().any(|side| side.optimises));
        // To anthem, forward is from the specification to the program.
        let first = usize::from(problem.specifications[0].is_none() && problem.specifications[1].is_some());
        let holds = (0..if is_one_way { 1 } else { 2 }).all(|from| {
            let unwanted = if from == first { Direction::Backward } else { Direction::Forward };
            let lemmas = problem.lemmas.iter().filter(|lemma| lemma.direction != unwanted).cloned().collect_vec();
            let sides = [&programs[from], &programs[1 - from]];
            let (holds, unproved) =
                proof::includes(store, language, attempt, &contexts, sides, (&lemmas, usize::from(from != first)));
            for &at in unproved.iter().filter(|_| attempt.is_thorough() || holds) {
                let warning = Fault::input(
                    "this line of the outline is not used, since it was not proved or is no explicit definition",
                );
                log.warn(warning.at(lemmas[at].span).help("check it, or put lemmas before it that lead there"));
            }
            holds
        });
        holds
            && (contexts.assumptions.statements.is_empty()
                || !proof::is_contradictory(store, language, attempt, &contexts))
    }
}
