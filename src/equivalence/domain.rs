//! The values that inputs given as `p/n` range over.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::telling;
use crate::fault::{Fault, Result};
use crate::logic::{Evaluator, Formula, FormulaId, Signature, Store, Term, TermId};
use crate::lower::Theory;
use crate::syntax::Sort;

/// The most input atoms over a domain.
const MAX_INPUTS: usize = 2_000_000;

/// A domain of size N has these, and the integers below N.
pub struct Domain {
    pub constants: Vec<TermId>,
    /// A symbol that neither side has, for each placeholder that may be one.
    new_symbols: Vec<TermId>,
    /// Input atoms with variables inside function terms, of which no atom over the domain is an instance.
    patterns: Vec<FormulaId>,
    /// Input atoms with values that matter to one argument. Only the largest domain has them, and none below size 2.
    telling: Vec<FormulaId>,
}

impl Domain {
    pub fn new(store: &mut Store, problem: &Problem) -> Result<Domain> {
        let written = problem.inputs.select(store, &problem.mentioned);
        let patterns = written.into_iter().filter_map(|atom| pattern(store, atom)).collect();
        let symbolic = problem.placeholders.iter().filter(|placeholder| placeholder.sort != Sort::Integer);
        let new_symbols = symbolic.map(|_| store.unused_constant("other")).collect();
        let theories = problem.theories(store)?;
        let all =
            theories.iter().flat_map(|(theory, evaluator)| constants(store, problem, theory, evaluator)).collect_vec();
        // The largest integer only marks the sort of symbols in a guide, and arithmetic on it would overflow.
        let mark = problem.universe.marks_symbols.then(|| store.integer(i32::MAX));
        let constants = all.into_iter().filter(|&constant| Some(constant) != mark).unique().collect();
        Ok(Domain { constants, new_symbols, patterns, telling: telling::inputs(store, problem)? })
    }

    fn all_values(&self, store: &mut Store, size: usize) -> Vec<TermId> {
        let integers = (0..size.min(MAX_INPUTS) as i32).map(|value| store.integer(value));
        integers.chain(self.constants.iter().chain(&self.new_symbols).copied()).unique().collect()
    }

    /// The values that a placeholder of this sort takes.
    pub fn values(&self, store: &mut Store, sort: Sort, size: usize) -> Vec<TermId> {
        let (size, mut values) = (size.max(1), self.all_values(store, size.max(1)));
        match sort {
            Sort::General => {}
            Sort::Integer => values.truncate(size),
            Sort::Symbol => values.retain(|&value| matches!(store.term(value), Term::Function { .. } | Term::Text(_))),
        }
        values
    }

    /// The input atoms over the domain of this size.
    pub fn inputs(&self, store: &mut Store, problem: &Problem, size: usize) -> Result<Vec<FormulaId>> {
        let too_many = || {
            let remedy = if size == 0 {
                "list the atoms of the widest inputs, as in `--input 'row(1..3,a;1..3,b)'`"
            } else {
                "lower `--max-size`, or name fewer inputs"
            };
            Fault::limit(format!("there are more than {MAX_INPUTS} input atoms at size {size}")).help(remedy)
        };
        let values = (self.constants.len() + self.new_symbols.len()).saturating_add(size);
        let count = |signature: &Signature| values.saturating_pow(signature.arity).max(signature.arity as usize);
        if problem.inputs.signatures.iter().map(count).fold(0, usize::saturating_add) > MAX_INPUTS {
            return Err(too_many());
        }
        let (values, mut atoms) = (self.all_values(store, size), problem.inputs.atoms.clone());
        for &signature in &problem.inputs.signatures {
            for arguments in (0..signature.arity).map(|_| values.iter().copied()).multi_cartesian_product() {
                let atom = store.instance(signature, &arguments);
                atoms.push(store.atom(atom));
            }
        }
        for &pattern in &self.patterns {
            let variables = store.variables(pattern);
            if values.len().saturating_pow(variables.len() as u32).saturating_add(atoms.len()) > MAX_INPUTS {
                return Err(too_many());
            }
            for values in variables.iter().map(|_| values.iter().copied()).multi_cartesian_product() {
                atoms.push(store.substitute(pattern, &variables.iter().copied().zip(values).collect()));
            }
        }
        atoms.extend(if size < problem.max_size.max(2) { &[][..] } else { &self.telling });
        Ok(atoms.into_iter().unique().collect())
    }

    /// For each input atom, the size of the smallest domain that has it.
    pub fn sizes(&self, store: &Store, problem: &Problem, inputs: &[FormulaId]) -> Vec<usize> {
        let constants: FxHashSet<_> = self.constants.iter().collect();
        let listed: FxHashSet<_> = problem.inputs.atoms.iter().collect();
        let size = |atom: TermId| {
            let mut size = 0;
            store.walk_term(atom, |term| {
                let integer = store.as_integer(term).filter(|_| !constants.contains(&term));
                size =
                    size.max(integer.map_or(0, |value| usize::try_from(value).map_or(usize::MAX, |value| value + 1)));
                let is_new = term != atom
                    && store.signature(term).is_some_and(|own| own.arity == 0)
                    && !constants.contains(&term);
                size = if is_new && !self.new_symbols.contains(&term) { usize::MAX } else { size };
                term == atom || !constants.contains(&term)
            });
            size
        };
        let sizes = inputs
            .iter()
            .map(|input| store.as_atom(*input).filter(|_| !listed.contains(input)).map_or(0, size))
            .collect_vec();
        // The telling values that lie outside all these domains come last.
        let telling: FxHashSet<_> = self.telling.iter().collect();
        let regular = inputs.iter().zip(&sizes).filter(|(input, _)| !telling.contains(input)).map(|(_, &size)| size);
        let last = regular.filter(|&size| size < usize::MAX).max().unwrap_or(0).max(2) + 1;
        sizes.into_iter().map(|size| size.min(last)).collect()
    }
}

/// The atom with a variable for each operation and `_`, if it then has one within a function term.
fn pattern(store: &mut Store, atom: FormulaId) -> Option<FormulaId> {
    let general = store.generalised(store.as_atom(atom)?);
    let is_open = |&argument: &TermId| store.signature(argument).is_some() && !store.is_value(argument);
    store.arguments(general).iter().any(is_open).then(|| store.atom(general))
}

/// The values that a theory has as arguments or compares with, other than those that hold a placeholder.
fn constants(store: &mut Store, problem: &Problem, theory: &Theory, evaluator: &Evaluator) -> Vec<TermId> {
    let mut found = Vec::new();
    for (_, statement) in theory.formulas() {
        let statement = evaluator.formula(store, statement);
        let mut terms = Vec::new();
        store.walk(statement, |node| {
            match store.kind(node) {
                Formula::Atom(atom) if store.signature(atom).is_none() => {
                    terms.extend(store.arguments(atom).iter().flat_map(|&case| store.arguments(case)))
                }
                Formula::Atom(atom) => terms.extend(store.arguments(atom)),
                Formula::Compare(_, left, right) => terms.extend([left, right]),
                _ => {}
            }
            true
        });
        for term in terms {
            store.walk_term(term, |term| {
                let is_value = store.is_value(term) && !problem.has_placeholder(store, term);
                found.extend(is_value.then_some(term));
                !is_value && (store.signature(term).is_some() || store.term(term) == Term::Pool)
            });
        }
    }
    found
}
