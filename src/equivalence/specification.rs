//! anthem's specifications: classical sentences over the inputs and outputs, as a side that chooses the outputs freely.

use itertools::Itertools;

use super::alphabet::Alphabet;
use super::assumptions::{Inexact, Universe};
use super::problem::Problem;
use super::proving::Claim;
use super::verdict::Counterexample;
use crate::compare::Side;
use crate::fault::{Fault, Result, Span};
use crate::load::read_silently;
use crate::log::Log;
use crate::logic::{Evaluator, FormulaId, Signature, Store};
use crate::lower::{Sentence, Statement, Theory, assumption};
use crate::proof::{self, Attempt, Contexts, Effort, Program, explicit_definition};
use crate::syntax::{Annotated, Direction, Guide, Role};

pub struct Specification {
    /// Rules for the private predicates that its assumptions define.
    pub definitions: Vec<FormulaId>,
    /// Where finitely many values may not stand in for all.
    pub inexact: Inexact,
    /// How many of its first statements choose an output.
    choices: usize,
}

/// Puts the sentences into the theory as they are, so that it has their atoms.
pub fn sketch(store: &mut Store, log: &Log, theory: &mut Theory, lines: &[Annotated]) -> Result<()> {
    for line in lines {
        if !matches!(line.role, Role::Spec | Role::Assumption) {
            let fault = Fault::input("a specification has only `spec` and `assumption` lines");
            return Err(fault.at(line.span).help("put this in a file of its own, and name that by `--lemmas`"));
        }
        if line.direction != Direction::Universal {
            let warning = Fault::input("the direction is ignored: each line of a specification holds in both");
            log.doubt(warning.at(line.span).help("remove it; `--inclusion` compares in one direction"));
        }
        let sentence = assumption(store, theory, line.span, line.formula)?;
        let constraint = store.not_not(sentence);
        theory.statements.push(Statement::sentence(line.span, Sentence::plain(store, constraint)));
    }
    Ok(())
}

/// Moves the assumptions that are about inputs alone to the guide, where they say which inputs are admissible.
pub fn move_assumptions(store: &Store, lines: &mut Vec<Annotated>, guide: &mut Guide, inputs: &Alphabet) {
    let inputs = inputs.predicates(store);
    let is_about_inputs = |line: &mut Annotated| {
        line.role == Role::Assumption && store.predicates(line.formula).iter().all(|own| inputs.contains(own))
    };
    guide.assumptions.extend(lines.extract_if(.., is_about_inputs).map(|line| (line.span, line.formula)));
}

impl Specification {
    /// Makes the theory one whose answer sets are the models of the lines.
    pub fn new(
        store: &mut Store,
        theory: &mut Theory,
        lines: &[Annotated],
        (universe, guide): (&mut Universe, &Guide),
        [inputs, outputs]: [&Alphabet; 2],
    ) -> Result<Specification> {
        *theory = theory.only_directives();
        let (inputs, mut chosen) = (inputs.predicates(store), outputs.predicates(store));
        chosen = chosen.into_iter().filter(|own| !inputs.contains(own)).unique().collect();
        let choices = chosen.len();
        let own = lines.iter().flat_map(|line| store.predicates(line.formula)).filter(|own| !inputs.contains(own));
        chosen = chosen.into_iter().chain(own).unique().collect();
        let first = lines.first().map_or(Span::default(), |line| line.span);
        for &predicate in &chosen {
            let choice = universe.choice(store, predicate)?;
            theory.statements.push(Statement::sentence(first, Sentence::plain(store, choice)));
        }
        let mut specification = Specification { definitions: Vec::new(), inexact: Inexact::default(), choices };
        let guards = [inputs, chosen].concat();
        for line in lines {
            let (sentence, inexact) =
                universe.constrain(store, theory, (line.span, line.formula), &guards, &guide.placeholders)?;
            specification.inexact = specification.inexact.or(inexact);
            specification.definitions.extend(explicit_definition(store, sentence));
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
    problem.outputs.atoms.is_empty().then_some(())?;
    let text = found.context.clone() + &found.answer_set.iter().map(|atom| format!("{atom}.\n")).join("");
    let facts = read_silently(store, &text, problem.sides[side].theory.negation).ok()?;
    let (evaluator, own) = (Evaluator::new(store, &facts.constants()).ok()?, claim.program(store, side));
    let statements = own.statements.into_iter().skip(problem.specifications[side].as_ref()?.choices).map(|own| own.0);
    let statements =
        statements.chain(facts.formulas().map(|own| own.1)).map(|own| evaluator.formula(store, own)).collect_vec();
    let witnesses = own.witnesses.into_iter().map(|own| evaluator.formula(store, own)).collect();
    let (inputs, listed, outputs, assumptions): (Vec<Signature>, _, _, _) = Default::default();
    let contexts = Contexts { inputs, listed, outputs, everywhere: problem.universe.predicates(), assumptions };
    Some((Program { statements: statements.into_iter().map(|own| (own, own)).collect(), witnesses }, contexts))
}
