//! A comparison of two theories, with all its defaults filled in.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, predicates};
use super::assumptions::{Universe, assume};
use super::costs::{Costs, Objectives};
use crate::compare::{Comparison, Notion};
use crate::fault::{Fault, Result, Span};
use crate::ground::{GroundTheory, Subject};
use crate::log::Log;
use crate::logic::{Evaluator, Formula, FormulaId, Signature, Store, Symbol, TermId, signature_text, term_text};
use crate::lower::Theory;
use crate::syntax::{Guide, Placeholder};

/// Whose predicates are inputs and outputs, where nothing else says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    BothSides,
    /// The left side is a source, and the predicates that only the right has are auxiliary.
    Source,
}

/// A comparison as the user gives it.
pub struct Request {
    pub sides: [Theory; 2],
    pub vocabulary: Vocabulary,
    pub notion: Notion,
    pub inclusion: bool,
    pub substitution: bool,
    /// The items of `--input` and `--output`.
    pub inputs: Option<Vec<(Span, TermId)>>,
    pub outputs: Option<Vec<(Span, TermId)>>,
    pub guide: Option<Guide>,
    pub assumed: Theory,
    pub max_size: usize,
    /// `None` for a question that cannot take objectives into account, and warns of them.
    pub costs: Option<Costs>,
    pub is_strict: bool,
}

pub struct Problem {
    pub sides: [Subject; 2],
    pub notion: Notion,
    pub inclusion: bool,
    /// Whether the explicit negations of the sides must agree too.
    pub substitution: bool,
    pub inputs: Alphabet,
    pub outputs: Alphabet,
    /// Whether what is compared is what `#show` prints, terms and atoms alike.
    pub compares_shown: bool,
    /// The atoms that the sides have as they are written.
    pub mentioned: Vec<FormulaId>,
    pub assumptions: Theory,
    pub placeholders: Vec<Placeholder>,
    /// What the unguarded variables of the assumptions range over.
    pub universe: Universe,
    pub max_size: usize,
    pub objectives: Option<Objectives>,
    /// Whether a doubt about the question leaves a "yes" undecided.
    pub is_strict: bool,
}

/// The atoms of a theory, but for those of the predicates that the language reserves and makes private.
fn public_atoms(store: &mut Store, theory: &Theory) -> Result<Vec<FormulaId>> {
    let mut atoms = theory.mentioned(store)?;
    atoms.retain(|&atom| store.predicate(atom).is_none_or(|own| !store.name(own.name).starts_with("hither__")));
    Ok(atoms)
}

/// The atoms that assumptions read and do not derive, and so can have only from the input.
fn read_by(store: &mut Store, assumptions: &Theory) -> Result<Vec<FormulaId>> {
    let heads: FxHashSet<_> = assumptions.formulas().flat_map(|(_, rule)| derived(store, rule)).collect();
    let mut atoms = public_atoms(store, assumptions)?;
    atoms.retain(|&atom| !predicates(store, &[atom]).iter().any(|own| heads.contains(own)));
    Ok(atoms)
}

/// The predicates that a statement may derive.
pub fn derived(store: &Store, statement: FormulaId) -> Vec<Signature> {
    let (mut heads, mut pending) = (Vec::new(), vec![statement]);
    while let Some(next) = pending.pop() {
        match store.node(next) {
            (Formula::Implies, &[_, head]) | (Formula::Element(_) | Formula::Conditional(_), &[head, ..]) => {
                pending.push(head)
            }
            (Formula::And | Formula::Or | Formula::Aggregate(..) | Formula::Quantifier { .. }, parts) => {
                pending.extend(parts)
            }
            _ => heads.extend(store.positive_predicates(next)),
        }
    }
    heads
}

/// Reads the lists of atoms, and warns of each item that is not `known`.
struct Lists<'a> {
    log: &'a Log<'a>,
    evaluator: Evaluator,
    known: &'a [FormulaId],
}

