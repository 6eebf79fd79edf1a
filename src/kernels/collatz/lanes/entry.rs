//! The jump tables of the lanes.

use std::sync::OnceLock;

use super::Lanes;
use crate::kernels::collatz::Side;
use crate::kernels::collatz::climb::{Climb, TRIPLING};
use crate::kernels::collatz::table::POWERS_OF_THREE;

/// What some halvings do to a term, given its low bits. Fields that go unused cost nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry<V> {
    pub multiplier: V,
    pub addend: V,
    pub odd_steps: V,
    /// The height that the odd steps add.
    pub rise: V,
    /// How far the lowest witness lies below the term.
    pub depth: V,
}

/// The entry for each residue mod 2^`halvings`.
pub fn entries(side: Side, halvings: u32) -> Vec<Entry<u64>> {
    let mut entries = vec![Entry::default(); 1 << halvings];
    Climb::explore(side, halvings, i32::MAX, |climb| {
        let odd_steps = u64::from(climb.odd_steps);
        entries[climb.residue as usize] = Entry {
            multiplier: POWERS_OF_THREE[odd_steps as usize],
            addend: climb.value,
            odd_steps,
            rise: odd_steps * TRIPLING as u64,
            depth: climb.depth as u64,
        };
    });
    entries
}

/// The halvings of a packed entry.
pub const PACKED_HALVINGS: u32 = 12;

/// Entries of one word each, so that one load or gather fetches all their fields.
pub type Packed = [u64; 1 << PACKED_HALVINGS];

const ADDEND: u32 = 20;
const DEPTH: u32 = 40;
const ODD_STEPS: u32 = 60;

pub fn packed(side: Side) -> &'static Packed {
    static TABLES: [OnceLock<Packed>; 2] = [const { OnceLock::new() }; 2];
    TABLES[side as usize].get_or_init(|| {
        let entries = entries(side, PACKED_HALVINGS);
        std::array::from_fn(|residue| {
            let Entry { multiplier, addend, odd_steps, depth, .. } = entries[residue];
            multiplier | addend << ADDEND | depth << DEPTH | odd_steps << ODD_STEPS
        })
    })
}

#[inline(always)]
pub fn unpack<L: Lanes>(lanes: L, packed: L::Vector) -> Entry<L::Vector> {
    let odd_steps = lanes.shift_right(packed, ODD_STEPS);
    Entry {
        multiplier: lanes.low_bits(packed, ADDEND),
        addend: lanes.low_bits(lanes.shift_right(packed, ADDEND), DEPTH - ADDEND),
        odd_steps,
        rise: lanes.mul(odd_steps, lanes.splat(TRIPLING as u64)),
        depth: lanes.low_bits(lanes.shift_right(packed, DEPTH), ODD_STEPS - DEPTH),
    }
}
