//! Approximate logarithms. They let the caller compare very large terms without computing them.
//!
//! The *height* of a number is the base-2 logarithm of its magnitude, in fixed point. The comments
//! here measure heights in *doublings*: the number 2^k has a height of k doublings. Multiplying a
//! term by a factor adds the height of the factor to the height of the term. For example, 3 has a
//! height of 1.58496 doublings. So 3^1000 has a height of 1584.96 doublings, and is less than
//! 2^1585.

use num_bigint::BigInt;

use crate::integers::Wide;

/// The number of bits after the binary point in a height.
const FRACTION_BITS: u32 = 52;

/// One doubling in fixed point, which is the height of the number 2. Heights of up to 2^10
/// doublings fit `i64`.
pub const DOUBLING: i64 = 1 << FRACTION_BITS;

/// If two heights differ by more than this, the greater height belongs to the term of greater
/// magnitude.
///
/// The tolerance is 2^-16 doublings, which is well above the error of any height. To estimate a
/// height, the module `huge` takes a result of [`of_term`], and adds to it at most 2^29 heights
/// from a table. An entry of that table takes a term base·h + digit to multiplier·h + addend. For a
/// large h, that multiplies the term by almost exactly multiplier/base. So the entry stores the
/// height of this ratio, and ignores the two addends (digit and addend). There are three sources of
/// error, which add up to less than 2^-20 doublings:
///
/// | source | maximum error, in doublings |
/// |---|---|
/// | [`of_term`] | 2^-24 |
/// | the rounding of the table's heights | 2^-21 |
/// | the ignored addends | 2^-22 |
pub const TOLERANCE: i128 = (DOUBLING >> 16) as i128;

/// The height of a positive `n`, rounded down to the given number of binary places.
const fn logarithm(n: u64, places: u32) -> i64 {
    // The integer part of the logarithm is `ilog2`. The fraction is the logarithm of the mantissa.
    // The mantissa is `n` scaled into [1, 2), with 63 bits after the point. Squaring the mantissa
    // doubles its logarithm. So the next bit of the fraction is 1 if the square is 2 or more. In
    // that case the square is halved, which brings it back into [1, 2).
    let (mut mantissa, mut log, mut place) = (n << n.leading_zeros(), n.ilog2() as i64, 0);
    while place < places {
        let square = mantissa as u128 * mantissa as u128;
        let bit = (square >> 127) as u32;
        (mantissa, log, place) = ((square >> (63 + bit)) as u64, 2 * log + bit as i64, place + 1);
    }
    log << (FRACTION_BITS - places)
}

/// The height of a positive `factor`. The result is never too high, and its error is less than
/// 2^-51 doublings.
pub const fn of_factor(factor: u64) -> i64 {
    logarithm(factor, FRACTION_BITS)
}

/// The height of `leading`·2^`dropped`, computed from the highest 64 bits of `leading`.
fn of_leading_bits(leading: u128, dropped: u64) -> i128 {
    let excess = u64::BITS.saturating_sub(leading.leading_zeros());
    let top = ((leading >> excess) as u64).max(1);
    // With 25 binary places, the error stays below the 2^-24 that `of_term` promises.
    i128::from(dropped + u64::from(excess)) * i128::from(DOUBLING) + i128::from(logarithm(top, 25))
}

/// The height of `term`, computed from its two highest 64-bit digits.
fn of_big(term: &BigInt) -> i128 {
    let limbs = term.iter_u64_digits();
    let dropped = 64 * limbs.len().saturating_sub(2) as u64;
    of_leading_bits(limbs.rev().take(2).fold(0, |top, limb| top << 64 | u128::from(limb)), dropped)
}

/// The height of `term`. The result is never too high, and its error is less than 2^-24 doublings.
/// The height of 0 is taken as 0.
pub fn of_term(term: &Wide) -> i128 {
    match term {
        Wide::Small(term) => of_leading_bits(term.unsigned_abs(), 0),
        Wide::Big(term) => of_big(term),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heights_are_a_little_low_and_never_high() {
        // log2(3) is 1.95C01A39FBD687… in hexadecimal (OEIS A020857 has it in decimal).
        assert_eq!(of_factor(3), 0x19_5C01_A39F_BD68);
        for exponent in [1, 2, 40, 41, 80, 81, 1000, 15_601] {
            let ours = of_term(&(-BigInt::from(3).pow(exponent)).into());
            let error = i128::from(exponent) * i128::from(of_factor(3) + 1) - ours;
            assert!((0..TOLERANCE >> 8).contains(&error), "3^{exponent}");
            let doublings = i128::from(exponent) * i128::from(DOUBLING);
            assert_eq!(of_term(&(BigInt::ONE << exponent).into()), doublings);
        }
    }
}