impl Lists<'_> {
    fn alphabet(
        &self,
        store: &mut Store,
        option: &str,
        items: &[(Span, TermId)],
        guided: &[Signature],
    ) -> Result<Alphabet> {
        let mut alphabet = Alphabet::default();
        for &(span, item) in items {
            let named = Alphabet::of_item(store, &self.evaluator, span, item)?;
            named.warn_if_unknown(store, self.log, self.known, &term_text(store, item), option);
            alphabet.extend(named);
        }
        for &signature in guided {
            let named = Alphabet::of_predicates([signature]);
            named.warn_if_unknown(store, self.log, self.known, &signature_text(store, signature), "the guide");
            alphabet.extend(named);
        }
        Ok(alphabet)
    }
}

impl Problem {
    pub fn new(store: &mut Store, log: &Log, request: Request) -> Result<Problem> {
        let Request { mut sides, vocabulary, notion, inclusion, substitution, max_size, is_strict, .. } = request;
        let (has_guide, guide) = (request.guide.is_some(), request.guide.unwrap_or_default());
        // A predicate is the source's even if it stands only in what has no bearing on answer sets.
        let source = match vocabulary {
            Vocabulary::Source => Some((public_atoms(store, &sides[0])?, sides[0].shown().unwrap_or_default())),
            Vocabulary::BothSides => None,
        };
        let objectives = request.costs.and_then(|costs| Objectives::new(store, &mut sides, costs));
        let [left, right] = sides;
        let sides = [Subject::new(store, left, log)?, Subject::new(store, right, log)?];
        let mentioned = [public_atoms(store, &sides[0].theory)?, public_atoms(store, &sides[1].theory)?].concat();
        let mut assumptions = Subject::new(store, request.assumed, log)?.theory;
        if notion != Notion::Uniform && (assumptions.formulas().next().is_some() || !guide.assumptions.is_empty()) {
            let fault = Fault::input("assumptions say which facts are admissible, so they need `--uniform`");
            return Err(fault.help("use `--uniform`, or drop them"));
        }
        if substitution
            && (notion != Notion::Strong || request.inputs.is_some() || request.outputs.is_some() || inclusion)
        {
            return Err(Problem::unfit_for_substitution());
        }

        let known = [mentioned.clone(), read_by(store, &assumptions)?].concat();
        let mut all = source
            .map_or_else(|| predicates(store, &known), |(atoms, shown)| [predicates(store, &atoms), shown].concat());
        if substitution {
            all.extend(all.clone().into_iter().map(|own| Signature { negative: !own.negative, ..own }));
        }
        let all = Alphabet::of_predicates(all);
        let evaluator = Evaluator::new(store, &[sides[0].theory.constants(), sides[1].theory.constants()].concat())?;
        let lists = Lists { log, evaluator, known: &known };

        let listed = lists.alphabet(store, "--input", request.inputs.as_deref().unwrap_or_default(), &guide.inputs)?;
        let inputs = match notion {
            Notion::Ordinary => Alphabet::default(),
            _ if request.inputs.is_some() || has_guide => listed,
            _ => all.clone(),
        };

        let listed =
            lists.alphabet(store, "--output", request.outputs.as_deref().unwrap_or_default(), &guide.outputs)?;
        let shown = sides.iter().filter_map(|side| side.shown.clone()).reduce(|left, right| [left, right].concat());
        let shows_terms = sides.iter().any(|side| side.shows_terms);
        let (outputs, compares_shown) = match () {
            _ if request.outputs.is_some() || !guide.outputs.is_empty() => (listed, false),
            // To anthem, what a guide does not name is private.
            _ if has_guide && shown.is_none() && !shows_terms => {
                let warning =
                    Fault::input("the guide names no output, so only the existence of answer sets is compared");
                log.doubt(warning.help("add a line such as `output: p/1.`"));
                (Alphabet::default(), false)
            }
            _ if vocabulary == Vocabulary::Source || substitution => (all, false),
            _ => (shown.map_or(all, Alphabet::of_predicates), shows_terms),
        };

        let universe = assume(store, &mut assumptions, &guide, &inputs)?;
        let placeholders = guide.placeholders;
        Ok(Problem {
            sides,
            notion,
            inclusion,
            substitution,
            inputs,
            outputs,
            compares_shown,
            mentioned,
            assumptions,
            placeholders,
            universe,
            max_size,
            objectives,
            is_strict,
        })
    }

