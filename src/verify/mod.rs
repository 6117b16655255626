//! Reads a written program back, and checks it against its source.
//!
//! The compiler only says which lines belong together, and which predicates it took as given. A wrong hint can make the
//! check fail, but not pass.

mod obligation;
mod report;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub use report::Verification;

use crate::compile::{Minimize, TranslateOptions};
use crate::emit::{Program, Target};
use crate::fault::{ErrorKind, Fault, Result};
use crate::load::read_silently;
use crate::logic::{Directive, Evaluator, Signature, Store, Symbol, signature_text};
use crate::lower::{Item, Sentence, Theory};

use obligation::{Checker, Outcome};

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

/// Checks the `text` that was written for a `program`.
pub fn verify(
    store: &mut Store,
    source: &Theory,
    program: Program,
    text: &str,
    options: &TranslateOptions,
) -> Result<Verification> {
    let Program { lines, new_predicates, given, .. } = program;
    let lines = lines.into_iter().filter(|line| line.rule().is_some());
    let (origins, owners): (Vec<_>, Vec<_>) = lines
        .map(|line| {
            (line.origin as usize, line.defines.map_or(Owner::Statement(line.origin as usize), Owner::Definition))
        })
        .unzip();
    let written = read_silently(store, text, source.negation).map_err(|_| refuted())?;
    let [statements, rules] =
        [source, &written].map(|theory| theory.sentences().map(|(_, sentence)| sentence).collect_vec());
    let is_new = |statement: &&Sentence| {
        store.predicates(statement.written).iter().any(|own| new_predicates.contains(&own.name))
    };
    let collides = !new_predicates.is_empty() && statements.iter().any(is_new);
    let is_gringo = options.target == Target::Gringo;
    if rules.len() != owners.len()
        || collides
        || (is_gringo
            && !(keeps_directives(source, &written, &new_predicates) && keeps_parts(source, &written, &origins)))
    {
        return Err(refuted());
    }

    let mut report = Verification::default();
    let given = through_definitions(store, given, &owners, &rules);
    let named = given.iter().filter(|(_, own)| !new_predicates.contains(&own.name));
    report.given = named.map(|&(_, own)| signature_text(store, own)).unique().collect();
    let mut tally = |outcome, count: usize| {
        match outcome {
            Outcome::Proved => report.proved += count,
            Outcome::Sampled => report.sampled += count,
            Outcome::Unchecked => report.unchecked += count,
            Outcome::Refuted => return Err(refuted()),
        }
        Ok(())
    };
    let evaluator = Evaluator::new(store, &source.constants())?;
    let checker = Checker { evaluator, negation: source.negation, new_predicates, rewrites_terms: !is_gringo };
    let (count, all_given) = (statements.len(), given.iter().map(|&(_, own)| own).collect_vec());
    let has_parts = source.directives().any(|(_, line)| matches!(line, Directive::Program(_)));
    if matches!(options.minimize, Minimize::Global | Minimize::Exact) {
        tally(checker.check(store, &statements, &rules, all_given)?, count)?;
    } else if !has_parts && let Some(outcome) = checker.ground(store, &statements, &rules, &all_given)? {
        tally(outcome, count)?;
    } else {
        let owned: FxHashMap<_, _> = owners.into_iter().zip(rules).into_group_map().into_iter().collect();
        let mut given = given.into_iter().into_group_map();
        for (index, statement) in source.statements.iter().enumerate() {
            let Item::Sentence(sentence) = &statement.item else { continue };
            let (rules, given) = (with_definitions(store, &owned, index), given.remove(&index).unwrap_or_default());
            let outcome = checker.check(store, &[sentence], &rules, given);
            outcome.and_then(|outcome| tally(outcome, 1)).map_err(|fault| fault.at(statement.span))?;
        }
    }
    Ok(report)
}

/// Whether the directives are the source's. If that has no `#show`, lines may be added that hide the new predicates.
fn keeps_directives(source: &Theory, written: &Theory, new_predicates: &FxHashSet<Symbol>) -> bool {
    let shows_all = source.shown().is_none();
    let kept = written.directives().map(|(_, line)| line).filter(|line| match line {
        Directive::Show(shown) => !shows_all || shown.is_some_and(|own| new_predicates.contains(&own.name)),
        _ => true,
    });
    kept.eq(source.directives().map(|(_, line)| line))
}

/// Whether each rule is in the `#program` part of the statement that it comes from.
fn keeps_parts(source: &Theory, written: &Theory, origins: &[usize]) -> bool {
    let (parts, rules) = (source.parts().collect_vec(), written.statements.iter().zip(written.parts()));
    rules
        .filter(|(rule, _)| matches!(rule.item, Item::Sentence(_)))
        .map(|(_, part)| part)
        .eq(origins.iter().map(|&origin| parts[origin]))
}

/// The predicates that are given, and with each new one those that it rests on.
fn through_definitions(
    store: &Store,
    mut given: Vec<(usize, Signature)>,
    owners: &[Owner],
    rules: &[&Sentence],
) -> Vec<(usize, Signature)> {
    let definitions = std::cell::LazyCell::new(|| owners.iter().zip(rules).into_group_map());
    let (mut seen, mut next): (FxHashSet<_>, _) = (given.iter().copied().collect(), 0);
    while let Some(&(statement, predicate)) = given.get(next) {
        let used = definitions
            .get(&Owner::Definition(predicate.name))
            .into_iter()
            .flatten()
            .flat_map(|rule| store.positive_predicates(rule.written));
        given.extend(used.map(|own| (statement, own)).filter(|&own| seen.insert(own)));
        next += 1;
    }
    given
}

/// A statement's rules, and those of the new predicates that they use.
fn with_definitions<'a>(
    store: &Store,
    owned: &FxHashMap<Owner, Vec<&'a Sentence>>,
    statement: usize,
) -> Vec<&'a Sentence> {
    let mut rules = owned.get(&Owner::Statement(statement)).cloned().unwrap_or_default();
    let (mut seen, mut next) = (FxHashSet::default(), 0);
    while let Some(&rule) = rules.get(next) {
        let used = store.predicates(rule.written).into_iter().filter(|own| seen.insert(own.name));
        rules.extend(used.filter_map(|own| owned.get(&Owner::Definition(own.name))).flatten());
        next += 1;
    }
    rules
}
