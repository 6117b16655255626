//! Runs each command.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use hither::{
    Dialect, EquivOptions, Equivalence, Error, ErrorKind, HeadNot, Hither, Input, Notion, QbfOptions, Query, Solutions,
    SolveOptions, Target, TranslateOptions, Verification,
};
use itertools::Itertools;
use serde_json::Value;

use super::arguments::Sides;
use super::arguments::{Arguments, Asked, Command, Comparison, Grounding, Problem, Theory, Translation, Writing};
use super::console::Console;

/// What a command has to say.
#[derive(Default)]
pub struct Report {
    pub text: String,
    /// The verdict and its JSON, if the command asks a question.
    pub answer: Option<(bool, Value)>,
    /// The file for the text.
    pub out: Option<PathBuf>,
    /// What was proved of a program that is the text.
    pub verification: Option<Verification>,
}

impl Report {
    fn text(text: String) -> Report {
        Report { text, ..Report::default() }
    }

    fn answer(holds: bool, json: Value, text: String) -> Report {
        Report { answer: Some((holds, json)), ..Report::text(text) }
    }

    fn compared(outcome: &Equivalence) -> Report {
        Report::answer(outcome.holds(), outcome.json(), outcome.to_string())
    }
}

struct Runner<'a> {
    hither: Hither,
    console: &'a Console,
    has_read_stdin: bool,
}

pub fn run(Arguments { command, common }: Arguments, mut hither: Hither, console: &Console) -> Result<Report, Error> {
    (hither.dialect, hither.negation) = (common.from, common.negation);
    hither.grounding_time = hither.grounding_time.filter(|_| common.timeout.is_none());
    hither.timeout = common.timeout;
    Runner { hither, console, has_read_stdin: false }.run(command)
}

fn translate_options(flags: &Translation) -> Result<TranslateOptions, Error> {
    if flags.head_not == Some(HeadNot::Keep) && flags.to != Target::Gringo {
        return Err(Error::new(
            ErrorKind::Input,
            "only clingo reads `not` in a head",
            "drop `--head-not keep`, or use `--to gringo`",
        ));
    }
    let mut options = TranslateOptions::default();
    (options.target, options.operator, options.minimize) = (flags.to, flags.operator, flags.minimize);
    (options.aux, options.head_not, options.max_rules) = (flags.aux, flags.head_not, flags.max_rules);
    Ok(options)
}

