//! [`Lanes`] for AVX-512, whose vectors have eight elements (*lanes*) of 64 bits.
//!
//! A *jump* takes 6 steps of the shortcut rule (n/2 or (3n+1)/2) at once. It uses a table that is
//! indexed by the low 6 bits of the term. The table is kept in registers, because permuting
//! registers is faster than gathering from memory. It has 64 entries, and each field of an entry
//! fits 16 bits. So the 64 values of one field fill two registers. One permutation of those two
//! registers looks up the field for all eight lanes.
//!
//! Calling an AVX-512 intrinsic is undefined behaviour on a processor without AVX-512. So every
//! method that calls an intrinsic takes an [`Avx512`] value. Such a value can be made only if the
//! processor has AVX-512F, AVX-512BW and AVX-512DQ.

#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::hint::black_box;

use super::lane_jump::jumps;
use super::{Kernel, LaneJump, Lanes};
use crate::kernels::collatz::Side;

/// Proof that the processor has AVX-512. The field is private, and only [`detect`](Self::detect)
/// makes a value.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

/// The values of one field for all 64 jumps. Each `u64` holds four values of 16 bits.
type FieldColumn = [u64; 16];

/// The five fields of the jumps, first for positive terms and then for negative terms.
static COLUMNS: [[FieldColumn; 5]; 2] = [columns(Side::Positive), columns(Side::Negative)];

/// Builds the jump table, with one [`FieldColumn`] for each field of [`LaneJump`].
const fn columns(side: Side) -> [FieldColumn; 5] {
    let (jumps, mut columns, mut at) = (jumps::<64>(side), [[0; 16]; 5], 0);
    while at < 5 * jumps.len() {
        let (residue, field) = (at / 5, at % 5);
        let LaneJump { multiplier, addend, odd_steps, rise, depth } = jumps[residue];
        columns[field][residue / 4] |=
            [multiplier, addend, odd_steps, rise, depth][field] << (residue % 4 * 16);
        at += 1;
    }
    columns
}

impl Avx512 {
    /// Loads one field of all the jumps into two registers.
    #[inline(always)]
    fn load_column(self, column: &FieldColumn) -> [__m512i; 2] {
        [self.load(column), self.load(&column[Self::WIDTH..])]
    }

    /// Looks up one field for the term in each lane. `low` and `high` hold the [`FieldColumn`] of
    /// that field.
    ///
    /// The instruction works on 16-bit elements, so it makes four look-ups in each lane. Only the
    /// lowest of the four is wanted, and `mask` sets the other three to zero.
    #[inline(always)]
    fn permute(self, [low, high]: [__m512i; 2], mask: __mmask32, terms: __m512i) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512BW, which `detect` found when
        // it made `self`.
        unsafe { _mm512_maskz_permutex2var_epi16(mask, low, terms, high) }
    }

    /// Returns `Some` if the processor has every feature that [`run`](Self::run) enables.
    pub fn detect() -> Option<Self> {
        has_feature!("avx512f", "avx512bw", "avx512dq", "bmi1", "bmi2", "popcnt")
            .then_some(Self(()))
    }

    /// Runs `kernel` in a function that is compiled with AVX-512 enabled.
    pub fn run(self, kernel: impl Kernel) {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,bmi1,bmi2,popcnt")]
        fn enabled(lanes: Avx512, kernel: impl Kernel) {
            kernel.run(lanes);
        }
        // SAFETY: `enabled` may be called only on a processor with the features that it lists.
        // `detect` checks the same list, and `self` can only have come from `detect`.
        unsafe { enabled(self, kernel) }
    }
}

impl Lanes for Avx512 {
    type Vector = __m512i;
    type Mask = __mmask8;
    /// Two registers for each field of the jumps, and the mask that `permute` needs.
    type Table = (LaneJump<[__m512i; 2]>, __mmask32);

    const WIDTH: usize = 8;
    const HALVINGS: u32 = 6;

