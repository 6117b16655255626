//! The one owner of all names, terms and formulas.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Flags, Formula, FormulaId, Term, TermId, order};
use crate::arena::Arena;
use crate::budget::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    /// The name of tuples.
    pub const EMPTY: Symbol = Symbol(0);
}

#[derive(Clone)]
pub struct Store {
    /// Nearly all long work makes or visits nodes, so the store sees to it that such work can be cancelled.
    pub budget: Budget,
    names: Vec<Arc<str>>,
    symbols: FxHashMap<Arc<str>, Symbol>,
    /// For each symbol, the atom of that name without arguments, once it has been asked for.
    propositions: Vec<Option<FormulaId>>,
    pub(super) terms: Arena<Term, TermId, Flags>,
    pub(super) formulas: Arena<Formula, FormulaId, Flags>,
    /// The variables of each deep formula that has any; `None` if they are too many to keep. Passes ask for them at each
    /// level of a formula, and a walk each time would take quadratic time.
    pub(super) deep_variables: FxHashMap<FormulaId, Option<Box<[TermId]>>>,
    /// How many variables and atoms have been made up so far.
    pub(super) made_up: u32,
    /// Those from `unused_name`.
    made_up_names: FxHashSet<Symbol>,
    /// The predicate that says of a term that `#show` prints it, once one is needed.
    shown_terms: Option<Symbol>,
    /// The predicate of the atoms that aspif has only a number for, likewise.
    unnamed: Option<Symbol>,
    /// The predicate that says of a tuple of an objective that it counts, likewise.
    tuples: Option<Symbol>,
}

impl Default for Store {
    fn default() -> Store {
        let (terms, formulas) = Default::default();
        let mut store = Store {
            budget: Budget::default(),
            names: Vec::new(),
            symbols: FxHashMap::default(),
            propositions: Vec::new(),
            terms,
            formulas,
            deep_variables: FxHashMap::default(),
            made_up: 0,
            made_up_names: FxHashSet::default(),
            shown_terms: None,
            unnamed: None,
            tuples: None,
        };
        store.symbol("");
        store.formulas.intern(Formula::True, &[], Flags::NONE);
        store.formulas.intern(Formula::False, &[], Flags::NONE);
        store
    }
}

impl Store {
    pub fn new(budget: Budget) -> Store {
        Store { budget, ..Store::default() }
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.budget.check();
        self.known(name).unwrap_or_else(|| {
            let symbol = Symbol(self.names.len() as u32);
            let name: Arc<str> = name.into();
            self.names.push(name.clone());
            self.symbols.insert(name, symbol);
            symbol
        })
    }

    pub fn proposition(&mut self, name: &str) -> FormulaId {
        let index = self.symbol(name).0 as usize;
        self.propositions.resize(self.names.len(), None);
        self.propositions[index].unwrap_or_else(|| {
            let atom = self.function(name, &[]);
            let atom = self.atom(atom);
            *self.propositions[index].insert(atom)
        })
    }

    /// The symbol of this name, if anything has used it.
    pub fn known(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    /// A name that nothing read so far has used.
    pub fn unused_name(&mut self, stem: &str) -> Symbol {
        let mut name = stem.to_owned();
        for number in 1.. {
            if self.known(&name).is_none() {
                break;
            }
            name = format!("{stem}{number}");
        }
        let symbol = self.symbol(&name);
        self.made_up_names.insert(symbol);
        symbol
    }

    /// Whether the name is from `unused_name`, and so none of the user's.
    pub fn is_made_up(&self, name: Symbol) -> bool {
        self.made_up_names.contains(&name)
    }

    /// The atom that says that `#show` prints this term. All input must have been read.
    pub fn showing(&mut self, term: TermId) -> FormulaId {
        let name = self.shown_terms.unwrap_or_else(|| self.unused_name("hither__show"));
        self.shown_terms = Some(name);
        let atom = self.add_term(Term::Function { name, negative: false }, &[term]);
        self.atom(atom)
    }

    /// The atom that says that a tuple of an objective counts. All input must have been read.
    pub fn costing(&mut self, weight: TermId, priority: TermId, rest: &[TermId]) -> FormulaId {
        let name = self.tuples.unwrap_or_else(|| self.unused_name("hither__cost"));
        self.tuples = Some(name);
        let arguments = [weight, priority, self.tuple(rest)];
        let atom = self.add_term(Term::Function { name, negative: false }, &arguments);
        self.atom(atom)
    }

    pub fn has_costing(&self) -> bool {
        self.tuples.is_some()
    }

    pub fn is_costing(&self, atom: FormulaId) -> bool {
        self.has_costing() && self.predicate(atom).map(|own| own.name) == self.tuples
    }

    /// Those of an atom from `costing`. As in clingo, a tuple counts only if both are integers.
    pub fn priority_and_weight(&self, atom: FormulaId) -> Option<(i32, i32)> {
        let &[weight, priority, _] = self.arguments(self.as_atom(atom).filter(|_| self.is_costing(atom))?) else {
            return None;
        };
        self.as_integer(priority).zip(self.as_integer(weight))
    }

    /// The atom that has no name but this number.
    pub fn unnamed(&mut self, number: TermId) -> TermId {
        let name = self.unnamed.unwrap_or_else(|| self.unused_name("hither__atom"));
        self.unnamed = Some(name);
        self.add_term(Term::Function { name, negative: false }, &[number])
    }

    pub fn is_unnamed(&self, atom: FormulaId) -> bool {
        self.has_unnamed() && self.predicate(atom).map(|own| own.name) == self.unnamed
    }

    /// Whether this is the predicate of `showing` or of `costing`, which no rule reads.
    pub fn is_action(&self, predicate: Symbol) -> bool {
        [self.shown_terms, self.tuples].contains(&Some(predicate))
    }

    pub fn has_unnamed(&self) -> bool {
        self.unnamed.is_some()
    }

    /// Whether this is the predicate of `showing`, `costing` or `unnamed`, and so none of the user's.
    pub fn is_internal(&self, predicate: Symbol) -> bool {
        self.is_action(predicate) || self.unnamed == Some(predicate)
    }

    /// Atoms as `#show` prints them: in clingo's order, and with its term for each from `showing`.
    pub fn as_shown(&self, mut atoms: Vec<TermId>) -> Vec<TermId> {
        atoms.iter_mut().for_each(|atom| *atom = self.shown_term(*atom).unwrap_or(*atom));
        atoms.sort_by(|&left, &right| order(self, left, right));
        atoms.dedup();
        atoms
    }

    /// The term that an atom from `showing` is about.
    pub fn shown_term(&self, atom: TermId) -> Option<TermId> {
        let is_showing = self.signature(atom).is_some_and(|signature| Some(signature.name) == self.shown_terms);
        self.arguments(atom).first().copied().filter(|_| is_showing)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }
}
