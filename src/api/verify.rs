//! Reads a written program back, and checks it against its source.
//!
//! The compiler only says which lines belong together, and which predicates it took as given. A wrong hint can make the
//! check fail, but not pass.

use std::fmt;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::session::Session;
use crate::emit::Program;
use crate::fault::{ErrorKind, Fault, Result};
use crate::logic::{
    Directive, Evaluator, Flags, Formula, FormulaId, Item, Relation, Signature, Store, Symbol, Term, TermId, Theory,
    signature_text,
};
use crate::reason::{Comparison, Expander, Unsupported, atoms_of, compare};
use crate::syntax::Dialect;
use crate::translate::{Minimize, TranslateOptions};

/// How many statements each kind of check covered.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// Proved strongly equivalent to their rules; with variables, in every instance whose arithmetic is defined.
    pub proved: usize,
    /// Checked for the instances over two constants, which is evidence and no proof.
    pub sampled: usize,
    /// Not checked.
    pub unchecked: usize,
    /// The predicates, such as `d/1`, that the check took to be settled without recursion.
    pub given: Vec<String>,
}

impl fmt::Display for Verification {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let statements = |count: usize| format!("{count} statement{}", if count == 1 { "" } else { "s" });
        if self.sampled + self.unchecked == 0 {
            return write!(
                formatter,
                "verified: the program is strongly equivalent to the source, apart from new atoms ({} proved)",
                statements(self.proved)
            );
        }
        write!(
            formatter,
            "verified in part: {} proved strongly equivalent in every instance",
            statements(self.proved)
        )?;
        if self.sampled > 0 {
            write!(formatter, "; {} checked only for instances over two constants, which is no proof", self.sampled)?;
        }
        if !self.given.is_empty() {
            write!(formatter, ", taking {} as given", self.given.join(", "))?;
        }
        if self.unchecked > 0 { write!(formatter, "; {} not checked", self.unchecked) } else { Ok(()) }
    }
}

/// The most steps for the instances of one statement, after which it counts as not checked.
const EFFORT: usize = 100_000;

fn refuted() -> Fault {
    Fault::new(ErrorKind::Unverified, "the program failed its check against the source, and is not written")
        .help("this is a fault in Hither; please report it with the input")
}

struct Verifier<'a, 'b> {
    session: &'a mut Session<'b>,
    evaluator: Evaluator,
    new_predicates: FxHashSet<Symbol>,
    is_portable: bool,
}

/// Source statements, and the rules that stand for them.
type Group = [Vec<FormulaId>; 2];

enum Outcome {
    Proved,
    Sampled,
    Unchecked,
}

