//! How often the first suspect is the statement in which a fault was planted, where the sides share none.

use serde_json::Value;

use crate::Outcome;
use crate::measure::Bench;
use crate::mutants::PROBLEMS;
use crate::mutator::mutants;

const MUTANTS: usize = 12;

pub fn section(bench: &Bench) -> Outcome {
    let (mut refuted, mut explained, mut found, mut blind, mut ratios) = (0, 0, 0, 0.0, Vec::new());
    for (seed, (name, _)) in (0..).zip(PROBLEMS) {
        let stem = format!("examples/problems/{name}");
        let question = format!("hither equiv {stem}.lp mutant.lp --instances {stem}-instances.lp --json --timeout 10");
        let second = bench.read(&format!("{stem}-second.lp"))?;
        let statements = second
            .lines()
            .filter(|line| !["%", "#show", "#include", "#program"].iter().any(|start| line.starts_with(start)));
        let count = statements.count();
        for mutant in mutants(&second, MUTANTS, seed) {
            bench.write("mutant.lp", &mutant)?;
            let run = bench.once(&question)?;
            if run.status != Some(1) {
                continue;
            }
            let report = &serde_json::from_str::<Value>(&run.output)?["counterexample"];
            let planted = mutant.lines().zip(second.lines()).position(|(new, old)| new != old).ok_or("no fault")? + 1;
            let is_found = report["suspects"][0]["line"] == planted;
            if !is_found || !report["reason"].is_object() {
                let line = mutant.lines().nth(planted - 1).unwrap_or_default();
                println!(
                    "    {name}:{planted}: {line} suspects {}, reason {}",
                    report["suspects"][0]["line"], report["reason"]["kind"]
                );
            }
            (refuted, explained, found) =
                (refuted + 1, explained + usize::from(report["reason"].is_object()), found + usize::from(is_found));
            blind += 1.0 / count as f64;
            ratios.push(run.seconds / bench.once(&format!("{question} --no-reason"))?.seconds);
        }
    }
    ratios.sort_by(f64::total_cmp);
    println!(
        "  {refuted} faults, {explained} with a reason; the first suspect is right for {found}, and a blind guess for {blind:.0}"
    );
    println!(
        "  the reason makes a report take {:.2}x as long in the median",
        ratios.get(ratios.len() / 2).ok_or("no fault was found")?
    );
    Ok(())
}
