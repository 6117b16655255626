//! Terms and formulas as text. Literals come out in clingo's spelling.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binary, Formula, FormulaId, Function, Relation, Side, Signature, Store, Symbol, Term, TermId, Unary};
use crate::stack::deep;

/// Marks the place of a variable in the text of a `Verbatim`.
const HOLE: char = '\0';

pub struct Printer<'a> {
    pub store: &'a Store,
    pub text: String,
    /// Spell as ASP-Core-2 and DLV require: relations written out, and plain names for variables.
    pub portable: bool,
    /// Formulas are cut short once the text is this long.
    pub limit: usize,
    names: FxHashMap<TermId, String>,
    taken: FxHashSet<String>,
    /// The last suffix given to each name.
    suffixes: FxHashMap<Symbol, u32>,
}

pub fn term_text(store: &Store, term: TermId) -> String {
    let mut printer = Printer::new(store);
    printer.term(term);
    printer.text
}

pub fn term_texts(store: &Store, terms: &[TermId]) -> Vec<String> {
    terms.iter().map(|&term| term_text(store, term)).collect()
}

/// A formula in Hither's language, cut short after about `limit` bytes.
pub fn formula_text(store: &Store, formula: FormulaId, limit: usize) -> String {
    let mut printer = Printer { limit, ..Printer::new(store) };
    printer.reserve(store.variables(formula));
    printer.formula(formula);
    printer.text
}

pub fn signature_text(store: &Store, signature: Signature) -> String {
    format!("{}{}/{}", if signature.negative { "-" } else { "" }, store.name(signature.name), signature.arity)
}

impl Relation {
    pub fn text(self) -> &'static str {
        match self {
            Relation::Equal => "=",
            Relation::Unequal => "!=",
            Relation::Less => "<",
            Relation::AtMost => "<=",
            Relation::Greater => ">",
            Relation::AtLeast => ">=",
        }
    }
}

impl Function {
    pub fn text(self) -> &'static str {
        match self {
            Function::Set => "",
            Function::Count => "#count",
            Function::Sum => "#sum",
            Function::SumPlus => "#sum+",
            Function::Min => "#min",
            Function::Max => "#max",
        }
    }
}

impl Binary {
    /// The sign and how tightly it binds. An interval binds with 1, and a sign in front of a term with 8.
    pub fn text(self) -> (&'static str, u8) {
        match self {
            Binary::At => ("@", 0),
            Binary::Xor => ("^", 2),
            Binary::Or => ("?", 3),
            Binary::And => ("&", 4),
            Binary::Add => ("+", 5),
            Binary::Subtract => ("-", 5),
            Binary::Multiply => ("*", 6),
            Binary::Divide => ("/", 6),
            Binary::Modulo => ("\\", 6),
            Binary::Power => ("**", 7),
        }
    }
}

impl Store {
    /// A `Verbatim` of the text's pieces, with a variable between each two.
    pub fn verbatim(&mut self, pieces: &[String], variables: &[TermId]) -> FormulaId {
        let text = self.function(&pieces.join(&HOLE.to_string()), variables);
        self.add(Formula::Verbatim(text), &[])
    }
}

impl<'a> Printer<'a> {
    pub fn new(store: &'a Store) -> Printer<'a> {
        let (names, taken, suffixes) = Default::default();
        Printer { store, text: String::new(), portable: false, limit: usize::MAX, names, taken, suffixes }
    }

    /// Starts a new statement, in which the user's own variables among these keep their names.
    pub fn reserve(&mut self, variables: impl IntoIterator<Item = TermId>) {
        if !self.names.is_empty() {
            (self.names, self.taken, self.suffixes) = Default::default();
        }
        for variable in variables {
            if self.store.as_variable(variable).is_some_and(|variable| variable.place == 0 && variable.copy == 0) {
                self.name(variable);
            }
        }
    }

    /// A name for the variable that no other in the statement has.
    fn name(&mut self, term: TermId) -> String {
        let Some(variable) = self.store.as_variable(term) else { return String::new() };
        if let Some(name) = self.names.get(&term) {
            return name.clone();
        }
        // A variable of anthem's has its sort after a `$`.
        let base = match self.store.name(variable.name).split('$').next().unwrap_or_default() {
            "_" => "V".to_owned(),
            name if self.portable => name.trim_start_matches(['_', '\'']).replace('\'', "_"),
            name => name.to_owned(),
        };
        let mut name = base.clone();
        while !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(variable.name).or_default();
            *suffix += 1;
            name = format!("{base}{suffix}");
        }
        self.names.insert(term, name.clone());
        name
    }

