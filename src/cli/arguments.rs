//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand};
use hither::{Aux, Dialect, Encoding, HeadNot, Minimize, Named, Negation, Operator, QbfFormat, Solver, Step, Target};

/// A parser for the words of a choice.
fn one_of<T: Named>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES.iter().map(|named| named.0))
        .try_map(|word| T::named(&word).ok_or("no such value"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, such as 2.5")
}

/// Compiles logical theories into answer set programs, and checks programs against each other
#[derive(Parser)]
#[command(
    name = "hither",
    version,
    after_help = "Exit status: 0 done or yes, 1 no, 2 bad input or usage, 3 undecided.\n\nExample:\n  hither translate --verify theory.lp"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// The language of the input
    #[arg(long, global = true, default_value = "auto", value_name = "DIALECT", value_parser = one_of::<Dialect>())]
    pub from: Dialect,
    /// The logic of explicit negation
    #[arg(long, global = true, default_value = "x5", value_name = "LOGIC", value_parser = one_of::<Negation>())]
    pub negation: Negation,
    /// Give up after this long, with status 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Print counts and the time taken to standard error
    #[arg(long, global = true)]
    pub stats: bool,
}

#[derive(Args)]
pub struct Constants {
    /// Give a constant its value, in place of `#const`
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE")]
    pub definitions: Vec<String>,
}

#[derive(Args)]
pub struct Theory {
    /// Files that make one theory; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub constants: Constants,
}

#[derive(Args)]
pub struct Grounding {
    /// Let clingo run the scripts that the input holds
    #[arg(long)]
    pub allow_scripts: bool,
    /// The most statements that a ground program may have
    #[arg(long, value_name = "N", default_value_t = hither::Hither::default().max_ground)]
    pub max_ground: usize,
}

#[derive(Args)]
pub struct Proofs {
    /// Only a proof for all domains is a "yes"; else the status is 3
    #[arg(long)]
    pub prove: bool,
    /// Write the proof into this folder: manifest.json, and each obligation as SMT-LIB
    #[arg(long, value_name = "DIR")]
    pub obligations: Option<PathBuf>,
}

#[derive(Args)]
pub struct Auditing {
    /// Do not have plain clingo replay a "no", nor try a "yes" on a few inputs
    #[arg(long)]
    pub no_audit: bool,
    /// Do not look for the reason of a "no", nor for suspects
    #[arg(long)]
    pub no_reason: bool,
}

