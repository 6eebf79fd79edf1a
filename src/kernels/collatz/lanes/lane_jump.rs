//! The jump tables of the lanes, which are built at compile time.
//!
//! A table has one [`LaneJump`] for each residue mod 2^k. It describes the k halvings (steps of the
//! shortcut rule) that the residue decides. For example, three halvings take 8h + 3 to 9h + 4. So
//! for k = 3, the jump of the residue 3 has the multiplier 9, the addend 4 and 2 odd steps.
//!
//! AVX2 and the portable version read a table in memory, in which each jump is packed into one
//! `u64`. AVX-512 keeps a smaller table in registers, which it builds from [`jumps`].

use super::Lanes;
use crate::kernels::collatz::Side;
use crate::kernels::collatz::witnesses::{COARSE_TRIPLING, Witnesses};

/// What k halvings do to a term with given low bits: h·2^k + r becomes h·`multiplier` + `addend`.
///
/// `V` is a `u64` or a vector of them. Look-ups are inlined, so a field that a kernel does not use
/// is never computed. The last two fields serve the sieve, and are heights as `witnesses.rs`
/// defines them.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only the sieve reads heights"))]
pub struct LaneJump<V> {
    pub multiplier: V,
    pub addend: V,
    pub odd_steps: V,
    /// The height that the odd steps add, which is `odd_steps`·log2(3).
    pub rise: V,
    /// How far the lowest possible witness within the jump lies below the jump's first term.
    pub depth: V,
}

/// Returns the jump for each residue mod `SIZE`, which must be a power of two.
pub const fn jumps<const SIZE: usize>(side: Side) -> [LaneJump<u64>; SIZE] {
    let (mut all, mut filled) = ([Witnesses::NONE; SIZE], 1);
    while filled < SIZE {
        let shorter = all[filled - (1 << filled.ilog2())];
        // A residue r mod 2^j splits into r + 2^j and r, both mod 2^(j+1). The first goes at the
        // end of the list, and the second replaces the old entry.
        all[filled] = shorter.refine(true, side);
        all[filled - (1 << filled.ilog2())] = shorter.refine(false, side);
        filled += 1;
    }
    let mut jumps = [LaneJump { multiplier: 0, addend: 0, odd_steps: 0, rise: 0, depth: 0 }; SIZE];
    while filled > 0 {
        filled -= 1;
        let Witnesses { prefix, depth, .. } = all[filled];
        let (odd_steps, depth) = (prefix.odd_steps as u64, depth as u64);
        let rise = odd_steps * COARSE_TRIPLING as u64;
        jumps[filled] =
            LaneJump { multiplier: prefix.power, addend: prefix.value, odd_steps, rise, depth };
    }
    jumps
}

/// The number of halvings in a packed jump. The table then takes 32 KiB, the size of a typical
/// first-level cache.
pub const PACKED_HALVINGS: u32 = 12;

/// A table whose jumps are one word each, so that one load or gather fetches all the fields.
pub type PackedTable = [u64; 1 << PACKED_HALVINGS];

/// The bit positions of the fields of a packed jump. The multiplier begins at bit 0. It and the
/// addend are at most 3^12, which has 20 bits.
const ADDEND: u32 = 20;
const DEPTH: u32 = 40;
const ODD_STEPS: u32 = 60;

/// Returns the packed table for one side of zero.
#[inline]
pub fn packed(side: Side) -> &'static PackedTable {
    const fn pack(side: Side) -> PackedTable {
        let (jumps, mut packed, mut at) = (jumps::<{ 1 << PACKED_HALVINGS }>(side), [0; _], 0);
        while at < jumps.len() {
            let LaneJump { multiplier, addend, odd_steps, depth, .. } = jumps[at];
            packed[at] = multiplier | addend << ADDEND | depth << DEPTH | odd_steps << ODD_STEPS;
            at += 1;
        }
        packed
    }
    static TABLES: [PackedTable; 2] = [pack(Side::Positive), pack(Side::Negative)];
    &TABLES[side as usize]
}

/// Splits the packed jump in each lane into its fields.
#[inline(always)]
pub fn unpack<L: Lanes>(lanes: L, packed: L::Vector) -> LaneJump<L::Vector> {
    let odd_steps = lanes.shift_right(packed, ODD_STEPS);
    LaneJump {
        multiplier: lanes.low_bits(packed, ADDEND),
        addend: lanes.low_bits(lanes.shift_right(packed, ADDEND), DEPTH - ADDEND),
        odd_steps,
        rise: lanes.mul(odd_steps, lanes.splat(COARSE_TRIPLING as u64)),
        depth: lanes.low_bits(lanes.shift_right(packed, DEPTH), ODD_STEPS - DEPTH),
    }
}
