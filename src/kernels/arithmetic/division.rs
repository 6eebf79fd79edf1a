//! Dividing huge numbers by means of multiplication.
//!
//! A quotient that is much shorter than the divisor depends only on the leading bits of both
//! numbers. So it is estimated from those bits, and then corrected by one product. A longer quotient
//! is found in two halves, as in long division with two large digits.

use alloc::boxed::Box;
use alloc::vec::Vec;

use num_bigint::BigInt;
use num_integer::Integer;

use super::Multiplier;

/// Long division is as quick as the recursion while the quotient is this short.
const SHORT_BITS: u64 = 64 * 64;

/// An estimate uses this many more bits of the divisor than the quotient has. It is then wrong by
/// at most 1.
const GUARD_BITS: u64 = 64;

/// The quotient and the remainder of `n` by 2^`bits`, both with the sign of `n`.
pub fn split_bits(n: BigInt, bits: u64) -> (BigInt, BigInt) {
    if n.bits() <= bits {
        return (BigInt::ZERO, n);
    }
    let (sign, magnitude) = n.into_parts();
    let halves = magnitude.iter_u64_digits().map(|limb| [limb as u32, (limb >> 32) as u32]);
    let mut low: Vec<u32> =
        halves.take(bits.div_ceil(64) as usize).collect::<Vec<_>>().into_flattened();
    low.truncate(bits.div_ceil(32) as usize);
    if let Some(top) = low.last_mut() {
        *top &= u32::MAX >> (bits.wrapping_neg() % 32);
    }
    (BigInt::from_biguint(sign, magnitude >> bits), BigInt::new(sign, low))
}

/// The quotient, rounded down, and the remainder of `n` by a positive `divisor`, in the time of a
/// logarithmic number of products.
pub async fn div_rem(n: BigInt, divisor: &BigInt, multiplier: &mut Multiplier) -> (BigInt, BigInt) {
    let quotient_bits: u64 = n.bits().saturating_sub(divisor.bits());
    if quotient_bits <= SHORT_BITS {
        let effort = (quotient_bits / 64 + 1) * (divisor.bits() / 64 + 1);
        multiplier.budget.spend_or_pause(effort).await;
        return n.div_mod_floor(divisor);
    }
    if divisor.bits() > quotient_bits + GUARD_BITS {
        let dropped: u64 = divisor.bits() - quotient_bits - GUARD_BITS;
        let (estimate, _) =
            Box::pin(div_rem(&n >> dropped, &(divisor >> dropped), multiplier)).await;
        let excess = n - multiplier.product_of(estimate.clone(), divisor.clone()).await;
        let (correction, remainder) = excess.div_mod_floor(divisor);
        return (estimate + correction, remainder);
    }
    let half: u64 = quotient_bits / 2;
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
