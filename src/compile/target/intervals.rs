//! Intervals. Facts are written out. In other rules one becomes two comparisons, or a new predicate if it is the range.

use itertools::Itertools;

use super::rewriter::{self, Rewriter, Step};
use super::terms::evaluated;
use crate::compile::names::Role;
use crate::emit::Walk;
use crate::fault::Result;
use crate::logic::{
    Binary, Evaluator, Flags, Formula, FormulaId, Quantifier, Ranges, Relation, Rule, Store, TermId, Variables,
    within_limit,
};
use crate::stack::deep;

pub fn without_intervals(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    let store = &mut *rewriter.store;
    let found = rule.body().iter().enumerate().find_map(|(at, literal)| Some((at, store.as_membership(literal.leaf)?)));
    let Some((at, (member, interval))) = found else { return Ok(None) };
    debug_assert!(rule.body()[at].nots == 0);
    let (head, mut body) = rule.formulas(store);
    body.remove(at);
    let (low, high) = (store.arguments(interval)[0], store.arguments(interval)[1]);
    let is_fact = body.iter().all(|&part| matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_)));
    let atoms = body.iter().copied().filter(|&part| store.as_atom(part).is_some()).collect_vec();
    let is_tested =
        Ranges::standard(store).unbound(&atoms, &Variables::default(), &store.term_variables(member)).is_none();
    let mut instances = Vec::new();
    if is_fact && !store.term_has(interval, Flags::VARIABLE) && store.as_variable(member).is_some() {
        for value in Evaluator::values(store, interval)? {
            let substitution = [(member, value)].into_iter().collect();
            let [head, body] =
                [&head, &body].map(|side| side.iter().map(|&part| store.substitute(part, &substitution)).collect_vec());
            if let Some(instance) = rewriter::rule(store, &head, &body) {
                instances.extend(evaluated(store, &Evaluator::default(), &instance).unwrap_or(vec![instance]));
            }
        }
    } else {
        match store.as_integer(low).and(store.as_integer(high)).is_some() && is_tested {
            true => body
                .extend([(low, member), (member, high)].map(|(low, high)| store.compare(Relation::AtMost, low, high))),
            false => body.push(members(rewriter, &body, member, interval)?),
        }
        instances.extend(rewriter::rule(rewriter.store, &head, &body));
    }
    let mut rules = Vec::new();
    for instance in instances {
        rules.extend(deep(|| without_intervals(rewriter, &instance))?.unwrap_or(vec![instance]));
        within_limit(rules.len())?;
    }
    Ok(Some(rules))
}

/// An atom that says `member = interval`.
fn members(rewriter: &mut Rewriter, known: &[FormulaId], member: TermId, interval: TermId) -> Result<FormulaId> {
    let parameters = rewriter.store.term_variables(interval).into_iter().unique().collect_vec();
    let (guards, value) = (rewriter.guards(known, &[], &parameters)?, rewriter.store.fresh_variable("I"));
    let meaning = rewriter.store.compare(Relation::Equal, value, interval);
    let named =
        rewriter.invent(Role::Range, &[&guards[..], &[meaning]].concat(), &[&parameters[..], &[value]].concat())?;
    let at = |store: &mut Store, term| store.substitute(named.atom, &[(value, term)].into_iter().collect());
    if parameters.is_empty() {
        rewriter.define(&named, &[named.atom], &[meaning]);
    } else {
        let (store, quantifier, claim) = (&mut *rewriter.store, Quantifier::ForAll, FormulaId::TRUE);
        let walk = Walk {
            atom: named.atom,
            variables: vec![value],
            guards: store.and(&guards),
            range: meaning,
            quantifier,
            claim,
        };
        rewriter.names.walks.extend(named.is_first.then_some(walk));
        let (low, high, one) = (store.arguments(interval)[0], store.arguments(interval)[1], store.integer(1));
        let (next, sum) = (store.operation(Binary::Add, value, one), store.operation(Binary::Add, high, low));
        let starts = [store.compare(Relation::AtMost, low, high), store.add(Formula::Defined(sum), &[])];
        let (first, next, goes_on) = (at(store, low), at(store, next), store.compare(Relation::Less, value, high));
        rewriter.define(&named, &[first], &[&guards[..], &starts].concat());
        rewriter.define(&named, &[next], &[named.atom, goes_on]);
    }
    Ok(at(rewriter.store, member))
}
