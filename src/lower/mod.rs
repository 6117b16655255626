//! From what is written to what it means: scopes, `#domain`, pools, intervals, undefined arithmetic and guards.
//!
//! This is the last stage that knows the dialect, and the only one that the compiler shares with its checkers.

mod constants;
mod declarations;
mod domains;
mod extensional;
mod gringo3;
mod guards;
mod hide;
mod iclingo;
mod modules;
mod questions;
mod reading;
mod scope;
mod sentence;
mod theory;

pub use modules::{Base, Modules, Standing, head_atoms};
pub use questions::{assumption, query};
pub use reading::GuardReading;
pub use sentence::Sentence;
pub use theory::{Item, Statement, Theory};

use crate::fault::Result;
use crate::log::Log;
use crate::logic::{Arithmetic, Negation, Store};
use crate::syntax::{Ast, Dialect, Entry};
use scope::BodyPools;

pub fn lower(store: &mut Store, ast: Ast, negation: Negation, log: &Log) -> Result<Theory> {
    let is_f2lp = ast.dialect == Dialect::F2lp;
    // Under F2LP, undefined arithmetic drops just the rules that it ends up in, and not the statement's instance.
    let (pools, arithmetic) = if is_f2lp {
        (BodyPools::Conjoined, Arithmetic::Unguarded)
    } else {
        (BodyPools::Multiplied, Arithmetic::Guarded)
    };

    let mut entries = ast.entries;
    if is_f2lp {
        gringo3::without_redefinitions(store, &mut entries, log);
        entries = gringo3::with_externals(store, entries)?;
        gringo3::with_builtins(store, &mut entries);
        gringo3::warn_of_differences(store, &entries, log);
    }
    let (entries, hidden) = iclingo::as_clingo_parts(store, entries)?;
    let extensional = declarations::extensional_predicates(store, &entries);
    let (entries, domains) = declarations::apply(store, entries, pools)?;
    let statements = entries.into_iter().filter_map(|(span, entry)| match entry {
        Entry::Formula(formula) => Some(Statement::sentence(span, Sentence::new(store, formula, arithmetic))),
        Entry::Directive(directive) => Some(Statement { span, item: Item::Directive(directive) }),
        Entry::Declaration(_) => None,
    });
    let mut theory = Theory {
        statements: statements.collect(),
        domains,
        extensional,
        negation,
        arithmetic,
        hidden,
        readings: Vec::new(),
    };
    let all = 0..theory.statements.len();
    guards::choose(store, &mut theory, all, log);
    Ok(theory)
}
