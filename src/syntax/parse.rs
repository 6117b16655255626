//! One statement from tokens to formulas, and the messages for those that are malformed.

use lalrpop_util::ParseError;

use super::builder::{Builder, Parsed};
use super::classify::{Surprises, classify};
use super::dialect::f2lp::mixed_formulas;
use super::prepare::{Prepared, text_of, too_deep};
use super::sources::File;
use super::style::{Dialect, Precedence, Style};
use super::theory_grammar::StatementParser;
use super::token::{Spanned, Token};
use crate::fault::{Fault, Result, Span};
use crate::logic::{Store, formula_text};
use crate::setting::Setting;
use crate::stack::MAX_DEPTH;
use crate::words::{Words, words};

/// What lasts from one statement to the next.
#[derive(Default)]
pub struct Parser {
    pub surprises: Surprises,
    pub warnings: Vec<Fault>,
    /// How many weak constraints and optimisation statements of older dialects there have been.
    costs: i32,
}

/// Reads a statement that stands alone, from the tokens of the lexer.
pub fn parse_alone(store: &mut Store, file: &File, style: Style, raw: &[Spanned], span: Span) -> Result<Parsed> {
    let (mut parser, mut prepared, mut tokens) = (Parser::default(), Prepared::default(), Vec::new());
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
        let mut builder = Builder::new(store, file, dialect, &mut self.costs);
        let parsed = StatementParser::new().parse(&mut builder, tokens.iter().copied().map(Ok::<_, Fault>));
        let mut parsed = parsed.map_err(|error| explain(file, tokens, error).at(span))?;
        if let Parsed::Formula(formula) = &mut parsed {
            *formula = builder.with_parity_in_heads(*formula);
        }
        match parsed {
            Parsed::Formula(formula) if store.depth(formula) > MAX_DEPTH + 8 => Err(too_deep(span)),
            parsed => {
                let verbatim = tokens.iter().filter(|token| token.1 == Token::Verbatim && dialect == Dialect::Hither);
                self.warnings.extend(verbatim.filter_map(|&token| swallowed(file, token)));
                if dialect == Dialect::F2lp {
                    let mixed = mixed_formulas(tokens).into_iter().take(COMPARED);
                    self.warnings.extend(mixed.filter_map(|range| regrouped(store, file, &tokens[range])));
                }
                Ok(parsed)
            }
        }
    }
}

/// A warning if the term after a theory atom's braces has what looks like a connective. In clingo that is a theory's operator.
fn swallowed(file: &File, atom: Spanned) -> Option<Fault> {
    let (_, guard) = text_of(file, atom).strip_prefix('&')?.rsplit_once('}')?;
    let connective = guard.split_whitespace().find(|word| ["&", "|", "<-", "->", "<->"].contains(word))?;
    let warning = Fault::input(format!("`{connective}` is read as part of this theory atom, and is no connective"));
    Some(warning.at(Span::new(atom.0, atom.2)).help("put the theory atom in brackets"))
}

/// The most formulas of one statement that are read twice. They may lie within each other.
const COMPARED: usize = 32;

/// A warning if F2LP groups the outermost connectives of a formula otherwise than Hither does.
fn regrouped(store: &mut Store, file: &File, formula: &[Spanned]) -> Option<Fault> {
    let span = Span::new(formula.first()?.0, formula.last()?.2);
    let [read, usual] = [Precedence::F2lp, Precedence::Hither].map(|precedence| {
        let ends = [(span.start, Token::StartFormula(precedence), span.start), (span.end, Token::Dot, span.end)];
        let tokens = ends[..1].iter().chain(formula).chain(&ends[1..]).copied().map(Ok::<_, Fault>);

        match StatementParser::new().parse(&mut Builder::new(store, file, Dialect::F2lp, &mut 0), tokens) {
            Ok(Parsed::Formula(formula)) => formula_text(store, formula, usize::MAX),
            _ => String::new(),
        }
    });
    let is_regrouped = read != usual;
    let [read, usual] = [read, usual]
        .map(|text| if text.len() > 300 { format!("{}...", &text[..text.floor_char_boundary(300)]) } else { text });
    let warning = Fault::input(format!("F2LP reads this as `{read}`, where the usual reading is `{usual}`"));
    is_regrouped.then(|| warning.at(span).help("F2LP's reading is used; add brackets to say which is meant"))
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
    let is_rule = tokens.first().is_some_and(|&(_, first, _)| !matches!(first, Token::StartFormula(_)));
    let text = text_of(file, found);
    let wanted = match () {
        _ if expects("not") => "a formula",
        _ if expects("variable") => "a term",
        _ if expects("{") && !expects(".") && !expects("relation") => "`{`",
        _ if expects("[") => "a weight in `[...]`",
        _ if expects(")") && !expects(".") => "an operator, `,` or `)`",
        _ if expects("formula )") && !expects(".") => "a connective or `)`",
        _ if expects("}") && !expects(".") => "`;` or `}`",
        _ if is_rule => "a separator or `.`",
        _ => "a connective or `.`",
    };
    let help = match found.1 {
        Token::Hash => {
            let fault = Fault::input(format!("unknown directive `{text}`")).at(Span::new(found.0, found.2));
            return fault.help("check the spelling").or(as_gringo3("operators and aggregates"));
        }
        Token::Semicolon if previous.ends_operand() || matches!(previous, Token::CloseFormula | Token::Atom) => {
            "in a formula, write `|` for \"or\" and `&` for \"and\""
        }
        Token::Comma if expects("}") => "separate the elements within `{...}` with `;`",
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
        Token::OpenSquare => "write the aggregate as `#sum{...}`",
        Token::Relation(_) if previous == Token::Relation(crate::logic::Relation::Equal) => {
            "write `->` for implication"
        }
        _ if expects("variable") => "add the missing operand, or remove the operator before it",
        _ => "add a connective, or end the statement before this with a dot",
    };
    let found_text = if text.is_empty() { "the end".to_owned() } else { format!("`{text}`") };
    let fault =
        Fault::input(format!("expected {wanted}, found {found_text}")).at(Span::new(found.0, found.2)).help(help);
    match found.1 {
        Token::Comma if expects("}") => fault.or(as_gringo3("commas")),
        Token::OpenSquare => fault.rather(as_gringo3("aggregates in `[...]`")),
        _ => fault,
    }
}

fn as_gringo3(what: &str) -> Words {
    words![format!("read gringo 3's {what} with "), Setting::Dialect.set_to("f2lp")]
}
