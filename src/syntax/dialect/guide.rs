//! anthem's user guides, specifications and proof outlines.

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Assumption,
    Spec,
    Lemma,
    InductiveLemma,
    Definition,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Universal,
    Forward,
    Backward,
}

/// `role(direction)[name]: formula.`
#[derive(Clone)]
pub struct Annotated<Formula = FormulaId> {
    pub span: Span,
    pub role: Role,
    pub direction: Direction,
    pub formula: Formula,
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

/// The lines of a specification or of a proof outline, as they are written.
pub fn read_annotated(store: &mut Store, file: &File, guide: &Guide, log: &Log) -> Result<Vec<Annotated>> {
    let lines = entries(file, log)?.into_iter().map(|(span, tokens)| {
        let help = "each line is like `spec: F.`, `assumption: F.`, `lemma(forward)[name]: F.` or `definition: F.`";
        let unknown = || Fault::input("this line starts with no role").at(span).help(help);
        let Annotated { role, direction, formula: tokens, .. } = annotated(file, span, &tokens)?.ok_or_else(unknown)?;
        let declared = Declared { inputs: &guide.inputs, placeholders: &guide.placeholders };
        Ok(Annotated { span, role, direction, formula: formula(store, file, declared, (span, &tokens), log)? })
    });
    lines.collect()
}

/// Whether a file starts as a specification does.
pub fn is_specification(file: &File) -> bool {
    let first = entries(file, &Log::silent()).ok().and_then(|entries| entries.into_iter().next());
    first.is_some_and(|(span, tokens)| matches!(annotated(file, span, &tokens), Ok(Some(_))))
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

/// The tokens of the formula of a line, if it starts with a role.
fn annotated(file: &File, span: Span, tokens: &[Spanned]) -> Result<Option<Annotated<Vec<Spanned>>>> {
    let words: Vec<_> = tokens.iter().map(|&token| text_of(file, token)).collect();
    let (role, rest) = match words[..] {
        ["inductive", "-", "lemma", ref rest @ ..] => (Role::InductiveLemma, rest),
        ["assumption", ref rest @ ..] => (Role::Assumption, rest),
        ["spec", ref rest @ ..] => (Role::Spec, rest),
        ["lemma", ref rest @ ..] => (Role::Lemma, rest),
        ["definition", ref rest @ ..] => (Role::Definition, rest),
        _ => return Ok(None),
    };
    let (direction, rest) = match rest {
        ["(", "forward", ")", rest @ ..] => (Direction::Forward, rest),
        ["(", "backward", ")", rest @ ..] => (Direction::Backward, rest),
        ["(", "universal", ")", rest @ ..] | rest => (Direction::Universal, rest),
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
    Ok(Some(Annotated { span, role, direction, formula }))
}

/// The formula of a guide's line, if it is an assumption.
fn assumption(file: &File, span: Span, tokens: &[Spanned], log: &Log) -> Result<Option<Vec<Spanned>>> {
    let line =
        annotated(file, span, tokens)?.ok_or_else(|| malformed("this is not a line of a user guide").at(span))?;
    if line.role != Role::Assumption {
        let role = if line.role == Role::InductiveLemma { "inductive-lemma" } else { text_of(file, tokens[0]) };
        let warning = Fault::input(format!("this `{role}` is ignored: as in anthem, a guide has only assumptions"));
        log.warn(warning.at(span).help("remove it, or make it an `assumption`"));
        return Ok(None);
    }
    if line.direction != Direction::Universal {
        let warning = Fault::input("as in anthem, a guide's assumption holds in both directions");
        log.warn(warning.at(span).help(format!("remove `({})`", text_of(file, tokens[2]))));
    }
    Ok(Some(line.formula))
}
