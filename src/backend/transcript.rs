//! What a child process has written, as far as that is within its limits.

/// Of a stream of messages, which a script may make as long as it likes, so much is kept of the start and of the end.
const KEPT: usize = 1 << 16;

/// Which lines count against the limit.
#[derive(Clone, Copy)]
pub enum Counted {
    Output,
    /// Likewise, where the start of the output is all that is wanted.
    Prefix,
    /// Those of the messages that start with the `mark`. They are dropped, but for the starts of the `kept` ones.
    Trace {
        mark: &'static str,
        kept: &'static str,
    },
}

pub enum Excess {
    /// With the output so far.
    Lines(usize, Vec<u8>),
    Bytes(usize),
}

pub struct Transcript {
    pub output: Vec<u8>,
    pub messages: Vec<u8>,
    counted: Counted,
    lines: usize,
    most_lines: usize,
    most_bytes: usize,
    /// Where the last line of the messages starts.
    line_start: usize,
}

impl Transcript {
    pub fn new(counted: Counted, most_lines: Option<usize>, most_bytes: usize) -> Transcript {
        let most_lines = most_lines.unwrap_or(usize::MAX);
        Transcript {
            output: Vec::new(),
            messages: Vec::new(),
            counted,
            lines: 0,
            most_lines,
            most_bytes,
            line_start: 0,
        }
    }

    fn count(&mut self, lines: usize) -> Result<(), Excess> {
        self.lines += lines;
        if self.lines > self.most_lines {
            Err(Excess::Lines(self.most_lines, std::mem::take(&mut self.output)))
        } else {
            Ok(())
        }
    }

    pub fn add_output(&mut self, bytes: &[u8]) -> Result<(), Excess> {
        if self.output.len() + bytes.len() > self.most_bytes || self.output.try_reserve(bytes.len()).is_err() {
            return Err(Excess::Bytes(self.output.len()));
        }
        self.output.extend_from_slice(bytes);
        match self.counted {
            Counted::Output | Counted::Prefix => self.count(bytes.iter().filter(|&&byte| byte == b'\n').count()),
            Counted::Trace { .. } => Ok(()),
        }
    }

    pub fn add_messages(&mut self, bytes: &[u8]) -> Result<(), Excess> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.messages.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                self.end_line()?;
            }
        }
        if self.messages.len() > 4 * KEPT {
            // The start of a long line stays, since it tells what the line is.
            let from = if self.line_start < 2 * KEPT { (self.line_start + 100).max(KEPT) } else { KEPT };
            let to = self.messages.len() - KEPT;
            let to = if self.line_start > from { to.min(self.line_start) } else { to };
            self.messages.drain(from..to);
            if self.line_start > from {
                self.line_start -= to - from;
            }
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), Excess> {
        // A script may have left its own line open.
        if let Counted::Trace { mark, .. } = self.counted
            && let Some(at @ 1..) =
                self.messages[self.line_start..].windows(mark.len()).position(|bytes| bytes == mark.as_bytes())
        {
            self.messages.insert(self.line_start + at, b'\n');
            self.line_start += at + 1;
        }
        if let Counted::Trace { mark, kept } = self.counted
            && let Some(line) = self.messages[self.line_start..].strip_prefix(mark.as_bytes())
        {
            if line.starts_with(kept.as_bytes()) {
                self.messages.truncate((self.line_start + 100).min(self.messages.len() - 1));
                self.messages.push(b'\n');
            } else {
                self.messages.truncate(self.line_start);
            }
            self.count(1)?;
        }
        self.line_start = self.messages.len();
        Ok(())
    }

    /// The output and the messages, with a plain line feed at the end of each line.
    pub fn finish(mut self) -> (Vec<u8>, String) {
        if self.output.contains(&b'\r') {
            let lines = self.output.split_inclusive(|&byte| byte == b'\n');
            let plain = lines.flat_map(|line| line.strip_suffix(b"\r\n").map_or([line, b""], |text| [text, b"\n"]));
            self.output = plain.flatten().copied().collect();
        }
        (self.output, String::from_utf8_lossy(&self.messages).replace("\r\n", "\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_is_counted_and_dropped_however_it_is_cut() {
        let long = "x".repeat(6 * KEPT);
        let text = format!("first\r\n%% a.\n%% #min{long}\n%% {long}\nlast\n");
        for length in [1, 7, KEPT] {
            let transcript = |most| Transcript::new(Counted::Trace { mark: "%% ", kept: "#min" }, Some(most), 0);
            let add = |transcript: &mut Transcript| {
                text.as_bytes().chunks(length).try_for_each(|chunk| transcript.add_messages(chunk)).is_ok()
            };
            let mut whole = transcript(3);
            assert!(add(&mut whole) && !add(&mut transcript(2)));
            assert_eq!(whole.finish().1, format!("first\n%% #min{}\nlast\n", &long[..93]));
        }
    }

    #[test]
    fn endless_messages_take_bounded_room() {
        let mut transcript = Transcript::new(Counted::Output, Some(0), 0);
        for piece in [&b"line\n"[..], b"no end "] {
            (0..200).for_each(|_| assert!(transcript.add_messages(&piece.repeat(2000)).is_ok()));
            assert!(transcript.messages.len() < 6 * KEPT);
        }
    }
}
