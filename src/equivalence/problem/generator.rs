//! A program whose answer sets, as shown, are sets of input facts.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::{Constant, Defined};
use super::review::without_value;
use super::translation::verified_program;
use crate::backend::Solvers;
use crate::backend::sat::Gate;
use crate::fault::{Fault, Result};
use crate::ground::{Subject, Treatments, expand, ground_program, with_exclusions};
use crate::log::Log;
use crate::logic::{Action, Directive, Evaluator, FormulaId, Numbers, Sign, Store, Symbol, term_text};
use crate::lower::{Base, Item, Statement, Theory};
use crate::solve::stable::{Program, Search};

pub struct Generator {
    pub name: String,
    /// Ground, and with atoms that nothing else has.
    statements: Vec<FormulaId>,
    program: Program,
    /// The atoms that an instance may have, and for each the atom of the statements that says so.
    pub atoms: Vec<FormulaId>,
    witnesses: Vec<FormulaId>,

    pub constants: Vec<Constant>,
    /// Whether the file has only facts, and so can be given to clingo as it is.
    pub is_one_instance: bool,
}

/// Says of some atoms, by their numbers, whether an instance has them.
pub type Selection = Vec<(usize, bool)>;

/// The instances that agree with a selection.
pub struct Family {
    /// The atoms that they all have, and those that only some have.
    pub facts: Vec<usize>,
    pub varying: Vec<usize>,
}

impl Generator {
    pub fn new(
        store: &mut Store,
        solvers: &Solvers,
        log: &Log,
        (name, mut theory): (String, Theory),
        sides: [&Theory; 2],
        placeholders: &[Symbol],
    ) -> Result<Generator> {
        let is_one_instance = theory.shown().is_none()
            && theory
                .formulas()
                .all(|(_, statement)| store.conjuncts(statement).iter().all(|&fact| store.as_atom(fact).is_some()));
        drop_idle_shows(store, &mut theory);
        let constants = settle_constants(store, log, &mut theory, sides, placeholders)?;
        let subject = Subject::new(store, theory, Treatments::default(), log)?;
        let (ground, new_predicates) = match expand(store, &subject.theory, Sign::Affirmed)? {
            Ok(expanded) => (expanded, FxHashSet::default()),
            Err(_) => {
                let base = Base::for_solving(&subject.theory);
                let program = verified_program(store, &subject.theory, FxHashSet::default(), base, log)?;
                (ground_program(store, solvers, log, &subject.theory, &program)?, program.new_predicates)
            }
        };

        let (ground, mut statements) = (with_exclusions(store, &ground, &[]), Vec::new());
        let ground_atoms = store.atoms(&ground);
        let copies: FxHashMap<_, _> = ground_atoms.iter().map(|&atom| (atom, store.fresh_atom())).collect();
        statements
            .extend(ground.into_iter().map(|statement| store.map(statement, |_, node| copies.get(&node).copied())));
        let mut witnesses = FxHashMap::default();
        for (atom, term) in ground_atoms.iter().copied().zip(store.atom_terms(&ground_atoms)) {
            let is_shown = store.signature(term).is_some_and(|predicate| {
                !new_predicates.contains(&predicate.name)
                    && !store.is_internal(predicate.name)
                    && !subject.hides(predicate)
            });
            let Some(shown) = store.shown_term(term).or(is_shown.then_some(term)) else { continue };
            if store.signature(shown).is_none_or(|predicate| predicate.name == Symbol::EMPTY) {
                let fault = Fault::input(format!("{name} shows `{}`, which is no atom", term_text(store, shown)));
                return Err(fault.help("show just the facts of an instance"));
            }
            let witness = *witnesses.entry(store.atom(shown)).or_insert_with(|| store.fresh_atom());
            statements.push(store.implies(copies[&atom], witness));
        }
        let (atoms, witnesses): (Vec<_>, Vec<_>) = witnesses.into_iter().sorted_by_key(|&(_, witness)| witness).unzip();
        if atoms.is_empty() && !ground_atoms.is_empty() {
            let doubt = Fault::input(format!("{name} shows none of its atoms, so its only instance is empty"));
            log.doubt(doubt.help("remove its `#show` lines, or let them name the inputs"));
        }
        let program = Program::new(store, &statements, &[], &witnesses);
        Ok(Generator { name, statements, program, atoms, witnesses, constants, is_one_instance })
    }

