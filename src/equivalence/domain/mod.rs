//! The values that inputs given as `p/n` range over.

mod critical;
mod databases;
mod expectations;
mod flow;
mod scenarios;

pub use databases::canonical_databases;
pub use expectations::{Expectations, Oddity};
pub use scenarios::Scenarios;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::{Evaluated, Problem};
use crate::fault::{Fault, Result};
use crate::logic::{Flags, Formula, FormulaId, Signature, Store, Term, TermId};
use crate::logic::{Function, Relation};
use crate::setting::Setting;
use crate::syntax::{Placeholder, Sort};
use crate::tuning;
use crate::words::words;
use critical::{Critical, Template, combinations};
use flow::{Flow, Holder};

/// The most input atoms over a domain.
const MAX_INPUTS: usize = 2_000_000;

/// The values of a class of arguments and variables, apart from the integers below the size.
#[derive(Default)]
struct Values {
    constants: Vec<TermId>,
    critical: Vec<TermId>,
}

/// Input atoms, each with the size of the smallest domain that has it.
#[derive(Default)]
pub struct Inputs {
    pub atoms: Vec<FormulaId>,
    pub sizes: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Constants,
    Critical,
}

pub struct Domain {
    /// All that the programs have.
    pub constants: Vec<TermId>,
    /// Whether each argument takes them all. That is so unless it would be costly.
    shares_constants: bool,
    /// A symbol that neither side has, for each placeholder that may be one; and the names of the contested constants.
    new_symbols: Vec<TermId>,
    critical: Critical,
    classes: FxHashMap<Option<usize>, Values>,
    /// The inputs; and those of their atoms in the programs that have variables within function terms.
    templates: Vec<Template>,
    /// The arguments for which one value is as good as many.
    ignored: FxHashSet<Holder>,
    /// For each statement, the classes of its variables.
    statements: Vec<Vec<Option<usize>>>,
    /// The size at which the counts in the differing statements can pass their bounds.
    pub size_for_counts: usize,
    /// Whether a variable is assigned a sum of values from the domain. It then has far more values than they do.
    pub has_sums: bool,
}

impl Domain {
    pub fn new(store: &mut Store, problem: &Problem, statements: &[Evaluated]) -> Domain {
        let critical = Flow::new(store, problem, statements);
        let critical = Critical::new(store, critical);
        let class = |holder| critical.flow.class(holder);
        let templates = templates(store, problem, statements);
        // The largest integer only marks the sort of symbols in a guide, and arithmetic on it would overflow.
        let mark = problem.universe.marks_symbols.then(|| store.integer(i32::MAX));
        let mut classes = FxHashMap::default();
        for &(_, holder) in templates.iter().flat_map(|template| &template.holders) {
            classes.entry(class(holder)).or_insert_with(|| {
                let [constants, critical] = [critical.constants(holder), critical.values(store, problem, holder)]
                    .map(|values| values.into_iter().filter(|&value| Some(value) != mark).collect());
                Values { constants, critical }
            });
        }
        let size_for_counts = critical.size_for_counts(&classes.keys().flatten().copied().collect());
        let variables = statements.iter().enumerate().map(|(number, statement)| {
            let holders =
                store.all_variables(statement.written).into_iter().map(|variable| Holder::Variable(number, variable));
            let holders = holders.inspect(|&holder| {
                classes
                    .entry(class(holder))
                    .or_insert_with(|| Values { constants: critical.constants(holder), critical: Vec::new() });
            });
            holders.map(class).collect_vec()
        });
        let variables = variables.filter(|classes| !classes.is_empty()).collect();
        let constants = statements.iter().flat_map(|statement| constants(store, problem, statement.written));
        let constants = constants.filter(|&constant| Some(constant) != mark).unique().collect();
        let symbolic = problem.placeholders.iter().filter(|placeholder| placeholder.sort != Sort::Integer);
        let mut new_symbols = symbolic.map(|_| store.unused_constant("other")).collect_vec();
        new_symbols.extend(problem.contested.iter().map(|&name| store.constant(name)));
        let mut domain = Domain {
            constants,
            shares_constants: true,
            new_symbols,
            critical,
            classes,
            templates,
            ignored: FxHashSet::default(),
            statements: variables,
            size_for_counts,
            has_sums: statements.iter().any(|statement| assigns_a_sum(store, statement.written)),
        };
        if domain.cost(problem.max_size.max(1)) > tuning::CHEAP_GROUNDING {
            (domain.shares_constants, domain.ignored) = (false, ignored_arguments(store, problem, statements));
        }
        domain
    }

