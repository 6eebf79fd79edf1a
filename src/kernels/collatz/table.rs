//! Jump tables, built at compile time.
//!
//! k halvings take h·2^k + r to h·3^o + v, where o and v depend on r alone.

use super::Counting;
use crate::kernels::engine::Word;

/// The halvings in one jump. The table then takes half of a 32 KiB first-level cache.
pub const JUMP_BITS: u32 = 11;
const JUMP_SIZE: usize = 1 << JUMP_BITS;

/// No term within 12 halvings of n has this many bits more: 2·1.5^12·(n + 1) < 2^9·n from n = 2.
pub const GROWTH_BITS: u32 = 9;

/// 3^o for every o at which it fits a word.
#[cfg(feature = "std")]
pub static POWERS_OF_THREE: [u64; 41] = {
    let mut powers = [1; 41];
    let mut odd = 1;
    while odd < powers.len() {
        powers[odd] = 3 * powers[odd - 1];
        odd += 1;
    }
    powers
};

/// Some halvings of a residue r mod 2^[`JUMP_BITS`], which take h·2^`JUMP_BITS` + r to
/// h·`multiplier` + addend. The addend and the two counts share one field.
#[derive(Clone, Copy, Debug)]
pub struct Halvings {
    multiplier: u32,
    addend_and_counts: u32,
}

impl Halvings {
    const NONE: Self = Self { multiplier: 0, addend_and_counts: 0 };

    /// All the halvings that the low bits of `term` decide.
    #[inline]
    pub fn jump(term: u64) -> Self {
        static TABLE: [Halvings; JUMP_SIZE] = Halvings::table(Until::End);
        TABLE[term as usize % JUMP_SIZE]
    }

    /// Those up to the odd step with the greatest multiplier. All fields are 0 if none is odd.
    #[inline]
    pub fn to_highest(term: u64) -> Self {
        static TABLE: [Halvings; JUMP_SIZE] = Halvings::table(Until::Highest);
        TABLE[term as usize % JUMP_SIZE]
    }

    /// Those up to the first multiplier below 2^`JUMP_BITS`. All fields are 0 if there is none.
    #[inline]
    pub fn to_fall(term: u64) -> Self {
        static TABLE: [Halvings; JUMP_SIZE] = Halvings::table(Until::Fall);
        TABLE[term as usize % JUMP_SIZE]
    }

    #[inline]
    pub const fn count(self) -> u64 {
        (self.addend_and_counts >> 4 & 15) as u64
    }

    #[inline]
    pub const fn odd_steps(self) -> u64 {
        (self.addend_and_counts & 15) as u64
    }

    #[inline]
    pub fn apply<W: Word>(self, term: W) -> W {
        let [multiplier, addend] = [self.multiplier, self.addend_and_counts >> 8].map(i64::from);
        (term >> JUMP_BITS as usize) * multiplier.into() + addend.into()
    }

    const fn table(until: Until) -> [Self; JUMP_SIZE] {
        let mut table = [Self::NONE; JUMP_SIZE];
        let mut residue: usize = 0;
        while residue < JUMP_SIZE {
            let (mut multiplier, mut value, mut counts) = (JUMP_SIZE as u32, residue as u32, 0);
            while counts >> 4 < JUMP_BITS {
                let odd: u32 = value & 1;
                multiplier = multiplier / 2 * (1 + 2 * odd);
                (value, counts) = (value / 2 + odd * (value + 1), counts + 16 + odd);
                let kept: u32 = table[residue].multiplier;
                if match until {
                    Until::End => true,
                    Until::Highest => odd == 1 && multiplier > kept,
                    Until::Fall => kept == 0 && multiplier < JUMP_SIZE as u32,
                } {
                    table[residue] = Self { multiplier, addend_and_counts: value << 8 | counts };
                }
            }
            residue += 1;
        }
        table
    }
}

#[derive(Clone, Copy)]
enum Until {
    End,
    Highest,
    Fall,
}

/// Below this, the rest of the way to 1 is looked up.
pub const TAIL_LIMIT: u64 = 1 << 16;

/// The steps to 1 from a positive term below [`TAIL_LIMIT`].
#[inline]
pub fn tail(term: u64, counting: Counting) -> u64 {
    let (halvings, odd_steps) = TAILS[term as usize];
    counting.steps(halvings.into(), odd_steps.into())
}

#[allow(long_running_const_eval, reason = "it takes about a second")]
static TAILS: [(u8, u8); TAIL_LIMIT as usize] = {
    let mut tails = [(0, 0); TAIL_LIMIT as usize];
    let mut start = 2;
    while start < TAIL_LIMIT as usize {
        let (mut term, mut halvings, mut odd) = (start, 0, 0);
        while term >= start {
            if term & 1 == 1 {
                (term, odd) = (3 * term + 1, odd + 1);
            }
            (term, halvings) = (term >> 1, halvings + 1);
        }
        tails[start] = (tails[term].0 + halvings, tails[term].1 + odd);
        start += 1;
    }
    tails
};
