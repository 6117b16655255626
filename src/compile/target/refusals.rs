//! What no step can take out is refused by name.

use rustc_hash::FxHashMap;

use super::capabilities::{Arithmetic, Capabilities};
use super::rewriter::{Rewriter, Step};
use crate::compile::recursion::{Occurrences, edges, heads_and_conditions};
use crate::emit::{Content, Line};
use crate::fault::{Fault, Result};
use crate::logic::{
    Binary, Dependencies, Directive, Flags, Formula, FormulaId, Relation, Rule, Side, Store, Symbol, Term, TermId,
    Unary, signature_text, term_text,
};
use crate::lower::Theory;

/// The largest integer of classic DLV.
const FLAT_MAX: i32 = 999_999_999;

fn at(theory: &Theory, line: &Line, fault: Fault) -> Fault {
    fault.at(theory.statements[line.origin as usize].span)
}

/// The rules alone, if the directives can be done without.
pub fn without_directives(
    store: &mut Store,
    theory: &Theory,
    can: &Capabilities,
    mut lines: Vec<Line>,
) -> Result<Vec<Line>> {
    let base = store.function("base", &[]);
    for line in &lines {
        let what = match &line.content {
            Content::Rule(rule)
                if rule.literals().iter().any(|own| matches!(store.kind(own.leaf), Formula::Verbatim(_))) =>
            {
                "a theory atom"
            }
            Content::Rule(_) => continue,
            Content::Directive(directive) => match **directive {
                Directive::Show(_) | Directive::Const { .. } | Directive::Defined(_) => continue,
                Directive::Program(part) if part == base => continue,
                Directive::Program(_) => "`#program` parts",
                Directive::Script(_) => "a script",
                Directive::Project(_) => "`#project`",
                Directive::Library(_) => "`#include`",
                Directive::Theory(_) => "`#theory`",
            },
        };
        return Err(at(theory, line, can.lack(what)));
    }
    lines.retain(|line| line.rule().is_some());
    Ok(lines)
}

/// Drops a `#show` for some atoms of a predicate. The filter names the whole predicate.
pub fn without_partial_show(rewriter: &mut Rewriter, rule: &Rule) -> Step {
    if !rule.has(rewriter.store, Flags::FOREIGN) {
        return Ok(None);
    }
    let statement = rule.formula(rewriter.store);
    let Some(shown) = rewriter.store.shown_atom(statement).and_then(|atom| rewriter.store.signature(atom)) else {
        return Ok(None);
    };
    let message =
        format!("{} can only show all atoms of `{}`", rewriter.can.name, signature_text(rewriter.store, shown));
    rewriter.warn(Fault::input(message).help("to show fewer, define another predicate"));
    Ok(Some(Vec::new()))
}

/// The predicates of an aggregate must be settled before its rule is applied.
pub fn check_aggregates(store: &Store, theory: &Theory, can: &Capabilities, lines: &[Line]) -> Result<()> {
    let dependencies = std::cell::LazyCell::new(|| Dependencies::new(edges(store, lines, Occurrences::All)));
    for (line, rule) in lines.iter().filter_map(|line| Some((line, line.rule()?))) {
        let aggregates =
            rule.body().iter().filter(|own| matches!(store.kind(own.leaf), Formula::Aggregate(_, Side::Body)));
        let is_recursive =
            |counted| heads_and_conditions(store, rule).0.into_iter().any(|head| dependencies.mutual(head, counted));
        if aggregates.flat_map(|own| store.predicates(own.leaf)).any(is_recursive) {
            return Err(at(theory, line, can.lack("a recursive aggregate")));
        }
    }
    Ok(())
}

pub fn check_terms(store: &Store, theory: &Theory, can: &Capabilities, lines: &[Line]) -> Result<()> {
    let mut arities = FxHashMap::default();
    for (line, rule) in lines.iter().filter_map(|line| Some((line, line.rule()?))) {
        let mut refusal = None;
        for literal in rule.literals() {
            store.walk(literal.leaf, |node| {
                refusal = refusal
                    .take()
                    .or_else(|| overloaded(store, can, node, &mut arities))
                    .or_else(|| of_node(store, can, node));
                refusal.is_none()
            });
        }
        refusal.map_or(Ok(()), |fault| Err(at(theory, line, fault)))?;
    }
    Ok(())
}

fn overloaded(
    store: &Store,
    can: &Capabilities,
    node: FormulaId,
    arities: &mut FxHashMap<Symbol, u32>,
) -> Option<Fault> {
    let own = store
        .predicate(node)
        .filter(|own| !can.overloading && *arities.entry(own.name).or_insert(own.arity) != own.arity)?;
    let name = store.name(own.name);
    Some(can.lack(&format!("the predicate `{name}` with two arities")).focus(name).help("rename one of them"))
}

fn of_node(store: &Store, can: &Capabilities, node: FormulaId) -> Option<Fault> {
    let is_symbolic = |term| matches!(store.term(term), Term::Function { .. } | Term::Text(_));
    let terms = match store.kind(node) {
        Formula::Compare(relation, left, right)
            if !can.order_of_clingo
                && !matches!(relation, Relation::Equal | Relation::Unequal)
                && (is_symbolic(left) || is_symbolic(right)) =>
        {
            return Some(can.lack("clingo's order between symbols, strings and integers"));
        }
        Formula::Atom(atom) => match store.signature(atom).and_then(|own| of_name(store, can, own.name)) {
            None => store.arguments(atom).to_vec(),
            refusal => return refusal,
        },
        Formula::Element(tuple) | Formula::Action(_, tuple) => store.arguments(tuple).to_vec(),
        kind => kind.terms().to_vec(),
    };
    let mut refusal = None;
    for root in terms {
        store.walk_term(root, |term| {
            refusal = refusal.take().or_else(|| of_term(store, can, term));
            refusal.is_none()
        });
    }
    refusal
}

fn of_name(store: &Store, can: &Capabilities, name: Symbol) -> Option<Fault> {
    let name = store.name(name);
    let is_lacking = can.reserved_words.contains(&name) || name.starts_with('_') || name.contains('\'');
    is_lacking.then(|| can.lack(&format!("the name `{name}`")).focus(name).help("rename it"))
}

fn of_term(store: &Store, can: &Capabilities, term: TermId) -> Option<Fault> {
    let what = match store.term(term) {
        Term::Function { name: Symbol::EMPTY, .. } => "the tuple",
        Term::Function { negative: true, .. } => "the negated term",
        Term::Function { name, .. } => return of_name(store, can, name),
        Term::Integer(value) if can.arithmetic == Arithmetic::Flat && !(0..=FLAT_MAX).contains(&value) => "the integer",
        Term::Infimum | Term::Supremum => "the term",
        Term::External(_) => "the call",
        Term::Unary(Unary::Absolute | Unary::Complement)
        | Term::Binary(Binary::Power | Binary::And | Binary::Or | Binary::Xor) => "the operation",
        _ => return None,
    };
    Some(can.lack(&format!("{what} `{}`", term_text(store, term))))
}
