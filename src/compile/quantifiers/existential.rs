//! `?` in a head becomes conditional literals, whose condition is tested and never derived.
//!
//! A `?` that the source has in a head comes with its guard under `not not`. One that gets there through a definition has
//! none. Any of its atoms can then be tested, so long as that does not depend on what the statement derives.

use itertools::Itertools;

use super::Placer;
use crate::compile::forms::Position;
use crate::fault::Result;
use crate::logic::{Formula, FormulaId, Literal, Quantifier, Ranges, Side, TermId, Variables, intervals_from_bounds};
use crate::stack::deep;

impl Placer<'_, '_, '_, '_> {
    /// Literals for a head that say: the conjunction holds for some values of its variables other than `free`.
    pub(super) fn for_some(&mut self, conjuncts: &[FormulaId], free: &[TermId]) -> Result<FormulaId> {
        let given: Variables = free.iter().copied().collect();
        let conjuncts = self.splitter.open_conjuncts(self.store, conjuncts);
        let conjuncts = self.store.with_tests_apart(&conjuncts);
        let whole = self.store.and(&conjuncts);
        let locals = self.store.variables(whole).into_iter().filter(|variable| !given.contains(variable)).collect_vec();
        if locals.is_empty() && !conjuncts.iter().any(|&part| self.store.is_hoisted(part)) {
            return self.literals(whole, Position::Head);
        }
        let is_test = |&part: &FormulaId| {
            matches!(self.store.kind(part), Formula::Compare(..) | Formula::Defined(_) | Formula::Not)
        };
        let (tests, mut claims): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|part| is_test(part));
        let (mut simple, complex): (Vec<_>, Vec<_>) =
            tests.into_iter().partition(|&part| Literal::is_simple(self.store, part));
        let guards = match self.range(&mut simple, &claims, &given, &locals) {
            Ok(guards) => guards,
            Err(variable) => {
                let cases = self.cases(&conjuncts, variable)?;
                let literals: Vec<_> = cases.iter().map(|case| deep(|| self.for_some(case, free))).try_collect()?;
                return Ok(self.store.or(&literals));
            }
        };
        let is_tested =
            |atom| simple.iter().any(|&part| Literal::of(self.store, part) == Some(Literal { leaf: atom, nots: 2 }));
        let demoted = claims.extract_if(.., |claim| guards.contains(claim) && !is_tested(*claim)).collect_vec();
        simple.retain(|&part| {
            !Literal::of(self.store, part).is_some_and(|own| own.nots == 2 && guards.contains(&own.leaf))
        });
        let mut condition = [guards, simple].concat();
        if claims.is_empty() {
            demoted.into_iter().for_each(|guard| self.assume_settled(guard, self.defines));
            let body = self.store.and(&[condition, complex].concat());
            let locals = if locals.is_empty() { vec![self.store.fresh_variable("V")] } else { locals };
            let exists = self.store.quantify(Quantifier::Exists, &locals, body);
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
                false => Ok(vec![this.definitions.name(this.store, claim)?]),
            }
        })?;
        let literals = alternatives.into_iter().map(|atom| {
            self.assume_settled(range, self.store.predicate(atom));
            self.store.conditional(Side::Head, atom, &condition, &locals)
        });
        let literals = literals.collect_vec();
        Ok(self.store.or(&literals))
    }

    /// The atoms that are to be tested, so that with the `tests` they give the `locals` a range; else a variable without one.
    /// The tests gain the intervals that their bounds amount to.
    fn range(
        &mut self,
        tests: &mut Vec<FormulaId>,
        claims: &[FormulaId],
        given: &Variables,
        locals: &[TermId],
    ) -> std::result::Result<Vec<FormulaId>, TermId> {
        let store = &*self.store;
        let is_atom = |&part: &FormulaId| store.as_atom(part).is_some();
        let tested =
            tests.iter().filter_map(|&part| Literal::of(store, part)).filter(|own| own.nots == 2).map(|own| own.leaf);
        let tested = tested.filter(is_atom).collect_vec();
        let is_derived =
            |atom| store.predicate(atom).is_some_and(|own| self.predicates().derives(self.site.statement, own));
        let atoms = claims.iter().copied().filter(is_atom).sorted_by_key(|&atom| !self.is_range(atom));
        let (settled, others): (Vec<_>, Vec<_>) =
            atoms.partition(|&atom| !is_derived(atom) && !self.is_recursive(atom));
        // The statement may use and derive a range in two parts that have nothing to do with each other.
        let doubtful = others.into_iter().filter(|&atom| self.is_range(atom)).collect_vec();
        let ranges = settled.iter().copied().filter(|&atom| self.is_range(atom)).collect_vec();
        let is_fixed = |&atom: &FormulaId| {
            store
                .predicate(atom)
                .is_some_and(|own| self.predicates().is_range(own) && !self.predicates().may_recurse(own))
        };
        let leading = tested.iter().copied().take_while(is_fixed).collect_vec();
        let binders = [&tests[..], &leading, &ranges].concat();
        tests.extend(intervals_from_bounds(self.store, &binders, given));
        let own = [&leading[..], tests].concat();
        let more = Ranges::clingo(self.store).guards(&[tested, settled, doubtful].concat(), &own, given, locals)?;
        Ok([leading, more].concat())
    }
}
