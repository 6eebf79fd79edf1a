//! The tables that let vector code take several steps of 3n+1 at once. They are built at compile
//! time.
//!
//! For any k, the residue of a term mod 2^k decides which of the next k halvings are odd steps.
//! Taking those k halvings at once is a *jump*. A table has one [`LaneJump`] for each residue. For
//! example, three halvings take 8h + 3 to 9h + 4. So for k = 3, the jump of the residue 3 has the
//! multiplier 9, the addend 4 and 2 odd steps.
//!
//! The AVX2 code and the portable code read a table from memory. In that table, each jump is packed
//! into one `u64`. The AVX-512 code builds a smaller table from [`jumps`], and keeps it in
//! registers.

use super::Lanes;
use crate::kernels::collatz::Side;
use crate::kernels::collatz::witnesses::{COARSE_TRIPLING, WitnessState};

/// The jump for one residue r mod 2^k. For every h, the term h·2^k + r becomes h·`multiplier` +
/// `addend`.
///
/// `V` is a `u64` or a vector of them. Look-ups are inlined, so a field that the caller does not
/// use is never computed.
///
/// `rise` and `depth` are read only by the sieve. Both fields
/// are differences of *heights*, which are base-2 logarithms in units of 2^-12. `witnesses.rs`
/// explains them in full.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only the sieve reads heights"))]
pub struct LaneJump<V> {
    pub multiplier: V,
    pub addend: V,
    pub odd_steps: V,
    /// The height that the odd steps add, which is `odd_steps`·log2(3).
    pub rise: V,
    /// The sieve looks for small numbers whose trajectories meet a term of this jump. `depth` is
    /// the height of the jump's first term minus the height of the smallest number found. It is 0
    /// if no number below the first term was found.
    pub depth: V,
}

/// Returns the jump for each residue mod `SIZE`, which must be a power of two.
pub const fn jumps<const SIZE: usize>(side: Side) -> [LaneJump<u64>; SIZE] {
    // `all[r]` describes the residue r. The list begins with the one residue modulo 1. Each pass of
    // the next loop splits one residue into two, by doubling its modulus.
    let (mut all, mut filled) = ([WitnessState::NONE; SIZE], 1);
    while filled < SIZE {
        let shorter = all[filled - (1 << filled.ilog2())];
        // Write `filled` as r + 2^j, where r is less than 2^j. `shorter` describes the residue r
        // for the modulus 2^j. For the modulus 2^(j+1), that residue splits into r and r + 2^j. The
        // entry for r + 2^j goes at the end of the list, and the entry for r replaces `shorter`.
        all[filled] = shorter.refine(true, side, 0);
        all[filled - (1 << filled.ilog2())] = shorter.refine(false, side, 0);
        filled += 1;
    }
    let mut jumps = [LaneJump { multiplier: 0, addend: 0, odd_steps: 0, rise: 0, depth: 0 }; SIZE];
    while filled > 0 {
        filled -= 1;
        let WitnessState { prefix, depth, .. } = all[filled];
        let (odd_steps, depth) = (prefix.odd_steps as u64, depth as u64);
        let rise = odd_steps * COARSE_TRIPLING as u64;
        jumps[filled] =
            LaneJump { multiplier: prefix.power, addend: prefix.value, odd_steps, rise, depth };
    }
    jumps
}

/// The number of halvings in a packed jump. With this value, the table occupies 32 KiB, the size of
/// a typical first-level cache. Benchmark: `surveys -- lanes`.
pub const PACKED_HALVINGS: u32 = 12;

/// A table in which each jump is one `u64`, so that one load or gather instruction fetches all the
/// fields.
pub type PackedTable = [u64; 1 << PACKED_HALVINGS];

/// The bit positions of the fields of a packed jump. The multiplier begins at bit 0. The multiplier
/// and the addend are each at most 3^12, which has 20 bits. `rise` is not stored, because it can be
/// computed from the number of odd steps.
const ADDEND: u32 = 20;
const DEPTH: u32 = 40;
const ODD_STEPS: u32 = 60;

/// Returns the packed table for positive terms or for negative terms, as `side` says. Both tables
/// work on the magnitudes of the terms. The tables differ because the magnitude m of a negative
/// term follows the rule 3m-1.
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

/// Splits each packed jump of a vector into its fields.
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
