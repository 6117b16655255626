//! The pass that takes externals and the atoms of other shots out of heads. `lower::Modules` says which may go.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::names::Names;
use super::site::Site;
use super::target::plain_rule;
use crate::emit::{Content, Line};
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{Flags, Formula, FormulaId, Literal, Relation, Rule, Side, Signature, Store, TermId, term_text};
use crate::lower::{Modules, Standing, Theory, head_atoms};

/// The lines with `not e` in the body for each settled atom `e` in a head; and the predicates of those atoms.
pub fn without_settled_heads(
    store: &mut Store,
    names: &Names,
    modules: &Modules,
    site: Site,
    lines: Vec<Line>,
) -> Result<(Vec<Line>, Vec<Signature>)> {
    let mut shifter = Shifter { store, names, modules, statement: site.statement, settled: Vec::new() };
    let mut shifted = Vec::new();
    for line in lines {
        let Some(rule) = line.rule() else { continue };
        let mut cases = vec![Case { head: Vec::new(), body: rule.formulas(shifter.store).1 }];
        for &literal in rule.head() {
            let ways = shifter.ways(literal, cases.len() == 1)?;
            cases = cases.iter().cartesian_product(&ways).map(|(case, way)| case.with(way)).collect();
        }
        if matches!(&cases[..], [only] if only.body.len() == rule.body().len()) {
            shifted.push(line);
            continue;
        }
        let rules = cases.iter().filter_map(|case| plain_rule(shifter.store, &case.head, &case.body));
        shifted.extend(rules.map(|rule| Line { content: Content::Rule(rule), ..line }));
    }
    Ok((shifted, shifter.settled.into_iter().unique().collect()))
}

/// Literals for a rule.
struct Case {
    head: Vec<FormulaId>,
    body: Vec<FormulaId>,
}

impl Case {
    fn with(&self, more: &Case) -> Case {
        Case { head: [&self.head[..], &more.head].concat(), body: [&self.body[..], &more.body].concat() }
    }
}

struct Shifter<'a, 'b> {
    store: &'a mut Store,
    names: &'a Names<'b>,
    modules: &'a Modules,
    statement: usize,
    settled: Vec<Signature>,
}

impl Shifter<'_, '_> {
    /// What takes the place of a literal of a head, in each of the rules that take the place of its own. A rule is split
    /// only once, since more would take exponentially many.
    fn ways(&mut self, literal: Literal, may_split: bool) -> Result<Vec<Case>> {
        let (atom, condition) = match self.store.node(literal.leaf) {
            (Formula::Conditional(_), [atom, condition @ ..]) => (*atom, condition.to_vec()),
            _ => (literal.leaf, Vec::new()),
        };
        let is_single = !self.store.has(atom, Flags::POOL | Flags::INTERVAL);
        let standing = match self.store.as_atom(atom) {
            Some(term) if literal.nots == 0 && is_single && !self.names.is_new(self.store, atom) => {
                self.modules.standing(self.store, self.statement, term)
            }
            _ => Standing::Open,
        };
        if standing == Standing::Open {
            let formula = literal.formula(self.store);
            head_atoms(self.store, formula).into_iter().try_for_each(|head| self.admit(head))?;
            return Ok(vec![Case { head: vec![formula], body: Vec::new() }]);
        }
        self.settled.extend(self.store.predicate(atom));
        let denied = self.store.not(atom);
        let conditional = |store: &mut Store, side, literal, test: &[FormulaId]| {
            store.add(Formula::Conditional(side), &[&[literal], &condition[..], test].concat())
        };
        let Standing::SettledUnless { terms: [left, right], atom: current } = standing else {
            let denial = if condition.is_empty() { denied } else { conditional(self.store, Side::Body, denied, &[]) };
            return Ok(vec![Case { head: Vec::new(), body: vec![denial] }]);
        };
        self.admit(current)?;
        let [equal, unequal] = [Relation::Equal, Relation::Unequal].map(|is| self.store.compare(is, left, right));
        let current = self.store.atom(current);
        if condition.is_empty() && may_split {
            let earlier = Case { head: Vec::new(), body: vec![denied, unequal] };
            return Ok(vec![Case { head: vec![current], body: vec![equal] }, earlier]);
        }
        let head = vec![conditional(self.store, Side::Head, current, &[equal])];
        Ok(vec![Case { head, body: vec![conditional(self.store, Side::Body, denied, &[unequal])] }])
    }

    /// Refuses an atom that must stay in a head, and may not.
    fn admit(&mut self, head: TermId) -> Result<()> {
        let Shifter { modules, statement, .. } = *self;
        let atom = self.store.atom(head);
        if self.names.is_new(self.store, atom)
            || !modules.may_be_foreign(self.store, statement, head)
            || modules.surely_derives(self.store, statement, head)
        {
            return Ok(());
        }
        let is_settled = modules.standing(self.store, statement, head) != Standing::Open;
        if !is_settled && modules.is_of_this_shot(self.store, statement, head) {
            return Ok(());
        }
        let name = term_text(self.store, head);
        let cause = if is_settled { "it is chosen within an antecedent" } else { "it may depend on what this derives" };
        let message = format!("`{name}` may be external or of another step, but must stand in a head, since {cause}");
        Err(Fault::input(message).help(format!("if it is only to be tested here, write `not not {name}`")))
    }
}

/// Refuses a definition that has in its head what may be external or of another shot.
pub fn check_definitions(store: &Store, names: &Names, site: Site, lines: &[Line]) -> Result<()> {
    let Some(modules) = site.all_modules else { return Ok(()) };
    let definitions = lines.iter().filter(|line| line.defines.is_some()).filter_map(Line::rule);
    for literal in definitions.flat_map(Rule::head).filter(|literal| literal.nots == 0) {
        if let Some(head) = foreign_head(store, names, modules, site.statement, literal.leaf) {
            let name = term_text(store, head);
            let message =
                format!("`{name}` may be external or of another step, but a new predicate would have to derive it");
            let fault = Fault::input(message).help(format!("if it is only to be tested here, write `not not {name}`"));
            return Err(fault.or("derive an atom of your own here, and this from that"));
        }
    }
    Ok(())
}

/// An atom that the formula derives, and that no definition may have in its head.
pub fn foreign_head(
    store: &Store,
    names: &Names,
    modules: &Modules,
    statement: usize,
    formula: FormulaId,
) -> Option<TermId> {
    head_atoms(store, formula).into_iter().find(|&head| {
        store.signatures(head).all(|predicate| names.role(predicate).is_none())
            && !modules.may_always_define(store, statement, head)
    })
}

/// Warns of each atom that the lines have in a head, though the source does not derive it.
pub fn warn_of_heads(store: &mut Store, names: &Names, theory: &Theory, modules: &Modules, lines: &[Line], log: &Log) {
    let mut seen = FxHashSet::default();
    for (statement, rule) in lines.iter().filter_map(|line| Some((line.origin as usize, line.rule()?))) {
        for literal in rule.head().iter().filter(|literal| literal.nots == 0 && !rule.body().contains(literal)) {
            for head in head_atoms(store, literal.leaf) {
                let atom = store.atom(head);
                if names.is_new(store, atom)
                    || !seen.insert((statement, head))
                    || modules.derives(store, statement, head)
                {
                    continue;
                }
                let name = term_text(store, head);
                let message =
                    format!("the rules for this have `{name}` in a head, so clingo takes it to be defined here");
                let remedy = format!("if it is external or of an earlier step, write `not not {name}`");
                log.warn(Fault::input(message).at(theory.statements[statement].span).help(remedy));
            }
        }
    }
}
