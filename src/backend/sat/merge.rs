//! Finds, for a gate of one circuit, the gate of another that computes the same, however deep both are.
//!
//! Gates are merged from the inputs up. Each merged gate is a cut, so the proof for the next sees only what lies between.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::sweep::{class, signature};
use super::{Circuit, Cuts, Gate, Solver, Window};

/// The most candidates for one gate.
const CANDIDATES: usize = 4;
/// The most nodes of a gate's own that are looked at.
const OWN: usize = 4096;
/// How many gates may go unmatched, beyond those that successes pay for.
const FAILURES: usize = 40;
/// A gate that rests on more unmatched ones than this, one below the other, is not tried.
const LOOSE: usize = 4;
/// A gate no deeper than this is not worth a cut.
const SHALLOW: u32 = 3;

/// Which of a gate's leaves lie below a node. Beyond 512, leaves share bits.
type Coverage = [u64; 8];

/// What lies between a gate and the cuts.
#[derive(Default)]
struct Own {
    /// The cuts and the inputs that it is built from.
    leaves: Vec<Gate>,
    size: usize,
    /// The most unmatched gates on one path.
    loose: usize,
}

pub struct Merger {
    pub cuts: Cuts,
    /// For each node of the first circuit, those that have it as an operand.
    parents: Vec<SmallVec<[Gate; 2]>>,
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
        let (cuts, parents) =
            (Cuts { nodes: FxHashSet::default(), implications }, vec![SmallVec::new(); circuit.len()]);
        let (signatures, classes, loose) = Default::default();
        let mut merger = Merger { cuts, parents, signatures, classes, is_weak, loose, failures: 0 };
        merger.simulate(circuit);
        for node in circuit.nodes(0) {
            merger.is_weak[usize::from(node)] |=
                !circuit.is_input(node) && circuit.operands(node).iter().all(|&own| merger.is_weak[usize::from(own)]);
            circuit.operands(node).iter().for_each(|&operand| merger.parents[usize::from(operand)].push(node));
            let (class, member) = merger.class(node);
            merger.classes.entry(class).or_default().push(member);
        }
        merger
    }

    /// Whether the gate is one of the first circuit.
    fn has(&self, gate: Gate) -> bool {
        usize::from(gate) < self.parents.len()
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
        let found = match self.has(gate) {
            true => Some(gate),
            false if self.failures >= 4 * FAILURES => None,
            false => {
                self.simulate(circuit);
                let own = self.own(circuit, gate);
                let is_tried = own.loose < LOOSE;
                let found = is_tried.then(|| self.search(circuit, gate, &own, is_weak, solver)).flatten();
                match found {
                    Some(_) => self.failures = self.failures.saturating_sub(1),
                    None => {
                        self.failures += 4 * usize::from(is_tried && is_weak);
                        self.loose.insert(gate.unsigned(), own.loose + 1);
                    }
                }
                found
            }
        };
        self.cuts.nodes.extend(found.filter(|&found| circuit.depth(found) > SHALLOW).map(Gate::unsigned));
        found.unwrap_or(gate)
    }

    fn search(
        &self,
        circuit: &Circuit,
        gate: Gate,
        own: &Own,
        is_weak: bool,
        solver: impl Fn() -> Solver,
    ) -> Option<Gate> {
        let (class, member) = self.class(gate);
        let members = self.classes.get(&class)?;
        let fits = |&gate: &Gate| !is_weak || self.is_weak[usize::from(gate)];
        // Gates that are rarely true all look alike, so among many the structure decides.
        let likely = if members.len() > 2 { self.ancestors(circuit, own, class) } else { Vec::new() };
        let candidates =
            likely.into_iter().filter(fits).take(CANDIDATES - 1).chain(members.iter().copied().take(OWN).filter(fits));
        let equal = candidates.unique().take(CANDIDATES).find(|&other| {
            let mut window = Window::new(solver());
            window.reach(circuit, &self.cuts, &[member, other], 4 * own.size + 128);
            let most = 4 * window.size() + 256;
            [[member, !other], [!member, other]].iter().all(|apart| window.refutes(circuit, &self.cuts, apart, most))
        });
        equal.map(|other| other.with_sign(member == gate))
    }

    fn own(&self, circuit: &Circuit, gate: Gate) -> Own {
        let (mut own, mut seen, mut pending) = (Own::default(), FxHashSet::default(), vec![gate.unsigned()]);
        while let Some(node) = pending.pop().filter(|_| seen.len() < OWN && own.loose < LOOSE) {
            own.loose = own.loose.max(self.loose.get(&node).copied().unwrap_or(0));
            match seen.insert(node) {
                true if circuit.is_input(node) || self.cuts.nodes.contains(&node) => own.leaves.push(node),
                true => pending.extend(circuit.operands(node).iter().map(|operand| operand.unsigned())),
                false => {}
            }
        }
        Own { size: seen.len(), ..own }
    }

    /// The members of a class a little way above the leaves. Those that rest on the most come first, and then the lowest.
    fn ancestors(&self, circuit: &Circuit, Own { leaves, size, .. }: &Own, class: u128) -> Vec<Gate> {
        let parents = |node: Gate| self.parents.get(usize::from(node)).map_or(&[][..], |parents| parents);
        let cuts = leaves.iter().filter(|leaf| self.cuts.nodes.contains(leaf)).sorted().rev().take(2).collect_vec();
        let rarest = leaves.iter().filter(|_| cuts.is_empty()).min_by_key(|&&leaf| parents(leaf).len());
        let mut pending: BTreeSet<_> = cuts.into_iter().chain(rarest).copied().collect();
        let mut covered = FxHashMap::default();
        for (at, &leaf) in leaves.iter().enumerate() {
            covered.insert(leaf, std::array::from_fn(|word| u64::from(word == at / 64 % 8) << (at % 64)));
        }
        let (mut found, most) = (Vec::new(), 2 * size + 64);
        for _ in 0..most {
            let Some(node) = pending.pop_first() else { break };
            pending.extend(parents(node).iter().take(most));
            let coverage = self.cover(circuit, node, 8, &mut covered);
            let (own, member) = self.class(node);
            if own == class {
                found.push((Reverse(coverage.iter().map(|word| word.count_ones()).sum::<u32>()), member));
            }
        }
        found.into_iter().sorted().map(|(_, member)| member).collect()
    }

    fn cover(&self, circuit: &Circuit, node: Gate, depth: usize, covered: &mut FxHashMap<Gate, Coverage>) -> Coverage {
        let mut coverage = covered.get(&node).copied().unwrap_or_default();
        for operand in circuit.operands(node).iter().take(OWN).map(|operand| operand.unsigned()) {
            let below = match covered.get(&operand) {
                Some(&known) => known,
                None if depth == 0 || self.cuts.nodes.contains(&operand) => continue,
                None => self.cover(circuit, operand, depth - 1, covered),
            };
            coverage.iter_mut().zip(below).for_each(|(word, more)| *word |= more);
        }
        covered.insert(node, coverage);
        coverage
    }
}
