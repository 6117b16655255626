//! Statements taken apart into implications, and what their predicates have to do with each other.

use itertools::Itertools;

use crate::logic::{Action, Formula, FormulaId, Quantifier, Side, Signature, Store, Term, TermId, formula_text};
use crate::smt::{Result, Unproved};
use crate::tuning;

/// An implication whose free variables are universal, and whose head is no conjunction, implication or `!`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Piece {
    pub body: Vec<FormulaId>,
    pub head: FormulaId,
}

impl Piece {
    pub fn variables(&self, store: &Store) -> Vec<TermId> {
        self.parts().flat_map(|part| store.variables(part)).unique().collect()
    }

    pub fn parts(&self) -> impl Iterator<Item = FormulaId> {
        self.body.iter().copied().chain([self.head])
    }

    /// What a manifest calls it.
    pub fn title(&self, store: &mut Store) -> String {
        let rule = store.rule(&self.body, self.head);
        formula_text(store, rule, 300)
    }

    /// All that it may have, also by explicit negation.
    pub fn predicates(&self, store: &Store) -> Vec<Signature> {
        self.parts().flat_map(|part| store.predicates_of_either_sign(part)).unique().collect()
    }

    /// The predicates that stand in its head outside `not` and outside all antecedents.
    pub fn derived(&self, store: &Store) -> Vec<Signature> {
        Occurrences::of(store, self.head).derived
    }

    /// The predicates that stand outside `not` in some antecedent.
    pub fn used(&self, store: &Store) -> Vec<Signature> {
        let body = self.body.iter().flat_map(|&part| store.positive_predicates(part));
        body.chain(Occurrences::of(store, self.head).used).unique().collect()
    }

    /// The predicates of which more atoms here may make it true. A body's aggregate need not be monotone.
    pub fn helped_by(&self, store: &Store) -> Vec<Signature> {
        if self.head == FormulaId::FALSE {
            return Vec::new();
        }
        let nested = self.body.iter().flat_map(|&part| Occurrences::of(store, part).used);
        nested.chain(store.positive_predicates(self.head)).unique().collect()
    }
}

/// The predicates of a formula that stand outside `not`.
#[derive(Default)]
pub struct Occurrences {
    /// Under nothing but `&`, `|`, quantifiers and consequents.
    pub derived: Vec<Signature>,
    pub used: Vec<Signature>,
}

impl Occurrences {
    pub fn of(store: &Store, formula: FormulaId) -> Occurrences {
        let (mut found, mut pending, mut seen) =
            (Occurrences::default(), vec![formula], rustc_hash::FxHashSet::default());
        let mut antecedents = Vec::new();
        while let Some(next) = pending.pop() {
            let (derived, used): (&[FormulaId], &[FormulaId]) = match store.node(next) {
                _ if !seen.insert(next) => continue,
                (Formula::Not, _) => continue,
                (Formula::Atom(_), _) => {
                    found.derived.extend(store.predicates(next));
                    continue;
                }
                (Formula::And | Formula::Or | Formula::Quantifier { .. } | Formula::AtLeast(_), parts) => (parts, &[]),
                (Formula::Aggregate(_, Side::Head), parts) => (parts, &[]),
                (Formula::Implies, parts) => (&parts[1..], &parts[..1]),
                (Formula::Conditional(_) | Formula::Element(_), parts) => parts.split_at(parts.len().min(1)),
                (_, parts) => {
                    let within = parts.iter().flat_map(|&part| store.predicates(part)).collect_vec();
                    found.derived.extend(&within);
                    found.used.extend(within);
                    continue;
                }
            };
            pending.extend(derived);
            antecedents.extend(used);
        }
        found.used.extend(store.positive_predicates_of_all(&antecedents));
        found
    }
}

