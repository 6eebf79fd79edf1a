//! Multiplying by floating-point Fourier transforms. Every product is checked before it is used.
//!
//! A number written in digits is a polynomial, evaluated at the radix. The transform of a product of
//! polynomials is the pointwise product of their transforms. For example, 12·34 in decimal digits is
//! (x + 2)(3x + 4) = 3x² + 10x + 8 at x = 10, and carrying gives 408.
//!
//! One long transform would outgrow the processor's caches, and could use only one thread. So each
//! factor is cut into *segments* of one length, and the product has three stages:
//!
//! ```text
//! 1. for each segment of a factor:  write it in 16-bit digits, and transform it
//! 2. for each frequency f:          P[j][f] = the sum over i of A[i][f]·B[j - i][f]
//! 3. for each segment P[j]:         transform it back, round it, and carry
//! ```
//!
//! `A[i]` and `B[i]` are the transformed segments of the two factors, and `P[j]` are those of the
//! product. The transformed segments of a factor are its *spectrum*. Within a stage, the iterations
//! are independent, and the threads share them. The segments of the product overwrite those of the
//! factors, unless a factor keeps them for a later product.
//!
//! The result is accepted only if every coefficient was close to an integer, and if it is right
//! modulo a prime.

mod digits;
mod plans;
mod pointwise;
mod spectrum;

use num_bigint::BigUint;

use self::digits::{SegmentValue, residue, residue_of_product, sum_of_segments};
pub use self::plans::Plans;
use self::pointwise::Second;
pub use self::spectrum::Spectrum;
use self::spectrum::{Layout, transform};
use crate::runtime::threads;

/// If the shorter factor has fewer limbs than this, integer arithmetic is quicker. This constant
/// and the next were tuned with the benchmark `huge`.
pub const MIN_LIMBS: usize = 96;

/// A product with fewer limbs than this stays on one thread, because waking another costs more than
/// it saves.
const MIN_SHARED_LIMBS: usize = 1 << 12;

/// The effort of a product for each limb of its longer factor. It stops growing once the
/// transforms are used.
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

/// The product of `a` and `b`, unless it fails a check. `known` may hold the spectrum of `a`.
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
    let layout = Layout::choose(limbs, [a_spectrum.as_ref(), b_spectrum.as_ref()], threads);
    let plan = plans.of_length(layout.transform_length())?;

    let factors = &mut [(a, &mut a_spectrum), (b, &mut *b_spectrum)];
    transform(&mut factors[..if is_square { 1 } else { 2 }], layout, &plan, threads);

    let Spectrum { mut segments, residue: a_residue, .. } = a_spectrum?;
    let b_residue = b_spectrum.as_ref().map_or(a_residue, |spectrum| spectrum.residue);
    let second = match b_spectrum {
        None => Second::Same,
        Some(spectrum) if is_kept => Second::Kept(&spectrum.segments),
        Some(spectrum) => Second::Overwritten(std::mem::take(&mut spectrum.segments)),
    };
    pointwise::convolve(&mut segments, second, threads);

    let mut outputs = segments.into_iter().map(|segment| (segment, None)).collect::<Vec<_>>();
    threads::for_each(threads, &mut outputs, |(segment, value)| {
        let mut segment = std::mem::take(segment);
        plan.transform(&mut segment);
        *value = SegmentValue::round(&mut segment, &plan.weights);
    });
    let values = outputs.into_iter().map(|(_, value)| value).collect::<Option<Vec<_>>>()?;
    let product = sum_of_segments(values, layout.segment_limbs);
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

    /// A number of `limbs` limbs in which every 16-bit digit is `digit`.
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

    /// Digits are signed. 0x7FFF is the greatest, and 0x8000 becomes the least, -0x8000, with a
    /// carry. Equal digits put the whole weight of a transform on a few frequencies.
    #[test]
    fn the_worst_digits_give_the_right_product_or_none() {
        let mut refusals = 0;
        for (digit, limbs) in iproduct!([0x7FFF, 0x8000, 0xFFFF], [200, 5000, 100_000, 700_000]) {
            let n = repeated(digit, limbs);
            // n is digit·(B^k - 1)/(B - 1), so its square needs no long product.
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
        // This adds 1 to the lowest digit, and leaves every coefficient an integer.
        kept.as_mut().unwrap().segments[0].iter_mut().for_each(|value| *value += 1.0);
        assert_eq!(product(plans, false, &n, None, Operand::Kept(&n, &mut kept)), None);
    }
}
