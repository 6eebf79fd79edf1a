//! Finds the records of total stopping time with the [`Sieve`], in a search that begins at 1.
//!
//! After k halvings, o of them odd, a start n has become about n·3^o/2^k. If the steps so far and
//! the step bound for that number together do not beat the record, then n is no record. That test
//! depends only on k and o, so it is a [`Barrier`].
//!
//! For example, let the starts be at most 1.1 million, and the record be the 524 steps of 837799.
//! After 20 halvings, 10 of them odd, the term is below 2^16, from where at most 339 steps remain.
//! The total is at most 20 + 10 + 339, so every start with such halvings is dropped.
//!
//! The barrier depends on the size of the starts, so one sieve serves only a *window* of them. See
//! "Total stopping times" in `docs/algorithms.md`.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use super::record_search::FoundRecords;
use super::step_bounds::StepBounds;
use super::{Measure, Metric, RecordSearch};
use crate::integers::Wide;
use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::sieve::{Barrier, Sieve, SieveSize};
use crate::kernels::collatz::witnesses::{COARSE_DOUBLING, MARGIN, MIN_START, coarse_height};

/// A range with fewer starts than this is too short to pay for a sieve. Benchmark, also for the
/// next three constants: `surveys -- records`.
const MIN_SIEVED_STARTS: u128 = 1 << 14;

/// See [`SieveSize::tables`].
const LOOK_AHEAD_TABLES: u32 = 7;

/// A short window has a higher barrier, and a long one shares the cost of its sieve more widely.
/// There are about this many windows between a start and its double.
const WINDOWS_PER_DOUBLING: u128 = 12;

/// A window that serves this many ranges has paid for its sieve, and need be no longer.
const RANGES_PER_WINDOW: u128 = 64;

/// A search that lacks the step bounds for the sieve finds those of this many starts for each start
/// that it examines.
const CATCH_UP_RATE: u128 = 4;

/// A search that begins at 1 and has no step limit. Threads can examine its ranges in any order.
pub struct SearchFromOne<'a> {
    bounds: &'a StepBounds,
    latest_window: Mutex<Option<Arc<Window>>>,
}

/// A sieve that drops only starts that take at most `best` steps, or fewer steps than a smaller
/// start. That holds for the starts up to `last`.
struct Window {
    sieve: Sieve,
    last: u128,
    best: u64,
}

impl<'a> SearchFromOne<'a> {
    pub fn new(bounds: &'a StepBounds) -> Self {
        Self { bounds, latest_window: Mutex::new(None) }
    }

    /// Searches `starts`, as a [`RecordSearch`] would. `remaining` is the number of starts that the
    /// caller still has to examine, including these.
    pub fn run(
        &self,
        starts: RangeInclusive<u128>,
        best: Option<u64>,
        remaining: u128,
    ) -> FoundRecords {
        // A shard or a resumed search lacks the bounds for the earlier starts. Finding those pays
        // only if many more starts are still to come.
        let goal = starts.start() / 2;
        if goal.saturating_sub(self.bounds.known().last()) <= remaining / CATCH_UP_RATE {
            self.bounds.extend(goal, CATCH_UP_RATE * (starts.end() - starts.start() + 1));
        }
        self.search(starts, best)
    }

    /// Searches `starts`, and adds the result to the step bounds.
    pub(super) fn search(&self, starts: RangeInclusive<u128>, best: Option<u64>) -> FoundRecords {
        let (instructions, counting) = (InstructionSet::widest(), self.bounds.counting);
        let metric = Metric::unlimited(Measure::TotalStoppingTime, counting);
        let search = RecordSearch::new(instructions, metric, 1, best.map(Wide::from_int));
        let found = match best.and_then(|best| self.window(&starts, best)) {
            Some(window) => {
                let mut survivors = window.sieve.leftovers(instructions, starts.clone()).survivors;
                survivors.sort_unstable();
                search.run_on(survivors)
            }
            None => search.run(starts.clone()),
        };
        let records = found
            .records
            .iter()
            .map(|(start, steps)| (*start, steps.saturating_magnitude() as u64));
        self.bounds.known().add(starts, best, records);
        found
    }

    /// Returns a window that holds `starts`, and builds one if necessary. Returns `None` if the
    /// sieve would be slower than a [`RecordSearch`].
    fn window(&self, starts: &RangeInclusive<u128>, best: u64) -> Option<Arc<Window>> {
        let (first, len) = (*starts.start(), starts.end() - starts.start() + 1);
        // With fewer bounds or a lower record than this, the barrier would be too low to help.
        let is_barrier_high = self.bounds.known().up_to(first / 2).is_some_and(|it| it <= best);
        if !is_barrier_high || first < MIN_START || len < MIN_SIEVED_STARTS {
            return None;
        }
        // Each class has 128 starts in the range, or 64 if the sieve was built for a longer range.
        let bits = len.ilog2() - 7;
        let size = SieveSize { bits, look_ahead_bits: bits - 1, tables: LOOK_AHEAD_TABLES };
        let suits = |window: &Arc<Window>| {
            *starts.end() <= window.last
                && best >= window.best
                && (bits..=bits + 1).contains(&window.sieve.bits())
        };
        let mut latest = self.latest_window.lock().unwrap_or_else(PoisonError::into_inner);
        if !latest.as_ref().is_some_and(suits) {
            let last = starts.end() + (first / WINDOWS_PER_DOUBLING).min(RANGES_PER_WINDOW * len);
            let sieve = Sieve::new(Side::Positive, self.barrier(first..=last, best), size);
            *latest = Some(Arc::new(Window { sieve, last, best }));
        }
        latest.clone()
    }

    /// Returns a barrier that drops only those of `starts` that take at most `best` steps.
    pub(super) fn barrier(&self, starts: RangeInclusive<u128>, best: u64) -> Barrier {
        let bounds = self.bounds.known();
        Barrier::new(|halvings, odd_steps| {
            let height = coarse_height(odd_steps, halvings) + MARGIN;
            let factor = (f64::from(height) / f64::from(COARSE_DOUBLING)).exp2();
            // Heights hold only until a term is below `MIN_START`. That term then bounds the rest.
            let term = MIN_START.max((*starts.end() as f64 * factor) as u128);
            let steps = self.bounds.counting.steps(halvings.into(), odd_steps.into());
            term >= *starts.start() || bounds.up_to(term).is_none_or(|rest| steps + rest > best)
        })
    }
}

#[cfg(test)]
mod tests;
