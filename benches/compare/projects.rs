//! The kinds of pair that are slow in real projects, each against a small comparison.

use crate::measure::Bench;
use crate::{Outcome, ratio};

const PARCELS: &str = "{ load(P,M) } :- parcel(P,M). mass(S) :- S = #sum { M,P : load(P,M) }.
    pay(S) :- S = #sum { P,M : load(P,M) }. :- mass(S), S > 50. #maximize { V,S : pay(V), mass(S) }.";
const ROBOTS: &str = "at(R,(X,Y),0) :- init(object(robot,R),value(at,(X,Y))).
    go(R,(A,B),T) :- occurs(object(robot,R),action(move,(A,B)),T).
    at(R,(X+A,Y+B),T) :- at(R,(X,Y),T-1), go(R,(A,B),T).
    fault(R,T) :- at(R,(X,Y),T), init(object(grid,G),value(size,(W,H))), X > W, Y <= H. #show fault/2.";
const DAYS: &str = "day(1..30). slot(1..6). 3 { on(D,S) : slot(S) } 3 :- day(D). #show on/2.";
const BY_GAP: &str = ":~ on(D,A), on(D,B), A+1 < B, not on(D,S) : S=A+1..B-1. [B-A-1,D,A]";
const BY_SLOT: &str = ":~ on(D,A), on(D,B), slot(S), A < S, S < B, not on(D,S). [1,D,S]";

pub fn section(bench: &Bench) -> Outcome {
    let stem = "examples/encodings/reach";
    let unit =
        bench.median(&format!("hither-alone equiv {stem}.lp {stem}-rewritten.lp --guide {stem}.ug --max-size 7"))?;
    let days = [BY_GAP, BY_SLOT].map(|objective| format!("{DAYS} {objective}"));
    let rows = [
        ("sums of inputs", [PARCELS.to_owned(), PARCELS.replace("S > 50", "S >= 50")], "--encodings", 1),
        ("nested inputs", [ROBOTS.to_owned(), ROBOTS.replace("X > W", "X >= W")], "--encodings", 1),
        ("independent days, equal costs", days.clone(), "--ordinary --costs equal", 0),
        ("independent days, optimal", days, "--ordinary", 0),
    ];
    for (name, [left, right], flags, status) in rows {
        bench.write("left.lp", &left)?;
        bench.write("right.lp", &right)?;
        let run = bench.median(&format!("hither equiv left.lp right.lp {flags}"))?;
        println!("  {name}: {} a small comparison", ratio(run.expecting(status)?, &unit));
    }
    Ok(())
}
