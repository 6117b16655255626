//! clingo's lexer as a machine that reads a byte at a time. It shares nothing with Hither's gate.

#[derive(Clone, Copy, PartialEq)]
enum State {
    Code,
    /// Within this many block comments.
    Block(usize),
    Line(usize),
}

/// Whether clingo may come to a script or an included file, whether or not it takes the quotes of a `#theory` for strings.
pub fn may_run_code(text: &str) -> bool {
    let bytes = text.as_bytes();
    // A place, the state there, and whether a `#theory` is being defined.
    let mut pending = vec![(0, State::Code, false)];
    let mut seen = std::collections::HashSet::new();
    while let Some((at, state, defining)) = pending.pop() {
        let Some(&byte) = bytes.get(at) else { continue };
        if state == State::Code && !seen.insert((at, defining)) {
            continue;
        }
        let has = |word: &str| bytes[at..].starts_with(word.as_bytes());
        let (length, state, defining) = match state {
            State::Line(0) if byte == b'\n' => (1, State::Code, defining),
            State::Line(depth) if byte == b'\n' => (1, State::Block(depth), defining),
            State::Line(_) => (1, state, defining),
            State::Block(1) if has("*%") => (2, State::Code, defining),
            State::Block(depth) if has("*%") => (2, State::Block(depth - 1), defining),
            State::Block(depth) if has("%*") => (2, State::Block(depth + 1), defining),
            State::Block(depth) if has("%") => (1, State::Line(depth), defining),
            State::Block(_) => (1, state, defining),
            State::Code if has("#script") => return true,
            State::Code if has("#include") && !bytes[at + 8..].trim_ascii_start().starts_with(b"<") => return true,
            State::Code if has("%*") => (2, State::Block(1), defining),
            State::Code if has("%") || has("#!") => (1, State::Line(0), defining),
            State::Code if byte == b'"' => {
                pending.extend(defining.then_some((at + 1, state, true)));
                let mut end = at + 1;
                while bytes.get(end).is_some_and(|byte| !b"\"\n".contains(byte)) {
                    match (bytes[end], bytes.get(end + 1)) {
                        (b'\\', Some(b'"' | b'\\' | b'n')) => end += 2,
                        (b'\\', _) => break,
                        _ => end += 1,
                    }
                }
                (if bytes.get(end) == Some(&b'"') { end + 1 - at } else { 1 }, state, defining)
            }
            // Any dot ends a definition, if need be as an error.
            State::Code => (1, state, has("#theory") || (defining && byte != b'.')),
        };
        pending.push((at + length, state, defining));
    }
    false
}