    /// A search for the selected instances, with the gate of each atom.
    fn search<'a>(
        &'a self,
        store: &'a Store,
        solvers: &'a Solvers<'a>,
        selection: &Selection,
    ) -> (Search<'a>, Vec<Gate>) {
        let mut search = Search::new(store, solvers);
        let instance = search.answer_set(&self.program, &[]);
        let gates = search.gates(instance, &self.witnesses);
        selection.iter().for_each(|&(at, value)| search.assert(gates[at].with_sign(value)));
        (search, gates)
    }

    /// `None` if no instance agrees with the selection.
    pub fn family(&self, store: &Store, solvers: &Solvers, selection: &Selection) -> Result<Option<Family>> {
        let (mut search, gates) = self.search(store, solvers, selection);
        if !search.solve(&[])? {
            return Ok(None);
        }
        let signed = search.signed(&gates);
        let varies = search.possible(&signed.iter().map(|&gate| !gate).collect_vec(), &[])?;
        let facts = (0..gates.len()).filter(|&at| !varies[at] && signed[at] == gates[at]).collect();
        Ok(Some(Family { facts, varying: varies.into_iter().positions(|varies| varies).collect() }))
    }

    /// An instance with as many of the `wanted` atoms as it can have, the earlier ones first.
    pub fn instance_with(&self, store: &Store, solvers: &Solvers, wanted: &[usize]) -> Result<Option<Vec<FormulaId>>> {
        let (mut search, gates) = self.search(store, solvers, &Vec::new());
        for &at in wanted {
            if search.solve(&[gates[at]])? {
                search.assert(gates[at]);
            }
        }
        let has_one = search.solve(&[])?;
        Ok(has_one.then(|| (0..gates.len()).filter(|&at| search.value(gates[at])).map(|at| self.atoms[at]).collect()))
    }

    /// The ways in which instances have these atoms, unless there are more than `most`.
    pub fn selections(
        &self,
        store: &Store,
        solvers: &Solvers,
        atoms: &[usize],
        most: usize,
    ) -> Result<Option<Vec<Selection>>> {
        let (mut search, gates) = self.search(store, solvers, &Vec::new());
        let (gates, mut found) = (atoms.iter().map(|&at| gates[at]).collect_vec(), Vec::<Selection>::new());
        while search.solve(&[])? {
            if found.len() == most {
                return Ok(None);
            }
            let signed = search.signed(&gates);
            found.push(
                itertools::izip!(atoms, &gates, &signed).map(|(&at, gate, signed)| (at, gate == signed)).collect(),
            );
            search.add_clause(&signed.into_iter().map(|gate| !gate).collect_vec());
        }
        // Small instances first, and among those the ones with early atoms.
        let given = |selection: &Selection| {
            selection.iter().filter(|&&(_, is_given)| is_given).map(|&(at, _)| at).collect_vec()
        };
        found.sort_by_cached_key(|selection| (given(selection).len(), given(selection)));
        Ok(Some(found))
    }

    /// Statements that have an answer set with just those facts over the varying atoms that complete an instance.
    pub fn admitting(&self, store: &mut Store, selection: &Selection, family: &Family) -> Vec<FormulaId> {
        let mut statements = if family.varying.is_empty() { return Vec::new() } else { self.statements.clone() };
        for &(at, value) in selection {
            let excluded = if value { store.not(self.witnesses[at]) } else { self.witnesses[at] };
            statements.push(store.rule(&[excluded], FormulaId::FALSE));
        }
        for pair in family.varying.iter().map(|&at| [self.atoms[at], self.witnesses[at]]) {
            for [present, absent] in [pair, [pair[1], pair[0]]] {
                let body = [present, store.not(absent)];
                statements.push(store.rule(&body, FormulaId::FALSE));
            }
        }
        statements
    }
}

