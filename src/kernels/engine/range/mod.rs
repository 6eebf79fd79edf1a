//! Finds how the trajectories of consecutive starts end, under any built-in rule.
//!
//! A *block* is the starts h·base + digit for one h and every digit. A [`RangeKernel`] answers a
//! block on machine words:
//!
//! ```text
//! divide the digits into classes, whose starts have the same outcome
//! put the first start of each class, its leader, in a queue
//! while the queue is not empty:
//!     take one jump with each leader
//!     drop the leaders that have reached the goal, or have grown too large
//! if the goal is the end of the trajectory, add the steps that the outcome cache gives
//! ```
//!
//! For example, under 3n-1 with base 8, four steps take both 8h + 3 and 8h + 4 to 3h + 1. So the
//! digits 3 and 4 form a class. With the base 2^11, about 40% of the digits are leaders.
//!
//! The jumps of different leaders do not depend on each other, so the processor overlaps them. A
//! leader is dropped without a branch, because no processor can predict when that happens.
//!
//! The kernel leaves some classes unanswered, and the caller then walks their starts. The section
//! "Ranges under any rule" in `docs/algorithms.md` explains why the other answers are exact.

mod fall_sieve;
mod fall_table;
mod partition;
mod small_starts;
mod step_counts;

use std::ops::Range;

pub use fall_sieve::FallSieve;
pub use partition::Partition;
pub use small_starts::{MAX_SMALL_START, SmallStarts};
pub use step_counts::StepCounts;

use self::fall_table::FallTable;
use super::compact_table::{CompactTable, SMALL_LIMIT};
use super::lazy_table::LazyTable;
use super::outcome_cache::{MAX_LOOK_UP_STEPS, OutcomeCache};
use super::{CachedEnd, Map};
use crate::kernels::budget::Budget;

/// The effort that the kernel is assumed to save on each start.
const SAVED_EFFORT: u64 = 64;

/// The estimated effort of building the tables that only this module needs.
const ESTIMATED_COST: u32 = 1 << 19;

/// A *round* takes one jump with each leader in the queue. After this round, and whenever the
/// number of rounds has doubled again, the kernel drops the leaders that seem not to finish.
/// Benchmark: `ranges -- 3n+1999`.
const FIRST_CHECKED_ROUND: u64 = 16;

/// Where the kernel ends a trajectory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// At an end that one of the two outcome caches knows.
    Cached { stops_at_one: bool },
    /// At the first term that has the sign of the start and is nearer zero.
    BelowStart,
}

/// How the trajectories of one class end.
#[derive(Clone, Copy, Debug)]
pub struct ClassOutcome {
    /// The steps to the last term. They may exceed the step limit.
    pub steps: u32,
    /// An index into [`RangeKernel::ends`].
    pub end: u16,
    /// If this is false, `steps` is only an upper bound. The leader has landed on its cycle, so a
    /// jump may have skipped the term where it entered that cycle.
    pub is_exact: bool,
}

/// The tables that a [`Map`] keeps for its range kernels.
#[derive(Debug)]
pub struct RangeTables {
    /// The classes of each outcome cache's jumps.
    classes: [LazyTable<Partition, ()>; 2],
    /// This is built with the value `None` if the table would not help under the rule.
    falls: LazyTable<Option<FallTable>, ()>,
}

impl RangeTables {
    pub const fn new() -> Self {
        Self { classes: [const { LazyTable::new(0) }; 2], falls: LazyTable::new(ESTIMATED_COST) }
    }
}

/// The leader of a class, on its way to the goal.
#[derive(Clone, Copy, Debug)]
struct Leader {
    term: i64,
    steps: u32,
    /// The digit of the leader's start.
    digit: u32,
}

/// The tables of one rule for one [`Goal`].
#[derive(Clone, Copy)]
pub struct RangeKernel<'a> {
    table: &'a CompactTable,
    pub classes: &'a Partition,
    /// The outcome cache. It is `None` for [`Goal::BelowStart`].
    cache: Option<&'a OutcomeCache>,
    /// The tables hold for the starts of at least this magnitude.
    pub min_start: i64,
}

impl<'a> RangeKernel<'a> {
    /// Returns the kernel, if its tables have been built and suit the rule.
    pub fn of(map: &'a Map, goal: Goal) -> Option<Self> {
        match goal {
            Goal::Cached { stops_at_one } => {
                let classes = map.range_tables.classes[usize::from(stops_at_one)].get()?;
                let cache = map.cache(stops_at_one)?;
                let table = &cache.descent.0;
                Some(Self { table, classes, cache: Some(cache), min_start: SMALL_LIMIT })
            }
            Goal::BelowStart => {
                let FallTable { table, classes, min_start } =
                    map.range_tables.falls.get()?.as_ref()?;
                Some(Self { table, classes, cache: None, min_start: *min_start })
            }
        }
    }

    /// Tells `map` that this many starts are about to be examined. Once there have been enough,
    /// this also builds a part of the kernel's tables, and charges that effort to `budget`.
    pub fn record_starts(map: &Map, goal: Goal, starts: u64, budget: &mut Budget) {
        // Building takes about as much effort as is reported, and it cannot pause.
        let effort = (starts * SAVED_EFFORT).min(budget.limit());
        let RangeTables { classes, falls } = &map.range_tables;
        let Goal::Cached { stops_at_one } = goal else {
            return falls
                .record_work(effort, budget, |_, budget| Some(FallTable::new(map, budget)));
        };
        map.record_uncached_work(effort, stops_at_one, budget);
        if let Some(cache) = map.cache(stops_at_one) {
            // After equal jumps, the starts of a block have the same term.
            let build = |_: &mut _, _: &mut _| Some(Partition::by_key(&cache.descent.0.jumps));
            classes[usize::from(stops_at_one)].record_work(effort, budget, build);
        }
    }

