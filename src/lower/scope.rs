//! Ties each variable to what binds it, and settles what depends on a formula's place in its statement.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::domains::Domains;
use crate::fault::Result;
use crate::logic::{
    Flags, Formula, FormulaId, Function, Literal, Quantifier, Ranges, Side, Store, Substitution, Term, TermId,
    Variable, Variables, unpool,
};
use crate::stack::deep;

/// What a pool in a body stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BodyPools {
    /// A statement for each alternative.
    Multiplied,
    /// The conjunction of its alternatives, as in gringo 3.
    Conjoined,
}

pub struct Scope<'a> {
    pub store: &'a mut Store,
    pub domains: &'a Domains,
    /// The number of statements before this one.
    pub position: usize,
    pub pools: BodyPools,
}

/// Where a formula stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    side: Side,

    /// The innermost quantifier around it.
    binder: Option<FormulaId>,
}

#[derive(Default)]
struct Walk {
    /// From a variable as it was read to the bound variable that it is.
    bound: Substitution,
    done: FxHashMap<(FormulaId, Place), FormulaId>,
}

impl Scope<'_> {
    pub fn statement(&mut self, statement: FormulaId) -> Result<FormulaId> {
        if !self.concerns(statement) {
            return Ok(statement);
        }
        let place = Place { side: Side::Head, binder: None };
        let mut statement = self.formula(statement, place, &mut Walk::default())?;
        if !self.domains.is_empty() {
            statement = self.with_domains(statement);
        }
        if !self.store.has(statement, Flags::AGGREGATE | Flags::FOREIGN) {
            return Ok(statement);
        }
        let global = global_variables(self.store, statement);
        let mut locals = Substitution::default();
        for term in self.store.variables(statement).into_iter().filter(|variable| !global.contains(variable)) {
            locals.insert(term, self.store.localised(term));
        }
        Ok(self.store.substitute(statement, &locals))
    }

    fn concerns(&self, formula: FormulaId) -> bool {
        let pools = if self.pools == BodyPools::Conjoined { Flags::POOL } else { Flags::NONE };
        self.store.has(formula, Flags::VARIABLE | Flags::AGGREGATE | pools)
    }

    fn ranges(&self) -> Ranges<'_> {
        Ranges::clingo(self.store)
    }

    /// Adds the guards that `#domain` declares for the free variables.
    fn with_domains(&mut self, statement: FormulaId) -> FormulaId {
        let mut guards: Vec<FormulaId> = Vec::new();
        // Earlier declarations first, since they may leave no variable that needs a later one.
        for allow_later in [false, true] {
            loop {
                let guarded = self.store.rule(&guards, statement);
                let wanted = self.store.variables(guarded).into_iter().flat_map(|variable| {
                    self.domains.guards(self.store, variable, self.position, || {
                        allow_later && self.is_unsafe(guarded, variable)
                    })
                });
                let more = wanted.unique().filter(|guard| !guards.contains(guard)).collect_vec();
                if more.is_empty() {
                    break;
                }
                guards.extend(more);
            }
        }
        self.store.with_guards(&guards, statement)
    }

    fn is_unsafe(&self, statement: FormulaId, variable: TermId) -> bool {
        let store = &*self.store;
        let global = global_variables(store, statement);
        if global.contains(&variable) {
            return self.ranges().unbound(&store.uncurry(statement).0, &Variables::default(), &[variable]).is_some();
        }
        let mut is_unsafe = false;
        store.walk(statement, |node| {
            let (scopes, skipped) = match store.node(node) {
                (Formula::Conditional(_), _) => (vec![node], 1),
                (Formula::Aggregate(_, side), parts) => (parts.to_vec(), usize::from(side == Side::Head)),
                _ => return true,
            };
            for scope in scopes.into_iter().filter(|&scope| store.variables(scope).contains(&variable)) {
                let condition = store.parts(scope).get(skipped..).unwrap_or_default();
                is_unsafe |= self.ranges().unbound(condition, &global, &[variable]).is_some();
            }
            false
        });
        is_unsafe
    }

    fn formula(&mut self, formula: FormulaId, place: Place, walk: &mut Walk) -> Result<FormulaId> {
        if !self.concerns(formula) {
            return Ok(formula);
        }
        if let Some(&known) = walk.done.get(&(formula, place)) {
            return Ok(known);
        }
        let resolved = deep(|| self.resolve(formula, place, walk))?;
        if self.store.depth(formula) > 1 {
            walk.done.insert((formula, place), resolved);
        }
        Ok(resolved)
    }

    fn resolve(&mut self, formula: FormulaId, place: Place, walk: &mut Walk) -> Result<FormulaId> {
        let (kind, mut parts) = (self.store.kind(formula), self.store.parts(formula).to_vec());
        let in_body = Place { side: Side::Body, ..place };
        let is_atomic =
            Literal::of(self.store, formula).is_some_and(|literal| self.store.as_atom(literal.leaf).is_some());
        if self.pools == BodyPools::Conjoined
            && place.side == Side::Body
            && is_atomic
            && self.store.has(formula, Flags::POOL)
        {
            let literals = unpool(self.store, formula)?;
            let conjunction = self.store.and(&literals);
            return self.formula(conjunction, place, walk);
        }
        let kind = match kind {
            Formula::Quantifier { quantifier, .. } => return self.quantifier(formula, quantifier, place, walk),
            Formula::Aggregate(function, side) => {
                let place = if side == Side::Body { in_body } else { place };
                for part in &mut parts {
                    *part =
                        self.element(*part, function == Function::Set || place.side == Side::Head, in_body, walk)?;
                }
                return Ok(self.store.add(Formula::Aggregate(function, place.side), &parts));
            }
            Formula::Conditional(_) => {
                let resolved = self.element(formula, true, in_body, walk)?;
                let mut parts = self.store.parts(resolved).to_vec();
                // Without a condition it would be a plain literal, whose variables are global.
                parts.resize(parts.len().max(2), FormulaId::TRUE);
                return Ok(self.store.add(Formula::Conditional(place.side), &parts));
            }
            kind => self.bind_terms(kind, walk),
        };
        for (index, part) in parts.iter_mut().enumerate() {
            let inner = match kind {
                Formula::Not | Formula::Neg => in_body,
                // An aggregate means one thing in both directions.
                Formula::Iff if self.store.has(formula, Flags::AGGREGATE) => in_body,
                Formula::Implies if index == 0 => in_body,
                _ => place,
            };
            *part = self.formula(*part, inner, walk)?;
        }
        Ok(self.store.add(kind, &parts))
    }

    fn bind_terms(&mut self, kind: Formula, walk: &Walk) -> Formula {
        if walk.bound.is_empty() {
            return kind;
        }
        kind.with_terms(
            &kind.terms().into_iter().map(|term| self.store.substitute_term(term, &walk.bound)).collect_vec(),
        )
    }

    /// Resolves a bound, an element or a conditional literal, and flattens its condition.
    fn element(&mut self, element: FormulaId, has_literal: bool, place: Place, walk: &mut Walk) -> Result<FormulaId> {
        let kind = self.bind_terms(self.store.kind(element), walk);
        let mut parts = Vec::new();
        for (index, part) in self.store.parts(element).to_vec().into_iter().enumerate() {
            if index == 0 && has_literal {
                let side = if Literal::is_simple(self.store, part) { Side::Head } else { Side::Body };
                parts.push(self.formula(part, Place { side, ..place }, walk)?);
            } else {
                let condition = self.formula(part, place, walk)?;
                parts.extend(self.store.conjuncts(condition));
            }
        }
        Ok(self.store.add(kind, &parts))
    }

    fn quantifier(
        &mut self,
        formula: FormulaId,
        quantifier: Quantifier,
        place: Place,
        walk: &mut Walk,
    ) -> Result<FormulaId> {
        let universal = quantifier == Quantifier::ForAll;
        let (mut variables, mut shadowed, mut body) = (Vec::new(), Vec::new(), formula);
        while let (Formula::Quantifier { quantifier: same, bound, .. }, &[inner]) = self.store.node(body)
            && same == quantifier
        {
            variables.extend(self.store.arguments(bound));
            body = inner;
        }
        for &variable in &variables {
            let Some(binder) = self.store.as_variable(variable) else { continue };
            let read = self.store.add_term(Term::Variable(Variable { place: 0, ..binder }), &[]);
            shadowed.push((read, walk.bound.insert(read, variable)));
        }
        let place = Place { binder: Some(formula), ..place };
        let body = self.formula(body, place, walk)?;
        let visible: Variables = shadowed.iter().filter_map(|(read, _)| walk.bound.get(read).copied()).collect();
        let declared = variables.iter().filter(|variable| visible.contains(variable)).flat_map(|&variable| {
            self.domains
                .guards(self.store, variable, self.position, || self.lacks_guard(universal, place.side, body, variable))
        });
        let guards = declared.unique().collect_vec();
        let mut guards = guards.into_iter().map(|guard| self.store.substitute(guard, &walk.bound)).collect_vec();
        // The other variables of a declaration such as `#domain e(X,Y).` belong to the guard, unless the formula has them.
        if !guards.is_empty() {
            let known = [self.store.variables(body), variables.clone()].concat();
            let others =
                guards.iter().flat_map(|&guard| self.store.variables(guard)).filter(|other| !known.contains(other));
            let others = others.unique().collect_vec();
            let renaming = self.store.renaming(&others);
            variables.extend(others.iter().map(|other| renaming[other]));
            guards.iter_mut().for_each(|guard| *guard = self.store.substitute(*guard, &renaming));
        }
        for (read, outer) in shadowed.into_iter().rev() {
            _ = match outer {
                Some(outer) => walk.bound.insert(read, outer),
                None => walk.bound.remove(&read),
            };
        }
        let body = match (guards.is_empty(), self.store.and(&guards)) {
            (true, _) => body,
            (false, guard) => self.store.add(if universal { Formula::Implies } else { Formula::And }, &[guard, body]),
        };
        let occurring: Variables = self.store.variables(body).into_iter().collect();
        variables.retain(|variable| occurring.contains(variable));

        Ok(self.store.quantify(quantifier, &variables, body))
    }

    fn lacks_guard(&self, universal: bool, side: Side, body: FormulaId, variable: TermId) -> bool {
        let store = &*self.store;
        let guards = match store.node(body) {
            (Formula::Not, &[denied]) if universal => store.conjuncts(denied),
            _ if universal => store.uncurry(body).0,
            _ if side == Side::Head => store.conjuncts(body).into_iter().dropping_back(1).collect(),
            _ => store.conjuncts(body),
        };
        let others = store.variables(body).into_iter().filter(|&other| other != variable).collect();
        self.ranges().unbound(&guards, &others, &[variable]).is_some()
    }
}

/// The variables that occur outside every element and theory atom.
fn global_variables(store: &Store, statement: FormulaId) -> Variables {
    let mut global = Variables::default();
    store.walk(statement, |node| match store.kind(node) {
        Formula::Element(_) | Formula::Conditional(_) | Formula::Verbatim(_) => false,
        kind => {
            global.extend(kind.terms().into_iter().flat_map(|term| store.term_variables(term)));
            store.has(node, Flags::VARIABLE)
        }
    });
    global
}
