//! Tokens. Those without a pattern are made by later passes, from tokens that have several meanings.

use std::borrow::Cow;

use logos::Logos;

use super::style::Precedence;
use crate::logic::{Function, Quantifier, Relation};

/// A token between two offsets, as the grammar takes it.
pub type Spanned = (u32, Token, u32);

/// The directives of the form `#keyword terms : body.`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Show,
    Hide,
    Program,
    Defined,
    External,
    Heuristic,
    Edge,
    Project,
    Minimize,
    Maximize,
    Compute,
    Domain,
    Extensional,
    Base,
    Cumulative,
    Volatile,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}-\u{200f}\u{2060}\u{fe0e}\u{fe0f}\x1a]+")]
#[logos(skip(r"%([^*\n][^\n]*)?|#![^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex(r"[_']*[a-z][A-Za-z0-9_']*")]
    Name,
    #[regex(r"[_']*[A-Z][A-Za-z0-9_']*")]
    Variable,
    #[regex(r"[0-9]+|0x[0-9A-Fa-f]+|0o[0-7]+|0b[01]+")]
    Number,
    #[regex(r#""([^\\"\n]|\\["\\n])*""#)]
    String,
    #[token("_")]
    Anonymous,
    #[regex("#inf(imum)?")]
    Infimum,
    #[regex("#sup(remum)?")]
    Supremum,
    #[regex("#true|⊤")]
    True,
    #[regex("#false|⊥")]
    False,
    #[regex("not|¬", priority = 10)]
    Not,
    #[token("∀", |_| Quantifier::ForAll)]
    #[token("∃", |_| Quantifier::Exists)]
    Quantifier(Quantifier),
    #[token("&")]
    Ampersand,
    #[regex("[∧⋀]")]
    And,
    #[token("|")]
    Bar,
    #[regex("[∨⋁]")]
    Or,
    #[regex("[-−–]>|[→⟶⇒⟹⊃]")]
    Implies,
    #[regex("<[-−]|[←⟵⇐⟸]")]
    ImpliedBy,
    #[regex("<[-−]>|[↔⟷≡]")]
    Iff,
    #[regex("<=>|[⇔⟺]")]
    StrongIff,
    #[regex(":[-−–]")]
    If,
    #[token(":~")]
    WeakIf,
    #[regex("==?", |_| Relation::Equal)]
    #[regex("!=|<>|≠", |_| Relation::Unequal)]
    #[token("<", |_| Relation::Less)]
    #[regex("<=|[≤⩽]", |_| Relation::AtMost)]
    #[token(">", |_| Relation::Greater)]
    #[regex(">=|[≥⩾]", |_| Relation::AtLeast)]
    Relation(Relation),
    #[token(":=")]
    Assign,
    #[token("#count", |_| Function::Count)]
    #[token("#sum", |_| Function::Sum)]
    #[token("#sum+", |_| Function::SumPlus)]
    #[token("#min", |_| Function::Min)]
    #[token("#max", |_| Function::Max)]
    Function(Function),
    #[token("#show", |_| Keyword::Show)]
    #[token("#hide", |_| Keyword::Hide)]
    #[token("#program", |_| Keyword::Program)]
    #[token("#defined", |_| Keyword::Defined)]
    #[token("#external", |_| Keyword::External)]
    #[token("#heuristic", |_| Keyword::Heuristic)]
    #[token("#edge", |_| Keyword::Edge)]
    #[token("#project", |_| Keyword::Project)]
    #[regex("#minimi[sz]e", |_| Keyword::Minimize)]
    #[regex("#maximi[sz]e", |_| Keyword::Maximize)]
    #[token("#compute", |_| Keyword::Compute)]
    #[token("#domain", |_| Keyword::Domain)]
    #[token("#extensional", |_| Keyword::Extensional)]
    #[token("#base", |_| Keyword::Base)]
    #[token("#cumulative", |_| Keyword::Cumulative)]
    #[token("#volatile", |_| Keyword::Volatile)]
    Directive(Keyword),
    #[token("#const")]
    Const,
    #[token("#include")]
    Include,
    /// Any other word after `#`.
    #[regex("#[A-Za-z_][A-Za-z0-9_]*", priority = 1)]
    Hash,
    /// The sort of a variable in a user guide.
    #[regex(r"\$[a-z]*")]
    Sort,
    #[token("%*")]
    BlockComment,
    #[token(".")]
    Dot,
    #[token("..")]
    Dots,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("+")]
    Plus,
    #[regex("[-−–‐‑]")]
    Minus,
    #[regex("[*×∗·]")]
    Times,
    #[token("/")]
    Slash,
    #[token("\\")]
    Backslash,
    #[token("**")]
    Power,
    #[token("^")]
    Caret,
    #[token("?")]
    Question,
    #[token("!")]
    Bang,
    #[regex("[~∼˜～]")]
    Tilde,
    #[token("@")]
    At,

    /// A name that is a whole atom. The grammar takes it in one step, not through each level of the terms.
    Atom,
    StartFormula(Precedence),
    StartRule,
    StartTerms,
    Verbatim,
    /// Ends the variables of a quantifier.
    In,
    Neg,
    BitwiseAnd,
    /// gringo 3's `#odd` if true, and else its `#even`.
    Parity(bool),
    Average,

    ConditionComma,
    NarrowSemicolon,

    OpenFormula(Precedence),
    CloseFormula,
    OpenAbsolute,
    CloseAbsolute,
    OpenMultiset,
    CloseMultiset,
}

impl Token {
    /// Whether an operator is due after this token.
    pub fn ends_operand(self) -> bool {
        use Token::*;
        matches!(
            self,
            Name | Variable | Number | String | Anonymous | Infimum | Supremum | True | False | Verbatim | Sort
        ) || self.closes()
    }

    pub fn opens(self) -> bool {
        matches!(self, Token::Open | Token::OpenSquare | Token::OpenBrace | Token::OpenAbsolute)
    }

    pub fn closes(self) -> bool {
        matches!(self, Token::Close | Token::CloseSquare | Token::CloseBrace | Token::CloseAbsolute)
    }

    pub fn is_arrow(self) -> bool {
        matches!(self, Token::Implies | Token::ImpliedBy | Token::Iff | Token::StrongIff)
    }
}

/// The relation that lparse has this word for.
pub fn relation_named(name: &str) -> Option<Relation> {
    Some(match name {
        "eq" => Relation::Equal,
        "neq" => Relation::Unequal,
        "lt" => Relation::Less,
        "le" => Relation::AtMost,
        "gt" => Relation::Greater,
        "ge" => Relation::AtLeast,
        _ => return None,
    })
}

/// One spelling for each variable. In a guide its sort is a part of it: `X` and `X$g` are the same, and `X$i` is another.
pub fn variable_name(written: &str) -> Cow<'_, str> {
    match written.split_once('$') {
        None => written.into(),
        Some((name, "g" | "general")) => name.into(),
        Some((name, "s" | "symbol")) => format!("{name}$s").into(),
        Some((name, _)) => format!("{name}$i").into(),
    }
}
