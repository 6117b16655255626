//! The options of `equiv`.

use std::path::PathBuf;

use super::input::Input;
use super::names::Named;
use super::settings::with_grounding;
use crate::ground_equivalence::{Costs, Notion};
use crate::setting::{Choices, Setting};

/// What is to be compared, and in which contexts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquivOptions {
    /// By default strong equivalence; or uniform, for encodings, instances, a guide or an assumption.
    pub notion: Option<Notion>,
    /// The sides are whole encodings, and are compared under facts. Where no other option says, the inputs are the predicates
    /// that they read and never derive, and the constants without a value; and the outputs are what `#show` names, or else
    /// what both derive.
    pub encodings: bool,
    /// The names of constants that take all integers as values, whatever `#const` says.
    pub vary: Vec<String>,
    /// Whether the sides must be interchangeable under explicit negation too.
    pub substitution: bool,
    /// Lists, such as `a,-b,temp(0..60),arc/2`, of the atoms that contexts may use. By default all.
    pub inputs: Option<Vec<String>>,
    /// Likewise the atoms that are compared. By default what `#show` names on either side, else all.
    pub outputs: Option<Vec<String>>,
    /// Only whether each answer set of the left side is one of the right.
    pub inclusion: bool,
    /// A program that has an answer set with just the admissible inputs.
    pub assume: Vec<Input>,
    /// A user guide of anthem.
    pub guide: Option<Input>,
    /// Programs each of whose answer sets, as shown, is one set of input facts. They take the place of `inputs`.
    pub instances: Vec<Input>,
    /// Incremental programs are compared after each step up to this one.
    pub steps: usize,
    /// Predicates as inputs range over the integers below this, and the values that the programs can tell apart.
    pub max_size: usize,
    /// What must agree if the programs optimise.
    pub costs: Costs,
    /// Whether a "yes" to a question that may be the wrong one is left undecided.
    pub strict: bool,
    /// Whether only a proof for all domains is a "yes". Programs that clingo could not ground are then allowed.
    pub prove: bool,
    /// A proof outline of anthem.
    pub lemmas: Option<Input>,
    /// A folder for the proof, with each of its obligations as SMT-LIB.
    pub obligations: Option<PathBuf>,
    /// Whether plain clingo replays a "no", and tries a "yes" on a few inputs.
    pub audit: bool,
    /// Whether a "no" comes with its reason, the nearest answer set and suspects.
    pub reason: bool,
    /// The left side is a reference, which alone decides the inputs and the outputs, and which no report quotes. The right
    /// side is read as clingo reads it, must print those outputs, and may include no file. This implies `strict`, and
    /// `encodings` unless another notion is given.
    pub grade: bool,
}

impl Default for EquivOptions {
    fn default() -> Self {
        EquivOptions {
            notion: None,
            encodings: false,
            vary: Vec::new(),
            substitution: false,
            inputs: None,
            outputs: None,
            inclusion: false,
            assume: Vec::new(),
            guide: None,
            instances: Vec::new(),
            steps: 4,
            max_size: 4,
            costs: Costs::default(),
            strict: false,
            prove: false,
            lemmas: None,
            obligations: None,
            audit: true,
            reason: true,
            grade: false,
        }
    }
}

impl EquivOptions {
    pub(super) fn implies_facts(&self) -> bool {
        self.encodings || self.grade || self.guide.is_some() || !self.assume.is_empty() || !self.instances.is_empty()
    }

    /// Whether nothing is said of the contexts.
    pub(super) fn is_plain(&self) -> bool {
        self.notion.is_none() && self.inputs.is_none() && !self.substitution && !self.implies_facts()
    }

    pub(super) fn choices(&self) -> Choices {
        use Setting::*;
        let notion = self.notion.map_or(if self.implies_facts() { "uniform" } else { "strong" }, Named::name);
        let choices = with_grounding().offering(&[Assume, Guide, Inputs, MaxSize, Steps, Vary]);
        choices
            .word(Notion, notion)
            .word(Costs, self.costs.name())
            .given(Outputs, self.outputs.is_some())
            .given(Instances, !self.instances.is_empty())
            .given(Inclusion, self.inclusion)
            .given(Substitution, self.substitution)
            .given(Encodings, self.encodings)
            .given(Grade, self.grade)
            .given(Strict, self.strict && !self.grade)
    }
}
