//! The inner loop of a product of spectra.

use rustfft::num_complex::Complex64;

/// As many values as are summed in registers. The length of every segment is a multiple of it.
pub const CHUNK: usize = 8;

pub type Chunk = [Complex64; CHUNK];

/// Appends to `sums` the sum over the `pairs` of a·b, element by element.
#[inline]
pub fn sum_products(sums: &mut Vec<Chunk>, pairs: &[[&[Chunk]; 2]]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("fma") {
        // SAFETY: the feature has just been detected.
        #[allow(unsafe_code)]
        return unsafe { sum_fused(sums, pairs) };
    }
    sum_plainly(sums, pairs);
}

fn sum_plainly(sums: &mut Vec<Chunk>, pairs: &[[&[Chunk]; 2]]) {
    sums.extend((0..pairs[0][0].len()).map(|at| {
        pairs.iter().fold(Chunk::default(), |sum, [a, b]| {
            std::array::from_fn(|lane| sum[lane] + a[at][lane] * b[at][lane])
        })
    }));
}

/// Left to itself the compiler sorts real from imaginary parts, which costs more than the product.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "fma")]
#[allow(unsafe_code)]
fn sum_fused(sums: &mut Vec<Chunk>, pairs: &[[&[Chunk]; 2]]) {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    type Vectors = [__m256d; 4];
    for at in 0..pairs[0][0].len() {
        // The sums of b times the real part of a, and times its imaginary part.
        let [mut by_re, mut by_im]: [Vectors; 2] = [[_mm256_setzero_pd(); 4]; 2];
        for [a, b] in pairs {
            // SAFETY: both types are 16 `f64`s in a row.
            let [a, b]: [Vectors; 2] = unsafe { transmute([a[at], b[at]]) };
            for v in 0..4 {
                by_re[v] = _mm256_fmadd_pd(_mm256_movedup_pd(a[v]), b[v], by_re[v]);
                by_im[v] = _mm256_fmadd_pd(_mm256_permute_pd::<0b1111>(a[v]), b[v], by_im[v]);
            }
        }
        for v in 0..4 {
            by_re[v] = _mm256_addsub_pd(by_re[v], _mm256_permute_pd::<0b0101>(by_im[v]));
        }
        // SAFETY: as above.
        sums.push(unsafe { transmute::<Vectors, Chunk>(by_re) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_loop_agrees_with_the_plain_one() {
        let [a, b, c]: [[Chunk; 1]; 3] = [2.0, 5.0, -11.0].map(|seed: f64| {
            [std::array::from_fn(|at| Complex64::new(seed * at as f64 - 7.0, seed + at as f64))]
        });
        let (mut quick, mut plain) = (Vec::new(), Vec::new());
        sum_products(&mut quick, &[[&a, &b], [&c, &a]]);
        sum_plainly(&mut plain, &[[&a, &b], [&c, &a]]);
        assert_eq!((quick.len(), quick), (1, plain));
    }
}
