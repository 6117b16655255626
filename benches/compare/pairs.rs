//! Large ground programs that differ in form, made from a seed.

use fastrand::Rng;
use itertools::Itertools;

pub struct Pair {
    pub left: String,
    pub right: String,
    pub inputs: String,
    pub outputs: String,
}

/// Layers of private atoms over 60 inputs and 20 guesses, with outputs on top. The right side renames the private atoms,
/// shifts the disjunctions, and splits and reorders the bodies. A fault is a literal more in one rule for an output.
pub fn ground_pair(seed: u64, is_faulty: bool) -> Pair {
    let mut random = Rng::with_seed(seed);
    let (mut left, mut right) = (Vec::new(), Vec::new());
    let mut known = (0..60).map(|number| format!("i({number})")).collect_vec();
    for number in 0..20 {
        left.push(format!("o({number}) ; P(g{number}) :- i({number})."));
        right.push(format!("o({number}) :- i({number}), not P(g{number})."));
        right.push(format!("P(g{number}) :- i({number}), not o({number})."));
        known.push(format!("o({number})"));
    }
    for layer in 0..8 {
        let heads = (0..200)
            .map(|number| if layer == 7 { format!("o({})", 20 + number) } else { format!("P({layer},{number})") })
            .collect_vec();
        for head in heads.iter().flat_map(|head| [head; 3]) {
            let [a, b, c] = [(); 3].map(|()| {
                format!("{}{}", if random.u8(..3) == 0 { "not " } else { "" }, known[random.usize(..known.len())])
            });
            let fault = if is_faulty && left.len() == 4700 { ", i(59)" } else { "" };
            left.push(format!("{head} :- {a}, {b}, {c}."));
            if random.u8(..10) == 0 {
                right.push(format!("P(s{}) :- {c}, {a}.", left.len()));
                right.push(format!("{head} :- P(s{}), {b}{fault}.", left.len()));
            } else {
                right.push(format!("{head} :- {c}, {b}, {a}{fault}."));
            }
        }
        known.extend(heads);
    }
    random.shuffle(&mut right);
    let text = |rules: Vec<String>, private: &str| rules.join("\n").replace('P', private);
    Pair {
        left: text(left, "p"),
        right: text(right, "q"),
        inputs: "i(0..59)".to_owned(),
        outputs: "o(0..219)".to_owned(),
    }
}
