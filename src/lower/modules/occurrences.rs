//! Where the atoms of a statement stand.

use rustc_hash::FxHashSet;

use crate::logic::{Formula, FormulaId, Quantifier, Side, Store, TermId};

#[derive(Default)]
pub struct Occurrences {
    /// The atoms that the statement derives: those in no antecedent, in no condition and under no `not`.
    pub derived: Vec<TermId>,
    /// The atoms in an antecedent that is no plain body, and under no `not`. Its rules may have these in heads too.
    pub nested: Vec<TermId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// A consequent whose antecedents all join the body of a rule.
    Head,
    /// Within `|` or `?` there.
    Alternative,
    Body,
    Nested,
}

impl Occurrences {
    /// The `statement` is in normal form.
    pub fn of(store: &Store, statement: FormulaId) -> Occurrences {
        use Place::*;
        let (mut found, mut seen) = (Occurrences::default(), FxHashSet::default());
        let mut pending = vec![(statement, Head)];
        while let Some((formula, place)) = pending.pop() {
            if !seen.insert((formula, place)) {
                continue;
            }
            let (kind, parts) = store.node(formula);
            let [first, others] = match (kind, place) {
                (Formula::Atom(atom), Head | Alternative) => {
                    found.derived.push(atom);
                    continue;
                }
                (Formula::Atom(atom), Nested) => {
                    found.nested.push(atom);
                    continue;
                }
                (Formula::Not, _) => continue,
                (Formula::And, _) | (_, Nested) => [place; 2],
                (Formula::Or | Formula::Quantifier { quantifier: Quantifier::Exists, .. }, Body) => [Body; 2],
                (_, Body) => [Nested; 2],
                (Formula::Quantifier { quantifier: Quantifier::ForAll, .. }, _) => [place; 2],
                (Formula::Or | Formula::Quantifier { .. } | Formula::Aggregate(_, Side::Head), _) => [Alternative; 2],
                (Formula::Implies, Head) => [Body, Head],
                (Formula::Implies, _) => [Nested, Alternative],
                (Formula::Element(_) | Formula::Conditional(_), _) => [Alternative, Nested],
                _ => [Nested; 2],
            };
            pending.extend(parts.iter().enumerate().map(|(at, &part)| (part, if at == 0 { first } else { others })));
        }
        found
    }
}
