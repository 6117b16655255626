//! Conditional literals become atoms.
//!
//! One in a body that takes no part in recursion is the negation of its failing. That keeps the answer sets of the program,
//! though not in contexts that add such recursion. Any other becomes a chain.

use std::cell::OnceCell;

use itertools::Itertools;

use super::chain::{Range, chain};
use super::rewriter::{self, Rewriter, Step, negated};
use crate::compile::names::Role;
use crate::compile::recursion::{Occurrences, Recursion, edges, heads_and_conditions, recursive_range};
use crate::emit::Line;
use crate::fault::Result;
use crate::logic::{
    Case, Dependencies, Formula, FormulaId, Literal, Quantifier, Ranges, Rule, Side, Signature, Store, TermId,
    intervals_from_bounds,
};

/// The positive cycles of the program, as it was before the step.
pub struct Cycles<'a> {
    source: &'a Recursion<'a>,
    edges: Vec<(Signature, Signature)>,
    dependencies: OnceCell<Dependencies<Signature>>,
}

impl<'a> Cycles<'a> {
    pub fn new(store: &Store, source: &'a Recursion<'a>, lines: &[Line]) -> Cycles<'a> {
        let is_conditional = |literal: &Literal| matches!(store.kind(literal.leaf), Formula::Conditional(_));
        let is_needed = lines.iter().filter_map(Line::rule).any(|rule| rule.literals().iter().any(is_conditional));
        Cycles {
            source,
            edges: if is_needed { edges(store, lines, Occurrences::Positive) } else { Vec::new() },
            dependencies: OnceCell::new(),
        }
    }

    /// Whether a predicate may depend on one of the `heads`. Any may, if the step itself has made that head.
    fn closes(&self, heads: &[Signature], predicate: Signature) -> bool {
        let dependencies = self.dependencies.get_or_init(|| Dependencies::new(self.edges.iter().copied()));
        heads.iter().any(|&head| !dependencies.has(head) || dependencies.mutual(head, predicate))
    }

    /// Whether a condition can be tested before the `heads` are derived. A cycle that only the two halves of a definition
    /// close does not stand in the way.
    fn is_settled(&self, rewriter: &Rewriter, heads: &[Signature], condition: FormulaId) -> bool {
        let may_recurse =
            |own| rewriter.names.role(own).is_some() || self.source.predicates(rewriter.store).may_recurse(own);
        !rewriter
            .store
            .positive_predicates(condition)
            .into_iter()
            .any(|own| self.closes(heads, own) && may_recurse(own))
    }
}

/// The surroundings of a conditional literal.
struct Scope<'a> {
    cycles: &'a Cycles<'a>,
    heads: &'a [Signature],
    /// The rule's body.
    known: &'a [FormulaId],
}

pub fn without_conditionals(rewriter: &mut Rewriter, cycles: &Cycles, rule: &Rule) -> Step {
    let store = &*rewriter.store;
    let is_lacking = |store: &Store, leaf| match store.node(leaf) {
        (Formula::Conditional(side), &[literal, ..]) => {
            !rewriter.can.conditional_literals || (side == Side::Head && store.kind(literal) == Formula::Not)
        }
        _ => false,
    };
    let lacking =
        rule.literals().iter().map(|literal| literal.leaf).filter(|&leaf| is_lacking(store, leaf)).collect_vec();
    if lacking.is_empty() {
        return Ok(None);
    }
    let heads = heads_and_conditions(store, rule).0;
    let (head, body) = rule.formulas(rewriter.store);
    let scope = Scope { cycles, heads: &heads, known: &body };
    let mut replaced = |side: &[FormulaId]| -> Result<Vec<FormulaId>> {
        side.iter()
            .map(|own| if lacking.contains(own) { literals(rewriter, &scope, *own) } else { Ok(vec![*own]) })
            .flatten_ok()
            .collect()
    };
    let (head, body) = (replaced(&head)?, replaced(&body)?);
    Ok(Some(rewriter::rule(rewriter.store, &head, &body).into_iter().collect()))
}

