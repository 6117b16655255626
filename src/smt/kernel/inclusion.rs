//! With facts as contexts: each answer set of one program has the outputs of an answer set of the other.

use itertools::Itertools;

use super::hypotheses::Hypotheses;
use super::model::Model;
use super::outline::{Outline, explicit_definition, induction};
use super::program::{Analysed, Interface, Keyed};
use super::proof::{Kernel, Proof, Step};
use crate::logic::{Signature, Store};
use crate::smt::attempt::Attempt;
use crate::smt::encoding::{Bool, Language, Piece, pieces};
use crate::smt::search::styles::Stake;
use crate::smt::{Result, Unproved};
use crate::syntax::{Annotated, Role};

/// Proves that the other side matches each answer set of the side `from`.
pub(super) fn includes(
    kernel: Kernel,
    interface: &Interface,
    sides: &[Vec<Keyed>; 2],
    from: usize,
    outline: &mut Outline,
) -> Result<Proof> {
    let Kernel { store, language, attempt } = kernel;
    let mut analysed = |program: &[Keyed]| Analysed::new(store, program, interface, language.negation);
    let (assumptions, first, second) =
        (analysed(&interface.assumptions)?, analysed(&sides[from])?, analysed(&sides[1 - from])?);
    let mut hypotheses = Hypotheses::new(Kernel { store, language, attempt }, interface);
    hypotheses.answer_set(&assumptions);
    let ours = hypotheses.answer_set(&first);
    let witness = hypotheses.witness(&second, &ours)?;
    let models = if from == outline.first { [&ours, &witness.model] } else { [&witness.model, &ours] };
    let mut both = joined(hypotheses.kernel.store, models);
    for line in outline.lines_from(from) {
        if lemma(&mut hypotheses, &mut both, &line).is_err() {
            outline.unused.push(line.span);
        }
    }
    let goals = hypotheses.is_answer_set(&witness, &ours)?;
    let about = ["from the left side to the right", "from the right side to the left"][from];
    Ok(Proof::new(Step::Completion, about, hypotheses.lemmas.into_iter().chain(goals).collect()))
}

/// Whether the prover shows that no facts satisfy the assumptions.
pub(super) fn is_contradictory(Kernel { store, language, attempt }: Kernel, interface: &Interface) -> bool {
    let Ok(assumptions) = Analysed::new(store, &interface.assumptions, interface, language.negation) else {
        return false;
    };
    let mut hypotheses = Hypotheses::new(Kernel { store, language, attempt }, interface);
    hypotheses.answer_set(&assumptions);
    let title = "the assumptions contradict each other";
    hypotheses.kernel.discharge(&hypotheses.axioms, title, &Bool::constant(false), Stake::Guess).is_ok()
}

/// Whether the prover shows that a program has an answer set, if some predicates hold `everywhere`.
pub fn has_answer_set(
    store: &mut Store,
    language: &mut Language,
    attempt: &mut Attempt,
    program: Vec<Keyed>,
    everywhere: Vec<Signature>,
) -> bool {
    let interface = Interface { everywhere, ..Interface::default() };
    includes(Kernel { store, language, attempt }, &interface, &[Vec::new(), program], 0, &mut Outline::default())
        .is_ok()
}

/// Likewise that it has none.
pub fn has_no_answer_set(
    store: &mut Store,
    language: &mut Language,
    attempt: &mut Attempt,
    program: Vec<Keyed>,
    everywhere: Vec<Signature>,
) -> bool {
    let interface = Interface { everywhere, assumptions: program, ..Interface::default() };
    is_contradictory(Kernel { store, language, attempt }, &interface)
}

/// The model that an outline speaks of. As in anthem, `p_p` is the second program's `p`.
fn joined<'a>(store: &mut Store, [first, second]: [&Model<'a>; 2]) -> Model<'a> {
    let interpretation = second.interpretation.iter().chain(&first.interpretation).map(|(&key, &value)| (key, value));
    let mut model = Model { interpretation: interpretation.collect(), ..*first };
    for (&(predicate, _), &relation) in &second.interpretation {
        let renamed = Signature { name: store.symbol(&format!("{}_p", store.name(predicate.name))), ..predicate };
        if model.relation(renamed).is_err() {
            model.set(renamed, relation);
        }
    }
    model
}

/// Proves a line of an outline, and makes it an axiom; or adds the predicate that it defines.
fn lemma(hypotheses: &mut Hypotheses, model: &mut Model, line: &Annotated) -> Result<()> {
    let store = &mut *hypotheses.kernel.store;
    let whole = Piece { body: Vec::new(), head: line.formula };
    let title = whole.title(store);
    let (step, goals) = match line.role {
        Role::Definition => {
            let (body, head) = explicit_definition(store, line.formula).ok_or(Unproved)?;
            let predicate = store.predicate(head).ok_or(Unproved)?;
            if model.relation(predicate).is_ok() {
                return Err(Unproved);
            }
            return model.define(&mut hypotheses.kernel, predicate, [Piece { body, head }].iter());
        }
        Role::InductiveLemma => (Step::Induction, induction(store, line.formula).ok_or(Unproved)?.to_vec()),
        _ => (Step::Lemma, pieces(store, line.formula)?),
    };
    let proofs = goals.iter().map(|goal| hypotheses.rule(model, goal)).try_collect()?;
    let axiom = model.holds(&mut hypotheses.kernel, &whole)?;
    hypotheses.axioms.push(axiom);
    hypotheses.lemmas.push(Proof::new(step, title, proofs));
    Ok(())
}
