//! The faults that clingo's grounder has with conditional literals and choices, up to 5.8 at least.
//!
//! Within a positive cycle it joins a new atom only with those that it has marked as old. It marks a predicate's atoms so
//! after a plain rule for the predicate has had its turn, but a conditional head has its turn last. So if only such heads
//! derive `q` in the cycle, the atoms that `q` has from elsewhere are not joined, and rules are lost. The tautology
//! `q(X) :- q(X).` is a plain rule in the same cycle.

use std::cell::LazyCell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::rewriter::{Rewriter, Step};
use crate::compile::forms::is_lone_element;
use crate::compile::recursion::{Occurrences, Recursion, edges, heads_and_conditions};
use crate::emit::{Content, Line};
use crate::fault::Fault;
use crate::fault::Result;
use crate::logic::{
    Dependencies, Directive, Flags, Formula, FormulaId, Literal, Relation, Rule, Side, Store, Term, TermId, term_text,
    unpool_term,
};
use crate::lower::Modules;

/// Warns of the literals that clingo does not always instantiate for each instance of their condition.
pub fn review(rewriter: &mut Rewriter, recursion: &Recursion, rule: &Rule) -> Step {
    let store = &*rewriter.store;
    let has_several = |literal| store.has(literal, Flags::POOL | Flags::INTERVAL);
    let is_affected = |own: &Literal| match store.node(own.leaf) {
        (Formula::Conditional(side), &[literal, ..])
            if store.all_variables(own.leaf).iter().any(|&own| store.is_local(own)) =>
        {
            match side {
                Side::Head => has_several(literal) || store.kind(literal) == Formula::Not,
                Side::Body => {
                    has_several(literal)
                        && store
                            .positive_predicates(literal)
                            .iter()
                            .any(|&own| recursion.predicates(store).may_recurse(own))
                }
            }
        }
        _ => false,
    };
    if rule.literals().iter().any(is_affected) {
        let message =
            "clingo 5.8 may get this conditional literal wrong, for the pool, interval or `not` before its colon";
        rewriter.warn(Fault::input(message).help("write it with `?` or `!`"));
    }
    if let Some(warning) = confused_local(store, rule) {
        rewriter.warn(Fault::input(warning).help("rename one of them"));
    }
    Ok(None)
}

/// Says so if a choice of one element shares the name of a local variable with the body, where clingo may then take the two
/// for one. Whether it does depends on the facts.
pub fn confused_local(store: &Store, rule: &Rule) -> Option<String> {
    let &[Literal { leaf: choice, .. }] = rule.head() else { return None };
    if !is_lone_element(store, choice) {
        return None;
    }
    let computes = store.has(choice, Flags::ARITHMETIC | Flags::INTERVAL | Flags::COMPARISON);
    let body = rule.body().iter().map(|literal| literal.leaf);
    let affected = body.filter(|&leaf| computes || matches!(store.kind(leaf), Formula::Aggregate(..)));
    let others = affected.flat_map(|leaf| store.all_variables(leaf)).collect_vec();
    let shared =
        store.all_variables(choice).into_iter().find(|local| store.is_local(*local) && others.contains(local))?;
    Some(format!("clingo 5.8 may take the local `{}` of this choice for that of the body", term_text(store, shared)))
}

/// One that may meet an external or an atom of another shot has the test `0 = 1` too, and so no instance.
pub fn with_tautologies(store: &mut Store, modules: Option<&Modules>, lines: Vec<Line>) -> Result<Vec<Line>> {
    let needs = recursive_heads(store, &lines);
    if needs.is_empty() {
        return Ok(lines);
    }
    let (mut needs, mut done, mut written) = (needs.into_iter().peekable(), Vec::new(), FxHashSet::default());
    for (index, line) in lines.into_iter().enumerate() {
        if matches!(&line.content, Content::Directive(own) if matches!(**own, Directive::Program(_))) {
            written.clear();
        }
        let (origin, defines) = (line.origin, line.defines);
        done.push(line);
        while let Some((_, pooled)) = needs.next_if(|&(own, _)| own == index) {
            for atom in unpool_term(store, pooled)? {
                let atom = pattern(store, atom);
                if written.insert(term_text(store, atom)) {
                    let literal = Literal::positive(store.atom(atom));
                    let mut body = vec![literal];
                    if modules.is_some_and(|modules| modules.may_be_foreign(store, origin as usize, atom)) {
                        let [zero, one] = [0, 1].map(|value| store.integer(value));
                        body.push(Literal::positive(store.compare(Relation::Equal, zero, one)));
                    }
                    done.push(Line { origin, defines, content: Content::Rule(Rule::new([literal], body)) });
                }
            }
        }
    }
    Ok(done)
}

/// The atoms in heads with a conditional literal that their rule depends on, each with the number of its line.
fn recursive_heads(store: &Store, lines: &[Line]) -> Vec<(usize, TermId)> {
    let dependencies = LazyCell::new(|| Dependencies::new(edges(store, lines, Occurrences::Positive)));
    let is_conditional = |own: &Literal| store.kind(own.leaf) == Formula::Conditional(Side::Head);
    let rules = lines.iter().enumerate().filter_map(|(index, line)| Some((index, line.rule()?)));
    let heads = rules.filter(|(_, rule)| rule.head().iter().any(is_conditional)).flat_map(|(index, rule)| {
        let positive = |literals: &[Literal]| -> Vec<FormulaId> {
            literals.iter().filter(|own| own.nots == 0).map(|own| own.leaf).collect()
        };
        let used = [heads_and_conditions(store, rule).1, positive(rule.body())].concat();
        let used = used.into_iter().flat_map(|part| store.positive_predicates(part)).collect_vec();
        let atoms = positive(rule.head())
            .into_iter()
            .flat_map(|head| store.positive_atoms(head))
            .filter_map(|own| store.as_atom(own));
        let is_recursive = |&atom: &TermId| {
            store.signatures(atom).cartesian_product(&used).any(|(own, &used)| dependencies.mutual(own, used))
        };
        atoms.filter(is_recursive).map(|atom| (index, atom)).collect_vec()
    });
    heads.collect()
}

/// An atom that matches all the instances of this one, and gives its variables a range.
fn pattern(store: &mut Store, atom: TermId) -> TermId {
    store.map_term(atom, &mut |store, term| match store.term(term) {
        _ if !store.term_has(term, Flags::VARIABLE | Flags::INTERVAL | Flags::FOREIGN) => Some(term),
        Term::Function { .. } => None,
        Term::Variable(_) => Some(store.copy_variable(term)),
        _ => Some(store.fresh_variable("V")),
    })
}
