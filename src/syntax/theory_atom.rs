//! The parts of a theory atom, with each theory term spelt as an ordinary one.
//!
//! Two ground terms are spelt alike only if they are the same to any theory. Operators are not applied, nor even grouped.

use itertools::Itertools;

use crate::stack::deep;

const OPERATOR: &str = r"/!<=>+-*\?&@|:;~^.";
const DEEPEST: usize = 200;

pub struct TheoryAtom {
    pub name: String,
    /// The arguments of its name, and its guard.
    pub terms: [String; 2],
    pub elements: Vec<Element>,
}

pub struct Element {
    pub tuple: String,
    /// As it is written.
    pub condition: Option<String>,
}

impl TheoryAtom {
    /// What no ordinary term can say is wrapped in the function `mark`. `None` if the text is no theory atom.
    pub fn read(text: &str, mark: &str) -> Option<TheoryAtom> {
        let mut reader = Reader { rest: text, mark, depth: 0 };
        reader.take("&")?;
        let name = reader.word()?.to_owned();
        let arguments = if reader.take("(").is_some() { reader.closed_by(")")? } else { "" };
        let (mut elements, mut guard) = (Vec::new(), "()".to_owned());
        if reader.take("{").is_some() {
            while reader.take("}").is_none() {
                let tuple = tuple(&reader.terms()?);
                let condition = reader.take(":").and_then(|()| reader.up_to(&[';', '}']));
                let condition = condition.map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned);
                elements.push(Element { tuple, condition });
                if reader.take(";").is_none() && !reader.rest.starts_with('}') {
                    return None;
                }
            }
            if let Some(relation) = reader.operator() {
                guard = tuple(&[relation, reader.term()?]);
            }
        }
        let terms = [format!("{mark}({arguments})"), guard];
        reader.rest.trim().is_empty().then_some(TheoryAtom { name, terms, elements })
    }
}

pub fn tuple(items: &[String]) -> String {
    format!("({}{})", items.join(","), if items.len() == 1 { "," } else { "" })
}

/// The text with another name for each variable.
pub fn with_variables(text: &str, mut rename: impl FnMut(&str) -> String) -> String {
    let (mut reader, mut renamed) = (Reader { rest: text, mark: "", depth: 0 }, String::new());
    while let Some(first) = reader.rest.chars().next() {
        let token = if first.is_whitespace() { None } else { reader.string().or_else(|| reader.word()) };
        let token = token.unwrap_or_else(|| reader.advance(first.len_utf8()));
        if token.trim_start_matches(['_', '\'']).starts_with(|letter: char| letter.is_ascii_uppercase()) {
            renamed += &rename(token);
        } else {
            renamed += token;
        }
    }
    renamed
}

