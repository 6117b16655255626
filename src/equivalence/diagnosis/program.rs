//! A side with the context of a witness, as plain rules that know their statements.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::backend::Solvers;
use crate::equivalence::outcome::Witness;
use crate::equivalence::problem::{Evaluated, Feature, Problem, evaluator};
use crate::equivalence::session::Session;
use crate::fault::Span;
use crate::ground::{GroundTheory, Listing, ground_alone};
use crate::load::read_silently;
use crate::log::Log;
use crate::logic::{Evaluator, Flags, Formula, FormulaId, Literal, Rule, Signature, Store, Symbol, Term, TermId};
use crate::lower::{Base, Sentence, Statement, Theory};
use crate::tuning;

#[derive(Clone)]
pub struct Entry {
    pub rule: Rule,
    /// `None` for a rule of the context.
    pub span: Option<Span>,
    /// Whether the statement is this rule, and no formula that was translated; and whether the other side lacks it.
    pub is_written: bool,
    pub differs: bool,
    /// The part `step` or `check`, with its parameter; or once it is unrolled, with the step.
    pub part: Option<TermId>,
}

impl Entry {
    pub fn added(rule: Rule) -> Entry {
        Entry { rule, span: None, is_written: true, differs: false, part: None }
    }

    pub fn with(&self, head: impl IntoIterator<Item = FormulaId>, body: impl IntoIterator<Item = Literal>) -> Entry {
        Entry { rule: Rule::new(head.into_iter().map(Literal::positive), body), ..*self }
    }

    /// Each atom that it may derive, with the body that it takes for that.
    pub fn derivations(&self, store: &mut Store) -> Vec<(FormulaId, Vec<Literal>)> {
        let (heads, mut found) = (self.rule.head(), Vec::new());
        for (at, head) in heads.iter().enumerate().filter(|(_, head)| head.nots == 0) {
            let others = heads
                .iter()
                .enumerate()
                .filter(|&(other, literal)| other != at && store.as_atom(literal.leaf).is_some());
            let body = self.rule.body().iter().copied().chain(others.map(|(_, &other)| denied(other))).collect_vec();
            let elements = match store.kind(head.leaf) {
                Formula::Aggregate(..) => store.bounds_and_elements(head.leaf).1,
                Formula::Conditional(_) => vec![head.leaf],
                Formula::Atom(_) => {
                    found.push((head.leaf, body));
                    continue;
                }
                _ => continue,
            };
            for element in elements {
                let locals =
                    store.all_variables(element).into_iter().filter(|&variable| store.is_local(variable)).collect_vec();
                let renaming = store.renaming(&locals);
                let element = store.substitute(element, &renaming);
                let Some((&atom, condition)) = store.parts(element).split_first() else { continue };
                let condition = condition.iter().filter_map(|&part| Literal::of(store, part));
                found.extend(store.as_atom(atom).map(|_| (atom, body.iter().copied().chain(condition).collect())));
            }
        }
        found
    }
}

pub fn denied(literal: Literal) -> Literal {
    Literal { nots: if literal.nots == 1 { 2 } else { 1 }, ..literal }
}

/// An atom of a predicate that no input has.
pub fn marked(store: &mut Store, name: Symbol, arguments: &[TermId]) -> FormulaId {
    let atom = store.add_term(Term::Function { name, negative: false }, arguments);
    store.atom(atom)
}

pub struct Program<'a> {
    pub problem: &'a Problem,
    pub entries: Vec<Entry>,
    /// The outputs whose atoms are compared as they are. Any other has become a shown term.
    direct: FxHashSet<Signature>,
    /// The outputs whose atoms the side does not print.
    pub hidden: Vec<Signature>,
    new_predicates: FxHashSet<Symbol>,
    template: Theory,
    last_step: usize,
}

