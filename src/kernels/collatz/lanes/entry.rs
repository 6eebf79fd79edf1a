//! The jump tables of the lanes, built at compile time.

use super::Lanes;
use crate::kernels::collatz::Side;
use crate::kernels::collatz::witnesses::{COARSE_TRIPLING, Witnesses};

/// What some halvings do to a term, given its low bits. Fields that go unused cost nothing.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only the sieve reads heights"))]
pub struct Entry<V> {
    pub multiplier: V,
    pub addend: V,
    pub odd_steps: V,
    /// The height that the odd steps add.
    pub rise: V,
    /// How far the lowest witness lies below the term.
    pub depth: V,
}

/// The entry for each residue mod `SIZE`, a power of two.
pub const fn entries<const SIZE: usize>(side: Side) -> [Entry<u64>; SIZE] {
    let (mut all, mut filled) = ([Witnesses::NONE; SIZE], 1);
    while filled < SIZE {
        let shorter: Witnesses = all[filled - (1 << filled.ilog2())];
        // Each residue makes way for its two refinements once the second has been made.
        all[filled] = shorter.refine(true, side);
        all[filled - (1 << filled.ilog2())] = shorter.refine(false, side);
        filled += 1;
    }
    let mut entries = [Entry { multiplier: 0, addend: 0, odd_steps: 0, rise: 0, depth: 0 }; SIZE];
    while filled > 0 {
        filled -= 1;
        let Witnesses { prefix, depth, .. } = all[filled];
        let (odd_steps, depth): (u64, u64) = (prefix.odd_steps as u64, depth as u64);
        let rise: u64 = odd_steps * COARSE_TRIPLING as u64;
        entries[filled] =
            Entry { multiplier: prefix.power, addend: prefix.value, odd_steps, rise, depth };
    }
    entries
}

/// The halvings of a packed entry. The table then fills a first-level cache.
pub const PACKED_HALVINGS: u32 = 12;

/// Entries of one word each, so that one load or gather fetches all their fields.
pub type Packed = [u64; 1 << PACKED_HALVINGS];

/// Where the fields begin. 3^12 has 20 bits.
const ADDEND: u32 = 20;
const DEPTH: u32 = 40;
const ODD_STEPS: u32 = 60;

#[inline]
pub fn packed(side: Side) -> &'static Packed {
    const fn pack(side: Side) -> Packed {
        let (entries, mut packed, mut at) = (entries::<{ 1 << PACKED_HALVINGS }>(side), [0; _], 0);
        while at < entries.len() {
            let Entry { multiplier, addend, odd_steps, depth, .. } = entries[at];
            packed[at] = multiplier | addend << ADDEND | depth << DEPTH | odd_steps << ODD_STEPS;
            at += 1;
        }
        packed
    }
    static TABLES: [Packed; 2] = [pack(Side::Positive), pack(Side::Negative)];
    &TABLES[side as usize]
}

#[inline(always)]
pub fn unpack<L: Lanes>(lanes: L, packed: L::Vector) -> Entry<L::Vector> {
    let odd_steps: L::Vector = lanes.shift_right(packed, ODD_STEPS);
    Entry {
        multiplier: lanes.low_bits(packed, ADDEND),
        addend: lanes.low_bits(lanes.shift_right(packed, ADDEND), DEPTH - ADDEND),
        odd_steps,
        rise: lanes.mul(odd_steps, lanes.splat(COARSE_TRIPLING as u64)),
        depth: lanes.low_bits(lanes.shift_right(packed, DEPTH), ODD_STEPS - DEPTH),
    }
}
