use alloc::boxed::Box;
use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::{Pace, exact};

/// The longest factor of one slice, whose product takes about a millisecond.
const SLICE_BITS: u64 = 1 << 17;

/// The quotient and the remainder of `n` by 2^`bits`, both with the sign of `n`.
pub fn split_bits(n: BigInt, bits: u64) -> (BigInt, BigInt) {
    if n.bits() <= bits {
        return (BigInt::ZERO, n);
    }
    let (sign, magnitude) = n.into_parts();
    let mut low: Vec<u32> = magnitude.iter_u32_digits().take(bits.div_ceil(32) as usize).collect();
    if let Some(top) = low.last_mut() {
        *top &= u32::MAX >> (bits.wrapping_neg() % 32);
    }
    (BigInt::from_biguint(sign, magnitude >> bits), BigInt::new(sign, low))
}

pub async fn product(a: &BigInt, b: &BigInt, pace: Pace) -> BigInt {
    if pace == Pace::Whole || a.bits().saturating_mul(b.bits()) <= SLICE_BITS * SLICE_BITS {
        pace.pause().await;
        let magnitude: BigUint = exact::product(a.magnitude(), b.magnitude());
        return BigInt::from_biguint(a.sign() * b.sign(), magnitude);
    }
    // Karatsuba's split, down to products that fit a slice.
    let half: u64 = a.bits().max(b.bits()) / 2;
    let [(a_high, a_low), (b_high, b_low)] = [a, b].map(|n| split_bits(n.clone(), half));
    let low = Box::pin(product(&a_low, &b_low, pace)).await;
    let high = Box::pin(product(&a_high, &b_high, pace)).await;
    let both = Box::pin(product(&(a_high + a_low), &(b_high + b_low), pace)).await;
    let middle = both - &high - &low;
    (((high << half) + middle) << half) + low
}

pub async fn power(base: &BigInt, exponent: u64, pace: Pace) -> BigInt {
    let mut power = BigInt::ONE;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = product(&power, &power, pace).await;
        if exponent >> bit & 1 == 1 {
            power *= base;
        }
    }
    power
}
