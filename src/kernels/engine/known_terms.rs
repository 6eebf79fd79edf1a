//! The entries of the outcome cache, and how they are found.
//!
//! An entry says how the trajectory of a term ends. To make it, the trajectory is followed by single
//! steps until it meets a term that already has an entry. Every small term on the way then gets its
//! entry too, so each part of a trajectory is followed about once.
//!
//! For example, under 3n-1 the entry of 40 says that it takes one step to 20, which lies on a cycle
//! of length 5. So 80 takes two steps to that cycle.
//!
//! All the terms of a cycle are stored, even the large ones. The memory is limited, and so is the
//! *effort* of filling it. So some small terms may stay unknown. The unit of effort is about one
//! step on a machine integer.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use hashbrown::HashTable;

use super::compact_table::SMALL_LIMIT;
use super::{DynRule, Map};
use crate::kernels::budget::Budget;

/// The trajectory of a term is followed for at most this many steps, because it might never end. If
/// no end is found by then, the term stays unknown.
const MAX_PATH: usize = 1 << 15;

/// [`KnownTerms::entry_after_fall`] gives up after this many steps.
const MAX_STEPS_TO_FALL: u32 = 64;

/// Most paths meet a known term within this many steps, so the search for a cycle begins after them.
const FIRST_MOVE: usize = 32;

/// The effort of one step. It includes looking the term up and storing it.
const STEP_EFFORT: u64 = 4;

/// The effort of storing one term of a cycle.
const INSERT_EFFORT: u64 = 16;

/// No further entry is made once this much effort has been spent. This limits the cost under a rule
/// with many long trajectories.
const MAX_EFFORT: u64 = 1 << 25;

/// The maximum number of cycle terms that are stored. It limits their memory to about 9 MiB.
const MAX_CYCLE_TERMS: usize = 1 << 18;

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

#[cfg(feature = "std")]
impl CachedEnd {
    /// The number of steps round the cycle, or 0 if this end is not a cycle.
    #[inline(always)]
    pub fn lap(self) -> u32 {
        if let Self::Cycle { length, .. } = self { length } else { 0 }
    }

    /// The greatest magnitude on the cycle, or 0 if this end is not a cycle.
    pub fn max_magnitude(self) -> u64 {
        if let Self::Cycle { max_magnitude, .. } = self { max_magnitude } else { 0 }
    }

    /// How many of the last steps from `start` to this end cannot fall below `start`. That is the
    /// whole lap if the cycle has no term nearer zero, and otherwise 0.
    #[inline]
    pub fn steps_without_fall(self, start: i64) -> u32 {
        match self {
            Self::Cycle { length, least, .. } if least.unsigned_abs() >= start.unsigned_abs() => {
                length
            }
            _ => 0,
        }
    }
}

/// What the cache stores for one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CacheEntry {
    /// The steps from this term to the last term. If the trajectory enters a cycle, this field
    /// counts only the steps to the first term on the cycle.
    pub steps: u32,
    /// An index into [`KnownTerms::ends`]. If the end is not known, the index is out of range.
    pub end: u16,
    /// An upper bound on the length in bits of this term and of all later terms.
    peak_bits: u8,
}

impl CacheEntry {
    /// Whether the magnitudes of this term and of all later terms are certainly below `ceiling`.
    #[inline(always)]
    pub fn is_below(self, ceiling: i128) -> bool {
        ceiling >> self.peak_bits != 0
    }
}

/// The entry of a term whose trajectory has not been followed yet.
const NOT_TRIED: CacheEntry = CacheEntry { steps: 0, end: u16::MAX, peak_bits: 0 };

/// The entry of a term whose trajectory was followed without success: the end was not found, or
/// could not be stored.
const GAVE_UP: CacheEntry = CacheEntry { steps: 0, end: u16::MAX - 1, peak_bits: 0 };

/// The first elements of [`KnownTerms::ends`]. The cycles come after them.
pub const FIXED_ENDS: [CachedEnd; 3] = [CachedEnd::Zero, CachedEnd::Target, CachedEnd::Halt];

/// The entries of a range of terms around 0.
///
/// Whether a term is in that range is hard to predict. So there is one more entry, which stands for
/// all other terms, and they can be read and written without a branch.
struct SmallTerms {
    /// The number of negative terms. It is also the index of the term 0.
    negatives: i64,
    entries: Vec<CacheEntry>,
}

impl SmallTerms {
    /// The index of the entry that stands for the terms outside the range.
    #[inline(always)]
    fn outside(&self) -> usize {
        self.entries.len() - 1
    }

    #[inline(always)]
    fn index_of(&self, term: i64) -> usize {
        term.wrapping_add(self.negatives).cast_unsigned().min(self.outside() as u64) as usize
    }