/// The literals that take the place of a conditional one: disjuncts of the head, or conjuncts of the body.
fn literals(rewriter: &mut Rewriter, scope: &Scope, conditional: FormulaId) -> Result<Vec<FormulaId>> {
    let (Formula::Conditional(side), free) = (rewriter.store.kind(conditional), rewriter.store.variables(conditional))
    else {
        return Ok(vec![conditional]);
    };
    // `#false : p` and `not q : p` only test `p`.
    let is_tested =
        side == Side::Body && rewriter.store.positive_predicates(rewriter.store.parts(conditional)[0]).is_empty();
    let is_recursive = !is_tested
        && rewriter.store.positive_predicates(conditional).into_iter().any(|own| scope.cycles.closes(scope.heads, own));
    let mut literals = Vec::new();
    for (case, instances) in rewriter.store.conditional_cases(conditional)? {
        let condition = rewriter.without_projections(scope.known, &case.condition)?;
        let variables = condition
            .iter()
            .flat_map(|&part| rewriter.store.variables(part))
            .filter(|own| !free.contains(own))
            .unique()
            .collect_vec();
        let known = [&condition[..], scope.known].concat();
        let arguments = rewriter
            .store
            .variables(case.literal)
            .into_iter()
            .filter(|own| free.contains(own) || variables.contains(own))
            .collect_vec();
        let literal = match side {
            Side::Body => some_instance(rewriter, &known, &instances, &arguments)?,
            Side::Head => all_instances(rewriter, &known, &instances, &arguments)?,
        };
        let case = Case { literal, condition, variables, ..case };
        literals.push(match side {
            Side::Head if rewriter.can.conditional_literals => {
                rewriter.store.conditional(side, literal, &case.condition, &case.variables)
            }
            Side::Body if !is_recursive => never_fails(rewriter, scope, &case, &free)?,
            _ => exact(rewriter, scope, side, &case, &free)?,
        });
    }
    if side == Side::Body && !is_recursive && !is_tested {
        rewriter.given.extend(rewriter.store.positive_predicates(conditional));
    }
    Ok(literals)
}

/// A literal for a body that says that one of the instances holds.
fn some_instance(
    rewriter: &mut Rewriter,
    known: &[FormulaId],
    instances: &[Case],
    arguments: &[TermId],
) -> Result<FormulaId> {
    if let [only] = instances
        && only.is_plain()
        && Literal::is_simple(rewriter.store, only.literal)
    {
        return Ok(only.literal);
    }
    let bodies =
        instances.iter().map(|own| rewriter.without_projections(known, &[&[own.literal], &own.condition[..]].concat()));
    let bodies: Vec<_> = bodies.try_collect()?;
    Ok(rewriter.project(Role::Subformula, known, &bodies, arguments)?.atom)
}

/// An atom for a head that says that all the instances hold.
fn all_instances(
    rewriter: &mut Rewriter,
    known: &[FormulaId],
    instances: &[Case],
    arguments: &[TermId],
) -> Result<FormulaId> {
    if let [only] = instances
        && only.is_plain()
        && rewriter.store.as_atom(only.literal).is_some()
    {
        return Ok(only.literal);
    }
    let mut instances = instances.to_vec();
    for own in &mut instances {
        own.literal = rewriter.without_projections(&[known, &own.condition].concat(), &[own.literal])?[0];
    }
    let store = &mut *rewriter.store;
    let body = instances.iter().map(|own| {
        if own.is_plain() {
            own.literal
        } else {
            store.conditional(Side::Body, own.literal, &own.condition, &own.variables)
        }
    });
    let body = body.collect_vec();
    let named = rewriter.project(Role::Subformula, known, &[body], arguments)?;
    if rewriter.names.give_converse(named.predicate) {
        instances.iter().for_each(|own| {
            rewriter.add(named.predicate, &[own.literal], &[&[named.atom], &own.condition[..]].concat())
        });
    }
    Ok(named.atom)
}

