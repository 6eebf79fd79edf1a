//! A cache of large powers of one number, which is called the *root*.
//!
//! A *huge jump* takes many steps at once on a very large term. It multiplies the high part of the
//! term by one number, the *multiplier* of those steps. In general, this multiplier is found by
//! splitting the jump into two halves, and taking the product of their multipliers. Under some
//! rules, however, the multiplier is always a power of one root, times a sign and a power of two.
//! The root is 3 under 3n+1 and under Hydra (the rule floor(3n/2)), and 5 under 5n+1. Under these
//! rules, the jump needs only the exponent, and gets the power from this cache.
//!
//! Jumps of equal length have similar exponents, so a few stored powers serve for all of them. For
//! example, 3^1000 is 3^992·3^8, and 3^1005 is 3^992·3^13. Both products use the stored 3^992, and
//! their other factors are small.
//!
//! Large numbers are multiplied with Fourier transforms. With this cache, the multipliers of two
//! halves need not be multiplied together, and a stored power can keep its transform for the next
//! product. These savings halve the number of transforms in a huge jump.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use num_bigint::BigInt;

use crate::kernels::arithmetic::{Factor, Multiplier};

/// A power is computed directly if its exponent is at most this value. A greater power is computed
/// by squaring a stored power. Benchmark: `huge`.
const MAX_DIRECT_EXPONENT: u64 = 1 << 9;

/// Multiplies by powers of `root`, and caches the large powers.
#[derive(Debug)]
pub struct Powers {
    root: BigInt,
    /// The powers computed so far. The key is the exponent. A [`Factor`] can keep its Fourier
    /// transform for later products.
    stored: BTreeMap<u64, Factor>,
}

/// Rounds `exponent` down by clearing the lower half of its bits. For example, 1000 becomes 992.
/// The cache stores powers only for such rounded exponents.
///
/// Near an exponent e, the rounded exponents are about √e apart. The exponents of equally long
/// jumps also vary by about √e, so those jumps share a few stored powers.
fn rounded(exponent: u64) -> u64 {
    exponent & u64::MAX << (exponent.max(1).ilog2() / 2)
}

impl Powers {
    pub fn new(root: u64) -> Self {
        Self { root: root.into(), stored: BTreeMap::new() }
    }

    /// Returns `n`·root^`exponent`.
    pub async fn times(&mut self, n: BigInt, exponent: u64, products: &mut Multiplier) -> BigInt {
        let stored_exponent = rounded(exponent);
        let n = products.product_once(n, self.root.pow((exponent - stored_exponent) as u32)).await;
        let power = self.power(stored_exponent, products).await;
        products.product(n.into(), power).await
    }

    /// Frees the powers that are too large to be useful for a term of `term_bits` bits.
    pub fn trim(&mut self, term_bits: u64) {
        self.stored.retain(|_, power| power.value.bits() <= 2 * term_bits);
    }

    /// Returns root^`exponent` from the cache. If the power is missing, it is computed and stored
    /// first.
    async fn power(&mut self, exponent: u64, products: &mut Multiplier) -> &mut Factor {
        if !self.stored.contains_key(&exponent) {
            // The power is (root^half)^2 times the small power root^(exponent - 2·half).
            let half = if exponent <= MAX_DIRECT_EXPONENT { 0 } else { rounded(exponent / 2) };
            let mut power = self.root.pow((exponent - 2 * half) as u32);
            if half > 0 {
                let half_power = Box::pin(self.power(half, products)).await;
                let square = products.square(&half_power.value).await;
                power = products.product_once(square, power).await;
            }
            self.stored.insert(exponent, power.into());
        }
        self.stored.get_mut(&exponent).expect("it has just been stored")
    }
}
