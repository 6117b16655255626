//! anthem's specifications: classical sentences over the inputs and outputs, as a side that chooses the outputs freely.

use itertools::Itertools;

use super::assumptions::{Inexact, Universe, lowered};
use super::definitions::{Definition, Definitions};
use super::forced_values::ForcedValues;
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Evaluator, FormulaId, Signature, Store, TermId, signature_text};
use crate::lower::{Sentence, Statement, Theory, assumption};
use crate::setting::Setting;
use crate::syntax::{Annotated, Direction, Placeholder, Role};
use crate::words::words;

pub struct Specification {
    /// Where finitely many values may not stand in for all.
    pub inexact: Inexact,
    /// A term for which an output may be needed that no search can choose. The models with that are then missed.
    pub unoffered: Option<(Span, TermId)>,
    /// How many of its first statements choose an output.
    pub choices: usize,
}

/// Puts the sentences into the theory as they are, so that it has their atoms. Returns the predicates that its
/// `definition` lines are about.
pub fn sketch(store: &mut Store, log: &Log, theory: &mut Theory, lines: &[Annotated]) -> Result<Vec<Signature>> {
    let mut defined = Vec::new();
    for line in lines {
        if matches!(line.role, Role::Lemma | Role::InductiveLemma) {
            let fault = Fault::input("a specification has only `spec`, `assumption` and `definition` lines");
            return Err(fault
                .at(line.span)
                .help(words!["put this in a file of its own, and name that by ", Setting::Lemmas]));
        }
        if line.direction != Direction::Universal {
            let warning = Fault::input("the direction is ignored: each line of a specification holds in both");
            log.doubt(
                warning
                    .at(line.span)
                    .help("remove it")
                    .or(words!["compare in one direction with ", Setting::Inclusion.added()]),
            );
        }
        let sentence = assumption(store, theory, line.span, line.formula)?;
        if line.role == Role::Definition {
            defined.push(Definition::of(store, sentence).ok_or_else(|| not_explicit(line.span))?.predicate);
        }
        let constraint = store.not_not(sentence);
        theory.statements.push(Statement::sentence(line.span, Sentence::plain(store, constraint)));
    }
    Ok(defined)
}

fn not_explicit(span: Span) -> Fault {
    Fault::input("this does not define a new predicate by others")
        .at(span)
        .help("write `forall X (p(X) <-> F)`, once for `p`, with no other free variable in F and nothing that leads back to `p`")
}

/// The predicates that a specification may speak of without defining them.
#[derive(Clone, Copy)]
pub struct Public<'a> {
    pub inputs: &'a [Signature],
    pub outputs: &'a [Signature],
    /// Whether only some atoms of an output are compared.
    pub lists_outputs: bool,
}

impl Public<'_> {
    fn has(&self, predicate: Signature) -> bool {
        self.inputs.contains(&predicate) || self.outputs.contains(&predicate)
    }
}

/// The lines of a specification as core sentences, with its definitions written out.
#[derive(Default)]
pub struct Lines {
    pub definitions: Definitions,
    /// Those that say which inputs are admissible.
    pub assumptions: Vec<(Span, FormulaId)>,
    sentences: Vec<(Span, FormulaId)>,
}

impl Lines {
    pub fn new(
        store: &mut Store,
        theory: &Theory,
        evaluator: &Evaluator,
        written: &[Annotated],
        public: Public,
    ) -> Result<Lines> {
        let mut pending = Vec::new();
        for line in written {
            let formula = lowered(store, theory, evaluator, line.span, line.formula)?;
            let definition = Definition::of(store, formula);
            if line.role == Role::Definition
                && definition.as_ref().is_some_and(|definition| public.inputs.contains(&definition.predicate))
            {
                let fault = Fault::input("this defines an input").at(line.span);
                return Err(fault.help("if only such inputs are admissible, say so by an `assumption`"));
            }
            let definition = definition.filter(|definition| !public.has(definition.predicate));
            pending.push((Annotated { formula, ..*line }, definition));
        }
        let mut lines = Lines::default();
        while let Some(at) = next_definition(store, &pending, &lines.definitions) {
            if let (line, Some(definition)) = pending.remove(at) {
                lines.definitions.add(store, definition).map_err(|fault| fault.at(line.span))?;
            }
        }
        for (Annotated { span, role, formula, .. }, definition) in pending {
            if role == Role::Definition && definition.is_some() {
                return Err(not_explicit(span));
            }
            let sentence = lines.definitions.written_out(store, formula).map_err(|fault| fault.at(span))?;
            if role != Role::Spec
                && store.predicates(sentence).iter().all(|predicate| public.inputs.contains(predicate))
            {
                lines.assumptions.push((span, sentence));
            } else {
                lines.sentences.push((span, sentence));
            }
        }
        Ok(lines)
    }
}

/// The first line that defines a predicate which has no definition yet, by none that is still to get one.
fn next_definition(store: &Store, lines: &[(Annotated, Option<Definition>)], known: &Definitions) -> Option<usize> {
    let is_new = |definition: &&Definition| !known.has(definition.predicate);
    let awaited = lines.iter().filter_map(|(_, definition)| definition.as_ref()).filter(is_new);
    let awaited = awaited.map(|definition| definition.predicate).collect_vec();
    lines.iter().position(|(_, definition)| {
        let definition = definition.as_ref().filter(is_new);
        definition
            .is_some_and(|definition| !store.predicates(definition.body).iter().any(|used| awaited.contains(used)))
    })
}

impl Specification {
    /// Makes the theory one whose answer sets are the models of the lines.
    pub fn new(
        store: &mut Store,
        log: &Log,
        theory: &mut Theory,
        lines: &Lines,
        (universe, placeholders): (&mut Universe, &[Placeholder]),
        public: Public,
    ) -> Result<Specification> {
        *theory = theory.only_directives();
        let outputs = public.outputs.iter().copied().filter(|output| !public.inputs.contains(output));
        let mut chosen = outputs.unique().collect_vec();
        let mut specification = Specification { inexact: Inexact::default(), unoffered: None, choices: chosen.len() };
        for &(span, sentence) in &lines.sentences {
            for free in store.predicates(sentence).into_iter().filter(|&predicate| !public.has(predicate)) {
                let name = signature_text(store, free);
                let doubt = Fault::input(format!("`{name}` is free in the specification, so it may hold of anything"));
                let remedy = "check its spelling; else make it an input or an output, or give it a `definition`";
                log.doubt(doubt.at(span).focus(store.name(free.name)).help(remedy));
                chosen.push(free);
            }
        }
        let forced = ForcedValues { store, inputs: public.inputs, chosen: &chosen };
        specification.unoffered =
            lines.sentences.iter().find_map(|&(span, sentence)| Some((span, forced.unoffered(sentence)?)));
        // A model that is missed matches no answer set of the other side, unless it has the value where nothing is compared.
        if public.lists_outputs || chosen.len() > specification.choices {
            specification.inexact.too_strict = specification.unoffered;
        }
        let first = lines.sentences.first().map_or(Span::default(), |&(span, _)| span);
        for predicate in chosen.into_iter().unique() {
            let choice = universe.choice(store, predicate)?;
            theory.statements.push(Statement::sentence(first, Sentence::plain(store, choice)));
        }
        // A free predicate is no guard, since it may hold of infinitely many values.
        let guards = [public.inputs, public.outputs].concat();
        for &sentence in &lines.sentences {
            let inexact = universe.constrain(store, theory, sentence, &guards, placeholders);
            specification.inexact = specification.inexact.or(inexact);
        }
        Ok(specification)
    }
}
