//! The search for a difference over domains of growing size.

use itertools::Itertools;

use super::candidates::{bodies_suffice, cost, frozen_bodies};
use super::question::{Open, Question};
use super::session::Session;
use super::{Counterexample, Event};
use crate::fault::{ErrorKind, Result};
use crate::logic::{FormulaId, term_text};
use crate::reason::Notion;
use crate::syntax::Placeholder;

/// A domain that gives about this many ground rules is grounded without trying anything smaller first.
const CHEAP: usize = 60_000;
/// Up to about this many, no size in between is grounded.
const AFFORDABLE: usize = 1_000_000;

pub struct Growth<'a> {
    pub question: &'a Question,
    pub open: &'a Open,
    /// Whether some input has satisfied the assumptions.
    pub is_admissible: bool,
    /// The largest size that has been searched in full.
    pub finished: Option<usize>,
}

fn activity(size: usize, finished: Option<usize>) -> String {
    match finished {
        Some(finished) => format!("at domain size {size}; sizes up to {finished} were finished without a difference"),
        None => format!("at domain size {size}; no size was finished"),
    }
}

impl Session<'_> {
    /// Searches these inputs, with each value below `size` for the placeholders.
    fn search(&mut self, growth: &mut Growth, inputs: &[FormulaId], size: usize) -> Result<Option<Counterexample>> {
        let Growth { question, open, .. } = *growth;
        let values = question.placeholders.iter().map(|placeholder| self.placeholder_values(placeholder, open, size));
        for values in values.collect_vec().into_iter().multi_cartesian_product() {
            let comparison = self.grounded(question, open, inputs.to_vec(), &values)?;
            let settings = self.settings;
            let mut cleared = |cleared: usize| {
                if values.is_empty() && growth.finished.is_none_or(|finished| finished < cleared) && size > 1 {
                    settings.tell(Event::Progress(activity(size, Some(cleared))));
                }
            };
            if let Some(found) = self.difference(&comparison, &mut growth.is_admissible, &mut cleared)? {
                let definitions = question.placeholders.iter().zip(values).map(|(&Placeholder { name, .. }, value)| {
                    let value = term_text(&self.store, value);
                    let is_defined = question
                        .sides
                        .iter()
                        .any(|side| side.theory.constants().iter().any(|constant| constant.0 == name));
                    format!(
                        "#const {}={value}.{}\n",
                        self.store.name(name),
                        if is_defined { " [override]" } else { "" }
                    )
                });
                return Ok(Some(Counterexample { context: definitions.collect::<String>() + &found.context, ..found }));
            }
        }
        Ok(None)
    }

    fn at_size(&mut self, growth: &mut Growth, size: usize, finished: Option<usize>) -> Result<Option<Counterexample>> {
        growth.finished = finished;
        self.progress(activity(size, finished));
        let found = self
            .inputs_within(growth.question, growth.open, size)
            .and_then(|inputs| self.search(growth, &inputs, size));
        found.map_err(|mut fault| {
            if fault.kind() == ErrorKind::Limit {
                fault.0.message += &format!(", {}", activity(size, finished));
            }
            fault
        })
    }

    fn step_by_step(
        &mut self,
        growth: &mut Growth,
        sizes: impl Iterator<Item = usize>,
    ) -> Result<Option<Counterexample>> {
        let mut finished = None;
        sizes.map(|size| self.at_size(growth, size, finished.replace(size))).find_map(Result::transpose).transpose()
    }

    /// A difference; or else the bound, if the result holds only up to it.
    pub fn grow(&mut self, growth: &mut Growth, most: usize) -> Result<(Option<Counterexample>, Option<usize>)> {
        let Growth { question, open, .. } = *growth;
        if question.placeholders.is_empty() && question.inputs.signatures.iter().all(|signature| signature.arity == 0) {
            self.progress("grounding and searching");
            let inputs = self.inputs_within(question, open, 0)?;
            return Ok((self.search(growth, &inputs, 0)?, None));
        }
        // One grounding serves all the sizes below it.
        let [cheap, affordable] = [CHEAP, AFFORDABLE].map(|rules| {
            (0..=most.min(rules))
                .take_while(|size| cost(&self.store, question, open.constants.len() + size) <= rules)
                .last()
        });
        let (mut finished, mut size, mut has_frozen) = (None, cheap, false);
        loop {
            if let Some(size) = size {
                let found = match self.at_size(growth, size, finished) {
                    // A smaller domain may yet show a difference, or at least be finished.
                    Err(fault) if fault.kind() == ErrorKind::Limit && finished.is_none() && size > 1 => {
                        return self.step_by_step(growth, 1..=most).map(|found| (found, Some(most)));
                    }
                    found => found?,
                };
                if let Some(found) = found {
                    // The search with facts finds the smallest domain by itself.
                    let smaller =
                        (finished.map_or(0, |size| size + 1)..size).filter(|_| question.notion == Notion::Strong);
                    let smaller = self.step_by_step(growth, smaller.take(8))?;
                    return Ok((smaller.or(Some(found)), None));
                }
                finished = Some(size);
            }
            if finished == Some(most) {
                return Ok((None, Some(most)));
            }
            if !std::mem::replace(&mut has_frozen, true) {
                self.progress("trying the bodies of the rules as inputs");
                let inputs = frozen_bodies(&mut self.store, question, open);
                match self.search(growth, &inputs, 1) {
                    Ok(found) if found.is_some() || bodies_suffice(&self.store, question) => return Ok((found, None)),
                    Err(fault) if fault.kind() != ErrorKind::Limit => return Err(fault),
                    _ => {}
                }
            }
            size = Some(finished.map_or(0, |size| (size + 1 + size / 3).min(most))).max(affordable);
        }
    }
}
