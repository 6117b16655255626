//! From a comparison as the user gives it to a problem.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, predicates};
use super::assumptions::assume;

use super::generator::{Constant, Generator};
use super::problem::{Problem, derived};
use super::specification::{Specification, move_assumptions, sketch};
use crate::backend::Solvers;
use crate::compare::{Costs, Notion};
use crate::fault::{Fault, Result, Span};
use crate::ground::{CONTROLS, Subject, Treatment, Treatments, is_step_or_check};
use crate::log::Log;
use crate::logic::{
    Action, Directive, Evaluator, FormulaId, Signature, Store, Term, TermId, signature_text, term_text,
};
use crate::lower::{Item, Theory, assumption};
use crate::syntax::{Annotated, Guide, Placeholder, Role};

/// Whose predicates are inputs and outputs, where nothing else says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    BothSides,
    /// The left side is a source, and the predicates that only the right has are auxiliary.
    Source,
}

/// A comparison as the user gives it.
pub struct Request {
    pub sides: [Theory; 2],
    pub vocabulary: Vocabulary,
    pub notion: Notion,
    pub inclusion: bool,
    pub substitution: bool,
    /// The items of `--input` and `--output`.
    pub inputs: Option<Vec<(Span, TermId)>>,
    pub outputs: Option<Vec<(Span, TermId)>>,
    pub guide: Option<Guide>,
    pub assumed: Theory,
    /// The files of `--instances`, each with its name.
    pub instances: Vec<(String, Theory)>,
    pub steps: usize,
    pub max_size: usize,
    pub costs: Costs,
    pub is_strict: bool,
    pub insists_on_proof: bool,
    pub lemmas: Vec<Annotated>,
    /// The lines of each side that is a specification. Its theory then has only the constants.
    pub specifications: [Option<Vec<Annotated>>; 2],
}

/// The atoms of a theory, but for those of the predicates that the language reserves and makes private.
fn public_atoms(store: &mut Store, theory: &Theory) -> Result<Vec<FormulaId>> {
    let mut atoms = theory.mentioned(store)?;
    atoms.retain(|&atom| store.predicate(atom).is_none_or(|own| !store.name(own.name).starts_with("hither__")));
    Ok(atoms)
}

/// The atoms that assumptions read and do not derive, and so can have only from the input.
fn read_by(store: &mut Store, assumptions: &Theory) -> Result<Vec<FormulaId>> {
    let heads: FxHashSet<_> = assumptions.formulas().flat_map(|(_, rule)| derived(store, rule)).collect();
    let mut atoms = public_atoms(store, assumptions)?;
    atoms.retain(|&atom| !predicates(store, &[atom]).iter().any(|own| heads.contains(own)));
    Ok(atoms)
}

/// Reads the lists of atoms, and warns of each item that is not `known`.
struct Lists<'a> {
    log: &'a Log<'a>,
    evaluator: Evaluator,
    known: &'a [FormulaId],
}

impl Lists<'_> {
    fn alphabet(
        &self,
        store: &mut Store,
        option: &str,
        items: &[(Span, TermId)],
        guided: &[Signature],
    ) -> Result<Alphabet> {
        let mut alphabet = Alphabet::default();
        for &(span, item) in items {
            let named = Alphabet::of_item(store, &self.evaluator, span, item)?;
            named.warn_if_unknown(store, self.log, self.known, &term_text(store, item), option);
            alphabet.extend(named);
        }
        for &signature in guided {
            let named = Alphabet::of_predicates([signature]);
            named.warn_if_unknown(store, self.log, self.known, &signature_text(store, signature), "the guide");
            alphabet.extend(named);
        }
        Ok(alphabet)
    }
}

