//! Searching for the last term of a trajectory, or for a term that repeats.
//!
//! Repeats are found by Brent's method. The search keeps one earlier term, the *mark*, and stops
//! whenever it meets that term again. It moves the mark up to the current term at ever longer
//! intervals. Sooner or later the mark lies on the cycle and stays for a whole lap. Most cycles have
//! small terms. So once a trajectory has come down to a small term, the mark soon moves, and the
//! intervals begin again from a short one.
//!
//! That method notices a repeat late. But an iterator, or an outcome with a step limit, must know
//! that nothing has repeated up to some step, which is called the *horizon*. So the search puts the
//! mark on the horizon and goes further, until it can show that no term up to the mark is a repeat.
//!
//! For example, take 5n+1 from 7 with a limit of 3 steps. The terms are 7, 36, 18 and 9, so the
//! mark is 9. Three more steps give 46, 23 and 116. None of them is 9, so the mark lies on no cycle
//! of at most 3 steps, and nothing had repeated by step 3.

use core::mem;

use super::{End, Stops, Target};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{Band, DynRule, Extent, Jump, Peak, Position, Runner, Stretch};
use crate::rules::KNOWN_CYCLES;

/// The mark stays at a big start for this many steps, so that a short cycle is found soon. This
/// constant and the next four were tuned with the benchmark `grid`.
const FIRST_BIG_INTERVAL: u64 = 6;

/// The mark stays at a start that fits `i128` for this many steps. Such steps cost much less than
/// moving the mark, and the plain walk has already found any very early cycle.
const FIRST_WORD_INTERVAL: u64 = 256;

/// The intervals grow quickly to this length, at which the steps cost more than moving the mark.
const SHORT_INTERVAL: u64 = 48;

/// A term of at most this magnitude is small.
const SMALL_TERM: &Wide = &Wide::Small(1 << 8);

/// Later, an interval is a number of steps divided by this. Those are the steps since the first
/// small term, or since the start if there has been none. With a greater divisor, the search would
/// overshoot a short cycle less, but would need more laps of a long cycle.
const INTERVAL_DIVISOR: u64 = 3;

/// Beyond the horizon, the search asks whether repeats are ruled out after this many steps, and
/// then each time that those steps have doubled.
const FIRST_CHECK: u64 = 16;

/// The result of one call to [`Search::advance`].
#[derive(Clone, Copy, Debug)]
pub enum Finding {
    /// The search must go on.
    Nothing,
    /// The trajectory goes at least as far as the mark, which is at or beyond the horizon.
    ReachesMark,
    /// The current term is the last.
    Last(End),
    /// The current term equals the mark, which was `length` steps earlier.
    Lap { length: u64 },
}

#[derive(Clone, Debug)]
pub struct Search {
    pub start: Wide,
    /// Its extent covers the terms since the mark.
    pub runner: Runner,
    pub mark: Position,
    /// The mark before the present one, unless that was the start.
    pub previous_mark: Option<Position>,
    /// The extent of the terms up to the mark.
    extent_to_mark: Extent,
    next_move_step: u64,
    /// The step of the first small term, once there has been one.
    small_step: Option<u64>,
}

impl Search {
    #[inline]
    pub fn new(start: Wide) -> Self {
        Self {
            runner: Runner::new(Position::start(start.clone())),
            mark: Position::start(start.clone()),
            previous_mark: None,
            extent_to_mark: Extent::of(&start),
            next_move_step: if start.is_big() { FIRST_BIG_INTERVAL } else { FIRST_WORD_INTERVAL },
            small_step: None,
            start,
        }
    }

