//! The stopping times of one positive start whose terms fit machine words.

use super::Counting;
use super::table::{GROWTH_BITS, Halvings, JUMP_BITS, TAIL_LIMIT, tail};

/// A jump from a magnitude below this stays within `i128`.
pub const WIDE_LIMIT: i128 = 1 << (i128::BITS - 1 - GROWTH_BITS);

/// A jump from below this lands within `i64`: 12 halvings gain less than 8 bits.
pub const NARROW_LIMIT: u64 = 1 << 55;

/// No start that fits `i128` is known to need a quarter of this. One in an unknown cycle would, and
/// is then left to the engine, which finds cycles.
pub const MAX_STEPS: u64 = 1 << 14;

/// The total stopping time of a positive start, unless it or a term is too large.
///
/// From 2^k or above, k halvings cannot pass 1; below that the answer is in a table.
#[inline]
pub fn steps_to_one(start: i128, counting: Counting) -> Option<u64> {
    let (mut term, mut steps): (i128, u64) = (start, 0);
    loop {
        while term >= NARROW_LIMIT.into() {
            if term >= WIDE_LIMIT || steps > MAX_STEPS {
                return None;
            }
            let jump = Halvings::jump(term as u64);
            steps += counting.steps(JUMP_BITS.into(), jump.odd_steps());
            term = jump.apply(term);
        }
        let mut narrow: u64 = term as u64;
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

/// The stopping time of a positive start, unless it or a term is too large.
///
/// The low bits settle 15 starts in 16: see "Residue classes" in `docs/algorithms.md`.
#[inline]
pub fn steps_below_start(start: i128, counting: Counting) -> Option<u64> {
    let fall = Halvings::to_fall(start as u64);
    if fall.count() > 0 && start > 1 {
        return Some(counting.steps(fall.count(), fall.odd_steps()));
    }
    if start == 1 { Some(0) } else { steps_below_survivor(start, counting) }
}

/// For a start that stays above itself for one jump. It goes on from one odd term to the next.
fn steps_below_survivor(start: i128, counting: Counting) -> Option<u64> {
    let jump = Halvings::jump(start as u64);
    let mut term: i128 = jump.apply(Some(start).filter(|&start| start < WIDE_LIMIT)?);
    let (mut halvings, mut odd_steps): (u64, u64) = (JUMP_BITS.into(), jump.odd_steps());
    loop {
        let zeros: u32 = term.trailing_zeros();
        if term >> zeros < start {
            let surplus: u32 = start.leading_zeros() - term.leading_zeros();
            let last: u32 = surplus + u32::from(term >> surplus >= start);
            return Some(counting.steps(halvings + u64::from(last), odd_steps));
        }
        if term >= WIDE_LIMIT || halvings > MAX_STEPS {
            return None;
        }
        term = 3 * (term >> zeros) + 1;
        (halvings, odd_steps) = (halvings + u64::from(zeros), odd_steps + 1);
    }
}
