//! Products by floating-point transforms, each checked before it is believed.
//!
//! ```text
//! write each factor in balanced 16-bit digits, cut them into blocks of one size, transform each
//! block j of the product = the inverse transform of the sum over i of A[i]·B[j - i]
//! round, and carry; accept if no rounding was large and the product is right modulo a prime
//! ```
//!
//! A factor keeps its transforms, since a jump's multiplier serves in two products.

mod digits;
mod plans;

use std::sync::Arc;

use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

use self::digits::{
    Carrier, DIGITS_PER_LIMB, balanced, residue, residue_of_product, round, vectorised, weigh,
};
use self::plans::Plan;
pub use self::plans::Plans;
use crate::runtime::threads::{self, Caller};

/// Measured: with fewer limbs than this in the shorter factor, dashu-int is quicker.
pub const LEAST_LIMBS: usize = 96;

/// The longest factor of one slice, whose product takes about two milliseconds.
pub const SLICE_BITS: u64 = 1 << 20;

/// Measured: the transform of a longer block than this outgrows a second-level cache.
const CACHED_LIMBS: usize = 1 << 13;

/// The sums of pointwise products grow with the square of the blocks, so beyond this many to a
/// factor the blocks grow instead.
const MOST_BLOCKS: usize = 12;

/// From blocks of this many limbs, a transform takes longer than starting a thread.
const PARALLEL_LIMBS: usize = 1 << 12;

/// The limbs of a product that a thread is given at a time, which take it about two milliseconds.
const PARALLEL_SHARE: usize = 1 << 16;

/// A product is refused if any coefficient is further than this from an integer. Random digits stay
/// below 0.01 at any size that fits in memory.
const MOST_ERROR: f64 = 0.25;

/// The transforms of a factor's blocks.
#[derive(Debug)]
pub struct Spectrum {
    block_limbs: usize,
    blocks: Vec<Vec<Complex64>>,
    residue: u64,
}

/// A factor, and a place to keep its spectrum.
pub type Operand<'a> = (&'a BigUint, &'a mut Option<Spectrum>);

fn for_each_block<T: Send>(blocks: &mut [T], block_limbs: usize, work: impl Fn(&mut T) + Sync) {
    if block_limbs >= PARALLEL_LIMBS {
        threads::for_each(blocks, Caller::Next, work);
    } else {
        blocks.iter_mut().for_each(work);
    }
}

/// The size of block for factors of so many limbs. One that is already transformed is preferred.
fn block_limbs(limbs: [usize; 2], kept: [Option<usize>; 2]) -> usize {
    let (short, long): (usize, usize) = (limbs[0].min(limbs[1]), limbs[0].max(limbs[1]));
    let whole: usize = if long > 2 * short { long.div_ceil(long / short / 2 + 1) } else { long };
    let least: usize = whole.div_ceil(whole.div_ceil(CACHED_LIMBS).min(MOST_BLOCKS));
    let suits = |&size: &usize| (least..=least + least / 3).contains(&size);
    kept.into_iter().flatten().find(suits).unwrap_or_else(|| plans::smooth_size(least))
}

/// Makes the spectra that are missing or have blocks of another size.
fn transform(operands: &mut [Operand<'_>], block_limbs: usize, plan: &Plan) {
    let is_stale =
        |kept: &Option<Spectrum>| kept.as_ref().is_none_or(|it| it.block_limbs != block_limbs);
    let mut stale: Vec<(_, &mut Spectrum)> = Vec::new();
    for (n, kept) in operands.iter_mut().filter(|(_, kept)| is_stale(kept)) {
        let blocks = vec![Vec::new(); n.iter_u64_digits().len().div_ceil(block_limbs)];
        let residue: u64 = residue(n.iter_u64_digits());
        stale.push((balanced(n), kept.insert(Spectrum { block_limbs, blocks, residue })));
    }
    let mut blocks: Vec<(&[i16], bool, &mut Vec<Complex64>)> = Vec::new();
    for ((limbs, carry), spectrum) in &mut stale {
        let from_top = limbs.chunks(block_limbs).zip(&mut spectrum.blocks).rev();
        blocks.extend(
            from_top.map(|(limbs, block)| (limbs.as_flattened(), std::mem::take(carry), block)),
        );
    }
    for_each_block(&mut blocks, block_limbs, |(digits, carry, block)| {
        **block = vectorised(
            #[inline(always)]
            || weigh(digits, *carry, &plan.weights),
        );
        plan.forward.process(block);
    });
}

/// The transform of block `index` of the product.
#[inline(always)]
fn convolve(a: &Spectrum, b: &Spectrum, index: usize) -> Vec<Complex64> {
    let mut pairs = (0..=index).filter_map(|at| a.blocks.get(at).zip(b.blocks.get(index - at)));
    let (first_a, first_b) = pairs.next().expect("each block of a product has a term");
    let mut sum: Vec<Complex64> = first_a.clone();
    for (sum, b) in sum.iter_mut().zip(first_b) {
        *sum *= b;
    }
    for (a, b) in pairs {
        for (sum, (a, b)) in sum.iter_mut().zip(a.iter().zip(b)) {
            *sum += a * b;
        }
    }
    sum
}

/// The product, unless it fails a check. Without `b` it is the square of `a`.
pub fn product(plans: &mut Plans, a: Operand<'_>, b: Option<Operand<'_>>) -> Option<BigUint> {
    let mut operands: Vec<Operand<'_>> = [Some(a), b].into_iter().flatten().collect();
    let ends: [usize; 2] = [0, operands.len() - 1];
    let block_limbs: usize = block_limbs(
        ends.map(|at| operands[at].0.iter_u64_digits().len()),
        ends.map(|at| operands[at].1.as_ref().map(|kept| kept.block_limbs)),
    );
    let plan: Arc<Plan> = plans.of_length(DIGITS_PER_LIMB * block_limbs);
    transform(&mut operands, block_limbs, &plan);
    let (a, b): (&Spectrum, &Spectrum) =
        operands[0].1.as_ref().zip(operands[ends[1]].1.as_ref())?;

    let count: usize = a.blocks.len() + b.blocks.len() - 1;
    let mut carrier = Carrier::new(count, block_limbs);
    let at_once: usize = match threads::count() {
        // Short blocks come several to a thread, so that it is worth starting.
        threads @ 2.. if block_limbs >= PARALLEL_LIMBS => {
            threads * (PARALLEL_SHARE / block_limbs).max(1)
        }
        _ => 1,
    };
    for first in (0..count).step_by(at_once) {
        let mut blocks: Vec<(usize, Vec<Complex64>, f64)> =
            (first..count.min(first + at_once)).map(|index| (index, Vec::new(), 0.0)).collect();
        for_each_block(&mut blocks, block_limbs, |(index, block, error)| {
            *block = vectorised(
                #[inline(always)]
                || convolve(a, b, *index),
            );
            plan.inverse.process(block);
            *error = vectorised(
                #[inline(always)]
                || round(block, &plan.weights),
            );
        });
        for (_, block, error) in blocks {
            carrier.add((error <= MOST_ERROR).then_some(&block)?);
        }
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
        let sizes = [LEAST_LIMBS, 255, 256, 700, PARALLEL_LIMBS, CACHED_LIMBS + 1, 70_000];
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
                use crate::kernels::arithmetic::{Multiplier, Pace, complete};
                assert!(
                    complete(Multiplier::new(Pace::Whole).square(&n.into())) == expected.into()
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
        kept.as_mut().unwrap().blocks[0].iter_mut().for_each(|value| *value += 1.0);
        assert_eq!(product(&mut plans, (&n, &mut kept), None), None);
    }
}