    /// Examines the current term, and moves on if that decides nothing.
    ///
    /// The horizon may differ from call to call. If it never does, the mark ends exactly on the
    /// horizon, and `peak` receives no term beyond it.
    #[inline]
    pub fn advance(
        &mut self,
        rule: DynRule<'_>,
        stops: &Stops,
        horizon: u64,
        peak: Option<&mut Peak>,
        budget: &mut Budget,
    ) -> Finding {
        let steps = self.runner.at.steps;
        if let Some(end) = stops.end_at(rule, &self.start, &self.runner.at.term) {
            return Finding::Last(end);
        }
        if steps > self.mark.steps && self.runner.at.term == self.mark.term {
            return Finding::Lap { length: steps - self.mark.steps };
        }
        if self.small_step.is_none() && self.runner.at.term.cmp_magnitude(SMALL_TERM).is_le() {
            (self.small_step, self.next_move_step) = (Some(steps), steps.max(SHORT_INTERVAL));
        }
        // A paused jump is watching for the present mark, which therefore must stay.
        let is_due = steps >= self.next_move_step.min(horizon) && !self.runner.is_paused();
        if is_due && self.mark.steps < horizon {
            self.move_mark();
        }

        let mut band = stops.band(&self.start);
        if self.small_step.is_none()
            && band.floor.is_none_or(|floor| floor.cmp_magnitude(SMALL_TERM).is_le())
        {
            band = Band { floor: Some(SMALL_TERM), is_floor_mirrored: true, ..band };
        }
        let stretch = if self.mark.steps < horizon {
            Stretch { pause_step: self.next_move_step, peak, ..Stretch::new(band, horizon) }
        } else if self.has_ruled_out_repeats(rule) {
            return Finding::ReachesMark;
        } else {
            let since_mark = steps - self.mark.steps;
            let more = since_mark.max(FIRST_CHECK).min(self.mark.steps - since_mark);
            // The last jump may go further, since stopping exactly would take single steps.
            let pause_step = steps.saturating_add(more);
            Stretch {
                pause_step,
                ..Stretch::new(band, pause_step.saturating_add(Jump::MAX_STEPS.into()))
            }
        };
        self.runner.advance(rule, Stretch { mark: Some(&self.mark.term), ..stretch }, budget);
        Finding::Nothing
    }

    #[inline]
    fn move_mark(&mut self) {
        let previous = mem::replace(&mut self.mark, self.runner.at.clone());
        self.previous_mark = (previous.steps > 0).then_some(previous);
        let since_previous = mem::replace(&mut self.runner.extent, Extent::of(&self.mark.term));
        self.extent_to_mark.include(since_previous);

        let steps = self.mark.steps - self.small_step.unwrap_or(0);
        let interval =
            self.mark.steps.saturating_mul(4).min(SHORT_INTERVAL).max(steps / INTERVAL_DIVISOR);
        self.next_move_step = self.mark.steps.saturating_add(interval);
    }

    /// Whether the steps since the mark show that no term up to the mark is a repeat.
    ///
    /// If one were, the mark would lie on a cycle. That cycle would have at most `mark.steps`
    /// terms, and the search would have seen them all. Under 3n+1, the cycles are assumed to be the
    /// known ones, so a mark beyond them is not a repeat.
    #[inline]
    fn has_ruled_out_repeats(&self, rule: DynRule<'_>) -> bool {
        let is_beyond_known_cycles = || {
            let magnitude = self.mark.term.saturating_magnitude();
            KNOWN_CYCLES
                .iter()
                .copied()
                .flatten()
                .all(|term| magnitude > term.unsigned_abs().into())
        };
        self.runner.at.steps - self.mark.steps >= self.mark.steps
            || !self.extent_to_mark.contains(&self.runner.at.term)
            || rule.counting().is_some() && is_beyond_known_cycles()
    }
}

/// The term that comes `steps` steps after `term`. Whole laps of a cycle are skipped.
pub fn term_after(rule: DynRule<'_>, mut term: Wide, steps: u64) -> Wide {
    /// Setting up a search costs about as much as this many single steps.
    const MAX_SINGLE_STEPS: u64 = 8;
    /// Under 3n+1, jumps also work inside cycles. So up to this many steps, running directly is as
    /// fast as searching for a cycle.
    const MAX_UNSEARCHED_STEPS: u64 = 512;

    if steps <= MAX_SINGLE_STEPS {
        (0..steps).for_each(|_| rule.step(&mut term));
        return term;
    }
    let budget = &mut { Budget::ENDLESS };
    if steps <= MAX_UNSEARCHED_STEPS && rule.counting().is_some() {
        let mut runner = Runner::new(Position::start(term));
        runner.run_to(rule, steps, budget);
        return runner.at.term;
    }

    let (mut search, stops) = (Search::new(term), Stops::at(Target::Endless));
    while search.runner.at.steps < steps {
        match search.advance(rule, &stops, steps, None, budget) {
            Finding::Nothing | Finding::ReachesMark => {}
            // The rule halts, so the term stays as it is.
            Finding::Last(_) => break,
            Finding::Lap { length } => {
                let taken = search.runner.at.steps;
                search.runner.run_to(rule, taken + (steps - taken) % length, budget);
                break;
            }
        }
        // Only the search for a cycle's entry needs this term, which may be huge.
        search.previous_mark = None;
    }
    search.runner.at.term
}
