//! What must be proved of a witness for it to be an answer set with our outputs: that it is a model; supported where the
//! program is tight (Fages); and elsewhere minimal.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::hypotheses::{Hypotheses, Witness};
use super::model::{Loop, Model};
use super::program::Rule;
use super::proof::{Proof, Step};
use crate::logic::{Formula, FormulaId, Signature, Store};
use crate::smt::encoding::{Bool, Extension, Piece, pieces, stem};
use crate::smt::search::invariants::{Aim, Guess, Guesses};
use crate::smt::search::styles::Stake;
use crate::smt::{Result, Unproved};

fn names(store: &Store, predicates: &[Signature]) -> String {
    predicates.iter().map(|&predicate| stem(store, predicate)).join(", ")
}

impl<'a> Hypotheses<'a> {
    /// Proves that the witness is an answer set of its program. What our program has too needs no proof.
    pub fn is_answer_set(
        &mut self,
        Witness { model: theirs, settled }: &Witness<'a>,
        ours: &Model<'a>,
    ) -> Result<Vec<Proof>> {
        let mut proofs = Vec::new();
        for &output in &self.interface.outputs {
            proofs.extend(self.same_output(output, theirs, ours)?);
        }
        let known: FxHashSet<_> = ours.program.rules.iter().map(|rule| rule.key).collect();
        let is_shared = |store: &Store, rule: &Rule| {
            known.contains(&rule.key)
                && rule.piece.predicates(store).into_iter().all(|predicate| theirs.agrees_on(ours, predicate))
        };
        let is_settled: FxHashSet<_> = settled.iter().flatten().collect();
        for rule in &theirs.program.rules {
            let head = self.kernel.store.predicate(rule.piece.head);
            if !is_shared(self.kernel.store, rule) && head.is_none_or(|head| !is_settled.contains(&head)) {
                proofs.push(self.rule(theirs, &rule.piece)?);
            }
        }
        for (predicates, is_cyclic) in theirs.program.loops(self.kernel.store) {
            let shared = theirs.program.deriving(&predicates).filter(|rule| is_shared(self.kernel.store, rule));
            let shared: FxHashSet<_> = shared.map(|rule| rule.key).collect();
            let is_ours = |&predicate: &Signature| {
                ours.program.predicates.contains(&predicate) && theirs.agrees_on(ours, predicate)
            };
            // More rules only make it easier for the same atoms to be founded.
            let is_founded_by_ours = predicates.iter().all(is_ours)
                && ours.program.deriving(&predicates).all(|rule| shared.contains(&rule.key));
            if is_founded_by_ours
                || settled.iter().any(|set| predicates.iter().all(|predicate| set.contains(predicate)))
            {
                continue;
            }
            proofs.push(if is_cyclic {
                self.minimality(theirs, &predicates)?
            } else {
                self.support(theirs, predicates[0])?
            });
        }
        Ok(proofs)
    }

    /// Most outputs have one relation in both models; but an input that only our program derives has just its facts in theirs.
    fn same_output(&mut self, output: Signature, theirs: &Model<'a>, ours: &Model<'a>) -> Result<Option<Proof>> {
        let (facts, derived) = (theirs.relation(output)?, ours.relation(output)?);
        if facts == derived {
            return Ok(None);
        }
        let claim = Bool::all([facts.is_within(derived), derived.is_within(facts)]);
        let title = format!("{} has no atoms but its facts", stem(self.kernel.store, output));
        self.goal(&title, &claim, &[], Aim::Within(&[[derived, facts]])).map(Some)
    }

    /// Proves that a piece holds classically.
    pub fn rule(&mut self, model: &Model, piece: &Piece) -> Result<Proof> {
        let title = piece.title(self.kernel.store);
        // A constraint `not not F` is `F`, which may have several pieces.
        if let (FormulaId::FALSE, &[only]) = (piece.head, &piece.body[..])
            && let (Formula::Not, &[sentence]) = self.kernel.store.node(only)
        {
            let parts =
                pieces(self.kernel.store, sentence)?.iter().map(|piece| self.rule(model, piece)).try_collect()?;
            return Ok(Proof::new(Step::Lemma, title, parts));
        }
        let claim = model.holds(&mut self.kernel, piece)?;
        self.goal(&title, &claim, &[], Aim::Rule(model, piece))
    }

