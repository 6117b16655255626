//! Why the rules do not derive some atoms of a model.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::Answers;
use super::cause::{Cause, ReasonKind};
use super::program::{Entry, Program, marked};
use crate::backend::Solvers;
use crate::fault::Span;
use crate::logic::signature_text;
use crate::logic::{
    Dependencies, Evaluator, Formula, FormulaId, Literal, Ranges, Relation, Rule, Store, TermId, formula_text,
    term_text, term_texts,
};

/// As in `, for X=1, Y=2, in step 3`.
pub fn with_values(store: &Store, entry: &Entry, values: impl Iterator<Item = (TermId, TermId)>) -> String {
    let named = values.filter_map(|(variable, value)| Some((store.name(store.as_variable(variable)?.name), value)));
    let mut named = named
        .filter(|(name, _)| *name != "_")
        .unique_by(|&(name, _)| name)
        .sorted()
        .map(|(name, value)| format!("{name}={}", term_text(store, value)));
    let values = named.join(", ");
    let step = entry.part.map(|step| format!(", in step {}", term_text(store, step))).unwrap_or_default();
    if values.is_empty() || entry.span.is_none() { step } else { format!(", for {values}{step}") }
}

/// What some rules derive from the atoms of a model.
fn consequences(
    store: &mut Store,
    solvers: &Solvers,
    program: &Program,
    model: &[FormulaId],
    mut rules: Vec<Entry>,
) -> Option<Vec<TermId>> {
    let literals = rules.iter().flat_map(|entry| entry.rule.body());
    let read: FxHashSet<_> = literals.flat_map(|literal| store.predicates(literal.leaf)).collect();
    let facts = model.iter().filter(|&&atom| store.predicate(atom).is_some_and(|own| read.contains(&own)));
    rules.extend(facts.map(|&fact| Entry::added(Rule::new([Literal::positive(fact)], []))));
    let answers = Answers::new(store, solvers, program, &rules)?;
    let mut search = answers.search(store, solvers);
    search.solve(&[]).ok()?.then(|| store.atom_terms(&answers.model(&mut search)))
}

/// Whether the value is an instance of a pattern that has no operations; if so, the `values` say how.
fn matches(store: &Store, pattern: TermId, value: TermId, values: &mut FxHashMap<TermId, TermId>) -> bool {
    let mut pending = vec![(pattern, value)];
    while let Some((pattern, value)) = pending.pop() {
        if store.as_variable(pattern).is_some() {
            if *values.entry(pattern).or_insert(value) != value {
                return false;
            }
        } else if store.term(pattern) == store.term(value)
            && store.arguments(pattern).len() == store.arguments(value).len()
        {
            pending.extend(store.arguments(pattern).iter().copied().zip(store.arguments(value).iter().copied()));
        } else {
            return false;
        }
    }
    true
}

/// A way to derive an atom.
struct Attempt<'a> {
    entry: &'a Entry,
    /// Those of the variables that the head has.
    values: Vec<(TermId, TermId)>,
    /// Each literal, with the variables that have values before it is tried.
    steps: Vec<(Literal, Vec<TermId>)>,
    /// The test that the head is the atom, if that takes one.
    fit: Option<Literal>,
}

impl<'a> Attempt<'a> {
    fn new(
        store: &mut Store,
        entry: &'a Entry,
        (head, body): (FormulaId, Vec<Literal>),
        atom: TermId,
    ) -> Option<Attempt<'a>> {
        let (head, mut values) = (store.as_atom(head)?, FxHashMap::default());
        let pattern = store.generalised(head);
        if !store.signatures(head).contains(&store.signature(atom)?) || !matches(store, pattern, atom, &mut values) {
            return None;
        }
        let fit = (pattern != head).then(|| store.compare(Relation::Equal, head, atom));
        let [fit, mut rest] = [Vec::from_iter(fit.map(Literal::positive)), body].map(|literals| {
            literals
                .into_iter()
                .map(|literal| Literal { leaf: store.substitute(literal.leaf, &values), ..literal })
                .collect_vec()
        });
        rest.splice(..0, fit.iter().copied());
        let (mut bound, mut steps) = (FxHashSet::default(), Vec::new());
        while !rest.is_empty() {
            let formulas = rest.iter().map(|literal| literal.formula(store)).collect_vec();
            let (at, wider) = formulas.into_iter().enumerate().find_map(|(at, formula)| {
                let mut wider = bound.clone();
                Ranges::clingo(store).bind(formula, &mut wider);
                store.variables(formula).iter().all(|variable| wider.contains(variable)).then_some((at, wider))
            })?;
            steps.push((rest.remove(at), std::mem::replace(&mut bound, wider).into_iter().sorted().collect()));
        }
        let own = store.term_variables(head);
        Some(Attempt {
            entry,
            values: values.into_iter().filter(|(variable, _)| own.contains(variable)).collect(),
            steps,
            fit: fit.first().copied(),
        })
    }
}

