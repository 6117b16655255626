//! Statements, and the theory that they make.

use super::{Action, Formula, FormulaId, Signature, Store, Symbol, TermId};
use crate::fault::Span;

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub item: Item,
}

#[derive(Clone, Debug)]
pub enum Item {
    /// Its free variables are universal.
    Formula(FormulaId),
    Directive(Box<Directive>),
}

/// The statements that have no body.
#[derive(Clone, Debug, PartialEq)]
pub enum Directive {
    /// `#show p/1.`, or `#show.` for none.
    Show(Option<Signature>),
    Const {
        name: Symbol,
        value: TermId,
        overrides: bool,
    },
    /// `#program`, with the part's name and parameters as a function term.
    Program(TermId),
    Script(String),
    /// `#defined p/1.`
    Defined(Signature),
    /// `#project p/1.`
    Project(Signature),
    /// `#include <name>.`
    Library(String),
    /// The text of a `#theory`.
    Theory(String),
}

#[derive(Clone, Debug, Default)]
pub struct Theory {
    pub statements: Vec<Statement>,
    /// Undefined arithmetic drops just the rules that it ends up in, as under F2LP, and not the statement's instance.
    pub drops_by_rule: bool,
    /// The atoms of the `#domain` declarations.
    pub domains: Vec<TermId>,
}

impl Statement {
    pub fn formula(span: Span, formula: FormulaId) -> Statement {
        Statement { span, item: Item::Formula(formula) }
    }

    pub fn directive(span: Span, directive: Directive) -> Statement {
        Statement { span, item: Item::Directive(Box::new(directive)) }
    }
}

impl Theory {
    pub fn formulas(&self) -> impl Iterator<Item = (Span, FormulaId)> + '_ {
        self.statements.iter().filter_map(|statement| match statement.item {
            Item::Formula(formula) => Some((statement.span, formula)),
            Item::Directive(_) => None,
        })
    }

    pub fn directives(&self) -> impl Iterator<Item = (Span, &Directive)> {
        self.statements.iter().filter_map(|statement| match &statement.item {
            Item::Directive(directive) => Some((statement.span, &**directive)),
            Item::Formula(_) => None,
        })
    }

    /// The `#const` definitions, those that override last.
    pub fn constants(&self) -> Vec<(Symbol, TermId)> {
        let of_rank = |rank| {
            self.directives().filter_map(move |(_, directive)| match *directive {
                Directive::Const { name, value, overrides } if overrides == rank => Some((name, value)),
                _ => None,
            })
        };
        of_rank(false).chain(of_rank(true)).collect()
    }

    /// Whether it is for clingo's incremental mode.
    pub fn is_incremental(&self) -> bool {
        self.directives().any(|(_, directive)| matches!(directive, Directive::Library(name) if name == "incmode"))
    }

    /// The predicates that `#show` names. `None` if there is no such line, so that every atom is shown.
    pub fn shown(&self) -> Option<Vec<Signature>> {
        let lines: Vec<_> = (self.directives())
            .filter_map(|(_, directive)| if let Directive::Show(shown) = *directive { Some(shown) } else { None })
            .collect();
        (!lines.is_empty()).then(|| lines.into_iter().flatten().collect())
    }
}

impl Store {
    /// The directive that a statement is, with its terms.
    pub fn action(&self, statement: FormulaId) -> Option<(Action, TermId)> {
        let head = match self.node(statement) {
            (Formula::Implies, &[_, head]) => head,
            _ => statement,
        };
        if let Formula::Action(action, terms) = self.kind(head) { Some((action, terms)) } else { None }
    }
}
