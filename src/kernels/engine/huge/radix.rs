//! Splitting huge numbers into words.
//!
//! If the jump table's base is a power of two, a word is 64 bits and splitting is a shift. For any
//! other base, a word is as many digits as fit 64 bits, and splitting is a division. For example,
//! with the base 486 a word has 7 digits, and so W = 486^7 values.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::kernels::arithmetic::{Multiplier, div_rem, split_bits};

#[derive(Debug)]
pub struct Radix {
    /// The number W of values that a word can have.
    pub word: i128,
    /// The digits in a word.
    pub digits: u32,
    /// The powers of W that have been computed, by their exponents.
    powers: BTreeMap<u64, BigInt>,
}

impl Radix {
    pub fn new(base: u64) -> Self {
        let (word, digits): (i128, u32) = match base.is_power_of_two() {
            true => (1 << 64, 64 / base.ilog2()),
            false => (base.pow(u64::MAX.ilog(base)).into(), u64::MAX.ilog(base)),
        };
        Self { word, digits, powers: BTreeMap::new() }
    }

    #[inline]
    pub fn is_binary(&self) -> bool {
        self.word == 1 << 64
    }

    /// Frees the powers that are too long to be of use for a term of this length.
    pub fn trim(&mut self, term_bits: u64) {
        self.powers.retain(|_, power| power.bits() <= term_bits);
    }

    /// Leaves h in `n` and returns x, where `n` was h·W + x and x is nearer zero than W.
    #[inline]
    pub fn take_word(&self, n: &mut BigInt) -> i128 {
        let (high, low) = n.div_rem(&self.word.into());
        *n = high;
        low.to_i128().expect("less than a word")
    }

    /// Returns (h, x), where `n` is h·W^`words` + x and x is nearer zero than W^`words`.
    pub async fn split(
        &mut self,
        n: BigInt,
        words: u64,
        multiplier: &mut Multiplier,
    ) -> (BigInt, BigInt) {
        if self.is_binary() {
            return split_bits(n, 64 * words);
        }
        div_rem(n, self.power(words, multiplier).await, multiplier).await
    }

    /// Returns `n`·W^`words`.
    pub async fn shift(&mut self, n: BigInt, words: u64, multiplier: &mut Multiplier) -> BigInt {
        if self.is_binary() || words == 0 {
            return n << (64 * words);
        }
        let power = self.power(words, multiplier).await.clone();
        multiplier.product_of(n, power).await
    }

    async fn power(&mut self, words: u64, multiplier: &mut Multiplier) -> &BigInt {
        if !self.powers.contains_key(&words) {
            let mut power = BigInt::from(self.word.pow((words % 2) as u32));
            if words > 1 {
                let root = Box::pin(self.power(words / 2, multiplier)).await;
                power *= multiplier.square(root).await;
            }
            self.powers.insert(words, power);
        }
        &self.powers[&words]
    }
}
