//! Reads a written program back, and checks it against its source.
//!
//! The compiler only says which lines belong together, what a walk through a range is for, and which predicates it took as
//! given. A wrong hint can make the check fail, but not pass.

mod obligation;
mod prover;
mod report;
mod structure;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub use report::Verification;

use crate::backend::INSTALL_PROVER;
use crate::compile::{Minimize, TranslateOptions};
use crate::emit::{Program, Target};
use crate::fault::{ErrorKind, Fault, Result};
use crate::interrupt;
use crate::load::read_silently;
use crate::log::Log;
use crate::logic::{Arithmetic, Directive, Evaluator, Flags, Signature, Store, Symbol, signature_text};
use crate::lower::{Sentence, Theory};
use crate::proof::{Attempt, Effort, claimed};
use obligation::{Checker, Outcome};
use prover::Proofs;
use structure::{guards_conditional_heads, is_tautology, keeps_directives, keeps_parts};

/// From this many statements with variables on, half of them go to a second thread with a prover of its own.
const MANY: usize = 16;

fn refuted() -> Fault {
    Fault::new(ErrorKind::Unverified, "the program failed its check against the source, and is not written")
        .help("this is a fault in Hither; please report it with the input")
}

/// What a rule belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Statement(usize),
    Definition(Symbol),
}

/// Statements of the source and the rules that stand for them, by their numbers.
struct Group {
    statements: Vec<usize>,
    rules: Vec<usize>,
}

/// Checks the `text` that was written for a `program`.
pub fn verify(
    store: &mut Store,
    (log, attempt): (&Log, &mut Attempt),
    source: &Theory,
    (program, text): (&Program, &str),
    options: &TranslateOptions,
) -> Result<Verification> {
    let written = read_silently(store, text, source.negation).map_err(|_| refuted())?;
    let [statements, rules] =
        [source, &written].map(|theory| theory.sentences().map(|(_, sentence)| sentence).collect_vec());
    let is_gringo = options.target == Target::Gringo;
    if !is_well_formed(store, source, program, &written, options.target) {
        return Err(refuted());
    }
    let (given, mut report) = (claimed(store, program), Verification::default());
    let named = given.iter().filter(|(_, own)| !program.new_predicates.contains(&own.name));
    report.given = named.map(|&(_, own)| signature_text(store, own)).unique().collect();
    let (evaluator, negation) = (Evaluator::new(store, &source.constants())?, source.negation);
    let checker = Checker { evaluator, negation, new_predicates: &program.new_predicates, rewrites_terms: !is_gringo };
    let has_parts = source.directives().any(|(_, line)| matches!(line, Directive::Program(_)));
    if !has_parts
        && given.is_empty()
        && let Some(outcome) = checker.ground(store, &statements, &rules)?
    {
        report.proved = statements.len();
        return if outcome == Outcome::Proved { Ok(report) } else { Err(refuted()) };
    }
    let (given, groups) =
        (given.into_iter().into_group_map(), groups(store, source, program, &rules, options.minimize));
    let job = Job { log, source, program, rules: &rules, options, checker, given };
    let has_variables = |group: &&Group| group.rules.iter().any(|&at| store.has(rules[at].written, Flags::VARIABLE));
    if groups.iter().filter(has_variables).count() < MANY {
        return Ok(report.with(job.check(store, attempt, &groups)?));
    }
    let (first, second) = groups.split_at(groups.len() / 2);
    let (mut copy, mut twin) = (store.clone(), attempt.twin());
    let halves = interrupt::both(|| job.check(store, attempt, first), || job.check(&mut copy, &mut twin, second));
    attempt.record.append(&mut twin.record);
    Ok(halves?.into_iter().fold(report, Verification::with))
}

/// What the check of each group reads.
struct Job<'a> {
    log: &'a Log<'a>,
    source: &'a Theory,
    program: &'a Program,
    rules: &'a [&'a Sentence],
    options: &'a TranslateOptions,
    checker: Checker<'a>,
    /// For a statement, the predicates that the compiler took as given.
    given: HashMap<usize, Vec<Signature>>,
}

