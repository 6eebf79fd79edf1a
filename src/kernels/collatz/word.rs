//! Computes the stopping times of one positive start whose terms fit `i128`.
//!
//! A halving is one step of the shortcut rule, n/2 or (3n+1)/2. For the total stopping time, the
//! term jumps 11 halvings at a time until it is below 2^16, and a table gives the remaining steps.
//! For example, 100000 = 48·2^11 + 1696. The entry for 1696 has 2 odd steps and the addend 8, so
//! the term becomes 48·3^2 + 8 = 440 in 11 + 2 standard steps. The table says that 440 needs 115
//! more, which makes 128.
//!
//! The stopping time usually depends only on the low bits. For example, every start 16h + 3 first
//! falls below itself when it becomes 9h + 2, after 4 halvings of which 2 are odd.
//!
//! Both functions return `None` if a term grows too large, and the caller then uses the engine. See
//! "One start of 3n+1" and "Residue classes" in `docs/algorithms.md`.

use super::Counting;
use super::table::{GROWTH_BITS, Halvings, JUMP_BITS, TAIL_LIMIT, tail};

/// A jump from a magnitude below this limit cannot overflow `i128`.
pub const WIDE_LIMIT: i128 = 1 << (i128::BITS - 1 - GROWTH_BITS);

/// A jump from a term below this limit ends within `i64`, because 12 halvings add fewer than 8
/// bits.
pub const NARROW_LIMIT: u64 = 1 << 55;

/// The kernels give up on a start after this many steps.
///
/// No start that fits `i128` is known to need a quarter as many. The limit exists for a start that
/// falls into an unknown cycle. Such a start is passed to the engine, which detects cycles.
pub const MAX_STEPS: u64 = 1 << 14;

/// Returns the total stopping time of a positive start, or `None` if a term or the number of steps
/// grows too large.
///
/// A jump cannot pass 1 unnoticed, because it begins at 2^16 or above and divides by at most 2^11.
#[inline]
pub fn steps_to_one(start: i128, counting: Counting) -> Option<u64> {
    let (mut term, mut steps) = (start, 0);
    loop {
        while term >= NARROW_LIMIT.into() {
            if term >= WIDE_LIMIT || steps > MAX_STEPS {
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
/// For 15 starts in 16, one table look-up gives the answer.
#[inline]
pub fn steps_below_start(start: i128, counting: Counting) -> Option<u64> {
    let fall = Halvings::to_fall(start as u64);
    if fall.count() > 0 && start > 1 {
        return Some(counting.steps(fall.count(), fall.odd_steps()));
    }
    if start == 1 { Some(0) } else { steps_below_start_after_jump(start, counting) }
}

/// Returns the stopping time of a start that does not fall below itself within the first jump.
/// After that jump, it goes from one odd term to the next.
fn steps_below_start_after_jump(start: i128, counting: Counting) -> Option<u64> {
    let jump = Halvings::jump(start as u64);
    let mut term = jump.apply(Some(start).filter(|&start| start < WIDE_LIMIT)?);
    let (mut halvings, mut odd_steps) = (u64::from(JUMP_BITS), jump.odd_steps());
    loop {
        let zeros = term.trailing_zeros();
        if term >> zeros < start {
            // Find the first of these divisions by 2 that brings the term below the start.
            let extra_bits = start.leading_zeros() - term.leading_zeros();
            let last = extra_bits + u32::from(term >> extra_bits >= start);
            return Some(counting.steps(halvings + u64::from(last), odd_steps));
        }
        if term >= WIDE_LIMIT || halvings > MAX_STEPS {
            return None;
        }
        term = 3 * (term >> zeros) + 1;
        (halvings, odd_steps) = (halvings + u64::from(zeros), odd_steps + 1);
    }
}
