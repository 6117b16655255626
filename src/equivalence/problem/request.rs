//! From a comparison as the user gives it to a problem.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Problem;
use super::alphabet::{Alphabet, predicates};
use super::assumptions::{assume, lowered};
use super::constants::{Defined, declared_integers, names, names_in};
use super::dependencies::derived;
use super::edges;
use super::encodings::{Roles, constants_without_value};
use super::externals::Externals;
use super::generator::Generator;
use super::grading::{Grading, check_constants, shown_terms};
use super::lists::{Lists, for_lists};
use super::multi_shot;
use super::review::{has_steps, review_modes, review_shown, review_terms, review_varied};
use super::shared_constants::{by_mention, put_in, select_constants};
use super::specification::{Lines, Public, Specification, sketch};
use super::theory_atoms::{TheoryAtoms, costs_under};
use crate::backend::Solvers;
use crate::fault::{Fault, Result, Span};
use crate::ground::{Subject, Treatment, Treatments};
use crate::ground_equivalence::{Costs, Notion};
use crate::log::Log;
use crate::logic::{Directive, FormulaId, Signature, Store, Symbol, TermId};
use crate::lower::{Item, Theory};
use crate::setting::Setting;
use crate::syntax::{Annotated, Guide, Placeholder, Role, Sort};
use crate::words::words;

/// Whose predicates are inputs and outputs, where nothing else says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    BothSides,
    /// The left side is a source, and the predicates that only the right has are auxiliary.
    Source,
    /// The left side is a reference, and the right a submission.
    Reference,
}

/// A comparison as the user gives it.
pub struct Request {
    pub sides: [Theory; 2],
    pub vocabulary: Vocabulary,
    pub notion: Notion,
    /// Whether the sides are said to be whole encodings; and whether nothing is said of the contexts at all.
    pub are_encodings: bool,
    pub may_be_meant_as_encodings: bool,
    /// The constants that are to take all integers as values.
    pub varied: Vec<Symbol>,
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
    /// What clingo would refuse in the sides.
    pub refusals: Vec<Fault>,
}

/// The atoms that assumptions read and do not derive, and so can have only from the input.
fn read_by(store: &mut Store, assumptions: &Theory) -> Result<Vec<FormulaId>> {
    let heads: FxHashSet<_> = assumptions.formulas().flat_map(|(_, rule)| derived(store, rule)).collect();
    let mut atoms = assumptions.mentioned(store)?;
    atoms.retain(|&atom| !predicates(store, &[atom]).iter().any(|predicate| heads.contains(predicate)));
    Ok(atoms)
}

impl Request {
    /// Refuses options that do not go together.
    fn check(&self) -> Result<()> {
        let names_inputs = self.guide.is_some() || self.inputs.is_some() || !self.instances.is_empty();
        if self.are_encodings && (self.notion != Notion::Uniform || self.specifications.iter().any(Option::is_some)) {
            let fault = Fault::input(words![Setting::Encodings, " compares two programs under facts"]);
            return Err(fault
                .help(words!["use ", Setting::Notion.set_to("uniform")])
                .or(words!["drop ", Setting::Encodings]));
        }
        let lacks_facts = self.notion == Notion::Strong || (self.notion == Notion::Uniform && !names_inputs);
        if self.specifications.iter().any(Option::is_some) && lacks_facts {
            let fault = Fault::input("a specification says what the outputs are for given facts");
            return Err(fault.help(if self.notion == Notion::Strong {
                words!["use ", Setting::Notion.set_to("uniform")]
            } else {
                words!["name the inputs with ", Setting::Guide, ", ", Setting::Inputs, " or ", Setting::Instances]
            }));
        }
        let assumes = self.guide.iter().any(|guide| !guide.assumptions.is_empty());
        if self.notion != Notion::Uniform && (assumes || self.assumed.formulas().next().is_some()) {
            let fault = Fault::input(words![
                "assumptions say which facts are admissible, so they need ",
                Setting::Notion.with("uniform")
            ]);
            return Err(fault.help(words!["use ", Setting::Notion.set_to("uniform")]).or("drop them"));
        }
        if !self.instances.is_empty() && (self.notion != Notion::Uniform || self.inputs.is_some()) {
            let fault = Fault::input(words![Setting::Instances, " says which facts are added to the sides"]);
            return Err(fault.help(if self.inputs.is_some() {
                words!["drop ", Setting::Inputs]
            } else {
                words!["use ", Setting::Notion.set_to("uniform")]
            }));
        }
        let is_relative = self.inputs.is_some() || self.outputs.is_some();
        if self.substitution && (self.notion != Notion::Strong || is_relative || self.inclusion) {
            return Err(Problem::unfit_for_substitution());
        }
        if let Some(lemma) = self.lemmas.iter().find(|lemma| matches!(lemma.role, Role::Spec | Role::Assumption)) {
            let fault = Fault::input("a proof outline has only lemmas and definitions");
            return Err(fault.at(lemma.span).help("put this in the guide, or in a specification"));
        }
        Ok(())
    }
}

