//! What a check has shown.

use std::fmt;

/// How many statements each kind of check covered.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// Proved strongly equivalent to their rules; with variables, in every instance whose arithmetic is defined.
    pub proved: usize,
    /// Checked for the instances over two constants, which is evidence and no proof.
    pub sampled: usize,
    /// Not checked.
    pub unchecked: usize,
    /// The predicates, such as `d/1`, that the check took to be settled without recursion.
    pub given: Vec<String>,
}

impl fmt::Display for Verification {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let statements = |count: usize| format!("{count} statement{}", if count == 1 { "" } else { "s" });
        if self.sampled + self.unchecked == 0 {
            return write!(
                formatter,
                "verified: the program is strongly equivalent to the source, apart from new atoms ({} proved)",
                statements(self.proved)
            );
        }
        write!(
            formatter,
            "verified in part: {} proved strongly equivalent in every instance",
            statements(self.proved)
        )?;
        if self.sampled > 0 {
            write!(formatter, "; {} checked only for instances over two constants, which is no proof", self.sampled)?;
        }
        if !self.given.is_empty() {
            write!(formatter, ", taking {} as given", self.given.join(", "))?;
        }
        if self.unchecked > 0 { write!(formatter, "; {} not checked", self.unchecked) } else { Ok(()) }
    }
}
