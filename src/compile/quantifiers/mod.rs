//! The pass that replaces quantifiers and aggregates by literals, each as its position in the rule allows.

mod aggregates;
mod existential;
mod universal;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::clausifier::{Clausifier, too_many};
use super::definitions::Definitions;
use super::forms::{Matrix, Node, Normal, Position, is_lone_element};
use super::names::Names;
use super::options::Aux;
use super::recursion::Assumption;
use super::site::Site;
use super::split::{DEPTH, Piece, Purpose, Splitter};
use super::unfold;
use crate::fault::{Fault, Result};
use crate::logic::{
    Action, Flags, Formula, FormulaId, Literal, Predicates, Quantifier, Ranges, Side, Signature, Store, TermId,
    Variable, Variables, intervals_from_bounds, no_range,
};
use crate::stack::deep;

/// A `?` in a body gets an atom from this use on. A chain of `<->` doubles the uses with each link.
const MANY_USES: usize = 16;
/// The most cases that the disjunctions among the guards of one implication may multiply out to.
const MAX_CASES: usize = 10_000;

/// The matrices for a statement and for the predicates that its quantifiers need; and what they assume of recursion.
pub fn eliminate(
    store: &mut Store,
    names: &mut Names,
    clausifier: &mut Clausifier,
    site: Site,
    statement: Normal,
) -> Result<(Vec<Matrix>, Vec<Assumption>)> {
    let (mut definitions, mut splitter) = (Definitions::new(names, site), Splitter::new(site));
    let (mut matrices, mut assumptions) = (Vec::new(), Vec::new());
    definitions.pending.push_back((statement.formula(), None));
    while let Some((formula, defines)) = definitions.pending.pop_front() {
        let pieces = match store.is_propositional(formula) {
            true => vec![Piece { body: Vec::new(), head: formula }],
            false => splitter.split(store, formula, Purpose::Rules(&mut definitions, site.options))?,
        };
        for piece in pieces {
            let mut place = |store: &mut Store, definitions: &mut Definitions, clausifier: &mut Clausifier, naming| {
                let (splitter, assumptions) = (&mut splitter, &mut assumptions);
                Placer {
                    store,
                    definitions,
                    clausifier,
                    splitter,
                    assumptions,
                    site,
                    defines,
                    naming,
                    variables: 0,
                    placed: FxHashMap::default(),
                    uses: FxHashMap::default(),
                    cases: 0,
                }
                .piece(piece.clone())
            };
            let naming = if site.options.aux == Aux::Always { Naming::Follows } else { Naming::None };
            let mut matrix = place(store, &mut definitions, clausifier, naming)?;
            let is_final = |store: &Store, names: &Names, clausifier: &mut Clausifier, matrix| {
                !site.options.may_name() || clausifier.has_few(store, names, matrix)
            };
            if naming == Naming::None
                && !store.is_propositional(formula)
                && !is_final(store, definitions.names, clausifier, matrix)
            {
                matrix = place(store, &mut definitions, clausifier, Naming::Follows)?;
            }
            if definitions.awaits_converses() {
                let heads = match is_final(store, definitions.names, clausifier, matrix) {
                    true => clausifier.heads(store, definitions.names, matrix)?,
                    false => store.positive_atoms(matrix),
                };
                definitions.derived(store, &heads, defines);
            }
            matrices.push(Matrix::new(store, matrix, defines));
        }
        if matrices.len() / 100 > site.options.max_rules {
            return Err(too_many(site.options));
        }
    }
    Ok((matrices, assumptions))
}

/// Whether the next pass will name parts of the result. Each part must then be able to stand in a body and in a head, and
/// keep the variables of its `?` to itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    None,
    Follows,
}

/// The work on one implication.
struct Placer<'a, 'b, 'c, 'd> {
    store: &'a mut Store,
    definitions: &'a mut Definitions<'b, 'c>,
    clausifier: &'a mut Clausifier<'d>,
    splitter: &'a mut Splitter,
    assumptions: &'a mut Vec<Assumption>,
    site: Site<'a>,
    /// The predicate that the implication helps to define.
    defines: Option<Signature>,
    naming: Naming,
    /// How many free variables the implication has.
    variables: usize,
    placed: FxHashMap<(FormulaId, Position, u32), FormulaId>,
    /// How often each formula has been placed in a body.
    uses: FxHashMap<FormulaId, usize>,
    /// How many cases the disjunctions among guards have made.
    cases: usize,
}

