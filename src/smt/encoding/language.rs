//! What the questions of one proof have declared and defined.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::expression::{Bool, Extension, Id, Int, SmtSort, Term, terms};
use super::totals::Total;
use super::value::Value;
use crate::logic::{self, Arithmetic, Binary, Negation, Signature, Store, Symbol, TermId};
use crate::syntax::Sort;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum World {
    Here,
    There,
}

/// The relation that stands for each predicate in each world.
pub type Interpretation = FxHashMap<(Signature, World), Extension>;

pub(super) enum Declaration {
    Free {
        arguments: Vec<SmtSort>,
        result: SmtSort,
    },
    /// A relation that holds of `x0`, `x1`, ... when the formula does.
    Defined {
        arity: usize,
        formula: Bool,
    },
    /// A constant, a string or a function; with a term that has it at the top, and for a function its negated twin.
    Constructor {
        sample: TermId,
        twin: Option<Id>,
    },
}

pub(super) struct Entry {
    pub name: String,
    pub declaration: Declaration,
    /// What holds of it. Each is stated in a question that has it and the others that are listed.
    pub axioms: Vec<(Vec<Id>, Bool)>,
}

pub struct Language {
    pub(in crate::smt) negation: Negation,
    /// Without guards, each operation is taken to have a value.
    pub(super) arithmetic: Arithmetic,
    entries: Vec<Entry>,
    /// The constants that stand for any value of a sort.
    pub(super) open: FxHashMap<Symbol, Value>,
    constructors: FxHashMap<(logic::Term, usize), Id>,
    operations: Vec<(Binary, Id)>,
    definitions: FxHashMap<(usize, Bool), Extension>,
    pub(super) totals: Vec<Total>,
    /// The predicates that both sides of a strong equivalence share.
    public: Interpretation,
    /// Relations that for the present are other names for earlier ones, which their axioms mention.
    pub(super) aliases: FxHashMap<Id, Extension>,
}

/// The letters and digits of a name.
pub(super) fn plain(name: &str) -> String {
    let letters = name.chars().filter(|letter| letter.is_ascii_alphanumeric() || *letter == '_');
    letters.take(32).skip_while(|letter| !letter.is_ascii_alphabetic()).collect()
}

/// What the name of a predicate's relation starts with.
pub fn stem(store: &Store, predicate: Signature) -> String {
    format!("{}{}", if predicate.negative { "minus_" } else { "" }, store.name(predicate.name))
}

impl Language {
    pub fn new(store: &Store, negation: Negation, arithmetic: Arithmetic, open: &[(Symbol, Sort)]) -> Language {
        let (entries, constructors, operations, definitions, totals, public, aliases) = Default::default();
        let mut language = Language {
            negation,
            arithmetic,
            entries,
            open: FxHashMap::default(),
            constructors,
            operations,
            definitions,
            totals,
            public,
            aliases,
        };
        for &(constant, sort) in open {
            let value = if sort == Sort::Integer {
                Value::Integer(Int::of_terms(language.declare(store.name(constant), Vec::new(), SmtSort::Int), &[]))
            } else {
                let id = language.declare(store.name(constant), Vec::new(), SmtSort::Term);
                let term = Term::declared(id, &[]);
                if sort == Sort::Symbol {
                    language.assume(&[id], term.is_symbol());
                }
                Value::Term(term)
            };
            language.open.insert(constant, value);
        }
        language
    }

    pub(super) fn entry(&self, id: Id) -> &Entry {
        &self.entries[id.0]
    }

    fn add(&mut self, stem: &str, declaration: Declaration) -> Id {
        let name = format!("{}~{}", plain(stem), self.entries.len());
        self.entries.push(Entry { name, declaration, axioms: Vec::new() });
        Id(self.entries.len() - 1)
    }

    pub(super) fn declare(&mut self, stem: &str, arguments: Vec<SmtSort>, result: SmtSort) -> Id {
        self.add(stem, Declaration::Free { arguments, result })
    }

    /// A new relation, of which nothing is known.
    pub(in crate::smt) fn relation(&mut self, stem: &str, arity: usize) -> Extension {
        Extension { id: self.declare(stem, vec![SmtSort::Term; arity], SmtSort::Bool), arity }
    }

    /// New relations for a predicate here and there, of which the first implies the second.
    pub(in crate::smt) fn in_both_worlds(&mut self, store: &Store, predicate: Signature) -> [Extension; 2] {
        let names = ["", "here_"].map(|world| format!("{world}{}", stem(store, predicate)));
        let [there, here] = names.map(|name| self.relation(&name, predicate.arity as usize));
        self.assume(&[here.id], here.is_within(there));
        [here, there]
    }

