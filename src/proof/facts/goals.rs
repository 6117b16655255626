//! What must be proved of the witness for it to be an answer set: its rules, its support and its minimality.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::model::Model;
use crate::logic::{Formula, FormulaId, Signature, Store};
use crate::proof::attempt::Stake;
use crate::proof::formulas::subset;
use crate::proof::hidden::stem;
use crate::proof::language::{Language, and, symbols};
use crate::proof::pieces::{Piece, pieces};
use crate::proof::strong::title;
use crate::proof::{Encoded, Inexpressible};

use super::{Proof, invariants, program};

impl<'a> Proof<'a> {
    /// Proves that a piece holds classically.
    pub(super) fn rule(&mut self, model: &Model, piece: &Piece) -> Encoded<()> {
        // A constraint `not not F` is `F`, which may have several pieces.
        if let (FormulaId::FALSE, &[only]) = (piece.head, &piece.body[..])
            && let (Formula::Not, &[sentence]) = self.store.node(only)
        {
            return pieces(self.store, sentence)?.iter().try_for_each(|piece| self.rule(model, piece));
        }
        let (claim, title) = (model.holds(self.store, self.language, piece)?, title(self.store, piece));
        self.goal(&title, &claim, &[], &mut |store, language, _, relation| {
            invariants::from_rule(store, language, model, piece, relation)
        })
    }

    /// Proves that the values make an answer set of their program. What the other program has too needs no proof.
    pub(super) fn is_answer_set(
        &mut self,
        theirs: &Model<'a>,
        ours: &Model<'a>,
        settled: &[Vec<Signature>],
    ) -> Encoded<()> {
        self.has_outputs_of(theirs, ours)?;
        let known: FxHashSet<_> = ours.program.rules.iter().map(|rule| rule.key).collect();
        let is_shared = |store: &Store, rule: &program::Rule| {
            known.contains(&rule.key)
                && rule
                    .piece
                    .predicates(store)
                    .into_iter()
                    .all(|own| theirs.relation(own).ok() == ours.relation(own).ok())
        };
        let is_settled: FxHashSet<_> = settled.iter().flatten().collect();
        for rule in &theirs.program.rules {
            if !is_shared(self.store, rule)
                && self.store.predicate(rule.piece.head).is_none_or(|own| !is_settled.contains(&own))
            {
                self.rule(theirs, &rule.piece)?;
            }
        }
        for (predicates, is_cyclic) in theirs.program.loops(self.store) {
            let keys: FxHashSet<_> = theirs
                .program
                .deriving(&predicates)
                .filter(|rule| is_shared(self.store, rule))
                .map(|rule| rule.key)
                .collect();
            let is_ours = predicates.iter().all(|&own| {
                ours.program.predicates.contains(&own) && theirs.relation(own).ok() == ours.relation(own).ok()
            }) && ours.program.deriving(&predicates).all(|rule| keys.contains(&rule.key));
            if is_ours || settled.iter().any(|set| predicates.iter().all(|own| set.contains(own))) {
                continue;
            }
            let names = predicates.iter().map(|&own| stem(self.store, own)).join(", ");
            if is_cyclic {
                self.is_minimal(theirs, &predicates, &format!("no smaller {names} is closed under the rules"))?;
            } else {
                let (own, claim) =
                    (theirs.relation(predicates[0])?, theirs.support(self.store, self.language, predicates[0])?);
                let supported = theirs.supported(self.store, self.language, predicates[0])?;
                let suggest = &mut |_: &mut Store, _: &mut Language, _, relation: &str| {
                    Vec::from_iter((relation == own).then(|| supported.clone()))
                };
                self.goal(&format!("each atom of {names} is supported"), &claim, &[], suggest)?;
            }
        }
        Ok(())
    }

    /// Proves that the two agree on each output. Most have one relation in both; but an input that only our program
    /// derives has just its facts in theirs.
    fn has_outputs_of(&mut self, theirs: &Model<'a>, ours: &Model<'a>) -> Encoded<()> {
        for &output in &self.contexts.outputs {
            let (facts, derived) = (theirs.relation(output)?, ours.relation(output)?);
            if facts != derived {
                let claim = and([subset(facts, derived, output.arity), subset(derived, facts, output.arity)]);
                let title = format!("{} has no atoms but its facts", stem(self.store, output));
                let suggest = &mut |_: &mut Store, _: &mut Language, _, relation: &str| {
                    Vec::from_iter((relation == derived).then(|| facts.clone()))
                };
                self.goal(&title, &claim, &[], suggest)?;
            }
        }
        Ok(())
    }

