//! Grounding by clingo, which must not simplify away what the inputs may change.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::aspif::{Ended, Names, read_aspif};
use super::expand::expand;
use super::listing::Listing;
use super::steps;
use super::theory::GroundTheory;
use crate::budget::Budget;

use crate::backend::Solvers;
use crate::emit::Program;
use crate::fault::{Fault, Result};
use crate::log::Log;
use crate::logic::{Formula, FormulaId, Sign, Store, Symbol, formula_text};
use crate::lower::{Base, Theory};

/// What may be added to a program, over its input atoms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contexts {
    Facts,
    Programs,
}

/// What programs are grounded with.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub contexts: Contexts,
    pub inputs: &'a [FormulaId],
    pub facts: &'a [FormulaId],
    /// For each listing, values such as `n=3`.
    pub constants: &'a [Vec<String>],
    /// The last step of clingo's incremental mode, if that is wanted.
    pub steps: Option<usize>,
    /// A limit on the size, apart from the user's own.
    pub most_statements: usize,
}

impl Setting<'_> {
    const ALONE: Setting<'static> = Setting {
        contexts: Contexts::Facts,
        inputs: &[],
        facts: &[],
        constants: &[],
        steps: None,
        most_statements: usize::MAX,
    };
}

/// What clingo made of a listing.
pub struct Grounded {
    listing: Listing,
    aspif: String,
    switch: FormulaId,
    contexts: Contexts,
    has_inputs: bool,
}

/// Grounds programs side by side.
pub fn ground(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    listings: Vec<Listing>,
    setting: Setting,
) -> Result<Vec<Grounded>> {
    listings.iter().try_for_each(|listing| listing.admit(solvers))?;
    let (switch, declarations) = declarations(store, setting);
    let ground = |budget: &Budget, (at, listing): (usize, &Listing)| {
        let solvers = &solvers.under(budget.clone());
        let (text, constants) = (listing.text.clone() + &declarations, setting.constants.get(at));
        let constants = constants.map_or(&[][..], Vec::as_slice);
        let aspif = match setting.steps {
            Some(last) => {
                steps::ground(solvers, &(text.clone() + &listing.naming), constants, last, setting.most_statements)
            }
            None => solvers.ground(&text, constants, setting.most_statements),
        };
        let written = || match setting.steps {
            Some(last) => {
                let controls = ["imin", "imax"].map(|name| format!("{name}={}", last.saturating_add(1)));
                solvers.start_of_grounding(&(text + "#include <incmode>.\n"), &[constants, &controls].concat())
            }
            None => solvers.start_of_grounding(&text, constants),
        };
        aspif.map_err(|failure| listing.blame_grounding(failure, !setting.inputs.is_empty(), written))
    };
    let endless = listings.iter().find_map(|listing| listing.endless);
    let outputs = log.grounding(endless, || solvers.budget.side_by_side(listings.iter().enumerate(), ground))?;
    let (contexts, has_inputs) = (setting.contexts, !setting.inputs.is_empty());
    let grounded = outputs.into_iter().zip(listings);
    Ok(grounded.map(|(aspif, listing)| Grounded { listing, aspif, switch, contexts, has_inputs }).collect())
}

impl Grounded {
    /// The ground program after this step. Outside the incremental mode there is only step 0.
    pub fn after(&self, store: &mut Store, log: &Log, step: usize) -> Result<GroundTheory> {
        let (text, starts) = steps::joined(&self.aspif, step)?;
        let mut aspif = read_aspif(store, &text, 0, Names::Atoms, &Log::silent()).map_err(Fault::without_place)?;
        // Whether a rule ends an atom's being external depends on whether grounding keeps it, and so on the input.
        let mut ended = if self.contexts == Contexts::Programs { aspif.apply_externals(store) } else { Vec::new() };
        let declaring = aspif.statements.extract_if(.., |&mut (_, statement)| match store.node(statement) {
            (Formula::Implies, &[body, _]) => body == self.switch || store.parts(body).contains(&self.switch),
            _ => false,
        });
        let inputs = declaring.map(|(_, statement)| store.parts(statement)[1]).collect();
        if step > 0 {
            steps::settle_early_reads(store, &mut aspif, &starts, &inputs);
            steps::check_modular(store, &aspif, starts[step], step)?;
        }
        ended.extend(aspif.apply_externals(store));
        self.check_externals(store, &ended, &aspif.revalued)?;
        log.statistic("ground rules", aspif.statements.len());
        Ok(GroundTheory::new(store, aspif.statements.into_iter().map(|(_, statement)| statement).collect()))
    }

    /// Refuses an external whose value this grounding cannot tell.
    fn check_externals(&self, store: &Store, ended: &[Ended], revalued: &[FormulaId]) -> Result<()> {
        for external in ended {
            let place = self.listing.declarations_of(store, external.atom).next().map(|declaration| declaration.span);
            if self.has_inputs {
                let name = formula_text(store, external.atom, 200);
                let message = format!(
                    "the external `{name}` is true or free unless a rule derives it, which depends on the input"
                );
                return Err(Fault::input(message)
                    .at_any(place)
                    .help("write a fact or a choice in place of `#external`"));
            }
            external.check(store).map_err(|fault| fault.at_any(place))?;
        }
        for &atom in revalued {
            if let Some(declaration) = self.listing.declarations_of(store, atom).find(|line| line.is_conditional) {
                let name = formula_text(store, atom, 200);
                let message =
                    format!("the external `{name}` gets several values, in an order that is up to the grounder");
                return Err(Fault::limit(message).at(declaration.span).help("declare each atom with one value"));
            }
        }
        Ok(())
    }
}

/// Rules under a switch make the grounder expect the inputs; a hub makes it expect recursion through them.
fn declarations(store: &mut Store, Setting { contexts, inputs, facts, .. }: Setting) -> (FormulaId, String) {
    let [switch, hub] = ["hither__on", "hither__hub"].map(|stem| {
        let name = store.unused_name(stem);
        store.name(name).to_owned()
    });
    let rules = inputs.iter().map(|&input| formula_text(store, input, usize::MAX)).map(|input| match contexts {
        Contexts::Facts => format!("{input} :- {switch}.\n"),
        Contexts::Programs => format!("{input} :- {switch}. {input} :- {switch}, {hub}. {hub} :- {switch}, {input}.\n"),
    });
    let facts = facts.iter().map(|&fact| formula_text(store, fact, usize::MAX) + ".\n");
    let text = format!("#program base.\n#external {switch}.\n{}", rules.chain(facts).format(""));
    (store.proposition(&switch), text)
}

/// A theory without inputs, ground; and the new predicates that this took.
pub fn ground_alone(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    theory: &Theory,
) -> Result<(GroundTheory, FxHashSet<Symbol>)> {
    if let Ok(expanded) = expand(store, theory, Sign::Affirmed)? {
        return Ok((expanded, FxHashSet::default()));
    }
    let program = Listing::program(store, theory, FxHashSet::default(), Base::for_solving(theory), log)?;
    Ok((ground_program(store, solvers, log, theory, &program)?, program.new_predicates))
}

/// The program for a theory without inputs, ground.
pub fn ground_program(
    store: &mut Store,
    solvers: &Solvers,
    log: &Log,
    theory: &Theory,
    program: &Program,
) -> Result<GroundTheory> {
    let listing = Listing::new(store, theory, program);
    let grounded = ground(store, solvers, log, vec![listing], Setting::ALONE)?;
    grounded.first().map_or(Ok(GroundTheory::default()), |grounded| grounded.after(store, log, 0))
}
