//! `prove`.

use super::session::Session;
use super::{Error, Hither, Input, Model};
use crate::fault::{Fault, Result};
use crate::logic::{Flags, FormulaId, Theory};
use crate::reason::{countermodel, tableau};

/// Whether a theory is valid in here-and-there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// An interpretation in which it fails, if there is one.
    pub countermodel: Option<Model>,
    /// The closed tableau, or its open branch, if that calculus was used.
    pub tableau: Option<String>,
}

impl Proof {
    /// Whether the theory is valid.
    pub fn holds(&self) -> bool {
        self.countermodel.is_none()
    }
}

impl Hither {
    /// Decides the validity of a ground theory by SAT.
    pub fn prove(&self, inputs: &[Input]) -> std::result::Result<Proof, Error> {
        self.session(|session| {
            let statements = session.goal(inputs)?;
            let countermodel = countermodel(&mut session.store, &statements);
            Ok(Proof { countermodel: countermodel.map(|found| session.model(&found)), tableau: None })
        })
    }

    /// Decides the validity of a ground theory by the signed tableau calculus.
    pub fn prove_by_tableau(&self, inputs: &[Input]) -> std::result::Result<Proof, Error> {
        self.session(|session| {
            let statements = session.goal(inputs)?;
            if statements.iter().any(|&statement| session.store.has(statement, Flags::WEIGHTS)) {
                return Err(Fault::input("the tableau calculus has no rules for aggregates").help("drop `--tableau`"));
            }
            let (tree, countermodel) = tableau(&mut session.store, &statements);
            Ok(Proof { countermodel: countermodel.map(|found| session.model(&found)), tableau: Some(tree) })
        })
    }
}

impl Session<'_> {
    fn goal(&mut self, inputs: &[Input]) -> Result<Vec<FormulaId>> {
        let theory = self.read(inputs)?;
        let subject = self.subject(theory)?;
        self.progress("searching for a countermodel");
        self.propositional(&subject.theory, "`prove`")
    }

    /// The statements of a theory, for a question whose answer a grounder's simplifications would change.
    pub fn propositional(&mut self, theory: &Theory, asker: &str) -> Result<Vec<FormulaId>> {
        self.expand(theory, true)?.map_err(|span| {
            Fault::input(format!("{asker} takes only propositional statements"))
                .at(span)
                .help("write out its instances, without variables")
        })
    }
}
