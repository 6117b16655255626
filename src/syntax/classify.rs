//! The second pass over a statement's tokens: settles those whose meaning depends on where they stand.
//!
//! Each decision needs more than one token of lookahead, or resolves an ambiguity:
//!
//! - A `:-` anywhere makes a statement clingo's, which changes `&`, `?`, `<-` and `true` even before it.
//! - `(a)` and `-a` are a formula or a term, by what follows their end: `(a) & b`, but `(a) < b`.
//! - In `a : b, c` the comma may continue the condition or the body. clingo says the first, and gringo 3 the second.
//! - In gringo 3, `;` binds tighter than `,` within an atom, and braces hold literals or terms by their second token.
//!
//! `Token::Atom` alone is for speed.

use super::prepare::{Prepared, text_of};
use super::sources::File;
use super::style::Dialect;
use super::style::Style;
use super::token::{Keyword, Spanned, Token};
use crate::fault::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Zone {
    Formula,
    /// The head or body of a rule, or the body of a directive.
    Rule,
    Terms,
    /// The braces of an aggregate whose elements start with terms.
    Tuples,
    /// The braces of an aggregate whose elements are literals.
    Literals,
}

/// One level of brackets.
#[derive(Clone, Copy)]
struct Level {
    zone: Zone,
    closer: Token,
    in_condition: bool,
    /// Commas separate elements, and colons conditions.
    gringo3: bool,
    /// The literal so far has a relation.
    compares: bool,
}

/// Places where a token did not mean what a reader might think.
#[derive(Default)]
pub struct Surprises {
    pub constant_as_atom: Option<Span>,
    pub minus_as_not: Option<Span>,
}

pub struct Classifier<'a> {
    file: &'a File,
    style: Style,
    input: &'a Prepared,
    output: &'a mut Vec<Spanned>,
    surprises: &'a mut Surprises,
    is_rule: bool,
    level: Level,
    outer: Vec<Level>,
    /// A literal may begin here.
    at_start: bool,
    /// The end of the current run of signs.
    signs_end: usize,
}

/// Writes the tokens for the grammar to `output`.
pub fn classify(file: &File, style: Style, input: &Prepared, output: &mut Vec<Spanned>, surprises: &mut Surprises) {
    output.clear();
    let Some(&(start, first, _)) = input.tokens.first() else { return };
    let is_directive = matches!(first, Token::Directive(_) | Token::Const | Token::Include);
    let is_rule = is_directive || first == Token::WeakIf || is_rule(input, style);
    let (zone, marker) = match first {
        _ if style.terms_only => (Zone::Terms, Some(Token::StartTerms)),
        _ if is_directive => (Zone::Terms, None),
        Token::WeakIf => (Zone::Rule, None),
        _ if is_rule => (Zone::Rule, Some(Token::StartRule)),
        _ => (Zone::Formula, Some(Token::StartFormula(style.precedence))),
    };
    output.extend(marker.map(|marker| (start, marker, start)));
    let gringo3 = style.dialect == Dialect::F2lp;
    let level = Level { zone, closer: Token::Dot, in_condition: false, gringo3, compares: false };
    let outer = Vec::new();
    let mut classifier =
        Classifier { file, style, input, output, surprises, is_rule, level, outer, at_start: true, signs_end: 0 };
    (0..input.tokens.len()).for_each(|at| classifier.step(at, first));
}

/// A statement is clingo's if it has `:-`, or is a head that no formula could be.
fn is_rule(input: &Prepared, style: Style) -> bool {
    use Token::*;
    let has = |wanted: fn(Token) -> bool| input.tokens.iter().any(|&(_, token, _)| wanted(token));
    let mut top = Vec::new();
    if style.dialect == Dialect::Clingo || has(|token| token == If) {
        return true;
    }
    if !style.plain_rules && !has(|token| matches!(token, Semicolon | Comma | Dots)) {
        return false;
    }
    let mut at = 0;
    while let Some(&(_, token, _)) = input.tokens.get(at) {
        top.push(token);
        at = if token.opens() { input.partners[at] } else { at + 1 };
    }
    // F2LP passes a statement with a pool or an interval on as it stands.
    let passed_on = style.dialect == Dialect::F2lp && has(|token| matches!(token, Semicolon | Dots));
    (style.plain_rules || passed_on || top.iter().any(|token| matches!(token, Semicolon | Comma)))
        && !top.iter().any(|&token| token.is_arrow() || matches!(token, Ampersand | And | Quantifier(_)))
}

