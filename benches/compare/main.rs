//! Measures Hither beside its peers, on workloads made from seeds. `docs/performance.md` describes the method.

mod hard;
mod limits;
mod measure;
mod mutants;
mod mutator;
mod pairs;
mod projects;
mod proofs;
mod shapes;
mod suspects;
mod workloads;

use std::error::Error;

use measure::{Bench, Run};

type Outcome = Result<(), Box<dyn Error>>;
type Section = fn(&Bench) -> Outcome;

fn main() -> Outcome {
    let sections: [(&str, Section); 18] = [
        ("size", size),
        ("speed", speed),
        ("scaling", scaling),
        ("shapes", hard::shapes),
        ("trees", hard::trees),
        ("growth", hard::growth),
        ("solving", solving),
        ("qbf", qbf),
        ("encodings", encodings),
        ("projects", projects::section),
        ("audit", audit),
        ("timeouts", limits::timeouts),
        ("add", limits::add),
        ("queries", hard::queries),
        ("sudoku", hard::sudoku),
        ("proofs", proofs::section),
        ("mutants", mutants::section),
        ("suspects", suspects::section),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let bench = Bench::new()?;
    for (name, section) in
        sections.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n{name}");
        section(&bench)?;
    }
    Ok(())
}

fn ratio(slow: &Run, fast: &Run) -> String {
    format!("{}{:.1}x", if slow.status.is_none() { "over " } else { "" }, slow.seconds / fast.seconds)
}

fn size(bench: &Bench) -> Outcome {
    let f2lp = std::env::var("F2LP").ok();
    let (mut default, mut fewest, mut theirs) = (0, 0, 0);
    for formula in workloads::small_formulas(300) {
        bench.write("small.lp", &formula)?;
        default += bench.once("hither translate small.lp")?.rules();
        fewest += bench.once("hither translate small.lp --minimize exact")?.rules();
        theirs +=
            f2lp.as_ref().map(|f2lp| bench.once(&format!("{f2lp} small.lp"))).transpose()?.map_or(0, |run| run.rules());
    }
    println!(
        "  300 formulas: {fewest} rules at the fewest, {default} by default ({:.3}x)",
        default as f64 / fewest as f64
    );
    f2lp.iter().for_each(|_| println!("  F2LP: {theirs} ({:.1}x)", theirs as f64 / fewest as f64));
    Ok(())
}

fn speed(bench: &Bench) -> Outcome {
    bench.write("theory.lp", &workloads::statements(10_000))?;
    let own = bench.median("hither translate theory.lp")?;
    println!("  10,000 statements: {:.3} s, {} rules", own.seconds, own.rules());
    println!("  --verify: {} the plain run", ratio(&bench.median("hither translate theory.lp --verify")?, &own));
    match std::env::var("F2LP") {
        Ok(f2lp) => {
            let theirs = bench.median(&format!("{f2lp} theory.lp"))?;
            println!("  F2LP: {} the time, {} rules", ratio(&theirs, &own), theirs.rules());
        }
        Err(_) => println!("  F2LP: not compared, since the variable F2LP names no executable"),
    }
    Ok(())
}

fn scaling(bench: &Bench) -> Outcome {
    let mut earlier: Option<[Run; 2]> = None;
    for count in [10_000, 100_000, 1_000_000] {
        bench.write("theory.lp", &workloads::statements(count))?;
        let measure = |command| if count < 1_000_000 { bench.median(command) } else { bench.once(command) };
        let runs =
            [measure("hither translate theory.lp -o program.lp")?, measure("hither check theory.lp program.lp")?];
        for (at, (name, run)) in ["translate", "check"].iter().zip(&runs).enumerate() {
            let growth = earlier.as_ref().map(|runs| {
                format!("; {} the time, {:.1}x the memory", ratio(run, &runs[at]), run.megabytes / runs[at].megabytes)
            });
            println!(
                "  {name} {count}: {:.2} s, {:.0} MB{}",
                run.expecting(0)?.seconds,
                run.megabytes,
                growth.unwrap_or_default()
            );
        }
        earlier = Some(runs);
    }
    Ok(())
}

