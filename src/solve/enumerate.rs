//! The models of a theory, by whichever solver fits.

use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cost::{at_each_priority, only_optimal, optimum};
use super::external::{by_clingo, by_dlv};
use super::models::{answer_sets, here_and_there_models};
use super::request::{Question, Request, Solver};
use super::valuation::Worlds;
use crate::backend::{Solutions, Solvers};
use crate::fault::{Fault, Result, Span};
use crate::ground::{GroundTheory, Subject, Treatments, expand, ground_alone, propositional};
use crate::log::Log;
use crate::logic::{Action, Directive, Flags, FormulaId, Sign, Store, Symbol, TermId};
use crate::lower::{Sentence, Statement, Theory};
use crate::setting::Setting;
use crate::words::Words;
use crate::words::words;

/// Is handed the symbols that each model shows, in clingo's order; and its cost at each priority, highest first.
type Sink<'a> = &'a mut dyn FnMut(&Store, Worlds<&[TermId]>, &[(i32, i64)]) -> ControlFlow<()>;

/// The constraint that leaves the witnesses of a question: the answer sets in which a brave formula holds, or in which
/// a skeptical one fails.
pub fn constraint_for(store: &mut Store, theory: &Theory, question: Question) -> Result<Option<Statement>> {
    let (span, constraint) = match question {
        Question::Consistency => return Ok(None),
        Question::Brave(span, sentence) => (span, store.not_not(sentence)),
        Question::Skeptical(span, sentence) => (span, store.not(sentence)),
    };
    if theory.is_incremental() {
        let fault = Fault::input("an incremental program takes no query").at(span);
        return Err(fault.help("state it as a constraint in the part `check(t)`"));
    }
    Ok(Some(Statement::sentence(span, Sentence::plain(store, constraint))))
}

pub fn enumerate(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    source: Theory,
    request: &Request,
    found: Sink,
) -> Result<()> {
    let mut theory = source.clone();
    theory.statements.splice(..0, constraint_for(store, &source, request.question)?);
    log.progress("solving");
    if request.here_and_there {
        return list_models(store, solvers, log, theory, request, found);
    }
    let is_external = matches!(request.solver, Solver::Clingo | Solver::Dlv);
    let is_asked = request.question != Question::Consistency;
    // DLV cannot be asked which of its optimal answer sets satisfy a query.
    let takes_ground = request.complete || (request.solver == Solver::Dlv && is_asked && source.optimises(store));
    let may_be_external = !takes_ground && request.solver == Solver::Auto;
    if (is_external && !takes_ground) || (may_be_external && is_foreign(store, &theory)) {
        return hand_over(store, solvers, log, (theory, Some(source)), request, found);
    }
    let subject = Subject::new(store, theory.clone(), Treatments::OPTIMAL, log)?;
    let (mut ground, new_predicates) = match may_be_external {
        true => match expand(store, &subject.theory, Sign::Affirmed)? {
            Ok(expanded) => (expanded, FxHashSet::default()),
            Err(_) => return hand_over(store, solvers, log, (theory, Some(source)), request, found),
        },
        false => ground_alone(store, solvers, log, &subject.theory)?,
    };
    let mut costs = Vec::new();
    if request.complete || subject.optimises {
        // A query has no bearing on what is optimal, and its atoms need not be decided.
        let own = Subject::new(store, source, Treatments::OPTIMAL, log)?.theory;
        let unasked = is_asked.then(|| ground_alone(store, solvers, log, &own)).transpose()?;
        let (unasked, mut constraints) = (unasked.as_ref().map_or(&ground, |(ground, _)| ground), Vec::new());
        if subject.optimises {
            let Some(least) = optimum(store, solvers, unasked)? else { return Ok(()) };
            costs = at_each_priority(store, unasked, &least);
            constraints = only_optimal(store, &ground, &least)?;
        }
        if request.complete {
            constraints.extend(completeness(store, &own, unasked, &new_predicates)?);
        }
        ground = ground.with(store, constraints);
    }
    let is_shown = |&atom: &FormulaId| match store.predicate(atom) {
        Some(own) if is_users(store, own.name, &new_predicates) => !subject.hides(own),
        _ => store.as_atom(atom).and_then(|atom| store.shown_term(atom)).is_some(),
    };
    let shown = store.atoms(&ground).into_iter().filter(is_shown).collect_vec();
    if is_external {
        let theory = showing(store, &ground, &shown);
        return hand_over(store, solvers, log, (theory, None), request, &mut |store, model, _| {
            found(store, model, &costs)
        });
    }
    let mut seen = FxHashSet::default();
    answer_sets(store, solvers, &ground, &shown, |store, atoms| {
        let symbols = store.as_shown(store.atom_terms(&atoms));
        // A shown term may read like a shown atom.
        if subject.shows_terms && !seen.insert(symbols.clone()) {
            return ControlFlow::Continue(());
        }
        found(store, Worlds::total(&symbols), &costs)
    })
}

