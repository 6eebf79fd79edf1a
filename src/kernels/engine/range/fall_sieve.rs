//! Finds the few starts that may not fall below themselves, or may rise very high on the way.
//!
//! ```text
//! list the digits x for which the steps that x decides do not take h·base + x below itself
//! for each block of starts:
//!     put the starts with those digits in a queue, each at the term that its digit decides
//!     while the queue is not empty:
//!         take one jump with each start
//!         drop the starts whose terms are below the block
//!         report the starts whose terms are too large, or whose steps are too many
//! ```
//!
//! For example, under 3n+5 with base 4, the starts 4h, 4h + 1 and 4h + 2 fall to 2h, 3h + 2 and
//! 2h + 1. Only the digit 3 *survives*, and its starts enter the queue as 9h + 13.
//!
//! No exact number of steps is needed, so a jump may skip the first term below the start. The
//! section "Searches for cycles and peaks" in `docs/algorithms.md` has the argument.

use std::ops::Range;

use super::Leader;
use crate::kernels::budget::Budget;
use crate::kernels::engine::Map;
use crate::kernels::engine::compact_table::CompactTable;
use crate::kernels::engine::outcome_cache::MAX_LOOK_UP_STEPS;
use crate::kernels::engine::table::{Jump, LinearTerm, base_factor};

/// The largest base. Under 3n+d, 2.6% of its digits survive. Benchmark: `ranges -- search`.
const MAX_BASE: u64 = 1 << 20;

/// The base is at most the number of starts divided by this, so that building the sieve is a small
/// part of the search. Benchmark: `ranges -- search`.
const STARTS_PER_DIGIT: u64 = 256;

/// The base does not grow if more digits than this might survive. This limits the memory to 4 MiB.
const MAX_SURVIVORS: usize = 1 << 17;

/// The starts h·base + `digit`, and the term that they reach in the steps that the digit decides.
#[derive(Clone, Copy)]
struct Survivor {
    digit: i64,
    term: LinearTerm,
    steps: u32,
}

/// The tables of one search.
pub struct FallSieve {
    base: i64,
    /// The digits that are not known to fall, in increasing order.
    survivors: Vec<Survivor>,
    /// The sieve holds for the starts from this one on.
    min_start: i64,
    /// A digit decides at most this many steps.
    max_steps: u32,
    /// In those steps, a start n meets no magnitude above n·`max_growth` + `max_excess`.
    max_growth: i128,
    max_excess: i128,
    table: CompactTable,
}

impl FallSieve {
    /// Builds a sieve for about `count` starts, none of which is below `min_start`. Returns `None`
    /// if the rule's modulus is too large, or if too few starts fall.
    pub fn new(map: &Map, min_start: i64, count: u64) -> Option<Self> {
        let mut budget = Budget::ENDLESS;
        let table = CompactTable::new(map, CompactTable::base_for(map)?, &mut budget, |_, _| true);
        let everything =
            Survivor { digit: 0, term: LinearTerm { multiplier: 1, addend: 0 }, steps: 0 };
        let survivors = vec![everything];
        let mut sieve = Self {
            base: 1,
            survivors,
            min_start,
            max_steps: 0,
            max_growth: 1,
            max_excess: 0,
            table,
        };
        sieve.refine(map, map.modulus as i64);
        let factor = base_factor(&map.branches);
        while sieve.base as u64 * factor <= MAX_BASE.min(count / STARTS_PER_DIGIT)
            && sieve.survivors.len() * factor as usize <= MAX_SURVIVORS
        {
            sieve.refine(map, factor as i64);
        }
        (sieve.survivors.len() as i64 <= sieve.base / 2).then_some(sieve)
    }

    /// Multiplies the base by `factor`. Each survivor splits into that many digits, which decide
    /// more steps.
    fn refine(&mut self, map: &Map, factor: i64) {
        let (parents, old_base) = (std::mem::take(&mut self.survivors), self.base);
        self.base *= factor;
        for high in 0..factor {
            for &Survivor { digit, term: LinearTerm { multiplier, addend }, steps } in &parents {
                let term = LinearTerm {
                    multiplier: multiplier * factor,
                    addend: addend + high * multiplier,
                };
                let survivor =
                    self.advance(map, Survivor { digit: digit + high * old_base, term, steps });
                self.survivors.extend(survivor);
            }
        }
    }

