//! gringo 3 hands a Lua function plain numbers and strings, where clingo 5 hands it symbols.

use itertools::Itertools;
use logos::Logos;

use crate::fault::{Fault, Span};
use crate::log::Log;
use crate::logic::{Directive, Flags, Formula, Store, Term};
use crate::syntax::ast::Entry;
use crate::syntax::sources::Sources;
use crate::syntax::token::Token;

/// Wraps the functions in `NAMES`. Calls from Lua itself pass unchanged.
const ADAPTER: &str = r#"#script (lua)
-- Arguments and results as gringo 3 has them.
do
  local kinds, depth = require("clingo").SymbolType, 0
  local function plain(value)
    if value.type == kinds.Number then return value.number end
    if value.type == kinds.String then return value.string end
    return value
  end
  local function whole(value)
    if type(value) == "number" then return value < 0 and math.ceil(value) or math.floor(value) end
    if type(value) ~= "table" then return value end
    local values = {}
    for index, member in ipairs(value) do values[index] = whole(member) end
    return values
  end
  for _, name in ipairs({NAMES}) do
    local own = _G[name]
    _G[name] = own and function(...)
      if depth > 0 then return own(...) end
      local arguments = {...}
      for index, argument in ipairs(arguments) do arguments[index] = plain(argument) end
      depth = 1
      local result = own((table.unpack or unpack)(arguments))
      depth = 0
      return whole(result)
    end
  end
end
#end."#;

/// After the last `#begin_lua`, adds a script that adapts the functions which the theory calls.
pub fn adapt(store: &Store, sources: &Sources, entries: &mut Vec<(Span, Entry)>, log: &Log) {
    let scripts = entries.iter().enumerate().filter_map(|(index, (span, entry))| match entry {
        Entry::Directive(line)
            if let Directive::Script(text) = &**line
                && sources.text(*span).starts_with("#begin_lua") =>
        {
            Some((index, *span, text))
        }
        _ => None,
    });
    let mut last = None;
    for (index, span, text) in scripts {
        last = Some((index, span));
        if let Some(word) =
            ["Val.", "Assignment.", "onModel", "onBeginStep", "onEndStep"].iter().find(|word| text.contains(**word))
        {
            let warning = Fault::input(format!("clingo 5 has no `{}` for Lua", word.trim_end_matches('.')));
            log.warn(warning.at(span).help("rewrite that part of the script for clingo 5"));
        }
    }
    let Some((index, span)) = last else { return };
    let names = called(store, entries).into_iter().unique().map(|name| format!("\"{name}\"")).join(", ");
    if !names.is_empty() {
        entries
            .insert(index + 1, (span, Entry::Directive(Box::new(Directive::Script(ADAPTER.replace("NAMES", &names))))));
    }
}

/// The names after `@`.
fn called(store: &Store, entries: &[(Span, Entry)]) -> Vec<String> {
    let (mut names, mut terms) = (Vec::new(), Vec::new());
    for (_, entry) in entries {
        match entry {
            &Entry::Formula(formula) => store.walk(formula, |node| {
                if let Formula::Verbatim(text) = store.kind(node) {
                    names
                        .extend(store.signature(text).into_iter().flat_map(|own| called_in_text(store.name(own.name))));
                }
                terms.extend(store.kind(node).terms());
                store.has(node, Flags::FOREIGN)
            }),
            Entry::Directive(line) if let Directive::Const { value, .. } = **line => terms.push(value),
            Entry::Directive(_) | Entry::Declaration(_) => {}
        }
    }
    for root in terms {
        store.walk_term(root, |term| {
            if let Term::External(name) = store.term(term) {
                names.push(store.name(name).to_owned());
            }
            true
        });
    }
    names
}

fn called_in_text(text: &str) -> Vec<String> {
    let pairs = Token::lexer(text).spanned().tuple_windows();
    let calls = pairs.filter(|((sign, _), (name, _))| (*sign, *name) == (Ok(Token::At), Ok(Token::Name)));
    calls.map(|(_, (_, range))| text[range].to_owned()).collect()
}
