//! Choosing how to cut the factors into segments, and transforming those segments.

use num_bigint::BigUint;
use rustfft::num_complex::Complex64;

use super::digits::{DIGITS_PER_LIMB, residue, weighted_digits};
use super::plans::{TransformPlan, smooth_size};
use crate::runtime::threads;

/// The transform of a longer segment than this outgrows a second-level cache. This constant and the
/// next two were tuned with the benchmark `huge`.
pub const CACHED_LIMBS: usize = 1 << 13;

/// The cost of the pointwise products grows with the square of the number of segments. So if the
/// shorter factor would need more than about this many, the segments are made longer instead.
const MAX_SEGMENTS: usize = 24;

/// Segments are not made shorter than this merely to give more threads some work.
const MIN_SHARED_SEGMENT_LIMBS: usize = 1 << 10;

pub type Segment = Vec<Complex64>;

/// The transforms of a factor's segments.
#[derive(Debug)]
pub struct Spectrum {
    segment_limbs: usize,
    pub(super) segments: Vec<Segment>,
    /// The factor modulo the prime by which products are checked.
    pub(super) residue: u64,
}

/// How the two factors of a product are cut.
#[derive(Clone, Copy)]
pub struct Layout {
    pub segment_limbs: usize,
    /// The number of segments of each factor.
    counts: [usize; 2],
}

impl Layout {
    /// One transform has room for a product that is 2·`segment_limbs` limbs long. So if the whole
    /// product is no longer than that, neither factor is cut.
    fn new(limbs: [usize; 2], segment_limbs: usize) -> Self {
        let is_uncut = limbs[0] + limbs[1] <= 2 * segment_limbs;
        let counts = limbs.map(|limbs| if is_uncut { 1 } else { limbs.div_ceil(segment_limbs) });
        Self { segment_limbs, counts }
    }

    /// The layout that leaves least to transform, for factors of these lengths. `known` holds their
    /// spectra from earlier products, which need no transform if they suit the layout.
    pub fn choose(limbs: [usize; 2], known: [Option<&Spectrum>; 2], threads: usize) -> Self {
        let (short, long) = (limbs[0].min(limbs[1]), limbs[0].max(limbs[1]));
        // With several threads, the product should have a few segments for each.
        let max_limbs = match threads {
            1 => CACHED_LIMBS,
            _ => ((short + long) / (2 * threads)).clamp(MIN_SHARED_SEGMENT_LIMBS, CACHED_LIMBS),
        };
        // The segment length is based on a part of the longer factor, which is at most twice as
        // long as the shorter factor.
        let part = long.div_ceil(long / short / 2 + 1);
        let cut = part.div_ceil(part.div_ceil(max_limbs).min(MAX_SEGMENTS));
        let uncut = Some((short + long).div_ceil(2)).filter(|&limbs| limbs <= max_limbs);

        let new_sizes = [Some(cut), uncut].into_iter().flatten().map(smooth_size);
        let known_sizes = known.into_iter().flatten().map(|spectrum| spectrum.segment_limbs);
        let sizes = known_sizes.filter(|&size| 3 * size >= 2 * cut).chain(new_sizes);
        let transformed_limbs = |layout: &Self| {
            let missing = (0..2).filter(|&factor| !layout.suits(factor, known[factor]));
            let forward = missing.map(|factor| layout.counts[factor]).sum::<usize>();
            layout.segment_limbs * (forward + layout.counts[0] + layout.counts[1] - 1)
        };
        sizes
            .map(|size| Self::new(limbs, size))
            .min_by_key(transformed_limbs)
            .expect("`cut` is among the sizes")
    }

    pub fn transform_length(self) -> usize {
        DIGITS_PER_LIMB * self.segment_limbs
    }

    /// Whether `spectrum` is cut as this layout cuts the factor with the index `factor`.
    fn suits(self, factor: usize, spectrum: Option<&Spectrum>) -> bool {
        spectrum.is_some_and(|it| {
            it.segment_limbs == self.segment_limbs && it.segments.len() == self.counts[factor]
        })
    }
}

/// Gives each factor a spectrum that suits `layout`, unless it has one.
pub fn transform(
    factors: &mut [(&BigUint, &mut Option<Spectrum>)],
    layout: Layout,
    plan: &TransformPlan,
    threads: usize,
) {
    let mut tasks = Vec::new();
    for (index, (n, spectrum)) in factors.iter_mut().enumerate() {
        if layout.suits(index, spectrum.as_ref()) {
            continue;
        }
        // The old spectrum is freed first. The calling thread then allocates all the segments,
        // because memory that was freed in another thread's heap would be reused less often.
        **spectrum = None;
        let (segment_limbs, count) = (layout.segment_limbs, layout.counts[index]);
        let segments = (0..count).map(|_| Vec::with_capacity(layout.transform_length())).collect();
        let spectrum = spectrum.insert(Spectrum {
            segment_limbs,
            segments,
            residue: residue(n.iter_u64_digits()),
        });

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
