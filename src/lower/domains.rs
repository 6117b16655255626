//! `#domain` declarations, and which of them apply to a variable.

use rustc_hash::FxHashMap;

use crate::fault::Result;
use crate::logic::{FormulaId, Store, Symbol, TermId, unpool_term};

#[derive(Default)]
pub struct Domains {
    /// For each variable's name, its guards with the number of statements before their declaration.
    declared: FxHashMap<Symbol, Vec<(usize, FormulaId)>>,
}

impl Domains {
    pub fn declare(&mut self, store: &mut Store, position: usize, atoms: &[TermId]) -> Result<()> {
        for &pooled in atoms {
            for atom in unpool_term(store, pooled)? {
                let guard = store.atom(atom);
                for variable in store.variables(guard).into_iter().filter_map(|term| store.as_variable(term)) {
                    self.declared.entry(variable.name).or_default().push((position, guard));
                }
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.declared.is_empty()
    }

    /// The guards for a variable in the statement at `position`. Those declared later count only if there is no
    /// earlier one and the variable `is_unsafe`.
    pub fn guards(
        &self,
        store: &Store,
        variable: TermId,
        position: usize,
        is_unsafe: impl FnOnce() -> bool,
    ) -> Vec<FormulaId> {
        let declared = store.as_variable(variable).filter(|variable| variable.copy == 0);
        let Some(declared) = declared.and_then(|variable| self.declared.get(&variable.name)) else { return Vec::new() };
        let earlier = declared.partition_point(|&(before, _)| before <= position);
        let applying = if earlier == 0 && is_unsafe() { &declared[..] } else { &declared[..earlier] };
        applying.iter().map(|&(_, guard)| guard).collect()
    }
}
