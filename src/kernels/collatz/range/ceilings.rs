//! The greatest total stopping time below each power of two.

use std::sync::OnceLock;

use super::{Measure, Metric, RecordSearch};
use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::table::{TAIL_LIMIT, tail};

/// Ceilings up to here come from the table of tails.
pub const TAIL_BITS: u32 = TAIL_LIMIT.ilog2();

/// Each process finds its own ceilings, and higher ones would cost more than they save.
pub const MAX_CEILING_BITS: u32 = 30;

/// The greatest total stopping time of a start below 2^bits.
pub fn ceiling(bits: u32, counting: Counting) -> u64 {
    static CEILINGS: [[OnceLock<u64>; MAX_CEILING_BITS as usize + 1]; 2] =
        [const { [const { OnceLock::new() }; _] }; _];
    *CEILINGS[counting as usize][bits as usize].get_or_init(|| {
        if bits <= TAIL_BITS {
            return (1..1 << bits).map(|start| tail(start, counting)).max().unwrap_or(0);
        }
        let below: u64 = ceiling(bits - 1, counting);
        let metric = Metric::unlimited(Measure::TotalStoppingTime, counting);
        let search = RecordSearch::new(InstructionSet::widest(), metric, 1, Some(Wide::of(&below)));
        let records = search.run(1 << (bits - 1)..=(1 << bits) - 1).records;
        records.last().map_or(below, |(_, steps)| steps.saturating_magnitude() as u64)
    })
}
