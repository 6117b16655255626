//! Formulas. A node is a kind with a list of parts.

use smallvec::SmallVec;

use super::{Flags, Relation, Signature, Store, Term, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormulaId(u32);

impl FormulaId {
    pub const TRUE: FormulaId = FormulaId(0);
    pub const FALSE: FormulaId = FormulaId(1);

    pub fn constant(value: bool) -> FormulaId {
        if value { FormulaId::TRUE } else { FormulaId::FALSE }
    }
}

impl From<FormulaId> for usize {
    fn from(formula: FormulaId) -> usize {
        formula.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    True,
    False,
    Atom(TermId),
    Compare(Relation, TermId, TermId),
    /// Comparisons that share a term with several values, as in `1 < 1..3 < 3`. The parts are a `Bound` for each later term.
    Chain(TermId),
    /// The term has a value. This guards the instances that undefined arithmetic would drop.
    Defined(TermId),
    /// Default negation.
    Not,
    /// Explicit negation.
    Neg,
    And,
    Or,
    /// The parts are the antecedent and the consequent.
    Implies,
    Iff,
    /// `<=>`, which also equates the explicit negations.
    StrongIff,
    /// `bound` and `free` are tuples of variables; `free` spares a walk over the one part.
    Quantifier {
        quantifier: Quantifier,
        bound: TermId,
        free: TermId,
    },
    /// In a head a choice, in a body a test. The parts are `Bound`s and then `Element`s.
    Aggregate(Function, Side),
    /// The aggregate's value stands in this relation to the term.
    Bound(Relation, TermId),
    /// A tuple with its condition. In a head or a set, the first part is the literal that is chosen or counted.
    Element(TermId),
    /// A literal and then its condition: "for some" in a head, "for all" in a body.
    Conditional(Side),
    /// The weights of the true parts reach a bound. The tuple holds the bound and a positive weight for each part.
    AtLeast(TermId),
    /// Text passed on untouched: the name of this function term, with its variables as arguments.
    Verbatim(TermId),
    /// What a directive does when its body holds, with a tuple of terms. It is the whole head of its statement.
    Action(Action, TermId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    ForAll,
    Exists,
}

impl Quantifier {
    pub fn dual(self) -> Quantifier {
        if self == Quantifier::ForAll { Quantifier::Exists } else { Quantifier::ForAll }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Head,
    Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// Plain braces, which count literals.
    Set,
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Show,
    Weak,
    Minimize,
    Maximize,
    External,
    Heuristic,
    Edge,
    Project,
}

impl Formula {
    /// The terms in the node itself, apart from a quantifier's lists.
    pub fn terms(self) -> SmallVec<[TermId; 2]> {
        match self {
            Formula::Compare(_, left, right) => [left, right].into(),
            Formula::Atom(term)
            | Formula::Defined(term)
            | Formula::Chain(term)
            | Formula::Bound(_, term)
            | Formula::Element(term)
            | Formula::Verbatim(term)
            | Formula::Action(_, term) => [term][..].into(),
            _ => SmallVec::new(),
        }
    }

    /// The same kind of node over other terms, given in the order of `terms`.
    pub fn with_terms(self, terms: &[TermId]) -> Formula {
        match (self, terms) {
            (Formula::Compare(relation, ..), &[left, right]) => Formula::Compare(relation, left, right),
            (Formula::Atom(_), &[term]) => Formula::Atom(term),
            (Formula::Defined(_), &[term]) => Formula::Defined(term),
            (Formula::Chain(_), &[term]) => Formula::Chain(term),
            (Formula::Bound(relation, _), &[term]) => Formula::Bound(relation, term),
            (Formula::Element(_), &[term]) => Formula::Element(term),
            (Formula::Verbatim(_), &[term]) => Formula::Verbatim(term),
            (Formula::Action(action, _), &[term]) => Formula::Action(action, term),
            _ => self,
        }
    }

    /// Whether the node joins formulas, as opposed to standing where an atom does.
    pub fn is_connective(self) -> bool {
        use Formula::*;
        matches!(self, Not | Neg | And | Or | Implies | Iff | StrongIff | Quantifier { .. })
    }
}

impl Store {
    /// Makes a node as it is, without simplifying it.
    pub fn add(&mut self, kind: Formula, parts: &[FormulaId]) -> FormulaId {
        let own = match kind {
            Formula::Compare(..) | Formula::Defined(_) => Flags::COMPARISON,
            // It is desugared as an interval is, even once its pool is gone.
            Formula::Chain(_) => Flags::COMPARISON | Flags::INTERVAL,
            Formula::Neg | Formula::Iff | Formula::StrongIff => Flags::DERIVED,
            Formula::Quantifier { .. } => Flags::QUANTIFIER | Flags::VARIABLE,
            Formula::Aggregate(..) | Formula::Conditional(_) => Flags::AGGREGATE,
            Formula::AtLeast(_) => Flags::WEIGHTS,
            Formula::Verbatim(_) | Formula::Action(..) => Flags::FOREIGN,
            _ => Flags::NONE,
        };
        let flags = kind.terms().into_iter().fold(own, |flags, term| flags | self.terms.flags(term.into()));
        self.budget.check();
        let formula = FormulaId(self.formulas.intern(kind, parts, flags));
        if self.has(formula, Flags::VARIABLE) {
            self.remember_variables(formula);
        }
        formula
    }

    /// The node without parts of this kind, if it has been made.
    pub fn find(&self, kind: Formula) -> Option<FormulaId> {
        self.formulas.find(kind, &[]).map(FormulaId)
    }

    /// A node like `like` over other parts.
    pub fn rebuild(&mut self, like: Formula, parts: &[FormulaId]) -> FormulaId {
        match (like, parts) {
            (Formula::Quantifier { quantifier, bound, .. }, &[body]) => {
                let bound = self.arguments(bound).to_vec();
                self.quantify(quantifier, &bound, body)
            }
            _ => self.add(like, parts),
        }
    }

    pub fn kind(&self, formula: FormulaId) -> Formula {
        self.formulas.kind(formula.into())
    }

    pub fn parts(&self, formula: FormulaId) -> &[FormulaId] {
        self.formulas.children(formula.into())
    }

    pub fn node(&self, formula: FormulaId) -> (Formula, &[FormulaId]) {
        (self.kind(formula), self.parts(formula))
    }

    pub fn flags(&self, formula: FormulaId) -> Flags {
        self.formulas.flags(formula.into())
    }

    pub fn has(&self, formula: FormulaId, flags: Flags) -> bool {
        self.flags(formula).any(flags)
    }

    /// Whether a formula has only ground atoms and comparisons under its connectives.
    pub fn is_propositional(&self, formula: FormulaId) -> bool {
        !self.has(formula, Flags::VARIABLE | Flags::AGGREGATE | Flags::FOREIGN | Flags::WEIGHTS)
    }

    pub fn depth(&self, formula: FormulaId) -> u32 {
        self.formulas.depth(formula.into())
    }

    pub fn atom(&mut self, atom: TermId) -> FormulaId {
        self.add(Formula::Atom(atom), &[])
    }

    pub fn as_atom(&self, formula: FormulaId) -> Option<TermId> {
        if let Formula::Atom(atom) = self.kind(formula) { Some(atom) } else { None }
    }

    pub fn atom_terms(&self, atoms: &[FormulaId]) -> Vec<TermId> {
        atoms.iter().filter_map(|&atom| self.as_atom(atom)).collect()
    }

    pub fn predicate(&self, atom: FormulaId) -> Option<Signature> {
        self.signature(self.as_atom(atom)?)
    }

    /// The atom `p` for `-p`, if it has been made.
    pub fn affirmed(&self, atom: FormulaId) -> Option<FormulaId> {
        let atom = self.as_atom(atom)?;
        let Term::Function { name, negative: true } = self.term(atom) else { return None };
        self.find(Formula::Atom(self.find_term(Term::Function { name, negative: false }, self.arguments(atom))?))
    }

    pub fn compare(&mut self, relation: Relation, left: TermId, right: TermId) -> FormulaId {
        self.add(Formula::Compare(relation, left, right), &[])
    }

    /// The conjunction that compares each term with the next. The `links` are a `Bound` for each but the first.
    pub fn comparisons(&mut self, mut left: TermId, links: &[FormulaId]) -> FormulaId {
        let mut conjuncts = SmallVec::<[FormulaId; 2]>::new();
        for &link in links {
            if let Formula::Bound(relation, right) = self.kind(link) {
                conjuncts.push(self.compare(relation, std::mem::replace(&mut left, right), right));
            }
        }
        self.and(&conjuncts)
    }

    // The constructors below fold constants, which is sound only outside explicit negation.

    pub fn not(&mut self, formula: FormulaId) -> FormulaId {
        match formula {
            FormulaId::TRUE => FormulaId::FALSE,
            FormulaId::FALSE => FormulaId::TRUE,
            _ => self.add(Formula::Not, &[formula]),
        }
    }

    pub fn not_not(&mut self, formula: FormulaId) -> FormulaId {
        let once = self.not(formula);
        self.not(once)
    }

    /// `F | not F`, which in a head lets an atom be chosen.
    pub fn excluded_middle(&mut self, formula: FormulaId) -> FormulaId {
        let denied = self.not(formula);
        self.or(&[formula, denied])
    }

    pub fn and(&mut self, parts: &[FormulaId]) -> FormulaId {
        self.junction(true, parts)
    }

    pub fn or(&mut self, parts: &[FormulaId]) -> FormulaId {
        self.junction(false, parts)
    }

    /// The conjunction if `all`, else the disjunction.
    pub fn junction(&mut self, all: bool, parts: &[FormulaId]) -> FormulaId {
        let (neutral, absorbing) = (FormulaId::constant(all), FormulaId::constant(!all));
        if parts.contains(&absorbing) {
            return absorbing;
        }
        let parts: SmallVec<[FormulaId; 8]> = parts.iter().copied().filter(|&part| part != neutral).collect();
        match parts[..] {
            [] => neutral,
            [only] => only,
            _ => self.add(if all { Formula::And } else { Formula::Or }, &parts),
        }
    }

    pub fn implies(&mut self, antecedent: FormulaId, consequent: FormulaId) -> FormulaId {
        match (antecedent, consequent) {
            (FormulaId::TRUE, _) => consequent,
            (FormulaId::FALSE, _) | (_, FormulaId::TRUE) => FormulaId::TRUE,
            _ => self.add(Formula::Implies, &[antecedent, consequent]),
        }
    }

    /// `body -> head` for a list of conjuncts.
    pub fn rule(&mut self, body: &[FormulaId], head: FormulaId) -> FormulaId {
        let body = self.and(body);
        self.implies(body, head)
    }

    pub fn quantify(&mut self, quantifier: Quantifier, variables: &[TermId], body: FormulaId) -> FormulaId {
        if variables.is_empty() {
            return body;
        }
        let free: Vec<_> = self.variables(body).into_iter().filter(|free| !variables.contains(free)).collect();
        let (bound, free) = (self.tuple(variables), self.tuple(&free));
        self.add(Formula::Quantifier { quantifier, bound, free }, &[body])
    }

    /// The body of a quantifier over what the guards admit: `guards -> F` for all, and `guards & F` for some.
    pub fn restricted(&mut self, quantifier: Quantifier, guards: &[FormulaId], formula: FormulaId) -> FormulaId {
        match quantifier {
            Quantifier::ForAll => self.rule(guards, formula),
            Quantifier::Exists => self.and(&[guards, &[formula]].concat()),
        }
    }

    /// The statement with more conjuncts at the front of its body.
    pub fn with_guards(&mut self, guards: &[FormulaId], statement: FormulaId) -> FormulaId {
        match self.node(statement) {
            _ if guards.is_empty() => statement,
            (Formula::Implies, &[body, head]) => self.rule(&[guards, &[body]].concat(), head),
            _ => self.rule(guards, statement),
        }
    }

    /// A plain `{a}`.
    pub fn choice(&mut self, atom: TermId) -> FormulaId {
        let (atom, no_terms) = (self.atom(atom), self.tuple(&[]));
        let element = self.add(Formula::Element(no_terms), &[atom]);
        self.add(Formula::Aggregate(Function::Set, Side::Head), &[element])
    }

    /// The weights of the true `terms` sum to `bound` or more. Weights are positive.
    pub fn at_least(&mut self, bound: i32, terms: &[(i32, FormulaId)]) -> FormulaId {
        if bound <= 0 {
            return FormulaId::TRUE;
        }
        let numbers = [bound].into_iter().chain(terms.iter().map(|&(weight, _)| weight));
        let numbers: Vec<_> = numbers.map(|number| self.integer(number)).collect();
        let parts: Vec<_> = terms.iter().map(|&(_, part)| part).collect();
        let tuple = self.tuple(&numbers);
        self.add(Formula::AtLeast(tuple), &parts)
    }

    /// How many formulas there are, which bounds their ids.
    pub fn formula_count(&self) -> usize {
        self.formulas.len()
    }
}
