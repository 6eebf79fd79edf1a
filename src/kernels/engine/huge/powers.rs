//! Multipliers that are powers of one number, as those of 3n+1, 5n+1 and Hydra are.
//!
//! Such a multiplier need not be multiplied up from its halves. The exponents of equally long jumps
//! lie within about their square root of one another, so a few stored powers, each times a short
//! one, serve for all. That halves the transforms of a jump.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use num_bigint::BigInt;

use crate::kernels::arithmetic::{Factor, Multiplier};

/// Up to this exponent a power is found at once.
const SHORT_EXPONENT: u64 = 1 << 9;

#[derive(Debug)]
pub struct Powers {
    root: BigInt,
    stored: BTreeMap<u64, Factor>,
}

/// The stored exponent at or below `exponent`. They are about a standard deviation apart.
fn rounded(exponent: u64) -> u64 {
    exponent & u64::MAX << (exponent.max(1).ilog2() / 2)
}

impl Powers {
    pub fn new(root: u64) -> Self {
        Self { root: root.into(), stored: BTreeMap::new() }
    }

    /// `n` times the root to the power `exponent`. The jump began at a term of `term_bits`.
    pub async fn times(
        &mut self,
        n: BigInt,
        exponent: u64,
        term_bits: u64,
        products: &mut Multiplier,
    ) -> BigInt {
        let stored: u64 = rounded(exponent);
        let power: &mut Factor = self.power(stored, products).await;
        let product: BigInt = products.product(&mut n.into(), power).await;
        // A long power serves too seldom to repay the memory of its transforms. Exact hits come
        // from a rule like Hydra, which needs only one power of each length.
        if power.value.bits() > term_bits / if stored == exponent { 2 } else { 16 } {
            power.shrink();
        }
        products.product_of(product, self.root.pow((exponent - stored) as u32)).await
    }

    /// Frees what a term of so many bits cannot use.
    pub fn trim(&mut self, term_bits: u64) {
        self.stored.retain(|_, power| power.value.bits() <= 2 * term_bits);
    }

    async fn power(&mut self, exponent: u64, products: &mut Multiplier) -> &mut Factor {
        if !self.stored.contains_key(&exponent) {
            let half: u64 = if exponent <= SHORT_EXPONENT { 0 } else { rounded(exponent / 2) };
            let mut power: BigInt = self.root.pow((exponent - 2 * half) as u32);
            if half > 0 {
                let root: &Factor = Box::pin(self.power(half, products)).await;
                let square: BigInt = products.square(&root.value).await;
                power = products.product_of(square, power).await;
            }
            self.stored.insert(exponent, power.into());
        }
        self.stored.get_mut(&exponent).expect("it has just been stored")
    }
}
