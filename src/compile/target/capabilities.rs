//! What each target can express.

use crate::compile::options::{HeadNot, TranslateOptions};
use crate::emit::Target;
use crate::fault::Fault;
use crate::setting::Setting;
use crate::words::words;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choices {
    Any,
    /// Only atoms, without bounds or conditions.
    Plain,
    None,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Any,
    /// `+`, `-`, `*` and `/`, anywhere.
    Basic,
    /// Only as body literals `Z = X op Y`, over the integers from 0.
    Flat,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Costs {
    Any,
    /// Weak constraints, which count tuples.
    Tuples,
    /// Weak constraints, which count instances, at levels from 1.
    Instances,
}

#[derive(Clone, Copy)]
pub struct Capabilities {
    pub name: &'static str,
    /// `#const`, `#show`, `#program` and the rest, and theory atoms.
    pub directives: bool,
    /// Pools, intervals and `not p(_)`.
    pub term_sets: bool,
    pub choices: Choices,
    pub conditional_literals: bool,
    /// With several elements or bounds, any terms in them, and recursion.
    pub any_aggregates: bool,
    pub negation_in_heads: bool,
    pub double_negation: bool,
    pub costs: Costs,
    /// A range for `X` from `p(X+1)` or `f(X) = Y`.
    pub solved_terms: bool,
    pub arithmetic: Arithmetic,
    /// Tuples, `#inf`, negated terms, calls, and names with `'` or a leading `_`.
    pub any_terms: bool,
    /// Several arities for one name.
    pub overloading: bool,
    /// Integers before symbols before strings.
    pub order_of_clingo: bool,
    pub reserved_words: &'static [&'static str],
}

const GRINGO: Capabilities = Capabilities {
    name: "clingo",
    directives: true,
    term_sets: true,
    choices: Choices::Any,
    conditional_literals: true,
    any_aggregates: true,
    negation_in_heads: true,
    double_negation: true,
    costs: Costs::Any,
    solved_terms: true,
    arithmetic: Arithmetic::Any,
    any_terms: true,
    overloading: true,
    order_of_clingo: true,
    reserved_words: &[],
};

const ASP_CORE: Capabilities = Capabilities {
    name: "ASP-Core-2",
    directives: false,
    term_sets: false,
    choices: Choices::Plain,
    conditional_literals: false,
    any_aggregates: false,
    negation_in_heads: false,
    double_negation: false,
    costs: Costs::Tuples,
    solved_terms: false,
    arithmetic: Arithmetic::Basic,
    any_terms: false,
    ..GRINGO
};

const DLV: Capabilities = Capabilities {
    name: "DLV",
    choices: Choices::None,
    costs: Costs::Instances,
    arithmetic: Arithmetic::Flat,
    overloading: false,
    order_of_clingo: false,
    reserved_words: &["non"],
    ..ASP_CORE
};

impl Capabilities {
    pub fn of(options: &TranslateOptions) -> Capabilities {
        match options.target {
            Target::Gringo => Capabilities { negation_in_heads: options.head_not != Some(HeadNot::Simulate), ..GRINGO },
            Target::AspCore => ASP_CORE,
            Target::Dlv => DLV,
        }
    }

    pub fn lack(&self, what: &str) -> Fault {
        Fault::input(format!("{} cannot express {what}", self.name))
            .help("rewrite the statement")
            .or(words!["use ", Setting::Target.set_to("gringo")])
            .or(words!["use ", Setting::Solver.set_to("clingo")])
    }
}
