//! The greatest total stopping time of the starts below each power of two, called its *ceiling*.
//!
//! For example, the ceiling for 2^5 is 111, because 27 takes 111 steps. A search for records uses the
//! ceilings to drop a start early: from a term below 2^5, at most 111 more steps can follow.
//!
//! The ceilings up to 2^16 come from a table. Higher ones are found by a search of their own, which
//! the whole process shares. That search advances by a small fraction of each search that could use
//! it, so no caller ever waits long for a ceiling.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex};

use super::{Measure, Metric, RecordSearch};
use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::table::{TAIL_LIMIT, tail};

/// The ceilings up to 2^16 are always known.
pub const TAIL_BITS: u32 = TAIL_LIMIT.ilog2();

/// Higher ceilings than that of 2^30 would cost more than they save.
const MAX_CEILING_BITS: u32 = 30;

/// The search for ceilings examines one start for this many starts of other searches. The part
/// `records` of the benchmark `surveys` set this and the maximum above.
const STARTS_PER_CEILING_START: u128 = 32;

/// A shorter range than this cannot use the classes of a block, and would be slow.
const MIN_EXTENSION: u128 = 1 << 8;

/// The ceilings for one way of counting steps.
pub struct Ceilings {
    counting: Counting,
    /// The ceiling for each power of two, or [`UNKNOWN`].
    by_bits: [AtomicU64; MAX_CEILING_BITS as usize + 1],
    progress: Mutex<Progress>,
}

const UNKNOWN: u64 = u64::MAX;

struct Progress {
    /// The starts below this have been searched.
    next_start: u128,
    max_steps: u64,
}

impl Ceilings {
    pub fn of(counting: Counting) -> &'static Self {
        static STANDARD: LazyLock<Ceilings> = LazyLock::new(|| Ceilings::new(Counting::Standard));
        static SHORTCUT: LazyLock<Ceilings> = LazyLock::new(|| Ceilings::new(Counting::Shortcut));
        if counting.is_shortcut() { &SHORTCUT } else { &STANDARD }
    }

    pub(super) fn new(counting: Counting) -> Self {
        let from_table =
            |bits: usize| (1..1 << bits).map(|start| tail(start, counting)).max().unwrap_or(0);
        let initial =
            |bits: usize| if bits <= TAIL_BITS as usize { from_table(bits) } else { UNKNOWN };
        let progress =
            Progress { next_start: TAIL_LIMIT.into(), max_steps: initial(TAIL_BITS as usize) };
        Self {
            counting,
            by_bits: std::array::from_fn(|bits| initial(bits).into()),
            progress: progress.into(),
        }
    }

    /// The ceilings for 2^0, 2^1 and so on, as far as they are known.
    pub fn known(&self) -> Vec<u64> {
        self.by_bits
            .iter()
            .map(|ceiling| ceiling.load(Relaxed))
            .take_while(|&steps| steps != UNKNOWN)
            .collect()
    }

    /// Searches for higher ceilings, in proportion to another search that has examined
    /// `searched_starts` starts. It does nothing if a search for them is running already.
    pub fn extend(&self, searched_starts: u128) {
        let Ok(mut progress) = self.progress.try_lock() else { return };
        let first = progress.next_start;
        let allowed = (searched_starts / STARTS_PER_CEILING_START).min(first);
        if allowed < MIN_EXTENSION || first >> MAX_CEILING_BITS > 0 {
            return;
        }
        // The range ends at a multiple of its length, so it never passes a power of two.
        let end = (first + 1).next_multiple_of(1 << allowed.ilog2());
        let metric = Metric::unlimited(Measure::TotalStoppingTime, self.counting);
        let search = RecordSearch::new(
            InstructionSet::widest(),
            metric,
            1,
            Some(Wide::of(&progress.max_steps)),
        );
        if let Some((_, steps)) = search.run(first..=end - 1).records.last() {
            progress.max_steps = steps.saturating_magnitude() as u64;
        }
        progress.next_start = end;
        if end.is_power_of_two() {
            self.by_bits[end.ilog2() as usize].store(progress.max_steps, Relaxed);
        }
    }
}
