//! Terms of SMT-LIB, with a type for each of the three sorts.

use std::rc::Rc;

use itertools::Itertools;

use crate::logic::Quantifier;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SmtSort {
    Bool,
    Int,
    Term,
}

/// The number of something that a `Language` has declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(super) usize);

/// A declared relation between terms, such as what a predicate holds of in one world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extension {
    pub id: Id,
    pub arity: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub(super) name: Rc<str>,
    pub(super) sort: SmtSort,
}

/// The operations that a question defines, if it uses them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Divide,
    Modulo,
    Less,
    Minus,
    Negatable,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Constant(bool),
    Numeral(u64),
    Variable(Variable),
    /// A function of SMT-LIB, or of the datatype of terms.
    Builtin(&'static str),
    Operation(Operation),
    Declared(Id),
    /// The test for a constructor, and the selector of one of its arguments.
    Is(Id),
    Field(Id, usize),
    Quantifier(Quantifier, Vec<Variable>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub head: Head,
    pub arguments: Vec<Rc<Node>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bool(pub(super) Rc<Node>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Int(Rc<Node>);

/// A value of clingo's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Rc<Node>);

fn node<'a>(head: Head, arguments: impl IntoIterator<Item = &'a Rc<Node>>) -> Rc<Node> {
    Rc::new(Node { head, arguments: arguments.into_iter().cloned().collect() })
}

fn builtin<'a>(name: &'static str, arguments: impl IntoIterator<Item = &'a Rc<Node>>) -> Rc<Node> {
    node(Head::Builtin(name), arguments)
}

/// Variables for terms, named `x0`, `x1`, ... if the stem is `x`.
pub fn parameters(stem: &str, count: usize) -> Vec<Variable> {
    (0..count).map(|number| Term::variable(&format!("{stem}{number}")).0).collect()
}

/// Variables from `parameters`, as terms.
pub fn terms(variables: &[Variable]) -> Vec<Term> {
    variables.iter().map(|variable| Term::variable(&variable.name).1).collect()
}

impl Extension {
    pub fn of(self, arguments: &[Term]) -> Bool {
        debug_assert_eq!(arguments.len(), self.arity);
        Bool(node(Head::Declared(self.id), arguments.iter().map(|argument| &argument.0)))
    }

    /// The parameters `x0`, `x1`, ... of which a definition speaks.
    pub fn parameters(self) -> Vec<Variable> {
        parameters("x", self.arity)
    }

    pub fn of_parameters(self) -> Bool {
        self.of(&terms(&self.parameters()))
    }

    pub fn is_within(self, larger: Extension) -> Bool {
        Bool::for_all(&self.parameters(), self.of_parameters().implies(&larger.of_parameters()))
    }
}

impl Bool {
    pub fn constant(value: bool) -> Bool {
        Bool(node(Head::Constant(value), []))
    }

    fn as_constant(&self) -> Option<bool> {
        if let Head::Constant(value) = self.0.head { Some(value) } else { None }
    }

    pub fn is_true(&self) -> bool {
        self.as_constant() == Some(true)
    }

    fn junction(name: &'static str, neutral: bool, parts: impl IntoIterator<Item = Bool>) -> Bool {
        let mut parts = parts.into_iter().filter(|part| part.as_constant() != Some(neutral)).collect_vec();
        match parts.len() {
            _ if parts.iter().any(|part| part.as_constant().is_some()) => Bool::constant(!neutral),
            0 => Bool::constant(neutral),
            1 => parts.remove(0),
            _ => Bool(builtin(name, parts.iter().map(|part| &part.0))),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Bool>) -> Bool {
        Bool::junction("and", true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Bool>) -> Bool {
        Bool::junction("or", false, parts)
    }

    pub fn implies(&self, consequent: &Bool) -> Bool {
        match (self.as_constant(), consequent.as_constant()) {
            (Some(true), _) | (_, Some(true)) => consequent.clone(),
            (Some(false), _) | (_, Some(false)) => !self.clone(),
            (None, None) => Bool(builtin("=>", [&self.0, &consequent.0])),
        }
    }

    pub fn iff(&self, other: &Bool) -> Bool {
        Bool(builtin("=", [&self.0, &other.0]))
    }

    pub fn then_else(&self, then: &Bool, otherwise: &Bool) -> Bool {
        Bool(builtin("ite", [&self.0, &then.0, &otherwise.0]))
    }

    /// The weight if this holds, and else 0.
    pub fn times(&self, weight: &Int) -> Int {
        Int(builtin("ite", [&self.0, &weight.0, &Int::literal(0).0]))
    }

    fn quantified(quantifier: Quantifier, variables: &[Variable], body: Bool) -> Bool {
        if variables.is_empty() || body.as_constant().is_some() {
            return body;
        }
        Bool(node(Head::Quantifier(quantifier, variables.to_vec()), [&body.0]))
    }

    pub fn for_all(variables: &[Variable], body: Bool) -> Bool {
        Bool::quantified(Quantifier::ForAll, variables, body)
    }

    pub fn exists(variables: &[Variable], body: Bool) -> Bool {
        Bool::quantified(Quantifier::Exists, variables, body)
    }

    /// The variables of its outer `forall`, if it has one, and the rest.
    pub(super) fn opened(&self) -> (&[Variable], Bool) {
        match (&self.0.head, &self.0.arguments[..]) {
            (Head::Quantifier(Quantifier::ForAll, variables), [matrix]) => (variables, Bool(matrix.clone())),
            _ => (&[], self.clone()),
        }
    }

    fn heads(&self) -> impl Iterator<Item = &Head> {
        let mut pending = vec![&*self.0];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.arguments.iter().map(|argument| &**argument));
            Some(&next.head)
        })
    }

    pub(super) fn has_quantifier(&self) -> bool {
        self.heads().any(|head| matches!(head, Head::Quantifier(..)))
    }

    /// What it has of the things that were declared, but not through their definitions.
    pub fn declared(&self) -> impl Iterator<Item = Id> {
        self.heads().filter_map(|head| match *head {
            Head::Declared(id) | Head::Is(id) | Head::Field(id, _) => Some(id),
            _ => None,
        })
    }
}

