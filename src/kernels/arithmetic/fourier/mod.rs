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
mod pointwise;

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

use self::digits::{
    Carrier, DIGITS_PER_LIMB, balanced, residue, residue_of_product, round, vectorised, weigh,
};
use self::plans::Plan;
pub use self::plans::Plans;
use self::pointwise::{CHUNK, Chunk, sum_products};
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

/// The blocks of a product that a thread makes together. More would save little time for their memory.
const GROUP: usize = 4;

/// So many chunks of every block stay in a second-level cache while a group uses them.
const TILE: usize = 128;

/// The transforms of a factor's blocks.
#[derive(Debug)]
pub struct Spectrum {
    block_limbs: usize,
    blocks: Vec<Vec<Complex64>>,
    residue: u64,
}

impl Spectrum {
    fn is_cut(&self, block_limbs: usize, blocks: usize) -> bool {
        (self.block_limbs, self.blocks.len()) == (block_limbs, blocks)
    }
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

/// The blocks of each factor. Factors that together fit two blocks are not cut.
fn block_counts(limbs: [usize; 2], block_limbs: usize) -> [usize; 2] {
    let is_whole: bool = limbs[0] + limbs[1] <= 2 * block_limbs;
    limbs.map(|limbs| if is_whole { 1 } else { limbs.div_ceil(block_limbs) })
}

/// The size of block that leaves least to transform, for factors of so many limbs.
fn block_limbs(limbs: [usize; 2], kept: [Option<&Spectrum>; 2]) -> usize {
    let (short, long): (usize, usize) = (limbs[0].min(limbs[1]), limbs[0].max(limbs[1]));
    let part: usize = long.div_ceil(long / short / 2 + 1);
    let cut: usize = part.div_ceil(part.div_ceil(CACHED_LIMBS).min(MOST_BLOCKS));
    let whole: Option<usize> = Some((short + long).div_ceil(2)).filter(|&it| it <= CACHED_LIMBS);
    let fresh = [Some(cut), whole].into_iter().flatten().map(plans::smooth_size);
    let old = kept.into_iter().flatten().map(|it| it.block_limbs).filter(|&it| 3 * it >= 2 * cut);
    let work = |&size: &usize| {
        let counts: [usize; 2] = block_counts(limbs, size);
        let forward = (0..2).filter(|&at| !kept[at].is_some_and(|it| it.is_cut(size, counts[at])));
        size * (forward.map(|at| counts[at]).sum::<usize>() + counts[0] + counts[1] - 1)
    };
    old.chain(fresh).min_by_key(work).unwrap_or(cut)
}

/// Makes the spectra that are missing or cut in another way.
fn transform(operands: &mut [Operand<'_>], block_limbs: usize, counts: [usize; 2], plan: &Plan) {
    let mut stale: Vec<(_, &mut Spectrum)> = Vec::new();
    for ((n, kept), count) in operands.iter_mut().zip(counts) {
        if !kept.as_ref().is_some_and(|it| it.is_cut(block_limbs, count)) {
            let (blocks, residue) = (vec![Vec::new(); count], residue(n.iter_u64_digits()));
            stale.push((balanced(n), kept.insert(Spectrum { block_limbs, blocks, residue })));
        }
    }
    let mut blocks: Vec<(&[i16], bool, &mut Vec<Complex64>)> = Vec::new();
    for ((limbs, carry), spectrum) in &mut stale {
        let size: usize = if spectrum.blocks.len() == 1 { limbs.len() } else { block_limbs };
        let from_top = limbs.chunks(size).zip(&mut spectrum.blocks).rev();
        blocks.extend(
            from_top.map(|(limbs, block)| (limbs.as_flattened(), std::mem::take(carry), block)),
        );
    }
    for_each_block(&mut blocks, block_limbs, |(digits, carry, block)| {
        **block = vectorised(
            #[inline(always)]
            || weigh(digits, *carry, &plan.weights),
        );
        plan.forward(block);
    });
}

/// The transforms of these blocks of the product. They advance together, a tile at a time, so that
/// the factors are read from memory once for all of them.
fn convolve(a: &Spectrum, b: &Spectrum, indices: Range<usize>) -> Vec<Vec<Chunk>> {
    let chunks: usize = a.blocks[0].len() / CHUNK;
    let mut sums: Vec<Vec<Chunk>> = indices.clone().map(|_| Vec::with_capacity(chunks)).collect();
    let mut tiles: Vec<[&[Chunk]; 2]> = Vec::new();
    for first in (0..chunks).step_by(TILE) {
        for (sum, index) in sums.iter_mut().zip(indices.clone()) {
            let lowest: usize = (index + 1).saturating_sub(b.blocks.len());
            let pairs = a.blocks[lowest..].iter().zip(b.blocks[..=index - lowest].iter().rev());
            let tile: Range<usize> = first..chunks.min(first + TILE);
            tiles.clear();
            tiles.extend(pairs.map(|(a, b)| [a, b].map(|it| &it.as_chunks().0[tile.clone()])));
            sum_products(sum, &tiles);
        }
    }
    sums
}

/// The product, unless it fails a check. Without `b` it is the square of `a`.
pub fn product(plans: &mut Plans, a: Operand<'_>, b: Option<Operand<'_>>) -> Option<BigUint> {
    let mut operands: Vec<Operand<'_>> = [Some(a), b].into_iter().flatten().collect();
    let ends: [usize; 2] = [0, operands.len() - 1];
    let limbs: [usize; 2] = ends.map(|at| operands[at].0.iter_u64_digits().len());
    let block_limbs: usize = block_limbs(limbs, ends.map(|at| operands[at].1.as_ref()));
    let plan: Arc<Plan> = plans.of_length(DIGITS_PER_LIMB * block_limbs);
    transform(&mut operands, block_limbs, block_counts(limbs, block_limbs), &plan);
    let (a, b): (&Spectrum, &Spectrum) =
        operands[0].1.as_ref().zip(operands[ends[1]].1.as_ref())?;

    let count: usize = a.blocks.len() + b.blocks.len() - 1;
    let mut carrier = Carrier::new(count, block_limbs);
    let threads: usize = if block_limbs >= PARALLEL_LIMBS { threads::count() } else { 1 };
    for first in (0..count).step_by(threads * GROUP) {
        let firsts = (first..count).step_by(GROUP).take(threads);
        let mut groups: Vec<(usize, Option<Vec<Vec<Complex64>>>)> =
            firsts.map(|first| (first, None)).collect();
        for_each_block(&mut groups, block_limbs, |(first, rounded)| {
            let restore = |mut block: Vec<Complex64>| {
                plan.inverse(&mut block);
                let is_clean: bool = vectorised(
                    #[inline(always)]
                    || round(&mut block, &plan.weights),
                );
                is_clean.then_some(block)
            };
            let blocks = convolve(a, b, *first..count.min(*first + GROUP));
            *rounded = blocks.into_iter().map(Vec::into_flattened).map(restore).collect();
        });
        for (_, rounded) in groups {
            rounded?.iter().for_each(|block| carrier.add(block));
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
