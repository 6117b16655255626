//! Runs plain clingo on one side with one context, and reads its outputs.
//!
//! The side is not changed. Rules are only added to it, which copy its outputs to a new predicate.

use std::cell::Cell;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::backend::{Printed, Sample, TheorySolver, read_symbol};
use crate::emit::{Target, rules_text};
use crate::equivalence::outcome::{Context, Method};
use crate::equivalence::problem::{Definitions, Feature, Problem, TheoryAtoms};
use crate::equivalence::session::{Originals, Session};
use crate::ground::CONTROLS;
use crate::ground_equivalence::Costs;

use crate::log::Log;
use crate::logic::{Signature, Store, Symbol, TermId, term_text};
use crate::tuning;

/// What is compared of an answer set.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Answer {
    pub outputs: Vec<TermId>,
    /// Empty unless the costs are to be equal.
    pub sums: Vec<(i32, i64)>,
}

impl Answer {
    pub fn new(mut outputs: Vec<TermId>, sums: Vec<(i32, i64)>) -> Answer {
        outputs.sort_unstable();
        outputs.dedup();
        Answer { outputs, sums }
    }
}

pub struct Answers {
    pub found: Vec<Answer>,
    is_complete: bool,
    /// If only the optimal ones count, what they cost.
    pub least: Vec<(i32, i64)>,
}

/// A side as clingo gets it.
#[derive(Default)]
struct Text {
    program: String,
    /// The predicates that a translation has added.
    new_predicates: FxHashSet<Symbol>,
    /// Whether that translation is right only in contexts that put no guard on a loop.
    needs_facts: bool,
}

pub struct Auditor<'a> {
    session: &'a Session<'a>,
    problem: &'a Problem,
    originals: &'a Originals<'a>,
    sides: [Text; 2],
    /// What must agree of objectives, and the solver that takes the place of plain clingo.
    pub costs: Costs,
    theory: Option<TheorySolver>,
    /// The predicate that has a step and an output, and a parameter for that step.
    output: String,
    step: String,
    /// For each run. Only a grounding can take long, since conflicts are counted.
    pub time: Duration,
    has_run_out_of_time: Cell<bool>,
}

