//! Terms as clingo has them. An atom is a function term, whose sign is explicit negation.

use super::{Flags, FormulaId, Store, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

impl From<TermId> for usize {
    fn from(term: TermId) -> usize {
        term.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Integer(i32),
    /// A string as written, without its quotes.
    Text(Symbol),
    /// A constant, a function with its arguments, or a tuple.
    Function {
        name: Symbol,
        negative: bool,
    },
    Variable(Variable),
    Anonymous,
    Infimum,
    Supremum,
    Unary(Unary),
    Binary(Binary),
    Interval,
    Pool,
    /// `@name(...)`, which a script evaluates.
    External(Symbol),
    /// A Skolem constant: a value of which nothing is known.
    Unknown(u32),
}

/// Variables that differ in any field are different variables, so none is ever captured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub name: Symbol,
    /// Where in the input a quantifier binds it; 0 if none does.
    pub place: u32,
    /// Tells made-up variables apart; 0 for the user's own.
    pub copy: u32,
    /// Bound within an element of an aggregate or a conditional literal.
    pub local: bool,
}

impl Variable {
    /// Whether a quantifier has bound it, or Hither has made it up, so that the user could not have given it a range outside.
    pub fn is_quantified(self) -> bool {
        self.place > 0 || self.copy > 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    And,
    Or,
    Xor,
    /// `weight@priority`, in optimisation and heuristics.
    At,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signature {
    pub name: Symbol,
    pub arity: u32,
    pub negative: bool,
}

impl Signature {
    /// `-p/n` for `p/n`, and the other way.
    pub fn opposite(self) -> Signature {
        Signature { negative: !self.negative, ..self }
    }
}

impl Store {
    pub fn add_term(&mut self, kind: Term, arguments: &[TermId]) -> TermId {
        let flags = match kind {
            Term::Variable(_) => Flags::VARIABLE,
            Term::Anonymous => Flags::ANONYMOUS,
            Term::Unary(_) | Term::Binary(_) => Flags::ARITHMETIC,
            Term::External(_) | Term::Unknown(_) => Flags::FOREIGN,
            Term::Interval => Flags::INTERVAL,
            Term::Pool => Flags::POOL,
            _ => Flags::NONE,
        };
        self.budget.check();
        TermId(self.terms.intern(kind, arguments, flags))
    }

    /// The term, if it has been made.
    pub fn find_term(&self, kind: Term, arguments: &[TermId]) -> Option<TermId> {
        self.terms.find(kind, arguments).map(TermId)
    }

    pub fn term(&self, term: TermId) -> Term {
        self.terms.kind(term.into())
    }

    pub fn arguments(&self, term: TermId) -> &[TermId] {
        self.terms.children(term.into())
    }

    pub fn term_has(&self, term: TermId, flags: Flags) -> bool {
        self.terms.flags(term.into()).any(flags)
    }

    pub fn term_depth(&self, term: TermId) -> u32 {
        self.terms.depth(term.into())
    }

    /// Whether a term stands for itself and nothing else.
    pub fn is_value(&self, term: TermId) -> bool {
        self.terms.flags(term.into()) == Flags::NONE
    }

    pub fn integer(&mut self, value: i32) -> TermId {
        self.add_term(Term::Integer(value), &[])
    }

    pub fn as_integer(&self, term: TermId) -> Option<i32> {
        if let Term::Integer(value) = self.term(term) { Some(value) } else { None }
    }

    pub fn function(&mut self, name: &str, arguments: &[TermId]) -> TermId {
        let name = self.symbol(name);
        self.add_term(Term::Function { name, negative: false }, arguments)
    }

    pub fn constant(&mut self, name: Symbol) -> TermId {
        self.add_term(Term::Function { name, negative: false }, &[])
    }

    /// The name in a term `n` or `-n`, which a `#const` may define.
    pub fn as_constant(&self, term: TermId) -> Option<Symbol> {
        let signature = self.signature(term)?;
        (signature.arity == 0 && signature.name != Symbol::EMPTY).then_some(signature.name)
    }

    pub fn tuple(&mut self, items: &[TermId]) -> TermId {
        self.add_term(Term::Function { name: Symbol::EMPTY, negative: false }, items)
    }

    pub fn instance(&mut self, signature: Signature, arguments: &[TermId]) -> TermId {
        self.add_term(Term::Function { name: signature.name, negative: signature.negative }, arguments)
    }

    /// The free variable of this name.
    pub fn variable(&mut self, name: &str) -> TermId {
        let name = self.symbol(name);
        self.add_term(Term::Variable(Variable { name, place: 0, copy: 0, local: false }), &[])
    }

    pub fn as_variable(&self, term: TermId) -> Option<Variable> {
        if let Term::Variable(variable) = self.term(term) { Some(variable) } else { None }
    }

    pub fn is_local(&self, term: TermId) -> bool {
        self.as_variable(term).is_some_and(|variable| variable.local)
    }

    /// A variable that occurs nowhere yet, with the name and place of `like`.
    pub fn copy_variable(&mut self, like: TermId) -> TermId {
        let Some(like) = self.as_variable(like) else { return like };
        self.made_up += 1;
        self.add_term(Term::Variable(Variable { copy: self.made_up, local: false, ..like }), &[])
    }

    /// The variable as an element binds it.
    pub fn localised(&mut self, variable: TermId) -> TermId {
        self.as_variable(variable)
            .map_or(variable, |own| self.add_term(Term::Variable(Variable { local: true, ..own }), &[]))
    }

    pub fn fresh_variable(&mut self, name: &str) -> TermId {
        let like = self.variable(name);
        self.copy_variable(like)
    }

    pub fn fresh_local(&mut self, name: &str) -> TermId {
        let variable = self.fresh_variable(name);
        self.localised(variable)
    }

    /// An atom that occurs nowhere yet, and that no input can spell.
    pub fn fresh_atom(&mut self) -> FormulaId {
        self.made_up += 1;
        let number = self.integer(self.made_up as i32);
        let atom = self.function("#", &[number]);
        self.atom(atom)
    }

    /// A constant that nothing read so far has used.
    pub fn unused_constant(&mut self, stem: &str) -> TermId {
        let name = self.unused_name(stem);
        self.constant(name)
    }

    pub fn signature(&self, atom: TermId) -> Option<Signature> {
        let Term::Function { name, negative } = self.term(atom) else { return None };
        Some(Signature { name, negative, arity: self.arguments(atom).len() as u32 })
    }

    /// The signatures of an atom, of which a pool has several.
    pub fn signatures(&self, atom: TermId) -> impl Iterator<Item = Signature> + '_ {
        let pooled = if self.term(atom) == Term::Pool { self.arguments(atom) } else { &[] };
        pooled.iter().copied().chain([atom]).filter_map(|atom| self.signature(atom))
    }

    /// `-t`. Signs and integers flip at once.
    pub fn opposite(&mut self, term: TermId) -> TermId {
        let arguments = self.arguments(term).to_vec();
        match self.term(term) {
            Term::Function { name, negative } => {
                self.add_term(Term::Function { name, negative: !negative }, &arguments)
            }
            Term::Pool if arguments.iter().all(|&atom| self.signature(atom).is_some()) => {
                let flipped: Vec<_> = arguments.into_iter().map(|atom| self.opposite(atom)).collect();
                self.add_term(Term::Pool, &flipped)
            }
            Term::Integer(value) if value != i32::MIN => self.integer(-value),
            _ => self.add_term(Term::Unary(Unary::Minus), &[term]),
        }
    }

    /// A binary operation, evaluated if both operands are integers and it has a value.
    pub fn operation(&mut self, operator: Binary, left: TermId, right: TermId) -> TermId {
        let operands = self.as_integer(left).zip(self.as_integer(right));
        match operands.and_then(|(left, right)| i32::try_from(operator.apply(left, right)?).ok()) {
            Some(value) => self.integer(value),
            None => self.add_term(Term::Binary(operator), &[left, right]),
        }
    }
}

impl Unary {
    pub fn apply(self, operand: i32) -> i64 {
        let operand = i64::from(operand);
        match self {
            Unary::Minus => -operand,
            Unary::Complement => !operand,
            Unary::Absolute => operand.abs(),
        }
    }
}

impl Binary {
    /// The value, if it is defined. It may lie outside clingo's 32 bits.
    pub fn apply(self, left: i32, right: i32) -> Option<i64> {
        let (left, right) = (i64::from(left), i64::from(right));
        match self {
            Binary::Add => Some(left + right),
            Binary::Subtract => Some(left - right),
            Binary::Multiply => Some(left * right),
            Binary::Divide => left.checked_div(right),
            Binary::Modulo => left.checked_rem(right),
            Binary::Power => u32::try_from(right).map_or((left != 0).then_some(0), |n| Some(left.saturating_pow(n))),
            Binary::And => Some(left & right),
            Binary::Or => Some(left | right),
            Binary::Xor => Some(left ^ right),
            Binary::At => None,
        }
    }
}