impl Job<'_> {
    fn check(&self, store: &mut Store, attempt: &mut Attempt, groups: &[Group]) -> Result<Verification> {
        let Job { log, source, program, rules, options, ref checker, ref given } = *self;
        let (mut report, mut proofs) = (Verification::default(), None);
        let effort = if options.prove { Effort::Thorough } else { Effort::Quick };
        for group in groups {
            let span = source.statements[group.statements[0]].span;
            let own = group.statements.iter().filter_map(|&at| source.statements[at].as_sentence()).collect_vec();
            let written = group.rules.iter().map(|&at| rules[at]).collect_vec();
            let given = group.statements.iter().filter_map(|at| given.get(at)).flatten().copied().collect_vec();
            let mut outcome = checker.exactly(store, &own, &written, &given).map_err(|fault| fault.at(span))?;
            let is_enough = outcome == Some(Outcome::ProvedWhereDefined) && source.arithmetic == Arithmetic::Unguarded;
            if matches!(outcome, None | Some(Outcome::ProvedWhereDefined)) && !is_enough {
                report.lacks_prover = !attempt.has_prover(log);
                if !report.lacks_prover {
                    let proofs = match &mut proofs {
                        Some(proofs) => proofs,
                        none => none.insert(Proofs::new(store, source, program, rules, options.target)?),
                    };
                    let is_proved = proofs.prove(store, attempt, effort, [&group.statements, &group.rules]);
                    report.assumes_no_overflow |=
                        is_proved && own.iter().any(|own| store.has(own.written, Flags::ARITHMETIC));
                    outcome = is_proved.then_some(Outcome::Proved);
                } else if options.prove {
                    outcome = None;
                }
            }
            let sample = || checker.sample(store, &own, &written, given).map_err(|fault| fault.at(span));
            match outcome.map_or_else(sample, Ok)? {
                Outcome::Refuted => return Err(refuted().at(span)),
                Outcome::Proved | Outcome::ProvedWhereDefined => report.proved += own.len(),
                _ if options.prove => {
                    let remedy =
                        if report.lacks_prover { INSTALL_PROVER } else { "simplify the statement, or use `--verify`" };
                    return Err(Fault::limit("this statement's rules were not proved, so nothing is written")
                        .at(span)
                        .help(remedy));
                }
                Outcome::Sampled => report.sampled += own.len(),
                Outcome::Unchecked => report.unchecked += own.len(),
            }
        }
        Ok(report)
    }
}

fn is_well_formed(store: &Store, source: &Theory, program: &Program, written: &Theory, target: Target) -> bool {
    let origins =
        program.lines.iter().filter(|line| line.rule().is_some()).map(|line| line.origin as usize).collect_vec();
    let mut predicates = source.formulas().flat_map(|(_, statement)| store.predicates(statement));
    written.sentences().count() == origins.len()
        && (program.new_predicates.is_empty() || !predicates.any(|own| program.new_predicates.contains(&own.name)))
        && (target != Target::Gringo
            || (keeps_directives(source, written, &program.new_predicates)
                && keeps_parts(source, written, &origins)
                && guards_conditional_heads(store, written)))
}

/// Each statement with its rules and those of the new predicates that they use. Minimising across statements leaves only
/// whole parts that correspond.
fn groups(store: &Store, source: &Theory, program: &Program, rules: &[&Sentence], level: Minimize) -> Vec<Group> {
    let lines = program.lines.iter().filter(|line| line.rule().is_some());
    let owners = lines.map(|line| line.defines.map_or(Owner::Statement(line.origin as usize), Owner::Definition));
    let owned = owners.zip(0..).filter(|&(_, at): &(_, usize)| !is_tautology(store, rules[at].written));
    let owned: FxHashMap<_, _> = owned.into_group_map().into_iter().collect();
    let sentences = source.parts().enumerate().filter(|&(at, _)| source.statements[at].as_sentence().is_some());
    let together = match level {
        Minimize::Global | Minimize::Exact => {
            sentences.map(|(at, part)| (part, at)).into_group_map().into_values().sorted().collect_vec()
        }
        _ => sentences.map(|(at, _)| vec![at]).collect(),
    };
    let groups = together.into_iter().map(|statements| {
        let mut own =
            statements.iter().filter_map(|&at| owned.get(&Owner::Statement(at))).flatten().copied().collect_vec();
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(&rule) = own.get(next).filter(|_| !program.new_predicates.is_empty()) {
            let used = store.predicates(rules[rule].written).into_iter().filter(|own| seen.insert(own.name));
            own.extend(used.filter_map(|own| owned.get(&Owner::Definition(own.name))).flatten());
            next += 1;
        }
        Group { statements, rules: own }
    });
    groups.collect()
}
