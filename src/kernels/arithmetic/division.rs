//! Divides huge numbers by means of multiplication.
//!
//! A quotient that is much shorter than the divisor depends almost entirely on the leading bits of
//! both numbers. So it is estimated from those bits, and then corrected with one product. A longer
//! quotient is found in two halves, as in long division with two large digits.
//!
//! For a decimal example, take 864,100 / 12,349. The leading digits give the estimate 8641 /
//! 123 = 70, rounded down. But 864,100 − 70·12,349 is −330, so the quotient is 69 and the remainder
//! is 12,019.

use alloc::boxed::Box;
use alloc::vec::Vec;

use num_bigint::BigInt;
use num_integer::Integer;

use super::Multiplier;

/// For a quotient of up to this many bits, plain long division is as quick as the recursion.
const SHORT_BITS: u64 = 64 * 64;

/// An estimate uses this many more bits of the divisor than the quotient has. It is then wrong by
/// at most 1.
const GUARD_BITS: u64 = 64;

/// Divides `n` by 2^`bits`. Returns the quotient and the remainder, which both have the sign of
/// `n`.
pub fn split_bits(n: BigInt, bits: u64) -> (BigInt, BigInt) {
    if n.bits() <= bits {
        return (BigInt::ZERO, n);
    }
    let (sign, magnitude) = n.into_parts();
    let halves = magnitude.iter_u64_digits().map(|limb| [limb as u32, (limb >> 32) as u32]);
    let mut low = halves.take(bits.div_ceil(64) as usize).collect::<Vec<_>>().into_flattened();
    low.truncate(bits.div_ceil(32) as usize);
    if let Some(top) = low.last_mut() {
        *top &= u32::MAX >> (bits.wrapping_neg() % 32);
    }
    (BigInt::from_biguint(sign, magnitude >> bits), BigInt::new(sign, low))
}

/// Divides `n` by a positive `divisor`. Returns the quotient, rounded down, and the remainder.
///
/// The time is that of one full product, multiplied by the depth of the recursion, which is
/// logarithmic.
pub async fn div_rem(n: BigInt, divisor: &BigInt, multiplier: &mut Multiplier) -> (BigInt, BigInt) {
    let quotient_bits = n.bits().saturating_sub(divisor.bits());
    if quotient_bits <= SHORT_BITS {
        let effort = (quotient_bits / 64 + 1) * (divisor.bits() / 64 + 1);
        multiplier.budget.spend_or_pause(effort).await;
        return n.div_mod_floor(divisor);
    }
    if divisor.bits() > quotient_bits + GUARD_BITS {
        let dropped = divisor.bits() - quotient_bits - GUARD_BITS;
        let (estimate, _) =
            Box::pin(div_rem(&n >> dropped, &(divisor >> dropped), multiplier)).await;
        let excess = n - multiplier.product_of(estimate.clone(), divisor.clone()).await;
        let (correction, remainder) = excess.div_mod_floor(divisor);
        return (estimate + correction, remainder);
    }
    let half = quotient_bits / 2;
    let (high, low) = split_bits(n, half);
    let (upper, carried) = Box::pin(div_rem(high, divisor, multiplier)).await;
    let (lower, remainder) = Box::pin(div_rem((carried << half) + low, divisor, multiplier)).await;
    ((upper << half) + lower, remainder)
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::kernels::budget::{Budget, complete};

    #[test]
    fn quotients_agree_with_num_bigint_at_every_shape() {
        let sizes = [1, 64, 4096, 4097, 4161, 9000, 40_000, 300_000];
        for (quotient_bits, divisor_bits) in iproduct!(sizes, sizes) {
            let divisor = BigInt::from(3).pow(divisor_bits * 631 / 1000 + 1);
            let multiple = (&divisor << quotient_bits) - &divisor;
            for (n, budget) in [(&multiple - 1, Budget::ENDLESS), (-&multiple, Budget::new(0))] {
                let n: BigInt = n;
                assert!(
                    complete(div_rem(n.clone(), &divisor, &mut Multiplier::new(budget)))
                        == n.div_mod_floor(&divisor)
                );
            }
        }
    }
}
