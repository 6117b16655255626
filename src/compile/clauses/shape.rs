//! A formula with its atoms numbered, apart from the store; and the way back from clauses to rules.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Cell, Clause, Values};
use crate::logic::{Formula, FormulaId, Literal, Ranges, Relation, Rule, Side, Store, Variables};
use crate::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Atom(u32),
    Not(u32),
    Implies(u32, u32),
    /// A conjunction if `all`, else a disjunction, of a range of `Shape::operands`.
    Junction {
        all: bool,
        start: u32,
        end: u32,
    },
}

/// Nodes come after their operands, and the last is the whole formula.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    pub nodes: Vec<Node>,
    pub operands: Vec<u32>,
    pub atoms: usize,
    /// Pairs `p` and `-p`.
    pub exclusions: Vec<(usize, usize)>,
}

/// What the atoms of a shape stand for.
#[derive(Default)]
pub struct Leaves {
    pub formulas: Vec<FormulaId>,
    /// Empty while a scan of `formulas` is quicker.
    numbers: FxHashMap<FormulaId, usize>,
}

const SCANNED: usize = 16;

/// Whether a leaf has one value in both worlds.
fn is_rigid(store: &Store, leaf: FormulaId) -> bool {
    matches!(store.kind(leaf), Formula::Compare(..) | Formula::Defined(_))
}