    /// About how many ground rules and input atoms a domain of this size gives.
    pub fn cost(&self, size: usize) -> usize {
        self.cost_with(size, Reach::Constants)
    }

    /// The largest size up to `most` that costs no more than so many rules.
    pub fn largest_size(&self, rules: usize, most: usize) -> Option<usize> {
        let sizes = (0..=most.min(rules)).collect_vec();
        sizes.partition_point(|&size| self.cost(size) <= rules).checked_sub(1)
    }

    /// Whether the rules have so many variables that even small domains up to this size are slow.
    pub fn has_wide_rules(&self, most: usize) -> bool {
        self.cost(most.min(2)) > tuning::WIDE_RULES
            && self
                .largest_size(tuning::CHEAP_GROUNDING, most)
                .is_none_or(|size| self.cost(size) > 10 * tuning::WIDE_RULES)
    }

    pub fn expectations(&self, store: &Store, problem: &Problem, statements: &[Evaluated]) -> Expectations<'_> {
        Expectations::new(store, &self.critical.flow, problem, statements)
    }

    /// A symbol that neither side has.
    pub fn new_symbol(&self) -> TermId {
        self.critical.symbol
    }

    pub fn input_count(&self, size: usize) -> usize {
        self.estimate(&[], size, Reach::Constants)
    }

    fn cost_with(&self, size: usize, reach: Reach) -> usize {
        self.estimate(&self.statements, size, reach)
    }

    fn estimate(&self, statements: &[Vec<Option<usize>>], size: usize, reach: Reach) -> usize {
        let ignored: FxHashSet<_> = self.ignored.iter().map(|&holder| self.critical.flow.class(holder)).collect();
        let count = |class: &Option<usize>| {
            let values = self.classes.get(class);
            let constants =
                if self.shares_constants { Some(&self.constants) } else { values.map(|values| &values.constants) };
            let critical = if reach == Reach::Critical { values.map(|values| &values.critical) } else { None };
            let more = constants.into_iter().chain(critical).map(Vec::len).sum();
            if ignored.contains(class) { 1 } else { size.saturating_add(more) }
        };
        let classes = |template: &Template| {
            template.holders.iter().map(|&(_, holder)| self.critical.flow.class(holder)).collect_vec()
        };
        let inputs = self.templates.iter().map(classes).collect_vec();
        let products =
            statements.iter().chain(&inputs).map(|classes| classes.iter().map(count).fold(1, usize::saturating_mul));
        products.fold(0, usize::saturating_add)
    }

    /// The values of an argument, each with the size of the smallest domain that has it.
    fn values(&self, store: &mut Store, holder: Holder, size: usize, reach: Reach) -> Vec<(TermId, usize)> {
        if self.ignored.contains(&holder) {
            return vec![(store.integer(0), 0)];
        }
        let class = &self.classes[&self.critical.flow.class(holder)];
        let constants = if self.shares_constants { &self.constants } else { &class.constants };
        let fixed: FxHashSet<_> = constants.iter().collect();
        let integers = (0..size.min(MAX_INPUTS)).map(|value| (store.integer(value as i32), value + 1));
        let integers = integers.map(|(value, size)| (value, if fixed.contains(&value) { 0 } else { size }));
        let critical = if reach == Reach::Critical { &class.critical[..] } else { &[] };
        let critical = critical.iter().map(|&value| (value, size + 1));
        let constants = constants.iter().chain(&self.new_symbols).map(|&value| (value, 0));
        integers.chain(constants).chain(critical).unique_by(|&(value, _)| value).collect()
    }

    /// The input atoms over the domain of this size. Those below the bound do without the critical values.
    pub fn inputs(&self, store: &mut Store, problem: &Problem, size: usize) -> Result<Inputs> {
        let is_last = size >= problem.max_size;
        let is_dense = is_last && self.cost_with(size, Reach::Critical) <= tuning::CHEAP_GROUNDING;
        let reach = if is_dense { Reach::Critical } else { Reach::Constants };
        let mut atoms = problem.inputs.atoms.iter().map(|&atom| (atom, 0)).collect_vec();
        let widest = problem.inputs.signatures.iter().map(|input| input.arity as usize).max().unwrap_or(0);
        for template in &self.templates {
            let lists =
                template.holders.iter().map(|&(_, holder)| self.values(store, holder, size, reach)).collect_vec();
            if lists.iter().map(Vec::len).fold(1, usize::saturating_mul).saturating_add(atoms.len()) > MAX_INPUTS {
                return Err(too_many());
            }
            for values in lists.iter().multi_cartesian_product() {
                let atom = template.instance(store, &values.iter().map(|&&(value, _)| value).collect_vec());
                atoms.push((store.atom(atom), values.iter().map(|&&(_, size)| size).max().unwrap_or(0)));
            }
        }
        if widest > MAX_ARITY {
            return Err(too_many());
        }
        if is_last && !is_dense {
            atoms.extend(self.samples(store).into_iter().map(|atom| (atom, size.saturating_add(1))));
        }
        let (atoms, sizes) = atoms.into_iter().unique_by(|&(atom, _)| atom).unzip();
        Ok(Inputs { atoms, sizes })
    }

    /// A few input atoms in which each argument has each of its critical values and constants.
    pub fn samples(&self, store: &mut Store) -> Vec<FormulaId> {
        self.around(store, &[])
    }

    /// As `samples`, with these integers first.
    pub fn around(&self, store: &mut Store, integers: &[i32]) -> Vec<FormulaId> {
        let (plain, mut atoms) =
            (integers.iter().chain(&[0, 1]).map(|&value| store.integer(value)).collect_vec(), Vec::new());
        for template in self.templates.iter().filter(|template| template.holders.len() <= 64) {
            let lists = template.holders.iter().map(|&(_, holder)| {
                let class = &self.classes[&self.critical.flow.class(holder)];
                let values =
                    plain.iter().chain(&class.critical).chain(class.constants.iter().take(64)).copied().unique();
                values.take(if self.ignored.contains(&holder) { 1 } else { usize::MAX }).collect_vec()
            });
            for values in combinations(&lists.collect_vec(), tuning::SAMPLE_ATOMS) {
                let atom = template.instance(store, &values);
                atoms.push(store.atom(atom));
            }
        }
        atoms
    }

    /// The last step at which a statement that only one side has may come out otherwise.
    pub fn step_for_thresholds(&self, problem: &Problem) -> usize {
        let thresholds = self.critical.differing_thresholds(Holder::Constant(problem.step));
        thresholds.into_iter().filter_map(|value| usize::try_from(value).ok()).max().map_or(0, |step| step + 1)
    }

    /// The values that a placeholder takes in a domain of this size.
    pub fn placeholder(
        &self,
        store: &mut Store,
        problem: &Problem,
        placeholder: &Placeholder,
        size: usize,
    ) -> Vec<TermId> {
        let (most, largest) = (tuning::PLACEHOLDER_THRESHOLDS, tuning::LARGEST_PLACEHOLDER);
        let thresholds = self.critical.differing_thresholds(Holder::Constant(placeholder.name)).into_iter();
        let thresholds =
            thresholds.filter(|value| size >= problem.max_size && (2..=largest).contains(&value.abs())).take(most);
        let integers = (0..size.clamp(1, MAX_INPUTS) as i32).chain(thresholds.flat_map(|value| value - 1..=value + 1));
        let integers = integers.map(|value| store.integer(value)).collect_vec();
        let string = self.critical.without_opposite(Holder::Constant(placeholder.name));
        let values = integers.iter().chain(&self.constants).chain(&self.new_symbols).chain(&string).copied().unique();
        let fits = |value: &TermId| match placeholder.sort {
            Sort::General => true,
            Sort::Integer => integers.contains(value),
            Sort::Symbol => matches!(store.term(*value), Term::Function { .. } | Term::Text(_)),
        };
        values.filter(fits).collect()
    }
}

