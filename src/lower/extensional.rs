//! `#extensional`: choices that exempt atoms from minimisation.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::fault::{Fault, Result};
use crate::logic::{
    Arithmetic, Context, Flags, Formula, FormulaId, Ranges, Relation, Signature, Store, TermId, Variables, desugar,
    no_range,
};
use crate::stack::deep;

/// An extensional predicate has no range of its own, so its atoms are free wherever the theory mentions them:
/// each occurrence gets a choice, under the guards that its variables have there.
/// A pattern is an atom with variables; it covers the occurrences that equal one of its instances.
pub fn choices(store: &mut Store, statement: FormulaId, patterns: &[TermId]) -> Result<Vec<FormulaId>> {
    let signatures = patterns.iter().filter_map(|&pattern| store.signature(pattern)).collect();
    let formula = desugar(store, statement, Arithmetic::Unguarded)?;
    let mut search = Search {
        store,
        patterns,
        signatures,
        context: Context::default(),
        seen: FxHashSet::default(),
        found: Vec::new(),
    };
    search.visit(formula, false)?;
    Ok(search.found)
}

struct Search<'a> {
    store: &'a mut Store,
    patterns: &'a [TermId],
    signatures: FxHashSet<Signature>,
    context: Context,
    seen: FxHashSet<(FormulaId, bool, u32)>,
    found: Vec<FormulaId>,
}

impl Search<'_> {
    fn visit(&mut self, formula: FormulaId, falsified: bool) -> Result<()> {
        if !self.seen.insert((formula, falsified, self.context.id())) {
            return Ok(());
        }
        let (kind, parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let guards = match kind {
            Formula::Atom(atom) => {
                let atom = if falsified { self.store.opposite(atom) } else { atom };
                return self.occurrence(atom);
            }
            Formula::And | Formula::Element(_) | Formula::Conditional(_) => self.store.add(Formula::And, &parts),
            Formula::Implies => parts[0],
            _ => FormulaId::TRUE,
        };
        let guards = self.store.map(guards, |store, node| {
            let is_free = store
                .as_atom(node)
                .and_then(|atom| store.signature(atom))
                .is_some_and(|s| self.signatures.contains(&s));
            let binds_nothing =
                !store.has(node, Flags::VARIABLE) || matches!(store.kind(node), Formula::Not | Formula::Implies);
            (is_free || binds_nothing).then_some(FormulaId::TRUE)
        });
        let mark = self.context.enter_all(self.store, guards);
        for (index, part) in parts.into_iter().enumerate() {
            let satisfied = kind == Formula::Not || (kind == Formula::Implies && index == 0);
            deep(|| self.visit(part, !satisfied && falsified != (kind == Formula::Neg)))?;
        }
        self.context.leave(self.store, mark);
        Ok(())
    }

    fn occurrence(&mut self, atom: TermId) -> Result<()> {
        let store = &mut *self.store;
        for &pattern in self.patterns {
            if store.signature(pattern) != store.signature(atom) {
                continue;
            }
            let needed = store.term_variables(atom);
            let mut matches = FormulaId::TRUE;
            if !super::hide::is_general(store, pattern) {
                let renaming = store.renaming(&store.term_variables(pattern));
                let [pattern, atom] = [store.substitute_term(pattern, &renaming), atom].map(|atom| {
                    let arguments = store.arguments(atom).to_vec();
                    store.tuple(&arguments)
                });
                matches = store.compare(Relation::Equal, pattern, atom);
            }
            let choice = store.choice(atom);
            for guards in ranges(store, self.context.guards(), &needed)? {
                let rule = store.rule(&[guards, vec![matches]].concat(), choice);
                let renaming = store.renaming(&store.all_variables(rule));
                self.found.push(store.substitute(rule, &renaming));
            }
        }
        Ok(())
    }
}

/// The most sets of guards that are tried for one atom.
const ATTEMPTS: usize = 10_000;

/// Every least set of the `guards` that gives the variables a range, so that their order does not matter.
fn ranges(store: &Store, guards: &[FormulaId], needed: &[TermId]) -> Result<Vec<Vec<FormulaId>>> {
    let (mut found, mut tried, mut pending) = (Vec::<Vec<_>>::new(), FxHashSet::default(), vec![guards.to_vec()]);
    while let Some(candidates) = pending.pop() {
        match Ranges::clingo(store).guards(&candidates, &[], &Variables::default(), needed) {
            Err(variable) if found.is_empty() => {
                return Err(
                    no_range(store, variable).help("an extensional atom gives no range; add a guard such as `d(X)`")
                );
            }
            Err(_) => {}
            Ok(range) => {
                // Any other lacks one of these.
                let without = |guard: &FormulaId| candidates.iter().copied().filter(|own| own != guard).collect_vec();
                pending.extend(range.iter().map(without).filter(|fewer| tried.insert(fewer.clone())));
                found.push(range);
            }
        }
        if tried.len() > ATTEMPTS {
            return Err(Fault::input("an extensional atom here has too many guards to choose from")
                .help("declare its range, as in `#extensional p(X) : d(X).`"));
        }
    }
    Ok(found.into_iter().unique_by(|range| range.iter().copied().sorted().collect_vec()).collect())
}