impl Shape {
    pub fn new(store: &Store, formula: FormulaId) -> (Shape, Leaves) {
        let (mut shape, mut leaves) = (Shape::default(), Leaves::default());
        shape.nodes.reserve(32);
        shape.operands.reserve(16);
        leaves.formulas.reserve(8);
        shape.add(store, formula, &mut leaves, &mut FxHashMap::default());
        (shape.atoms, shape.exclusions) = (leaves.formulas.len(), leaves.exclusions(store));
        (shape, leaves)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn range(&self, start: u32, end: u32) -> &[u32] {
        &self.operands[start as usize..end as usize]
    }

    fn push(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    fn add(
        &mut self,
        store: &Store,
        formula: FormulaId,
        leaves: &mut Leaves,
        done: &mut FxHashMap<FormulaId, u32>,
    ) -> u32 {
        let is_deep = store.depth(formula) > 3;
        if is_deep && let Some(&known) = done.get(&formula) {
            return known;
        }
        let mut add = |shape: &mut Shape, part| deep(|| shape.add(store, part, leaves, done));
        let node = match store.node(formula) {
            (Formula::Not, &[inner]) => Node::Not(add(self, inner)),
            (Formula::Implies, &[antecedent, consequent]) => {
                Node::Implies(add(self, antecedent), add(self, consequent))
            }
            (kind @ (Formula::And | Formula::Or | Formula::True | Formula::False), parts) => {
                let all = matches!(kind, Formula::And | Formula::True);
                let nested = parts.iter().any(|&part| store.kind(part) == kind);
                let flat = nested.then(|| if all { store.conjuncts(formula) } else { store.disjuncts(formula) });
                let operands: SmallVec<[u32; 8]> =
                    flat.as_deref().unwrap_or(parts).iter().map(|&part| add(self, part)).collect();
                let start = self.operands.len() as u32;
                self.operands.extend(operands);
                Node::Junction { all, start, end: self.operands.len() as u32 }
            }
            // A comparison occurs only under `not`, where its value here does not matter.
            _ if is_rigid(store, formula) => {
                let (atom, positive) = leaves.rigid(store, formula);
                let atom = self.push(Node::Atom(atom as u32));
                Node::Not(if positive { self.push(Node::Not(atom)) } else { atom })
            }
            _ => Node::Atom(leaves.number(formula) as u32),
        };
        let index = self.push(node);
        if is_deep {
            done.insert(formula, index);
        }
        index
    }
}

impl Leaves {
    fn find(&self, leaf: FormulaId) -> Option<usize> {
        if self.numbers.is_empty() {
            self.formulas.iter().position(|&known| known == leaf)
        } else {
            self.numbers.get(&leaf).copied()
        }
    }

    fn number(&mut self, leaf: FormulaId) -> usize {
        self.find(leaf).unwrap_or_else(|| {
            self.formulas.push(leaf);
            if self.formulas.len() > SCANNED {
                let known = self.numbers.len();
                self.numbers.extend(self.formulas[known..].iter().copied().zip(known..));
            }
            self.formulas.len() - 1
        })
    }

    /// A comparison and its complement are one atom. Returns it, and whether the leaf is the atom itself.
    fn rigid(&mut self, store: &Store, leaf: FormulaId) -> (usize, bool) {
        match store.kind(leaf) {
            Formula::Compare(Relation::Unequal | Relation::AtLeast | Relation::Greater, ..)
                if let Some(complement) = complement(store, leaf) =>
            {
                (self.number(complement), false)
            }
            _ => (self.number(leaf), true),
        }
    }

    pub fn exclusions(&self, store: &Store) -> Vec<(usize, usize)> {
        let pairs = self
            .formulas
            .iter()
            .enumerate()
            .filter_map(|(number, &leaf)| Some((self.find(store.affirmed(leaf)?)?, number)));
        pairs.collect()
    }

    /// The clause that a rule is, or `None` if it is a tautology.
    pub fn clause(&mut self, store: &Store, rule: &Rule) -> Option<Clause> {
        let cells = rule.literals().iter().enumerate().map(|(index, literal)| {
            let in_head = index < rule.head().len();
            let (atom, nots) = match is_rigid(store, literal.leaf) {
                true => {
                    let (atom, positive) = self.rigid(store, literal.leaf);
                    (atom, if positive == (literal.nots != 1) { 2 } else { 1 })
                }
                false => (self.number(literal.leaf), literal.nots),
            };
            Cell::new(
                atom,
                match (in_head, nots) {
                    (true, 0) => Values::HEAD,
                    (false, 0) => Values::BODY,
                    (true, 1) | (false, 2) => Values::HEAD_NOT,
                    _ => Values::BODY_NOT,
                },
            )
        });
        Clause::new(cells)
    }

    /// The rule of a clause. One that derives nothing is written with an empty head.
    pub fn rule(&self, store: &Store, clause: &Clause) -> Rule {
        let is_constraint = clause.is_constraint();
        let stands_alone = |leaf| {
            matches!(store.kind(leaf), Formula::Aggregate(_, Side::Head) | Formula::Action(..) | Formula::Verbatim(_))
        };
        let head_is_taken =
            clause.0.iter().any(|cell| cell.values().is_in_head() && stands_alone(self.formulas[cell.atom()]));
        let [mut head, mut denied, mut body]: [SmallVec<[Literal; 6]>; 3] = Default::default();
        for cell in &clause.0 {
            let (leaf, values) = (self.formulas[cell.atom()], cell.values());
            let literal = |nots| Literal { leaf, nots };
            if values.is_in_head() {
                head.push(literal(0));
            }
            match values {
                Values::BODY => body.push(literal(0)),
                Values::BODY_NOT => body.push(complement(store, leaf).map_or(literal(1), Literal::positive)),
                Values::HEAD_NOT if is_constraint || is_rigid(store, leaf) => body.push(literal(0)),
                Values::HEAD_NOT if head_is_taken || store.as_atom(leaf).is_none() => body.push(literal(2)),
                Values::HEAD_NOT | Values::CHOICE => denied.push(literal(1)),
                _ => {}
            }
        }
        Rule::new(head.into_iter().chain(denied), body)
    }

    /// Whether the body of a clause's rule gives each of its variables a range.
    pub fn is_safe(&self, store: &Store, clause: &Clause) -> bool {
        let rule = self.rule(store, clause);
        let body: Vec<_> = rule.body().iter().filter(|literal| literal.nots == 0).map(|literal| literal.leaf).collect();
        let needed: Vec<_> = rule.literals().iter().flat_map(|literal| store.variables(literal.leaf)).collect();
        Ranges::clingo(store).unbound(&body, &Variables::default(), &needed).is_none()
    }
}

/// The opposite comparison. The normal form makes one for each comparison that it meets.
fn complement(store: &Store, leaf: FormulaId) -> Option<FormulaId> {
    let Formula::Compare(relation, left, right) = store.kind(leaf) else { return None };
    store.find(Formula::Compare(relation.complement(), left, right))
}
