//! Finds a *step bound* for each power of two. The bound is the greatest number of steps that any
//! start (first term) below that power takes to reach 1.
//!
//! For example, the bound for 2^5 is 111, because 27 takes 111 steps. A *search for records* looks
//! for starts that take more steps than all earlier starts. It uses the bounds to drop a start
//! early. Once a term is below 2^5, at most 111 more steps can follow, and that may be too few for
//! a record.
//!
//! The bounds for the powers up to 2^16 come from a table. The bounds for higher powers are found
//! by a separate *search for bounds*, which the whole process shares. Suppose that a search for
//! records is about to examine n starts. It first advances the search for bounds by at most n/32
//! starts. After that, it uses only the bounds that are already known. So finding bounds never
//! delays a search for records by much.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex};

use super::{Measure, Metric, RecordSearch};
use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::table::{TAIL_LIMIT, tail};

/// The bounds up to 2^`TAIL_BITS` are always known, because a table holds the number of steps for
/// every start below that power.
pub const TAIL_BITS: u32 = TAIL_LIMIT.ilog2();

/// The search for bounds ends at 2^`MAX_BOUND_BITS`. Higher bounds would take more time to find
/// than they save.
const MAX_BOUND_BITS: u32 = 30;

/// The search for bounds examines at most one start for every 32 starts that other searches
/// examine. This value and [`MAX_BOUND_BITS`] were tuned with
/// `cargo bench --features cli --bench surveys -- records`.
const STARTS_PER_BOUND_START: u128 = 32;

/// The search for bounds advances only if it may examine at least this many starts.
/// [`RecordSearch`] is fast only on whole blocks of consecutive starts, and its smallest block has
/// this size.
const MIN_EXTENSION: u128 = 1 << 8;

/// The bounds for one way of counting steps.
pub struct StepBounds {
    counting: Counting,
    /// Element i is the bound for 2^i, or [`UNKNOWN`].
    by_bits: [AtomicU64; MAX_BOUND_BITS as usize + 1],
    progress: Mutex<BoundSearch>,
}

/// Marks a bound that has not been found yet.
const UNKNOWN: u64 = u64::MAX;

/// How far the search for bounds has come.
struct BoundSearch {
    /// The first start that has not been searched yet.
    next_start: u128,
    /// The greatest number of steps to 1 among the starts below `next_start`.
    max_steps: u64,
}

impl StepBounds {
    /// Returns the bounds that the whole process shares.
    pub fn of(counting: Counting) -> &'static Self {
        static STANDARD: LazyLock<StepBounds> =
            LazyLock::new(|| StepBounds::new(Counting::Standard));
        static SHORTCUT: LazyLock<StepBounds> =
            LazyLock::new(|| StepBounds::new(Counting::Shortcut));
        if counting.is_shortcut() { &SHORTCUT } else { &STANDARD }
    }

    /// Returns a new set of bounds, in which only those up to 2^[`TAIL_BITS`] are known.
    pub(super) fn new(counting: Counting) -> Self {
        let from_table =
            |bits: usize| (1..1 << bits).map(|start| tail(start, counting)).max().unwrap_or(0);
        let initial =
            |bits: usize| if bits <= TAIL_BITS as usize { from_table(bits) } else { UNKNOWN };
        let progress =
            BoundSearch { next_start: TAIL_LIMIT.into(), max_steps: initial(TAIL_BITS as usize) };
        Self {
            counting,
            by_bits: std::array::from_fn(|bits| initial(bits).into()),
            progress: progress.into(),
        }
    }

    /// Returns the bounds for 2^0, 2^1 and so on, as far as they are known.
    pub fn known(&self) -> Vec<u64> {
        self.by_bits
            .iter()
            .map(|bound| bound.load(Relaxed))
            .take_while(|&steps| steps != UNKNOWN)
            .collect()
    }

    /// Advances the search for bounds by a small fraction of `searched_starts`. That argument is
    /// the number of starts that the caller is about to search for records.
    ///
    /// If the search for bounds is already running, this method does nothing. That check also
    /// prevents endless recursion, because this method runs a [`RecordSearch`], which calls this
    /// method again.
    pub fn extend(&self, searched_starts: u128) {
        let Ok(mut progress) = self.progress.try_lock() else { return };
        let first = progress.next_start;
        let allowed = (searched_starts / STARTS_PER_BOUND_START).min(first);
        if allowed < MIN_EXTENSION || first >> MAX_BOUND_BITS > 0 {
            return;
        }
        // The range `first..end` must not cross a power of two, because a bound has to be stored at
        // each power. Let the *stride* be `allowed` rounded down to a power of two. `end` is the
        // least multiple of the stride above `first`. Now let P be the least power of two above
        // `first`. The stride is at most `first`, so it is a smaller power of two than P, and
        // therefore divides P. So P is one of the multiples of the stride above `first`, and `end`
        // is at most P.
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
