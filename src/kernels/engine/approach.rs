//! Getting from a word to a small term as quickly as may be.

use alloc::vec::Vec;

use super::words::Word;
use super::{Jump, JumpTable, Map};

/// With 16 bytes to an entry, a table of this base fills half of a first-level cache.
const LEAST_BASE: u64 = 1 << 10;

/// A [`Jump`] without its bounds, which are checked once for the whole table.
#[derive(Clone, Copy, Debug, Default)]
struct Unguarded {
    addend: i64,
    multiplier: i32,
    /// For positive and for negative terms. It is 0 where the jump might pass 0 or 1.
    steps: [u16; 2],
}

/// Jumps for terms that are not small, of which only the landings matter.
pub struct Approach {
    entries: Vec<Unguarded>,
    small: i64,
    /// No term within a jump has this many bits more than the first.
    growth_bits: u32,
}

impl Approach {
    /// For magnitudes from `small` on.
    pub fn new(map: &Map, small: i64, stops_at_one: bool) -> Option<Self> {
        let base: u64 = JumpTable::base_for(&map.branches, map.modulus, LEAST_BASE)?;
        let (least_high, mut greatest): (i64, i128) = (small / base as i64, 0);
        let entry = |digit: u64| {
            let jump = Jump::of(&map.branches, map.modulus, map.modulus, base, digit);
            let (Ok(multiplier), [below, above]) = (jump.multiplier.try_into(), jump.offsets)
            else {
                return Unguarded::default();
            };
            let reach: i128 = i128::from(least_high + 1 + above.max(-below));
            greatest = greatest.max(reach * i128::from(jump.factors[1]));
            let steps =
                |nearest: i64| if stops_at_one && nearest < 2 { 0 } else { jump.steps.into() };
            let steps: [u16; 2] = [steps(least_high + below), steps(least_high - above)];
            Unguarded { addend: jump.addend, multiplier, steps }
        };
        let entries: Vec<Unguarded> = (0..base).map(entry).collect();
        Some(Self { entries, small, growth_bits: (greatest / i128::from(small) + 1).ilog2() + 1 })
    }

    /// Jumps for about `patience` steps at most, passing no magnitude as great as `ceiling`. Returns
    /// the landing and the steps.
    #[inline(always)]
    pub fn run(&self, mut term: i64, ceiling: i128, patience: u64) -> (i64, u64) {
        let limit: i64 = ((ceiling.min(i64::MAX.into())) >> self.growth_bits) as i64;
        let mut steps: u64 = 0;
        while (self.small as u64..limit as u64).contains(&term.unsigned_abs()) && steps < patience {
            let (high, digit) = term.split(self.entries.len() as u64);
            let entry: &Unguarded = &self.entries[digit];
            match entry.steps[usize::from(term < 0)] {
                0 => break,
                more => steps += u64::from(more),
            }
            term = high * i64::from(entry.multiplier) + entry.addend;
        }
        (term, steps)
    }
}