    #[inline(always)]
    fn table(self, side: Side) -> Self::Table {
        let [multiplier, addend, odd_steps, rise, depth] = &COLUMNS[side as usize];
        let columns = LaneJump {
            multiplier: self.load_column(multiplier),
            addend: self.load_column(addend),
            odd_steps: self.load_column(odd_steps),
            rise: self.load_column(rise),
            depth: self.load_column(depth),
        };
        // The mask has one bit for each 16-bit element, and selects the lowest element of each
        // lane. `black_box` hides the mask's value from the compiler. If the mask is a known
        // constant, LLVM adds a separate `and` instruction to each look-up.
        (columns, black_box(0x1111_1111))
    }

    #[inline(always)]
    fn splat(self, value: u64) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512F, which `detect` found when
        // it made `self`.
        unsafe { _mm512_set1_epi64(value as i64) }
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> __m512i {
        // SAFETY: This needs AVX-512F, which `detect` found when it made `self`. The load reads 64
        // bytes at any alignment. The slicing checks that `from` has at least `WIDTH` elements,
        // which is 64 bytes.
        unsafe { _mm512_loadu_si512(from[..Self::WIDTH].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_selected(self, vector: __m512i, bits: u32, to: &mut [u64]) {
        let to = to[..Self::WIDTH].as_mut_ptr().cast();
        // The selected lanes are packed next to each other in a register, and then stored. One
        // instruction could do both at once, but it is many times slower on AMD processors.
        //
        // SAFETY: This needs AVX-512F, which `detect` found when it made `self`. The store writes
        // 64 bytes at any alignment. `to` comes from a mutable slice of `WIDTH` elements, which is
        // 64 bytes.
        unsafe { _mm512_storeu_si512(to, _mm512_mask_compress_epi64(vector, bits as u8, vector)) }
    }

    #[inline(always)]
    fn look_up(self, &(columns, mask): &Self::Table, terms: __m512i) -> LaneJump<__m512i> {
        LaneJump {
            multiplier: self.permute(columns.multiplier, mask, terms),
            addend: self.permute(columns.addend, mask, terms),
            odd_steps: self.permute(columns.odd_steps, mask, terms),
            rise: self.permute(columns.rise, mask, terms),
            depth: self.permute(columns.depth, mask, terms),
        }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512F, which `detect` found when
        // it made `self`.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512F, which `detect` found when
        // it made `self`.
        unsafe { _mm512_add_epi64(a, b) }
    }

    #[inline(always)]
    fn mul(self, wide: __m512i, narrow: __m512i) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512DQ, which `detect` found when
        // it made `self`.
        unsafe { _mm512_mullo_epi64(wide, narrow) }
    }

    #[inline(always)]
    fn shift_right(self, vector: __m512i, bits: u32) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512F, which `detect` found when
        // it made `self`.
        unsafe { _mm512_srlv_epi64(vector, self.splat(bits.into())) }
    }

    #[inline(always)]
    fn shift_left(self, vector: __m512i, bits: u32) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512F, which `detect` found when
        // it made `self`.
        unsafe { _mm512_sllv_epi64(vector, self.splat(bits.into())) }
    }

    #[inline(always)]
    fn less(self, a: __m512i, b: __m512i) -> __mmask8 {
        // SAFETY: This works only on registers and needs only AVX-512F, which `detect` found when
        // it made `self`.
        unsafe { _mm512_cmplt_epi64_mask(a, b) }
    }

    #[inline(always)]
    fn select(self, mask: __mmask8, set: __m512i, clear: __m512i) -> __m512i {
        // SAFETY: This works only on registers and needs only AVX-512F, which `detect` found when
        // it made `self`.
        unsafe { _mm512_mask_blend_epi64(mask, clear, set) }
    }

    #[inline(always)]
    fn bits(self, mask: __mmask8) -> u32 {
        mask.into()
    }
}
