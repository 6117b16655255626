//! The symbols of the questions, and the connectives of SMT-LIB.
//!
//! A formula is its text. The name of each symbol ends in `~` and its number, so a text says which symbols it needs.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::aggregates::Total;
use crate::logic::{Arithmetic, Negation, Store, Symbol, Term, TermId};
use crate::syntax::Sort;

pub(super) enum Declaration {
    /// Its sorts, as in `(Term Term) Bool`.
    Free(String),
    /// A relation with this arity, which holds of `x0`, `x1`, ... when the formula does.
    Defined(usize, String),
    /// A constant, a string or a function; with a term that has it at the top, and for a function its negated twin.
    Constructor { sample: TermId, twin: Option<usize> },
}

pub(super) struct Entry {
    pub name: String,
    pub declaration: Declaration,
    /// What holds of it. Each is stated in a question that has it and the other symbols that are listed.
    pub axioms: Vec<(Vec<usize>, String)>,
}

pub struct Language {
    pub(super) negation: Negation,
    /// Without guards, each operation is taken to have a value.
    pub(super) arithmetic: Arithmetic,
    pub(super) entries: Vec<Entry>,
    /// The constants that stand for any value of a sort.
    pub(super) open: FxHashMap<Symbol, (Sort, String)>,
    constructors: FxHashMap<(Term, usize), usize>,
    shared: FxHashMap<String, String>,
    pub(super) totals: Vec<Total>,
    /// Relations that for the present are other names for earlier ones, which their axioms mention.
    pub(super) aliases: FxHashMap<String, (String, usize)>,
}

/// The numbers of the symbols in a text.
pub fn symbols(text: &str) -> impl Iterator<Item = usize> {
    text.split('~').skip(1).filter_map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok())
}

pub fn apply(function: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { function.to_owned() } else { format!("({function} {})", arguments.join(" ")) }
}

fn junction(operator: &str, [neutral, absorbing]: [&str; 2], parts: impl IntoIterator<Item = String>) -> String {
    let mut parts = parts.into_iter().filter(|part| part != neutral).collect_vec();
    match parts.len() {
        _ if parts.iter().any(|part| part == absorbing) => absorbing.to_owned(),
        0 => neutral.to_owned(),
        1 => parts.remove(0),
        _ => apply(operator, &parts),
    }
}

pub fn and(parts: impl IntoIterator<Item = String>) -> String {
    junction("and", ["true", "false"], parts)
}

pub fn or(parts: impl IntoIterator<Item = String>) -> String {
    junction("or", ["false", "true"], parts)
}

pub fn not(formula: &str) -> String {
    match formula {
        "true" => "false".to_owned(),
        "false" => "true".to_owned(),
        _ => format!("(not {formula})"),
    }
}

pub fn implies(antecedent: &str, consequent: &str) -> String {
    match (antecedent, consequent) {
        ("true", _) | (_, "true") => consequent.to_owned(),
        ("false", _) | (_, "false") => not(antecedent),
        _ => format!("(=> {antecedent} {consequent})"),
    }
}

/// `x0`, `x1`, ...
pub fn parameters(stem: &str, count: usize) -> Vec<String> {
    (0..count).map(|number| format!("{stem}{number}")).collect()
}

pub fn over_terms(quantifier: &str, variables: &[String], body: &str) -> String {
    quantified(quantifier, &variables.iter().map(|variable| format!("({variable} Term)")).collect_vec(), body)
}

/// The `binders` are like `(x Term)`.
pub fn quantified(quantifier: &str, binders: &[String], body: &str) -> String {
    let is_idle = binders.is_empty() || body == "true" || body == "false";
    if is_idle { body.to_owned() } else { format!("({quantifier} ({}) {body})", binders.join(" ")) }
}

/// The letters and digits of a name.
pub fn plain(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_ascii_alphanumeric() || *c == '_')
        .take(32)
        .skip_while(|c| !c.is_ascii_alphabetic())
        .collect()
}

