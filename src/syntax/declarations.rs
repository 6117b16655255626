//! The declarations that act on other statements: `#domain`, `#extensional`, `#hide` and gringo 3's `#show`.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::dialect::gringo3;
use super::domains::Domains;
use super::extensional;
use super::hide::{self, Display, Pattern};
use super::scope::Scope;
use super::token::Keyword;
use crate::fault::{Fault, Result, Span};
use crate::logic::{Formula, FormulaId, Item, Ranges, Signature, Statement, Store, TermId, Theory, Variables};

pub struct Declaration {
    /// The number of statements before it.
    pub position: usize,
    pub span: Span,
    pub keyword: Keyword,
    pub terms: Vec<TermId>,
    pub body: Vec<FormulaId>,
}

/// Scopes the statements under the declarations. Returns the `#show` lines that belong at the end.
pub fn apply(
    store: &mut Store,
    theory: &mut Theory,
    declarations: Vec<Declaration>,
    is_f2lp: bool,
    incremental: bool,
) -> Result<Vec<Statement>> {
    theory.drops_by_rule = is_f2lp;
    let mut domains = Domains::default();
    for Declaration { position, span, terms, .. } in
        declarations.iter().filter(|declaration| declaration.keyword == Keyword::Domain)
    {
        theory.domains.extend(terms);
        domains.declare(store, *position, terms).map_err(|fault| fault.at(*span))?;
    }
    let defined = if is_f2lp { defined_predicates(store, theory) } else { FxHashSet::default() };
    if incremental
        && store.known("query").is_some_and(|name| defined.contains(&Signature { name, arity: 1, negative: false }))
    {
        return Err(Fault::input("clingo's incremental mode reserves `query/1`").help("rename the predicate"));
    }
    for (position, statement) in theory.statements.iter_mut().enumerate() {
        let Item::Formula(formula) = &mut statement.item else { continue };
        if is_f2lp {
            *formula =
                gringo3::builtins(store, *formula, |atom, store| store.signatures(atom).any(|s| defined.contains(&s)));
        }
        let mut scope = Scope { store, domains: &domains, position, conjoins_pools: is_f2lp };
        *formula = scope.statement(*formula).map_err(|fault| fault.at(statement.span))?;
    }
    let (mut display, mut choices, mut rangeless) = (Display::default(), Vec::new(), Vec::new());
    for Declaration { position, span, keyword, terms, body } in declarations {
        if keyword == Keyword::Hide && terms.is_empty() {
            display.hide_all = Some(span);
        }
        let atoms: Vec<_> = terms
            .into_iter()
            .map(|term| hide::atoms(store, term))
            .flatten_ok()
            .try_collect()
            .map_err(|fault: Fault| fault.at(span))?;
        for atom in atoms.into_iter().filter(|_| keyword != Keyword::Domain) {
            let pattern = Pattern { span, atom, condition: body.clone() };
            match keyword {
                Keyword::Hide => display.hidden.push(pattern),
                Keyword::Show => display.shown.push(pattern),
                _ => {
                    // The atom stands in for its choice, so that its variables are global.
                    let head = store.atom(atom);
                    let rule = store.rule(&body, head);
                    let guards =
                        Scope { store, domains: &domains, position, conjoins_pools: is_f2lp }.statement(rule)?;
                    let guards = store.uncurry(guards).0;
                    let ranges = Ranges { store, solves: true };
                    if ranges.unbound(&guards, &Variables::default(), &store.term_variables(atom)).is_some() {
                        rangeless.push((span, atom));
                    } else {
                        let choice = store.choice(atom);
                        choices.push((position, Statement::formula(span, store.rule(&guards, choice))));
                    }
                }
            }
        }
    }
    if !rangeless.is_empty() {
        for (span, choice) in extensional::choices(store, theory, &rangeless)? {
            let position = theory.statements.iter().position(|statement| statement.span == span).unwrap_or(0);
            choices.push((position, Statement::formula(span, choice)));
        }
    }
    if !choices.is_empty() {
        choices.sort_by_key(|&(position, _)| position);
        let merged = choices.into_iter().merge_by(theory.statements.drain(..).enumerate(), |a, b| a.0 <= b.0);
        theory.statements = merged.map(|(_, statement)| statement).collect();
    }
    Ok(display.statements(store, theory))
}

/// The predicates of atoms that stand alone in a head.
fn defined_predicates(store: &Store, theory: &Theory) -> FxHashSet<Signature> {
    let mut defined = FxHashSet::default();
    for (_, formula) in theory.formulas() {
        let head = store.uncurry(formula).1;
        let heads = store.conjuncts(head).into_iter().flat_map(|part| store.disjuncts(part));
        let chosen = heads.flat_map(|head| match store.node(head) {
            (Formula::Aggregate(..), elements) => {
                elements.iter().filter_map(|&e| store.parts(e).first().copied()).collect()
            }
            _ => vec![head],
        });
        defined.extend(chosen.filter_map(|head| store.as_atom(head)).flat_map(|atom| store.signatures(atom)));
    }
    defined
}
