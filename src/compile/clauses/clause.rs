//! Clauses over the two worlds, held as the interpretations that falsify them.
//!
//! An atom is false, true only there, or true here as well. Each literal is falsified by a run of these values, so a
//! clause is a box, and it subsumes the clauses whose boxes lie within its own.

use smallvec::SmallVec;

/// A set of the three values of an atom: bit 0 is false, bit 1 true only there, bit 2 true here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Values(pub u8);

impl Values {
    /// `p'` in a clause, `p` in a head.
    pub const HEAD: Values = Values(0b011);
    /// `not p'` in a clause, `p` in a body.
    pub const BODY: Values = Values(0b100);
    /// `p` in a clause, `not p` in a body.
    pub const BODY_NOT: Values = Values(0b001);
    /// `not p` in a clause and in a head.
    pub const HEAD_NOT: Values = Values(0b110);
    /// `p ; not p` in a head.
    pub const CHOICE: Values = Values(0b010);
    pub const ANY: Values = Values(0b111);
    pub const NONE: Values = Values(0);

    pub fn contains(self, other: Values) -> bool {
        self.0 & other.0 == other.0
    }

    /// What falsifies the literal when both worlds are there.
    pub fn there(self) -> Values {
        Values(self.0 & 1 | if self.contains(Values::BODY) { Values::HEAD_NOT.0 } else { 0 })
    }

    pub fn is_in_head(self) -> bool {
        self == Values::HEAD || self == Values::CHOICE
    }
}

/// An atom's number with the values that falsify its literals. Ordered by atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(u32);

impl Cell {
    pub fn new(atom: usize, values: Values) -> Cell {
        Cell((atom as u32) << 3 | u32::from(values.0))
    }

    pub fn atom(self) -> usize {
        (self.0 >> 3) as usize
    }

    pub fn values(self) -> Values {
        Values(self.0 as u8 & 7)
    }

    /// A number that is below eight times the number of atoms.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One cell for each atom of the clause, in order.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Clause(pub SmallVec<[Cell; 8]>);

impl Clone for Clause {
    // The derived one copies cell by cell.
    fn clone(&self) -> Clause {
        Clause(SmallVec::from_slice(&self.0))
    }
}

impl Clause {
    /// The clause with these literals, or `None` if it is a tautology.
    pub fn new(cells: impl IntoIterator<Item = Cell>) -> Option<Clause> {
        let mut cells: SmallVec<[Cell; 8]> = cells.into_iter().collect();
        cells.sort_unstable();
        cells.dedup_by(|next, kept| {
            let same = next.atom() == kept.atom();
            if same {
                kept.0 &= next.0;
            }
            same
        });
        cells.iter().all(|cell| cell.values() != Values::NONE).then_some(Clause(cells))
    }

    /// The disjunction of two clauses, or `None` if it is a tautology.
    pub fn or(&self, other: &Clause) -> Option<Clause> {
        let (mut cells, mut rest) = (SmallVec::new(), &other.0[..]);
        for &(mut cell) in &self.0 {
            while let Some((&next, after)) = rest.split_first().filter(|(next, _)| next.atom() <= cell.atom()) {
                if next.atom() == cell.atom() {
                    cell.0 &= next.0
                } else {
                    cells.push(next)
                }
                rest = after;
            }
            cells.push(Some(cell).filter(|cell| cell.values() != Values::NONE)?);
        }
        cells.extend_from_slice(rest);
        Some(Clause(cells))
    }

    /// The clause read in the world there alone, which its rule entails too. `None` if that is a tautology.
    pub fn there(&self) -> Option<Clause> {
        let cells = self.0.iter().map(|cell| Cell::new(cell.atom(), cell.values().there()));
        cells.map(|cell| (cell.values() != Values::NONE).then_some(cell)).collect::<Option<_>>().map(Clause)
    }

    pub fn values(&self, atom: usize) -> Values {
        self.0.binary_search_by_key(&atom, |cell| cell.atom()).map_or(Values::ANY, |index| self.0[index].values())
    }

    /// The clause with other values for one of its atoms.
    pub fn with(&self, atom: usize, values: Values) -> Clause {
        let mut cells = SmallVec::from_slice(&self.0);
        match self.0.binary_search_by_key(&atom, |cell| cell.atom()) {
            Ok(at) if values == Values::ANY => _ = cells.remove(at),
            Ok(at) => cells[at] = Cell::new(atom, values),
            Err(_) => {}
        }
        Clause(cells)
    }

    pub fn is_constraint(&self) -> bool {
        !self.0.iter().any(|cell| cell.values().is_in_head())
    }

    /// The number of literals in its rule.
    pub fn literals(&self) -> usize {
        self.0.len() + self.0.iter().filter(|cell| cell.values() == Values::CHOICE).count()
    }
}
