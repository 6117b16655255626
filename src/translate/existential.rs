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
        self.add_intervals(&mut conjuncts, &given, false);
        let whole = self.store.and(&conjuncts);
        let locals = self.store.variables(whole).into_iter().filter(|variable| !given.contains(variable)).collect_vec();
        if locals.is_empty() {
            return self.literals(whole, Position::Head);
        }
        // `not not d(X)` says in so many words that `d(X)` is tested.
        let store = &*self.store;
        let is_test = |&part: &FormulaId| matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_) | Formula::Not);
        let as_tested = |part| Literal::of(store, part).filter(|l| l.nots == 2 && store.as_atom(l.leaf).is_some()).map(|l| l.leaf);
        let marked = conjuncts.iter().filter_map(|&part| as_tested(part)).collect_vec();
        let (tests, claims): (Vec<_>, Vec<_>) = conjuncts.iter().filter(|part| !marked.contains(part)).partition(|part| is_test(part));
        let (simple, complex): (Vec<_>, Vec<_>) =
            tests.into_iter().filter(|&part| as_tested(part).is_none()).partition(|&part| Literal::is_simple(store, part));
        let atoms = claims.iter().copied().filter(|&part| store.as_atom(part).is_some()).collect_vec();
        let own = [&marked[..], &simple].concat();
        let guards = match self.ranges().guards(&self.ranges_first(&atoms), &own, &given, &locals) {
            Ok(guards) => guards,
            Err(variable) => {
                let cases = self.cases(&conjuncts).ok_or_else(|| no_range(self.store, variable))?;
                let literals: Vec<_> = cases.iter().map(|case| deep(|| self.for_some(case, free))).try_collect()?;
                return Ok(self.store.or(&literals));
            }
        };
        let claims = claims.into_iter().filter(|part| !guards.contains(part)).collect_vec();
        self.check_range(&guards, &atoms, claims.is_empty(), locals[0])?;
        let mut condition = [guards, own].concat();
        if claims.is_empty() {
            condition.iter().for_each(|&guard| self.take_as_given(guard));
            let body = self.store.and(&[condition, complex].concat());
            let exists = self.store.quantify(false, &locals, body);
            let tested = self.store.not_not(exists);
            return self.literals(tested, Position::Head);
        }
        let (range, claim) = (self.store.and(&condition), self.store.and(&claims));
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
        let literals = alternatives.into_iter().map(|atom| self.conditional(Side::Head, atom, &condition, &locals)).collect_vec();
        Ok(self.store.or(&literals))
    }

    /// Refuses guards whose being tested would change the meaning, and points out a surprising choice of them.
    fn check_range(&mut self, guards: &[FormulaId], atoms: &[FormulaId], is_all: bool, variable: TermId) -> Result<()> {
        for &guard in guards {
            let is_derived = self.store.predicates(guard, false).iter().any(|&p| self.predicates().derives(self.origin, p));
            if !self.is_range(guard) && if is_derived { is_all } else { self.is_recursive(guard) } {
                return Err(no_range(self.store, variable));
            }
        }
        if let Some(&first) = guards.first().filter(|_| atoms.first().is_some_and(|first| !guards.contains(first))) {
            let [first, skipped] = [first, atoms[0]].map(|atom| formula_text(self.store, atom, 200));
            if self.store.variables(atoms[0]).contains(&variable) {
                let warning = Fault::input(format!("`{first}` is taken as the range of this `?`, and `{skipped}` is derived"));
                self.warn(warning.help("write the range first, or mark it with `not not`"));
            }
        }
        Ok(())
    }
}
