//! anthem's formulas, as its grammar (`parsing/fol/sigma_0`) reads them. Hither's own terms and connectives may stand
//! in them too.

use itertools::Itertools;

use crate::syntax::builder::Parsed;

use crate::syntax::style::{Dialect, Precedence, Style};

use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::Quantifier::{Exists, ForAll};
use crate::logic::{FormulaId, Signature, Store, Symbol, TermId, formula_text};
use crate::stack::deep;
use crate::syntax::parse::parse_alone;
use crate::syntax::prepare::text_of;

use crate::syntax::sources::File;
use crate::syntax::token::{Spanned, Token, variable_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    General,
    Integer,
    /// All that is neither an integer, `#inf` nor `#sup`.
    Symbol,
}

impl Sort {
    pub fn named(name: &str) -> Option<Sort> {
        match name {
            "g" | "general" => Some(Sort::General),
            "" | "i" | "integer" => Some(Sort::Integer),
            "s" | "symbol" => Some(Sort::Symbol),
            _ => None,
        }
    }

    /// The sort of a variable that is written so.
    fn after_dollar(variable: &str) -> Sort {
        variable.split_once('$').and_then(|(_, sort)| Sort::named(sort)).unwrap_or(Sort::General)
    }

    pub fn of(store: &Store, variable: TermId) -> Sort {
        store.as_variable(variable).map_or(Sort::General, |variable| Sort::after_dollar(store.name(variable.name)))
    }
}

/// A constant that stands for any value of its sort.
#[derive(Clone, Copy)]
pub struct Placeholder {
    pub name: Symbol,
    pub sort: Sort,
}

/// The names that a guide declares, on which the reading of its formulas depends.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub inputs: &'a [Signature],
    pub placeholders: &'a [Placeholder],
}

/// A formula as it is written.
pub fn formula(
    store: &mut Store,
    file: &File,
    guide: Declared,
    (span, raw): (Span, &[Spanned]),
    log: &Log,
) -> Result<FormulaId> {
    let words = with_sorts_attached(store, file, guide, raw)?;
    // anthem would refuse Hither's connectives, so a formula that has them is grouped as Hither does.
    use Token::{Ampersand, And, Bang, Bar, Or, Quantifier, Question, StrongIff};
    let is_hithers = raw
        .iter()
        .any(|word| matches!(word.1, Ampersand | And | Bang | Bar | Or | Quantifier(_) | Question | StrongIff));
    let tokens = respelt(store, file, guide, &words, log);
    let mut read =
        |precedence| match parse_alone(store, file, Style { precedence, ..Style::of(Dialect::Hither) }, &tokens, span)?
        {
            Parsed::Formula(formula) => Ok(formula),
            _ => Err(Fault::input("an assumption must be a formula").at(span).help("remove the directive")),
        };
    let usual = read(Precedence::Hither)?;
    let readings = [read(Precedence::Anthem).unwrap_or(usual), usual];
    let formula = readings[usize::from(is_hithers)];
    if readings[0] != readings[1] {
        let [anthem, hither] = readings.map(|reading| formula_text(store, reading, 300));
        let used =
            if is_hithers { "Hither's reading is used, as this has its connectives" } else { "anthem's is used" };
        let warning = Fault::input(format!("anthem reads this as `{anthem}`, where Hither's reading is `{hither}`"));
        log.warn(warning.at(span).help(format!("{used}; add brackets to say which is meant")));
    }
    namesake(store, file, &words, &free_names(store, formula))
        .into_iter()
        .for_each(|warning| log.warn(warning.at(span)));
    Ok(formula)
}

/// The names of the variables that occur outside every quantifier over that name.
fn free_names(store: &Store, formula: FormulaId) -> Vec<Symbol> {
    let names = |variables: Vec<TermId>| {
        variables.into_iter().filter_map(|own| Some(store.as_variable(own)?.name)).collect_vec()
    };
    let bound = names(store.bound_variables(formula));
    let own = names(store.kind(formula).terms().into_iter().flat_map(|term| store.term_variables(term)).collect());
    let within = store.parts(formula).iter().flat_map(|&part| deep(|| free_names(store, part)));
    own.into_iter().chain(within).filter(|name| !bound.contains(name)).unique().collect()
}

/// A warning if a free variable differs from another one only in its sort.
fn namesake(store: &Store, file: &File, words: &[Word], free: &[Symbol]) -> Option<Fault> {
    let stem = |name: &str| name.split('$').next().map(str::to_owned);
    let written = words.iter().filter(|word| word.token.1 == Token::Variable);
    let written = written.map(|word| variable_name(text_of(file, word.token))).unique().collect_vec();
    free.iter().map(|&name| store.name(name)).find_map(|name| {
        let other = written.iter().find(|other| **other != name && stem(other) == stem(name))?;
        let warning = Fault::input(format!("`{name}` is free here, and is another variable than `{other}`"));
        Some(warning.help("as in anthem, write a variable's sort wherever it occurs"))
    })
}

#[derive(Clone, Copy)]
struct Word {
    token: Spanned,
    is_integer: bool,
}

