//! The judge hears what the strategies say, and is the only one to make a `Verdict`. Each side condition stands here once.

use super::audit::{self, Sampled};
use super::confirmation::is_borne_out;
use super::counterexample::Counterexample;
use super::diagnosis::{Diagnosis, diagnosis};
use super::doubts;
use super::outcome::{Admitted, Evidence, Method, Need, Outcome, Witness};
use super::problem::{Definitions, Inexact, Problem, Universe, as_written};
use super::remarks::{Remark, remarks};
use super::session::Session;
use crate::setting::Setting;
use crate::words::words;

use crate::emit::rules_text;
use crate::fault::{ErrorKind, Fault, REPORT_IT, Result};

use crate::logic::{Store, term_texts};

pub struct Verdict {
    method: Method,
    audit: Audit,
    finding: Finding,
    remarks: Vec<Remark>,
}

pub enum Finding {
    Holds(Evidence),
    Fails(Box<(Counterexample, Diagnosis)>),
}

impl Verdict {
    pub fn method(&self) -> Method {
        self.method
    }

    pub fn audit(&self) -> Audit {
        self.audit
    }

    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    pub fn finding(&self) -> &Finding {
        &self.finding
    }
}

/// What plain clingo, on the files as they are written, had to say of a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Audit {
    /// It replayed the counterexample, or found no difference on a few inputs.
    Passed,
    /// It was not asked, or could not tell.
    Skipped,
    /// It found a difference where a strategy had seen none. That is a fault in Hither.
    Overruled,
}

pub struct Judge<'a> {
    session: &'a Session<'a>,
    problem: &'a Problem,
    witness: Option<(Method, Witness)>,
    /// The best so far.
    evidence: Option<(Method, Evidence)>,
    /// Why the first strategy that gave a reason came to nothing, or why what it said did not count.
    reason: Option<Fault>,
    /// Whether that reason is a fault in the question, which no other strategy could mend.
    is_refused: bool,
}

