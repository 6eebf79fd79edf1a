//! Converts a number to the input of a Fourier transform, and converts the output back to a number.
//!
//! Long numbers are multiplied as polynomials, with the digits as coefficients. A number is stored
//! in 64-bit *limbs*, and each limb gives four 16-bit digits. The digits are *balanced*, which
//! means that they lie between -2^15 and 2^15. In decimal, for example, 28 = 3·10 - 2 would have
//! the balanced digits 3 and -2. With digits of both signs, the rounding errors mostly cancel.
//!
//! The two numbers to be multiplied (the *factors*) are cut into pieces called *segments*, and each
//! segment is transformed separately. Before the transform, [`weighted_digits`] multiplies each
//! digit by a complex *weight*. With the weights, n complex values can hold 2n digits. The lower n
//! digits are the real parts, and the upper n digits are the imaginary parts.
//! `TransformPlan::weights` explains why.
//!
//! The transformed segments are multiplied, and a last transform turns the results into the
//! segments of the product. [`SegmentValue::round`] then removes the weights from one such segment,
//! and rounds its coefficients to integers. [`sum_of_segments`] adds the segments together.
//! Finally, the caller uses [`residue`] to check the product modulo a prime.

use itertools::Itertools;
use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

pub const DIGITS_PER_LIMB: usize = 4;

/// A limb whose four digits are all 2^15, which is half of the radix 2^16. It is used to balance
/// the digits.
const BIAS: u64 = 0x8000_8000_8000_8000;

/// Products are checked modulo 2^64 - 59, which is the greatest prime of 64 bits.
const PRIME: u64 = 0u64.wrapping_sub(59);

/// The number 2^52 + 2^51. If the magnitude of x is below 2^51, adding this number to x rounds x to
/// an integer.
///
/// The sum lies between 2^52 and 2^53, where the only `f64` values are the integers. The low 52
/// bits of the sum's representation hold round(x) + 2^51.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// A product is refused if any coefficient is further than this from an integer. At a distance of
/// 0.5, rounding could choose the wrong integer. With random digits, the distance stays below 0.01
/// for any product that fits in memory.
const MAX_ERROR: f64 = 0.25;

/// Runs `work` with AVX2 instructions if the processor has them. With AVX2, the loops of this file
/// are three times as fast. `work` must be marked `#[inline(always)]`, because only code that is
/// inlined into `with_avx2` is compiled for AVX2.
#[inline(always)]
fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `with_avx2` is unsafe to call only because it is compiled for AVX2. The `if`
        // above has just found that the processor has AVX2.
        #[allow(unsafe_code)]
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Fills `values` with the input of a transform: the balanced digits of `limbs`, each multiplied by
/// its weight.
///
/// `values` must be empty. It receives n values, where n is the length of `weights`. Value j has
/// digit j as its real part and digit n + j as its imaginary part, and is then multiplied by weight
/// j. Missing digits count as zero. There must be at most 2n digits.
pub fn weighted_digits(
    limbs: impl Iterator<Item = u64>,
    weights: &[Complex64],
    values: &mut Vec<Complex64>,
) {
    // Adding `BIAS` adds 2^15 to each digit. So a digit that was at least 2^15 carries 1 into the
    // next digit. The XOR then subtracts 2^15 from each digit, without borrowing. For example,
    // 0xFFFF becomes -1 and a carry.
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
    // A carry out of the top digit has no digit to go to. So the top digit is increased by the
    // radix 2^16 instead, which adds the same amount to the number.
    if carry {
        let top = (digits.len() - 1) % weights.len();
        let part = if high.is_empty() { Complex64::ONE } else { Complex64::I };
        values[top] += weights[top] * part * 65_536.0;
    }
}

/// One segment of a product, as an integer. It has twice as many limbs as a segment of a factor.
pub struct SegmentValue {
    limbs: Vec<u64>,
    /// The carry out of the highest limb. It may be negative, because the digits are balanced.
    top: i128,
}

impl SegmentValue {
    /// Converts `values`, the output of the last transform, to an integer. This method removes the
    /// weights, rounds each coefficient, and propagates the carries. Returns `None` if any
    /// coefficient is not close to an integer.
    pub fn round(values: &mut [Complex64], weights: &[Complex64]) -> Option<Self> {
        let is_close = vectorised(
            #[inline(always)]
            || remove_weights_and_round(values, weights),
        );
        // The real parts are the lower half of the number, and the imaginary parts are the upper
        // half.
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

/// Removes the weights, so that the real and imaginary parts of each value are coefficients of the
/// product. Then rounds each coefficient by adding [`ROUNDER`]. Returns whether all the
/// coefficients were close to integers. A NaN counts as not close.
#[inline(always)]
fn remove_weights_and_round(values: &mut [Complex64], weights: &[Complex64]) -> bool {
    let (scale, mut are_all_close) = (1.0 / weights.len() as f64, true);
    for (value, weight) in values.iter_mut().zip(weights) {
        // The last transform was a forward transform, but an inverse transform is needed. To get
        // the same effect, `pointwise::convolve` has conjugated the input, and this loop conjugates
        // and scales the output. A weight has magnitude 1, so dividing by the weight is the same as
        // multiplying by its conjugate.
        let exact = (*value * weight).conj() * scale;
        *value = Complex64::new(exact.re + ROUNDER, exact.im + ROUNDER);
        let is_close = |rounded: f64, exact: f64| (rounded - ROUNDER - exact).abs() <= MAX_ERROR;
        are_all_close &= is_close(value.re, exact.re) & is_close(value.im, exact.im);
    }
    are_all_close
}

/// Returns a + b·2^16 + c·2^32 + d·2^48 for the four coefficients a, b, c and d of one limb.
///
/// Each element of `rounded` is a coefficient plus [`ROUNDER`]. So `to_bits` gives the coefficient
/// plus `ROUNDER.to_bits()`. One subtraction at the end removes all four `ROUNDER`s.
#[inline(always)]
fn sum_of_digits(rounded: [f64; DIGITS_PER_LIMB]) -> i128 {
    let [a, b, c, d] = rounded.map(|value| u128::from(value.to_bits()));
    let rounders = u128::from(ROUNDER.to_bits()) * 0x0001_0001_0001_0001;
    (a + b * (1 << 16) + c * (1 << 32) + d * (1 << 48)).wrapping_sub(rounders) as i128
}

/// Adds the `segments` of a product together, and returns the product.
///
/// Let n be `segment_limbs`. Segment j is shifted left by j·n limbs. Each segment is 2n limbs long,
/// so its lower half overlaps the upper half of the previous segment.
pub fn sum_of_segments(segments: Vec<SegmentValue>, segment_limbs: usize) -> BigUint {
    // num-bigint takes each limb as two 32-bit halves.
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

/// Returns the remainder of a number modulo [`PRIME`]. `limbs` yields the lowest limb first.
pub fn residue(limbs: impl DoubleEndedIterator<Item = u64> + ExactSizeIterator) -> u64 {
    // Modulo the prime, 2^64 is 59. So limb i must be multiplied by 59^i. Horner's rule adds up
    // these products, from the top limb down. Each iteration takes four limbs, so that the
    // processor can multiply them in parallel. The upper half of `sum` has the place value 2^64, so
    // it is multiplied by 59 once more than the lower half. That keeps `sum` below 2^89.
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

/// Returns `a`·`b` modulo [`PRIME`].
pub fn residue_of_product(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}
