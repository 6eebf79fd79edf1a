#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::hint::black_box;

use super::entry::entries;
use super::{Entry, Kernel, Lanes};
use crate::kernels::collatz::Side;

/// Eight lanes. Only [`detect`](Self::detect) makes one.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

/// One field of all 64 entries, in 16 bits each. Two registers hold it, and permuting them is
/// quicker than gathering from memory.
type Column = [u64; 16];

static COLUMNS: [[Column; 5]; 2] = [columns(Side::Positive), columns(Side::Negative)];

const fn columns(side: Side) -> [Column; 5] {
    let (entries, mut columns, mut at) = (entries::<64>(side), [[0; 16]; 5], 0);
    while at < 5 * entries.len() {
        let (residue, field): (usize, usize) = (at / 5, at % 5);
        let Entry { multiplier, addend, odd_steps, rise, depth } = entries[residue];
        columns[field][residue / 4] |=
            [multiplier, addend, odd_steps, rise, depth][field] << (residue % 4 * 16);
        at += 1;
    }
    columns
}

impl Avx512 {
    #[inline(always)]
    fn load_column(self, column: &Column) -> [__m512i; 2] {
        [self.load(column), self.load(&column[Self::WIDTH..])]
    }

    #[inline(always)]
    fn permute(self, [low, high]: [__m512i; 2], mask: __mmask32, terms: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_maskz_permutex2var_epi16(mask, low, terms, high) }
    }

    pub fn detect() -> Option<Self> {
        has_feature!("avx512f", "avx512bw", "avx512dq", "bmi1", "bmi2", "popcnt")
            .then_some(Self(()))
    }

    pub fn run(self, kernel: impl Kernel) {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,bmi1,bmi2,popcnt")]
        fn enabled(lanes: Avx512, kernel: impl Kernel) {
            kernel.run(lanes);
        }
        // SAFETY: `self` exists, so `detect` found these features.
        unsafe { enabled(self, kernel) }
    }
}

impl Lanes for Avx512 {
    type Vector = __m512i;
    type Mask = __mmask8;
    type Table = (Entry<[__m512i; 2]>, __mmask32);

    const WIDTH: usize = 8;
    const HALVINGS: u32 = 6;

    #[inline(always)]
    fn table(self, side: Side) -> Self::Table {
        let [multiplier, addend, odd_steps, rise, depth] = &COLUMNS[side as usize];
        let columns = Entry {
            multiplier: self.load_column(multiplier),
            addend: self.load_column(addend),
            odd_steps: self.load_column(odd_steps),
            rise: self.load_column(rise),
            depth: self.load_column(depth),
        };
        // The lowest 16 bits of each lane. Seeing a constant, LLVM spends an `and` on each look-up.
        (columns, black_box(0x1111_1111))
    }

    #[inline(always)]
    fn splat(self, value: u64) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_set1_epi64(value as i64) }
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> __m512i {
        // SAFETY: `self` proves the instruction set, and the slice is as long as the vector.
        unsafe { _mm512_loadu_si512(from[..Self::WIDTH].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_selected(self, vector: __m512i, bits: u32, to: &mut [u64]) {
        let to = to[..Self::WIDTH].as_mut_ptr().cast();
        // Compressing straight to memory is many times slower on AMD processors.
        // SAFETY: `self` proves the instruction set, and the slice is as long as the vector.
        unsafe { _mm512_storeu_si512(to, _mm512_mask_compress_epi64(vector, bits as u8, vector)) }
    }

    #[inline(always)]
    fn look_up(self, &(columns, mask): &Self::Table, terms: __m512i) -> Entry<__m512i> {
        Entry {
            multiplier: self.permute(columns.multiplier, mask, terms),
            addend: self.permute(columns.addend, mask, terms),
            odd_steps: self.permute(columns.odd_steps, mask, terms),
            rise: self.permute(columns.rise, mask, terms),
            depth: self.permute(columns.depth, mask, terms),
        }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_add_epi64(a, b) }
    }

    #[inline(always)]
    fn mul(self, wide: __m512i, narrow: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_mullo_epi64(wide, narrow) }
    }

    #[inline(always)]
    fn shift_right(self, vector: __m512i, bits: u32) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_srlv_epi64(vector, self.splat(bits.into())) }
    }

    #[inline(always)]
    fn shift_left(self, vector: __m512i, bits: u32) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_sllv_epi64(vector, self.splat(bits.into())) }
    }

    #[inline(always)]
    fn less(self, a: __m512i, b: __m512i) -> __mmask8 {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_cmplt_epi64_mask(a, b) }
    }

    #[inline(always)]
    fn select(self, mask: __mmask8, set: __m512i, clear: __m512i) -> __m512i {
        // SAFETY: `self` proves the instruction set.
        unsafe { _mm512_mask_blend_epi64(mask, clear, set) }
    }

    #[inline(always)]
    fn bits(self, mask: __mmask8) -> u32 {
        mask.into()
    }
}
