//! What a check has shown.

use std::fmt;

/// How many statements each kind of check covered.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// Proved strongly equivalent to their rules; without a prover, or in F2LP's dialect, in every instance whose
    /// arithmetic is defined.
    pub proved: usize,
    /// Checked for the instances over two constants, which is evidence and no proof.
    pub sampled: usize,
    /// Not checked.
    pub unchecked: usize,
    /// The predicates, such as `d/1`, that the check took to be settled without recursion.
    pub given: Vec<String>,
    /// Whether some statement would have gone to a prover, and there was none.
    pub lacks_prover: bool,
    /// Whether a prover has taken integers to be unbounded.
    pub assumes_no_overflow: bool,
    /// What would give the user a prover.
    pub(super) remedy: &'static str,
}

impl fmt::Display for Verification {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let statements = |count: usize| format!("{count} statement{}", if count == 1 { "" } else { "s" });
        let is_whole = self.sampled + self.unchecked == 0;
        match is_whole {
            true => write!(
                formatter,
                "verified: the program is strongly equivalent to the source, apart from new atoms ({} proved)",
                statements(self.proved)
            )?,
            false => write!(
                formatter,
                "verified in part: {} proved strongly equivalent in every instance",
                statements(self.proved)
            )?,
        }
        if self.sampled > 0 {
            write!(formatter, "; {} checked only for instances over two constants, which is no proof", self.sampled)?;
        }
        if !self.given.is_empty() {
            write!(formatter, ", taking {} as given", self.given.join(", "))?;
        }
        if self.unchecked > 0 {
            write!(formatter, "; {} not checked", self.unchecked)?;
        }
        if self.assumes_no_overflow {
            write!(formatter, "\nThe proof assumes that no integer overflows.")?;
        }
        if self.lacks_prover && !is_whole { write!(formatter, "\nFor a proof, {}.", self.remedy) } else { Ok(()) }
    }
}

impl Verification {
    /// The report on the statements of both.
    pub(super) fn with(self, other: Verification) -> Verification {
        Verification {
            proved: self.proved + other.proved,
            sampled: self.sampled + other.sampled,
            unchecked: self.unchecked + other.unchecked,
            given: [self.given, other.given].concat(),
            lacks_prover: self.lacks_prover || other.lacks_prover,
            assumes_no_overflow: self.assumes_no_overflow || other.assumes_no_overflow,
            remedy: self.remedy,
        }
    }
}
