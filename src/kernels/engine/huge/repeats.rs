//! Jumping over one word that is repeated many times, as in 2^k - 1.
//!
//! Let W be 2^64. Suppose that the jump of a term's lowest word has the multiplier m, and adds D to
//! the term. If W divides D, the new term has the same lowest word, and its jump adds D·m/W. So the
//! word recurs as often as W divides D, and the additions form a geometric series.
//!
//! Here is an example with W = 2 under the shortcut rule. From 15 the first step adds 8, which 2
//! divides three times. The steps add 8, 12, 18 and 27, and lead to 80.

use core::mem;

use num_bigint::BigInt;

use super::MAX_WORDS;
use super::recursion::{LEAF_WORDS, Recursion, WORD_EFFORT};
use crate::integers::Repr;

impl Recursion<'_> {
    /// Takes `n` through all repeats of its lowest word and returns true, if there are many.
    pub async fn pass_repeated_word(&mut self, n: &mut BigInt) -> bool {
        if self.trace.is_stopped || !self.radix.is_binary() {
            return false;
        }
        let word = i128::from(n.low_bits());
        let mut trial = self.trace.clone();
        let (multiplier, addend) = trial.follow_word(self.table, self.radix, word);
        let first_addition = (&*n >> 64u8) * multiplier + addend - &*n;
        let available =
            first_addition.trailing_zeros().map_or(0, |zeros| zeros / 64).min(MAX_WORDS);
        // A few repeats are not worth a product of the whole term.
        if trial.is_stopped || available < LEAF_WORDS.max(n.bits() / 64 / 16) {
            return false;
        }

        // The trace may stop in the middle of a word. If it does not, this last jump changes nothing.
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

        if multiplier == self.radix.word {
            *n += first_addition * repeats;
        } else {
            // The sum is D/W^(r-1) times (m^r - W^r)/(m - W), for r repeats.
            let power = self.products.power(&multiplier.into(), repeats).await;
            let series = (power - (BigInt::ONE << (64 * repeats))) / (multiplier - self.radix.word);
            *n += self.products.product_of(first_addition >> (64 * (repeats - 1)), series).await;
        }
        *n = ((mem::take(n) - word) >> 64u8) * last_multiplier + last_addend;
        true
    }
}
