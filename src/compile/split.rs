//! Cuts a formula into implications: `&` and `!` in a head come apart, and antecedents join the body.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Definitions;
use super::forms::Node;
use super::options::{Aux, TranslateOptions};
use super::site::Site;
use super::unfold;
use crate::fault::Result;
use crate::logic::{Flags, Formula, FormulaId, Literal, Quantifier, Ranges, Store, TermId, Variables};
use crate::stack::deep;

/// A conjunction and what it implies.
#[derive(Clone)]
pub struct Piece {
    pub body: Vec<FormulaId>,
    pub head: FormulaId,
}

/// What the pieces are to become.
pub enum Purpose<'a, 'b, 'c> {
    /// A body that would be copied too often may then get a name.
    Rules(&'a mut Definitions<'b, 'c>, &'a TranslateOptions),
    /// These variables have their ranges outside. A deep head is left whole if it may get a name.
    BodyLiterals(&'a Variables, &'a TranslateOptions),
}

/// Distributing copies each clause once for each level, so deeper formulas are named.
pub(super) const DEPTH: u32 = 48;
/// A body is named if its copies, one for each conjunct of the head, would have more literals than this.
const COPIES: usize = 256;

/// What must be remembered while one statement is taken apart.
pub struct Splitter {
    has_quantifier: bool,
    /// Bound variables that have become variables of a rule, and must be renamed if that happens again.
    opened: FxHashSet<TermId>,
    classical: FxHashMap<(FormulaId, bool), FormulaId>,
}

impl Splitter {
    pub fn new(site: Site) -> Splitter {
        Splitter { has_quantifier: site.has_quantifier, opened: FxHashSet::default(), classical: FxHashMap::default() }
    }

    pub fn split(&mut self, store: &mut Store, formula: FormulaId, mut purpose: Purpose) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        let mut pending = vec![(Piece { body: Vec::new(), head: formula }, false)];
        while let Some((Piece { mut body, mut head }, is_final)) = pending.pop() {
            if is_final && let Node::Implies(antecedent, consequent) = Node::of(store, head) {
                body.extend(store.conjuncts(antecedent));
                pieces.push(Piece { body, head: consequent });
                continue;
            }
            loop {
                head = match Node::of(store, head) {
                    Node::Implies(antecedent, consequent) => {
                        body.extend(store.conjuncts(antecedent));
                        consequent
                    }
                    Node::Not(denied) if store.has(denied, Flags::VARIABLE) => {
                        let denied = self.classically(store, denied)?;
                        body.extend(store.conjuncts(denied));
                        FormulaId::FALSE
                    }
                    Node::Quantified(Quantifier::ForAll, _) => self.open(store, head),
                    Node::Choice if !(matches!(purpose, Purpose::Rules(..)) && may_head_rules(store, head, &body)) => {
                        unfold::choice(store, head)?
                    }
                    _ => break,
                };
            }
            match store.kind(head) {
                Formula::True => {}
                _ if let Purpose::BodyLiterals(given, options) = purpose
                    && options.may_name()
                    && store.depth(head) > DEPTH
                    && has_ranges(store, &body, given, head) =>
                {
                    pieces.push(Piece { body, head })
                }
                Formula::And => {
                    let heads = store.conjuncts(head).into_iter().unique().collect_vec();
                    if let Purpose::Rules(definitions, options) = &mut purpose
                        && is_worth_naming(store, options, &body, heads.len())
                    {
                        body = named_body(store, definitions, &body, head)?;
                    }
                    let whole = match &mut purpose {
                        Purpose::Rules(definitions, options) if options.may_name() => {
                            self.left_whole(store, definitions, &body, &heads)
                        }
                        _ => FxHashSet::default(),
                    };
                    for head in heads.into_iter().rev() {
                        pending.push((Piece { body: body.clone(), head }, whole.contains(&head)));
                    }
                }
                _ => pieces.push(Piece { body, head }),
            }
        }
        Ok(pieces)
    }

    /// The directions of deep equivalences among some heads. A deep side gets a name for the body that it stands in, so
    /// taking it apart as a head too would write it once more at each level.
    fn left_whole(
        &self,
        store: &Store,
        definitions: &mut Definitions,
        body: &[FormulaId],
        heads: &[FormulaId],
    ) -> FxHashSet<FormulaId> {
        let mut whole = store.directions(heads);
        definitions.note_split(whole.extract_if(|&direction| store.depth(direction) <= DEPTH));
        // With a `?` the two directions differ, since only a head has guards.
        let implications = heads.iter().filter_map(|&head| match Node::of(store, head) {
            Node::Implies(antecedent, consequent) => Some((head, antecedent, consequent)),
            _ => None,
        });
        if self.has_quantifier && implications.clone().any(|(_, antecedent, _)| store.depth(antecedent) > DEPTH) {
            for (head, antecedent, consequent) in implications {
                let body = [body, &store.conjuncts(antecedent)].concat();
                if store.depth(consequent) > DEPTH && has_ranges(store, &body, &Variables::default(), consequent) {
                    whole.insert(head);
                }
            }
        }
        whole
    }

    /// The body of a quantifier, whose variables then occur nowhere else.
    pub fn open(&mut self, store: &mut Store, quantified: FormulaId) -> FormulaId {
        let (Formula::Quantifier { bound, .. }, &[body]) = store.node(quantified) else { return quantified };
        let again =
            store.arguments(bound).iter().copied().filter(|&variable| !self.opened.insert(variable)).collect_vec();
        if again.is_empty() {
            return body;
        }
        let renaming = store.renaming(&again);
        store.substitute(body, &renaming)
    }

    /// The conjuncts of these formulas, with `?` opened.
    pub fn open_conjuncts(&mut self, store: &mut Store, formulas: &[FormulaId]) -> Vec<FormulaId> {
        let (mut conjuncts, mut pending) = (Vec::new(), formulas.iter().rev().copied().collect_vec());
        while let Some(next) = pending.pop() {
            match store.kind(next) {
                Formula::And | Formula::True => pending.extend(store.conjuncts(next).into_iter().rev()),
                Formula::Quantifier { quantifier: Quantifier::Exists, .. } => pending.push(self.open(store, next)),
                _ => conjuncts.push(next),
            }
        }
        conjuncts
    }

    /// Under `not` only the world there counts. This is a classically equivalent formula of `&`, `|`, `?`, `not ?` and
    /// literals.
    pub fn classically(&mut self, store: &mut Store, formula: FormulaId) -> Result<FormulaId> {
        self.with_value(store, formula, true)
    }

    /// The classical negation normal form of "the formula has this truth value".
    fn with_value(&mut self, store: &mut Store, formula: FormulaId, value: bool) -> Result<FormulaId> {
        if let Some(&known) = self.classical.get(&(formula, value)) {
            return Ok(known);
        }
        let signed = |store: &mut Store, formula, holds| if holds { formula } else { store.not(formula) };
        let form = deep(|| -> Result<FormulaId> {
            Ok(match Node::of(store, formula) {
                Node::Not(inner) => self.with_value(store, inner, !value)?,
                node @ (Node::And | Node::Or) => {
                    let parts = store.parts(formula).to_vec();
                    let forms: Vec<_> =
                        parts.into_iter().map(|part| self.with_value(store, part, value)).try_collect()?;
                    store.junction((node == Node::And) == value, &forms)
                }
                Node::Implies(antecedent, consequent) => {
                    let forms =
                        [self.with_value(store, antecedent, !value)?, self.with_value(store, consequent, value)?];
                    store.junction(!value, &forms)
                }
                Node::Conditional(side) => {
                    let unfolded = unfold::conditional(store, formula, side)?;
                    self.with_value(store, unfolded, value)?
                }
                Node::Choice => {
                    let bounds = store.bounds_of_choice(formula);
                    self.with_value(store, bounds, value)?
                }
                Node::Quantified(quantifier, body) => {
                    let is_existential = quantifier == Quantifier::Exists;
                    let witness = self.with_value(store, body, is_existential)?;
                    let some = store.quantify(Quantifier::Exists, &store.bound_variables(formula), witness);
                    signed(store, some, value == is_existential)
                }
                Node::Leaf | Node::Aggregate => match store.kind(formula) {
                    Formula::Compare(relation, left, right) if !value && store.as_membership(formula).is_none() => {
                        store.compare(relation.complement(), left, right)
                    }
                    _ => signed(store, formula, value),
                },
            })
        })?;
        self.classical.extend([((formula, value), form), ((form, true), form)]);
        Ok(form)
    }
}

