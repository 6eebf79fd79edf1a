//! Upper bounds on the total stopping time. The *step bound* for a number holds for every start up
//! to that number.
//!
//! For example, the bound for 31 is 111, because 27 takes 111 steps. A search for records uses the
//! bounds to drop a start early. Once a term is at most 31, at most 111 more steps can follow, and
//! that may be too few for a record.
//!
//! The whole process shares the bounds. Those below 2^16 come from a table, and each
//! [`SearchFromOne`] adds what it finds. Other searches advance the bounds a little before they
//! begin, and then use only the bounds that are known.

use std::ops::RangeInclusive;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;

use super::SearchFromOne;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::table::{TAIL_LIMIT, tail};

/// The bounds below 2^`TAIL_BITS` are always known.
pub const TAIL_BITS: u32 = TAIL_LIMIT.ilog2();

/// The bounds for one way of counting steps.
pub struct StepBounds {
    pub counting: Counting,
    known: Mutex<KnownBounds>,
    /// The thread that is running [`extend`](Self::extend) holds this lock.
    extending: Mutex<()>,
}

/// What the searches have found so far.
#[derive(Default)]
pub struct KnownBounds {
    /// The starts that take more steps than every smaller start seen so far, with their steps.
    records: Vec<(u128, u64)>,
    /// The first and the last start of each range that has been searched, in order. The first range
    /// begins at 1. The bounds in the others become known when the gaps have been searched.
    searched: Vec<(u128, u128)>,
}

impl KnownBounds {
    /// The greatest number whose bound is known.
    pub fn last(&self) -> u128 {
        self.searched[0].1
    }

    /// Returns the bound for `number`, if it is known.
    pub fn up_to(&self, number: u128) -> Option<u64> {
        (number <= self.last()).then(|| self.most_steps_seen(number))
    }

    /// The most steps that a search has found for a start up to `number`.
    fn most_steps_seen(&self, number: u128) -> u64 {
        let records = &self.records[..self.records.partition_point(|&(start, _)| start <= number)];
        records.last().map_or(0, |&(_, steps)| steps)
    }

    /// Returns the bounds for the starts below 2^0, 2^1 and so on, as far as they are known.
    pub fn by_bits(&self) -> Vec<u64> {
        (0..u128::BITS).map_while(|bits| self.up_to((1 << bits) - 1)).collect()
    }

    /// Adds the result of a search for the records in `starts` that take more than `best` steps.
    pub fn add(
        &mut self,
        starts: RangeInclusive<u128>,
        best: Option<u64>,
        records: impl Iterator<Item = (u128, u64)>,
    ) {
        self.records.extend(records);
        self.records.sort();
        self.records.dedup_by(|(_, later), (_, earlier)| later <= earlier);

        // A resumed search gets `best` from its caller. If no earlier start is known to take that
        // many steps, the search may have passed over a record.
        if best > Some(self.most_steps_seen(starts.start() - 1)) {
            return;
        }
        self.searched.push(starts.into_inner());
        self.searched.sort_unstable();
        let join = |a: (u128, u128), b: (u128, u128)| match b.0 - 1 <= a.1 {
            true => Ok((a.0, a.1.max(b.1))),
            false => Err((a, b)),
        };
        self.searched = self.searched.drain(..).coalesce(join).collect();
    }
}

impl StepBounds {
    /// Returns the bounds that the whole process shares.
    pub fn of(counting: Counting) -> &'static Self {
        static STANDARD: LazyLock<StepBounds> =
            LazyLock::new(|| StepBounds::new(Counting::Standard));
        static SHORTCUT: LazyLock<StepBounds> =
            LazyLock::new(|| StepBounds::new(Counting::Shortcut));
        if counting.is_shortcut() { &SHORTCUT } else { &STANDARD }
    }

    /// Returns a new set of bounds, in which only those below 2^[`TAIL_BITS`] are known.
    pub(super) fn new(counting: Counting) -> Self {
        let totals = (1..TAIL_LIMIT).map(|start| (start.into(), tail(start, counting)));
        let records = totals.dedup_by(|(_, earlier), (_, later)| later <= earlier);
        let mut known = KnownBounds::default();
        known.add(1..=u128::from(TAIL_LIMIT - 1), None, records);
        Self { counting, known: known.into(), extending: Mutex::new(()) }
    }

    pub fn known(&self) -> MutexGuard<'_, KnownBounds> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Searches at most `max_starts` more starts, unless the bound for `goal` is known already.
    ///
    /// If this method is already running, it does nothing. That also prevents endless recursion,
    /// because the search may call this method again.
    pub fn extend(&self, goal: u128, max_starts: u128) {
        let Ok(_extending) = self.extending.try_lock() else { return };
        let last = self.known().last();
        // The sieve suits a range that is short beside its first start.
        let count = max_starts.min(last / 4).min(goal.saturating_sub(last));
        if count > 0 {
            let best = self.known().up_to(last);
            SearchFromOne::new(self).search(last + 1..=last + count, best);
        }
    }
}
