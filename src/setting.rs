//! The options that a message may speak of. The library knows what they are, and each front end how they are spelt.

/// An option of a question: a field of [`Hither`](crate::Hither), or of the options of one of its methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named after its field")]
pub enum Setting {
    AllowScripts,
    Assume,
    Aux,
    Complete,
    Constants,
    Costs,
    Dialect,
    Encoding,
    Encodings,
    Grade,
    GroundingTime,
    Guide,
    HeadNot,
    HereAndThere,
    Inclusion,
    Inputs,
    Instances,
    Lemmas,
    MaxGround,
    MaxRules,
    MaxSize,
    Minimize,
    MinusIsDefault,
    Models,
    Notion,
    Outputs,
    Prove,
    Solver,
    Steps,
    Strict,
    Substitution,
    /// Asking [`Hither::prove_by_tableau`](crate::Hither::prove_by_tableau).
    Tableau,
    Target,
    Timeout,
    Vary,
    Verify,
}

impl Setting {
    /// The name of the field, such as `max_size`.
    pub fn name(self) -> String {
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            if letter.is_ascii_uppercase() && !name.is_empty() {
                name.push('_');
            }
            name.push(letter.to_ascii_lowercase());
        }
        name
    }
}

/// An option as a message speaks of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Mention {
    /// The option.
    pub setting: Setting,
    /// A value for it: one of its [`Named`](crate::Named) words, or a text such as `n=3` or `arc/2`.
    pub value: Option<String>,
}

/// How a front end writes an option in a message.
pub type Spelling = fn(&Mention) -> String;

/// The library's own spelling.
pub fn as_field(mention: &Mention) -> String {
    match &mention.value {
        Some(value) => format!("{} = {value}", mention.setting.name()),
        None => mention.setting.name(),
    }
}

/// The options that a question has, each with what the user has chosen for it, if anything.
#[derive(Clone, Default)]
pub struct Choices(Vec<(Setting, Option<&'static str>)>);

impl Choices {
    /// With options that can always be given another value.
    pub fn offering(mut self, settings: &[Setting]) -> Choices {
        self.0.extend(settings.iter().map(|&setting| (setting, None)));
        self
    }

    /// With an option that is either given or not.
    pub fn given(mut self, setting: Setting, is_given: bool) -> Choices {
        self.0.push((setting, is_given.then_some("")));
        self
    }

    /// With an option whose value is one of some words.
    pub fn word(mut self, setting: Setting, word: &'static str) -> Choices {
        self.0.push((setting, Some(word)));
        self
    }

    /// `None` if the question lacks the option.
    pub fn of(&self, setting: Setting) -> Option<Option<&'static str>> {
        self.0.iter().find(|choice| choice.0 == setting).map(|choice| choice.1)
    }
}
