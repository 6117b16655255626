//! TPTP problems, as one formula: the axioms imply the conjecture.

use itertools::Itertools;
use lalrpop_util::ParseError;

use crate::fault::{Fault, Result, Span};
use crate::logic::{Formula, FormulaId, Store, Term, TermId};
use crate::stack::MAX_DEPTH;
use crate::syntax::ast::{Ast, Entry};
use crate::syntax::prepare::too_deep;
use crate::syntax::sources::File;
use crate::syntax::tptp_grammar::ProblemParser;

/// The term with a name of TPTP's, in which `'p'` and `p` are one. A name that clingo cannot spell becomes a string, as
/// the first argument of `tptp'`, which in turn is no plain name of TPTP's.
pub fn named(store: &mut Store, name: &str, arguments: &[TermId]) -> TermId {
    let name = name.strip_prefix('\'').map_or(name.to_owned(), |quoted| unescaped(&quoted[..quoted.len() - 1]));
    let is_word = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_word && name != "not" {
        return store.function(&name, arguments);
    }
    let name = string(store, &name);
    store.function("tptp'", &[&[name], arguments].concat())
}

/// A distinct object is a string.
pub fn distinct_object(store: &mut Store, quoted: &str) -> TermId {
    string(store, &unescaped(&quoted[1..quoted.len() - 1]))
}

/// A number that is none of clingo's integers stands for itself.
pub fn number(store: &mut Store, digits: &str) -> TermId {
    match digits.parse() {
        Ok(value) => store.integer(value),
        Err(_) => {
            let digits = string(store, digits);
            store.function("number'", &[digits])
        }
    }
}

fn unescaped(text: &str) -> String {
    text.chars()
        .batching(|rest| rest.next().and_then(|next| if next == '\\' { rest.next() } else { Some(next) }))
        .collect()
}

fn string(store: &mut Store, text: &str) -> TermId {
    let text = store.symbol(&text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"));
    store.add_term(Term::Text(text), &[])
}

pub fn read(store: &mut Store, files: &[&File]) -> Result<Ast> {
    let (mut axioms, mut conjectures, mut place) = (Vec::new(), Vec::new(), None);
    for file in files {
        for (language, role, start, end, formula) in
            ProblemParser::new().parse(store, &file.text).map_err(|error| explain(file, error))?
        {
            let span = file.span(start, end);
            let mut depth = store.depth(formula);
            store.for_each_atom(formula, |atom| depth = depth.max(store.term_depth(atom)));
            if depth > MAX_DEPTH {
                return Err(too_deep(span));
            }
            let refuse =
                |word: &str, help| Err(Fault::input(format!("`{word}` is not read")).at(span).focus(word).help(help));
            match role {
                _ if language != "fof" && language != "cnf" => {
                    return refuse(language, "give propositional `fof` or `cnf`");
                }
                "conjecture" => {
                    conjectures.push(formula);
                    place = Some(span);
                }
                "axiom" | "hypothesis" | "definition" | "assumption" | "lemma" | "theorem" | "corollary" | "plain"
                | "negated_conjecture" => axioms.push(formula),
                _ => return refuse(role, "give each formula the role `axiom` or `conjecture`"),
            }
            place.get_or_insert(span);
        }
    }
    // As in TPTP, a problem without a conjecture asks whether its axioms are contradictory.
    let goal = if conjectures.is_empty() { FormulaId::FALSE } else { store.and(&conjectures) };
    let given = store.and(&axioms);
    let problem = if axioms.is_empty() { goal } else { store.add(Formula::Implies, &[given, goal]) };
    let span: Span =
        place.ok_or_else(|| Fault::input("the problem has no formula").help("add `fof(name, conjecture, ...).`"))?;
    Ok(Ast { entries: vec![(span, Entry::Formula(problem))], ..Ast::default() })
}

fn explain<T>(file: &File, error: ParseError<usize, T, Fault>) -> Fault {
    let (start, end) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), .. }
        | ParseError::ExtraToken { token: (start, _, end) } => (start, end),
        ParseError::InvalidToken { location } => (location, file.text.ceil_char_boundary(location + 1)),
        ParseError::UnrecognizedEof { location, .. } => (location, location),
    };
    let entry = file.text[..start].rfind("include").filter(|&at| !file.text[at..start].contains(')'));
    let (start, end) = entry.map_or((start, end), |at| (at, at + "include".len()));
    let message = match file.text.get(start..end) {
        Some("'" | "\"") => {
            "this quote is not closed, or holds an escape other than of itself or a backslash".to_owned()
        }
        Some(found) if !found.is_empty() => format!("unexpected `{found}` in a TPTP problem"),
        _ => "the TPTP problem ends in the middle of a formula".to_owned(),
    };
    Fault::input(message).at(file.span(start, end)).help(
        "only propositional `fof(name, role, formula).` is read: no variables, equality or `include`, \
         and brackets wherever connectives differ",
    )
}