    pub fn push(&mut self, text: &str) {
        self.store.budget.check();
        self.text.push_str(text);
    }

    pub fn list<T: Copy>(&mut self, items: &[T], separator: &str, mut write: impl FnMut(&mut Self, T)) {
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.push(separator);
            }
            if self.text.len() > self.limit {
                return self.push("...");
            }
            deep(|| write(self, item));
        }
    }

    pub fn terms(&mut self, terms: &[TermId]) {
        self.list(terms, ",", Self::term);
    }

    pub fn term(&mut self, term: TermId) {
        self.operand(term, 0);
    }

    fn bracketed(&mut self, needed: bool, write: impl FnOnce(&mut Self)) {
        self.push(if needed { "(" } else { "" });
        deep(|| write(self));
        self.push(if needed { ")" } else { "" });
    }

    /// Writes a term in a place that binds with `binding`.
    fn operand(&mut self, term: TermId, binding: u8) {
        let store = self.store;
        let arguments = store.arguments(term);
        let mut infix = |sign: &str, own: u8| {
            let (left, right) = if sign == "**" { (own + 1, own) } else { (own, own + 1) };
            self.bracketed(own < binding, |printer| {
                printer.operand(arguments[0], left);
                printer.push(sign);
                printer.operand(arguments[1], right);
            });
        };
        match store.term(term) {
            Term::Interval => infix("..", 1),
            Term::Binary(operator) => infix(operator.text().0, operator.text().1),
            Term::Integer(value) => self.bracketed(value < 0 && binding > 2, |p| _ = write!(p.text, "{value}")),
            Term::Text(text) => _ = write!(self.text, "\"{}\"", store.name(text)),
            Term::Variable(_) => {
                let name = self.name(term);
                self.push(&name);
            }
            Term::Anonymous => self.push("_"),
            Term::Unknown(number) => _ = write!(self.text, "#{number}"),
            Term::Infimum => self.push("#inf"),
            Term::Supremum => self.push("#sup"),
            Term::Unary(Unary::Absolute) => {
                self.push("|");
                self.terms(arguments);
                self.push("|");
            }
            Term::Unary(operator) => self.bracketed(binding > 2, |printer| {
                printer.push(if operator == Unary::Minus { "-" } else { "~" });
                printer.operand(arguments[0], 8);
            }),
            Term::External(name) => {
                _ = write!(self.text, "@{}", store.name(name));
                self.bracketed(true, |printer| printer.terms(arguments));
            }
            Term::Function { name, negative } => {
                self.push(if negative { "-" } else { "" });
                self.push(store.name(name));
                if name == Symbol::EMPTY || !arguments.is_empty() {
                    self.push("(");
                    self.terms(arguments);
                    self.push(if name == Symbol::EMPTY && arguments.len() == 1 { ",)" } else { ")" });
                }
            }
            Term::Pool => self.pool(arguments),
        }
    }

    fn pool(&mut self, alternatives: &[TermId]) {
        let store = self.store;
        let Some(&first) = alternatives.first() else { return };
        let alike = alternatives.iter().all(|&other| {
            store.term(other) == store.term(first) && (store.arguments(other).len() != 1 || !is_tuple(store, other))
        });
        match store.term(first) {
            Term::Function { name, negative } if alike && (name != Symbol::EMPTY || !negative) => {
                self.push(if negative { "-" } else { "" });
                self.push(store.name(name));
                self.bracketed(true, |p| p.list(alternatives, ";", |p, function| p.terms(store.arguments(function))));
            }
            _ => self.bracketed(true, |printer| printer.list(alternatives, ";", Self::term)),
        }
    }

    pub fn formula(&mut self, formula: FormulaId) {
        if self.text.len() > self.limit {
            return self.push("...");
        }
        let store = self.store;
        let parts = store.parts(formula);
        match store.kind(formula) {
            Formula::True => self.push("#true"),
            Formula::False => self.push("#false"),
            Formula::Atom(atom) => self.term(atom),
            Formula::Compare(relation, left, right) => self.comparison(relation, left, right),
            Formula::Chain(first) => {
                self.term(first);
                for &link in parts {
                    if let Formula::Bound(relation, term) = store.kind(link) {
                        _ = write!(self.text, " {} ", relation.text());
                        self.term(term);
                    }
                }
            }
            Formula::Defined(term) => self.comparison(Relation::Equal, term, term),
            kind @ (Formula::Not | Formula::Neg) => {
                self.push(if kind == Formula::Not { "not " } else { "-" });
                let compares = kind == Formula::Neg && !store.kind(parts[0]).is_connective();
                self.bracketed(compares, |printer| printer.subformula(parts[0]));
            }
            Formula::And => self.list(parts, " & ", Self::subformula),
            Formula::Or => self.list(parts, " | ", Self::subformula),
            Formula::Implies => self.list(parts, " -> ", Self::side),
            Formula::Iff => self.list(parts, " <-> ", Self::side),
            Formula::StrongIff => self.list(parts, " <=> ", Self::side),
            Formula::Quantifier { quantifier, bound, .. } => {
                self.push(if quantifier == super::Quantifier::ForAll { "![" } else { "?[" });
                self.terms(store.arguments(bound));
                self.push("]:");
                let is_atom =
                    store.as_atom(parts[0]).and_then(|atom| store.signature(atom)).is_some_and(|s| !s.negative);
                let bare = is_atom || matches!(store.kind(parts[0]), Formula::Quantifier { .. });
                self.bracketed(!bare, |printer| printer.formula(parts[0]));
            }
            Formula::Aggregate(function, side) => self.aggregate(formula, function, side),
            Formula::Conditional(_) => self.conditional(parts),
            Formula::AtLeast(tuple) => {
                let (bound, weights) = store.weights(tuple);
                self.push("#sum{ ");
                self.list(&(0..parts.len()).collect::<Vec<_>>(), "; ", |printer, index| {
                    _ = write!(printer.text, "{},{index} : ", weights[index]);
                    printer.subformula(parts[index]);
                });
                _ = write!(self.text, " }} >= {bound}");
            }
            Formula::Verbatim(text) => {
                let mut variables = store.arguments(text).iter();
                for piece in store.signature(text).into_iter().flat_map(|text| store.name(text.name).split(HOLE)) {
                    self.push(piece);
                    variables.next().into_iter().for_each(|&variable| self.term(variable));
                }
            }
            Formula::Action(action, terms) => {
                _ = write!(self.text, "#{}", format!("{action:?}").to_lowercase());
                self.bracketed(true, |printer| printer.terms(store.arguments(terms)));
            }
            Formula::Bound(..) | Formula::Element(_) => {}
        }
    }

    fn comparison(&mut self, relation: Relation, left: TermId, right: TermId) {
        self.term(left);
        _ = write!(self.text, " {} ", relation.text());
        self.term(right);
    }

    /// An operand of an arrow.
    fn side(&mut self, formula: FormulaId) {
        let is_junction = matches!(self.store.kind(formula), Formula::And | Formula::Or);
        if is_junction { self.formula(formula) } else { self.subformula(formula) }
    }

    fn subformula(&mut self, formula: FormulaId) {
        use Formula::*;
        let loose = matches!(self.store.kind(formula), And | Or | Implies | Iff | StrongIff | Conditional(_));
        self.bracketed(loose, |printer| printer.formula(formula));
    }

    pub fn conditional(&mut self, parts: &[FormulaId]) {
        let Some((&literal, condition)) = parts.split_first() else { return };
        self.subformula(literal);
        if !condition.is_empty() {
            self.push(" : ");
            self.list(condition, ", ", Self::subformula);
        }
    }

    fn aggregate(&mut self, aggregate: FormulaId, function: Function, side: Side) {
        let store = self.store;
        let (bounds, elements) = store.bounds_and_elements(aggregate);
        let mut bounds = bounds.into_iter().filter_map(|bound| match store.kind(bound) {
            Formula::Bound(relation, term) => Some((relation, term)),
            _ => None,
        });
        let (lower, upper) = match (bounds.next(), bounds.next()) {
            (Some(only), None) if matches!(only.0, Relation::AtLeast | Relation::Greater) && side == Side::Head => {
                (Some(only), None)
            }
            (only, None) => (None, only),
            both => both,
        };
        if let Some((relation, term)) = lower {
            self.term(term);
            _ = write!(self.text, " {} ", relation.converse().text());
        }
        self.push(function.text());
        self.push("{ ");
        self.list(&elements, "; ", |printer, element| {
            let (Formula::Element(terms), parts) = store.node(element) else { return };
            printer.terms(store.arguments(terms));
            if function != Function::Set && (!parts.is_empty() || store.arguments(terms).is_empty()) {
                printer.push(" : ");
            }
            if function == Function::Set || side == Side::Head {
                printer.conditional(parts);
            } else {
                printer.list(parts, ", ", Self::subformula);
            }
        });
        self.push(" }");
        if let Some((relation, term)) = upper {
            _ = write!(self.text, " {} ", relation.text());
            self.term(term);
        }
    }
}

fn is_tuple(store: &Store, term: TermId) -> bool {
    store.signature(term).is_some_and(|signature| signature.name == Symbol::EMPTY)
}