impl<'a> Auditor<'a> {
    /// `None` if there is to be no audit, or plain clingo cannot be asked this question.
    pub fn new(store: &mut Store, session: &'a Session<'a>, method: Method) -> Option<Auditor<'a>> {
        let originals = session.originals.as_ref().filter(|originals| originals.is_audited)?;
        if session.problem.theory_atoms.is_some() || (method == Method::Propositional && !originals.are_small()) {
            return None;
        }
        Auditor::with_clingo(store, session)
    }

    /// One that asks the solver of the theory, whether or not there is to be an audit.
    pub fn for_theory(store: &mut Store, session: &'a Session<'a>, theory: &TheoryAtoms) -> Option<Auditor<'a>> {
        let solver = theory.solver.filter(|_| session.problem.steps.is_none())?;
        Some(Auditor { costs: theory.costs, theory: Some(solver), ..Auditor::with_clingo(store, session)? })
    }

    fn with_clingo(store: &mut Store, session: &'a Session<'a>) -> Option<Auditor<'a>> {
        let (problem, originals) = (session.problem, session.originals.as_ref()?);
        // A script is run no more often than it has to be.
        if session.features.has(Feature::Scripts) {
            return None;
        }
        // Any rule that is added may change which value of an external wins.
        if problem.externals.is_revalued {
            return None;
        }
        // What a side prints that hides nothing cannot be told from what is not compared.
        if problem.compares_shown && problem.sides[0].shown.is_some() != problem.sides[1].shown.is_some() {
            return None;
        }
        if problem.compares_shown && problem.grading.as_ref().is_some_and(|grading| grading.hides_outputs) {
            return None;
        }
        session.log.progress("auditing with clingo");
        let sides = [Text::new(store, session, originals, 0)?, Text::new(store, session, originals, 1)?];
        // The values that stop the incremental mode would reach the rules.
        let is_read =
            |text: &str, name: &str| text.matches(name).count() > text.matches(&format!("#const {name}")).count();
        if problem.steps.is_some()
            && sides.iter().cartesian_product(CONTROLS).any(|(side, name)| is_read(&side.program, name))
        {
            return None;
        }
        let [output, step] = ["hither__output", "hither__last"].map(|stem| {
            let name = store.unused_name(stem);
            store.name(name).to_owned()
        });
        let time = tuning::AUDIT_RUN.max(session.start.elapsed());
        Some(Auditor {
            session,
            problem,
            originals,
            sides,
            costs: problem.costs,
            theory: None,
            output,
            step,
            time,
            has_run_out_of_time: Cell::new(false),
        })
    }

    pub fn has_run_out_of_time(&self) -> bool {
        self.has_run_out_of_time.get()
    }

    fn run(&self, program: &str, constants: impl Iterator<Item = String>, mode: &str, models: usize) -> Option<Sample> {
        if self.has_run_out_of_time() {
            return None;
        }
        // With its preprocessing of equivalences, clasp is known to miss answer sets.
        let limits =
            [format!("--models={models}"), format!("--solve-limit={}", tuning::AUDITED_CONFLICTS), "--eq=0".to_owned()];
        let arguments = constants.map(|definition| format!("--const={definition}")).chain(limits);
        // A theory may give one answer set many assignments.
        let projection = (self.theory.is_some() && mode != "enum" && !self.problem.compares_shown)
            .then(|| "--project=show".to_owned());
        let arguments = arguments.chain([format!("--opt-mode={mode}")]).chain(projection).collect_vec();
        let time = self.time.min(self.session.solvers.budget.time_left().map_or(Duration::MAX, |left| left / 3));
        let start = Instant::now();
        let sample = self.session.solvers.sample(self.theory, program, &arguments, time);
        self.has_run_out_of_time.set(start.elapsed() >= time);
        sample
    }

    /// The facts that say which values stand in for all, if any sentence of a guide or a specification needs them.
    fn universe(&self, store: &mut Store, context: &Context, outputs: &[TermId]) -> Option<String> {
        if self.problem.universe.predicates().is_empty() {
            return Some(String::new());
        }
        let atoms = [&store.atom_terms(&context.rules), outputs].concat();
        Some(self.session.grounding(store).ok()?.universe(store, self.problem, &context.constants, &atoms))
    }

    pub fn is_admissible(&self, store: &mut Store, context: &Context) -> Option<bool> {
        let Problem { assumptions, universe, .. } = self.problem;
        if assumptions.formulas().next().is_none() {
            return Some(true);
        }
        universe.supports_agreement(store).and(universe.supports_difference(store)).ok()?;
        let listing = self.session.grounding(store).ok()?.assumptions.as_ref()?;
        let added = self.universe(store, context, &[])? + &rules_text(store, &context.rules);
        let holding = context.constants.iter().filter(|constant| constant.holds_in(assumptions));
        let constants = holding.map(|constant| constant.text(store));
        Some(!self.run(&format!("{}#program base.\n{added}", listing.text), constants, "ignore", 1)?.models.is_empty())
    }

    /// Whether a side has an answer. Some of its answers may be `known` already. `None` if that is open.
    pub fn has(
        &self,
        store: &mut Store,
        side: usize,
        context: &Context,
        answer: &Answer,
        known: Option<&Answers>,
    ) -> Option<bool> {
        let is_ranked = self.costs == Costs::Optimal && self.problem.sides[side].optimises;
        let mut listed = None;
        if known.is_none() && (is_ranked || self.problem.compares_shown) {
            listed = Some(self.answers(store, side, context, None)?);
        }
        let known = known.or(listed.as_ref());
        if let Some(known) = known
            && (known.is_complete || known.found.contains(answer))
        {
            return Some(known.found.contains(answer));
        }
        if self.problem.compares_shown {
            return None;
        }
        let matching = self.answers(store, side, context, Some(&answer.outputs))?;
        if matching.found.contains(answer) {
            return Some(!is_ranked || matching.least == known?.least);
        }
        // The side's constants may have made other atoms of those that were sought.
        (matching.is_complete && matching.found.iter().all(|found| found.outputs == answer.outputs)).then_some(false)
    }

    /// A few answers of a side; or of those that have just the `sought` outputs.
    pub fn answers(
        &self,
        store: &mut Store,
        side: usize,
        context: &Context,
        sought: Option<&[TermId]>,
    ) -> Option<Answers> {
        let (problem, text) = (self.problem, &self.sides[side]);
        let rules = context.rules.iter().filter(|&&rule| store.as_atom(rule).is_none()).count();
        if text.needs_facts && rules > 0 {
            return None;
        }
        let Definitions { lines, by_side } = problem.definitions(store, &context.constants).ok()?;
        let mut program = format!("{}\n#program base.\n{lines}{}", text.program, rules_text(store, &context.rules));
        let is_specification = problem.specifications[side].is_some();
        if is_specification {
            program += &self.universe(store, context, sought.unwrap_or_default())?;
        }
        if !problem.compares_shown {
            program += &self.copying_rules(store, context, sought)?;
        }
        let mut constants = [self.originals.loaders[side].constants, &by_side[side]].concat();
        // clingo refuses `-c` for a constant that the context overrides.
        constants.retain(|definition| {
            definition.split_once('=').is_none_or(|(name, _)| !lines.contains(&format!("#const {name}=")))
        });
        if let Some(last) = context.steps {
            program += "#include <incmode>.\n";
            constants.retain(|definition| !CONTROLS.iter().any(|name| definition.starts_with(name)));
            constants.extend(["imin", "imax"].map(|name| format!("{name}={}", last + 1)));
        }
        let mode = match self.costs {
            Costs::Optimal => "optN",
            Costs::Equal => "enum",
            Costs::Ignore => "ignore",
        };
        let most = if problem.compares_shown { tuning::AUDITED_SHOWN_MODELS } else { tuning::AUDITED_MODELS };
        let Sample { mut models, is_complete, is_optimal } = self.run(&program, constants.into_iter(), mode, most)?;
        let mut least = Vec::new();
        if self.costs == Costs::Optimal {
            if !is_optimal {
                return None;
            }
            least = models.last().map(|last| last.sums.clone()).unwrap_or_default();
            models.retain(|model| model.sums == least);
        }
        // A specification has more models than those over the values that it was given.
        let is_complete = is_complete && models.len() < most && (!is_specification || sought.is_some());
        let found = models.into_iter().map(|model| self.answer(store, text, model)).collect::<Option<Vec<_>>>()?;
        Some(Answers { found: found.into_iter().unique().collect(), is_complete, least })
    }

    /// Rules that copy each output to the new predicate; and constraints for just the `sought` ones to hold.
    fn copying_rules(&self, store: &mut Store, context: &Context, sought: Option<&[TermId]>) -> Option<String> {
        let (output, outputs) =
            (&self.output, self.problem.closed(store, &self.problem.outputs, &context.constants).ok()?);
        let (mut text, step, is_last) = match context.steps {
            Some(last) => {
                (format!("#program check({}).\n", self.step), self.step.as_str(), format!("{} = {last}", self.step))
            }
            None => (String::new(), "0", "#true".to_owned()),
        };
        let general =
            outputs.signatures.iter().map(|&predicate| general_atom(store, predicate)).collect::<Option<Vec<_>>>()?;
        for atom in general.into_iter().chain(store.atom_terms(&outputs.atoms)) {
            text += &format!("{output}({step},{}) :- {}, {is_last}.\n", as_term(store, atom), term_text(store, atom));
        }
        text += &format!("#show {output}/2.\n");
        if let Some(sought) = sought {
            for &atom in sought {
                text += &format!("{output}({step},{},sought) :- {is_last}.\n", as_term(store, atom));
            }
            text += &format!(":- {output}({step},X), not {output}({step},X,sought).\n");
            text += &format!(":- {output}({step},X,sought), not {output}({step},X).\n");
        }
        Some(text)
    }

    fn answer(&self, store: &mut Store, side: &Text, Printed { symbols, sums }: Printed) -> Option<Answer> {
        let mut outputs = Vec::new();
        for symbol in symbols {
            if self.problem.compares_shown {
                let term = read_symbol(store, &symbol)?;
                let is_new = |name| side.new_predicates.contains(&name) || store.is_internal(name);
                if store.signature(term).is_none_or(|predicate| !is_new(predicate.name))
                    && self.problem.is_compared_term(store, term)
                {
                    outputs.push(term);
                }
            } else if let Some(arguments) = symbol.strip_prefix(&self.output).and_then(|rest| rest.strip_prefix('(')) {
                let (_, atom) = arguments.strip_suffix(')')?.split_once(',')?;
                outputs.push(read_symbol(store, atom.trim_matches('"'))?);
            }
        }
        Some(Answer::new(outputs, if self.costs == Costs::Equal { sums } else { Vec::new() }))
    }
}

