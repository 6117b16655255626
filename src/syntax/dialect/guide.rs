//! anthem's user guides.

use super::anthem::{Declared, Placeholder, Sort, formula};
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{FormulaId, Signature, Store};
use crate::syntax::prepare::text_of;
use crate::syntax::sources::File;
use crate::syntax::split::Splitter;
use crate::syntax::style::Dialect;
use crate::syntax::token::{Spanned, Token};

#[derive(Default)]
pub struct Guide {
    pub inputs: Vec<Signature>,
    pub outputs: Vec<Signature>,
    pub placeholders: Vec<Placeholder>,
    /// Formulas over the inputs, as they are written.
    pub assumptions: Vec<(Span, FormulaId)>,
}

type Entry = (Span, Vec<Spanned>);

pub fn read(store: &mut Store, file: &File, log: &Log) -> Result<Guide> {
    let (mut guide, mut formulas) = (Guide::default(), Vec::new());
    for (span, tokens) in entries(file, log)? {
        match tokens.first().map(|&first| text_of(file, first)) {
            Some("input" | "output") => declare(store, file, &tokens, &mut guide).map_err(|fault| fault.at(span))?,
            _ => formulas.extend(assumption(file, span, &tokens, log)?.map(|formula| (span, formula))),
        }
    }
    for (span, tokens) in formulas {
        let assumption = formula(
            store,
            file,
            Declared { inputs: &guide.inputs, placeholders: &guide.placeholders },
            (span, &tokens),
            log,
        )?;
        guide.assumptions.push((span, assumption));
    }
    Ok(guide)
}

/// anthem has only line comments. A guide that closes a block comment outside those, which anthem would refuse, has
/// clingo's.
fn entries(file: &File, log: &Log) -> Result<Vec<Entry>> {
    let split = |dialect| {
        let (mut splitter, mut tokens, mut entries) = (Splitter::new(file, dialect), Vec::new(), Vec::new());
        while let Some((span, _)) = splitter.statement(&mut tokens)? {
            entries.push((span, tokens.clone()));
        }
        Ok(entries)
    };
    let Some(opening) = file.text.find("%*") else { return split(Dialect::Dlv) };
    let closes_block = |line: &str| line.split_once('%').is_some_and(|(code, _)| code.ends_with('*'));
    if file.text[opening..].lines().any(closes_block) {
        return split(Dialect::Hither);
    }
    let entries = split(Dialect::Dlv)?;
    if split(Dialect::Hither).is_ok_and(|others| others != entries) {
        let warning = Fault::input("in a guide `%*` starts a comment to the end of its line, as in anthem");
        log.warn(warning.at(file.span(opening, opening + 2)).help("start each line of a comment with `% `"));
    }
    Ok(entries)
}

fn malformed(message: &str) -> Fault {
    let forms = "`input: p/1.`, `input: n -> integer.`, `output: q/2.` or `assumption: formula.`";
    Fault::input(message).help(format!("each line of a guide is {forms}"))
}

fn declare(store: &mut Store, file: &File, tokens: &[Spanned], guide: &mut Guide) -> Result<()> {
    use Token::{Colon, Dot, If, Implies, Minus, Name, Number, Slash};
    let words: Vec<_> = tokens.iter().map(|&token| text_of(file, token)).collect();
    let kinds: Vec<_> = tokens.iter().map(|token| token.1).collect();
    match (words[0], &kinds[1..]) {
        (
            role,
            [Colon, Name, Slash, Number, Dot]
            | [Colon, Minus, Name, Slash, Number, Dot]
            | [If, Name, Slash, Number, Dot],
        ) => {
            let arity = words[words.len() - 2].parse().map_err(|_| malformed("this arity is out of range"))?;
            let negative = kinds[1] == If || kinds[2] == Minus;
            let signature = Signature { name: store.symbol(words[words.len() - 4]), arity, negative };
            if role == "input" { &mut guide.inputs } else { &mut guide.outputs }.push(signature);
        }
        ("input", [Colon, Name, Implies, Name, Dot] | [Colon, Name, Dot]) => {
            let sort = words.get(4).map_or(Some(Sort::General), |word| Sort::named(word));
            let sort = sort.ok_or_else(|| malformed("the sorts are `integer`, `symbol` and `general`"))?;
            let name = store.symbol(words[2]);
            match guide.placeholders.iter().find(|earlier| earlier.name == name) {
                Some(earlier) if earlier.sort != sort => {
                    return Err(Fault::input("this placeholder has two sorts").help("keep one declaration of it"));
                }
                Some(_) => {}
                None => guide.placeholders.push(Placeholder { name, sort }),
            }
        }
        _ => return Err(malformed("this is not a line of a user guide")),
    }
    Ok(())
}

/// The formula of `role(direction)[name]: formula.`, if it is an assumption.
fn assumption(file: &File, span: Span, tokens: &[Spanned], log: &Log) -> Result<Option<Vec<Spanned>>> {
    let words: Vec<_> = tokens.iter().map(|&token| text_of(file, token)).collect();
    let (role, rest) = match words[..] {
        ["inductive", "-", "lemma", ref rest @ ..] => ("inductive-lemma", rest),
        [role @ ("assumption" | "spec" | "lemma" | "definition"), ref rest @ ..] => (role, rest),
        _ => return Err(malformed("this is not a line of a user guide").at(span)),
    };
    let (direction, rest) = match rest {
        ["(", direction @ ("universal" | "forward" | "backward"), ")", rest @ ..] => (*direction, rest),
        _ => ("universal", rest),
    };
    let rest = if let ["[", _, "]", rest @ ..] = rest { rest } else { rest };
    let mut formula = tokens[tokens.len() - rest.len()..].to_vec();
    match formula.first_mut() {
        Some((_, Token::Colon, _)) => _ = formula.remove(0),
        // `assumption:-1 < 0` has no `:-`.
        Some(first @ (_, Token::If, _)) => *first = (first.0 + 1, Token::Minus, first.2),
        Some(first @ (_, Token::WeakIf, _)) => *first = (first.0 + 1, Token::Tilde, first.2),
        _ => {
            let help = "write it as in `assumption: F.` or `assumption(forward)[name]: F.`";
            return Err(Fault::input("expected a direction, a name or a colon after the role").at(span).help(help));
        }
    }
    if role != "assumption" {
        let warning = Fault::input(format!("this `{role}` is ignored: as in anthem, a guide has only assumptions"));
        log.warn(warning.at(span).help("remove it, or make it an `assumption`"));
        return Ok(None);
    }
    if direction != "universal" {
        let warning = Fault::input("as in anthem, a guide's assumption holds in both directions");
        log.warn(warning.at(span).help(format!("remove `({direction})`")));
    }
    Ok(Some(formula))
}