struct Reader<'a> {
    rest: &'a str,
    mark: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let token;
        (token, self.rest) = self.rest.split_at(length);
        token
    }

    fn take(&mut self, token: &str) -> Option<()> {
        self.rest = self.rest.trim_start();
        self.rest = self.rest.strip_prefix(token)?;
        Some(())
    }

    /// The length of the next token, if it is made of these characters.
    fn run(&mut self, is_part: impl Fn(char) -> bool) -> usize {
        self.rest = self.rest.trim_start();
        self.rest.find(|letter| !is_part(letter)).unwrap_or(self.rest.len())
    }

    fn word(&mut self) -> Option<&'a str> {
        let length = self.run(|letter| letter.is_ascii_alphanumeric() || "_'#".contains(letter));
        (length > 0).then(|| self.advance(length))
    }

    fn string(&mut self) -> Option<&'a str> {
        let mut letters = self.rest.strip_prefix('"')?.char_indices();
        loop {
            match letters.next()? {
                (_, '\\') => _ = letters.next(),
                (at, '"') => return Some(self.advance(at + 2)),
                _ => {}
            }
        }
    }

    /// The text before the first of some characters that stands in no bracket and no string.
    fn up_to(&mut self, ends: &[char]) -> Option<&'a str> {
        let (start, mut depth) = (self.rest, 0);
        loop {
            let next = self.rest.chars().next()?;
            if depth == 0 && ends.contains(&next) {
                return Some(&start[..start.len() - self.rest.len()]);
            }
            depth += i32::from(next == '(') - i32::from(next == ')');
            self.string().unwrap_or_else(|| self.advance(next.len_utf8()));
        }
    }

    fn closed_by(&mut self, end: &str) -> Option<&'a str> {
        let inside = self.up_to(&end.chars().collect_vec())?;
        self.take(end).map(|()| inside)
    }

    fn operator(&mut self) -> Option<String> {
        let length = match self.run(|letter| OPERATOR.contains(letter)) {
            0 if self.rest.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter)).next()
                == Some("not") =>
            {
                3
            }
            length => length,
        };
        if ["", ":", ";"].contains(&&self.rest[..length]) {
            return None;
        }
        let operator = self.advance(length);
        Some(format!("{}({operator:?})", self.mark))
    }

    /// Terms with commas between them, and perhaps one after them.
    fn terms(&mut self) -> Option<Vec<String>> {
        let mut terms = Vec::new();
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with([')', ']', '}', ':']) {
                return Some(terms);
            }
            terms.push(self.term()?);
            if self.take(",").is_none() {
                return Some(terms);
            }
        }
    }

    fn term(&mut self) -> Option<String> {
        let mut items = Vec::new();
        loop {
            let before = items.len();
            items.extend(std::iter::from_fn(|| self.operator()));
            if before > 0 && items.len() == before {
                break;
            }
            self.depth += 1;
            items.push(if self.depth < DEEPEST { deep(|| self.operand())? } else { return None });
            self.depth -= 1;
        }
        Some(match &items[..] {
            [only] => only.clone(),
            // The grounder makes just this of a negative value.
            [sign, number]
                if *sign == format!("{}(\"-\")", self.mark) && number.parse::<i32>().is_ok_and(|value| value > 0) =>
            {
                format!("-{number}")
            }
            _ => format!("{}({})", self.mark, items.join(",")),
        })
    }

    fn operand(&mut self) -> Option<String> {
        if self.take("(").is_some() {
            let start = self.rest;
            let terms = self.terms()?;
            let is_tuple = terms.len() != 1 || start[..start.len() - self.rest.len()].trim_end().ends_with(',');
            return self.take(")").map(|()| if is_tuple { tuple(&terms) } else { terms.concat() });
        }
        for (opening, closing) in [("[", "]"), ("{", "}")] {
            if self.take(opening).is_some() {
                let terms = tuple(&self.terms()?);
                return self.take(closing).map(|()| format!("{}(\"{opening}\",{terms})", self.mark));
            }
        }
        if let Some(string) = self.string() {
            return Some(string.to_owned());
        }
        let word = self.word().filter(|&word| word != "_")?;
        if self.take("(").is_none() {
            return Some(word.to_owned());
        }
        let terms = self.terms().filter(|terms| !terms.is_empty())?;
        self.take(")").map(|()| format!("{word}({})", terms.join(",")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(text: &str) -> Option<String> {
        let atom = TheoryAtom::read(text, "m")?;
        let elements = atom.elements.iter().map(|element| [Some(&element.tuple), element.condition.as_ref()]);
        Some(format!("{} {} | {}", atom.name, atom.terms.join(" "), elements.flatten().flatten().join(" | ")))
    }

    #[test]
    fn operators_and_conditions_are_told_from_separators() {
        let rows = [
            ("&diff{ (T,1)-0 } <= -3", r#"diff m() (m("<="),-3) | (m((T,1),m("-"),0),)"#),
            (
                "&sum(a;b){ x(I), \";\" : p(I;1), not q; [y] } = (N)",
                r#"sum m(a;b) (m("="),N) | (x(I),";") | p(I;1), not q | (m("[",(y,)),)"#,
            ),
            ("&on", "on m() () | "),
        ];
        for (text, expected) in rows {
            assert_eq!(spelt(text).as_deref(), Some(expected));
        }
        assert!(
            ["&a{ x y }", "&a{ _ }", "&a{ x", "a", "&a{ (x }", "&a{;}"].into_iter().all(|text| spelt(text).is_none())
        );
    }

    #[test]
    fn only_variables_are_renamed() {
        assert_eq!(with_variables(r#"p(X, "Y", _Z', fX), _"#, |name| format!("{name}1")), r#"p(X1, "Y", _Z'1, fX), _"#);
    }
}
