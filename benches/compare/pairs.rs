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

/// Two ways to colour a graph on so many vertices, with its edges as inputs. A fault is a rule less on the right.
pub fn colouring_pair(vertices: usize, is_faulty: bool) -> Pair {
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for vertex in 0..vertices {
        left.push(format!("c({vertex},0) ; c({vertex},1) ; c({vertex},2)."));
        let others = |own: usize| [1, 2].map(|step| format!("not c({vertex},{})", (own + step) % 3)).join(", ");
        right.extend((0..3).map(|own| format!("c({vertex},{own}) :- {}.", others(own))));
    }
    for (from, to) in (0..vertices).flat_map(|from| (from + 1..vertices).map(move |to| (from, to))) {
        for colour in 0..3 {
            left.push(format!(":- e({from},{to}), c({from},{colour}), c({to},{colour})."));
            right.push(format!("clash({from},{to}) :- c({from},{colour}), c({to},{colour})."));
        }
        right.push(format!(":- e({from},{to}), clash({from},{to})."));
    }
    if is_faulty {
        right.remove(right.len() / 2);
    }
    let last = vertices - 1;
    let (inputs, outputs) = (format!("e(0..{last},0..{last})"), format!("c(0..{last},0..2)"));
    Pair { left: left.join("\n"), right: right.join("\n"), inputs, outputs }
}

/// One forbids two equal digits in a row, a column or a box. The other wants each digit exactly once there.
pub fn sudokus() -> [&'static str; 2] {
    [
        "n(0..8). 1 { at(X,Y,1..9) } 1 :- n(X), n(Y). :- given(X,Y,D), not at(X,Y,D).
         :- at(X,Y,D), at(X,V,D), Y < V. :- at(X,Y,D), at(U,Y,D), X < U.
         :- at(X,Y,D), at(U,V,D), X/3 = U/3, Y/3 = V/3, (X,Y) < (U,V).",
        "n(0..8). d(1..9). 1 { at(X,Y,D) : d(D) } 1 :- n(X), n(Y). :- given(X,Y,D), not at(X,Y,D).
         :- n(X), d(D), not 1 { at(X,Y,D) } 1. :- n(Y), d(D), not 1 { at(X,Y,D) } 1.
         :- n(B), d(D), not 1 { at(X,Y,D) : X/3*3 + Y/3 = B, n(X), n(Y) } 1.",
    ]
}
