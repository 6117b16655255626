//! anthem's user guides.

use super::Dialect;
use super::builder::Parsed;
use super::domains::Domains;
use super::parse::{Style, parse_alone};
use super::prepare::text_of;
use super::scope::Scope;
use super::sources::File;
use super::split::Splitter;
use super::token::{Spanned, Token};
use crate::fault::{Fault, Result, Span};
use crate::logic::{Binary, Formula, FormulaId, Relation, Signature, Store, Symbol};

#[derive(Default)]
pub struct Guide {
    pub inputs: Vec<Signature>,
    pub outputs: Vec<Signature>,
    /// Constants that stand for any integer.
    pub placeholders: Vec<Symbol>,
    /// Sentences over the inputs, to be read classically.
    pub assumptions: Vec<(Span, FormulaId)>,
}

pub fn read(store: &mut Store, file: &File) -> Result<Guide> {
    use Token::*;
    let mut guide = Guide::default();
    let (mut splitter, mut tokens) = (Splitter::new(file, Dialect::Hither), Vec::new());
    while let Some((span, _)) = splitter.statement(&mut tokens)? {
        let words: Vec<_> = tokens.iter().map(|&token| text_of(file, token)).collect();
        let kinds: Vec<_> = tokens.iter().map(|token| token.1).collect();
        let malformed = |message: &str| {
            let forms = "`input: p/1.`, `input: n -> integer.`, `output: q/2.` or `assumption: formula.`";
            Fault::input(message).at(span).help(format!("each line of a guide is {forms}"))
        };
        match (words.first().copied(), &kinds[..]) {
            (
                Some(role @ ("input" | "output")),
                [_, Colon, Name, Slash, Number, Dot]
                | [_, Colon, Minus, Name, Slash, Number, Dot]
                | [_, If, Name, Slash, Number, Dot],
            ) => {
                let arity = words[words.len() - 2].parse().map_err(|_| malformed("this arity is out of range"))?;
                let negative = kinds[1] == If || kinds[2] == Minus;
                let signature = Signature { name: store.symbol(words[words.len() - 4]), arity, negative };
                if role == "input" { &mut guide.inputs } else { &mut guide.outputs }.push(signature);
            }
            (Some("input"), [_, Colon, Name, Implies, Name, Dot]) if matches!(words[4], "integer" | "i") => {
                guide.placeholders.push(store.symbol(words[2]));
            }
            (Some("input"), [_, Colon, Name, Implies, Name, Dot] | [_, Colon, Name, Dot]) => {
                return Err(malformed("only integer placeholders are supported"));
            }
            (Some("assumption"), _) if let Some(colon) = kinds.iter().position(|&kind| kind == Colon) => {
                if words[..colon].iter().any(|&word| word == "forward" || word == "backward") {
                    return Err(malformed("an assumption for one direction is not supported"));
                }
                guide.assumptions.push((span, assumption(store, file, &tokens[colon + 1..], span)?));
            }
            _ => return Err(malformed("this is not a line of a user guide")),
        }
    }
    Ok(guide)
}

fn assumption(store: &mut Store, file: &File, raw: &[Spanned], span: Span) -> Result<FormulaId> {
    let (mut tokens, mut sorts): (Vec<Spanned>, Vec<_>) = Default::default();
    for &(start, token, end) in raw {
        let token = match (token, text_of(file, (start, token, end))) {
            (Token::Name, "and") => Token::And,
            (Token::Name, "or") => Token::Or,
            (Token::Name, word @ ("forall" | "exists")) => Token::Quantifier(word == "forall"),
            (Token::Sort, sort) => {
                sorts.extend(tokens.last().map(|sorted| (sorted.0, sort.as_bytes().get(1).copied())));
                continue;
            }
            _ => token,
        };
        tokens.push((start, token, end));
    }
    let Parsed::Formula(formula) = parse_alone(store, file, Style::of(Dialect::Hither), &tokens, span)? else {
        return Err(Fault::input("an assumption must be a formula").at(span).help("remove the directive"));
    };
    let formula =
        Scope { store, domains: &Domains::default(), position: 0, conjoins_pools: false }.statement(formula)?;
    let sorted = with_sorts(store, formula, &sorts);
    Ok(store.quantify(true, &store.variables(sorted), sorted))
}

/// Restricts each variable that is bound as `X$i` to integers, and each bound as `X$s` to the other values.
fn with_sorts(store: &mut Store, formula: FormulaId, sorts: &[(u32, Option<u8>)]) -> FormulaId {
    store.map(formula, |store, node| {
        let (Formula::Quantifier { universal, bound, .. }, &[body]) = store.node(node) else { return None };
        let mut guards = Vec::new();
        for variable in store.arguments(bound).to_vec() {
            let place = store.as_variable(variable)?.place;
            match sorts.iter().find(|sort| sort.0 == place).map(|sort| sort.1) {
                Some(None | Some(b'i')) => {
                    let zero = store.integer(0);
                    let sum = store.operation(Binary::Add, variable, zero);
                    guards.push(store.add(Formula::Defined(sum), &[]));
                }
                Some(Some(b's')) => {
                    let greatest = store.integer(i32::MAX);
                    guards.push(store.compare(Relation::Greater, variable, greatest));
                }
                _ => {}
            }
        }
        let (guard, body) = (store.and(&guards), crate::stack::deep(|| with_sorts(store, body, sorts)));
        let body = if universal { store.implies(guard, body) } else { store.and(&[guard, body]) };
        Some(store.rebuild(store.kind(node), &[body]))
    })
}