    /// Changes the range to `terms`, and keeps the entries of the terms that stay.
    fn resize(&mut self, terms: Range<i64>) {
        let mut entries = vec![NOT_TRIED; (terms.end - terms.start) as usize + 1];
        let kept =
            terms.start.max(-self.negatives)..terms.end.min(self.outside() as i64 - self.negatives);
        let shifted = |by: i64| (kept.start + by) as usize..(kept.end + by) as usize;
        entries[shifted(-terms.start)].copy_from_slice(&self.entries[shifted(self.negatives)]);
        *self = Self { negatives: -terms.start, entries };
    }
}

/// The known ends of trajectories under one rule.
pub struct KnownTerms {
    /// Whether 1 ends a trajectory. If so, 0 does too, provided that the rule takes 0 to 0.
    stops_at_one: bool,
    small: SmallTerms,
    /// The terms that lie on the cycles in `ends`, with their entries.
    cycle_terms: HashTable<(i64, CacheEntry)>,
    /// The different ends that entries refer to: [`FIXED_ENDS`], and then each cycle that was
    /// found.
    pub ends: Vec<CachedEnd>,
    /// Where [`complete`](Self::complete) goes on. It takes the terms 0, 1, -1, 2, -2 and so on.
    next_term: i64,
    effort: u64,
    /// The part of `effort` that was spent on trajectories whose end was not found.
    pub wasted_effort: u64,
}

/// The length in bits of the magnitude of `term`.
fn bits(term: i64) -> u8 {
    (u64::BITS - term.unsigned_abs().leading_zeros()) as u8
}

/// Multiplies by 2^64 divided by the golden ratio, and mixes the product's high bits into its low.
fn hash(term: i64) -> u64 {
    let product = term.cast_unsigned().wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ product >> 32
}

impl KnownTerms {
    pub fn new(stops_at_one: bool) -> Self {
        Self {
            stops_at_one,
            small: SmallTerms { negatives: 0, entries: vec![NOT_TRIED] },
            cycle_terms: HashTable::new(),
            ends: FIXED_ENDS.into(),
            next_term: 0,
            effort: 0,
            wasted_effort: 0,
        }
    }

    /// The entry of `term`, if there is room for it.
    #[inline(always)]
    pub fn small_entry(&self, term: i64) -> Option<CacheEntry> {
        let index = self.small.index_of(term);
        (index < self.small.outside()).then(|| self.small.entries[index])
    }

    /// The entry of `term`, if it lies on a known cycle.
    #[inline]
    pub fn cycle_entry(&self, term: i64) -> Option<CacheEntry> {
        self.cycle_terms.find(hash(term), |&(other, _)| other == term).map(|&(_, entry)| entry)
    }

    /// Makes room for the entries from 0 to `term`, and for at least [`SMALL_LIMIT`] on that side.
    pub fn reserve(&mut self, term: i64) {
        if self.small_entry(term).is_none() {
            let room = (term.unsigned_abs() + u64::from(term >= 0)).next_power_of_two() as i64;
            let (room, negatives) = (room.max(SMALL_LIMIT), self.small.negatives);
            let end = self.small.outside() as i64 - negatives;
            self.small.resize(if term < 0 { -room..end } else { -negatives..room });
        }
    }

    /// Returns the entry of `term`, and makes it if it is missing. There must be room for it. `path`
    /// is an empty buffer.
    #[inline(always)]
    pub fn find(
        &mut self,
        map: &Map,
        term: i64,
        path: &mut Vec<i64>,
        budget: &mut Budget,
    ) -> CacheEntry {
        let index = self.small.index_of(term);
        let mut entry = self.small.entries[index];
        if entry.end == NOT_TRIED.end && self.effort < MAX_EFFORT {
            entry = self
                .entry_after_fall(map, term, budget)
                .unwrap_or_else(|| self.add(map, term, path, budget));
            self.small.entries[index] = entry;
        }
        entry
    }

    /// Returns the entry of `start`, if it soon falls to a known term that is on no cycle. Most starts
    /// do. This way stores no other term, and takes consecutive halvings at once. Benchmark:
    /// `ranges -- sweep`.
    #[inline(always)]
    fn entry_after_fall(&self, map: &Map, start: i64, budget: &mut Budget) -> Option<CacheEntry> {
        let (mut term, mut steps, mut all_bits) = (start, 0, start);
        while term >= start {
            if term <= 1 || steps > MAX_STEPS_TO_FALL {
                return None;
            }
            term = map.step_i64(term).filter(|&next| next > 0)?;
            // An even start stops at its half, whose entry is near those that were just read.
            let halvings =
                if map.halves_even_terms && term > start { term.trailing_zeros() } else { 0 };
            all_bits |= term;
            (term, steps) = (term >> halvings, steps + 1 + halvings);
        }
        budget.spend(u64::from(steps) + STEP_EFFORT);
        let entry =
            Some(self.small.entries[self.small.index_of(term)]).filter(|it| it.steps > 0)?;
        let peak_bits = entry.peak_bits.max(bits(all_bits));
        Some(CacheEntry { steps: entry.steps + steps, peak_bits, ..entry })
    }