    pub fn unfit_for_substitution() -> Fault {
        Fault::input("`--substitution` compares ground formulas without aggregates, in all contexts and on all atoms")
            .help("drop the other options, or use `--strong`")
    }

    pub fn is_placeholder(&self, name: Symbol) -> bool {
        self.placeholders.iter().any(|placeholder| placeholder.name == name)
    }

    pub fn has_placeholder(&self, store: &Store, term: TermId) -> bool {
        store.any_subterm(term, |part| store.signature(part).is_some_and(|own| self.is_placeholder(own.name)))
    }

    /// The sides and the assumptions, each with the values of its constants other than the placeholders.
    pub fn theories(&self, store: &mut Store) -> Result<Vec<(&Theory, Evaluator)>> {
        let theories = [&self.sides[0].theory, &self.sides[1].theory, &self.assumptions].into_iter().map(|theory| {
            let definitions =
                theory.constants().into_iter().filter(|&(name, _)| !self.is_placeholder(name)).collect_vec();
            Ok((theory, Evaluator::new(store, &definitions)?))
        });
        theories.collect()
    }

    pub fn has_infinitely_many_inputs(&self) -> bool {
        !self.placeholders.is_empty() || self.inputs.signatures.iter().any(|signature| signature.arity > 0)
    }

    /// The comparison of the sides once they are ground, and have these `atoms`.
    pub fn comparison(
        &self,
        store: &mut Store,
        mut sides: [GroundTheory; 2],
        assumptions: GroundTheory,
        inputs: Vec<FormulaId>,
        atoms: &[FormulaId],
    ) -> Comparison {
        let atoms = [atoms, &inputs].concat();
        let mut outputs = self.outputs.select(store, &atoms);
        if self.compares_shown {
            outputs = self.as_shown_terms(store, &mut sides, outputs, &atoms);
        }
        if let Some(objectives) = self.objectives {
            outputs.extend(atoms.iter().copied().filter(|&atom| objectives.has(store, atom)).unique());
        }
        Comparison {
            sides,
            notion: self.notion,
            inclusion: self.inclusion,
            inputs,
            sizes: Vec::new(),
            outputs,
            assumptions,
        }
    }

    /// A term and an atom that print alike are the same output. So each side shows its output atoms as terms too.
    fn as_shown_terms(
        &self,
        store: &mut Store,
        sides: &mut [GroundTheory; 2],
        mut outputs: Vec<FormulaId>,
        atoms: &[FormulaId],
    ) -> Vec<FormulaId> {
        let term_of = |atom| store.shown_term(store.as_atom(atom)?);
        let mut showing = atoms.iter().copied().filter(|&atom| term_of(atom).is_some()).collect_vec();
        let present: FxHashSet<_> = atoms.iter().copied().collect();
        outputs.extend(
            showing
                .iter()
                .filter_map(|&atom| store.find(Formula::Atom(term_of(atom)?)))
                .filter(|atom| present.contains(atom)),
        );
        let mut rules = Vec::new();
        for atom in outputs.into_iter().unique() {
            let Some((term, predicate)) = store.as_atom(atom).zip(store.predicate(atom)) else { continue };
            let shown = store.showing(term);
            showing.push(shown);
            rules.push((predicate, store.implies(atom, shown)));
        }
        for (side, subject) in sides.iter_mut().zip(&self.sides) {
            let own = rules.iter().filter(|(predicate, _)| !subject.hides(*predicate)).map(|&(_, rule)| rule);
            *side = std::mem::take(side).with(store, own);
        }
        showing.into_iter().unique().collect()
    }
}
