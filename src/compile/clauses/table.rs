//! Entailment over a few atoms, by a truth table with a bit for each of the 3^n interpretations.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::entailment::Entailment;
use super::shape::Node;
use super::{Cell, Clause, Entry, Shape, Values};

pub const MAX_TABLE_ATOMS: usize = 9;

type Bits = SmallVec<[u64; 12]>;

/// For a number of atoms, the interpretations that each cell holds.
struct Cells {
    words: usize,
    bits: Vec<u64>,
    /// The interpretations in which here is there.
    total: Bits,
}

/// The value of an atom in the interpretation of this number.
pub fn value(point: usize, atom: usize) -> Values {
    Values(1 << (point / 3_usize.pow(atom as u32) % 3))
}

impl Cells {
    fn get(atoms: usize) -> &'static Cells {
        static ALL: [OnceLock<Cells>; MAX_TABLE_ATOMS + 1] = [const { OnceLock::new() }; MAX_TABLE_ATOMS + 1];
        ALL[atoms].get_or_init(|| {
            let points = 3_usize.pow(atoms as u32);
            let words = points.div_ceil(64);
            let mut cells = Cells { words, bits: vec![0; 8 * atoms * words], total: smallvec![0; words] };
            for point in 0..points {
                let bit = 1 << (point % 64);
                for (atom, values) in itertools::iproduct!(0..atoms, (0..8).map(Values)) {
                    if values.contains(value(point, atom)) {
                        cells.bits[Cell::new(atom, values).index() * words + point / 64] |= bit;
                    }
                }
                if (0..atoms).all(|atom| value(point, atom) != Values::CHOICE) {
                    cells.total[point / 64] |= bit;
                }
            }
            cells
        })
    }

    fn of(&self, cell: Cell) -> &[u64] {
        &self.bits[cell.index() * self.words..][..self.words]
    }

    /// The interpretations among `within` that lie in all the cells.
    fn meet(&self, within: &Bits, cells: impl IntoIterator<Item = Cell>) -> Bits {
        let mut bits = Bits::from_slice(within);
        cells.into_iter().for_each(|cell| combine(&mut bits, self.of(cell), |a, b| a & b));
        bits
    }
}

fn combine(into: &mut [u64], other: &[u64], operation: impl Fn(u64, u64) -> u64) {
    into.iter_mut().zip(other).for_each(|(word, &other)| *word = operation(*word, other));
}

pub struct Table {
    cells: &'static Cells,
    pub atoms: usize,
    /// The models. A rule follows from the formula when its box holds none.
    models: Bits,
    /// The countermodels that some box must hold. A box that holds (T,T) takes care of every (H,T).
    needed: Bits,
}

impl Table {
    fn new(atoms: usize, exclusions: &[(usize, usize)], here: &[u64], there: &[u64]) -> Table {
        let cells = Cells::get(atoms);
        let points = 3_usize.pow(atoms as u32);
        let mut consistent: Bits = smallvec![!0; cells.words];
        consistent[cells.words - 1] >>= cells.words * 64 - points;
        for &(positive, negative) in exclusions {
            let both = cells.meet(&consistent, [positive, negative].map(|atom| Cell::new(atom, Values::HEAD_NOT)));
            combine(&mut consistent, &both, |a, b| a & !b);
        }
        let words = 0..cells.words;
        let models = words.clone().map(|w| consistent[w] & here[w] & there[w]).collect();
        let needed = words.map(|w| consistent[w] & (!there[w] & cells.total[w] | there[w] & !here[w])).collect();
        Table { cells, atoms, models, needed }
    }

    pub fn of_rules(atoms: usize, exclusions: &[(usize, usize)], entries: &[Entry]) -> Table {
        let cells = Cells::get(atoms);
        let [mut here, mut there]: [Bits; 2] = [smallvec![!0; cells.words], smallvec![!0; cells.words]];
        for Entry { clause, .. } in entries {
            let falsified = cells.meet(&here, clause.0.iter().copied());
            combine(&mut here, &falsified, |a, b| a & !b);
            let falsified =
                cells.meet(&there, clause.0.iter().map(|cell| Cell::new(cell.atom(), cell.values().there())));
            combine(&mut there, &falsified, |a, b| a & !b);
        }
        Table::new(atoms, exclusions, &here, &there)
    }

