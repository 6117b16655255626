//! The languages that are read, and the settings under which one statement is.

/// The language of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// F2LP's if the input has a directive that only it knows, aspif if it starts so, and else Hither's.
    #[default]
    Auto,
    /// Hither's own, which includes clingo's.
    Hither,
    /// F2LP's, with gringo 3's rules.
    F2lp,
    /// As Hither's, without block comments.
    Dlv,
    /// clingo's ground format.
    Aspif,
    /// Propositional TPTP problems.
    Tptp,
    /// clingo's, and nothing else.
    Clingo,
    /// anthem's specifications, as a side of a comparison. A side that is none is read as by `Auto`.
    Spec,
}

/// Whose precedence the connectives have. The grammar has rules for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precedence {
    Hither,
    F2lp,
    Anthem,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub dialect: Dialect,
    pub precedence: Precedence,
    /// F2LP's `-` is `not`, even on an atom.
    pub minus_is_default: bool,
    /// Within `#begin_asp`.
    pub plain_rules: bool,
    /// The statement is a list of terms.
    pub terms_only: bool,
}

impl Style {
    pub fn of(dialect: Dialect) -> Style {
        let precedence = if dialect == Dialect::F2lp { Precedence::F2lp } else { Precedence::Hither };
        Style { dialect, precedence, minus_is_default: false, plain_rules: false, terms_only: false }
    }
}
