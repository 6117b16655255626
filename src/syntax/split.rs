//! Cuts a file into statements, and lifts out the stretches that are not Hither's to read.

use logos::{Lexer, Logos};

use super::sources::File;
use super::style::Dialect;
use super::token::{Keyword, Spanned, Token};
use crate::fault::{Fault, Result, Span};
use crate::logic::Directive;

pub enum Piece {
    /// A statement, whose tokens are in the caller's list.
    Tokens,
    Whole(Directive),
    /// `#begin_asp` or `#end_asp.`
    PlainRules(bool),
}

pub struct Splitter<'a> {
    file: &'a File,
    dialect: Dialect,
    lexer: Lexer<'a, Token>,
    peeked: Option<Spanned>,
    /// No block comment from here on is closed, so none need be searched for its end.
    unclosed: bool,
}

impl<'a> Splitter<'a> {
    pub fn new(file: &'a File, dialect: Dialect) -> Splitter<'a> {
        Splitter { file, dialect, lexer: Token::lexer(&file.text), peeked: None, unclosed: false }
    }

    fn span(&self) -> Span {
        self.file.span(self.lexer.span().start, self.lexer.span().end)
    }

    pub fn token(&mut self) -> Result<Option<Spanned>> {
        if let Some(peeked) = self.peeked.take() {
            return Ok(Some(peeked));
        }
        loop {
            match self.lexer.next() {
                None => return Ok(None),
                Some(Ok(Token::BlockComment)) => self.skip_comment()?,
                Some(Ok(token)) => return Ok(Some((self.span().start, token, self.span().end))),
                Some(Err(())) => return Err(self.stray()),
            }
        }
    }

    fn skip_comment(&mut self) -> Result<()> {
        let rest = self.lexer.remainder();
        let closed = (self.dialect != Dialect::Dlv && !self.unclosed)
            .then(|| comment_length(rest).or_else(|| Some(rest.find("*%")? + 2)))
            .flatten();
        self.unclosed = closed.is_none();
        let length = match closed {
            Some(length) => length,
            // Banners such as `%*****` are line comments to these tools.
            None if matches!(self.dialect, Dialect::Dlv | Dialect::F2lp) => rest.find('\n').unwrap_or(rest.len()),
            None => {
                let fault = Fault::input("this block comment is never closed").at(self.span());
                return Err(fault.help("end it with `*%`, or put a space after `%` for a line comment"));
            }
        };
        self.lexer.bump(length);
        Ok(())
    }

    /// The error for a character that starts no token.
    fn stray(&self) -> Fault {
        let start = self.file.text.floor_char_boundary(self.lexer.span().start);
        let character = self.file.text[start..].chars().next().unwrap_or(' ');
        let span = self.file.span(start, start + character.len_utf8());
        if character == '"' {
            let fault = Fault::input("this string is not closed on its line, or has an unknown escape").at(span);
            return fault.help(r#"end it with `"`; the escapes are `\"`, `\\` and `\n`"#);
        }

        let shown = if character.is_control() { String::new() } else { format!("`{character}` ") };
        let message = format!("unexpected character {shown}(U+{:04X})", u32::from(character));
        Fault::input(message).at(span).help(match character {
            '“' | '”' | '„' | '«' | '»' | '‘' | '’' | '\'' | '`' | '″' => {
                "write strings between straight quotes: `\"`"
            }
            '′' => "write a prime as `'`",
            '—' | '―' => "write a minus as `-`",
            '…' => "write an interval with two dots: `1..3`",
            '_' => "a name has a letter after its leading underscores",
            _ if character.is_alphabetic() => "names use ASCII letters, digits and `_`; put other text in a string",
            _ => "remove it, or put it in a string or a comment",
        })
    }

    /// Reads the next statement's tokens into `tokens`. The last statement may lack its dot.
    pub fn statement(&mut self, tokens: &mut Vec<Spanned>) -> Result<Option<(Span, Piece)>> {
        tokens.clear();
        let mut in_tail = false;
        while let Some((start, mut token, _)) = self.token()? {
            let previous = tokens.last().map(|&(_, token, _)| token);
            match token {
                Token::Hash if tokens.is_empty() && self.lexer.slice() != "#spatom" => {
                    if let Some(piece) = self.block()? {
                        return Ok(Some((Span::new(start, self.span().end), piece)));
                    }
                }
                Token::Hash if self.lexer.slice() == "#spatom" => {
                    self.skip_braces()?;
                    token = Token::Verbatim;
                }
                Token::Ampersand if self.theory_atom(previous)? => token = Token::Verbatim,
                _ => {}
            }
            tokens.push((start, token, self.span().end));
            if token == Token::Dot && !in_tail {
                use Keyword::{External, Heuristic};
                let may_go_on =
                    matches!(tokens[0].1, Token::WeakIf | Token::Const | Token::Directive(External | Heuristic));
                self.peeked = if may_go_on { self.token()? } else { None };
                in_tail = matches!(self.peeked, Some((_, Token::OpenSquare, _)));
                if !in_tail {
                    break;
                }
            } else if in_tail && matches!(token, Token::CloseSquare | Token::Dot) {
                break;
            }
        }
        Ok(tokens.first().zip(tokens.last()).map(|(first, last)| (Span::new(first.0, last.2), Piece::Tokens)))
    }

    /// A statement that is passed on whole, if the word just read starts one.
    fn block(&mut self) -> Result<Option<Piece>> {
        let (start, word) = (self.lexer.span().start, self.lexer.slice());
        Ok(Some(match word {
            "#script" => {
                self.skip_past("#end")?;
                Piece::Whole(Directive::Script(self.file.text[start..self.lexer.span().end].to_owned()))
            }
            "#begin_lua" => {
                let code = self.skip_past("#end_lua")?;
                Piece::Whole(Directive::Script(format!("#script (lua){code}#end.")))
            }
            "#theory" => {
                self.skip_braces()?;
                let text = one_line(&self.file.text[start..self.lexer.span().end]);
                self.skip_dot();
                Piece::Whole(Directive::Theory(text + "."))
            }
            "#begin_asp" | "#end_asp" => {
                self.skip_dot();
                Piece::PlainRules(word == "#begin_asp")
            }
            _ => return Ok(None),
        }))
    }

    fn skip_dot(&mut self) {
        let rest = self.lexer.remainder();
        if let Some(after) = rest.trim_start().strip_prefix('.') {
            self.lexer.bump(rest.len() - after.len());
        }
    }

    /// Skips to the dot after `end`, and returns the text before `end`.
    fn skip_past(&mut self, end: &str) -> Result<&'a str> {
        let rest = self.lexer.remainder();
        let found = rest.match_indices(end).find(|&(at, _)| rest[at + end.len()..].trim_start().starts_with('.'));
        let Some((at, _)) = found else {
            return Err(Fault::input("this script is never closed")
                .at(self.span())
                .help(format!("end it with `{end}.`")));
        };
        self.lexer.bump(at + end.len());
        self.skip_dot();
        Ok(&rest[..at])
    }

    fn skip_braces(&mut self) -> Result<()> {
        let rest = self.lexer.remainder();
        let length = rest.find('{').and_then(|open| Some(open + group_length(&rest[open..])?));
        let unclosed = || Fault::input("the braces after this are missing or not closed").help("balance `{` and `}`");
        self.lexer.bump(length.ok_or_else(|| unclosed().at(self.span()))?);
        Ok(())
    }

    /// Skips a theory atom, if the `&` just read starts one.
    fn theory_atom(&mut self, previous: Option<Token>) -> Result<bool> {
        use Token::*;
        let rest = self.lexer.remainder();
        let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
        if previous.is_some_and(|token| token.ends_operand() || token == Bar)
            || !rest.trim_start().trim_start_matches('_').starts_with(|c: char| c.is_ascii_lowercase())
        {
            return Ok(false);
        }
        let mut after = rest.trim_start().trim_start_matches(is_name);
        if after.trim_start().starts_with('(') {
            after = after.trim_start();
            after = &after[group_length(after).unwrap_or(0)..];
        }
        if !after.trim_start().starts_with('{') {
            let is_atom = rest.starts_with(is_name) && matches!(previous, None | Some(If | Comma | Semicolon | Not));
            self.lexer.bump(if is_atom { rest.len() - after.len() } else { 0 });
            return Ok(is_atom);
        }
        self.lexer.bump(rest.len() - after.len());
        self.skip_braces()?;
        self.lexer.bump(guard_length(self.lexer.remainder()));
        Ok(true)
    }
}

/// The length of a block comment after its `%*`. As in clingo, comments nest, line comments included.
fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 1);
    while depth > 0 {
        match bytes.get(at..)? {
            [] => return None,
            [b'*', b'%', ..] => (at, depth) = (at + 2, depth - 1),
            [b'%', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'%', ..] => at += text[at..].find('\n')?,
            _ => at += 1,
        }
    }
    Some(at)
}

