//! Hints for a ground side that is, or nearly is, a translation of the other. They come from translating that again.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::compile::{Aux, HeadNot, Minimize, TranslateOptions, compile, has_digest};
use crate::emit::Target;
use crate::equivalence::problem::Problem;
use crate::ground::Expander;
use crate::ground_equivalence::{Comparison, Hints};
use crate::log::Log;
use crate::logic::{Evaluator, FormulaId, Operator, Sign, Store, Symbol};
use crate::lower::{Sentence, Theory};

/// The options that may have shaped a translation. Each is kept if it accounts for more of the rules.
const CHANGES: [fn(&mut TranslateOptions); 7] = [
    |options| options.aux = Aux::Always,
    |options| options.minimize = Minimize::Fast,
    |options| options.head_not = Some(HeadNot::Simulate),
    |options| options.target = Target::AspCore,
    |options| options.target = Target::Dlv,
    |options| options.operator = Operator::Star,
    |options| options.minimize = Minimize::None,
];

pub fn hints(store: &mut Store, problem: &Problem, comparison: &Comparison) -> [Hints; 2] {
    let public: FxHashSet<_> = comparison.inputs.iter().chain(&comparison.outputs).collect();
    let new_atoms = comparison.sides.each_ref().map(|side| {
        let private = store.atoms(side).into_iter().filter(|atom| !public.contains(atom));
        private
            .filter_map(|atom| store.predicate(atom))
            .filter(|predicate| has_digest(store.name(predicate.name)))
            .count()
    });
    let mut hints = [Hints::default(), Hints::default()];
    if new_atoms[0] == 0 && new_atoms[1] > 0 {
        let source = problem.source.as_ref().unwrap_or(&problem.sides[0].theory);
        hints[1] = closest(store, source, &comparison.sides[1]);
    } else if new_atoms[1] == 0 && new_atoms[0] > 0 {
        hints[0] = closest(store, &problem.sides[1].theory, &comparison.sides[0]);
    }
    hints
}

/// The hints of that translation of the source which has the most of the `rules`.
fn closest(store: &mut Store, source: &Theory, rules: &[FormulaId]) -> Hints {
    let (rules, mut options) = (rules.iter().copied().collect::<FxHashSet<_>>(), TranslateOptions::default());
    let mut best = Translation::new(store, source, &options, &rules).unwrap_or_default();
    for change in CHANGES {
        // A few rules may have been edited.
        if best.shared >= rules.len() - rules.len() / 100 {
            break;
        }
        let mut changed = options.clone();
        change(&mut changed);
        if let Some(other) =
            Translation::new(store, source, &changed, &rules).filter(|other| other.shared > best.shared)
        {
            (best, options) = (other, changed);
        }
    }
    best.hints
}

#[derive(Default)]
struct Translation {
    hints: Hints,
    /// How many of the side's rules it has.
    shared: usize,
}

impl Translation {
    fn new(
        store: &mut Store,
        source: &Theory,
        options: &TranslateOptions,
        side: &FxHashSet<FormulaId>,
    ) -> Option<Translation> {
        let program = compile(store, source, options, &Log::silent(), None).ok()?;
        let evaluator = Evaluator::new(store, &source.constants()).ok()?;
        let mut expander = Expander::new(store, source.negation, evaluator, Vec::new());
        let rules = program.lines.iter().filter_map(|line| {
            let rule = line.rule()?.formula(expander.store);
            let core = Sentence::new(expander.store, rule, source.arithmetic).core().ok()?;
            Some((expander.statement(core.formula(), Sign::Affirmed).ok()?, line.defines))
        });
        let rules: Vec<(FormulaId, Option<Symbol>)> = rules.collect();
        let statements = (0..source.statements.len()).collect_vec();
        let shared = rules.iter().map(|&(rule, _)| rule).unique().filter(|rule| side.contains(rule)).count();
        Some(Translation { hints: Hints::new(&mut expander, &program.derivation, &statements, &rules), shared })
    }
}
