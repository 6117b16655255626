//! What an embedding program pays: the delay after a timeout, and the time of `hither.add`.

use itertools::Itertools;

use crate::measure::Bench;
use crate::{Outcome, workloads};

pub fn timeouts(bench: &Bench) -> Outcome {
    let holes = itertools::iproduct!(0..20, 0..21, 0..21).filter(|(_, first, second)| first < second);
    let clashes = holes.map(|(hole, first, second)| format!(":- p({first},{hole}), p({second},{hole}).\n"));
    let pigeons = (0..21).map(|pigeon| (0..20).map(|hole| format!("p({pigeon},{hole})")).join(" ; ") + ".\n");
    bench.write("pigeons.lp", &clashes.chain(pigeons).join(""))?;
    bench.write("spins.lp", "z :- X=1..2000000000, Y=1..2000000000, X*Y = Y*Y*X-7.")?;
    bench.write("large.lp", &workloads::statements(500_000))?;
    bench.write("none.lp", "#false.")?;
    let mut latest: f64 = 0.0;
    for question in [
        "translate large.lp --verify",
        "explain large.lp",
        "check large.lp none.lp",
        "equiv pigeons.lp none.lp",
        "equiv spins.lp none.lp --ordinary",
        "solve pigeons.lp",
        "solve spins.lp",
        "prove large.lp",
        "qbf consistency large.lp",
    ] {
        for timeout in [0.1, 0.5, 2.0] {
            let run = bench.once(&format!("hither {question} --timeout {timeout}"))?;
            latest = latest.max(run.seconds - timeout);
        }
    }
    println!("  the latest end is {latest:.3} s after the timeout");
    Ok(())
}

const ADDING: &str = r#"
import time, clingo, hither

def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start

source = "\n".join(f"?[X]:(d(X) & p{n}(X) & q{n}(X)) <- g{n}." for n in range(7500))
program = hither.translate(source).program
plain = min(seconds(lambda: clingo.Control().add("base", [], program)) for _ in range(3))
own = min(seconds(lambda: hither.add(clingo.Control(), source, warn_heads=False)) for _ in range(3))
print(f"{program.count(chr(10))} lines: hither.add takes {own / plain:.1f}x the time of control.add")
"#;

pub fn add(bench: &Bench) -> Outcome {
    bench.write("adding.py", ADDING)?;
    let run = bench.once("python3 adding.py")?;
    println!("  {}", if run.status == Some(0) { run.output.trim() } else { "`python3` lacks the module `hither`" });
    Ok(())
}
