//! One obligation: some statements of the source, and the rules that stand for them, have the same HT-models.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::is_tautology;
use crate::backend::{Scripts, Solvers};
use crate::emit::Derivation;
use crate::fault::{ErrorKind, Result};
use crate::ground::{Expander, GroundTheory};
use crate::ground_equivalence::{Comparison, Hints, compare};

use crate::log::Log;
use crate::logic::{
    Evaluator, Flags, Formula, FormulaId, Negation, Relation, Rule, Sign, Signature, Store, Symbol, Term, TermId,
};
use crate::lower::Sentence;

/// The most steps of the SAT solvers for the instances of one statement, after which it counts as not checked. There are no
/// hints for new atoms with variables, and a deep formula is then hard.
const STEPS: usize = 2000;
const STEPS_PER_RULE: usize = 2;

/// Some statements of the source, and the rules that are to stand for them.
pub struct Task<'a> {
    pub statements: Vec<&'a Sentence>,
    /// The numbers of the statements.
    pub numbers: Vec<usize>,
    pub rules: Vec<&'a Sentence>,
    /// For each rule, the new predicate that it is said to define.
    pub defined: Vec<Option<Symbol>>,
    /// Those of their `#program` part.
    pub parameters: Vec<Symbol>,
    /// The predicates that are taken to have one value in both worlds.
    pub given: Vec<Signature>,
}

/// The formulas of a task.
struct Obligation<'a> {
    task: &'a Task<'a>,
    statements: Vec<FormulaId>,
    rules: Vec<FormulaId>,
}

impl<'a> Obligation<'a> {
    /// `None` if some sentence is too large to have a core.
    fn new(task: &'a Task) -> Option<Obligation<'a>> {
        let cores = |side: &[&Sentence]| {
            side.iter().map(|sentence| Some(sentence.core().ok()?.formula())).collect::<Option<_>>()
        };
        Some(Obligation { task, statements: cores(&task.statements)?, rules: cores(&task.rules)? })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Proved,
    /// In each instance whose operations have values.
    ProvedWhereDefined,
    Sampled,
    Unchecked,
    Refuted,
}

/// How the instances over a domain come out.
#[derive(PartialEq, Eq)]
enum Instances {
    Agree,
    Differ,
    /// They differ, if two aggregates that are written differently do.
    DifferInAggregates,
    TooMany,
}

/// What all obligations of one translation share.
pub struct Checker<'a> {
    pub constants: Vec<(Symbol, TermId)>,
    /// Puts those in.
    pub evaluator: Evaluator,
    pub negation: Negation,
    pub new_predicates: &'a FxHashSet<Symbol>,
    pub derivation: &'a Derivation,
    /// Whether the target needs arithmetic, comparisons and aggregates in other forms than clingo.
    pub rewrites_terms: bool,
}

impl Checker<'_> {
    /// Puts in the constants, and for each parameter a value of which nothing is known.
    fn evaluator(&self, store: &mut Store, task: &Task) -> Result<Evaluator> {
        if task.parameters.is_empty() {
            return Ok(self.evaluator.clone());
        }
        let unknowns = (0..).map(|number| store.add_term(Term::Unknown(u32::MAX - number), &[]));
        let definitions =
            task.parameters.iter().copied().zip(unknowns).chain(self.constants.iter().copied()).collect_vec();
        Evaluator::new(store, &definitions)
    }

    /// The outcome, if no statement needs a grounder.
    pub fn ground(&self, store: &mut Store, task: &Task) -> Result<Option<Outcome>> {
        let Some(obligation) = Obligation::new(task) else { return Ok(None) };
        Ok(match self.instances(store, &obligation, &[])? {
            Instances::Agree => Some(Outcome::Proved),
            Instances::Differ | Instances::DifferInAggregates => Some(Outcome::Refuted),
            Instances::TooMany => None,
        })
    }

    /// The outcome, if there is one without a prover and without a sample.
    pub fn exactly(&self, store: &mut Store, task: &Task) -> Result<Option<Outcome>> {
        let Task { statements, rules, given, .. } = task;
        let claims = statements.iter().map(|sentence| sentence.written).filter(|&own| !is_tautology(store, own));
        if claims.eq(rules.iter().map(|rule| rule.written)) {
            return Ok(Some(Outcome::Proved));
        }
        // A parameter has a value only once its part is grounded.
        if given.is_empty()
            && task.parameters.is_empty()
            && let Some(outcome) = self.ground(store, task)?
        {
            return Ok(Some(outcome));
        }
        let Some(obligation) = self.obligation(store, task) else { return Ok(None) };
        let evaluator = self.evaluator(store, task)?;
        if let ([statement], []) = (&obligation.statements[..], &rules[..])
            && has_no_instance(store, &evaluator, *statement)
        {
            return Ok(Some(Outcome::Proved));
        }
        let (Some(instance), domain) = (self.generic_instance(store, &obligation), unknowns(store)) else {
            return Ok(None);
        };
        let proved = if flags(store, &obligation).any(Flags::ARITHMETIC) {
            Outcome::ProvedWhereDefined
        } else {
            Outcome::Proved
        };
        Ok((self.instances(store, &instance, &domain)? == Instances::Agree).then_some(proved))
    }

