//! The obligations that take a prover: those with quantifiers, new predicates, or arithmetic that may be undefined.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::emit::{Program, Target};
use crate::fault::Result;
use crate::logic::{Evaluator, FormulaId, Numbers, Signature, Store};
use crate::lower::{Sentence, Theory};
use crate::smt::{Attempt, Effort, Hints, Language, Proof, StrongEquivalence, StrongSide, Task, settled};
use crate::syntax::Sort;

pub struct Proofs {
    strong: StrongEquivalence,
    given: FxHashMap<usize, Vec<Signature>>,
    /// For each statement of the source and each rule, whether it has a core.
    has_core: [Vec<bool>; 2],
}

impl Proofs {
    /// The `rules` are those of the written text, one for each of the program's.
    pub fn new(
        store: &mut Store,
        source: &Theory,
        program: &Program,
        rules: &[&Sentence],
        target: Target,
    ) -> Result<Proofs> {
        // clingo's `-c` may yet give the constants other values, so for clingo the proof is for all.
        let (mut open, mut evaluator) = (Vec::new(), Evaluator::default());
        if target == Target::Gringo {
            let numbers = source.formulas().map(|(_, statement)| Numbers::of(store, statement));
            open.extend(numbers.flat_map(|own| own.operands.into_iter().chain(own.ordered)).map(|own| own.0));
            let parameters = source.parts().flatten().flat_map(|part| store.arguments(part));
            open.extend(parameters.filter_map(|&own| store.signature(own)).map(|own| own.name));
            open.extend(source.constants().into_iter().map(|own| own.0));
        } else {
            evaluator = Evaluator::new(store, &source.constants())?;
        }
        let open = open.into_iter().unique().map(|name| (name, Sort::General)).collect_vec();
        let sentences = [
            source.statements.iter().map(|own| own.as_sentence()).collect_vec(),
            rules.iter().copied().map(Some).collect(),
        ];
        let cores = sentences.map(|side| {
            side.into_iter()
                .map(|own| own.map_or(Some(FormulaId::TRUE), |own| Some(own.core().ok()?.formula())))
                .collect_vec()
        });
        let has_core = cores.each_ref().map(|side| side.iter().map(Option::is_some).collect());
        let [statements, rules] = cores.map(|side| {
            side.into_iter().map(|core| evaluator.formula(store, core.unwrap_or(FormulaId::TRUE))).collect_vec()
        });
        let private = rules
            .iter()
            .flat_map(|&rule| store.predicates(rule))
            .filter(|own| program.new_predicates.contains(&own.name))
            .collect();
        let owners =
            program.lines.iter().filter(|line| line.rule().is_some()).map(|line| line.defines).enumerate().collect();
        let sides = [
            StrongSide { statements, ..StrongSide::default() },
            StrongSide { statements: rules, private, hints: Hints { owners, walks: program.walks.clone() } },
        ];
        let language = Language::new(store, source.negation, source.arithmetic, &open);
        let given = settled(store, source, program).into_iter().into_group_map().into_iter().collect();
        Ok(Proofs { strong: StrongEquivalence::new(store, language, sides), given, has_core })
    }

    /// A proof that the statements with these numbers mean what the rules do.
    pub fn prove(
        &mut self,
        store: &mut Store,
        attempt: &mut Attempt,
        effort: Effort,
        goals: [&[usize]; 2],
    ) -> Option<Proof> {
        let given =
            goals[0].iter().filter_map(|statement| self.given.get(statement)).flatten().copied().unique().collect_vec();
        attempt.begin(effort);
        if !goals.iter().zip(&self.has_core).all(|(side, has_core)| side.iter().all(|&at| has_core[at])) {
            return None;
        }
        self.strong.prove(store, attempt, Task { goals, uses_neighbours: false, given: &given })
    }
}
