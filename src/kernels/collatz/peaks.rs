//! The peak of one start whose terms fit machine words, from a table of each jump's highest point.

use core::hint::select_unpredictable;

use super::Counting;
use super::table::{GROWTH_BITS, Halvings, JUMP_BITS, tail};
use super::word::MAX_STEPS;
use crate::kernels::engine::Word;

/// From this magnitude on, the highest multiplier within a jump makes its highest term.
const MIN_JUMPING: i64 = 1 << 13;

/// No term from a smaller magnitude gets this far from zero.
const BEYOND_SMALL_PEAKS: i128 = 1 << 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordPeak {
    pub term: i128,
    pub step: u64,
    /// The steps to 1 and the odd ones among them, for a positive start.
    pub total: Option<(u64, u64)>,
}

/// The peak of the whole trajectory of `start`, which is not 0, unless a term is too large. That of
/// a negative start is known only if it is beyond what small terms reach.
#[inline(always)]
pub fn peak_of(start: i128, counting: Counting) -> Option<WordPeak> {
    let narrow: Option<WordPeak> = match i64::try_from(start) {
        Ok(start @ 1..) => search::<i64, true>(start, counting),
        Ok(start) => search::<i64, false>(start, counting),
        Err(_) => None,
    };
    narrow.or_else(|| wide_peak_of(start, counting))
}

#[inline(never)]
fn wide_peak_of(start: i128, counting: Counting) -> Option<WordPeak> {
    if start > 0 { search::<_, true>(start, counting) } else { search::<_, false>(start, counting) }
}

#[inline(always)]
fn search<W: Word, const POSITIVE: bool>(start: W, counting: Counting) -> Option<WordPeak> {
    let exceeds = |a: W, b: W| if POSITIVE { a > b } else { a < b };
    let signed = |magnitude: W| if POSITIVE { magnitude } else { -magnitude };
    let limit: W = signed(W::max_value() >> GROWTH_BITS as usize);
    // Under the standard rule, the term after an odd step is twice that of its halving.
    let unhalved: u64 = (!counting.is_shortcut()).into();

    let (mut term, mut peak, mut step): (W, W, u64) = (start, start, 0);
    let (mut halvings, mut odd_steps): (u64, u64) = (0, 0);
    while !exceeds(signed(MIN_JUMPING.into()), term) {
        if exceeds(term, limit) || halvings > MAX_STEPS {
            return None;
        }
        let low_bits: u64 = term.into() as u64;
        let (jump, highest) = (Halvings::jump(low_bits), Halvings::to_highest(low_bits));
        let high_point: W = highest.apply(term) << unhalved as usize;
        let steps = counting.steps(halvings + highest.count(), odd_steps + highest.odd_steps());
        (peak, step) = select_unpredictable(
            exceeds(high_point, peak),
            (high_point, steps.wrapping_sub(unhalved)),
            (peak, step),
        );
        (halvings, odd_steps) = (halvings + u64::from(JUMP_BITS), odd_steps + jump.odd_steps());
        term = jump.apply(term);
    }
    let (mut peak, mut term): (i128, u64) = (peak.into(), term.into() as u64);
    if !POSITIVE {
        return (peak < -BEYOND_SMALL_PEAKS).then_some(WordPeak { term: peak, step, total: None });
    }
    let (rest, all) = (tail(term, Counting::Shortcut), tail(term, Counting::Standard));
    let all_odd_steps: u64 = odd_steps + all - rest;
    let total = Some((counting.steps(halvings + rest, all_odd_steps), all_odd_steps));
    while peak < BEYOND_SMALL_PEAKS && !term.is_power_of_two() {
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

    /// Terms are linear in h, so the least h on each side of zero is the hardest.
    #[test]
    fn the_greatest_multiplier_makes_the_highest_term_of_a_jump() {
        for start in (MIN_JUMPING..2 * MIN_JUMPING).flat_map(|n| [n, -n]) {
            let terms: Vec<i64> = halvings(start).take(JUMP_BITS as usize + 1).collect();
            let risen = (1..terms.len()).rev().filter(|&at| terms[at - 1] % 2 != 0);
            let expected = risen.max_by_key(|&at| terms[at].abs()).map(|at| (terms[at], at as u64));
            let highest = Halvings::to_highest(start as u64);
            assert_eq!((highest.apply(start), highest.count()), expected.unwrap_or((0, 0)));
        }
    }

    #[test]
    fn small_terms_have_small_peaks() {
        let terms = (-MIN_JUMPING..MIN_JUMPING).flat_map(|start| halvings(start).take(300));
        assert!(terms.map(|term| i128::from(2 * term.abs())).max() < Some(BEYOND_SMALL_PEAKS));
    }
}
