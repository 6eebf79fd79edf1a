//! Computes the total stopping times (the numbers of steps to 1) of a batch of unrelated starts.
//!
//! A [`Descent`] follows all the starts with vector instructions until their terms are small. A
//! table then gives the remaining steps. For example, the descent takes 100000 to 220 in 14 steps.
//! The table says that 220 needs 114 more steps, so the total is 128.

use alloc::vec;
use alloc::vec::Vec;
use core::iter::once;

use super::{Descent, Exit, InstructionSet, TermGroup};
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::table::tail;

/// The result for the start 0, and for a start whose terms grow too large for a [`Descent`].
pub const UNKNOWN: u16 = u16::MAX;

/// Terms are followed until they are below this floor, although the table of remaining steps goes
/// up to 2^16.
///
/// A batch is too short to bring the whole table into the cache. Following a term a little further
/// was measured to cost less than the cache misses. The case `total_stopping_times` of the
/// benchmark `iterators` shows the effect of this value.
const FLOOR: u128 = 1 << 13;

/// Returns the total stopping time of each start in standard steps, or [`UNKNOWN`].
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
                // The result may be `UNKNOWN` only for 0, and for starts that rise to 2^96 or more.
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
