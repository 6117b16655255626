//! A problem that takes a grounder, as it is for one set of input atoms.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::domain::Domain;
use super::problem::Problem;
use crate::backend::Solvers;
use crate::compare::{Comparison, Notion};
use crate::fault::Result;
use crate::ground::{Contexts, Listing, ground};
use crate::log::Log;
use crate::logic::{FormulaId, Store, TermId, term_text};

pub struct Grounding {
    sides: [Listing; 2],
    assumptions: Option<Listing>,
    pub domain: Domain,
}

impl Grounding {
    pub fn new(store: &mut Store, log: &Log, problem: &Problem) -> Result<Grounding> {
        // A new predicate of one side must not pass for a public one of the other.
        let public: FxHashSet<_> = [&problem.inputs, &problem.outputs]
            .iter()
            .flat_map(|alphabet| alphabet.predicates(store))
            .map(|own| own.name)
            .collect();
        let mut listing = |theory| Listing::with_all_atoms(store, theory, public.clone(), log);
        let sides = [listing(&problem.sides[0].theory)?, listing(&problem.sides[1].theory)?];
        let assumptions =
            (!problem.assumptions.statements.is_empty()).then(|| listing(&problem.assumptions)).transpose()?;
        Ok(Grounding { sides, assumptions, domain: Domain::new(store, problem)? })
    }

    /// Refuses what clingo may not be given, whether or not it comes to grounding.
    pub fn admit(&self, solvers: &Solvers) -> Result<()> {
        let mut listings = self.sides.iter().chain(&self.assumptions);
        listings.try_for_each(|listing| solvers.admit(&listing.text).map_err(|failure| listing.blame(failure)))
    }

    /// The comparison for these input atoms, and these `values` of the placeholders.
    pub fn comparison(
        &self,
        store: &mut Store,
        solvers: &Solvers,
        log: &Log,
        problem: &Problem,
        inputs: Vec<FormulaId>,
        values: &[TermId],
    ) -> Result<Comparison> {
        let constants = problem.placeholders.iter().zip(values);
        let constants = constants
            .map(|(placeholder, &value)| format!("{}={}", store.name(placeholder.name), term_text(store, value)))
            .collect_vec();
        let assumptions = self.assumptions.clone().map(|mut listing| {
            let arguments = store.atom_terms(&inputs).into_iter().flat_map(|atom| store.arguments(atom));
            let in_play = arguments.chain(&self.domain.constants).chain(values).copied().collect_vec();
            listing.text += &problem.universe.facts(store, &in_play);
            listing
        });
        let listings = self.sides.iter().chain(&assumptions).collect_vec();
        let contexts = if problem.notion == Notion::Strong { Contexts::Programs } else { Contexts::Facts };
        let mut programs = ground(store, solvers, log, &listings, (contexts, &inputs), &constants)?.into_iter();
        let [left, right, assumptions] = [(); 3].map(|()| programs.next().unwrap_or_default());
        let (atoms, sizes) = (store.atoms(&[&left[..], &right].concat()), self.domain.sizes(store, problem, &inputs));
        Ok(Comparison { sizes, ..problem.comparison(store, [left, right], assumptions, inputs, &atoms) })
    }
}
