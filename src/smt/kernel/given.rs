//! The predicates that a translation may take to be settled before a statement derives anything.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::emit::Program;
use crate::logic::{FormulaId, Predicates, Signature, Store, normal_form};
use crate::lower::Theory;

/// Those that the compiler names, each with its statement; and for a new one, those that it rests on.
pub fn claimed(store: &Store, program: &Program) -> Vec<(usize, Signature)> {
    let mut given = program.given.clone();
    if given.is_empty() {
        return given;
    }
    let lines = program.lines.iter().filter_map(|line| line.defines.zip(line.rule()));
    let definitions: FxHashMap<_, _> = lines.into_group_map().into_iter().collect();
    let (mut seen, mut next): (FxHashSet<_>, _) = (given.iter().copied().collect(), 0);
    while let Some(&(statement, predicate)) = given.get(next) {
        let literals = definitions.get(&predicate.name).into_iter().flatten().flat_map(|rule| rule.literals());
        let used =
            literals.filter(|literal| literal.nots == 0).flat_map(|literal| store.positive_predicates(literal.leaf));
        given.extend(used.map(|used| (statement, used)).filter(|&pair| seen.insert(pair)));
        next += 1;
    }
    given
}

/// Those of the source's among them that do not depend there on what their statement derives.
pub fn settled(store: &mut Store, source: &Theory, program: &Program) -> Vec<(usize, Signature)> {
    let mut given = claimed(store, program);
    given.retain(|(_, predicate)| !program.new_predicates.contains(&predicate.name));
    if given.is_empty() {
        return given;
    }
    let forms = source.statements.iter().map(|statement| {
        let core = statement.as_sentence().and_then(|sentence| sentence.core().ok());
        core.and_then(|core| normal_form(store, core.formula(), source.negation).ok()).unwrap_or(FormulaId::TRUE)
    });
    let forms = forms.collect_vec();
    let predicates = Predicates::new(store, &forms);
    given.retain(|&(statement, predicate)| !predicates.is_recursive(statement, predicate));
    given
}
