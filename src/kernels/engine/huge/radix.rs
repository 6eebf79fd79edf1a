use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::kernels::arithmetic::{Multiplier, div_rem, split_bits};

/// Splitting numbers into words: by shifts if the base is a power of two, and else by division.
#[derive(Debug)]
pub struct Radix {
    /// The radix W of a word.
    pub word: i128,
    /// The digits in a word.
    pub digits: u32,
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

    /// Frees what a term of so many bits cannot use.
    pub fn trim(&mut self, term_bits: u64) {
        self.powers.retain(|_, power| power.bits() <= term_bits);
    }

    /// Leaves h in `n` and returns x, where `n` was h·W + x and x is nearer zero than W.
    #[inline]
    pub fn divide(&self, n: &mut BigInt) -> i128 {
        let low: BigInt;
        (*n, low) = n.div_rem(&self.word.into());
        low.to_i128().expect("less than a word")
    }

    /// h and x, where `n` is h·W^`words` + x and x is nearer zero than W^`words`.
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

    /// `n`·W^`words`.
    pub async fn shift(&mut self, n: BigInt, words: u64, multiplier: &mut Multiplier) -> BigInt {
        if self.is_binary() || words == 0 {
            return n << (64 * words);
        }
        let power: BigInt = self.power(words, multiplier).await.clone();
        multiplier.product_of(n, power).await
    }

    async fn power(&mut self, words: u64, multiplier: &mut Multiplier) -> &BigInt {
        if !self.powers.contains_key(&words) {
            let mut power = BigInt::from(self.word.pow((words % 2) as u32));
            if words > 1 {
                let root: &BigInt = Box::pin(self.power(words / 2, multiplier)).await;
                power *= multiplier.square(root).await;
            }
            self.powers.insert(words, power);
        }
        &self.powers[&words]
    }
}
