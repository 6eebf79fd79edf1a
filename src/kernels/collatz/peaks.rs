//! Finds the peak of one trajectory without computing every term. The terms must fit `i128`.
//!
//! The *peak* is the term of greatest magnitude.
//!
//! The search advances in *jumps* of 11 halvings.
//!
//! Let a jump begin at the term h·2^11 + r, where r is in `0..2^11`. Each term inside the jump is
//! h·multiplier + addend, for a multiplier and an addend that depend only on r. Only an odd step
//! can produce a new peak, so only the terms after odd steps matter. Unless h is very small, the
//! highest of those terms is the one with the greatest multiplier. A table holds that multiplier
//! and its addend for each r, or zeros if the jump has no odd step. So each jump needs only one
//! comparison with the peak so far.
//!
//! For example, 10003 = 4·2^11 + 1811. The multiplier for 1811 is greatest after two halvings, when
//! the term is 4·4608 + 4076 = 22508. The standard rule visits 3n+1 before it divides by 2, so its
//! highest term in this jump is 2·22508 = 45016.
//!
//! The jumps end when the term is small. Sometimes a later term could still be the peak. If the
//! start is positive, the search then continues without jumps. If the start is negative, the search
//! gives up. See "One start of 3n+1" in `docs/algorithms.md`.

use core::hint::select_unpredictable;

use super::Counting;
use super::table::{GROWTH_BITS, Halvings, JUMP_BITS, tail};
use super::word::MAX_STEPS;
use crate::kernels::engine::Word;

/// The search takes a jump only if the term has at least this magnitude. From this magnitude on,
/// the greatest multiplier within a jump gives the highest term. A test below checks that for every
/// remainder modulo 2^11.
const MIN_JUMPING: i64 = 1 << 13;

/// A bound on the peak when the start is small. If a start has a magnitude of at most
/// [`MIN_JUMPING`], all its terms have magnitudes below this limit.
const SMALL_PEAK_LIMIT: i128 = 1 << 25;

/// The peak of a trajectory, and the step at which the peak first appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordPeak {
    pub term: i128,
    pub step: u64,
    /// The number of steps to 1, and the number of odd steps among them. `None` for a negative
    /// start.
    pub total: Option<(u64, u64)>,
}

/// Returns the peak of the whole trajectory of `start`, which must not be 0.
///
/// Returns `None` if a term or the number of steps grows too large. Also returns `None` if the
/// start is negative and the peak found has a magnitude of at most [`SMALL_PEAK_LIMIT`]. The reason
/// is that the search stops at a small negative term, and a later term could exceed such a low
/// peak.
#[inline(always)]
pub fn peak_of(start: i128, counting: Counting) -> Option<WordPeak> {
    let narrow = match i64::try_from(start) {
        Ok(start @ 1..) => search::<i64, true>(start, counting),
        Ok(start) => search::<i64, false>(start, counting),
        Err(_) => None,
    };
    narrow.or_else(|| wide_peak_of(start, counting))
}

/// Searches for the peak in `i128`, after the search in `i64` has failed or was not possible.
#[inline(never)]
fn wide_peak_of(start: i128, counting: Counting) -> Option<WordPeak> {
    if start > 0 { search::<_, true>(start, counting) } else { search::<_, false>(start, counting) }
}

