//! Cuts the two factors of a product into segments, and computes the Fourier transform of each
//! segment.
//!
//! A *segment* is a run of consecutive limbs, and a *limb* is a 64-bit piece of a number. Short
//! segments fit the processor's cache, and several threads can transform them at once. But every
//! segment of one factor must later be multiplied by every segment of the other, so there should
//! not be too many segments. [`Segmentation::choose`] picks the length. For example, take two
//! factors of 20,000 limbs and a single thread. Each factor is then cut into three segments of up
//! to 7168 limbs.
//!
//! [`transform`] then transforms the segments. The transformed segments of a factor are its
//! [`Spectrum`], which can be kept and used again in a later product.

use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

use super::digits::{DIGITS_PER_LIMB, residue, weighted_digits};
use super::plans::{TransformPlan, smooth_size};
use crate::runtime::threads;

/// If a segment has at most this many limbs, its transform fits a second-level cache. Benchmark,
/// also for the next two: `huge`.
pub const CACHED_LIMBS: usize = 1 << 13;

/// The shorter factor is cut into at most about this many segments, even if they are then too long
/// for the cache. The reason is that the cost of multiplying the segments grows with the square of
/// their number.
const MAX_SEGMENTS: usize = 24;

/// Segments may be shortened to give work to more threads, but not below this many limbs.
const MIN_SHARED_SEGMENT_LIMBS: usize = 1 << 10;

/// The complex values of one transformed segment.
pub type Segment = Vec<Complex64>;

/// The transforms of a factor's segments.
#[derive(Debug)]
pub struct Spectrum {
    /// The segment length, in limbs, that was used to cut the factor.
    segment_limbs: usize,
    pub(super) segments: Vec<Segment>,
    /// The factor modulo a fixed prime. The finished product is checked modulo that prime.
    pub(super) residue: u64,
}

/// How the two factors of a product are cut.
#[derive(Clone, Copy)]
pub struct Segmentation {
    pub segment_limbs: usize,
    /// The number of segments of each factor.
    counts: [usize; 2],
}

impl Segmentation {
    /// Returns the segmentation for the segment length `segment_limbs`. `limbs` holds the lengths
    /// of the two factors.
    ///
    /// One transform has room for a product that is twice as long as a segment. If the whole
    /// product fits there, neither factor is cut, even if one factor is longer than
    /// `segment_limbs`.
    fn new(limbs: [usize; 2], segment_limbs: usize) -> Self {
        let is_uncut = limbs[0] + limbs[1] <= 2 * segment_limbs;
        let counts = limbs.map(|limbs| if is_uncut { 1 } else { limbs.div_ceil(segment_limbs) });
        Self { segment_limbs, counts }
    }

    /// Chooses a segmentation for two factors whose lengths are `limbs`. Among a few candidates, it
    /// takes the one that transforms the fewest limbs in total.
    ///
    /// `known` holds the spectra that the factors have kept from earlier products. A factor needs
    /// no transform if its spectrum is already cut as the segmentation requires.
    pub fn choose(limbs: [usize; 2], known: [Option<&Spectrum>; 2], threads: usize) -> Self {
        let (short, long) = (limbs[0].min(limbs[1]), limbs[0].max(limbs[1]));
        // With several threads, the product should have a few segments for each thread.
        let max_limbs = match threads {
            1 => CACHED_LIMBS,
            _ => ((short + long) / (2 * threads)).clamp(MIN_SHARED_SEGMENT_LIMBS, CACHED_LIMBS),
        };
        // The shorter factor is padded to at least one full segment, so a segment should not be
        // much longer than that factor. The longer factor is therefore first divided into about
        // equal parts of at most 2·`short` limbs. `part` is their length.
        let part = long.div_ceil(long / short / 2 + 1);
        // The factors' lengths give two candidates for the segment length. The first divides a part
        // into equal segments. They are no longer than `max_limbs`, unless that would take more
        // than `MAX_SEGMENTS` of them.
        let cut = part.div_ceil(part.div_ceil(max_limbs).min(MAX_SEGMENTS));
        // With the second candidate, one transform holds the whole product.
        let uncut = Some((short + long).div_ceil(2)).filter(|&limbs| limbs <= max_limbs);

        let new_sizes = [Some(cut), uncut].into_iter().flatten().map(smooth_size);
        // The segment lengths of the known spectra are candidates too, if they are at least 2/3 of
        // `cut`. Shorter segments would need more multiplications, but the cost below counts only
        // transforms.
        let known_sizes = known.into_iter().flatten().map(|spectrum| spectrum.segment_limbs);
        let sizes = known_sizes.filter(|&size| 3 * size >= 2 * cut).chain(new_sizes);
        // The cost of a segmentation is one transform for each segment of the product, and one for
        // each segment of a factor that has no suitable spectrum. If the factors have a and b
        // segments, the product has a + b - 1 segments.
        let transformed_limbs = |segmentation: &Self| {
            let missing = (0..2).filter(|&factor| !segmentation.suits(factor, known[factor]));
            let forward = missing.map(|factor| segmentation.counts[factor]).sum::<usize>();
            segmentation.segment_limbs
                * (forward + segmentation.counts[0] + segmentation.counts[1] - 1)
        };
        sizes
            .map(|size| Self::new(limbs, size))
            .min_by_key(transformed_limbs)
            .expect("`cut` is among the sizes")
    }

    /// The number of complex values in the transform of one segment.
    pub fn transform_length(self) -> usize {
        DIGITS_PER_LIMB * self.segment_limbs
    }

    /// Whether `spectrum` exists and is cut as this segmentation requires. `factor` is 0 or 1, and
    /// says which factor the spectrum belongs to.
    fn suits(self, factor: usize, spectrum: Option<&Spectrum>) -> bool {
        spectrum.is_some_and(|it| {
            it.segment_limbs == self.segment_limbs && it.segments.len() == self.counts[factor]
        })
    }
}

/// Computes the spectrum of each factor, cut as `segmentation` requires, and stores it beside the
/// factor. A factor that already has such a spectrum is skipped.
pub fn transform(
    factors: &mut [(&BigUint, &mut Option<Spectrum>)],
    segmentation: Segmentation,
    plan: &TransformPlan,
    threads: usize,
) {
    let mut tasks = Vec::new();
    for (index, (n, spectrum)) in factors.iter_mut().enumerate() {
        if segmentation.suits(index, spectrum.as_ref()) {
            continue;
        }
        // Free the old spectrum before allocating the new one. All segments are allocated here, on
        // the calling thread. If other threads allocated them, the memory would return to the heaps
        // of those threads, where it would be reused less often.
        **spectrum = None;
        let (segment_limbs, count) = (segmentation.segment_limbs, segmentation.counts[index]);
        let segments =
            (0..count).map(|_| Vec::with_capacity(segmentation.transform_length())).collect();
        let spectrum = spectrum.insert(Spectrum {
            segment_limbs,
            segments,
            residue: residue(n.iter_u64_digits()),
        });

        // A factor that is not cut may be up to twice as long as a segment. See
        // `Segmentation::new`.
        let limbs_taken = if count == 1 { 2 * segment_limbs } else { segment_limbs };
        for (place, segment) in spectrum.segments.iter_mut().enumerate() {
            tasks.push((*n, place * limbs_taken, limbs_taken, segment));
        }
    }
    threads::for_each(threads, &mut tasks, |(n, first_limb, limbs, segment)| {
        weighted_digits(n.iter_u64_digits().skip(*first_limb).take(*limbs), &plan.weights, segment);
        plan.transform(segment);
    });
}