/// The tokens, with each `$sort` made a part of the variable before it. After a placeholder it adds nothing.
fn with_sorts_attached(store: &Store, file: &File, guide: Declared, raw: &[Spanned]) -> Result<Vec<Word>> {
    let mut words: Vec<Word> = Vec::new();
    for &(start, token, end) in raw {
        if token != Token::Sort {
            words.push(Word { token: (start, token, end), is_integer: token == Token::Number });
            continue;
        }
        let refuse = |message: String, help: String| Err(Fault::input(message).at(Span::new(start, end)).help(help));
        let sort = Sort::named(&text_of(file, (start, token, end))[1..]);
        match (words.last_mut().filter(|last| last.token.2 == start), sort) {
            (Some(last), Some(sort)) if last.token.1 == Token::Variable => {
                (last.token.2, last.is_integer) = (end, sort == Sort::Integer);
            }
            (Some(last), Some(sort)) if last.token.1 == Token::Name => {
                let name = text_of(file, last.token);
                if !guide.placeholders.iter().any(|known| store.name(known.name) == name && known.sort == sort) {
                    let sort = format!("{sort:?}").to_lowercase();
                    return refuse(
                        format!("`{name}` is no placeholder of this sort"),
                        format!("declare it by `input: {name} -> {sort}.`, or drop the sort"),
                    );
                }
                last.is_integer = sort == Sort::Integer;
            }
            _ => {
                let help = "write `$i`, `$s` or `$g` right after a variable or a placeholder";
                return refuse("this is not the sort of a variable".to_owned(), help.to_owned());
            }
        }
    }
    Ok(words)
}

/// The tokens as Hither's grammar takes them. anthem reserves no word, and has no tokens: it tries a comparison before
/// an atom, and takes as many variables after a quantifier as there are.
fn respelt(store: &Store, file: &File, guide: Declared, words: &[Word], log: &Log) -> Vec<Spanned> {
    use Token::*;
    let kind = |at: usize| words.get(at).map(|word| word.token.1);
    let (mut tokens, mut at): (Vec<Spanned>, usize) = (Vec::new(), 0);
    while let Some(&Word { token: (start, token, end), .. }) = words.get(at) {
        let after_operand = tokens.last().is_some_and(|last| last.1.ends_operand());
        at += 1;
        match (token, text_of(file, (start, token, end))) {
            (Name, "and") if after_operand => tokens.push((start, And, end)),
            (Name, "or") if after_operand => tokens.push((start, Or, end)),
            (Name, word @ ("forall" | "exists")) if matches!(kind(at), Some(Variable | OpenSquare)) => {
                tokens.push((start, Quantifier(if word == "forall" { ForAll } else { Exists }), end));
                let mut count = (at..).take_while(|&next| kind(next) == Some(Variable)).count();
                // anthem would refuse `forall X X > 0`, in which the last variable can only start the formula.
                if count > 1 && matches!(kind(at + count), Some(Relation(_) | ImpliedBy | Plus | Times)) {
                    count -= 1;
                }
                tokens.extend(words[at..at + count].iter().map(|word| word.token));
                at += count;
                if count > 0 && !matches!(kind(at), Some(Comma | Colon | If | WeakIf)) {
                    tokens.push((end, Colon, end));
                }
            }
            (ImpliedBy, "<-") if ends_term(file, &words[..at - 1]) && starts_integer_term(&words[at..]) => {
                if kind(at) != Some(Number) || words[at].token.0 != end {
                    let warning = Fault::input("anthem reads this `<-` as `< -`, since an integer term follows");
                    log.warn(
                        warning.at(Span::new(start, end)).help("for an implication, put its left side in brackets"),
                    );
                }
                tokens.extend([(start, Relation(crate::logic::Relation::Less), start + 1), (start + 1, Minus, end)]);
            }
            // With empty brackets they are atoms, and not Hither's constants.
            (Name, word @ ("true" | "false"))
                if kind(at) != Some(Open)
                    && guide.inputs.iter().any(|input| input.arity == 0 && store.name(input.name) == word) =>
            {
                tokens.extend([(start, Name, end), (end, Open, end), (end, Close, end)]);
            }
            _ => tokens.push((start, token, end)),
        }
    }
    tokens
}

fn is_arithmetic(word: &Word) -> bool {
    use Token::*;
    word.is_integer || matches!(word.token.1, Plus | Minus | Times | Open | Close)
}

/// The length of the bracketed integer term that the words start with, in either direction.
fn bracketed<'a>(words: impl Iterator<Item = &'a Word>) -> Option<usize> {
    let mut depth = 0;
    let closes = |word: &Word| {
        depth += i32::from(word.token.1 == Token::Open) - i32::from(word.token.1 == Token::Close);
        depth == 0
    };
    words.take_while(|word| is_arithmetic(word)).position(closes).map(|last| last + 1)
}

fn starts_integer_term(words: &[Word]) -> bool {
    let words = &words[words.iter().take_while(|word| word.token.1 == Token::Minus).count()..];
    words
        .first()
        .is_some_and(|first| first.is_integer || (first.token.1 == Token::Open && bracketed(words.iter()).is_some()))
}

fn ends_term(file: &File, words: &[Word]) -> bool {
    use Token::*;
    match words.last().map(|last| last.token.1) {
        Some(Name | Variable | Number | Infimum | Supremum) => true,
        // Brackets after a name are an atom's, unless the name is a connective.
        Some(Close) => bracketed(words.iter().rev()).is_some_and(|length| {
            let before = words[..words.len() - length].last();
            before.is_none_or(|word| word.token.1 != Name || matches!(text_of(file, word.token), "and" | "or"))
        }),
        _ => false,
    }
}
