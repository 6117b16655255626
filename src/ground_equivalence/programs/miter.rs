//! Compares two theories as one circuit, in which each defined atom of one side is merged with its subformula of the other.
//!
//! So a long chain of definitions is proved link by link. Nothing is merged without a proof.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::merging::merge;
use super::pieces::pieces;
use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Gate, Merger, Solver};
use crate::fault::Result;
use crate::ground_equivalence::Comparison;
use crate::ground_equivalence::definitions::Reduced;
use crate::ground_equivalence::forced::consistent_worlds;
use crate::logic::{FormulaId, Store};
use crate::solve::{Valuation, Worlds};
use crate::tuning;

/// The atoms there, and then those here, of an interpretation that is a model of just one side. If its world there alone
/// tells the sides apart, it has no other.
type Countermodel = Vec<FxHashSet<FormulaId>>;

/// Models of one side that violate one of the `open` statements of the other; none if there is none. The atoms that are
/// not defined are shared. The largest of those statements has `size` nodes.
pub fn countermodels(
    store: &mut Store,
    solvers: &Solvers,
    comparison: &Comparison,
    mut sides: [&Reduced; 2],
    mut open: [Vec<FormulaId>; 2],
    size: usize,
) -> Result<Vec<Countermodel>> {
    let rank = |side: &Reduced| (side.order.len(), side.statements.len());
    if rank(sides[0]) > rank(sides[1]) {
        sides.reverse();
        open.reverse();
    }
    let inputs: FxHashSet<_> = comparison.inputs.iter().copied().collect();
    let open = open.map(|statements| pieces(store, &statements, &comparison.hints));
    let atoms = sides.iter().map(|side| side.atoms(store, &side.statements)).kmerge().dedup().collect_vec();
    let mut circuit = solvers.circuit();
    let worlds = consistent_worlds(store, &mut circuit, &atoms, |atom| inputs.contains(&atom));
    let mut valuations = sides.map(|side| Valuation::new(store, worlds.iter().copied()).defining(&side.definitions));
    let gates = |circuit: &mut Circuit, valuation: &mut Valuation, side: usize| {
        let gates = open[side].iter().map(|&statement| valuation.of(circuit, statement).here);
        gates.filter(|&gate| gate != Gate::TRUE).collect_vec()
    };
    let first = gates(&mut circuit, &mut valuations[0], 0);
    let mut merger = Merger::new(&circuit, valuations[0].known().map(|node| [node.here, node.there]));
    merge(store, solvers, &mut circuit, &mut merger, sides[1], &mut valuations[1], &open[1]);
    let gates = [first, gates(&mut circuit, &mut valuations[1], 1)];

    let undefined = sides.map(|side| side.remaining.iter().copied().collect());
    let mut miter = Miter { solvers, circuit, sides, valuations, worlds, gates, undefined };

    let known = miter.gates.each_ref().map(|gates| gates.iter().copied().collect::<FxHashSet<_>>());
    let goals = [0, 1]
        .map(|side| miter.gates[side].iter().copied().filter(|gate| !known[1 - side].contains(gate)).collect_vec());
    if size > tuning::LARGE_STATEMENT && goals.iter().any(|goals| !goals.is_empty()) {
        let found = miter.likely_countermodels(&goals)?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    let is_settled = size > tuning::LARGE_STATEMENT && miter.undefined.iter().all(FxHashSet::is_empty);
    if is_settled {
        return Ok(Vec::new());
    }
    (0..2).find_map(|side| miter.violation(side, &goals[1 - side]).transpose()).into_iter().collect()
}

struct Miter<'a> {
    solvers: &'a Solvers<'a>,
    circuit: Circuit,
    sides: [&'a Reduced; 2],
    valuations: [Valuation<'a>; 2],
    worlds: Vec<(FormulaId, Worlds)>,
    /// For each side, the gates of its open statements, and its hidden atoms that have no definition.
    gates: [Vec<Gate>; 2],
    undefined: [FxHashSet<FormulaId>; 2],
}

impl Miter<'_> {
    fn theory(&mut self, side: usize) -> Worlds {
        let whole = self.valuations[side].of_all(&mut self.circuit, &self.sides[side].statements);
        Worlds { here: self.circuit.and(self.gates[side].iter().copied().chain([whole.here])), ..whole }
    }

    /// A model of a side in which one of the goals fails. They are tried one by one.
    fn violation(&mut self, side: usize, goals: &[Gate]) -> Result<Option<Countermodel>> {
        if goals.is_empty() {
            return Ok(None);
        }
        let (mut solver, theories) = (self.solvers.sat(), [0, 1].map(|side| self.theory(side)));
        solver.assert(&self.circuit, theories[side].here);
        for &goal in goals {
            if !solver.knows(goal) && solver.solve(&self.circuit, &self.circuit.conjuncts(!goal))? {
                return Ok(Some(self.read(&mut solver, theories.map(|theory| theory.there))));
            }
        }
        Ok(None)
    }

    /// Countermodels that are likely to show in some context. If all hidden atoms are defined, each does.
    ///
    /// An atom without a definition can break its own side's rules at will. That tells only if it is false, and no rule is
    /// broken there.
    fn likely_countermodels(&mut self, goals: &[Vec<Gate>; 2]) -> Result<Vec<Countermodel>> {
        let theories = [0, 1].map(|side| self.theory(side));
        let Miter { circuit, worlds, undefined, .. } = self;
        let of_side = |side: usize| {
            worlds.iter().filter(|(atom, _)| undefined[side].contains(atom)).map(|&(_, value)| value).collect_vec()
        };
        let breaches = [(0, 1), (1, 0)].map(|(side, other)| {
            let are_false = of_side(other).into_iter().map(|atom| !atom.there);
            let is_model = (!undefined[other].is_empty()).then_some(theories[other].there);
            let fails = !circuit.and(goals[other].iter().copied());
            circuit.and(are_false.chain(is_model).chain([theories[side].here, fails]))
        });
        let breach = circuit.or(breaches);
        let mut kinds = vec![Gate::TRUE];
        if undefined.iter().any(|atoms| !atoms.is_empty()) {
            let total =
                [0, 1].into_iter().flat_map(of_side).map(|atom| circuit.implies(atom.there, atom.here)).collect_vec();
            kinds.splice(..0, [!circuit.iff(theories[0].there, theories[1].there), circuit.and(total)]);
        }
        let mut solver = self.solvers.sat();
        solver.assert(&self.circuit, breach);
        let mut found = Vec::new();
        for kind in kinds {
            if solver.solve(&self.circuit, &[kind])? {
                found.push(self.read(&mut solver, theories.map(|theory| theory.there)));
            }
        }
        Ok(found)
    }

    /// `theories` are the sides there.
    fn read(&self, solver: &mut Solver, theories: [Gate; 2]) -> Countermodel {
        let mut world = |gate: fn(&Worlds) -> Gate| {
            self.worlds
                .iter()
                .filter(|(_, value)| solver.value(&self.circuit, gate(value)))
                .map(|&(atom, _)| atom)
                .collect()
        };
        let mut worlds = vec![world(|atom| atom.there), world(|atom| atom.here)];
        if !solver.values(&self.circuit, &theories).into_iter().all_equal() {
            worlds.pop();
        }
        worlds
    }
}
