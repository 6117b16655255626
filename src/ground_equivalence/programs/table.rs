//! Truth tables over the 3^6 interpretations of six atoms.

use std::sync::LazyLock;

use crate::solve::{Algebra, Worlds};

pub const TABLE_ATOMS: usize = 6;
const WORDS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Table([u64; WORDS]);

/// The tables of the atoms. Bits past the last interpretation repeat the first ones.
pub static ATOMS: LazyLock<[Worlds<Table>; TABLE_ATOMS]> = LazyLock::new(|| {
    let table = |atom: usize, least: usize| {
        let holds = |point: usize| point / 3_usize.pow(atom as u32) % 3 >= least;
        Table(std::array::from_fn(|word| (0..64).map(|bit| u64::from(holds(64 * word + bit)) << bit).sum()))
    };
    std::array::from_fn(|atom| Worlds { here: table(atom, 2), there: table(atom, 1) })
});

impl Table {
    pub const ALL: Table = Table([!0; WORDS]);

    pub fn and(self, other: Table) -> Table {
        Table(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    pub fn entails(self, other: Table) -> bool {
        self.and(other) == self
    }
}

impl std::ops::Not for Table {
    type Output = Table;

    fn not(self) -> Table {
        Table(self.0.map(|word| !word))
    }
}

pub struct Tables;

impl Algebra for Tables {
    type Value = Table;

    fn all(&mut self, values: impl Iterator<Item = Table>) -> Table {
        values.fold(Table::ALL, Table::and)
    }

    fn sum(&mut self, bound: i64, terms: impl Iterator<Item = (i64, Table)>) -> Table {
        let terms: Vec<_> = terms.collect();
        let sum = |word: usize, bit: usize| {
            terms.iter().filter(|term| term.1.0[word] >> bit & 1 == 1).map(|term| term.0).sum::<i64>()
        };
        Table(std::array::from_fn(|word| (0..64).map(|bit| u64::from(sum(word, bit) >= bound) << bit).sum()))
    }
}
