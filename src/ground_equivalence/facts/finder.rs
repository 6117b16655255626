//! Searches for a difference in each direction. With large programs the second direction has a thread of its own.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::Scope;

use itertools::Itertools;

use super::candidate::Witness;
use super::inclusion::{Goal, Inclusion, Progress};
use super::programs::Programs;
use crate::backend::Solvers;
use crate::backend::sat::has_cadical;
use crate::ground_equivalence::{Comparison, Costs, Side};
use crate::interrupt::{self, Cancellation, Limit};
use crate::logic::Store;
use crate::tuning;

pub type Found = (Side, Witness);
/// Searches for a difference in which the inputs that are given a value have that value.
pub type Find<'a> = &'a mut dyn FnMut(&[Option<bool>]) -> Option<Found>;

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
}

impl<'a> Searches<'a> {
    fn new(question: Question<'a>, directions: &[Side]) -> Searches<'a> {
        let goals = Goal::all(question.costs).iter().cartesian_product(directions);
        Searches { question, searches: goals.map(|(&goal, &side)| (goal, side, None)).collect() }
    }

    /// A difference; or else whether the search ended before it knew.
    fn find(&mut self, fixed: &[Option<bool>]) -> Result<Found, bool> {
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
                match search.find(fixed, turn) {
                    Progress::Found(witness) => return Ok((*side, witness)),
                    Progress::Exhausted => {}
                    Progress::Paused => open.push(at),
                }
            }
        }
        Err(!open.is_empty())
    }
}

/// A thread that looks for an answer set that only the right side has. It ends when this is dropped.
struct Helper {
    requests: Sender<Vec<Option<bool>>>,
    replies: Receiver<Option<Witness>>,
    cancellation: Cancellation,
}

impl Helper {
    fn start<'scope>(scope: &'scope Scope<'scope, '_>, question: Question<'scope>) -> Option<Helper> {
        let ((requests, asked), (answers, replies)) = (channel::<Vec<_>>(), channel());
        let cancellation = Cancellation::default();
        let limit = Limit::current().or_on(&cancellation);
        let serve = move || {
            let mut searches = Searches::new(question, &[Side::Right]);
            _ = asked.iter().try_for_each(|fixed| answers.send(searches.find(&fixed).ok().map(|found| found.1)));
        };
        std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || limit.run(serve)).ok()?;
        Some(Helper { requests, replies, cancellation })
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        self.cancellation.cancel();
    }
}

impl Question<'_> {
    /// Does the work with a search for differences, which calls `gave_up` with whether it ended before it knew.
    ///
    /// The left direction always has the first word, and a search that was cut short is never used again. So the results
    /// do not depend on which thread is faster.
    pub fn with_finder<T>(self, gave_up: impl Fn(bool), work: impl FnOnce(Find) -> T) -> T {
        let directions = self.comparison.directions();
        if !has_cadical()
            || directions.len() == 1
            || self.costs == Costs::Optimal
            || self.programs.rules() < tuning::THREADED_RULES
        {
            let mut searches = Searches::new(self, directions);
            return work(&mut |fixed| searches.find(fixed).map_err(&gave_up).ok());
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
                if let Ok(found) = left.find(fixed) {
                    is_shrinking = true;
                    helper.take_if(|_| is_asked);
                    return Some(found);
                }
                if !is_asked {
                    ask(&helper);
                }
                let found = match helper.as_ref().and_then(|helper| interrupt::receive(&helper.replies, None)) {
                    Some(reply) => reply.map(|witness| (Side::Right, witness)),
                    None => {
                        helper = None;
                        interrupt::check();
                        right.find(fixed).ok()
                    }
                };
                is_shrinking |= found.is_some();
                found
            })
        })
    }
}
