//! A cache of how the trajectories of small terms end.
//!
//! Under a rule whose terms tend to fall, nearly every trajectory soon reaches a small term. So a
//! look-up jumps down to a small term, and adds the cached steps from there. That needs no search
//! for a cycle, which makes it several times as fast as the general walk.
//!
//! For example, under 3n-1 the cache says that 40 takes one step to 20, which lies on a cycle of
//! length 5. A start that needs 100 steps to reach 40 therefore repeats a term after 106 steps.
//!
//! The cache also holds every term of the cycles that it has found, even the large ones. Its memory
//! and the effort of building it are bounded, so some small terms may stay unknown.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::{Jump, JumpTable, Map, Word};
use crate::kernels::budget::Budget;

/// The cache has an entry for each term of smaller magnitude than this, and fills 128 KiB. This was
/// tuned with the part `outcome` of the benchmark `rules`.
const SMALL_LIMIT: i64 = 1 << 13;

/// A small term stays unknown if it needs more steps than this to reach a known term or to repeat.
const MAX_PATH: usize = 1 << 15;

/// The effort of one step during building, which also stores the term and looks it up.
const STEP_EFFORT: u64 = 4;

/// The effort of inserting a term into the map of cycle terms.
const INSERT_EFFORT: u64 = 64;

/// Building stops after this much effort in all.
const MAX_BUILD_EFFORT: u64 = 1 << 25;

/// The maximum number of cycle terms, which then fill about 5 MiB.
const MAX_CYCLE_TERMS: usize = 1 << 18;

/// A look-up asks whether it has reached a known cycle each time it has taken this many steps.
const STEPS_BETWEEN_CHECKS: u64 = 512;

/// A look-up gives up after this many steps. Under 3n+1, a start of 128 bits needs about half as
/// many.
const MAX_LOOK_UP_STEPS: u64 = 2048;

/// Why a trajectory in the cache ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CachedEnd {
    One,
    Zero,
    Halt,
    /// `least` is the term nearest zero, or the positive one if there are two.
    Cycle {
        length: u32,
        odd_steps: u32,
        least: i64,
        max_magnitude: u64,
    },
}

/// The steps to a trajectory's last term, and why that term is the last.
#[derive(Clone, Copy, Debug)]
pub struct CachedOutcome {
    pub steps: u64,
    pub end: CachedEnd,
}

/// What the cache knows about one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct CacheEntry {
    /// The steps to the last term, or to the first term that lies on a cycle.
    steps: u32,
    /// An index into [`OutcomeCache::ends`]. It is out of range if the end is not known.
    end: u16,
    /// No term from this one to the last has more bits than this.
    peak_bits: u8,
}

/// The entry of a term that has not been followed yet.
const NOT_TRIED: CacheEntry = CacheEntry { steps: 0, end: u16::MAX, peak_bits: 0 };

/// The entry of a term that has been followed without success.
const GAVE_UP: CacheEntry = CacheEntry { steps: 0, end: u16::MAX - 1, peak_bits: 0 };

/// The ends that every cache has, before its cycles.
const FIXED_ENDS: [CachedEnd; 3] = [CachedEnd::Zero, CachedEnd::One, CachedEnd::Halt];

#[derive(Clone)]
pub struct OutcomeCache {
    /// Whether 0 and 1 end a trajectory.
    stops_at_one: bool,
    descent: DescentTable,
    /// The entries of the small terms, in the order of [`index_of`].
    small_terms: Vec<CacheEntry>,
    /// The entries of all terms of the cycles in `ends`.
    cycle_terms: BTreeMap<i64, CacheEntry>,
    ends: Vec<CachedEnd>,
    /// Building has followed the starts of smaller magnitude than this.
    next_magnitude: i64,
    build_effort: u64,
}

fn bits(term: i64) -> u8 {
    (u64::BITS - term.unsigned_abs().leading_zeros()) as u8
}

/// The place of `term` among the small terms, if it is small.
#[inline]
fn index_of(term: i64) -> Option<usize> {
    (term.unsigned_abs() < SMALL_LIMIT as u64).then(|| (term + SMALL_LIMIT) as usize)
}

/// Building the cache.
impl OutcomeCache {
    /// The approximate effort of building the cache for a rule whose terms fall.
    pub const ESTIMATED_COST: u32 = 1 << 20;

    /// The cache cannot save a trajectory more effort than this.
    pub const MAX_SAVED_EFFORT: u64 = 1 << 12;

    /// A cache that knows no term yet, or `None` if the terms of this rule do not tend to fall.
    pub fn new(map: &Map, stops_at_one: bool, budget: &mut Budget) -> Option<Self> {
        Some(Self {
            stops_at_one,
            descent: DescentTable::new(map, stops_at_one, budget)?,
            small_terms: vec![NOT_TRIED; 2 * SMALL_LIMIT as usize],
            cycle_terms: BTreeMap::new(),
            ends: FIXED_ENDS.into(),
            next_magnitude: 0,
            build_effort: 0,
        })
    }

