//! Why a program has no answer set with some outputs.
//!
//! The outputs become facts. A rule that would derive one more, and each constraint, then only marks itself as violated; and
//! the private atoms are chosen so that as little is violated, and as few outputs lack support, as can be.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::answers::{Answers, with_most};
use super::cause::{Cause, ReasonKind};
use super::derivation::{self, with_values};
use super::program::{Entry, Program, denied, is_directive, marked};
use crate::backend::Solvers;
use crate::equivalence::outcome::Witness;
use crate::logic::{Flags, Formula, FormulaId, Literal, Relation, Rule, Side, Store, Symbol, TermId, term_text};

/// The predicates of the program that is relaxed.
#[derive(Clone, Copy)]
struct Marks {
    /// With the number of a rule, the values of its variables, and the atom that it would derive or `()`.
    violated: Symbol,
    /// With an atom, and the number of a rule whose body gives it support.
    supported: Symbol,
    /// With an output.
    wanted: Symbol,
}

pub fn of_rules(store: &mut Store, solvers: &Solvers, program: &Program, wanted: &[TermId]) -> Option<Cause> {
    let entries = program.unrolled(store, &program.entries)?;
    let [violated, supported, mark] =
        ["hither__violated", "hither__supported", "hither__wanted"].map(|stem| store.unused_name(stem));
    let marks = Marks { violated, supported, wanted: mark };
    let outputs = wanted.iter().map(|&term| program.output(store, term)).collect_vec();
    let mut relaxed = entries
        .iter()
        .enumerate()
        .flat_map(|(number, entry)| relaxed(store, program, marks, number, entry))
        .collect_vec();
    for atom in store.atom_terms(&outputs) {
        let facts = [store.atom(atom), marked(store, marks.wanted, &[atom])];
        relaxed.extend(facts.map(|fact| Entry::added(Rule::new([Literal::positive(fact)], []))));
    }
    let answers = Answers::new(store, solvers, program, &relaxed)?;
    let having = |name| {
        answers
            .program
            .atoms
            .iter()
            .copied()
            .filter(|&atom| store.predicate(atom).is_some_and(|own| own.name == name))
            .collect_vec()
    };
    let arguments = |atom| store.as_atom(atom).map_or(&[][..], |atom| store.arguments(atom));
    let entry = |number: &TermId| entries.get(usize::try_from(store.as_integer(*number)?).ok()?);
    let is_idle = |atom: &FormulaId| {
        arguments(*atom)
            .get(2)
            .and_then(|&head| store.shown_term(head))
            .is_some_and(|term| !program.problem.is_compared_term(store, term))
    };
    // What the other side lacks is given up first.
    let differs = |&atom: &FormulaId| arguments(atom).first().and_then(entry).is_some_and(|entry| entry.differs);
    let violations = having(violated).into_iter().filter(|atom| !is_idle(atom)).sorted_by_key(differs).collect_vec();
    let supports = having(supported).into_iter().into_group_map_by(|&atom| arguments(atom).first().copied());
    let mut search = answers.search(store, solvers);
    let are_supported = outputs.iter().map(|&atom| {
        let gates = supports
            .get(&store.as_atom(atom))
            .into_iter()
            .flatten()
            .map(|&support| answers.gate(&search, support))
            .collect_vec();
        search.circuit.or(gates)
    });
    let are_supported = are_supported.collect_vec();
    let hopes =
        are_supported.iter().copied().chain(violations.iter().map(|&atom| !answers.gate(&search, atom))).collect_vec();
    with_most(&mut search, &hopes)?;
    let model = answers.model(&mut search);
    let holding: FxHashSet<_> = model.iter().copied().collect();
    let unsupported = outputs.iter().zip(are_supported).find(|&(_, gate)| !search.value(gate)).map(|(&atom, _)| atom);
    let broken = violations.into_iter().filter(|atom| holding.contains(atom)).min_by_key(|atom| !differs(atom));
    if let Some(atom) = broken.filter(|atom| differs(atom) || unsupported.is_none()) {
        let &[number, values, head] = arguments(atom) else { return None };
        return Some(violation(store, program, entry(&number)?, values, head));
    }
    let supporting = model.iter().filter(|&&atom| store.predicate(atom).is_some_and(|own| own.name == supported));
    let supporting = supporting
        .filter_map(|&atom| Some((*arguments(atom).first()?, entry(arguments(atom).get(1)?)?.span?)))
        .collect_vec();
    drop(search);
    match unsupported {
        Some(atom) => derivation::nearest_rule(store, solvers, program, &entries, &model, atom),
        None => derivation::unfounded(store, solvers, program, &entries, &model, &supporting),
    }
}

