//! The way of a statement through the compiler.

use std::cell::OnceCell;
use std::collections::VecDeque;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Cache, Clause, FEW_RULES, Leaves, Request, Shape, clauses};
use super::naming::Names;
use super::negation::normal_form;
use super::positions::Position;
use super::predicates::Predicates;
use super::split::Piece;
use super::{Aux, Minimize, TranslateOptions};
use crate::emit::{Content, Line};
use crate::fault::{Fault, Result, Span};
use crate::logic::{
    Context, Directive, Evaluator, Flags, Formula, FormulaId, Item, Literal, Operator, Ranges, Rule, Signature, Store,
    TermId, Theory, desugar,
};

/// Statements are handed to the threads this many at a time, which bounds the results that wait in memory.
const BATCH: usize = 1 << 14;

/// A formula that is still to become rules.
pub struct Task {
    pub formula: FormulaId,
    /// The new predicate that it helps to define.
    pub defines: Option<Signature>,
}

pub struct Compiler<'a> {
    pub store: &'a mut Store,
    pub theory: &'a Theory,
    pub options: &'a TranslateOptions,
    pub log: &'a crate::log::Log<'a>,
    /// The normal form of each statement, or the statement itself if it `passes`.
    pub forms: Vec<FormulaId>,
    passes: Vec<bool>,
    predicates: OnceCell<Predicates>,
    pub names: Names,
    pub lines: Vec<Line>,
    /// A guard, a predicate that it must not depend on, and the statement that asks so.
    pub tested: Vec<(Signature, Signature, usize)>,
    /// The predicates that some `?` derives.
    pub witnessed: FxHashSet<Signature>,
    /// The predicates that statements test and never derive.
    pub given: Vec<(usize, Signature)>,
    /// If wanted, each formula whose clauses were taken, with its statement.
    pub trace: Option<Vec<(usize, FormulaId)>>,

    // The rest is about the current statement.
    pub origin: usize,
    /// The `#program` part, unless it is `base`.
    pub part: Option<TermId>,
    pub pending: VecDeque<Task>,
    /// What the predicate that is being defined stands for.
    pub defined: Option<FormulaId>,
    /// Whether disjuncts keep the variables of their `?` to themselves, so that the disjunction can be named.
    pub projects: bool,
    pub context: Context,
    /// Bound variables that have become variables of a rule, and must be renamed if that happens again.
    pub opened: FxHashSet<TermId>,
    pub placed: FxHashMap<(FormulaId, Position, u32), FormulaId>,
    pub classical: FxHashMap<(FormulaId, bool), FormulaId>,
}

/// Whether a statement is one of clingo's rules, with something that the grounder handles better than a rewriting.
fn passes(store: &Store, statement: FormulaId, options: &TranslateOptions) -> bool {
    let special = Flags::POOL | Flags::INTERVAL | Flags::ANONYMOUS | Flags::FOREIGN | Flags::WEIGHTS;
    let is_special = store.has(statement, special)
        || (store.has(statement, Flags::AGGREGATE) && store.has(statement, Flags::VARIABLE));
    let denies = |literal: &Literal| match store.node(literal.leaf) {
        (Formula::Conditional(_), &[first, ..]) => store.kind(first) == Formula::Not,
        _ => literal.nots > 0,
    };
    // clingo projects `not p(_)`, but not `not -p(_)`.
    let mut is_unprojected = false;
    store.walk(statement, |node| {
        let denied =
            Literal::of(store, node).filter(|literal| literal.nots > 0).and_then(|literal| store.as_atom(literal.leaf));
        let is_anonymous = store.has(node, Flags::ANONYMOUS);
        is_unprojected |=
            is_anonymous && denied.is_some_and(|atom| store.signatures(atom).any(|signature| signature.negative));
        is_anonymous
    });
    (is_special || options.keeps_rules)
        && !is_unprojected
        && !options.is_portable()
        && Rule::of(store, statement).is_some_and(|rule| !options.simulates() || !rule.head().iter().any(denies))
}

