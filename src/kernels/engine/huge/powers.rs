//! Multipliers that are powers of one number, as those of 3n+1, 5n+1 and Hydra are.
//!
//! Such a multiplier need not be computed from its two halves, because its exponent is known. Jumps
//! of equal length have similar exponents, so a few stored powers serve for all of them. For example,
//! 3^1000 and 3^1005 both use the stored 3^992, and are corrected by the short powers 3^8 and 3^13.
//! That halves the number of transforms in a jump.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use num_bigint::BigInt;

use crate::kernels::arithmetic::{Factor, Multiplier};

/// A power with at most this exponent is computed directly, and not from a stored square root.
const MAX_DIRECT_EXPONENT: u64 = 1 << 9;

#[derive(Debug)]
pub struct Powers {
    root: BigInt,
    stored: BTreeMap<u64, Factor>,
}

/// The stored exponent at or below `exponent`. Near e, the stored exponents are about √e apart,
/// which is also how much the exponents of equally long jumps vary.
fn rounded(exponent: u64) -> u64 {
    exponent & u64::MAX << (exponent.max(1).ilog2() / 2)
}

impl Powers {
    pub fn new(root: u64) -> Self {
        Self { root: root.into(), stored: BTreeMap::new() }
    }

    /// Multiplies `n` by the root to the power `exponent`.
    pub async fn times(&mut self, n: BigInt, exponent: u64, products: &mut Multiplier) -> BigInt {
        let stored_exponent = rounded(exponent);
        let n = products.product_of(n, self.root.pow((exponent - stored_exponent) as u32)).await;
        let power = self.power(stored_exponent, products).await;
        products.product(n.into(), power).await
    }

    /// Frees the powers that are too long to be of use for a term of this length.
    pub fn trim(&mut self, term_bits: u64) {
        self.stored.retain(|_, power| power.value.bits() <= 2 * term_bits);
    }

    async fn power(&mut self, exponent: u64, products: &mut Multiplier) -> &mut Factor {
        if !self.stored.contains_key(&exponent) {
            let half = if exponent <= MAX_DIRECT_EXPONENT { 0 } else { rounded(exponent / 2) };
            let mut power = self.root.pow((exponent - 2 * half) as u32);
            if half > 0 {
                let root = Box::pin(self.power(half, products)).await;
                let square = products.square(&root.value).await;
                power = products.product_of(square, power).await;
            }
            self.stored.insert(exponent, power.into());
        }
        self.stored.get_mut(&exponent).expect("it has just been stored")
    }
}
