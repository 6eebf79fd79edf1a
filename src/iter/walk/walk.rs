use super::entry::Entry;
use super::search::{Finding, Search};
use super::{End, Outcome, Stops};
use crate::integers::Wide;
use crate::kernels::arithmetic::Pace;
use crate::kernels::engine::{Peak, Position};
use crate::rules::Rule;

/// Finds where a trajectory ends, a stretch at a time and in the memory of a few terms.
#[derive(Clone, Debug)]
pub enum Walk {
    Searching(Search),
    Entering(Entry),
    /// The last term, whatever the step limit.
    Ended(Position, End),
}

impl Walk {
    #[inline]
    pub fn new(start: Wide) -> Self {
        Self::Searching(Search::new(start))
    }

    /// Goes one stretch, and says whether it is now known if the trajectory ends by step `horizon`.
    /// A later horizon must be no earlier than [`searched`](Self::searched).
    #[inline]
    pub fn go_on(
        &mut self,
        rule: &impl Rule,
        stops: &Stops,
        (horizon, pace): (u64, Pace),
        peak: Option<&mut Peak>,
    ) -> bool {
        match self {
            Self::Searching(search) => match search.go_on(rule, stops, (horizon, pace), peak) {
                Finding::Nothing => {}
                Finding::Clear => return true,
                Finding::Last(end) => *self = Self::Ended(search.runner.at.take(), end),
                Finding::Lap { length } => *self = Self::Entering(Entry::new(search, length)),
            },
            Self::Entering(entry) => {
                if entry.go_on(rule, pace) {
                    *self = Self::Ended(entry.ahead.at.take(), End::Cycle { length: entry.length });
                }
            }
            Self::Ended(..) => return true,
        }
        false
    }

    /// Where the search is, if it is still going.
    #[inline]
    pub fn searched(&self) -> Option<&Position> {
        if let Self::Searching(search) = self { Some(&search.runner.at) } else { None }
    }

    /// For a walk that has decided a horizon: the last term if it was found, and else that at the horizon.
    #[inline]
    pub fn furthest(&self) -> &Position {
        match self {
            Self::Searching(search) => &search.mark,
            Self::Entering(entry) => &entry.ahead.at,
            Self::Ended(last, _) => last,
        }
    }

    /// For a walk that has decided the horizon `max_steps`.
    #[inline]
    pub fn outcome(&self, max_steps: u64) -> Outcome {
        match *self {
            Self::Ended(Position { steps, .. }, end) => Outcome { steps, end }.within(max_steps),
            _ => Outcome { steps: max_steps, end: End::Limit },
        }
    }
}