/// No atom is made of a predicate that is wider than this.
const MAX_ARITY: usize = 10_000;

fn assigns_a_sum(store: &Store, statement: FormulaId) -> bool {
    store.uncurry(statement).0.into_iter().any(|part| {
        let (bounds, elements) = store.bounds_and_elements(part);
        let is_assigned = |bound| matches!(store.kind(bound), Formula::Bound(Relation::Equal, total) if store.as_variable(total).is_some());
        let mut weights = elements.into_iter().filter_map(|element| store.arguments(*store.kind(element).terms().first()?).first());
        matches!(store.kind(part), Formula::Aggregate(Function::Sum | Function::SumPlus, _))
            && bounds.into_iter().any(is_assigned)
            && weights.any(|&weight| !store.is_value(weight))
    })
}

fn too_many() -> Fault {
    Fault::limit(format!("there are more than {MAX_INPUTS} input atoms"))
        .help(words!["name fewer inputs with ", Setting::Inputs])
}

/// With what helps when not even the smallest domain can be searched.
pub fn with_fewer_inputs(fault: Fault) -> Fault {
    fault
        .rather(words!["list their atoms, as in ", Setting::Inputs.with("row(1..3,a)")])
        .rather(words!["give sensible inputs with ", Setting::Instances.added()])
}

