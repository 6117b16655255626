//! Which comparisons are proved for all domains, and what that costs against the bounded search of release 0.1.

use std::error::Error;

use crate::measure::Bench;
use crate::ratio;

/// The folder within anthem's `res/examples`, and the arguments there.
const ANTHEM: [(&str, &str); 19] = [
    ("strong_equivalence/bounds", "bounds.1.lp bounds.2.lp"),
    ("strong_equivalence/choice", "choice.1.lp choice.2.lp"),
    ("strong_equivalence/squares", "squares.1.lp squares.2.lp"),
    ("strong_equivalence/successor", "successor.1.lp successor.2.lp"),
    ("strong_equivalence/transitive", "transitive.1.lp transitive.2.lp"),
    ("strong_equivalence/trivial", "trivial.1.lp trivial.2.lp"),
    ("external_equivalence/coloring", "coloring.lp coloring.spec --guide coloring.ug"),
    ("external_equivalence/cover", "cover.1.lp cover.spec --guide cover.ug"),
    ("external_equivalence/cover", "cover.1.lp cover.2.lp --guide cover.ug"),
    ("external_equivalence/orphan", "orphan.1.lp orphan.2.lp --guide orphan.b.ug"),
    ("external_equivalence/trivial/first_order", "first_order.spec first_order.lp --guide first_order.ug"),
    ("external_equivalence/trivial/propositional", "propositional.spec propositional.lp --guide propositional.ug"),
    ("external_equivalence/primes/simple", "primes.1.lp primes.2.lp --guide primes.ug"),
    ("external_equivalence/primes/complex", "primes.1.lp primes.2.lp --guide primes.ug"),
    ("external_equivalence/primes/complex", "primes.2.lp primes.spec --guide primes.ug"),
    ("external_equivalence/primes/complex", "primes.2.lp primes.3.lp --guide primes.ug --lemmas primes.po"),
    ("external_equivalence/division", "division.lp division.spec --guide division.ug --inclusion --lemmas division.po"),
    ("external_equivalence/frame", "frame.1.lp frame.2.lp --guide frame.ug"),
    ("external_equivalence/tiling", "tiling.1.lp tiling.2.lp --guide tiling.ug --lemmas tiling.U.po"),
];
const OWN: [&str; 3] = [
    "clique.lp clique-rewritten.lp --guide clique.ug",
    "clique.lp clique-disjunctive.lp --guide clique.ug",
    "reach.lp reach-rewritten.lp --guide reach.ug",
];

pub fn section(bench: &Bench) -> Result<(), Box<dyn Error>> {
    let (anthem, release) = (std::env::var("ANTHEM_EXAMPLES").ok(), std::env::var("HITHER_RELEASE").ok());
    let own = OWN.map(|arguments| ("examples/encodings".to_owned(), arguments));
    let theirs =
        anthem.iter().flat_map(|root| ANTHEM.map(|(folder, arguments)| (format!("{root}/{folder}"), arguments)));
    let (mut proved, mut count) = (0, 0);
    for (folder, arguments) in own.into_iter().chain(theirs) {
        let words = arguments
            .split(' ')
            .map(|word| if word.starts_with('-') { word.to_owned() } else { format!("{folder}/{word}") });
        let question = words.collect::<Vec<_>>().join(" ");
        let run = bench.median(&format!("hither equiv {question} --prove"))?;
        let bounded = question.split(" --lemmas").next().unwrap_or_default();
        let earlier =
            release.as_ref().map(|release| bench.median(&format!("{release} equiv {bounded}"))).transpose()?;
        let against = earlier
            .filter(|earlier| earlier.status == Some(0))
            .map(|earlier| format!(", {} release 0.1", ratio(&run, &earlier)));
        let outcome = if run.status == Some(0) { "proved" } else { "not proved" };
        println!("  {arguments}: {outcome}, {:.2} s{}", run.seconds, against.unwrap_or_default());
        (proved, count) = (proved + usize::from(run.status == Some(0)), count + 1);
    }
    println!("  {proved} of {count} proved");
    Ok(())
}