    pub fn of_shape(shape: &Shape) -> Option<Table> {
        let cells = (shape.atoms <= MAX_TABLE_ATOMS).then(|| Cells::get(shape.atoms))?;
        let [mut here, mut there]: [Bits; 2] = Default::default();
        // Word by word, so that memory does not grow with the table for each node.
        let mut worlds: Vec<(u64, u64)> = Vec::with_capacity(shape.len());
        for word in 0..cells.words {
            worlds.clear();
            for &node in &shape.nodes {
                let of = |node: u32| worlds[node as usize];
                worlds.push(match node {
                    Node::Atom(atom) => {
                        [Values::BODY, Values::HEAD_NOT].map(|v| cells.of(Cell::new(atom as usize, v))[word]).into()
                    }
                    Node::Not(f) => (!of(f).1, !of(f).1),
                    Node::Implies(f, g) => ((!of(f).0 | of(g).0) & (!of(f).1 | of(g).1), !of(f).1 | of(g).1),
                    Node::Junction { all, start, end } => {
                        let operands = shape.range(start, end).iter().map(|&operand| of(operand));
                        if all {
                            operands.fold((!0, !0), |a, b| (a.0 & b.0, a.1 & b.1))
                        } else {
                            operands.fold((0, 0), |a, b| (a.0 | b.0, a.1 | b.1))
                        }
                    }
                });
            }
            here.push(worlds.last()?.0);
            there.push(worlds.last()?.1);
        }
        Some(Table::new(shape.atoms, &shape.exclusions, &here, &there))
    }

    pub fn is_model(&self, point: usize) -> bool {
        self.models[point / 64] >> (point % 64) & 1 == 1
    }

    pub fn is_needed(&self, point: usize) -> bool {
        self.needed[point / 64] >> (point % 64) & 1 == 1
    }

    fn follows(&self, clause: &Clause) -> bool {
        let (bits, words) = (&self.cells.bits, self.cells.words);
        // Most clauses that are asked about do not follow, and the first words show it.
        self.models
            .iter()
            .enumerate()
            .all(|(at, &word)| clause.0.iter().fold(word, |word, cell| word & bits[cell.index() * words + at]) == 0)
    }

    /// The needed countermodels that a clause rules out.
    fn covered(&self, clause: &Clause) -> Bits {
        self.cells.meet(&self.needed, clause.0.iter().copied())
    }

    /// Clauses for the table: each countermodel that is left is widened as far as it goes.
    pub fn cover(&self) -> Vec<Clause> {
        let (mut left, mut clauses) = (self.needed.clone(), Vec::new());
        while let Some(word) = left.iter().position(|&word| word != 0) {
            let point = word * 64 + left[word].trailing_zeros() as usize;
            let mut clause = Clause((0..self.atoms).map(|atom| Cell::new(atom, value(point, atom))).collect());
            for (values, atom) in itertools::iproduct!([Values::ANY, Values::HEAD, Values::HEAD_NOT], 0..self.atoms) {
                if values.contains(clause.values(atom)) && self.follows(&clause.with(atom, values)) {
                    clause = clause.with(atom, values);
                }
            }
            combine(&mut left, &self.covered(&clause), |a, b| a & !b);
            clauses.push(clause);
        }
        clauses
    }

    /// Whether these clauses rule out every countermodel.
    pub fn is_covered_by<'a>(&self, clauses: impl IntoIterator<Item = &'a Clause>) -> bool {
        let mut left = self.needed.clone();
        clauses.into_iter().for_each(|clause| combine(&mut left, &self.covered(clause), |a, b| a & !b));
        left.iter().all(|&word| word == 0)
    }
}

impl Entailment for Table {
    fn entailed(&mut self, clause: Clause) -> Option<Clause> {
        self.follows(&clause).then_some(clause)
    }

    fn redundant(&mut self, entries: &[Entry], order: &[usize]) -> Vec<bool> {
        let words = self.cells.words;
        // Row `k` is what the fixed clauses and those after the `k`th in order cover.
        let mut later: SmallVec<[u64; 128]> = smallvec![0; (order.len() + 1) * words];
        for entry in entries.iter().filter(|entry| entry.fixed) {
            combine(&mut later[order.len() * words..], &self.covered(&entry.clause), |a, b| a | b);
        }
        for (position, &index) in order.iter().enumerate().rev() {
            let (row, next) = later[position * words..].split_at_mut(words);
            row.copy_from_slice(&next[..words]);
            combine(row, &self.covered(&entries[index].clause), |a, b| a | b);
        }
        let (mut redundant, mut left) = (vec![false; entries.len()], self.needed.clone());
        for (position, &index) in order.iter().enumerate() {
            let own = self.cells.meet(&left, entries[index].clause.0.iter().copied());
            redundant[index] = own.iter().zip(&later[(position + 1) * words..]).all(|(own, others)| own & !others == 0);
            if !redundant[index] {
                combine(&mut left, &own, |a, b| a & !b);
            }
        }
        redundant
    }
}
