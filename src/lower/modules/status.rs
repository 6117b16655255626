//! Whether a program leaves the externals and the steps of its source as they are.

use itertools::Itertools;

use super::overlap::{Overlap, Parameters};
use super::{Modules, Standing};
use crate::logic::{Signature, Store, TermId};

/// A head of a program that may be an external of its source.
pub struct ExternalHead {
    pub statement: usize,
    pub atom: TermId,
    pub source_may_derive: bool,
}

impl Modules {
    /// The predicates that have externals, and that no statement derives.
    pub fn underived_externals(&self) -> impl Iterator<Item = Signature> {
        self.externals.predicates().filter(|&predicate| !self.has_heads(predicate))
    }

    pub fn has_heads(&self, predicate: Signature) -> bool {
        self.heads.has(predicate)
    }

    pub fn has_nested(&self, predicate: Signature) -> bool {
        self.members.iter().any(|member| member.nested_predicates.contains(&predicate))
    }

    /// Compares an atom of one of its statements with one of another theory.
    fn meets(
        &self,
        store: &Store,
        mine: (usize, TermId),
        other: &Modules,
        theirs: (usize, TermId),
        parameters: Parameters,
    ) -> bool {
        let parts = [self.members[mine.0].part, other.members[theirs.0].part];
        Overlap { store, constants: &self.constants, parts, parameters }.of_atoms(mine.1, theirs.1)
    }

    /// The predicates of the atoms that are settled for some statement of `base`.
    pub fn settled_in_base(&self, store: &mut Store) -> Vec<Signature> {
        let mut predicates = Vec::new();
        for (statement, member) in self.members.iter().enumerate().filter(|(_, member)| member.part == self.base) {
            for &atom in &member.nested {
                if self.standing(store, statement, atom) != Standing::Open {
                    predicates.extend(store.signatures(atom));
                }
            }
        }
        predicates.into_iter().sorted().dedup().collect()
    }

    /// The heads of a program that may be externals of this source.
    pub fn externals_in_heads(&self, store: &Store, program: &Modules) -> Vec<ExternalHead> {
        let mut found = Vec::new();
        for head in program.heads.all().sorted() {
            let meets = |&mine: &(usize, TermId)| self.meets(store, mine, program, head, Parameters::Unknown);
            let externals = self.externals.like(store, head.1).filter(meets).collect_vec();
            if externals.is_empty() && !self.is_query(store, head.1) {
                continue;
            }
            let derived = self.heads.like(store, head.1).filter(meets).collect_vec();
            let may_be_derived = |&external: &(usize, TermId)| {
                derived.iter().any(|&mine| self.meets(store, mine, self, external, Parameters::Unknown))
            };
            let source_may_derive = !derived.is_empty() && externals.iter().all(may_be_derived);
            found.push(ExternalHead { statement: head.0, atom: head.1, source_may_derive });
        }
        found
    }

    /// The statements that declare externals, each with its atom.
    pub fn declarations(&self) -> impl Iterator<Item = (usize, TermId)> {
        self.externals.all().sorted()
    }

    pub fn part(&self, statement: usize) -> TermId {
        self.members[statement].part
    }

    /// The first statement of a program that has in a head an atom of which this source derives only that of another step;
    /// and that head.
    pub fn other_step_derived_by(&self, store: &Store, program: &Modules) -> Option<(usize, TermId)> {
        let heads = program.heads.all().filter(|&head| {
            let part = program.members[head.0].part;
            let is_alongside = |mine: (usize, TermId)| {
                store.arguments(self.members[mine.0].part).len() == store.arguments(part).len()
                    && self.meets(store, mine, program, head, Parameters::Equal)
            };
            let is_elsewhere = |mine: (usize, TermId)| {
                (self.members[mine.0].part != part || !store.arguments(part).is_empty())
                    && self.meets(store, mine, program, head, Parameters::Unknown)
            };
            self.heads.like(store, head.1).any(is_elsewhere) && !self.heads.like(store, head.1).any(is_alongside)
        });
        heads.min()
    }
}
