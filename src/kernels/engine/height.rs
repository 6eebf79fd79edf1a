//! Heights, which compare huge terms without computing them.
//!
//! The height of a number is the base-2 logarithm of its magnitude, in fixed point. Multiplying a
//! term adds to its height. For example, 3^1000 has the height of 1584.96 doublings, and so it is
//! less than 2^1585.

use num_bigint::BigInt;

use crate::integers::Wide;

const FRACTION_BITS: u32 = 52;

/// The height of a factor of 2. Heights of up to 2^10 doublings fit `i64`.
pub const DOUBLING: i64 = 1 << FRACTION_BITS;

/// If two heights differ by more than this, the greater height belongs to the greater term.
///
/// The tolerance is 2^-16 doublings, and a height is wrong by less than 2^-20 doublings. Of that
/// error, 2^-24 comes from [`of_term`]. A huge jump then adds up to 2^29 table entries. Their
/// rounding contributes 2^-21, and their addends contribute 2^-22.
pub const TOLERANCE: i128 = (DOUBLING >> 16) as i128;

/// The logarithm of a positive `n`, cut off after `places` binary places.
const fn logarithm(n: u64, places: u32) -> i64 {
    // The mantissa lies in [1, 2), with 63 bits after the point. Squaring doubles its logarithm.
    let (mut mantissa, mut log, mut place) = (n << n.leading_zeros(), n.ilog2() as i64, 0);
    while place < places {
        let square = mantissa as u128 * mantissa as u128;
        let bit = (square >> 127) as u32;
        (mantissa, log, place) = ((square >> (63 + bit)) as u64, 2 * log + bit as i64, place + 1);
    }
    log << (FRACTION_BITS - places)
}

/// The height of a positive factor, too low by less than 2^-51 doublings.
pub const fn of_factor(factor: u64) -> i64 {
    logarithm(factor, FRACTION_BITS)
}

/// The height of `leading`·2^`dropped`.
fn of_leading_bits(leading: u128, dropped: u64) -> i128 {
    let excess = u64::BITS.saturating_sub(leading.leading_zeros());
    let top = ((leading >> excess) as u64).max(1);
    i128::from(dropped + u64::from(excess)) * i128::from(DOUBLING) + i128::from(logarithm(top, 25))
}

fn of_big(term: &BigInt) -> i128 {
    let limbs = term.iter_u64_digits();
    let dropped = 64 * limbs.len().saturating_sub(2) as u64;
    of_leading_bits(limbs.rev().take(2).fold(0, |top, limb| top << 64 | u128::from(limb)), dropped)
}

/// The height of a magnitude, too low by less than 2^-24 doublings. The height of 0 is taken as 0.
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