/// Instance files often carry the `#show` lines of their encoding. Those that are about predicates which the file lacks go.
fn drop_idle_shows(store: &Store, theory: &mut Theory) {
    let is_show = |statement| matches!(store.action(statement), Some((Action::Show, _)));
    let rules = theory.formulas().map(|(_, statement)| statement).filter(|&statement| !is_show(statement));
    let known: FxHashSet<_> = rules.flat_map(|rule| store.predicates_of_either_sign(rule)).collect();
    let is_lacking = |atom| store.predicate(atom).is_some_and(|predicate| !known.contains(&predicate));
    let is_idle = |line: &Statement| match &line.item {
        Item::Directive(directive) => matches!(**directive, Directive::Show(Some(shown)) if !known.contains(&shown)),
        Item::Sentence(sentence) => {
            is_show(sentence.written) && store.uncurry(sentence.written).0.into_iter().any(is_lacking)
        }
    };
    let before = theory.statements.len();
    theory.statements.retain(|line| !is_idle(line));
    // A bare `#show.` belongs to the lines that went, if it is all that is left of them.
    if theory.statements.len() < before
        && theory.shown().is_some_and(|shown| shown.is_empty())
        && !theory.formulas().any(|(_, statement)| is_show(statement))
    {
        theory
            .statements
            .retain(|line| !matches!(&line.item, Item::Directive(line) if **line == Directive::Show(None)));
    }
}

/// The constants that a theory defines with `[override]`.
fn overridden(theory: &Theory) -> impl Iterator<Item = Symbol> {
    theory.directives().filter_map(|(_, line)| match *line {
        Directive::Const { name, overrides: true, .. } => Some(name),
        _ => None,
    })
}

/// Gives the generator the constants on which the sides agree, puts in all that it then has, and returns them.
fn settle_constants(
    store: &mut Store,
    log: &Log,
    theory: &mut Theory,
    sides: [&Theory; 2],
    placeholders: &[Symbol],
) -> Result<Vec<Constant>> {
    let overriding = overridden(theory).chain(placeholders.iter().copied()).collect_vec();
    let defined = Defined::new(store, sides, &overriding)?;
    for name in sides.into_iter().flat_map(overridden).filter(|name| !overriding.contains(name)) {
        let is_definition = |line: &Statement| match &line.item {
            Item::Directive(line) => matches!(**line, Directive::Const { name: defined, .. } if defined == name),
            Item::Sentence(_) => false,
        };
        if let Some(line) = theory.statements.iter().find(|line| is_definition(line))
            && defined.disputed.contains(&name)
        {
            let message = format!("a side overrides `{}`, so the instances differ between the sides", store.name(name));
            return Err(Fault::limit(message).at(line.span).help("give it one value in both sides"));
        }
        theory.statements.retain(|line| !is_definition(line));
    }
    theory.define(&defined.agreed);
    let evaluator = Evaluator::new(store, &theory.constants())?;
    theory.put_in(store, &evaluator);
    for (span, statement) in theory.formulas() {
        let Numbers { operands, ordered } = Numbers::of(store, statement);
        let varies = |name: &Symbol| defined.disputed.contains(name) || placeholders.contains(name);
        if let Some(name) = operands.iter().chain(&ordered).map(|&(name, _)| name).find(varies) {
            let name = store.name(name);
            let fault = Fault::limit(format!("the instances depend on `{name}`, which has no one value in the sides"));
            return Err(fault
                .at(span)
                .focus(name)
                .help(format!("give it one in this file, as with `#const {name}=3.`")));
        }
        operands.into_iter().for_each(|(name, _)| log.doubt(without_value(store.name(name)).at(span)));
    }
    let names = theory.constants().into_iter().map(|(name, _)| name).unique();
    let constants = names.map(|name| Constant {
        name,
        value: evaluator.constant(store, name),
        overrides: overriding.contains(&name),
    });
    Ok(constants.collect())
}
