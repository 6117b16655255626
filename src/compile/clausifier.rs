//! The pass from matrices to rules: each clause of F◇ or F* is one (Lee and Palla, propositions 2 and 4).
//!
//! The earlier passes ask it whether a formula has few rules, since that decides whether they name its parts. It keeps
//! the answers, so nothing is worked out twice.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::clauses::{Cache, Clause, FEW_RULES, Leaves, Request, Shape, clauses};
use super::forms::{Form, Matrix};
use super::names::Names;
use super::options::{Aux, TranslateOptions};
use crate::emit::Line;
use crate::fault::{Fault, Result};
use crate::logic::{Flags, FormulaId, Literal, Operator, Rule, Store};
use crate::setting::Setting;
use crate::words::words;

pub struct Clausifier<'a> {
    options: &'a TranslateOptions,
    /// The rules of a formula; or a number that they are more than.
    known: FxHashMap<FormulaId, std::result::Result<Vec<Rule>, usize>>,
}

fn request<'a>(store: &'a Store, options: &TranslateOptions, most: usize) -> Request<'a> {
    Request {
        budget: &store.budget,
        operator: options.operator,
        minimize: options.minimize,
        most: most.min(options.max_rules),
    }
}

/// Whether literals may only be dropped from rules over these leaves, and not moved from body to head. Moving one could
/// make a rule unsafe, or put an aggregate or a new atom where it must not stand.
pub fn keeps_positions(store: &Store, names: &Names, leaves: &Leaves) -> bool {
    leaves.formulas.iter().any(|&leaf| !store.is_propositional(leaf) || names.is_new(store, leaf))
}

/// The rules of the statements that no other pass would change, worked out in parallel.
pub fn small_ground_statements(store: &Store, forms: &[Form], options: &TranslateOptions) -> Vec<Option<Vec<Rule>>> {
    let request = request(store, options, FEW_RULES);
    let rules = forms.par_iter().with_min_len(512).map_init(Cache::default, |cache, form| {
        let (Form::Normal(_), formula) = (form, form.formula()) else { return None };
        if options.aux == Aux::Always || !store.is_propositional(formula) || store.has(formula, Flags::ARITHMETIC) {
            return None;
        }
        if store.as_atom(formula).is_some() && request.most > 0 {
            return Some(vec![Rule::new([Literal::positive(formula)], [])]);
        }
        let (shape, leaves) = Shape::new(store, formula);
        Some(cache.clauses(shape, request)?.iter().map(|clause| leaves.rule(store, clause)).collect())
    });
    rules.collect()
}

impl<'a> Clausifier<'a> {
    pub fn new(options: &'a TranslateOptions) -> Clausifier<'a> {
        Clausifier { options, known: FxHashMap::default() }
    }

    /// The rules of a formula without quantifiers, unless they are more than `most`.
    fn up_to(&mut self, store: &Store, names: &Names, formula: FormulaId, most: usize) -> Option<&[Rule]> {
        let (known, mut request) = (self.known.entry(formula).or_insert(Err(0)), request(store, self.options, most));
        if known.as_ref().is_err_and(|&exceeded| exceeded < most) {
            // F* would put these under `not`, where no target takes them.
            if store.has(formula, Flags::AGGREGATE | Flags::FOREIGN | Flags::WEIGHTS) {
                request.operator = Operator::Diamond;
            }
            let (shape, leaves) = Shape::new(store, formula);
            let is_safe = |clause: &Clause| leaves.is_safe(store, clause);
            let clauses = clauses(&shape, request, keeps_positions(store, names, &leaves).then_some(&is_safe));
            *known =
                clauses.map(|clauses| clauses.iter().map(|clause| leaves.rule(store, clause)).collect()).ok_or(most);
        }
        known.as_deref().ok().filter(|rules| rules.len() <= most)
    }

    /// Whether the formula can do without names for its parts.
    pub(super) fn has_few(&mut self, store: &Store, names: &Names, formula: FormulaId) -> bool {
        self.options.aux != Aux::Always && self.up_to(store, names, formula, FEW_RULES).is_some()
    }

    pub(super) fn rules(&mut self, store: &Store, names: &Names, formula: FormulaId) -> Result<&[Rule]> {
        let options = self.options;
        self.up_to(store, names, formula, usize::MAX).ok_or_else(|| too_many(options))
    }

    /// The atoms that the rules of a formula derive.
    pub(super) fn heads(&mut self, store: &Store, names: &Names, formula: FormulaId) -> Result<Vec<FormulaId>> {
        let heads = self.rules(store, names, formula)?.iter().flat_map(Rule::head).filter(|literal| literal.nots == 0);
        Ok(heads.flat_map(|literal| store.positive_atoms(literal.leaf)).collect())
    }

    pub(super) fn lines(
        &mut self,
        store: &Store,
        names: &Names,
        statement: usize,
        matrices: &[Matrix],
    ) -> Result<Vec<Line>> {
        let mut lines = Vec::new();
        for matrix in matrices {
            let rules = self.rules(store, names, matrix.formula())?;
            lines.extend(rules.iter().map(|rule| Line::of_rule(statement, matrix.defines, rule.clone())));
            if lines.len() > self.options.max_rules {
                return Err(too_many(self.options));
            }
        }
        Ok(lines)
    }
}

pub fn too_many(options: &TranslateOptions) -> Fault {
    let most = options.max_rules;
    let fault =
        Fault::limit(format!("writing out this statement takes more than {most} rules, or than 100 literals for each"));
    let fault = match options.aux {
        Aux::Never => fault.help(words!["allow new atoms with ", Setting::Aux.set_to("auto")]),
        _ if !options.may_name() => fault.help(words!["allow new atoms with ", Setting::Minimize.set_to("sat")]),
        _ => fault.help("split the statement"),
    };
    fault.or(words!["raise ", Setting::MaxRules])
}
