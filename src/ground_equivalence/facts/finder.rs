//! Searches for a difference in each direction. With large programs the second direction has a thread of its own.

use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::Scope;

use itertools::Itertools;

use super::candidate::Witness;
use super::inclusion::{Goal, Inclusion, Progress};
use super::programs::Programs;
use crate::backend::Solvers;

use crate::budget::{Budget, Worker};
use crate::fault::Result;
use crate::ground_equivalence::{Comparison, Costs, Side};
use crate::logic::Store;
use crate::tuning;

pub type Found = (Side, Witness);
/// Searches for a difference in which the inputs that are given a value have that value.
pub type Find<'a> = &'a mut dyn FnMut(&[Option<bool>]) -> Result<Option<Found>>;

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub store: &'a Store,
    pub solvers: &'a Solvers<'a>,
    pub programs: &'a Programs,
    pub comparison: &'a Comparison,
    pub costs: Costs,
}

/// The searches in some directions, each made when it is first needed.
struct Searches<'a> {
    question: Question<'a>,
    searches: Vec<(Goal, Side, Option<Inclusion<'a>>)>,
    /// Whether the last search that found nothing ended before it knew.
    has_given_up: bool,
}

impl<'a> Searches<'a> {
    fn new(question: Question<'a>, directions: &[Side]) -> Searches<'a> {
        let goals = Goal::all(question.costs).iter().cartesian_product(directions);
        Searches { question, searches: goals.map(|(&goal, &side)| (goal, side, None)).collect(), has_given_up: false }
    }

    fn find(&mut self, fixed: &[Option<bool>]) -> Result<Option<Found>> {
        let Question { store, solvers, programs, comparison, costs } = self.question;
        // One goal may be hard to rule out while another is easy to meet, so they take turns.
        let (first, most) = match costs {
            Costs::Optimal => (8, (tuning::OPTIMAL_CANDIDATES / (programs.rules() + 1)).clamp(64, 4096)),
            _ => (usize::MAX, usize::MAX),
        };
        let mut open = (0..self.searches.len()).collect_vec();
        for turn in std::iter::successors(Some(first), |turn: &usize| turn.checked_mul(2).filter(|&next| next <= most))
        {
            for at in std::mem::take(&mut open) {
                let (goal, side, search) = &mut self.searches[at];
                let search = search.get_or_insert_with(|| {
                    let (sides, admissible) = (side.first(&programs.sides), programs.admissible.as_ref());
                    Inclusion::new(store, solvers, sides, admissible, &comparison.outputs, *goal)
                });
                match search.find(fixed, turn)? {
                    Progress::Found(witness) => return Ok(Some((*side, witness))),
                    Progress::Exhausted => {}
                    Progress::Paused => open.push(at),
                }
            }
        }
        self.has_given_up = !open.is_empty();
        Ok(None)
    }
}

/// A thread that looks for an answer set that only the right side has. It ends when this is dropped.
struct Helper<'scope> {
    requests: Sender<Vec<Option<bool>>>,
    replies: Receiver<Result<Option<Found>>>,
    _thread: Worker<'scope, ()>,
}

impl<'scope> Helper<'scope> {
    fn start(scope: &'scope Scope<'scope, '_>, question: Question<'scope>) -> Option<Helper<'scope>> {
        let ((requests, asked), (answers, replies)) = (channel::<Vec<_>>(), channel());
        let serve = move |budget: &Budget| {
            let solvers = &question.solvers.under(budget.clone());
            let mut searches = Searches::new(Question { solvers, ..question }, &[Side::Right]);
            _ = asked.iter().try_for_each(|fixed| answers.send(searches.find(&fixed)));
        };
        Some(Helper { requests, replies, _thread: question.solvers.budget.spawn(scope, serve)? })
    }
}

impl Question<'_> {
    /// Does the work with a search for differences. `gave_up` says whether the last search that found nothing ended before
    /// it knew.
    ///
    /// The left direction always has the first word, and a search that was cut short is never used again. So the results
    /// do not depend on which thread is faster.
    pub fn with_finder<T>(self, gave_up: &Cell<bool>, work: impl FnOnce(Find) -> T) -> T {
        let directions = self.comparison.directions();
        if directions.len() == 1 || self.costs == Costs::Optimal || self.programs.rules() < tuning::THREADED_RULES {
            let mut searches = Searches::new(self, directions);
            return work(&mut |fixed| searches.find(fixed).inspect(|_| gave_up.set(searches.has_given_up)));
        }
        std::thread::scope(|scope| {
            let [mut left, mut right] = [Side::Left, Side::Right].map(|side| Searches::new(self, &[side]));
            let (mut helper, mut is_shrinking) = (Helper::start(scope, self), false);
            work(&mut |fixed| {
                let ask =
                    |helper: &Option<Helper>| helper.iter().for_each(|helper| _ = helper.requests.send(fixed.to_vec()));
                let is_asked = !is_shrinking;
                if is_asked {
                    ask(&helper);
                }
                let found = left.find(fixed);
                if !matches!(found, Ok(None)) {
                    is_shrinking = true;
                    helper.take_if(|_| is_asked);
                    return found;
                }
                if !is_asked {
                    ask(&helper);
                }
                let reply = helper.as_ref().and_then(|helper| helper.replies.recv().ok());
                let found = reply.unwrap_or_else(|| right.find(fixed))?;
                is_shrinking |= found.is_some();
                Ok(found)
            })
        })
    }
}
