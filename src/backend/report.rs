//! What clingo prints when it solves, and when it fails.
//!
//! Its plain output is read, since in the JSON of 5.4 the quotes within a string cannot be told from those around it.

use itertools::Itertools;

use crate::logic::TermId;

/// The options under which each shown symbol is on a line of its own, after a mark.
pub const FORMAT: [&str; 2] = ["--out-ifs=\\n", "--out-atomf==%0"];

#[derive(Default)]
struct Witness<'a> {
    symbols: Vec<&'a str>,
    costs: Vec<&'a str>,
}

/// The answer sets of the last call, and the line with its result. The error says what is wrong with the report.
fn witnesses(report: &str) -> Result<(Vec<Witness<'_>>, &str), String> {
    let mut witnesses: Vec<Witness> = Vec::new();
    for line in report.lines().filter(|line| !line.is_empty()) {
        match (line, witnesses.last_mut()) {
            ("SATISFIABLE" | "OPTIMUM FOUND", Some(_)) | ("UNSATISFIABLE", None) => return Ok((witnesses, line)),
            ("Solving...", _) => witnesses.clear(),
            _ if line.starts_with("Answer: ") => witnesses.push(Witness::default()),
            (_, Some(last)) if let Some(symbol) = line.strip_prefix('=') => last.symbols.push(symbol),
            (_, Some(last)) if line.starts_with("Optimization: ") => last.costs.push(line),
            (_, Some(_)) => return Err(format!("wrote `{line}` within an answer set")),
            (_, None) => {}
        }
    }
    Err("came to no result".to_owned())
}

/// Optimal answer sets.
#[derive(Default)]
pub struct Solutions {
    /// The shown symbols of each.
    pub answer_sets: Vec<Vec<TermId>>,
    /// What each costs at each priority, highest first.
    pub costs: Vec<(i32, i64)>,
}

/// The answer sets of the last call that have the least cost, and the sums of that cost.
pub fn answer_sets(report: &str) -> Result<(Vec<Vec<&str>>, Vec<i64>), String> {
    let (mut witnesses, _) = witnesses(report)?;
    // Those found on the way to the optimum come first.
    let least = witnesses.last().map(|last| last.costs.clone()).unwrap_or_default();
    witnesses.retain(|witness| witness.costs == least);
    let sums = sums(&least).ok_or("wrote a cost that cannot be read")?;
    Ok((witnesses.into_iter().map(|witness| witness.symbols).collect(), sums))
}

fn sums(costs: &[&str]) -> Option<Vec<i64>> {
    costs.iter().flat_map(|line| line.split(' ').skip(1)).map(|sum| sum.parse().ok()).collect()
}

/// Has clingo write each ground statement among its messages, after a mark.
pub const TRACE: &str = "--output-debug=translate";
pub const TRACE_MARK: &str = "%% ";
pub const TRACED_OBJECTIVE: &str = "#minimize{";

/// The priorities of the objectives in a program of aspif or in a trace, highest first.
pub fn priorities(text: &str) -> Vec<i32> {
    let priorities = text.lines().filter_map(|line| match line.strip_prefix(TRACE_MARK) {
        Some(traced) => traced.strip_prefix(TRACED_OBJECTIVE)?.split(['@', ',']).nth(1)?.parse().ok(),
        None => line.strip_prefix("2 ")?.split(' ').next()?.parse().ok(),
    });
    priorities.sorted_by_key(|&priority: &i32| std::cmp::Reverse(priority)).dedup().collect()
}

