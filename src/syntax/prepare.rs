//! The first pass over a statement's tokens: quantifiers, operators that are words, and which brackets pair up.
//!
//! No LR(1) grammar can do this. `a | b` and `|X| < 1 | c` share the bar with absolute values, which nest. After `∀X`, a
//! variable is another bound one or starts a comparison, by the token after it. And no word is reserved: DLV's `v` and
//! gringo 3's `mod` or `hide` are names wherever a name may stand.

use super::sources::File;
use super::style::Dialect;
use super::token::{Keyword, Spanned, Token, relation_named};
use crate::fault::{Fault, Result, Span};
use crate::logic::{Function, Quantifier, Relation};
use crate::stack::MAX_DEPTH;

#[derive(Default)]
pub struct Prepared {
    pub tokens: Vec<Spanned>,
    /// For each opening bracket among the tokens, the index of its closing one.
    pub partners: Vec<usize>,
    open: Vec<usize>,
}

pub fn too_deep(span: Span) -> Fault {
    Fault::limit(format!("this is nested more than {MAX_DEPTH} deep"))
        .at(span)
        .help("name a part of it with an atom; a flat list of `&` or `|` may have any length")
}

pub fn text_of(file: &File, (start, _, end): Spanned) -> &str {
    &file.text[(start - file.start) as usize..(end - file.start) as usize]
}

impl Prepared {
    pub fn fill(&mut self, file: &File, dialect: Dialect, raw: &[Spanned]) -> Result<()> {
        self.tokens.clear();
        self.partners.clear();
        self.open.clear();
        let (mut at, mut prefixes) = (0, 0);
        while let Some(&(start, token, end)) = raw.get(at) {
            let previous = self.tokens.last().map(|&(_, token, _)| token);
            let after_operand = previous.is_some_and(Token::ends_operand);
            let next = raw.get(at + 1).map(|&(_, token, _)| token);
            let in_absolute = self.open.last().is_some_and(|&open| self.tokens[open].1 == Token::OpenAbsolute);
            let token = match token {
                Token::Bang if next == Some(Token::OpenSquare) => Token::Quantifier(Quantifier::ForAll),
                Token::Question if next == Some(Token::OpenSquare) => Token::Quantifier(Quantifier::Exists),
                Token::Bar if !after_operand || is_bound_in_bars(previous, &raw[at..]) => Token::OpenAbsolute,
                Token::Bar if in_absolute => Token::CloseAbsolute,
                Token::Bar => Token::Or,
                // How many answer sets to compute is the solver's concern.
                Token::Number if previous == Some(Token::Directive(Keyword::Compute)) => {
                    at += 1;
                    continue;
                }

                Token::Name | Token::Hash | Token::Assign => {
                    let infix = after_operand && !matches!(previous, Some(Token::CloseBrace | Token::CloseSquare));
                    match text_of(file, raw[at]) {
                        "v" if infix => Token::Or,
                        word if dialect == Dialect::F2lp => gringo3_word(word, infix, at == 0, next).unwrap_or(token),
                        _ => token,
                    }
                }
                _ => token,
            };
            at += 1;
            self.push((start, token, end))?;
            if let Token::Quantifier(_) = token {
                at += self.binders(&raw[at..], Span::new(start, end))?;
            }
            let is_prefix = matches!(token, Token::Not | Token::Minus | Token::Tilde | Token::Quantifier(_));
            prefixes = if is_prefix { prefixes + 1 } else { 0 };
            if self.open.len().max(prefixes) > MAX_DEPTH as usize {
                return Err(too_deep(Span::new(start, end)));
            }
        }
        match self.open.last() {
            Some(&open) => {
                let (start, _, end) = self.tokens[open];
                let bracket = text_of(file, self.tokens[open]);
                Err(match bracket {
                    "|" => Fault::input("expected a formula before this `|`, or a second `|` after an absolute value")
                        .help("write `a | b` for \"or\", and `|X|` for an absolute value"),
                    _ => Fault::input(format!("this `{bracket}` is never closed"))
                        .help("close it before the dot that ends the statement"),
                }
                .at(Span::new(start, end)))
            }
            None => Ok(()),
        }
    }

