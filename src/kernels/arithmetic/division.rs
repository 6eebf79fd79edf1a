//! Divides very long integers by means of multiplication.
//!
//! If a quotient is much shorter than the divisor, it depends almost entirely on the leading bits
//! of the dividend and the divisor. So such a quotient is estimated from those bits, and then
//! corrected with one multiplication. A longer quotient is found in two halves, first the upper and
//! then the lower, as in long division.
//!
//! For a decimal example, take 864,100 / 12,349. Dropping two digits of each number gives the
//! estimate 8641 / 123 = 70, rounded down. But 864,100 - 70·12,349 is -330, so the estimate is too
//! large by 1. The quotient is 69 and the remainder is 12,019.

use alloc::boxed::Box;
use alloc::vec::Vec;

use num_bigint::BigInt;
use num_integer::Integer;

use super::Multiplier;

/// A quotient of up to this many bits is computed by num-bigint. At that size, num-bigint's long
/// division is as quick as the recursion in [`div_rem`]. Benchmark: `rules -- growth`.
const SHORT_BITS: u64 = 64 * 64;

/// To estimate a quotient of q bits, [`div_rem`] keeps the leading q + `GUARD_BITS` bits of the
/// divisor. The estimate is then wrong by at most 1.
const GUARD_BITS: u64 = 64;

/// Divides `n` by 2^`bits`. Returns the quotient and the remainder, which both have the sign of
/// `n`. For example, -13 divided by 2^2 gives (-3, -1).
pub fn split_bits(n: BigInt, bits: u64) -> (BigInt, BigInt) {
    if n.bits() <= bits {
        return (BigInt::ZERO, n);
    }
    let (sign, magnitude) = n.into_parts();
    // Split each 64-bit piece (limb) in two, because num-bigint builds a number from 32-bit pieces.
    let halves = magnitude.iter_u64_digits().map(|limb| [limb as u32, (limb >> 32) as u32]);
    let mut low = halves.take(bits.div_ceil(64) as usize).collect::<Vec<_>>().into_flattened();
    low.truncate(bits.div_ceil(32) as usize);
    // The top piece keeps only its low `bits % 32` bits, or all its bits if `bits % 32` is 0.
    if let Some(top) = low.last_mut() {
        *top &= u32::MAX >> (bits.wrapping_neg() % 32);
    }
    (BigInt::from_biguint(sign, magnitude >> bits), BigInt::new(sign, low))
}

/// Divides `n` by a positive `divisor`. Returns the quotient, rounded down, and the remainder.
///
/// The function is recursive. Each level takes about as long as one full-length multiplication. The
/// number of levels is logarithmic in the length of the quotient. The division pauses whenever it
/// has done as much work as `multiplier.budget` allows.
pub async fn div_rem(n: BigInt, divisor: &BigInt, multiplier: &mut Multiplier) -> (BigInt, BigInt) {
    let quotient_bits = n.bits().saturating_sub(divisor.bits());
    if quotient_bits <= SHORT_BITS {
        // Estimate the work. Long division multiplies each 64-bit piece of the quotient by each
        // piece of the divisor.
        let effort = (quotient_bits / 64 + 1) * (divisor.bits() / 64 + 1);
        multiplier.budget.spend_or_pause(effort).await;
        return n.div_mod_floor(divisor);
    }
    if divisor.bits() > quotient_bits + GUARD_BITS {
        // The quotient is much shorter than the divisor, so estimate it from the leading bits.
        let dropped = divisor.bits() - quotient_bits - GUARD_BITS;
        let (estimate, _) =
            Box::pin(div_rem(&n >> dropped, &(divisor >> dropped), multiplier)).await;
        let excess = n - multiplier.product_once(estimate.clone(), divisor.clone()).await;
        let (correction, remainder) = excess.div_mod_floor(divisor);
        return (estimate + correction, remainder);
    }
    // Divide the high part of `n` first. Its remainder is carried into the low part.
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
