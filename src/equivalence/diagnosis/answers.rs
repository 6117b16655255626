//! Questions about the answer sets of a ground program, by their outputs.

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::program::{Entry, Program};
use crate::backend::Solvers;
use crate::backend::sat::Gate;
use crate::ground::with_exclusions;
use crate::logic::{FormulaId, Store, TermId};
use crate::solve::stable::{self, Search};
use crate::tuning;

pub struct Answers {
    pub program: stable::Program,
    /// Each output that an answer set may have, and its atom.
    outputs: Vec<(TermId, FormulaId)>,
}

impl Answers {
    pub fn new(store: &mut Store, solvers: &Solvers, program: &Program, entries: &[Entry]) -> Option<Answers> {
        let ground = program.ground(store, solvers, entries)?;
        let statements = with_exclusions(store, &ground, &[]);
        let atoms = store.atoms(&statements).into_iter().filter(|&atom| program.is_output(store, atom));
        let outputs = atoms
            .filter_map(|atom| store.as_atom(atom).map(|term| (store.shown_term(term).unwrap_or(term), atom)))
            .collect();
        Some(Answers { program: stable::Program::new(store, &statements, &[], &[]), outputs })
    }

    /// A search whose first instance is an answer set.
    pub fn search<'a>(&'a self, store: &'a Store, solvers: &'a Solvers<'a>) -> Search<'a> {
        let mut search = Search::new(store, solvers);
        search.answer_set(&self.program, &[]);
        search
    }

    /// False for an atom that the program lacks.
    pub fn gate(&self, search: &Search, atom: FormulaId) -> Gate {
        self.program.numbers.get(&atom).map_or(Gate::FALSE, |&number| search.instances[0].gates[number])
    }

    /// The assumptions under which an answer set has just these outputs.
    pub fn like(&self, search: &Search, wanted: &[TermId]) -> Vec<Gate> {
        let mut missing: FxHashSet<_> = wanted.iter().collect();
        let gates = self
            .outputs
            .iter()
            .map(|(term, atom)| self.gate(search, *atom).with_sign(missing.remove(term)))
            .collect_vec();
        if missing.is_empty() { gates } else { vec![Gate::FALSE] }
    }

    pub fn has(&self, store: &Store, solvers: &Solvers, wanted: &[TermId]) -> Option<bool> {
        let mut search = self.search(store, solvers);
        search.solve(&self.like(&search, wanted)).ok()
    }

    /// The atoms of the last model.
    pub fn model(&self, search: &mut Search) -> Vec<FormulaId> {
        self.program.atoms.iter().copied().filter(|&atom| search.value(self.gate(search, atom))).collect()
    }

    pub fn shown(&self, search: &mut Search) -> Vec<TermId> {
        self.outputs.iter().filter(|&&(_, atom)| search.value(self.gate(search, atom))).map(|&(term, _)| term).collect()
    }

    /// What to add to some outputs and to remove from them, to reach an answer set. No part of that would do.
    pub fn nearest(
        &self,
        store: &Store,
        solvers: &Solvers,
        wanted: &[TermId],
        only_optimal: bool,
    ) -> Option<[Vec<TermId>; 2]> {
        let (mut search, known) = (self.search(store, solvers), wanted.iter().collect::<FxHashSet<_>>());
        if only_optimal {
            search.minimise(&search.cost(0)).ok()??;
        }
        let hopes = self
            .outputs
            .iter()
            .map(|(term, atom)| self.gate(&search, *atom).with_sign(known.contains(term)))
            .collect_vec();
        with_most(&mut search, &hopes)?;
        let found = self.shown(&mut search);
        let has: FxHashSet<_> = found.iter().collect();
        let added = found.iter().copied().filter(|term| !known.contains(term)).collect();
        Some([store.as_shown(added), wanted.iter().copied().filter(|term| !has.contains(term)).collect()])
    }

    /// The outputs of a few answer sets that are unlike each other.
    pub fn sample(&self, store: &Store, solvers: &Solvers) -> Option<Vec<Vec<TermId>>> {
        let (mut search, mut random, mut found) = (self.search(store, solvers), Rng::with_seed(0), Vec::new());
        while found.len() < tuning::SAMPLED_ANSWERS && search.solve(&[]).ok()? {
            let wishes = random
                .choose_multiple(&self.outputs, 4)
                .into_iter()
                .map(|&(_, atom)| self.gate(&search, atom).with_sign(random.bool()));
            let wishes = wishes.collect_vec();
            with_most(&mut search, &wishes)?;
            let shown = self.shown(&mut search);
            search.add_clause(&self.like(&search, &shown).into_iter().map(|gate| !gate).collect_vec());
            found.push(shown);
        }
        Some(found)
    }
}

/// Finds a model with so many of the hopes that no other has more besides. `None` if there is no model.
pub fn with_most(search: &mut Search, hopes: &[Gate]) -> Option<()> {
    let (mut kept, mut dropped) =
        (hopes.iter().copied().filter(|&hope| hope != Gate::FALSE).unique().collect_vec(), Vec::new());
    while !search.solve(&kept).ok()? {
        let core: FxHashSet<_> = search.solver.core().into_iter().collect();
        dropped.push(kept.remove(kept.iter().rposition(|hope| core.contains(hope))?));
    }
    for hope in dropped.into_iter().rev() {
        kept.push(hope);
        if !search.solve(&kept).ok()? {
            kept.pop();
        }
    }
    search.solve(&kept).ok()?.then_some(())
}
