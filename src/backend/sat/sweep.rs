//! Finds an earlier gate that computes the same function as a new one, where the two differ only near their tops.
//!
//! Merging such gates from the inputs up keeps two similar circuits one circuit, which a search alone would not notice.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Circuit, Gate, Solver};

/// The most candidates for one gate, and the most nodes that are opened to compare with one.
const CANDIDATES: usize = 3;
/// The most gates of a class among which they are chosen.
const SCANNED: usize = 1024;
const OPENED: usize = 256;
/// Nodes this far below a gate are not opened.
const DEPTH: usize = 6;
/// How many gates may go unmatched, beyond those that successes pay for.
const FAILURES: usize = 1000;

#[derive(Default)]
pub struct Sweeper {
    /// The values of each node under 128 fixed, random assignments.
    signatures: FxHashMap<Gate, u128>,
    /// The known gates by signature, each with the sign that makes its lowest bit 0.
    classes: FxHashMap<u128, Vec<Gate>>,
    known: FxHashSet<Gate>,
    failures: usize,
}

/// The values of a node, from those of its operands' nodes. An input gets random ones.
pub(super) fn signature(circuit: &Circuit, node: Gate, known: impl Fn(Gate) -> u128) -> u128 {
    match circuit.is_input(node) {
        true => fastrand::Rng::with_seed(usize::from(node) as u64).u128(..),
        false => circuit.operands(node).iter().fold(!0, |all, &gate| all & signed(gate, known(gate.unsigned()))),
    }
}

/// Values of the inputs that make a gate true, if a few thousand random ones do.
pub fn by_chance(circuit: &Circuit, gate: Gate) -> Option<Vec<Gate>> {
    let (cone, mut values) = (circuit.cone(&[gate], |_| false), vec![0; circuit.len()]);
    let mut random = fastrand::Rng::with_seed(0);
    (0..16).find_map(|_| {
        for &node in &cone {
            values[usize::from(node)] = match circuit.is_input(node) {
                true => random.u128(..),
                false => signature(circuit, node, |operand| values[usize::from(operand)]),
            };
        }
        let bit = std::num::NonZero::new(signed(gate, values[usize::from(gate)]))?.trailing_zeros();
        let inputs = cone.iter().filter(|&&node| circuit.is_input(node));
        Some(inputs.map(|&input| input.with_sign(values[usize::from(input)] >> bit & 1 == 1)).collect())
    })
}

/// The class of a gate whose node has this signature, and the gate with the sign that makes its lowest bit 0.
pub(super) fn class(gate: Gate, signature: u128) -> (u128, Gate) {
    let signature = signed(gate, signature);
    if signature & 1 == 0 { (signature, gate) } else { (!signature, !gate) }
}

fn signed(gate: Gate, value: u128) -> u128 {
    if gate.is_positive() { value } else { !value }
}

impl Sweeper {
    /// The gate's class, and the gate with the sign that it has there.
    fn class(&mut self, circuit: &Circuit, gate: Gate) -> (u128, Gate) {
        for node in circuit.cone(&[gate], |node| self.signatures.contains_key(&node)) {
            self.signatures.insert(node, signature(circuit, node, |operand| self.signatures[&operand]));
        }
        class(gate, self.signatures[&gate.unsigned()])
    }

    pub fn add(&mut self, circuit: &Circuit, gate: Gate) {
        let (class, member) = self.class(circuit, gate);
        self.classes.entry(class).or_default().extend(self.known.insert(member).then_some(member));
    }

    /// A known gate that is proved to equal this one, or else the gate itself.
    pub fn representative(&mut self, circuit: &Circuit, gate: Gate, solver: impl Fn() -> Solver) -> Gate {
        let (class, member) = self.class(circuit, gate);
        if self.known.contains(&member) || self.failures >= FAILURES {
            return gate;
        }
        // Gates that are rarely true all look alike, so those with the same surroundings go first.
        let own: FxHashSet<_> = surroundings(circuit, member).into_iter().collect();
        let overlap =
            |&other: &Gate| Reverse(surroundings(circuit, other).iter().filter(|node| own.contains(node)).count());
        let candidates =
            self.classes.get(&class).into_iter().flatten().copied().take(SCANNED).sorted_by_cached_key(overlap);
        let has_candidates = candidates.len() > 0;
        let equal = candidates.take(CANDIDATES).find(|&other| agree_nearby(circuit, [member, other], solver()));
        self.failures =
            if equal.is_some() { self.failures.saturating_sub(1) } else { self.failures + usize::from(has_candidates) };
        equal.map_or(gate, |other| other.with_sign(member == gate))
    }
}

/// Some of the nodes two and three steps below a gate.
fn surroundings(circuit: &Circuit, gate: Gate) -> Vec<Gate> {
    let below = |nodes: &[Gate]| {
        nodes.iter().flat_map(|&node| circuit.operands(node)).map(|node| node.unsigned()).take(32).collect_vec()
    };
    let second = below(&below(&[gate]));
    [below(&second), second].concat()
}

/// Whether two gates are the same function of the nodes that they share, a little way below them.
fn agree_nearby(circuit: &Circuit, pair: [Gate; 2], mut solver: Solver) -> bool {
    // Each node with a bit for each of the two gates that leads to it, and its least distance from them.
    let mut frontier = BTreeMap::from([(pair[0].unsigned(), (1, 0)), (pair[1].unsigned(), (2, 0))]);
    let mut opened = Vec::new();
    while let Some((node, (sides, depth))) = frontier.pop_last().filter(|_| opened.len() < OPENED) {
        // A shared node at the very top is opened too: in `(a & b) & b` it is not independent of its sibling.
        if depth < (if sides == 3 { 2 } else { DEPTH })
            && !circuit.is_input(node)
            && circuit.operands(node).len() <= 4 * OPENED
        {
            for operand in circuit.operands(node) {
                let entry = frontier.entry(operand.unsigned()).or_insert((0, DEPTH));
                *entry = (entry.0 | sides, entry.1.min(depth + 1));
            }
            opened.push(node);
        }
    }
    let (mut scratch, mut copies) = (Circuit::default(), FxHashMap::<Gate, Gate>::default());
    let copy = |scratch: &mut Circuit, copies: &mut FxHashMap<Gate, Gate>, gate: Gate| {
        copies.entry(gate.unsigned()).or_insert_with(|| scratch.input()).with_sign(gate.is_positive())
    };
    for &node in opened.iter().rev() {
        let operands: Vec<_> =
            circuit.operands(node).iter().map(|&operand| copy(&mut scratch, &mut copies, operand)).collect();
        copies.insert(node, scratch.and(operands));
    }
    let [first, second] = pair.map(|gate| copy(&mut scratch, &mut copies, gate));
    let agree = scratch.iff(first, second);
    !solver.is_satisfiable(&scratch, &[!agree])
}
