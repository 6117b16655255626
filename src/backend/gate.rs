//! The one check of all text that goes to clingo: where would its lexer see a script, or a file to include?
//!
//! It follows `nongroundlexer.xch` of clingo 5.4 to 5.8. Those go on after an error, and run a script that comes
//! later, so it is not enough that a text would be rejected. This file uses nothing else of Hither, so that the fuzz
//! target can take it as it is.

/// Something that has clingo do more than read the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    Python,
    Lua,
    /// `#include` of a file, which may hold a script.
    Include,
    /// A quote that may start no string for clingo, so that what seems to be within the string would be read as code.
    Quote,
}

/// The hazards of a text, each with its byte offset.
pub fn hazards(text: &str) -> Vec<(usize, Hazard)> {
    let (bytes, mut at, mut found) = (text.as_bytes(), 0, Vec::new());
    let mut definition = Definition::Outside;
    while at < bytes.len() {
        let rest = &bytes[at..];
        at += match rest {
            [b'%', b'*', inside @ ..] => 2 + block_comment(inside),
            [b'%', ..] | [b'#', b'!', ..] => line(rest),
            [b'"', ..] => string(rest).filter(|_| definition == Definition::Outside).unwrap_or_else(|| {
                found.push((at, Hazard::Quote));
                1
            }),
            _ if let Some(script) = rest.strip_prefix(b"#script") => {
                let language = script.trim_ascii_start().strip_prefix(b"(").unwrap_or(script).trim_ascii_start();
                found.push((at, if language.starts_with(b"lua") { Hazard::Lua } else { Hazard::Python }));
                rest.windows(4).position(|word| word == b"#end").unwrap_or(rest.len())
            }
            _ if let Some(name) = rest.strip_prefix(b"#include") => {
                // A name in angle brackets is one of clingo's own, and never a file.
                found.extend((!name.trim_ascii_start().starts_with(b"<")).then_some((at, Hazard::Include)));
                1
            }
            _ => {
                definition = definition.after(rest);
                1
            }
        };
    }
    found
}

/// How far a `#theory` has been read. Within one, clingo knows no strings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Definition {
    Outside,
    Within {
        open_braces: usize,
    },
    /// Only its dot is missing.
    Closed,
}

impl Definition {
    fn after(self, rest: &[u8]) -> Definition {
        use Definition::*;
        match (self, rest) {
            (Outside | Closed, _) if rest.starts_with(b"#theory") => Within { open_braces: 0 },
            (Within { open_braces }, [b'{', ..]) => Within { open_braces: open_braces + 1 },
            (Within { open_braces: 1 }, [b'}', ..]) => Closed,
            (Within { open_braces }, [b'}', ..]) => Within { open_braces: open_braces.saturating_sub(1) },
            (Closed, [b'.', ..]) => Outside,
            _ => self,
        }
    }
}

/// The length of the rest of a line.
fn line(text: &[u8]) -> usize {
    text.iter().position(|&byte| byte == b'\n').unwrap_or(text.len())
}

/// The length of a block comment after its `%*`. Comments nest, line comments included.
fn block_comment(text: &[u8]) -> usize {
    let (mut at, mut depth) = (0, 1);
    while depth > 0 && at < text.len() {
        match text[at..] {
            [b'*', b'%', ..] => (at, depth) = (at + 2, depth - 1),
            [b'%', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'%', ..] => at += line(&text[at..]),
            _ => at += 1,
        }
    }
    at
}

/// The length of the string that a text starts with, quotes included, if clingo reads it as one.
pub fn string(text: &[u8]) -> Option<usize> {
    let mut rest = text.strip_prefix(b"\"")?;
    loop {
        rest = match rest {
            [b'"', after @ ..] => return Some(text.len() - after.len()),
            [b'\\', b'"' | b'\\' | b'n', after @ ..] => after,
            [] | [b'\\' | b'\n' | 0, ..] => return None,
            [_, after @ ..] => after,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::Hazard::*;
    use super::*;

    fn kinds(text: &str) -> Vec<Hazard> {
        hazards(text).into_iter().map(|(_, hazard)| hazard).collect()
    }

    #[test]
    fn directives_count_only_where_clingo_reads_them() {
        assert_eq!(kinds("a. #script (lua) x = \"#include\" #end. #include \"b\"."), [Lua, Include]);
        assert_eq!(kinds("#include <incmode>. p(\"#script (lua) \\\" #include\"). % #script\n#! #include"), []);
        assert_eq!(kinds("%* %* *% #script *% %* % *% #script\n *% #script(python)"), [Python]);
        assert_eq!(kinds("p(\"%\"). #include\n\"b\"."), [Include]);
    }

    #[test]
    fn a_string_that_clingo_may_not_see_hides_nothing() {
        assert_eq!(kinds("p(\"\\x. #script (lua) #end. \")."), [Quote, Lua, Quote]);
        assert_eq!(kinds("#theory t { \" a. #script (lua) #end. \" }."), [Quote, Lua, Quote]);
        assert_eq!(kinds("#theory t { a { }; &b/0 : a, any }. p(\"#script\")."), []);
    }
}
