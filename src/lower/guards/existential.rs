//! Which conjuncts of one `?` are its guard.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::logic::{
    Binary, Flags, Formula, FormulaId, Literal, Predicates, Quantifier, Ranges, Relation, Signature, Store, Term,
    TermId, Variables, intervals_from_bounds, normal_form,
};
use crate::lower::Theory;

/// What the whole theory says about the predicates.
pub struct Knowledge {
    pub predicates: Predicates,
    /// Those that `#domain` names.
    declared: FxHashSet<Signature>,
    extensional: Vec<Signature>,
}

impl Knowledge {
    pub fn new(store: &mut Store, theory: &Theory) -> Knowledge {
        let forms = theory.cores().map(|core| normal_form(store, core, theory.negation).unwrap_or(core)).collect_vec();
        let declared = theory.domains.iter().flat_map(|&domain| store.signatures(domain)).collect();
        Knowledge { predicates: Predicates::new(store, &forms), declared, extensional: theory.extensional.clone() }
    }

    fn is_range(&self, store: &Store, atom: FormulaId) -> bool {
        store.predicate(atom).is_some_and(|predicate| self.predicates.is_range(predicate))
    }

    fn is_declared(&self, store: &Store, atom: FormulaId) -> bool {
        store.predicate(atom).is_some_and(|predicate| self.declared.contains(&predicate))
    }

    pub fn may_guard(&self, store: &Store, atom: FormulaId) -> bool {
        self.is_declared(store, atom) || self.is_range(store, atom)
    }
}

/// `?[...]:(conjuncts)`, in which no conjunct is a `?` or a conjunction.
pub struct Existential {
    pub conjuncts: Vec<FormulaId>,
    pub free: Variables,
}

pub struct Guards {
    /// With the comparisons, they give the variables a range.
    pub atoms: Vec<FormulaId>,
    /// Those that are written without `not not`.
    pub bare: Vec<FormulaId>,
    /// Those that the statement does not mark as such. `None` if it marks a guard for each variable.
    pub inferred: Option<Vec<FormulaId>>,
}

/// The guards that a statement marks by writing them first.
#[derive(Default)]
struct Marked {
    variables: Variables,
    /// Atoms from under `not not`.
    atoms: Vec<FormulaId>,
    /// What the bounds amount to.
    intervals: Vec<FormulaId>,
}

pub fn is_test(store: &Store, part: FormulaId) -> bool {
    matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_) | Formula::Not)
}

/// The atom of a conjunct that has this many `not`s.
fn atom_under(store: &Store, part: FormulaId, nots: u8) -> Option<FormulaId> {
    Literal::of(store, part).filter(|own| own.nots == nots && store.as_atom(own.leaf).is_some()).map(|own| own.leaf)
}

impl Existential {
    pub fn new(store: &mut Store, quantified: FormulaId) -> Existential {
        let free = store.variables(quantified).into_iter().collect();
        let (mut variables, mut conjuncts, mut pending) = (Vec::new(), Vec::new(), vec![quantified]);
        while let Some(next) = pending.pop() {
            match store.node(next) {
                (Formula::And | Formula::True, parts) => pending.extend(parts.iter().rev()),
                (Formula::Quantifier { quantifier: Quantifier::Exists, bound, .. }, &[body]) => {
                    // A formula that stands here twice binds its variables twice.
                    let bound = store.arguments(bound).to_vec();
                    let renaming =
                        store.renaming(&bound.iter().copied().filter(|own| variables.contains(own)).collect_vec());
                    variables.extend(bound.iter().map(|own| renaming.get(own).unwrap_or(own)));
                    pending.push(if renaming.is_empty() { body } else { store.substitute(body, &renaming) });
                }
                _ => conjuncts.push(next),
            }
        }
        Existential { conjuncts: store.with_tests_apart(&conjuncts), free }
    }

    pub fn locals(&self, store: &Store) -> Vec<TermId> {
        let variables = self.conjuncts.iter().flat_map(|&part| store.variables(part));
        variables.filter(|own| !self.free.contains(own)).unique().collect()
    }

    pub fn cases(&self, store: &Store) -> Option<Vec<Existential>> {
        let cases = store.cases(&self.conjuncts)?.into_iter();
        Some(cases.map(|conjuncts| Existential { conjuncts, free: self.free.clone() }).collect())
    }