    fn support(&mut self, model: &Model<'a>, predicate: Signature) -> Result<Proof> {
        let (relation, supported) = (model.relation(predicate)?, model.supported(&mut self.kernel, predicate)?);
        let title = format!("each atom of {} is supported", stem(self.kernel.store, predicate));
        self.goal(&title, &relation.is_within(supported), &[], Aim::Within(&[[relation, supported]]))
    }

    /// Proves that any part of the predicates that is closed under their rules is the whole.
    fn minimality(&mut self, model: &Model<'a>, predicates: &[Signature]) -> Result<Proof> {
        let (mut parts, mut pairs) = (Vec::new(), Vec::new());
        for &predicate in predicates {
            let name = format!("part_{}", stem(self.kernel.store, predicate));
            let part = self.kernel.language.relation(&name, predicate.arity as usize);
            parts.push((predicate, part));
            pairs.push([model.relation(predicate)?, part]);
        }
        let (axioms, lemmas) = (self.axioms.len(), self.lemmas.len());
        self.axioms.extend(model.closed(&mut self.kernel, &parts)?);
        self.axioms.extend(pairs.iter().map(|&[whole, part]| part.is_within(whole)));
        let claim = Bool::all(pairs.iter().map(|&[whole, part]| whole.is_within(part)));
        let title = format!("no smaller {} is closed under the rules", names(self.kernel.store, predicates));
        let parts = parts.into_iter().map(|(_, part)| part).collect_vec();
        let goal = self.goal(&title, &claim, &parts, Aim::Within(&pairs));
        // What was found under the hypothesis does not hold without it.
        self.axioms.truncate(axioms);
        let mut premises = self.lemmas.split_off(lemmas);
        premises.push(goal?);
        Ok(Proof::new(Step::Minimality, title, premises))
    }

    /// Proves a claim, if need be after invariants of the recursive predicates. Those may speak of `more` relations.
    fn goal(&mut self, title: &str, claim: &Bool, more: &[Extension], aim: Aim) -> Result<Proof> {
        if !self.loops.is_empty() {
            let mut guesses = None;
            loop {
                if let Ok(proof) = self.kernel.discharge(&self.axioms, title, claim, Stake::Guess) {
                    return Ok(proof);
                }
                let guesses = guesses.get_or_insert_with(|| {
                    let known = [more, &self.relations].concat();
                    Guesses::new(self.kernel.store, self.kernel.language, &self.loops, &known, claim, aim)
                });
                if !guesses.find(self.kernel.attempt.effort(), |guess| self.induction(guess).is_ok()) {
                    break;
                }
            }
        }
        self.kernel.discharge(&self.axioms, title, claim, Stake::Goal)
    }

    /// Proves that the rules of a loop preserve some properties, if that is news. They are axioms from then on.
    fn induction(&mut self, Guess { number, properties }: &Guess) -> Result<()> {
        let Loop { model, predicates } = self.loops.get(*number).ok_or(Unproved)?;
        if !properties.iter().map(|(predicate, _)| predicate).all_unique() {
            return Err(Unproved);
        }
        let mut conclusions = Vec::new();
        for &(predicate, property) in properties {
            let relation = model.relation(predicate)?;
            if !predicates.contains(&predicate) || relation.arity != property.arity {
                return Err(Unproved);
            }
            conclusions.push(relation.is_within(property));
        }
        let steps = Bool::all(model.closed(&mut self.kernel, properties)?);
        if conclusions.iter().all(|conclusion| self.axioms.contains(conclusion)) {
            return Err(Unproved);
        }
        let title = format!("an invariant of {}", names(self.kernel.store, predicates));
        let step = self.kernel.discharge(&self.axioms, &title, &steps, Stake::Guess)?;
        self.lemmas.push(Proof::new(Step::Induction, title, vec![step]));
        self.axioms.extend(conclusions);
        Ok(())
    }
}
