//! Multiplies two long numbers that have already been Fourier transformed.
//!
//! Each factor was cut into *segments*, and each segment was transformed into a list of complex
//! values. Two such lists are multiplied *pointwise*: only values at the same position are
//! multiplied together. The segments combine like the digits in long multiplication. If the factors
//! have the segments `A0`, `A1` and `B0`, `B1`, then the product has the three segments `A0·B0`,
//! `A0·B1 + A1·B0` and `A1·B1`.
//!
//! Each position is independent of the others, so the positions can be handled in groups. There are
//! three sizes of group:
//!
//! - A *task* is a long range of positions that one thread handles.
//! - A *tile* is a short range within a task. For every input segment, the values in that range are
//!   copied to a buffer. The results can then overwrite the original values, which saves memory.
//! - A *chunk* is a few positions within a tile. The results for these positions are computed
//!   together in registers.
//!
//! This module stores the complex conjugates of the product's segments, so that the caller needs
//! only the forward transform. An inverse transform can be computed as follows: conjugate the
//! values, apply the forward transform, conjugate again, and divide by the length. The first
//! conjugation is done here. The caller does the second when it rounds the values to integers.

use rustfft::num_complex::Complex64;

use super::spectrum::Segment;
use crate::runtime::threads;

/// The number of positions in a chunk. The partial sums for one chunk occupy 8 of the 16 vector
/// registers of AVX. The length of every segment is a multiple of this number.
const CHUNK_LEN: usize = 8;

/// A tile has this many chunks. The tiles of all segments then roughly fit a first-level cache.
/// Benchmark: `huge -- memory`.
const TILE_CHUNKS: usize = 8;

/// The work is divided into this many tasks for each thread, so that a thread still gets a fair
/// share if it begins late. Benchmark: `huge -- threads`.
const TASKS_PER_THREAD: usize = 4;

type Chunk = [Complex64; CHUNK_LEN];

/// The segments of the second factor.
pub enum SecondFactor<'a> {
    /// The product is a square, so the segments of the first factor serve for both.
    Same,
    /// The segments are not needed afterwards, so the product may overwrite them.
    Overwritten(Vec<Segment>),
    /// The segments are needed for a later product, so they are only read.
    Kept(&'a [Segment]),
}

/// Multiplies two factors. `segments` holds the first factor, and `second` holds the other.
/// Afterwards `segments` holds the complex conjugates of the product's segments.
pub fn convolve(segments: &mut Vec<Segment>, second: SecondFactor<'_>, threads: usize) {
    let (first_count, length) = (segments.len(), segments[0].len());
    let (second_count, kept) = match second {
        SecondFactor::Same => (first_count, &[][..]),
        SecondFactor::Kept(kept) => (kept.len(), kept),
        SecondFactor::Overwritten(second) => {
            segments.extend(second);
            (segments.len() - first_count, &[][..])
        }
    };
    let (input_count, output_count) = (segments.len(), first_count + second_count - 1);
    segments.resize_with(input_count.max(output_count), || vec![Complex64::ZERO; length]);

    // A task is a pair: the index of its first chunk, and a slice of every segment. All those
    // slices cover the same range of positions.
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
            // The first factor's tiles are at the front of `inputs`, and the second factor's tiles
            // are at the end. For a square, they are the same tiles.
            let a = &inputs[..first_count * tile.len()];
            let b = &inputs[inputs.len() - second_count * tile.len()..];
            for (index, part) in parts[..output_count].iter_mut().enumerate() {
                // For segment `index` of the product, multiply tile i of `a` by tile `index - i` of
                // `b`. Add up the results for every i for which both tiles exist.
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

/// Computes one tile of the product, and stores its complex conjugate in `sums`.
///
/// `a` and `b` hold the same number of tiles, each as long as `sums`. The first tile of `a` is
/// multiplied by the last tile of `b`, the next tile of `a` by the previous tile of `b`, and so on.
/// Those products are added together.
#[inline]
fn sum_products(sums: &mut [Chunk], a: &[Chunk], b: &[Chunk]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("fma") {
        // SAFETY: `sum_with_fma` is unsafe to call only because it is compiled for FMA, which
        // includes AVX. The `if` above has just found that the processor has FMA.
        #[allow(unsafe_code)]
        return unsafe { sum_with_fma(sums, a, b) };
    }
    sum_portably(sums, a, b);
}

/// Yields the pairs of chunks that [`sum_products`] multiplies to compute `sums[at]`. Each tile has
/// `tile_len` chunks.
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

/// The version of [`sum_products`] for any processor.
fn sum_portably(sums: &mut [Chunk], a: &[Chunk], b: &[Chunk]) {
    for at in 0..sums.len() {
        sums[at] = pairs(a, b, sums.len(), at).fold(Chunk::default(), |sum, (a, b)| {
            std::array::from_fn(|lane| sum[lane] + (a[lane] * b[lane]).conj())
        });
    }
}

/// The version of [`sum_products`] for x86-64 processors with fused multiply-add (FMA)
/// instructions.
///
/// For [`sum_portably`], the compiler generates code that moves the real and imaginary parts into
/// separate vectors. That costs more than the multiplication itself. This version leaves the parts
/// interleaved, with two complex numbers in each vector.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "fma")]
#[allow(unsafe_code)]
fn sum_with_fma(sums: &mut [Chunk], a: &[Chunk], b: &[Chunk]) {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    type Vectors = [__m256d; 4];
    let imaginary_signs = _mm256_setr_pd(0.0, -0.0, 0.0, -0.0);
    for at in 0..sums.len() {
        // `by_re` is the sum of a.re·(b.re, b.im), and `by_im` is the sum of a.im·(b.re, b.im).
        let [mut by_re, mut by_im] = [[_mm256_setzero_pd(); 4]; 2];
        for (a, b) in pairs(a, b, sums.len(), at) {
            // SAFETY: A `Chunk` and a `Vectors` are both 16 `f64`s without padding, since
            // `Complex64` is `repr(C)`. Every bit pattern is valid for both types. The data is
            // moved by value, so alignment does not matter.
            let [a, b] = unsafe { transmute::<[Chunk; 2], [Vectors; 2]>([*a, *b]) };
            for v in 0..4 {
                by_re[v] = _mm256_fmadd_pd(_mm256_movedup_pd(a[v]), b[v], by_re[v]);
                by_im[v] = _mm256_fmadd_pd(_mm256_permute_pd::<0b1111>(a[v]), b[v], by_im[v]);
            }
        }
        // The complex sum is (by_re.re - by_im.im, by_re.im + by_im.re). The XOR then changes the
        // sign of its imaginary part, which gives the conjugate.
        for v in 0..4 {
            let sum = _mm256_addsub_pd(by_re[v], _mm256_permute_pd::<0b0101>(by_im[v]));
            by_re[v] = _mm256_xor_pd(sum, imaginary_signs);
        }
        // SAFETY: A `Vectors` and a `Chunk` are both 16 `f64`s without padding, and every bit
        // pattern is valid for both types. The data is moved by value, so alignment does not
        // matter.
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
