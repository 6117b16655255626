//! Ground terms as solvers print them.

use super::gate::string;
use crate::logic::{Store, Symbol, Term, TermId};
use crate::stack::{MAX_DEPTH, deep};

/// The symbol that a text spells, if clingo would read it back as the same one.
pub fn read_symbol(store: &mut Store, mut text: &str) -> Option<TermId> {
    symbol(store, &mut text, 0).filter(|_| text.is_empty())
}

fn skip(text: &mut &str, prefix: &str) -> bool {
    text.trim_start_matches(' ').strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

fn symbol(store: &mut Store, text: &mut &str, depth: u32) -> Option<TermId> {
    if let Some(&(_, end)) = [("#inf", Term::Infimum), ("#sup", Term::Supremum)].iter().find(|end| skip(text, end.0)) {
        return Some(store.add_term(end, &[]));
    }
    *text = text.trim_start_matches(' ');
    if text.starts_with('"') {
        let quoted;
        (quoted, *text) = text.split_at(string(text.as_bytes())?);
        let string = store.symbol(&quoted[1..quoted.len() - 1]);
        return Some(store.add_term(Term::Text(string), &[]));
    }
    let (negative, rest) = (skip(text, "-"), text.trim_start_matches(' '));
    let word;
    (word, *text) = rest.split_at(
        rest.find(|next: char| !next.is_ascii_alphanumeric() && next != '_' && next != '\'').unwrap_or(rest.len()),
    );
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        let value: i64 = word.parse().ok()?;
        return Some(store.integer(i32::try_from(if negative { -value } else { value }).ok()?));
    }
    let is_name =
        word != "not" && word.trim_start_matches(['_', '\'']).starts_with(|first: char| first.is_ascii_lowercase());
    let (name, has_arguments, mut arguments) = (store.symbol(word), skip(text, "("), Vec::new());
    while has_arguments && !skip(text, ")") {
        arguments.push(deep(|| symbol(store, text, (depth < MAX_DEPTH).then_some(depth + 1)?))?);
        // A tuple of one has a comma.
        (skip(text, ",") || (text.starts_with(')') && (is_name || arguments.len() > 1))).then_some(())?;
    }
    (is_name || (name == Symbol::EMPTY && has_arguments))
        .then(|| store.add_term(Term::Function { name, negative }, &arguments))
}
