//! The conjunctive normal form of F* and F◇, given that what holds here holds there.

use smallvec::SmallVec;

use super::shape::Node;
use super::{Cell, Clause, Entry, Shape, Values, subsume};
use crate::budget::Budget;
use crate::logic::{Classical, Connective, Operator, Reading, read};
use crate::stack::deep;

/// That a reading of a subformula has a truth value.
type Claim = (Reading, bool);

/// What a normal form is built of: the clauses themselves, or just their number.
trait Forms {
    type Form: Copy;

    fn literal(&mut self, atom: usize, values: Values) -> Self::Form;

    /// The conjunction if `all`, else the disjunction. `None` if it is too large.
    fn join(&mut self, all: bool, forms: &[Self::Form]) -> Option<Self::Form>;
}

struct Expansion<'a, F: Forms> {
    shape: &'a Shape,
    forms: &'a mut F,
    /// For each node, its form under each claim but that of F◇, which is made only once.
    done: Vec<[Option<F::Form>; 4]>,
}

impl<F: Forms> Expansion<'_, F> {
    fn whole(shape: &Shape, operator: Operator, forms: &mut F) -> Option<F::Form> {
        let claim = (operator.into(), true);
        Expansion { shape, forms, done: vec![Default::default(); shape.len()] }.form(shape.len() as u32 - 1, claim)
    }

    fn form(&mut self, node: u32, claim: Claim) -> Option<F::Form> {
        let slot = match claim {
            (Reading::Diamond, _) => return deep(|| self.expand(node, claim)),
            (Reading::Star, holds) => usize::from(holds),
            (Reading::There, holds) => 2 + usize::from(holds),
        };
        if self.done[node as usize][slot].is_none() {
            self.done[node as usize][slot] = Some(deep(|| self.expand(node, claim))?);
        }
        self.done[node as usize][slot]
    }

    fn join(&mut self, all: bool, claims: impl IntoIterator<Item = (u32, Claim)>) -> Option<F::Form> {
        let forms: Option<SmallVec<[F::Form; 4]>> =
            claims.into_iter().map(|(node, claim)| self.form(node, claim)).collect();
        self.forms.join(all, &forms?)
    }

    fn expand(&mut self, node: u32, (reading, holds): Claim) -> Option<F::Form> {
        use Reading::*;
        let shape = self.shape;
        let (connective, atom, operands) = match shape.nodes[node as usize] {
            Node::Atom(atom) => (Connective::Atom, atom as usize, &[][..]),
            Node::Not(f) => (Connective::Not(f), 0, &[][..]),
            Node::Implies(f, g) => (Connective::Implies(f, g), 0, &[][..]),
            Node::Junction { all: true, start, end } => (Connective::Conjunctive, 0, shape.range(start, end)),
            Node::Junction { all: false, start, end } => (Connective::Disjunctive, 0, shape.range(start, end)),
        };
        match read(connective, reading) {
            Classical::AtomHere => Some(self.forms.literal(atom, if holds { Values::HEAD } else { Values::BODY })),
            Classical::AtomThere => {
                Some(self.forms.literal(atom, if holds { Values::BODY_NOT } else { Values::HEAD_NOT }))
            }
            Classical::Not(f) => self.form(f, (There, !holds)),
            Classical::Same(reading) => {
                let all = matches!(connective, Connective::Conjunctive) == holds;
                self.join(all, operands.iter().map(|&operand| (operand, (reading, holds))))
            }
            Classical::Implies(f, g, reading) => self.join(!holds, [(f, (reading, !holds)), (g, (reading, holds))]),
            Classical::ImpliesInBothWorlds(..) if holds => {
                self.join(true, [(node, (Diamond, true)), (node, (There, true))])
            }
            // (F* & not G*) | (F & not G), distributed. As F* entails F, that is F & not G* & (F* | not G).
            Classical::ImpliesInBothWorlds(f, g) => {
                let mixed = self.join(false, [(f, (Star, true)), (g, (There, false))])?;
                let forms = [self.form(f, (There, true))?, self.form(g, (Star, false))?, mixed];
                self.forms.join(true, &forms)
            }
        }
    }
}

