//! The pointwise products of two spectra.
//!
//! If the factors have the segments A[0], A[1] and B[0], B[1], the product has the three segments
//! A[0]·B[0], A[0]·B[1] + A[1]·B[0] and A[1]·B[1]. Each position within the segments is independent
//! of the others. So the work is divided into *tiles*, which are short ranges of positions. A tile of
//! every factor's segment is copied aside, and the results are written in its place.
//!
//! The results are the complex conjugates of those sums. The forward transform then serves as the
//! inverse, apart from a last conjugation that the rounding makes.

use rustfft::num_complex::Complex64;

use super::spectrum::Segment;
use crate::runtime::threads;

/// This many values are summed in registers. The length of every segment is a multiple of it.
const CHUNK_LEN: usize = 8;

/// A tile has this many chunks. The tiles of all segments then roughly fit a first-level cache.
/// This was tuned with the part `memory` of the benchmark `huge`.
const TILE_CHUNKS: usize = 8;

/// With this many tasks for each thread, a thread that joins late still gets a fair share.
const TASKS_PER_THREAD: usize = 4;

type Chunk = [Complex64; CHUNK_LEN];

/// The segments of the second factor.
pub enum Second<'a> {
    /// They are those of the first factor.
    Same,
    /// The product may use their memory.
    Overwritten(Vec<Segment>),
    Kept(&'a [Segment]),
}

/// Replaces the first factor's `segments` by the conjugated segments of the product.
pub fn convolve(segments: &mut Vec<Segment>, second: Second<'_>, threads: usize) {
    let (first_count, length) = (segments.len(), segments[0].len());
    let (second_count, kept) = match second {
        Second::Same => (first_count, &[][..]),
        Second::Kept(kept) => (kept.len(), kept),
        Second::Overwritten(second) => {
            segments.extend(second);
            (segments.len() - first_count, &[][..])
        }
    };
    let (input_count, output_count) = (segments.len(), first_count + second_count - 1);
    segments.resize_with(input_count.max(output_count), || vec![Complex64::ZERO; length]);

    // Each task has the same range of positions in every segment.
    let task_count = if threads == 1 { 1 } else { TASKS_PER_THREAD * threads };
    let task_chunks = (length / CHUNK_LEN).div_ceil(task_count);
    let first_chunks = (0..length / CHUNK_LEN).step_by(task_chunks);
    let mut tasks = first_chunks.map(|first_chunk| (first_chunk, Vec::new())).collect::<Vec<_>>();
    for segment in segments.iter_mut() {
        for ((_, parts), part) in
            tasks.iter_mut().zip(segment.as_chunks_mut().0.chunks_mut(task_chunks))
        {
            parts.push(part);
        }
    }

    threads::for_each(threads, &mut tasks, |(first_chunk, parts)| {
        let mut inputs = Vec::with_capacity((input_count + kept.len()) * TILE_CHUNKS);
        for first in (0..parts[0].len()).step_by(TILE_CHUNKS) {
            let tile = first..parts[0].len().min(first + TILE_CHUNKS);
            inputs.clear();
            for part in &parts[..input_count] {
                inputs.extend_from_slice(&part[tile.clone()]);
            }
            for segment in kept {
                inputs.extend_from_slice(&segment.as_chunks().0[*first_chunk..][tile.clone()]);
            }
            let a = &inputs[..first_count * tile.len()];
            let b = &inputs[inputs.len() - second_count * tile.len()..];
            for (index, part) in parts[..output_count].iter_mut().enumerate() {
                // The sum runs over the pairs a[i] and b[index - i] that exist.
                let (min_i, max_i) =
                    ((index + 1).saturating_sub(second_count), index.min(first_count - 1));
                let a = &a[min_i * tile.len()..(max_i + 1) * tile.len()];
                let b = &b[(index - max_i) * tile.len()..(index - min_i + 1) * tile.len()];
                sum_products(&mut part[tile.clone()], a, b);
            }
        }
    });
    segments.truncate(output_count);
}

