//! The public face: it reads the input, and hands it from stage to stage.

mod alphabet;
mod assumptions;
mod candidates;
mod equiv;
mod grounding;
mod growth;
mod prove;
mod qbf;
mod question;
mod report;
mod session;
mod solve;
mod translate;
mod verify;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub use equiv::{Counterexample, EquivOptions, Equivalence, Side};
pub use prove::Proof;
pub use qbf::QbfOptions;
pub use report::{Error, Event};
pub use solve::{Model, Query, SolveOptions, Solver};
pub use translate::Translation;
pub use verify::Verification;

use crate::logic::Negation;
use crate::syntax::{Dialect, read_text};

/// A file or a text to be read.
#[derive(Clone, Debug)]
pub struct Input(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Bytes { name: String, bytes: Vec<u8> },
}

impl Input {
    /// A file, which is read when it is needed.
    pub fn file(path: impl AsRef<Path>) -> Input {
        Input(Origin::File(path.as_ref().to_owned()))
    }

    /// All that a reader gives, such as standard input. Messages call it `name`.
    pub fn read(name: &str, reader: impl std::io::Read) -> std::io::Result<Input> {
        Ok(Input(Origin::Bytes { name: name.to_owned(), bytes: read_text(reader)? }))
    }

    /// A text in any encoding that a file may have. Messages call it `name`.
    pub fn text(name: &str, text: impl AsRef<[u8]>) -> Input {
        Input(Origin::Bytes { name: name.to_owned(), bytes: text.as_ref().to_owned() })
    }
}

type Observer = Arc<dyn Fn(Event) + Send + Sync>;

/// The settings that all questions share. The questions are its methods.
#[derive(Clone)]
#[non_exhaustive]
pub struct Hither {
    /// The language of the input.
    pub dialect: Dialect,
    /// The logic of explicit negation.
    pub negation: Negation,
    /// Definitions such as `n=3`, which take the place of `#const`.
    pub constants: Vec<String>,
    /// In F2LP's dialect, whether `-` on an atom is `not`. By default that is guessed as F2LP does.
    pub minus_is_default: Option<bool>,
    /// Whether clingo may be given a program with an embedded script, which it then runs.
    pub allow_scripts: bool,
    /// The most statements that a ground program may have.
    pub max_ground: usize,
    /// The longest that one grounding may take.
    pub grounding_time: Option<Duration>,
    observer: Option<Observer>,
}

impl Default for Hither {
    fn default() -> Hither {
        Hither {
            dialect: Dialect::default(),
            negation: Negation::default(),
            constants: Vec::new(),
            minus_is_default: None,
            allow_scripts: false,
            max_ground: 5_000_000,
            grounding_time: Some(Duration::from_secs(60)),
            observer: None,
        }
    }
}

impl Hither {
    /// Has warnings, progress and statistics reported to `observer`. Without one they are dropped.
    pub fn observe(&mut self, observer: impl Fn(Event) + Send + Sync + 'static) {
        self.observer = Some(Arc::new(observer));
    }
}
