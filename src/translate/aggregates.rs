//! Aggregates, choices and conditional literals within formulas.

use itertools::Itertools;

use super::compiler::Compiler;
use super::positions::Position;
use crate::emit::Target;
use crate::fault::{Fault, Result};
use crate::logic::{Flags, Formula, FormulaId, Function, Literal, Relation, Side, Store, TermId, desugar_scope};

fn has_implication(store: &Store, formula: FormulaId) -> bool {
    let mut found = false;
    store.walk(formula, |node| {
        found |= store.kind(node) == Formula::Implies;
        matches!(store.kind(node), Formula::And | Formula::Or | Formula::Quantifier { .. })
    });
    found
}

impl Compiler<'_> {
    /// Whether a choice can stay the head of the rules for this body.
    pub fn keeps_choice(&self, choice: FormulaId, body: &[FormulaId]) -> bool {
        let store = &*self.store;
        let (bounds, elements) = store.bounds_and_elements(choice);
        let is_plain = |&element: &FormulaId| matches!(*store.parts(element), [atom] if store.as_atom(atom).is_some());
        let chooses_literals =
            |&element: &FormulaId| store.parts(element).first().is_some_and(|&first| Literal::is_simple(store, first));
        let fits = match self.options.target {
            Target::Gringo => elements.iter().all(chooses_literals),
            Target::AspCore => {
                store.kind(choice) == Formula::Aggregate(Function::Set, Side::Head)
                    && !store.has(choice, Flags::POOL | Flags::INTERVAL | Flags::ARITHMETIC | Flags::ANONYMOUS)
                    && bounds.is_empty()
                    && !elements.is_empty()
                    && elements.iter().all(is_plain)
            }
            Target::Dlv => false,
        };
        fits && !body.iter().any(|&part| has_implication(store, part))
    }

    /// The terms and parts of an element or a conditional literal, with its local variables made ordinary ones.
    pub fn opened_element(&mut self, element: FormulaId) -> (Vec<TermId>, Vec<FormulaId>, Vec<TermId>) {
        let store = &mut *self.store;
        let in_terms = store.kind(element).terms().into_iter().flat_map(|tuple| store.term_variables(tuple));
        let variables = in_terms.chain(store.parts(element).iter().flat_map(|&part| store.variables(part))).unique();
        let locals = variables
            .filter(|&variable| store.as_variable(variable).is_some_and(|variable| variable.local))
            .collect_vec();
        let renaming = store.renaming(&locals, false);
        let element = store.substitute(element, &renaming);
        let terms = store.kind(element).terms().into_iter().flat_map(|tuple| store.arguments(tuple).to_vec()).collect();
        (terms, store.parts(element).to_vec(), locals.iter().map(|local| renaming[local]).collect())
    }

    /// Gives each comparison its complement, as the normal form does outside elements.
    pub fn normal(&mut self, formula: FormulaId) -> Result<FormulaId> {
        super::negation::normal_form(self.store, formula, crate::logic::Negation::X5, self.options.is_portable())
    }

    /// A conditional literal as a quantified formula.
    pub fn unfold_conditional(&mut self, conditional: FormulaId) -> Result<FormulaId> {
        let is_body = self.store.kind(conditional) == Formula::Conditional(Side::Body);
        let (_, parts, mut locals) = self.opened_element(conditional);
        let (literal, condition) = (parts[0], self.store.and(&parts[1..]));
        let in_condition = self.store.variables(condition);
        let own = locals.extract_if(.., |local| is_body && !in_condition.contains(local)).collect_vec();
        let literal = desugar_scope(self.store, !is_body, &own, literal)?;
        let matrix = if is_body {
            self.store.implies(condition, literal)
        } else if locals.is_empty() && !self.store.has(condition, Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS) {
            let both = [self.store.not_not(condition), self.store.implies(condition, literal)];
            self.store.and(&both)
        } else {
            let atoms = parts[1..].iter().filter(|&&part| self.store.as_atom(part).is_some()).collect_vec();
            if atoms.iter().any(|&&atom| self.store.has(atom, Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS)) {
                let fault = Fault::input("an atom in the condition of this head has an interval, a pool or `_`");
                return Err(fault.help("use a variable in its place"));
            }
            let tested = parts[1..].iter().map(|&part| {
                if self.store.has(part, Flags::COMPARISON) && self.store.parts(part).is_empty() {
                    part
                } else {
                    self.store.not_not(part)
                }
            });
            let conjuncts = tested.chain([literal]).collect_vec();
            self.store.and(&conjuncts)
        };
        let unfolded = desugar_scope(self.store, is_body, &locals, matrix)?;
        self.normal(unfolded)
    }

    /// What a choice's bounds ask, as an aggregate for a body.
    pub fn bounds_of_choice(&mut self, choice: FormulaId) -> FormulaId {
        match self.store.node(choice) {
            (Formula::Aggregate(function, _), parts) if !self.store.bounds_and_elements(choice).0.is_empty() => {
                let parts = parts.to_vec();
                self.store.add(Formula::Aggregate(function, Side::Body), &parts)
            }
            _ => FormulaId::TRUE,
        }
    }

    /// A choice as a formula: `p | not p` for each element, and a test of the bounds.
    pub fn unfold_choice(&mut self, choice: FormulaId) -> Result<FormulaId> {
        let mut conjuncts = Vec::new();
        for element in self.store.bounds_and_elements(choice).1 {
            let (_, parts, locals) = self.opened_element(element);
            let Some((&chosen, condition)) = parts.split_first() else { continue };
            if !Literal::is_simple(self.store, chosen) {
                return Err(Fault::input("only literals can be chosen")
                    .help("choose an atom, and make it equivalent to the formula"));
            }
            if self.store.as_atom(chosen).is_none() {
                continue;
            }
            // Intervals and pools are settled before the atom is written twice.
            let marked = self.store.add(Formula::Neg, &[chosen]);
            let rule = self.store.rule(condition, marked);
            let rule = desugar_scope(self.store, true, &locals, rule)?;
            let rule = self.store.map(rule, |store, node| {
                let (Formula::Neg, &[atom]) = store.node(node) else { return None };
                let denied = store.not(atom);
                Some(store.or(&[atom, denied]))
            });
            conjuncts.push(self.normal(rule)?);
        }
        let bounds = self.bounds_of_choice(choice);
        conjuncts.push(self.store.not_not(bounds));
        Ok(self.store.and(&conjuncts))
    }

    /// The aggregate with a new atom for each formula in its elements.
    pub fn with_simple_elements(&mut self, aggregate: FormulaId) -> Result<FormulaId> {
        let mut elements = self.store.parts(aggregate).to_vec();
        for element in &mut elements {
            let mut parts = self.store.parts(*element).to_vec();
            let condition = self.store.and(&parts);
            for part in parts.iter_mut().filter(|part| !Literal::is_simple(self.store, **part)).collect_vec() {
                if self.is_recursive(*part) {
                    return Err(Fault::input("a formula within an aggregate depends on what the statement derives")
                        .help("define an atom by the formula, and use that in the aggregate"));
                }
                let is_local =
                    |&variable: &TermId| self.store.as_variable(variable).is_some_and(|variable| variable.local);
                let arguments = self.store.variables(*part);
                let locals = self.store.variables(condition).into_iter().filter(is_local).collect_vec();
                let renaming = self.store.renaming(&locals, false);
                let [known, formula] = [condition, *part].map(|formula| self.store.substitute(formula, &renaming));
                let formula = desugar_scope(self.store, false, &[], formula)?;
                let renamed =
                    arguments.iter().map(|argument| *renaming.get(argument).unwrap_or(argument)).collect_vec();
                let atom = self.assuming(known, |this| this.name_over(formula, &renamed))?;
                *part = self.store.substitute(atom, &renaming.into_iter().map(|(local, copy)| (copy, local)).collect());
            }
            *element = self.store.add(self.store.kind(*element), &parts);
        }
        Ok(self.store.add(self.store.kind(aggregate), &elements))
    }

    /// An aggregate that is tested, in a form that its position and the target allow.
    pub fn test(&mut self, aggregate: FormulaId, position: Position) -> Result<FormulaId> {
        if position.is_positive() && self.is_recursive(aggregate) {
            return Err(Fault::input(
                "an aggregate under two nested implications depends on what the statement derives",
            )
            .help("define an atom by the aggregate, and use that in its place"));
        }
        if position.is_positive() {
            self.take_as_given(aggregate);
        }
        let aggregate = match self.store.node(aggregate) {
            (Formula::AtLeast(tuple), parts) if self.options.is_portable() => {
                let (numbers, parts) = (self.store.arguments(tuple).to_vec(), parts.to_vec());
                let mut elements = vec![self.store.add(Formula::Bound(Relation::AtLeast, numbers[0]), &[])];
                for (index, part) in parts.into_iter().enumerate() {
                    let terms = [numbers[index + 1], self.store.integer(index as i32)];
                    let terms = self.store.tuple(&terms);
                    elements.push(self.store.add(Formula::Element(terms), &[part]));
                }
                self.store.add(Formula::Aggregate(Function::Sum, Side::Body), &elements)
            }
            _ => aggregate,
        };
        let test = match self.store.kind(aggregate) {
            Formula::Aggregate(function, _) if self.options.is_portable() => {
                self.portable_aggregate(aggregate, function)?
            }
            Formula::Aggregate(..) => self.with_simple_elements(aggregate)?,
            _ => aggregate,
        };
        Ok(if position.is_positive() { self.store.not_not(test) } else { test })
    }
}
