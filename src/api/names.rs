//! The words for the values of options.

use crate::compile::{Aux, HeadNot, Minimize};
use crate::emit::Target;
use crate::explain::Step;
use crate::ground_equivalence::{Costs, Notion};
use crate::logic::{Negation, Operator};
use crate::qbf::{Encoding, QbfFormat};
use crate::solve::Solver;
use crate::syntax::Dialect;

/// A choice whose values each have a word, which front ends and messages share.
pub trait Named: Copy + PartialEq + Send + Sync + 'static {
    /// Each value with its word.
    const NAMES: &'static [(&'static str, Self)];

    /// The word for this value.
    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|named| named.1 == self).map_or("", |named| named.0)
    }

    /// The value that a word stands for.
    fn named(word: &str) -> Option<Self> {
        Self::NAMES.iter().find(|named| named.0 == word).map(|named| named.1)
    }
}

macro_rules! names {
    ($($choice:ident { $($value:ident $word:literal),+ })+) => {
        $(impl Named for $choice {
            const NAMES: &'static [(&'static str, Self)] = &[$(($word, $choice::$value)),+];
        })+
    };
}

names! {
    Aux { Auto "auto", Never "never", Always "always" }
    Costs { Optimal "optimal", Equal "equal", Ignore "ignore" }
    Dialect { Auto "auto", Hither "hither", Clingo "clingo", F2lp "f2lp", Dlv "dlv", Aspif "aspif", Tptp "tptp", Spec "spec" }
    Encoding {
        Theory "theory", Program "program", Circumscription "circumscription", Models "models", Reduction "reduction",
        S "s", T "t"
    }
    HeadNot { Keep "keep", Simulate "simulate" }
    Minimize { None "none", Fast "fast", Sat "sat", Global "global", Exact "exact" }
    Negation { X5 "x5", N5 "n5" }
    Notion { Strong "strong", Uniform "uniform", Ordinary "ordinary" }
    Operator { Diamond "diamond", Star "star" }
    QbfFormat { Qdimacs "qdimacs", Qcir "qcir", Text "text" }
    Solver { Auto "auto", Embedded "embedded", Clingo "clingo", Dlv "dlv" }
    Step {
        Guards "guards", Nnf "nnf", Star "star", Diamond "diamond", Cnf "cnf", Minimized "minimized", Rules "rules",
        Prenex "prenex"
    }
    Target { Gringo "gringo", Dlv "dlv", AspCore "asp-core" }
}
