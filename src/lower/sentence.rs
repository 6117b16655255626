//! A statement whose meaning is settled.

use crate::fault::{Fault, Result};
use crate::logic::{Arithmetic, Flags, FormulaId, Store, desugar};

/// A formula that means what it does in here-and-there, with no convention left to apply. Outside the elements of
/// aggregates it has no pool or `_`, and an interval only in a guard `t = a..b`. Its free variables are universal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Core(FormulaId);

impl Core {
    pub fn formula(self) -> FormulaId {
        self.0
    }
}

#[derive(Clone, Debug)]
enum Meaning {
    Settled(Core),
    /// Some `?` has no guard. The formula has a meaning, but no program has it.
    Unguarded(Core, Fault),
    /// Its pools multiply out too far.
    TooLarge(Fault),
}

#[derive(Clone, Debug)]
pub struct Sentence {
    /// As the user wrote it, with its variables scoped and the guards of `#domain`. If that is a rule, clingo can take it.
    pub written: FormulaId,
    meaning: Meaning,
}

impl Sentence {
    pub fn new(store: &mut Store, written: FormulaId, arithmetic: Arithmetic) -> Sentence {
        let meaning =
            desugar(store, written, arithmetic).map_or_else(Meaning::TooLarge, |core| Meaning::Settled(Core(core)));
        Sentence { written, meaning }
    }

    /// A formula that is core already.
    pub fn plain(store: &Store, formula: FormulaId) -> Sentence {
        debug_assert!(
            !store.has(formula, Flags::POOL | Flags::ANONYMOUS)
                || store.has(formula, Flags::AGGREGATE | Flags::FOREIGN)
        );
        Sentence { written: formula, meaning: Meaning::Settled(Core(formula)) }
    }

    pub fn core(&self) -> Result<Core> {
        match &self.meaning {
            Meaning::Settled(core) | Meaning::Unguarded(core, _) => Ok(*core),
            Meaning::TooLarge(fault) => Err(fault.clone()),
        }
    }

    /// Refuses a sentence with a `?` that has no guard.
    pub fn check_guards(&self) -> Result<()> {
        if let Meaning::Unguarded(_, fault) = &self.meaning { Err(fault.clone()) } else { Ok(()) }
    }

    /// Puts in the core with its guards chosen, or the reason that there are none.
    pub(super) fn guard(&mut self, guarded: Result<FormulaId>) {
        if let Meaning::Settled(core) = self.meaning {
            self.meaning =
                guarded.map_or_else(|fault| Meaning::Unguarded(core, fault), |core| Meaning::Settled(Core(core)));
        }
    }

    /// Applies to both forms a change that leaves terms and scopes alone.
    pub fn map(&mut self, mut change: impl FnMut(FormulaId) -> FormulaId) {
        self.written = change(self.written);
        if let Meaning::Settled(Core(core)) | Meaning::Unguarded(Core(core), _) = &mut self.meaning {
            *core = change(*core);
        }
    }
}