/// Whether only clingo knows the meaning of some statement.
fn is_foreign(store: &Store, theory: &Theory) -> bool {
    let is_known = |formula| store.is_cost(formula) || matches!(store.action(formula), Some((Action::Show, _)));
    theory.formulas().any(|(_, formula)| store.has(formula, Flags::FOREIGN) && !is_known(formula))
        || theory.directives().any(|(_, line)| matches!(line, Directive::Program(_) | Directive::Script(_)))
}

fn is_users(store: &Store, predicate: Symbol, new_predicates: &FxHashSet<Symbol>) -> bool {
    !new_predicates.contains(&predicate) && !store.is_internal(predicate)
}

/// `not not (p | -p)` for each atom of a theory.
fn completeness(
    store: &mut Store,
    theory: &Theory,
    ground: &GroundTheory,
    new_predicates: &FxHashSet<Symbol>,
) -> Result<Vec<FormulaId>> {
    let written = theory.mentioned(store)?.into_iter().filter(|&atom| store.flags(atom) == Flags::NONE).collect_vec();
    let mut atoms = store.atoms(&[ground, &written[..]].concat());
    atoms.retain(|&atom| store.predicate(atom).is_some_and(|own| is_users(store, own.name, new_predicates)));
    let constraints = store.atom_terms(&atoms).into_iter().map(|atom| {
        let both = [atom, store.opposite(atom)].map(|atom| store.atom(atom));
        let either = store.or(&both);
        store.not_not(either)
    });
    Ok(constraints.collect())
}

/// A ground theory with the `#show` lines for these atoms.
fn showing(store: &mut Store, ground: &GroundTheory, shown: &[FormulaId]) -> Theory {
    let lines = shown.iter().map(|&atom| store.predicate(atom)).unique().chain(shown.is_empty().then_some(None));
    let lines = lines.map(|shown| Statement::directive(Span::default(), Directive::Show(shown)));
    let (lines, mut names) = (lines.collect_vec(), FxHashMap::default());
    let statements = ground.iter().map(|&statement| {
        // DLV could not spell the atom of a tuple.
        let statement = store.map(statement, |store, node| {
            let number = names.len();
            store.is_costing(node).then(|| {
                *names.entry(node).or_insert_with(|| {
                    let name = store.unused_constant(&format!("hither__tuple{number}"));
                    store.atom(name)
                })
            })
        });
        Statement::sentence(Span::default(), Sentence::plain(store, statement))
    });
    Theory { statements: statements.chain(lines).collect(), ..Theory::default() }
}

/// Has clingo or DLV solve the `theory`, which is the `source` with the constraint of any query.
fn hand_over(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    (mut theory, source): (Theory, Option<Theory>),
    request: &Request,
    found: Sink,
) -> Result<()> {
    theory.hide_unnamed(store);
    let Solutions { answer_sets, costs } = if request.solver == Solver::Dlv {
        by_dlv(store, solvers, log, &theory, request.most)?
    } else {
        let witnesses = by_clingo(store, solvers, log, &theory, request.most)?;
        // The best witnesses of a query count only if no other answer set is better.
        let source = source.filter(|source| request.question != Question::Consistency && source.optimises(store));
        let best = source.map(|source| by_clingo(store, solvers, log, &source, 1)).transpose()?;
        if best.is_none_or(|best| counted(&best).eq(counted(&witnesses))) { witnesses } else { Solutions::default() }
    };
    let answer_sets = answer_sets.into_iter().map(|symbols| store.as_shown(symbols));
    _ = answer_sets.unique().try_for_each(|symbols| found(store, Worlds::total(&symbols), &costs));
    Ok(())
}

/// The priorities at which answer sets cost anything. A query may leave the grounder fewer of the others.
fn counted(solutions: &Solutions) -> impl Iterator<Item = &(i32, i64)> {
    solutions.costs.iter().filter(|&&(_, sum)| sum != 0)
}

fn list_models(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    theory: Theory,
    request: &Request,
    found: Sink,
) -> Result<()> {
    if request.complete || request.question != Question::Consistency {
        let other = if request.complete { Setting::Complete.into() } else { Words::from("query") };
        let fault = Fault::input(words![Setting::HereAndThere, " lists all models, and takes no ", other]);
        return Err(fault.help(words!["drop one of the two"]));
    }
    if matches!(request.solver, Solver::Clingo | Solver::Dlv) {
        return Err(
            Fault::input("only the embedded solver lists here-and-there models").help(words!["drop ", Setting::Solver])
        );
    }
    let ground = propositional(store, theory, Setting::HereAndThere, log)?;
    for model in here_and_there_models(store, solvers, &ground) {
        let model = model?;
        let [here, there] = [model.here, model.there].map(|atoms| store.as_shown(store.atom_terms(&atoms)));
        if found(store, Worlds { here: &here, there: &there }, &[]).is_break() {
            break;
        }
    }
    Ok(())
}
