//! Quantifiers without conditional literals: a walk through the range, in the order of its terms.

use itertools::Itertools;

use super::rewriter::Rewriter;
use crate::compile::names::Role;
use crate::emit::Walk;
use crate::fault::Result;
use crate::logic::{FormulaId, Quantifier, Relation, Store, TermId};

/// The values that some literals give to some variables.
#[derive(Clone, Copy)]
pub struct Range<'a> {
    pub literals: &'a [FormulaId],
    pub variables: &'a [TermId],
}

impl Range<'_> {
    /// The formula, said of other values.
    fn at(self, store: &mut Store, formula: FormulaId, values: &[TermId]) -> FormulaId {
        store.substitute(formula, &self.variables.iter().copied().zip(values.iter().copied()).collect())
    }
}

/// Literals that say where the range's values stand in their order.
struct Order {
    is_empty: FormulaId,
    is_first: FormulaId,
    is_last: FormulaId,
    /// The values `later` come right after them.
    is_followed: FormulaId,
    later: Vec<TermId>,
}

/// An atom that holds when `claim` does for all, or for some, of the range's values. For all, it may stand in a body; for
/// some, in a head.
pub fn chain(
    rewriter: &mut Rewriter,
    known: &[FormulaId],
    quantifier: Quantifier,
    range: Range,
    claim: FormulaId,
) -> Result<FormulaId> {
    let matrix = rewriter.store.restricted(quantifier, range.literals, claim);
    let meaning = rewriter.store.quantify(quantifier, range.variables, matrix);
    let free = rewriter.store.variables(meaning);
    let guards = rewriter.guards(known, &[], &free)?;
    // `tail` is the quantifier over this value and the later ones.
    let tail = rewriter.invent(Role::Tail, &[&guards[..], &[meaning]].concat(), &[&free, range.variables].concat())?;
    let whole = rewriter.invent(Role::Subformula, &[tail.atom], &free)?;
    if !whole.is_first {
        return Ok(whole.atom);
    }
    let Order { is_empty, is_first, is_last, is_followed, later } = order(rewriter, &guards, range)?;
    let (named, whole, tail) = (&whole, whole.atom, tail.atom);
    let [given, within] = [&guards[..], range.literals].map(|literals| rewriter.store.and(literals));
    rewriter.names.walks.push(Walk {
        atom: tail,
        variables: range.variables.to_vec(),
        guards: given,
        range: within,
        quantifier,
        claim,
    });
    let (later_tail, member) = (range.at(rewriter.store, tail, &later), [&guards[..], range.literals].concat());
    let rules: Vec<(Vec<FormulaId>, Vec<FormulaId>)> = match quantifier {
        Quantifier::ForAll => vec![
            (vec![tail], [&member[..], &[is_last, claim]].concat()),
            (vec![tail], vec![is_followed, later_tail, claim]),
            (vec![whole], vec![tail, is_first]),
            (vec![whole], [&guards[..], &[is_empty]].concat()),
        ],
        Quantifier::Exists => vec![
            (vec![tail], [&member[..], &[claim]].concat()),
            (vec![tail], vec![is_followed, later_tail]),
            (vec![whole], vec![tail]),
            (vec![tail], [&[whole], range.literals, &[is_first]].concat()),
            (vec![claim, later_tail], vec![tail, is_followed]),
            (vec![claim], vec![tail, is_last]),
            (vec![], vec![whole, is_empty]),
        ],
    };
    rules.iter().for_each(|(head, body)| rewriter.define(named, head, body));
    Ok(whole)
}

fn order(rewriter: &mut Rewriter, guards: &[FormulaId], range: Range) -> Result<Order> {
    let (store, own) = (&mut *rewriter.store, range.variables);
    let free = range
        .literals
        .iter()
        .flat_map(|&part| store.variables(part))
        .filter(|variable| !own.contains(variable))
        .unique()
        .collect_vec();
    let [later, other] = [(); 2].map(|()| own.iter().map(|&variable| store.copy_variable(variable)).collect_vec());
    let both = range
        .literals
        .iter()
        .copied()
        .chain(range.literals.iter().map(|&part| range.at(store, part, &later)))
        .collect_vec();
    // The lexicographic order.
    let ascents = (0..own.len()).map(|place| {
        let relation = |at| if at < place { Relation::Equal } else { Relation::Less };
        both.iter().copied().chain((0..=place).map(|at| store.compare(relation(at), own[at], later[at]))).collect_vec()
    });
    let ascents = ascents.collect_vec();
    let mut project = |bodies: &[Vec<FormulaId>], arguments: &[&[TermId]]| {
        rewriter
            .project(Role::Subformula, guards, bodies, &[&free[..], &arguments.concat()].concat())
            .map(|named| named.atom)
    };
    let (is_inhabited, precedes) = (project(&[range.literals.to_vec()], &[])?, project(&ascents, &[own, &later])?);
    let mut between = |low: &[TermId], high: &[TermId]| {
        let values = own.iter().chain(&later).copied().zip(low.iter().chain(high).copied()).collect();
        rewriter.store.substitute(precedes, &values)
    };
    let (is_preceded, through) = (between(&other, own), vec![between(own, &other), between(&other, &later)]);
    let mut lacks = |body: Vec<FormulaId>, arguments: &[&[TermId]]| -> Result<FormulaId> {
        let atom =
            rewriter.project(Role::Subformula, guards, &[body], &[&free[..], &arguments.concat()].concat())?.atom;
        Ok(rewriter.store.not(atom))
    };
    let (is_first, is_last, is_next) =
        (lacks(vec![is_preceded], &[own])?, lacks(vec![precedes], &[own])?, lacks(through, &[own, &later])?);
    let is_followed =
        rewriter.project(Role::Subformula, guards, &[vec![precedes, is_next]], &[&free, own, &later].concat())?.atom;
    Ok(Order { is_empty: rewriter.store.not(is_inhabited), is_first, is_last, is_followed, later })
}
