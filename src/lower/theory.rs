//! Statements, and the theory that they make.

use itertools::Itertools;

use super::reading::GuardReading;
use super::sentence::{Core, Sentence};
use crate::fault::{Result, Span};
use crate::logic::{
    Arithmetic, Directive, Evaluator, Flags, Formula, FormulaId, Negation, Signature, Store, Symbol, TermId,
};

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub item: Item,
}

#[derive(Clone, Debug)]
pub enum Item {
    Sentence(Sentence),
    Directive(Box<Directive>),
}

#[derive(Clone, Debug, Default)]
pub struct Theory {
    pub statements: Vec<Statement>,
    /// A predicate that the source does not have, and that is not to be shown.
    pub hidden: Option<Signature>,
    /// The atoms of the `#domain` declarations.
    pub domains: Vec<TermId>,
    pub negation: Negation,
    pub arithmetic: Arithmetic,
    /// The predicates that `#extensional` names.
    pub extensional: Vec<Signature>,
    /// The guard of each `?` that needs one.
    pub readings: Vec<GuardReading>,
}

impl Statement {
    pub fn sentence(span: Span, sentence: Sentence) -> Statement {
        Statement { span, item: Item::Sentence(sentence) }
    }

    pub fn as_sentence(&self) -> Option<&Sentence> {
        if let Item::Sentence(sentence) = &self.item { Some(sentence) } else { None }
    }

    pub fn directive(span: Span, directive: Directive) -> Statement {
        Statement { span, item: Item::Directive(Box::new(directive)) }
    }
}

impl Theory {
    pub fn sentences(&self) -> impl Iterator<Item = (Span, &Sentence)> {
        self.statements.iter().filter_map(|statement| Some((statement.span, statement.as_sentence()?)))
    }

    /// The sentences as they are written.
    pub fn formulas(&self) -> impl Iterator<Item = (Span, FormulaId)> {
        self.sentences().map(|(span, sentence)| (span, sentence.written))
    }

    /// A formula for each statement: the core if there is one, and `#true` for a directive.
    pub(super) fn cores(&self) -> impl Iterator<Item = FormulaId> {
        self.statements.iter().map(|statement| match &statement.item {
            Item::Sentence(sentence) => sentence.core().map_or(sentence.written, Core::formula),
            Item::Directive(_) => FormulaId::TRUE,
        })
    }

    pub fn directives(&self) -> impl Iterator<Item = (Span, &Directive)> {
        self.statements.iter().filter_map(|statement| match &statement.item {
            Item::Directive(directive) => Some((statement.span, &**directive)),
            Item::Sentence(_) => None,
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
        Theory {
            statements: statements.cloned().collect(),
            domains: self.domains.clone(),
            extensional: self.extensional.clone(),
            readings: Vec::new(),
            ..*self
        }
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

    pub fn defines(&self, constant: Symbol) -> bool {
        self.directives().any(|(_, line)| matches!(*line, Directive::Const { name, .. } if name == constant))
    }

    /// Adds a `#const` for each of these names that has none.
    pub fn define(&mut self, definitions: &[(Symbol, TermId)]) {
        let missing = definitions.iter().rev().unique_by(|(name, _)| name).filter(|&&(name, _)| !self.defines(name));
        let lines = missing.map(|&(name, value)| Directive::Const { name, value, overrides: false }).collect_vec();
        self.statements.extend(lines.into_iter().map(|line| Statement::directive(Span::default(), line)));
    }

    pub fn optimises(&self, store: &Store) -> bool {
        self.formulas().any(|(_, statement)| store.is_cost(statement))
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

    /// The predicates of which some atoms are shown, as by `#show p(X) : p(X), d(X).`
    pub fn partly_shown(&self, store: &Store) -> Vec<Signature> {
        self.formulas()
            .filter_map(|(_, statement)| store.shown_atom(statement))
            .filter_map(|atom| store.signature(atom))
            .collect()
    }

    /// The atoms that the theory has as it is written, with their opposites where they stand under explicit negation.
    pub fn mentioned(&self, store: &mut Store) -> Result<Vec<FormulaId>> {
        let statements = self.formulas().map(|(_, statement)| statement).collect_vec();
        let mut negated = Vec::new();
        for &statement in &statements {
            store.walk(statement, |node| {
                let negates = matches!(store.kind(node), Formula::Neg | Formula::StrongIff);
                negated.extend(negates.then_some(node));
                !negates && store.has(node, Flags::DERIVED)
            });
        }
        let mut terms = store.atoms(&statements).into_iter().filter_map(|atom| store.as_atom(atom)).collect_vec();
        for atom in store.atoms(&negated) {
            terms.extend(store.as_atom(atom).map(|atom| store.opposite(atom)));
        }
        let externals = statements.iter().filter_map(|&statement| store.action(statement));
        terms.extend(externals.filter_map(|(_, terms)| store.arguments(terms).first()));
        terms.retain(|&atom| store.signatures(atom).any(|signature| !store.is_internal(signature.name)));
        let evaluator = Evaluator::new(store, &self.constants())?;
        let atoms = terms.into_iter().map(|atom| {
            let atom = evaluator.atom(store, atom);
            store.atom(atom)
        });
        Ok(atoms.collect())
    }
}
