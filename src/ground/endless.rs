//! Rules whose grounding may never end.

use itertools::Itertools;

use crate::emit::Program;
use crate::logic::{Dependencies, Flags, Rule, Signature, Store, TermId};
use crate::logic::{Formula, Literal, Relation, linear};

fn heads(store: &Store, rule: &Rule) -> Vec<TermId> {
    let atoms = rule.head().iter().filter(|head| head.nots == 0).flat_map(|head| store.positive_atoms(head.leaf));
    store.atom_terms(&atoms.collect_vec())
}

fn premises(store: &Store, rule: &Rule) -> Vec<TermId> {
    rule.body().iter().filter(|own| own.nots == 0).filter_map(|own| store.as_atom(own.leaf)).collect()
}

/// The statement of a recursive rule that computes a value from those which it has derived, as `p(T+1) :- p(T).` does.
pub fn endless(store: &Store, program: &Program) -> Option<usize> {
    let rules = program.lines.iter().filter_map(|line| Some((line.origin as usize, line.rule()?)));
    let rules = rules.filter(|(_, rule)| rule.has(store, Flags::VARIABLE)).collect_vec();
    let predicates =
        |atoms: Vec<TermId>| -> Vec<Signature> { atoms.into_iter().flat_map(|atom| store.signatures(atom)).collect() };
    let edges = rules.iter().flat_map(|(_, rule)| {
        predicates(heads(store, rule)).into_iter().cartesian_product(predicates(premises(store, rule)))
    });
    let dependencies = Dependencies::new(edges);
    let grows = |rule: &Rule, head: TermId| {
        let is_recursive = |&atom: &TermId| {
            store.signature(atom).zip(store.signature(head)).is_some_and(|(used, own)| dependencies.mutual(used, own))
        };
        let (recursive, others): (Vec<_>, Vec<_>) = premises(store, rule).into_iter().partition(is_recursive);
        let ranged = others.into_iter().flat_map(|atom| store.term_variables(atom)).collect_vec();
        let is_copied = |argument| {
            recursive
                .iter()
                .any(|&atom| store.any_subterm(atom, |part| part == argument) && !is_computed(store, atom, argument))
        };
        let is_new = |&argument: &TermId| {
            !is_copied(argument)
                && !has_bound(store, rule, argument, &recursive)
                && store.term_variables(argument).iter().any(|own| !ranged.contains(own) && !store.is_local(*own))
        };
        !recursive.is_empty() && store.arguments(head).iter().any(is_new)
    };
    rules.into_iter().find(|(_, rule)| heads(store, rule).into_iter().any(|head| grows(rule, head))).map(|rule| rule.0)
}

/// Whether the atom has the term within an operation, as `p(T-1)` has `T`.
fn is_computed(store: &Store, atom: TermId, term: TermId) -> bool {
    let within = |&own: &TermId| {
        own != term && store.term_has(own, Flags::ARITHMETIC) && store.any_subterm(own, |part| part == term)
    };
    store.arguments(atom).iter().any(within)
}

/// Whether the term counts up from a value of the `recursive` atoms, which the body keeps below an integer.
fn has_bound(store: &Store, rule: &Rule, term: TermId, recursive: &[TermId]) -> bool {
    let Some((variable, 1, 1..)) = linear(store, term) else { return false };
    let is_limit = |below, above| (below == variable || below == term) && store.as_integer(above).is_some();
    let limits = |literal: &Literal| match store.kind(literal.leaf) {
        Formula::Compare(Relation::Less | Relation::AtMost, below, above)
        | Formula::Compare(Relation::Greater | Relation::AtLeast, above, below) => {
            literal.nots == 0 && is_limit(below, above)
        }
        _ => false,
    };
    rule.body().iter().any(limits) && recursive.iter().all(|&atom| !is_computed(store, atom, variable))
}
