//! Theory atoms as ordinary ones. One in a head is one more output, and one in a body one more input. Sides that agree on
//! those agree under any theory.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::TheorySolver;
use crate::emit::{Emitter, Target};
use crate::fault::{Fault, Result, Span};
use crate::ground::Subject;
use crate::ground_equivalence::Costs;
use crate::load::read_silently;
use crate::logic::{Directive, Flags, Formula, FormulaId, Literal, Rule, Signature, Store, formula_text, term_text};
use crate::lower::{Statement, Theory};
use crate::setting::Setting;
use crate::syntax::theory_atom::{TheoryAtom, tuple, with_variables};
use crate::words::words;

#[derive(Clone)]
pub struct TheoryAtoms {
    /// The predicates that stand for the atoms in bodies; and for those in heads, and the elements of all.
    pub input: Signature,
    pub output: Signature,
    /// The first statement that has one.
    pub place: Span,
    /// The solver whose atoms they are, if they are any known one's.
    pub solver: Option<TheorySolver>,
    /// What the user has asked of objectives. A theory may rule out any answer set, so all of them are compared.
    pub costs: Costs,
}

impl TheoryAtoms {
    pub fn has(&self, predicate: Signature) -> bool {
        predicate == self.input || predicate == self.output
    }

    /// Rewrites the sides, if they have theory atoms.
    pub fn write_as_atoms(store: &mut Store, sides: &mut [Theory; 2], costs: Costs) -> Result<Option<TheoryAtoms>> {
        let mut formulas = sides.iter().flat_map(Theory::formulas);
        let Some((place, _)) = formulas.find(|&(_, statement)| has_theory_atom(store, statement)) else {
            return Ok(None);
        };
        drop(formulas);
        let [input, output, mark] =
            ["hither__tested", "hither__stated", "hither__term"].map(|stem| store.unused_name(stem));
        let names = [input, output, mark].map(|name| store.name(name).to_owned());
        let mut writer = Writer { names, ..Writer::default() };
        for side in sides.iter_mut() {
            writer.conditional.clear();
            let parts = side.parts().collect_vec();
            for (statement, part) in std::mem::take(&mut side.statements).into_iter().zip(parts) {
                let written = statement.as_sentence().map(|sentence| sentence.written);
                let Some(written) = written.filter(|&written| has_theory_atom(store, written)) else {
                    side.statements.push(statement);
                    continue;
                };
                writer.part = part.map(|part| term_text(store, part));
                let text = writer.statement(store, written);
                if writer.has_pool {
                    let fault = Fault::limit("undecided: a theory may count an element once for each member of a pool");
                    return Err(fault.at(statement.span).help("write an element for each member"));
                }
                let rules = text.and_then(|text| read_silently(store, &text, side.negation).ok());
                let unread = Fault::input("Hither cannot reason about this theory atom").at(statement.span);
                let rules = rules.ok_or(unread.help("write it as clingo does, as the head or a literal of a rule"))?;
                side.statements
                    .extend(rules.statements.into_iter().map(|rule| Statement { span: statement.span, ..rule }));
            }
        }
        let has_definition = check_definitions(sides)?;
        let [heads, bodies] = &writer.uses;
        let solver = TheorySolver::of(heads.iter().chain(bodies).map(String::as_str)).filter(|_| !has_definition);
        // The known solvers keep the two apart. To others the atom of a body may be that of a head, and so be derived.
        if let Some(name) = heads.intersection(bodies).min().filter(|_| solver.is_none()) {
            let fault = Fault::limit(format!("undecided: `&{name}` stands both in heads and in bodies")).at(place);
            return Err(fault.help("use it in only one of the two"));
        }
        let [input, output] = [input, output].map(|name| Signature { name, arity: 1, negative: false });
        Ok(Some(TheoryAtoms { input, output, place, solver, costs }))
    }
}

/// What must agree in place of the optimal answer sets, of which a theory may rule out any.
pub fn costs_under(theory: Option<&TheoryAtoms>, sides: &[Subject; 2], inclusion: bool) -> Result<Option<Costs>> {
    let Some(theory) =
        theory.filter(|theory| theory.costs == Costs::Optimal && sides.iter().any(|side| side.optimises))
    else {
        return Ok(None);
    };
    if inclusion {
        let fault = Fault::limit("undecided: which answer sets are optimal is up to the theory").at(theory.place);
        return Err(fault
            .help(words!["ask for ", Setting::Costs.set_to("equal")])
            .or(words!["drop ", Setting::Inclusion]));
    }
    Ok(Some(Costs::Equal))
}

fn has_theory_atom(store: &Store, statement: FormulaId) -> bool {
    let is_one = |kind| matches!(kind, Formula::Verbatim(text) if store.signature(text).is_some_and(|text| store.name(text.name).starts_with('&')));
    store.has(statement, Flags::FOREIGN) && store.any_node(statement, is_one)
}

