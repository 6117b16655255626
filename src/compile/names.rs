//! New predicates. Each name ends in a digest of what it stands for, so translated files can be used together.

use std::cell::OnceCell;
use std::hash::Hasher;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use siphasher::sip128::{Hasher128, SipHasher13};

use super::digests::Digests;
use super::options::{Aux, TranslateOptions};
use crate::emit::{Derivation, Meaning, Walk};
use crate::fault::{Fault, Result};
use crate::logic::{Flags, FormulaId, Printer, Signature, Store, Symbol, TermId};
use crate::lower::Theory;
use crate::setting::Setting;
use crate::words::words;

/// What a new predicate is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Subformula,
    /// The `not` of a literal.
    Complement,
    /// A quantifier over one value and the later ones.
    Tail,
    /// The tuples of an aggregate.
    Tuple,
    /// The members of an interval.
    Range,
    /// The tuples of all optimisation statements.
    Cost,
}

impl Role {
    fn word(self) -> &'static str {
        match self {
            Role::Subformula => "aux",
            Role::Complement => "not",
            Role::Tail => "tail",
            Role::Tuple => "tuple",
            Role::Range => "range",
            Role::Cost => "cost",
        }
    }
}

/// The most letters that a new name takes from one of the source's.
const STEM: usize = 24;
/// A meaning of more nodes is not digested as text. Each `<->` doubles the text, but not the shared graph.
const LARGE: usize = 2000;
/// How many levels of such a meaning are looked at for a stem.
const TOP: usize = 8;

/// A request for a predicate. Equal ones get the same, whatever their variables are called.
pub struct Description<'a> {
    pub role: Role,
    pub meaning: &'a [FormulaId],
    pub arguments: &'a [TermId],
    /// The `#program` part, whose parameters it takes too.
    pub part: Option<TermId>,
}

pub struct Named {
    pub atom: FormulaId,
    pub predicate: Signature,
    /// Whether it has not been asked for before, and so has no rules yet.
    pub is_first: bool,
}

struct Name {
    digest: u128,
    role: Role,
    stem: Option<String>,
    has_converse: bool,
}

pub struct Names<'a> {
    theory: &'a Theory,
    options: &'a TranslateOptions,
    made: FxHashMap<Symbol, Name>,
    /// What the atoms for subformulas stand for, beside their guards.
    pub subformulas: FxHashMap<Signature, FormulaId>,
    /// The atoms that stand for bodies, whose parts have no names yet.
    pub bodies: FxHashSet<Signature>,
    pub walks: Vec<Walk>,
    pub derivation: Derivation,
    /// The statement that the next names belong to, if no other may share them.
    pub owner: Option<FormulaId>,
    digests: Digests,
    /// The names of the source's predicates, once a new name is spelt like anything in the input.
    taken: OnceCell<FxHashSet<Symbol>>,
}

/// Twelve digits in base 36.
fn digits(digest: u128) -> String {
    (0..12).filter_map(|place| char::from_digit((digest / 36_u128.pow(place) % 36) as u32, 36)).collect()
}

/// Whether a name ends as those of new predicates do.
pub fn has_digest(name: &str) -> bool {
    name.rsplit_once('_').is_some_and(|(_, end)| end.len() == digits(0).len())
}

