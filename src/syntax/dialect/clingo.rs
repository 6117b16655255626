//! clingo's language alone: what Hither and the older dialects add to it is refused.

use itertools::Itertools;

use crate::fault::{Fault, Result, Span};
use crate::setting::Setting;
use crate::syntax::prepare::text_of;
use crate::syntax::sources::File;
use crate::syntax::token::{Keyword, Spanned, Token};
use crate::words::words;

/// Checks a statement's tokens, once they are classified.
pub fn check(file: &File, tokens: &[Spanned]) -> Result<()> {
    use Token::*;
    let kinds = tokens.iter().map(|&(_, token, _)| token);
    // DLV's weak constraints end in `[weight:level]`, or in nothing.
    let cost = kinds.clone().skip_while(|&token| token != Dot).skip(1).collect_vec();
    let has_cost = cost.len() > 2 && !cost.contains(&Colon);
    let before = [Dot, Dot].into_iter().chain(kinds.clone()).tuple_windows();
    let is_foreign = |&(&own, (earlier, previous)): &(&Spanned, (Token, Token))| match (own.1, text_of(file, own)) {
        (String | Verbatim, text) => text.starts_with("#spatom"),

        (Or, "v") | (OpenFormula(_) | Quantifier(_) | Implies | ImpliedBy | Iff | StrongIff | Assign, _) => true,
        (Directive(keyword), _) => {
            use Keyword::*;
            matches!(keyword, Hide | Compute | Domain | Extensional | Base | Cumulative | Volatile)
        }
        (WeakIf, _) => !has_cost,
        (Not, _) if (earlier, previous) == (Not, Not) => true,
        (Neg, text) if text != "-" => true,
        (token, _) if previous == Neg => !matches!(token, Name | Atom),
        (_, text) => !text.is_ascii(),
    };
    match tokens.iter().zip(before).find(is_foreign) {
        Some((&own, _)) => {
            Err(Fault::input(format!("clingo's language has no `{}` in this place", text_of(file, own)))
                .at(Span::new(own.0, own.2))
                .help(words!["to read formulas, leave out ", Setting::Dialect.with("clingo")]))
        }
        None => Ok(()),
    }
}
