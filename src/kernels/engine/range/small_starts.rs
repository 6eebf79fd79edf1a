//! Answers the small starts of a survey from the outcome cache, which is filled for them on demand.
//!
//! People sweep thousands of rules with few starts each, so no table of jumps would pay. The cache
//! pays at once, because the starts share their cycles and most of the way there.

use std::ops::Range;

use super::{ClassOutcome, Goal};
use crate::kernels::budget::Budget;
use crate::kernels::engine::known_terms::{CacheEntry, FIXED_ENDS, KnownTerms};
use crate::kernels::engine::outcome_cache::CacheDraft;
use crate::kernels::engine::{CachedEnd, Map};

/// The cache is filled on demand for the starts up to this magnitude. Their entries take 1 MiB on
/// each side of zero. Benchmark: `ranges -- sweep`.
pub const MAX_SMALL_START: i64 = 1 << 17;

/// The cache is no longer filled on demand once this much effort has gone into trajectories whose
/// end it could not find. Under 5n+1, that happens after about fifty such trajectories.
const MAX_WASTED_EFFORT: u64 = 1 << 17;

/// A copy of the cache's entries for some consecutive starts.
pub struct SmallStarts<'a> {
    map: &'a Map,
    goal: Goal,
    pub first: i64,
    entries: Vec<CacheEntry>,
    /// The ends to which the entries and the outcomes refer.
    pub ends: Vec<CachedEnd>,
}

impl<'a> SmallStarts<'a> {
    /// Looks up `starts`, which must have one sign. If the budget runs out, the result covers only
    /// the first of them. Returns `None` if the cache does not suit these starts. `range_end` is
    /// where the survey ends.
    pub fn new(
        map: &'a Map,
        goal: Goal,
        starts: Range<i64>,
        range_end: i64,
        budget: &mut Budget,
    ) -> Option<Self> {
        if starts.start < -MAX_SMALL_START || starts.end > MAX_SMALL_START {
            return None;
        }
        let stops_at_one = goal == Goal::Cached { stops_at_one: true };
        let mut entries = Vec::with_capacity(starts.size_hint().0);
        let filled = map.caches[usize::from(stops_at_one)].with_draft(|draft| {
            let known = &mut draft.get_or_insert_with(|| CacheDraft::new(stops_at_one)).known;
            // Growing the cache in one go saves copying, unless the survey may be left early.
            known.reserve(starts.start);
            known.reserve(if range_end <= MAX_SMALL_START { range_end } else { starts.end } - 1);
            fill(known, map, starts.clone(), &mut entries, budget);
            known.ends.clone()
        });
        let ends = filled.or_else(|| {
            let known = &map.cache(stops_at_one)?.known;
            entries =
                starts.clone().map(|start| known.small_entry(start)).collect::<Option<_>>()?;
            Some(known.ends.clone())
        })?;
        (!entries.is_empty()).then_some(Self { map, goal, first: starts.start, entries, ends })
    }

    /// The number of starts that have been looked up.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Returns the exact outcome of the start with the given index. Returns `None` if it is unknown,
    /// or if the magnitude of a term reaches `ceiling`.
    #[inline(always)]
    pub fn outcome(
        &self,
        index: usize,
        ceiling: i128,
        budget: &mut Budget,
    ) -> Option<ClassOutcome> {
        let entry = self.entries[index];
        let end = *self.ends.get(usize::from(entry.end))?;
        let start = self.first + index as i64;
        if self.goal == Goal::BelowStart {
            return self.outcome_below_start(start, entry, end, ceiling, budget);
        }
        let is_below = entry.is_below(ceiling) || self.peak(start, entry, end, budget)? < ceiling;
        is_below.then_some(ClassOutcome {
            steps: entry.steps + end.lap(),
            end: entry.end,
            is_exact: true,
        })
    }

    /// Returns the greatest magnitude of a term. It takes the steps up to the cycle again.
    #[inline(never)]
    fn peak(
        &self,
        start: i64,
        entry: CacheEntry,
        end: CachedEnd,
        budget: &mut Budget,
    ) -> Option<i128> {
        let (mut term, mut peak) = (start, start.unsigned_abs().max(end.max_magnitude()));
        for _ in 0..entry.steps {
            term = self.map.step(&term).ok()?;
            peak = peak.max(term.unsigned_abs());
        }
        budget.spend(entry.steps.into());
        Some(peak.into())
    }

    /// Looks for a term below `start`. The entry says how long that search can take, and how the
    /// trajectory ends if there is no such term.
    fn outcome_below_start(
        &self,
        start: i64,
        entry: CacheEntry,
        end: CachedEnd,
        ceiling: i128,
        budget: &mut Budget,
    ) -> Option<ClassOutcome> {
        let (mut peak, repeat_step) = (start.unsigned_abs(), entry.steps + end.lap());
        let max_steps = u64::from(repeat_step - end.steps_without_fall(start));
        let fall = match start {
            1 => Some((1, 0)),
            _ => self.map.first_fall(start, max_steps, |term| peak = peak.max(term.unsigned_abs())),
        };
        budget.spend(fall.map_or(max_steps, |(_, steps)| steps));
        let index_of = |end| FIXED_ENDS.iter().position(|&it| it == end).map(|index| index as u16);
        let (steps, index) = match (fall, end) {
            (Some((_, steps)), _) => (steps as u32, index_of(CachedEnd::Target)?),
            (None, CachedEnd::Cycle { least: 0, length: 1, .. }) => {
                (entry.steps, index_of(CachedEnd::Zero)?)
            }
            (None, _) => {
                peak = peak.max(end.max_magnitude());
                (repeat_step, entry.end)
            }
        };
        (i128::from(peak) < ceiling).then_some(ClassOutcome { steps, end: index, is_exact: true })
    }
}

/// Pushes the entry of each start to `entries`, until the budget is spent or too much is wasted.
fn fill(
    known: &mut KnownTerms,
    map: &Map,
    starts: Range<i64>,
    entries: &mut Vec<CacheEntry>,
    budget: &mut Budget,
) {
    let mut path = Vec::new();
    for start in starts {
        if budget.is_spent() && !entries.is_empty() || known.wasted_effort > MAX_WASTED_EFFORT {
            break;
        }
        entries.push(known.find(map, start, &mut path, budget));
    }
}
