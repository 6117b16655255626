//! Finds, for a gate of one circuit, the gate of another that computes the same, however deep both are.
//!
//! Gates are merged from the inputs up. Each merged gate is a cut, so the proof for the next sees only what lies between.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Circuit, Cuts, Gate, Solver, Window};
use crate::tuning;

/// What lies between a gate and the cuts.
struct Between {
    size: usize,
    /// The most unmatched gates on one path.
    loose: usize,
}

pub struct Merger {
    cuts: Cuts,
    /// The values of each node under 128 fixed, random assignments.
    signatures: Vec<u128>,
    /// The gates of the first circuit by signature, each with the sign that makes its lowest bit 0.
    classes: FxHashMap<u128, SmallVec<[Gate; 2]>>,
    /// For each of its nodes, whether it rests only on gates that are implied.
    is_weak: Vec<bool>,
    /// For each gate that was not merged, how many such gates lie on one path down from it.
    loose: FxHashMap<Gate, usize>,
    /// In quarters, so that four successes pay for one.
    failures: usize,
}

impl Merger {
    /// All that the circuit has so far is the first circuit. Each of the `implications` is a gate and one that it implies.
    pub fn new(circuit: &Circuit, implications: impl Iterator<Item = [Gate; 2]>) -> Merger {
        let implications = implications.filter(|[stronger, weaker]| stronger != weaker);
        let implications: FxHashMap<_, _> = implications.map(|pair| (pair[0].unsigned(), pair)).collect();
        let mut is_weak = vec![false; circuit.len()];
        implications.values().for_each(|&[_, weaker]| is_weak[usize::from(weaker)] = true);
        let (cuts, (signatures, classes, loose)) =
            (Cuts { nodes: FxHashSet::default(), implications }, Default::default());
        let mut merger = Merger { cuts, signatures, classes, is_weak, loose, failures: 0 };
        merger.simulate(circuit);
        for node in circuit.nodes(0) {
            merger.is_weak[usize::from(node)] |= !circuit.is_input(node)
                && circuit.operands(node).iter().all(|&operand| merger.is_weak[usize::from(operand)]);
            let (class, member) = merger.class(node);
            merger.classes.entry(class).or_default().push(member);
        }
        merger
    }

    /// Whether the gate is one of the first circuit.
    fn has(&self, gate: Gate) -> bool {
        usize::from(gate) < self.is_weak.len()
    }

    fn simulate(&mut self, circuit: &Circuit) {
        for node in circuit.nodes(self.signatures.len()) {
            self.signatures.push(signature(circuit, node, |operand| self.signatures[usize::from(operand)]));
        }
    }

    /// The gate's class, and the gate with the sign that it has there.
    fn class(&self, gate: Gate) -> (u128, Gate) {
        class(gate, self.signatures[usize::from(gate)])
    }

    /// A gate of the first circuit that is proved to equal this one, or else the gate itself. If it `is_weak`, only
    /// gates that rest on implied ones are tried.
    pub fn merged(&mut self, circuit: &Circuit, gate: Gate, is_weak: bool, solver: impl Fn() -> Solver) -> Gate {
        let found = if self.has(gate) { Some(gate) } else { self.twin(circuit, gate, is_weak, solver) };
        self.cuts.nodes.extend(found.filter(|&found| circuit.depth(found) > tuning::SHALLOW_GATE).map(Gate::unsigned));
        found.unwrap_or(gate)
    }

    fn twin(&mut self, circuit: &Circuit, gate: Gate, is_weak: bool, solver: impl Fn() -> Solver) -> Option<Gate> {
        if self.failures >= 4 * tuning::UNMERGED_GATES {
            return None;
        }
        self.simulate(circuit);
        let between = self.between(circuit, gate);
        let is_tried = between.loose < tuning::LOOSE_GATES;
        let found = if is_tried { self.search(circuit, gate, between.size, is_weak, solver) } else { None };
        if found.is_some() {
            self.failures = self.failures.saturating_sub(1);
        } else {
            self.failures += 4 * usize::from(is_tried && is_weak);
            self.loose.insert(gate.unsigned(), between.loose + 1);
        }
        found
    }

    /// The gate has this many nodes above the cuts.
    fn search(
        &self,
        circuit: &Circuit,
        gate: Gate,
        size: usize,
        is_weak: bool,
        solver: impl Fn() -> Solver,
    ) -> Option<Gate> {
        let (class, member) = self.class(gate);
        let members = self.classes.get(&class)?.iter().copied().take(tuning::MERGED_NODES);
        let candidates = members.filter(|&other| !is_weak || self.is_weak[usize::from(other)]);
        let equal = candidates.take(tuning::MERGE_CANDIDATES).find(|&other| {
            let mut window = Window::new(solver());
            window.reach(circuit, &self.cuts, &[member, other], 4 * size + 128);
            let most = 4 * window.size() + 256;
            [[member, !other], [!member, other]].iter().all(|apart| window.refutes(circuit, &self.cuts, apart, most))
        });
        equal.map(|other| other.with_sign(member == gate))
    }

    fn between(&self, circuit: &Circuit, gate: Gate) -> Between {
        let (mut loose, mut seen, mut pending) = (0, FxHashSet::default(), vec![gate.unsigned()]);
        while let Some(node) = pending.pop()
            && seen.len() < tuning::MERGED_NODES
            && loose < tuning::LOOSE_GATES
        {
            loose = loose.max(self.loose.get(&node).copied().unwrap_or(0));
            if seen.insert(node) && !circuit.is_input(node) && !self.cuts.nodes.contains(&node) {
                pending.extend(circuit.operands(node).iter().map(|operand| operand.unsigned()));
            }
        }
        Between { size: seen.len(), loose }
    }
}

/// The values of a node, from those of its operands' nodes. An input gets random ones.
fn signature(circuit: &Circuit, node: Gate, known: impl Fn(Gate) -> u128) -> u128 {
    match circuit.is_input(node) {
        true => fastrand::Rng::with_seed(usize::from(node) as u64).u128(..),
        false => circuit.operands(node).iter().fold(!0, |all, &gate| all & signed(gate, known(gate.unsigned()))),
    }
}

/// The class of a gate whose node has this signature, and the gate with the sign that makes its lowest bit 0.
fn class(gate: Gate, signature: u128) -> (u128, Gate) {
    let signature = signed(gate, signature);
    if signature & 1 == 0 { (signature, gate) } else { (!signature, !gate) }
}

fn signed(gate: Gate, value: u128) -> u128 {
    if gate.is_positive() { value } else { !value }
}