fn solving(bench: &Bench) -> Outcome {
    bench.write("wide.lp", &workloads::wide_formulas(4))?;
    bench.write("wider.lp", &workloads::wide_formulas(7))?;
    let planning = "examples/planning/dec.lp examples/planning/ferry.lp -c horizon=60";
    for (name, files) in [
        ("ferry", planning),
        ("courses", "examples/modelling/courses.lp"),
        ("4 pairs", "wide.lp"),
        ("7 pairs", "wider.lp"),
    ] {
        let mut default: Option<(Run, Run)> = None;
        for aux in ["auto", "always", "never"] {
            if bench.once(&format!("hither translate {files} --aux {aux} -o program.lp"))?.status != Some(0) {
                println!("  {name}, --aux {aux}: refused");
                continue;
            }
            let (ground, solved) = (
                bench.once("python3 -m clingo --mode=gringo program.lp")?,
                bench.median("python3 -m clingo -q program.lp")?,
            );
            let against = default.as_ref().map(|(lines, time)| {
                format!(
                    "; {:.1}x the lines, {} the time",
                    ground.rules() as f64 / lines.rules() as f64,
                    ratio(&solved, time)
                )
            });
            println!(
                "  {name}, --aux {aux}: {} ground lines, {:.2} s{}",
                ground.rules(),
                solved.seconds,
                against.unwrap_or_default()
            );
            default.get_or_insert((ground, solved));
        }
    }
    Ok(())
}

fn qbf(bench: &Bench) -> Outcome {
    for (name, is_faulty) in [("layers", false), ("layers", true), ("colouring", false), ("colouring", true)] {
        let pair = match name {
            "layers" => pairs::ground_pair(if is_faulty { 3 } else { 1 }, is_faulty),
            _ => pairs::colouring_pair(55, is_faulty),
        };
        bench.write("left.lp", &pair.left)?;
        bench.write("right.lp", &pair.right)?;
        let question = format!("equiv left.lp right.lp --uniform --input {} --output {}", pair.inputs, pair.outputs);
        let own = bench.median(&format!("hither {question}"))?;
        own.expecting(is_faulty.into())?;
        bench.once(&format!("hither qbf {question} -o question.qdimacs"))?.expecting(0)?;
        let theirs = match bench.has("depqbf") {
            true => ratio(
                bench.within("depqbf question.qdimacs", 101.0 * own.seconds)?.expecting(if is_faulty {
                    20
                } else {
                    10
                })?,
                &own,
            ),
            false => "not installed".to_owned(),
        };
        let kind = if is_faulty { "one fault" } else { "equivalent" };
        println!(
            "  {name}, {} and {} rules, {kind}: {:.3} s; DepQBF {theirs}",
            pair.left.lines().count(),
            pair.right.lines().count(),
            own.seconds
        );
    }
    Ok(())
}

fn encodings(bench: &Bench) -> Outcome {
    for (name, other, size) in [("clique", "rewritten", 40), ("reach", "rewritten", 7), ("orders", "faulty", 4)] {
        let stem = format!("examples/encodings/{name}");
        let own = bench
            .median(&format!("hither-alone equiv {stem}.lp {stem}-{other}.lp --guide {stem}.ug --max-size {size}"))?;
        own.expecting((other == "faulty").into())?;
        let theirs = match bench.has("anthem-cx") {
            true => ratio(
                &bench.within(&format!("anthem-cx {stem}.lp {stem}-{other}.lp {stem}.ug --max {size}"), 20.0)?,
                &own,
            ),
            false => "not installed".to_owned(),
        };
        println!("  {name} at {size}: {:.2} s; anthem-cx {theirs}", own.seconds);
    }
    Ok(())
}

fn audit(bench: &Bench) -> Outcome {
    let pair = |name: &str, other: &str| {
        let stem = format!("examples/encodings/{name}");
        format!("equiv {stem}.lp {stem}-{other}.lp --guide {stem}.ug")
    };
    bench.write("or.lp", "a | b.")?;
    bench.write("shifted.lp", "a :- not b. b :- not a.")?;
    for (name, command) in [
        ("reach at 7", format!("hither-alone {} --max-size 7", pair("reach", "rewritten"))),
        ("reach, proved", format!("hither {}", pair("reach", "rewritten"))),
        ("orders, refuted", format!("hither-alone {}", pair("orders", "faulty"))),
        ("reach at 30", format!("hither-alone {} --max-size 30", pair("reach", "rewritten"))),
        ("two ground rules", "hither equiv or.lp shifted.lp --uniform".to_owned()),
    ] {
        let (without, with) = (bench.median(&format!("{command} --no-audit"))?, bench.median(&command)?);
        println!("  {name}: {:.3} s without the audit, and {} that with it", without.seconds, ratio(&with, &without));
    }
    Ok(())
}