fn variables(store: &Store, rule: &Rule) -> Vec<TermId> {
    rule.literals().iter().flat_map(|literal| store.variables(literal.leaf)).unique().collect()
}

/// The rules that take the place of one.
fn relaxed(store: &mut Store, program: &Program, marks: Marks, number: usize, entry: &Entry) -> Vec<Entry> {
    let (rule, mut rules) = (&entry.rule, Vec::new());
    if is_directive(store, rule) {
        return vec![entry.clone()];
    }
    let (number, none, values) = (store.integer(number as i32), store.tuple(&[]), store.tuple(&variables(store, rule)));
    let is_choice = matches!(rule.head(), [only] if matches!(store.kind(only.leaf), Formula::Aggregate(..)));
    for (atom, body) in entry.derivations(store) {
        let Some(term) = store.as_atom(atom) else { continue };
        rules.push(entry.with([marked(store, marks.supported, &[term, number])], body.clone()));
        if is_choice && !program.is_output(store, atom) {
            rules.push(entry.with([store.choice(term)], body));
        }
    }
    let mut body = rule.body().to_vec();
    let derived = match *rule.head() {
        [only] if is_choice => {
            body.push(denied(Literal::positive(store.bounds_of_choice(only.leaf))));
            none
        }
        // `p :- body, not p.` is a constraint.
        [only] if only.nots == 0 && body.contains(&denied(only)) => none,
        [only]
            if let Some(atom) =
                store.as_atom(only.leaf).filter(|_| only.nots == 0 && program.is_output(store, only.leaf)) =>
        {
            let mut each = atom;
            if store.has(only.leaf, Flags::INTERVAL | Flags::POOL) {
                each = store.fresh_variable("X");
                body.push(Literal::positive(store.compare(Relation::Equal, each, atom)));
            }
            body.push(denied(Literal::positive(marked(store, marks.wanted, &[each]))));
            each
        }
        _ => {
            let mut private = Vec::new();
            for &head in rule.head() {
                match store.node(head.leaf) {
                    (Formula::Conditional(_), [atom, condition @ ..]) if program.is_output(store, *atom) => {
                        let mut parts = [&[*atom], condition].concat();
                        parts[0] = store.not(parts[0]);
                        body.push(Literal::positive(store.add(Formula::Conditional(Side::Body), &parts)));
                    }
                    (Formula::Atom(_) | Formula::Conditional(_), _)
                        if head.nots == 0 && !program.is_output(store, head.leaf) =>
                    {
                        private.push(head.leaf)
                    }
                    _ => body.push(denied(head)),
                }
            }
            if !private.is_empty() {
                rules.push(entry.with(private, body));
                return rules;
            }
            none
        }
    };
    rules.push(entry.with([marked(store, marks.violated, &[number, values, derived])], body));
    rules
}

