//! Reasons why a true "yes" may answer another question than the user's.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::identity::canonical;
use super::problem::{Problem, derived};
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{Binary, Evaluator, Flags, Signature, Store, Term, Unary, signature_text, term_text};

/// Warns of predicates that can have no atom, and of constants in arithmetic that have no value.
pub fn review(store: &mut Store, log: &Log, problem: &Problem) -> Result<()> {
    let inputs = problem.inputs.predicates(store);
    for theory in problem.sides.iter().map(|side| &side.theory) {
        let heads = theory.sentences().flat_map(|(_, sentence)| derived(store, sentence.written));
        let mut known: FxHashSet<_> = heads.chain(inputs.iter().copied()).collect();
        // Explicit negation and equivalences derive what does not look like a head.
        let derived_somehow = theory
            .formulas()
            .filter(|&(_, own)| store.has(own, Flags::DERIVED))
            .flat_map(|(_, own)| store.predicates(own));
        known.extend(
            derived_somehow.flat_map(|own| [false, true].map(|negative| Signature { negative, ..own })).collect_vec(),
        );
        let evaluator = Evaluator::new(store, &theory.constants())?;
        for (span, statement) in theory.formulas() {
            // An atom without arguments that nothing derives is a common way to write "false".
            for own in store
                .predicates(statement)
                .into_iter()
                .filter(|&own| own.arity > 0 && !store.is_internal(own.name) && known.insert(own))
            {
                let name = signature_text(store, own);
                let doubt = Fault::input(format!("`{name}` is neither an input nor derived, so it has no atoms"));
                log.doubt(
                    doubt
                        .at(span)
                        .focus(store.name(own.name))
                        .help(format!("if instances give it, add `--input {name}`")),
                );
            }
            if store.has(statement, Flags::ARITHMETIC | Flags::INTERVAL) {
                let (statement, mut terms) = (evaluator.formula(store, statement), Vec::new());
                store.walk(statement, |node| {
                    terms.extend(store.kind(node).terms());
                    true
                });
                let mut operands = Vec::new();
                for term in terms {
                    store.walk_term(term, |term| {
                        let computes = match store.term(term) {
                            Term::Binary(operator) => operator != Binary::At,
                            kind => matches!(kind, Term::Interval | Term::Unary(Unary::Absolute | Unary::Complement)),
                        };
                        operands.extend(if computes { store.arguments(term) } else { &[] });
                        true
                    });
                }

                for &constant in operands.iter().filter(|&&term| {
                    store.signature(term).is_some_and(|own| own.arity == 0 && !problem.is_placeholder(own.name))
                }) {
                    let name = term_text(store, constant);
                    let doubt =
                        Fault::input(format!("the constant `{name}` has no value, so its statement has no instances"));
                    log.doubt(doubt.at(span).focus(&name).help(format!("give it one, as with `-c {name}=3`")));
                }
            }
        }
    }
    Ok(())
}

/// Only `base` is compared. That settles nothing if the sides differ in another part.
pub fn check_parts(store: &mut Store, problem: &Problem) -> Result<()> {
    let parts = problem.sides.each_ref().map(|side| {
        side.other_parts.iter().map(|(part, span, sentence)| ((*part, canonical(store, sentence)), *span)).collect_vec()
    });
    let keys = parts.each_ref().map(|side| side.iter().map(|&(key, _)| key).collect::<FxHashSet<_>>());
    match parts.iter().flatten().find(|(key, _)| !keys.iter().all(|side| side.contains(key))) {
        Some(&((part, _), span)) => {
            let fault = Fault::limit(format!(
                "the sides differ in the part `{}`, and only `base` was compared",
                term_text(store, part)
            ));
            Err(fault.at(span).help("write a fixed number of steps into `base`, and compare that"))
        }
        None => Ok(()),
    }
}
