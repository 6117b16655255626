//! The sentences of a guide, whose variables need no guards.
//!
//! A variable without one ranges over all values, for which finitely many must stand in. That is exact as long as the
//! sentence cannot tell the others from them. Where it can, only one of the two verdicts may be trusted.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::compile::{TranslateOptions, compile};
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{
    Evaluator, Flags, Formula, FormulaId, Quantifier, Relation, Signature, Store, Symbol, Term, TermId, signature_text,
    term_text,
};
use crate::lower::{Sentence, Statement, Theory, assumption};
use crate::stack::deep;
use crate::syntax::{Placeholder, Sort};

/// A variable for which some value may be missing, so that a sentence fails where it holds; and one by which it holds
/// where it fails.
#[derive(Clone, Copy, Default)]
pub struct Inexact {
    pub too_strict: Option<(Span, TermId)>,
    pub too_lax: Option<(Span, TermId)>,
}

impl Inexact {
    pub fn or(self, other: Inexact) -> Inexact {
        Inexact { too_strict: self.too_strict.or(other.too_strict), too_lax: self.too_lax.or(other.too_lax) }
    }
}

/// The values that stand in for all.
#[derive(Default)]
pub struct Universe {
    /// The predicate that holds of them, if any sentence needs it.
    predicate: Option<Symbol>,
    /// Symbols that are in nothing else, one for each unguarded variable of a sentence.
    spare: Vec<Symbol>,
    /// The predicate of the values that the outputs of a specification may have.
    values: Option<Symbol>,
    inexact: Inexact,
    /// Whether some variable has the sort of symbols.
    pub marks_symbols: bool,
}

impl Universe {
    /// The predicates that stand for "any value".
    pub fn predicates(&self) -> Vec<Signature> {
        self.predicate
            .into_iter()
            .chain(self.values)
            .map(|name| Signature { name, arity: 1, negative: false })
            .collect()
    }

    pub fn has_choices(&self) -> bool {
        self.values.is_some()
    }

    /// The rule that chooses any atoms of a predicate.
    pub fn choice(&mut self, store: &mut Store, predicate: Signature) -> Result<FormulaId> {
        if predicate.arity > 64 {
            return Err(Fault::limit("an output of a specification has more than 64 arguments").help("name others"));
        }
        let variables = (0..predicate.arity).map(|place| store.variable(&format!("X{place}"))).collect_vec();
        let guards = variables.iter().map(|&variable| {
            let name = *self.values.get_or_insert_with(|| store.unused_name("hither__value"));
            let atom = store.add_term(Term::Function { name, negative: false }, &[variable]);
            store.atom(atom)
        });
        let (guards, atom) = (guards.collect_vec(), store.instance(predicate, &variables));
        let choice = store.choice(atom);
        Ok(store.rule(&guards, choice))
    }

    /// The facts for both predicates.
    pub fn facts(&self, store: &Store, in_play: &[TermId]) -> String {
        let values = self.values.into_iter().cartesian_product(in_play.iter().unique());
        let values = values.map(|(name, &value)| format!("{}({}).\n", store.name(name), term_text(store, value)));
        values.chain([self.stand_ins(store, in_play)]).collect()
    }

    /// The values in play and their parts, the integers near those, and the spare symbols.
    fn stand_ins(&self, store: &Store, in_play: &[TermId]) -> String {
        let Some(predicate) = self.predicate else { return String::new() };
        let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
        for &value in in_play {
            store.walk_term(value, |part| seen.insert(part).then(|| values.push(part)).is_some());
        }
        let reach = self.spare.len() as i32;
        let integers = values.iter().filter_map(|&value| store.as_integer(value)).chain([0]);
        let near = integers.flat_map(|value| value.saturating_sub(reach)..=value.saturating_add(reach));
        let others = self.spare.iter().map(|&name| store.name(name)).chain(["#inf", "#sup"]).map(str::to_owned);
        let all = values.iter().map(|&value| term_text(store, value)).chain(near.map(|value| value.to_string()));
        all.chain(others).unique().map(|value| format!("{}({value}).\n", store.name(predicate))).collect()
    }

    /// Refuses a "yes" that may rest on a missing value.
    pub fn supports_agreement(&self, store: &Store) -> Result<()> {
        Universe::refuse(store, self.inexact.too_strict)
    }

    /// Likewise a "no".
    pub fn supports_difference(&self, store: &Store) -> Result<()> {
        Universe::refuse(store, self.inexact.too_lax)
    }