/// The manual page, with a section for each command.
fn manual() -> std::io::Result<String> {
    let (mut root, mut page) = (Arguments::command().disable_help_subcommand(true), Vec::new());
    root.build();
    clap_mangen::Man::new(root.clone()).render(&mut page)?;
    let nested = root.get_subcommands().flat_map(|command| [command].into_iter().chain(command.get_subcommands()));
    for command in nested.filter(|command| command.get_name() != "help") {
        let (man, mut section) = (clap_mangen::Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        man.render_extra_section(&mut section)?;
        let title = command.get_bin_name().unwrap_or(command.get_name()).to_uppercase();
        page.extend(
            format!(
                ".SH \"{title}\"\n{}",
                String::from_utf8_lossy(&section).replace(".SH EXTRA", ".PP").replace(".SH ", ".SS ")
            )
            .bytes(),
        );
    }
    Ok(String::from_utf8_lossy(&page).into_owned())
}

impl Runner<'_> {
    fn input(&mut self, path: &Path) -> Result<Input, Error> {
        if path != "-" {
            return Ok(Input::file(path));
        }
        if std::mem::replace(&mut self.has_read_stdin, true) {
            return Err(Error::new(
                ErrorKind::Input,
                "standard input can be read only once",
                "name a file for all but one `-`",
            ));
        }
        Ok(Input::stdin())
    }

    fn inputs(&mut self, files: &[PathBuf]) -> Result<Vec<Input>, Error> {
        if files.is_empty() {
            Ok(vec![self.input(Path::new("-"))?])
        } else {
            files.iter().map(|file| self.input(file)).collect()
        }
    }

    fn theory(&mut self, theory: Theory) -> Result<Vec<Input>, Error> {
        self.hither.constants = theory.constants.definitions;
        self.inputs(&theory.files)
    }

    fn grounding(&mut self, flags: &Grounding) {
        (self.hither.allow_scripts, self.hither.max_ground) = (flags.allow_scripts, flags.max_ground);
    }

    fn sides(&mut self, Sides { files, against, with, since }: &Sides) -> Result<[Input; 2], Error> {
        let [left, right] = match (since, &files[..]) {
            (Some(revision), _) => {
                let files = Input::all(self.inputs(files)?);
                [files.at_revision(revision), files]
            }
            _ if !against.is_empty() => [Input::all(self.inputs(files)?), Input::all(self.inputs(against)?)],
            (_, [left, right]) => [self.input(left)?, self.input(right)?],
            _ => {
                let remedy = "name two files, or put `--against` before those of the right side, or give `--since`";
                return Err(Error::new(ErrorKind::Input, "it is not clear what the two sides are", remedy));
            }
        };
        // Each side reads these, so standard input would be gone for the second.
        if with.iter().any(|file| file == "-") {
            return Err(Error::new(ErrorKind::Input, "standard input can be read only once", "give `--with` a file"));
        }
        Ok([left, right].map(|side| Input::all([side].into_iter().chain(with.iter().map(Input::file)))))
    }

    fn comparison(&mut self, flags: &Comparison) -> Result<(Input, Input, EquivOptions), Error> {
        self.grounding(&flags.grounding);
        self.hither.constants = flags.constants.definitions.clone();
        let mut options = EquivOptions::default();
        let notions =
            [(flags.strong, Notion::Strong), (flags.uniform, Notion::Uniform), (flags.ordinary, Notion::Ordinary)];
        options.notion = notions.into_iter().find(|notion| notion.0).map(|notion| notion.1);
        (options.substitution, options.inclusion, options.max_size) =
            (flags.substitution, flags.inclusion, flags.size.max_size);
        (options.costs, options.strict, options.steps) = (flags.costs, flags.strict, flags.steps);
        options.instances = flags.instances.iter().map(|file| self.input(file)).try_collect()?;
        (options.inputs, options.outputs) = (flags.input.clone(), flags.output.clone());
        options.assume = flags.assume.iter().map(|file| self.input(file)).try_collect()?;
        options.guide = flags.guide.as_ref().map(|file| self.input(file)).transpose()?;
        (options.encodings, options.vary) = (flags.encodings, flags.vary.clone());
        let [left, right] = self.sides(&flags.sides)?;
        Ok((left, right, options))
    }

    fn translate(&self, inputs: &[Input], flags: &Translation, writing: &Writing) -> Result<Report, Error> {
        let mut options = translate_options(flags)?;
        (options.verify, options.show, options.comments) = (writing.verify, !writing.no_show, writing.comments);
        (options.prove, options.obligations) = (writing.proofs.prove, writing.proofs.obligations.clone());
        options.warn_of_heads = writing.warn_heads;
        let hither::Translation { program, verification, .. } = self.hither.translate(inputs, &options)?;
        Ok(Report { out: writing.out.clone(), verification, ..Report::text(program) })
    }

    fn solve(&self, inputs: &[Input], options: &SolveOptions) -> Result<Report, Error> {
        let (mut solutions, mut printed) = (Solutions::new(options, self.console.json), Ok(true));
        let holds = self.hither.solve(inputs, options, |model| {
            printed = self.console.print(&solutions.add(model));
            if matches!(printed, Ok(true)) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        printed?;
        let conclusion = solutions.conclusion().to_owned();
        Ok(Report::answer(holds, solutions.json(), conclusion))
    }

    fn qbf(&mut self, problem: Problem, options: &QbfOptions) -> Result<String, Error> {
        let (theory, grounding, query) = match problem {
            Problem::Equiv(flags) => {
                let (left, right, equiv) = self.comparison(&flags)?;
                return self.hither.qbf_equiv(&left, &right, &equiv, options);
            }
            Problem::Consistency { theory, grounding } => (theory, grounding, Query::Consistency),
            Problem::Brave(Asked { theory, query, grounding }) => (theory, grounding, Query::Brave(query)),
            Problem::Skeptical(Asked { theory, query, grounding }) => (theory, grounding, Query::Skeptical(query)),
        };
        self.grounding(&grounding);
        let inputs = self.theory(theory)?;
        self.hither.qbf(&inputs, &query, options)
    }

    fn run(mut self, command: Command) -> Result<Report, Error> {
        match command {
            Command::Translate { theory, translation, writing } => {
                let inputs = self.theory(theory)?;
                self.translate(&inputs, &translation, &writing)
            }
            Command::F2lp { mut files, classical, default, stdin, translation, writing } => {
                (self.hither.dialect, self.hither.minus_is_default) =
                    (Dialect::F2lp, (classical || default).then_some(default));
                files.extend(stdin.then(|| "-".into()));
                let inputs = self.inputs(&files)?;
                self.translate(&inputs, &translation, &writing)
            }
            Command::Explain { theory, step, translation } => {
                let inputs = self.theory(theory)?;
                Ok(Report::text(self.hither.explain(&inputs, &translate_options(&translation)?, &step)?))
            }
            Command::Check { sides, proofs, auditing, size, constants, grounding, .. } => {
                self.grounding(&grounding);
                self.hither.constants = constants.definitions;
                let inputs = self.sides(&sides)?;
                let mut options = EquivOptions::default();
                (options.max_size, options.prove, options.obligations) =
                    (size.max_size, proofs.prove, proofs.obligations);
                (options.audit, options.reason) = (!auditing.no_audit, !auditing.no_reason);
                Ok(Report::compared(&self.hither.check_with(&inputs[0], &inputs[1], &options)?))
            }
            Command::Equiv { comparison: flags, proofs, auditing, lemmas, grade, .. } => {
                let (left, right, mut options) = self.comparison(&flags)?;
                (options.prove, options.obligations) = (proofs.prove, proofs.obligations);
                (options.audit, options.reason) = (!auditing.no_audit, !auditing.no_reason);
                options.grade = grade;
                options.lemmas = lemmas.map(|file| self.input(&file)).transpose()?;
                Ok(Report::compared(&self.hither.equiv(&left, &right, &options)?))
            }
            Command::Solve { theory, models, brave, skeptical, complete, ht, solver, grounding, .. } => {
                self.grounding(&grounding);
                let (inputs, mut options) = (self.theory(theory)?, SolveOptions::default());
                options.query = brave.map(Query::Brave).or(skeptical.map(Query::Skeptical)).unwrap_or_default();
                (options.models, options.complete, options.here_and_there, options.solver) =
                    (models, complete, ht, solver);
                self.solve(&inputs, &options)
            }
            Command::Prove { theory, tableau, .. } => {
                let inputs = self.theory(theory)?;
                let proof = if tableau { self.hither.prove_by_tableau(&inputs) } else { self.hither.prove(&inputs) }?;
                Ok(Report::answer(proof.holds(), proof.json(), proof.to_string()))
            }
            Command::Qbf { problem, format, encoding, out } => {
                let mut options = QbfOptions::default();
                (options.format, options.encoding) = (format, encoding);
                Ok(Report { out, ..Report::text(self.qbf(problem, &options)?) })
            }
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "hither", &mut script);
                Ok(Report::text(String::from_utf8_lossy(&script).into_owned()))
            }
            Command::Man => Ok(Report::text(manual().unwrap_or_default())),
        }
    }
}
