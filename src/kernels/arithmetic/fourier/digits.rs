//! Between limbs and the coefficients of a transform.

use itertools::Itertools;
use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

pub const DIGITS_PER_LIMB: usize = 4;

/// Half of the digits' radix, in each digit of a limb.
const BIAS: u64 = 0x8000_8000_8000_8000;

/// The greatest prime of 64 bits, 2^64 - 59.
const PRIME: u64 = 0u64.wrapping_sub(59);

/// Adding this rounds a number below 2^51 to an integer. The sum's low 52 bits are then that
/// integer plus 2^51.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// A product is refused if any coefficient is further than this from an integer. Random digits stay
/// below 0.01 at any size that fits in memory.
const MAX_ERROR: f64 = 0.25;

/// Runs `work`, which must be inlined, with AVX2 where there is that. The loops here then take a
/// third of the time.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the feature has just been detected.
        #[allow(unsafe_code)]
        return unsafe { enabled(work) };
    }
    work()
}

/// The digits of `n`, from -2^15 to 2^15 so that errors of rounding mostly cancel. If the second
/// result is true, the top digit stands for itself plus the radix.
pub fn balanced(n: &BigUint) -> (Vec<[i16; DIGITS_PER_LIMB]>, bool) {
    let mut carry: bool = false;
    let balance = |limb: u64| {
        let biased: u64;
        (biased, carry) = limb.carrying_add(BIAS, carry);
        [0, 16, 32, 48].map(|at| ((biased ^ BIAS) >> at) as i16)
    };
    (n.iter_u64_digits().map(balance).collect(), carry)
}

/// Fills `weighted` with the `digits` times the `weights`, and then zeros. Any beyond the weights
/// wrap round as imaginary parts.
#[inline(always)]
pub fn weigh(digits: &[i16], carry: bool, weights: &[Complex64], weighted: &mut Vec<Complex64>) {
    let (low, high): (&[i16], &[i16]) = digits.split_at(digits.len().min(weights.len()));
    let both = low.iter().zip(high).map(|(&re, &im)| Complex64::new(re.into(), im.into()));
    weighted.extend(both.zip(weights).map(|(digits, weight)| weight * digits));
    let rest = low[high.len()..].iter().zip(&weights[high.len()..]);
    weighted.extend(rest.map(|(&digit, weight)| weight * f64::from(digit)));
    weighted.resize(weights.len(), Complex64::ZERO);
    if let Some(top) = digits.len().checked_sub(1).filter(|_| carry) {
        let place: Complex64 = if high.is_empty() { Complex64::ONE } else { Complex64::I };
        weighted[top % weights.len()] += weights[top % weights.len()] * place * 65_536.0;
    }
}

/// The number with these limbs, from the lowest, modulo the prime.
pub fn residue(limbs: impl DoubleEndedIterator<Item = u64> + ExactSizeIterator) -> u64 {
    // 2^64 is 59. Four limbs at a time need not wait for one another, and the sum stays below 2^89.
    let times = |limb: u64, power: u32| u128::from(limb) * 59u128.pow(power);
    let mut from_top = limbs.rev();
    let odd_ones: usize = from_top.len() % 4;
    let top: u128 = from_top.by_ref().take(odd_ones).fold(0, |sum, limb| sum * 59 + times(limb, 0));
    let sum: u128 = from_top.tuples().fold(top, |sum, (a, b, c, d)| {
        let lower: u128 = times(a, 3) + times(b, 2) + times(c, 1) + times(d, 0);
        lower + times(sum as u64, 4) + times((sum >> 64) as u64, 5)
    });
    (sum % u128::from(PRIME)) as u64
}

pub fn residue_of_product(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

/// Takes the weights and the factor of its length out of an inverse transform, and leaves each
/// coefficient plus [`ROUNDER`]. Says whether all were near an integer, which a NaN is not.
#[inline(always)]
pub fn round(segment: &mut [Complex64], weights: &[Complex64]) -> bool {
    let (scale, mut is_clean): (f64, bool) = (1.0 / weights.len() as f64, true);
    for (value, weight) in segment.iter_mut().zip(weights) {
        let exact: Complex64 = *value * weight.conj() * scale;
        *value = Complex64::new(exact.re + ROUNDER, exact.im + ROUNDER);
        let is_near = |rounded: f64, exact: f64| (rounded - ROUNDER - exact).abs() <= MAX_ERROR;
        is_clean &= is_near(value.re, exact.re) & is_near(value.im, exact.im);
    }
    is_clean
}

/// Carries the rounded segments of a product into limbs. The real parts of each overlap the
/// imaginary parts of the one before.
pub struct Carrier {
    /// Each limb in two halves, as num-bigint takes them.
    limbs: Vec<[u32; 2]>,
    /// The sum of each limb's imaginary parts in the last segment.
    pending: Vec<i128>,
    carry: i128,
}

/// The sum of a limb's coefficients, each in its place.
#[inline(always)]
fn limb_sum(rounded: [f64; DIGITS_PER_LIMB]) -> i128 {
    let [a, b, c, d]: [u128; 4] = rounded.map(|it| it.to_bits().into());
    let offsets: u128 = u128::from(ROUNDER.to_bits()) * 0x0001_0001_0001_0001;
    (a + b * (1 << 16) + c * (1 << 32) + d * (1 << 48)).wrapping_sub(offsets) as i128
}

impl Carrier {
    pub fn new(segments: usize, segment_limbs: usize) -> Self {
        Self {
            limbs: Vec::with_capacity((segments + 1) * segment_limbs),
            pending: vec![0; segment_limbs],
            carry: 0,
        }
    }

    pub fn add(&mut self, segment: &[Complex64]) {
        for (pending, limb) in self.pending.iter_mut().zip(segment.as_chunks().0) {
            *pending += limb_sum(limb.map(|value| value.re));
        }
        self.carry_out();
        for (pending, limb) in self.pending.iter_mut().zip(segment.as_chunks().0) {
            *pending = limb_sum(limb.map(|value| value.im));
        }
    }

    fn carry_out(&mut self) {
        let (first, mut carry): (usize, i128) = (self.limbs.len(), self.carry);
        self.limbs.resize(first + self.pending.len(), [0; 2]);
        for (limb, pending) in self.limbs[first..].iter_mut().zip(&self.pending) {
            let sum: i128 = carry + pending;
            (*limb, carry) = ([sum as u32, (sum >> 32) as u32], sum >> 64);
        }
        self.carry = carry;
    }

    pub fn finish(mut self) -> BigUint {
        self.carry_out();
        BigUint::new(self.limbs.into_flattened())
    }
}