/// `a` and `b` each hold several tiles of the length of `sums`. This multiplies the first tile of
/// `a` by the last tile of `b`, the second by the last but one, and so on. It stores the conjugate of
/// the sum of those products.
#[inline]
fn sum_products(sums: &mut [Chunk], a: &[Chunk], b: &[Chunk]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("fma") {
        // SAFETY: The function needs only the feature `fma`, which has just been detected.
        #[allow(unsafe_code)]
        return unsafe { sum_with_fma(sums, a, b) };
    }
    sum_portably(sums, a, b);
}

/// The pairs of chunks that contribute to the position `at` of tiles of length `tile_len`.
#[inline(always)]
fn pairs<'a>(
    a: &'a [Chunk],
    b: &'a [Chunk],
    tile_len: usize,
    at: usize,
) -> impl Iterator<Item = (&'a Chunk, &'a Chunk)> {
    (0..a.len() / tile_len)
        .map(move |tile| (&a[tile * tile_len + at], &b[b.len() - (tile + 1) * tile_len + at]))
}

fn sum_portably(sums: &mut [Chunk], a: &[Chunk], b: &[Chunk]) {
    for at in 0..sums.len() {
        sums[at] = pairs(a, b, sums.len(), at).fold(Chunk::default(), |sum, (a, b)| {
            std::array::from_fn(|lane| sum[lane] + (a[lane] * b[lane]).conj())
        });
    }
}

/// From the portable code, the compiler makes a loop that separates real from imaginary parts. That
/// costs more than the product itself, so this version is written by hand.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "fma")]
#[allow(unsafe_code)]
fn sum_with_fma(sums: &mut [Chunk], a: &[Chunk], b: &[Chunk]) {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    type Vectors = [__m256d; 4];
    let imaginary_signs = _mm256_setr_pd(0.0, -0.0, 0.0, -0.0);
    for at in 0..sums.len() {
        // These are the sums of b times the real part of a, and of b times its imaginary part.
        let [mut by_re, mut by_im] = [[_mm256_setzero_pd(); 4]; 2];
        for (a, b) in pairs(a, b, sums.len(), at) {
            // SAFETY: A `Chunk` and a `Vectors` are both 16 `f64`s without padding, since `Complex64`
            // is `repr(C)`. Every bit pattern is valid for both, and they are moved by value, so
            // their alignment does not matter.
            let [a, b] = unsafe { transmute::<[Chunk; 2], [Vectors; 2]>([*a, *b]) };
            for v in 0..4 {
                by_re[v] = _mm256_fmadd_pd(_mm256_movedup_pd(a[v]), b[v], by_re[v]);
                by_im[v] = _mm256_fmadd_pd(_mm256_permute_pd::<0b1111>(a[v]), b[v], by_im[v]);
            }
        }
        for v in 0..4 {
            let sum = _mm256_addsub_pd(by_re[v], _mm256_permute_pd::<0b0101>(by_im[v]));
            by_re[v] = _mm256_xor_pd(sum, imaginary_signs);
        }
        // SAFETY: This reverses the conversion above, and is sound for the same reasons.
        sums[at] = unsafe { transmute::<Vectors, Chunk>(by_re) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_loop_agrees_with_the_portable_one() {
        let [a, b, c] = [2.0, 5.0, -11.0].map(|seed: f64| {
            std::array::from_fn(|at| Complex64::new(seed * at as f64 - 7.0, seed + at as f64))
        });
        let [mut quick, mut portable] = [[Chunk::default(); 2]; 2];
        sum_products(&mut quick, &[a, b, c, a], &[c, c, b, a]);
        sum_portably(&mut portable, &[a, b, c, a], &[c, c, b, a]);
        assert_eq!(quick, portable);
        assert_eq!(quick[1][3], (b[3] * a[3] + a[3] * c[3]).conj());
    }
}