fn templates(store: &mut Store, problem: &Problem, statements: &[Evaluated]) -> Vec<Template> {
    let signatures = problem.inputs.signatures.iter().filter(|signature| signature.arity as usize <= MAX_ARITY);
    let mut atoms = signatures
        .map(|&signature| {
            let variables = (0..signature.arity).map(|_| store.fresh_variable("X")).collect_vec();
            store.instance(signature, &variables)
        })
        .collect_vec();
    let cores = statements.iter().map(|statement| statement.core).filter(|&core| store.has(core, Flags::VARIABLE));
    let written = problem.inputs.select(store, &store.atoms(&cores.collect_vec()));
    let is_open = |&argument: &TermId| store.signature(argument).is_some() && !store.is_value(argument);
    atoms.extend(store.atom_terms(&written).into_iter().filter(|&atom| store.arguments(atom).iter().any(is_open)));
    let templates = atoms.into_iter().map(|atom| Template::new(store, problem, atom)).collect_vec();
    templates.into_iter().unique_by(|template| template.shape(store)).collect()
}

/// The values that a statement has as arguments or compares with, other than those that hold an open constant.
fn constants(store: &Store, problem: &Problem, statement: FormulaId) -> Vec<TermId> {
    let (mut found, mut terms) = (Vec::new(), Vec::new());
    store.walk(statement, |node| {
        match store.kind(node) {
            Formula::Atom(_) if store.is_costing(node) || problem.is_theory_atom(store, node) => {}
            Formula::Atom(atom) if store.signature(atom).is_none() => {
                terms.extend(store.arguments(atom).iter().flat_map(|&case| store.arguments(case)))
            }
            Formula::Atom(atom) => terms.extend(store.arguments(atom)),
            Formula::Compare(_, left, right) => terms.extend([left, right]),
            _ => {}
        }
        true
    });
    for term in terms {
        store.walk_term(term, |term| {
            let is_value = store.is_value(term) && !problem.has_open_constant(store, term);
            found.extend(is_value.then_some(term));
            !is_value && (store.signature(term).is_some() || store.term(term) == Term::Pool)
        });
    }
    found
}

/// The arguments of inputs that each rule projects away, as `ok(A) :- row(A,_).` does the second.
fn ignored_arguments(store: &Store, problem: &Problem, statements: &[Evaluated]) -> FxHashSet<Holder> {
    let places = |predicate: Signature| {
        (0..(predicate.arity as usize).min(MAX_ARITY)).map(move |place| Holder::argument(predicate, place))
    };
    let mut ignored: FxHashSet<_> = problem.inputs.signatures.iter().flat_map(|&input| places(input)).collect();
    // `p` and `-p` exclude each other by all their arguments.
    let mut heeded =
        problem.inputs.signatures.iter().filter(|input| input.negative).flat_map(|&input| places(input)).collect_vec();
    for statement in statements {
        let (body, head) = store.uncurry(statement.written);
        let (premises, others): (Vec<_>, Vec<_>) =
            body.into_iter().partition(|&part| store.predicate(part).is_some_and(|predicate| !predicate.negative));
        let others = others.into_iter().chain([head]).collect_vec();
        heeded.extend(others.iter().flat_map(|&part| store.predicates(part)).flat_map(places));
        let arguments = store.atom_terms(&premises).into_iter().flat_map(|atom| store.arguments(atom));
        let variables = arguments.flat_map(|&argument| store.term_variables(argument));
        let uses = variables.chain(others.iter().flat_map(|&part| store.all_variables(part))).counts();
        for (atom, predicate) in premises.iter().filter_map(|&part| store.as_atom(part).zip(store.predicate(part))) {
            let matters = |term: &TermId| store.term(*term) != Term::Anonymous && uses.get(term) != Some(&1);
            heeded.extend(
                store.arguments(atom).iter().positions(matters).map(|place| Holder::argument(predicate, place)),
            );
        }
    }
    heeded.iter().for_each(|holder| _ = ignored.remove(holder));
    ignored
}
