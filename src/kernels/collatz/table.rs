//! The tables for taking many steps of 3n+1 at once, on a single term. All of them are built at
//! compile time.
//!
//! The low k bits of a term decide its next k halvings. Write the term as h·2^k + r, where the
//! *residue* r is the low k bits. The halvings take the term to h·3^o + v, where o is the number of
//! odd steps. Both o and v depend only on r. For example, three halvings take 8h + 3 to 9h + 4. So
//! 27 = 8·3 + 3 becomes 9·3 + 4 = 31, without computing 41 and 62. Taking k halvings in this way is
//! a *jump*.
//!
//! There are three tables of jumps for k = 11, and each entry is a [`Halvings`]. One table holds
//! whole jumps. In the other two, each jump is cut short at a chosen point. A fourth table holds
//! the number of steps from each small term to 1. The function [`tail`] reads that table.

use super::Counting;
use crate::kernels::engine::Word;

/// The number of halvings in one jump. A table has 2^11 entries of 8 bytes, so it takes half of a
/// 32 KiB first-level cache. Benchmark: `iterators`.
pub const JUMP_BITS: u32 = 11;
const JUMP_SIZE: usize = 1 << JUMP_BITS;

/// A bound on the number of bits that a term can gain in 12 halvings. The longest jumps, in the
/// module `lanes`, take 12 halvings. In the 12 halvings after a term n ≥ 2, every term is below
/// n·2^`GROWTH_BITS`.
///
/// A halving multiplies n + 1 by at most 1.5. The standard rule also visits 3n+1 before (3n+1)/2,
/// so its terms can be twice as high. All the terms are therefore below 2·1.5^12·(n + 1), which is
/// below 2^9·n.
pub const GROWTH_BITS: u32 = 9;

/// Every power of 3 that fits `u64`, indexed by its exponent.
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

/// The effect of up to [`JUMP_BITS`] halvings on all terms with the same residue r modulo
/// 2^`JUMP_BITS`. The halvings take h·2^`JUMP_BITS` + r to h·`multiplier` + addend.
///
/// Before any halving, the multiplier is 2^`JUMP_BITS`. Each halving divides it by 2, and each odd
/// step also multiplies it by 3.
#[derive(Clone, Copy, Debug)]
pub struct Halvings {
    multiplier: u32,
    /// Bits 0 to 3 count the odd steps, bits 4 to 7 count the halvings, and the rest is the addend.
    addend_and_counts: u32,
}

impl Halvings {
    const NONE: Self = Self { multiplier: 0, addend_and_counts: 0 };

    /// Returns the whole jump from `term`: the [`JUMP_BITS`] halvings that its low bits decide.
    #[inline]
    pub fn jump(term: u64) -> Self {
        static TABLE: [Halvings; JUMP_SIZE] = Halvings::table(StopPoint::End);
        TABLE[term as usize % JUMP_SIZE]
    }

    /// Returns the jump from `term`, cut short at its highest point. That point is just after the
    /// odd step that produces the greatest multiplier. If the jump has no odd step, all fields are
    /// 0.
    #[inline]
    pub fn to_highest(term: u64) -> Self {
        static TABLE: [Halvings; JUMP_SIZE] = Halvings::table(StopPoint::Highest);
        TABLE[term as usize % JUMP_SIZE]
    }

    /// Returns the jump from `term`, cut short as soon as the multiplier is below its initial
    /// value, 2^`JUMP_BITS`. For `term` > 1, that is when the trajectory first falls below `term`.
    /// If that does not happen within the jump, all fields are 0.
    #[inline]
    pub fn to_fall(term: u64) -> Self {
        static TABLE: [Halvings; JUMP_SIZE] = Halvings::table(StopPoint::Fall);
        TABLE[term as usize % JUMP_SIZE]
    }

    /// The number of halvings.
    #[inline]
    pub const fn count(self) -> u64 {
        (self.addend_and_counts >> 4 & 15) as u64
    }

    #[inline]
    pub const fn odd_steps(self) -> u64 {
        (self.addend_and_counts & 15) as u64
    }

    /// Applies these halvings to `term`, and returns the result. `self` must be the table entry for
    /// `term`, and the result must fit `W`.
    #[inline]
    pub fn apply<W: Word>(self, term: W) -> W {
        let [multiplier, addend] = [self.multiplier, self.addend_and_counts >> 8].map(i64::from);
        (term >> JUMP_BITS as usize) * multiplier.into() + addend.into()
    }

    /// Builds a table by following the jump of each residue, one halving at a time. `stop_point`
    /// selects one of the halvings, and the entry holds the state after that halving.
    const fn table(stop_point: StopPoint) -> [Self; JUMP_SIZE] {
        let mut table = [Self::NONE; JUMP_SIZE];
        let mut residue = 0;
        while residue < JUMP_SIZE {
            let (mut multiplier, mut value, mut counts) = (JUMP_SIZE as u32, residue as u32, 0);
            while counts >> 4 < JUMP_BITS {
                let odd = value & 1;
                multiplier = multiplier / 2 * (1 + 2 * odd);
                // For odd v, v/2 + v + 1 in integers is (3v+1)/2. `counts` has the layout of the
                // low 8 bits of `addend_and_counts`, so adding 16 counts one halving.
                (value, counts) = (value / 2 + odd * (value + 1), counts + 16 + odd);
                let stored = table[residue].multiplier;
                let is_selected = match stop_point {
                    StopPoint::End => true,
                    StopPoint::Highest => odd == 1 && multiplier > stored,
                    StopPoint::Fall => stored == 0 && multiplier < JUMP_SIZE as u32,
                };
                if is_selected {
                    table[residue] = Self { multiplier, addend_and_counts: value << 8 | counts };
                }
            }
            residue += 1;
        }
        table
    }
}

/// The point within a jump at which the entries of a table stop.
#[derive(Clone, Copy)]
enum StopPoint {
    /// After the last halving, for [`Halvings::jump`].
    End,
    /// After the odd step that produces the greatest multiplier, for [`Halvings::to_highest`].
    Highest,
    /// As soon as the multiplier is below its initial value, for [`Halvings::to_fall`].
    Fall,
}

/// [`tail`] accepts every positive term below this limit. The table that it reads takes 128 KiB.
/// Benchmark: `iterators`.
pub const TAIL_LIMIT: u64 = 1 << 16;

/// Returns the number of steps to 1 from a positive term below [`TAIL_LIMIT`].
#[inline]
pub fn tail(term: u64, counting: Counting) -> u64 {
    let (halvings, odd_steps) = TAILS[term as usize];
    counting.steps(halvings.into(), odd_steps.into())
}

/// Entry n holds the number of halvings from n to 1, and the number of odd steps among them.
///
/// To build entry n, the trajectory of n is followed until a term is below n. The entry of that
/// smaller term gives the remaining steps.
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