/// Implications that together are strongly equivalent to a core statement.
pub fn pieces(store: &mut Store, statement: FormulaId) -> Result<Vec<Piece>> {
    let (mut found, mut pending) = (Vec::new(), vec![Piece { body: Vec::new(), head: statement }]);
    while let Some(Piece { body, head }) = pending.pop() {
        let (kind, parts) = (store.kind(head), store.parts(head).to_vec());
        let under = |more: Vec<FormulaId>, head| Piece { body: [&body[..], &more].concat(), head };
        match (kind, &parts[..]) {
            (Formula::And | Formula::True, _) => {
                pending.extend(parts.iter().rev().map(|&part| under(Vec::new(), part)))
            }
            (Formula::Implies, &[antecedent, consequent]) => {
                pending.push(under(store.conjuncts(antecedent), consequent))
            }
            (Formula::Not, &[inner]) => pending.push(under(store.conjuncts(inner), FormulaId::FALSE)),
            (Formula::Iff, &[left, right]) => {
                pending.extend([under(store.conjuncts(right), left), under(store.conjuncts(left), right)])
            }
            (Formula::Quantifier { quantifier: Quantifier::ForAll, .. }, &[inner]) => {
                let renaming = store.renaming(&store.bound_variables(head));
                pending.push(under(Vec::new(), store.substitute(inner, &renaming)));
            }
            (Formula::Aggregate(_, Side::Head), _) => pending.push(under(Vec::new(), unfolded(store, head)?)),
            // A directive has its effect if its body holds in the answer set.
            (Formula::Action(action, terms), _) => {
                let atom = as_atom(store, action, terms).ok_or(Unproved)?;
                let is_rigid = |part| matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_));
                let (mut body, tested): (Vec<_>, Vec<_>) = body.iter().partition(|&&part| is_rigid(part));
                body.extend(tested.into_iter().map(|part| store.not_not(part)));
                found.push(Piece { body, head: atom });
            }
            _ => found.push(Piece { body, head }),
        }
        if found.len() + pending.len() > tuning::PIECES {
            return Err(Unproved);
        }
    }
    Ok(found)
}

/// An atom that no input can spell, and that is the same for directives with the same effect.
fn as_atom(store: &mut Store, action: Action, terms: TermId) -> Option<FormulaId> {
    let mut terms = store.arguments(terms).to_vec();
    let name = match action {
        Action::Show => "#show",
        Action::Weak | Action::Minimize | Action::Maximize => {
            let (weight, priority) = store.weight_and_priority(*terms.first()?);
            terms.splice(..1, [if action == Action::Maximize { store.opposite(weight) } else { weight }, priority]);
            "#cost"
        }
        Action::External | Action::Heuristic | Action::Edge | Action::Project => {
            let first = *terms.first()?;
            let name = store.symbol(&format!("#{action:?}"));
            // The name of a predicate is no constant, and a priority is a term of its own.
            let (predicate, arguments) = (store.signature(first)?, store.arguments(first).to_vec());
            let text = store.add_term(Term::Text(predicate.name), &[]);
            terms[0] = store.instance(Signature { name, ..predicate }, &[&[text], &arguments[..]].concat());
            let split = terms.iter().flat_map(|&term| <[TermId; 2]>::from(store.weight_and_priority(term)));
            terms = split.collect();
            "#directive"
        }
    };
    let atom = store.function(name, &terms);
    Some(store.atom(atom))
}

/// A conditional literal or a choice as the formula that it stands for (Gebser et al., "Abstract Gringo").
pub fn unfolded(store: &mut Store, formula: FormulaId) -> Result<FormulaId> {
    let Formula::Conditional(side) = store.kind(formula) else {
        let mut cases = store.element_cases(formula).map_err(|_| Unproved)?;
        cases.retain(|case| !store.positive_predicates(case.literal).is_empty());
        let mut conjuncts = Vec::new();
        for case in cases {
            let either = store.excluded_middle(store.as_atom(case.literal).map(|_| case.literal).ok_or(Unproved)?);
            let chosen = store.rule(&case.condition, either);
            conjuncts.push(store.quantify(Quantifier::ForAll, &case.variables, chosen));
        }
        let bounds = store.bounds_of_choice(formula);
        conjuncts.push(store.not_not(bounds));
        return Ok(store.and(&conjuncts));
    };
    let (outer, mut cases) = (if side == Side::Body { Quantifier::ForAll } else { Quantifier::Exists }, Vec::new());
    for (case, instances) in store.conditional_cases(formula).map_err(|_| Unproved)? {
        let instances = instances.into_iter().map(|instance| {
            let literal = store.restricted(outer.dual(), &instance.condition, instance.literal);
            store.quantify(outer.dual(), &instance.variables, literal)
        });
        let instances = instances.collect_vec();
        let literal = store.junction(side == Side::Head, &instances);
        let mut conjuncts = Vec::new();
        if side == Side::Head {
            for &part in &case.condition {
                let is_rigid = matches!(store.kind(part), Formula::Compare(..) | Formula::Defined(_));
                conjuncts.push(if is_rigid { part } else { store.not_not(part) });
            }
        }
        conjuncts.push(store.rule(&case.condition, literal));
        let instance = store.and(&conjuncts);
        cases.push(store.quantify(outer, &case.variables, instance));
    }
    Ok(store.junction(side == Side::Body, &cases))
}