impl<'a> Program<'a> {
    /// `None` if the side is not what its rules say, or is too large.
    pub fn new(
        store: &mut Store,
        session: &Session<'a>,
        statements: &[Evaluated],
        side: usize,
        witness: &Witness,
    ) -> Option<Program<'a>> {
        let (problem, context) = (session.problem, &witness.context);
        let theory = &problem.sides[side].theory;
        let is_opaque = session.features.has(Feature::Scripts) || problem.theory_atoms.is_some();
        if is_opaque || witness.under_negation || theory.statements.len() > tuning::DIAGNOSED_STATEMENTS {
            return None;
        }
        let taken = problem
            .outputs
            .predicates(store)
            .into_iter()
            .chain(problem.given(store))
            .map(|predicate| predicate.name)
            .collect();
        let base = if problem.steps.is_some() { Base::Whole } else { Base::Open };
        let compiled = Listing::program(store, theory, taken, base, &Log::silent()).ok()?;
        let differing: FxHashSet<_> =
            statements.iter().filter(|own| own.theory == side && own.differs).map(|own| own.index).collect();
        let (parts, mut entries) = (theory.parts().collect_vec(), Vec::new());
        for (origin, rule) in compiled.lines.iter().filter_map(|line| Some((line.origin as usize, line.rule()?))) {
            let statement = &theory.statements[origin];
            entries.push(Entry {
                rule: rule.clone(),
                span: Some(statement.span),
                is_written: statement.as_sentence().is_some_and(|sentence| Rule::of(store, sentence.written).is_some()),
                differs: differing.contains(&origin),
                part: parts[origin].filter(|&part| !store.arguments(part).is_empty()),
            });
        }
        let mut added = context.rules.clone();
        if problem.specifications[side].is_some() {
            let atoms = [&store.atom_terms(&context.rules)[..], &witness.answer_set].concat();
            let facts = session.grounding(store).ok()?.universe(store, problem, &context.constants, &atoms);
            added.extend(read_silently(store, &facts, theory.negation).ok()?.formulas().map(|(_, fact)| fact));
        }
        if let Some((query, last)) = problem.query.zip(context.steps) {
            let last = store.integer(last.try_into().ok()?);
            added.push(marked(store, query.name, &[last]));
        }
        entries.extend(added.into_iter().filter_map(|rule| Rule::of(store, rule)).map(Entry::added));
        let evaluator = evaluator(store, theory, &context.constants).ok()?;
        entries.iter_mut().for_each(|entry| evaluate(store, &evaluator, &mut entry.rule));
        let template = Theory { negation: theory.negation, arithmetic: theory.arithmetic, ..Theory::default() };
        let (new_predicates, last_step) = (compiled.new_predicates, context.steps.unwrap_or(0));
        let mut program = Program {
            problem,
            entries,
            direct: FxHashSet::default(),
            hidden: Vec::new(),
            new_predicates,
            template,
            last_step,
        };
        program.bridge_outputs(store, side, witness)?;
        Some(program)
    }

    fn bridge_outputs(&mut self, store: &mut Store, side: usize, witness: &Witness) -> Option<()> {
        let problem = self.problem;
        let outputs = problem.closed(store, &problem.outputs, &witness.context.constants).ok()?;
        let term_of = |store: &Store, entry: &Entry| store.shown_term(store.as_atom(entry.rule.head().first()?.leaf)?);
        self.entries.retain(|entry| problem.compares_shown || term_of(store, entry).is_none());
        let terms = self
            .entries
            .iter()
            .filter_map(|entry| term_of(store, entry))
            .map(|term| store.signature(term))
            .collect_vec();
        let leaves =
            self.entries.iter().flat_map(|entry| entry.rule.literals()).map(|literal| literal.leaf).collect_vec();
        let (atoms, listed) = (store.atoms(&leaves), outputs.atoms.iter().collect::<FxHashSet<_>>());
        let unlisted: FxHashSet<_> = store
            .atom_terms(&atoms.into_iter().filter(|atom| !listed.contains(atom)).collect_vec())
            .into_iter()
            .flat_map(|atom| store.signatures(atom))
            .collect();
        let printed =
            witness.answer_set.iter().filter_map(|&term| store.signature(term)).chain(terms.iter().flatten().copied());
        let printed =
            printed.filter(|predicate| problem.compares_shown && predicate.name != Symbol::EMPTY).collect_vec();
        for predicate in outputs.predicates(store).into_iter().chain(printed.iter().copied()).unique() {
            let is_whole = outputs.signatures.contains(&predicate) || printed.contains(&predicate);
            if (problem.compares_shown && problem.sides[side].hides(predicate)) || predicate.arity > 1000 {
                self.hidden.push(predicate);
                continue;
            }
            if (is_whole || !unlisted.contains(&predicate))
                && !terms.contains(&Some(predicate))
                && !terms.contains(&None)
            {
                self.direct.insert(predicate);
                continue;
            }
            let variables = (0..predicate.arity).map(|_| store.fresh_variable("X")).collect_vec();
            let general = store.instance(predicate, &variables);
            let atoms = store
                .atom_terms(&outputs.atoms)
                .into_iter()
                .filter(|&atom| store.signature(atom) == Some(predicate))
                .collect_vec();
            for atom in if is_whole { vec![general] } else { atoms } {
                let [head, body] = [store.showing(atom), store.atom(atom)].map(Literal::positive);
                self.entries.push(Entry::added(Rule::new([head], [body])));
            }
        }
        Some(())
    }

    /// Whether the atoms of this predicate are outputs. The atom may have variables.
    pub fn is_output(&self, store: &Store, atom: FormulaId) -> bool {
        let Some(term) = store.as_atom(atom) else { return false };
        match store.shown_term(term) {
            Some(shown) => !store.is_value(shown) || self.problem.is_compared_term(store, shown),
            None => store.signatures(term).any(|predicate| self.direct.contains(&predicate)),
        }
    }

    /// The atom that says that this is among the outputs.
    pub fn output(&self, store: &mut Store, term: TermId) -> FormulaId {
        let is_direct = store.signature(term).is_some_and(|predicate| self.direct.contains(&predicate));
        if is_direct { store.atom(term) } else { store.showing(term) }
    }

    /// Whether the user would know all the predicates of a formula.
    pub fn is_users(&self, store: &Store, formula: FormulaId) -> bool {
        store
            .predicates(formula)
            .iter()
            .all(|own| !store.is_made_up(own.name) && !self.new_predicates.contains(&own.name))
    }

    /// The entries with a copy for each step that grounds them.
    pub fn unrolled(&self, store: &mut Store, entries: &[Entry]) -> Option<Vec<Entry>> {
        let mut unrolled = Vec::new();
        for entry in entries {
            let Some(part) = entry.part.filter(|&part| store.as_integer(part).is_none()) else {
                unrolled.push(entry.clone());
                continue;
            };
            let parameter = store.as_constant(*store.arguments(part).first()?)?;
            for step in usize::from(store.name(store.signature(part)?.name) == "step")..=self.last_step {
                let step = store.integer(step.try_into().ok()?);
                let (evaluator, mut copy) = (Evaluator::new(store, &[(parameter, step)]).ok()?, entry.clone());
                evaluate(store, &evaluator, &mut copy.rule);
                unrolled.push(Entry { part: Some(step), ..copy });
            }
        }
        Some(unrolled)
    }

    pub fn ground(&self, store: &mut Store, solvers: &Solvers, entries: &[Entry]) -> Option<GroundTheory> {
        let statements = self.unrolled(store, entries)?.into_iter().map(|entry| {
            let rule = entry.rule.formula(store);
            Statement::sentence(Span::default(), Sentence::new(store, rule, self.template.arithmetic))
        });
        let theory = Theory { statements: statements.collect(), ..self.template.clone() };
        ground_alone(store, solvers, &Log::silent(), &theory).ok().map(|(ground, _)| ground)
    }
}

fn evaluate(store: &mut Store, evaluator: &Evaluator, rule: &mut Rule) {
    rule.literals_mut().iter_mut().for_each(|literal| literal.leaf = evaluator.formula(store, literal.leaf));
}

/// Whether a rule is one of clingo's directives.
pub fn is_directive(store: &Store, rule: &Rule) -> bool {
    rule.head().iter().any(|head| store.has(head.leaf, Flags::FOREIGN))
}