#[derive(Args)]
pub struct Json {
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a theory into a program
    #[command(after_help = "Example:\n  hither translate --verify --to dlv theory.lp -o program.dlv")]
    Translate {
        #[command(flatten)]
        theory: Theory,
        #[command(flatten)]
        translation: Translation,
        #[command(flatten)]
        writing: Writing,
    },
    /// Compile F2LP's files, under F2LP's own flags
    #[command(after_help = "Example:\n  hither f2lp domain.e dec.e | clingo -c maxstep=5")]
    F2lp {
        /// Files that make one theory; none, or `-`, is standard input
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Read `-` on an atom as strong negation
        #[arg(short = 'c', conflicts_with = "default")]
        classical: bool,
        /// Read `-` on an atom as default negation
        #[arg(short = 'd')]
        default: bool,
        /// Read standard input, after any files
        #[arg(short = 'i')]
        stdin: bool,
        #[command(flatten)]
        translation: Translation,
        #[command(flatten)]
        writing: Writing,
    },
    /// Show how each statement becomes rules
    #[command(after_help = "Example:\n  echo '(p -> q) -> r.' | hither explain --step diamond")]
    Explain {
        #[command(flatten)]
        theory: Theory,
        /// Show only this step; may repeat
        #[arg(long, value_delimiter = ',', value_parser = one_of::<Step>())]
        step: Vec<Step>,
        #[command(flatten)]
        translation: Translation,
    },
    /// Decide whether a program, the right side, may stand in for its source in every context
    #[command(after_help = "Example:\n  hither check theory.lp program.lp")]
    Check {
        #[command(flatten)]
        sides: Sides,
        #[command(flatten)]
        proofs: Proofs,
        #[command(flatten)]
        auditing: Auditing,
        #[command(flatten)]
        size: Size,
        #[command(flatten)]
        constants: Constants,
        #[command(flatten)]
        grounding: Grounding,
        #[command(flatten)]
        json: Json,
    },
    /// Compare two programs, with a counterexample if they differ
    #[command(
        after_help = "Example:\n  hither equiv old.lp new.lp --encodings\n  hither equiv --since HEAD encoding.lp --encodings --instances small.lp"
    )]
    Equiv {
        #[command(flatten)]
        comparison: Comparison,
        #[command(flatten)]
        proofs: Proofs,
        #[command(flatten)]
        auditing: Auditing,
        /// A proof outline of anthem; each lemma is proved before it is used
        #[arg(long, value_name = "FILE")]
        lemmas: Option<PathBuf>,
        /// The left side is a reference, which no report quotes, and the right a submission for clingo; implies --strict
        #[arg(long)]
        grade: bool,
        #[command(flatten)]
        json: Json,
    },
    /// Print answer sets, or decide what holds in some or all of them
    #[command(after_help = "Example:\n  echo 'a | b.' | hither solve -n 0", group(ArgGroup::new("question")))]
    Solve {
        #[command(flatten)]
        theory: Theory,
        /// The most models to print; 0 for all
        #[arg(short = 'n', long, value_name = "N", default_value_t = 1)]
        models: usize,
        /// Does the formula hold in some answer set?
        #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, group = "question")]
        brave: Option<String>,
        /// Does the formula hold in every answer set?
        #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, group = "question")]
        skeptical: Option<String>,
        /// Keep the answer sets that hold `p` or `-p` for each atom
        #[arg(long)]
        complete: bool,
        /// List here-and-there models
        #[arg(long, group = "question")]
        ht: bool,
        /// `auto` is the embedded solver for ground input, and else clingo
        #[arg(long, default_value = "auto", value_parser = one_of::<Solver>())]
        solver: Solver,
        #[command(flatten)]
        grounding: Grounding,
        #[command(flatten)]
        json: Json,
    },
    /// Decide validity in here-and-there
    #[command(after_help = "Example:\n  echo 'not p | not not p.' | hither prove --tableau")]
    Prove {
        #[command(flatten)]
        theory: Theory,
        /// Use the signed tableau calculus, and print the tree
        #[arg(long)]
        tableau: bool,
        #[command(flatten)]
        json: Json,
    },
    /// Write a question as a quantified Boolean formula, which is true if the answer is yes
    #[command(after_help = "Example:\n  hither qbf equiv old.lp new.lp --uniform | depqbf")]
    Qbf {
        #[command(subcommand)]
        problem: Problem,
        /// The format of the formula
        #[arg(long, global = true, default_value = "qdimacs", value_parser = one_of::<QbfFormat>())]
        format: QbfFormat,
        /// One of the encodings in the literature [default: the smallest that fits]
        #[arg(long, global = true, value_name = "NAME", value_parser = one_of::<Encoding>())]
        encoding: Option<Encoding>,
        /// Write to this file, which is replaced only on success
        #[arg(short = 'o', global = true, value_name = "OUT")]
        out: Option<PathBuf>,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  hither completions bash > hither.bash")]
    Completions {
        /// The shell that is to read them
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  hither man > hither.1")]
    Man,
}

#[derive(Subcommand)]
pub enum Problem {
    /// Is there an answer set?
    #[command(after_help = "Example:\n  hither qbf consistency theory.lp")]
    Consistency {
        #[command(flatten)]
        theory: Theory,
        #[command(flatten)]
        grounding: Grounding,
    },
    /// Does the query hold in some answer set?
    #[command(after_help = "Example:\n  hither qbf brave theory.lp --query 'p & not q'")]
    Brave(Asked),
    /// Does the query hold in every answer set?
    #[command(after_help = "Example:\n  hither qbf skeptical theory.lp --query 'p | q'")]
    Skeptical(Asked),
    /// Are two programs equivalent?
    #[command(after_help = "Example:\n  hither qbf equiv old.lp new.lp --uniform --output a,b --encoding s")]
    Equiv(Box<Comparison>),
}

#[derive(Args)]
pub struct Asked {
    #[command(flatten)]
    pub theory: Theory,
    /// The formula that is asked about
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub query: String,
    #[command(flatten)]
    pub grounding: Grounding,
}

#[derive(Args)]
pub struct Translation {
    /// The system that is to run the program
    #[arg(long, default_value = "gringo", value_name = "TARGET", value_parser = one_of::<Target>())]
    pub to: Target,
    /// The reduction that rules are read off
    #[arg(long, default_value = "diamond", value_parser = one_of::<Operator>())]
    pub operator: Operator,
    /// How hard to work for a small program
    #[arg(long, default_value = "sat", value_name = "LEVEL", value_parser = one_of::<Minimize>())]
    pub minimize: Minimize,
    /// When subformulas get new atoms; `auto` is beyond 64 rules, or for a quantifier
    #[arg(long, default_value = "auto", value_name = "WHEN", value_parser = one_of::<Aux>())]
    pub aux: Aux,
    /// What becomes of `not p` in a head [default: keep for gringo, else simulate]
    #[arg(long, value_name = "HOW", value_parser = one_of::<HeadNot>())]
    pub head_not: Option<HeadNot>,
    /// The most rules for one statement
    #[arg(long, value_name = "N", default_value_t = hither::TranslateOptions::default().max_rules)]
    pub max_rules: usize,
}

#[derive(Args)]
pub struct Writing {
    /// Write to this file, which is replaced only on success
    #[arg(short = 'o', value_name = "OUT")]
    pub out: Option<PathBuf>,
    /// Read the program back and check it against the source
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub proofs: Proofs,
    /// Put each statement of the source, with its place, in a comment above its rules
    #[arg(long)]
    pub comments: bool,
    /// Add no `#show` lines
    #[arg(long)]
    pub no_show: bool,
    /// Warn of each atom that the rules have in a head, though the source does not derive it
    #[arg(long)]
    pub warn_heads: bool,
}

#[derive(Args)]
pub struct Size {
    /// Inputs given as `p/n` range over the integers below N, and the values that the programs can tell apart
    #[arg(long, value_name = "N", default_value_t = hither::EquivOptions::default().max_size)]
    pub max_size: usize,
}

#[derive(Args)]
pub struct Sides {
    /// The left side and the right; or with --against or --since, the files of one side
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The files of the right side
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub against: Vec<PathBuf>,
    /// A file of both sides; may repeat
    #[arg(long, value_name = "FILE")]
    pub with: Vec<PathBuf>,
    /// The left side is the files as git has them in this revision, and the right as they are
    #[arg(long, value_name = "REVISION", conflicts_with = "against")]
    pub since: Option<String>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("notion")))]
