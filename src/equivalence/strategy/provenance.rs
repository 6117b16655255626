//! For `check`: hints for the prover, from that translation of the source which has the most of the program's rules.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::compile::{Aux, TranslateOptions, compile};
use crate::emit::Target;
use crate::equivalence::problem::{Problem, Reliance, canonical, core_of};
use crate::load::read_silently;
use crate::log::Log;
use crate::logic::{Evaluator, Flags, Store};
use crate::lower::Theory;
use crate::smt::{Conjecture, Hints, Provenance, settled};

pub fn provenance(store: &mut Store, problem: &Problem, conjecture: &Conjecture) -> Provenance {
    let Some(source) = &problem.source else { return Provenance::default() };
    let has_quantifiers = conjecture.sides[0].iter().any(|statement| store.has(statement.core, Flags::QUANTIFIER));
    if !has_quantifiers && conjecture.private(store)[1].is_empty() {
        return Provenance::default();
    }
    let settings =
        [Target::Gringo, Target::AspCore, Target::Dlv].into_iter().cartesian_product([Aux::Auto, Aux::Always]);
    let translations = settings.filter_map(|(target, aux)| {
        let options = TranslateOptions { target, aux, ..TranslateOptions::default() };
        of_translation(store, source, &options, &problem.reliance, conjecture)
    });
    translations.min_by_key(|provenance| Reverse(provenance.hints.owners.len())).unwrap_or_default()
}

fn of_translation(
    store: &mut Store,
    source: &Theory,
    options: &TranslateOptions,
    reliance: &Reliance,
    conjecture: &Conjecture,
) -> Option<Provenance> {
    let evaluator = Evaluator::new(store, &source.constants()).ok()?;
    let program = compile(store, source, options, &Log::silent(), None).ok()?;
    let written = read_silently(store, &program.text(store, options.target), source.negation).ok()?;
    let keys = written.sentences().map(|(_, rule)| {
        let core = evaluator.formula(store, core_of(rule));
        canonical(store, core)
    });
    let lines: FxHashMap<_, _> = keys.zip(program.lines.iter().filter(|line| line.rule().is_some())).collect();
    let known = conjecture.sides[1].iter().enumerate().filter_map(|(at, rule)| Some((at, *lines.get(&rule.key)?)));
    let (owners, of_rules) = known.map(|(at, line)| ((at, line.defines), (at, line.origin as usize))).unzip();
    let of_source =
        source.statements.iter().positions(|statement| statement.as_sentence().is_some()).enumerate().collect();
    let mut given = settled(store, source, &program);
    let is_relied_on = |predicate| reliance.fixed.contains(predicate) || reliance.settled.contains(predicate);
    given.extend(program.settled.iter().filter(|(_, predicate)| is_relied_on(predicate)));
    Some(Provenance { hints: Hints { owners, walks: program.walks }, origins: [of_source, of_rules], given })
}
