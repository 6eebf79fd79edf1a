//! Counts the steps of 3n+1 from one positive start, either to 1 or to a term below the start.
//! These routines work in `i128`, and give up if a term might not fit.
//!
//! A halving of an odd n is an *odd step*, and counts as two steps of the standard rule.
//!
//! The *total stopping time* is the number of steps until the term is 1. To find it, the code takes
//! *jumps* of 11 halvings each, until the term is below 2^16. A table then gives the remaining
//! steps. A jump takes h·2^11 + r to h·3^o + v, where o is the number of odd steps. Both o and v
//! are looked up by r, the low 11 bits of the term.
//!
//! For example, 100000 = 48·2^11 + 1696. The jump for r = 1696 has o = 2 and v = 8. So the term
//! becomes 48·3^2 + 8 = 440 in 11 + 2 standard steps. The table says that 440 needs 115 more steps,
//! so the total is 128.
//!
//! The *stopping time* is the number of steps until a term is below the start. It usually depends
//! only on the low bits of the start. For example, from any start 16h + 3, the first smaller term
//! is 9h + 2. Reaching it takes 4 halvings, of which 2 are odd steps.
//!
//! [`steps_to_one`] and [`steps_below_start`] return `None` if a term grows too large. The caller
//! then uses the engine, which is the general code for any rule and any size of term. See "One
//! start of 3n+1" and "Residue classes" in `docs/algorithms.md`.

use super::Counting;
use super::table::{GROWTH_BITS, Halvings, JUMP_BITS, TAIL_LIMIT, tail};

/// If the magnitude of a term is below this limit, a jump from that term cannot overflow `i128`.
pub const I128_JUMP_LIMIT: i128 = 1 << (i128::BITS - 1 - GROWTH_BITS);

/// If a term is below this limit, the result of a jump from that term fits `i64`. The jumps in this
/// file take 11 halvings, but the module `lanes` also uses this limit, for jumps of up to 12
/// halvings. Those multiply a term by at most about 1.5^12, which is below 2^8. So the result is
/// below 2^63.
pub const NARROW_LIMIT: u64 = 1 << 55;

/// The routines for 3n+1 give up on a start after about this many steps or halvings.
///
/// Among the starts that fit `i128`, none is known to need nearly so many steps. The limit exists
/// in case a trajectory enters an unknown cycle. The start is then passed to the engine, which
/// detects cycles. A loop over positive terms below [`NARROW_LIMIT`] needs no check, because all
/// such terms are known to reach 1.
pub const MAX_STEPS: u64 = 1 << 14;

/// Returns the total stopping time of a positive start, or `None` if a term or the number of steps
/// grows too large.
///
/// No term inside a jump is 1, because a jump begins at 2^16 or above and divides by at most 2^11.
#[inline]
pub fn steps_to_one(start: i128, counting: Counting) -> Option<u64> {
    let (mut term, mut steps) = (start, 0);
    loop {
        while term >= NARROW_LIMIT.into() {
            if term >= I128_JUMP_LIMIT || steps > MAX_STEPS {
                return None;
            }
            let jump = Halvings::jump(term as u64);
            steps += counting.steps(JUMP_BITS.into(), jump.odd_steps());
            term = jump.apply(term);
        }
        // The same jumps are faster in 64 bits.
        let mut narrow = term as u64;
        while (TAIL_LIMIT..NARROW_LIMIT).contains(&narrow) {
            let jump = Halvings::jump(narrow);
            steps += counting.steps(JUMP_BITS.into(), jump.odd_steps());
            narrow = jump.apply(narrow as i64) as u64;
        }
        if narrow < TAIL_LIMIT {
            return Some(steps + tail(narrow, counting));
        }
        term = narrow.into();
    }
}

/// Returns the stopping time of a positive start, or `None` if a term or the number of steps grows
/// too large.
///
/// The start 1 never falls below itself, and its result is 0. For 15 of every 16 starts, one table
/// look-up gives the answer.
#[inline]
pub fn steps_below_start(start: i128, counting: Counting) -> Option<u64> {
    let fall = Halvings::to_fall(start as u64);
    // `fall.count()` is the number of halvings until a term is below the start. It is 0 if no term
    // of the first jump is below the start.
    if fall.count() > 0 && start > 1 {
        return Some(counting.steps(fall.count(), fall.odd_steps()));
    }
    if start == 1 { Some(0) } else { steps_below_start_after_jump(start, counting) }
}

/// Returns the stopping time when no term of the first jump is below the start. Returns `None` if a
/// term or the number of steps grows too large.
///
/// After that jump, each iteration divides the term by 2 until it is odd, and then applies 3n+1.
fn steps_below_start_after_jump(start: i128, counting: Counting) -> Option<u64> {
    let jump = Halvings::jump(start as u64);
    let mut term = jump.apply(Some(start).filter(|&start| start < I128_JUMP_LIMIT)?);
    let (mut halvings, mut odd_steps) = (u64::from(JUMP_BITS), jump.odd_steps());
    loop {
        let zeros = term.trailing_zeros();
        if term >> zeros < start {
            // Find how many divisions by 2 are needed to bring the term below the start. After
            // `extra_bits` divisions, the term has as many bits as the start. If the term is not
            // below the start by then, one more division is enough.
            let extra_bits = start.leading_zeros() - term.leading_zeros();
            let last = extra_bits + u32::from(term >> extra_bits >= start);
            return Some(counting.steps(halvings + u64::from(last), odd_steps));
        }
        if term >= I128_JUMP_LIMIT || halvings > MAX_STEPS {
            return None;
        }
        term = 3 * (term >> zeros) + 1;
        (halvings, odd_steps) = (halvings + u64::from(zeros), odd_steps + 1);
    }
}