impl Placer<'_, '_, '_, '_> {
    /// The piece as an implication without quantifiers.
    fn piece(&mut self, Piece { mut body, head }: Piece) -> Result<FormulaId> {
        let is_directive = matches!(self.store.kind(head), Formula::Action(..));
        for part in &mut body {
            // A constraint or a directive only tests its body.
            let is_negated = self.store.kind(*part) == Formula::Not && self.store.has(*part, Flags::QUANTIFIER);
            if (is_directive && Literal::of(self.store, *part).is_none()) || (head == FormulaId::FALSE && is_negated) {
                *part = self.splitter.classically(self.store, *part)?;
            }
        }
        // The body of these is written as the condition of an element, and so has only plain literals.
        let is_element = matches!(self.store.kind(head), Formula::Action(Action::Minimize | Action::Maximize, _));
        let whole = self.store.rule(&body, head);
        self.variables = self.store.variables(whole).len();
        if self.variables > 0 {
            self.add_ranges(&mut body, head, &Variables::default());
        }
        let conjunction = self.store.and(&body);
        self.assuming(conjunction, |this| {
            for part in &mut body {
                *part = match this.projection(*part)? {
                    Some(atom) => atom,
                    None => {
                        let (placed, free) = (this.literals(*part, Position::Body)?, this.store.variables(*part));
                        match is_element && this.store.has(placed, Flags::AGGREGATE) {
                            true => this.definitions.project(this.store, placed, &free)?,
                            false => placed,
                        }
                    }
                };
            }
            let head = if Node::of(this.store, head) == Node::Choice {
                this.with_own_locals(head)
            } else {
                this.literals(head, Position::Head)?
            };
            Ok(this.store.rule(&body, head))
        })
    }

    /// The choice with local variables that no literal of the body has, since clingo may take them for the same.
    fn with_own_locals(&mut self, choice: FormulaId) -> FormulaId {
        if !is_lone_element(self.store, choice) {
            return choice;
        }
        let locals = self.store.all_variables(choice).into_iter().filter(|&own| self.store.is_local(own)).collect_vec();
        let renaming = self.store.local_renaming(&locals);
        self.store.substitute(choice, &renaming)
    }

    /// A predicate for a `?` in a body, if the rule has other variables, whose instances would multiply with its own.
    fn projection(&mut self, part: FormulaId) -> Result<Option<FormulaId>> {
        let Node::Quantified(Quantifier::Exists, body) = Node::of(self.store, part) else { return Ok(None) };
        let free = self.store.variables(part);
        let stands_alone = Ranges::clingo(self.store).unbound(&[body], &Variables::default(), &free).is_none();
        if self.site.options.aux == Aux::Never || self.variables <= free.len() || !stands_alone {
            return Ok(None);
        }
        self.projected(part).map(Some)
    }

    /// An atom for a body that holds where a `?` does.
    fn projected(&mut self, existential: FormulaId) -> Result<FormulaId> {
        let free = self.store.variables(existential);
        if !self.is_costly(existential) {
            let placed = self.literals(existential, Position::Body)?;
            if !self.opens_too_much(existential, placed) {
                return self.definitions.project(self.store, placed, &free);
            }
        }
        // The quantifiers within it are left to its definition.
        let opened = self.splitter.open(self.store, existential);
        self.definitions.project(self.store, opened, &free)
    }

    /// Each use of a `?` in a body opens it anew, and with it all the quantifiers within. So a deep one gets an atom at once,
    /// and any other once it has been used much.
    fn is_costly(&self, formula: FormulaId) -> bool {
        (self.site.options.may_name() && self.store.depth(formula) > DEPTH) || self.is_much_used(formula)
    }

    fn is_much_used(&self, formula: FormulaId) -> bool {
        self.site.options.may_name() && self.uses.get(&formula).is_some_and(|&uses| uses >= MANY_USES)
    }

    /// The cases of some conjuncts by a disjunction among them, which is to give a `variable` its range.
    fn cases(&mut self, conjuncts: &[FormulaId], variable: TermId) -> Result<Vec<Vec<FormulaId>>> {
        let cases = self.store.cases(conjuncts).ok_or_else(|| no_range(self.store, variable))?;
        self.cases += cases.len();
        if self.cases > MAX_CASES {
            let fault = Fault::limit(format!("the disjunctions among these guards make more than {MAX_CASES} cases"));
            return Err(fault.help("give each disjunction a predicate of its own, and use that as the guard"));
        }
        Ok(cases)
    }

