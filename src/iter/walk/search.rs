//! Searches for the last term of a trajectory, or for a *repeat*: a term that equals an earlier
//! term.
//!
//! Repeats are found by Brent's method. The search keeps one earlier term, called the *mark*. If
//! the current term equals the mark, the search has found a cycle. From time to time, the search
//! moves the mark up to the current term. The intervals between these moves grow. So if there is a
//! cycle, the mark will eventually lie on it and stay in place for a whole *lap* (one trip round
//! the cycle).
//!
//! A term is *small* if its magnitude is at most [`SMALL_TERM`]. Most cycles contain small terms,
//! so the first small term suggests that a cycle is near. A long interval would delay finding that
//! cycle. So soon after the first small term, the search moves the mark, and makes the intervals
//! short again.
//!
//! Brent's method notices a cycle some steps after the first repeat. But a caller often needs to
//! know that no term has repeated up to a certain step, such as `Stops::max_steps`. That step is
//! called the *horizon*. When the search reaches the horizon, it moves the mark to the current
//! term, and leaves it there. It then takes more steps, until it finds a cycle or has proved that
//! no term up to the mark is a repeat.
//!
//! For example, take 5n+1 from 7 with a limit of 3 steps. The terms are 7, 36, 18 and 9, so the
//! mark is 9. If a term had repeated by step 3, then 9 would lie on a cycle of at most 3 steps. But
//! three more steps give 46, 23 and 116, and none of them is 9. So no term has repeated by step 3.
//!
//! A [`Runner`] takes the steps. Where it can, it uses a table to take several steps at once. This
//! is called a *jump*.

use core::mem;

use super::{End, Stops, Target};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{Band, DynRule, Extent, Jump, Peak, Position, RunLimits, Runner};
use crate::rules::KNOWN_CYCLES;

/// If the start does not fit `i128`, the first move of the mark comes after this many steps. The
/// number is low, so that a short cycle is found soon. Benchmark: `grid`.
const FIRST_BIG_INTERVAL: u64 = 6;

/// If the start fits `i128`, the first move of the mark comes after this many steps. A small term
/// brings that move forward: see [`SHORT_INTERVAL`]. Benchmark: `grid`.
///
/// The number is high for two reasons. Steps on terms that fit `i128` cost much less than moving
/// the mark. Also, a very early cycle is usually found by the module `short_walk`, before a search
/// begins.
const FIRST_WORD_INTERVAL: u64 = 256;

/// Moving the mark takes time, so it should not happen too often. This many steps together cost
/// more than one move. So after the first move, the intervals grow quickly to this length. They
/// grow beyond it only as [`INTERVAL_DIVISOR`] requires.
///
/// The first small term also reschedules the next move. That move is due at once, but no earlier
/// than step `SHORT_INTERVAL`. So if the start itself is small, the first move is due at that step.
///
/// Benchmark: `grid`.
const SHORT_INTERVAL: u64 = 48;

/// The greatest magnitude of a small term. Benchmark: `grid`.
const SMALL_TERM: &Wide = &Wide::Small(1 << 8);

/// To find a long cycle, the intervals between moves of the mark must keep growing. So after a move
/// at step s, the next interval has at least s / `INTERVAL_DIVISOR` steps. Here s is counted from
/// the first small term, or from the start if no term has been small.
///
/// With a greater divisor, the search would notice a short cycle sooner, but would need more laps
/// of a long cycle. Benchmark: `grid`.
const INTERVAL_DIVISOR: u64 = 3;

/// Beyond the horizon, the search tries to prove that no term up to the mark is a repeat. It checks
/// for a proof after this many steps. It checks again whenever its distance from the mark has
/// doubled. Benchmark: `grid`.
const FIRST_CHECK: u64 = 16;

/// The result of one call to [`Search::advance`].
#[derive(Clone, Copy, Debug)]
pub enum Finding {
    /// Nothing is decided yet, so the caller must call again.
    Nothing,
    /// The mark is at or beyond the horizon, and the trajectory does not end or repeat before the
    /// mark.
    ReachesHorizon,
    /// The current term is the last.
    Last(End),
    /// The current term equals the mark. `length` is the number of steps between them.
    Lap { length: u64 },
}

