//! Getting from a word to a small term as quickly as may be.

use alloc::vec::Vec;

use super::words::Word;
use super::{Jump, JumpTable, Map};

/// With 10 bytes to a digit, a table of this base fills a third of a first-level cache.
const MIN_BASE: u64 = 1 << 10;

/// Jumps for terms that are not small, of which only the landings matter. Their bounds are checked
/// once for the whole table.
pub struct Approach {
    /// Each digit's multiplier and addend.
    images: Vec<[i32; 2]>,
    /// For positive and for negative terms. It is 0 where the jump might pass 0 or 1.
    steps: Vec<[u8; 2]>,
    small: i64,
    /// No term within a jump has this many bits more than the first.
    growth_bits: u32,
}

impl Approach {
    /// For magnitudes from `small` on.
    pub fn new(map: &Map, small: i64, stops_at_one: bool) -> Option<Self> {
        let base: u64 = JumpTable::base_for(&map.branches, map.modulus, MIN_BASE)?;
        let (least_high, mut greatest): (i64, i128) = (small / base as i64, 0);
        let entry = |digit: u64| {
            let jump = Jump::of(&map.branches, map.modulus, map.modulus, base, digit);
            let [Ok(multiplier), Ok(addend)] = [jump.multiplier, jump.addend].map(i32::try_from)
            else {
                return Default::default();
            };
            let [below, above]: [i64; 2] = jump.offsets;
            let reach: i128 = i128::from(least_high + 1 + above.max(-below));
            greatest = greatest.max(reach * i128::from(jump.factors[1]));
            let steps = |nearest: i64| if stops_at_one && nearest < 2 { 0 } else { jump.steps };
            ([multiplier, addend], [steps(least_high + below), steps(least_high - above)])
        };
        let (images, steps) = (0..base).map(entry).unzip();
        Some(Self {
            images,
            steps,
            small,
            growth_bits: (greatest / i128::from(small) + 1).ilog2() + 1,
        })
    }

    /// Jumps for about `patience` steps at most, passing no magnitude as great as `ceiling`. Returns
    /// the landing and the steps.
    #[inline(always)]
    pub fn run(&self, mut term: i64, ceiling: i128, patience: u64) -> (i64, u64) {
        let limit: i64 = ((ceiling.min(i64::MAX.into())) >> self.growth_bits) as i64;
        let mut steps: u64 = 0;
        while (self.small as u64..limit as u64).contains(&term.unsigned_abs()) && steps < patience {
            let (high, digit) = term.split(self.images.len() as u64);
            match self.steps[digit][usize::from(term < 0)] {
                0 => break,
                more => steps += u64::from(more),
            }
            let [multiplier, addend]: [i64; 2] = self.images[digit].map(i64::from);
            term = high * multiplier + addend;
        }
        (term, steps)
    }
}