impl Session<'_> {
    pub fn verify(
        &mut self,
        source: &Theory,
        program: Program,
        text: &str,
        options: &TranslateOptions,
    ) -> Result<Verification> {
        self.progress("verifying");
        let hints = program
            .lines
            .into_iter()
            .filter(|line| line.rule().is_some())
            .map(|line| (line.origin as usize, line.defines))
            .collect_vec();
        let (file, warnings) = (self.option("the program", text)?, self.warnings.len());
        let written = self.reader().theory(&[file], Dialect::Hither, None).map_err(|_| refuted())?;
        self.sources.forget_last();
        self.warnings.truncate(warnings);
        let rules = written.formulas().map(|(_, rule)| rule).collect_vec();
        let kept = |theory: &Theory| {
            theory
                .directives()
                .map(|(_, line)| line.clone())
                .filter(|line| !matches!(line, Directive::Show(_)))
                .collect_vec()
        };
        let statements = source.formulas().map(|(_, statement)| statement).collect_vec();
        let collides = |&atom: &FormulaId| {
            self.store.predicates(atom, true).iter().any(|signature| program.new_predicates.contains(&signature.name))
        };
        let is_clean = program.new_predicates.is_empty() || !atoms_of(&self.store, &statements).iter().any(collides);
        if rules.len() != hints.len() || !is_clean || (!options.is_portable() && kept(source) != kept(&written)) {
            return Err(refuted());
        }
        drop(written);
        let evaluator = Evaluator::new(&mut self.store, &source.constants())?;
        let mut verifier = Verifier {
            session: self,
            evaluator,
            new_predicates: program.new_predicates,
            is_portable: options.is_portable(),
        };
        let (count, whole) = (statements.len(), [statements, rules]);
        let has_parts = source.directives().any(|(_, line)| matches!(line, Directive::Program(_)));
        let is_joint = matches!(options.minimize, Minimize::Global | Minimize::Exact);
        let mut report = Verification::default();
        let mut tally = |outcome, count| match outcome {
            Outcome::Proved => report.proved += count,
            Outcome::Sampled => report.sampled += count,
            Outcome::Unchecked => report.unchecked += count,
        };
        if (is_joint || !has_parts)
            && program.given.is_empty()
            && let Some(holds) = verifier.decide(&whole, Vec::new(), &[])?
        {
            tally(holds.0.then_some(Outcome::Proved).ok_or_else(refuted)?, count);
        } else if is_joint {
            tally(verifier.group(&whole, &program.given.iter().map(|given| given.1).collect_vec())?, count);
        } else {
            let lines = hints
                .iter()
                .zip(&whole[1])
                .map(|(&(origin, defines), &rule)| (defines.ok_or(origin), rule))
                .into_group_map();
            let given = program.given.iter().copied().into_group_map();
            for (index, statement) in source.statements.iter().enumerate() {
                let Item::Formula(formula) = statement.item else { continue };
                let group = [vec![formula], with_definitions(&verifier.session.store, &lines, index)];
                tally(
                    verifier
                        .group(&group, given.get(&index).map_or(&[], Vec::as_slice))
                        .map_err(|fault| fault.at(statement.span))?,
                    1,
                );
            }
        }
        let given = program.given.iter().filter(|given| !verifier.new_predicates.contains(&given.1.name));
        report.given = given.map(|given| signature_text(&verifier.session.store, given.1)).unique().collect();
        Ok(report)
    }
}

/// A statement's rules, and those of the new predicates that they use.
fn with_definitions(
    store: &Store,
    lines: &std::collections::HashMap<std::result::Result<Symbol, usize>, Vec<FormulaId>>,
    index: usize,
) -> Vec<FormulaId> {
    let (mut rules, mut seen, mut next) =
        (lines.get(&Err(index)).cloned().unwrap_or_default(), FxHashSet::default(), 0);
    while let Some(&rule) = rules.get(next) {
        let used = store.predicates(rule, true).into_iter().filter(|signature| seen.insert(signature.name));
        rules.extend(used.filter_map(|signature| lines.get(&Ok(signature.name))).flatten());
        next += 1;
    }
    rules
}

impl Verifier<'_, '_> {
    fn group(&mut self, group: &Group, given: &[Signature]) -> Result<Outcome> {
        if group[0] == group[1] {
            return Ok(Outcome::Proved);
        }
        if given.is_empty()
            && let Some((holds, _)) = self.decide(group, Vec::new(), &[])?
        {
            return holds.then_some(Outcome::Proved).ok_or_else(refuted);
        }
        let store = &mut self.session.store;
        let group = [
            group[0].clone(),
            group[1]
                .iter()
                .map(|&rule| if self.is_portable { unflattened(store, rule, &group[0]) } else { rule })
                .collect(),
        ];
        let flags = group.iter().flatten().fold(Flags::NONE, |flags, &formula| flags | store.flags(formula));
        let domain = ["a", "b"].map(|name| unknown(store, name)).to_vec();
        // Without quantifiers and new predicates, one instance with an unknown for each variable stands for all.
        let variables = group.iter().flatten().flat_map(|&formula| store.all_variables(formula)).unique().collect_vec();
        let is_new = |signature: &Signature| self.new_predicates.contains(&signature.name);
        let is_schema = !flags.any(Flags::QUANTIFIER | Flags::ANONYMOUS | Flags::INTERVAL | Flags::POOL)
            && group[0].len() == 1
            && given.is_empty()
            && variables.iter().all(|&variable| store.as_variable(variable).is_some_and(|variable| !variable.local))
            && !group[1].iter().any(|&rule| store.predicates(rule, true).iter().any(is_new));
        if is_schema {
            let unknowns = variables
                .iter()
                .enumerate()
                .map(|(number, &variable)| (variable, unknown(store, &number.to_string())))
                .collect();
            let instance =
                group.each_ref().map(|side| side.iter().map(|&formula| store.substitute(formula, &unknowns)).collect());
            if let Some((true, _)) = self.decide(&instance, domain.clone(), &[])? {
                return Ok(Outcome::Proved);
            }
        }
        // What is not interpreted may well be written in two ways that mean the same.
        let rewritten =
            if self.is_portable { Flags::ARITHMETIC | Flags::AGGREGATE | Flags::COMPARISON } else { Flags::NONE };
        match self.decide(&group, domain, given)? {
            Some((true, _)) => Ok(Outcome::Sampled),
            Some((false, false)) if !flags.any(Flags::INTERVAL | Flags::POOL | rewritten) => Err(refuted()),
            _ => Ok(Outcome::Unchecked),
        }
    }

