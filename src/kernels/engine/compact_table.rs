//! A small table of jumps that need no test before they are taken.
//!
//! A [`JumpTable`](super::JumpTable) stores bounds on the terms that each jump skips, and the
//! caller compares those bounds with its band before every jump. A [`CompactTable`] is built for
//! one purpose instead. Each jump ends at the first term that the purpose requires the caller to
//! see, so an entry needs no bounds and fills only 12 bytes. That makes a look-up in the outcome
//! cache more than twice as fast. Benchmark: `rules -- outcome`.

use alloc::vec::Vec;

use super::table::{LinearTerm, base_factor};
use super::{Jump, Map, Word, height};
use crate::kernels::budget::Budget;

/// A term is *small* if its magnitude is less than this. A small term never takes a jump of a
/// [`CompactTable`]. The outcome cache has an entry for each small term, and those entries fill
/// 256 KiB. Benchmark: `rules -- outcome`.
pub const SMALL_LIMIT: i64 = 1 << 14;

/// The smallest base to aim for. Its table fills 24 KiB, which fits a first-level cache.
/// Benchmark: `ranges`.
const MIN_BASE: u64 = 1 << 11;

/// The largest base. Building its table takes up to two milliseconds, and that work cannot pause.
const MAX_BASE: u64 = 1 << 12;

/// The steps that take h·base + digit to h·`multiplier` + `addend`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CompactJump {
    pub multiplier: i32,
    pub addend: i32,
    /// This is 0 if the rule halts at the digit, or if the first step already has coefficients that
    /// do not fit `i32`. The jump then leaves the term as it is.
    pub steps: u32,
}

/// The jump of each digit. The base is the number of jumps.
#[derive(Clone)]
pub struct CompactTable {
    pub jumps: Vec<CompactJump>,
    /// A jump from a term of magnitude n meets no magnitude above n·2^`growth_bits` + `max_excess`.
    growth_bits: u32,
    max_excess: i64,
}

impl CompactTable {
    /// Chooses the base for `map`. Returns `None` if the rule's modulus is too large.
    pub fn base_for(map: &Map) -> Option<u64> {
        let mut base = Some(map.modulus).filter(|&modulus| modulus <= MAX_BASE)?;
        let factor = base_factor(&map.branches);
        while base < MIN_BASE && base * factor <= MAX_BASE {
            base *= factor;
        }
        Some(base)
    }

    /// Builds a table. `may_skip` is called with a digit and each new term of that digit's jump, in
    /// order. The jump ends at the first term for which the answer is false.
    pub fn new(
        map: &Map,
        base: u64,
        budget: &mut Budget,
        mut may_skip: impl FnMut(i64, LinearTerm) -> bool,
    ) -> Self {
        budget.spend(base * Jump::EFFORT);
        let (base, mut max_multiplier, mut max_addend) = (base as i64, base as i64, 0);
        let jump_of = |digit: i64| {
            let mut term = LinearTerm { multiplier: base, addend: digit };
            let mut steps = 0;
            while steps < Jump::MAX_STEPS.into()
                && term.multiplier % map.modulus as i64 == 0
                && let Some(next) = term.step(&map.branches, map.modulus)
                && next.multiplier.abs().max(next.addend.abs()) <= i32::MAX.into()
            {
                (term, steps) = (next, steps + 1);
                max_multiplier = term.multiplier.abs().max(max_multiplier);
                max_addend = term.addend.abs().max(max_addend);
                if !may_skip(digit, term) {
                    break;
                }
            }
            CompactJump { multiplier: term.multiplier as i32, addend: term.addend as i32, steps }
        };
        let jumps = (0..base).map(jump_of).collect();
        // If the first term has the magnitude n, then the magnitude of h is at most n/base + 1.
        let growth_bits = (max_multiplier / base).ilog2() + 1;
        Self { jumps, growth_bits, max_excess: max_multiplier + max_addend }
    }

    /// Whether large terms can be expected to become small.
    pub fn terms_fall(&self) -> bool {
        let height_of = |factor: u64| i128::from(height::of_factor(factor));
        let first_height = height_of(self.jumps.len() as u64);
        let rise =
            |jump: &CompactJump| height_of(jump.multiplier.unsigned_abs().into()) - first_height;
        // A jump that was cut off at the maximum number of steps may be going round a cycle of
        // large terms.
        let may_circle = self.jumps.iter().any(|jump| jump.steps == Jump::MAX_STEPS.into());
        self.jumps.iter().map(rise).sum::<i128>() < 0 && !may_circle
    }

    /// A jump from a magnitude below the result meets no magnitude of `ceiling` or more. In
    /// particular, it does not overflow `W`.
    #[inline(always)]
    pub fn limit_for<W: Word>(&self, ceiling: i128) -> W {
        (W::nearest(ceiling) - self.max_excess.into()) >> self.growth_bits as usize
    }

    /// Returns the term after one jump, and the number of steps. The magnitude of `term` must be
    /// below a result of [`limit_for`](Self::limit_for).
    #[inline(always)]
    pub fn jump<W: Word>(&self, term: W) -> (W, u32) {
        let (high, digit) = term.split(self.jumps.len() as u64);
        let CompactJump { multiplier, addend, steps } = self.jumps[digit];
        (high * i64::from(multiplier).into() + i64::from(addend).into(), steps)
    }
}
