//! A fast path for a very large term whose lowest 64 bits come back again and again in later terms.
//! That happens in the trajectory of 2^k - 1, for example.
//!
//! Let W be 2^64. The term's remainder by W is called its lowest *word*. That word decides the next
//! steps of the trajectory. Together those steps are the word's *jump*, which takes h·W + word to
//! h·m + addend. The number m is the jump's *multiplier*.
//!
//! Suppose that the jump increases the term by D. If W divides D, the new term has the same lowest
//! word, so the same jump applies again. The high part h has grown by D/W, and the jump multiplies
//! h by m. So the second increase is D·m/W. Each increase is m/W times the one before. So if W^r
//! divides D, the word recurs at least r times. The increases form a geometric series, and one
//! formula gives their sum.
//!
//! Here is an example with W = 2 and the step (3n+1)/2, so that m is 3. From 15, the first step
//! adds D = 8 = 2^3. So the next three terms are odd too. The first three steps add 8, 12 and 18,
//! and give 23, 35 and 53.

use core::mem;

use num_bigint::BigInt;

use super::MAX_WORDS;
use super::recursion::{LEAF_WORDS, Recursion, WORD_EFFORT};
use crate::integers::Repr;

impl Recursion<'_> {
    /// Applies the jump of the lowest word of `n` repeatedly, while that word recurs, and returns
    /// true. Each application is a *repeat*. `self.trace` counts the steps and checks the caller's
    /// limits, so it may stop this method before the last repeat.
    ///
    /// This method changes nothing and returns false if the word does not recur often enough, or if
    /// `self.radix` has a word size other than 2^64. It does the same if the trace has already
    /// stopped, or would stop within the first repeat.
    pub async fn pass_repeated_word(&mut self, n: &mut BigInt) -> bool {
        if self.trace.is_stopped || !self.radix.is_binary() {
            return false;
        }
        let word = i128::from(n.low_bits());
        // Use a copy of the trace to find the word's jump, because this method might still return
        // false.
        let mut trial = self.trace.clone();
        let (multiplier, addend) = trial.follow_word(self.table, self.radix, word);
        // `first_addition` is D, and `available` is the number of times that W divides D, up to
        // `MAX_WORDS`. If D is 0, `available` is 0 too.
        let first_addition = (&*n >> 64u8) * multiplier + addend - &*n;
        let available =
            first_addition.trailing_zeros().map_or(0, |zeros| zeros / 64).min(MAX_WORDS);
        // The formula for the sum needs a multiplication by a number as long as the whole term.
        // That is too costly if there are only a few repeats. Benchmark: `huge`.
        if trial.is_stopped || available < LEAF_WORDS.max(n.bits() / 64 / 16) {
            return false;
        }

        // The trace must still count the steps of every repeat, and it may stop in the middle of a
        // repeat. The two variables below then hold the jump for the completed part of that repeat.
        // Their initial values describe a jump that leaves the term unchanged.
        let (mut last_multiplier, mut last_addend) = (self.radix.word, word);
        let mut repeats = 0;
        while repeats < available {
            let jump = self.trace.follow_word(self.table, self.radix, word);
            if self.trace.is_stopped {
                (last_multiplier, last_addend) = jump;
                break;
            }
            repeats += 1;
            self.products.budget.spend_or_pause(WORD_EFFORT).await;
        }

        // For r repeats, the sum of the series is D/W^(r-1) times (m^r - W^r)/(m - W). In the
        // module's example, that is 8/4 times (27 - 8)/(3 - 2) = 38, and 15 + 38 = 53.
        //
        // The divisor m - W is not 0. If m equalled W, D would be the addend minus the word, which
        // is too small to have given enough repeats above.
        let power = self.products.power(&multiplier.into(), repeats).await;
        let series = (power - (BigInt::ONE << (64 * repeats))) / (multiplier - self.radix.word);
        *n += self.products.product_once(first_addition >> (64 * (repeats - 1)), series).await;
        // If the trace stopped in the middle of a repeat, apply the completed part of that repeat.
        *n = ((mem::take(n) - word) >> 64u8) * last_multiplier + last_addend;
        true
    }
}
