//! Reasons why a true "yes" may answer another question than the user's.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::dependencies::derived;
use super::problem::Problem;
use super::statements::{Evaluated, canonical, core_of};
use crate::compile::confused_local;
use crate::fault::{Fault, Result};
use crate::ground::{CONTROLS, Subject, is_step_or_check};
use crate::log::Log;
use crate::logic::{
    Binary, Flags, Formula, FormulaId, Relation, Rule, Signature, Store, Symbol, Term, TermId, Unary, signature_text,
    term_text,
};
use crate::lower::Theory;

pub fn review(store: &Store, log: &Log, problem: &Problem, statements: &[Evaluated]) {
    let of_theory = |theory| statements.iter().filter(|statement| statement.theory == theory).collect_vec();
    for side in 0..2 {
        review_predicates(store, log, problem, &of_theory(side));
        review_constants(store, log, problem, &of_theory(side));
    }
    review_constants(store, log, problem, &of_theory(2));
    if let [Some(left), Some(right)] = problem.sides.each_ref().map(|side| side.shown.as_ref())
        && let Some(&own) = left.iter().chain(right).find(|own| !left.contains(own) || !right.contains(own))
        && problem.compares_what_either_shows
    {
        let doubt =
            Fault::input(format!("only one side shows `{}`, but it is compared on both", signature_text(store, own)));
        log.doubt(doubt.help("give both the same `#show` lines, or name the outputs with `--output`"));
    }
    let controls = problem.sides.each_ref().map(|side| {
        side.theory.constants().into_iter().filter(|own| CONTROLS.contains(&store.name(own.0))).sorted().collect_vec()
    });
    if problem.steps.is_some() && controls[0] != controls[1] {
        let doubt =
            Fault::input("the sides differ in `imin`, `imax` or `istop`, so clingo may stop them at different steps");
        log.doubt(doubt.help("give both the same values"));
    }
}

/// Warns if the `#show` lines, which choose the outputs, may leave out what was to be compared.
pub fn review_shown(log: &Log, sides: &[Subject; 2], known: &[Signature]) {
    let [left, right] = sides.each_ref().map(|side| (side.shown.is_some(), side.shown.is_some() || side.shows_terms));
    let mut shown = sides.iter().flat_map(|side| side.shown.iter().flatten());
    if left != right {
        let side = if left > right { "left" } else { "right" };
        let doubt = Fault::input(format!("only the {side} side has `#show` lines that choose what is compared"));
        log.doubt(doubt.help("give both the same `#show` lines, or name the outputs with `--output`"));
    } else if left.0 && !sides.iter().any(|side| side.shows_terms) && !shown.any(|predicate| known.contains(predicate))
    {
        let doubt =
            Fault::input("the sides show none of their atoms, so only the existence of answer sets is compared");
        log.doubt(doubt.help("name the outputs with `--output`"));
    }
}

/// Warns of a shown term that clingo prints like one of the named `outputs`, which are compared as atoms.
pub fn review_terms(store: &Store, log: &Log, sides: &[Subject; 2], outputs: &[Signature]) {
    for (span, statement) in sides.iter().flat_map(|side| side.theory.formulas()) {
        let (body, head) = store.uncurry(statement);
        let Some(term) = store.as_atom(head).and_then(|head| store.shown_term(head)) else { continue };
        let is_derived = body.into_iter().any(|literal| store.as_atom(literal) == Some(term));
        if !is_derived && let Some(output) = store.signatures(term).find(|signature| outputs.contains(signature)) {
            let name = signature_text(store, output);
            let doubt = Fault::input(format!("this term prints like the output `{name}`, but only atoms are compared"));
            log.doubt(
                doubt.at(span).help("derive the atom by a rule, or name no outputs, so that `#show` chooses them"),
            );
        }
    }
}

/// Warns if clingo would ground only one side step by step.
pub fn review_modes(store: &Store, log: &Log, sides: &[Theory; 2]) {
    let [left, right] = sides.each_ref().map(|side| (side.is_incremental(), has_steps(store, side)));
    if left != right {
        let side = if left > right { "left" } else { "right" };
        let doubt = Fault::input(format!("only the {side} side is incremental, but both are compared step by step"));
        log.doubt(doubt.help("give both `#include <incmode>.`, or neither the parts `step` and `check`"));
    }
}

pub fn has_steps(store: &Store, theory: &Theory) -> bool {
    theory.is_incremental() || theory.parts().flatten().any(|part| is_step_or_check(store, part))
}