impl<'a> Judge<'a> {
    pub fn new(store: &Store, session: &'a Session<'a>) -> Result<Judge<'a>> {
        doubts::check_locals(store, session.problem)?;
        Ok(Judge { session, problem: session.problem, witness: None, evidence: None, reason: None, is_refused: false })
    }

    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref().map(|(_, witness)| witness)
    }

    pub fn wants(&self, need: Need) -> bool {
        if self.witness.is_some() || self.is_refused {
            return false;
        }
        match (need, &self.evidence) {
            (Need::Search, evidence) => evidence.is_none() && self.reason.is_none(),
            (Need::Proof, evidence) => evidence.as_ref().is_none_or(|(_, evidence)| evidence.extent.is_some()),
            (Need::Review, evidence) => evidence.as_ref().is_some_and(|(_, evidence)| evidence.extent.is_none()),
            (Need::Check(checked), evidence) => evidence.as_ref().is_some_and(|&(method, _)| method == checked),
        }
    }

    pub fn hear(&mut self, store: &mut Store, method: Method, outcome: Result<Outcome>) {
        let heard = match outcome {
            Ok(Outcome::Agree(evidence)) => {
                self.check_evidence(store, &evidence).map(|()| self.evidence = Some((method, evidence)))
            }
            Ok(Outcome::Differ(witness)) => {
                self.check_witness(store, witness).map(|witness| self.witness = Some((method, witness)))
            }
            Ok(Outcome::Unknown) => Ok(()),
            Err(reason) => Err(reason),
        };
        if let Err(reason) = heard
            && self.evidence.is_none()
            && self.reason.is_none()
        {
            // A proof needs no grounder, so it may be found where clingo fails.
            let may_be_proved = self.problem.insists_on_proof && method != Method::Propositional;
            self.is_refused = reason.kind() != ErrorKind::Limit && !may_be_proved;
            self.reason = Some(reason);
        }
    }

    /// Refuses a search in which finitely many values did not stand in for all, or which has compared nothing.
    fn check_evidence(&self, store: &Store, evidence: &Evidence) -> Result<()> {
        if evidence.admitted != Admitted::Regardless {
            self.problem.universe.supports_agreement(store)?;
            for specification in self.problem.specifications.iter().flatten() {
                let Inexact { too_strict, too_lax } = specification.inexact;
                Universe::refuse(store, too_strict.or(too_lax).or(specification.unoffered))?;
            }
        }
        match evidence.extent.as_ref().and_then(|extent| extent.emptiness.clone()) {
            Some(emptiness) => Err(emptiness),
            None => Ok(()),
        }
    }

    /// Refuses a difference that may be due to a value which the search lacked, unless the prover bears it out; and one that a
    /// theory may rule out, unless its solver does.
    fn check_witness(&self, store: &mut Store, witness: Witness) -> Result<Witness> {
        for (side, specification) in self.problem.specifications.iter().enumerate() {
            let Some(specification) = specification else { continue };
            let has_it = side == witness.only_in.number();
            let culprit = if has_it { specification.inexact.too_lax } else { specification.inexact.too_strict };
            if culprit.is_some() && !is_borne_out(store, self.session, side, &witness) {
                Universe::refuse(store, culprit)?;
            }
        }
        self.problem.universe.supports_difference(store)?;
        match &self.problem.theory_atoms {
            Some(theory) => audit::confirmed(store, self.session, theory, witness),
            None => Ok(witness),
        }
    }

    pub fn verdict(mut self, store: &mut Store) -> Result<Verdict> {
        let Session { log, problem, .. } = *self.session;
        let method =
            self.witness.as_ref().map(|(method, _)| *method).or(self.evidence.as_ref().map(|(method, _)| *method));
        let needs_grounder = method != Some(Method::Propositional) && !self.is_refused;
        let groundable = if needs_grounder { self.session.check_groundable(store) } else { Ok(()) };
        if let Some((method, witness)) = self.witness.take() {
            groundable?;
            problem.refusals.iter().for_each(|refusal| log.doubt(refusal.clone()));
            return self.refutation(store, method, &witness);
        }
        let standing = groundable.and_then(|()| self.standing_evidence(store));
        let mut audit = Audit::Skipped;
        if let Ok((method, evidence)) = &standing {
            problem.refusals.iter().for_each(|refusal| log.doubt(refusal.clone()));
            match audit::sample(store, self.session, *method, evidence) {
                Sampled::Nothing => {}
                Sampled::Agreement => audit = Audit::Passed,
                Sampled::Difference(witness) => {
                    let warning = format!("clingo has overruled a \"yes\" by the method `{method}`");
                    let caveat =
                        if evidence.proof.is_some() { "unless an integer overflows on this input, " } else { "" };
                    log.warn(Fault::input(warning).help(format!("{caveat}{REPORT_IT}")));
                    let finding = self.failure(store, &witness)?;
                    return Ok(Verdict {
                        method: Method::Audit,
                        audit: Audit::Overruled,
                        finding,
                        remarks: Vec::new(),
                    });
                }
            }
        }
        // A doubt may well be why a search came to nothing.
        let statements = as_written(store, problem)?;
        doubts::review(store, log, problem, &statements);
        let (method, evidence) = standing?;
        if evidence.admitted == (Admitted::ByAssumptions { has_any: false }) {
            log.doubt(Fault::input("no input satisfies the assumptions, so any two programs pass").help("weaken them"));
        }
        doubts::check_parts(store, problem)?;
        if problem.grading.is_some()
            && evidence.extent.is_none()
            && method != Method::Identical
            && let Some(span) = self.session.grounding(store)?.endless_on_the_right()
        {
            let fault = Fault::limit("undecided: this rule may make new values without end").at(span);
            return Err(fault.help(words!["grade on some ", Setting::Instances]));
        }
        if problem.is_strict
            && let Some(doubt) = log.first_doubt()
        {
            let fault = Fault::limit(words!["no difference was found, but ", doubt.message()]);
            return Err(fault.help("see the warning above").or(words!["drop ", Setting::Strict.dropped()]));
        }
        Ok(Verdict { method, audit, finding: Finding::Holds(evidence), remarks: Vec::new() })
    }

    /// The evidence, if there is any and it is of the kind that was asked for.
    fn standing_evidence(&mut self, store: &mut Store) -> Result<(Method, Evidence)> {
        let no_strategy = || Fault::limit("undecided: no method covers all that these programs have");
        let standing = self.evidence.take().ok_or_else(|| self.reason.take().unwrap_or_else(no_strategy));
        let is_proof = standing.as_ref().is_ok_and(|(_, evidence)| evidence.extent.is_none());
        if is_proof || !self.problem.insists_on_proof || self.is_refused {
            return standing;
        }
        let search = match standing {
            Ok(_) => "a bounded search found no difference".into(),
            Err(fault) => words!["the search for a difference stopped: ", fault.message()],
        };
        let is_covered = self.session.conjecture(store).is_some();
        let attempt = self.session.attempt.borrow();
        let fault = if !is_covered {
            Fault::limit("proofs do not cover all that these programs have")
                .help("see the docs on proofs for what they cover")
        } else if !attempt.is_started() {
            Fault::limit("there is no prover").help(attempt.remedy())
        } else if self.problem.lemmas.is_empty() {
            Fault::limit("no proof was found").help(words!["give lemmas with ", Setting::Lemmas])
        } else {
            Fault::limit("no proof was found").help("add lemmas to the outline")
        };
        Err(fault.and("; ").and(search).or(words!["drop ", Setting::Prove.dropped()]))
    }

    fn refutation(&self, store: &mut Store, method: Method, witness: &Witness) -> Result<Verdict> {
        let audit = match audit::replay(store, self.session, method, witness) {
            _ if self.problem.theory_atoms.is_some() => Audit::Passed,
            Some(true) => Audit::Passed,
            None => Audit::Skipped,
            Some(false) => {
                let message = format!("undecided: clingo has overruled a \"no\" by the method `{method}`");
                return Err(Fault::new(ErrorKind::Unverified, message).help(REPORT_IT));
            }
        };
        let finding = self.failure(store, witness)?;
        let nearest = if let Finding::Fails(found) = &finding { found.1.nearest.as_ref() } else { None };
        Ok(Verdict { method, audit, remarks: remarks(store, self.session, witness, nearest), finding })
    }

    fn failure(&self, store: &mut Store, witness: &Witness) -> Result<Finding> {
        let counterexample = self.counterexample(store, witness)?;
        let diagnosis =
            if self.session.wants_reason { diagnosis(store, self.session, witness) } else { Diagnosis::default() };
        Ok(Finding::Fails(Box::new((counterexample, diagnosis))))
    }

    fn counterexample(&self, store: &mut Store, witness: &Witness) -> Result<Counterexample> {
        let Witness { context, answer_set, only_in, under_negation, sums, .. } = witness;
        let Definitions { lines, by_side } = self.problem.definitions(store, &context.constants)?;
        Ok(Counterexample {
            context: lines + &rules_text(store, &context.rules),
            answer_set: term_texts(store, answer_set),
            only_in: *only_in,
            under_negation: *under_negation,
            costs: self.problem.optimises().then(|| sums.clone()),
            steps: context.steps,
            constants: by_side,
            reason: None,
            nearest: None,
            suspects: Vec::new(),
            is_rule_missing: false,
            instance: context.instance.clone(),
        })
    }
}
