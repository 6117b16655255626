//! anthem's specifications: classical sentences over the inputs and outputs, as a side that chooses the outputs freely.

use itertools::Itertools;

use super::assumptions::{Inexact, Universe, lowered};
use super::definitions::{Definition, Definitions};
use super::problem::Problem;
use super::proving::Claim;
use super::verdict::Counterexample;
use crate::compare::Side;
use crate::fault::{Fault, Result, Span};
use crate::load::read_silently;
use crate::log::Log;
use crate::logic::{Evaluator, FormulaId, Signature, Store, signature_text};
use crate::lower::{Sentence, Statement, Theory, assumption};
use crate::proof::{self, Attempt, Contexts, Effort, Program};
use crate::syntax::{Annotated, Direction, Placeholder, Role};

pub struct Specification {
    /// Where finitely many values may not stand in for all.
    pub inexact: Inexact,
    /// How many of its first statements choose an output.
    choices: usize,
}

/// Puts the sentences into the theory as they are, so that it has their atoms. Returns the predicates that its
/// `definition` lines are about.
pub fn sketch(store: &mut Store, log: &Log, theory: &mut Theory, lines: &[Annotated]) -> Result<Vec<Signature>> {
    let mut defined = Vec::new();
    for line in lines {
        if matches!(line.role, Role::Lemma | Role::InductiveLemma) {
            let fault = Fault::input("a specification has only `spec`, `assumption` and `definition` lines");
            return Err(fault.at(line.span).help("put this in a file of its own, and name that by `--lemmas`"));
        }
        if line.direction != Direction::Universal {
            let warning = Fault::input("the direction is ignored: each line of a specification holds in both");
            log.doubt(warning.at(line.span).help("remove it; `--inclusion` compares in one direction"));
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
            if role != Role::Spec && store.predicates(sentence).iter().all(|own| public.inputs.contains(own)) {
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
        let mut specification = Specification { inexact: Inexact::default(), choices: chosen.len() };
        for &(span, sentence) in &lines.sentences {
            for free in store.predicates(sentence).into_iter().filter(|&predicate| !public.has(predicate)) {
                let name = signature_text(store, free);
                let doubt = Fault::input(format!("`{name}` is free in the specification, so it may hold of anything"));
                let remedy = "check its spelling; else make it an input or an output, or give it a `definition`";
                log.doubt(doubt.at(span).focus(store.name(free.name)).help(remedy));
                chosen.push(free);
            }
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

/// Refuses a difference that may be due to a value which the search lacked, unless the prover bears it out.
pub fn confirm(
    store: &mut Store,
    attempt: &mut Attempt,
    problem: &Problem,
    claim: Option<&Claim>,
    found: &Counterexample,
) -> Result<()> {
    for (side, specification) in problem.specifications.iter().enumerate() {
        let Some(specification) = specification else { continue };
        let has_it = side == usize::from(found.only_in == Side::Right);
        let doubt = if has_it { specification.inexact.too_lax } else { specification.inexact.too_strict };
        let is_borne_out = |claim: &Claim| {
            let (program, contexts) = with_the_atoms_of(store, problem, claim, side, found)?;
            let language = &mut claim.language(store);
            attempt.begin(Effort::Quick);
            Some(match has_it {
                true => {
                    proof::includes(store, language, attempt, &contexts, [&Program::default(), &program], (&[], 0)).0
                }
                false => {
                    proof::is_contradictory(store, language, attempt, &Contexts { assumptions: program, ..contexts })
                }
            })
        };
        if doubt.is_some() && claim.and_then(is_borne_out) != Some(true) {
            return Universe::refuse(store, doubt);
        }
    }
    Ok(())
}

/// The specification with the inputs and the outputs of a counterexample as facts.
fn with_the_atoms_of(
    store: &mut Store,
    problem: &Problem,
    claim: &Claim,
    side: usize,
    found: &Counterexample,
) -> Option<(Program, Contexts)> {
    (problem.outputs.atoms.is_empty() && problem.outputs.open.is_empty()).then_some(())?;
    let text = found.context.clone() + &found.answer_set.iter().map(|atom| format!("{atom}.\n")).join("");
    let facts = read_silently(store, &text, problem.sides[side].theory.negation).ok()?;
    let (evaluator, own) = (Evaluator::new(store, &facts.constants()).ok()?, claim.program(store, side));
    let statements = own.statements.into_iter().skip(problem.specifications[side].as_ref()?.choices).map(|own| own.0);
    let statements =
        statements.chain(facts.formulas().map(|own| own.1)).map(|own| evaluator.formula(store, own)).collect_vec();
    let (inputs, listed, outputs, assumptions): (Vec<Signature>, _, _, _) = Default::default();
    let contexts = Contexts { inputs, listed, outputs, everywhere: problem.universe.predicates(), assumptions };
    Some((Program { statements: statements.into_iter().map(|own| (own, own)).collect() }, contexts))
}
