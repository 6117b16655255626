//! Statements as one line each, with their places.

use super::sources::Sources;
use super::split::one_line;
use crate::fault::Span;

/// `file:line:column: text` for each span that is a place.
pub fn quotations(sources: &Sources, spans: &[Option<Span>]) -> Vec<Option<String>> {
    // Lines are counted on from the last place, so that a file is read once.
    let (mut offset, mut line, mut column) = (0, 1, 1);
    let mut quote = |span: Span| {
        let file = sources.file_at(span)?;
        if !(file.start..=span.start).contains(&offset) {
            (offset, line, column) = (file.start, 1, 1);
        }
        let text = |start: u32, end: u32| file.text.get((start - file.start) as usize..(end - file.start) as usize);
        for letter in text(offset, span.start)?.chars() {
            (line, column) = if letter == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        offset = span.start;
        Some(format!("{}:{line}:{column}: {}", file.name, one_line(text(span.start, span.end)?)))
    };
    spans.iter().map(|&span| quote(span?)).collect()
}
