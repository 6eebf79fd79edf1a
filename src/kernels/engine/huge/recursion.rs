//! The recursion of a huge jump, which the parent module describes in pseudocode.
//!
//! The code departs from the pseudocode in two ways. It computes the product m of the multipliers
//! only where m is needed. And if all multipliers are powers of one number, it takes m from
//! [`Powers`] instead of multiplying m1 by m2.

use alloc::boxed::Box;
use core::mem;

use num_bigint::{BigInt, Sign};

use super::limbs::Limbs;
use super::trace::Exponents;
use super::{MAX_WORDS, Powers, Radix, Trace};
use crate::kernels::arithmetic::{Factor, Multiplier};
use crate::kernels::engine::JumpTable;

/// Up to this many words, splitting saves less than it costs. This was tuned with the benchmark
/// `huge`.
pub const LEAF_WORDS: u64 = 128;

/// The effort of following the digits of one word.
pub const WORD_EFFORT: u64 = 16;

/// One huge jump, in progress.
#[derive(Debug)]
pub struct Recursion<'a> {
    pub table: &'a JumpTable,
    pub trace: Trace,
    pub radix: &'a mut Radix,
    pub products: &'a mut Multiplier,
    pub powers: Option<&'a mut Powers>,
}

impl Recursion<'_> {
    /// The words of a leaf. Both its number and its multiplier fit about [`LEAF_WORDS`].
    fn leaf_words(&self) -> u64 {
        let fitting = LEAF_WORDS * 1024 / self.table.sizes.mean_multiplier_length.max(1024);
        (fitting & !7).max(8)
    }

    /// A good length for a jump of at most `max_words`, which is a leaf times a power of two.
    ///
    /// Jumps of such lengths recur, so they can reuse stored powers. Their products also fill the
    /// transforms well.
    pub fn rounded_length(&self, max_words: u64) -> u64 {
        let words_before_last_step = self.trace.steps_left() / u64::from(self.radix.digits);
        let words = max_words.min(2 * words_before_last_step).clamp(1, MAX_WORDS);
        let doublings = (words / self.leaf_words()).max(1).ilog2();
        (self.leaf_words() << doublings).min(words)
    }

    /// Takes `n` through `words` words, or until the trace stops.
    ///
    /// Returns what `n` becomes. If `wants_multiplier` is true, the second result is the product of
    /// the multipliers of the words that were used.
    pub async fn jump(
        &mut self,
        n: BigInt,
        words: u64,
        wants_multiplier: bool,
    ) -> (BigInt, Factor) {
        if self.trace.is_stopped {
            return (n, BigInt::ONE.into());
        }
        let (words_before, exponents_before) = (self.trace.words, self.trace.exponents);
        let (high, low) = self.radix.split(n, words, self.products).await;
        let has_high = high.sign() != Sign::NoSign;
        let needs_multiplier = self.powers.is_none() && (wants_multiplier || has_high);
        let (low, mut multiplier) = self.jump_in_halves(low, words, needs_multiplier).await;
        if !has_high {
            return (low, multiplier);
        }

        let high = match &mut self.powers {
            None => self.products.product(high.into(), &mut multiplier).await,
            Some(powers) => {
                let Exponents { root, two, minus_one } = self.trace.exponents - exponents_before;
                let product = powers.times(high, root, self.products).await << two;
                if minus_one % 2 == 1 { -product } else { product }
            }
        };
        let unused_words = words - (self.trace.words - words_before);
        (self.radix.shift(high, unused_words, self.products).await + low, multiplier)
    }

    /// Like [`jump`](Self::jump), for an `n` that has at most `words` words.
    async fn jump_in_halves(
        &mut self,
        mut n: BigInt,
        words: u64,
        wants_multiplier: bool,
    ) -> (BigInt, Factor) {
        let mut multiplier = BigInt::ONE;
        if words <= self.leaf_words() {
            self.leaf(&mut n, words, wants_multiplier.then_some(&mut multiplier)).await;
            return (n, multiplier.into());
        }
        let (n, mut first) = Box::pin(self.jump(n, words / 2, wants_multiplier)).await;
        let (n, second) = Box::pin(self.jump(n, words - words / 2, wants_multiplier)).await;
        if wants_multiplier {
            multiplier = self.products.product(second, &mut first).await;
        }
        (n, multiplier.into())
    }

    /// Takes `n` through `words` words one at a time, or until the trace stops. If there is a
    /// `multiplier`, it is multiplied by the multiplier of each word.
    pub async fn leaf(&mut self, n: &mut BigInt, words: u64, multiplier: Option<&mut BigInt>) {
        let words_before = self.trace.words;
        self.pass_words(n, words, multiplier);
        let effort = (self.trace.words - words_before) * (WORD_EFFORT + n.bits() / 64);
        self.products.budget.spend_or_pause(effort).await;
    }

    fn pass_words(&mut self, n: &mut BigInt, words: u64, mut multiplier: Option<&mut BigInt>) {
        if self.trace.is_stopped {
            return;
        }
        let mut limbs = self.radix.is_binary().then(|| Limbs::new(n, words));
        for _ in 0..words {
            let word = limbs.as_mut().map_or_else(|| self.radix.take_word(n), Limbs::take_word);
            let (factor, addend) = self.trace.follow_word(self.table, self.radix, word);
            match &mut limbs {
                Some(limbs) => limbs.multiply_add(factor, addend),
                None => *n = mem::take(n) * factor + addend,
            }
            if let Some(multiplier) = &mut multiplier {
                **multiplier *= factor;
            }
            if self.trace.is_stopped {
                break;
            }
        }
        if let Some(limbs) = limbs {
            *n = limbs.into_big();
        }
    }
}
