//! The prenex form. With a fixed domain, the classical steps hold in here-and-there too (Lee and Palla, proposition 5).

use itertools::Itertools;

use crate::fault::{Fault, Result};
use crate::logic::{Flags, Formula, FormulaId, Quantifier, Store, TermId};
use crate::stack::deep;

/// The most quantifiers in a prefix. Equivalences may double their number at each level.
const MAX_PREFIX: usize = 100_000;

/// Variables, outermost first, with their quantifiers.
pub type Prefix = Vec<(Quantifier, TermId)>;

/// The prefix and the matrix of a sentence in normal form.
pub fn prenex(store: &mut Store, formula: FormulaId) -> Result<(Prefix, FormulaId)> {
    let mut prefix = store.variables(formula).into_iter().map(|variable| (Quantifier::ForAll, variable)).collect();
    let matrix = pull(store, formula, false, &mut prefix)?;
    Ok((prefix, matrix))
}

fn pull(store: &mut Store, formula: FormulaId, flipped: bool, prefix: &mut Prefix) -> Result<FormulaId> {
    let (kind, parts) = (store.kind(formula), store.parts(formula).to_vec());
    if !store.has(formula, Flags::QUANTIFIER) || !kind.is_connective() {
        return Ok(formula);
    }
    if let Formula::Quantifier { quantifier, bound, .. } = kind {
        let bound = store.arguments(bound).to_vec();
        let renaming = store.renaming(&bound);
        prefix.extend(
            bound.iter().map(|variable| (if flipped { quantifier.dual() } else { quantifier }, renaming[variable])),
        );
        if prefix.len() > MAX_PREFIX {
            return Err(Fault::limit(format!("the prenex form has more than {MAX_PREFIX} quantifiers"))
                .help("explain a part of it"));
        }
        let body = store.substitute(parts[0], &renaming);
        return deep(|| pull(store, body, flipped, prefix));
    }
    let flips = |index| kind == Formula::Not || (kind == Formula::Implies && index == 0);
    let parts =
        parts.into_iter().enumerate().map(|(index, part)| deep(|| pull(store, part, flipped != flips(index), prefix)));
    let parts: Vec<_> = parts.try_collect()?;
    Ok(store.add(kind, &parts))
}