    fn push(&mut self, (start, token, end): Spanned) -> Result<()> {
        if token.opens() {
            self.open.push(self.tokens.len());
        } else if token.closes() {
            use Token::*;
            let pair = self.open.last().map(|&open| (self.tokens[open].1, token));
            match pair {
                Some(
                    (Open, Close) | (OpenSquare, CloseSquare) | (OpenBrace, CloseBrace) | (OpenAbsolute, CloseAbsolute),
                ) => {
                    self.open.pop().into_iter().for_each(|open| self.partners[open] = self.tokens.len());
                }
                // The stray bar is the fault, and is reported at the end.
                Some((OpenAbsolute, _)) => {}
                _ => {
                    let fault = Fault::input("this bracket closes nothing of its kind").at(Span::new(start, end));
                    return Err(fault.help("remove it, or check the brackets before it"));
                }
            }
        }
        self.tokens.push((start, token, end));
        self.partners.push(0);
        Ok(())
    }

    /// Reads the variables after a quantifier, as `[X,Y]:`, `X,Y:` or `X Y`. Returns how many tokens that took.
    fn binders(&mut self, raw: &[Spanned], quantifier: Span) -> Result<usize> {
        let kind = |at: usize| raw.get(at).map(|&(_, token, _)| token);
        let malformed = |at: usize| {
            let span = raw.get(at).map_or(quantifier, |&(start, _, end)| Span::new(start, end));
            Fault::input("expected a quantifier's variables and a colon").at(span).help("write `![X,Y]:F` or `?[X]:F`")
        };
        let bracketed = kind(0) == Some(Token::OpenSquare);
        let (mut at, before) = (usize::from(bracketed), self.tokens.len());
        while kind(at) == Some(Token::Variable) {
            use Token::*;
            // In `forall X X > 0` the second `X` starts the formula.
            if at > 0 && !bracketed && matches!(kind(at + 1), Some(Relation(_) | Plus | Minus | Times)) {
                break;
            }
            self.push(raw[at])?;
            at += 1 + usize::from(kind(at + 1) == Some(Comma) && kind(at + 2) == Some(Variable));
        }
        if self.tokens.len() == before || (bracketed && kind(at) != Some(Token::CloseSquare)) {
            return Err(malformed(at));
        }
        at += usize::from(bracketed);
        self.push((quantifier.start, Token::In, quantifier.end))?;
        match raw.get(at) {
            Some((_, Token::Colon, _)) => {}
            // `?[X]:-p(X)` has no `:-`.
            Some(&(start, Token::If, end)) => self.push((start + 1, Token::Minus, end))?,
            Some(&(start, Token::WeakIf, end)) => self.push((start + 1, Token::Tilde, end))?,
            _ if bracketed => return Err(malformed(at)),
            _ => return Ok(at),
        }
        Ok(at + 1)
    }
}

/// Whether a bar after an aggregate opens its upper bound, as in `{ ... } |X|`.
fn is_bound_in_bars(previous: Option<Token>, rest: &[Spanned]) -> bool {
    use Token::*;
    let after_term =
        || rest[1..].iter().map(|&(_, token, _)| token).find(|t| !matches!(t, Variable | Number | Plus | Minus));
    previous == Some(CloseBrace) && after_term() == Some(Bar)
}

/// The token that gringo 3 or lparse reads a word as.
fn gringo3_word(word: &str, infix: bool, first: bool, next: Option<Token>) -> Option<Token> {
    let declares = first && matches!(next, Some(Token::Name | Token::Minus));
    let opens = word.starts_with('#') && matches!(next, Some(Token::OpenBrace | Token::OpenSquare));
    Some(match word.trim_start_matches('#') {
        ":=" => Token::Relation(Relation::Equal),
        "mod" if infix => Token::Backslash,
        "div" if infix => Token::Slash,
        "pow" if infix => Token::Power,
        "xor" if infix => Token::Caret,
        name if infix && !opens => Token::Relation(relation_named(name)?),
        "abs" | "mod" | "div" | "pow" => Token::Name,
        "sum" if next == Some(Token::OpenSquare) => Token::Function(Function::Sum),
        "min" if next == Some(Token::OpenSquare) => Token::Function(Function::Min),
        "max" if next == Some(Token::OpenSquare) => Token::Function(Function::Max),
        "hide" if declares || (first && next == Some(Token::Dot)) => Token::Directive(Keyword::Hide),
        "show" if declares => Token::Directive(Keyword::Show),
        "const" if declares => Token::Const,
        "compute" if first && matches!(next, Some(Token::OpenBrace | Token::Number)) => {
            Token::Directive(Keyword::Compute)
        }
        name @ ("even" | "odd") if opens => Token::Parity(name == "odd"),
        "avg" if opens => Token::Average,
        _ => return None,
    })
}
