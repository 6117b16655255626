//! The passes that come before the grammar. For a large file they run on a thread of their own.

use std::ops::Range;
use std::sync::mpsc;

use super::classify::{Surprises, classify};
use super::dialect::{clingo, spatom};
use super::prepare::Prepared;
use super::sources::File;
use super::split::{Piece, Splitter};
use super::style::Dialect;
use super::style::Style;
use super::token::{Spanned, Token};
use crate::fault::{Result, Span};
use crate::logic::Directive;

/// The number of tokens in a batch, and the size from which a file is worth a thread.
const BATCH: usize = 4096;
const LARGE: usize = 1 << 16;

pub enum Scanned {
    /// A statement, as a stretch of the batch's tokens.
    Tokens(Range<usize>),
    Whole(Directive),
}

#[derive(Default)]
pub struct Batch {
    pub tokens: Vec<Spanned>,
    /// An error is the last of all.
    pub statements: Vec<Result<(Span, Scanned)>>,
    pub surprises: Surprises,
}

struct Scanner<'a> {
    file: &'a File,
    style: Style,
    splitter: Splitter<'a>,
    raw: Vec<Spanned>,
    prepared: Prepared,
    classified: Vec<Spanned>,
    has_failed: bool,
}

impl Scanner<'_> {
    fn statement(&mut self, batch: &mut Batch) -> Result<Option<(Span, Scanned)>> {
        while let Some((span, piece)) = self.splitter.statement(&mut self.raw)? {
            match piece {
                // clingo skips nothing here, but F2LP's users leave stray dots.
                Piece::Tokens
                    if self.style.dialect == Dialect::F2lp && matches!(self.raw[..], [(_, Token::Dot, _)]) => {}
                Piece::Tokens => {
                    spatom::open(self.file, &mut self.raw, self.style.dialect);
                    self.prepared.fill(self.file, self.style.dialect, &self.raw)?;
                    classify(self.file, self.style, &self.prepared, &mut self.classified, &mut batch.surprises);
                    if self.style.dialect == Dialect::Clingo {
                        clingo::check(self.file, &self.classified)?;
                    }
                    let start = batch.tokens.len();
                    batch.tokens.extend_from_slice(&self.classified);
                    return Ok(Some((span, Scanned::Tokens(start..batch.tokens.len()))));
                }
                Piece::Whole(directive) => return Ok(Some((span, Scanned::Whole(directive)))),
                Piece::PlainRules(inside) => self.style.plain_rules = inside,
            }
        }
        Ok(None)
    }
}

impl Iterator for Scanner<'_> {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        let mut batch = Batch::default();
        while !self.has_failed
            && batch.tokens.len() < BATCH
            && let Some(statement) = self.statement(&mut batch).transpose()
        {
            self.has_failed = statement.is_err();
            batch.statements.push(statement);
        }
        (!batch.statements.is_empty()).then_some(batch)
    }
}

/// Hands the file's statements to `consume`, in order, until it fails.
pub fn scan(file: &File, style: Style, consume: impl FnMut(Batch) -> Result<()>) -> Result<()> {
    let scanner = || {
        let (raw, prepared, classified) = Default::default();
        Scanner {
            file,
            style,
            splitter: Splitter::new(file, style.dialect),
            raw,
            prepared,
            classified,
            has_failed: false,
        }
    };
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(16);
        let produce = move || scanner().try_for_each(|batch| sender.send(batch).ok());
        match file.text.len() >= LARGE && std::thread::Builder::new().spawn_scoped(scope, produce).is_ok() {
            true => receiver.into_iter().try_for_each(consume),
            false => scanner().try_for_each(consume),
        }
    })
}
