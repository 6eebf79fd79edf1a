//! A cache that stores, for each small term, how its trajectory ends. A term is *small* if its
//! magnitude is less than [`SMALL_LIMIT`](super::compact_table::SMALL_LIMIT).
//!
//! Under a rule whose terms tend to fall, nearly every trajectory soon reaches a small term. So a
//! look-up counts the steps down to a small term, and then adds the cached number of remaining
//! steps. On the way down it uses *jumps*, which come from a table and take several steps at once.
//! A look-up does not have to search for a cycle, so it is several times as fast as following the
//! whole trajectory.
//!
//! For example, suppose that a trajectory of 3n-1 reaches 40 after 100 steps. The entry of 40 says
//! that it takes one step to a cycle of length 5. So the first repeated term comes after
//! 100 + 1 + 5 = 106 steps.
//!
//! Until it is complete, the cache is a [`CacheDraft`]. A survey fills the draft for its own small
//! starts, and reads it at once. The jumps and the other entries come later, when they pay.

use super::Map;
use super::descent_table::DescentTable;
use super::known_terms::{CacheEntry, CachedEnd, KnownTerms};
use crate::kernels::budget::Budget;

/// After about this many steps, a look-up checks whether its term lies on a known cycle. The check
/// is needed because a trajectory in a cycle of large terms never becomes small. Benchmark:
/// `rules -- outcome`.
const STEPS_BETWEEN_CHECKS: u64 = 512;

/// A look-up gives up after this many steps. For comparison, under 3n+1 a start of 128 bits needs
/// about half as many steps.
pub const MAX_LOOK_UP_STEPS: u64 = 2048;

/// The steps to a trajectory's last term, and why that term is the last.
#[derive(Clone, Copy, Debug)]
pub struct CachedOutcome {
    pub steps: u64,
    pub end: CachedEnd,
}

/// An outcome cache that is not complete yet.
pub struct CacheDraft {
    descent: Option<DescentTable>,
    pub known: KnownTerms,
}

impl CacheDraft {
    pub fn new(stops_at_one: bool) -> Self {
        Self { descent: None, known: KnownTerms::new(stops_at_one) }
    }

    /// Extends `draft` until the budget is spent, and returns `None` if that is not enough. The
    /// final result is the cache, or `Some(None)` if a cache does not suit the rule.
    pub fn build(
        draft: &mut Option<Self>,
        map: &Map,
        stops_at_one: bool,
        budget: &mut Budget,
    ) -> Option<Option<OutcomeCache>> {
        let Self { descent, known } = draft.get_or_insert_with(|| Self::new(stops_at_one));
        if descent.is_none() {
            *descent = DescentTable::new(map, stops_at_one, budget);
        }
        if descent.is_some() && !known.complete(map, budget) {
            return None;
        }
        let Self { descent, known } = draft.take()?;
        Some(descent.map(|descent| OutcomeCache { descent, known }))
    }
}

/// A complete cache.
pub struct OutcomeCache {
    /// The jumps that take a large term down to a small term.
    pub descent: DescentTable,
    pub known: KnownTerms,
}

impl OutcomeCache {
    /// The approximate effort of building the cache for a rule whose terms fall.
    pub const ESTIMATED_COST: u32 = 1 << 20;

    /// The most effort that the cache is assumed to save on one trajectory.
    ///
    /// The cache is built only when it is likely to pay for itself. To judge that, the [`Map`] adds
    /// up the effort of the trajectories that were followed without the cache. Each trajectory adds
    /// at most this amount to the sum.
    pub const MAX_SAVED_EFFORT: u64 = 1 << 12;