/// The state of a search along one trajectory.
#[derive(Clone, Debug)]
pub struct Search {
    pub start: Wide,
    /// Holds the current term. `runner.extent` has a lower and an upper bound on the bit lengths of
    /// the terms since the mark.
    pub runner: Runner,
    /// The earlier term with which each new term is compared.
    pub mark: Position,
    /// The previous mark. It is `None` until the mark has moved twice. Once a cycle is found, the
    /// caller may look for the first repeat. That work can sometimes begin at the previous mark
    /// instead of at the start.
    pub previous_mark: Option<Position>,
    /// A lower and an upper bound on the bit lengths of the terms up to the mark.
    extent_to_mark: Extent,
    /// The step at which the next move of the mark is due.
    next_move_step: u64,
    /// The step of the first small term, or `None` if no term has been small yet.
    first_small_term_step: Option<u64>,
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
            first_small_term_step: None,
            start,
        }
    }

    /// Examines the current term. If that term gives no result, the search takes more steps.
    ///
    /// `horizon` is the step up to which the caller needs to know whether a term repeats. If every
    /// call has the same horizon, the mark can reach that step but never passes it. The horizon may
    /// also differ from call to call, and the mark may then lie beyond it.
    ///
    /// `peak`, if given, keeps track of the term of greatest magnitude. If the horizon is always
    /// the same, `peak` receives no term beyond it.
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
        if self.first_small_term_step.is_none()
            && self.runner.at.term.cmp_magnitude(SMALL_TERM).is_le()
        {
            (self.first_small_term_step, self.next_move_step) =
                (Some(steps), steps.max(SHORT_INTERVAL));
        }
        // `budget` limits the work of one call. If it runs out during a jump, the jump pauses. When
        // the jump resumes, it will still compare terms with the present mark, so the mark must not
        // move yet.
        let is_due = steps >= self.next_move_step.min(horizon) && !self.runner.is_paused();
        if is_due && self.mark.steps < horizon {
            self.move_mark();
        }

        // `band` is a range in which no term can end the trajectory, unless the rule halts there.
        // The runner stops at a halting term, and at the first term outside the band. Until a small
        // term has appeared, the band also excludes the small terms of both signs, so that the
        // runner stops at the first small term.
        let mut band = stops.band(&self.start);
        if self.first_small_term_step.is_none()
            && band.floor.is_none_or(|floor| floor.cmp_magnitude(SMALL_TERM).is_le())
        {
            band = Band { floor: Some(SMALL_TERM), is_floor_mirrored: true, ..band };
        }
        // A `RunLimits` tells the runner how far to go.
        let limits = if self.mark.steps < horizon {
            RunLimits { goal_step: self.next_move_step, peak, ..RunLimits::new(band, horizon) }
        } else if self.has_ruled_out_repeats(rule) {
            return Finding::ReachesHorizon;
        } else {
            let since_mark = steps - self.mark.steps;
            // Take enough steps to double the distance from the mark, and at least `FIRST_CHECK`.
            // But stop at a distance of `mark.steps`. That distance is always enough to prove that
            // no term up to the mark is a repeat.
            let more = since_mark.max(FIRST_CHECK).min(self.mark.steps - since_mark);
            // The last jump may go beyond `goal_step`, because stopping exactly there would need
            // single steps.
            let goal_step = steps.saturating_add(more);
            RunLimits {
                goal_step,
                ..RunLimits::new(band, goal_step.saturating_add(Jump::MAX_STEPS.into()))
            }
        };
        self.runner.advance(rule, RunLimits { mark: Some(&self.mark.term), ..limits }, budget);
        Finding::Nothing
    }

    /// Moves the mark to the current term, and chooses the step of the next move.
    #[inline]
    fn move_mark(&mut self) {
        let previous = mem::replace(&mut self.mark, self.runner.at.clone());
        self.previous_mark = (previous.steps > 0).then_some(previous);
        let since_previous = mem::replace(&mut self.runner.extent, Extent::of(&self.mark.term));
        self.extent_to_mark.include(since_previous);

        let steps = self.mark.steps - self.first_small_term_step.unwrap_or(0);
        let interval =
            self.mark.steps.saturating_mul(4).min(SHORT_INTERVAL).max(steps / INTERVAL_DIVISOR);
        self.next_move_step = self.mark.steps.saturating_add(interval);
    }

    /// Whether the search has proved that no term up to the mark is a repeat.
    ///
    /// Suppose that one of those terms were a repeat. Then the mark would lie on a cycle whose
    /// length is at most `mark.steps`. Also, every later term would equal one of the terms up to
    /// the mark. So any one of these facts proves that there is no such repeat:
    ///
    /// - The search has gone a distance of `mark.steps` beyond the mark, without meeting the mark
    ///   again.
    /// - The current term has more bits, or fewer bits, than every term up to the mark.
    /// - The rule is 3n+1, and the mark has a greater magnitude than every term of the known
    ///   cycles. This test assumes that 3n+1 has no other cycle.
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

/// Takes the given number of steps from `term`, and returns the resulting term. If a cycle is
/// found, whole laps are skipped instead of computed.
pub fn term_after(rule: DynRule<'_>, mut term: Wide, steps: u64) -> Wide {
    /// Setting up a search costs about as much as this many single steps. Benchmark: `grid`.
    const MAX_SINGLE_STEPS: u64 = 8;
    /// A search saves time by skipping whole laps of a cycle. But 3n+1 always has a table of jumps,
    /// so a runner can go round its cycles quickly. For up to this many steps of 3n+1, a search
    /// would be no faster, so none is made. Benchmark: `grid`.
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
            Finding::Nothing | Finding::ReachesHorizon => {}
            // The rule halts, so the term stays as it is.
            Finding::Last(_) => break,
            Finding::Lap { length } => {
                let taken = search.runner.at.steps;
                search.runner.run_to(rule, taken + (steps - taken) % length, budget);
                break;
            }
        }
        // Free the previous mark, which may be very large. Only a search for the first repeat would
        // need it.
        search.previous_mark = None;
    }
    search.runner.at.term
}