pub struct Comparison {
    #[command(flatten)]
    pub sides: Sides,
    /// The sides are whole encodings: find their inputs and outputs; implies --uniform
    #[arg(long, conflicts_with_all = ["strong", "ordinary"])]
    pub encodings: bool,
    /// This integer constant takes all values, whatever `#const` says; may repeat
    #[arg(long, value_name = "NAME")]
    pub vary: Vec<String>,
    /// Contexts are programs (the default)
    #[arg(long, group = "notion")]
    pub strong: bool,
    /// Contexts are sets of facts
    #[arg(long, group = "notion")]
    pub uniform: bool,
    /// There is no context
    #[arg(long, group = "notion")]
    pub ordinary: bool,
    /// Interchangeable as subformulas, also under explicit negation
    #[arg(long)]
    pub substitution: bool,
    /// The atoms that contexts may use, as in `a,-b,temp(0..60),arc/2` [default: all]
    #[arg(long, value_name = "ATOMS", allow_hyphen_values = true)]
    pub input: Option<Vec<String>>,
    /// The atoms that are compared [default: what `#show` names on either side, else all]
    #[arg(long, value_name = "ATOMS", allow_hyphen_values = true)]
    pub output: Option<Vec<String>>,
    /// Only: is every answer set of LEFT one of RIGHT?
    #[arg(long)]
    pub inclusion: bool,
    /// A program whose constraints say which inputs are admissible; implies --uniform
    #[arg(long, value_name = "FILE")]
    pub assume: Vec<PathBuf>,
    /// A user guide of anthem, with inputs, outputs and assumptions; implies --uniform
    #[arg(long, value_name = "FILE")]
    pub guide: Option<PathBuf>,
    /// A program each of whose answer sets, as shown, is one set of input facts; may repeat; implies --uniform
    #[arg(long, value_name = "FILE")]
    pub instances: Vec<PathBuf>,
    /// Compare programs with `step(t)` and `check(t)` parts after each of 0 to N steps
    #[arg(long, value_name = "N", default_value_t = hither::EquivOptions::default().steps)]
    pub steps: usize,
    /// With optimisation: the optimal answer sets agree; all answer sets and their costs do; or objectives are left out
    #[arg(long, default_value = "optimal", value_parser = one_of::<hither::Costs>())]
    pub costs: hither::Costs,
    /// Status 3 for a "yes" with a warning that the question may be the wrong one
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub size: Size,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub grounding: Grounding,
}
