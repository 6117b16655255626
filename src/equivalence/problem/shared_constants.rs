//! The constants that pass between the sides and the files of instances.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::constants::{names, names_in, names_in_values};
use super::generator::Generator;
use crate::fault::{Fault, Result};
use crate::ground::Subject;
use crate::logic::{Evaluator, Flags, Store, Symbol};
use crate::lower::Theory;

/// Puts its constants into a theory, but for those to which a context gives a value there.
pub fn put_in(
    store: &mut Store,
    theory: &mut Theory,
    generators: &[Generator],
    placeholders: &[Symbol],
) -> Result<Evaluator> {
    let given = generators.iter().flat_map(|generator| &generator.constants);
    let given = given.filter(|constant| constant.holds_in(theory)).map(|constant| constant.name);
    let open = placeholders.iter().copied().chain(given).collect_vec();
    let evaluator = Evaluator::leaving_open(store, &theory.constants(), &open)?;
    theory.put_in(store, &evaluator);
    Ok(evaluator)
}

/// Leaves each generator the constants that matter outside it: in a side, in the assumptions, or as `needed`.
pub fn select_constants(
    store: &Store,
    generators: &mut [Generator],
    sides: [&Theory; 2],
    assumptions: (&Theory, &FxHashSet<Symbol>),
    needed: &FxHashSet<Symbol>,
) -> Result<()> {
    if generators.is_empty() {
        return Ok(());
    }
    let used = sides.map(|side| names_in(store, side));
    let readers = [(sides[0], &used[0]), (sides[1], &used[1]), assumptions];
    for Generator { name, constants, .. } in generators {
        constants.retain(|constant| {
            constant.overrides
                || needed.contains(&constant.name)
                || readers.iter().any(|(theory, used)| used.contains(&constant.name) && constant.holds_in(theory))
        });
        if let Some(constant) = constants.iter().find(|constant| store.term_has(constant.value, Flags::ARITHMETIC)) {
            let fault = Fault::limit(format!("in {name}, `{}` gives the constant no value", constant.text(store)));
            return Err(fault.help("define it by a term that has one"));
        }
    }
    Ok(())
}

/// The constants that the sides define differently: those that something other than the one defining side has, and the
/// others.
pub fn by_mention(
    store: &Store,
    disputed: Vec<Symbol>,
    sides: &[Subject; 2],
    generators: &[Generator],
    assumed: &FxHashSet<Symbol>,
) -> (Vec<Symbol>, Vec<Symbol>) {
    if disputed.is_empty() {
        return Default::default();
    }
    let mut mentioned = names(store, generators.iter().flat_map(|generator| generator.atoms.clone()));
    mentioned.extend(generators.iter().flat_map(|generator| names_in_values(store, &generator.constants)));
    for side in sides {
        mentioned.extend(names_in(store, &side.theory).into_iter().filter(|&name| !side.theory.defines(name)));
    }
    disputed.into_iter().partition(|name| {
        mentioned.contains(name) || assumed.contains(name) || sides.iter().all(|side| side.theory.defines(*name))
    })
}
