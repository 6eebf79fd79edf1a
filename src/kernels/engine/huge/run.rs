//! Runs: the same word many times over, as from 2^k - 1.
//!
//! If a word with multiplier m moves n by D, the same word moves the next term by D·m/W. So it
//! recurs as often as W divides D, and those moves add up to a geometric series.

use core::mem;

use num_bigint::BigInt;

use super::MAX_WORDS;
use super::recursion::{LEAF_WORDS, Recursion};
use crate::integers::Repr;

/// Tracing this many words takes about 100 µs.
const WORDS_PER_SLICE: u64 = 1 << 11;

impl Recursion<'_> {
    /// Takes `n` through its run, if it has a long one.
    pub async fn run(&mut self, n: &mut BigInt) -> bool {
        if self.trace.is_stopped || !self.radix.is_binary() {
            return false;
        }
        let word: i128 = n.low_bits().into();
        let mut trial = self.trace.clone();
        let (multiplier, addend) = trial.word(self.table, self.radix, word);
        let first_move: BigInt = (&*n >> 64u8) * multiplier + addend - &*n;
        let length: u64 = first_move.trailing_zeros().map_or(0, |zeros| zeros / 64).min(MAX_WORDS);
        // A short run is not worth a product of the whole term.
        if trial.is_stopped || length < LEAF_WORDS.max(n.bits() / 64 / 16) {
            return false;
        }

        let (mut repeats, mut last): (u64, (i128, i128)) = (0, (self.radix.word, word));
        while repeats < length && !self.trace.is_stopped {
            let taken: (i128, i128) = self.trace.word(self.table, self.radix, word);
            if self.trace.is_stopped {
                last = taken
            } else {
                repeats += 1
            }
            if repeats.is_multiple_of(WORDS_PER_SLICE) {
                self.products.pace.pause().await;
            }
        }
        if multiplier == self.radix.word {
            *n += first_move * repeats;
        } else {
            let grown: BigInt = self.products.power(&multiplier.into(), repeats).await;
            let series = (grown - (BigInt::ONE << (64 * repeats))) / (multiplier - self.radix.word);
            *n += self.products.product_of(first_move >> (64 * (repeats - 1)), series).await;
        }
        *n = ((mem::take(n) - word) >> 64u8) * last.0 + last.1;
        true
    }
}
