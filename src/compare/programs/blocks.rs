//! Proves two long lists of gates equivalent block by block, where they say the same things in the same order.

use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Cuts, Gate, Window};

/// How many gates of the first list make a block.
const BLOCK: usize = 32;
/// How many blocks may fail in a row, and how many gates one may pass over.
const FAILURES: usize = 3;
/// The windows together may be this many times as large as the circuit.
const WORK: usize = 16;

struct Block<'a> {
    circuit: &'a mut Circuit,
    cuts: &'a Cuts,
    window: Window,
}

impl Block<'_> {
    /// The assumptions under which the premises hold and some goal fails.
    fn doubt(&mut self, premises: &[Gate], goals: &[Gate]) -> [Gate; 2] {
        let doubt = [self.circuit.and(premises.iter().copied()), !self.circuit.and(goals.iter().copied())];
        self.window.reach(self.circuit, self.cuts, &[&doubt, goals].concat(), usize::MAX);
        doubt
    }

    fn entails(&mut self, premises: &[Gate], goals: &[Gate]) -> bool {
        let doubt = self.doubt(premises, goals);
        !self.window.solver.is_satisfiable(self.circuit, &doubt)
    }

    /// How many of the goals, from the first on, follow from the premises.
    fn following(&mut self, premises: &[Gate], goals: &[Gate]) -> usize {
        let (mut proved, mut end, mut length) = (0, goals.len(), BLOCK);
        while proved < end {
            let batch = &goals[proved..end.min(proved + length)];
            let doubt = self.doubt(premises, batch);
            if self.window.solver.solve(self.circuit, &doubt) {
                end = proved + batch.iter().take_while(|&&goal| self.window.solver.value(self.circuit, goal)).count();
                length = (end - proved).div_ceil(2);
            } else {
                (proved, length) = (proved + batch.len(), 2 * length);
            }
        }
        proved
    }
}

/// The gates of each list that were not shown to follow from the other.
pub fn unproved(
    circuit: &mut Circuit,
    cuts: &Cuts,
    solvers: &Solvers,
    [first, second]: [&[Gate]; 2],
) -> [Vec<Gate>; 2] {
    let (mut open, mut next) = ([Vec::new(), Vec::new()], 0);
    let (mut failures, mut work) = (0, WORK * circuit.len());
    for (number, own) in first.chunks(BLOCK).enumerate() {
        if failures == FAILURES || work == 0 {
            open[0].extend(own);
            continue;
        }
        let mut block = Block { circuit, cuts, window: Window::new(solvers.sat()) };
        let premises = &first[(number * BLOCK).saturating_sub(2)..number * BLOCK + own.len()];
        let (start, mut passed, mut most) = (next.max(BLOCK) - BLOCK, 0, None);
        loop {
            next += block.following(premises, &second[next..]);
            if block.entails(&second[start..next], own) {
                failures = 0;
                break;
            }
            if block.window.widen(block.circuit, cuts, *most.get_or_insert(4 * block.window.size() + 1024)) {
                continue;
            }
            if passed == FAILURES || next == second.len() {
                open[0].extend(own);
                failures += 1;
                break;
            }
            open[1].push(second[next]);
            (next, passed) = (next + 1, passed + 1);
        }
        work = work.saturating_sub(block.window.size());
    }
    // What is left over may hold by the definitions alone.
    for rest in second[next..].chunks(8 * BLOCK) {
        let holds = failures < FAILURES && {
            let mut block = Block { circuit, cuts, window: Window::new(solvers.sat()) };
            let doubt = block.doubt(&first[first.len().max(2) - 2..], rest);
            block.window.refutes(block.circuit, cuts, &doubt, 8 * block.window.size() + 1024)
        };
        if !holds {
            open[1].extend(rest);
            failures += 1;
        }
    }
    open
}