fn never_fails(rewriter: &mut Rewriter, scope: &Scope, case: &Case, free: &[TermId]) -> Result<FormulaId> {
    let failure = [&case.condition[..], &[negated(rewriter.store, case.literal)]].concat();
    let fails =
        rewriter.project(Role::Subformula, scope.known, &[failure], &occurring(rewriter.store, case, free))?.atom;
    Ok(rewriter.store.not(fails))
}

fn occurring(store: &Store, case: &Case, free: &[TermId]) -> Vec<TermId> {
    case.condition
        .iter()
        .chain([&case.literal])
        .flat_map(|&part| store.variables(part))
        .filter(|own| free.contains(own))
        .unique()
        .collect()
}

/// The atom for a case in any program in which its range does not depend on the rule's heads.
fn exact(rewriter: &mut Rewriter, scope: &Scope, side: Side, case: &Case, free: &[TermId]) -> Result<FormulaId> {
    if case.variables.is_empty() {
        return implication(rewriter, scope.known, side, &case.condition, case.literal);
    }
    let (mut range, recursive): (Vec<_>, Vec<_>) =
        case.condition.iter().partition(|&&part| scope.cycles.is_settled(rewriter, scope.heads, part));
    let given = free.iter().copied().collect();
    range.extend(intervals_from_bounds(rewriter.store, &range, &given));
    if Ranges::clingo(rewriter.store).unbound(&range, &given, &case.variables).is_some()
        && let Some(predicate) = recursive.iter().find_map(|&part| rewriter.store.predicate(part))
    {
        return Err(recursive_range(rewriter.store, predicate));
    }
    rewriter.given.extend(range.iter().flat_map(|&part| rewriter.store.positive_predicates(part)));
    let claim = implication(rewriter, &[&range[..], scope.known].concat(), side, &recursive, case.literal)?;
    let quantifier = if side == Side::Body { Quantifier::ForAll } else { Quantifier::Exists };
    chain(rewriter, scope.known, quantifier, Range { literals: &range, variables: &case.variables }, claim)
}

/// In a body a literal for `C -> L`; in a head an atom for `not not C & (C -> L)`.
fn implication(
    rewriter: &mut Rewriter,
    known: &[FormulaId],
    side: Side,
    condition: &[FormulaId],
    literal: FormulaId,
) -> Result<FormulaId> {
    if condition.is_empty() {
        return Ok(literal);
    }
    let mut denials = Vec::new();
    for &part in condition {
        // A guard for an interval or an operation has no negation of its own.
        let test = match rewriter.store.is_hoisted(part) {
            true => rewriter.project(Role::Subformula, known, &[vec![part]], &rewriter.store.variables(part))?.atom,
            false => part,
        };
        denials.push(negated(rewriter.store, test));
    }
    let store = &mut *rewriter.store;
    let tests =
        if side == Side::Head { denials.iter().map(|&denial| negated(store, denial)).collect() } else { Vec::new() };
    let whole = store.add(Formula::Conditional(side), &[&[literal], condition].concat());
    let (arguments, denied) = (store.variables(whole), negated(store, literal));
    let guards = rewriter.guards(known, &[], &arguments)?;
    let meaning = [&guards[..], &tests, &[whole]].concat();
    let (named, given) = (rewriter.invent(Role::Subformula, &meaning, &arguments)?, [guards, tests].concat());
    let atom = named.atom;
    // `(F -> G) -> p` is `not F -> p`, `G -> p` and `F | not G | p`.
    rewriter.define(&named, &[atom], &[&given[..], &[literal]].concat());
    for (&part, &denial) in condition.iter().zip(&denials) {
        match side {
            Side::Body => rewriter.define(&named, &[atom], &[&given[..], &[denial]].concat()),
            Side::Head => rewriter.define(&named, &[], &[atom, denial]),
        }
        if rewriter.store.as_atom(part).is_some() && rewriter.store.as_atom(literal).is_some() {
            rewriter.define(&named, &[atom, part, denied], &given);
        }
    }
    if side == Side::Head {
        rewriter.define(&named, &[literal], &[&[atom], condition].concat());
    }
    Ok(atom)
}