/// What the last call of clingo has found.
#[derive(Debug, PartialEq, Eq)]
pub struct Sample {
    pub models: Vec<Printed>,
    /// Whether the search came to its end.
    pub is_complete: bool,
    /// Whether the last model is known to cost the least.
    pub is_optimal: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Printed {
    pub symbols: Vec<String>,
    /// The priorities, highest first, at which the sum is not 0; and the sums.
    pub sums: Vec<(i32, i64)>,
}

/// The `priorities`, highest first, are asked for only if there are costs.
pub fn sample(report: &str, priorities: impl FnOnce() -> Option<Vec<i32>>) -> Option<Sample> {
    let (witnesses, result) = witnesses(report).ok()?;
    let has_costs = witnesses.iter().any(|witness| !witness.costs.is_empty());
    let priorities = if has_costs { priorities()? } else { Vec::new() };
    let models = witnesses.into_iter().map(|Witness { symbols, costs }| {
        let sums = sums(&costs).filter(|sums| sums.len() == priorities.len())?;
        let sums = priorities.iter().copied().zip(sums).filter(|&(_, sum)| sum != 0).collect();
        Some(Printed { symbols: symbols.into_iter().map(str::to_owned).collect(), sums })
    });
    let count = report.lines().find(|line| line.starts_with("Models "))?;
    let is_optimal = !has_costs || result == "OPTIMUM FOUND";
    Some(Sample { models: models.collect::<Option<_>>()?, is_complete: !count.ends_with('+'), is_optimal })
}

/// Why clingo failed.
#[derive(Debug, PartialEq, Eq)]
pub enum Complaint {
    Memory,
    /// A script raised an error, with this text.
    Script(String),
    /// It rejects the statement on this line.
    Statement {
        line: Option<usize>,
        message: String,
    },
    /// A step defines an atom of an earlier one.
    Redefinition(String),
    Other(String),
}

/// What clingo says is wrong, if it says that anything is. What comes before that may be a script's own output.
pub fn complaint(stderr: &str) -> Option<Complaint> {
    let Some((before, fatal)) = stderr.split_once("*** ERROR: ") else {
        return (stderr.contains("bad_alloc") || stderr.ends_with("MemoryError")).then_some(Complaint::Memory);
    };
    if fatal.contains("bad_alloc") || fatal.contains("MemoryError") {
        return Some(Complaint::Memory);
    }
    let lines = fatal.lines().skip(1).take_while(|line| !line.starts_with("stack traceback:")).collect_vec();
    let first = fatal.lines().next().unwrap_or_default();
    if ["Traceback", "error calling", "error executing", "lua script"].iter().any(|words| first.contains(words)) {
        // Python's frames are indented further than its message.
        let indent = |line: &&str| line.len() - line.trim_start().len();
        let least = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
        let start = lines.iter().rposition(|line| line.trim_start().starts_with("File \"")).map_or(0, |at| at + 1);
        let message = lines[start..].iter().skip_while(|line| indent(line) > least).map(|line| line.trim()).join(" ");
        return Some(Complaint::Script(message.trim().to_owned()));
    }
    let Some((place, message)) = before.lines().chain([first]).find_map(|line| line.split_once(": error: ")) else {
        let kind = if first.contains("redefinition of atom") { Complaint::Redefinition } else { Complaint::Other };
        return Some(kind(first.to_owned()));
    };
    let line = place.rsplit_once("-:").and_then(|(_, rest)| rest.split(':').next()?.parse().ok());
    let notes = stderr.lines().filter_map(|line| Some(line.split_once(": note: ")?.1)).take(3).join("; ");
    let message = message.trim_end_matches(" in:").trim_end_matches(':');
    Some(Complaint::Statement { line, message: [message, &notes].iter().filter(|part| !part.is_empty()).join(": ") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_optimal_answer_sets_of_the_last_call_count() {
        let report = "Solving...\nAnswer: 1\n=old\nSolving...\nAnswer: 1\n=a\nOptimization: 2\n\
            Answer: 2\n=p(\"x y\")\n=1\nOptimization: 1\nOPTIMUM FOUND\nOptimization : 1";
        assert_eq!(answer_sets(report), Ok((vec![vec!["p(\"x y\")", "1"]], vec![1])));
    }

    #[test]
    fn a_sample_has_the_priorities_of_its_sums_and_says_if_more_may_come() {
        let report = "Solving...\nAnswer: 1\n=a\nOptimization: 0\nOptimization: -2\nSATISFIABLE\n\nModels       : 1+";
        let models = vec![Printed { symbols: vec!["a".to_owned()], sums: vec![(1, -2)] }];
        assert_eq!(sample(report, || Some(vec![5, 1])), Some(Sample { models, is_complete: false, is_optimal: false }));
        assert_eq!(sample(report, || Some(vec![1])), None);
        assert_eq!(sample("Solving...\nUNKNOWN\n\nModels       : 0+", || None), None);
    }

    #[test]
    fn a_report_that_breaks_off_has_no_answer() {
        for report in ["", "Solving...\nUNKNOWN", "Solving...\nAnswer: 1\n=a", "Answer: 1\n=a\nb\nSATISFIABLE"] {
            assert!(answer_sets(report).is_err(), "{report}");
        }
    }
}