    /// The number of starts in a block.
    pub fn base(&self) -> i64 {
        self.table.jumps.len() as i64
    }

    /// The ways in which a trajectory can end.
    pub fn ends(&self) -> &'a [CachedEnd] {
        self.cache.map_or(&[CachedEnd::Target], |cache| &cache.known.ends)
    }

    /// Returns the outcome of each class in the block that begins at `first`, which must be a
    /// multiple of the base. Returns `None` if the starts are too small or too large.
    ///
    /// A class gets no outcome if the magnitude of a term might reach `ceiling`. It may also get
    /// none if its trajectories take more than `max_steps` steps. The work is charged to `budget`,
    /// but does not pause.
    pub fn block(
        &self,
        first: i64,
        ceiling: i128,
        max_steps: u64,
        budget: &mut Budget,
    ) -> Option<Vec<Option<ClassOutcome>>> {
        let limit = self.table.limit_for(ceiling);
        let edges = [first, first.checked_add(self.base() - 1)?];
        if !edges.iter().all(|start| (self.min_start..limit).contains(&start.wrapping_abs())) {
            return None;
        }
        let start = move |digit: u32| first + i64::from(digit);
        let at_start = |&digit: &u32| Leader { term: start(digit), steps: 0, digit };
        let mut leaders = self.classes.leaders.iter().map(at_start).collect::<Vec<_>>();
        Some(match self.cache {
            Some(cache) => {
                self.follow(&mut leaders, move |_| SMALL_LIMIT..limit, max_steps, budget);
                leaders.iter().map(|leader| leader.outcome_from_cache(cache, ceiling)).collect()
            }
            None => {
                let band = move |digit| start(digit).abs()..limit;
                self.follow(&mut leaders, band, max_steps, budget);
                leaders.iter().map(|leader| leader.outcome_below(start(leader.digit))).collect()
            }
        })
    }

    /// Advances each leader while its magnitude is in the range that `band` gives for its digit. A
    /// leader also stops at a jump of no steps, and after `max_rounds` jumps.
    #[inline(always)]
    fn follow(
        &self,
        leaders: &mut [Leader],
        band: impl Fn(u32) -> Range<i64> + Copy,
        max_rounds: u64,
        budget: &mut Budget,
    ) {
        let mut queue = (0..leaders.len() as u16).collect::<Vec<_>>();
        for round in 1..=max_rounds {
            budget.spend(queue.len() as u64);
            let kept = take_jumps(self.table, leaders, &mut queue, band);
            queue.truncate(kept);
            if round >= FIRST_CHECKED_ROUND && round.is_power_of_two() {
                queue.retain(|&index| !self.is_hopeless(leaders[usize::from(index)]));
            }
            if queue.is_empty() {
                break;
            }
        }
    }

    /// Whether more jumps are unlikely to bring `leader` to its goal. A leader on a cycle may go
    /// round it for ever, because the jumps can skip all the small terms.
    fn is_hopeless(&self, leader: Leader) -> bool {
        u64::from(leader.steps) >= MAX_LOOK_UP_STEPS
            || self.cache.is_some_and(|cache| cache.entry(leader.term).is_some())
    }
}

/// Takes one jump with each leader whose index is in `queue`. Moves the indices of the unfinished
/// leaders to the front of the queue, and returns how many there are.
#[inline(never)]
fn take_jumps(
    table: &CompactTable,
    leaders: &mut [Leader],
    queue: &mut [u16],
    band: impl Fn(u32) -> Range<i64> + Copy,
) -> usize {
    let mut kept = 0;
    for place in 0..queue.len() {
        let index = queue[place];
        let leader = &mut leaders[usize::from(index)];
        let (term, steps) = table.jump(leader.term);
        (leader.term, leader.steps) = (term, leader.steps + steps);
        // Every index is written back. If its leader has finished, `kept` does not grow, so the
        // next index overwrites it.
        queue[kept] = index;
        let Range { start: floor, end: limit } = band(leader.digit);
        let is_in_band = (term.abs() - floor).cast_unsigned() < (limit - floor).cast_unsigned();
        kept += usize::from(is_in_band & (steps > 0));
    }
    kept
}

impl Leader {
    /// The outcome of a leader that has stopped at a term that the cache knows.
    #[inline(always)]
    fn outcome_from_cache(self, cache: &OutcomeCache, ceiling: i128) -> Option<ClassOutcome> {
        let entry = cache.entry(self.term)?;
        let lap = cache.end_of(entry, ceiling)?.lap();
        let is_on_cycle = (lap > 0) & (entry.steps == 0);
        let steps = self.steps + entry.steps + lap;
        Some(ClassOutcome { steps, end: entry.end, is_exact: !is_on_cycle })
    }

    /// The outcome of a leader that has stopped between zero and `start`.
    #[inline(always)]
    fn outcome_below(self, start: i64) -> Option<ClassOutcome> {
        let is_below = (1..start.abs()).contains(&(self.term * start.signum()));
        is_below.then_some(ClassOutcome { steps: self.steps, end: 0, is_exact: true })
    }
}