    /// Makes the entries of all the terms below [`SMALL_LIMIT`] in magnitude, and frees the others.
    /// Returns false if the budget is spent first.
    pub fn complete(&mut self, map: &Map, budget: &mut Budget) -> bool {
        self.reserve(0);
        self.reserve(-1);
        let mut path = Vec::new();
        while self.next_term < SMALL_LIMIT {
            if budget.is_spent() {
                return false;
            }
            let term = self.next_term;
            self.find(map, term, &mut path, budget);
            self.next_term = if term > 0 { -term } else { 1 - term };
        }
        self.small.resize(1 - SMALL_LIMIT..SMALL_LIMIT);
        true
    }

    /// Makes the entries of the small terms on the trajectory of `term`, and returns that of `term`.
    #[inline(never)]
    fn add(
        &mut self,
        map: &Map,
        term: i64,
        path: &mut Vec<i64>,
        budget: &mut Budget,
    ) -> CacheEntry {
        let effort_before = self.effort;
        let last = self.follow(map, term, path);
        self.effort += (path.len() as u64 + 1) * STEP_EFFORT;
        self.wasted_effort += if last.is_some() { 0 } else { self.effort - effort_before };
        budget.spend(self.effort - effort_before);
        self.record(path, last.unwrap_or(GAVE_UP))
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
    #[inline(always)]
    fn follow(&mut self, map: &Map, mut term: i64, path: &mut Vec<i64>) -> Option<CacheEntry> {
        // This is Brent's cycle detection. Each term is compared with the mark, which moves to the
        // current term whenever the length of the path has doubled.
        let (mut mark, mut next_move) = (term, FIRST_MOVE);
        loop {
            if let Some(end) = self.fixed_end_at(map, term) {
                let end = FIXED_ENDS.iter().position(|&fixed| fixed == end)? as u16;
                return Some(CacheEntry { steps: 0, end, peak_bits: bits(term) });
            }
            path.push(term);
            term = map.step(&term).ok()?;
            let entry = self.small.entries[self.small.index_of(term)];
            if entry.end != NOT_TRIED.end {
                return Some(entry);
            }
            if term == mark {
                return self.add_cycle(&path[path.iter().rposition(|&it| it == mark)?..]);
            }
            if path.len() == next_move {
                if let Some(entry) = self.cycle_entry(term) {
                    return Some(entry);
                }
                (mark, next_move) = (term, Some(2 * next_move).filter(|&len| len <= MAX_PATH)?);
            }
        }
    }

    /// The end, other than a cycle, that a trajectory has at `term`.
    #[inline(always)]
    fn fixed_end_at(&self, map: &Map, term: i64) -> Option<CachedEnd> {
        match term {
            0 if self.stops_at_one && DynRule::Map(map).stays_at_zero() => Some(CachedEnd::Zero),
            1 if self.stops_at_one => Some(CachedEnd::Target),
            _ => map.halts(&term).then_some(CachedEnd::Halt),
        }
    }

    /// Stores a cycle, and returns the entry that all its terms share. `lap` lists each term once.
    /// Returns `None` if there is no room for the cycle.
    #[inline(never)]
    fn add_cycle(&mut self, lap: &[i64]) -> Option<CacheEntry> {
        if let Some(entry) = self.cycle_entry(lap[0]) {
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
        let entries = lap.iter().map(|&term| (term, entry));
        self.cycle_terms.reserve(lap.len(), |&(term, _)| hash(term));
        for (term, entry) in entries.clone() {
            self.cycle_terms.insert_unique(hash(term), (term, entry), |&(term, _)| hash(term));
        }
        self.effort += lap.len() as u64 * INSERT_EFFORT;
        self.store(entries);
        Some(entry)
    }

    /// Makes entries for the small terms of `path`, and empties `path`. `entry` describes the term
    /// that comes directly after the path. Returns the entry of the path's first term.
    #[inline(always)]
    fn record(&mut self, path: &mut Vec<i64>, mut entry: CacheEntry) -> CacheEntry {
        // The last terms of the path may lie on a cycle. Such terms already have their entries, so
        // remove them from the path.
        if entry.steps == 0 {
            path.truncate(path.partition_point(|&term| self.cycle_entry(term).is_none()));
        }
        self.store(path.iter().rev().map(|&term| {
            entry.steps += 1;
            entry.peak_bits = entry.peak_bits.max(bits(term));
            (term, entry)
        }));
        path.clear();
        entry
    }

    /// Stores the entries of those terms for which there is room.
    #[inline(always)]
    fn store(&mut self, entries: impl Iterator<Item = (i64, CacheEntry)>) {
        for (term, entry) in entries {
            let index = self.small.index_of(term);
            self.small.entries[index] = entry;
        }
        let outside = self.small.outside();
        self.small.entries[outside] = NOT_TRIED;
    }
}
