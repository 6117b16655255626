//! The actions of the grammar for terms and formulas.

use itertools::Itertools;
use logos::Logos;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::prepare::{text_of, too_deep};
use super::sources::File;
use super::split::one_line;
use super::style::Dialect;
use super::token::{Keyword, Token, variable_name};
use crate::fault::{Fault, Result, Span};
use crate::logic::{
    Binary, Directive, Evaluator, Formula, FormulaId, Function, Quantifier, Relation, Side, Store, Symbol, Term,
    TermId, Unary, Variable,
};
use crate::stack::MAX_DEPTH;

pub type Arguments = SmallVec<[TermId; 4]>;

/// A statement as read. Its variables are not yet tied to their quantifiers, and each aggregate that could be a choice is one.
pub enum Parsed {
    Formula(FormulaId),
    Formulas(Vec<FormulaId>),
    Directive(Directive),
    Include(String),
    /// A directive that takes effect on other statements, with its terms and its body.
    Declaration(Keyword, Vec<TermId>, Vec<FormulaId>),
    Terms(Vec<TermId>),
}

pub struct Builder<'a, 'b> {
    pub store: &'b mut Store,
    pub file: &'a File,
    pub dialect: Dialect,
    pub costs: &'b mut i32,
    /// Each `#even` and `#odd` of the statement, as a test and as a head.
    pub parities: Vec<(FormulaId, FormulaId)>,
    /// The statement's chains of comparisons that have arithmetic, each with its place.
    pub partial_chains: FxHashMap<FormulaId, u32>,
}

