//! Reads a written program back, and checks it against its source.
//!
//! The compiler only says which lines belong together, what its new atoms are to stand for, and which predicates it took as
//! given. A wrong hint can make the check fail, but not pass.

mod obligation;
mod prover;
mod report;
mod structure;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub use report::Verification;

use crate::setting::Setting;
use crate::words::words;

use crate::compile::{Minimize, TranslateOptions};
use crate::emit::{Derivation, Program, Target};
use crate::fault::{ErrorKind, Fault, REPORT_IT, Result};

use crate::load::read_silently;
use crate::log::Log;
use crate::logic::{
    Arithmetic, Directive, Evaluator, Flags, FormulaId, Signature, Store, Symbol, TermId, normal_form, signature_text,
};
use crate::lower::{Item, Modules, Sentence, Theory};
use crate::smt::{Attempt, Effort, Proof, claimed};
use obligation::{Checker, Outcome, Task};
use prover::Proofs;
use structure::{guards_conditional_heads, is_tautology, keeps_directives, keeps_parts, spares_settled_atoms};

/// From this many statements with variables on, half of them go to a second thread with a prover of its own.
const MANY: usize = 16;

fn refuted() -> Fault {
    Fault::new(ErrorKind::Unverified, "the program failed its check against the source, and is not written")
        .help(REPORT_IT)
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

#[derive(Default)]
pub struct Verified {
    pub report: Verification,
    /// Those that took a prover.
    pub proofs: Vec<Proof>,
}

impl Verified {
    fn with(mut self, other: Verified) -> Verified {
        self.proofs.extend(other.proofs);
        Verified { report: self.report.with(other.report), ..self }
    }
}

/// Checks the `text` that was written for a `program`.
pub fn verify(
    store: &mut Store,
    log: &Log,
    attempt: &mut Attempt,
    source: &Theory,
    program: &Program,
    text: &str,
    options: &TranslateOptions,
) -> Result<Verified> {
    let written = read_silently(store, text, source.negation).map_err(|_| refuted())?;
    let is_gringo = options.target == Target::Gringo;
    if !is_well_formed(store, source, program, &written, options.target) {
        return Err(refuted());
    }
    let (mut source, mut written, mut derivation) =
        (Cow::Borrowed(source), written, Cow::Borrowed(&program.derivation));
    if let Some(modules) = Modules::of(store, &source, options.base) {
        if !spares_settled_atoms(store, &modules, program, &written) {
            return Err(refuted());
        }
        test_settled_atoms(store, &modules, program, [source.to_mut(), &mut written])?;
        test_in_derivation(store, &modules, program, derivation.to_mut());
    }
    let source = &*source;
    let rules = written.sentences().map(|(_, sentence)| sentence).collect_vec();
    let defined = program.lines.iter().filter(|line| line.rule().is_some()).map(|line| line.defines).collect_vec();
    let (given, mut report) =
        (claimed(store, program), Verification { remedy: attempt.remedy(), ..Verification::default() });
    let named = given.iter().filter(|(_, own)| !program.new_predicates.contains(&own.name)).chain(&program.settled);
    report.given = named.map(|&(_, own)| signature_text(store, own)).unique().collect();
    let (evaluator, negation) = (Evaluator::new(store, &source.constants())?, source.negation);
    let (new_predicates, derivation) = (&program.new_predicates, &*derivation);
    let checker = Checker {
        constants: source.constants(),
        evaluator,
        negation,
        new_predicates,
        derivation,
        rewrites_terms: !is_gringo,
    };
    let job = Job {
        parts: source.parts().collect(),
        log,
        source,
        program,
        rules: &rules,
        defined,
        options,
        checker,
        given: given.into_iter().into_group_map(),
    };
    let has_parts = source.directives().any(|(_, line)| matches!(line, Directive::Program(_)));
    if !has_parts && job.given.is_empty() {
        let statements = source.statements.iter().positions(|statement| statement.as_sentence().is_some()).collect();
        let whole = job.task(store, &Group { statements, rules: (0..rules.len()).collect() });
        if let Some(outcome) = job.checker.ground(store, &whole)? {
            report.proved = whole.statements.len();
            return if outcome == Outcome::Proved {
                Ok(Verified { report, proofs: Vec::new() })
            } else {
                Err(refuted())
            };
        }
    }
    let groups = groups(store, source, program, &rules, options.minimize);
    let verified = Verified { report, proofs: Vec::new() };
    let has_variables = |group: &&Group| group.rules.iter().any(|&at| store.has(rules[at].written, Flags::VARIABLE));
    if groups.iter().filter(has_variables).count() < MANY {
        return Ok(verified.with(job.check(store, attempt, &groups)?));
    }
    let (first, second) = groups.split_at(groups.len() / 2);
    let (budget, mut copy, mut twin) = (store.budget.clone(), store.clone(), attempt.twin());
    let halves = [(store, &mut *attempt, first), (&mut copy, &mut twin, second)];
    let halves = budget.side_by_side(halves, |budget, (store, attempt, groups)| {
        store.budget = budget.clone();
        job.check(store, attempt, groups)
    });
    attempt.take_record_of(twin);
    Ok(halves?.into_iter().fold(verified, Verified::with))
}

/// Puts `not not` before the settled atoms in each statement for which the compiler has relied on that, and in its rules.
fn test_settled_atoms(
    store: &mut Store,
    modules: &Modules,
    program: &Program,
    [source, written]: [&mut Theory; 2],
) -> Result<()> {
    let (relying, negation) = (relying(program), source.negation);
    let origins = program.lines.iter().filter(|line| line.rule().is_some()).map(|line| line.origin as usize);
    let rules = written.statements.iter_mut().filter(|statement| statement.as_sentence().is_some());
    for (origin, statement) in source.statements.iter_mut().enumerate().chain(origins.zip(rules)) {
        if let Item::Sentence(sentence) = &mut statement.item
            && relying.contains(&origin)
            && !is_tautology(store, sentence.written)
        {
            let form = normal_form(store, sentence.core()?.formula(), negation)?;
            let tested = modules.with_tests(store, origin, form, &program.new_predicates);
            *sentence = Sentence::plain(store, tested);
        }
    }
    Ok(())
}

/// Does the same to what the compiler says of those statements.
fn test_in_derivation(store: &mut Store, modules: &Modules, program: &Program, derivation: &mut Derivation) {
    let relying = relying(program);
    let mut test = |statement, formula: &mut FormulaId| {
        if relying.contains(&statement) {
            *formula = modules.with_tests(store, statement, *formula, &program.new_predicates);
        }
    };
    let defining = program.lines.iter().filter_map(|line| Some((line.defines?, line.origin as usize)));
    for (predicate, statement) in defining.unique_by(|&(predicate, _)| predicate) {
        derivation.meanings.get_mut(&predicate).into_iter().for_each(|meaning| test(statement, &mut meaning.formula));
    }
    for (&statement, directions) in &mut derivation.split_directions {
        directions.iter_mut().for_each(|direction| test(statement, direction));
    }
}

/// The statements from whose heads the compiler has taken settled atoms.
fn relying(program: &Program) -> FxHashSet<usize> {
    program.settled.iter().map(|&(statement, _)| statement).collect()
}

/// What the check of each group reads.
struct Job<'a> {
    log: &'a Log<'a>,
    source: &'a Theory,
    /// For each of its statements, the part that it stands in.
    parts: Vec<Option<TermId>>,
    program: &'a Program,
    rules: &'a [&'a Sentence],
    /// For each rule, the new predicate that it is said to define.
    defined: Vec<Option<Symbol>>,
    options: &'a TranslateOptions,
    checker: Checker<'a>,
    /// For a statement, the predicates that the compiler took as given.
    given: HashMap<usize, Vec<Signature>>,
}