impl std::ops::Not for Bool {
    type Output = Bool;

    fn not(self) -> Bool {
        match self.as_constant() {
            Some(value) => Bool::constant(!value),
            None => Bool(builtin("not", [&self.0])),
        }
    }
}

impl Int {
    pub fn literal(value: i64) -> Int {
        let magnitude = Int(node(Head::Numeral(value.unsigned_abs()), []));
        if value < 0 { magnitude.negated() } else { magnitude }
    }

    /// A variable, to bind and to use.
    pub fn variable(name: &str) -> (Variable, Int) {
        let variable = Variable { name: name.into(), sort: SmtSort::Int };
        (variable.clone(), Int(node(Head::Variable(variable), [])))
    }

    pub(super) fn of_terms(function: Id, arguments: &[Term]) -> Int {
        Int(node(Head::Declared(function), arguments.iter().map(|argument| &argument.0)))
    }

    pub(super) fn of_integers(function: Id, arguments: [&Int; 2]) -> Int {
        Int(node(Head::Declared(function), arguments.map(|argument| &argument.0)))
    }

    /// `+` takes two arguments or more, so the sum starts with two zeros.
    pub fn sum(summands: &[Int]) -> Int {
        let zero = Int::literal(0);
        Int(builtin("+", [&zero, &zero].into_iter().chain(summands).map(|summand| &summand.0)))
    }

    pub fn negated(&self) -> Int {
        Int(builtin("-", [&self.0]))
    }

    pub fn absolute(&self) -> Int {
        Int(builtin("abs", [&self.0]))
    }

    pub fn plus(&self, other: &Int) -> Int {
        Int(builtin("+", [&self.0, &other.0]))
    }

    pub fn minus(&self, other: &Int) -> Int {
        Int(builtin("-", [&self.0, &other.0]))
    }

    pub fn times(&self, other: &Int) -> Int {
        Int(builtin("*", [&self.0, &other.0]))
    }

    pub fn divided_by(&self, other: &Int) -> Int {
        Int(node(Head::Operation(Operation::Divide), [&self.0, &other.0]))
    }

    pub fn modulo(&self, other: &Int) -> Int {
        Int(node(Head::Operation(Operation::Modulo), [&self.0, &other.0]))
    }

    pub fn equals(&self, other: &Int) -> Bool {
        Bool(builtin("=", [&self.0, &other.0]))
    }

    pub fn differs_from(&self, other: &Int) -> Bool {
        Bool(builtin("distinct", [&self.0, &other.0]))
    }

    pub fn is_less(&self, other: &Int) -> Bool {
        Bool(builtin("<", [&self.0, &other.0]))
    }

    pub fn is_greater(&self, other: &Int) -> Bool {
        Bool(builtin(">", [&self.0, &other.0]))
    }

    pub fn is_at_most(&self, other: &Int) -> Bool {
        Bool(builtin("<=", [&self.0, &other.0]))
    }

    pub fn is_at_least(&self, other: &Int) -> Bool {
        Bool(builtin(">=", [&self.0, &other.0]))
    }

    pub fn as_term(&self) -> Term {
        Term(builtin("number", [&self.0]))
    }
}

impl Term {
    /// A variable, to bind and to use.
    pub fn variable(name: &str) -> (Variable, Term) {
        let variable = Variable { name: name.into(), sort: SmtSort::Term };
        (variable.clone(), Term(node(Head::Variable(variable), [])))
    }

    /// A constructor with its arguments, or a constant of which nothing is known.
    pub(super) fn declared(id: Id, arguments: &[Term]) -> Term {
        Term(node(Head::Declared(id), arguments.iter().map(|argument| &argument.0)))
    }

    pub fn infimum() -> Term {
        Term(builtin("infimum", []))
    }

    pub fn supremum() -> Term {
        Term(builtin("supremum", []))
    }

    pub fn opposite(&self) -> Term {
        Term(node(Head::Operation(Operation::Minus), [&self.0]))
    }

    pub fn has_opposite(&self) -> Bool {
        Bool(node(Head::Operation(Operation::Negatable), [&self.0]))
    }

    pub(super) fn is_made_by(&self, constructor: Id) -> Bool {
        Bool(node(Head::Is(constructor), [&self.0]))
    }

    pub(super) fn argument(&self, constructor: Id, place: usize) -> Term {
        Term(node(Head::Field(constructor, place), [&self.0]))
    }

    pub fn is_integer(&self) -> Bool {
        Bool(builtin("(_ is number)", [&self.0]))
    }

    /// Its value if it is an integer. Otherwise nothing is known of that.
    pub fn as_integer(&self) -> Int {
        Int(builtin("value", [&self.0]))
    }

    /// anthem's sort of symbols: neither an integer, `#inf` nor `#sup`.
    pub fn is_symbol(&self) -> Bool {
        Bool::all([!self.is_integer(), self.differs_from(&Term::infimum()), self.differs_from(&Term::supremum())])
    }

    pub fn equals(&self, other: &Term) -> Bool {
        Bool(builtin("=", [&self.0, &other.0]))
    }

    pub fn differs_from(&self, other: &Term) -> Bool {
        Bool(builtin("distinct", [&self.0, &other.0]))
    }

    pub fn is_less(&self, other: &Term) -> Bool {
        Bool(node(Head::Operation(Operation::Less), [&self.0, &other.0]))
    }
}
