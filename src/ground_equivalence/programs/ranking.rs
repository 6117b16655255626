//! Optimisation under programs as contexts.
//!
//! A context can leave any two answer sets as the only ones. So the sides must have the same answer sets, and rank them alike.

use itertools::Itertools;

use super::{spoiling_rules, with_some_of};
use crate::backend::Solvers;
use crate::fault::{Fault, Result};
use crate::ground::with_exclusions;
use crate::ground_equivalence::comparison::{Comparison, Costs, Difference};
use crate::logic::{FormulaId, Relation, Store};
use crate::setting::Setting;
use crate::solve::stable::{Program, Search};
use crate::words::words;

pub fn difference(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<Difference>> {
    let inclusion = comparison.inclusion && comparison.costs == Costs::Equal;
    let unranked = Comparison { costs: Costs::Ignore, inclusion, ..comparison.clone() };
    let suspect = match spoiling_rules(store, solvers, &unranked)? {
        Some(rules) => rules,
        None => match misranked(store, solvers, comparison)? {
            Some(pair) => either(store, &comparison.inputs, pair),
            None => return Ok(None),
        },
    };
    // Private atoms may keep that context from telling: the answer set that one side lacks need not be optimal.
    let choices = comparison.inputs.iter().flat_map(|&input| [input, store.excluded_middle(input)]).collect_vec();
    for rules in [suspect, choices] {
        if let Some(found) = with_some_of(store, solvers, comparison, &rules, Vec::new())? {
            return Ok(Some(found));
        }
    }
    let fault = Fault::limit(
        "undecided: the sides differ in answer sets or in their ranking, and it is open whether the optimal ones do",
    );
    Err(fault
        .help(words!["compare them under facts with ", Setting::Notion.set_to("uniform")])
        .or(words!["leave the objectives out with ", Setting::Costs.set_to("ignore")]))
}

/// The inputs of two answer sets that both sides have, and whose costs do not compare alike.
///
/// An answer set in any context is also one with just its inputs as facts.
fn misranked(store: &mut Store, solvers: &Solvers, comparison: &Comparison) -> Result<Option<[Vec<bool>; 2]>> {
    let Comparison { inputs, outputs, .. } = comparison;
    let programs = comparison.sides.each_ref().map(|side| {
        let statements = with_exclusions(store, side, inputs);
        Program::new(store, &statements, inputs, outputs)
    });
    let mut search = Search::new(store, solvers);
    let [first, second] = [(); 2].map(|()| {
        let switches = search.circuit.inputs(inputs.len());
        let both = programs.each_ref().map(|program| search.answer_set(program, &switches));
        let [left, right] = both.map(|instance| search.gates(instance, outputs));
        let derived = both.map(|instance| search.gates(instance, inputs));
        for (smaller, larger) in [(&left, &right), (&right, &left), (&derived[0], &switches), (&derived[1], &switches)]
        {
            let is_within = search.circuit.subset(smaller, larger);
            search.assert(is_within);
        }
        (switches, both.map(|instance| search.cost(instance)), left)
    });
    let circuit = &mut search.circuit;
    if comparison.costs == Costs::Equal {
        let differ = first.1[0].is(circuit, Relation::Unequal, &first.1[1]);
        return Ok(search.solve(&[differ])?.then(|| [(); 2].map(|()| search.solver.values(&search.circuit, &first.0))));
    }
    let improves = [0, 1].map(|side| second.1[side].is(circuit, Relation::Less, &first.1[side]));
    // Which of two answer sets wins shows only if their outputs differ.
    let alike = [circuit.subset(&first.2, &second.2), circuit.subset(&second.2, &first.2)];
    let differ = !circuit.and(alike);
    for side in comparison.directions() {
        let [&ours, &theirs] = side.first(&improves);
        if search.solve(&[differ, theirs, !ours])? {
            return Ok(Some([&first.0, &second.0].map(|switches| search.solver.values(&search.circuit, switches))));
        }
    }
    Ok(None)
}

/// Rules that give the inputs the one list of values or the other, and allow no more.
fn either(store: &mut Store, inputs: &[FormulaId], [first, second]: [Vec<bool>; 2]) -> Vec<FormulaId> {
    let leader = (0..inputs.len()).find(|&at| first[at] != second[at]);
    let mut rules = Vec::new();
    for (at, &atom) in inputs.iter().enumerate() {
        match if first[at] == second[at] { None } else { leader } {
            None => rules.push(if first[at] { atom } else { store.rule(&[atom], FormulaId::FALSE) }),
            Some(leader) if leader == at => rules.push(store.excluded_middle(atom)),
            Some(leader) => {
                let mut literals = [inputs[leader], store.not(inputs[leader])];
                if first[at] != first[leader] {
                    literals.reverse();
                }
                rules.extend([store.rule(&[literals[0]], atom), store.rule(&[literals[1], atom], FormulaId::FALSE)]);
            }
        }
    }
    rules
}