impl Classifier<'_> {
    fn token(&self, at: usize) -> Token {
        self.input.tokens.get(at).map_or(Token::Dot, |&(_, token, _)| token)
    }

    fn previous(&self) -> Token {
        self.output.last().map_or(Token::Dot, |&(_, token, _)| token)
    }

    fn in_terms(&self) -> bool {
        self.level.zone == Zone::Terms || (self.level.zone == Zone::Tuples && !self.level.in_condition)
    }

    /// Whether the token at `at` makes what is before it a term.
    fn continues_term(&self, at: usize) -> bool {
        use Token::*;
        match self.token(at) {
            Plus | Minus | Times | Slash | Backslash | Power | Caret | Dots | At | Relation(_) => true,
            OpenBrace | OpenSquare | Function(_) | Average => true,
            Ampersand | Question | ImpliedBy => self.level.zone != Zone::Formula,
            _ => false,
        }
    }

    fn is_formula_bracket(&self, at: usize) -> bool {
        self.token(at) == Token::Open && !self.continues_term(self.input.partners[at] + 1)
    }

    fn is_atom(&self, at: usize) -> bool {
        let end = if self.token(at + 1) == Token::Open { self.input.partners[at + 1] } else { at };
        self.token(at) == Token::Name && !self.continues_term(end + 1)
    }

    fn constant(&self, at: usize) -> Option<Token> {
        let constant = match text_of(self.file, *self.input.tokens.get(at)?) {
            "true" => Token::True,
            "false" => Token::False,
            _ => return None,
        };
        (self.is_atom(at) && self.token(at + 1) != Token::Open).then_some(constant)
    }

    fn step(&mut self, at: usize, first: Token) {
        use Token::*;
        let (start, token, end) = self.input.tokens[at];
        let at_start = self.at_start && !self.in_terms();
        let (zone, gringo3, outermost) = (self.level.zone, self.level.gringo3, self.outer.is_empty());
        let token = match token {
            Open | OpenSquare | OpenBrace | OpenAbsolute => self.open(at, at_start),
            Close | CloseSquare | CloseBrace | CloseAbsolute => {
                let closer = self.level.closer;
                self.level = self.outer.pop().unwrap_or(self.level);
                closer
            }
            Name if at_start => match self.constant(at) {
                Some(constant) if self.style.dialect == Dialect::F2lp || (!self.is_rule && zone == Zone::Formula) => {
                    constant
                }
                Some(_) if self.style.dialect == Dialect::Clingo => Name,
                Some(_) => {
                    self.surprises.constant_as_atom.get_or_insert(Span::new(start, end));
                    Name
                }
                None if self.token(at + 1) != Open && self.is_atom(at) => Atom,
                None => Name,
            },
            Minus | Tilde if at_start => self.sign(at),
            Ampersand => {
                if zone == Zone::Formula {
                    And
                } else {
                    BitwiseAnd
                }
            }
            // Outside brackets a formula has no bitwise operators.
            Question | Caret | Tilde if zone == Zone::Formula => Bang,
            ImpliedBy if end - start == 2 && self.is_less_than_minus() => {
                self.output.push((start, Relation(crate::logic::Relation::Less), start + 1));
                self.output.push((start + 1, Minus, end));
                (self.at_start, self.level.compares) = (false, true);
                return;
            }

            Colon if outermost && zone == Zone::Terms => {
                self.level.zone = Zone::Rule;
                self.level.in_condition = gringo3;
                If
            }
            Colon if gringo3 && self.level.in_condition => {
                if first_is_directive(first) && outermost {
                    Comma
                } else {
                    ConditionComma
                }
            }
            Colon => {
                self.level.in_condition = true;
                Colon
            }
            Comma if gringo3 && zone == Zone::Literals => Semicolon,
            Comma if self.level.in_condition && !gringo3 => ConditionComma,
            Semicolon if gringo3 && zone == Zone::Terms => match (self.previous(), self.token(at + 1)) {
                (Semicolon, _) => return,
                (_, Semicolon) => Semicolon,
                _ => NarrowSemicolon,
            },
            // To gringo 3, braces after `#count` or `#sum` are plain ones.
            Function(crate::logic::Function::Count | crate::logic::Function::Sum)
                if self.token(at + 1) == OpenBrace && self.holds_gringo3_literals(at + 1) =>
            {
                return;
            }
            other => other,
        };
        let separates = token.is_arrow()
            || matches!(token, And | Or | Semicolon | If)
            || (token == Comma && gringo3 && !(outermost && first_is_directive(first)));
        if separates && !(token == If && first_is_directive(first)) {
            self.level.in_condition = false;
        }
        self.at_start = separates
            || matches!(
                token,
                Comma | ConditionComma | Colon | Not | Neg | In | WeakIf | OpenFormula(_) | OpenBrace | OpenMultiset
            );
        self.level.compares = !self.at_start && (self.level.compares || matches!(token, Relation(_)));
        self.output.push((start, token, end));
    }

    /// In a statement with `:-`, `X<-1` is `X < -1`.
    fn is_less_than_minus(&self) -> bool {
        let after_term = matches!(self.previous(), Token::Variable | Token::Number) && !self.level.compares;
        self.level.zone != Zone::Formula || (self.is_rule && after_term)
    }

    fn holds_gringo3_literals(&self, open: usize) -> bool {
        let starts_with_term = matches!(self.token(open + 1), Token::Variable | Token::Number)
            && matches!(self.token(open + 2), Token::Comma | Token::Colon);
        self.style.dialect == Dialect::F2lp && !starts_with_term
    }

    fn open(&mut self, at: usize, at_start: bool) -> Token {
        use Token::*;
        let f2lp = self.style.dialect == Dialect::F2lp;
        let after_function = matches!(self.previous(), Function(_) | Directive(_));
        let optimizes = matches!(self.previous(), Directive(Keyword::Minimize | Keyword::Maximize | Keyword::Compute));
        let (opener, closer, zone) = match self.token(at) {
            Open if at_start && self.is_formula_bracket(at) => {
                (OpenFormula(self.style.precedence), CloseFormula, Zone::Formula)
            }
            Open => (Open, Close, Zone::Terms),
            OpenAbsolute => (OpenAbsolute, CloseAbsolute, Zone::Terms),
            OpenSquare if !f2lp || self.previous() == Dot => (OpenSquare, CloseSquare, Zone::Terms),
            OpenSquare => (OpenMultiset, CloseMultiset, Zone::Literals),
            _ if optimizes && self.holds_gringo3_literals(at) => (OpenMultiset, CloseMultiset, Zone::Literals),
            _ if after_function => (OpenBrace, CloseBrace, Zone::Tuples),
            _ => (OpenBrace, CloseBrace, Zone::Literals),
        };
        self.outer.push(self.level);
        let gringo3 = f2lp && zone != Zone::Tuples && opener != OpenAbsolute;
        self.level = Level { zone, closer, in_condition: false, gringo3, compares: false };
        opener
    }

    /// Reads `-` or `~` where a literal may begin.
    fn sign(&mut self, at: usize) -> Token {
        use Token::*;
        let (start, token, end) = self.input.tokens[at];
        if self.signs_end <= at {
            self.signs_end = (at..).find(|&next| !matches!(self.token(next), Minus | Tilde)).unwrap_or(at);
        }
        let operand = self.signs_end;
        let in_formula = self.level.zone == Zone::Formula;
        if self.style.dialect == Dialect::F2lp && in_formula && token == Minus {
            if !self.style.minus_is_default && operand == at + 1 && self.is_atom(operand) {
                return Neg;
            }
            self.surprises.minus_as_not.get_or_insert(Span::new(start, end));
            return Not;
        }
        let of_formula =
            matches!(self.token(operand), Not | Quantifier(_) | True | False | OpenBrace | Function(_) | Verbatim);
        if of_formula || self.is_atom(operand) || self.is_formula_bracket(operand) || (in_formula && token == Tilde) {
            Neg
        } else {
            token
        }
    }
}

fn first_is_directive(first: Token) -> bool {
    matches!(first, Token::Directive(_))
}
