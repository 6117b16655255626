//! Which rules some input makes fire.
//!
//! A rule fires if its body holds in an answer set of its side with the constraints left out. With them, the body of a
//! constraint would never hold, nor that of a rule which only feeds one.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Solvers;
use crate::emit::{Emitter, Program, Target};
use crate::equivalence::problem::{Parts, Problem, canonical};
use crate::fault::{Result, Span};
use crate::ground::{GroundTheory, with_exclusions};
use crate::ground_equivalence::Comparison;
use crate::logic::{Flags, Formula, FormulaId, Literal, Rule, Signature, Store, Symbol, Term, term_text};
use crate::solve::stable::{self, Search};

enum Firing {
    /// It has no body.
    Always,
    /// In no domain: its body has what cannot be derived or evaluated, or contradicts itself.
    Never,
    /// When these rules for clingo derive its atom.
    When(FormulaId, String),
}

struct Probe {
    side: usize,
    span: Span,
    firing: Firing,
    /// Whether the other side lacks the rule.
    differs: bool,
}

/// A probe for each rule of the two programs.
pub struct Probes {
    predicate: Symbol,
    probes: Vec<Probe>,
    /// Whether some differing rule may fire, and none always does.
    needs_firing: bool,
}

#[derive(Default)]
pub struct Fired {
    /// The atoms of the probes whose rules have fired.
    atoms: FxHashSet<FormulaId>,
    /// Whether a rule that only one side has fired with an input that gives the sides an answer set.
    has_mattered: bool,
}

impl Probes {
    pub fn new(store: &mut Store, problem: &Problem, programs: &[Program; 2]) -> Result<Probes> {
        let (predicate, mut probes, mut keys) = (store.unused_name("hither__fired"), Vec::new(), Vec::new());
        for (side, program) in programs.iter().enumerate() {
            let theory = &problem.sides[side].theory;
            let (parts, written_parts) = (Parts::new(store, problem, theory)?, theory.parts().collect_vec());
            let rules =
                program.lines.iter().filter_map(|line| Some((line.origin as usize, line.rule()?))).collect_vec();
            let evaluated = rules.iter().map(|&(origin, rule)| {
                let formula = rule.formula(store);
                parts.evaluate(store, origin, formula)
            });
            let evaluated = evaluated.collect_vec();
            let live = live_rules(store, problem, &evaluated);
            for ((&(origin, rule), formula), is_live) in rules.iter().zip(evaluated).zip(live) {
                let bodies = bodies(store, rule);
                let firing = match () {
                    _ if !is_live => Firing::Never,
                    // A second call of a script's function might change what the first returns.
                    _ if bodies.iter().flatten().any(|literal| store.has(literal.leaf, Flags::FOREIGN)) => {
                        Firing::Always
                    }
                    _ if bodies.iter().any(Vec::is_empty) => Firing::Always,
                    _ => {
                        let number = store.integer(probes.len() as i32);
                        let atom = store.add_term(Term::Function { name: predicate, negative: false }, &[number]);
                        let part = written_parts[origin].map_or("base".to_owned(), |part| term_text(store, part));
                        let atom = store.atom(atom);
                        let mut emitter = Emitter::new(store, Target::Gringo);
                        bodies.into_iter().for_each(|body| emitter.rule(&Rule::new([Literal::positive(atom)], body)));
                        Firing::When(atom, format!("#program {part}. {}", emitter.finish()))
                    }
                };
                keys.push((side, parts.name(origin), canonical(store, formula)));
                probes.push(Probe { side, span: theory.statements[origin].span, firing, differs: false });
            }
        }
        let known: FxHashSet<_> = keys.iter().collect();
        for (probe, &(side, part, rule)) in probes.iter_mut().zip(&keys) {
            probe.differs = !known.contains(&(1 - side, part, rule));
        }
        let differing = || probes.iter().filter(|probe| probe.differs).map(|probe| &probe.firing);
        let needs_firing = differing().any(|firing| matches!(firing, Firing::When(..)))
            && !differing().any(|firing| matches!(firing, Firing::Always));
        Ok(Probes { predicate, probes, needs_firing })
    }