    pub fn refuse(store: &Store, culprit: Option<(Span, TermId)>) -> Result<()> {
        let Some((span, term)) = culprit else { return Ok(()) };
        let name = store
            .as_variable(term)
            .map_or_else(|| term_text(store, term), |variable| store.name(variable.name).to_owned());
        let message = format!("undecided: `{name}` ranges over infinitely many values that this sentence tells apart");
        Err(Fault::limit(message)
            .at(span)
            .help("give each variable of the sentence an input atom or bounds as its range"))
    }
}

/// What is known of the names in a sentence.
struct Vocabulary<'a> {
    inputs: FxHashSet<Signature>,
    placeholders: &'a [Placeholder],
}

impl Vocabulary<'_> {
    fn is_input(&self, store: &Store, atom: TermId) -> bool {
        store.signature(atom).is_some_and(|signature| self.inputs.contains(&signature))
    }

    fn is_integer(&self, store: &Store, term: TermId) -> bool {
        let names =
            |placeholder: &Placeholder| store.term(term) == Term::Function { name: placeholder.name, negative: false };
        store.as_integer(term).is_some()
            || store.term_has(term, Flags::ARITHMETIC)
            || self.placeholders.iter().any(|placeholder| placeholder.sort == Sort::Integer && names(placeholder))
    }

    /// Whether the compiler might take `a < X < b` for a range of integers, though an end is a symbol.
    fn orders_symbols(&self, store: &Store, sentence: FormulaId) -> bool {
        let mut found = false;
        store.walk(sentence, |node| {
            if let Formula::Compare(relation, left, right) = store.kind(node) {
                let is_symbol = |term| store.is_value(term) && !self.is_integer(store, term);
                found |=
                    !matches!(relation, Relation::Equal | Relation::Unequal) && (is_symbol(left) || is_symbol(right));
            }
            !found
        });
        found
    }

    /// The variables that no input atom guards, each with whether it is in effect universal. One under `<->` is both.
    fn unguarded(&self, store: &Store, sentence: FormulaId) -> Vec<(TermId, bool)> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(sentence, true)]);
        while let Some((node, holds)) = pending.pop() {
            if !store.has(node, Flags::QUANTIFIER) || !seen.insert((node, holds)) {
                continue;
            }
            match store.node(node) {
                (Formula::Quantifier { quantifier, bound, .. }, &[body]) => {
                    let universal = quantifier == Quantifier::ForAll;
                    let guards = match store.uncurry(body) {
                        _ if !universal => store.conjuncts(body),
                        (guards, head) if store.kind(head) == Formula::Not => {
                            [guards, store.conjuncts(store.parts(head)[0])].concat()
                        }
                        (guards, _) => guards,
                    };
                    let atoms = guards.into_iter().filter_map(|guard| store.as_atom(guard));
                    let atoms =
                        atoms.filter(|&atom| self.is_input(store, atom) && !store.term_has(atom, Flags::ARITHMETIC));
                    let guarded = atoms.flat_map(|atom| store.term_variables(atom)).collect_vec();
                    let open = store.arguments(bound).iter().filter(|variable| !guarded.contains(variable));
                    found.extend(open.map(|&variable| (variable, universal == holds)));
                    pending.push((body, holds));
                }
                (Formula::Not | Formula::Neg, &[inner]) => pending.push((inner, !holds)),
                (Formula::Implies, &[antecedent, consequent]) => {
                    pending.extend([(antecedent, !holds), (consequent, holds)])
                }
                (Formula::And | Formula::Or, parts) => pending.extend(parts.iter().map(|&part| (part, holds))),
                (_, parts) => pending.extend(parts.iter().copied().cartesian_product([true, false])),
            }
        }
        found
    }

    /// Those of the `open` variables whose values the sentence may tell apart by more than the universe has.
    fn discerned(&self, store: &Store, sentence: FormulaId, open: &FxHashSet<TermId>) -> FxHashSet<TermId> {
        let mut found = FxHashSet::default();
        store.walk(sentence, |node| {
            let kind = store.kind(node);
            let is_plain = |term| store.as_variable(term).is_some() || store.is_value(term);
            let is_exact = |variable: TermId| match kind {
                Formula::Atom(atom) => self.is_input(store, atom) && !store.term_has(atom, Flags::ARITHMETIC),
                // The guard of its sort, or of an operation that is seen where it stands.
                Formula::Defined(_) => true,
                Formula::Compare(_, left, right) if !is_plain(left) || !is_plain(right) => false,
                Formula::Compare(Relation::Equal | Relation::Unequal, ..) => true,
                // Between two symbols there may always be another.
                Formula::Compare(_, left, right) => {
                    let other = if left == variable { right } else { left };
                    !open.contains(&other)
                        && (Sort::of(store, variable) == Sort::Integer || self.is_integer(store, other))
                }
                _ => false,
            };
            let variables = kind.terms().into_iter().flat_map(|term| store.term_variables(term));
            found.extend(variables.filter(|variable| open.contains(variable) && !is_exact(*variable)));
            true
        });
        // A variable that may equal one of these is told apart along with it.
        if found.is_empty() { found } else { open.clone() }
    }
}

