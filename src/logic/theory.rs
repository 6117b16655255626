//! Statements, and the theory that they make.

use itertools::Itertools;

use super::{Action, Formula, FormulaId, Negation, Signature, Store, Symbol, TermId};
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
    pub negation: Negation,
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

    /// For each statement, the part that the last `#program` line before it names.
    pub fn parts(&self) -> impl Iterator<Item = Option<TermId>> {
        self.statements.iter().scan(None, |part, statement| {
            if let Item::Directive(directive) = &statement.item
                && let Directive::Program(own) = **directive
            {
                *part = Some(own);
            }
            Some(*part)
        })
    }

    pub fn only_directives(&self) -> Theory {
        let statements = self.statements.iter().filter(|statement| matches!(statement.item, Item::Directive(_)));
        Theory { statements: statements.cloned().collect(), domains: self.domains.clone(), ..*self }
    }

    /// Hides the atoms that an aspif program left without a name.
    pub fn hide_unnamed(&mut self, store: &Store) {
        if store.has_unnamed() && self.shown().is_none() {
            let predicates = self.formulas().flat_map(|(_, formula)| store.predicates(formula)).unique();
            let named = predicates.filter(|signature| !store.is_internal(signature.name)).map(Some).collect_vec();
            let lines = if named.is_empty() { vec![None] } else { named };
            self.statements
                .extend(lines.into_iter().map(|shown| Statement::directive(Span::default(), Directive::Show(shown))));
        }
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