    /// Returns how the trajectory of `start` ends, and after how many steps.
    ///
    /// The look-up first follows the trajectory to a *known term*, which is a term that has an
    /// entry. If that takes more than about `max_steps` steps, the result is `None`. The steps in
    /// the entry are added afterwards, so the result may exceed `max_steps`.
    ///
    /// Also returns `None` if the magnitude of any term might reach `ceiling`, or if the cache
    /// cannot give the answer. For example, the trajectory may reach a small term whose end is
    /// unknown, or may need more than about [`MAX_LOOK_UP_STEPS`] steps to reach a known term.
    #[inline(always)]
    pub fn look_up(
        &self,
        map: &Map,
        start: i128,
        ceiling: i128,
        max_steps: u64,
    ) -> Option<CachedOutcome> {
        // Nearly always, one series of jumps in `i64` reaches a small term.
        let (term, steps) = match i64::try_from(start) {
            Ok(start) => {
                self.descent.descend_in_i64(start, ceiling, max_steps.min(STEPS_BETWEEN_CHECKS))
            }
            Err(_) => (start, 0),
        };
        let (entry, mut steps) =
            match i64::try_from(term).ok().and_then(|it| self.known.small_entry(it)) {
                Some(entry) => (entry, steps),
                None => self.find_known_term(map, term, steps, ceiling, max_steps)?,
            };

        let end = *self.end_of(entry, ceiling)?;
        steps += u64::from(entry.steps);
        if let CachedEnd::Cycle { length, max_magnitude, .. } = end {
            // If the known term lies on the cycle, the jumps may have skipped earlier terms of the
            // cycle. In that case, take single steps from the start to find the first such term.
            if entry.steps == 0 && steps > 0 {
                steps = self.steps_to_cycle(map, start, max_magnitude)?;
            }
            steps += u64::from(length);
        }
        Some(CachedOutcome { steps, end })
    }

    /// The end to which `entry` leads. Returns `None` if the end is unknown, or if the magnitude of
    /// a term on the way might reach `ceiling`.
    #[inline(always)]
    pub fn end_of(&self, entry: CacheEntry, ceiling: i128) -> Option<&CachedEnd> {
        self.known.ends.get(usize::from(entry.end)).filter(|_| entry.is_below(ceiling))
    }

    /// The entry of `term`, if `term` is small or lies on a known cycle.
    #[inline(always)]
    pub fn entry(&self, term: i64) -> Option<CacheEntry> {
        self.known.small_entry(term).or_else(|| self.known.cycle_entry(term))
    }

    /// Continues from `term` until a term is small or lies on a known cycle. Returns the entry of
    /// that term, and the number of steps from the start to that term.
    ///
    /// `steps` is the number of steps from the start to `term`. `ceiling` and `max_steps` are as in
    /// [`look_up`](Self::look_up).
    #[inline(never)]
    fn find_known_term(
        &self,
        map: &Map,
        mut term: i128,
        mut steps: u64,
        ceiling: i128,
        max_steps: u64,
    ) -> Option<(CacheEntry, u64)> {
        loop {
            if let Some(entry) = i64::try_from(term).ok().and_then(|term| self.entry(term)) {
                return Some((entry, steps));
            }
            let steps_left = max_steps.min(MAX_LOOK_UP_STEPS).checked_sub(steps)?;
            let (landing, taken) =
                self.descent.descend(map, term, ceiling, steps_left.min(STEPS_BETWEEN_CHECKS))?;
            (term, steps) = (landing, steps + taken);
        }
    }

    /// Counts the single steps from `term` to the first term that lies on a known cycle.
    ///
    /// `max_magnitude` is the greatest magnitude in the trajectory's cycle, so larger terms need no
    /// check.
    #[inline(never)]
    fn steps_to_cycle(&self, map: &Map, mut term: i128, max_magnitude: u64) -> Option<u64> {
        let mut steps = 0;
        loop {
            if term.unsigned_abs() <= max_magnitude.into()
                && self.known.cycle_entry(term.try_into().ok()?).is_some()
            {
                return Some(steps);
            }
            (term, steps) = (map.step(&term).ok()?, steps + 1);
        }
    }
}
