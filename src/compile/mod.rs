//! From theories to programs. `compile` and `compile_statement` list the passes in their order.

pub mod clauses;
mod clausifier;
mod definitions;
mod digests;
mod forms;
mod minimize;
mod names;
mod naming;
mod negation;
mod options;
mod quantifiers;
mod recursion;
mod safety;
mod settled;
mod site;
mod split;
mod target;
#[cfg(test)]
mod tests;
mod unfold;

use itertools::Itertools;

pub use names::has_digest;
pub use negation::unsafety;
pub use options::{Aux, HeadNot, Minimize, TranslateOptions};
pub use target::confused_local;

use crate::emit::{Content, Line, Program};
use crate::fault::Result;
use crate::log::Log;
use crate::logic::{Flags, FormulaId, Operator, Rule, Signature, Store};
use crate::lower::{Item, Modules, Theory};
use clausifier::Clausifier;
use forms::{Form, Normal};
use minimize::Literals;
use names::Names;
use recursion::{Assumption, Recursion};
use site::Site;
use target::Capabilities;

/// Statements are handed to the threads this many at a time, which bounds the results that wait in memory.
const BATCH: usize = 1 << 14;

/// Is told of each formula whose clauses are taken, with the number of its statement.
pub type Trace<'a> = Option<&'a mut dyn FnMut(usize, FormulaId)>;

pub fn compile(
    store: &mut Store,
    theory: &Theory,
    options: &TranslateOptions,
    log: &Log,
    mut trace: Trace,
) -> Result<Program> {
    let modules = Modules::of(store, theory, options.base);
    let mut apart = modules.as_ref().map(|modules| modules.bearing_on_externals(store)).unwrap_or_default();
    let forms = negation::normal_forms(store, theory, options, &apart, log)?;
    // F* has even atoms in heads that stand under `not`.
    let operator = if modules.is_some() { Operator::Diamond } else { options.operator };
    let options = &TranslateOptions { operator, ..options.clone() };

    let recursion = Recursion::new(&forms);
    let mut names = Names::new(theory, options);
    let (mut lines, mut assumptions, mut settled, mut parts) = (Vec::new(), Vec::new(), Vec::new(), theory.parts());
    for (batch, forms) in forms.chunks(BATCH).enumerate() {
        let small = if trace.is_none() {
            clausifier::small_ground_statements(store, forms, options)
        } else {
            vec![None; forms.len()]
        };
        for (statement, (&form, small)) in (batch * BATCH..).zip(forms.iter().zip(small)) {
            let all_modules = modules.as_ref();
            let modules = all_modules.filter(|modules| modules.is_at_risk(store, statement));
            let (part, has_quantifier) = (parts.next().flatten(), store.has(form.formula(), Flags::QUANTIFIER));
            let site = Site { statement, part, has_quantifier, options, modules, all_modules, recursion: &recursion };
            let (span, line) = (theory.statements[statement].span, |rule| Line::of_rule(statement, None, rule));
            match (&theory.statements[statement].item, form, small) {
                (Item::Directive(directive), ..) => {
                    lines.push(Line {
                        origin: statement as u32,
                        defines: None,
                        content: Content::Directive(directive.clone()),
                    });
                }
                (_, _, Some(rules)) if modules.is_none() => lines.extend(rules.into_iter().map(line)),
                (_, Form::Rule(rule), _) => {
                    let rule = Rule::of(store, rule).unwrap_or_default();
                    lines.push(line(safety::with_ranges(store, rule).map_err(|fault| fault.at(span))?));
                }
                (Item::Sentence(sentence), Form::Normal(normal), _) => {
                    let compiled = sentence
                        .check_guards()
                        .and_then(|()| compile_statement(store, &mut names, site, normal, &mut trace));
                    let compiled = compiled.map_err(|fault| fault.at(span))?;
                    lines.extend(compiled.lines);
                    assumptions.extend(compiled.assumptions);
                    settled.extend(compiled.settled.into_iter().map(|predicate| (statement, predicate)));
                }
            }
        }
    }
    recursion::check(store, theory, &recursion, &lines, &assumptions)?;

    apart.extend(settled.iter().map(|&(statement, _)| statement));
    let lines = minimize::across_statements(store, &names, theory, lines, &apart, options.minimize, log)?;

    let capabilities = Capabilities::of(options);
    let (mut lines, assumed) = target::adapt(store, &mut names, theory, &recursion, lines, &capabilities, log)?;
    if capabilities.conditional_literals {
        lines = target::with_tautologies(store, modules.as_ref(), lines)?;
    }
    if options.warn_of_heads {
        let modules = modules.unwrap_or_else(|| Modules::new(store, theory, options.base));
        settled::warn_of_heads(store, &names, theory, &modules, &lines, log);
    }

    let given = assumptions.iter().map(|assumption| (assumption.statement, assumption.tested)).chain(assumed).collect();
    let shown = match theory.shown() {
        Some(shown) => (!capabilities.directives).then(|| [shown, theory.partly_shown(store)].concat()),
        None => (options.show && (theory.hidden.is_some() || !names.is_empty()))
            .then(|| own_predicates(store, theory, &forms)),
    };
    let new_predicates = names.symbols().collect();
    Ok(Program { lines, shown, new_predicates, given, settled, walks: names.walks, derivation: names.derivation })
}

/// The rules for a statement and for the new predicates that it needs.
struct Compiled {
    lines: Vec<Line>,
    /// What they assume of recursion.
    assumptions: Vec<Assumption>,
    /// The predicates of the atoms that were taken out of heads.
    settled: Vec<Signature>,
}

fn compile_statement(
    store: &mut Store,
    names: &mut Names,
    site: Site,
    normal: Normal,
    trace: &mut Trace,
) -> Result<Compiled> {
    // The definition of a new predicate is right only for statements in which the same atoms are settled.
    names.owner = site.modules.map(|_| normal.formula());
    let mut clausifier = Clausifier::new(site.options);
    let (matrices, assumptions) = quantifiers::eliminate(store, names, &mut clausifier, site, normal)?;
    let matrices = naming::name_subformulas(store, names, &mut clausifier, site, matrices)?;
    let lines = clausifier.lines(store, names, site.statement, &matrices)?;
    let lines = safety::all_with_ranges(store, lines)?;
    let mut lines = minimize::within_statement(store, names, lines, &matrices, site.options.minimize);
    let mut settled = Vec::new();
    if let Some(modules) = site.modules {
        (lines, settled) = settled::without_settled_heads(store, names, modules, site, lines)?;
    }
    if !settled.is_empty() {
        lines = minimize::own_rules(store, names, lines, site.options.minimize, Literals::Stay);
    }
    settled::check_definitions(store, names, site, &lines)?;
    names.owner = None;
    if let Some(trace) = trace {
        matrices.iter().for_each(|matrix| trace(site.statement, matrix.formula()));
    }
    Ok(Compiled { lines, assumptions, settled })
}

fn own_predicates(store: &Store, theory: &Theory, forms: &[Form]) -> Vec<Signature> {
    let predicates = forms.iter().flat_map(|form| store.predicates(form.formula())).unique();
    predicates.filter(|&predicate| Some(predicate) != theory.hidden).collect()
}
