//! A cache that stores, for each small term, how its trajectory ends. A term is *small* if its
//! magnitude is less than [`SMALL_LIMIT`].
//!
//! Under a rule whose terms tend to fall, nearly every trajectory soon reaches a small term. So a
//! look-up counts the steps down to a small term, and then adds the cached number of remaining
//! steps. On the way down it uses *jumps*, which come from a table and take several steps at once.
//! A look-up does not have to search for a cycle, so it is several times as fast as following the
//! whole trajectory.
//!
//! For example, under 3n-1 the cache says that 40 takes one step to 20, and that 20 lies on a cycle
//! of length 5. Suppose that a trajectory reaches 40 after 100 steps. Then its first repeated term
//! comes after 100 + 1 + 5 = 106 steps.
//!
//! When the cache stores a cycle, it stores all the cycle's terms, even the large ones. The cache's
//! memory is limited, and so is the *effort* of building it. So some small terms may stay unknown.
//! The unit of effort is about one step on a machine integer.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::compact_table::SMALL_LIMIT;
use super::descent_table::DescentTable;
use super::{DynRule, Map};
use crate::kernels::budget::Budget;

/// While the cache is being built, the trajectory of a small term is followed for at most this many
/// steps, because it might never end. If no end is found by then, the term stays unknown.
const MAX_PATH: usize = 1 << 15;

/// The effort of one step, during the building of the cache. It includes looking the term up and
/// storing it.
const STEP_EFFORT: u64 = 4;

/// The effort of inserting a term into `OutcomeCache::cycle_terms`.
const INSERT_EFFORT: u64 = 64;

/// The cache is not extended further once this much effort has been spent on it. This limits the
/// cost under a rule with many long trajectories.
const MAX_BUILD_EFFORT: u64 = 1 << 25;

/// The maximum number of cycle terms that the cache stores. It limits their memory to about 5 MiB.
const MAX_CYCLE_TERMS: usize = 1 << 18;

/// After about this many steps, a look-up checks whether its term lies on a known cycle. The check
/// is needed because a trajectory in a cycle of large terms never becomes small. Benchmark:
/// `rules -- outcome`.
const STEPS_BETWEEN_CHECKS: u64 = 512;

/// A look-up gives up after this many steps. For comparison, under 3n+1 a start of 128 bits needs
/// about half as many steps.
pub const MAX_LOOK_UP_STEPS: u64 = 2048;

/// Why a trajectory in the cache ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CachedEnd {
    /// The trajectory reaches its target. In a cache, the target is 1.
    Target,
    /// The trajectory reaches 0, which the rule takes to 0.
    Zero,
    /// The trajectory reaches a term at which the rule halts.
    Halt,
    /// The trajectory enters a cycle, and ends at its first repeated term.
    Cycle {
        /// The number of steps in the cycle.
        length: u32,
        /// The number of odd terms in the cycle.
        odd_steps: u32,
        /// The cycle's term nearest to zero. If two terms are equally near, the positive one is
        /// chosen.
        least: i64,
        /// The greatest magnitude of a term in the cycle.
        max_magnitude: u64,
    },
}

/// The steps to a trajectory's last term, and why that term is the last.
#[derive(Clone, Copy, Debug)]
pub struct CachedOutcome {
    pub steps: u64,
    pub end: CachedEnd,
}

/// What the cache stores for one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CacheEntry {
    /// The steps from this term to the last term. If the trajectory enters a cycle, this field
    /// counts only the steps to the first term on the cycle.
    pub steps: u32,
    /// An index into [`OutcomeCache::ends`]. If the end is not known, the index is out of range.
    pub end: u16,
    /// An upper bound on the length in bits of this term and of all later terms.
    peak_bits: u8,
}

/// The entry of a term whose trajectory has not been followed yet.
const NOT_TRIED: CacheEntry = CacheEntry { steps: 0, end: u16::MAX, peak_bits: 0 };

/// The entry of a term whose trajectory was followed without success: the end was not found, or
/// could not be stored.
const GAVE_UP: CacheEntry = CacheEntry { steps: 0, end: u16::MAX - 1, peak_bits: 0 };

/// The first elements of [`OutcomeCache::ends`]. The cycles come after them.
const FIXED_ENDS: [CachedEnd; 3] = [CachedEnd::Zero, CachedEnd::Target, CachedEnd::Halt];