    /// The probes of a side that may yet tell something, each with its atom and its rules.
    fn open<'a>(&'a self, side: usize, fired: &'a Fired) -> impl Iterator<Item = (&'a Probe, FormulaId, &'a str)> {
        let is_open =
            move |probe: &Probe, atom| !fired.atoms.contains(atom) || (probe.differs && !self.has_mattered(fired));
        self.probes.iter().filter(move |probe| probe.side == side).filter_map(move |probe| match &probe.firing {
            Firing::When(atom, rules) if is_open(probe, atom) => Some((probe, *atom, rules.as_str())),
            _ => None,
        })
    }

    /// Whether some differing rule has fired where there were answer sets to compare, or none needs a probe for that.
    pub fn has_mattered(&self, fired: &Fired) -> bool {
        fired.has_mattered || !self.needs_firing
    }

    /// The rules for clingo that probe a side.
    pub fn rules(&self, side: usize, fired: &Fired) -> String {
        self.open(side, fired).map(|(.., rules)| rules).collect()
    }

    /// A ground side without the probes, nor the definitions that clingo made for them alone.
    pub fn removed(&self, store: &Store, side: &GroundTheory) -> GroundTheory {
        let head = |rule| match store.node(rule) {
            (Formula::Implies, &[_, head]) => head,
            _ => rule,
        };
        let is_probe = |rule| store.predicate(head(rule)).is_some_and(|predicate| predicate.name == self.predicate);
        let is_unnamed = |atom: &FormulaId| store.is_unnamed(*atom);
        let used = |rule| {
            let read = if is_unnamed(&head(rule)) { store.parts(rule).first().copied() } else { Some(rule) };
            store.atoms(read.as_slice()).into_iter().filter(is_unnamed)
        };
        let mut is_kept = side.iter().map(|&rule| !is_probe(rule)).collect_vec();
        let mut pending = side.iter().filter(|&&rule| is_probe(rule)).flat_map(|&rule| used(rule)).collect_vec();
        if !pending.is_empty() {
            let mut uses = side.iter().flat_map(|&rule| used(rule)).counts();
            let definitions =
                side.iter().map(|&rule| head(rule)).zip(0..).filter(|(head, _)| is_unnamed(head)).into_group_map();
            while let Some(atom) = pending.pop() {
                if *uses.entry(atom).and_modify(|count| *count -= 1).or_default() == 0 {
                    for &at in definitions.get(&atom).into_iter().flatten() {
                        is_kept[at] = false;
                        pending.extend(used(side[at]));
                    }
                }
            }
        }
        GroundTheory::new(
            store,
            side.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept).map(|(&rule, _)| rule).collect(),
        )
    }

    /// Adds the rules that fire under the admissible inputs of a comparison, whose `sides` here still have their probes.
    pub fn fire(
        &self,
        store: &mut Store,
        solvers: &Solvers,
        comparison: &Comparison,
        sides: &[GroundTheory; 2],
        fired: &mut Fired,
    ) -> Result<()> {
        let inputs = &comparison.inputs;
        for (number, side) in sides.iter().enumerate() {
            let (differs, atoms): (Vec<_>, Vec<_>) =
                self.open(number, fired).map(|(probe, atom, _)| (probe.differs, atom)).unzip();
            if atoms.is_empty() {
                continue;
            }
            let relaxed = side.iter().copied().filter(|&rule| !is_constraint(store, rule)).collect_vec();
            let program = stable::Program::new(store, &relaxed, inputs, &atoms);
            let assumptions = with_exclusions(store, &comparison.assumptions, inputs);
            let admissible = stable::Program::new(store, &assumptions, inputs, &[]);
            let whole = (differs.contains(&true) && !self.has_mattered(fired)).then(|| {
                let statements = with_exclusions(store, &comparison.sides[0], inputs);
                stable::Program::new(store, &statements, inputs, &[])
            });
            let mut search = Search::new(store, solvers);
            let switches = search.circuit.inputs(inputs.len());
            let [instance, _] = [&program, &admissible].map(|program| search.answer_set(program, &switches));
            let gates = search.gates(instance, &atoms);
            // Most rules fire when all inputs are given, and that takes no search.
            fired.atoms.extend(
                atoms
                    .into_iter()
                    .zip(search.possible(&gates, &switches)?)
                    .filter(|&(_, fires)| fires)
                    .map(|(atom, _)| atom),
            );
            if let Some(whole) = &whole {
                search.answer_set(whole, &switches);
                let any = search.circuit.or(gates
                    .into_iter()
                    .zip(differs)
                    .filter(|&(_, differs)| differs)
                    .map(|(gate, _)| gate));
                fired.has_mattered = search.solve(&[any])?;
            }
        }
        Ok(())
    }

    fn has_fired(probe: &Probe, fired: &Fired) -> bool {
        match probe.firing {
            Firing::Always => true,
            Firing::Never => false,
            Firing::When(atom, _) => fired.atoms.contains(&atom),
        }
    }

    /// A statement that only one side has and that might fire, if none of those has.
    pub fn untested(&self, fired: &Fired) -> Option<Span> {
        let differing = self.probes.iter().filter(|probe| probe.differs && !matches!(probe.firing, Firing::Never));
        if differing.clone().any(|probe| Probes::has_fired(probe, fired)) {
            return None;
        }
        differing.map(|probe| probe.span).next()
    }

    /// The statements of which no rule has fired.
    pub fn idle(&self, fired: &Fired) -> Vec<Span> {
        let busy: FxHashSet<_> =
            self.probes.iter().filter(|probe| Probes::has_fired(probe, fired)).map(|probe| probe.span).collect();
        self.probes.iter().map(|probe| probe.span).filter(|span| !busy.contains(span)).unique().collect()
    }
}

