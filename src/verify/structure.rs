//! What a written program must have besides the right models.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::emit::Program;
use crate::logic::{Dependencies, Directive, Flags, Formula, FormulaId, Relation, Side, Store, Symbol};
use crate::lower::{Item, Modules, Theory, head_atoms};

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

/// `p :- p.` or `p :- p, 0 = 1.`, which say nothing.
pub fn is_tautology(store: &Store, rule: FormulaId) -> bool {
    let (Formula::Implies, &[body, head]) = store.node(rule) else { return false };
    let is_false = |test| match store.kind(test) {
        Formula::Compare(Relation::Equal, left, right) => {
            [left, right].map(|term| store.as_integer(term)) == [Some(0), Some(1)]
        }
        _ => false,
    };
    (body == head || matches!(store.node(body), (Formula::And, &[first, test]) if first == head && is_false(test)))
        && store.as_atom(head).is_some()
        && !store.has(rule, Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS)
}

/// Whether no rule has an atom in its head that is settled for its statement. That would define an external, or an atom of
/// another shot.
pub fn spares_settled_atoms(store: &mut Store, modules: &Modules, program: &Program, written: &Theory) -> bool {
    let lines = program.lines.iter().filter(|line| line.rule().is_some());
    for (line, (_, rule)) in lines.zip(written.formulas()) {
        let (body, head) = store.uncurry(rule);
        if is_tautology(store, rule) && body.len() > 1 {
            continue;
        }
        for atom in head_atoms(store, head) {
            let is_new = store.signatures(atom).any(|predicate| program.new_predicates.contains(&predicate.name));
            let statement = line.origin as usize;
            let may_stand = |store: &mut Store| {
                modules.may_define(store, statement, atom)
                    && (line.defines.is_none() || modules.may_always_define(store, statement, atom))
            };
            if !is_new && !may_stand(store) {
                return false;
            }
        }
    }
    true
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
