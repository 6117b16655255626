//! The commands that show a counterexample.

use itertools::Itertools;

use crate::equivalence::Counterexample;
use crate::ground_equivalence::Costs;

/// A longer context is not repeated in the commands.
const REPEATED: usize = 400;

pub struct Replay<'a> {
    pub files: [Vec<&'a str>; 2],
    /// The words that run a solver which can take these files; `None` if only Hither can.
    pub solver: Option<Vec<String>>,
    /// Definitions such as `n=3`.
    pub constants: &'a [String],
    /// The `#show` lines under which the sides print their outputs.
    pub shows: Vec<String>,
}

/// A word that a shell reads as it stands, since a report may name a file that someone else has named.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "_-+=/.,:@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

impl Replay<'_> {
    pub fn text(&self, found: &Counterexample, costs: Costs, is_whole_instance: bool) -> String {
        let mode = match costs {
            Costs::Optimal if found.costs.is_some() => Some("--opt-mode=optN"),
            Costs::Equal if found.costs.is_some() => Some("--opt-mode=enum"),
            Costs::Ignore => Some("--opt-mode=ignore"),
            _ => None,
        };
        if found.under_negation || (self.solver.is_none() && mode.is_some() && costs != Costs::Optimal) {
            return String::new();
        }
        let instance = found.instance.as_deref().filter(|_| is_whole_instance);
        let is_saved = instance.is_none() && found.context.len() > REPEATED;
        let rules = found.context.lines().filter(|_| instance.is_none() && !is_saved);
        let added = rules
            .chain(self.shows.iter().map(String::as_str))
            .chain(found.steps.map(|_| "#include <incmode>."))
            .join(" ");
        let pipe = if added.is_empty() {
            added
        } else {
            format!("{} {} | ", if added.contains('\\') { "printf %s" } else { "echo" }, quoted(&added))
        };
        let [first, second] = found.only_in.first(&[0, 1]).map(|&side| {
            let mut words = self.solver.clone().unwrap_or_else(|| ["hither", "solve", "-n"].map(str::to_owned).into());
            words.push("0".to_owned());
            let files = self.files[side].iter().copied().chain(instance).chain(is_saved.then_some("context.lp"));
            words.extend(files.map(|file| {
                if file.starts_with(|first: char| first == '-' || first.is_ascii_digit()) {
                    format!("./{file}")
                } else {
                    file.to_owned()
                }
            }));
            words.extend((!pipe.is_empty()).then(|| "-".to_owned()));
            let steps =
                found.steps.into_iter().flat_map(|steps| ["imin", "imax"].map(|name| format!("{name}={}", steps + 1)));
            // clingo refuses `-c` for a constant that the context overrides.
            let is_overridden = |definition: &&String| {
                definition.split_once('=').is_some_and(|(name, _)| found.context.contains(&format!("#const {name}=")))
            };
            let constants = self
                .constants
                .iter()
                .filter(|definition| !is_overridden(definition))
                .chain(&found.constants[side])
                .cloned()
                .chain(steps);
            words.extend(constants.flat_map(|definition| ["-c".to_owned(), definition]));
            words.extend(mode.filter(|_| self.solver.is_some()).map(str::to_owned));
            format!("    {pipe}{}\n", words.iter().map(|word| quoted(word)).join(" "))
        });
        let save = if is_saved { " save the context as context.lp and" } else { "" };
        let calls = if found.steps.is_some() && self.solver.is_some() { " the last calls of" } else { "" };
        format!("\nTo see it,{save} compare{calls}\n\n{first}{second}")
    }
}
