//! Chooses the guard of each `?` that stands in a head or under explicit negation.
//!
//! A guard is a range: it is tested, and never derived or denied. After this pass a guard in a head stands under
//! `not not`, and every quantifier has its standard meaning.

mod existential;
mod review;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::reading::GuardReading;
use super::theory::{Item, Theory};
use crate::fault::{Result, Span};
use crate::log::Log;
use crate::logic::{Flags, Formula, FormulaId, Quantifier, Ranges, Sign, Store, no_range, normal_form};
use crate::stack::deep;
use existential::{Existential, Guards, Knowledge, is_test};

/// Chooses the guards in the statements with these numbers.
pub fn choose(store: &mut Store, theory: &mut Theory, statements: impl IntoIterator<Item = usize>, log: &Log) {
    let cores = theory.cores().collect_vec();
    let is_concerned = |&at: &usize| store.has(cores[at], Flags::QUANTIFIER) && may_have_guard(store, cores[at]);
    let concerned = statements.into_iter().filter(is_concerned).collect_vec();
    if concerned.is_empty() {
        return;
    }
    let (known, negation) = (Knowledge::new(store, theory), theory.negation);
    for index in concerned {
        let statement = &mut theory.statements[index];
        let Item::Sentence(sentence) = &mut statement.item else { continue };
        let mut chooser = Chooser::new(store, &known, statement.span);
        let core = chooser.negations(cores[index], Sign::Affirmed);
        // Only in the normal form does it show what stands in a head. The compiler reports a formula that has none.
        let normal = normal_form(chooser.store, core, negation).unwrap_or(core);
        sentence.guard(chooser.head(normal).map(|guarded| if guarded == normal { core } else { guarded }));
        theory.readings.append(&mut chooser.readings);
    }
    review::warn(store, &known.predicates, &theory.readings, log);
}

/// Chooses the guards in a formula that has no head.
pub fn under_negation(store: &mut Store, theory: &Theory, span: Span, formula: FormulaId) -> FormulaId {
    if !store.has(formula, Flags::QUANTIFIER) || !store.has(formula, Flags::DERIVED) {
        return formula;
    }
    let known = Knowledge::new(store, theory);
    Chooser::new(store, &known, span).negations(formula, Sign::Affirmed)
}

fn may_have_guard(store: &Store, statement: FormulaId) -> bool {
    store.has(statement, Flags::DERIVED) || store.has(store.uncurry(statement).1, Flags::QUANTIFIER)
}

/// The work on one statement.
struct Chooser<'a> {
    store: &'a mut Store,
    known: &'a Knowledge,
    span: Span,
    readings: Vec<GuardReading>,
    heads: FxHashMap<FormulaId, FormulaId>,
    negations: FxHashMap<(FormulaId, Sign), FormulaId>,
}

impl<'a> Chooser<'a> {
    fn new(store: &'a mut Store, known: &'a Knowledge, span: Span) -> Self {
        let (readings, heads, negations) = Default::default();
        Chooser { store, known, span, readings, heads, negations }
    }

    /// Rewrites each `?` that explicit negation reaches.
    fn negations(&mut self, formula: FormulaId, sign: Sign) -> FormulaId {
        if !self.store.has(formula, Flags::QUANTIFIER)
            || (sign.is_affirmed() && !self.store.has(formula, Flags::DERIVED))
        {
            return formula;
        }
        if let Some(&known) = self.negations.get(&(formula, sign)) {
            return known;
        }
        let rewritten = deep(|| self.negations_within(formula, sign));
        self.negations.insert((formula, sign), rewritten);
        rewritten
    }

