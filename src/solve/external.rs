//! Answer sets by clingo or DLV.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::backend::{Enumeration, Solutions, Solvers};
use crate::compile::{TranslateOptions, compile};
use crate::emit::{Content, Line, Program, Target};
use crate::fault::{Fault, Result};
use crate::ground::{Listing, for_clingo};
use crate::log::Log;
use crate::logic::{Action, Directive, Formula, Literal, Rule, Store, Symbol, Term, TermId};
use crate::lower::{Base, Theory};

pub fn by_clingo(store: &mut Store, solvers: &Solvers, log: &Log, theory: &Theory, most: usize) -> Result<Solutions> {
    let mut program = for_clingo(store, theory, FxHashSet::default(), Base::for_solving(theory), log)?;
    let enumeration = match () {
        _ if theory.optimises(store) => Enumeration::Optimal,
        _ if theory.shown().is_none() && program.shown.is_none() => Enumeration::All,
        _ => Enumeration::Projected,
    };
    let twin = (enumeration == Enumeration::Projected).then(|| show_twins(store, theory, &mut program));
    let listing = Listing::new(store, theory, &program);
    let solutions = solvers.clingo(store, &listing.text, most, enumeration);
    let written = || (!theory.is_incremental()).then(|| solvers.start_of_grounding(&listing.text, &[])).flatten();
    let mut solutions = solutions.map_err(|failure| listing.blame_grounding(failure, false, written))?;
    let has_last_step = theory.constants().iter().any(|&(name, _)| store.name(name) == "imax");
    if solutions.answer_sets.is_empty() && theory.is_incremental() && has_last_step {
        return Err(Fault::limit("there is no answer set within `imax` steps").help("raise `imax`"));
    }
    let is_own = |symbol: &TermId| store.signature(*symbol).is_none_or(|own| Some(own.name) != twin);
    solutions.answer_sets.iter_mut().for_each(|symbols| symbols.retain(is_own));
    Ok(solutions)
}

pub fn by_dlv(store: &mut Store, solvers: &Solvers, log: &Log, theory: &Theory, most: usize) -> Result<Solutions> {
    let program =
        compile(store, theory, &TranslateOptions { target: Target::Dlv, ..TranslateOptions::default() }, log, None)?;
    // Answer sets that differ only in hidden atoms count as one.
    let most = if theory.shown().is_some() { 0 } else { most };
    let mut solutions = solvers.dlv(store, &program.text(store, Target::Dlv), most)?;
    if let Some(shown) = &program.shown {
        let is_shown = |atom: &TermId| store.signature(*atom).is_some_and(|own| shown.contains(&own));
        solutions.answer_sets.iter_mut().for_each(|atoms| atoms.retain(is_shown));
    }
    Ok(solutions)
}

/// clasp's projection overlooks a symbol that starts with `_`. So whatever may be one is also shown as the argument of
/// a new function, whose name is returned.
fn show_twins(store: &mut Store, theory: &Theory, program: &mut Program) -> Symbol {
    let twin = store.unused_name("hither__twin");
    let showing = |store: &mut Store, term, body: &[Literal]| {
        let term = store.add_term(Term::Function { name: twin, negative: false }, &[term]);
        let terms = store.tuple(&[term]);
        let head = Literal::positive(store.add(Formula::Action(Action::Show, terms), &[]));
        Rule::new([head], body.iter().copied())
    };
    let is_overlooked = |store: &Store, name| store.name(name).starts_with('_');
    let mut for_atoms = Vec::new();
    for signature in theory.shown().into_iter().chain(program.shown.clone()).flatten().unique() {
        if is_overlooked(store, signature.name) && signature.arity <= 10_000 {
            let variables = (0..signature.arity).map(|_| store.fresh_variable("X")).collect_vec();
            let atom = store.instance(signature, &variables);
            let body = [Literal::positive(store.atom(atom))];
            for_atoms.push(showing(store, atom, &body));
        }
    }
    let line = |origin, rule| Line { origin, defines: None, content: Content::Rule(rule) };
    let mut lines = Vec::new();
    for (index, own) in std::mem::take(&mut program.lines).into_iter().enumerate() {
        // A term is shown in the part that says so, and an atom in any.
        let atoms = for_atoms.iter().map(|rule| line(own.origin, rule.clone())).collect_vec();
        let starts_part = matches!(&own.content, Content::Directive(part) if matches!(**part, Directive::Program(_)));
        lines.extend(for_atoms.iter().filter(|_| index == 0).map(|rule| line(own.origin, rule.clone())));
        if let Some(rule) = own.rule()
            && let Some(Formula::Action(Action::Show, terms)) = rule.head().first().map(|head| store.kind(head.leaf))
            && let &[term] = store.arguments(terms)
            && store.signature(term).is_none_or(|own| own.arity == 0 || own.negative || is_overlooked(store, own.name))
        {
            lines.push(line(own.origin, showing(store, term, rule.body())));
        }
        lines.push(own);
        lines.extend(atoms.into_iter().filter(|_| starts_part));
    }
    program.lines = lines;
    twin
}