fn is_negated_constant(store: &Store, term: TermId) -> bool {
    store.as_constant(term).is_some() && matches!(store.term(term), Term::Function { negative: true, .. })
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(store: &'b mut Store, file: &'a File, dialect: Dialect, costs: &'b mut i32) -> Self {
        Builder { store, file, dialect, costs, parities: Vec::new(), partial_chains: FxHashMap::default() }
    }

    pub fn text(&self, start: u32, end: u32) -> &'a str {
        text_of(self.file, (start, Token::Name, end))
    }

    pub fn number(&mut self, start: u32, end: u32) -> Result<TermId> {
        let text = self.text(start, end);
        let (radix, digits) = match text.get(..2) {
            Some("0x") => (16, &text[2..]),
            Some("0o") => (8, &text[2..]),
            Some("0b") => (2, &text[2..]),
            _ => (10, text),
        };
        let value = i64::from_str_radix(digits, radix).unwrap_or(i64::MAX);
        // The least integer has no positive twin, so it is built as the negation of this stand-in.
        if value == 1 << 31 && self.text(self.file.start, start).trim_end().ends_with('-') {
            let least = self.store.integer(i32::MIN);
            return Ok(self.store.add_term(Term::Unary(Unary::Minus), &[least]));
        }
        Ok(self.store.integer(Evaluator::in_range(value).map_err(|fault| fault.at(Span::new(start, end)))?))
    }

    pub fn string(&mut self, start: u32, end: u32) -> TermId {
        let text = self.store.symbol(self.text(start + 1, end - 1));
        self.store.add_term(Term::Text(text), &[])
    }

    pub fn variable(&mut self, start: u32, end: u32) -> TermId {
        self.store.variable(&variable_name(self.text(start, end)))
    }

    pub fn binder(&mut self, start: u32, end: u32) -> TermId {
        let name = self.store.symbol(&variable_name(self.text(start, end)));
        self.store.add_term(Term::Variable(Variable { name, place: start, copy: 0, local: false }), &[])
    }

    /// A variable that the input does not have, as it is read and as a quantifier at `start` binds it.
    pub fn made_up_binder(&mut self, start: u32) -> (TermId, TermId) {
        let read = self.store.fresh_variable("N");
        let bound = self.store.as_variable(read).map(|own| Term::Variable(Variable { place: start.max(1), ..own }));
        (read, bound.map_or(read, |bound| self.store.add_term(bound, &[])))
    }

    pub fn function(&mut self, name: &str, external: bool, pool: Vec<Arguments>) -> TermId {
        let name = self.store.symbol(name);
        let kind = if external { Term::External(name) } else { Term::Function { name, negative: false } };
        let alternatives: Arguments = pool.iter().map(|arguments| self.store.add_term(kind, arguments)).collect();
        self.pool(&alternatives)
    }

    pub fn pool(&mut self, alternatives: &[TermId]) -> TermId {
        if let [only] = *alternatives { only } else { self.store.add_term(Term::Pool, alternatives) }
    }

    /// An operation, evaluated at once if its operands are integers.
    pub fn operation(&mut self, span: Span, kind: Term, operands: &[TermId]) -> Result<TermId> {
        let store = &mut *self.store;
        let is_least_negated = |term| {
            store.term(term) == Term::Unary(Unary::Minus)
                && store.as_integer(store.arguments(term)[0]) == Some(i32::MIN)
        };
        let integers: Option<SmallVec<[i32; 2]>> = operands.iter().map(|&operand| store.as_integer(operand)).collect();
        let value = match (kind, integers.as_deref()) {
            (Term::Unary(Unary::Minus), None) if is_least_negated(operands[0]) => Some(i64::from(i32::MIN)),
            (_, None) if operands.iter().any(|&operand| is_least_negated(operand)) => Some(i64::MAX),
            (Term::Unary(operator), Some(&[operand])) => Some(operator.apply(operand)),
            (Term::Binary(operator), Some(&[left, right])) => operator.apply(left, right),
            _ => None,
        };
        let term = match (value, kind) {
            (Some(value), _) => store.integer(Evaluator::in_range(value).map_err(|fault| fault.at(span))?),
            // `--c` is not `c` if that is defined as a string.
            (None, Term::Unary(Unary::Minus)) if !is_negated_constant(store, operands[0]) => {
                store.opposite(operands[0])
            }
            (None, _) => store.add_term(kind, operands),
        };
        if store.term_depth(term) > MAX_DEPTH + 8 { Err(too_deep(span)) } else { Ok(term) }
    }

    pub fn is_atom(&self, term: TermId) -> bool {
        let named = |term| self.store.signature(term).is_some_and(|signature| signature.name != Symbol::EMPTY);
        named(term)
            || (self.store.term(term) == Term::Pool && self.store.arguments(term).iter().all(|&term| named(term)))
    }

    pub fn atom(&mut self, span: Span, mut term: TermId) -> Result<FormulaId> {
        if self.store.term(term) == Term::Unary(Unary::Minus) {
            term = Evaluator::default().term(self.store, term);
        }
        let help = match (self.store.term(term), self.store.arguments(term)) {
            _ if self.is_atom(term) => return Ok(self.store.atom(term)),
            // gringo 3's `atom@priority` has the weight 1.
            (Term::Binary(Binary::At), &[atom, priority]) if self.dialect == Dialect::F2lp => {
                let one = self.store.integer(1);
                let weight = self.store.operation(Binary::At, one, priority);
                return Ok(self.store.compare(Relation::Equal, atom, weight));
            }
            (Term::Binary(Binary::And | Binary::Or), _) => {
                "with `:-`, `&` is bitwise: separate a body with commas, put the formula in brackets, or write `<-`"
            }
            (Term::Variable(_), _) => "a name that starts with a capital is a variable; start an atom in lower case",
            _ => "compare it with another term; if `<-` was meant as `< -`, put a space in it",
        };
        Err(Fault::input("expected an atom or a comparison, found a term").at(span).help(help))
    }

    pub fn not(&mut self, formula: FormulaId) -> FormulaId {
        self.store.add(Formula::Not, &[formula])
    }

    pub fn binary(&mut self, kind: Formula, left: FormulaId, right: FormulaId) -> FormulaId {
        self.store.add(kind, &[left, right])
    }

    /// F2LP reads `F <- G` as the text `G -> F`, and then groups the arrows to the left.
    pub fn arrows_of_f2lp(&mut self, sides: Vec<Vec<FormulaId>>) -> FormulaId {
        let operands = sides.into_iter().rev().flatten();
        operands.reduce(|left, right| self.binary(Formula::Implies, left, right)).unwrap_or(FormulaId::TRUE)
    }

    pub fn neg(&mut self, formula: FormulaId) -> FormulaId {
        match self.store.as_atom(formula) {
            Some(atom) => {
                let opposite = self.store.opposite(atom);
                self.store.atom(opposite)
            }
            None => self.store.add(Formula::Neg, &[formula]),
        }
    }

    pub fn quantifier(&mut self, quantifier: Quantifier, variables: &[TermId], body: FormulaId) -> FormulaId {
        let (bound, free) = (self.store.tuple(variables), self.store.tuple(&[]));
        self.store.add(Formula::Quantifier { quantifier, bound, free }, &[body])
    }

    pub fn conditional(&mut self, literal: FormulaId, mut condition: Vec<FormulaId>) -> FormulaId {
        if condition.is_empty() {
            condition.push(FormulaId::TRUE);
        }
        condition.insert(0, literal);
        self.store.add(Formula::Conditional(Side::Body), &condition)
    }

    pub fn element(&mut self, terms: &[TermId], parts: &[FormulaId]) -> FormulaId {
        let terms = self.store.tuple(terms);
        self.store.add(Formula::Element(terms), parts)
    }

    /// An element `terms : condition`. Only if the condition is one literal can a head choose that.
    pub fn plain_element(&mut self, terms: &[TermId], condition: &[FormulaId]) -> (FormulaId, Side) {
        let may_choose = condition.len() < 2 && condition.iter().all(|&part| self.store.kind(part) != Formula::And);
        (self.element(terms, condition), if may_choose { Side::Head } else { Side::Body })
    }

    /// A literal followed by its condition, if it has one.
    pub fn literal_and_condition(&self, item: FormulaId) -> Vec<FormulaId> {
        match self.store.node(item) {
            (Formula::Conditional(_), parts) => parts.to_vec(),
            _ => vec![item],
        }
    }

    pub fn set(&mut self, items: Vec<FormulaId>) -> Vec<FormulaId> {
        items.into_iter().map(|item| self.element(&[], &self.literal_and_condition(item))).collect()
    }

    pub fn aggregate(
        &mut self,
        lower: Option<(TermId, Relation)>,
        (function, side, elements): (Function, Side, Vec<FormulaId>),
        upper: Option<(Relation, TermId)>,
    ) -> FormulaId {
        let bounds = lower.map(|(term, relation)| (relation.converse(), term)).into_iter().chain(upper);
        let mut parts =
            bounds.map(|(relation, term)| self.store.add(Formula::Bound(relation, term), &[])).collect_vec();
        parts.extend(elements);
        self.store.add(Formula::Aggregate(function, side), &parts)
    }

    /// A theory atom, or the text of a `#spatom`.
    pub fn verbatim(&mut self, start: u32, end: u32) -> FormulaId {
        let text = self.text(start, end);
        let inside = text.strip_prefix("#spatom").and_then(|text| text.split_once('{')?.1.strip_suffix('}'));
        let text = one_line(inside.unwrap_or(text).trim());
        let (mut pieces, mut variables, mut done) = (Vec::new(), Vec::new(), 0);
        for (_, range) in Token::lexer(&text).spanned().filter(|(token, _)| *token == Ok(Token::Variable)) {
            pieces.push(text[done..range.start].to_owned());
            done = range.end;
            variables.push(self.store.variable(&text[range]));
        }
        pieces.push(text[done..].to_owned());
        self.store.verbatim(&pieces, &variables)
    }

    pub fn rule(&mut self, mut head: Vec<FormulaId>, mut body: Vec<FormulaId>) -> Parsed {
        self.shift_chains(&mut head, &mut body);
        let mut join = |kind, parts: &[FormulaId], empty| match *parts {
            [] => empty,
            [only] => only,
            _ => self.store.add(kind, parts),
        };
        let (head, conjunction) =
            (join(Formula::Or, &head, FormulaId::FALSE), join(Formula::And, &body, FormulaId::TRUE));
        Parsed::Formula(if body.is_empty() { head } else { self.store.add(Formula::Implies, &[conjunction, head]) })
    }
}
