//! What is asked: a comparison of two theories, with all its defaults filled in. Nothing here knows a strategy.

mod alphabet;
mod assumptions;
mod canonical;
mod conjecture;
mod constants;
mod definitions;
mod dependencies;
mod edges;
mod encodings;
mod externals;
mod features;
mod forced_values;
mod generator;
mod grading;
mod lists;
mod multi_shot;
mod outputs;
mod request;
mod review;
mod shared_constants;
mod specification;
mod statements;
mod theory_atoms;
mod translation;

pub use alphabet::Alphabet;
pub use assumptions::{Inexact, Universe};
pub use canonical::{canonical, core_of};
pub use conjecture::{PROVABLE, conjecture};
pub use constants::{Constant, ConstantValues, Definitions, evaluator, names};
pub use dependencies::{Cone, derived};
pub use encodings::Roles;
pub use features::{Feature, Features};
pub use generator::{Family, Generator, Selection};
pub use multi_shot::Reliance;
pub use request::{Request, Vocabulary};
pub use review::without_value;
pub use statements::{Evaluated, Parts, as_written, evaluated};
pub use theory_atoms::TheoryAtoms;

use crate::emit::Program;
use crate::fault::Span;
use crate::fault::{Fault, Result};
use crate::ground::Subject;
use crate::ground_equivalence::{Costs, Notion};
use crate::log::Log;
use crate::logic::{Evaluator, Flags, FormulaId, Signature, Store, Symbol, Term, TermId};
use crate::lower::{Base, Theory};
use crate::setting::Setting;
use crate::syntax::{Annotated, Placeholder, Sort};
use crate::words::words;
use alphabet::predicates;
use constants::{fixed_constants, names_in_values};
use externals::Externals;
use grading::Grading;
use specification::Specification;
use translation::verified_program;

pub struct Problem {
    /// With their constants put in, but for the `open` ones.
    pub sides: [Subject; 2],
    pub notion: Notion,
    pub inclusion: bool,
    /// Whether the explicit negations of the sides must agree too.
    pub substitution: bool,
    pub inputs: Alphabet,
    /// If there are any, their instances take the place of the inputs.
    pub generators: Vec<Generator>,
    pub outputs: Alphabet,
    /// Whether what is compared is what `#show` prints, terms and atoms alike.
    pub compares_shown: bool,
    /// Whether the outputs are, by default, the predicates that `#show` names on either side.
    pub compares_what_either_shows: bool,
    /// The atoms that the sides have as they are written.
    pub mentioned: Vec<FormulaId>,
    pub assumptions: Theory,
    pub placeholders: Vec<Placeholder>,
    /// The constants whose values may differ from one grounding to the next: the placeholders, those that instances
    /// define, and `step`.
    pub open: Vec<Symbol>,
    /// The constants that a context may name, and that the sides would read differently there.
    pub contested: Vec<Symbol>,
    /// Likewise those that only one side has at all, as when the other has their values written out. No context names them.
    pub one_sided: Vec<Symbol>,
    /// A name for the parameter of the parts `step` and `check`.
    pub step: Symbol,
    /// What the unguarded variables of the assumptions range over.
    pub universe: Universe,
    pub max_size: usize,
    /// If the sides are incremental, the last step after which they are compared, and the predicate that marks it.
    pub steps: Option<usize>,
    pub query: Option<Signature>,
    pub costs: Costs,
    /// Whether a doubt about the question leaves a "yes" undecided.
    pub is_strict: bool,
    pub insists_on_proof: bool,
    /// The lines of a proof outline, as core sentences.
    pub lemmas: Vec<Annotated>,
    /// For each side, what else is known of it if it is a specification.
    pub specifications: [Option<Specification>; 2],
    /// The left side before its constants were put in, if the right is meant to be a translation of it.
    pub source: Option<Theory>,
    pub reliance: Reliance,
    pub externals: Externals,
    /// What clingo would refuse in the sides.
    pub refusals: Vec<Fault>,
    pub theory_atoms: Option<TheoryAtoms>,
    /// Whether the sides had `#edge`, which has become rules.
    pub has_edges: bool,
    pub roles: Roles,
    /// If the left side is a reference, and the right a submission.
    pub grading: Option<Grading>,
    /// Whether the sides are said to be whole encodings; and whether nothing is said of the contexts at all.
    pub are_encodings: bool,
    pub may_be_meant_as_encodings: bool,
    /// The statements into which the integer value of a constant has been put, each with that constant.
    pub declared: Vec<(Span, Symbol)>,
}

impl Problem {
    pub fn unfit_for_substitution() -> Fault {
        Fault::input(words![
            Setting::Substitution,
            " compares ground formulas without aggregates, in all contexts and on all atoms"
        ])
        .help(words!["drop ", Setting::Substitution.dropped()])
    }

    /// The sides, and the assumptions.
    pub fn theories(&self) -> [&Theory; 3] {
        [&self.sides[0].theory, &self.sides[1].theory, &self.assumptions]
    }

    pub fn is_placeholder(&self, name: Symbol) -> bool {
        self.placeholders.iter().any(|placeholder| placeholder.name == name)
    }

    pub fn is_open(&self, name: Symbol) -> bool {
        self.open.contains(&name)
    }

    /// Whether a context may give some constant a value that has this name.
    pub fn may_put_in(&self, store: &Store, name: Symbol) -> bool {
        self.placeholders.iter().any(|placeholder| placeholder.sort != Sort::Integer)
            || self.generators.iter().any(|generator| names_in_values(store, &generator.constants).contains(&name))
    }

