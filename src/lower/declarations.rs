//! The declarations that act on other statements: `#domain`, `#extensional`, `#hide` and gringo 3's `#show`.

use itertools::Itertools;

use super::domains::Domains;
use super::extensional;
use super::hide::{self, Display, Pattern};
use super::scope::{BodyPools, Scope};
use crate::fault::{Fault, Result, Span};
use crate::logic::{Directive, FormulaId, Ranges, Signature, Store, TermId, Variables};
use crate::syntax::{Declaration, Entry, Keyword, as_signature};

type Entries = Vec<(Span, Entry)>;

fn declarations(entries: &Entries) -> impl Iterator<Item = (usize, Span, &Declaration)> {
    entries.iter().enumerate().filter_map(|(position, (span, entry))| match entry {
        Entry::Declaration(line) => Some((position, *span, &**line)),
        Entry::Formula(_) | Entry::Directive(_) => None,
    })
}

fn formulas(entries: &Entries) -> impl Iterator<Item = (usize, Span, FormulaId)> {
    entries.iter().enumerate().filter_map(|(position, (span, entry))| match entry {
        Entry::Formula(formula) => Some((position, *span, *formula)),
        Entry::Declaration(_) | Entry::Directive(_) => None,
    })
}

pub fn extensional_predicates(store: &Store, entries: &Entries) -> Vec<Signature> {
    let terms = declarations(entries)
        .filter(|(_, _, line)| line.keyword == Keyword::Extensional)
        .flat_map(|(_, _, line)| &line.terms);
    terms.flat_map(|&term| store.signatures(term).chain(as_signature(store, term))).collect()
}

/// The entries, scoped and with the statements that the declarations stand for; and the atoms of `#domain`.
pub fn apply(store: &mut Store, mut entries: Entries, pools: BodyPools) -> Result<(Entries, Vec<TermId>)> {
    let (mut domains, mut declared) = (Domains::default(), Vec::new());
    for (position, span, line) in declarations(&entries).filter(|(_, _, line)| line.keyword == Keyword::Domain) {
        declared.extend(&line.terms);
        domains.declare(store, position, &line.terms).map_err(|fault| fault.at(span))?;
    }
    for (position, (span, entry)) in entries.iter_mut().enumerate() {
        if let Entry::Formula(formula) = entry {
            *formula = Scope { store, domains: &domains, position, pools }
                .statement(*formula)
                .map_err(|fault| fault.at(*span))?;
        }
    }
    let (mut display, mut choices, mut rangeless) = (Display::default(), Vec::new(), Vec::new());
    for (position, span, line) in declarations(&entries).filter(|(_, _, line)| line.keyword != Keyword::Domain) {
        if line.terms.is_empty() && matches!(line.keyword, Keyword::Hide | Keyword::Show) {
            display.hide_all = (line.keyword == Keyword::Hide).then_some(span);
        }
        let atoms = line.terms.iter().map(|&term| hide::atoms(store, term)).flatten_ok();
        for atom in atoms.collect::<Result<Vec<_>>>().map_err(|fault: Fault| fault.at(span))? {
            let pattern = Pattern { span, atom, condition: line.body.clone() };
            let scope = &mut Scope { store, domains: &domains, position, pools };
            match line.keyword {
                Keyword::Hide => display.hidden.push(within_domains(scope, pattern)?),
                Keyword::Show => display.shown.push(within_domains(scope, pattern)?),
                _ => match ranged_choice(scope, &pattern)? {
                    Some(choice) => choices.push((position, span, choice)),
                    None => rangeless.push(atom),
                },
            }
        }
    }
    for (position, span, formula) in formulas(&entries).filter(|_| !rangeless.is_empty()) {
        let needed = extensional::choices(store, formula, &rangeless).map_err(|fault| fault.at(span))?;
        choices.extend(needed.into_iter().map(|choice| (position, span, choice)));
    }
    if !choices.is_empty() {
        let choices = choices.into_iter().sorted_by_key(|choice| choice.0).unique_by(|choice| choice.2);
        let choices = choices.map(|(position, span, choice)| (position, (span, Entry::Formula(choice))));
        entries =
            choices.merge_by(entries.into_iter().enumerate(), |a, b| a.0 <= b.0).map(|(_, entry)| entry).collect();
    }
    let shows = display.entries(store, formulas(&entries).map(|(.., formula)| formula));
    let base = store.function("base", &[]);
    if !shows.is_empty() && Entry::last_part(&entries).is_some_and(|part| part != base) {
        entries.push((Span::default(), Entry::Directive(Box::new(Directive::Program(base)))));
    }
    entries.extend(shows);
    Ok((entries, declared))
}

/// The pattern with the guards that `#domain` declares for its variables.
fn within_domains(scope: &mut Scope, pattern: Pattern) -> Result<Pattern> {
    let atom = scope.store.atom(pattern.atom);
    let denial = scope.store.rule(&[&[atom], &pattern.condition[..]].concat(), FormulaId::FALSE);
    if denial == FormulaId::TRUE {
        return Ok(pattern);
    }
    let scoped = scope.statement(denial)?;
    Ok(Pattern {
        condition: scope.store.uncurry(scoped).0.into_iter().filter(|&part| part != atom).collect(),
        ..pattern
    })
}

/// The choice for an `#extensional` atom whose variables have a range by its condition or by `#domain`.
fn ranged_choice(scope: &mut Scope, Pattern { atom, condition, .. }: &Pattern) -> Result<Option<FormulaId>> {
    // The atom stands in for its choice, so that its variables are global.
    let head = scope.store.atom(*atom);
    let rule = scope.store.rule(condition, head);
    let scoped = scope.statement(rule)?;
    let (guards, store) = (scope.store.uncurry(scoped).0, &mut *scope.store);
    let has_range =
        Ranges::clingo(store).unbound(&guards, &Variables::default(), &store.term_variables(*atom)).is_none();
    Ok(has_range.then(|| {
        let choice = store.choice(*atom);
        store.rule(&guards, choice)
    }))
}