    /// `X = a..b`, if bounds such as `a <= X & X <= b` stand before the variable's other atoms. They may have variables.
    pub fn interval(&self, store: &mut Store, local: TermId) -> Option<FormulaId> {
        let has_local = |store: &Store, term| store.term_variables(term).contains(&local);
        let before =
            self.conjuncts.iter().take_while(|&&part| is_test(store, part) || !store.variables(part).contains(&local));
        let orders = before.filter_map(|&part| match store.kind(part) {
            Formula::Compare(relation, left, right) if left == local && !has_local(store, right) => {
                Some((relation, right))
            }
            Formula::Compare(relation, left, right) if right == local && !has_local(store, left) => {
                Some((relation.converse(), left))
            }
            _ => None,
        });
        let (orders, one) = (orders.collect_vec(), store.integer(1));
        let mut end = |weak, strict, step| {
            let &(relation, term) = orders.iter().find(|&&(relation, _)| relation == weak || relation == strict)?;
            Some(if relation == weak { term } else { store.operation(step, term, one) })
        };
        let ends = [
            end(Relation::AtLeast, Relation::Greater, Binary::Add)?,
            end(Relation::AtMost, Relation::Less, Binary::Subtract)?,
        ];
        let interval = store.add_term(Term::Interval, &ends);
        Some(store.compare(Relation::Equal, local, interval))
    }

    /// The same with an interval for each variable that has such bounds, and no atom that could be its guard. Unlike fixed
    /// bounds, those with variables may be meant for symbols, so they give way to an atom.
    pub fn with_intervals(&self, store: &mut Store, known: &Knowledge) -> Existential {
        let locals = self.locals(store);
        let (marked, mut intervals) = (self.marked(store, &locals).variables, Vec::new());
        for local in locals.into_iter().filter(|local| !marked.contains(local)) {
            let claims =
                self.conjuncts.iter().filter(|&&part| !is_test(store, part) && store.variables(part).contains(&local));
            let claims = claims.collect_vec();
            // A disjunction is taken apart first.
            let is_no_guard = |&&claim: &&FormulaId| store.kind(claim) != Formula::Or && !known.may_guard(store, claim);
            if claims.len() <= 1 && claims.iter().all(is_no_guard) {
                let at = self.conjuncts.iter().position(|part| claims.contains(&part)).unwrap_or(self.conjuncts.len());
                intervals.extend(self.interval(store, local).map(|interval| (at, interval)));
            }
        }
        let mut conjuncts = self.conjuncts.clone();
        intervals.into_iter().sorted().rev().for_each(|(at, interval)| conjuncts.insert(at, interval));
        Existential { conjuncts, free: self.free.clone() }
    }

    /// Bounds, intervals and `not not` atoms that stand before a variable's other atoms; and the intervals within atoms.
    fn marked(&self, store: &mut Store, locals: &[TermId]) -> Marked {
        let mut marked = Marked::default();
        for &local in locals {
            let is_claim = |&part: &FormulaId| !is_test(store, part) && store.variables(part).contains(&local);
            let is_written = store.as_variable(local).is_some_and(|own| own.place > 0);
            let end = self.conjuncts.iter().position(is_claim).filter(|_| is_written).unwrap_or(self.conjuncts.len());
            let (mut tests, claims): (Vec<_>, Vec<_>) =
                self.conjuncts[..end].iter().partition(|&&part| is_test(store, part));
            // An equation with another of the variables may be solved for either.
            tests.retain(|&part| match store.kind(part) {
                _ if store.as_membership(part).is_some() => true,
                Formula::Compare(Relation::Equal, ..) => store
                    .variables(part)
                    .iter()
                    .all(|own| *own == local || self.free.contains(own) || marked.variables.contains(own)),
                _ => is_written,
            });
            let earlier = claims.iter().flat_map(|&part| store.variables(part)).filter(|&own| own != local);
            let given: Variables = self.free.iter().chain(&marked.variables).copied().chain(earlier).collect();
            let atoms = tests.iter().filter_map(|&part| atom_under(store, part, 2)).collect_vec();
            let intervals = intervals_from_bounds(store, &[&tests[..], &atoms].concat(), &given);
            if let Ok(atoms) =
                Ranges::clingo(store).guards(&atoms, &[&tests[..], &intervals].concat(), &given, &[local])
            {
                marked.variables.insert(local);
                marked.atoms.extend(atoms);
                marked.intervals.extend(intervals);
            }
        }
        marked
    }