/// The formula with the predicate as a guard for each bound variable.
fn relativised(store: &mut Store, formula: FormulaId, name: Symbol) -> FormulaId {
    store.map(formula, |store, node| {
        let (kind @ Formula::Quantifier { quantifier, bound, .. }, &[body]) = store.node(node) else { return None };
        let mut guards = Vec::new();
        for variable in store.arguments(bound).to_vec() {
            let atom = store.add_term(Term::Function { name, negative: false }, &[variable]);
            guards.push(store.atom(atom));
        }
        let body = deep(|| relativised(store, body, name));
        let body = store.restricted(quantifier, &guards, body);
        Some(store.rebuild(kind, &[body]))
    })
}

/// A sentence of anthem's as a core one, with its constants put in.
pub fn lowered(
    store: &mut Store,
    theory: &Theory,
    evaluator: &Evaluator,
    span: Span,
    written: FormulaId,
) -> Result<FormulaId> {
    let evaluated = evaluator.formula(store, written);
    assumption(store, theory, span, evaluated)
}

/// Adds to the `assumptions` a constraint for each core sentence.
pub fn assume(
    store: &mut Store,
    assumptions: &mut Theory,
    sentences: &[(Span, FormulaId)],
    inputs: &[Signature],
    placeholders: &[Placeholder],
) -> Result<Universe> {
    let mut universe = Universe::default();
    let helpers = assumptions.formulas().flat_map(|(_, formula)| store.predicates(formula)).collect_vec();
    for &(span, sentence) in sentences {
        let is_known = |predicate: &Signature| inputs.contains(predicate) || helpers.contains(predicate);
        if let Some(&other) = store.predicates(sentence).iter().find(|predicate| !is_known(predicate)) {
            let text = signature_text(store, other);
            let fault = Fault::input(format!("this assumption is about `{text}`, which is not an input"));
            return Err(fault.at(span).focus(store.name(other.name)).help(format!("add `input: {text}.`")));
        }
        let inexact = universe.constrain(store, assumptions, (span, sentence), inputs, placeholders);
        universe.inexact = universe.inexact.or(inexact);
    }
    Ok(universe)
}

impl Universe {
    /// Adds to a theory the constraint that a core sentence holds, in which the `finite` predicates are guards.
    pub fn constrain(
        &mut self,
        store: &mut Store,
        theory: &mut Theory,
        (span, sentence): (Span, FormulaId),
        finite: &[Signature],
        placeholders: &[Placeholder],
    ) -> Inexact {
        let (vocabulary, mut inexact) =
            (Vocabulary { inputs: finite.iter().copied().collect(), placeholders }, Inexact::default());
        self.marks_symbols |= store.any_node(
            sentence,
            |kind| matches!(kind, Formula::Compare(Relation::Greater, _, mark) if store.as_integer(mark) == Some(i32::MAX)),
        );
        let mut constraint = store.not_not(sentence);
        let alone = Theory {
            statements: vec![Statement::sentence(span, Sentence::plain(store, constraint))],
            ..theory.only_directives()
        };
        if vocabulary.orders_symbols(store, sentence)
            || compile(store, &alone, &TranslateOptions::default(), &Log::silent(), None).is_err()
        {
            let unguarded = vocabulary.unguarded(store, sentence);
            let open: FxHashSet<_> = unguarded.iter().map(|&(variable, _)| variable).collect();
            let discerned = vocabulary.discerned(store, sentence, &open);
            for (variable, universal) in unguarded.into_iter().filter(|(variable, _)| discerned.contains(variable)) {
                if universal { &mut inexact.too_lax } else { &mut inexact.too_strict }.get_or_insert((span, variable));
            }
            while self.spare.len() < open.len() {
                self.spare.push(store.unused_name("hither__spare"));
            }
            let predicate = *self.predicate.get_or_insert_with(|| store.unused_name("hither__domain"));
            constraint = relativised(store, constraint, predicate);
        }
        theory.statements.push(Statement::sentence(span, Sentence::plain(store, constraint)));
        inexact
    }
}