/// The rule that comes nearest to deriving an atom in the model, and the literal that fails.
pub fn nearest_rule(
    store: &mut Store,
    solvers: &Solvers,
    program: &Program,
    entries: &[Entry],
    model: &[FormulaId],
    atom: FormulaId,
) -> Option<Cause> {
    let term = store.as_atom(atom)?;
    let printed = store.shown_term(term).unwrap_or(term);
    let mut attempts = Vec::new();
    for entry in entries {
        attempts.extend(
            entry.derivations(store).into_iter().filter_map(|derivation| Attempt::new(store, entry, derivation, term)),
        );
    }
    let (reached, mut rules) = (store.unused_name("hither__reached"), Vec::new());
    for (number, attempt) in attempts.iter().enumerate() {
        let mut body = Vec::new();
        for (at, (literal, variables)) in attempt.steps.iter().enumerate() {
            let arguments = [store.integer(number as i32), store.integer(at as i32), store.tuple(variables)];
            let head = marked(store, reached, &arguments);
            rules.push(Entry::added(Rule::new([Literal::positive(head)], body)));
            body = vec![Literal::positive(head), *literal];
        }
    }
    let found = consequences(store, solvers, program, model, rules)?;
    let found = found
        .into_iter()
        .filter(|&found| store.signature(found).is_some_and(|own| own.name == reached))
        .filter_map(|found| {
            let &[number, at, values] = store.arguments(found) else { return None };
            let [number, at] = [number, at].map(|index| store.as_integer(index).unwrap_or(0) as usize);
            Some((attempts.get(number)?, at, values))
        });
    let nearest = found.min_by_key(|&(attempt, at, _)| {
        (attempt.fit == Some(attempt.steps[at].0), attempt.steps.len() - at, !attempt.entry.differs)
    });
    let mut cause = Cause {
        kind: ReasonKind::Underived,
        span: None,
        text: format!("no rule derives `{}`", term_text(store, printed)),
        predicate: store.signature(printed),
    };
    let Some((attempt, at, values)) = nearest else {
        if let Some(predicate) = cause.predicate.filter(|predicate| program.hidden.contains(predicate)) {
            let [atom, predicate] = [term_text(store, printed), signature_text(store, predicate)];
            cause.text = format!("`{atom}` is not printed, since no `#show` names {predicate}");
        }
        return Some(cause);
    };
    let (literal, variables) = &attempt.steps[at];
    let values: FxHashMap<_, _> = variables.iter().copied().zip(store.arguments(values).iter().copied()).collect();
    let failing = literal.formula(store);
    let failing = store.substitute(failing, &values);
    let failing = Evaluator::default().formula(store, failing);
    if printed != term && store.as_atom(failing) == Some(printed) {
        return nearest_rule(store, solvers, program, entries, model, failing);
    }
    cause.span = attempt.entry.span;
    let instance = with_values(store, attempt.entry, attempt.values.iter().copied().chain(values));
    cause.text += &match (cause.span, attempt.fit == Some(*literal) || !program.is_users(store, failing)) {
        (None, _) => String::new(),
        (Some(_), true) => format!("; this one comes nearest{instance}"),
        (Some(_), false) => {
            format!("; this one comes nearest{instance}, but `{}` fails", formula_text(store, failing, 200))
        }
    };
    Some(cause)
}

/// The atoms of a supported model that no chain of rules leads to. `supporting` has a statement for each atom.
pub fn unfounded(
    store: &mut Store,
    solvers: &Solvers,
    program: &Program,
    entries: &[Entry],
    model: &[FormulaId],
    supporting: &[(TermId, Span)],
) -> Option<Cause> {
    let founded = store.unused_name("hither__founded");
    let derivations = entries.iter().flat_map(|entry| entry.derivations(store)).collect_vec();
    let edges = derivations.iter().flat_map(|(head, body)| {
        let premises =
            body.iter().filter(|literal| literal.nots == 0).flat_map(|literal| store.positive_predicates(literal.leaf));
        store.predicates(*head).into_iter().cartesian_product(premises.collect_vec())
    });
    let dependencies = Dependencies::new(edges);
    let is_recursive = |store: &Store, atom| store.predicate(atom).is_some_and(|own| dependencies.is_cyclic(own));
    let mut rules = Vec::new();
    for (head, mut body) in derivations.into_iter().filter(|(head, _)| is_recursive(store, *head)).collect_vec() {
        for literal in body.iter_mut().filter(|literal| literal.nots == 0) {
            literal.leaf = store.map(literal.leaf, |store, node| match store.kind(node) {
                Formula::Atom(atom) if is_recursive(store, node) => Some(marked(store, founded, &[atom])),
                kind => (kind == Formula::Not).then_some(node),
            });
        }
        body.push(Literal::positive(head));
        rules.push(Entry::added(Rule::new([Literal::positive(marked(store, founded, &[store.as_atom(head)?]))], body)));
    }
    let found = consequences(store, solvers, program, model, rules)?.into_iter();
    let found = found.filter(|&atom| store.signature(atom).is_some_and(|own| own.name == founded));
    let found: FxHashSet<_> = found.flat_map(|atom| store.arguments(atom)).collect();
    let atoms =
        model.iter().copied().filter(|&atom| is_recursive(store, atom) && program.is_users(store, atom)).collect_vec();
    let atoms = store.as_shown(store.atom_terms(&atoms).into_iter().filter(|atom| !found.contains(atom)).collect());
    let span = supporting.iter().find(|(atom, _)| atoms.contains(atom)).map(|&(_, span)| span);
    let named = term_texts(store, &atoms[..atoms.len().min(6)]).into_iter().map(|atom| format!("`{atom}`")).join(", ");
    let text = match atoms.len() {
        0 => return None,
        1 => format!("{named} is held up only by itself"),
        2..=6 => format!("{named} are held up only by each other"),
        count => format!("{named} and {} more atoms are held up only by each other", count - 6),
    };
    Some(Cause { kind: ReasonKind::Unfounded, span, text, predicate: None })
}
