//! Computes the total stopping time (the number of steps to 1) for each start in a batch. The
//! starts need not be consecutive.
//!
//! A [`Descent`] uses vector instructions to follow all the trajectories until their terms are
//! small. A table then gives the remaining steps. For example, the descent takes 100000 to 220 in
//! 14 steps. The table says that 220 needs 114 more steps, so the total is 128.

use alloc::vec;
use alloc::vec::Vec;
use core::iter::once;

use super::{Descent, Exit, InstructionSet, TermGroup};
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::table::tail;

/// The result for the start 0, and for any start whose terms grow too large for a [`Descent`].
pub const UNKNOWN: u16 = u16::MAX;

/// Each trajectory is followed until a term is found to be below this floor. A [`Descent`] checks
/// the terms only at intervals, so it may go some steps past the first such term.
///
/// The table of remaining steps covers all terms below 2^16, but a batch is too short to bring the
/// whole table into the cache. In measurements, the cache misses cost more than following each
/// trajectory a little further. Benchmark: `iterators -- total_stopping_times`.
const FLOOR: u128 = 1 << 13;

/// For each start, returns its total stopping time or [`UNKNOWN`]. Steps are counted by the
/// standard rule, in which 3n+1 and the division by 2 are separate steps.
pub fn scattered_totals(instructions: InstructionSet, starts: &[u64]) -> Vec<u16> {
    let mut totals = vec![UNKNOWN; starts.len()];
    let terms = TermGroup { base: 0, offsets: starts, first_index: 0, steps: 0 };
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
                // The result may be `UNKNOWN` only for 0, and for starts whose peak is 2^96 or
                // more.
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
