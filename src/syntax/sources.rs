//! The texts that were read, and messages that point into them.

use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use logos::Logos;

use super::decode::decode;
use super::token::Token;
use super::waiting::{Waiting, open};
use crate::budget::Budget;
use crate::fault::{Fault, Result, Span};

#[derive(Clone, Copy)]
pub enum Severity {
    Error,
    Warning,
    Reason,
}

/// What a file is to the one who reads the messages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Own,
    /// No message quotes it.
    Reference,
    /// It is read byte for byte as clingo reads it, and may include no file.
    Submission,
}

/// The files of a repository as they once were.
pub trait Revision: Send + Sync {
    fn name(&self) -> &str;
    /// The path from the root, if it lies in the repository.
    fn place(&self, path: &Path) -> Option<PathBuf>;
    /// `None` if there was no such file.
    fn read(&self, path: &Path, budget: &Budget) -> Result<Option<Vec<u8>>>;
}

/// The path from the root, with the links in its folders followed as far as those are still there, and not in `kept`.
pub fn resolved(path: &Path, kept: Option<&Path>) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        if part == Component::ParentDir || !kept.is_some_and(|folder| whole.starts_with(folder)) {
            whole = whole.canonicalize().unwrap_or(whole);
        }
        if part == Component::ParentDir { _ = whole.pop() } else { whole.push(part) }
    }
    whole
}

pub struct File {
    pub name: String,
    pub path: Option<PathBuf>,
    /// Where it and what it includes are read from, if not from the disk.
    pub revision: Option<Arc<dyn Revision>>,
    pub standing: Standing,
    pub text: String,
    /// The offset of the text's first byte among all sources.
    pub start: u32,
}

impl File {
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.start + start as u32, self.start + end as u32)
    }
}

/// Files are added while warnings about earlier ones are put into words, so it is shared.
#[derive(Default)]
pub struct Sources {
    files: Mutex<Vec<Arc<File>>>,
}

/// A message shows no more of a source line, or of its own text, than this.
const WIDTH: usize = 100;

