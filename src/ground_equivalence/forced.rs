//! Whether the rules that have a hidden atom in a disjunctive head define it.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Solvers;
use crate::backend::sat::{Circuit, Gate};
use crate::logic::{Formula, FormulaId, Store};
use crate::solve::{Algebra, Valuation, Worlds};

/// The body of a rule that derives an atom, and the rest of its head.
pub type Case = (FormulaId, FormulaId);

pub fn sides(store: &Store, statement: FormulaId) -> (FormulaId, FormulaId) {
    if let (Formula::Implies, &[body, head]) = store.node(statement) {
        (body, head)
    } else {
        (FormulaId::TRUE, statement)
    }
}

/// Gates for the atoms, in which `p` and `-p` exclude each other if both are public. Each theory has that as a statement.
pub fn consistent_worlds(
    store: &Store,
    circuit: &mut Circuit,
    atoms: &[FormulaId],
    is_public: impl Fn(FormulaId) -> bool,
) -> Vec<(FormulaId, Worlds)> {
    let free: FxHashMap<_, _> = atoms.iter().map(|&atom| (atom, circuit.worlds())).collect();
    let worlds = atoms.iter().map(|&atom| {
        let opposite = store.affirmed(atom).filter(|&opposite| is_public(atom) && is_public(opposite));
        let (value, excluded) = (
            free[&atom],
            opposite.and_then(|opposite| free.get(&opposite)).map_or(Gate::FALSE, |opposite| opposite.there),
        );
        (atom, Worlds { here: circuit.and([value.here, !excluded]), there: circuit.and([value.there, !excluded]) })
    });
    worlds.collect()
}

/// The statement as a case of the atom, if that stands nowhere in it but in the head's disjunction.
fn case(store: &mut Store, atom: FormulaId, statement: FormulaId) -> Option<Case> {
    let (body, head) = sides(store, statement);
    let (derived, rest): (Vec<_>, Vec<_>) = store.disjuncts(head).into_iter().partition(|&disjunct| disjunct == atom);
    let rest = (!derived.is_empty()).then(|| store.or(&rest))?;
    (!store.atoms(&[body, rest]).contains(&atom)).then_some((body, rest))
}

/// The least value that its cases leave to an atom, and whether it has a greater one.
fn least<A: Algebra>(
    algebra: &mut A,
    valuation: &mut Valuation<A::Value>,
    atom: FormulaId,
    cases: &[Case],
) -> (Worlds<A::Value>, A::Value) {
    let (actual, least) = (valuation.of(algebra, atom), valuation.forced(algebra, cases));
    let exceeds = [[actual.here, !least.here], [actual.there, !least.there]].map(|both| algebra.all(both.into_iter()));
    (least, algebra.any(exceeds.into_iter()))
}

/// The cases of an atom, if the statements, which are all that derive it, say just that some formula implies it.
///
/// They do if what they force here they force there too. The converse then changes no answer set (Ferraris's completion lemma).
pub fn implied(
    store: &mut Store,
    solvers: &Solvers,
    atom: FormulaId,
    deriving: &[usize],
    statements: &mut [FormulaId],
    is_public: impl Fn(FormulaId) -> bool,
) -> Option<Vec<Case>> {
    let rules = deriving.iter().map(|&index| statements[index]).collect_vec();
    let cases: Vec<_> = rules.iter().map(|&statement| case(store, atom, statement)).collect::<Option<_>>()?;
    let mut circuit = solvers.circuit();
    let atoms = consistent_worlds(store, &mut circuit, &store.atoms(&rules), is_public);
    let total = atoms.iter().map(|&(atom, worlds)| (atom, Worlds::total(worlds.there)));
    let there = Valuation::new(store, total).forced(&mut circuit, &cases).there;
    let here = Valuation::new(store, atoms).forced(&mut circuit, &cases).here;
    solvers.small_sat().refutes(&circuit, &[here, !there]).then(|| {
        deriving.iter().for_each(|&index| statements[index] = FormulaId::TRUE);
        cases
    })
}

/// The cases of an atom among some statements, if those allow it no other value than the cases force.
/// The statements that this value always satisfies are then struck out.
pub fn determined(
    store: &mut Store,
    solvers: &Solvers,
    atom: FormulaId,
    among: &[usize],
    statements: &mut [FormulaId],
    is_public: impl Fn(FormulaId) -> bool,
) -> Option<Vec<Case>> {
    let rules = among.iter().map(|&index| statements[index]).collect_vec();
    let each = rules.iter().map(|&statement| case(store, atom, statement)).collect_vec();
    let cases = each.iter().flatten().copied().collect_vec();
    // Something must keep the atom false where no case applies, unless one always does.
    let is_restrained = || {
        let near = store.atoms(&cases.iter().flat_map(|&(body, rest)| [body, rest]).chain([atom]).collect_vec());
        let near: FxHashSet<_> = near.into_iter().collect();
        let mut others = rules.iter().zip(&each).filter(|(_, case)| case.is_none());
        others.any(|(&statement, _)| store.atoms(&[statement]).iter().all(|atom| near.contains(atom)))
    };
    let may_be_true = rules.contains(&atom) || (2..64).contains(&cases.len());
    let mut solver = (may_be_true || is_restrained()).then(|| solvers.small_sat())?;
    let mut circuit = solvers.circuit();
    let atoms = consistent_worlds(store, &mut circuit, &store.atoms(&rules), is_public);
    let mut valuation = Valuation::new(store, atoms.iter().copied());
    let given = valuation.of_all(&mut circuit, &rules);
    let (forced, is_more) = least(&mut circuit, &mut valuation, atom, &cases);
    if !solver.refutes(&circuit, &[given.here, is_more]) {
        return None;
    }
    let mut valuation = Valuation::new(store, atoms.into_iter().chain([(atom, forced)]));
    for (at, (&index, case)) in among.iter().zip(each).enumerate() {
        let holds = || valuation.of(&mut circuit, statements[index]).here;
        if case.is_some() || (at < 256).then(holds).is_some_and(|holds| solver.refutes(&circuit, &[!holds])) {
            statements[index] = FormulaId::TRUE;
        }
    }
    Some(cases)
}
