//! For theories that need no grounder. It is complete, unless a context may name a contested constant.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Strategy, retranslation};
use crate::equivalence::grounding::Comparer;
use crate::equivalence::outcome::{Admitted, Evidence, Method, Need, Outcome, Witness};
use crate::equivalence::problem::Feature::*;
use crate::equivalence::problem::{Features, Problem, names};
use crate::equivalence::session::Session;
use crate::fault::Result;
use crate::ground::{GroundTheory, expand};
use crate::ground_equivalence::{Comparison, Costs};
use crate::log::Log;
use crate::logic::{Flags, FormulaId, Sign, Store};

pub const STRATEGY: Strategy = Strategy {
    method: Method::Propositional,
    need: Need::Search,
    supported: &[
        ProgramContexts,
        FactContexts,
        NoContexts,
        Inclusion,
        Substitution,
        Assumptions,
        Specification,
        ListedAtoms,
        NegatedInputs,
        Constants,
        ContestedConstants,
        ShownTerms,
        DifferentShows,
        Objectives,
        TheoryAtoms,
        Edges,
        Externals,
        OrderedExternals,
        Scripts,
    ],
    run,
};

fn run(store: &mut Store, session: &Session) -> Result<Outcome> {
    let Session { solvers, log, problem, .. } = *session;
    let Some((mut affirmed, negated)) = comparisons(store, log, problem)? else { return Ok(Outcome::Unknown) };
    affirmed.hints = retranslation::hints(store, problem, &affirmed);
    log.progress("searching for a difference");
    let (comparer, mut has_any) = (Comparer { solvers, log, problem }, problem.assumptions.statements.is_empty());
    if let Some(witness) = comparer.difference(store, &affirmed, &[], &mut has_any, &mut |_| ())? {
        return Ok(Outcome::Differ(witness));
    }
    if let Some(negated) = negated
        && let Some(witness) = comparer.difference(store, &negated, &[], &mut has_any, &mut |_| ())?
    {
        return Ok(Outcome::Differ(Witness { under_negation: true, ..witness }));
    }
    // The inputs that name a contested constant were left out.
    if !problem.contested.is_empty() {
        return Ok(Outcome::Unknown);
    }
    Ok(Outcome::Agree(Evidence::for_all(Admitted::ByAssumptions { has_any })))
}

pub fn as_one_comparison(store: &mut Store, log: &Log, problem: &Problem) -> Result<Option<Comparison>> {
    if !problem.contested.is_empty() || !STRATEGY.supports(Features::of(store, problem)) {
        return Ok(None);
    }
    let (affirmed, negated) = match comparisons(store, log, problem)? {
        Some((affirmed, Some(negated))) => (affirmed, negated),
        other => return Ok(other.map(|(affirmed, _)| affirmed)),
    };
    // A new atom selects between the sides and their explicit negations.
    let selector = store.proposition("negated°");
    let guards = [store.not(selector), store.not_not(selector)];
    let sides = [0, 1].map(|side| {
        let both = [&affirmed, &negated].map(|comparison| store.and(&comparison.sides[side]));
        let statements = guards.into_iter().zip(both).map(|(guard, theory)| store.implies(guard, theory)).collect();
        GroundTheory::new(store, statements)
    });
    let atoms = store.atoms(&[affirmed.inputs, negated.inputs, vec![selector]].concat());
    Ok(Some(Comparison { sides, inputs: atoms.clone(), outputs: atoms, costs: Costs::Ignore, ..Comparison::default() }))
}

/// The comparison of the sides; and for equivalence on substitution that of their explicit negations (Aguado et al.,
/// theorem 10).
fn comparisons(store: &mut Store, log: &Log, problem: &Problem) -> Result<Option<(Comparison, Option<Comparison>)>> {
    log.progress("expanding");
    let affirmed = expanded(store, problem, Sign::Affirmed)?;
    if !problem.substitution {
        return Ok(affirmed.map(|affirmed| (affirmed, None)));
    }
    let both = affirmed.zip(expanded(store, problem, Sign::Denied)?).ok_or_else(Problem::unfit_for_substitution)?;
    Ok(Some((both.0, Some(both.1))))
}

fn expanded(store: &mut Store, problem: &Problem, sign: Sign) -> Result<Option<Comparison>> {
    let Ok(left) = expand(store, &problem.sides[0].theory, sign)? else { return Ok(None) };
    let Ok(right) = expand(store, &problem.sides[1].theory, sign)? else { return Ok(None) };
    let Ok(assumptions) = expand(store, &problem.assumptions, Sign::Affirmed)? else { return Ok(None) };

    let atoms = relevant_atoms(store, problem, &[&left[..], &right, &assumptions].concat());
    let mut inputs = problem.inputs.select(store, &atoms);
    if !problem.contested.is_empty() {
        inputs.retain(|&input| !names(store, [input]).iter().any(|name| problem.contested.contains(name)));
    }
    let outputs = problem.outputs.select(store, &[&atoms[..], &inputs].concat());
    Ok(Some(problem.comparison(store, [left, right], assumptions, [inputs, outputs], &atoms)))
}

/// The atoms that can make a difference as inputs. The others do the same to both sides.
fn relevant_atoms(store: &mut Store, problem: &Problem, statements: &[FormulaId]) -> Vec<FormulaId> {
    let open = Flags::VARIABLE | Flags::ARITHMETIC | Flags::INTERVAL | Flags::POOL;
    let written = problem.mentioned.iter().copied().filter(|&atom| !store.has(atom, open));
    let mut atoms = store.atoms(&statements.iter().copied().chain(written).collect_vec());
    if problem.compares_shown {
        // Each side shows what its own `#show` names, so an input that neither has may yet tell them apart.
        let other = store.unused_constant("other");
        for &signature in problem.inputs.signatures.iter().filter(|signature| signature.arity <= 10_000) {
            let atom = store.instance(signature, &vec![other; signature.arity as usize]);
            atoms.push(store.atom(atom));
        }
    }
    // So may one that excludes an atom that a side has.
    let inputs: FxHashSet<_> = problem.inputs.signatures.iter().copied().collect();
    let has_opposite =
        |&atom: &FormulaId| store.predicate(atom).is_some_and(|predicate| inputs.contains(&predicate.opposite()));
    for atom in store.atom_terms(&atoms.iter().copied().filter(has_opposite).collect_vec()) {
        let opposite = store.opposite(atom);
        atoms.push(store.atom(opposite));
    }
    atoms
}

#[cfg(test)]
mod tests {
    use crate::equivalence::strategy::tests::says;
    use crate::ground_equivalence::Notion;

    #[test]
    fn ground_sides_are_decided() {
        let rows = [
            (Notion::Uniform, &["a | b.", "a :- not b. b :- not a."][..], "agree"),
            (Notion::Uniform, &["p.", "p :- not q."][..], "differ on q."),
            (Notion::Strong, &["p(X) :- d(X).", ""][..], "unknown"),
            (Notion::Uniform, &["p.", "p.", "q."][..], "unsupported"),
        ];
        for (notion, texts, expected) in rows {
            assert_eq!(says(&super::STRATEGY, notion, texts), expected, "{texts:?}");
        }
    }
}