struct Counts;

impl Forms for Counts {
    type Form = f64;

    fn literal(&mut self, _: usize, _: Values) -> f64 {
        1.0
    }

    fn join(&mut self, all: bool, counts: &[f64]) -> Option<f64> {
        Some(if all {
            counts.iter().sum::<f64>()
        } else {
            counts.iter().fold(1.0, |product, count| (product * count).min(1e100))
        })
    }
}

/// The number of clauses if none were a tautology or subsumed.
pub fn estimate(shape: &Shape, operator: Operator) -> f64 {
    Expansion::whole(shape, operator, &mut Counts).unwrap_or(f64::INFINITY)
}

struct Clauses<'a> {
    budget: &'a Budget,
    /// The clauses of all forms so far.
    all: Vec<Clause>,
    subsumes: bool,
    /// The most clauses in any one form.
    room: usize,
    /// How many more literals may be written in all.
    work: usize,
}

impl Forms for Clauses<'_> {
    /// A stretch of `all`.
    type Form = (usize, usize);

    fn literal(&mut self, atom: usize, values: Values) -> Self::Form {
        self.all.push(Clause([Cell::new(atom, values)][..].into()));
        (self.all.len() - 1, self.all.len())
    }

    fn join(&mut self, all: bool, forms: &[Self::Form]) -> Option<Self::Form> {
        self.budget.check();
        let start = self.all.len();
        if all {
            forms.iter().for_each(|&(from, to)| self.all.extend_from_within(from..to));
            return self.settle(start);
        }
        let singles = forms.iter().filter(|(from, to)| to - from == 1);
        self.all.extend(Clause::new(singles.flat_map(|&(only, _)| self.all[only].0.iter().copied())));
        let mut product = self.settle(start)?;
        for &(from, to) in forms.iter().filter(|(from, to)| to - from != 1) {
            let count = (product.1 - start) * (to - from);
            let widths = (start..product.1).chain(from..to).map(|at| self.all[at].0.len());
            if count > 4 * self.room || count * widths.max().unwrap_or(0) > self.work {
                return None;
            }
            for (left, right) in itertools::iproduct!(start..product.1, from..to) {
                self.budget.check();
                self.all.extend(self.all[left].or(&self.all[right]));
            }
            self.all.drain(start..product.1);
            product = self.settle(start)?;
        }
        Some(product)
    }
}

impl Clauses<'_> {
    /// Makes a form of the clauses from `start` on.
    fn settle(&mut self, start: usize) -> Option<(usize, usize)> {
        let subsumes = self.subsumes && (33..4096).contains(&(self.all.len() - start));
        let cost = if subsumes && self.room > 4096 { 10 } else { 1 };
        self.work =
            self.work.checked_sub(cost * self.all[start..].iter().map(|clause| clause.0.len()).sum::<usize>())?;
        if subsumes {
            let mut entries = self.all.drain(start..).map(Entry::new).collect();
            subsume::drop_subsumed(&mut entries, false, self.budget);
            self.all.extend(entries.into_iter().map(|entry| entry.clause));
        }
        (self.all.len() - start <= self.room).then_some((start, self.all.len()))
    }
}

/// The clauses that are no tautologies, or `None` if some step has more than `room`.
pub fn distribute(
    shape: &Shape,
    operator: Operator,
    subsumes: bool,
    room: usize,
    budget: &Budget,
) -> Option<Vec<Entry>> {
    let work = room.saturating_mul(100).saturating_add(8 * shape.len());
    let mut clauses = Clauses { budget, all: Vec::with_capacity(128), subsumes, room: room.min(usize::MAX / 8), work };
    let (start, end) = Expansion::whole(shape, operator, &mut clauses)?;
    Some(clauses.all.drain(start..end).map(Entry::new).collect())
}
