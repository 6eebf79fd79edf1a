//! [`Lanes`] for AVX2, whose vectors have four elements (*lanes*) of 64 bits.
//!
//! A table in memory holds *jumps*, each of which takes several steps of 3n+1 at once. Each entry
//! is one `u64`. `look_up` reads four entries of that table with one gather instruction.
//!
//! AVX2 has no 64-bit multiplication, so `mul` combines two 32-bit products. AVX2 also has no
//! instruction that packs selected lanes next to each other, so `store_selected` uses a table of
//! permutations.
//!
//! Calling an AVX2 intrinsic is undefined behaviour on a processor without AVX2. So every method
//! that calls an intrinsic takes an [`Avx2`] value, which cannot be made on such a processor.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::lane_jump::PackedTable;
use super::{Kernel, LaneJump, Lanes, PACKED_HALVINGS, packed, unpack};
use crate::kernels::collatz::Side;

/// Proof that the processor has AVX2. The field is private, and only [`detect`](Self::detect) makes
/// a value.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

/// For each set of lanes, the permutation that moves those lanes to the front. Bit i of the index
/// says whether lane i is in the set.
///
/// The permutation instruction moves 32-bit halves of lanes, so lane i is listed as its halves 2i
/// and 2i+1. For example, the entry at index `0b1010` begins with the halves 2, 3, 6 and 7, which
/// are the lanes 1 and 3.
static COMPRESSIONS: [[u64; 4]; 16] = {
    let mut permutations = [[0; 4]; 16];
    let mut mask = 0;
    while mask < permutations.len() {
        let (mut lanes, mut to) = (mask, 0);
        while lanes != 0 {
            let half = 2 * lanes.trailing_zeros() as u64;
            permutations[mask][to] = half | (half + 1) << 32;
            (lanes, to) = (lanes & (lanes - 1), to + 1);
        }
        mask += 1;
    }
    permutations
};

impl Avx2 {
    /// Returns `Some` if the processor has every feature that [`run`](Self::run) enables.
    pub fn detect() -> Option<Self> {
        has_feature!("avx2", "popcnt").then_some(Self(()))
    }

    /// Runs `kernel` in a function that is compiled with AVX2 enabled.
    pub fn run(self, kernel: impl Kernel) {
        #[target_feature(enable = "avx2,popcnt")]
        fn enabled(lanes: Avx2, kernel: impl Kernel) {
            kernel.run(lanes);
        }
        // SAFETY: `enabled` may be called only on a processor with the features that it lists.
        // `detect` checks the same list, and `self` can only have come from `detect`.
        unsafe { enabled(self, kernel) }
    }
}

impl Lanes for Avx2 {
    type Vector = __m256i;
    type Mask = __m256i;
    type Table = &'static PackedTable;

    const WIDTH: usize = 4;
    const HALVINGS: u32 = PACKED_HALVINGS;

    #[inline(always)]
    fn table(self, side: Side) -> Self::Table {
        packed(side)
    }

    #[inline(always)]
    fn splat(self, value: u64) -> __m256i {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_set1_epi64x(value as i64) }
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> __m256i {
        // SAFETY: This needs AVX2, which `detect` found when it made `self`. The load reads 32
        // bytes at any alignment. The slicing checks that `from` has at least `WIDTH` elements,
        // which is 32 bytes.
        unsafe { _mm256_loadu_si256(from[..Self::WIDTH].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_selected(self, vector: __m256i, bits: u32, to: &mut [u64]) {
        let permutation = self.load(&COMPRESSIONS[bits as usize % COMPRESSIONS.len()]);
        let to = to[..Self::WIDTH].as_mut_ptr().cast();
        // SAFETY: This needs AVX2, which `detect` found when it made `self`. The store writes 32
        // bytes at any alignment. `to` comes from a mutable slice of `WIDTH` elements, which is 32
        // bytes.
        unsafe { _mm256_storeu_si256(to, _mm256_permutevar8x32_epi32(vector, permutation)) }
    }

    #[inline(always)]
    fn look_up(self, table: &Self::Table, terms: __m256i) -> LaneJump<__m256i> {
        let indices = self.and(terms, self.splat(table.len() as u64 - 1));
        // SAFETY: This needs AVX2, which `detect` found when it made `self`. The gather reads one
        // `u64` of the table at each index. The table's length is a power of two, and the mask
        // above keeps every index below it.
        unpack(self, unsafe { _mm256_i64gather_epi64::<8>(table.as_ptr().cast(), indices) })
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_add_epi64(a, b) }
    }

    #[inline(always)]
    fn mul(self, wide: __m256i, narrow: __m256i) -> __m256i {
        // Multiply each 32-bit half of `wide` by `narrow`, and add the two products.
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe {
            let high = _mm256_mul_epu32(self.shift_right(wide, 32), narrow);
            self.add(_mm256_mul_epu32(wide, narrow), _mm256_slli_epi64::<32>(high))
        }
    }

    #[inline(always)]
    fn shift_right(self, vector: __m256i, bits: u32) -> __m256i {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_srlv_epi64(vector, self.splat(bits.into())) }
    }

    #[inline(always)]
    fn shift_left(self, vector: __m256i, bits: u32) -> __m256i {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_sllv_epi64(vector, self.splat(bits.into())) }
    }

    #[inline(always)]
    fn less(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_cmpgt_epi64(b, a) }
    }

    #[inline(always)]
    fn select(self, mask: __m256i, set: __m256i, clear: __m256i) -> __m256i {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_blendv_epi8(clear, set, mask) }
    }

    #[inline(always)]
    fn bits(self, mask: __m256i) -> u32 {
        // SAFETY: This works only on registers and needs only AVX2, which `detect` found when it
        // made `self`.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(mask)) as u32 }
    }
}