/// Searches for the peak in the type `W`. `POSITIVE` gives the sign of the start, so that the loop
/// does not have to test it.
#[inline(always)]
fn search<W: Word, const POSITIVE: bool>(start: W, counting: Counting) -> Option<WordPeak> {
    let exceeds = |a: W, b: W| if POSITIVE { a > b } else { a < b };
    let signed = |magnitude: W| if POSITIVE { magnitude } else { -magnitude };
    // A jump from a term beyond `limit` could overflow `W`.
    let limit = signed(W::max_value() >> GROWTH_BITS as usize);
    // `unhalved` is 1 for the standard rule, and 0 for the shortcut rule. The table gives the term
    // (3n+1)/2. Under the standard rule, 3n+1 comes one step earlier and is twice as large. So the
    // code shifts the table's term left by `unhalved`, and subtracts `unhalved` from the number of
    // steps.
    let unhalved = u64::from(!counting.is_shortcut());

    let (mut term, mut peak, mut step) = (start, start, 0);
    let (mut halvings, mut odd_steps) = (0, 0);
    while !exceeds(signed(MIN_JUMPING.into()), term) {
        if exceeds(term, limit) || halvings > MAX_STEPS {
            return None;
        }
        let low_bits = term.into() as u64;
        let (jump, highest) = (Halvings::jump(low_bits), Halvings::to_highest(low_bits));
        let high_point = highest.apply(term) << unhalved as usize;
        let steps = counting.steps(halvings + highest.count(), odd_steps + highest.odd_steps());
        (peak, step) = select_unpredictable(
            exceeds(high_point, peak),
            (high_point, steps.wrapping_sub(unhalved)),
            (peak, step),
        );
        (halvings, odd_steps) = (halvings + u64::from(JUMP_BITS), odd_steps + jump.odd_steps());
        term = jump.apply(term);
    }
    let mut peak: i128 = peak.into();
    let mut term = term.into() as u64;
    if !POSITIVE {
        return (peak < -SMALL_PEAK_LIMIT).then_some(WordPeak { term: peak, step, total: None });
    }
    let halvings_left = tail(term, Counting::Shortcut);
    // `tail` counts the steps from `term` to 1. The standard rule takes one extra step for each odd
    // step. The difference between the two rules' counts is therefore the number of odd steps that
    // remain.
    let all_odd_steps = odd_steps + tail(term, Counting::Standard) - halvings_left;
    let total = Some((counting.steps(halvings + halvings_left, all_odd_steps), all_odd_steps));
    // A later term can exceed the peak so far only if that peak is below `SMALL_PEAK_LIMIT`. The
    // loop can stop at a power of 2, because the terms only fall from there.
    while peak < SMALL_PEAK_LIMIT && !term.is_power_of_two() {
        (halvings, odd_steps) = (halvings + u64::from(term.trailing_zeros()), odd_steps + 1);
        term = 3 * (term >> term.trailing_zeros()) + 1;
        if i128::from(term >> (1 - unhalved)) > peak {
            peak = (term >> (1 - unhalved)).into();
            step = counting.steps(halvings + 1, odd_steps) - unhalved;
        }
    }
    Some(WordPeak { term: peak, step, total })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn halvings(start: i64) -> impl Iterator<Item = i64> {
        itertools::iterate(start, |n| if n % 2 == 0 { n / 2 } else { (3 * n + 1) / 2 })
    }

    /// Each term of a jump is linear in h. As h moves away from zero, the term with the greatest
    /// multiplier grows fastest. So it is enough to test the values of h that are nearest zero.
    #[test]
    fn the_greatest_multiplier_makes_the_highest_term_of_a_jump() {
        for start in (MIN_JUMPING..2 * MIN_JUMPING).flat_map(|n| [n, -n]) {
            let terms: Vec<i64> = halvings(start).take(JUMP_BITS as usize + 1).collect();
            let after_odd_steps = (1..terms.len()).rev().filter(|&at| terms[at - 1] % 2 != 0);
            let expected =
                after_odd_steps.max_by_key(|&at| terms[at].abs()).map(|at| (terms[at], at as u64));
            let highest = Halvings::to_highest(start as u64);
            assert_eq!((highest.apply(start), highest.count()), expected.unwrap_or((0, 0)));
        }
    }

    #[test]
    fn small_terms_have_small_peaks() {
        let terms = (-MIN_JUMPING..MIN_JUMPING).flat_map(|start| halvings(start).take(300));
        assert!(terms.map(|term| i128::from(2 * term.abs())).max() < Some(SMALL_PEAK_LIMIT));
    }
}
