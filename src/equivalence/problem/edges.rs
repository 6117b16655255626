//! `#edge` as rules. The edges that hold are acyclic just if each node is reached once all its predecessors are.

use crate::fault::{Result, Span};
use crate::load::read_silently;
use crate::logic::{Action, Directive, Formula, Store, Term};
use crate::lower::{Item, Statement, Theory};

/// Rewrites the sides with private predicates of the same names. Returns whether they have any `#edge`.
pub fn write_as_rules(store: &mut Store, sides: &mut [Theory; 2], has_steps: bool) -> Result<bool> {
    let first_edge = |store: &Store, side: &Theory| {
        let mut formulas = side.formulas();
        formulas.find(|&(_, formula)| matches!(store.action(formula), Some((Action::Edge, _)))).map(|(span, _)| span)
    };
    if sides.iter().all(|side| first_edge(store, side).is_none()) {
        return Ok(false);
    }
    let [edge, reached, step] = ["hither__edge", "hither__reached", "hither__at"].map(|stem| store.unused_name(stem));
    let (now, [name, reached, step]) =
        (store.integer(0), [edge, reached, step].map(|name| store.name(name).to_owned()));
    // In the incremental mode each edge has the part that gives it, and each step checks all that there are so far.
    let (part, time) = if has_steps { (format!("check({step})"), step) } else { ("base".to_owned(), "0".to_owned()) };
    let rules = format!(
        "#program {part}.
         {reached}(V,{time}) :- {name}((_,V),_); {reached}(U,{time}) : {name}((U,V),_), {name}((_,U),_).
         :- {name}((_,V),_), not {reached}(V,{time})."
    );
    for side in sides {
        let Some(span) = first_edge(store, side) else { continue };
        let parts: Vec<_> = side.parts().collect();
        for (statement, part) in side.statements.iter_mut().zip(parts) {
            let Item::Sentence(sentence) = &mut statement.item else { continue };
            let time = part.filter(|&part| has_steps && !store.arguments(part).is_empty()).unwrap_or(now);
            sentence.map(|formula| {
                store.map(formula, |store, node| {
                    let Formula::Action(Action::Edge, terms) = store.kind(node) else { return None };
                    let ends = *store.arguments(terms).first()?;
                    let atom = store.add_term(Term::Function { name: edge, negative: false }, &[ends, time]);
                    Some(store.atom(atom))
                })
            });
        }
        let check = read_silently(store, &rules, side.negation)?;
        side.statements.extend(check.statements.into_iter().map(|statement| Statement { span, ..statement }));
        let base = store.function("base", &[]);
        side.statements.push(Statement::directive(Span::default(), Directive::Program(base)));
    }
    Ok(true)
}
