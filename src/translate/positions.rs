//! Replaces quantifiers and aggregates by literals, each as its position in the rule allows.

use itertools::Itertools;

use super::Aux;
use super::compiler::Compiler;
use super::split::Piece;
use crate::fault::Result;
use crate::logic::{Flags, Formula, FormulaId, Literal, Side, Variables};
use crate::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    /// Under nothing but `&` and `|` in a head. It ends up only in heads.
    Head,
    /// Likewise in a body. It ends up only in positive bodies.
    Body,
    /// Within a nested implication. If `positive`, it may end up in a head.
    Nested { positive: bool },
    /// Under `not`, where only the world there counts.
    Tested,
}

impl Position {
    pub fn is_positive(self) -> bool {
        matches!(self, Position::Head | Position::Nested { positive: true })
    }

    /// The positions of the antecedent and the consequent of an implication in this position.
    pub fn sides(self) -> [Position; 2] {
        let positive = self.is_positive();
        if self == Position::Tested {
            [self; 2]
        } else {
            [!positive, positive].map(|positive| Position::Nested { positive })
        }
    }
}

impl Compiler<'_> {
    /// The piece as an implication without quantifiers.
    pub fn place(&mut self, Piece { mut body, head }: Piece) -> Result<FormulaId> {
        let is_directive = matches!(self.store.kind(head), Formula::Action(..));
        for part in &mut body {
            // A constraint or a directive only tests its body.
            let is_negated = self.store.kind(*part) == Formula::Not && self.store.has(*part, Flags::QUANTIFIER);
            if (is_directive && Literal::of(self.store, *part).is_none()) || (head == FormulaId::FALSE && is_negated) {
                *part = self.classically(*part, true)?;
            }
        }
        let whole = self.store.rule(&body, head);
        let variables = self.store.variables(whole);
        if !variables.is_empty() {
            self.add_intervals(&mut body, &Variables::default(), false);
            self.add_firm_guards(&mut body, head, &Variables::default());
        }
        let conjunction = self.store.and(&body);
        let mark = self.context.enter(self.store, conjunction);
        for part in &mut body {
            *part = match self.projection(*part, variables.len())? {
                Some(atom) => atom,
                None => self.literals(*part, Position::Body)?,
            };
        }
        let head = match self.store.kind(head) {
            Formula::Aggregate(_, Side::Head) => self.with_simple_elements(head)?,
            _ => self.literals(head, Position::Head)?,
        };
        self.context.leave(self.store, mark);
        Ok(self.store.rule(&body, head))
    }

    /// A predicate for a `?` in a body, if the rule has other variables, whose instances would multiply with its own.
    fn projection(&mut self, part: FormulaId, variables: usize) -> Result<Option<FormulaId>> {
        let (Formula::Quantifier { universal: false, free, .. }, &[body]) = self.store.node(part) else {
            return Ok(None);
        };
        let free = self.store.arguments(free).to_vec();
        let stands_alone = self.ranges().unbound(&[body], &Variables::default(), &free).is_none();
        if self.options.aux == Aux::Never || variables <= free.len() || !stands_alone {
            return Ok(None);
        }
        let opened = self.literals(part, Position::Body)?;
        self.name_over(opened, &free).map(Some)
    }

    /// A formula that may replace this one in its position, and has only literals under its connectives.
    pub fn literals(&mut self, formula: FormulaId, position: Position) -> Result<FormulaId> {
        if !self.store.has(formula, Flags::QUANTIFIER | Flags::AGGREGATE | Flags::WEIGHTS) {
            return Ok(formula);
        }
        let key = (formula, position, self.context.id());
        if let Some(&known) = self.placed.get(&key) {
            return Ok(known);
        }
        let placed = deep(|| self.replace(formula, position))?;
        // An opened `?` must have new variables each time.
        if position != Position::Body {
            self.placed.insert(key, placed);
        }
        Ok(placed)
    }

    /// Runs `work` where the formula is known to hold.
    pub fn assuming<T>(&mut self, formula: FormulaId, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.context.enter(self.store, formula);
        let result = work(self);
        self.context.leave(self.store, mark);
        result
    }

    fn replace(&mut self, formula: FormulaId, position: Position) -> Result<FormulaId> {
        use Position::*;
        let (kind, parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let is_gringo = !self.options.is_portable();
        match (kind, position) {
            (Formula::Or, Body) if self.projects => {
                let mut disjuncts = Vec::new();
                for part in parts {
                    let (free, placed) = (self.store.variables(part), self.literals(part, Body)?);
                    let is_opened = self.store.variables(placed).iter().any(|variable| !free.contains(variable));
                    disjuncts.push(if is_opened { self.name_over(placed, &free)? } else { placed });
                }
                Ok(self.store.or(&disjuncts))
            }
            (Formula::And | Formula::Or, _) => {
                let all = kind == Formula::And;
                // A conjunction in a head may get a name, whose definition must be able to test it.
                let position =
                    if all && position == Head && self.projects { Nested { positive: true } } else { position };
                let (known, parts) =
                    if all { (formula, self.store.conjuncts(formula)) } else { (FormulaId::TRUE, parts) };
                let parts: Vec<_> =
                    self.assuming(known, |this| parts.iter().map(|&part| this.literals(part, position)).try_collect())?;
                Ok(self.store.junction(all, &parts))
            }
            (Formula::Implies, _) => self.assuming(parts[0], |this| {
                let [left, right] = position.sides();
                let (antecedent, consequent) = (this.literals(parts[0], left)?, this.literals(parts[1], right)?);
                Ok(this.store.implies(antecedent, consequent))
            }),
            (Formula::Not, _) => {
                let denied = self.classically(parts[0], true)?;
                if let (Formula::Quantifier { .. }, Body, Aux::Never, true) =
                    (self.store.kind(denied), position, self.options.aux, is_gringo)
                {
                    let (free, body) = (self.store.variables(denied), self.open(denied));
                    let denial = self.store.implies(body, FormulaId::FALSE);
                    return self.for_all(denial, &free);
                }
                let denied = self.literals(denied, Tested)?;
                Ok(self.store.not(denied))
            }
            (Formula::Quantifier { universal: false, .. }, Body) => {
                let free: Variables = self.store.variables(formula).into_iter().collect();
                let mut body = vec![self.open(formula)];
                self.add_intervals(&mut body, &free, false);
                self.add_firm_guards(&mut body, FormulaId::FALSE, &free);
                let body = self.store.and(&body);
                self.literals(body, Body)
            }
            (Formula::Quantifier { universal: false, .. }, Tested) => {
                let opened = self.literals(formula, Body)?;
                self.name_over(opened, &self.store.variables(formula))
            }
            (Formula::Quantifier { universal: true, .. }, Body) => {
                self.for_all(formula, &self.store.variables(formula))
            }
            (Formula::Quantifier { universal: false, .. }, Head) => {
                self.for_some(&[formula], &self.store.variables(formula))
            }
            (Formula::Quantifier { .. }, _) => self.name(formula),
            (Formula::Conditional(Side::Body), Body)
                if is_gringo && parts.iter().all(|&part| Literal::is_simple(self.store, part)) =>
            {
                Ok(formula)
            }
            (Formula::Conditional(Side::Head), Head)
                if is_gringo
                    && self.store.as_atom(parts[0]).is_some()
                    && parts.iter().all(|&part| Literal::is_simple(self.store, part)) =>
            {
                Ok(formula)
            }
            (Formula::Conditional(_), _) => {
                let quantified = self.unfold_conditional(formula)?;
                self.literals(quantified, position)
            }
            (Formula::Aggregate(_, Side::Head), _) => {
                let unfolded = self.unfold_choice(formula)?;
                self.literals(unfolded, position)
            }
            _ => self.test(formula, position),
        }
    }
}
