//! What a written program must have besides the right models.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::logic::{Dependencies, Directive, Flags, Formula, FormulaId, Side, Store, Symbol};
use crate::lower::{Item, Theory};

/// Whether the directives are the source's. If that has no `#show`, lines may be added that hide the new predicates.
pub fn keeps_directives(source: &Theory, written: &Theory, new_predicates: &FxHashSet<Symbol>) -> bool {
    let shows_all = source.shown().is_none();
    let kept = written.directives().map(|(_, line)| line).filter(|line| match line {
        Directive::Show(shown) => !shows_all || shown.is_some_and(|own| new_predicates.contains(&own.name)),
        _ => true,
    });
    kept.eq(source.directives().map(|(_, line)| line))
}

/// Whether each rule is in the `#program` part of the statement that it comes from.
pub fn keeps_parts(source: &Theory, written: &Theory, origins: &[usize]) -> bool {
    let (parts, rules) = (source.parts().collect_vec(), written.statements.iter().zip(written.parts()));
    rules
        .filter(|(rule, _)| matches!(rule.item, Item::Sentence(_)))
        .map(|(_, part)| part)
        .eq(origins.iter().map(|&origin| parts[origin]))
}

/// `p :- p.`, which says nothing.
pub fn is_tautology(store: &Store, rule: FormulaId) -> bool {
    matches!(store.node(rule), (Formula::Implies, &[body, head]) if body == head && store.as_atom(head).is_some())
        && !store.has(rule, Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS)
}

/// Whether each conditional head that its own rule depends on has a tautology, without which clingo 5.8 loses rules.
pub fn guards_conditional_heads(store: &Store, written: &Theory) -> bool {
    let is_conditional = |&head: &FormulaId| store.kind(head) == Formula::Conditional(Side::Head);
    let rules = || written.formulas().map(|(_, rule)| store.uncurry(rule));
    let derived = |head| store.positive_atoms(head).into_iter().flat_map(|atom| store.predicates(atom)).collect_vec();
    let used = |body: &[FormulaId]| body.iter().flat_map(|&part| store.positive_predicates(part)).collect_vec();
    let edges = || rules().flat_map(|(body, head)| derived(head).into_iter().cartesian_product(used(&body)));
    let dependencies = std::cell::LazyCell::new(|| Dependencies::new(edges()));
    let tautologies =
        written.formulas().filter(|own| is_tautology(store, own.1)).flat_map(|own| store.predicates(own.1));
    let tautologies: FxHashSet<_> = tautologies.collect();
    rules().filter(|(_, head)| store.has(*head, Flags::AGGREGATE)).all(|(body, head)| {
        let mut pairs =
            store.disjuncts(head).into_iter().filter(is_conditional).flat_map(derived).cartesian_product(used(&body));
        pairs.all(|(own, used)| tautologies.contains(&own) || !dependencies.mutual(own, used))
    })
}
