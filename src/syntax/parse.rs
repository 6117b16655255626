//! One statement from tokens to formulas, and the messages for those that are malformed.

use lalrpop_util::ParseError;

use super::Dialect;
use super::builder::{Builder, Parsed};
use super::classify::{Surprises, classify};
use super::prepare::{Prepared, text_of, too_deep};
use super::sources::File;
use super::theory_grammar::StatementParser;
use super::token::{Spanned, Token};
use crate::fault::{Fault, Result, Span};
use crate::logic::Store;
use crate::stack::MAX_DEPTH;

#[derive(Clone, Copy)]
pub struct Style {
    pub dialect: Dialect,
    /// F2LP's `-` is `not`, even on an atom.
    pub minus_is_default: bool,
    /// Within `#begin_asp`.
    pub plain_rules: bool,
    /// The statement is a list of terms.
    pub terms_only: bool,
}

impl Style {
    pub fn of(dialect: Dialect) -> Style {
        Style { dialect, minus_is_default: false, plain_rules: false, terms_only: false }
    }
}

/// What lasts from one statement to the next.
#[derive(Default)]
pub struct Parser {
    pub surprises: Surprises,
    pub warnings: Vec<Fault>,
    /// How many weak constraints and optimisation statements of older dialects there have been.
    costs: i32,
    pub arrows: super::grouping::Arrows,
}

/// Reads a statement that stands alone, from the tokens of the lexer.
pub fn parse_alone(store: &mut Store, file: &File, style: Style, raw: &[Spanned], span: Span) -> Result<Parsed> {
    parse_with(&mut Parser::default(), store, file, style, raw, span)
}

pub fn parse_with(
    parser: &mut Parser,
    store: &mut Store,
    file: &File,
    style: Style,
    raw: &[Spanned],
    span: Span,
) -> Result<Parsed> {
    let (mut prepared, mut tokens) = (Prepared::default(), Vec::new());
    prepared.fill(file, style.dialect, raw)?;
    classify(file, style, &prepared, &mut tokens, &mut parser.surprises);
    parser.parse(store, file, style.dialect, &tokens, span)
}

impl Parser {
    /// Reads a statement from tokens that have been classified.
    pub fn parse(
        &mut self,
        store: &mut Store,
        file: &File,
        dialect: Dialect,
        tokens: &[Spanned],
        span: Span,
    ) -> Result<Parsed> {
        let mut builder =
            Builder { store, file, dialect, arrows: self.arrows, warnings: &mut self.warnings, costs: &mut self.costs };
        let parsed = StatementParser::new().parse(&mut builder, tokens.iter().copied().map(Ok::<_, Fault>));
        match parsed.map_err(|error| explain(file, tokens, error).at(span))? {
            Parsed::Formula(formula) if store.depth(formula) > MAX_DEPTH + 8 => Err(too_deep(span)),
            parsed => Ok(parsed),
        }
    }
}

fn explain(file: &File, tokens: &[Spanned], error: ParseError<u32, Token, Fault>) -> Fault {
    let (found, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token, expected } => (token, expected),
        ParseError::ExtraToken { token } => (token, Vec::new()),
        ParseError::UnrecognizedEof { location, .. } | ParseError::InvalidToken { location } => {
            let fault = Fault::input("the input ends in the middle of a statement");
            return fault.at(Span::new(location, location)).help("finish the statement, and end it with a dot");
        }
    };
    let expects = |name: &str| expected.iter().any(|token| token.trim_matches('"') == name);
    let position = tokens.iter().position(|&token| token == found).unwrap_or(0);
    let previous = position.checked_sub(1).map_or(Token::Dot, |previous| tokens[previous].1);
    let is_rule = tokens.first().is_some_and(|&(_, first, _)| first != Token::StartFormula);
    let text = text_of(file, found);
    let wanted = match () {
        _ if expects("not") => "a formula",
        _ if expects("variable") => "a term",
        _ if expects("{") && !expects(".") && !expects("relation") => "`{`",
        _ if expects("[") => "a weight in `[...]`",
        _ if expects(")") && !expects(".") => "an operator, `,` or `)`",
        _ if expects("formula )") && !expects(".") => "a connective or `)`",
        _ if is_rule => "a separator or `.`",
        _ => "a connective or `.`",
    };
    let help = match found.1 {
        Token::Hash => {
            let fault = Fault::input(format!("unknown directive `{text}`")).at(Span::new(found.0, found.2));
            return fault.help("check the spelling; gringo 3's operators need `--from f2lp`, and its `#avg`, `#even` and `#odd` are not read");
        }
        Token::Semicolon if previous.ends_operand() || matches!(previous, Token::CloseFormula | Token::Atom) => {
            "in a formula, write `|` for \"or\" and `&` for \"and\""
        }
        Token::Comma if !expects("variable") => "in a formula, write `&` for \"and\"; commas belong to rules with `:-`",
        Token::Bang if text != "!" => {
            "in a formula, bitwise operators work only inside an atom's or a function's brackets"
        }
        Token::Bang => "write `not` or `-` for negation, `!=` for inequality, and `![X]:F` for \"for all\"",
        Token::And | Token::BitwiseAnd | Token::Or | Token::Implies | Token::Iff | Token::StrongIff
            if is_rule && !expects("variable") =>
        {
            "in a rule with `:-`, put a formula in brackets; or write `<-` for `:-`"
        }
        Token::OpenSquare => "aggregates in `[...]` are gringo 3's; read them with `--from f2lp`",
        Token::Relation(_) if previous == Token::Relation(crate::logic::Relation::Equal) => {
            "write `->` for implication"
        }
        _ if expects("variable") => "add the missing operand, or remove the operator before it",
        _ => "add a connective, or end the statement before this with a dot",
    };
    Fault::input(format!("expected {wanted}, found `{text}`")).at(Span::new(found.0, found.2)).help(help)
}
