//! Some rewritings are exact only without recursion. Here that is checked.

use itertools::Itertools;

use super::compiler::Compiler;
use crate::fault::{Fault, Result};
use crate::logic::{Dependencies, Formula, FormulaId, Literal, Rule, Side, Signature, Store, signature_text};

/// Edges from what a rule derives to what it uses; to what it uses under `not` as well if `negated`.
fn edges(store: &Store, rule: &Rule, negated: bool) -> Vec<(Signature, Signature)> {
    let (mut heads, mut used) = (Vec::new(), Vec::new());
    for literal in rule.head().iter().filter(|literal| literal.nots == 0) {
        let elements = match store.node(literal.leaf) {
            (Formula::Aggregate(..), elements) => elements.iter().map(|&element| store.parts(element)).collect(),
            (Formula::Conditional(_), parts) => vec![parts],
            _ => vec![std::slice::from_ref(&literal.leaf)],
        };
        for (&head, condition) in elements.into_iter().filter_map(<[_]>::split_first) {
            heads.extend(store.positive_predicates(head));
            used.extend(
                condition
                    .iter()
                    .flat_map(|&part| if negated { store.predicates(part) } else { store.positive_predicates(part) }),
            );
        }
    }
    let body = rule.body().iter().filter(|literal| negated || literal.nots == 0);
    used.extend(body.flat_map(|literal| {
        if negated { store.predicates(literal.leaf) } else { store.positive_predicates(literal.leaf) }
    }));
    if negated {
        used.extend(&heads);
    }
    heads.into_iter().unique().cartesian_product(used.into_iter().unique().collect_vec()).collect()
}

impl Compiler<'_> {
    /// Whether the formula, in an antecedent, has a predicate that depends on what the current statement derives.
    pub fn is_recursive(&self, formula: FormulaId) -> bool {
        let predicates = self.store.positive_predicates(formula);
        predicates.into_iter().any(|predicate| self.predicates().is_recursive(self.origin, predicate))
    }

    pub fn is_range(&self, atom: FormulaId) -> bool {
        self.predicate(atom).is_some_and(|predicate| self.predicates().is_range(predicate))
    }

    /// Whether `#domain` makes the atom's predicate a range.
    pub fn is_declared(&self, atom: FormulaId) -> bool {
        self.theory
            .domains
            .iter()
            .flat_map(|&domain| self.store.signatures(domain))
            .any(|declared| Some(declared) == self.predicate(atom))
    }

    /// The formulas in the order in which they should be tried as guards.
    pub fn ranges_first(&self, formulas: &[FormulaId]) -> Vec<FormulaId> {
        let rank = |&formula: &FormulaId| self.store.as_atom(formula).map(|_| !self.is_range(formula));
        formulas.iter().copied().sorted_by_key(rank).collect()
    }

    /// Notes that the rules test the formula's predicates as if they were under `not not`.
    pub fn take_as_given(&mut self, formula: FormulaId) {
        self.given
            .extend(self.store.positive_predicates(formula).into_iter().map(|predicate| (self.origin, predicate)));
    }

    /// Notes that the program must not make `range` depend on the atom `derived`.
    pub fn require_independent(&mut self, range: FormulaId, derived: FormulaId) {
        self.take_as_given(range);
        let guards = self.store.positive_predicates(range).into_iter();
        let pairs = guards.zip(self.predicate(derived).into_iter().cycle()).collect_vec();
        self.tested.extend(pairs.into_iter().map(|(guard, derived)| (guard, derived, self.origin)));
    }

    fn dependencies(&self, negated: bool) -> Dependencies<Signature> {
        let rules = self.lines.iter().filter_map(|line| line.rule());
        Dependencies::new(rules.flat_map(|rule| edges(self.store, rule, negated)))
    }

    pub fn check_guards(&self) -> Result<()> {
        if self.tested.is_empty() {
            return Ok(());
        }
        let dependencies = self.dependencies(false);
        let cyclic = self.tested.iter().find(|&&(guard, derived, _)| {
            // Rules such as those of `(d(X) -> p) -> q` have a guard in their heads, but add nothing to what facts define.
            dependencies.mutual(guard, derived)
                && (!self.predicates().is_given(guard) || self.witnessed.contains(&guard))
        });
        cyclic.map_or(Ok(()), |&(guard, _, origin)| {
            let guard = signature_text(self.store, guard);
            Err(Fault::input(format!("the range `{guard}` of a quantifier here depends on what the statement derives"))
                .at(self.theory.statements[origin].span)
                .help("put a guard first that facts define, as in `?[X]:(d(X) & ...)` or `![X]:(d(X) -> ...)`"))
        })
    }

    /// DLV and ASP-Core-2 want the predicates of an aggregate settled before its rule is applied.
    pub fn check_aggregates(&self) -> Result<()> {
        let counts = |literal: &Literal| matches!(self.store.kind(literal.leaf), Formula::Aggregate(_, Side::Body));
        let mut dependencies = None;
        for (line, rule) in self.lines.iter().filter_map(|line| Some((line, line.rule()?))) {
            let counted =
                rule.body().iter().filter(|literal| counts(literal)).flat_map(|l| self.store.predicates(l.leaf));
            for counted in counted {
                let dependencies = dependencies.get_or_insert_with(|| self.dependencies(true));
                if self.heads(rule).into_iter().any(|head| dependencies.mutual(head, counted)) {
                    return Err(self
                        .inexpressible("a recursive aggregate")
                        .at(self.theory.statements[line.origin as usize].span));
                }
            }
        }
        Ok(())
    }

    fn heads(&self, rule: &Rule) -> Vec<Signature> {
        rule.head().iter().flat_map(|literal| self.store.positive_predicates(literal.leaf)).collect()
    }
}
