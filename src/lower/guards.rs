//! Chooses the guard of each `?` that stands in a head or under explicit negation.
//!
//! A guard is a range: it is tested, and never derived or denied. After this pass a guard in a head stands under
//! `not not`, and every quantifier has its standard meaning.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::theory::{Item, Theory};
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{
    Flags, Formula, FormulaId, Literal, Predicates, Quantifier, Ranges, Signature, Store, TermId, Variables,
    formula_text, intervals_from_bounds, no_range, normal_form,
};
use crate::stack::deep;

pub fn choose(store: &mut Store, theory: &mut Theory, log: &Log) {
    let cores = theory.cores().collect_vec();
    let concerned =
        cores.iter().positions(|&core| store.has(core, Flags::QUANTIFIER) && may_have_guard(store, core)).collect_vec();
    if concerned.is_empty() {
        return;
    }
    let (predicates, declared, negation) = (predicates(store, theory), declared(store, theory), theory.negation);
    for index in concerned {
        let statement = &mut theory.statements[index];
        let Item::Sentence(sentence) = &mut statement.item else { continue };
        let place = Place { span: statement.span, log };
        let mut chooser =
            Chooser { store, predicates: &predicates, declared: &declared, place, done: FxHashMap::default() };
        let core = chooser.negations(cores[index]);
        // Only in the normal form does it show what stands in a head. The compiler reports a formula that has none.
        let normal = normal_form(chooser.store, core, negation).unwrap_or(core);
        sentence.guard(chooser.head(normal).map(|guarded| if guarded == normal { core } else { guarded }));
    }
}

/// Chooses the guards in a formula that has no head.
pub fn under_negation(store: &mut Store, theory: &Theory, span: Span, formula: FormulaId) -> FormulaId {
    if !store.has(formula, Flags::QUANTIFIER) || !store.has(formula, Flags::DERIVED) {
        return formula;
    }
    let (predicates, declared) = (predicates(store, theory), declared(store, theory));
    let place = Place { span, log: &Log::silent() };
    Chooser { store, predicates: &predicates, declared: &declared, place, done: FxHashMap::default() }
        .negations(formula)
}

fn may_have_guard(store: &Store, statement: FormulaId) -> bool {
    store.has(statement, Flags::DERIVED) || store.has(store.uncurry(statement).1, Flags::QUANTIFIER)
}

fn predicates(store: &mut Store, theory: &Theory) -> Predicates {
    let forms = theory.cores().map(|core| normal_form(store, core, theory.negation).unwrap_or(core)).collect_vec();
    Predicates::new(store, &forms)
}

fn declared(store: &Store, theory: &Theory) -> FxHashSet<Signature> {
    theory.domains.iter().flat_map(|&domain| store.signatures(domain)).collect()
}

#[derive(Clone, Copy)]
struct Place<'a> {
    span: Span,
    log: &'a Log<'a>,
}

struct Chooser<'a> {
    store: &'a mut Store,
    predicates: &'a Predicates,
    /// The predicates that `#domain` names.
    declared: &'a FxHashSet<Signature>,
    place: Place<'a>,
    /// Heads, with their guards chosen.
    done: FxHashMap<FormulaId, FormulaId>,
}

/// `?[variables]:(conjuncts)`, in which no conjunct is a `?` or a conjunction.
#[derive(Clone)]
struct Existential {
    variables: Vec<TermId>,
    conjuncts: Vec<FormulaId>,
    free: Variables,
}

impl Existential {
    fn new(store: &mut Store, quantified: FormulaId) -> Existential {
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
        Existential { variables, conjuncts, free }
    }

    fn locals(&self, store: &Store) -> Vec<TermId> {
        self.conjuncts
            .iter()
            .flat_map(|&part| store.variables(part))
            .filter(|own| !self.free.contains(own))
            .unique()
            .collect()
    }

    fn cases(&self, store: &Store) -> Option<Vec<Existential>> {
        Some(
            store
                .cases(&self.conjuncts)?
                .into_iter()
                .map(|conjuncts| Existential { conjuncts, ..self.clone() })
                .collect(),
        )
    }
}

fn is_test(store: &Store, part: FormulaId) -> bool {
    matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_) | Formula::Not)
}