    /// Takes the steps that the digit decides. Returns `None` if its starts fall on the way.
    fn advance(&mut self, map: &Map, mut class: Survivor) -> Option<Survivor> {
        // The coefficients must still fit after `refine` has multiplied them by at most `MAX_BASE`.
        let fits = |term: &LinearTerm| term.multiplier.abs().max(term.addend.abs()) < 1 << 40;
        loop {
            let LinearTerm { multiplier, addend } = class.term;
            self.max_steps = self.max_steps.max(class.steps);
            self.max_growth = self.max_growth.max((multiplier.abs() / self.base + 1).into());
            self.max_excess = self.max_excess.max(addend.abs().into());
            // The term grows more slowly with h than the start does. So if it is between 0 and the
            // start for the least h, it is for every h.
            let high = i128::from(self.min_start / self.base);
            let [start, term] = [(self.base, class.digit), (multiplier, addend)]
                .map(|(slope, offset)| high * i128::from(slope) + i128::from(offset));
            if (1..self.base).contains(&multiplier) && (1..start).contains(&term) {
                return None;
            }
            let is_decided = multiplier % map.modulus as i64 == 0
                && class.steps < 2 * u32::from(Jump::MAX_STEPS);
            let next = is_decided.then(|| class.term.step(&map.branches, map.modulus)).flatten();
            let Some(term) = next.filter(fits) else { return Some(class) };
            (class.term, class.steps) = (term, class.steps + 1);
        }
    }

    /// Returns the starts that the sieve cannot drop, in order. Every other start of `starts` falls
    /// below itself within `max_steps` steps, and meets no magnitude of `ceiling` or more on the way.
    /// Returns `None` if the sieve cannot take these starts with these limits.
    pub fn sift(&self, starts: Range<i64>, ceiling: i128, max_steps: u64) -> Option<Vec<i64>> {
        let limit = self.table.limit_for::<i64>(ceiling);
        let highest = i128::from(starts.end) * self.max_growth + self.max_excess;
        if starts.start < self.min_start
            || highest >= ceiling.min(i64::MAX.into())
            || max_steps < self.max_steps.into()
        {
            return None;
        }
        let max_steps = max_steps.min(MAX_LOOK_UP_STEPS) as u32;
        let (mut kept, mut queue) = (Vec::new(), Vec::new());
        for high in starts.start / self.base..=(starts.end - 1) / self.base {
            let block = high * self.base;
            let [from, to] = [starts.start, starts.end]
                .map(|edge| self.survivors.partition_point(|it| block + it.digit < edge));
            // Short groups keep the queue in the processor's fastest cache.
            for group in self.survivors[from..to].chunks(1024) {
                queue.extend(group.iter().map(|&Survivor { digit, term, steps }| Leader {
                    term: high * term.multiplier + term.addend,
                    steps,
                    digit: digit as u32,
                }));
                let mut keep = |digit: u32| kept.push(block + i64::from(digit));
                while !queue.is_empty() {
                    let len =
                        self.jump(&mut queue, block + group[0].digit, limit, max_steps, &mut keep);
                    queue.truncate(len);
                }
            }
        }
        kept.sort_unstable();
        Some(kept)
    }

    /// Takes one jump with each start of `queue`. Drops those whose terms land between 0 and `floor`,
    /// and passes to `keep` those that cannot go on. Moves the others to the front of the queue, and
    /// returns how many they are.
    #[inline(never)]
    fn jump(
        &self,
        queue: &mut [Leader],
        floor: i64,
        limit: i64,
        max_steps: u32,
        keep: &mut impl FnMut(u32),
    ) -> usize {
        for leader in &mut *queue {
            let Leader { term, steps, digit } = *leader;
            let (term, taken) = if term.abs() < limit { self.table.jump(term) } else { (term, 0) };
            *leader = Leader { term, steps: steps + taken, digit };
            if taken == 0 || leader.steps > max_steps {
                keep(digit);
                leader.term = 1;
            }
        }
        let mut len = 0;
        for place in 0..queue.len() {
            let leader = queue[place];
            // As in `take_jumps`, a start is dropped without a branch.
            queue[len] = leader;
            len += usize::from((leader.term - 1).cast_unsigned() >= (floor - 1).cast_unsigned());
        }
        len
    }
}
