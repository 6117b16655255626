//! `?` in a head. Its guard is a range, which is tested and never derived.

use itertools::Itertools;

use super::compiler::Compiler;
use super::positions::Position;
use crate::fault::{Fault, Result};
use crate::logic::{Flags, Formula, FormulaId, Literal, Side, TermId, Variables, formula_text, no_range};
use crate::stack::deep;

impl Compiler<'_> {
    /// Literals for a head that say: the conjunction holds for some values of its variables other than `free`.
    pub fn for_some(&mut self, conjuncts: &[FormulaId], free: &[TermId]) -> Result<FormulaId> {
        let given: Variables = free.iter().copied().collect();
        let mut conjuncts = self.open_conjuncts(conjuncts);
        let mut limits = conjuncts
            .iter()
            .copied()
            .filter(|&part| self.store.as_atom(part).is_none() || self.is_range(part))
            .collect_vec();
        let written = limits.len();
        self.add_intervals(&mut limits, &given, false);
        conjuncts.extend(&limits[written..]);
        let whole = self.store.and(&conjuncts);
        let locals = self.store.variables(whole).into_iter().filter(|variable| !given.contains(variable)).collect_vec();
        if locals.is_empty() {
            return self.literals(whole, Position::Head);
        }
        let store = &*self.store;
        let is_test =
            |&part: &FormulaId| matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_) | Formula::Not);
        let (tests, claims): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|part| is_test(part));
        let (simple, complex): (Vec<_>, Vec<_>) = tests.into_iter().partition(|&part| Literal::is_simple(store, part));
        let guards = match self.range_atoms(&conjuncts, &claims, &simple, &given, &locals) {
            Ok(guards) => guards,
            Err(variable) => {
                let cases = self.cases(&conjuncts).ok_or_else(|| no_range(self.store, variable))?;
                let literals: Vec<_> = cases.iter().map(|case| deep(|| self.for_some(case, free))).try_collect()?;
                return Ok(self.store.or(&literals));
            }
        };
        let atoms = claims.iter().copied().filter(|&part| store.as_atom(part).is_some()).collect_vec();
        let is_guard = |&part: &FormulaId| {
            Literal::of(store, part).is_some_and(|literal| literal.nots == 2 && guards.contains(&literal.leaf))
        };
        let mut condition =
            guards.iter().copied().chain(simple.iter().copied().filter(|part| !is_guard(part))).collect_vec();
        let (demoted, claims): (Vec<_>, Vec<_>) = claims.into_iter().partition(|part| guards.contains(part));
        self.check_range(&demoted, &atoms, claims.is_empty(), locals[0])?;
        if claims.is_empty() {
            condition.iter().for_each(|&guard| self.take_as_given(guard));
            let body = self.store.and(&[condition, complex].concat());
            let exists = self.store.quantify(false, &locals, body);
            let tested = self.store.not_not(exists);
            return self.literals(tested, Position::Head);
        }
        let (range, claim) = (self.store.and(&condition), self.store.and(&claims));
        self.witnessed.extend(self.store.positive_predicates(claim));
        let alternatives = self.assuming(range, |this| {
            for test in complex {
                let test = this.literals(test, Position::Tested)?;
                condition.push(this.as_literal(test)?);
            }
            let disjuncts = this.store.disjuncts(claim);
            match disjuncts.iter().all(|&part| this.store.as_atom(part).is_some()) {
                true => Ok(disjuncts),
                false => Ok(vec![this.name(claim)?]),
            }
        })?;
        let range = self.store.and(&condition);
        if self.options.is_portable() {
            let claim = self.store.or(&alternatives);
            return self.chain(false, &locals, range, claim);
        }
        alternatives.iter().for_each(|&derived| self.require_independent(range, derived));
        let literals =
            alternatives.into_iter().map(|atom| self.conditional(Side::Head, atom, &condition, &locals)).collect_vec();
        Ok(self.store.or(&literals))
    }

    /// The atoms that are to be tested, so that with the `tests` they give the `locals` a range. Else a variable without one.
    fn range_atoms(
        &self,
        conjuncts: &[FormulaId],
        claims: &[FormulaId],
        tests: &[FormulaId],
        given: &Variables,
        locals: &[TermId],
    ) -> std::result::Result<Vec<FormulaId>, TermId> {
        let store = &*self.store;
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
        let among =
            |candidates: &[FormulaId]| self.ranges().guards(candidates, &[&written, tests].concat(), given, locals);
        // A disjunction at the front is the guard, and is taken apart by the caller.
        let starts_with_cases =
            claims.first().is_some_and(|&first| store.kind(first) == Formula::Or && store.has(first, Flags::VARIABLE));
        let more = among(&likely).or_else(|variable| {
            if starts_with_cases { Err(variable) } else { among(&[&likely[..], &atoms].concat()) }
        })?;
        Ok([written, more].concat())
    }

    /// Refuses guards whose being tested would change the meaning, and points out a surprising choice of them.
    fn check_range(&mut self, guards: &[FormulaId], atoms: &[FormulaId], is_all: bool, variable: TermId) -> Result<()> {
        for &guard in guards.iter().filter(|&&guard| !self.is_declared(guard)) {
            let is_derived =
                self.store.positive_predicates(guard).iter().any(|&p| self.predicates().derives(self.origin, p));
            if !self.is_range(guard) && if is_derived { is_all } else { self.is_recursive(guard) } {
                return Err(no_range(self.store, variable));
            }
        }
        if let Some(&first) = guards.first().filter(|_| atoms.first().is_some_and(|first| !guards.contains(first))) {
            let [first, skipped] = [first, atoms[0]].map(|atom| formula_text(self.store, atom, 200));
            if self.store.variables(atoms[0]).contains(&variable) {
                let warning =
                    Fault::input(format!("`{first}` is taken as the range of this `?`, and `{skipped}` is derived"));
                self.warn(warning.help("to make another atom the range, write it first, under `not not`"));
            }
        }
        if let Some(&derived) =
            atoms.iter().dropping_back(1).find(|&&atom| !guards.contains(&atom) && self.is_range(atom))
        {
            let warning = Fault::input(format!(
                "this `?` derives `{}`, which is not its guard",
                formula_text(self.store, derived, 200)
            ));
            self.warn(warning.help("if it is only to be tested, put it under `not not`"));
        }
        Ok(())
    }
}
