//! `prove`.

use super::error::Error;
use super::input::{Input, theory};
use super::settings::Hither;
use super::solve::Model;
use crate::fault::Result;
use crate::ground::{GroundTheory, propositional};
use crate::load::Loader;
use crate::logic::Store;
use crate::setting::{Choices, Setting};
use crate::solve::{Interpretation, Worlds, countermodel, tableau};

/// Whether a theory is valid in here-and-there. It displays as a report.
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
        self.answer(Choices::default(), |store, loader, solvers| {
            let goal = goal(store, loader, inputs)?;
            Ok(Proof {
                countermodel: countermodel(store, solvers, &goal)?.map(|found| spelt(store, found)),
                tableau: None,
            })
        })
    }

    /// Decides the validity of a ground theory by the signed tableau calculus.
    pub fn prove_by_tableau(&self, inputs: &[Input]) -> std::result::Result<Proof, Error> {
        self.answer(Choices::default().offering(&[Setting::Tableau]), |store, loader, _| {
            let goal = goal(store, loader, inputs)?;
            let (tree, countermodel) = tableau(store, &goal)?;
            Ok(Proof { countermodel: countermodel.map(|found| spelt(store, found)), tableau: Some(tree) })
        })
    }
}

fn goal(store: &mut Store, loader: &Loader, inputs: &[Input]) -> Result<GroundTheory> {
    let theory = theory(store, loader, inputs)?;
    loader.log.progress("searching for a countermodel");
    propositional(store, theory, "`prove`", loader.log)
}

fn spelt(store: &Store, interpretation: Interpretation) -> Model {
    let [here, there] =
        [interpretation.here, interpretation.there].map(|atoms| store.as_shown(store.atom_terms(&atoms)));
    Model::spelt(store, Worlds { here: &here, there: &there }, &[])
}