/// The bytes of a source. Reading stops at the limit on size, or early if they are no text, since a device may never end.
pub fn read_text(mut source: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.by_ref().take(1 << 16).read_to_end(&mut bytes)?;
    if !decode(bytes.clone()).contains('\0') {
        source.take(1 << 31).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// To clingo a lone carriage return ends no comment, and strings differ if their bytes do.
fn as_clingo_reads(name: &str, bytes: &[u8]) -> Result<String> {
    let is_unclear = |line: &[u8]| line.contains(&b'"') && std::str::from_utf8(line).is_err();
    if let Some(line) = bytes.split(|&byte| byte == b'\n').position(is_unclear) {
        let fault = Fault::input(format!("line {} of {name} has a string, and is not UTF-8", line + 1));
        return Err(fault.help("save the file as UTF-8"));
    }
    Ok(String::from_utf8_lossy(bytes).replace("\r\n", "\n"))
}

fn too_large(name: &str) -> Fault {
    Fault::limit(format!("{name} takes the input past 2 GiB")).help("split the input")
}

impl Sources {
    fn files(&self) -> MutexGuard<'_, Vec<Arc<File>>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, name: &str, path: Option<PathBuf>, bytes: Vec<u8>) -> Result<Arc<File>> {
        self.add_as(Standing::Own, None, name, path, bytes)
    }

    /// The file as a revision has it, if that has it.
    pub fn read_at(
        &self,
        standing: Standing,
        revision: &Arc<dyn Revision>,
        path: &Path,
        budget: &Budget,
    ) -> Result<Option<Arc<File>>> {
        let name = format!("{}:{}", revision.name(), path.display());
        let bytes = revision.read(path, budget)?;
        bytes
            .map(|bytes| self.add_as(standing, Some(revision.clone()), &name, Some(path.to_owned()), bytes))
            .transpose()
    }

    pub fn add_as(
        &self,
        standing: Standing,
        revision: Option<Arc<dyn Revision>>,
        name: &str,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
    ) -> Result<Arc<File>> {
        let text = if standing == Standing::Submission { as_clingo_reads(name, &bytes)? } else { decode(bytes) };
        let mut files = self.files();
        // Offset 0 is no place, and a gap keeps the end of one file apart from the start of the next.
        let start = files.last().map_or(1, |last| last.start + last.text.len() as u32 + 1);
        if text.len() >= (i32::MAX as u32).saturating_sub(start) as usize {
            return Err(too_large(name));
        }
        let binary = text.find('\0');
        let file = Arc::new(File { name: name.to_owned(), path, revision, standing, text, start });
        files.push(file.clone());
        match binary {
            Some(at) => Err(Fault::input(format!("{name} is a binary file: it holds a zero byte"))
                .at(file.span(at, at + 1))
                .help("give a text file, in UTF-8, UTF-16 or Windows-1252")),
            None => Ok(file),
        }
    }

    pub fn read(&self, standing: Standing, path: &Path, budget: &Budget) -> Result<Arc<File>> {
        let name = path.to_string_lossy();
        if path.metadata().is_ok_and(|file| file.len() >= i32::MAX as u64) {
            return Err(too_large(&name));
        }
        let bytes = open(path).and_then(|file| read_text(Waiting(file, budget)));
        let bytes =
            bytes.map_err(|error| Fault::input(format!("cannot read {name}: {error}")).help("check the path"))?;
        self.add_as(standing, None, &name, Some(path.to_owned()), bytes)
    }

    pub fn read_standard_input(&self, standing: Standing, budget: &Budget) -> Result<Arc<File>> {
        let bytes = read_text(Waiting(std::io::stdin(), budget));
        let bytes =
            bytes.map_err(|error| Fault::input(format!("cannot read standard input: {error}")).help("name a file"))?;
        self.add_as(standing, None, "<stdin>", None, bytes)
    }

    pub(super) fn file_at(&self, span: Span) -> Option<Arc<File>> {
        self.files().iter().rfind(|file| file.start <= span.start).cloned()
    }

    /// The file, and the range in its text, that a fault is about.
    fn range(&self, fault: &Fault) -> Option<(Arc<File>, usize, usize)> {
        let span = fault.0.span?;
        let file = self.file_at(span)?;
        let (start, end) = ((span.start - file.start) as usize, (span.end - file.start) as usize);
        let within = file.text.get(start..end)?;
        let focused = fault.0.focus.as_ref().and_then(|focus| {
            Token::lexer(within).spanned().map(|(_, range)| range).find(|range| within[range.clone()] == **focus)
        });
        let (start, end) = focused.map_or((start, end), |range| (start + range.start, start + range.end));
        Some((file, start, end))
    }

    /// The file, line and column of a fault, counted from 1.
    pub fn place(&self, fault: &Fault) -> Option<(String, usize, usize)> {
        let (file, start, _) = self.range(fault)?;
        let before = &file.text[..start];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        Some((file.name.clone(), line, before.rsplit('\n').next().unwrap_or("").chars().count() + 1))
    }

    pub fn text(&self, span: Span) -> String {
        self.range(&Fault::input("").at(span))
            .map(|(file, start, end)| file.text[start..end].to_owned())
            .unwrap_or_default()
    }

    /// A message and its help in the manner of rustc, at the place of the fault.
    pub fn render(
        &self,
        fault: &Fault,
        message: &str,
        help: Option<&str>,
        severity: Severity,
        renderer: Renderer,
    ) -> String {
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Reason => Level::NOTE.with_name("reason"),
        };
        let message = shortened(message);
        let mut group = Group::with_title(level.primary_title(&message));
        let range = self.range(fault).filter(|(file, ..)| file.standing != Standing::Reference);
        let excerpt = range.zip(self.place(fault)).map(|((file, start, end), place)| {
            let (text, marked) = excerpt(&file.text, start, end);
            (text, marked, place)
        });
        if let Some((text, marked, (name, line, _))) = &excerpt {
            let snippet = Snippet::source(text).line_start(*line).path(name);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked.clone())));
        }
        let help = help.map(shortened);
        if let Some(help) = &help {
            group = group.element(Level::HELP.message(help));
        }
        let rendered = renderer.term_width(4 * WIDTH).render(&[group]);
        match &excerpt {
            // The renderer counts columns in the excerpt, which may begin within the line.
            Some((text, marked, (name, line, column))) => {
                let shown = text[..marked.start].chars().count() + 1;
                rendered.replacen(&format!("{name}:{line}:{shown}"), &format!("{name}:{line}:{column}"), 1)
            }
            None => rendered,
        }
    }
}

/// The part of a line around a range, and the range within it.
fn excerpt(text: &str, start: usize, end: usize) -> (String, std::ops::Range<usize>) {
    let printable = |text: &str| text.replace(|c: char| c.is_control() && c != '\t', " ");
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
    let from = text.ceil_char_boundary(start.saturating_sub(WIDTH * 2 / 3).max(line_start));
    let to = text.ceil_char_boundary((from + WIDTH).min(line_end));
    let end = end.min(to);
    let mut excerpt = if from > line_start { "...".to_owned() } else { String::new() } + &printable(&text[from..start]);
    let marked_from = excerpt.len();
    excerpt += &printable(&text[start..end]);
    let marked = marked_from..excerpt.len();
    (excerpt + &printable(&text[end..to]) + if to < line_end { "..." } else { "" }, marked)
}

/// A message, with the middle left out of any very long word that it quotes.
fn shortened(message: &str) -> String {
    let words = message.split(' ').map(|word| match word.len() {
        length if length <= 2 * WIDTH => word.to_owned(),
        length => {
            format!("{}...{}", &word[..word.ceil_char_boundary(40)], &word[word.ceil_char_boundary(length - 10)..])
        }
    });
    let mut message = words.collect::<Vec<_>>().join(" ");
    if message.len() > 10 * WIDTH {
        message.truncate(message.ceil_char_boundary(10 * WIDTH));
        message.push_str("...");
    }
    message
}