impl Chooser<'_> {
    fn is_range(&self, atom: FormulaId) -> bool {
        self.store.predicate(atom).is_some_and(|predicate| self.predicates.is_range(predicate))
    }

    fn is_declared(&self, atom: FormulaId) -> bool {
        self.store.predicate(atom).is_some_and(|predicate| self.declared.contains(&predicate))
    }

    fn warn(&self, message: String, help: &str) {
        self.place.log.warn_once(Fault::input(message).at(self.place.span).help(help));
    }

    fn text(&self, atom: FormulaId) -> String {
        formula_text(self.store, atom, 200)
    }

    /// Rewrites each `?` under explicit negation.
    fn negations(&mut self, formula: FormulaId) -> FormulaId {
        self.negations_within(formula, false, &mut FxHashMap::default())
    }

    fn negations_within(
        &mut self,
        formula: FormulaId,
        is_negated: bool,
        done: &mut FxHashMap<(FormulaId, bool), FormulaId>,
    ) -> FormulaId {
        if !self.store.has(formula, Flags::QUANTIFIER) || !(is_negated || self.store.has(formula, Flags::DERIVED)) {
            return formula;
        }
        if let Some(&known) = done.get(&(formula, is_negated)) {
            return known;
        }
        let (kind, mut parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let within = is_negated || matches!(kind, Formula::Neg | Formula::StrongIff);
        parts.iter_mut().for_each(|part| *part = deep(|| self.negations_within(*part, within, done)));
        let mut rewritten = self.store.rebuild(kind, &parts);
        if is_negated && matches!(kind, Formula::Quantifier { quantifier: Quantifier::Exists, .. }) {
            rewritten = self.sparing(rewritten);
        }
        done.insert((formula, is_negated), rewritten);
        rewritten
    }

    /// `-?[X]:(d(X) & F)` denies `F` of each `d`, and does not deny `d`. So the conjunction becomes `-(d(X) -> -F)`, which
    /// holds when it does, and is false in just that way.
    fn sparing(&mut self, quantified: FormulaId) -> FormulaId {
        let existential = Existential::new(self.store, quantified);
        let Ok(guards) = self.guards(&existential) else { return quantified };
        let store = &mut *self.store;
        // The tests that stand for intervals and defined arithmetic are guards too, and so are bounds that give the range.
        let lacks_range =
            Ranges::clingo(store).unbound(&guards, &existential.free, &existential.locals(store)).is_some();
        let is_guard = |&part: &FormulaId| {
            guards.contains(&part)
                || store.is_hoisted(part)
                || (lacks_range && matches!(store.kind(part), Formula::Compare(..)))
        };
        let (range, rest): (Vec<_>, Vec<_>) = existential.conjuncts.iter().partition(|part| is_guard(part));
        if rest.is_empty() {
            return quantified;
        }
        let (range, rest) = (store.and(&range), store.and(&rest));
        let denied = store.add(Formula::Neg, &[rest]);
        let implication = store.add(Formula::Implies, &[range, denied]);
        let body = store.add(Formula::Neg, &[implication]);
        store.quantify(Quantifier::Exists, &existential.variables, body)
    }

    /// A head in normal form, with `not not` before each guard.
    fn head(&mut self, formula: FormulaId) -> Result<FormulaId> {
        if !self.store.has(formula, Flags::QUANTIFIER) {
            return Ok(formula);
        }
        if let Some(&known) = self.done.get(&formula) {
            return Ok(known);
        }
        let (kind, mut parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let guarded = match kind {
            Formula::Quantifier { quantifier: Quantifier::Exists, .. } => {
                let existential = Existential::new(self.store, formula);
                deep(|| self.existential(&existential))?
            }
            Formula::And | Formula::Or | Formula::Implies | Formula::Quantifier { .. } => {
                for part in parts.iter_mut().skip(usize::from(kind == Formula::Implies)) {
                    *part = deep(|| self.head(*part))?;
                }
                self.store.rebuild(kind, &parts)
            }
            _ => formula,
        };
        self.done.insert(formula, guarded);
        Ok(guarded)
    }

    fn existential(&mut self, existential: &Existential) -> Result<FormulaId> {
        let guards = match self.guards(existential) {
            Ok(guards) => guards,
            Err(variable) => {
                let cases = existential.cases(self.store).ok_or_else(|| no_range(self.store, variable))?;
                let cases: Vec<_> = cases.iter().map(|case| deep(|| self.existential(case))).try_collect()?;
                return Ok(self.store.or(&cases));
            }
        };
        self.review(existential, &guards)?;
        let mut conjuncts = guards.iter().map(|&guard| self.store.not_not(guard)).collect_vec();
        for &part in existential.conjuncts.iter().filter(|part| !guards.contains(part)) {
            conjuncts.push(self.head(part)?);
        }
        let body = self.store.and(&conjuncts.into_iter().unique().collect_vec());
        Ok(self.store.quantify(Quantifier::Exists, &existential.locals(self.store), body))
    }

    /// The atoms that, with the comparisons, give the variables a range. Else a variable without one.
    fn guards(&mut self, existential: &Existential) -> std::result::Result<Vec<FormulaId>, TermId> {
        let Existential { conjuncts, free, .. } = existential;
        let limits = conjuncts
            .iter()
            .copied()
            .filter(|&part| self.store.as_atom(part).is_none() || self.is_range(part))
            .collect_vec();
        let intervals = intervals_from_bounds(self.store, &limits, free);
        let (store, locals) = (&*self.store, existential.locals(self.store));
        let (tests, claims): (Vec<_>, Vec<_>) =
            conjuncts.iter().chain(&intervals).partition(|&&part| is_test(store, part));
        let tests = tests.into_iter().filter(|&part| Literal::is_simple(store, part)).collect_vec();
        let literals = conjuncts.iter().filter_map(|&part| Literal::of(store, part));
        let literals =
            literals.filter(|literal| literal.nots != 1 && store.as_atom(literal.leaf).is_some()).collect_vec();
        // An atom under `not not` is tested in any case. It is the likely range if it comes first.
        let leading = literals.iter().take_while(|literal| literal.nots == 2).count();
        let atoms = literals.iter().map(|literal| literal.leaf).collect_vec();
        let likely = atoms[..leading]
            .iter()
            .chain(atoms.iter().filter(|&&atom| self.is_range(atom)))
            .copied()
            .unique()
            .collect_vec();
        // What `#domain` declares is a guard; and so is a range that introduces a variable, even if an equation follows.
        let has_interval = tests.iter().any(|&test| store.as_membership(test).is_some());
        let introduces = |atom| {
            let first = |local| conjuncts.iter().copied().find(|&part| store.variables(part).contains(local));
            likely.contains(&atom)
                && (claims.len() > 1 || !has_interval)
                && locals.iter().any(|local| first(local) == Some(atom))
        };
        let is_declared =
            |atom| self.is_declared(atom) && store.variables(atom).iter().any(|variable| locals.contains(variable));
        let written = claims.iter().copied().filter(|&claim| is_declared(claim) || introduces(claim)).collect_vec();
        let among = |candidates: &[FormulaId]| {
            Ranges::clingo(store).guards(candidates, &[&written[..], &tests].concat(), free, &locals)
        };
        // A disjunction at the front is the guard, and is taken apart by the caller.
        let starts_with_cases =
            claims.first().is_some_and(|&first| store.kind(first) == Formula::Or && store.has(first, Flags::VARIABLE));
        let more = among(&likely).or_else(|variable| {
            if starts_with_cases { Err(variable) } else { among(&[&likely[..], &atoms].concat()) }
        })?;
        Ok([written, more].concat())
    }

    /// Refuses a `?` whose only atom would be its guard, and points out a surprising choice.
    fn review(&self, existential: &Existential, guards: &[FormulaId]) -> Result<()> {
        let (store, Some(&variable)) = (&*self.store, existential.locals(self.store).first()) else { return Ok(()) };
        let claims = existential.conjuncts.iter().copied().filter(|&part| !is_test(store, part)).collect_vec();
        let atoms = claims.iter().copied().filter(|&part| store.as_atom(part).is_some()).collect_vec();
        let demoted = claims.iter().copied().filter(|part| guards.contains(part)).collect_vec();
        if demoted.len() == claims.len()
            && demoted.iter().any(|&guard| !self.is_declared(guard) && !self.is_range(guard))
        {
            return Err(no_range(store, variable));
        }
        if let (Some(&guard), Some(&first)) = (demoted.first(), atoms.first())
            && !demoted.contains(&first)
            && store.variables(first).contains(&variable)
        {
            let message = format!(
                "`{}` is taken as the range of this `?`, and `{}` is derived",
                self.text(guard),
                self.text(first)
            );
            self.warn(message, "to make another atom the range, write it first, under `not not`");
        }
        if let Some(&derived) =
            atoms.iter().dropping_back(1).find(|&&atom| !demoted.contains(&atom) && self.is_range(atom))
        {
            let message = format!("this `?` derives `{}`, which is not its guard", self.text(derived));
            self.warn(message, "if it is only to be tested, put it under `not not`");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::load::for_tests::last_core;

    #[test]
    fn only_a_head_has_guards() {
        assert_eq!(last_core("d(1). ?[X]:(d(X) & p(X))."), "?[X]:(not not d(X) & p(X))");
        assert_eq!(last_core("h <- ?[X]:(d(X) & p(X))."), "?[X]:(d(X) & p(X)) -> h");
        assert_eq!(
            last_core("h <-> ?[X]:(d(X) & p(X))."),
            "(h -> ?[X]:(not not d(X) & p(X))) & (?[X]:(d(X) & p(X)) -> h)"
        );
    }

    #[test]
    fn explicit_negation_spares_the_guard() {
        assert_eq!(last_core("d(1). -?[X]:(d(X) & p(X))."), "-?[X]:(-(d(X) -> -(p(X))))");
    }
}