impl Problem {
    pub fn new(store: &mut Store, solvers: &Solvers, log: &Log, request: Request) -> Result<Problem> {
        request.check()?;
        let Request { mut sides, vocabulary, notion, inclusion, substitution, max_size, costs, is_strict, .. } =
            request;
        let (has_guide, mut guide) = (request.guide.is_some(), request.guide.unwrap_or_default());
        let mut definienda = [Vec::new(), Vec::new()];
        for (side, lines) in request.specifications.iter().enumerate() {
            let Some(lines) = lines else { continue };
            // A specification cannot define constants, and so has the program's.
            let constants = sides[1 - side].constants();
            sides[side].define(&constants);
            definienda[side] = sketch(store, log, &mut sides[side], lines)?;
        }
        // A predicate is the source's even if it stands only in what has no bearing on answer sets.
        let mut source_predicates = match vocabulary {
            Vocabulary::Source => {
                let atoms = sides[0].mentioned(store)?;
                Some([predicates(store, &atoms), sides[0].shown().unwrap_or_default()].concat())
            }
            Vocabulary::BothSides | Vocabulary::Reference => None,
        };
        let reliance = match vocabulary {
            Vocabulary::Source => multi_shot::review(store, log, &sides)?,
            Vocabulary::BothSides | Vocabulary::Reference => Default::default(),
        };
        let is_graded = vocabulary == Vocabulary::Reference;
        if is_graded && substitution {
            return Err(Problem::unfit_for_substitution());
        }
        if is_graded {
            check_constants(&sides, &request.instances)?;
        }
        // The parts of a submission are not grounded just because it has them.
        let right_has_steps = if is_graded { sides[1].is_incremental() } else { has_steps(store, &sides[1]) };
        let steps = (has_steps(store, &sides[0]) || right_has_steps).then_some(request.steps);
        if steps.is_some() {
            review_modes(store, log, &sides);
        }
        let query = steps.map(|_| Signature { name: store.symbol("query"), arity: 1, negative: false });
        let theory_atoms = TheoryAtoms::write_as_atoms(store, &mut sides, costs)?;
        let has_edges = edges::write_as_rules(store, &mut sides, steps.is_some())?;
        let treatments = Treatments {
            objectives: if costs == Costs::Ignore { Treatment::Dropped } else { Treatment::Heeded },
            steps: if steps.is_some() { Treatment::Heeded } else { Treatment::Ignored },
        };
        let [left, right] = sides;
        let mut sides = [Subject::new(store, left, treatments, log)?, Subject::new(store, right, treatments, log)?];
        if substitution
            && (sides.iter().any(|side| side.optimises)
                || steps.is_some()
                || !guide.placeholders.is_empty()
                || !request.varied.is_empty()
                || has_edges
                || theory_atoms.is_some())
        {
            return Err(Problem::unfit_for_substitution());
        }
        let costs = costs_under(theory_atoms.as_ref(), &sides, inclusion)?.unwrap_or(costs);
        let source = (vocabulary == Vocabulary::Source).then(|| sides[0].theory.clone());
        let mut mentioned = Vec::new();
        for (side, definienda) in sides.iter().zip(&definienda) {
            let atoms = side.theory.mentioned(store)?.into_iter();
            mentioned.extend(atoms.filter(|&atom| {
                store
                    .predicate(atom)
                    .is_none_or(|predicate| !definienda.contains(&predicate) && !store.is_made_up(predicate.name))
            }));
        }
        let mut assumptions = Subject::new(store, request.assumed, Treatments::default(), log)?.theory;

        let deciding = [&sides[0].theory, &sides[usize::from(!is_graded)].theory];
        let roles = Roles::new(store, deciding, query);
        if is_graded {
            let atoms = deciding[0].mentioned(store)?;
            source_predicates = Some(predicates(store, &atoms));
        }
        if let Some(predicates) = &mut source_predicates {
            // The conditions in theory atoms have only now been read.
            predicates.extend(sides[0].theory.formulas().flat_map(|(_, statement)| store.predicates(statement)));
            predicates.retain(|predicate| predicate.name != Symbol::EMPTY && !store.is_made_up(predicate.name));
        }
        let mut varied = request.varied;
        review_varied(store, log, &sides, &varied);
        if request.are_encodings && !has_guide {
            let others = request.instances.iter().map(|(_, theory)| theory).collect_vec();
            varied.extend(constants_without_value(store, deciding, &others)?);
        }
        guide.placeholders.retain(|placeholder| !varied.contains(&placeholder.name));
        guide.placeholders.extend(varied.into_iter().unique().map(|name| Placeholder { name, sort: Sort::Integer }));
        let declared = declared_integers(store, sides.each_ref().map(|side| &side.theory), &guide.placeholders)?;
        // The constants are put in before anything asks whether a term has a value, or two statements are the same.
        let placeholders = guide.placeholders.iter().map(|placeholder| placeholder.name).collect_vec();
        let theories = sides.each_ref().map(|side| &side.theory);
        let generators = request
            .instances
            .into_iter()
            .map(|file| Generator::new(store, solvers, log, file, theories, &placeholders));
        let mut generators: Vec<_> = generators.try_collect()?;
        let mut assumed_names = names_in(store, &assumptions);
        assumed_names.extend(names(store, guide.assumptions.iter().map(|&(_, sentence)| sentence)));
        let listed = request.outputs.iter().flatten().map(|&(_, item)| store.atom(item)).collect_vec();
        // The mode's own `#external query(t).` is a statement of both sides, and so their constants act on it.
        let parameter_of_mode = steps.map(|_| store.symbol("t"));
        let needed = names(store, listed).into_iter().chain(parameter_of_mode).collect();
        select_constants(store, &mut generators, theories, (&assumptions, &assumed_names), &needed)?;
        let mut defined = Defined::new(store, theories, &placeholders)?;
        defined.agreed.retain(|(name, _)| generators.is_empty() && assumed_names.contains(name));
        assumptions.define(&defined.agreed);
        let [left, right] = sides.each_mut().map(|side| put_in(store, &mut side.theory, &generators, &placeholders));
        let evaluators = [left?, right?, put_in(store, &mut assumptions, &generators, &placeholders)?];
        let (step, given) = (store.symbol("#step"), generators.iter().flat_map(|generator| &generator.constants));
        let open = placeholders.iter().copied().chain(given.map(|constant| constant.name)).unique().collect_vec();
        // The assumptions are no part of a side, so their own constants do not act on the context.
        assumptions.statements.retain(|line| match &line.item {
            Item::Directive(line) if let Directive::Const { name, .. } = **line => open.contains(&name),
            _ => true,
        });
        assumed_names.extend(parameter_of_mode);
        let (mut contested, mut one_sided) = by_mention(store, defined.disputed, &sides, &generators, &assumed_names);
        if substitution {
            one_sided.append(&mut contested);
        }

        let mut known = [mentioned.clone(), read_by(store, &assumptions)?].concat();
        known.extend(generators.iter().flat_map(|generator| &generator.atoms));
        let mut all = source_predicates.unwrap_or_else(|| predicates(store, &known));
        if substitution {
            all.extend(all.clone().into_iter().map(Signature::opposite));
        }
        let free = Alphabet::of_predicates(all.iter().copied().filter(|&predicate| Some(predicate) != query));
        let all = Alphabet::of_predicates(all.into_iter().chain(query));
        if is_graded {
            let mut terms = shown_terms(store, &sides[0]);
            terms.retain(|&term| store.signature(term).is_some_and(|own| own.name != Symbol::EMPTY));
            known.extend(terms.into_iter().map(|term| store.atom(term)));
        }
        let lists = Lists { log, evaluators: for_lists(store, &sides, &open, &contested)?, known: &known };

        let listed =
            lists.alphabet(store, Setting::Inputs, request.inputs.as_deref().unwrap_or_default(), &guide.inputs)?;
        let inputs = match notion {
            Notion::Ordinary => Alphabet::default(),
            _ if request.inputs.is_some() || has_guide => listed,
            _ if !generators.is_empty() => Alphabet::default(),
            _ if request.are_encodings => Alphabet::of_predicates(roles.underived.iter().copied()),
            _ => free,
        };
        let has_any_value = !generators.is_empty()
            || !placeholders.is_empty()
            || inputs.signatures.iter().any(|signature| signature.arity > 0);
        if !has_any_value {
            let named = names(store, inputs.atoms.iter().copied());
            contested.retain(|&name| named.contains(&name) || Some(name) == parameter_of_mode);
            one_sided.clear();
        }

        let listed =
            lists.alphabet(store, Setting::Outputs, request.outputs.as_deref().unwrap_or_default(), &guide.outputs)?;
        let shows_terms = sides.iter().any(|side| side.shows_terms);
        let is_named = request.outputs.is_some() || !guide.outputs.is_empty();
        let compares_what_either_shows = !is_named && !shows_terms && vocabulary == Vocabulary::BothSides;
        let (outputs, mut compares_shown) = match shown_predicates(store, &sides) {
            _ if is_graded && is_named => (listed, false),
            _ if is_graded => {
                let printed = sides[0].shown.clone().unwrap_or_else(|| roles.derived_by_both.clone());
                if printed.is_empty() && !sides[0].shows_terms {
                    let doubt =
                        Fault::input("the reference prints nothing, so only the existence of answer sets is compared");
                    log.doubt(doubt.help(words!["name the outputs with ", Setting::Outputs.added()]));
                }
                (Alphabet::of_predicates(printed), false)
            }
            _ if is_named => {
                review_terms(store, log, &sides, &listed.predicates(store));
                (listed, false)
            }
            None if request.are_encodings => {
                if roles.derived_by_both.is_empty() && !shows_terms {
                    let doubt = Fault::input(
                        "no predicate is derived by both sides, so only the existence of answer sets is compared",
                    );
                    log.doubt(doubt.help(words!["name the outputs with ", Setting::Outputs.added()]));
                }
                if shows_terms {
                    review_shown(log, &sides, &all.signatures);
                }
                (Alphabet::of_predicates(roles.derived_by_both.iter().copied()), shows_terms)
            }
            // To anthem, what a guide does not name is private.
            None if has_guide && !shows_terms => {
                let warning =
                    Fault::input("the guide names no output, so only the existence of answer sets is compared");
                log.doubt(warning.help("add a line such as `output: p/1.`"));
                (Alphabet::default(), false)
            }
            _ if vocabulary == Vocabulary::Source || substitution => (all, false),
            shown => {
                // A specification has no `#show`, and needs none if it speaks only of the inputs and of what is shown.
                let public =
                    [shown.clone().unwrap_or_default(), inputs.predicates(store), definienda.concat()].concat();
                let specified = sides.iter().zip(&request.specifications).filter(|(_, lines)| lines.is_some());
                let sentences = specified.flat_map(|(side, _)| side.theory.formulas());
                let spoken = sentences.flat_map(|(_, sentence)| store.predicates(sentence)).collect_vec();
                if spoken.is_empty() || !spoken.iter().all(|predicate| public.contains(predicate)) {
                    review_shown(log, &sides, &[all.signatures.clone(), inputs.predicates(store)].concat());
                }
                // clingo prints an input that neither side has, and their constants may make it print differently.
                let printed = shown.unwrap_or_else(|| [all.signatures, inputs.predicates(store)].concat());
                (Alphabet::of_predicates(printed), shows_terms)
            }
        };

        let grading = is_graded.then(|| Grading::new(store, &mut sides, &outputs, is_named, &open));
        if is_graded {
            let hides = |output| sides[1].hides(output);
            compares_shown =
                sides.iter().any(|side| side.shows_terms) || outputs.predicates(store).into_iter().any(hides);
        }
        let instances = generators.iter().flat_map(|generator| predicates(store, &generator.atoms));
        let given = inputs.predicates(store).into_iter().chain(instances).collect_vec();
        let lists_outputs = outputs.predicates(store).iter().any(|output| !outputs.signatures.contains(output));
        let public = Public { inputs: &given, outputs: &outputs.predicates(store), lists_outputs };
        let (mut assumed, mut lines) = (Vec::new(), [None, None]);
        for &(span, sentence) in &guide.assumptions {
            assumed.push((span, lowered(store, &assumptions, &evaluators[2], span, sentence)?));
        }
        for (side, written) in request.specifications.iter().enumerate() {
            let Some(written) = written else { continue };
            let read = Lines::new(store, &sides[side].theory, &evaluators[side], written, public)?;
            assumed.extend(&lines[side].insert(read).assumptions);
        }
        let mut universe = assume(store, &mut assumptions, &assumed, &given, &guide.placeholders)?;
        let [left, right] = [0, 1].map(|side| {
            let (lines, theory) = (lines[side].as_ref()?, &mut sides[side].theory);
            Some(Specification::new(store, log, theory, lines, (&mut universe, &guide.placeholders), public))
        });
        let specifications = [left.transpose()?, right.transpose()?];
        let mut lemmas = request.lemmas;
        for lemma in &mut lemmas {
            lemma.formula = lowered(store, &Theory::default(), &lists.evaluators[0], lemma.span, lemma.formula)?;
            for lines in lines.iter().flatten() {
                lemma.formula = lines.definitions.written_out(store, lemma.formula)?;
            }
        }
        let externals = Externals::new(store, [&sides[0].theory, &sides[1].theory, &assumptions], query, &open);
        Ok(Problem {
            sides,
            notion,
            inclusion,
            substitution,
            inputs: if generators.is_empty() { inputs } else { Alphabet::default() },
            outputs,
            compares_shown,
            compares_what_either_shows,
            mentioned,
            assumptions,
            placeholders: guide.placeholders,
            universe,
            max_size,
            generators,
            open: [open, vec![step]].concat(),
            contested,
            one_sided,
            step,
            steps,
            query,
            costs,
            insists_on_proof: request.insists_on_proof,
            lemmas,
            specifications,
            source,
            reliance,
            externals,
            refusals: request.refusals,
            theory_atoms,
            grading,
            has_edges,
            roles,
            declared,
            are_encodings: request.are_encodings,
            may_be_meant_as_encodings: request.may_be_meant_as_encodings,
            is_strict,
        })
    }
}

/// The predicates that `#show` names on either side. `None` if neither has such a line.
fn shown_predicates(store: &Store, sides: &[Subject; 2]) -> Option<Vec<Signature>> {
    let mut shown = sides.iter().filter_map(|side| side.shown.clone()).reduce(|left, right| [left, right].concat())?;
    // A side that hides nothing prints all atoms of a signature that the other shows as terms.
    if sides.iter().any(|side| side.shown.is_none()) {
        let heads = sides.iter().flat_map(|side| side.theory.formulas()).map(|(_, rule)| store.uncurry(rule).1);
        let terms = heads.filter_map(|head| store.shown_term(store.as_atom(head)?));
        shown.extend(terms.flat_map(|term| store.signatures(term)).filter(|signature| signature.name != Symbol::EMPTY));
    }
    Some(shown)
}
