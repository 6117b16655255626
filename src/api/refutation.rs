//! From a diagnosis to what a report says of a counterexample.

use std::sync::Arc;

use annotate_snippets::Renderer;
use itertools::Itertools;

use super::options::EquivOptions;
use super::reports::{Replay, Told};
use super::settings::Hither;
use crate::equivalence::{Counterexample, Diagnosis, Nearest, Reason, ReasonKind, Session};
use crate::fault::{Fault, Span};
use crate::ground::Subject;
use crate::ground_equivalence::Side;
use crate::load::Loader;
use crate::logic::{Negation, Store, signature_text, term_texts};
use crate::syntax::{Dialect, File, Severity};

/// Larger sides are not read again to see whether clingo can take them.
const REPLAYED_BYTES: usize = 1 << 20;

pub struct Refutation<'a> {
    pub hither: &'a Hither,
    pub options: &'a EquivOptions,
    pub loader: &'a Loader<'a>,
    pub session: &'a Session<'a>,
    pub files: &'a [Vec<Arc<File>>; 2],
    /// Whether a command could name those.
    pub are_files: bool,
}

impl<'a> Refutation<'a> {
    /// Puts the diagnosis into the counterexample.
    pub fn tell(&self, store: &mut Store, found: &mut Counterexample, diagnosis: &Diagnosis) -> Told<'a> {
        let sources = self.loader.sources;
        let place = |span: Span| sources.place(&Fault::input("").at(span)).map(|(file, line, _)| (file, line));
        let mut told = None;
        if let Some(cause) = &diagnosis.cause {
            let (span, text) = match cause.kind {
                _ if !self.options.grade || found.only_in == Side::Left => (cause.span, &*cause.text),
                ReasonKind::NotOptimal => (None, "the reference has a better answer set"),
                _ => (None, "the reference does not allow this answer set"),
            };
            found.reason = Some(Reason { kind: cause.kind, place: span.and_then(place), text: text.to_owned() });
            told =
                Some(sources.render(&Fault::input("").at_any(span), text, None, Severity::Reason, Renderer::plain()));
        }
        found.nearest = diagnosis
            .nearest
            .as_ref()
            .map(|[add, remove]| Nearest { add: term_texts(store, add), remove: term_texts(store, remove) });
        found.suspects = diagnosis.suspects.iter().filter_map(|&span| place(span)).unique().collect();
        found.is_rule_missing = diagnosis.is_rule_missing;
        let mut generators = self.session.problem.generators.iter();
        Told {
            sides: self.files.each_ref().map(|side| side.iter().map(|file| &file.name).join(" ")),
            costs: self.options.costs,
            is_whole_instance: generators
                .any(|generator| Some(&generator.name) == found.instance.as_ref() && generator.is_one_instance)
                && self.options.instances.iter().all(|input| input.is_file()),
            reason: told,
            replay: self.replay(store),
        }
    }

    fn replay(&self, store: &mut Store) -> Option<Replay<'a>> {
        let (problem, hither) = (self.session.problem, self.hither);
        let is_small = self.files.iter().flatten().map(|file| file.text.len()).sum::<usize>() <= REPLAYED_BYTES;
        let is_read_by_default = matches!(hither.dialect, Dialect::Auto | Dialect::Hither | Dialect::Clingo)
            && hither.negation == Negation::default();
        if !self.are_files
            || !is_small
            || !is_read_by_default
            || self.options.grade
            || problem.specifications.iter().any(Option::is_some)
        {
            return None;
        }
        let are_programs = self
            .files
            .iter()
            .all(|files| self.loader.again(store, files).is_ok_and(|(_, is_for_clingo)| is_for_clingo));
        let solver = match problem.theory_atoms.as_ref().and_then(|theory| theory.solver) {
            Some(solver) => Some(["python3", "-m", solver.in_python()[0]].map(str::to_owned).into()),
            None => self.session.solvers.clingo_command(problem.steps.is_some()).filter(|_| are_programs),
        };
        let outputs = problem.outputs.predicates(store);
        let prints_them = |side: &Subject| match &side.shown {
            Some(shown) => outputs.iter().all(|output| shown.contains(output)),
            None => problem
                .roles
                .derived_by_both
                .iter()
                .chain(&problem.roles.derived_by_one)
                .chain(&problem.given(store))
                .all(|derived| outputs.contains(derived)),
        };
        let mut shows = outputs.iter().map(|&output| format!("#show {}.", signature_text(store, output))).collect_vec();
        if problem.compares_shown || problem.sides.iter().all(prints_them) {
            shows.clear();
        } else if shows.is_empty() {
            shows.push("#show.".to_owned());
        }
        let files = self.files.each_ref().map(|side| side.iter().map(|file| &*file.name).collect());
        Some(Replay { files, solver, constants: &hither.constants, shows })
    }
}