/// Warns of predicates that can have no atom.
fn review_predicates(store: &Store, log: &Log, problem: &Problem, statements: &[&Evaluated]) {
    let heads = statements.iter().flat_map(|statement| derived(store, statement.written));
    let mut known: FxHashSet<_> = heads.chain(problem.given(store)).collect();
    // Explicit negation and equivalences derive what does not look like a head.
    let unclear = statements.iter().filter(|own| store.has(own.written, Flags::DERIVED));
    let unclear = unclear.flat_map(|own| store.predicates(own.written));
    known.extend(unclear.flat_map(|own| [false, true].map(|negative| Signature { negative, ..own })));
    for statement in statements {
        // An atom without arguments that nothing derives is a common way to write "false".
        let is_missing = |own: &Signature| own.arity > 0 && !store.is_internal(own.name) && known.insert(*own);
        for own in store.predicates(statement.written).into_iter().filter(is_missing) {
            let name = signature_text(store, own);
            let doubt = Fault::input(format!("`{name}` is neither an input nor derived, so it has no atoms"));
            let remedy = match problem.generators.is_empty() {
                true => format!("if instances give it, add `--input {name}`"),
                false => "if instances give it, add some that do".to_owned(),
            };
            log.doubt(doubt.at(statement.span).focus(store.name(own.name)).help(remedy));
        }
    }
}

/// Warns of constants that stand for a number, and have no value.
fn review_constants(store: &Store, log: &Log, problem: &Problem, statements: &[&Evaluated]) {
    let atoms = std::cell::LazyCell::new(|| store.atoms(&statements.iter().map(|own| own.written).collect_vec()));
    let is_symbol = |term| store.atom_terms(&atoms).into_iter().any(|atom| store.arguments(atom).contains(&term));
    let mut seen = FxHashSet::default();
    for statement in statements {
        let Numbers { operands, ordered } = Numbers::of(store, statement.written);
        // Symbols have an order too.
        let ordered = ordered.into_iter().filter(|own| seen.insert(own.0) && !is_symbol(own.1));
        for (name, _) in operands.into_iter().chain(ordered).filter(|own| !problem.always_has_value(own.0)) {
            log.doubt(without_value(store.name(name)).at(statement.span));
        }
    }
}

pub fn without_value(name: &str) -> Fault {
    let doubt = Fault::input(format!("the constant `{name}` has no value, though it stands where a number does"));
    doubt.focus(name).help(format!("give it one, as with `-c {name}=3`"))
}

/// The constants of a statement that stand where numbers do.
pub struct Numbers {
    /// In arithmetic and intervals.
    pub operands: Vec<(Symbol, TermId)>,
    /// In `<` and its like, and as the bounds of aggregates.
    pub ordered: Vec<(Symbol, TermId)>,
}

impl Numbers {
    pub fn of(store: &Store, statement: FormulaId) -> Numbers {
        let (mut operands, mut ordered) = (Vec::new(), Vec::new());
        store.walk(statement, |node| {
            let kind = store.kind(node);
            match kind {
                Formula::Compare(Relation::Equal | Relation::Unequal, ..) => {}
                Formula::Compare(..) | Formula::Bound(..) => ordered.extend(kind.terms()),
                Formula::Atom(tuple) if store.is_costing(node) => {
                    operands.extend(store.arguments(tuple).iter().take(2))
                }
                _ => {}
            }
            for term in kind.terms() {
                store.walk_term(term, |term| {
                    let computes = match store.term(term) {
                        Term::Binary(operator) => operator != Binary::At,
                        kind => matches!(kind, Term::Interval | Term::Unary(Unary::Absolute | Unary::Complement)),
                    };
                    operands.extend(if computes { store.arguments(term) } else { &[] });
                    store.term_has(term, Flags::ARITHMETIC | Flags::INTERVAL)
                });
            }
            true
        });
        let constant = |term| Some((store.as_constant(term)?, term));
        let [operands, ordered] = [operands, ordered].map(|terms| terms.into_iter().filter_map(constant).collect());
        Numbers { operands, ordered }
    }
}

/// The comparison settles nothing if the sides differ in a part that it leaves out.
pub fn check_parts(store: &mut Store, problem: &Problem) -> Result<()> {
    let parts = problem.sides.each_ref().map(|side| {
        side.other_parts
            .iter()
            .map(|(part, span, sentence)| ((*part, canonical(store, core_of(sentence))), *span))
            .collect_vec()
    });
    let keys = parts.each_ref().map(|side| side.iter().map(|&(key, _)| key).collect::<FxHashSet<_>>());
    match parts.iter().flatten().find(|(key, _)| !keys.iter().all(|side| side.contains(key))) {
        Some(&((part, _), span)) => {
            let fault = Fault::limit(format!(
                "the sides differ in the part `{}`, which clingo grounds only if a script says so",
                term_text(store, part)
            ));
            Err(fault.at(span).help("move its statements into `base`, `step(t)` or `check(t)`, which are compared"))
        }
        None => Ok(()),
    }
}

/// Nor does it if clingo's reading of a rule depends on the facts, unless the sides are written alike.
pub fn check_locals(store: &Store, problem: &Problem) -> Result<()> {
    let [left, right] = problem.sides.each_ref().map(|side| side.theory.formulas().map(|(_, statement)| statement));
    if left.eq(right) {
        return Ok(());
    }
    for (span, statement) in problem.theories().into_iter().flat_map(Theory::formulas) {
        if store.has(statement, Flags::AGGREGATE)
            && let Some(cause) = Rule::of(store, statement).and_then(|rule| confused_local(store, &rule))
        {
            return Err(Fault::limit(format!("undecided: {cause}")).at(span).help("rename one of them"));
        }
    }
    Ok(())
}