    /// Follows more small starts, until the budget is spent. Returns whether the cache is finished.
    pub fn extend(&mut self, map: &Map, budget: &mut Budget) -> bool {
        let mut path = Vec::new();
        while self.next_magnitude < SMALL_LIMIT && self.build_effort < MAX_BUILD_EFFORT {
            if budget.is_spent() {
                return false;
            }
            for start in [self.next_magnitude, -self.next_magnitude] {
                let cycle_terms_before = self.cycle_terms.len();
                let last = self.follow(map, start, &mut path).unwrap_or(GAVE_UP);
                let inserted = (self.cycle_terms.len() - cycle_terms_before) as u64;
                let effort = (path.len() as u64 + 1) * STEP_EFFORT + inserted * INSERT_EFFORT;
                self.record(&mut path, last);
                self.build_effort += effort;
                budget.spend(effort);
            }
            self.next_magnitude += 1;
        }
        true
    }

    /// Steps from `term` to a term whose entry is known or can be made, and returns that entry.
    /// The terms before that term are pushed to `path`.
    fn follow(&mut self, map: &Map, mut term: i64, path: &mut Vec<i64>) -> Option<CacheEntry> {
        // This is Brent's method: each term is compared with the one at the last power of two.
        let mut mark = 0;
        while path.len() < MAX_PATH {
            let end = match term {
                0 if self.stops_at_one => Some(CachedEnd::Zero),
                1 if self.stops_at_one => Some(CachedEnd::One),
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

    /// Stores the terms of a cycle if there is room, and returns the entry that they share.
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
        for &term in lap {
            self.cycle_terms.insert(term, entry);
            self.store_if_small(term, entry);
        }
        Some(entry)
    }

    /// Makes entries for the small terms of `path`, and empties it. `entry` belongs to the term
    /// that follows the path.
    fn record(&mut self, path: &mut Vec<i64>, mut entry: CacheEntry) {
        // If the path ends on a cycle, its last terms lie on that cycle and have entries already.
        if entry.steps == 0 {
            while path.pop_if(|term| self.cycle_terms.contains_key(term)).is_some() {}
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
    /// The outcome of `start`. Its steps may exceed `max_steps`.
    ///
    /// Returns `None` if no known term is reached within about `max_steps` steps, or if a
    /// magnitude on the way might reach `ceiling`.
    #[inline(always)]
    pub fn look_up(
        &self,
        map: &Map,
        start: i128,
        ceiling: i128,
        max_steps: u64,
    ) -> Option<CachedOutcome> {
        // Nearly always, one descent in `i64` reaches a small term.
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

        let end = *self.ends.get(usize::from(entry.end))?;
        if ceiling >> entry.peak_bits == 0 {
            return None;
        }
        steps += u64::from(entry.steps);
        if let CachedEnd::Cycle { length, max_magnitude, .. } = end {
            // A jump that lands on a cycle may have entered the cycle earlier.
            if entry.steps == 0 && steps > 0 {
                steps = self.steps_to_cycle(map, start, max_magnitude)?;
            }
            steps += u64::from(length);
        }
        Some(CachedOutcome { steps, end })
    }

    /// Goes on from `term`, which is `steps` steps from the start, until a term is small or lies on a
    /// known cycle. Returns the entry of that term, and its steps from the start.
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
            if let Ok(word) = i64::try_from(term) {
                if let Some(index) = index_of(word) {
                    return Some((self.small_terms[index], steps));
                }
                if let Some(&entry) = self.cycle_terms.get(&word) {
                    return Some((entry, steps));
                }
            }
            let steps_left = max_steps.min(MAX_LOOK_UP_STEPS).checked_sub(steps)?;
            let (landing, taken) =
                self.descent.descend(map, term, ceiling, steps_left.min(STEPS_BETWEEN_CHECKS))?;
            (term, steps) = (landing, steps + taken);
        }
    }

    /// The steps from `term` to the first term on a known cycle, whose terms are at most
    /// `max_magnitude` from zero.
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

/// A compact jump table that takes a term down to a small one.
///
/// The general [`JumpTable`] checks bounds for every jump. Here they are checked once for the whole
/// table, and a digit needs only 10 bytes. In the part `outcome` of the benchmark `rules`, that makes
/// a look-up more than twice as fast.
#[derive(Clone)]
struct DescentTable {
    /// The multiplier and the addend of each digit's jump.
    coefficients: Vec<[i32; 2]>,
    /// The steps of each digit's jump, for a positive and for a negative term. They are 0 where
    /// the jump must not be used, because it might pass 0 or 1, or does not fit.
    steps: Vec<[u8; 2]>,
    /// Every term inside a jump is less than 2^`growth_bits` times the first term in magnitude.
    growth_bits: u32,
}

impl DescentTable {
    /// A table with this base fills 10 KiB, which fits a first-level cache.
    const MIN_BASE: u64 = 1 << 10;

    /// A table with this base takes about two milliseconds to build.
    const MAX_BASE: u64 = 1 << 12;

    /// Returns `None` for a rule under which large terms cannot be expected to become small.
    fn new(map: &Map, stops_at_one: bool, budget: &mut Budget) -> Option<Self> {
        let base = JumpTable::base_for(&map.branches, map.modulus, Self::MIN_BASE)
            .filter(|&base| base <= Self::MAX_BASE)?;
        budget.spend(base * Jump::EFFORT);
        let jump_of = |digit| Jump::of(&map.branches, map.modulus, map.modulus, base, digit);
        let jumps = (0..base).map(jump_of).collect::<Vec<_>>();

        let falls_on_average =
            jumps.iter().map(|jump| i128::from(jump.last_height)).sum::<i128>() < 0;
        // A jump that was cut off at the maximum number of steps may be going round a cycle of
        // large terms.
        let may_circle = jumps.iter().any(|jump| jump.steps == Jump::MAX_STEPS);
        if !falls_on_average || may_circle {
            return None;
        }

        // The bounds are worst, relative to the term, for the smallest terms that jump.
        let min_high = SMALL_LIMIT / base as i64;
        let mut table = Self { coefficients: Vec::new(), steps: Vec::new(), growth_bits: 0 };
        for jump in jumps {
            let [Ok(multiplier), Ok(addend)] = [jump.multiplier, jump.addend].map(i32::try_from)
            else {
                table.coefficients.push([0, 0]);
                table.steps.push([0, 0]);
                continue;
            };
            let [min_offset, max_offset] = jump.offsets;
            let steps_if_above_one =
                |min: i64| if stops_at_one && min < 2 { 0 } else { jump.steps };
            table.coefficients.push([multiplier, addend]);
            table
                .steps
                .push([min_high + min_offset, min_high - max_offset].map(steps_if_above_one));

            let max_high = i128::from(min_high + 1 + max_offset.max(-min_offset));
            let growth = max_high * i128::from(jump.factors[1]) / i128::from(SMALL_LIMIT) + 1;
            table.growth_bits = table.growth_bits.max(growth.ilog2() + 1);
        }
        Some(table)
    }

    /// Moves `term`, which is not small, by at least one step. Returns the new term and the steps.
    ///
    /// Returns `None` if the rule halts at `term`, or if the next term overflows `i128`, or if
    /// `term` is too close to `ceiling`.
    #[inline(always)]
    fn descend(
        &self,
        map: &Map,
        term: i128,
        ceiling: i128,
        enough_steps: u64,
    ) -> Option<(i128, u64)> {
        let limit = ceiling >> self.growth_bits;
        let narrow_limit = i64::MAX.checked_shr(self.growth_bits).unwrap_or(0).max(SMALL_LIMIT);
        let (landing, steps) = if term.unsigned_abs() < narrow_limit as u128 {
            self.descend_in_i64(term as i64, ceiling, enough_steps)
        } else {
            self.jump_between(term, narrow_limit.into(), limit, enough_steps)
        };
        if steps > 0 {
            return Some((landing, steps));
        }
        if term.saturating_abs() >= limit || map.halts(&term) {
            return None;
        }
        Some((map.step(&term).ok()?, 1))
    }

    /// Jumps until the term is small or might outgrow `i64`, for about `enough_steps` at most.
    #[inline(always)]
    fn descend_in_i64(&self, term: i64, ceiling: i128, enough_steps: u64) -> (i128, u64) {
        let limit = i64::nearest(ceiling).checked_shr(self.growth_bits).unwrap_or(0);
        self.jump_between(term, SMALL_LIMIT, limit, enough_steps)
    }

    /// Jumps while the magnitude of the term is in `min..limit`, for about `enough_steps` at most.
    #[inline(always)]
    fn jump_between<W: Word>(
        &self,
        mut term: W,
        min: W,
        limit: W,
        enough_steps: u64,
    ) -> (i128, u64) {
        let mut steps = 0;
        while (min..limit).contains(&term.wrapping_magnitude()) && steps <= enough_steps {
            let (high, digit) = term.split(self.coefficients.len() as u64);
            match self.steps[digit][usize::from(term.is_negative())] {
                0 => break,
                more => steps += u64::from(more),
            }
            let [multiplier, addend] = self.coefficients[digit].map(i64::from);
            term = high * multiplier.into() + addend.into();
        }
        (term.into(), steps)
    }
}
