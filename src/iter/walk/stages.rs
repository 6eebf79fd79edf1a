//! [`Walk`], the general way to find where a trajectory ends, for any rule and any start.
//!
//! A walk has up to two stages. The first is a [`Search`], which follows the trajectory. If the
//! search finds a term that ends the trajectory, such as 1, the walk is over. The search may
//! instead find a cycle. The trajectory then ends at its first repeated term, but the search has
//! usually gone past that term. So a second stage, [`CycleEntry`], goes back to find it.
//!
//! A walk stores only a few terms. A [`Budget`] limits the work of each call. When the budget runs
//! out, the walk pauses, and the next call resumes it.

use super::cycle_entry::CycleEntry;
use super::search::{Finding, Search};
use super::{End, Outcome, Stops};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{DynRule, Peak, Position};

/// The current stage of a walk to the end of a trajectory.
#[derive(Clone, Debug)]
pub enum Walk {
    /// Neither the end of the trajectory nor a cycle has been found yet.
    Searching(Search),
    /// The length of the cycle is known, but the first repeated term is not.
    EnteringCycle(CycleEntry),
    /// The end of the trajectory has been found. It may lie beyond the step limit, which is
    /// `Stops::max_steps`. [`Walk::outcome`] applies that limit afterwards.
    Ended(Position, End),
}

impl Walk {
    #[inline]
    pub fn new(start: Wide) -> Self {
        Self::Searching(Search::new(start))
    }

    /// Continues the walk until it finds the end, or proves that the trajectory has at least a
    /// given number of steps, called the *horizon*. Returns true in both cases, and false if the
    /// budget runs out. If the budget runs out just as the end is found, the result is false too.
    ///
    /// The closure `horizon` computes the horizon. It receives the walk's current term, so that the
    /// caller can ask for fewer steps when the terms are large.
    ///
    /// `peak`, if given, keeps track of the term of greatest magnitude.
    #[inline]
    pub fn run(
        &mut self,
        rule: DynRule<'_>,
        stops: &Stops,
        horizon: impl Fn(&Wide) -> u64,
        mut peak: Option<&mut Peak>,
        budget: &mut Budget,
    ) -> bool {
        while !budget.is_spent() {
            match self {
                Self::Searching(search) => {
                    if let Some(peak) = &mut peak
                        && peak.must_resolve()
                        && !peak.resolve(rule, u64::MAX, budget)
                    {
                        return false;
                    }
                    let horizon = horizon(&search.runner.at.term);
                    match search.advance(rule, stops, horizon, peak.as_deref_mut(), budget) {
                        Finding::Nothing => {}
                        Finding::ReachesHorizon => return true,
                        Finding::Last(end) => *self = Self::Ended(search.runner.at.take(), end),
                        Finding::Lap { length } => {
                            *self = Self::EnteringCycle(CycleEntry::new(search, length))
                        }
                    }
                }
                Self::EnteringCycle(entry) => {
                    if entry.find(rule, budget) {
                        *self =
                            Self::Ended(entry.ahead.at.take(), End::Cycle { length: entry.length });
                    }
                }
                Self::Ended(..) => return true,
            }
        }
        false
    }

    /// Returns the last term of the trajectory, if the walk has found it. Otherwise, returns the
    /// furthest term that is known to belong to the trajectory. The result is valid only after
    /// [`run`](Self::run) has returned true.
    #[inline]
    pub fn furthest(&self) -> &Position {
        match self {
            Self::Searching(search) => &search.mark,
            Self::EnteringCycle(entry) => &entry.ahead.at,
            Self::Ended(last, _) => last,
        }
    }

    /// Returns the outcome of the trajectory, with `max_steps` as its limit on steps. Before you
    /// call this method, call [`run`](Self::run) with the horizon `|_| max_steps` until it returns
    /// true.
    #[inline]
    pub fn outcome(&self, max_steps: u64) -> Outcome {
        match *self {
            Self::Ended(Position { steps, .. }, end) => Outcome { steps, end }.within(max_steps),
            _ => Outcome { steps: max_steps, end: End::Limit },
        }
    }
}
