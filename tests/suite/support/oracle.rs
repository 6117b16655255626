//! Here-and-there, X5 and N5 by their definitions, over all interpretations. It shares nothing with the product.

use std::collections::BTreeSet;
use std::fmt;

use hither::Negation;
use itertools::Itertools;

use super::{AnswerSets, Atoms, sorted};

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Atom(String),
    Not(Box<Formula>),
    Neg(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    StrongIff(Box<Formula>, Box<Formula>),
}

use Formula::*;

pub fn not(formula: Formula) -> Formula {
    Not(Box::new(formula))
}

pub fn neg(formula: Formula) -> Formula {
    Neg(Box::new(formula))
}

pub fn implies(antecedent: Formula, consequent: Formula) -> Formula {
    Implies(Box::new(antecedent), Box::new(consequent))
}

pub fn literal(text: &str) -> Formula {
    match text.trim() {
        "1=1" => And(vec![]),
        text if text.starts_with("not ") => not(literal(&text[4..])),
        text if text.starts_with('-') => neg(literal(&text[1..])),
        text => Atom(text.to_owned()),
    }
}

/// Reads ground rules without aggregates, one a line.
pub fn rules(program: &str) -> Vec<Formula> {
    let lines = program.lines().filter(|line| !line.starts_with(['#', '%']));
    let rules = lines.map(|line| {
        let line = line.strip_suffix('.').unwrap();
        let (head, body) = line.split_once(":-").unwrap_or((line, ""));
        let literals =
            |side: &str, separator| side.split(separator).filter(|part| !part.trim().is_empty()).map(literal).collect();
        implies(And(literals(body, ", ")), Or(literals(head, " ; ")))
    });
    rules.collect()
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Atom(name) => write!(f, "{name}"),
            Not(inner) => write!(f, "not {inner}"),
            Neg(inner) => write!(f, "-{inner}"),
            And(parts) if parts.is_empty() => write!(f, "#true"),
            Or(parts) if parts.is_empty() => write!(f, "#false"),
            And(parts) => write!(f, "({})", parts.iter().join(" & ")),
            Or(parts) => write!(f, "({})", parts.iter().join(" | ")),
            Implies(left, right) => write!(f, "({left} -> {right})"),
            Iff(left, right) => write!(f, "({left} <-> {right})"),
            StrongIff(left, right) => write!(f, "({left} <=> {right})"),
        }
    }
}

pub fn written(theory: &[Formula]) -> String {
    theory.iter().map(|statement| format!("{statement}.\n")).collect()
}

/// A set of the oracle's literals.
pub type World = u32;

#[derive(Clone)]
pub struct Oracle {
    /// Those that may hold.
    pub literals: Vec<String>,
    pub negation: Negation,
}

pub fn subsets(world: World) -> impl Iterator<Item = World> {
    std::iter::successors(Some(world), move |&last| (last != 0).then(|| (last - 1) & world))
}

impl Oracle {
    pub fn new(atoms: &[&str], explicit: bool, negation: Negation) -> Oracle {
        let signs: &[&str] = if explicit { &["", "-"] } else { &[""] };
        Oracle {
            literals: atoms.iter().flat_map(|atom| signs.iter().map(move |sign| format!("{sign}{atom}"))).collect(),
            negation,
        }
    }

    fn bit(&self, sign: &str, name: &str) -> World {
        self.literals.iter().position(|literal| literal.strip_prefix(sign) == Some(name)).map_or(0, |place| 1 << place)
    }

    pub fn world<'a>(&self, atoms: impl IntoIterator<Item = &'a String>) -> World {
        atoms
            .into_iter()
            .map(|atom| Some(self.bit("", atom)).filter(|&bit| bit != 0).unwrap_or_else(|| panic!("{atom} is unknown")))
            .sum()
    }

    pub fn atoms(&self, world: World) -> Atoms {
        self.literals
            .iter()
            .enumerate()
            .filter(|(place, _)| world >> place & 1 == 1)
            .map(|(_, literal)| literal.clone())
            .collect()
    }

    pub fn all(&self) -> World {
        (1 << self.literals.len()) - 1
    }

    pub fn is_consistent(&self, world: World) -> bool {
        self.literals.iter().all(|literal| world & self.bit("", literal) == 0 || world & self.bit("-", literal) == 0)
    }

    pub fn satisfies(&self, here: World, there: World, formula: &Formula) -> bool {
        let arrow = |f: &Formula, g: &Formula| {
            [here, there].iter().all(|&now| !self.satisfies(now, there, f) || self.satisfies(now, there, g))
        };
        match formula {
            Atom(name) => here & self.bit("", name) != 0,
            Not(inner) => arrow(inner, &Or(vec![])),
            Neg(inner) => self.falsifies(here, there, inner),
            And(parts) => parts.iter().all(|part| self.satisfies(here, there, part)),
            Or(parts) => parts.iter().any(|part| self.satisfies(here, there, part)),
            Implies(left, right) => arrow(left, right),
            Iff(left, right) => arrow(left, right) && arrow(right, left),
            StrongIff(left, right) => self.satisfies(here, there, &strong_iff(left, right)),
        }
    }

    pub fn falsifies(&self, here: World, there: World, formula: &Formula) -> bool {
        let now = if self.negation == Negation::X5 { there } else { here };
        let arrow = |f: &Formula, g: &Formula| self.satisfies(now, there, f) && self.falsifies(here, there, g);
        match formula {
            Atom(name) => here & self.bit("-", name) != 0,
            Not(inner) => arrow(inner, &Or(vec![])),
            Neg(inner) => self.satisfies(here, there, inner),
            And(parts) => parts.iter().any(|part| self.falsifies(here, there, part)),
            Or(parts) => parts.iter().all(|part| self.falsifies(here, there, part)),
            Implies(left, right) => arrow(left, right),
            Iff(left, right) => arrow(left, right) || arrow(right, left),
            StrongIff(left, right) => self.falsifies(here, there, &strong_iff(left, right)),
        }
    }

    pub fn interpretations(&self) -> impl Iterator<Item = (World, World)> {
        subsets(self.all())
            .filter(|&there| self.is_consistent(there))
            .flat_map(|there| subsets(there).map(move |here| (here, there)))
    }

    pub fn models(&self, theory: &[Formula]) -> BTreeSet<(World, World)> {
        self.interpretations()
            .filter(|&(here, there)| theory.iter().all(|statement| self.satisfies(here, there, statement)))
            .collect()
    }

    pub fn answer_sets(&self, theory: &[Formula]) -> AnswerSets {
        sorted(equilibria(&self.models(theory), |_, _| true).into_iter().map(|world| self.atoms(world)))
    }
}

/// The answer sets of a theory with these models, joined with a context that has those.
pub fn equilibria(models: &BTreeSet<(World, World)>, context: impl Fn(World, World) -> bool) -> BTreeSet<World> {
    let holds = |here, there| models.contains(&(here, there)) && context(here, there);
    let total = models.iter().filter(|(here, there)| here == there).map(|&(_, there)| there);
    total.filter(|&there| subsets(there).all(|here| holds(here, there) == (here == there))).collect()
}

fn strong_iff(left: &Formula, right: &Formula) -> Formula {
    let iff = |left: Formula, right: Formula| Iff(Box::new(left), Box::new(right));
    And(vec![iff(left.clone(), right.clone()), iff(neg(left.clone()), neg(right.clone()))])
}
