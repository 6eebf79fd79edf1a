//! Cutting factors into segments, transforming those, and multiplying the transforms.

use std::ops::Range;

use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

use super::digits::{balanced, residue, vectorised, weigh};
use super::plans::{self, Plan};
use super::pointwise::{CHUNK, Chunk, sum_products};
use crate::runtime::threads::{self, for_each};

/// Measured: the transform of a longer segment than this outgrows a second-level cache.
pub const CACHED_LIMBS: usize = 1 << 13;

/// The sums of pointwise products grow with the square of the segments, so beyond this many to a
/// factor the segments grow instead.
const MAX_SEGMENTS: usize = 12;

/// From segments of this many limbs, a transform takes longer than starting a thread.
pub const PARALLEL_LIMBS: usize = 1 << 12;

/// So many chunks of every segment stay in a second-level cache while a group uses them.
const TILE: usize = 128;

/// The transforms of a factor's segments.
#[derive(Debug)]
pub struct Spectrum {
    segment_limbs: usize,
    pub(super) segments: Vec<Vec<Complex64>>,
    pub(super) residue: u64,
}

impl Spectrum {
    fn is_cut(&self, segment_limbs: usize, segments: usize) -> bool {
        (self.segment_limbs, self.segments.len()) == (segment_limbs, segments)
    }
}

/// A factor, and a place to keep its spectrum.
pub type Operand<'a> = (&'a BigUint, &'a mut Option<Spectrum>);

/// Each thread needs scratch space. Measured: four take the memory past 50 times the term.
pub fn threads_for(segment_limbs: usize) -> usize {
    if segment_limbs >= PARALLEL_LIMBS { threads::count().min(2) } else { 1 }
}

/// The calling thread allocates all segments. Spread over the heaps of several, freed ones would
/// serve less often, and the peak memory would rise by half.
pub fn empty_segments<T>(count: usize, capacity: usize) -> Vec<Vec<T>> {
    (0..count).map(|_| Vec::with_capacity(capacity)).collect()
}

/// The segments of each factor. Factors that together fit two segments are not cut.
pub fn segment_counts(limbs: [usize; 2], segment_limbs: usize) -> [usize; 2] {
    let is_whole: bool = limbs[0] + limbs[1] <= 2 * segment_limbs;
    limbs.map(|limbs| if is_whole { 1 } else { limbs.div_ceil(segment_limbs) })
}

/// The size of segment that leaves least to transform, for factors of so many limbs.
pub fn segment_limbs(limbs: [usize; 2], kept: [Option<&Spectrum>; 2]) -> usize {
    let (short, long): (usize, usize) = (limbs[0].min(limbs[1]), limbs[0].max(limbs[1]));
    let part: usize = long.div_ceil(long / short / 2 + 1);
    let cut: usize = part.div_ceil(part.div_ceil(CACHED_LIMBS).min(MAX_SEGMENTS));
    let whole: Option<usize> = Some((short + long).div_ceil(2)).filter(|&it| it <= CACHED_LIMBS);
    let fresh = [Some(cut), whole].into_iter().flatten().map(plans::smooth_size);
    let old = kept.into_iter().flatten().map(|it| it.segment_limbs).filter(|&it| 3 * it >= 2 * cut);
    let work = |&size: &usize| {
        let counts: [usize; 2] = segment_counts(limbs, size);
        let forward = (0..2).filter(|&at| !kept[at].is_some_and(|it| it.is_cut(size, counts[at])));
        size * (forward.map(|at| counts[at]).sum::<usize>() + counts[0] + counts[1] - 1)
    };
    old.chain(fresh).min_by_key(work).unwrap_or(cut)
}

/// Makes the spectra that are missing or cut in another way.
pub fn transform(
    operands: &mut [Operand<'_>],
    segment_limbs: usize,
    counts: [usize; 2],
    plan: &Plan,
) {
    let mut stale: Vec<(_, &mut Spectrum)> = Vec::new();
    for ((n, kept), count) in operands.iter_mut().zip(counts) {
        if !kept.as_ref().is_some_and(|it| it.is_cut(segment_limbs, count)) {
            let (segments, residue) =
                (empty_segments(count, plan.weights.len()), residue(n.iter_u64_digits()));
            stale.push((balanced(n), kept.insert(Spectrum { segment_limbs, segments, residue })));
        }
    }
    let mut segments: Vec<(&[i16], bool, &mut Vec<Complex64>)> = Vec::new();
    for ((limbs, carry), spectrum) in &mut stale {
        let size: usize = if spectrum.segments.len() == 1 { limbs.len() } else { segment_limbs };
        let from_top = limbs.chunks(size).zip(&mut spectrum.segments).rev();
        segments.extend(
            from_top.map(|(limbs, segment)| (limbs.as_flattened(), std::mem::take(carry), segment)),
        );
    }
    for_each(threads_for(segment_limbs), &mut segments, |(digits, carry, segment)| {
        vectorised(
            #[inline(always)]
            || weigh(digits, *carry, &plan.weights, segment),
        );
        plan.forward(segment);
    });
}

/// Fills `sums` with the transforms of the product's segments from `first_segment` on. They advance
/// together, a tile at a time, so that the factors are read from memory once for all of them.
pub fn convolve(a: &Spectrum, b: &Spectrum, first_segment: usize, sums: &mut [Vec<Chunk>]) {
    let chunks: usize = a.segments[0].len() / CHUNK;
    let mut tiles: Vec<[&[Chunk]; 2]> = Vec::new();
    for first in (0..chunks).step_by(TILE) {
        for (sum, index) in sums.iter_mut().zip(first_segment..) {
            let lowest: usize = (index + 1).saturating_sub(b.segments.len());
            let pairs = a.segments[lowest..].iter().zip(b.segments[..=index - lowest].iter().rev());
            let tile: Range<usize> = first..chunks.min(first + TILE);
            tiles.clear();
            tiles.extend(pairs.map(|(a, b)| [a, b].map(|it| &it.as_chunks().0[tile.clone()])));
            sum_products(sum, &tiles);
        }
    }
}
