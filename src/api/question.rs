//! A comparison as it is read, and as it is for one set of input atoms.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, constants, mentioned, pattern, predicates, signature_of};
use super::assumptions::Universe;
use super::grounding::{Listing, Subject};
use super::session::Session;
use super::{EquivOptions, Input};
use crate::fault::{Fault, Result};
use crate::ground::is_reserved;
use crate::logic::{
    Evaluator, Flags, Formula, FormulaId, Signature, Store, Term, TermId, Theory, signature_text, term_text,
};
use crate::reason::{Comparison, Notion, atoms_of};
use crate::syntax::{Guide, Placeholder, Sort};

/// The most input atoms over a domain.
const MAX_INPUTS: usize = 2_000_000;

pub struct Question {
    pub sides: [Subject; 2],
    pub assumptions: Theory,
    pub notion: Notion,
    pub inclusion: bool,
    pub inputs: Alphabet,
    pub outputs: Alphabet,
    /// Whether what is compared is what `#show` prints, terms and atoms alike.
    compares_shown: bool,
    /// The atoms that the sides have as they are written.
    mentioned: [Vec<FormulaId>; 2],
    pub placeholders: Vec<Placeholder>,
    /// What the unguarded variables of the assumptions range over.
    pub universe: Universe,
}

/// A question that takes a grounder.
pub struct Open {
    listings: Vec<Listing>,
    pub constants: Vec<TermId>,
    /// Input atoms with variables inside function terms, of which no atom over the domain is an instance.
    patterns: Vec<FormulaId>,
    /// A symbol that neither side has for each placeholder that may be one.
    new_symbols: Vec<TermId>,
}

/// The predicates that a statement may derive.
fn derived(store: &Store, statement: FormulaId) -> Vec<Signature> {
    let mut heads = Vec::new();
    let mut pending = vec![statement];
    while let Some(next) = pending.pop() {
        match store.node(next) {
            (Formula::Not, _) => {}
            (Formula::Implies, &[_, head]) | (Formula::Element(_) | Formula::Conditional(_), &[head, ..]) => {
                pending.push(head)
            }
            (Formula::And | Formula::Or | Formula::Aggregate(..) | Formula::Quantifier { .. }, parts) => {
                pending.extend(parts)
            }
            _ => heads.extend(store.predicates(next, false)),
        }
    }
    heads
}

