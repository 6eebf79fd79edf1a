//! Products by floating-point transforms, each checked before it is believed.
//!
//! ```text
//! write each factor in balanced 16-bit digits, cut them into segments of one size, transform each
//! segment j of the product = the inverse transform of the sum over i of A[i]·B[j - i]
//! round, and carry; accept if no rounding was large and the product is right modulo a prime
//! ```
//!
//! A factor keeps its transforms, since a jump's multiplier serves in two products.

mod digits;
mod plans;
mod pointwise;
mod spectrum;

use std::iter::repeat;
use std::sync::Arc;

use itertools::izip;
use num_bigint::BigUint;

use self::digits::{Carrier, DIGITS_PER_LIMB, residue, residue_of_product, round, vectorised};
use self::plans::Plan;
pub use self::plans::Plans;
use self::pointwise::{CHUNK, Chunk};
use self::spectrum::{
    CACHED_LIMBS, convolve, empty_segments, segment_counts, segment_limbs, threads_for, transform,
};
pub use self::spectrum::{Operand, Spectrum};
use crate::runtime::threads::for_each;

/// Measured: with fewer limbs than this in the shorter factor, dashu-int is quicker.
pub const MIN_LIMBS: usize = 96;

/// The effort of a product for each limb of its longer factor. It stops growing once the
/// transforms are used.
pub fn effort_per_limb(shorter_limbs: u64) -> u64 {
    shorter_limbs.min(MIN_LIMBS as u64)
}

/// The segments of a product that a thread makes together. More would save little time for their
/// memory.
const GROUP: usize = 4;

/// The product, unless it fails a check. Without `b` it is the square of `a`.
pub fn product(plans: &mut Plans, a: Operand<'_>, b: Option<Operand<'_>>) -> Option<BigUint> {
    let mut operands: Vec<Operand<'_>> = [Some(a), b].into_iter().flatten().collect();
    let ends: [usize; 2] = [0, operands.len() - 1];
    let limbs: [usize; 2] = ends.map(|at| operands[at].0.iter_u64_digits().len());
    let segment_limbs: usize = segment_limbs(limbs, ends.map(|at| operands[at].1.as_ref()));
    let plan: Arc<Plan> = plans.of_length(DIGITS_PER_LIMB * segment_limbs);
    transform(&mut operands, segment_limbs, segment_counts(limbs, segment_limbs), &plan);
    let (a, b): (&Spectrum, &Spectrum) =
        operands[0].1.as_ref().zip(operands[ends[1]].1.as_ref())?;

    let count: usize = a.segments.len() + b.segments.len() - 1;
    let mut carrier = Carrier::new(count, segment_limbs);
    let threads: usize = threads_for(segment_limbs);
    // Long segments are a large part of the memory, so the threads share one group of them.
    let group: usize = if segment_limbs > CACHED_LIMBS { GROUP / threads } else { GROUP };
    for first in (0..count).step_by(threads * group) {
        let mut segments: Vec<Vec<Chunk>> =
            empty_segments((count - first).min(threads * group), plan.weights.len() / CHUNK);
        let mut groups: Vec<(usize, &mut [Vec<Chunk>], bool)> =
            izip!((first..).step_by(group), segments.chunks_mut(group), repeat(true)).collect();
        for_each(threads, &mut groups, |(first, segments, is_clean)| {
            convolve(a, b, *first, segments);
            for segment in segments.iter_mut().map(|segment| segment.as_flattened_mut()) {
                plan.inverse(segment);
                *is_clean &= vectorised(
                    #[inline(always)]
                    || round(segment, &plan.weights),
                );
            }
        });
        if groups.iter().any(|&(.., is_clean)| !is_clean) {
            return None;
        }
        segments.iter().for_each(|segment| carrier.add(segment.as_flattened()));
    }
    let product: BigUint = carrier.finish();
    (residue(product.iter_u64_digits()) == residue_of_product(a.residue, b.residue))
        .then_some(product)
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    /// So many limbs of one 16-bit digit.
    fn repeated(digit: u32, limbs: usize) -> BigUint {
        BigUint::new(vec![digit << 16 | digit; 2 * limbs])
    }

    #[test]
    fn ordinary_products_are_accepted_and_right_with_kept_spectra_too() {
        let (mut plans, source) = (Plans::default(), BigUint::from(3u8).pow(2_900_000));
        let part = |limbs: usize| &source >> (source.bits() - 64 * limbs as u64);
        let sizes = [MIN_LIMBS, 255, 256, 700, spectrum::PARALLEL_LIMBS, CACHED_LIMBS + 1, 70_000];
        for (short, long) in iproduct!(sizes, sizes).filter(|(short, long)| short <= long) {
            let (a, b, mut kept) = (part(short), part(long) + 1u8, None);
            let expected = crate::kernels::arithmetic::exact::product(&a, &b);
            assert!(product(&mut plans, (&a, &mut kept), Some((&b, &mut None))) == Some(expected));
            assert!(product(&mut plans, (&a, &mut kept), None) == Some(&a * &a), "{short} {long}");
        }
    }

    /// The digit 0x7FFF is the greatest, and 0x8000 with its carry the least. Equal digits put the
    /// whole weight of a transform on a few frequencies.
    #[test]
    fn the_worst_digits_give_the_right_product_or_none() {
        let mut refusals = 0;
        for (digit, limbs) in iproduct!([0x7FFF, 0x8000, 0xFFFF], [200, 5000, 100_000, 700_000]) {
            let n = repeated(digit, limbs);
            // n is digit·(B^k - 1)/(B - 1), so its square needs no long product.
            let expected = ((&n << (64 * limbs)) - &n) * digit / 0xFFFFu32;
            let ours = product(&mut Plans::default(), (&n, &mut None), None);
            assert!(ours.as_ref().is_none_or(|ours| *ours == expected), "{digit:x} {limbs}");
            if ours.is_none() && refusals == 0 {
                use crate::kernels::arithmetic::Multiplier;
                use crate::kernels::budget::{Budget, complete};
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
        let (mut plans, n, mut kept) = (Plans::default(), repeated(0x1234, 300), None);
        assert!(product(&mut plans, (&n, &mut kept), None).is_some());
        // This adds 1 to the lowest digit, and leaves every coefficient an integer.
        kept.as_mut().unwrap().segments[0].iter_mut().for_each(|value| *value += 1.0);
        assert_eq!(product(&mut plans, (&n, &mut kept), None), None);
    }
}
