//! The conjunctive normal form of F* and F◇, given that what holds here holds there.

use std::rc::Rc;

use smallvec::SmallVec;

use super::shape::Node;
use super::{Cell, Clause, Entry, Shape, Values, subsume};
use crate::logic::Operator;
use crate::stack::deep;

/// What is said of a subformula.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    Diamond,
    Here(bool),
    There(bool),
}

use Claim::*;

/// What a normal form is built of: the clauses themselves, or just their number.
trait Forms {
    type Form: Clone;

    fn literal(&mut self, atom: usize, values: Values) -> Self::Form;

    /// The conjunction if `all`, else the disjunction. `None` if it is too large.
    fn join(&mut self, all: bool, forms: &[Self::Form]) -> Option<Self::Form>;
}

struct Expansion<'a, F: Forms> {
    shape: &'a Shape,
    forms: F,
    /// For each node, its form under each claim but `Diamond`.
    done: Vec<[Option<F::Form>; 4]>,
}

impl<F: Forms> Expansion<'_, F> {
    fn whole(shape: &Shape, operator: Operator, forms: F) -> Option<F::Form> {
        let claim = if operator == Operator::Diamond { Diamond } else { Here(true) };
        Expansion { shape, forms, done: vec![Default::default(); shape.len()] }.form(shape.len() as u32 - 1, claim)
    }

    fn form(&mut self, node: u32, claim: Claim) -> Option<F::Form> {
        let slot = match claim {
            Diamond => return deep(|| self.expand(node, claim)),
            Here(holds) => usize::from(holds),
            There(holds) => 2 + usize::from(holds),
        };
        if self.done[node as usize][slot].is_none() {
            self.done[node as usize][slot] = Some(deep(|| self.expand(node, claim))?);
        }
        self.done[node as usize][slot].clone()
    }

    fn join(&mut self, all: bool, claims: impl IntoIterator<Item = (u32, Claim)>) -> Option<F::Form> {
        let forms: Option<SmallVec<[F::Form; 4]>> =
            claims.into_iter().map(|(node, claim)| self.form(node, claim)).collect();
        self.forms.join(all, &forms?)
    }

    fn expand(&mut self, node: u32, claim: Claim) -> Option<F::Form> {
        let shape = self.shape;
        match (shape.nodes[node as usize], claim) {
            (Node::Atom(atom), _) => Some(self.forms.literal(
                atom as usize,
                match claim {
                    Diamond | Here(true) => Values::HEAD,
                    Here(false) => Values::BODY,
                    There(true) => Values::BODY_NOT,
                    There(false) => Values::HEAD_NOT,
                },
            )),
            (Node::Not(inner), Diamond) => self.form(inner, There(false)),
            (Node::Not(inner), Here(holds) | There(holds)) => self.form(inner, There(!holds)),
            (Node::Junction { all: false, .. }, Diamond) => self.form(node, Here(true)),
            (Node::Junction { all, start, end }, _) => {
                let holds = !matches!(claim, Here(false) | There(false));
                self.join(all == holds, shape.range(start, end).iter().map(|&operand| (operand, claim)))
            }
            (Node::Implies(f, g), Diamond) => self.join(false, [(f, Here(false)), (g, Here(true))]),
            (Node::Implies(f, g), There(holds)) => self.join(!holds, [(f, There(!holds)), (g, There(holds))]),
            (Node::Implies(..), Here(true)) => self.join(true, [(node, Diamond), (node, There(true))]),
            // (F* & not G*) | (F & not G), distributed: F & not G* & (F* | not G).
            (Node::Implies(f, g), Here(false)) => {
                let mixed = self.join(false, [(f, Here(true)), (g, There(false))])?;
                let forms = [self.form(f, There(true))?, self.form(g, Here(false))?, mixed];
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
    Expansion::whole(shape, operator, Counts).unwrap_or(f64::INFINITY)
}

struct Clauses {
    subsumes: bool,
    /// The most clauses in any one form.
    room: usize,
    /// How many more literals may be written in all.
    work: usize,
}

impl Forms for Clauses {
    type Form = Rc<[Clause]>;

    fn literal(&mut self, atom: usize, values: Values) -> Rc<[Clause]> {
        Rc::new([Clause([Cell::new(atom, values)][..].into())])
    }

    fn join(&mut self, all: bool, forms: &[Rc<[Clause]>]) -> Option<Rc<[Clause]>> {
        if all {
            let clauses = forms.iter().flat_map(|form| form.iter().cloned()).collect();
            return self.settle(clauses).map(Rc::from);
        }
        let common =
            Clause::new(forms.iter().filter(|form| form.len() == 1).flat_map(|form| form[0].0.iter().copied()));
        let mut product = self.settle(common.into_iter().collect())?;
        for form in forms.iter().filter(|form| form.len() != 1) {
            let width = product.iter().chain(form.iter()).map(|clause| clause.0.len()).max().unwrap_or(0);
            if product.len() * form.len() > 4 * self.room || product.len() * form.len() * width > self.work {
                return None;
            }
            let clauses = product.iter().flat_map(|left| form.iter().filter_map(|right| left.or(right))).collect();
            product = self.settle(clauses)?;
        }
        Some(product.into())
    }
}

impl Clauses {
    fn settle(&mut self, mut clauses: Vec<Clause>) -> Option<Vec<Clause>> {
        let subsumes = self.subsumes && (33..4096).contains(&clauses.len());
        let cost = if subsumes && self.room > 4096 { 10 } else { 1 };
        self.work = self.work.checked_sub(cost * clauses.iter().map(|clause| clause.0.len()).sum::<usize>())?;
        if subsumes {
            let mut entries = clauses.into_iter().map(Entry::new).collect();
            subsume::drop_subsumed(&mut entries, false);
            clauses = entries.into_iter().map(|entry| entry.clause).collect();
        }
        (clauses.len() <= self.room).then_some(clauses)
    }
}

/// The clauses that are no tautologies, or `None` if some step has more than `room`.
pub fn distribute(shape: &Shape, operator: Operator, subsumes: bool, room: usize) -> Option<Vec<Clause>> {
    let work = room.saturating_mul(100).saturating_add(8 * shape.len());
    Expansion::whole(shape, operator, Clauses { subsumes, room: room.min(usize::MAX / 8), work })
        .map(|form| form.to_vec())
}