impl Problem {
    pub fn new(store: &mut Store, solvers: &Solvers, log: &Log, request: Request) -> Result<Problem> {
        let Request { mut sides, vocabulary, notion, inclusion, substitution, max_size, costs, is_strict, .. } =
            request;
        let (has_guide, mut guide) = (request.guide.is_some(), request.guide.unwrap_or_default());
        let mut specifications = request.specifications;
        for (side, lines) in
            sides.iter_mut().zip(&specifications).filter_map(|(side, lines)| Some((side, lines.as_ref()?)))
        {
            if notion == Notion::Strong
                || (notion == Notion::Uniform && !has_guide && request.inputs.is_none() && request.instances.is_empty())
            {
                let fault = Fault::input("a specification says what the outputs are for given facts");
                return Err(
                    fault.help("name the inputs with `--guide`, `--input` or `--instances`, and drop `--strong`")
                );
            }
            sketch(store, log, side, lines)?;
        }
        // A predicate is the source's even if it stands only in what has no bearing on answer sets.
        let source = match vocabulary {
            Vocabulary::Source => Some((public_atoms(store, &sides[0])?, sides[0].shown().unwrap_or_default())),
            Vocabulary::BothSides => None,
        };
        let has_steps =
            |side: &Theory| side.is_incremental() || side.parts().flatten().any(|part| is_step_or_check(store, part));
        let steps = sides.iter().any(has_steps).then_some(request.steps);
        let query = steps.map(|_| Signature { name: store.symbol("query"), arity: 1, negative: false });
        sides.iter_mut().filter(|_| steps.is_some()).try_for_each(|side| with_controls_written_out(store, side))?;
        let treatments = Treatments {
            objectives: if costs == Costs::Ignore { Treatment::Dropped } else { Treatment::Heeded },
            steps: if steps.is_some() { Treatment::Heeded } else { Treatment::Ignored },
        };
        let [left, right] = sides;
        let mut sides = [Subject::new(store, left, treatments, log)?, Subject::new(store, right, treatments, log)?];
        let mentioned = [public_atoms(store, &sides[0].theory)?, public_atoms(store, &sides[1].theory)?].concat();
        let mut assumptions = Subject::new(store, request.assumed, Treatments::default(), log)?.theory;
        if notion != Notion::Uniform && (assumptions.formulas().next().is_some() || !guide.assumptions.is_empty()) {
            let fault = Fault::input("assumptions say which facts are admissible, so they need `--uniform`");
            return Err(fault.help("use `--uniform`, or drop them"));
        }
        if !request.instances.is_empty() && (notion != Notion::Uniform || request.inputs.is_some()) {
            let fault = Fault::input("`--instances` says which facts are added to the sides");
            return Err(fault.help("drop `--input`, `--strong` and `--ordinary`"));
        }
        if substitution
            && (sides.iter().any(|side| side.optimises)
                || notion != Notion::Strong
                || request.inputs.is_some()
                || request.outputs.is_some()
                || inclusion)
        {
            return Err(Problem::unfit_for_substitution());
        }

        let generators =
            request.instances.into_iter().map(|(name, theory)| Generator::new(store, solvers, log, name, theory));
        let mut generators: Vec<_> = generators.try_collect()?;
        select_constants(store, &mut generators, &sides, &guide.placeholders);

        let mut known = [mentioned.clone(), read_by(store, &assumptions)?].concat();
        known.extend(generators.iter().flat_map(|generator| &generator.atoms));
        let mut all = source
            .map_or_else(|| predicates(store, &known), |(atoms, shown)| [predicates(store, &atoms), shown].concat());
        if substitution {
            all.extend(all.clone().into_iter().map(|own| Signature { negative: !own.negative, ..own }));
        }
        let free = Alphabet::of_predicates(all.iter().copied().filter(|&own| Some(own) != query));
        let all = Alphabet::of_predicates(all.into_iter().chain(query));
        let evaluator = Evaluator::new(store, &[sides[0].theory.constants(), sides[1].theory.constants()].concat())?;
        let lists = Lists { log, evaluator, known: &known };

        let listed = lists.alphabet(store, "--input", request.inputs.as_deref().unwrap_or_default(), &guide.inputs)?;
        let inputs = match notion {
            Notion::Ordinary => Alphabet::default(),
            _ if request.inputs.is_some() || has_guide => listed,
            _ if !generators.is_empty() => Alphabet::default(),
            _ => free,
        };

        let listed =
            lists.alphabet(store, "--output", request.outputs.as_deref().unwrap_or_default(), &guide.outputs)?;
        let shown = sides.iter().filter_map(|side| side.shown.clone()).reduce(|left, right| [left, right].concat());
        let shows_terms = sides.iter().any(|side| side.shows_terms);
        let is_named = request.outputs.is_some() || !guide.outputs.is_empty();
        let compares_what_either_shows = !is_named && !shows_terms && vocabulary == Vocabulary::BothSides;
        let (outputs, compares_shown) = match () {
            _ if is_named => (listed, false),
            // To anthem, what a guide does not name is private.
            _ if has_guide && shown.is_none() && !shows_terms => {
                let warning =
                    Fault::input("the guide names no output, so only the existence of answer sets is compared");
                log.doubt(warning.help("add a line such as `output: p/1.`"));
                (Alphabet::default(), false)
            }
            _ if vocabulary == Vocabulary::Source || substitution => (all, false),
            _ => (shown.map_or(all, Alphabet::of_predicates), shows_terms),
        };

        let mut given = inputs.clone();
        given.atoms.extend(generators.iter().flat_map(|generator| &generator.atoms));
        specifications.iter_mut().flatten().for_each(|lines| move_assumptions(store, lines, &mut guide, &given));
        let mut universe = assume(store, &mut assumptions, &guide, &given)?;
        let [left, right] = [0, 1].map(|side| {
            let (lines, theory) = (specifications[side].as_ref()?, &mut sides[side].theory);
            Some(Specification::new(store, theory, lines, (&mut universe, &guide), [&given, &outputs]))
        });
        let specifications = [left.transpose()?, right.transpose()?];
        let (mut lemmas, none) = (request.lemmas, assumptions.only_directives());
        let mut constants = sides.iter().flat_map(|side| side.theory.constants()).collect_vec();
        constants.retain(|own| guide.placeholders.iter().all(|placeholder| placeholder.name != own.0));
        for lemma in &mut lemmas {
            if matches!(lemma.role, Role::Spec | Role::Assumption) {
                let fault = Fault::input("a proof outline has only lemmas and definitions");
                return Err(fault.at(lemma.span).help("put this in the guide, or in a specification"));
            }
            let sentence = assumption(store, &none, lemma.span, lemma.formula)?;
            lemma.formula = Evaluator::new(store, &constants)?.formula(store, sentence);
        }
        let externals = sides.each_ref().map(|side| valued_externals(store, &side.theory));
        let inputs = if generators.is_empty() { inputs } else { Alphabet::default() };
        let (placeholders, step) = (guide.placeholders, store.symbol("#step"));
        let defined = generators.iter().flat_map(|generator| &generator.constants).map(|own| own.name);
        let open = placeholders.iter().map(|own| own.name).chain(defined).chain([step]).unique().collect();
        Ok(Problem {
            sides,
            notion,
            inclusion,
            substitution,
            inputs,
            outputs,
            compares_shown,
            compares_what_either_shows,
            mentioned,
            assumptions,
            placeholders,
            universe,
            max_size,
            generators,
            open,
            step,
            steps,
            query,
            costs,
            insists_on_proof: request.insists_on_proof,
            lemmas,
            specifications,
            is_check: vocabulary == Vocabulary::Source,
            externals,
            is_strict,
        })
    }
}