    /// Whether parts of the `placed` form of a `?` will get names, though they have the variables of a `?` within it.
    fn opens_too_much(&mut self, existential: FormulaId, placed: FormulaId) -> bool {
        let is_nested = self.store.parts(existential).iter().any(|&body| self.store.has(body, Flags::QUANTIFIER));
        if !is_nested || self.naming == Naming::Follows || !self.site.options.may_name() {
            return false;
        }
        let head = self.store.fresh_atom();
        let definition = self.store.implies(placed, head);
        !self.clausifier.has_few(self.store, self.definitions.names, definition)
    }

    /// A formula that may replace this one in its position, and has only literals under its connectives.
    fn literals(&mut self, formula: FormulaId, position: Position) -> Result<FormulaId> {
        if !self.store.has(formula, Flags::QUANTIFIER | Flags::AGGREGATE | Flags::WEIGHTS) {
            return Ok(formula);
        }
        let key = (formula, position, self.definitions.context.id());
        if let Some(&known) = self.placed.get(&key) {
            return Ok(known);
        }
        if position == Position::Body {
            let uses = self.uses.entry(formula).or_default();
            *uses += 1;
            if *uses > self.site.options.max_rules.max(MANY_USES) {
                return Err(too_many(self.site.options));
            }
        }
        let placed = deep(|| self.replace(formula, position))?;
        // An opened `?` must have new variables each time. Those within a formula are used at least as often as it is.
        if position != Position::Body || self.is_much_used(formula) {
            self.placed.insert(key, placed);
        }
        Ok(placed)
    }

    fn replace(&mut self, formula: FormulaId, position: Position) -> Result<FormulaId> {
        use Position::*;
        let is_simple = |store: &Store| store.parts(formula).iter().all(|&part| Literal::is_simple(store, part));
        match (Node::of(self.store, formula), position) {
            (Node::Leaf, _) => Ok(formula),
            (Node::Or, _) => self.disjunction(formula, position),
            (Node::And, _) => self.assuming(formula, |this| {
                // A conjunction in a head may get a name, whose definition must be able to test it.
                let position = if position == Head && this.naming == Naming::Follows { Positive } else { position };
                let parts: Vec<_> = this
                    .store
                    .conjuncts(formula)
                    .into_iter()
                    .map(|part| this.literals(part, position))
                    .try_collect()?;
                Ok(this.store.and(&parts))
            }),
            (Node::Implies(antecedent, consequent), _) => self.assuming(antecedent, |this| {
                let [left, right] = position.sides();
                let (antecedent, consequent) = (this.literals(antecedent, left)?, this.literals(consequent, right)?);
                Ok(this.store.implies(antecedent, consequent))
            }),
            (Node::Not(denied), _) => self.negation(denied, position),
            (Node::Quantified(Quantifier::Exists, _), Body) if self.is_costly(formula) => self.projected(formula),
            (Node::Quantified(Quantifier::Exists, _), Body) => {
                let free: Variables = self.store.variables(formula).into_iter().collect();
                let mut body = vec![self.splitter.open(self.store, formula)];
                self.add_ranges(&mut body, FormulaId::FALSE, &free);
                let body = self.store.and(&body);
                self.literals(body, Body)
            }
            (Node::Quantified(Quantifier::Exists, _), Tested) => self.projected(formula),
            (Node::Quantified(Quantifier::Exists, _), Head) => {
                self.for_some(&[formula], &self.store.variables(formula))
            }
            (Node::Quantified(Quantifier::ForAll, _), Body) => self.for_all(formula, &self.store.variables(formula)),
            (Node::Quantified(..), _) => self.definitions.name(self.store, formula),
            (Node::Conditional(Side::Body), Body) | (Node::Conditional(Side::Head), Head) if is_simple(self.store) => {
                Ok(formula)
            }
            (Node::Conditional(side), _) => {
                let quantified = unfold::conditional(self.store, formula, side)?;
                self.literals(quantified, position)
            }
            (Node::Choice, _) => {
                let unfolded = unfold::choice(self.store, formula)?;
                self.literals(unfolded, position)
            }
            (Node::Aggregate, _) => self.aggregate(formula, position),
        }
    }

    fn disjunction(&mut self, formula: FormulaId, position: Position) -> Result<FormulaId> {
        let mut disjuncts = Vec::new();
        for part in self.store.parts(formula).to_vec() {
            let (free, placed) = (self.store.variables(part), self.literals(part, position)?);
            let is_opened =
                self.naming == Naming::Follows && self.store.variables(placed).iter().any(|own| !free.contains(own));
            disjuncts.push(if is_opened { self.definitions.project(self.store, placed, &free)? } else { placed });
        }
        Ok(self.store.or(&disjuncts))
    }

