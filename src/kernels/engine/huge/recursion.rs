//! The recursion of a *huge jump*, which takes many steps at once on a very large term.
//!
//! The term is cut into *words* of up to 64 bits. Let W be the number of values that a word can
//! have. Write the term as h·W^k + x, where x consists of the lowest k words. The low part x alone
//! decides the next steps, and those steps multiply the high part h by a number m, the
//! *multiplier*. Taking those steps is a jump of k words, and k is the *length* of the jump. The
//! *multiplier of a word* is the m of a jump of that one word.
//!
//! The recursion advances x by two jumps of k/2 words each, and then adds h·m. Here m is the
//! product of the multipliers of those two jumps. A short jump is not split. It is a *leaf* of the
//! recursion, and handles its words one at a time. The parent module has pseudocode and an example.
//!
//! The code differs from that pseudocode in two ways. It computes m only where m is needed. Also,
//! under some rules all multipliers are powers of one number. The code then takes m from the cache
//! [`Powers`], instead of computing it from the two shorter jumps.

use alloc::boxed::Box;
use core::mem;

use num_bigint::{BigInt, Sign};

use super::limbs::Limbs;
use super::trace::Exponents;
use super::{MAX_WORDS, Powers, Radix, Trace};
use crate::kernels::arithmetic::{Factor, Multiplier};
use crate::kernels::engine::JumpTable;

/// The maximum number of words in a leaf. Up to this length, splitting a jump in halves costs more
/// than it saves. Benchmark: `huge`.
pub const LEAF_WORDS: u64 = 128;

/// The approximate cost of finding the steps that one word decides. The unit is one step on a
/// machine integer.
pub const WORD_EFFORT: u64 = 16;

/// One huge jump, in progress.
#[derive(Debug)]
pub struct Recursion<'a> {
    /// Gives the next few steps for each value of the term's lowest *digit*. A digit is in the
    /// table's own base, which is smaller than W. A word consists of several digits.
    pub table: &'a JumpTable,
    /// Counts the steps and the words. It stops the jump early if the jump would otherwise exceed
    /// one of the caller's limits.
    pub trace: Trace,
    /// Divides and multiplies by powers of W.
    pub radix: &'a mut Radix,
    /// Multiplies large numbers. It also holds the budget, which says when the jump must pause.
    pub products: &'a mut Multiplier,
    /// The cached powers of an odd number r. This is `Some` if every multiplier has the form
    /// ±2^a·r^b.
    pub powers: Option<&'a mut Powers>,
}

impl Recursion<'_> {
    /// The number of words in a full leaf, for the rule of `self.table`. It is a multiple of 8.
    ///
    /// The aim is a leaf whose multiplier fills about [`LEAF_WORDS`] words. If the terms tend to
    /// grow, each word of the leaf adds more than one word to the multiplier. So in that case this
    /// function returns fewer than `LEAF_WORDS` words.
    fn leaf_words(&self) -> u64 {
        // A `mean_multiplier_length` of 1024 means that a multiplier is as long as its word.
        let fitting = LEAF_WORDS * 1024 / self.table.sizes.mean_multiplier_length.max(1024);
        (fitting & !7).max(8)
    }

    /// Chooses the number of words for a jump. `max_words` is an upper limit. Unless the jump is
    /// shorter than a leaf, the result is the length of a leaf times a power of two.
    ///
    /// With this rounding, the same few lengths occur again and again, so the jumps can reuse
    /// cached powers. The numbers in such jumps also have convenient sizes for multiplication by
    /// Fourier transforms.
    pub fn rounded_length(&self, max_words: u64) -> u64 {
        // A word has `radix.digits` digits, and each digit takes at least one step. So the steps
        // that are left allow only a certain number of words. A jump may safely be longer, because
        // the trace stops it at the step limit. Rounding down can nearly halve the length, so that
        // number is doubled first. Otherwise the jump could end well short of the step limit.
        let words_before_last_step = self.trace.steps_left() / u64::from(self.radix.digits);
        let words = max_words.min(2 * words_before_last_step).clamp(1, MAX_WORDS);
        let doublings = (words / self.leaf_words()).max(1).ilog2();
        (self.leaf_words() << doublings).min(words)
    }

    /// Advances `n` by a jump whose length is `words`. The trace may stop the jump earlier.
    ///
    /// Returns the new value of `n`, and the combined multiplier of the words that were used. That
    /// multiplier is valid only if `wants_multiplier` is true and `self.powers` is `None`.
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
        // Splitting the term divided `high` by W once for each word of the jump. If the trace
        // stopped the jump early, some words were not used. For each of those, the division is
        // undone.
        let unused_words = words - (self.trace.words - words_before);
        (self.radix.shift(high, unused_words, self.products).await + low, multiplier)
    }

    /// Like [`jump`](Self::jump), but `n` must have no high part: its magnitude is below W^`words`.
    /// This method runs either one leaf or two jumps of half the length.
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

    /// Advances `n` by a jump whose length is `words`, and handles one word at a time. The trace
    /// may stop the leaf earlier.
    ///
    /// If `multiplier` is `Some`, its value is multiplied by the multiplier of each word.
    pub async fn leaf(&mut self, n: &mut BigInt, words: u64, multiplier: Option<&mut BigInt>) {
        let words_before = self.trace.words;
        self.pass_words(n, words, multiplier);
        let effort = (self.trace.words - words_before) * (WORD_EFFORT + n.bits() / 64);
        self.products.budget.spend_or_pause(effort).await;
    }

    /// Does the arithmetic of [`leaf`](Self::leaf), without counting its cost or pausing.
    fn pass_words(&mut self, n: &mut BigInt, words: u64, mut multiplier: Option<&mut BigInt>) {
        if self.trace.is_stopped {
            return;
        }
        // If W is 2^64, `Limbs` can remove the lowest word without shifting the whole number.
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