    fn negations_within(&mut self, formula: FormulaId, sign: Sign) -> FormulaId {
        let (kind, mut parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        // The sides of an equivalence may be both affirmed and denied, so they must stand twice.
        let halves = match (kind, &parts[..]) {
            (Formula::Iff, &[left, right]) if !sign.is_affirmed() => {
                Some([[left, right], [right, left]].map(|sides| self.store.add(Formula::Implies, &sides)))
            }
            (Formula::StrongIff, &[left, right]) => {
                let negations = [left, right].map(|side| self.store.add(Formula::Neg, &[side]));
                Some([[left, right], negations].map(|sides| self.store.add(Formula::Iff, &sides)))
            }
            _ => None,
        };
        if let Some(halves) = halves {
            let both = self.store.add(Formula::And, &halves);
            return self.negations(both, sign);
        }
        for (index, part) in parts.iter_mut().enumerate() {
            let own = match (kind, index) {
                (Formula::Neg, _) => !sign,
                (Formula::Not, _) | (Formula::Implies, 0) => Sign::Affirmed,
                _ => sign,
            };
            *part = self.negations(*part, own);
        }
        let rewritten = self.store.rebuild(kind, &parts);
        if sign.is_affirmed() || !matches!(kind, Formula::Quantifier { quantifier: Quantifier::Exists, .. }) {
            return rewritten;
        }
        let existential = Existential::new(self.store, rewritten);
        self.sparing(&existential).unwrap_or(rewritten)
    }

    /// `-?[X]:(d(X) & F)` denies `F` of each `d`, and does not deny `d`. So the conjunction becomes `-(d(X) -> -F)`, which
    /// is false in just that way.
    fn sparing(&mut self, existential: &Existential) -> Option<FormulaId> {
        let existential = &existential.with_intervals(self.store, self.known);
        let Ok(guards) = existential.guards(self.store, self.known) else {
            let cases = existential.cases(self.store)?;
            let cases: Vec<_> = cases.iter().map(|case| deep(|| self.sparing(case))).collect::<Option<_>>()?;
            return Some(self.store.add(Formula::Or, &cases));
        };
        let (locals, store) = (existential.locals(self.store), &mut *self.store);
        // The tests that stand for intervals and defined arithmetic are guards too, and so are bounds that give the range.
        let lacks_range = Ranges::clingo(store).unbound(&guards.atoms, &existential.free, &locals).is_some();
        let tested = guards.atoms.iter().map(|&atom| store.not_not(atom)).collect_vec();
        let is_bound = |&part: &FormulaId| {
            store.is_hoisted(part) || (lacks_range && matches!(store.kind(part), Formula::Compare(..)))
        };
        let others = existential.conjuncts.iter().filter(|part| !guards.bare.contains(part) && !tested.contains(part));
        let (bounds, claims): (Vec<_>, Vec<_>) = others.partition(|part| is_bound(part));
        if claims.is_empty() {
            return None;
        }
        let guard = [&guards.atoms[..], &bounds].concat();
        let (range, rest) = (store.and(&guard), store.and(&claims));
        let denied = store.add(Formula::Neg, &[rest]);
        let implication = store.add(Formula::Implies, &[range, denied]);
        let body = store.add(Formula::Neg, &[implication]);
        self.note(existential, guards, guard, claims, Sign::Denied);
        Some(self.store.quantify(Quantifier::Exists, &locals, body))
    }

    /// A head in normal form, with `not not` before each guard.
    fn head(&mut self, formula: FormulaId) -> Result<FormulaId> {
        if !self.store.has(formula, Flags::QUANTIFIER) {
            return Ok(formula);
        }
        if let Some(&known) = self.heads.get(&formula) {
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
        self.heads.insert(formula, guarded);
        Ok(guarded)
    }

    fn existential(&mut self, existential: &Existential) -> Result<FormulaId> {
        let existential = &existential.with_intervals(self.store, self.known);
        let guards = match existential.guards(self.store, self.known) {
            Ok(guards) => guards,
            Err(variable) => {
                let cases = existential.cases(self.store).ok_or_else(|| no_range(self.store, variable))?;
                let cases: Vec<_> = cases.iter().map(|case| deep(|| self.existential(case))).try_collect()?;
                return Ok(self.store.or(&cases));
            }
        };
        let locals = existential.locals(self.store);
        let others = existential.conjuncts.iter().copied().filter(|part| !guards.bare.contains(part)).collect_vec();
        let (mut tests, claims): (Vec<_>, Vec<_>) = others.iter().partition(|&&part| is_test(self.store, part));
        // A `?` that has nothing but its guard was surely meant to derive that, unless it is known to be a range.
        let is_doubtful = |&atom: &FormulaId| !self.known.may_guard(self.store, atom);
        let has_only_guard = claims.is_empty() && tests.iter().all(|&test| self.store.is_hoisted(test));
        if has_only_guard
            && guards.bare.iter().any(is_doubtful)
            && let Some(&variable) = locals.first()
        {
            return Err(no_range(self.store, variable));
        }
        let mut conjuncts = guards.atoms.iter().map(|&guard| self.store.not_not(guard)).collect_vec();
        tests.retain(|test| !conjuncts.contains(test));
        let guard = [&guards.atoms[..], &tests].concat();
        self.note(existential, guards, guard, claims, Sign::Affirmed);
        for part in others {
            conjuncts.push(self.head(part)?);
        }
        let body = self.store.and(&conjuncts.into_iter().unique().collect_vec());
        Ok(self.store.quantify(Quantifier::Exists, &locals, body))
    }

    fn note(
        &mut self,
        existential: &Existential,
        guards: Guards,
        guard: Vec<FormulaId>,
        claims: Vec<FormulaId>,
        sign: Sign,
    ) {
        let (store, variables) = (&*self.store, existential.locals(self.store));
        let is_open = |&part: &FormulaId| {
            store.as_atom(part).is_some() && store.variables(part).iter().any(|own| variables.contains(own))
        };
        let first = existential.conjuncts.iter().copied().find(is_open);
        if !variables.is_empty() {
            let (span, inferred) = (self.span, guards.inferred);
            let guarded = inferred
                .iter()
                .flatten()
                .flat_map(|&atom| store.variables(atom))
                .filter(|own| variables.contains(own))
                .collect_vec();
            let interval = guarded.into_iter().find_map(|local| existential.interval(self.store, local));
            self.readings.push(GuardReading { span, variables, guard, claims, sign, inferred, first, interval });
        }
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
    fn bounds_that_come_first_leave_no_choice() {
        assert_eq!(last_core("p(7). ?[X]:(0 < X & X < 3 & p(X))."), "?[X]:(0 < X & X < 3 & p(X))");
        assert_eq!(last_core("p(7). ?[X]:(p(X) & 0 < X & X < 3)."), "?[X]:(not not p(X) & 0 < X & X < 3)");
    }

    #[test]
    fn explicit_negation_spares_the_guard() {
        assert_eq!(last_core("d(1). -?[X]:(d(X) & p(X))."), "-?[X]:(-(d(X) -> -(p(X))))");
        assert_eq!(last_core("d(1). h <- -(-?[X]:(d(X) & p(X)))."), "--?[X]:(d(X) & p(X)) -> h");
    }
}