impl<'a> Job<'a> {
    fn task(&self, store: &Store, group: &Group) -> Task<'a> {
        let part = group.statements.first().and_then(|&first| self.parts[first]);
        let parameters = part.into_iter().flat_map(|part| store.arguments(part));
        Task {
            parameters: parameters.filter_map(|&parameter| store.as_constant(parameter)).collect(),
            statements: group.statements.iter().filter_map(|&at| self.source.statements[at].as_sentence()).collect(),
            numbers: group.statements.clone(),
            rules: group.rules.iter().map(|&at| self.rules[at]).collect(),
            defined: group.rules.iter().map(|&at| self.defined[at]).collect(),
            given: group.statements.iter().filter_map(|at| self.given.get(at)).flatten().copied().collect(),
        }
    }

    fn check(&self, store: &mut Store, attempt: &mut Attempt, groups: &[Group]) -> Result<Verified> {
        let Job { log, source, program, rules, options, ref checker, .. } = *self;
        let (mut report, mut proofs, mut found) = (Verification::default(), None, Vec::new());
        let effort = if options.prove { Effort::Thorough } else { Effort::Quick };
        for group in groups {
            let span = source.statements[group.statements[0]].span;
            let task = self.task(store, group);
            let mut outcome = checker.exactly(store, &task).map_err(|fault| fault.at(span))?;
            let is_enough = outcome == Some(Outcome::ProvedWhereDefined) && source.arithmetic == Arithmetic::Unguarded;
            if matches!(outcome, None | Some(Outcome::ProvedWhereDefined)) && !is_enough {
                report.lacks_prover = !attempt.has_prover(log);
                if !report.lacks_prover {
                    let proofs = match &mut proofs {
                        Some(proofs) => proofs,
                        none => none.insert(Proofs::new(store, source, program, rules, options.target)?),
                    };
                    let proof = proofs.prove(store, attempt, effort, [&group.statements, &group.rules]);
                    let is_proved = proof.is_some();
                    found.extend(proof);
                    report.assumes_no_overflow |= is_proved
                        && task.statements.iter().any(|sentence| store.has(sentence.written, Flags::ARITHMETIC));
                    outcome = is_proved.then_some(Outcome::Proved);
                } else if options.prove {
                    outcome = None;
                }
            }
            let sample = || checker.sample(store, &task).map_err(|fault| fault.at(span));
            match outcome.map_or_else(sample, Ok)? {
                Outcome::Refuted => return Err(refuted().at(span)),
                Outcome::Proved | Outcome::ProvedWhereDefined => report.proved += task.statements.len(),
                _ if options.prove => {
                    let remedy = if report.lacks_prover { attempt.remedy() } else { "simplify the statement" };
                    return Err(Fault::limit("this statement's rules were not proved, so nothing is written")
                        .at(span)
                        .help(remedy)
                        .or(words!["use ", Setting::Verify, " in place of ", Setting::Prove]));
                }
                Outcome::Sampled => report.sampled += task.statements.len(),
                Outcome::Unchecked => report.unchecked += task.statements.len(),
            }
        }
        Ok(Verified { report, proofs: found })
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
            let apart = relying(program);
            let keyed = sentences.map(|(at, part)| ((part, apart.get(&at)), at));
            keyed.into_group_map().into_values().sorted().collect_vec()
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
