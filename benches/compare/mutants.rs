//! How many faults `equiv --strict` finds in the encodings of `examples/problems`. clingo says which mutants are faulty.

use std::error::Error;
use std::io::Write;
use std::process::{Command, Stdio};

use itertools::Itertools;
use serde_json::Value;

use crate::measure::Bench;
use crate::mutator::mutants;

/// Each encoding with its inputs.
pub const PROBLEMS: [(&str, &str); 10] = [
    ("salesperson", "city/1,road/3"),
    ("knapsack", "item/3,capacity/1"),
    ("subset-sum", "number/2,target/1"),
    ("hanoi", "peg/1,disk/1,start/2,goal/2"),
    ("deadlines", "job/3,before/2"),
    ("colouring", "node/1,edge/2"),
    ("queens", "size/1,blocked/2"),
    ("bins", "bin/1,item/2,size/1,enemies/2"),
    ("shifts", "person/1,need/2,wish/2"),
    ("rover", "home/1,goal/1,path/2,battery/1,horizon/1"),
];
const MUTANTS: usize = 25;
const INSTANCES: u64 = 40;
const STEPS: usize = 4;

/// The optimal answer sets of a program, in order. `None` if clingo refuses it.
type Answers = Option<Vec<Vec<String>>>;

/// `None` if clingo does not finish.
fn clingo(programs: &[String]) -> Result<Option<Vec<Answers>>, Box<dyn Error>> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/support/solve.py");
    let mut child =
        Command::new("timeout").args(["20", "python3", script]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdin.take().ok_or("no pipe")?.write_all(Value::from(programs).to_string().as_bytes())?;
    let results: Option<Vec<Value>> = serde_json::from_slice(&child.wait_with_output()?.stdout).ok();
    let answers = |result: Value| {
        let sets: Vec<Vec<String>> = serde_json::from_value(result).ok()?;
        Some(sets.into_iter().map(|set| set.into_iter().sorted().collect()).sorted().dedup().collect())
    };
    Ok(results.map(|results| results.into_iter().map(answers).collect()))
}

/// Whether clingo gives the answer set of a counterexample to just the side that it names.
fn replays(sides: [&str; 2], found: &Value) -> Result<bool, Box<dyn Error>> {
    let steps = found["steps"].as_u64().map(|steps| format!("% steps={steps}")).unwrap_or_default();
    let context = found["context"].as_str().ok_or("no context")?;
    let set = serde_json::from_value::<Vec<String>>(found["answer_set"].clone())?.into_iter().sorted().collect_vec();
    let answers = clingo(&sides.map(|side| format!("{context}\n{side}\n{steps}")))?.unwrap_or_default();
    let has = answers.into_iter().map(|sets| sets.map(|sets| sets.contains(&set))).collect_vec();
    Ok(has == ["left", "right"].map(|side| Some(found["only_in"] == side)))
}

/// How many faulty mutants got a "no" that replays, no verdict, and a "yes".
#[derive(Clone, Copy, Default)]
struct Tally {
    found: usize,
    undecided: usize,
    passed: usize,
}

pub fn section(bench: &Bench) -> Result<(), Box<dyn Error>> {
    let mut totals = [Tally::default(); 2];
    for (seed, (name, inputs)) in (0..).zip(PROBLEMS) {
        let (stem, before) = (format!("examples/problems/{name}"), totals);
        let (encoding, generator) = (bench.read(&format!("{stem}.lp"))?, bench.read(&format!("{stem}-instances.lp"))?);
        let drawn = clingo(&(0..INSTANCES).map(|seed| format!("{generator}\n% seed={seed}")).collect_vec())?;
        let instances = drawn.ok_or("no instances")?.into_iter().flatten().flatten();
        let instances = instances.map(|facts| facts.iter().map(|fact| format!("{fact}.")).join(" ")).collect_vec();
        let steps = match encoding.contains("<incmode>") {
            true => (0..=STEPS).map(|steps| format!("% steps={steps}")).collect(),
            false => vec![String::new()],
        };
        let runs = |text: &str| {
            instances
                .iter()
                .cartesian_product(&steps)
                .map(|(facts, steps)| format!("{facts}\n{text}\n{steps}"))
                .collect_vec()
        };
        let right = clingo(&runs(&encoding))?.ok_or("the encoding does not finish")?;
        for mutant in mutants(&encoding, MUTANTS, seed) {
            // A mutant counts if clingo takes it, finishes, and tells it apart.
            if clingo(&runs(&mutant))?.is_none_or(|own| own == right || own.contains(&None)) {
                continue;
            }
            bench.write("mutant.lp", &mutant)?;
            let modes = [format!("--instances {stem}-instances.lp"), format!("--uniform --input {inputs}")];
            for (mode, tally) in modes.iter().zip(&mut totals) {
                let run =
                    bench.once(&format!("hither equiv {stem}.lp mutant.lp {mode} --strict --json --timeout 30"))?;
                let report: Value = serde_json::from_str(&run.output).unwrap_or_default();
                match run.status {
                    Some(0) => tally.passed += 1,
                    Some(1) if replays([&encoding, &mutant], &report["counterexample"])? => tally.found += 1,
                    Some(3) => tally.undecided += 1,
                    _ => return Err(format!("{mode}: {report} is wrong for\n{mutant}").into()),
                }
                if run.status != Some(1) || run.seconds > 5.0 {
                    let line = mutant.lines().find(|line| !encoding.lines().contains(line)).unwrap_or_default();
                    println!("    {} after {:.1} s with {}: {line}", report["verdict"], run.seconds, &mode[..11]);
                }
            }
        }
        let [faulty, found] = [|own: Tally| own.found + own.undecided + own.passed, |own: Tally| own.found]
            .map(|count| [0, 1].map(|mode| count(totals[mode]) - count(before[mode])));
        println!("  {name}: {} faulty; found {} with --instances, {} with --input", faulty[0], found[0], found[1]);
    }
    for (mode, Tally { found, undecided, passed }) in ["--instances", "--input"].into_iter().zip(totals) {
        println!("  {mode}: {found} found and replayed, {undecided} undecided, {passed} passed");
    }
    Ok(())
}
