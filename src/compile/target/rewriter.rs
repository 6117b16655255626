//! How a step is run over a program, and what it needs to make rules and new predicates.

use itertools::Itertools;

use super::capabilities::Capabilities;

use crate::compile::names::{Description, Named, Names, Role};
use crate::emit::{Content, Line};
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{
    Directive, Formula, FormulaId, Literal, Ranges, Rule, Signature, Store, TermId, Variables, no_range,
};
use crate::lower::Theory;

/// The rules that take the place of one, or `None` if it stays.
pub type Step = Result<Option<Vec<Rule>>>;

pub struct Listing<'a, 'b> {
    pub store: &'a mut Store,
    pub names: &'a mut Names<'b>,
    pub theory: &'a Theory,
    pub can: &'a Capabilities,
    pub log: &'a Log<'a>,
    pub lines: Vec<Line>,
    pub given: Vec<(usize, Signature)>,
}

impl Listing<'_, '_> {
    /// Applies a step to each rule, and to the definitions that it makes. Those follow the rule.
    pub fn rewrite(&mut self, mut step: impl FnMut(&mut Rewriter, &Rule) -> Step) -> Result<()> {
        let (mut done, mut pending, mut part) = (Vec::with_capacity(self.lines.len()), Vec::new(), None);
        let mut lines = std::mem::take(&mut self.lines).into_iter();
        while let Some(line) = pending.pop().or_else(|| lines.next()) {
            let rule = match &line.content {
                Content::Rule(rule) => rule,
                Content::Directive(directive) => {
                    if let Directive::Program(own) = **directive {
                        part = Some(own);
                    }
                    done.push(line);
                    continue;
                }
            };
            let (statement, Listing { store, names, can, log, theory, given, .. }) = (line.origin as usize, &mut *self);
            let span = theory.statements[statement].span;
            let mut rewriter =
                Rewriter { store, names, can, log, statement, span, part, definitions: Vec::new(), given: Vec::new() };
            let rules = step(&mut rewriter, rule).map_err(|fault| fault.at(span))?;
            given.extend(rewriter.given.into_iter().map(|predicate| (statement, predicate)));
            pending.extend(rewriter.definitions.into_iter().rev());
            match rules {
                Some(rules) => done.extend(rules.into_iter().map(|rule| Line { content: Content::Rule(rule), ..line })),
                None => done.push(line),
            }
        }
        self.lines = done;
        Ok(())
    }
}

/// The work of one step on one rule.
pub struct Rewriter<'a, 'b> {
    pub store: &'a mut Store,
    pub names: &'a mut Names<'b>,
    pub can: &'a Capabilities,
    log: &'a Log<'a>,
    pub statement: usize,
    span: Span,
    part: Option<TermId>,
    definitions: Vec<Line>,
    /// The predicates that the new rules take to be settled without recursion.
    pub given: Vec<Signature>,
}

impl Rewriter<'_, '_> {
    pub fn warn(&self, warning: Fault) {
        self.log.warn_once(warning.at(self.span));
    }

    /// A few of the `known` literals that, with `own`, give each of `needed` a range.
    pub fn guards(&self, known: &[FormulaId], own: &[FormulaId], needed: &[TermId]) -> Result<Vec<FormulaId>> {
        let guards = Ranges::clingo(self.store).guards(known, own, &Variables::default(), needed);
        guards.map_err(|variable| no_range(self.store, variable))
    }

    pub fn invent(&mut self, role: Role, meaning: &[FormulaId], arguments: &[TermId]) -> Result<Named> {
        self.names.invent(self.store, Description { role, meaning, arguments, part: self.part })
    }

    /// Adds a rule to the definition of a predicate, unless that has its rules already.
    pub fn define(&mut self, named: &Named, head: &[FormulaId], body: &[FormulaId]) {
        if named.is_first {
            self.add(named.predicate, head, body);
        }
    }

