//! From statements to propositional formulas over `not`, `&`, `|`, `->` and sums, by the definitions of the language.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::subject::{Subject, Treatments};
use super::theory::GroundTheory;
use crate::fault::{self, Fault, Span};
use crate::log::Log;
use crate::logic::{
    Directive, Evaluator, Flags, Formula, FormulaId, Negation, Quantifier, Relation, Side, Sign, Store, Substitution,
    TermId, formula_text, order, within_limit,
};
use crate::lower::Theory;
use crate::setting::Setting;
use crate::stack::deep;
use crate::words::{Words, words};

/// The theory, or its explicit negation, without a grounder. The inner error is the place of a statement that takes one.
pub fn expand(store: &mut Store, theory: &Theory, sign: Sign) -> fault::Result<Result<GroundTheory, Span>> {
    let needs_clingo = |directive: &Directive| matches!(directive, Directive::Script(_) | Directive::Program(_));
    if let Some((span, _)) = theory.directives().find(|(_, directive)| needs_clingo(directive)) {
        return Ok(Err(span));
    }
    let evaluator = Evaluator::new(store, &theory.constants())?;
    let (mut expander, mut statements) = (Expander::new(store, theory.negation, evaluator, Vec::new()), Vec::new());
    let mut instances = 0;
    for (span, sentence) in theory.sentences() {
        match expander.statement(sentence.core().map_err(|fault| fault.at(span))?.formula(), sign) {
            Ok(expanded) => statements.push(expanded),
            Err(Unsupported::Open) => return Ok(Err(span)),
            Err(Unsupported::Fault(fault)) => return Err(fault.at(span)),
        }
        let store = &*expander.store;
        if store.has(sentence.written, Flags::VARIABLE | Flags::INTERVAL | Flags::POOL) {
            instances += statements.last().map_or(0, |&expanded| store.conjuncts(expanded).len());
            if let Some(most) = store.budget.lines.filter(|&most| instances > most) {
                let fault = Fault::limit(format!("up to here, the statements have more than {most} instances"));
                return Err(fault.at(span).help(words!["raise ", Setting::MaxGround]));
            }
        }
    }
    if sign == Sign::Denied {
        statements = vec![store.or(&statements)];
    }
    Ok(Ok(GroundTheory::new(store, statements)))
}

/// The theory for a question whose answer a grounder's simplifications would change.
pub fn propositional(
    store: &mut Store,
    theory: Theory,
    asker: impl Into<Words>,
    log: &Log,
) -> fault::Result<GroundTheory> {
    let subject = Subject::new(store, theory, Treatments::default(), log)?;
    expand(store, &subject.theory, Sign::Affirmed)?.map_err(|span| {
        let fault = Fault::input(words![asker, " takes only propositional statements"]);
        fault.at(span).help("write out its instances, without variables")
    })
}

/// Why a statement has no expansion.
pub enum Unsupported {
    /// It takes a grounder.
    Open,
    Fault(Fault),
}

impl From<Fault> for Unsupported {
    fn from(fault: Fault) -> Self {
        Unsupported::Fault(fault)
    }
}

pub type Expanded<T> = Result<T, Unsupported>;

pub struct Expander<'a> {
    pub store: &'a mut Store,
    negation: Negation,
    evaluator: Evaluator,
    /// What variables range over, in order. With these, what cannot be evaluated becomes an atom of its own.
    domain: Vec<TermId>,
    /// How many more instances may be made over the domain.
    budget: usize,
    /// The atoms that stand for comparisons, which have one value in both worlds.
    rigid: Vec<FormulaId>,
    /// Whether some aggregate or foreign text became an atom.
    is_opaque: bool,
    /// Whether the statement has had an operation without a value, and whether a guard has dropped an instance for one.
    met_undefined: bool,
    met_failed_guard: bool,
    /// The atom for each formula that is not interpreted, by its text.
    stand_ins: FxHashMap<String, FormulaId>,
    done: FxHashMap<(FormulaId, Sign), FormulaId>,
}

/// The most instances over a domain that one expander makes.
const BUDGET: usize = 20_000;