    fn negation(&mut self, denied: FormulaId, position: Position) -> Result<FormulaId> {
        let denied = self.splitter.classically(self.store, denied)?;
        // `not ?[X]:F` can do without a new predicate, as `#false : F`.
        if position == Position::Body && self.is_better_as_condition(denied) {
            let (free, body) = (self.store.variables(denied), self.splitter.open(self.store, denied));
            let denial = self.store.implies(body, FormulaId::FALSE);
            return self.for_all(denial, &free);
        }
        let denied = self.literals(denied, Position::Tested)?;
        Ok(self.store.not(denied))
    }

    /// Whether a `?` under `not` needs no predicate, which would pay if its rule had other variables to share it among.
    fn is_better_as_condition(&self, denied: FormulaId) -> bool {
        let Node::Quantified(_, body) = Node::of(self.store, denied) else { return false };
        let is_plain = self.store.conjuncts(body).into_iter().all(|part| Literal::is_simple(self.store, part));
        match self.site.options.aux {
            Aux::Never => true,
            Aux::Auto => {
                is_plain && self.naming == Naming::None && self.variables <= self.store.variables(denied).len()
            }
            Aux::Always => false,
        }
    }

    /// The formula if it is a plain literal, else a new atom for it.
    fn as_literal(&mut self, formula: FormulaId) -> Result<FormulaId> {
        if Literal::is_simple(self.store, formula) { Ok(formula) } else { self.definitions.name(self.store, formula) }
    }

    /// Runs `work` where the formula is known to hold.
    fn assuming<T>(&mut self, formula: FormulaId, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.definitions.context.enter(self.store, formula);
        let result = work(self);
        self.definitions.context.leave(self.store, mark);
        result
    }

    fn predicates(&self) -> &Predicates {
        self.site.recursion.predicates(self.store)
    }

    fn is_range(&self, atom: FormulaId) -> bool {
        self.store.predicate(atom).is_some_and(|predicate| self.predicates().is_range(predicate))
    }

    /// Whether the formula has a predicate that depends on what the statement derives.
    fn is_recursive(&self, formula: FormulaId) -> bool {
        self.store
            .positive_predicates(formula)
            .into_iter()
            .any(|own| self.predicates().is_recursive(self.site.statement, own))
    }

    /// Notes that the rules take the formula's predicates to be settled before `derived` is.
    fn assume_settled(&mut self, formula: FormulaId, derived: Option<Signature>) {
        let tested = self.store.positive_predicates(formula).into_iter();
        self.assumptions.extend(tested.map(|tested| Assumption { statement: self.site.statement, tested, derived }));
    }

    /// Gives ranges to the variables that a body has only between bounds, or only in a test.
    ///
    /// Explicit negation turns the guard `d(X)` into `not not d(X)`. Where `d` takes no part in recursion, that is as good as
    /// `d(X)`. So is `not d(X)` among the disjuncts of the head.
    fn add_ranges(&mut self, body: &mut Vec<FormulaId>, head: FormulaId, given: &Variables) {
        body.extend(intervals_from_bounds(self.store, body, given));
        let store = &*self.store;
        let under_not = |part| if let Node::Not(inner) = Node::of(store, part) { Some(inner) } else { None };
        let twice = body.iter().flat_map(|&part| store.conjuncts(part)).filter_map(under_not);
        let tested = twice.chain(store.disjuncts(head)).filter_map(under_not).flat_map(|part| store.conjuncts(part));
        let tested = tested.filter(|&part| store.has(part, Flags::VARIABLE)).collect_vec();
        let mut bound = given.clone();
        if !tested.is_empty() {
            Ranges::clingo(store).bind_all(body, &mut bound);
        }
        for part in tested {
            let store = &*self.store;
            let lacks_range = |variable: &TermId| {
                !bound.contains(variable) && store.as_variable(*variable).is_some_and(Variable::is_quantified)
            };
            let is_stratified = |predicate| {
                let known = self.predicates();
                (known.is_range(predicate) || known.is_given(predicate))
                    && !known.is_recursive_if_used(self.site.statement, predicate)
            };
            if store.variables(part).iter().any(lacks_range)
                && (matches!(store.kind(part), Formula::Compare(..))
                    || store.predicate(part).is_some_and(is_stratified))
            {
                body.insert(0, part);
                Ranges::clingo(store).bind(part, &mut bound);
                self.assume_settled(part, self.defines);
            }
        }
    }
}