    fn obligation<'t>(&self, store: &mut Store, task: &'t Task) -> Option<Obligation<'t>> {
        let mut obligation = Obligation::new(task)?;
        if self.rewrites_terms {
            obligation.rules.iter_mut().for_each(|rule| *rule = unflattened(store, *rule, &obligation.statements));
        }
        Some(obligation)
    }

    /// How the instances over two constants come out.
    pub fn sample(&self, store: &mut Store, task: &Task) -> Result<Outcome> {
        let Task { statements, rules, .. } = task;
        let written = [statements, rules].map(|side| side.iter().map(|sentence| sentence.written).collect_vec());
        let Some(obligation) = self.obligation(store, task) else { return Ok(Outcome::Unchecked) };
        let (domain, evaluator) = (unknowns(store), self.evaluator(store, task)?);
        // What is not interpreted may well be written in two ways that mean the same.
        let flags = flags(store, &obligation);
        let rewritten =
            if self.rewrites_terms { Flags::ARITHMETIC | Flags::AGGREGATE | Flags::COMPARISON } else { Flags::NONE };
        // So may an operation within an element, once that is unfolded.
        let is_unfolded = obligation
            .statements
            .iter()
            .any(|&own| store.has(own, Flags::AGGREGATE) && store.has(own, Flags::ARITHMETIC));
        Ok(match self.instances(store, &obligation, &domain)? {
            Instances::Agree => Outcome::Sampled,
            Instances::TooMany => Outcome::Unchecked,
            // Instances over a domain take all arithmetic to be defined, so a rule that was dropped for that is missed.
            _ if statements.len() > 1
                && obligation.statements.iter().any(|&own| has_no_instance(store, &evaluator, own)) =>
            {
                Outcome::Unchecked
            }
            Instances::Differ if !is_unfolded && !flags.any(Flags::INTERVAL | Flags::POOL | rewritten) => {
                Outcome::Refuted
            }
            _ if self.needs_no_rewriting(store, &written) => Outcome::Refuted,
            Instances::Differ | Instances::DifferInAggregates => Outcome::Unchecked,
        })
    }

    fn has_new_predicates(&self, store: &Store, rules: &[FormulaId]) -> bool {
        rules.iter().flat_map(|&rule| store.predicates(rule)).any(|own| self.new_predicates.contains(&own.name))
    }

    /// Whether the source is one of clingo's rules, and nothing is a reason to change its terms or aggregates.
    /// Comparisons are one: they may have to become a range.
    fn needs_no_rewriting(&self, store: &Store, [statements, rules]: &[Vec<FormulaId>; 2]) -> bool {
        let is_rule = |statement| Rule::of(store, statement).is_some() && !store.has(statement, Flags::COMPARISON);
        // The text of a `#spatom` is read back as whatever it spells.
        let passed_on = |side: &[FormulaId]| {
            side.iter().any(|&formula| store.any_node(formula, |kind| matches!(kind, Formula::Verbatim(_))))
        };
        let sizes = |side: &[FormulaId]| {
            side.iter().filter_map(|&formula| Rule::of(store, formula)).map(|rule| rule.literals().len()).collect_vec()
        };

        !self.rewrites_terms
            && matches!(statements[..], [only] if is_rule(only))
            && (!passed_on(statements) || (passed_on(rules) && sizes(statements) == sizes(rules)))
            && !self.has_new_predicates(store, rules)
    }

    /// Without quantifiers, and with no new predicates or no variables, one instance with an unknown for each variable
    /// stands for all.
    fn generic_instance<'t>(&self, store: &mut Store, obligation: &Obligation<'t>) -> Option<Obligation<'t>> {
        let Obligation { task, statements, rules } = obligation;
        let variables =
            statements.iter().chain(rules).flat_map(|&formula| store.all_variables(formula)).unique().collect_vec();
        let is_schema = !flags(store, obligation)
            .any(Flags::QUANTIFIER | Flags::ANONYMOUS | Flags::INTERVAL | Flags::POOL)
            && statements.len() == 1
            && task.given.is_empty()
            && !variables.iter().any(|&variable| store.is_local(variable))
            && (variables.is_empty() || !self.has_new_predicates(store, rules));
        is_schema.then(|| {
            let unknowns = variables
                .into_iter()
                .zip(2..)
                .map(|(variable, number)| (variable, store.add_term(Term::Unknown(number), &[])))
                .collect();
            let [statements, rules] = [statements, rules]
                .map(|side| side.iter().map(|&formula| store.substitute(formula, &unknowns)).collect());
            Obligation { task, statements, rules }
        })
    }

    /// Compares the instances over a domain, or the ground statements if it is empty.
    fn instances(&self, store: &mut Store, obligation: &Obligation, domain: &[TermId]) -> Result<Instances> {
        let evaluator = self.evaluator(store, obligation.task)?;
        let mut expander = Expander::new(store, self.negation, evaluator, domain.to_vec());
        let mut expand = |side: &[FormulaId]| {
            side.iter().map(|&formula| expander.statement(formula, Sign::Affirmed).ok()).collect::<Option<Vec<_>>>()
        };
        let Some(statements) = expand(&obligation.statements) else { return Ok(Instances::TooMany) };
        let Some(rules) = expand(&obligation.rules) else { return Ok(Instances::TooMany) };
        let Task { numbers, defined, given, .. } = obligation.task;
        let owned = rules.iter().copied().zip(defined.iter().copied()).collect_vec();
        let hints = [Hints::default(), Hints::new(&mut expander, self.derivation, numbers, &owned)];
        let (mut rigid, is_opaque) = expander.stand_ins();
        let mut public = store.atoms(&[&statements[..], &rules].concat());
        public.retain(|&atom| store.predicate(atom).is_none_or(|own| !self.new_predicates.contains(&own.name)));
        rigid.extend(public.iter().filter(|&&atom| store.predicate(atom).is_some_and(|own| given.contains(&own))));
        let steps = STEPS + STEPS_PER_RULE * rules.len();
        let decided = rigid.into_iter().unique().map(|atom| store.excluded_middle(atom)).collect_vec();
        let sides = [statements, rules].map(|side| GroundTheory::new(store, side).with(store, decided.iter().copied()));
        let comparison = Comparison { sides, inputs: public.clone(), outputs: public, hints, ..Comparison::default() };
        let budget = if domain.is_empty() { store.budget.clone() } else { store.budget.with_steps(steps) };
        match compare(store, &Solvers::new(budget, Scripts::Refused, None, &Log::silent()), &comparison, &mut |_| ()) {
            Ok(None) => Ok(Instances::Agree),
            Ok(Some(_)) => Ok(if is_opaque { Instances::DifferInAggregates } else { Instances::Differ }),
            Err(fault) if fault.kind() == ErrorKind::Limit => Ok(Instances::TooMany),
            Err(fault) => Err(fault),
        }
    }
}

