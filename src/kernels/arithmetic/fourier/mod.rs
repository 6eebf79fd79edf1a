//! Multiplies very long integers by floating-point Fourier transforms, and checks every product.
//!
//! The digits of a number are the coefficients of a polynomial. The number is the value of that
//! polynomial at the radix. So numbers can be multiplied as polynomials. For example, 12·34 is
//! (x + 2)(3x + 4) = 3x² + 10x + 8 at x = 10, and carrying between the digits gives 408.
//!
//! A Fourier transform turns a polynomial into a list of complex values, one for each *frequency*.
//! Two transformed polynomials are quick to multiply: only values with the same frequency are
//! multiplied together. The inverse transform then gives the coefficients of the product.
//!
//! One long transform would be too large for the processor's caches, and could use only one thread.
//! So each factor is cut into *segments* of equal length. Lengths are measured in *limbs*, which
//! are the 64-bit pieces of a number. Write `A[i]` and `B[i]` for the transformed segments of the
//! two factors, and `P[j]` for those of the product. A multiplication has three stages:
//!
//! ```text
//! 1. for each segment of a factor:  write it in 16-bit digits, and transform it
//! 2. for each frequency f:          P[j][f] = the sum over i of A[i][f]·B[j - i][f]
//! 3. for each segment P[j]:         transform it back, round it, and carry
//! ```
//!
//! The transformed segments of a factor are its *spectrum*. Within a stage, the iterations of the
//! loop are independent, so several threads can share them. To save memory, the segments of the
//! product overwrite the spectra of the factors. The exception is a spectrum that is kept for a
//! later product.
//!
//! Floating-point arithmetic has rounding errors, so the result must pass two checks. Every
//! coefficient must be close to an integer before it is rounded. Also, the result must equal the
//! product of the factors modulo a 64-bit prime.

mod digits;
mod plans;
mod pointwise;
mod spectrum;

use num_bigint::BigUint;

use self::digits::{SegmentValue, residue, residue_of_product, sum_of_segments};
pub use self::plans::Plans;
use self::pointwise::SecondFactor;
pub use self::spectrum::Spectrum;
use self::spectrum::{Segmentation, transform};
use crate::runtime::threads;

/// If the shorter factor has fewer limbs than this, integer arithmetic is quicker. Benchmark, also
/// for `MIN_SHARED_LIMBS`: `huge`.
pub const MIN_LIMBS: usize = 96;

/// A product with fewer limbs than this is computed on one thread. Waking a second thread would
/// take more time than that thread saves.
const MIN_SHARED_LIMBS: usize = 1 << 12;

/// Estimates the work of a multiplication for each limb of the longer factor. The unit is one
/// operation on machine words.
///
/// Long multiplication takes one operation for each limb of the shorter factor. If that factor has
/// at least [`MIN_LIMBS`] limbs, transforms are used instead. Their work for each limb is treated
/// as constant.
pub fn effort_per_limb(shorter_limbs: u64) -> u64 {
    shorter_limbs.min(MIN_LIMBS as u64)
}

/// The second factor of a product.
pub enum Operand<'a> {
    /// The first factor again, so that the product is a square.
    Same,
    /// A factor whose spectrum is not needed afterwards.
    Once(&'a BigUint),
    /// A factor, and a place that keeps its spectrum from one product to the next.
    Kept(&'a BigUint, &'a mut Option<Spectrum>),
}

