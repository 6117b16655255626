//! The strategy for sides that have the same statements, up to their order, that of their literals, and the names of variables.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::problem::Problem;
use crate::logic::{Directive, Flags, Formula, FormulaId, Store, Term, TermId, Variable};
use crate::lower::Sentence;
use crate::stack::deep;

/// Whether the sides' `base` parts are the same.
pub fn holds(store: &mut Store, problem: &Problem) -> bool {
    let [left, right] = &problem.sides;
    let has_script = left.theory.directives().any(|(_, line)| matches!(line, Directive::Script(_)));
    let directives = problem.sides.each_ref().map(|side| side.theory.directives().map(|(_, line)| line).collect_vec());
    let shown =
        problem.sides.each_ref().map(|side| side.shown.as_ref().map(|own| own.iter().collect::<FxHashSet<_>>()));
    let mut statements = |side: &crate::ground::Subject| -> FxHashSet<_> {
        side.theory.sentences().map(|(_, sentence)| canonical(store, sentence)).collect()
    };
    // A script may keep a state, so that the order of its calls matters.
    !has_script
        && directives[0] == directives[1]
        && (shown[0] == shown[1] || !problem.compares_shown)
        && statements(left) == statements(right)
}

/// A formula that is the same for two sentences only if they mean the same.
pub fn canonical(store: &mut Store, sentence: &Sentence) -> FormulaId {
    let statement = sentence.core().map_or(sentence.written, |core| core.formula());
    let statement = with_numbered_binders(store, statement);
    let (mut body, head) = store.uncurry(statement);
    let mut head = store.disjuncts(head);
    let blank = store.add_term(Term::Anonymous, &[]);
    for side in [&mut head, &mut body] {
        side.sort_by_cached_key(|&literal| {
            let blanks = store.all_variables(literal).into_iter().map(|variable| (variable, blank)).collect();
            store.substitute(literal, &blanks)
        });
    }
    let sides = [store.add(Formula::And, &body), store.add(Formula::Or, &head)];
    let sorted = store.add(Formula::Implies, &sides);
    let variables = store.all_variables(sorted);
    let numbers = variables
        .into_iter()
        .zip(1..)
        .map(|(variable, number)| (variable, numbered(store, variable, 0, number)))
        .collect();
    store.substitute(sorted, &numbers)
}

/// A variable that no input can spell.
fn numbered(store: &mut Store, like: TermId, place: u32, copy: u32) -> TermId {
    let (name, local) = (store.symbol("#"), store.is_local(like));
    store.add_term(Term::Variable(Variable { name, place, copy, local }), &[])
}

/// Each bound variable is named by the depth of its quantifier, which no quantifier within that has.
fn with_numbered_binders(store: &mut Store, formula: FormulaId) -> FormulaId {
    store.map(formula, |store, node| match store.node(node) {
        (Formula::Quantifier { quantifier, .. }, &[body]) => {
            let (bound, depth) = (store.bound_variables(node), store.depth(node));
            let numbers =
                bound.iter().zip(1..).map(|(&variable, number)| numbered(store, variable, depth, number)).collect_vec();
            let body = deep(|| with_numbered_binders(store, body));
            let body = store.substitute(body, &bound.into_iter().zip(numbers.clone()).collect());
            Some(store.quantify(quantifier, &numbers, body))
        }
        _ => (!store.has(node, Flags::QUANTIFIER)).then_some(node),
    })
}