    /// Proves that any part of the predicates that is closed under their rules is the whole.
    fn is_minimal(&mut self, model: &Model<'a>, predicates: &[Signature], title: &str) -> Encoded<()> {
        let parts = predicates
            .iter()
            .map(|&own| (own, self.language.relation(&format!("part_{}", stem(self.store, own)), own.arity as usize)));
        let (parts, known) = (parts.collect_vec(), self.axioms.len());
        self.axioms.extend(model.closed(self.store, self.language, &parts)?);
        let wholes: Vec<_> =
            parts.iter().map(|(own, part)| model.relation(*own).map(|whole| (whole, part))).try_collect()?;
        self.axioms.extend(wholes.iter().zip(predicates).map(|((whole, part), own)| subset(part, whole, own.arity)));
        let claim = and(wholes.iter().zip(predicates).map(|((whole, part), own)| subset(whole, part, own.arity)));
        let extra = parts.iter().map(|(own, part)| (part.clone(), own.arity as usize)).collect_vec();
        let suggest = &mut |_: &mut Store, _: &mut Language, _, relation: &str| {
            wholes.iter().filter(|own| own.0 == relation).map(|own| own.1.clone()).collect()
        };
        let outcome = self.goal(title, &claim, &extra, suggest);
        // What was found under the hypothesis does not hold without it.
        self.axioms.truncate(known);
        outcome
    }

    /// Proves a claim, if need be after invariants of the recursive predicates. `suggest` gives the likeliest for each.
    pub(super) fn goal(
        &mut self,
        title: &str,
        claim: &str,
        relations: &[invariants::Relation],
        suggest: Suggest,
    ) -> Encoded<()> {
        let stake = if self.loops.is_empty() { Stake::Goal } else { Stake::Guess };
        if self.proves(title, claim, stake) {
            return Ok(());
        }
        let mentioned = symbols(claim).collect_vec();
        let known = self
            .relations
            .iter()
            .cloned()
            .sorted_by_key(|(relation, _)| !symbols(relation).all(|own| mentioned.contains(&own)));
        let relations = relations.iter().cloned().chain(known).unique().take(12).collect_vec();
        let (mut likely, mut simple) = (Vec::new(), Vec::new());
        for (number, (model, predicates)) in self.loops.iter().enumerate().rev() {
            let mut each = Vec::new();
            for &own in predicates {
                let relation = model.relation(own)?;
                each.push(
                    suggest(self.store, self.language, own, relation)
                        .into_iter()
                        .map(|property| (own, property))
                        .collect_vec(),
                );
                let shapes = invariants::shapes(self.language, own.arity as usize, &relations);
                simple.extend(
                    shapes.into_iter().enumerate().map(|(rank, property)| (rank, number, vec![(own, property)])),
                );
            }
            let together = each.iter().filter_map(|own| own.first().cloned()).collect_vec();
            likely.extend((together.len() > 1).then_some((number, together)));
            likely.extend(each.into_iter().flatten().map(|own| (number, vec![own])));
        }
        let simple =
            simple.into_iter().sorted_by_key(|own| own.0).map(|(_, number, guess)| (number, guess)).collect_vec();
        let mut guesses = [&likely[..], &simple].concat();
        // One invariant may be what another needs, so those that failed are tried again.
        while let Some(found) = guesses.iter().position(|(number, guess)| self.is_invariant(*number, guess)) {
            if self.proves(title, claim, stake) {
                return Ok(());
            }
            guesses.remove(found);
            let tried = guesses.drain(..found).collect_vec();
            let (again, later): (Vec<_>, Vec<_>) = tried.into_iter().partition(|guess| likely.contains(guess));
            guesses.splice(..0, again);
            guesses.extend(if self.attempt.is_thorough() { later } else { Vec::new() });
        }
        if stake == Stake::Guess && self.proves(title, claim, Stake::Goal) { Ok(()) } else { Err(Inexpressible) }
    }

    /// Whether the rules of a loop preserve the properties, which is news. They are axioms then.
    fn is_invariant(&mut self, number: usize, properties: &[(Signature, String)]) -> bool {
        let (model, predicates) = &self.loops[number];
        let lemmas = properties.iter().map(|(own, property)| Ok(subset(model.relation(*own)?, property, own.arity)));
        let title = format!("an invariant of {}", predicates.iter().map(|&own| stem(self.store, own)).join(", "));
        let (Ok(lemmas), Ok(steps)) =
            (lemmas.collect::<Encoded<Vec<_>>>(), model.closed(self.store, self.language, properties))
        else {
            return false;
        };
        let is_new =
            !lemmas.iter().all(|lemma| self.axioms.contains(lemma)) && self.proves(&title, &and(steps), Stake::Guess);
        self.axioms.extend(lemmas.into_iter().filter(|_| is_new));
        is_new
    }
}

pub(super) type Suggest<'a> = &'a mut dyn FnMut(&mut Store, &mut Language, Signature, &str) -> Vec<String>;