/// Also one that is written `p :- body, not p.`
fn is_constraint(store: &Store, rule: FormulaId) -> bool {
    let (body, head) = store.uncurry(rule);
    head == FormulaId::FALSE || body.into_iter().any(|part| store.node(part) == (Formula::Not, &[head]))
}

/// The rule's body, with the condition of each element of its head. A choice with bounds does something without any.
fn bodies(store: &mut Store, rule: &Rule) -> Vec<Vec<Literal>> {
    let denies_head = |literal: &Literal| literal.nots == 1 && rule.head() == [Literal::positive(literal.leaf)];
    let body = rule.body().iter().copied().filter(|literal| !denies_head(literal)).collect_vec();
    let mut elements = Vec::new();
    for head in rule.head() {
        match store.kind(head.leaf) {
            Formula::Conditional(_) => elements.push(head.leaf),
            Formula::Aggregate(..) if store.bounds_and_elements(head.leaf).0.is_empty() => {
                elements.extend(store.parts(head.leaf))
            }
            _ => return vec![body],
        }
    }
    let with_condition = |element| {
        let locals =
            store.all_variables(element).into_iter().filter(|&variable| store.is_local(variable)).collect_vec();
        let renaming = store.renaming(&locals);
        let element = store.substitute(element, &renaming);
        let condition = store.parts(element).iter().skip(1).filter_map(|&part| Literal::of(store, part));
        body.iter().copied().chain(condition).collect()
    };
    if elements.is_empty() { vec![body] } else { elements.into_iter().map(with_condition).collect() }
}

/// For each rule, whether it can fire at all, as far as its predicates and terms show.
fn live_rules(store: &Store, problem: &Problem, rules: &[FormulaId]) -> Vec<bool> {
    let has_no_value = |part| store.kind(part).terms().into_iter().any(|term| problem.is_undefined(store, term));
    let (mut missing, mut waiting, mut ready) = (Vec::new(), FxHashMap::<Signature, Vec<usize>>::default(), Vec::new());
    for (at, &rule) in rules.iter().enumerate() {
        let (body, head) = store.uncurry(rule);
        let is_denied = |&part: &FormulaId| {
            let is_single = !store.has(part, Flags::ANONYMOUS | Flags::INTERVAL | Flags::POOL | Flags::FOREIGN);
            is_single && matches!(store.node(part), (Formula::Not, [atom]) if body.contains(atom))
        };
        let is_void = body.iter().any(is_denied) || body.iter().chain([&head]).any(|&part| has_no_value(part));
        let premises = body.iter().filter_map(|&part| store.predicate(part)).unique().collect_vec();
        premises.iter().for_each(|&premise| waiting.entry(premise).or_default().push(at));
        missing.push(premises.len() + usize::from(is_void));
        ready.extend((missing[at] == 0).then_some(at));
    }
    let mut derivable = problem.given(store);
    while !derivable.is_empty() || !ready.is_empty() {
        derivable.extend(ready.drain(..).flat_map(|at| store.positive_predicates(store.uncurry(rules[at]).1)));
        for at in derivable.drain(..).flat_map(|predicate| waiting.remove(&predicate).unwrap_or_default()) {
            missing[at] -= 1;
            ready.extend((missing[at] == 0).then_some(at));
        }
    }
    missing.into_iter().map(|count| count == 0).collect()
}