impl Session<'_> {
    /// If `is_check`, the atoms that only the right side has are its own.
    pub fn question(&mut self, files: [&Input; 2], options: &EquivOptions, is_check: bool) -> Result<Question> {
        let mut read = |file| self.read(std::slice::from_ref(file));
        let theories = [read(files[0])?, read(files[1])?];
        let guide = options
            .guide
            .as_ref()
            .map(|guide| self.open(guide).and_then(|file| self.reader().guide(file)))
            .transpose()?;
        let has_facts = guide.is_some() || !options.assume.is_empty();
        let notion = options.notion.unwrap_or(if has_facts { Notion::Uniform } else { Notion::Strong });
        let Guide { inputs: guided_inputs, outputs: guided_outputs, placeholders, assumptions: sentences } =
            guide.unwrap_or_default();
        let mut assumed = Theory::default();
        if !options.assume.is_empty() {
            assumed = self.read(&options.assume)?;
        } else if !sentences.is_empty() {
            self.define_constants(&mut assumed)?;
        }
        // A predicate is the source's even if it stands only in what has no bearing on answer sets.
        let own = if is_check { mentioned(&mut self.store, &theories[0])? } else { Vec::new() };
        let own = [predicates(&self.store, &own), theories[0].shown().unwrap_or_default()].concat();
        let [left, right] = theories;
        let sides = [self.subject(left)?, self.subject(right)?];
        let atoms = [mentioned(&mut self.store, &sides[0].theory)?, mentioned(&mut self.store, &sides[1].theory)?];
        let mut assumptions = self.subject(assumed)?.theory;
        if notion != Notion::Uniform && (assumptions.formulas().next().is_some() || !sentences.is_empty()) {
            return Err(Fault::input("assumptions say which facts are admissible, so they need `--uniform`")
                .help("use `--uniform`, or drop them"));
        }
        // What the assumptions only read, they can have only from the input.
        let mut assumed = mentioned(&mut self.store, &assumptions)?;
        let heads = assumptions.formulas().flat_map(|(_, rule)| derived(&self.store, rule)).collect::<FxHashSet<_>>();
        assumed.retain(|&atom| !predicates(&self.store, &[atom]).iter().any(|own| heads.contains(own)));
        let (known, definitions) =
            ([atoms.concat(), assumed].concat(), [sides[0].theory.constants(), sides[1].theory.constants()].concat());
        let evaluator = Evaluator::new(&mut self.store, &definitions)?;
        let mut all = Alphabet {
            atoms: Vec::new(),
            signatures: if is_check { own.into_iter().unique().collect() } else { predicates(&self.store, &known) },
        };
        if options.substitution {
            all.signatures
                .extend(all.signatures.clone().into_iter().map(|own| Signature { negative: !own.negative, ..own }));
        }
        let mut named = |option,
                         values: &Option<Vec<String>>,
                         guided: Vec<Signature>,
                         is_guided: bool|
         -> Result<Option<Alphabet>> {
            let mut alphabet = self.alphabet(option, values.as_deref().unwrap_or_default(), &evaluator, &known)?;
            for &signature in &guided {
                self.check_known(
                    "the guide",
                    Alphabet { atoms: Vec::new(), signatures: vec![signature] },
                    signature_text(&self.store, signature),
                    &known,
                );
            }
            alphabet.signatures.extend(guided);
            Ok((values.is_some() || is_guided).then_some(alphabet))
        };
        let has_outputs = !guided_outputs.is_empty();
        // To anthem, what a guide does not name is private.
        let names_nothing = options.guide.is_some()
            && !has_outputs
            && options.outputs.is_none()
            && sides.iter().all(|side| side.shown.is_none() && !side.shows_terms);
        let inputs = named("--input", &options.inputs, guided_inputs, options.guide.is_some())?;
        let outputs = named("--output", &options.outputs, guided_outputs, has_outputs || names_nothing)?;
        if names_nothing {
            let warning = Fault::input("the guide names no output, so only the existence of answer sets is compared");
            self.warn(warning.help("add a line such as `output: p/1.`"));
        }
        let follows_show = outputs.is_none() && !is_check && !options.substitution;
        let shown = sides
            .iter()
            .filter_map(|side| side.shown.clone())
            .filter(|_| follows_show)
            .reduce(|left, right| [left, right].concat());
        let outputs = outputs
            .or(shown.map(|signatures| Alphabet { atoms: Vec::new(), signatures }))
            .unwrap_or_else(|| all.clone());
        let inputs = if notion == Notion::Ordinary { Alphabet::default() } else { inputs.unwrap_or(all) };
        let universe = self.assume(&mut assumptions, &sentences, &inputs, &placeholders)?;
        let compares_shown = follows_show && sides.iter().any(|side| side.shows_terms);
        Ok(Question {
            sides,
            assumptions,
            notion,
            inclusion: options.inclusion,
            inputs,
            outputs,
            compares_shown,
            mentioned: atoms,
            universe,
            placeholders,
        })
    }

    /// The comparison, if expansion is enough to ground it. It is between the explicit negations unless `affirmed`.
    pub fn closed(&mut self, question: &Question, affirmed: bool) -> Result<Option<Comparison>> {
        let mut programs = Vec::new();
        for theory in [&question.sides[0].theory, &question.sides[1].theory, &question.assumptions] {
            let Ok(statements) = self.expand(theory, affirmed)? else { return Ok(None) };
            programs.push(if affirmed || programs.len() == 2 { statements } else { vec![self.store.or(&statements)] });
        }
        if !question.placeholders.is_empty() {
            return Ok(None);
        }

        let written =
            question.mentioned.iter().flatten().copied().filter(|&atom| {
                !self.store.has(atom, Flags::VARIABLE | Flags::ARITHMETIC | Flags::INTERVAL | Flags::POOL)
            });
        let own = programs.iter().flatten().copied().chain(written).collect_vec();
        let mut candidates = atoms_of(&self.store, &own);
        if question.compares_shown {
            // Each side shows what its own `#show` names, so an input that neither has may yet tell them apart.
            let name = self.store.unused_name("other");
            let other = self.store.add_term(Term::Function { name, negative: false }, &[]);
            for &signature in question.inputs.signatures.iter().filter(|signature| signature.arity <= 10_000) {
                let atom = self.store.instance(signature, &vec![other; signature.arity as usize]);
                candidates.push(self.store.atom(atom));
            }
        }
        // An atom that no side has matters only if it excludes one that does.
        let signs: FxHashSet<_> = question.inputs.signatures.iter().copied().collect();
        let has_twin = |&atom: &FormulaId| {
            signature_of(&self.store, atom)
                .is_some_and(|own| signs.contains(&Signature { negative: !own.negative, ..own }))
        };
        let twins =
            candidates.iter().copied().filter(has_twin).filter_map(|atom| self.store.as_atom(atom)).collect_vec();
        let twins = twins.into_iter().map(|atom| self.store.opposite(atom)).collect_vec();
        candidates.extend(twins.into_iter().map(|atom| self.store.atom(atom)));
        let inputs = question.inputs.select(&self.store, &candidates);
        Ok(Some(self.comparison(question, programs, inputs, Some(candidates))))
    }

    fn comparison(
        &mut self,
        question: &Question,
        mut programs: Vec<Vec<FormulaId>>,
        inputs: Vec<FormulaId>,
        atoms: Option<Vec<FormulaId>>,
    ) -> Comparison {
        let assumptions = programs.drain(2..).concat();
        let atoms = [atoms.unwrap_or_else(|| atoms_of(&self.store, &programs.concat())), inputs.clone()].concat();
        let mut outputs = question.outputs.select(&self.store, &atoms);
        if question.compares_shown {
            // A term and an atom that print alike are the same output.
            let is_term =
                |&atom: &FormulaId| self.store.as_atom(atom).and_then(|atom| self.store.shown_term(atom)).is_some();
            let mut terms = atoms.iter().copied().filter(is_term).collect_vec();
            let alike = terms
                .iter()
                .filter_map(|&term| self.store.find(Formula::Atom(self.store.shown_term(self.store.as_atom(term)?)?)));
            let present: FxHashSet<_> = atoms.iter().copied().collect();
            outputs.extend(alike.filter(|atom| present.contains(atom)));
            for atom in std::mem::take(&mut outputs).into_iter().unique() {
                terms.extend(self.store.as_atom(atom).map(|term| self.store.showing(term)));
                let rule = self.store.implies(atom, terms[terms.len() - 1]);
                let hides = |side: &Subject| {
                    side.shown
                        .as_ref()
                        .zip(signature_of(&self.store, atom))
                        .is_some_and(|(shown, own)| !shown.contains(&own))
                };
                programs
                    .iter_mut()
                    .zip(&question.sides)
                    .filter(|(_, side)| !hides(side))
                    .for_each(|(program, _)| program.push(rule));
            }
            outputs = terms.into_iter().unique().collect();
        }
        let sides = [std::mem::take(&mut programs[0]), std::mem::take(&mut programs[1])];
        Comparison {
            sides,
            notion: question.notion,
            inclusion: question.inclusion,
            inputs,
            sizes: Vec::new(),
            outputs,
            assumptions,
            effort: None,
        }
    }

    pub fn open_question(&mut self, question: &Question) -> Result<Open> {
        let theories = [&question.sides[0].theory, &question.sides[1].theory, &question.assumptions];
        let written = question.inputs.select(&self.store, &question.mentioned.concat());
        let patterns = written.into_iter().filter_map(|atom| pattern(&mut self.store, atom)).collect();
        let new_symbols =
            question.placeholders.iter().filter(|placeholder| placeholder.sort != Sort::Integer).map(|_| {
                let name = self.store.unused_name("other");
                self.store.add_term(Term::Function { name, negative: false }, &[])
            });
        let mut open =
            Open { listings: Vec::new(), constants: Vec::new(), patterns, new_symbols: new_symbols.collect() };
        for theory in theories.into_iter().take(if question.assumptions.statements.is_empty() { 2 } else { 3 }) {
            let mut listing = self.listing(theory)?;
            // In `check`, new predicates may be the right side's own. Elsewhere they must not pass for the other side's.
            let is_taken = |signature: &Signature| {
                listing.new_predicates.contains(&signature.name) && !is_reserved(&self.store, signature.name)
            };
            for signature in question
                .inputs
                .signatures
                .iter()
                .chain(&question.outputs.signatures)
                .copied()
                .filter(is_taken)
                .unique()
                .collect_vec()
            {
                let name = self.store.name(signature.name);
                listing.text = listing.text.replace(name, &format!("{}{name}", crate::ground::RESERVED));
            }
            open.listings.push(listing);
            open.constants.extend(constants(
                &mut self.store,
                theory,
                &question.placeholders.iter().map(|placeholder| placeholder.name).collect_vec(),
            )?);
        }
        // The largest integer only marks the sort of symbols in a guide, and arithmetic on it would overflow.
        let mark = question.universe.marks_symbols.then(|| self.store.integer(i32::MAX));
        open.constants = open.constants.into_iter().filter(|&constant| Some(constant) != mark).unique().collect();
        Ok(open)
    }

    /// The values that a placeholder takes: the integers below `size`; or the constants of its sort, and a new symbol.
    pub fn placeholder_values(&mut self, placeholder: &Placeholder, open: &Open, size: usize) -> Vec<TermId> {
        let store = &mut self.store;
        let integers = (0..size.clamp(1, MAX_INPUTS) as i32).map(|value| store.integer(value)).collect_vec();
        let is_symbol = |&value: &TermId| matches!(store.term(value), Term::Function { .. } | Term::Text(_));
        let constants = open.constants.iter().chain(&open.new_symbols).copied();
        match placeholder.sort {
            Sort::Integer => integers,
            Sort::Symbol => constants.filter(is_symbol).collect(),
            Sort::General => integers.into_iter().chain(constants).unique().collect(),
        }
    }

    /// The input atoms over the constants and the integers below `size`.
    pub fn inputs_within(&mut self, question: &Question, open: &Open, size: usize) -> Result<Vec<FormulaId>> {
        let too_many = || {
            Fault::limit(format!("there are more than {MAX_INPUTS} input atoms at size {size}"))
                .help("lower `--max-size`, or name fewer inputs")
        };
        let count = |signature: &Signature| {
            (open.constants.len() + open.new_symbols.len())
                .saturating_add(size)
                .saturating_pow(signature.arity)
                .max(signature.arity as usize)
        };
        if question.inputs.signatures.iter().map(count).fold(0, usize::saturating_add) > MAX_INPUTS {
            return Err(too_many());
        }
        let integers = (0..size.min(MAX_INPUTS) as i32).map(|value| self.store.integer(value)).collect_vec();
        let domain =
            integers.into_iter().chain(open.constants.iter().chain(&open.new_symbols).copied()).unique().collect_vec();
        let mut atoms = question.inputs.atoms.clone();
        for &signature in &question.inputs.signatures {
            for arguments in (0..signature.arity).map(|_| domain.iter().copied()).multi_cartesian_product() {
                let atom = self.store.instance(signature, &arguments);
                atoms.push(self.store.atom(atom));
            }
        }
        for &pattern in &open.patterns {
            let variables = self.store.variables(pattern);
            if domain.len().saturating_pow(variables.len() as u32).saturating_add(atoms.len()) > MAX_INPUTS {
                return Err(too_many());
            }
            for values in variables.iter().map(|_| domain.iter().copied()).multi_cartesian_product() {
                atoms.push(self.store.substitute(pattern, &variables.iter().copied().zip(values).collect()));
            }
        }
        Ok(atoms.into_iter().unique().collect())
    }

    /// The comparison for these input atoms, and these `values` of the placeholders.
    pub fn grounded(
        &mut self,
        question: &Question,
        open: &Open,
        inputs: Vec<FormulaId>,
        values: &[TermId],
    ) -> Result<Comparison> {
        let arguments = question
            .placeholders
            .iter()
            .zip(values)
            .map(|(placeholder, &value)| {
                format!("--const={}={}", self.store.name(placeholder.name), term_text(&self.store, value))
            })
            .collect_vec();
        let domain = open.listings.get(2).map(|listing| {
            let atoms = inputs.iter().filter_map(|&input| self.store.as_atom(input));
            let arguments = atoms.flat_map(|atom| self.store.arguments(atom));
            let in_play = arguments.chain(&open.constants).chain(values).copied().collect_vec();
            let mut listing = listing.clone();
            listing.text += &question.universe.facts(&self.store, &in_play);
            listing
        });
        let listings = open.listings[..2].iter().chain(&domain).collect_vec();
        let programs = self.ground(&listings, &inputs, question.notion == Notion::Strong, &arguments)?;
        let is_free: FxHashSet<_> = open.constants.iter().collect();
        let named: FxHashSet<_> = question.inputs.atoms.iter().collect();
        let size = |atom: &FormulaId| {
            let mut size = 0;
            self.store.as_atom(*atom).into_iter().filter(|_| !named.contains(atom)).for_each(|atom| {
                self.store.walk_term(atom, |term| {
                    let integer = self.store.as_integer(term).filter(|_| !is_free.contains(&term));
                    size = size.max(integer.map_or(0, |value| value.unsigned_abs() as usize + 1));
                    term == atom || !is_free.contains(&term)
                })
            });
            size
        };
        let sizes = inputs.iter().map(size).collect();
        Ok(Comparison { sizes, ..self.comparison(question, programs, inputs, None) })
    }
}