    /// Whether the sides are strongly equivalent over the domain, and whether an aggregate was taken as an atom.
    fn decide(&mut self, group: &Group, domain: Vec<TermId>, given: &[Signature]) -> Result<Option<(bool, bool)>> {
        let effort = (!domain.is_empty()).then_some(EFFORT);
        let mut expander =
            Expander::new(&mut self.session.store, self.session.settings.negation, self.evaluator.clone(), domain);
        let mut sides: Group = Default::default();
        for (side, formulas) in sides.iter_mut().zip(group) {
            match formulas.iter().map(|&formula| expander.statement(formula, true)).try_collect() {
                Ok(expanded) => *side = expanded,
                Err(Unsupported::Open | Unsupported::Fault(_)) => return Ok(None),
            }
        }
        let Expander { store, mut rigid, is_opaque, .. } = expander;
        let signature = |store: &Store, atom| store.as_atom(atom).and_then(|atom| store.signature(atom));
        let mut public = atoms_of(store, &sides.concat());
        public.retain(|&atom| {
            signature(store, atom).is_none_or(|signature| !self.new_predicates.contains(&signature.name))
        });
        rigid.extend(
            public.iter().filter(|&&atom| signature(store, atom).is_some_and(|signature| given.contains(&signature))),
        );
        for atom in rigid.into_iter().unique() {
            let denied = store.not(atom);
            let either = store.or(&[atom, denied]);
            sides.iter_mut().for_each(|side| side.push(either));
        }
        let comparison = Comparison { sides, inputs: public.clone(), outputs: public, effort, ..Comparison::default() };
        match compare(store, &comparison, &mut |_| ()) {
            Err(fault) if fault.kind() == ErrorKind::Limit => Ok(None),
            difference => Ok(Some((difference?.is_none(), is_opaque))),
        }
    }
}

/// A term of which nothing is known.
fn unknown(store: &mut Store, name: &str) -> TermId {
    let name = store.symbol(&format!("#{name}"));
    store.add_term(Term::External(name), &[])
}

/// The rule with each new variable that only names an operation replaced by it.
fn unflattened(store: &mut Store, mut rule: FormulaId, source: &[FormulaId]) -> FormulaId {
    let own: FxHashSet<_> = source.iter().take(1).flat_map(|&statement| store.all_variables(statement)).collect();
    let names = |store: &Store, part| match store.kind(part) {
        Formula::Compare(Relation::Equal, name, operation) if matches!(store.term(operation), Term::Binary(_)) => {
            (store.as_variable(name).is_some()
                && !own.contains(&name)
                && !store.term_variables(operation).contains(&name))
            .then_some((name, operation))
        }
        _ => None,
    };
    while let Some(step) = store.uncurry(rule).0.into_iter().find_map(|part| names(store, part)) {
        rule = store.substitute(rule, &FxHashMap::from_iter([step]));
    }
    rule
}
