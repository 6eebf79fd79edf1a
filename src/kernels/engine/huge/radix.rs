//! Splits very large integers into *words*.
//!
//! The engine takes several steps at once by looking them up in a table. The table has a base, and
//! its index is the term's lowest digit in that base. A word is a part of the term that holds as
//! many of these digits as fit in 64 bits. In this file, W is the number of values that a word can
//! have.
//!
//! If the base is a power of two, W is always 2^64, so that splitting is a shift. The word may then
//! have some bits left over above its last whole digit. For any other base, W is the greatest power
//! of the base that fits 64 bits, and splitting is a division. For example, with the base 486 a
//! word has 7 digits, and W is 486^7.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::kernels::arithmetic::{Multiplier, div_rem, split_bits};

/// Divides and multiplies by powers of W.
///
/// The async methods use their argument `products` to multiply. They pause when `products` has
/// spent its budget of work.
#[derive(Debug)]
pub struct Radix {
    /// The number W of values that a word can have.
    pub word: i128,
    /// The number of whole digits in a word.
    pub digits: u32,
    /// The powers of W computed so far. The key is the exponent.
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

    /// Whether W is 2^64. That is true if the base is a power of two.
    #[inline]
    pub fn is_binary(&self) -> bool {
        self.word == 1 << 64
    }

    /// Frees the cached powers that are too large to be useful. `term_bits` is the length of the
    /// current term in bits.
    pub fn trim(&mut self, term_bits: u64) {
        self.powers.retain(|_, power| power.bits() <= term_bits);
    }

    /// Removes the lowest word from `n` and returns it.
    ///
    /// If `n` was h·W + x with |x| < W, then `n` becomes h and the result is x. If `n` is negative,
    /// x is negative or zero.
    #[inline]
    pub fn take_word(&self, n: &mut BigInt) -> i128 {
        let (high, low) = n.div_rem(&self.word.into());
        *n = high;
        low.to_i128().expect("less than a word")
    }

    /// Returns (h, x) such that `n` is h·W^`words` + x and |x| < W^`words`.
    pub async fn split(
        &mut self,
        n: BigInt,
        words: u64,
        products: &mut Multiplier,
    ) -> (BigInt, BigInt) {
        if self.is_binary() {
            return split_bits(n, 64 * words);
        }
        div_rem(n, self.power(words, products).await, products).await
    }

    /// Returns `n`·W^`words`.
    pub async fn shift(&mut self, n: BigInt, words: u64, products: &mut Multiplier) -> BigInt {
        if self.is_binary() || words == 0 {
            return n << (64 * words);
        }
        let power = self.power(words, products).await.clone();
        products.product_once(n, power).await
    }

    /// Returns W^`words` from the cache. A missing power is computed by squaring, and then stored.
    async fn power(&mut self, words: u64, products: &mut Multiplier) -> &BigInt {
        if !self.powers.contains_key(&words) {
            let mut power = BigInt::from(self.word.pow((words % 2) as u32));
            if words > 1 {
                let half_power = Box::pin(self.power(words / 2, products)).await;
                power *= products.square(half_power).await;
            }
            self.powers.insert(words, power);
        }
        &self.powers[&words]
    }
}
