//! The precedence of the connectives, in Hither's language, in F2LP's and in anthem's.

use smallvec::SmallVec;

use super::Dialect;
use super::builder::Builder;
use crate::fault::{Fault, Span};
use crate::logic::{Formula, FormulaId, Store, formula_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    StrongIff,
    If,
}

use Connective::*;

/// Whose rules the arrows follow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Arrows {
    #[default]
    Dialect,
    Anthem,
}

/// An operand with the connective before it. That of a chain's first link is ignored.
type Link = (Connective, FormulaId);

/// Connectives that bind alike, loosest first.
const USUAL: &[&[Connective]] = &[&[If], &[Iff, StrongIff], &[Implies], &[Or], &[And]];
const F2LP: &[&[Connective]] = &[&[Implies], &[Iff, StrongIff], &[Or, And]];

impl Builder<'_, '_> {
    pub fn group(&mut self, span: Span, first: FormulaId, mut chain: Vec<Link>) -> FormulaId {
        if chain.is_empty() {
            return first;
        }
        chain.insert(0, (And, first));
        let usual = group(self.store, &chain, USUAL, true);
        if self.arrows == Arrows::Anthem {
            return as_anthem(self.store, &chain);
        }
        if self.dialect != Dialect::F2lp {
            return usual;
        }
        // `F <- G` is the text `G -> F`.
        let sides = chain.chunk_by(|_, next| next.0 != If).rev();
        let swapped: Vec<Link> =
            sides.flat_map(|side| [(Implies, side[0].1)].into_iter().chain(side[1..].iter().copied())).collect();
        let read = group(self.store, &swapped, F2LP, false);
        if read != usual {
            let [read, usual] = [read, usual].map(|formula| formula_text(self.store, formula, 300));
            let warning = Fault::input(format!("F2LP reads this as `{read}`, where the usual reading is `{usual}`"));
            self.warnings.push(warning.at(span).help("F2LP's reading is used; add brackets to say which is meant"));
        }
        read
    }
}

/// `->` and `<->` bind alike and group to the right. `<-` binds tighter.
fn as_anthem(store: &mut Store, chain: &[Link]) -> FormulaId {
    let sides = chain.chunk_by(|_, next| !matches!(next.0, Implies | Iff));
    let sides: Vec<Link> = sides.map(|side| (side[0].0, group(store, side, USUAL, true))).collect();
    let joined = sides.into_iter().rev().reduce(|(arrow, right), (before, left)| {
        (before, store.add(if arrow == Iff { Formula::Iff } else { Formula::Implies }, &[left, right]))
    });
    joined.map_or(chain[0].1, |whole| whole.1)
}

fn group(store: &mut Store, chain: &[Link], levels: &[&[Connective]], implications_to_right: bool) -> FormulaId {
    let (Some((level, tighter)), [_, _, ..]) = (levels.split_first(), chain) else { return chain[0].1 };
    if !chain[1..].iter().any(|link| level.contains(&link.0)) {
        return group(store, chain, tighter, implications_to_right);
    }
    let operands = chain.chunk_by(|_, next| !level.contains(&next.0));
    let operands: SmallVec<[Link; 8]> =
        operands.map(|part| (part[0].0, group(store, part, tighter, implications_to_right))).collect();
    if **level == [Implies] && implications_to_right {
        let operands = operands.iter().rev().map(|link| link.1);
        return operands.reduce(|then, given| store.add(Formula::Implies, &[given, then])).unwrap_or(chain[0].1);
    }
    let mut left = operands[0].1;
    for run in operands[1..].chunk_by(|first, next| first.0 == next.0 && matches!(first.0, And | Or)) {
        let mut parts: SmallVec<[FormulaId; 8]> = [left].into_iter().chain(run.iter().map(|link| link.1)).collect();
        let kind = match run[0].0 {
            And => Formula::And,
            Or => Formula::Or,
            Iff => Formula::Iff,
            StrongIff => Formula::StrongIff,
            Implies => Formula::Implies,
            If => {
                parts.reverse();
                Formula::Implies
            }
        };
        left = store.add(kind, &parts);
    }
    left
}