/// Whether each case of a statement has an operation that never has a value.
fn has_no_instance(store: &mut Store, evaluator: &Evaluator, statement: FormulaId) -> bool {
    let statement = evaluator.formula(store, statement);
    let fails = |guard| matches!(store.kind(guard), Formula::Defined(term) if store.is_undefined(term));
    statement != FormulaId::TRUE
        && store.conjuncts(statement).into_iter().all(|case| store.uncurry(case).0.into_iter().any(fails))
}

fn unknowns(store: &mut Store) -> [TermId; 2] {
    [0, 1].map(|number| store.add_term(Term::Unknown(number), &[]))
}

fn flags(store: &Store, obligation: &Obligation) -> Flags {
    obligation
        .statements
        .iter()
        .chain(&obligation.rules)
        .fold(Flags::NONE, |flags, &formula| flags | store.flags(formula))
}

/// The rule with each new variable that only names an operation replaced by it.
fn unflattened(store: &mut Store, mut rule: FormulaId, source: &[FormulaId]) -> FormulaId {
    let own: FxHashSet<_> = source.iter().take(1).flat_map(|&statement| store.all_variables(statement)).collect();
    let names = |store: &Store, part| match store.kind(part) {
        Formula::Compare(Relation::Equal, name, operation) if matches!(store.term(operation), Term::Binary(_)) => {
            (store.as_variable(name).is_some()
                && !own.contains(&name)
                && !store.term_variables(operation).contains(&name))
            .then_some((name, operation))
        }
        _ => None,
    };
    while let Some(step) = store.uncurry(rule).0.into_iter().find_map(|part| names(store, part)) {
        rule = store.substitute(rule, &FxHashMap::from_iter([step]));
    }
    rule
}
