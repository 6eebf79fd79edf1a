//! Converting between the limbs of a number and the values of a transform.
//!
//! A limb is four 16-bit digits. The digits are *balanced*, so that they lie between -2^15 and 2^15
//! and their rounding errors mostly cancel. In decimal, for example, 28 would have the balanced
//! digits 3 and -2.

use itertools::Itertools;
use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

pub const DIGITS_PER_LIMB: usize = 4;

/// Half of the digits' radix, in each digit of a limb.
const BIAS: u64 = 0x8000_8000_8000_8000;

/// Products are checked modulo this number, which is the greatest prime of 64 bits.
const PRIME: u64 = 0u64.wrapping_sub(59);

/// Adding this rounds a number below 2^51 to an integer. The low 52 bits of the sum are then that
/// integer plus 2^51.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// A product is refused if any coefficient is further than this from an integer. With random digits,
/// the distance stays below 0.01 at any size that fits in memory.
const MAX_ERROR: f64 = 0.25;

/// Runs `work` with AVX2 if the processor has it. The loops of this file then take a third of the
/// time. `work` must be inlined for this to have any effect.
#[inline(always)]
fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: The function needs only the feature `avx2`, which has just been detected.
        #[allow(unsafe_code)]
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Fills the empty `values` with the balanced digits of `limbs`, each times its weight, and then
/// with zeros. If there are more digits than weights, the rest wrap round as imaginary parts.
pub fn weighted_digits(
    limbs: impl Iterator<Item = u64>,
    weights: &[Complex64],
    values: &mut Vec<Complex64>,
) {
    let mut carry = false;
    let balance = |limb: u64| {
        let (biased, next_carry) = limb.carrying_add(BIAS, carry);
        carry = next_carry;
        [0, 16, 32, 48].map(|shift| ((biased ^ BIAS) >> shift) as i16)
    };
    let digits = limbs.map(balance).collect::<Vec<_>>().into_flattened();

    let (low, high) = digits.split_at(digits.len().min(weights.len()));
    vectorised(
        #[inline(always)]
        || {
            let both = low.iter().zip(high).map(|(&re, &im)| Complex64::new(re.into(), im.into()));
            values.extend(both.zip(weights).map(|(digits, weight)| weight * digits));
            let rest = low[high.len()..].iter().zip(&weights[high.len()..]);
            values.extend(rest.map(|(&digit, weight)| weight * f64::from(digit)));
            values.resize(weights.len(), Complex64::ZERO);
        },
    );
    // There is no digit for the last carry, so the top digit is increased by the radix instead.
    if carry {
        let top = (digits.len() - 1) % weights.len();
        let part = if high.is_empty() { Complex64::ONE } else { Complex64::I };
        values[top] += weights[top] * part * 65_536.0;
    }
}

/// One segment of a product, as an integer. It is twice as long as a segment of a factor.
pub struct SegmentValue {
    limbs: Vec<u64>,
    /// The part above the limbs, which may be negative.
    top: i128,
}

impl SegmentValue {
    /// Rounds the `values` that the last transform has left, and carries them into limbs. Returns
    /// `None` if any of them is not close to an integer.
    pub fn round(values: &mut [Complex64], weights: &[Complex64]) -> Option<Self> {
        let is_close = vectorised(
            #[inline(always)]
            || remove_weights_and_round(values, weights),
        );
        // The real parts are the lower half of the number, and the imaginary parts are the upper half.
        let (limbs_of_values, mut carry) = (values.as_chunks::<DIGITS_PER_LIMB>().0, 0);
        let mut carry_into_limb = |rounded: [f64; DIGITS_PER_LIMB]| {
            let sum = carry + sum_of_digits(rounded);
            carry = sum >> 64;
            sum as u64
        };
        let mut limbs = Vec::with_capacity(2 * limbs_of_values.len());
        limbs
            .extend(limbs_of_values.iter().map(|limb| carry_into_limb(limb.map(|value| value.re))));
        limbs
            .extend(limbs_of_values.iter().map(|limb| carry_into_limb(limb.map(|value| value.im))));
        is_close.then_some(Self { limbs, top: carry })
    }
}

/// Replaces each value by its coefficient plus [`ROUNDER`]. Returns whether all the coefficients
/// were close to integers, which a NaN is not.
#[inline(always)]
fn remove_weights_and_round(values: &mut [Complex64], weights: &[Complex64]) -> bool {
    let (scale, mut are_all_close) = (1.0 / weights.len() as f64, true);
    for (value, weight) in values.iter_mut().zip(weights) {
        let exact = (*value * weight).conj() * scale;
        *value = Complex64::new(exact.re + ROUNDER, exact.im + ROUNDER);
        let is_close = |rounded: f64, exact: f64| (rounded - ROUNDER - exact).abs() <= MAX_ERROR;
        are_all_close &= is_close(value.re, exact.re) & is_close(value.im, exact.im);
    }
    are_all_close
}

/// The sum of a limb's four coefficients, each times its power of the radix. Each coefficient comes
/// with [`ROUNDER`] added.
#[inline(always)]
fn sum_of_digits(rounded: [f64; DIGITS_PER_LIMB]) -> i128 {
    let [a, b, c, d] = rounded.map(|value| u128::from(value.to_bits()));
    let rounders = u128::from(ROUNDER.to_bits()) * 0x0001_0001_0001_0001;
    (a + b * (1 << 16) + c * (1 << 32) + d * (1 << 48)).wrapping_sub(rounders) as i128
}

/// The sum of the `segments`, each shifted by `segment_limbs` limbs more than the one before. So the
/// lower half of each segment overlaps the upper half of the one before.
pub fn sum_of_segments(segments: Vec<SegmentValue>, segment_limbs: usize) -> BigUint {
    // num-bigint takes each limb as two halves.
    let mut sum = Vec::with_capacity((segments.len() + 1) * segment_limbs);
    let zero = || SegmentValue { limbs: vec![0; 2 * segment_limbs], top: 0 };
    let (mut previous, mut carry) = (zero(), 0);
    for segment in segments.into_iter().chain([zero()]) {
        let overlap = segment.limbs.iter().zip(&previous.limbs[segment_limbs..]);
        sum.extend(overlap.map(|(&lower, &upper)| {
            let limb = carry + i128::from(lower) + i128::from(upper);
            carry = limb >> 64;
            [limb as u32, (limb >> 32) as u32]
        }));
        carry += previous.top;
        previous = segment;
    }
    BigUint::new(sum.into_flattened())
}

/// The number with these limbs modulo the prime. The lowest limb comes first.
pub fn residue(limbs: impl DoubleEndedIterator<Item = u64> + ExactSizeIterator) -> u64 {
    // Modulo the prime, 2^64 is 59. Horner's rule takes four limbs at a time, so that their products
    // need not wait for one another. The sum stays below 2^89.
    let times = |limb: u64, power: u32| u128::from(limb) * 59u128.pow(power);
    let mut from_top = limbs.rev();
    let extra_limbs = from_top.len() % 4;
    let top = from_top.by_ref().take(extra_limbs).fold(0, |sum, limb| sum * 59 + times(limb, 0));
    let sum = from_top.tuples().fold(top, |sum, (a, b, c, d)| {
        let lower = times(a, 3) + times(b, 2) + times(c, 1) + times(d, 0);
        lower + times(sum as u64, 4) + times((sum >> 64) as u64, 5)
    });
    (sum % u128::from(PRIME)) as u64
}

pub fn residue_of_product(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}