    pub fn add(&mut self, defined: Signature, head: &[FormulaId], body: &[FormulaId]) {
        self.definitions
            .extend(rule(self.store, head, body).map(|rule| Line::of_rule(self.statement, Some(defined), rule)));
    }

    /// An atom that holds where the `known` literals do, if one of the bodies does for some values of its other variables.
    pub fn project(
        &mut self,
        role: Role,
        known: &[FormulaId],
        bodies: &[Vec<FormulaId>],
        arguments: &[TermId],
    ) -> Result<Named> {
        let bodies: Vec<Vec<_>> = bodies
            .iter()
            .map(|body| Ok([&self.guards(known, body, arguments)?[..], body].concat()))
            .collect::<Result<_>>()?;
        let meaning = match &bodies[..] {
            [only] => only.clone(),
            _ => {
                let cases = bodies.iter().map(|body| self.store.and(body)).collect_vec();
                vec![self.store.or(&cases)]
            }
        };
        let named = self.invent(role, &meaning, arguments)?;
        bodies.iter().for_each(|body| self.define(&named, &[named.atom], body));
        Ok(named)
    }

    /// Literals for formulas in which `_` has become a `?`.
    pub fn without_projections(&mut self, known: &[FormulaId], formulas: &[FormulaId]) -> Result<Vec<FormulaId>> {
        let opened = formulas.iter().flat_map(|&formula| match self.store.node(formula) {
            (Formula::Quantifier { .. }, &[body]) => self.store.conjuncts(body),
            _ => vec![formula],
        });
        let mut literals = opened.collect_vec();
        let known = [known, &literals].concat();
        for literal in &mut literals {
            let (mut projection, mut nots) = (*literal, 0);
            while let (Formula::Not, &[inner]) = self.store.node(projection) {
                (projection, nots) = (inner, nots + 1);
            }
            if let (Formula::Quantifier { .. }, &[body]) = self.store.node(projection) {
                let cases = [self.store.conjuncts(body)];
                let leaf = self.project(Role::Subformula, &known, &cases, &self.store.variables(projection))?.atom;
                *literal = Literal { leaf, nots }.formula(self.store);
            }
        }
        Ok(literals)
    }
}

/// `not` before a literal, of which three are one.
pub fn negated(store: &mut Store, literal: FormulaId) -> FormulaId {
    match Literal::of(store, literal) {
        Some(Literal { leaf, nots: 2 }) => store.not(leaf),
        _ => store.not(literal),
    }
}

/// The rule with these literals, unless it says nothing. It has no constant, and no comparison but in its positive body.
pub fn rule(store: &mut Store, head: &[FormulaId], body: &[FormulaId]) -> Option<Rule> {
    let literals = |store: &Store, side: &[FormulaId]| {
        side.iter().filter_map(|&formula| Literal::of(store, formula)).collect_vec()
    };
    debug_assert!(literals(store, head).len() == head.len() && literals(store, body).len() == body.len());
    let is_rigid = |store: &Store, own: &Literal| {
        matches!(store.kind(own.leaf), Formula::Compare(..) | Formula::True | Formula::False)
    };
    let (mut head, mut body) = (literals(store, head), literals(store, body));
    let is_constraint = head.iter().all(|own| own.nots > 0 || is_rigid(store, own));
    for own in head.extract_if(.., |own| is_constraint || own.nots == 2 || is_rigid(store, own)) {
        body.push(Literal { nots: u8::from(own.nots != 1), ..own });
    }
    let mut kept = Vec::new();
    for own in body {
        match store.kind(own.leaf) {
            Formula::True | Formula::False if (own.leaf == FormulaId::TRUE) == (own.nots != 1) => {}
            Formula::True | Formula::False => return None,
            Formula::Compare(..) => {
                let formula = own.formula(store);
                kept.push(Literal::positive(store.without_negated_comparison(formula)));
            }
            _ => kept.push(own),
        }
    }
    Some(Rule::new(head, kept.into_iter().unique()))
}