/// The known ends of trajectories under one rule.
#[derive(Clone)]
pub struct OutcomeCache {
    /// Whether 1 ends a trajectory. If so, 0 does too, provided that the rule takes 0 to 0.
    stops_at_one: bool,
    /// The jumps that take a large term down to a small term.
    pub descent: DescentTable,
    /// The entries of the small terms, in the order of [`index_of`].
    small_terms: Vec<CacheEntry>,
    /// The entries of the terms that lie on the cycles in `ends`.
    cycle_terms: BTreeMap<i64, CacheEntry>,
    /// The different ends that entries refer to: [`FIXED_ENDS`], and then each cycle that was
    /// found.
    pub ends: Vec<CachedEnd>,
    /// How far the cache has been built. The trajectories are followed in the order 0, 1, -1, 2, -2
    /// and so on.
    next_start: i64,
    /// The effort that has been spent on following those trajectories.
    build_effort: u64,
}

/// The length in bits of the magnitude of `term`.
fn bits(term: i64) -> u8 {
    (u64::BITS - term.unsigned_abs().leading_zeros()) as u8
}

/// The index of `term` in [`OutcomeCache::small_terms`], or `None` if `term` is not small.
#[inline]
fn index_of(term: i64) -> Option<usize> {
    (term.unsigned_abs() < SMALL_LIMIT as u64).then(|| (term + SMALL_LIMIT) as usize)
}

/// Building the cache.
impl OutcomeCache {
    /// The approximate effort of building the cache for a rule whose terms fall.
    pub const ESTIMATED_COST: u32 = 1 << 20;

    /// The most effort that the cache is assumed to save on one trajectory.
    ///
    /// The cache is built only when it is likely to pay for itself. To judge that, the [`Map`] adds
    /// up the effort of the trajectories that were followed without the cache. Each trajectory adds
    /// at most this amount to the sum.
    pub const MAX_SAVED_EFFORT: u64 = 1 << 12;

    /// Returns an empty cache. Returns `None` if a cache does not suit the rule, for example
    /// because its terms do not tend to fall.
    pub fn new(map: &Map, stops_at_one: bool, budget: &mut Budget) -> Option<Self> {
        Some(Self {
            stops_at_one,
            descent: DescentTable::new(map, stops_at_one, budget)?,
            small_terms: vec![NOT_TRIED; 2 * SMALL_LIMIT as usize],
            cycle_terms: BTreeMap::new(),
            ends: FIXED_ENDS.into(),
            next_start: 0,
            build_effort: 0,
        })
    }

    /// Adds entries for more small terms, until the budget is spent. Returns whether the cache is
    /// finished.
    pub fn extend(&mut self, map: &Map, budget: &mut Budget) -> bool {
        let mut path = Vec::new();
        while self.next_start < SMALL_LIMIT && self.build_effort < MAX_BUILD_EFFORT {
            if budget.is_spent() {
                return false;
            }
            let (start, cycle_terms_before) = (self.next_start, self.cycle_terms.len());
            let last = self.follow(map, start, &mut path).unwrap_or(GAVE_UP);
            let inserted = (self.cycle_terms.len() - cycle_terms_before) as u64;
            let effort = (path.len() as u64 + 1) * STEP_EFFORT + inserted * INSERT_EFFORT;
            self.record(&mut path, last);
            self.build_effort += effort;
            budget.spend(effort);
            self.next_start = if start > 0 { -start } else { 1 - start };
        }
        true
    }