/// Returns the product of `a` and `b`. `known` is the spectrum of `a`, if that spectrum was kept
/// from an earlier product.
///
/// Returns `None` if the result fails a check, or if the processor lacks the instructions that the
/// transforms need. The caller must then multiply in another way.
pub fn product(
    plans: &mut Plans,
    may_use_threads: bool,
    a: &BigUint,
    known: Option<Spectrum>,
    b: Operand<'_>,
) -> Option<BigUint> {
    let (is_square, is_kept) = (matches!(b, Operand::Same), matches!(b, Operand::Kept(..)));
    let (mut a_spectrum, mut unkept) = (known, None);
    let (b, b_spectrum) = match b {
        Operand::Same => (a, &mut unkept),
        Operand::Once(b) => (b, &mut unkept),
        Operand::Kept(b, spectrum) => (b, spectrum),
    };
    let limbs = [a, b].map(|n| n.iter_u64_digits().len());
    let threads = if may_use_threads && limbs[0] + limbs[1] >= MIN_SHARED_LIMBS {
        threads::count()
    } else {
        1
    };
    let segmentation =
        Segmentation::choose(limbs, [a_spectrum.as_ref(), b_spectrum.as_ref()], threads);
    let plan = plans.of_length(segmentation.transform_length())?;

    // Stage 1: transform the segments of the factors.
    let factors = &mut [(a, &mut a_spectrum), (b, &mut *b_spectrum)];
    transform(&mut factors[..if is_square { 1 } else { 2 }], segmentation, &plan, threads);

    // Stage 2: multiply the spectra. The final check will need each factor's residue, which is its
    // remainder modulo the prime.
    let Spectrum { mut segments, residue: a_residue, .. } = a_spectrum?;
    let b_residue = b_spectrum.as_ref().map_or(a_residue, |spectrum| spectrum.residue);
    let second = match b_spectrum {
        None => SecondFactor::Same,
        Some(spectrum) if is_kept => SecondFactor::Kept(&spectrum.segments),
        Some(spectrum) => SecondFactor::Overwritten(std::mem::take(&mut spectrum.segments)),
    };
    pointwise::convolve(&mut segments, second, threads);

    // Stage 3: transform back, round and carry. An inverse transform is the same as taking complex
    // conjugates, applying the forward transform, and then conjugating again and scaling.
    // `convolve` has done the first conjugation, and `round` does the second and the scaling.
    let mut outputs = segments.into_iter().map(|segment| (segment, None)).collect::<Vec<_>>();
    threads::for_each(threads, &mut outputs, |(segment, value)| {
        let mut segment = std::mem::take(segment);
        plan.transform(&mut segment);
        *value = SegmentValue::round(&mut segment, &plan.weights);
    });
    let values = outputs.into_iter().map(|(_, value)| value).collect::<Option<Vec<_>>>()?;
    let product = sum_of_segments(values, segmentation.segment_limbs);
    (residue(product.iter_u64_digits()) == residue_of_product(a_residue, b_residue))
        .then_some(product)
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::spectrum::CACHED_LIMBS;
    use super::*;
    use crate::kernels::arithmetic::{Multiplier, exact};
    use crate::kernels::budget::{Budget, complete};

    /// Returns a number with the given number of limbs. Each of its 16-bit digits is `digit`.
    fn repeated(digit: u32, limbs: usize) -> BigUint {
        BigUint::new(vec![digit << 16 | digit; 2 * limbs])
    }

    #[test]
    fn ordinary_products_are_accepted_and_right_with_kept_spectra_too() {
        let (plans, source) = (&mut Plans::default(), BigUint::from(3u8).pow(2_900_000));
        let part = |limbs: usize| &source >> (source.bits() - 64 * limbs as u64);
        let sizes = [MIN_LIMBS, 255, 256, 700, MIN_SHARED_LIMBS, CACHED_LIMBS + 1, 70_000];
        for (short, long) in iproduct!(sizes, sizes).filter(|(short, long)| short <= long) {
            let (a, b, mut kept) = (part(short), part(long) + 1u8, None);
            let (expected, square) = (Some(exact::product(&a, &b)), Some(exact::product(&a, &a)));
            for may_use_threads in [false, true, true] {
                assert!(
                    product(plans, may_use_threads, &a, None, Operand::Once(&b)) == expected,
                    "{short} {long}"
                );
                assert!(
                    product(plans, may_use_threads, &b, None, Operand::Kept(&a, &mut kept))
                        == expected
                );
            }
            assert!(product(plans, true, &a, kept, Operand::Same) == square, "{short} {long}");
        }
    }

    /// The transforms use signed digits. The greatest is 0x7FFF. The digit 0x8000 becomes -0x8000,
    /// which is the least, and carries 1 into the next digit. If all digits are equal, a few
    /// frequencies get very large values, and so the rounding errors are large.
    #[test]
    fn the_worst_digits_give_the_right_product_or_none() {
        let mut refusals = 0;
        for (digit, limbs) in iproduct!([0x7FFF, 0x8000, 0xFFFF], [200, 5000, 100_000, 700_000]) {
            let n = repeated(digit, limbs);
            // Let n have k digits in base B = 2^16. They are all equal, so
            // n = digit·(B^k - 1)/(B - 1). So n² can be computed without multiplying two long
            // numbers.
            let expected = ((&n << (64 * limbs)) - &n) * digit / 0xFFFFu32;
            let ours = product(&mut Plans::default(), true, &n, None, Operand::Same);
            assert!(ours.as_ref().is_none_or(|ours| *ours == expected), "{digit:x} {limbs}");
            if ours.is_none() && refusals == 0 {
                assert!(
                    complete(Multiplier::new(Budget::ENDLESS).square(&n.into())) == expected.into()
                );
            }
            refusals += u32::from(ours.is_none());
        }
        assert!(refusals > 0, "the exact fallback never ran");
    }

    #[test]
    fn a_product_that_rounds_cleanly_but_is_wrong_is_refused() {
        let (plans, n, mut kept) = (&mut Plans::default(), repeated(0x1234, 300), None);
        assert!(product(plans, false, &n, None, Operand::Kept(&n, &mut kept)).is_some());
        // Adding 1 at every frequency adds 1 to the factor's lowest digit. Every coefficient of the
        // product is still an integer.
        kept.as_mut().unwrap().segments[0].iter_mut().for_each(|value| *value += 1.0);
        assert_eq!(product(plans, false, &n, None, Operand::Kept(&n, &mut kept)), None);
    }
}
