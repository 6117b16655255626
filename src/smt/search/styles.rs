//! The ways in which an obligation is put to the prover, and the axioms that go with it.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::backend::Engine;
use crate::smt::attempt::Effort;
use crate::smt::encoding::{Bool, Language, Style};

/// What hangs on a claim. A proof may do without a guess.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stake {
    Goal,
    /// A goal about a walk through a range.
    Walk,
    Guess,
}

pub struct Try {
    pub style: Style,
    pub engine: Engine,
    /// In the prover's units of resource.
    pub limit: u64,
    pub most_axioms: usize,
}

pub fn tries(effort: Effort, stake: Stake) -> Vec<Try> {
    use Engine::{Matching, Models, Other, Usual};
    use Style::{Axioms, KnownIntegers, Macros, TotalOrder, Triggers};
    let mut tries = match stake {
        Stake::Guess => vec![(Macros, Usual, 25_000, 60)],
        Stake::Goal => vec![(Macros, Usual, 80_000, 60), (Axioms, Usual, 80_000, 60), (Triggers, Matching, 20_000, 60)],
        Stake::Walk => {
            vec![(TotalOrder, Matching, 150_000, 60), (TotalOrder, Usual, 150_000, 60), (Macros, Usual, 60_000, 60)]
        }
    };
    match (effort, stake) {
        (Effort::Quick, _) => {}
        (_, Stake::Guess) => tries.push((Axioms, Usual, 100_000, 60)),
        (_, Stake::Goal) => {
            tries.extend([
                (KnownIntegers, Matching, 600_000, 60),
                (Macros, Other, 300_000, 60),
                (Macros, Models, 600_000, 60),
                (Macros, Usual, 100_000, 8),
            ]);
            tries.extend(
                [Macros, Axioms, Triggers, KnownIntegers, TotalOrder].map(|style| (style, Usual, 2_000_000, 300)),
            );
        }
        (_, Stake::Walk) => tries.extend([Matching, Usual].map(|engine| (TotalOrder, engine, 5_000_000, 300))),
    }
    tries.into_iter().map(|(style, engine, limit, most_axioms)| Try { style, engine, limit, most_axioms }).collect()
}

impl Try {
    /// Whether a model for it, with all the axioms, is reason to try no other.
    pub fn is_conclusive(&self) -> bool {
        self.engine == Engine::Usual && !matches!(self.style, Style::KnownIntegers | Style::TotalOrder)
    }
}

/// The numbers of the axioms that are closest to a claim, by the relations that they share.
pub fn nearest(language: &Language, axioms: &[Bool], claim: &Bool, most: usize) -> Vec<usize> {
    if axioms.len() <= most {
        return (0..axioms.len()).collect();
    }
    let mut known: FxHashSet<_> = language.relations_in(claim).into_iter().collect();
    let mut rest = axioms.iter().map(|axiom| language.relations_in(axiom)).enumerate().collect_vec();
    let mut chosen = Vec::new();
    while chosen.len() < most {
        let layer = rest.extract_if(.., |(_, ids)| ids.is_empty() || ids.iter().any(|id| known.contains(id)));
        let layer = layer.sorted_by_key(|(_, ids)| ids.iter().filter(|id| !known.contains(id)).count());
        if layer.len() == 0 {
            break;
        }
        for (number, ids) in layer.take(most - chosen.len()) {
            chosen.push(number);
            known.extend(ids);
        }
    }
    chosen
}
