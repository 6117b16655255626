//! iClingo's `#base`, `#cumulative` and `#volatile`, in the terms of clingo's incremental mode.

use super::gringo3::defined_predicates;
use crate::fault::{Fault, Result, Span};
use crate::logic::{Action, Directive, Formula, FormulaId, Relation, Signature, Store};
use crate::syntax::{Entry, Keyword};

type Entries = Vec<(Span, Entry)>;

/// The entries with `#program` lines for those three; and `query/1`, if they now have it.
pub fn as_clingo_parts(store: &mut Store, entries: Entries) -> Result<(Entries, Option<Signature>)> {
    let is_part = |entry: &Entry| matches!(entry, Entry::Declaration(line) if matches!(line.keyword, Keyword::Base | Keyword::Cumulative | Keyword::Volatile));
    if !entries.iter().any(|(_, entry)| is_part(entry)) {
        return Ok((entries, None));
    }
    let query = Signature { name: store.symbol("query"), arity: 1, negative: false };
    let defines_query = defined_predicates(store, &entries).contains(&query);
    // Within `#volatile t.` each statement holds only while `query(t)` does.
    let (mut lowered, mut is_incremental, mut volatile) = (Vec::new(), false, FormulaId::TRUE);
    for (span, entry) in entries {
        match entry {
            Entry::Declaration(ref line) if is_part(&entry) => {
                if line.keyword != Keyword::Base && !std::mem::replace(&mut is_incremental, true) {
                    if defines_query {
                        return Err(Fault::input("clingo's incremental mode reserves `query/1`")
                            .at(span)
                            .help("rename the predicate"));
                    }
                    lowered.extend(preamble(store).map(|entry| (span, entry)));
                }
                let name;
                (name, volatile) = match line.keyword {
                    Keyword::Cumulative => ("step", FormulaId::TRUE),
                    Keyword::Volatile => {
                        let atom = store.instance(query, &line.terms);
                        ("check", store.atom(atom))
                    }
                    _ => ("base", FormulaId::TRUE),
                };
                lowered.push((span, Entry::Directive(Box::new(Directive::Program(store.function(name, &line.terms))))));
            }
            Entry::Formula(formula) if volatile != FormulaId::TRUE => {
                lowered.push((span, Entry::Formula(store.with_guards(&[volatile], formula))))
            }
            other => lowered.push((span, other)),
        }
    }
    Ok((lowered, is_incremental.then_some(query)))
}

fn preamble(store: &mut Store) -> [Entry; 4] {
    let step = store.function("t", &[]);
    let (part, query, one) = (store.function("check", &[step]), store.function("query", &[step]), store.integer(1));
    let terms = store.tuple(&[query]);
    // iClingo first solves at step 1, and clingo at step 0.
    let too_early = [store.atom(query), store.compare(Relation::Less, step, one)];
    [
        Entry::Directive(Box::new(Directive::Library("incmode".to_owned()))),
        Entry::Directive(Box::new(Directive::Program(part))),
        Entry::Formula(store.add(Formula::Action(Action::External, terms), &[])),
        Entry::Formula(store.rule(&too_early, FormulaId::FALSE)),
    ]
}
