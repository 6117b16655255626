//! What a problem has beyond plain rules. A strategy is run only if it lists each such feature as supported, so a new one
//! starts out unsupported everywhere.

use rustc_hash::FxHashSet;

use super::Problem;
use crate::ground::Subject;
use crate::ground_equivalence::Notion;
use crate::logic::{Action, Directive, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Each problem has one of these four kinds of context.
    ProgramContexts,
    FactContexts,
    Instances,
    NoContexts,
    Inclusion,
    Substitution,
    Assumptions,
    Specification,
    /// Some inputs or outputs are named by their atoms, and not by their predicates.
    ListedAtoms,
    NegatedInputs,
    /// A side has a `#const`.
    Constants,
    Placeholders,
    /// An instance gives a constant its value.
    InstanceConstants,
    /// A context may name a constant that the sides read differently.
    ContestedConstants,
    /// The sides differ in a constant that only some instances may override.
    DifferentDefaults,
    ShownTerms,
    /// Terms are shown, and the sides show different predicates beside them.
    DifferentShows,
    Objectives,
    Steps,
    Externals,
    /// The same statements in another order may give an external another value.
    OrderedExternals,
    /// A script may keep a state, so that the order of its calls matters.
    Scripts,
    TheoryAtoms,
    Edges,
}

#[derive(Clone, Copy)]
pub struct Features(u32);

impl Features {
    pub fn of(store: &Store, problem: &Problem) -> Features {
        use Feature::*;
        let Problem { sides, inputs, outputs, generators, notion, .. } = problem;
        let has_directive = |is_wanted: fn(&Directive) -> bool| {
            sides.iter().flat_map(|side| side.theory.directives()).any(|(_, line)| is_wanted(line))
        };
        let given = || generators.iter().flat_map(|generator| &generator.constants);
        // These are not put in, since they have their values only where an instance does not override them.
        let defaults = |side: &Subject| {
            given()
                .any(|constant| constant.overrides && side.theory.defines(constant.name))
                .then(|| side.theory.constants())
        };
        let shown = |side: &Subject| side.shown.as_ref().map(|shown| shown.iter().copied().collect::<FxHashSet<_>>());
        let mut statements = problem.theories().into_iter().flat_map(|theory| theory.formulas());
        let contexts = match notion {
            Notion::Strong => ProgramContexts,
            Notion::Ordinary => NoContexts,
            Notion::Uniform if generators.is_empty() => FactContexts,
            Notion::Uniform => Instances,
        };
        let tests = [
            (contexts, true),
            (Inclusion, problem.inclusion),
            (Substitution, problem.substitution),
            (Assumptions, !problem.assumptions.statements.is_empty()),
            (Specification, problem.specifications.iter().any(Option::is_some)),
            (ListedAtoms, [inputs, outputs].iter().any(|list| !list.atoms.is_empty() || !list.open.is_empty())),
            (NegatedInputs, inputs.predicates(store).iter().any(|input| input.negative)),
            (Constants, has_directive(|line| matches!(line, Directive::Const { .. }))),
            (Placeholders, !problem.placeholders.is_empty()),
            (InstanceConstants, given().any(|constant| !problem.is_placeholder(constant.name))),
            (ContestedConstants, !problem.contested.is_empty()),
            (DifferentDefaults, defaults(&sides[0]) != defaults(&sides[1])),
            (ShownTerms, sides.iter().any(|side| side.shows_terms)),
            (DifferentShows, problem.compares_shown && shown(&sides[0]) != shown(&sides[1])),
            (Objectives, problem.optimises()),
            (TheoryAtoms, problem.theory_atoms.is_some()),
            (Edges, problem.has_edges),
            (Steps, problem.steps.is_some()),
            (
                Externals,
                statements.any(|(_, statement)| matches!(store.action(statement), Some((Action::External, _)))),
            ),
            (OrderedExternals, problem.externals.depend_on_the_grounder()),
            (Scripts, has_directive(|line| matches!(line, Directive::Script(_)))),
        ];
        Features::listed(tests.into_iter().filter(|&(_, is_present)| is_present).map(|(feature, _)| feature))
    }

    fn listed(features: impl Iterator<Item = Feature>) -> Features {
        Features(features.fold(0, |bits, feature| bits | 1 << feature as u32))
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }

    pub fn are_among(self, supported: &[Feature]) -> bool {
        self.0 & !Features::listed(supported.iter().copied()).0 == 0
    }
}
