//! Implements [`Lanes`] for any processor. Each vector is a plain `u64`, and so has one lane.
//!
//! A lane is one element of a vector. The algorithms that use [`Lanes`] are fast even with one
//! lane. They work through a queue of independent terms, and no branch depends on a term. So the
//! processor can overlap the table look-ups of several terms.

use core::hint::select_unpredictable;

use super::lane_jump::PackedTable;
use super::{LaneJump, Lanes, PACKED_HALVINGS, packed, unpack};
use crate::kernels::collatz::Side;

/// One lane, for any processor.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Lanes for Portable {
    type Vector = u64;
    type Mask = bool;
    type Table = &'static PackedTable;

    const WIDTH: usize = 1;
    const HALVINGS: u32 = PACKED_HALVINGS;

    #[inline(always)]
    fn table(self, side: Side) -> Self::Table {
        packed(side)
    }

    #[inline(always)]
    fn splat(self, value: u64) -> u64 {
        value
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> u64 {
        from[0]
    }

    #[inline(always)]
    fn store_selected(self, vector: u64, _: u32, to: &mut [u64]) {
        // To avoid a branch, the lane is written whether or not it is selected. If it is not
        // selected, the caller treats `to[0]` as unused.
        to[0] = vector;
    }

    #[inline(always)]
    fn look_up(self, table: &Self::Table, terms: u64) -> LaneJump<u64> {
        unpack(self, table[terms as usize % table.len()])
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn mul(self, wide: u64, narrow: u64) -> u64 {
        wide.wrapping_mul(narrow)
    }

    #[inline(always)]
    fn shift_right(self, vector: u64, bits: u32) -> u64 {
        vector >> bits
    }

    #[inline(always)]
    fn shift_left(self, vector: u64, bits: u32) -> u64 {
        vector << bits
    }

    #[inline(always)]
    fn less(self, a: u64, b: u64) -> bool {
        (a as i64) < b as i64
    }

    #[inline(always)]
    fn select(self, mask: bool, set: u64, clear: u64) -> u64 {
        select_unpredictable(mask, set, clear)
    }

    #[inline(always)]
    fn bits(self, mask: bool) -> u32 {
        mask.into()
    }
}
