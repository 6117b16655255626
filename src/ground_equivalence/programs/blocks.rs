//! Proves two long lists of gates equivalent block by block, where they say the same things in the same order.

use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Cuts, Gate, Window};
use crate::tuning;

struct Block<'a> {
    circuit: &'a mut Circuit,
    cuts: &'a Cuts,
    window: Window,
}

impl Block<'_> {
    /// The assumptions under which the premises hold and some goal fails.
    fn breach(&mut self, premises: &[Gate], goals: &[Gate]) -> [Gate; 2] {
        let breach = [self.circuit.and(premises.iter().copied()), !self.circuit.and(goals.iter().copied())];
        self.window.reach(self.circuit, self.cuts, &[&breach, goals].concat(), usize::MAX);
        breach
    }

    fn entails(&mut self, premises: &[Gate], goals: &[Gate]) -> bool {
        let breach = self.breach(premises, goals);
        !self.window.solver.is_satisfiable(self.circuit, &breach)
    }

    /// How many of the goals, from the first on, follow from the premises.
    fn following(&mut self, premises: &[Gate], goals: &[Gate]) -> usize {
        let (mut proved, mut end, mut length) = (0, goals.len(), tuning::BLOCK_GATES);
        while proved < end {
            let batch = &goals[proved..end.min(proved + length)];
            let breach = self.breach(premises, batch);
            if self.window.solver.solve(self.circuit, &breach) {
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
    let (mut failures, mut work) = (0, tuning::BLOCK_WORK * circuit.len());
    for (number, gates) in first.chunks(tuning::BLOCK_GATES).enumerate() {
        if failures == tuning::FAILED_BLOCKS || work == 0 {
            open[0].extend(gates);
            continue;
        }
        let mut block = Block { circuit, cuts, window: Window::new(solvers.sat()) };
        let premises =
            &first[(number * tuning::BLOCK_GATES).saturating_sub(2)..number * tuning::BLOCK_GATES + gates.len()];
        let (start, mut passed, mut most) = (next.max(tuning::BLOCK_GATES) - tuning::BLOCK_GATES, 0, None);
        loop {
            next += block.following(premises, &second[next..]);
            if block.entails(&second[start..next], gates) {
                failures = 0;
                break;
            }
            if block.window.widen(block.circuit, cuts, *most.get_or_insert(4 * block.window.size() + 1024)) {
                continue;
            }
            if passed == tuning::FAILED_BLOCKS || next == second.len() {
                open[0].extend(gates);
                failures += 1;
                break;
            }
            open[1].push(second[next]);
            (next, passed) = (next + 1, passed + 1);
        }
        work = work.saturating_sub(block.window.size());
    }
    // What is left over may hold by the definitions alone.
    for rest in second[next..].chunks(8 * tuning::BLOCK_GATES) {
        let holds = failures < tuning::FAILED_BLOCKS && {
            let mut block = Block { circuit, cuts, window: Window::new(solvers.sat()) };
            let breach = block.breach(&first[first.len().max(2) - 2..], rest);
            block.window.refutes(block.circuit, cuts, &breach, 8 * block.window.size() + 1024)
        };
        if !holds {
            open[1].extend(rest);
            failures += 1;
        }
    }
    open
}
