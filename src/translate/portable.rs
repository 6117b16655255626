//! What DLV and ASP-Core-2 can express, and refusals by name for the rest.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::compiler::{Compiler, Task};
use crate::emit::Target;
use crate::fault::{Fault, Result};
use crate::logic::{
    Action, Binary, Directive, Formula, FormulaId, Literal, Relation, Rule, Symbol, Term, TermId, Unary, term_text,
};

/// The largest integer of classic DLV.
const DLV_MAX: i32 = 999_999_999;

/// The arity that each name has been used with.
pub type Arities = FxHashMap<Symbol, u32>;

impl Compiler<'_> {
    pub fn is_dlv(&self) -> bool {
        self.options.target == Target::Dlv
    }

    pub fn inexpressible(&self, what: &str) -> Fault {
        let target = if self.is_dlv() { "DLV" } else { "ASP-Core-2" };
        Fault::input(format!("{target} cannot express {what}")).help("rewrite the statement, or use `--to gringo`")
    }

    pub fn check_directive(&self, directive: &Directive) -> Result<()> {
        let what = match directive {
            _ if !self.options.is_portable() => return Ok(()),
            Directive::Program(_) if self.part.is_some() => "`#program` parts".to_owned(),
            Directive::Script(_) => "a script".to_owned(),
            Directive::Project(_) => "`#project`".to_owned(),
            Directive::Library(_) => "`#include`".to_owned(),
            Directive::Theory(_) => "`#theory`".to_owned(),
            _ => return Ok(()),
        };
        Err(self.inexpressible(&what))
    }

    /// The rules that stand for a rule without `not` in its head.
    pub fn portable(&mut self, rule: Rule, arities: &mut Arities) -> Result<Vec<Rule>> {
        let rule = self.with_costs(rule)?;
        let rules = self.without_intervals(rule)?;
        let rules: Vec<_> = rules.into_iter().map(|rule| self.with_plain_arithmetic(rule)).try_collect()?;
        for literal in rules.iter().flat_map(Rule::literals) {
            let mut result = Ok(());
            self.store.walk(literal.leaf, |node| {
                result = result.clone().and_then(|()| self.check_node(node, arities));
                result.is_ok()
            });
            result?;
        }
        Ok(rules)
    }

    /// Optimisation becomes weak constraints. DLV counts instances, not tuples, so there a predicate collects the tuples.
    fn with_costs(&mut self, rule: Rule) -> Result<Rule> {
        let Some(Formula::Action(action, tuple)) = rule.head().first().map(|literal| self.store.kind(literal.leaf))
        else {
            return Ok(rule);
        };
        let mut terms = self.store.arguments(tuple).to_vec();
        let (mut weight, level) = match (self.store.term(terms[0]), self.store.arguments(terms[0])) {
            (Term::Binary(Binary::At), &[weight, level]) => (weight, level),
            _ => (terms[0], self.store.integer(0)),
        };
        match action {
            Action::Weak | Action::Minimize => {}
            Action::Maximize if !self.is_dlv() => weight = self.store.opposite(weight),
            Action::Show => return Err(self.inexpressible("`#show` with a term")),
            _ => return Err(self.inexpressible(&format!("`#{}`", format!("{action:?}").to_lowercase()))),
        }
        let weak = |this: &mut Self, weight, level, rest: &[TermId]| {
            let cost = this.store.add_term(Term::Binary(Binary::At), &[weight, level]);
            let tuple = this.store.tuple(&[&[cost], rest].concat());
            this.store.add(Formula::Action(Action::Weak, tuple), &[])
        };
        if !self.is_dlv() || rule.body().iter().any(|literal| self.is_cost(literal.leaf)) {
            return Ok(Rule::new(
                [Literal::positive(weak(self, weight, level, &terms[1..]))],
                rule.body().iter().copied(),
            ));
        }
        // DLV's levels start at 1.
        let one = self.store.integer(1);
        terms.splice(..1, [weight, self.store.operation(Binary::Add, level, one)]);
        let variables = terms.iter().map(|_| self.store.fresh_variable("T", false)).collect_vec();
        let (general, is_new) = self.invent("cost", &[], &variables)?;
        if is_new {
            let head = weak(self, variables[0], variables[1], &[]);
            let formula = self.store.implies(general, head);
            self.pending.push_back(Task { formula, defines: self.predicate(general) });
        }
        let head = self.store.substitute(general, &variables.into_iter().zip(terms).collect());
        Ok(Rule::new([Literal::positive(head)], rule.body().iter().copied()))
    }

    fn is_cost(&self, leaf: FormulaId) -> bool {
        self.is_new(leaf)
            && self.predicate(leaf).is_some_and(|signature| self.store.name(signature.name).starts_with("cost_"))
    }

    fn check_node(&self, node: FormulaId, arities: &mut Arities) -> Result<()> {
        let kind = self.store.kind(node);
        let terms = match kind {
            Formula::Verbatim(_) => return Err(self.inexpressible("a theory atom")),
            Formula::Compare(relation, left, right)
                if self.is_dlv() && !matches!(relation, Relation::Equal | Relation::Unequal) =>
            {
                let is_symbolic = |term| matches!(self.store.term(term), Term::Function { .. } | Term::Text(_));
                if is_symbolic(left) || is_symbolic(right) {
                    return Err(self.inexpressible("clingo's order between symbols, strings and integers"));
                }
                vec![left, right]
            }
            Formula::Element(tuple) | Formula::Action(_, tuple) => self.store.arguments(tuple).to_vec(),
            _ => kind.terms().to_vec(),
        };
        if let Some(signature) = self.predicate(node).filter(|_| self.is_dlv())
            && *arities.entry(signature.name).or_insert(signature.arity) != signature.arity
        {
            let name = self.store.name(signature.name);
            return Err(self
                .inexpressible(&format!("the predicate `{name}` with two arities"))
                .focus(name)
                .help("rename one of them"));
        }
        let mut refusal = None;
        for root in terms {
            self.store.walk_term(root, |term| {
                refusal =
                    refusal.take().or_else(|| self.refusal(term, term == root && matches!(kind, Formula::Atom(_))));
                refusal.is_none()
            });
        }
        refusal.map_or(Ok(()), Err)
    }

    fn refusal(&self, term: TermId, is_atom: bool) -> Option<Fault> {
        let what = match self.store.term(term) {
            Term::Function { name: Symbol::EMPTY, .. } => "the tuple",
            Term::Function { negative: true, .. } if !is_atom => "the negated term",
            Term::Function { name, .. } => {
                let name = self.store.name(name);
                let is_reserved = self.is_dlv() && name == "non";
                let fault = || self.inexpressible(&format!("the name `{name}`")).focus(name).help("rename it");
                return (is_reserved || name.starts_with('_') || name.contains('\'')).then(fault);
            }
            Term::Integer(value) if self.is_dlv() && !(0..=DLV_MAX).contains(&value) => "the integer",
            Term::Infimum | Term::Supremum => "the term",
            Term::External(_) => "the call",
            Term::Unary(Unary::Absolute | Unary::Complement)
            | Term::Binary(Binary::Power | Binary::And | Binary::Or | Binary::Xor) => "the operation",
            _ => return None,
        };
        Some(self.inexpressible(&format!("{what} `{}`", term_text(self.store, term))))
    }
}