/// Whether a side has a `#theory`. If both have, their operators must bind alike.
fn check_definitions(sides: &[Theory; 2]) -> Result<bool> {
    let [left, right] = sides.each_ref().map(|side| {
        let texts = side.directives().filter_map(|(span, line)| match line {
            Directive::Theory(text) => Some((text.split_whitespace().join(""), span)),
            _ => None,
        });
        texts.sorted_by(|first, second| first.0.cmp(&second.0)).collect_vec()
    });
    if let (Some(_), Some(&(_, span))) = (left.first(), right.first())
        && !left.iter().map(|line| &line.0).eq(right.iter().map(|line| &line.0))
    {
        let fault = Fault::limit("undecided: the sides define their theories differently").at(span);
        return Err(fault.help("give both the same `#theory`"));
    }
    Ok(!left.is_empty() || !right.is_empty())
}

#[derive(Default)]
struct Writer {
    /// Those of the input, of the output, and of the function for theory terms.
    names: [String; 3],
    /// The names of the atoms in heads, and of those in bodies.
    uses: [FxHashSet<String>; 2],
    /// How many atoms of each name have had conditions in this side.
    conditional: FxHashMap<String, usize>,
    /// The part of the statement at hand, with its parameters.
    part: Option<String>,
    /// Whether a condition has had a pool.
    has_pool: bool,
}

impl Writer {
    /// The rule with ordinary atoms, and the statements that say which of them and of their elements there are.
    fn statement(&mut self, store: &mut Store, written: FormulaId) -> Option<String> {
        let mut rule = Rule::of(store, written)?;
        let is_theory = |store: &Store, literal: &Literal| matches!(store.kind(literal.leaf), Formula::Verbatim(_));
        let others = rule.literals().iter().filter(|literal| !is_theory(store, literal));
        let variables = others.flat_map(|literal| store.variables(literal.leaf));
        let globals: FxHashSet<_> =
            variables.filter_map(|variable| Some(store.name(store.as_variable(variable)?.name).to_owned())).collect();
        let rest = rule.body().iter().copied().filter(|literal| !is_theory(store, literal)).collect_vec();
        let (rest, heads, mut text) = (body_text(store, &rest), rule.head().len(), String::new());
        let [input, output, mark] = self.names.clone();
        for (at, literal) in rule.literals_mut().iter_mut().enumerate() {
            if !is_theory(store, literal) {
                continue;
            }
            let (atom, is_head) =
                (TheoryAtom::read(&formula_text(store, literal.leaf, usize::MAX), &mark)?, at < heads);
            if is_head && (heads > 1 || literal.nots > 0) {
                return None;
            }
            self.uses[usize::from(!is_head)].insert(atom.name.clone());
            let (identity, elements) = self.identity(&atom, &globals);
            if !is_head {
                text += &format!("#external {input}({identity}) : {rest}.\n");
            }
            if !elements.is_empty() {
                text += &format!("{output}(({identity},)) :- {rest}.\n");
            }
            for (element, condition) in elements {
                text += &format!("{output}(({identity},{element})) :- {rest}; {condition}.\n");
            }
            literal.leaf = store.verbatim(&[format!("{}({identity})", if is_head { &output } else { &input })], &[]);
        }
        let mut emitter = Emitter::new(store, Target::Gringo);
        emitter.rule(&rule);
        Some(emitter.finish() + &text)
    }

    /// A term that only this ground atom has in its side; and each element that has a condition, with that.
    fn identity(&mut self, atom: &TheoryAtom, globals: &FxHashSet<String>) -> (String, Vec<(String, String)>) {
        let (mut fixed, mut conditional, mut key) = (Vec::new(), Vec::new(), Vec::new());
        for (number, element) in atom.elements.iter().enumerate() {
            let Some(condition) = &element.condition else {
                fixed.push(element.tuple.clone());
                continue;
            };
            self.has_pool |= condition.contains(';');
            // A theory may count a tuple once for each value of the local variables, as clingcon does.
            let mut locals = Vec::new();
            let [terms, condition] = [&element.tuple, condition].map(|text| {
                with_variables(text, |name| {
                    let is_global = globals.contains(name);
                    let name = if is_global { name.to_owned() } else { format!("{name}_{}", self.names[2]) };
                    if is_global { &mut key } else { &mut locals }.push(name.clone());
                    name
                })
            });
            let locals = tuple(&locals.into_iter().unique().collect_vec());
            conditional.push((tuple(&[number.to_string(), terms, locals]), condition));
        }
        let mut key = key.into_iter().unique().collect_vec();
        if !conditional.is_empty() {
            let count = self.conditional.entry(atom.name.clone()).or_default();
            *count += 1;
            key.insert(0, count.to_string());
            key.extend(self.part.clone().filter(|part| part.contains('(')));
        }
        let [arguments, guard] = atom.terms.clone();
        (tuple(&[format!("{:?}", atom.name), arguments, tuple(&fixed), guard, tuple(&key)]), conditional)
    }
}

fn body_text(store: &Store, body: &[Literal]) -> String {
    if body.is_empty() {
        return "#true".to_owned();
    }
    let mut emitter = Emitter::new(store, Target::Gringo);
    emitter.rule(&Rule::new([], body.iter().copied()));
    emitter.finish().trim().trim_start_matches(":-").trim_end_matches('.').to_owned()
}