impl<'a> Names<'a> {
    pub fn new(theory: &'a Theory, options: &'a TranslateOptions) -> Names<'a> {
        Names {
            theory,
            options,
            made: FxHashMap::default(),
            subformulas: FxHashMap::default(),
            bodies: FxHashSet::default(),
            walks: Vec::new(),
            derivation: Derivation::default(),
            owner: None,
            digests: Digests::default(),
            taken: OnceCell::new(),
        }
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.made.keys().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.made.is_empty()
    }

    pub fn role(&self, predicate: Signature) -> Option<Role> {
        self.made.get(&predicate.name).map(|name| name.role)
    }

    pub fn is_new(&self, store: &Store, leaf: FormulaId) -> bool {
        store.predicate(leaf).and_then(|predicate| self.role(predicate)).is_some()
    }

    /// Notes that the predicate gets the converse of its definition. Returns whether it has not got it already.
    pub fn give_converse(&mut self, predicate: Signature) -> bool {
        self.made.get_mut(&predicate.name).is_some_and(|name| !std::mem::replace(&mut name.has_converse, true))
    }

    fn is_taken(&self, store: &Store, name: Symbol) -> bool {
        let predicates =
            || self.theory.formulas().flat_map(|(_, formula)| store.predicates(formula)).map(|own| own.name).collect();
        self.options.taken.contains(&name) || self.taken.get_or_init(predicates).contains(&name)
    }

    /// The name of the last predicate in the formulas, which is most often what they are about; a guard comes first. Of a
    /// large formula only the top counts.
    fn stem(&self, store: &Store, meaning: &[FormulaId], is_large: bool) -> Option<String> {
        let predicates = meaning.iter().flat_map(|&formula| {
            if !is_large {
                return store.predicates(formula);
            }
            let top = std::iter::successors(Some(formula), |&node| store.parts(node).last().copied()).take(TOP);
            top.flat_map(|node| store.parts(node)).filter_map(|&part| store.predicate(part)).collect()
        });
        let names = predicates.map(|predicate| predicate.name);
        let (new, own): (Vec<_>, Vec<_>) = names.partition(|name| self.made.contains_key(name));
        let Some(name) = own.into_iter().rfind(|&name| !store.is_internal(name)) else {
            return new.iter().rev().find_map(|name| self.made[name].stem.clone());
        };
        let plain: String = store
            .name(name)
            .chars()
            .filter(|&letter| letter.is_ascii_alphanumeric() || letter == '_')
            .take(STEM)
            .collect();
        Some(plain.trim_matches('_').to_owned()).filter(|plain| !plain.is_empty())
    }

    fn digested(
        &mut self,
        store: &Store,
        meaning: &[FormulaId],
        arguments: &[TermId],
        part: Option<TermId>,
        is_large: bool,
    ) -> SipHasher13 {
        let mut hasher = SipHasher13::new();
        if is_large {
            hasher.write(&self.digests.of(store, arguments, meaning).to_le_bytes());
            hasher.write(&self.digests.of(store, part.as_slice(), &[]).to_le_bytes());
        } else {
            let mut printer = Printer::new(store);
            printer.terms(arguments);
            printer.push(" for ");
            printer.list(meaning, " and ", Printer::formula);
            printer.push(" in ");
            printer.terms(part.as_slice());
            hasher.write(printer.text.as_bytes());
        }
        if let Some(owner) = self.owner {
            hasher.write(&self.digests.of(store, &[], &[owner]).to_le_bytes());
        }
        hasher
    }

    pub fn invent(&mut self, store: &mut Store, description: Description) -> Result<Named> {
        let Description { role, meaning, arguments, part } = description;
        if self.options.aux == Aux::Never && role == Role::Subformula {
            return Err(Fault::input("this statement cannot be written without a new predicate")
                .help(words!["use ", Setting::Aux.set_to("auto")]));
        }
        let base = store.function("base", &[]);
        let part = part.filter(|&part| part != base);
        let arguments = [arguments, part.map_or(&[], |part| store.arguments(part))].concat();
        let sizes = meaning.iter().map(|&formula| self.digests.tree_size(store, formula));
        let is_large = sizes.fold(0, usize::saturating_add) > LARGE;
        let mut hasher = self.digested(store, meaning, &arguments, part, is_large);
        let (digest, stem) = (hasher.finish128().as_u128(), self.stem(store, meaning, is_large));
        let prefix = [role.word()].into_iter().chain(stem.as_deref()).join("_");
        let (name, is_first) = loop {
            let text = format!("{prefix}_{}", digits(hasher.finish128().as_u128()));
            let Some(known) = store.known(&text) else { break (store.symbol(&text), true) };
            match self.made.get(&known) {
                Some(made) if made.digest == digest => break (known, false),
                None if !self.is_taken(store, known) => break (known, true),
                _ => hasher.write_u8(0),
            }
        };
        self.made.entry(name).or_insert(Name { digest, role, stem, has_converse: false });
        let predicate = Signature { name, arity: arguments.len() as u32, negative: false };
        let atom = store.instance(predicate, &arguments);
        let atom = store.atom(atom);
        let is_ground = !meaning.iter().any(|&formula| store.has(formula, Flags::VARIABLE));
        if is_first && is_ground && matches!(role, Role::Subformula | Role::Complement) {
            self.derivation.meanings.insert(name, Meaning { atom, formula: store.and(meaning) });
        }
        Ok(Named { atom, predicate, is_first })
    }
}
