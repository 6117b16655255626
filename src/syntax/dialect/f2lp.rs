//! How F2LP's files are recognised, and where its precedence is not the usual one.

use std::ops::Range;

use crate::syntax::sources::File;
use crate::syntax::split::Splitter;
use crate::syntax::style::Dialect;
use crate::syntax::token::{Keyword, Spanned, Token};

fn has_token(files: &[&File], words: &[&str], wanted: impl Fn(Token) -> bool) -> bool {
    files.iter().filter(|file| words.iter().any(|word| file.text.contains(word))).any(|file| {
        let mut splitter = Splitter::new(file, Dialect::F2lp);
        let tokens = std::iter::from_fn(|| splitter.token().transpose());
        tokens.flatten().any(|(_, token, _)| wanted(token))
    })
}

/// Whether the files have a directive that F2LP knows and clingo 5 does not.
pub fn is_recognised(files: &[&File]) -> bool {
    use Keyword::*;
    has_token(files, &["#domain", "#hide", "#base", "#cumulative", "#volatile"], |token| {
        matches!(token, Token::Directive(Domain | Hide | Base | Cumulative | Volatile))
    })
}

/// F2LP's own guess at whether `-` is `not`.
pub fn minus_is_default(files: &[&File]) -> bool {
    has_token(files, &[""], |token| matches!(token, Token::Implies | Token::Iff))
        && !has_token(files, &[""], |token| token == Token::ImpliedBy)
}

/// The formulas among a statement's tokens that have two arrows, or both `&` and `|`, outside inner brackets.
/// Only those may be grouped otherwise than usual.
pub fn mixed_formulas(tokens: &[Spanned]) -> Vec<Range<usize>> {
    #[derive(Default)]
    struct Level {
        start: usize,
        arrows: usize,
        has_and: bool,
        has_or: bool,
    }
    let (mut open, mut mixed): (Vec<Level>, _) = Default::default();
    for (at, &(_, token, _)) in tokens.iter().enumerate() {
        match (token, open.last_mut()) {
            (Token::StartFormula(_) | Token::OpenFormula(_), _) => {
                open.push(Level { start: at + 1, ..Level::default() })
            }
            (Token::CloseFormula | Token::Dot, Some(level)) => {
                if level.arrows > 1 || (level.has_and && level.has_or) {
                    Vec::push(&mut mixed, level.start..at);
                }
                open.pop();
            }
            (Token::And, Some(level)) => level.has_and = true,
            (Token::Or, Some(level)) => level.has_or = true,
            (_, Some(level)) => level.arrows += usize::from(token.is_arrow()),
            (_, None) => {}
        }
    }
    mixed
}