impl Text {
    /// The files themselves if clingo can take them, and else their verified translation.
    fn new(store: &mut Store, session: &Session, originals: &Originals, side: usize) -> Option<Text> {
        let (problem, files) = (session.problem, &originals.files[side]);
        let theory = match &problem.specifications[side] {
            Some(specification) => {
                if specification.inexact.too_strict.or(specification.inexact.too_lax).is_some()
                    || problem.compares_shown
                {
                    return None;
                }
                problem.sides[side].theory.clone()
            }
            None => match originals.loaders[side].again(store, files).ok()? {
                (_, true)
                    if !files.iter().any(|file| file.text.replace("#include <incmode>", "").contains("#include")) =>
                {
                    return Some(Text {
                        program: files.iter().map(|file| &file.text).join("\n#program base.\n"),
                        ..Text::default()
                    });
                }
                (theory, _) => theory,
            },
        };
        let program = problem.for_clingo(store, &theory, &Log::silent()).ok()?;
        let hidden = theory.hidden.map(|predicate| predicate.name);
        Some(Text {
            program: program.text(store, Target::Gringo),
            needs_facts: !program.given.is_empty() || !program.settled.is_empty(),
            new_predicates: program.new_predicates.into_iter().chain(hidden).collect(),
        })
    }
}

/// The atom with a variable for each argument, unless those are very many.
fn general_atom(store: &mut Store, predicate: Signature) -> Option<TermId> {
    if predicate.arity > 1000 {
        return None;
    }
    let variables = (0..predicate.arity).map(|place| store.variable(&format!("X{place}"))).collect_vec();
    Some(store.instance(predicate, &variables))
}

/// An atom as an argument. One without arguments of its own is a string, which no `#const` can replace.
fn as_term(store: &Store, atom: TermId) -> String {
    let text = term_text(store, atom);
    if store.arguments(atom).is_empty() { format!("\"{text}\"") } else { text }
}