    /// Follows the trajectory of `term`. Stops at a term that ends the trajectory, already has an
    /// entry, or is a repeat. Returns the entry of the term where it stops, and pushes all earlier
    /// terms to `path`.
    ///
    /// A repeat, or a large term of a known cycle, is not always noticed at once. So the last terms
    /// of `path` may already lie on the cycle.
    ///
    /// Returns `None` if the path becomes too long, if a term does not fit `i64`, or if there is no
    /// room for a new cycle.
    fn follow(&mut self, map: &Map, mut term: i64, path: &mut Vec<i64>) -> Option<CacheEntry> {
        // This is Brent's cycle detection. Each term is compared with `path[mark]`, and `mark`
        // moves to the current term whenever the length of the path is a power of two.
        let mut mark = 0;
        while path.len() < MAX_PATH {
            let end = match term {
                0 if self.stops_at_one && DynRule::Map(map).stays_at_zero() => {
                    Some(CachedEnd::Zero)
                }
                1 if self.stops_at_one => Some(CachedEnd::Target),
                _ => map.halts(&term).then_some(CachedEnd::Halt),
            };
            if let Some(end) = end {
                let end = FIXED_ENDS.iter().position(|&fixed| fixed == end)? as u16;
                let entry = CacheEntry { steps: 0, end, peak_bits: bits(term) };
                self.store_if_small(term, entry);
                return Some(entry);
            }
            if let Some(index) = index_of(term)
                && self.small_terms[index] != NOT_TRIED
            {
                return Some(self.small_terms[index]);
            }
            if path.get(mark) == Some(&term) {
                return self.add_cycle(&path[mark..]);
            }
            if path.len().is_power_of_two() {
                if let Some(&entry) = self.cycle_terms.get(&term) {
                    return Some(entry);
                }
                mark = path.len();
            }
            path.push(term);
            term = map.step(&term).ok()?;
        }
        None
    }

    /// Stores a cycle, and returns the entry that all the cycle's terms share. `lap` lists each
    /// term of the cycle once. Returns `None` if the cache has no room for the cycle.
    fn add_cycle(&mut self, lap: &[i64]) -> Option<CacheEntry> {
        if let Some(&entry) = self.cycle_terms.get(&lap[0]) {
            return Some(entry);
        }
        let end = self.ends.len() as u16;
        if end == GAVE_UP.end || self.cycle_terms.len() + lap.len() > MAX_CYCLE_TERMS {
            return None;
        }
        let least = *lap.iter().min_by_key(|term| (term.unsigned_abs(), term.is_negative()))?;
        let greatest = *lap.iter().max_by_key(|term| term.unsigned_abs())?;
        self.ends.push(CachedEnd::Cycle {
            length: lap.len() as u32,
            odd_steps: lap.iter().filter(|&term| term & 1 == 1).count() as u32,
            least,
            max_magnitude: greatest.unsigned_abs(),
        });
        let entry = CacheEntry { steps: 0, end, peak_bits: bits(greatest) };
        // A long cycle is inserted much faster in sorted order, and this work cannot pause.
        let mut terms = lap.to_vec();
        terms.sort_unstable();
        for term in terms {
            self.cycle_terms.insert(term, entry);
            self.store_if_small(term, entry);
        }
        Some(entry)
    }

    /// Makes entries for the small terms of `path`, and empties `path`. `entry` describes the term
    /// that comes directly after the path.
    fn record(&mut self, path: &mut Vec<i64>, mut entry: CacheEntry) {
        // The last terms of the path may lie on a cycle. Such terms already have their entries, so
        // remove them from the path.
        if entry.steps == 0 {
            path.truncate(path.partition_point(|term| !self.cycle_terms.contains_key(term)));
        }
        for term in path.drain(..).rev() {
            entry.steps += 1;
            entry.peak_bits = entry.peak_bits.max(bits(term));
            self.store_if_small(term, entry);
        }
    }

    fn store_if_small(&mut self, term: i64, entry: CacheEntry) {
        if let Some(index) = index_of(term) {
            self.small_terms[index] = entry;
        }
    }
}

/// Using the cache.
impl OutcomeCache {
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
        let (entry, mut steps) = match i64::try_from(term).ok().and_then(index_of) {
            Some(index) => (self.small_terms[index], steps),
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
        self.ends.get(usize::from(entry.end)).filter(|_| ceiling >> entry.peak_bits != 0)
    }

    /// The entry of `term`, if `term` is small or lies on a known cycle.
    #[inline(always)]
    pub fn entry(&self, term: i64) -> Option<CacheEntry> {
        match index_of(term) {
            Some(index) => Some(self.small_terms[index]),
            None => self.cycle_terms.get(&term).copied(),
        }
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
                && self.cycle_terms.contains_key(&term.try_into().ok()?)
            {
                return Some(steps);
            }
            (term, steps) = (map.step(&term).ok()?, steps + 1);
        }
    }
}