fn violation(store: &Store, program: &Program, entry: &Entry, values: TermId, head: TermId) -> Cause {
    let is_choice = entry.rule.head().iter().any(|head| matches!(store.kind(head.leaf), Formula::Aggregate(..)));
    let atom = store
        .signature(head)
        .is_none_or(|head| head.name != Symbol::EMPTY)
        .then(|| term_text(store, store.shown_term(head).unwrap_or(head)));
    let is_known = entry.rule.literals().iter().all(|literal| program.is_users(store, literal.leaf));
    let what = match atom {
        Some(atom) if entry.span.is_none() => format!("with what is added, `{atom}` holds too"),
        _ if entry.span.is_none() => "a rule that is added is violated".to_owned(),
        Some(atom) if entry.is_written => format!("this rule also derives `{atom}`"),
        _ if !entry.is_written || (!is_known && is_choice) => "this statement does not hold".to_owned(),
        _ if is_choice => "the bounds of this choice are not met".to_owned(),
        _ if entry.rule.head().is_empty() => "this constraint is violated".to_owned(),
        _ => "this rule is violated".to_owned(),
    };
    let instance = with_values(
        store,
        entry,
        variables(store, &entry.rule).into_iter().zip(store.arguments(values).iter().copied()),
    );
    Cause { kind: ReasonKind::Violated, span: entry.span, text: what + &instance, predicate: None }
}

/// For outputs that the program has, but not at their cost or not as an optimum.
pub fn of_costs(
    store: &Store,
    solvers: &Solvers,
    program: &Program,
    answers: &Answers,
    witness: &Witness,
    is_ranked: bool,
) -> Option<Cause> {
    let least = |assumed: bool| {
        let mut search = answers.search(store, solvers);
        answers.like(&search, &witness.answer_set).into_iter().filter(|_| assumed).for_each(|gate| search.assert(gate));
        let sums = search.minimise(&search.cost(0)).ok()??;
        search.solve(&[]).ok()?;
        Some((sums, answers.model(&mut search)))
    };
    let (own, model) = least(true)?;
    let (other, rival) = if is_ranked { least(false)? } else { (witness.sums.clone(), Vec::new()) };
    let sum_at = |sums: &[(i32, i64)], priority| sums.iter().find(|sum| sum.0 == priority).map_or(0, |sum| sum.1);
    let priority = own
        .iter()
        .chain(&other)
        .map(|sum| sum.0)
        .filter(|&priority| sum_at(&own, priority) != sum_at(&other, priority))
        .max()?;
    let tuples =
        model.iter().filter(|atom| !rival.contains(atom)).chain(&rival).filter_map(|&atom| {
            store.priority_and_weight(atom).filter(|cost| cost.0 == priority).and(store.as_atom(atom))
        });
    let tuples = tuples.collect_vec();
    // A tuple is of the objective that has its priority and its length.
    let may_give = |entry: &&Entry, tuple: Option<TermId>| {
        let Some(head) = entry
            .rule
            .head()
            .first()
            .filter(|head| store.is_costing(head.leaf))
            .and_then(|head| store.as_atom(head.leaf))
        else {
            return false;
        };
        let (&[_, level, terms], tuple) =
            (store.arguments(head), tuple.and_then(|tuple| store.arguments(tuple).get(2)))
        else {
            return false;
        };
        store.as_integer(level).is_none_or(|level| level == priority)
            && tuple.is_none_or(|&tuple| store.signature(tuple) == store.signature(terms))
    };
    let objectives = tuples
        .into_iter()
        .map(Some)
        .chain([None])
        .flat_map(|tuple| program.entries.iter().filter(move |entry| may_give(entry, tuple)));
    let span = objectives.min_by_key(|entry| !entry.differs).and_then(|entry| entry.span);
    let [own, other] = [own, other].map(|sums| sum_at(&sums, priority));
    let at = if priority == 0 { String::new() } else { format!(" at priority {priority}") };
    let text = if is_ranked {
        format!("it costs {own}{at} there, and another answer set only {other}")
    } else {
        format!("it costs {own}{at} there, and not {other}")
    };
    Some(Cause { kind: ReasonKind::NotOptimal, span, text, predicate: None })
}
