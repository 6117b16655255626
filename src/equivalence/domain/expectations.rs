//! What the rules seem to expect of an instance. This only chooses among counterexamples.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::flow::{Flow, Holder};
use crate::equivalence::problem::{Evaluated, Problem};
use crate::logic::{Formula, FormulaId, Relation, Signature, Store, Term, TermId};

/// A way in which facts are unlike an instance, the gravest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Oddity {
    /// A parameter, such as `size/1`, has several values.
    SeveralValues(Signature),
    /// A fact has one object twice, as `edge(1,1)` does.
    Repeated(FormulaId),
    NoValue(Signature),
    /// This fact is missing, as `node(2)` is beside `edge(1,2)`.
    Missing(FormulaId),
}

impl Oddity {
    pub fn rank(self) -> usize {
        match self {
            Oddity::SeveralValues(_) => 0,
            Oddity::Repeated(_) => 1,
            Oddity::NoValue(_) | Oddity::Missing(_) => 2,
        }
    }
}

pub struct Expectations<'a> {
    flow: &'a Flow,
    parameters: Vec<Signature>,
    /// For a class of arguments, the input that lists its objects.
    lists: FxHashMap<usize, Signature>,
}

impl<'a> Expectations<'a> {
    pub(super) fn new(store: &Store, flow: &'a Flow, problem: &Problem, statements: &[Evaluated]) -> Expectations<'a> {
        let unary = problem.inputs.signatures.iter().copied().filter(|input| input.arity == 1 && !input.negative);
        let (parameters, others): (Vec<_>, Vec<_>) = unary.partition(|&input| is_parameter(store, input, statements));
        let premises = statements.iter().flat_map(|statement| {
            let (mut premises, written) = (Vec::new(), statement.written);
            store.walk(written, |node| {
                premises.extend(store.predicate(node));
                store.kind(node) != Formula::Not
            });
            premises
        });
        let uses = premises.counts();
        let classes = others.into_iter().filter_map(|input| Some((flow.class(Holder::argument(input, 0))?, input)));
        let lists = classes.into_group_map().into_iter().filter_map(|(class, inputs)| {
            let most_used =
                inputs.into_iter().filter(|input| uses.contains_key(input)).max_set_by_key(|input| uses[input]);
            Some((class, most_used.into_iter().exactly_one().ok()?))
        });
        Expectations { flow, parameters, lists: lists.collect() }
    }

    /// Each oddity that some of the atoms could have, with the body of a constraint that rules it out.
    pub fn constraints(&self, store: &mut Store, atoms: &[FormulaId]) -> Vec<(Oddity, Vec<FormulaId>)> {
        let mut found = Vec::new();
        for &parameter in &self.parameters {
            let values = atoms.iter().copied().filter(|&atom| store.predicate(atom) == Some(parameter)).collect_vec();
            found.extend(values.iter().copied().combinations(2).map(|pair| (Oddity::SeveralValues(parameter), pair)));
            found.push((Oddity::NoValue(parameter), values.into_iter().map(|atom| store.not(atom)).collect()));
        }
        for &atom in atoms {
            let objects = self.objects(store, atom);
            if !objects.iter().all_unique() {
                found.push((Oddity::Repeated(atom), vec![atom]));
            }
            for listed in self.companions(store, atom) {
                found.push((Oddity::Missing(listed), vec![atom, store.not(listed)]));
            }
        }
        found
    }

    pub fn oddities(&self, store: &mut Store, facts: &[FormulaId]) -> Vec<Oddity> {
        let constraints = self.constraints(store, facts).into_iter();
        let holds = |&literal: &FormulaId| match store.node(literal) {
            (Formula::Not, [atom]) => !facts.contains(atom),
            _ => true,
        };
        constraints.filter(|(_, body)| body.iter().all(holds)).map(|(oddity, _)| oddity).sorted().collect()
    }

    /// The arguments of an atom that are of a class with a list, or that only stand for objects; each with its class.
    fn objects(&self, store: &Store, atom: FormulaId) -> Vec<(usize, TermId)> {
        let Some((term, predicate)) = store.as_atom(atom).zip(store.predicate(atom)) else { return Vec::new() };
        let classes = store.arguments(term).iter().enumerate();
        let classes =
            classes.filter_map(|(place, &value)| Some((self.flow.class(Holder::argument(predicate, place))?, value)));
        classes.filter(|&(class, _)| self.lists.contains_key(&class) || !self.flow.is_computed_with(class)).collect()
    }

    /// The facts that list the objects of an atom.
    fn companions(&self, store: &mut Store, atom: FormulaId) -> Vec<FormulaId> {
        let objects = if store.predicate(atom).is_some_and(|predicate| self.parameters.contains(&predicate)) {
            Vec::new()
        } else {
            self.objects(store, atom)
        };
        let listed = objects.into_iter().filter_map(|(class, value)| {
            let listed = store.instance(*self.lists.get(&class)?, &[value]);
            Some(store.atom(listed))
        });
        listed.filter(|&listed| listed != atom).collect()
    }

    /// The facts; others with new objects in some of their places; values for the parameters; and all that those expect.
    pub fn around(&self, store: &mut Store, facts: &[FormulaId]) -> Vec<FormulaId> {
        let used = store.atom_terms(facts).into_iter().flat_map(|atom| store.arguments(atom)).copied().collect_vec();
        let new = (1..).map(|value| store.integer(value)).filter(|value| !used.contains(value)).take(2).collect_vec();
        let mut atoms = facts.to_vec();
        for &fact in facts {
            let Some((term, predicate)) =
                store.as_atom(fact).zip(store.predicate(fact)).filter(|(_, own)| own.arity <= 4)
            else {
                continue;
            };
            let objects = self.objects(store, fact);
            let places = store.arguments(term).iter().map(|&value| {
                if objects.iter().any(|object| object.1 == value) { [&[value], &new[..]].concat() } else { vec![value] }
            });
            for values in places.collect_vec().into_iter().multi_cartesian_product() {
                let atom = store.instance(predicate, &values);
                atoms.push(store.atom(atom));
            }
        }
        for (&parameter, value) in self.parameters.iter().cartesian_product(1..=3) {
            let value = store.integer(value);
            let atom = store.instance(parameter, &[value]);
            atoms.push(store.atom(atom));
        }
        self.with_companions(store, atoms)
    }

    pub fn with_companions(&self, store: &mut Store, atoms: Vec<FormulaId>) -> Vec<FormulaId> {
        let companions = atoms.iter().flat_map(|&atom| self.companions(store, atom)).collect_vec();
        atoms.into_iter().chain(companions).unique().collect()
    }
}

/// Whether some statement takes the value of this input for a limit, and none for an object that it derives something of.
fn is_parameter(store: &Store, input: Signature, statements: &[Evaluated]) -> bool {
    let mut is_limit = false;
    for statement in statements.iter().map(|statement| statement.written) {
        let atoms = store.atoms(&[statement]);
        let Ok(&atom) = atoms.iter().filter(|&&atom| store.predicate(atom) == Some(input)).exactly_one() else {
            continue;
        };
        let Some(&value) = store.as_atom(atom).and_then(|atom| store.arguments(atom).first()) else { continue };
        let has_it = |atom: &FormulaId| store.as_atom(*atom).is_some_and(|atom| store.arguments(atom).contains(&value));
        if store.as_variable(value).is_none() {
            continue;
        }
        if store.positive_atoms(store.uncurry(statement).1).iter().any(has_it) {
            return false;
        }
        let within = |term| store.term_variables(term).contains(&value);
        let limits = |kind: Formula| match kind {
            Formula::Bound(_, term) => within(term),
            Formula::Compare(relation, left, right) if !matches!(relation, Relation::Equal | Relation::Unequal) => {
                within(left) != within(right) && !store.is_value(left) && !store.is_value(right)
            }
            _ => kind
                .terms()
                .into_iter()
                .any(|term| store.any_subterm(term, |part| store.term(part) == Term::Interval && within(part))),
        };
        is_limit |= atoms.iter().filter(|atom| has_it(atom)).count() == 1 && store.any_node(statement, limits);
    }
    is_limit
}