    /// The one pair of relations, here and there, for a predicate that contexts may have. It excludes its opposite.
    pub(in crate::smt) fn public(&mut self, store: &Store, predicate: Signature) -> [Extension; 2] {
        if !self.public.contains_key(&(predicate, World::There)) {
            let [here, there] = self.in_both_worlds(store, predicate);
            if let Some(&opposite) = self.public.get(&(predicate.opposite(), World::There)) {
                let variables = there.parameters();
                let both = Bool::all([there, opposite].map(|relation| relation.of(&terms(&variables))));
                self.assume(&[there.id, opposite.id], Bool::for_all(&variables, !both));
            }
            self.public.extend([((predicate, World::Here), here), ((predicate, World::There), there)]);
        }
        [World::Here, World::There].map(|world| self.public[&(predicate, world)])
    }

    /// From now on just these public predicates have one value in both worlds.
    pub(in crate::smt) fn take_as_given(&mut self, store: &Store, predicates: &[Signature]) {
        let pairs = predicates.iter().map(|&predicate| self.public(store, predicate)).collect_vec();
        self.aliases = pairs.into_iter().map(|[here, there]| (here.id, there)).collect();
    }

    /// The one function for an operation of which nothing is known.
    pub(super) fn uninterpreted(&mut self, operator: Binary) -> Id {
        if let Some(&(_, id)) = self.operations.iter().find(|(known, _)| *known == operator) {
            return id;
        }
        let id = self.declare(&format!("{operator:?}"), vec![SmtSort::Int; 2], SmtSort::Int);
        self.operations.push((operator, id));
        id
    }

    /// The relation that holds of `x0`, `x1`, ... when the formula does. The same formula gives the same relation.
    pub(in crate::smt) fn define(&mut self, stem: &str, arity: usize, formula: Bool) -> Extension {
        let key = (arity, formula.clone());
        if let Some(&known) = self.definitions.get(&key) {
            return known;
        }
        let relation = Extension { id: self.add(stem, Declaration::Defined { arity, formula }), arity };
        self.definitions.insert(key, relation);
        relation
    }

    /// Has a new relation hold of `x0`, `x1`, ... only where the formula does.
    pub(in crate::smt) fn restrict(&mut self, relation: Extension, formula: &Bool) {
        self.assume(&[relation.id], Bool::for_all(&relation.parameters(), relation.of_parameters().implies(formula)));
    }

    /// States the axiom in each question that has all of these.
    pub(super) fn assume(&mut self, ids: &[Id], axiom: Bool) {
        if let Some(last) = ids.iter().max() {
            self.entries[last.0].axioms.push((ids.to_vec(), axiom));
        }
    }

    /// The constructor for what a constant, a string or a function term has at the top.
    pub(super) fn constructor(&mut self, store: &mut Store, sample: TermId) -> Id {
        if let Some(&known) = self.constructors.get(&(store.term(sample), store.arguments(sample).len())) {
            return known;
        }
        let first = Id(self.entries.len());
        if store.signature(sample).is_some() {
            let opposite = store.opposite(sample);
            self.add_constructor(store, sample, Some(Id(first.0 + 1)));
            self.add_constructor(store, opposite, Some(first));
        } else {
            self.add_constructor(store, sample, None);
        }
        first
    }

    fn add_constructor(&mut self, store: &Store, sample: TermId, twin: Option<Id>) {
        let name = store.signature(sample).map_or("text".to_owned(), |function| stem(store, function));
        let id = self.add(&name, Declaration::Constructor { sample, twin });
        self.constructors.insert((store.term(sample), store.arguments(sample).len()), id);
    }

    /// Adds what a formula has, also through definitions.
    pub(super) fn needed(&self, formula: &Bool, into: &mut BTreeSet<Id>) {
        let mut pending = formula.declared().collect_vec();
        while let Some(id) = pending.pop() {
            if into.insert(id)
                && let Declaration::Defined { formula, .. } = &self.entry(id).declaration
            {
                pending.extend(formula.declared());
            }
        }
    }

    /// The relations that a formula has, also through definitions.
    pub(in crate::smt) fn relations_in(&self, formula: &Bool) -> Vec<Id> {
        let mut needed = BTreeSet::new();
        self.needed(formula, &mut needed);
        let is_relation = |&id: &Id| {
            matches!(
                self.entry(id).declaration,
                Declaration::Free { result: SmtSort::Bool, .. } | Declaration::Defined { .. }
            )
        };
        needed.into_iter().filter(is_relation).collect()
    }
}
