use alloc::boxed::Box;
use core::mem;

use num_bigint::{BigInt, Sign};

use super::limbs::Limbs;
use super::powers::Powers;
use super::trace::Exponents;
use super::{Radix, Trace};
use crate::kernels::arithmetic::{Factor, Multiplier, Pace};
use crate::kernels::engine::JumpTable;

/// Measured: up to this many words, splitting saves less than it costs.
pub const LEAF_WORDS: u64 = 128;

/// What the huge jumps of one trajectory keep for one another.
#[derive(Debug)]
pub struct Workspace {
    pub radix: Radix,
    pub products: Multiplier,
    /// If the table has a root.
    pub powers: Option<Powers>,
}

impl Workspace {
    pub fn new(table: &JumpTable, pace: Pace) -> Self {
        Self {
            radix: Radix::new(table.base),
            products: Multiplier::new(pace),
            powers: table.root.map(Powers::new),
        }
    }
}

/// One huge jump, in progress.
#[derive(Debug)]
pub struct Recursion<'a> {
    pub table: &'a JumpTable,
    pub trace: Trace,
    /// Those of the term at the outset.
    pub term_bits: u64,
    pub radix: &'a mut Radix,
    pub products: &'a mut Multiplier,
    pub powers: Option<&'a mut Powers>,
}

impl Recursion<'_> {
    /// The words of a leaf whose number and multiplier both fit [`LEAF_WORDS`]. Jumps of this
    /// times a power of two recur, and so do their stored powers, and their transforms are full.
    pub fn unit(&self) -> u64 {
        let fitting: u64 = LEAF_WORDS * 1024 / self.table.mean_size.max(1024);
        (fitting & !7).max(8)
    }

    /// No more words than this can come before the last step.
    pub fn words_left(&self) -> u64 {
        self.trace.steps_left() / u64::from(self.radix.digits)
    }

    /// Takes `n` through `words` words, or until the trace stops. Returns what `n` becomes and, if
    /// that is wanted, the product of the multipliers of the words that were used.
    pub async fn jump(&mut self, n: BigInt, words: u64, is_wanted: bool) -> (BigInt, Factor) {
        if self.trace.is_stopped {
            return (n, BigInt::ONE.into());
        }
        let (first_word, before): (u64, Exponents) = (self.trace.words, self.trace.exponents);
        let (high, low) = self.radix.split(n, words, self.products).await;
        let is_needed: bool = self.powers.is_none() && (is_wanted || high.sign() != Sign::NoSign);
        let (low, mut multiplier) = self.jump_in_parts(low, words, is_needed).await;
        if high.sign() == Sign::NoSign {
            return (low, multiplier);
        }
        let high: BigInt = match &mut self.powers {
            None => self.products.product(&mut high.into(), &mut multiplier).await,
            Some(powers) => {
                let Exponents { root, two, minus_one } = self.trace.exponents - before;
                let product: BigInt =
                    powers.times(high, root, self.term_bits, self.products).await << two;
                if minus_one % 2 == 1 { -product } else { product }
            }
        };
        let unused: u64 = words - (self.trace.words - first_word);
        (self.radix.shift(high, unused, self.products).await + low, multiplier)
    }

    /// The same for an `n` of at most `words` words.
    async fn jump_in_parts(
        &mut self,
        mut n: BigInt,
        words: u64,
        is_wanted: bool,
    ) -> (BigInt, Factor) {
        let mut multiplier = BigInt::ONE;
        if words <= self.unit() {
            self.products.pace.pause().await;
            self.leaf(&mut n, words, is_wanted.then_some(&mut multiplier));
        } else {
            let (midway, mut first) = Box::pin(self.jump(n, words / 2, is_wanted)).await;
            let mut second: Factor;
            (n, second) = Box::pin(self.jump(midway, words - words / 2, is_wanted)).await;
            if is_wanted {
                multiplier = self.products.product(&mut second, &mut first).await;
            }
        }
        (n, multiplier.into())
    }

    /// The same a word at a time, in place.
    pub fn leaf(&mut self, n: &mut BigInt, words: u64, mut multiplier: Option<&mut BigInt>) {
        let mut limbs: Option<Limbs> = self.radix.is_binary().then(|| Limbs::new(n, words));
        for _ in 0..words {
            if self.trace.is_stopped {
                break;
            }
            let low: i128 = limbs.as_mut().map_or_else(|| self.radix.divide(n), Limbs::take_word);
            let (factor, addend) = self.trace.word(self.table, self.radix, low);
            match &mut limbs {
                Some(limbs) => limbs.multiply_add(factor, addend),
                None => *n = mem::take(n) * factor + addend,
            }
            multiplier.iter_mut().for_each(|multiplier| **multiplier *= factor);
        }
        if let Some(limbs) = limbs {
            *n = limbs.into_big();
        }
    }
}
