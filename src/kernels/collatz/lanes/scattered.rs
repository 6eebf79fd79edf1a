//! Computes the total stopping times of a batch of unrelated starts.
//!
//! A [`Descent`] follows all the starts in vector lanes until their terms are small, and a table
//! gives the remaining steps. For example, the lanes take 100000 to 220 in 14 steps. The table has
//! 114 for 220, so the total is 128.

use alloc::vec;
use alloc::vec::Vec;
use core::iter::once;

use super::{Descent, Exit, InstructionSet, Terms};
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::table::tail;

/// The result for the start 0, and for a start whose terms grow too large for the lanes.
pub const UNKNOWN: u16 = u16::MAX;

/// Terms are followed until they are below this floor, although the table goes up to 2^16.
///
/// A batch is too short to bring the whole table into the cache, and one more round was measured to
/// cost less than the cache misses. `total_stopping_times` in `benches/iterators.rs` times this
/// code.
const FLOOR: u128 = 1 << 13;

/// Returns the total stopping time of each start in standard steps, or [`UNKNOWN`].
pub fn scattered_totals(instructions: InstructionSet, starts: &[u64]) -> Vec<u16> {
    let mut totals = vec![UNKNOWN; starts.len()];
    let terms = Terms { base: 0, offsets: starts, first_index: 0, steps: 0 };
    Descent { band: FLOOR..u128::MAX, ..Descent::to_tails(Counting::Standard) }.run(
        instructions,
        once(terms),
        |Exit { index, term, steps }| {
            if let Some(term @ 1..) = term {
                totals[index] = (steps + tail(term, Counting::Standard)).min(UNKNOWN.into()) as u16;
            }
        },
    );
    totals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::collatz::steps_to_one;

    #[test]
    fn every_instruction_set_agrees_with_one_start_at_a_time() {
        let edges = (1..=64).flat_map(|bits| {
            (0..40).map(move |less| (u64::MAX >> (64 - bits)).saturating_sub(less))
        });
        let starts: Vec<u64> = edges.chain((1..3000u64).map(|n| n.wrapping_pow(9))).collect();
        for instructions in InstructionSet::available() {
            for (&start, ours) in starts.iter().zip(scattered_totals(instructions, &starts)) {
                // Only 0, and starts that rise beyond 2^96, may be left out.
                let peak =
                    crate::kernels::collatz::peak_of(i128::from(start.max(1)), Counting::Standard);
                if ours != UNKNOWN || start > 0 && peak.unwrap().term < 1 << 96 {
                    assert_eq!(
                        Some(ours.into()),
                        steps_to_one(start.into(), Counting::Standard),
                        "{start}"
                    );
                }
            }
        }
    }
}
