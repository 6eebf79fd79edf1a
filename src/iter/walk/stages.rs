//! The general way to find where a trajectory ends, for any rule and any start.
//!
//! A [`Walk`] begins as a [`Search`]. If the search meets a last term, the walk has ended. If it
//! meets a repeat, a [`CycleEntry`] first has to find the earliest repeat. The walk stores only a
//! few terms, and can pause whenever its budget is spent.

use super::cycle_entry::CycleEntry;
use super::search::{Finding, Search};
use super::{End, Outcome, Stops};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{DynRule, Peak, Position};

#[derive(Clone, Debug)]
pub enum Walk {
    Searching(Search),
    EnteringCycle(CycleEntry),
    /// This is the last term. It may lie beyond the step limit.
    Ended(Position, End),
}

impl Walk {
    #[inline]
    pub fn new(start: Wide) -> Self {
        Self::Searching(Search::new(start))
    }

    /// Walks until it has found the end, or has shown that the trajectory reaches a given step.
    /// Returns false if the budget runs out first.
    ///
    /// `horizon` receives the current term, and returns that step.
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
                    let horizon = horizon(&search.runner.at.term);
                    match search.advance(rule, stops, horizon, peak.as_deref_mut(), budget) {
                        Finding::Nothing => {}
                        Finding::ReachesMark => return true,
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

    /// After a successful [`run`](Self::run), this is the last term if that was found. Otherwise it
    /// is the furthest term that is known to belong to the trajectory.
    #[inline]
    pub fn furthest(&self) -> &Position {
        match self {
            Self::Searching(search) => &search.mark,
            Self::EnteringCycle(entry) => &entry.ahead.at,
            Self::Ended(last, _) => last,
        }
    }

    /// The outcome, after a successful [`run`](Self::run) with the horizon `max_steps`.
    #[inline]
    pub fn outcome(&self, max_steps: u64) -> Outcome {
        match *self {
            Self::Ended(Position { steps, .. }, end) => Outcome { steps, end }.within(max_steps),
            _ => Outcome { steps: max_steps, end: End::Limit },
        }
    }
}
