//! Sentences for the user, in which options are data until a front end spells them.

use crate::setting::{Choices, Mention, Setting, Spelling};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Words(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Piece {
    Text(String),
    Option(Mention, Change),
}

/// What advice would have the user do with an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Change {
    /// Something that can be done whatever its value is, such as raising it.
    Any,
    Add,
    /// Give it the value that is mentioned.
    Set,
    Drop,
}

/// Joins texts, options and other words.
macro_rules! words {
    ($($part:expr),+ $(,)?) => { $crate::words::Words::default()$(.and($part))+ };
}
pub(crate) use words;

impl Words {
    pub fn and(mut self, more: impl Into<Words>) -> Words {
        self.0.extend(more.into().0);
        self
    }

    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.0.iter().filter_map(|piece| if let Piece::Option(mention, _) = piece { Some(mention) } else { None })
    }

    /// Whether this advice is only about options that the question has, and asks for nothing that has been done.
    pub fn can_be_followed(&self, choices: &Choices) -> bool {
        self.0.iter().all(|piece| {
            let Piece::Option(mention, change) = piece else { return true };
            let Some(chosen) = choices.of(mention.setting) else { return false };
            match change {
                Change::Any => true,
                Change::Add => chosen.is_none(),
                Change::Set => chosen != mention.value.as_deref(),
                Change::Drop => chosen.is_some(),
            }
        })
    }

    pub fn spelt(&self, spelling: Spelling) -> String {
        let texts = self.0.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Option(mention, _) => format!("`{}`", spelling(mention)),
        });
        texts.collect()
    }
}

impl From<String> for Words {
    fn from(text: String) -> Words {
        Words(vec![Piece::Text(text)])
    }
}

impl From<&str> for Words {
    fn from(text: &str) -> Words {
        text.to_owned().into()
    }
}

impl From<Setting> for Words {
    fn from(setting: Setting) -> Words {
        setting.mentioned(None, Change::Any)
    }
}

impl Setting {
    fn mentioned(self, value: Option<String>, change: Change) -> Words {
        Words(vec![Piece::Option(Mention { setting: self, value }, change)])
    }

    /// With an example of a value.
    pub(crate) fn with(self, value: impl Into<String>) -> Words {
        self.mentioned(Some(value.into()), Change::Any)
    }

    /// In advice that is only for those who have not given the option.
    pub(crate) fn added(self) -> Words {
        self.mentioned(None, Change::Add)
    }

    /// In advice that is only for those who have given it.
    pub(crate) fn dropped(self) -> Words {
        self.mentioned(None, Change::Drop)
    }

    /// In advice that is only for those who have not chosen this word.
    pub(crate) fn set_to(self, word: &str) -> Words {
        self.mentioned(Some(word.to_owned()), Change::Set)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::setting::Setting::*;

    #[test]
    fn advice_must_be_about_what_the_question_has_and_be_news() {
        let choices =
            Choices::default().offering(&[MaxSize]).given(Strict, true).given(Lemmas, false).word(Notion, "uniform");
        let followed = [MaxSize.into(), Strict.dropped(), Lemmas.added(), Notion.set_to("strong"), "wait".into()];
        let others = [MaxRules.into(), Strict.added(), Lemmas.dropped(), Notion.set_to("uniform")];
        assert!(followed.iter().all(|advice| advice.can_be_followed(&choices)));
        assert!(!others.into_iter().any(|advice| words![MaxSize, advice].can_be_followed(&choices)));
    }
}
