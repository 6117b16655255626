//! Whose `#const` holds where. clingo reads a side and its context as one program, so each acts on the other.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::fault::Result;
use crate::fault::Span;
use crate::logic::{Evaluator, FormulaId, Store, Symbol, TermId, term_text};
use crate::lower::Theory;
use crate::syntax::Placeholder;

/// A value that a context gives a constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Constant {
    pub name: Symbol,
    pub value: TermId,
    /// Whether it holds also in a theory that defines the name.
    pub overrides: bool,
}

impl Constant {
    pub fn holds_in(&self, theory: &Theory) -> bool {
        self.overrides || !theory.defines(self.name)
    }

    /// As in `n=3`.
    pub fn text(&self, store: &Store) -> String {
        format!("{}={}", store.name(self.name), term_text(store, self.value))
    }
}

/// The values that the constants have in a theory, if its context has these.
pub fn evaluator(store: &mut Store, theory: &Theory, context: &[Constant]) -> Result<Evaluator> {
    let holding = context.iter().filter(|constant| constant.holds_in(theory));
    let definitions = theory.constants().into_iter().chain(holding.map(|constant| (constant.name, constant.value)));
    Evaluator::new(store, &definitions.collect_vec())
}

/// The names that stand as terms in some formulas.
pub fn names(store: &Store, formulas: impl IntoIterator<Item = FormulaId>) -> FxHashSet<Symbol> {
    let terms = formulas.into_iter().flat_map(|formula| store.constants(formula));
    terms.filter_map(|term| store.as_constant(term)).collect()
}

/// The names that stand as terms in a theory's statements, or in the values of its constants.
pub fn names_in(store: &Store, theory: &Theory) -> FxHashSet<Symbol> {
    let mut found = names(store, theory.formulas().map(|(_, formula)| formula));
    let values = theory.constants().into_iter().flat_map(|(_, value)| store.term_constants(value));
    found.extend(values.filter_map(|term| store.as_constant(term)));
    found
}

/// The names that stand in the values of some constants.
pub fn names_in_values(store: &Store, constants: &[Constant]) -> Vec<Symbol> {
    let terms = constants.iter().flat_map(|constant| store.term_constants(constant.value));
    terms.filter_map(|term| store.as_constant(term)).collect()
}

/// Each statement that has a constant whose value is an integer, with that constant.
pub fn declared_integers(
    store: &mut Store,
    sides: [&Theory; 2],
    placeholders: &[Placeholder],
) -> Result<Vec<(Span, Symbol)>> {
    let (open, mut found) = (placeholders.iter().map(|placeholder| placeholder.name).collect_vec(), Vec::new());
    for side in sides.into_iter().filter(|side| !side.constants().is_empty()) {
        let evaluator = Evaluator::leaving_open(store, &side.constants(), &open)?;
        for (span, statement) in side.formulas() {
            for name in names(store, [statement]).into_iter().sorted() {
                let value = evaluator.constant(store, name);
                found.extend(store.as_integer(value).map(|_| (span, name)));
            }
        }
    }
    Ok(found)
}

/// The constants that a side defines.
#[derive(Default)]
pub struct Defined {
    /// Those that have one value in both.
    pub agreed: Vec<(Symbol, TermId)>,
    pub disputed: Vec<Symbol>,
}

impl Defined {
    /// The `open` ones get their values from the context.
    pub fn new(store: &mut Store, sides: [&Theory; 2], open: &[Symbol]) -> Result<Defined> {
        let left = Evaluator::leaving_open(store, &sides[0].constants(), open)?;
        let right = Evaluator::leaving_open(store, &sides[1].constants(), open)?;
        let names = sides.iter().flat_map(|side| side.constants()).map(|(name, _)| name);
        let mut defined = Defined::default();
        for name in names.unique().filter(|name| !open.contains(name)) {
            let value = left.constant(store, name);
            if value == right.constant(store, name) {
                defined.agreed.push((name, value));
            } else {
                defined.disputed.push(name);
            }
        }
        Ok(defined)
    }
}

/// How a counterexample gives the sides the constants of its context.
#[derive(Default)]
pub struct Definitions {
    /// The `#const` lines that both sides take.
    pub lines: String,
    /// What holds in just one, as in `n=3`. No line can say that, since clingo refuses a second `#const` for a name.
    pub by_side: [Vec<String>; 2],
}

impl Definitions {
    pub fn new(store: &mut Store, sides: [&Theory; 2], context: &[Constant]) -> Result<Definitions> {
        let evaluators = [evaluator(store, sides[0], context)?, evaluator(store, sides[1], context)?];
        let mut definitions = Definitions::default();
        for constant in context {
            let Some(side) = sides.iter().position(|side| constant.holds_in(side)) else { continue };
            let [left, right] = evaluators.each_ref().map(|evaluator| evaluator.constant(store, constant.name));
            if left == right || constant.holds_in(sides[1 - side]) {
                let mode = if sides.iter().any(|side| side.defines(constant.name)) { " [override]" } else { "" };
                definitions.lines += &format!("#const {}.{mode}\n", constant.text(store));
            } else {
                definitions.by_side[side].push(constant.text(store));
            }
        }
        Ok(definitions)
    }
}

/// The values that a constant has in the two sides.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConstantValues {
    /// The constant.
    pub name: String,
    /// Its value in the left side, if that has it. Without a definition it stands for itself.
    pub left: Option<String>,
    /// Likewise in the right.
    pub right: Option<String>,
}

/// The constants that have the same values in the sides under each of the `contexts`. The `open` ones have any.
pub fn fixed_constants(
    store: &mut Store,
    sides: [&Theory; 2],
    contexts: &[&[Constant]],
    open: &[Symbol],
) -> Result<Vec<ConstantValues>> {
    let mut tables = Vec::new();
    for context in contexts {
        let mut table = FxHashMap::default();
        for (side, theory) in sides.into_iter().enumerate() {
            let holding = context.iter().filter(|constant| constant.holds_in(theory));
            let mut definitions = theory.constants();
            definitions.extend(holding.map(|constant| (constant.name, constant.value)));
            let evaluator = Evaluator::leaving_open(store, &definitions, open)?;
            let names = definitions.into_iter().map(|(name, _)| name).filter(|name| !open.contains(name));
            table.extend(names.map(|name| ((name, side), evaluator.constant(store, name))));
        }
        tables.push(table);
    }
    let mentioned = std::cell::LazyCell::new(|| sides.map(|side| names_in(store, side)));
    let names = tables.iter().flat_map(FxHashMap::keys).map(|&(name, _)| name).unique();
    let fixed = names.filter_map(|name| {
        let values = tables.iter().map(|table| [0, 1].map(|side| table.get(&(name, side)).copied()));
        let values = values.dedup().exactly_one().ok()?;
        let [left, right] = [0, 1].map(|side| match values[side] {
            Some(value) => Some(term_text(store, value)),
            None => mentioned[side].contains(&name).then(|| store.name(name).to_owned()),
        });
        Some(ConstantValues { name: store.name(name).to_owned(), left, right })
    });
    Ok(fixed.sorted_by(|first, second| first.name.cmp(&second.name)).collect())
}
