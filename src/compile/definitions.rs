//! Atoms for subformulas, as in Tseitin's encoding, and the formulas that define them.
//!
//! An atom always follows from its formula. It gets the converse only once some other rule has it in its head; elsewhere
//! that would only add cycles.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::names::{Description, Named, Names, Role};
use super::site::Site;
use crate::fault::Result;
use crate::logic::{Context, FormulaId, Ranges, Signature, Store, TermId, Variables, no_range};

/// The definitions that one pass makes for one statement.
pub struct Definitions<'a, 'b> {
    pub names: &'a mut Names<'b>,
    statement: usize,
    part: Option<TermId>,
    /// What is known to hold around the subformula at hand.
    pub context: Context,
    /// The formulas that the pass has yet to work on, each with the predicate that it helps to define.
    pub pending: VecDeque<(FormulaId, Option<Signature>)>,
    converses: FxHashMap<Signature, FormulaId>,
}

impl<'a, 'b> Definitions<'a, 'b> {
    pub fn new(names: &'a mut Names<'b>, site: Site) -> Self {
        Definitions {
            names,
            statement: site.statement,
            part: site.part,
            context: Context::default(),
            pending: VecDeque::new(),
            converses: FxHashMap::default(),
        }
    }

    /// An atom that may replace the formula in the current context, in any position.
    pub fn name(&mut self, store: &mut Store, formula: FormulaId) -> Result<FormulaId> {
        let Named { atom, predicate, .. } = self.define(store, formula, &store.variables(formula))?;
        self.converses.entry(predicate).or_insert_with(|| store.implies(atom, formula));
        Ok(atom)
    }

    /// An atom for a body, which holds if the formula does for some values of its other variables.
    pub fn project(&mut self, store: &mut Store, formula: FormulaId, arguments: &[TermId]) -> Result<FormulaId> {
        let Named { atom, predicate, is_first } = self.define(store, formula, arguments)?;
        if is_first {
            self.names.bodies.insert(predicate);
        }
        Ok(atom)
    }

    fn define(&mut self, store: &mut Store, formula: FormulaId, arguments: &[TermId]) -> Result<Named> {
        let guards = match arguments {
            [] => Ok(Vec::new()),
            _ => Ranges::clingo(store).guards(self.context.guards(), &[formula], &Variables::default(), arguments),
        };
        let body = [guards.map_err(|variable| no_range(store, variable))?, vec![formula]].concat();
        let named = self
            .names
            .invent(store, Description { role: Role::Subformula, meaning: &body, arguments, part: self.part })?;
        if named.is_first {
            self.names.subformulas.insert(named.predicate, formula);
            self.pending.push_back((store.rule(&body, named.atom), Some(named.predicate)));
        }
        Ok(named)
    }

    /// Tells a checker that the consequents of these directions of equivalences were taken apart.
    pub fn note_split(&mut self, directions: impl Iterator<Item = FormulaId>) {
        for direction in directions {
            self.names.derivation.split_directions.entry(self.statement).or_default().push(direction);
        }
    }

    pub fn awaits_converses(&self) -> bool {
        !self.converses.is_empty()
    }

    /// Adds the converses for these atoms, which a formula that `defines` some predicate has in its heads.
    pub fn derived(&mut self, store: &Store, heads: &[FormulaId], defines: Option<Signature>) {
        for predicate in heads.iter().filter_map(|&atom| store.predicate(atom)).filter(|&own| Some(own) != defines) {
            if let Some(converse) = self.converses.remove(&predicate).filter(|_| self.names.give_converse(predicate)) {
                self.pending.push_back((converse, Some(predicate)));
            }
        }
    }
}