    /// The guard, or else a variable without a range. Where none is marked or declared, it is the first atom that is
    /// defined as a range is, and else the first atom.
    pub fn guards(&self, store: &mut Store, known: &Knowledge) -> Result<Guards, TermId> {
        let (Existential { conjuncts, free }, locals) = (self, self.locals(store));
        let marked = self.marked(store, &locals);
        let limits =
            conjuncts.iter().copied().filter(|&part| store.as_atom(part).is_none() || known.is_range(store, part));
        let limits = limits.chain(marked.intervals.iter().copied()).collect_vec();
        let intervals = [intervals_from_bounds(store, &limits, free), marked.intervals].concat();
        let store = &*store;
        let (mut tests, claims): (Vec<_>, Vec<_>) =
            conjuncts.iter().chain(&intervals).partition(|&&part| is_test(store, part));
        tests.retain(|&part| Literal::is_simple(store, part));

        let atoms = conjuncts
            .iter()
            .filter_map(|&part| atom_under(store, part, 0).or(atom_under(store, part, 2)))
            .collect_vec();
        let leading = conjuncts.iter().take_while(|&&part| atom_under(store, part, 0).is_none());
        let leading = leading.filter_map(|&part| atom_under(store, part, 2));
        // An extensional atom gives way to another range, wherever that stands.
        let ranges = atoms.iter().copied().filter(|&atom| known.is_range(store, atom));
        let (open, fixed): (Vec<_>, Vec<_>) =
            ranges.clone().partition(|&atom| store.predicate(atom).is_some_and(|own| known.extensional.contains(&own)));
        let gives_way = |atom: &FormulaId| {
            open.contains(atom) && Ranges::clingo(store).unbound(&fixed, free, &store.variables(*atom)).is_none()
        };
        let likely = leading.chain(ranges.filter(|atom| !gives_way(atom))).unique().collect_vec();
        let has_local = |atom: FormulaId| store.variables(atom).iter().any(|variable| locals.contains(variable));
        let declared =
            claims.iter().copied().filter(|&atom| known.is_declared(store, atom) && has_local(atom)).collect_vec();
        // A range that introduces a variable is a guard, even if an equation follows.
        let has_interval = tests.iter().any(|&test| store.as_membership(test).is_some());
        let introduces = |atom: FormulaId| {
            let first = |local| conjuncts.iter().copied().find(|&part| store.variables(part).contains(local));
            likely.contains(&atom)
                && (claims.len() > 1 || !has_interval)
                && locals.iter().any(|local| !marked.variables.contains(local) && first(local) == Some(atom))
        };
        let written = claims.iter().copied().filter(|&claim| declared.contains(&claim) || introduces(claim));
        let bare = written.collect_vec();
        let written = marked.atoms.iter().chain(&bare).copied().unique().collect_vec();
        let among = |candidates: &[FormulaId]| {
            Ranges::clingo(store).guards(candidates, &[&written[..], &tests].concat(), free, &locals)
        };
        // A disjunction at the front is the guard, and is taken apart by the caller.
        let starts_with_cases =
            claims.first().is_some_and(|&first| store.kind(first) == Formula::Or && store.has(first, Flags::VARIABLE));
        let more = among(&likely).or_else(|variable| {
            if starts_with_cases { Err(variable) } else { among(&[&likely[..], &atoms].concat()) }
        })?;

        let (atoms, mut bare) = ([&written[..], &more].concat(), [bare, more].concat());
        bare.retain(|atom| conjuncts.contains(atom));
        let inferred =
            atoms.iter().copied().filter(|atom| !declared.contains(atom) && !marked.atoms.contains(atom)).collect_vec();
        let given = free.iter().chain(&marked.variables).copied().collect();
        let is_marked = inferred.is_empty() && Ranges::clingo(store).unbound(&declared, &given, &locals).is_none();
        Ok(Guards { atoms, bare, inferred: (!is_marked).then_some(inferred) })
    }
}
