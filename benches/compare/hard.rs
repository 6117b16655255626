//! Statements that are hard to verify, and pairs that are hard to compare.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use itertools::Itertools;

use crate::measure::Bench;
use crate::{Outcome, pairs, ratio, shapes};

/// What `--verify` and `check` may cost, in plain runs. They are stopped a little later.
const AIMS: [f64; 2] = [10.0, 30.0];

pub fn shapes(bench: &Bench) -> Outcome {
    for leaves in [1000, 10_000] {
        let (mut random, mut ratios) = (Rng::with_seed(1), [Vec::new(), Vec::new()]);
        let mut formulas = shapes::formulas(&mut random, leaves, None);
        formulas.extend(
            shapes::formulas(&mut random, leaves, Some(30))
                .into_iter()
                .take(1)
                .map(|(name, own)| (name + " of 30 atoms", own)),
        );
        for ((name, formula), place) in formulas.iter().cartesian_product(shapes::PLACES) {
            bench.write("shape.lp", &place.replace('F', formula))?;
            let plain = bench.within("hither translate shape.lp", 120.0)?;
            plain.expecting(0)?;
            bench.write("damaged.lp", &shapes::damaged(&mut random, &plain.output))?;
            for (at, command) in ["translate shape.lp --verify", "check shape.lp damaged.lp"].into_iter().enumerate() {
                let run = bench.within(&format!("hither {command}"), 1.1 * AIMS[at] * plain.seconds)?;
                // The rule that was dropped may have been redundant.
                run.expecting(if at == 1 && run.status == Some(1) { 1 } else { 0 })?;
                ratios[at].push(run.seconds / plain.seconds);
                if run.seconds > AIMS[at] * plain.seconds {
                    println!("  {leaves} leaves, `{place}`, {name}: `{command}` takes {}", ratio(&run, &plain));
                }
            }
        }
        for ((name, aim), ratios) in ["--verify", "check with a rule dropped"].into_iter().zip(AIMS).zip(ratios) {
            let ratios = ratios.into_iter().sorted_by(f64::total_cmp).collect_vec();
            let (within, count) = (ratios.partition_point(|&own| own <= aim), ratios.len());
            println!(
                "  {leaves} leaves, {name}: {within} of {count} within {aim}x; the median is {:.1}x, the most {:.1}x",
                ratios[count / 2],
                ratios[count - 1]
            );
        }
    }
    Ok(())
}

/// The middle one and the largest of some figures.
fn median_and_most(figures: &[f64]) -> (f64, f64) {
    let sorted = figures.iter().copied().sorted_by(f64::total_cmp).collect_vec();
    (sorted[sorted.len() / 2], sorted[sorted.len() - 1])
}

pub fn trees(bench: &Bench) -> Outcome {
    let (mut times, mut ratios) = (Vec::new(), Vec::new());
    for seed in 0..2000 {
        bench.write("tree.lp", &shapes::random_tree(&mut Rng::with_seed(seed)))?;
        let plain = bench.once("hither translate tree.lp")?.expecting(0)?.seconds;
        times.push(plain);
        ratios.push(bench.once("hither translate tree.lp --verify")?.expecting(0)?.seconds / plain);
    }
    let [(median, most), verifying] = [median_and_most(&times), median_and_most(&ratios)];
    println!("  2,000 trees: the median translation takes {median:.3} s, and the slowest {:.1}x that", most / median);
    println!("  --verify: the median is {:.1}x its translation, the most {:.1}x", verifying.0, verifying.1);
    Ok(())
}

/// How much longer ten times the leaves take.
pub fn growth(bench: &Bench) -> Outcome {
    let [small, large] = [1000, 10_000].map(|leaves| {
        let random = &mut Rng::with_seed(1);
        let mixtures = [None, Some(30)].map(|pool| shapes::mixtures(random, leaves, pool)).concat();
        [shapes::formulas(random, leaves, None), mixtures].concat()
    });
    for flags in ["", " --aux always"] {
        let mut ratios = Vec::new();
        for (((name, small), (_, large)), place) in small.iter().zip(&large).cartesian_product(shapes::PLACES) {
            let command = format!("hither translate shape.lp{flags}");
            bench.write("shape.lp", &place.replace('F', small))?;
            let small = bench.median(&command)?;
            bench.write("shape.lp", &place.replace('F', large))?;
            let large = bench.once(&command)?;
            ratios.push(large.expecting(0)?.seconds / small.expecting(0)?.seconds);
            if large.seconds > 15.0 * small.seconds {
                println!("  `{place}`, {name}{flags}: {}", ratio(&large, &small));
            }
        }
        let (median, most) = median_and_most(&ratios);
        println!("  translate{flags}, {} shapes: the median is {median:.1}x, the most {most:.1}x", ratios.len());
    }
    Ok(())
}

pub fn sudoku(bench: &Bench) -> Outcome {
    let [left, right] = pairs::sudokus();
    bench.write("left.lp", left)?;
    bench.write("right.lp", right)?;
    let run = bench
        .within("hither-alone equiv left.lp right.lp --uniform --input given(0..8,0..8,1..9) --output at/3", 120.0)?;
    println!(
        "  9 by 9, for all clues: {}{:.1} s",
        if run.expecting(0)?.status.is_none() { "over " } else { "" },
        run.seconds
    );
    Ok(())
}

/// The files in a folder whose names end so, but for anthem-cx's second form of each problem.
fn files(folder: &Path, end: &str) -> std::io::Result<Vec<PathBuf>> {
    let paths: Vec<_> = std::fs::read_dir(folder)?.map_ok(|entry| entry.path()).try_collect()?;
    Ok(paths
        .into_iter()
        .filter(|path| path.to_str().is_some_and(|name| name.ends_with(end) && !name.contains(".reify")))
        .sorted()
        .collect())
}

/// The unit is the time for the reach pair at size 7.
pub fn queries(bench: &Bench) -> Outcome {
    let stem = "examples/encodings/reach";
    let reach = |size| {
        bench.median(&format!("hither-alone equiv {stem}.lp {stem}-rewritten.lp --guide {stem}.ug --max-size {size}"))
    };
    let unit = reach(7)?;
    println!(
        "  the unit: {:.3} s; reach at 30: {}",
        unit.expecting(0)?.seconds,
        ratio(reach(30)?.expecting(0)?, &unit)
    );
    let Ok(root) = std::env::var("ANTHEM_CX_EXAMPLES") else {
        println!("  SPARQL: not run, since the variable ANTHEM_CX_EXAMPLES names no folder");
        return Ok(());
    };
    let mut ratios = Vec::new();
    for class in ["noprojection", "projection", "rdfs"] {
        for folder in files(&Path::new(&root).join("sparql").join(class), "")?.into_iter().filter(|path| path.is_dir())
        {
            let (sides, guides) = (files(&folder, ".lp")?, files(&folder, ".ug")?);
            let [sides, guide] = [
                [&sides[0], &sides[sides.len() - 1]].map(|own| own.display()).iter().join(" "),
                guides[0].display().to_string(),
            ];
            let run = bench.median(&format!("hither-alone equiv {sides} --guide {guide} --max-size 10"))?;
            ratios.push(run.expecting((run.status == Some(1)).into())?.seconds / unit.seconds);
        }
    }
    ratios.sort_by(f64::total_cmp);
    let (within, count) = (ratios.partition_point(|&own| own <= 3.0), ratios.len());
    println!(
        "  SPARQL at 10: {within} of {count} within 3x; the median is {:.1}x, the most {:.1}x",
        ratios[count / 2],
        ratios[count - 1]
    );
    Ok(())
}
