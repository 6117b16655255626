//! `?` in a head. Its guard is a range, which is tested and never derived.

use itertools::Itertools;

use super::compiler::Compiler;
use super::positions::Position;
use crate::fault::{Fault, Result};
use crate::logic::{Formula, FormulaId, Literal, Side, TermId, Variables, formula_text, no_range};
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
        // An atom under `not not` is tested in any case. It is the likely range if it comes first.
        let literals = conjuncts
            .iter()
            .filter_map(|&part| Literal::of(store, part))
            .filter(|l| l.nots != 1 && store.as_atom(l.leaf).is_some());
        let literals = literals.collect_vec();
        let leading = literals.iter().take_while(|literal| literal.nots == 2).count();
        let likely = literals
            .iter()
            .enumerate()
            .filter(|&(at, literal)| at < leading || self.is_range(literal.leaf))
            .map(|(_, l)| l.leaf)
            .collect_vec();
        let all = likely.iter().copied().chain(literals.iter().map(|literal| literal.leaf)).unique().collect_vec();
        let ranges = |candidates: &[FormulaId]| self.ranges().guards(candidates, &simple, &given, &locals);
        let starts_with_cases = claims.first().is_some_and(|&first| store.kind(first) == Formula::Or);
        let guards = match ranges(&likely)
            .or_else(|variable| if starts_with_cases { Err(variable) } else { ranges(&all) })
        {
            Ok(guards) => guards,
            Err(variable) => match self.cases(&conjuncts) {
                Some(cases) => {
                    let literals: Vec<_> = cases.iter().map(|case| deep(|| self.for_some(case, free))).try_collect()?;
                    return Ok(self.store.or(&literals));
                }
                None => ranges(&all).map_err(|_| no_range(self.store, variable))?,
            },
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
        self.witnessed.extend(self.store.predicates(claim, false));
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

    /// Refuses guards whose being tested would change the meaning, and points out a surprising choice of them.
    fn check_range(&mut self, guards: &[FormulaId], atoms: &[FormulaId], is_all: bool, variable: TermId) -> Result<()> {
        for &guard in guards {
            let is_derived =
                self.store.predicates(guard, false).iter().any(|&p| self.predicates().derives(self.origin, p));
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
        Ok(())
    }
}
