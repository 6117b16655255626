//! The constants that stand where numbers do.

use super::{Binary, Flags, Formula, FormulaId, Relation, Store, Symbol, Term, TermId, Unary};

/// Those of one statement.
pub struct Numbers {
    /// In arithmetic and intervals.
    pub operands: Vec<(Symbol, TermId)>,
    /// In `<` and its like, and as the bounds of aggregates.
    pub ordered: Vec<(Symbol, TermId)>,
}

impl Numbers {
    pub fn of(store: &Store, statement: FormulaId) -> Numbers {
        let (mut operands, mut ordered) = (Vec::new(), Vec::new());
        store.walk(statement, |node| {
            let kind = store.kind(node);
            match kind {
                Formula::Compare(Relation::Equal | Relation::Unequal, ..) => {}
                Formula::Compare(..) | Formula::Bound(..) => ordered.extend(kind.terms()),
                Formula::Atom(tuple) if store.is_costing(node) => {
                    operands.extend(store.arguments(tuple).iter().take(2))
                }
                _ => {}
            }
            for term in kind.terms() {
                store.walk_term(term, |term| {
                    let computes = match store.term(term) {
                        Term::Binary(operator) => operator != Binary::At,
                        kind => matches!(kind, Term::Interval | Term::Unary(Unary::Absolute | Unary::Complement)),
                    };
                    operands.extend(if computes { store.arguments(term) } else { &[] });
                    store.term_has(term, Flags::ARITHMETIC | Flags::INTERVAL)
                });
            }
            true
        });
        let constant = |term| Some((store.as_constant(term)?, term));
        let [operands, ordered] = [operands, ordered].map(|terms| terms.into_iter().filter_map(constant).collect());
        Numbers { operands, ordered }
    }
}