/// The length of the string or comment that `text` starts with.
fn inert_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'%', b'*', ..] => Some(2 + comment_length(&text[2..]).unwrap_or(text.len() - 2)),
        [b'%', ..] => Some(text.find('\n').unwrap_or(text.len())),
        [b'"', ..] => Token::lexer(text).spanned().next().map(|(_, range)| text.ceil_char_boundary(range.end)),
        _ => None,
    }
}

/// The length of the bracketed group that `text` starts with.
fn group_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0);
    loop {
        let next = text[at..].chars().next()?;
        at += inert_length(&text[at..]).unwrap_or(next.len_utf8());
        depth += i64::from("({[".contains(next)) - i64::from(")}]".contains(next));
        if depth <= 0 {
            return Some(at);
        }
    }
}

/// The length of the operator and term, if any, that follow the braces of a theory atom.
fn guard_length(text: &str) -> usize {
    let is_operator = |c: char| r"/!<=>+-*\?&@|:;~^.".contains(c);
    let (mut at, mut end) = (0, 0);
    while let Some(next) = text[at..].chars().next() {
        let rest = &text[at..];
        let operator = &rest[..rest.find(|c| !is_operator(c)).unwrap_or(rest.len())];
        let is_connective = end == 0 && ["&", "|", "<-", "->", "<->"].contains(&operator);
        if [".", ";", ":", ":-"].contains(&operator) || ",)}]".contains(next) || is_connective {
            break;
        }
        at += match next {
            '(' | '{' | '[' => group_length(rest).unwrap_or(rest.len()),
            _ => inert_length(rest).unwrap_or(operator.len().max(next.len_utf8())),
        };
        if !next.is_whitespace() && next != '%' {
            end = at;
        }
    }
    end
}

/// The text without comments, and with single spaces between its words.
pub fn one_line(text: &str) -> String {
    let (mut line, mut at) = (String::new(), 0);
    while let Some(next) = text[at..].chars().next() {
        let length = inert_length(&text[at..]).unwrap_or(next.len_utf8());
        if next != '%' && !next.is_whitespace() {
            line.push_str(&text[at..at + length]);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
        at += length;
    }
    line
}