impl<'a> Expander<'a> {
    pub fn new(store: &'a mut Store, negation: Negation, evaluator: Evaluator, domain: Vec<TermId>) -> Expander<'a> {
        Expander {
            store,
            negation,
            evaluator,
            domain,
            budget: BUDGET,
            rigid: Vec::new(),
            is_opaque: false,
            met_undefined: false,
            met_failed_guard: false,
            stand_ins: FxHashMap::default(),
            done: FxHashMap::default(),
        }
    }

    /// The atoms that stand for comparisons, and whether any stands for an aggregate.
    pub fn stand_ins(self) -> (Vec<FormulaId>, bool) {
        (self.rigid, self.is_opaque)
    }

    pub fn is_symbolic(&self) -> bool {
        !self.domain.is_empty()
    }

    /// The formula that holds when a core statement does or its explicit negation does, by the `sign`.
    pub fn statement(&mut self, statement: FormulaId, sign: Sign) -> Expanded<FormulaId> {
        if sign.is_affirmed() && self.store.flags(statement) == Flags::NONE && !self.evaluator.has_constants() {
            return Ok(statement);
        }
        if !self.done.is_empty() {
            self.done = FxHashMap::default();
        }
        let statement = self.evaluator.formula(self.store, statement);
        (self.met_undefined, self.met_failed_guard) = (false, false);
        let mut instances = Vec::new();
        for rule in
            if self.store.has(statement, Flags::VARIABLE) { self.store.conjuncts(statement) } else { vec![statement] }
        {
            let guards = if let (Formula::Implies, &[guard, _]) = self.store.node(rule) {
                self.store.conjuncts(guard)
            } else {
                Vec::new()
            };
            for values in self.assignments(&self.store.variables(rule), &guards)? {
                instances.push(if values.is_empty() { rule } else { self.store.substitute(rule, &values) });
            }
        }
        let expanded: Vec<_> = instances.into_iter().map(|instance| self.formula(instance, sign)).try_collect()?;
        let expanded = self.store.junction(sign.is_affirmed(), &expanded);
        // Without a guard, what undefined arithmetic drops depends on the rules that the statement becomes.
        let is_unguarded = self.met_undefined && !self.met_failed_guard;
        if is_unguarded || (self.store.has(expanded, Flags::WEIGHTS) && !self.sums_are_in_bodies(expanded)) {
            return Err(Unsupported::Open);
        }
        Ok(expanded)
    }

    /// A part of a statement as that has it once it is expanded. `None` if it has variables.
    pub fn part(&mut self, formula: FormulaId) -> Option<FormulaId> {
        if self.store.has(formula, Flags::VARIABLE) {
            return None;
        }
        let formula = self.evaluator.formula(self.store, formula);
        self.formula(formula, Sign::Affirmed).ok()
    }

    fn sums_are_in_bodies(&self, statement: FormulaId) -> bool {
        let (mut pending, mut seen) = (vec![(statement, Side::Head)], FxHashSet::default());
        while let Some((formula, side)) = pending.pop() {
            let has_sum = |formula| self.store.kind(formula) != Formula::Not && self.store.has(formula, Flags::WEIGHTS);
            match (self.store.node(formula), side) {
                _ if !has_sum(formula) || !seen.insert((formula, side)) => {}
                ((Formula::Implies, &[body, head]), Side::Head) => pending.extend([(body, Side::Body), (head, side)]),
                ((Formula::And, parts), _) | ((Formula::Or | Formula::AtLeast(_), parts), Side::Body) => {
                    pending.extend(parts.iter().map(|&part| (part, side)))
                }
                ((Formula::Or, parts), _) if !parts.iter().any(|&part| has_sum(part)) => {}
                _ => return false,
            }
        }
        true
    }

    /// The values of some variables: all those of the domain if there is one, and else those of the intervals in the `guards`.
    pub fn assignments(&mut self, variables: &[TermId], guards: &[FormulaId]) -> Expanded<Vec<Substitution>> {
        if self.is_symbolic() {
            let count = if variables.is_empty() { 0 } else { self.domain.len().saturating_pow(variables.len() as u32) };
            self.budget = self.budget.checked_sub(count).ok_or(Unsupported::Open)?;
            let choices = variables.iter().map(|_| self.domain.iter().copied()).multi_cartesian_product();
            return Ok(choices.map(|values| variables.iter().copied().zip(values).collect()).collect());
        }
        let (mut assignments, mut open) = (vec![Substitution::default()], variables.to_vec());
        let memberships = guards.iter().filter_map(|&guard| self.store.as_membership(guard)).collect_vec();
        while !open.is_empty() {
            let is_range = |(member, interval): &&(TermId, TermId)| {
                open.contains(member) && !self.store.term_variables(*interval).iter().any(|own| open.contains(own))
            };
            let &(variable, interval) = memberships.iter().find(is_range).ok_or(Unsupported::Open)?;
            open.retain(|&own| own != variable);
            let mut more = Vec::new();
            for assignment in assignments {
                let interval = self.store.substitute_term(interval, &assignment);
                for value in Evaluator::values(self.store, interval).map_err(|_| Unsupported::Open)? {
                    more.push(
                        assignment.iter().map(|(&own, &value)| (own, value)).chain([(variable, value)]).collect(),
                    );
                }
                within_limit(more.len()).map_err(|_| Unsupported::Open)?;
            }
            assignments = more;
        }
        Ok(assignments)
    }

    /// The value of a term, if it has one.
    pub fn value(&mut self, term: TermId) -> Expanded<Option<TermId>> {
        if self
            .store
            .term_has(term, Flags::VARIABLE | Flags::ANONYMOUS | Flags::INTERVAL | Flags::POOL | Flags::FOREIGN)
        {
            return Err(Unsupported::Open);
        }
        let value = Evaluator::values(self.store, term)?.first().copied();
        self.met_undefined |= value.is_none();
        Ok(value)
    }

    pub fn formula(&mut self, formula: FormulaId, sign: Sign) -> Expanded<FormulaId> {
        if sign.is_affirmed() && self.store.flags(formula) == Flags::NONE {
            return Ok(formula);
        }
        if let Some(&known) = self.done.get(&(formula, sign)) {
            return Ok(known);
        }
        let expanded = deep(|| self.expand(formula, sign))?;
        self.done.insert((formula, sign), expanded);
        Ok(expanded)
    }

    fn all_or_any(&mut self, all: bool, parts: &[FormulaId], sign: Sign) -> Expanded<FormulaId> {
        let parts: Vec<_> = parts.iter().map(|&part| self.formula(part, sign)).try_collect()?;
        Ok(self.store.junction(all == sign.is_affirmed(), &parts))
    }

    fn expand(&mut self, formula: FormulaId, sign: Sign) -> Expanded<FormulaId> {
        let (kind, parts) =
            (self.store.kind(formula), SmallVec::<[FormulaId; 4]>::from_slice(self.store.parts(formula)));
        Ok(match (kind, &parts[..]) {
            (Formula::True | Formula::False, _) => {
                FormulaId::constant((formula == FormulaId::TRUE) == sign.is_affirmed())
            }
            (Formula::Atom(atom), _) => match if self.is_symbolic() { Some(atom) } else { self.value(atom)? } {
                Some(atom) => {
                    let atom = if sign.is_affirmed() { atom } else { self.store.opposite(atom) };
                    self.store.atom(atom)
                }
                // The guard of this instance is false.
                None => FormulaId::FALSE,
            },
            (Formula::Defined(term), _) => {
                let holds = self.is_symbolic() || self.value(term)?.is_some();
                self.met_failed_guard |= !holds;
                FormulaId::constant(holds == sign.is_affirmed())
            }
            (Formula::Compare(relation, left, right), _) => self.comparison(formula, relation, left, right, sign)?,
            (Formula::Neg, &[inner]) => self.formula(inner, !sign)?,
            (Formula::Not, &[inner]) => {
                let inner = self.formula(inner, Sign::Affirmed)?;
                match (sign.is_affirmed(), self.negation) {
                    (true, _) => self.store.not(inner),
                    (false, Negation::X5) => self.store.not_not(inner),
                    (false, Negation::N5) => inner,
                }
            }
            (Formula::And | Formula::Or, parts) => self.all_or_any(kind == Formula::And, parts, sign)?,
            (Formula::Implies, &[antecedent, consequent]) if sign.is_affirmed() => {
                let (antecedent, consequent) =
                    (self.formula(antecedent, Sign::Affirmed)?, self.formula(consequent, Sign::Affirmed)?);
                self.store.implies(antecedent, consequent)
            }
            (Formula::Implies, &[antecedent, consequent]) => {
                let denied = self.store.add(Formula::Not, &[antecedent]);
                self.all_or_any(false, &[denied, consequent], Sign::Denied)?
            }
            (Formula::Iff, &[left, right]) => {
                let both = [[left, right], [right, left]].map(|sides| self.store.add(Formula::Implies, &sides));
                self.all_or_any(true, &both, sign)?
            }
            (Formula::StrongIff, &[left, right]) => {
                let negations = [left, right].map(|side| self.store.add(Formula::Neg, &[side]));
                let both = [[left, right], negations].map(|sides| self.store.add(Formula::Iff, &sides));
                self.all_or_any(true, &both, sign)?
            }
            (Formula::Quantifier { quantifier, .. }, &[body]) => {
                let assignments = self.assignments(&self.store.bound_variables(formula), &[])?;
                let instances = assignments.iter().map(|values| self.store.substitute(body, values)).collect_vec();
                self.all_or_any(quantifier == Quantifier::ForAll, &instances, sign)?
            }
            _ if !sign.is_affirmed() => return Err(Unsupported::Open),
            (Formula::AtLeast(_), parts) => {
                let parts: Vec<_> = parts.iter().map(|&part| self.formula(part, Sign::Affirmed)).try_collect()?;
                self.store.add(kind, &parts)
            }
            _ => match self.aggregate(formula) {
                Err(Unsupported::Open) if self.is_symbolic() => {
                    self.is_opaque = true;
                    self.stand_in(formula)
                }
                expanded => expanded?,
            },
        })
    }

    /// An atom that is the same for formulas that read the same.
    fn stand_in(&mut self, formula: FormulaId) -> FormulaId {
        *self.stand_ins.entry(formula_text(self.store, formula, usize::MAX)).or_insert_with(|| self.store.fresh_atom())
    }

    fn comparison(
        &mut self,
        formula: FormulaId,
        relation: Relation,
        left: TermId,
        right: TermId,
        sign: Sign,
    ) -> Expanded<FormulaId> {
        if self.is_symbolic() {
            let is_known = |term| self.store.is_value(term);
            let place = |term| self.domain.iter().position(|&value| value == term);
            let ordering = place(left).zip(place(right)).map(|(left, right)| left.cmp(&right));
            if let Some(ordering) = ordering.or_else(|| {
                (left == right || (is_known(left) && is_known(right))).then(|| order(self.store, left, right))
            }) {
                return Ok(FormulaId::constant(relation.holds(ordering) == sign.is_affirmed()));
            }
            let is_plain = matches!(relation, Relation::Equal | Relation::Less | Relation::AtMost);
            let plain = self.store.compare(if is_plain { relation } else { relation.complement() }, left, right);
            let atom = self.stand_in(plain);
            self.rigid.push(atom);
            return Ok(if is_plain == sign.is_affirmed() { atom } else { self.store.not(atom) });
        }
        let holds = match self.store.as_membership(formula) {
            Some((member, interval)) => {
                let (low, high) = (self.store.arguments(interval)[0], self.store.arguments(interval)[1]);
                let values = [self.value(low)?, self.value(member)?, self.value(high)?]
                    .map(|value| self.store.as_integer(value?));
                self.met_failed_guard |= values.contains(&None);
                !values.contains(&None) && values.is_sorted()
            }
            None => self
                .value(left)?
                .zip(self.value(right)?)
                .is_some_and(|(left, right)| relation.holds(order(self.store, left, right))),
        };
        Ok(FormulaId::constant(holds == sign.is_affirmed()))
    }
}