/// Hither sets the constants that stop the incremental mode, so the statements get the values that the theory gives them.
fn with_controls_written_out(store: &mut Store, theory: &mut Theory) -> Result<()> {
    let (all, mut controls) = (Evaluator::new(store, &theory.constants())?, theory.constants());
    controls.retain(|own| CONTROLS.contains(&store.name(own.0)));
    controls.iter_mut().for_each(|(name, value)| {
        let constant = store.add_term(Term::Function { name: *name, negative: false }, &[]);
        *value = all.term(store, constant);
    });
    let evaluator = Evaluator::new(store, &controls)?;
    for statement in theory.statements.iter_mut().filter(|_| !controls.is_empty()) {
        match &mut statement.item {
            Item::Sentence(sentence) => sentence.map(|formula| evaluator.formula(store, formula)),
            Item::Directive(line) => {
                if let Directive::Const { value, .. } = &mut **line {
                    *value = evaluator.term(store, *value);
                }
            }
        }
    }
    Ok(())
}

fn valued_externals(store: &Store, theory: &Theory) -> Vec<FormulaId> {
    let externals = theory.formulas().filter_map(|(_, statement)| match store.action(statement)? {
        (Action::External, terms) => Some((statement, store.arguments(terms).len() > 1)),
        _ => None,
    });
    let (statements, have_values): (Vec<_>, Vec<_>) = externals.unzip();
    if have_values.contains(&true) { statements } else { Vec::new() }
}

/// Leaves each generator the constants that hold in the sides too, as they do when clingo is given it with an encoding.
fn select_constants(store: &Store, generators: &mut [Generator], sides: &[Subject; 2], placeholders: &[Placeholder]) {
    let theories = || sides.iter().map(|side| &side.theory);
    let defined = theories().flat_map(Theory::constants).collect_vec();
    let is_used = |name| {
        let has_it = |term| {
            store.any_subterm(term, |part| store.signature(part).is_some_and(|own| own.name == name && own.arity == 0))
        };
        defined.iter().any(|own| has_it(own.1))
            || theories()
                .flat_map(Theory::formulas)
                .any(|(_, own)| store.any_node(own, |kind| kind.terms().into_iter().any(has_it)))
    };
    for generator in generators {
        generator.constants.retain(|&Constant { name, overrides, .. }| {
            let is_wanted = overrides || placeholders.iter().any(|own| own.name == name);
            !CONTROLS.contains(&store.name(name))
                && (is_wanted || (defined.iter().all(|own| own.0 != name) && is_used(name)))
        });
    }
}