    /// Whether the constant is open, and every context gives it a value.
    pub fn always_has_value(&self, name: Symbol) -> bool {
        let defines = |generator: &Generator| generator.constants.iter().any(|constant| constant.name == name);
        let is_default = self.sides.iter().all(|side| side.theory.defines(name));
        self.is_open(name)
            && (name == self.step || self.is_placeholder(name) || is_default || self.generators.iter().all(defines))
    }

    /// The atoms that a list names, if the context has these constants. They hold in it even if a side has its own.
    pub fn closed(&self, store: &mut Store, alphabet: &Alphabet, context: &[Constant]) -> Result<Alphabet> {
        let context = context.iter().map(|&constant| Constant { overrides: true, ..constant }).collect::<Vec<_>>();
        let evaluators = self.sides.iter().map(|side| evaluator(store, &side.theory, &context));
        let evaluators = evaluators.collect::<Result<Vec<Evaluator>>>()?;
        alphabet.closed(store, &evaluators)
    }

    pub fn has_open_constant(&self, store: &Store, term: TermId) -> bool {
        store.any_subterm(term, |part| {
            store.signature(part).is_some_and(|function| function.arity == 0 && self.is_open(function.name))
        })
    }

    /// Whether an evaluated term has no value, whatever its variables and the open constants stand for.
    pub fn is_undefined(&self, store: &Store, term: TermId) -> bool {
        let is_empty = |part| {
            store.term(part) == Term::Interval
                && store.arguments(part).iter().any(|&end| store.signature(end).is_some())
        };
        store.term_has(term, Flags::ARITHMETIC | Flags::INTERVAL)
            && !store.term_has(term, Flags::POOL)
            && !self.has_open_constant(store, term)
            && (store.is_undefined(term) || store.any_subterm(term, is_empty))
    }

    /// The predicates whose atoms may hold without a rule.
    pub fn given(&self, store: &Store) -> Vec<Signature> {
        let instances = self.generators.iter().flat_map(|generator| predicates(store, &generator.atoms));
        self.inputs
            .predicates(store)
            .into_iter()
            .chain(instances)
            .chain(self.query)
            .chain(self.universe.predicates())
            .chain(self.theory_atoms.as_ref().map(|theory| theory.input))
            .collect()
    }

    pub fn has_infinitely_many_inputs(&self) -> bool {
        !self.placeholders.is_empty()
            || self.universe.has_choices()
            || self.inputs.signatures.iter().any(|signature| signature.arity > 0)
    }

    /// Whether the atom stands for a theory atom, and so has values that are none of the user's.
    pub fn is_theory_atom(&self, store: &Store, atom: FormulaId) -> bool {
        self.theory_atoms
            .as_ref()
            .is_some_and(|theory| store.predicate(atom).is_some_and(|predicate| theory.has(predicate)))
    }

    /// Whether it matters that a side prints this term.
    pub fn is_compared_term(&self, store: &Store, term: TermId) -> bool {
        self.grading.as_ref().is_none_or(|grading| grading.counts(store, term))
    }

    pub fn optimises(&self) -> bool {
        self.sides.iter().any(|side| side.optimises)
    }

    /// How the sides are given the constants of a context.
    pub fn definitions(&self, store: &mut Store, context: &[Constant]) -> Result<Definitions> {
        Definitions::new(store, self.sides.each_ref().map(|side| &side.theory), context)
    }

    /// The values of the constants that a verdict is about.
    pub fn constants(&self, store: &mut Store) -> Result<Vec<ConstantValues>> {
        let mut contexts: Vec<_> = self.generators.iter().map(|generator| &generator.constants[..]).collect();
        if contexts.is_empty() {
            contexts.push(&[]);
        }
        let open: Vec<_> = self.placeholders.iter().map(|placeholder| placeholder.name).collect();
        fixed_constants(store, self.sides.each_ref().map(|side| &side.theory), &contexts, &open)
    }

    /// A side or the assumptions as a program for clingo.
    pub fn for_clingo(&self, store: &mut Store, theory: &Theory, log: &Log) -> Result<Program> {
        // A new predicate of one side must not pass for a public one of the other.
        let public = [self.inputs.predicates(store), self.outputs.predicates(store), self.given(store)].concat();
        // A source means what it does in its own modules, whatever the contexts are.
        let is_whole = self.source.is_some() || (self.steps.is_some() && self.notion != Notion::Strong);
        let base = if is_whole { Base::Whole } else { Base::Open };
        verified_program(store, theory, public.into_iter().map(|predicate| predicate.name).collect(), base, log)
    }

    /// Whether a search leaves some contexts or steps out.
    pub fn is_bounded(&self) -> bool {
        self.has_infinitely_many_inputs() || !self.generators.is_empty() || self.steps.is_some()
    }

    /// The strong equivalence of other sides, with the same placeholders and bound.
    pub fn strong_on(&self, sides: [Subject; 2], inputs: Alphabet, outputs: Alphabet) -> Problem {
        Problem {
            sides,
            notion: Notion::Strong,
            inclusion: false,
            substitution: false,
            inputs,
            generators: Vec::new(),
            outputs,
            compares_shown: false,
            mentioned: Vec::new(),
            assumptions: Theory::default(),
            placeholders: self.placeholders.clone(),
            open: self.open.clone(),
            universe: Universe::default(),
            steps: None,
            query: None,
            costs: Costs::Ignore,
            lemmas: Vec::new(),
            specifications: [None, None],
            source: None,
            reliance: Reliance::default(),
            externals: Externals::default(),
            refusals: Vec::new(),
            contested: Vec::new(),
            one_sided: Vec::new(),
            theory_atoms: None,
            grading: None,
            roles: Roles::default(),
            declared: Vec::new(),
            ..*self
        }
    }
}
