//! Any ground theory as disjunctive rules with monotone bodies. As in Tseitin's encoding, labels stand for the
//! subformulas that do not fit.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::logic::{Formula, FormulaId, Store};

use crate::stack::deep;

pub struct Rule {
    /// Sorted.
    pub head: SmallVec<[usize; 1]>,
    /// Made of `&`, `|` and sums, over atoms and negated formulas.
    pub body: FormulaId,
    /// The atoms of the body outside and inside `not`. Constraints do without.
    pub positive: SmallVec<[u32; 4]>,
    pub negative: SmallVec<[u32; 4]>,
}

#[derive(Default)]
pub struct Program {
    /// The first are the switches, one for each input atom, which say whether that is given as a fact.
    pub atoms: Vec<FormulaId>,
    pub switches: usize,
    pub numbers: FxHashMap<FormulaId, usize>,
    pub rules: Vec<Rule>,
    /// For each atom, the rules that have it in the head.
    pub deriving: Vec<Vec<usize>>,
    /// What each label stands for.
    pub labels: FxHashMap<usize, FormulaId>,
}

struct Builder<'a> {
    store: &'a mut Store,
    program: Program,
    labels: FxHashMap<FormulaId, FormulaId>,
    pending: Vec<(FormulaId, FormulaId)>,
}

impl Program {
    /// The program has the `inputs` and the `others` among its atoms, even if no statement does.
    pub fn new(store: &mut Store, statements: &[FormulaId], inputs: &[FormulaId], others: &[FormulaId]) -> Program {
        Program::with_values(store, statements, inputs, others, &[])
    }

    /// `values` are atoms that need not be guessed, each with a formula over earlier ones that has its value.
    pub fn with_values(
        store: &mut Store,
        statements: &[FormulaId],
        inputs: &[FormulaId],
        others: &[FormulaId],
        values: &[(FormulaId, FormulaId)],
    ) -> Program {
        let program = Program { switches: inputs.len(), ..Program::default() };
        let mut builder = Builder { store, program, labels: FxHashMap::default(), pending: Vec::new() };
        let switches = inputs.iter().map(|_| builder.fresh()).collect_vec();
        switches.into_iter().zip(inputs).for_each(|(switch, &input)| builder.rule(switch, input));
        for &(atom, value) in values {
            builder.store.atoms(&[value]).into_iter().for_each(|atom| _ = builder.program.number(atom));
            let label = builder.program.number(atom);
            builder.program.labels.insert(label, value);
        }
        others.iter().for_each(|&atom| _ = builder.program.number(atom));
        for &statement in statements {
            builder.pending.push((FormulaId::TRUE, statement));
            while let Some((body, head)) = builder.pending.pop() {
                builder.rule(body, head);
            }
        }
        builder.program
    }

    fn number(&mut self, atom: FormulaId) -> usize {
        *self.numbers.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.deriving.push(Vec::new());
            self.atoms.len() - 1
        })
    }
}

impl Builder<'_> {
    fn fresh(&mut self) -> FormulaId {
        let atom = self.store.fresh_atom();
        self.program.number(atom);
        atom
    }

    /// An atom for a large body that is about to be copied.
    fn shared(&mut self, body: FormulaId) -> FormulaId {
        if self.store.depth(body) <= 2 && self.store.parts(body).len() <= 8 {
            return body;
        }
        let atom = self.fresh();
        self.pending.push((body, atom));
        atom
    }

    fn rule(&mut self, mut body: FormulaId, head: FormulaId) {
        match self.store.node(head) {
            (Formula::Implies, &[antecedent, consequent]) => {
                let earlier = self.shared(body);
                self.pending.push((self.store.and(&[earlier, antecedent]), consequent));
                return;
            }
            (Formula::And | Formula::True, _) => {
                body = self.shared(body);
                return self.pending.extend(self.store.conjuncts(head).into_iter().rev().map(|head| (body, head)));
            }
            _ => {}
        }
        let (mut conjuncts, mut atoms) =
            (SmallVec::<[FormulaId; 2]>::from_slice(&[self.monotone(body)]), SmallVec::<[usize; 1]>::new());
        for disjunct in self.store.disjuncts(head) {
            match self.store.kind(disjunct) {
                Formula::True => return,
                Formula::Not => conjuncts.push(self.store.not(disjunct)),
                _ => {
                    let atom = self.literal(disjunct);
                    atoms.push(self.program.number(atom));
                }
            }
        }
        atoms.sort_unstable();
        atoms.dedup();
        let mut rule = Rule {
            head: atoms,
            body: self.store.and(&conjuncts),
            positive: SmallVec::new(),
            negative: SmallVec::new(),
        };
        let (store, program) = (&*self.store, &mut self.program);
        store.walk(rule.body, |node| {
            match store.kind(node) {
                Formula::Atom(_) => rule.positive.push(program.number(node) as u32),
                Formula::Not => store.walk(node, |node| {
                    rule.negative.extend(store.as_atom(node).map(|_| program.number(node) as u32));
                    true
                }),
                _ => return true,
            }
            false
        });
        rule.head.iter().for_each(|&atom| program.deriving[atom].push(program.rules.len()));
        program.rules.push(rule);
    }

    fn monotone(&mut self, formula: FormulaId) -> FormulaId {
        match self.store.node(formula) {
            (Formula::Implies, _) => self.literal(formula),
            (kind @ (Formula::And | Formula::Or | Formula::AtLeast(_)), parts)
                if parts.iter().any(|&part| !self.is_literal(part)) =>
            {
                let mut parts = parts.to_vec();
                parts.iter_mut().for_each(|part| *part = deep(|| self.monotone(*part)));
                self.store.add(kind, &parts)
            }
            _ => formula,
        }
    }

    fn is_literal(&self, formula: FormulaId) -> bool {
        matches!(self.store.kind(formula), Formula::Atom(_) | Formula::Not | Formula::True | Formula::False)
    }

    /// The formula, or a label with the rules that make it equivalent to the formula.
    fn literal(&mut self, formula: FormulaId) -> FormulaId {
        if self.is_literal(formula) {
            return formula;
        }
        if let Some(&known) = self.labels.get(&formula) {
            return known;
        }
        let parts =
            self.store.parts(formula).to_vec().into_iter().map(|part| deep(|| self.literal(part))).collect_vec();
        let (label, shallow) = (self.fresh(), self.store.add(self.store.kind(formula), &parts));
        self.labels.insert(formula, label);
        self.program.labels.insert(self.program.numbers[&label], shallow);
        self.pending.push((label, shallow));
        if let (Formula::Implies, &[antecedent, consequent]) = self.store.node(shallow) {
            let denials = [antecedent, consequent].map(|side| self.store.not(side));
            let undecided = self.store.or(&[antecedent, denials[1], label]);
            self.pending.extend([(denials[0], label), (consequent, label), (FormulaId::TRUE, undecided)]);
        } else {
            self.pending.push((shallow, label));
        }
        label
    }
}
