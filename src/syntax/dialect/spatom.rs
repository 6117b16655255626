//! F2LP's `#spatom{...}` where it stands for a term, an atom or a comparison. Any other is passed on untouched.

use logos::Logos;

use crate::syntax::prepare::text_of;
use crate::syntax::sources::File;
use crate::syntax::style::Dialect;
use crate::syntax::token::{Spanned, Token};

/// Replaces each such token by the tokens of its text.
pub fn open(file: &File, tokens: &mut Vec<Spanned>, dialect: Dialect) {
    use Token::*;
    let is_spatom = |token: Spanned| token.1 == Verbatim && text_of(file, token).starts_with("#spatom");
    if dialect == Dialect::Clingo || !tokens.iter().copied().any(is_spatom) {
        return;
    }
    let is_operator =
        |token| matches!(token, Relation(_) | Assign | Plus | Times | Slash | Backslash | Power | Caret | Dots);
    // For each open bracket, whether it lies within an atom's or a function's.
    let (raw, mut brackets) = (std::mem::take(tokens), Vec::new());
    for (at, &own) in raw.iter().enumerate() {
        let kind = |at: Option<usize>| at.and_then(|at| raw.get(at)).map_or(Dot, |&(_, token, _)| token);
        let (previous, next, in_atom) = (kind(at.checked_sub(1)), kind(Some(at + 1)), brackets.last() == Some(&true));
        match own.1 {
            Open => brackets.push(in_atom || previous == Name),
            Close => _ = brackets.pop(),
            _ => {}
        }
        let is_operand = is_operator(previous)
            || is_operator(next)
            || matches!(next, Minus | OpenBrace | OpenSquare | Function(_))
            || matches!(previous, CloseBrace | CloseSquare)
            || (previous == Minus && kind(at.checked_sub(2)).ends_operand());
        match is_spatom(own).then(|| inside(file, own)).flatten() {
            Some(inner) if !in_atom && !is_operand => {
                tokens.extend(as_literal(file, &inner[1..inner.len() - 1]).unwrap_or(vec![own]))
            }
            // As a whole argument it may be several, as in `p(#spatom{1,2})`.
            Some(inner) if in_atom && !is_operand && previous != Minus => tokens.extend(&inner[1..inner.len() - 1]),
            Some(inner) => tokens.extend(inner),
            None => tokens.push(own),
        }
    }
}

/// The tokens of an atom or a comparison, if they mean the same within any formula or rule.
fn as_literal(file: &File, tokens: &[Spanned]) -> Option<Vec<Spanned>> {
    use Token::*;
    let (mut depth, mut outer) = (0, Vec::new());
    for &own @ (_, token, _) in tokens {
        depth -= i32::from(token == Close);
        let is_plain = matches!(
            token,
            Name | Variable | Number | String | Open | Close | Comma | At | Plus | Minus | Times | Slash | Relation(_)
        );
        if !is_plain || (depth == 0 && (token == Comma || matches!(text_of(file, own), "true" | "false"))) {
            return None;
        }
        outer.extend((depth == 0).then_some(token));
        depth += i32::from(token == Open);
    }
    match (&outer[..], tokens) {
        ([Name] | [Name, Open, Close], _) => Some(tokens.to_vec()),
        // Here `-` is strong negation, whatever it is in the rest of the file.
        ([Minus, Name] | [Minus, Name, Open, Close], &[(start, _, end), ..]) => {
            Some([&[(start, Tilde, end)], &tokens[1..]].concat())
        }
        ([first, ..], _) if *first != Minus && outer.iter().any(|token| matches!(token, Relation(_))) => {
            Some(tokens.to_vec())
        }
        _ => None,
    }
}

/// The tokens from the first brace to the last, with those two as round brackets.
fn inside(file: &File, spatom: Spanned) -> Option<Vec<Spanned>> {
    let lexed = Token::lexer(text_of(file, spatom)).spanned().skip(1);
    let tokens =
        lexed.map(|(token, range)| Some((spatom.0 + range.start as u32, token.ok()?, spatom.0 + range.end as u32)));
    let mut tokens: Vec<Spanned> = tokens.collect::<Option<_>>()?;
    let [(_, open @ Token::OpenBrace, _), .., (_, close @ Token::CloseBrace, _)] = &mut tokens[..] else { return None };
    (*open, *close) = (Token::Open, Token::Close);
    Some(tokens)
}