impl<'a> Compiler<'a> {
    pub fn new(
        store: &'a mut Store,
        theory: &'a Theory,

        options: &'a TranslateOptions,
        log: &'a crate::log::Log<'a>,
    ) -> Result<Compiler<'a>> {
        // For clingo the constants stay, so that its `-c` still works.
        let evaluator = Evaluator::new(store, &theory.constants())?;
        let (mut forms, mut passing) = (Vec::new(), Vec::new());
        for statement in &theory.statements {
            let mut form = if let Item::Formula(formula) = statement.item { formula } else { FormulaId::TRUE };
            passing.push(passes(store, form, options));
            if passing.last() == Some(&false) {
                if options.is_portable() {
                    form = evaluator.formula(store, form);
                }
                form = desugar(store, form, !theory.drops_by_rule)
                    .and_then(|form| normal_form(store, form, theory.negation, options.is_portable()))
                    .map_err(|fault| fault.at(statement.span))?;
            }
            forms.push(form);
        }
        Ok(Compiler {
            store,
            theory,
            options,
            log,
            forms,
            passes: passing,
            predicates: OnceCell::new(),
            names: Names::default(),
            lines: Vec::new(),
            tested: Vec::new(),
            witnessed: FxHashSet::default(),
            given: Vec::new(),
            trace: None,
            origin: 0,
            part: None,
            pending: VecDeque::new(),
            defined: None,
            projects: false,
            context: Context::default(),
            opened: FxHashSet::default(),
            placed: FxHashMap::default(),
            classical: FxHashMap::default(),
        })
    }

    pub fn span(&self) -> Span {
        self.theory.statements[self.origin].span
    }

    pub fn ranges(&self) -> Ranges<'_> {
        Ranges { store: self.store, solves: !self.options.is_portable() }
    }

    pub fn predicates(&self) -> &Predicates {
        self.predicates.get_or_init(|| Predicates::new(self.store, &self.forms))
    }

    pub fn warn(&mut self, warning: Fault) {
        self.log.warn_once(warning.at(self.span()));
    }

    pub fn push(&mut self, rule: Rule, defines: Option<Signature>) {
        let defines = defines.map(|signature| signature.name);
        self.lines.push(Line { origin: self.origin as u32, defines, content: Content::Rule(rule) });
    }

    /// Keeps track of the part that the following lines are in.
    pub fn note_part(&mut self, directive: &Directive) {
        if let Directive::Program(part) = *directive {
            self.part = Some(part).filter(|&part| part != self.store.function("base", &[]));
        }
    }

    fn request(&self, most: usize) -> Request {
        Request {
            operator: self.options.operator,
            minimize: self.options.minimize,
            most: most.min(self.options.max_rules),
        }
    }

    pub fn statements(&mut self) -> Result<()> {
        let request = self.request(FEW_RULES);
        let hard = Flags::VARIABLE | Flags::ARITHMETIC | Flags::AGGREGATE | Flags::FOREIGN | Flags::WEIGHTS;
        for start in (0..self.forms.len()).step_by(BATCH) {
            let (store, passes) = (&*self.store, &self.passes);
            let in_parallel = self.options.aux != Aux::Always && self.trace.is_none();
            let batch = (start..self.forms.len().min(start + BATCH)).into_par_iter().with_min_len(512);
            let forms = &self.forms;
            let easy = batch.map_init(Cache::default, |cache, index| {
                if !in_parallel || passes[index] || store.has(forms[index], hard) {
                    return None;
                }
                if store.as_atom(forms[index]).is_some() && request.most > 0 {
                    return Some(vec![Rule::new([Literal::positive(forms[index])], [])]);
                }
                let (shape, leaves) = Shape::new(store, forms[index]);
                Some(cache.clauses(shape, request)?.iter().map(|clause| leaves.rule(store, clause, true)).collect())
            });
            for (offset, rules) in easy.collect::<Vec<Option<Vec<Rule>>>>().into_iter().enumerate() {
                self.origin = start + offset;
                match (&self.theory.statements[self.origin].item, rules) {
                    (Item::Directive(directive), _) => {
                        self.note_part(directive);
                        let content = Content::Directive(directive.clone());
                        self.lines.push(Line { origin: self.origin as u32, defines: None, content });
                    }
                    (_, Some(rules)) => rules.into_iter().for_each(|rule| self.push(rule, None)),
                    _ => self.statement().map_err(|fault| fault.at(self.span()))?,
                }
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        let (mut formula, first) = (self.forms[self.origin], self.lines.len());
        if let Some(rule) = self.passes[self.origin].then(|| Rule::of(self.store, formula)).flatten() {
            let rule = self.made_safe(rule)?;
            self.push(rule, None);
            return Ok(());
        }
        (self.context, self.opened, self.placed, self.classical) = Default::default();
        if self.options.is_portable() {
            formula = self.test_where_not_recursive(formula);
        }
        self.pending.push_back(Task { formula, defines: None });
        self.drain()?;
        if self.lines.len() - first > self.options.max_rules {
            return Err(self.too_many());
        }
        Ok(())
    }

    /// Turns the pending formulas into rules, and those that they give rise to.
    pub fn drain(&mut self) -> Result<()> {
        while let Some(task) = self.pending.pop_front() {
            let first = self.lines.len();
            self.defined = task.defines.and_then(|predicate| self.names.meaning(predicate));
            let is_plain =
                !self.store.has(task.formula, Flags::VARIABLE | Flags::AGGREGATE | Flags::FOREIGN | Flags::WEIGHTS);
            if is_plain && self.options.aux != Aux::Always && self.attempt(task.formula, &task, FEW_RULES)? {
                continue;
            }
            let pieces = self.split(task.formula, true)?;
            let several = pieces.len() > 1;
            for piece in pieces {
                self.piece(piece, &task)?;
                if self.lines.len() - first > self.options.max_rules {
                    return Err(self.too_many());
                }
            }
            if several && task.defines.is_none() {
                self.minimize_from(first);
            }
        }
        Ok(())
    }

    fn piece(&mut self, piece: Piece, task: &Task) -> Result<()> {
        self.projects = self.options.aux == Aux::Always;
        let mut formula = self.place(piece.clone())?;
        if !self.projects && self.attempt(formula, task, FEW_RULES)? {
            return Ok(());
        }
        if self.may_name() {
            if !std::mem::replace(&mut self.projects, true) {
                formula = self.place(piece)?;
            }
            formula = self.shrink(formula)?;
        }
        if self.attempt(formula, task, usize::MAX)? { Ok(()) } else { Err(self.too_many()) }
    }

    /// Whether size may be a reason for new atoms. The fewest rules are sought among programs without any.
    pub fn may_name(&self) -> bool {
        self.options.aux == Aux::Always || (self.options.aux == Aux::Auto && self.options.minimize != Minimize::Exact)
    }

    fn too_many(&self) -> Fault {
        let most = self.options.max_rules;
        Fault::limit(format!("writing out this statement takes more than {most} rules, or than 100 literals for each"))
            .help(match self.options.aux {
                Aux::Never => "allow new atoms with `--aux auto`, or raise `--max-rules`",
                _ if !self.may_name() => "`--minimize exact` makes no new atoms; use `--minimize sat`",
                _ => "raise `--max-rules`",
            })
    }

    /// Writes the rules of a formula without quantifiers, unless there are more than `most`.
    fn attempt(&mut self, formula: FormulaId, task: &Task, most: usize) -> Result<bool> {
        let (shape, leaves) = Shape::new(self.store, formula);
        let mut request = self.request(most);
        // F* would put these under `not`, where no target takes them.
        if self.store.has(formula, Flags::AGGREGATE | Flags::FOREIGN | Flags::WEIGHTS) {
            request.operator = Operator::Diamond;
        }
        let is_safe = |clause: &Clause| leaves.is_safe(self.ranges(), clause);
        let Some(clauses) = clauses(&shape, request, self.is_delicate(&leaves).then_some(&is_safe)) else {
            return Ok(false);
        };
        self.trace.iter_mut().for_each(|trace| trace.push((self.origin, formula)));
        for clause in clauses {
            let rule = self.tidy(leaves.rule(self.store, &clause, true));
            let rule = self.made_safe(rule)?;
            self.define_heads(&rule, task.defines);
            self.push(rule, task.defines);
        }
        Ok(true)
    }

    /// Whether literals may only be dropped from rules over these leaves, and not moved from body to head.
    pub fn is_delicate(&self, leaves: &Leaves) -> bool {
        !leaves.are_free(self.store) || leaves.formulas.iter().any(|&leaf| self.is_new(leaf))
    }

    /// Drops each test that a term is defined if the term is still in the rule, since the grounder then tests it anyway.
    fn tidy(&self, rule: Rule) -> Rule {
        let store = &*self.store;
        if !rule.body().iter().any(|literal| matches!(store.kind(literal.leaf), Formula::Defined(_))) {
            return rule;
        }
        let kinds = rule.literals().iter().map(|literal| store.kind(literal.leaf));
        let mut present = FxHashSet::default();
        for term in kinds
            .filter(|kind| matches!(kind, Formula::Atom(_) | Formula::Compare(..) | Formula::Action(..)))
            .flat_map(Formula::terms)
        {
            store.walk_term(term, |term| present.insert(term));
        }
        let is_needed =
            |literal: &Literal| !matches!(store.kind(literal.leaf), Formula::Defined(term) if present.contains(&term));
        Rule::new(rule.head().iter().copied(), rule.body().iter().copied().filter(is_needed).collect_vec())
    }
}