/// Whether the plain literals of a body give all variables of a head their ranges, so that its parts need not.
fn has_ranges(store: &Store, body: &[FormulaId], given: &Variables, head: FormulaId) -> bool {
    let literals = body.iter().copied().filter(|&part| Literal::is_simple(store, part)).collect_vec();
    Ranges::clingo(store).unbound(&literals, given, &store.variables(head)).is_none()
}

/// Whether a choice can stay the head of the rules for this body.
fn may_head_rules(store: &Store, choice: FormulaId, body: &[FormulaId]) -> bool {
    let is_simple = |&element: &FormulaId| store.parts(element).iter().all(|&part| Literal::is_simple(store, part));
    let has_literal = |&element: &FormulaId| !store.parts(element).is_empty();
    let elements = store.bounds_and_elements(choice).1;
    elements.iter().all(|element| is_simple(element) && has_literal(element))
        && !body.iter().any(|&part| has_implication(store, part))
}

/// Whether the clauses of a body would put some of its atoms into the head.
fn has_implication(store: &Store, formula: FormulaId) -> bool {
    let mut found = false;
    store.walk(formula, |node| {
        found |= store.kind(node) == Formula::Implies;
        matches!(store.kind(node), Formula::And | Formula::Or | Formula::Quantifier { .. })
    });
    found
}

fn is_worth_naming(store: &Store, options: &TranslateOptions, body: &[FormulaId], copies: usize) -> bool {
    let mut size = 0;
    for &part in body {
        store.walk(part, |node| {
            size += usize::from(store.parts(node).is_empty());
            size <= COPIES
        });
    }
    let is_simple = body.iter().all(|&part| Literal::is_simple(store, part));
    let most = if options.aux == Aux::Always { 0 } else { COPIES };
    options.may_name() && size > if is_simple { 4 } else { 1 } && size * copies > most
}

/// One atom for the whole body. If the body leaves a variable without a range, it stays as it is.
fn named_body(
    store: &mut Store,
    definitions: &mut Definitions,
    body: &[FormulaId],
    head: FormulaId,
) -> Result<Vec<FormulaId>> {
    let whole = store.and(body);
    let own = store.variables(whole);
    if Ranges::clingo(store).unbound(body, &Variables::default(), &own).is_some() {
        return Ok(body.to_vec());
    }
    let shared = store.variables(head).into_iter().filter(|variable| own.contains(variable)).collect_vec();
    Ok(vec![definitions.project(store, whole, &shared)?])
}