impl Language {
    pub fn new(store: &Store, negation: Negation, arithmetic: Arithmetic, open: &[(Symbol, Sort)]) -> Language {
        let (entries, constructors, shared, totals, aliases) = Default::default();
        let mut language = Language {
            negation,
            arithmetic,
            entries,
            open: FxHashMap::default(),
            constructors,
            shared,
            totals,
            aliases,
        };
        for &(constant, sort) in open {
            let name = language.declare(store.name(constant), if sort == Sort::Integer { "() Int" } else { "() Term" });
            if sort == Sort::Symbol {
                language.assume(&[&name], is_symbol(&name));
            }
            language.open.insert(constant, (sort, name));
        }
        language
    }

    fn add(&mut self, stem: &str, declaration: Declaration) -> usize {
        let name = format!("{}~{}", plain(stem), self.entries.len());
        self.entries.push(Entry { name, declaration, axioms: Vec::new() });
        self.entries.len() - 1
    }

    pub(super) fn declare(&mut self, stem: &str, sorts: &str) -> String {
        let number = self.add(stem, Declaration::Free(sorts.to_owned()));
        self.entries[number].name.clone()
    }

    /// A new relation, of which nothing is known.
    pub(super) fn relation(&mut self, stem: &str, arity: usize) -> String {
        self.declare(stem, &format!("({}) Bool", vec!["Term"; arity].join(" ")))
    }

    /// The one function of this name and these sorts, of which nothing is known.
    pub(super) fn uninterpreted(&mut self, stem: &str, sorts: &str) -> String {
        let key = format!("{stem} {sorts}");
        self.shared.get(&key).cloned().unwrap_or_else(|| {
            let name = self.declare(stem, sorts);
            self.shared.entry(key).or_insert(name).clone()
        })
    }

    /// The relation that holds of `x0`, `x1`, ... when the formula does. The same formula gives the same relation.
    pub(super) fn define(&mut self, stem: &str, arity: usize, formula: String) -> String {
        let key = format!("{arity} {formula}");
        self.shared.get(&key).cloned().unwrap_or_else(|| {
            let number = self.add(stem, Declaration::Defined(arity, formula));
            self.shared.entry(key).or_insert(self.entries[number].name.clone()).clone()
        })
    }

    /// States the axiom in each question that has all these symbols.
    pub(super) fn assume(&mut self, names: &[&str], axiom: String) {
        let numbers = names.iter().flat_map(|name| symbols(name)).collect_vec();
        if let Some(&last) = numbers.iter().max() {
            self.entries[last].axioms.push((numbers, axiom));
        }
    }

    /// The constructor for what a constant, a string or a function term has at the top.
    pub(super) fn constructor(&mut self, store: &mut Store, sample: TermId) -> String {
        let key = |store: &Store, term| (store.term(term), store.arguments(term).len());
        if !self.constructors.contains_key(&key(store, sample)) {
            let (first, opposite) = (self.entries.len(), store.signature(sample).map(|_| store.opposite(sample)));
            for (sample, twin) in
                [(sample, opposite.map(|_| first + 1))].into_iter().chain(opposite.map(|own| (own, Some(first))))
            {
                let stem = match store.term(sample) {
                    Term::Function { name, negative } => {
                        format!("{}{}", if negative { "minus_" } else { "" }, store.name(name))
                    }
                    _ => "text".to_owned(),
                };
                let number = self.add(&stem, Declaration::Constructor { sample, twin });
                self.constructors.insert(key(store, sample), number);
            }
        }
        self.entries[self.constructors[&key(store, sample)]].name.clone()
    }

    /// The symbols that a text has, also through definitions.
    pub(super) fn needed(&self, text: &str, into: &mut BTreeSet<usize>) {
        let mut pending = symbols(text).collect_vec();
        while let Some(number) = pending.pop() {
            if into.insert(number)
                && let Declaration::Defined(_, formula) = &self.entries[number].declaration
            {
                pending.extend(symbols(formula));
            }
        }
    }

    pub(super) fn is_relation(&self, number: usize) -> bool {
        match &self.entries[number].declaration {
            Declaration::Free(sorts) => sorts.ends_with("Bool"),
            declaration => matches!(declaration, Declaration::Defined(..)),
        }
    }
}

/// anthem's sort of symbols: neither an integer, `#inf` nor `#sup`.
pub fn is_symbol(term: &str) -> String {
    format!("(and (not ((_ is number) {term})) (distinct {term} infimum) (distinct {term} supremum))")
}
