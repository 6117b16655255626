//! Gives each atom that one side defines the gates of the subformula of the other side that it stands for.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Cuts, Merger, Window};
use crate::compare::definitions::{Guess, Reduced};
use crate::logic::{Formula, FormulaId, Store};
use crate::solve::{Valuation, Worlds};

/// How many nodes beyond its own are looked at to confirm a guess.
const WINDOW: usize = 1024;

/// The defined atoms that the statements rest on, each with whether its value here matters.
fn needed(store: &Store, side: &Reduced, statements: &[FormulaId]) -> FxHashMap<FormulaId, bool> {
    let (mut needed, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let mut pending = statements.iter().filter(|_| !side.order.is_empty()).map(|&own| (own, true)).collect_vec();
    while let Some((node, is_here)) = pending.pop() {
        let rules = side.definitions.get(&node);
        if (rules.is_some() || store.depth(node) > 3) && !seen.insert((node, is_here)) {
            continue;
        }
        let Some(rules) = rules else {
            pending.extend(store.parts(node).iter().map(|&part| (part, is_here && store.kind(node) != Formula::Not)));
            continue;
        };
        let is_here = is_here || rules.iter().any(|&(_, rest)| rest != FormulaId::FALSE);
        *needed.entry(node).or_default() |= is_here;
        pending.extend(rules.iter().flat_map(|&(body, rest)| [(body, is_here), (rest, is_here)]));
    }
    needed
}

/// Returns the hidden atoms that have no definition.
///
/// If the other side has hidden atoms without a definition too, they may be shared, and no guess is taken up.
pub fn merge(
    store: &Store,
    solvers: &Solvers,
    (circuit, merger): (&mut Circuit, &mut Merger),
    (side, valuation): (&Reduced, &mut Valuation),
    open: &[FormulaId],
    is_shared: bool,
) -> FxHashSet<FormulaId> {
    let (needed, mut undefined) = (needed(store, side, open), FxHashSet::from_iter(side.remaining.iter().copied()));
    let guessed = side.guesses.iter().filter(|_| !is_shared).map(|guess| (guess.place, guess.atom, Some(guess)));
    let defined = side.order.iter().enumerate().map(|(place, &atom)| (place, atom, None));
    for (_, atom, guess) in guessed.merge_by(defined, |first, second| first.0 <= second.0) {
        let (Worlds { here, there }, is_here) = match (guess, needed.get(&atom)) {
            (Some(guess), _)
                if undefined.contains(&atom)
                    && let Some(value) = confirmed(store, solvers, circuit, &merger.cuts, valuation, guess) =>
            {
                undefined.remove(&atom);
                (value, true)
            }
            (None, Some(&is_here)) => (valuation.of(circuit, atom), is_here),
            _ => continue,
        };
        let mut merged = |gate, is_there| merger.merged(circuit, gate, is_there, || solvers.small_sat());
        let value = Worlds { there: merged(there, true), here: if is_here { merged(here, false) } else { here } };
        valuation.set(atom, value);
    }
    undefined
}

/// The value of a guessed atom, if its statements allow it no other.
fn confirmed(
    store: &Store,
    solvers: &Solvers,
    circuit: &mut Circuit,
    cuts: &Cuts,
    valuation: &mut Valuation,
    guess: &Guess,
) -> Option<Worlds> {
    let (forced, doubt) = guess.least(store, circuit, valuation);
    let mut window = Window::new(solvers.small_sat());
    window.reach(circuit, cuts, &doubt, 16 * WINDOW);
    window.refutes(circuit, cuts, &doubt, 4 * window.size() + WINDOW).then_some(forced)
}
