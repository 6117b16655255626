//! A summary of what a term or formula holds.

/// What occurs anywhere below a node. Passes use this to skip what does not concern them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u16);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const VARIABLE: Flags = Flags(1);
    pub const ANONYMOUS: Flags = Flags(1 << 1);
    /// An operation that is not evaluated yet, and may be undefined.
    pub const ARITHMETIC: Flags = Flags(1 << 2);
    pub const INTERVAL: Flags = Flags(1 << 3);
    pub const POOL: Flags = Flags(1 << 4);
    pub const QUANTIFIER: Flags = Flags(1 << 5);
    /// Explicit negation of more than an atom, or an equivalence.
    pub const DERIVED: Flags = Flags(1 << 6);
    pub const COMPARISON: Flags = Flags(1 << 7);
    /// An aggregate, a choice or a conditional literal.
    pub const AGGREGATE: Flags = Flags(1 << 8);
    /// Text or a directive that only clingo understands.
    pub const FOREIGN: Flags = Flags(1 << 9);
    pub const WEIGHTS: Flags = Flags(1 << 10);

    pub fn any(self, of: Flags) -> bool {
        self.0 & of.0 != 0
    }
}

impl std::ops::BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}
