use alloc::boxed::Box;

use num_bigint::BigInt;

use super::{Radix, Trace};
use crate::kernels::arithmetic::{Pace, product};
use crate::kernels::engine::JumpTable;

/// Up to this many words, splitting saves less than it costs.
pub const LEAF_WORDS: u64 = 64;

/// One huge jump, in progress.
#[derive(Debug)]
pub struct Recursion<'a> {
    pub table: &'a JumpTable,
    pub radix: Radix,
    pub trace: Trace,
    pub pace: Pace,
}

impl Recursion<'_> {
    /// No more words than this can come before the last step.
    pub fn words_left(&self) -> u64 {
        if self.trace.is_stopped {
            0
        } else {
            self.trace.steps_left() / u64::from(self.radix.digits)
        }
    }

    /// Takes `n` through `words` words, or until the trace stops. Returns what `n` becomes and, if
    /// that is wanted, the product of the multipliers of the words that were used.
    pub async fn jump(
        &mut self,
        n: BigInt,
        words: u64,
        wants_multiplier: bool,
    ) -> (BigInt, BigInt) {
        let (pace, first_word): (Pace, u64) = (self.pace, self.trace.words);
        if self.trace.is_stopped {
            return (n, BigInt::ONE);
        }
        let (high, mut low) = self.radix.split(n, words, pace).await;
        let mut multiplier = BigInt::ONE;
        let needs_multiplier: bool = wants_multiplier || high != BigInt::ZERO;
        if words <= LEAF_WORDS {
            pace.pause().await;
            self.leaf(&mut low, words, Some(&mut multiplier));
        } else {
            let (midway, first) = Box::pin(self.jump(low, words / 2, needs_multiplier)).await;
            let second: BigInt;
            (low, second) = Box::pin(self.jump(midway, words - words / 2, needs_multiplier)).await;
            if needs_multiplier {
                multiplier = product(&first, &second, pace).await;
            }
        }
        let unused: u64 = words - (self.trace.words - first_word);
        let high: BigInt = product(&high, &multiplier, pace).await;
        (self.radix.shift(high, unused, pace).await + low, multiplier)
    }

    /// The same a word at a time, in place.
    pub fn leaf(&mut self, n: &mut BigInt, words: u64, mut multiplier: Option<&mut BigInt>) {
        for _ in 0..words {
            if self.trace.is_stopped {
                return;
            }
            let low: i128 = self.radix.take_word(n);
            let (factor, addend) = self.trace.word(self.table, &self.radix, low);
            *n *= factor;
            *n += addend;
            if let Some(multiplier) = &mut multiplier {
                **multiplier *= factor;
            }
        }
    }
}
