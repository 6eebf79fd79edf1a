//! All the ways to find a trajectory's outcome, summary, peak or cycle without the general search.
//!
//! Each fast path takes a plan and a rule, and returns `None` if it does not apply. All of them
//! need a start that fits `i128`. No fast path takes more than a few microseconds, or does much
//! more work than the step limit allows.

#[cfg(feature = "std")]
use super::Lap;
use super::{End, Outcome, Plan, Summary, Target, short_walk};
#[cfg(feature = "std")]
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::collatz::{WordPeak, peak_of, steps_below_start, steps_to_one};
use crate::kernels::engine::{CachedEnd, CachedOutcome, Counting, DynRule, Map};

/// The typical effort of a fast path.
#[cfg(feature = "std")]
pub const EFFORT: u64 = 64;

/// [`early_fall`] gives up after this many steps. This was tuned with the part `below` of the benchmark
/// `rules`, and with the benchmark `grid`.
const MAX_STEPS_TO_FALL: u64 = 64;

/// Calls a kernel with a constant way of counting, so that the compiler makes a loop for each.
macro_rules! specialised {
    ($kernel:ident, $start:expr, $counting:expr) => {
        match $counting {
            Counting::Standard => $kernel($start, Counting::Standard),
            Counting::Shortcut => $kernel($start, Counting::Shortcut),
        }
    };
}

/// Tries each fast path for an outcome: first those that use tables, and then those that take single
/// steps.
#[cfg(feature = "std")]
#[inline(always)]
pub fn outcome(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    outcome_from_tables(plan, rule).or_else(|| outcome_by_single_steps(plan, rule))
}

/// Tries the fast paths for an outcome that need only a few look-ups in tables.
#[inline(always)]
pub fn outcome_from_tables(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    if let Some(outcome) = word_kernel(plan, rule) {
        return Some(outcome.within(plan.stops.max_steps));
    }
    Some(Outcome::from(cached(plan, rule)?).within(plan.stops.max_steps))
}

/// Tries the fast paths for an outcome that take a few single steps. The last applies under any rule,
/// if the trajectory is short.
#[inline]
pub fn outcome_by_single_steps(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    early_fall(plan, rule).or_else(|| short_walk::outcome(plan, rule))
}

/// Tries each fast path for a summary, in order.
#[inline(always)]
pub fn summary(plan: &Plan, rule: DynRule<'_>) -> Option<Summary> {
    if let Some(summary) = word_summary(plan, rule) {
        return Some(summary);
    }
    short_walk::summary(plan, rule)
}

/// This applies to a positive start of 3n+1 that is followed to 1 or to a smaller term.
#[inline(always)]
fn word_kernel(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    let (start, counting) = start_for_kernels(plan, rule)?;
    let steps = match plan.stops.target {
        Target::One if start > 0 => specialised!(steps_to_one, start, counting)?,
        Target::BelowStart if start > 0 => steps_below_start(start, counting)?,
        _ => return None,
    };
    Some(Outcome { steps, end: End::Reached })
}

/// This applies to a start of a built-in rule that is followed to 1 or to a repeat, once the rule
/// has built its cache of small terms. The result may exceed the step limit, which the caller must
/// then apply.
#[inline(always)]
fn cached(plan: &Plan, rule: DynRule<'_>) -> Option<CachedOutcome> {
    let (map, stops_at_one) = cache_for(plan, rule)?;
    let ceiling = plan
        .stops
        .max_value
        .as_ref()
        .map_or(i128::MAX, |max| max.saturating_i128().saturating_abs());
    map.cached_outcome(plan.small_start()?, stops_at_one, ceiling, plan.stops.max_steps)
}

/// This applies to a start of a built-in rule that is followed to a smaller term, if that term comes
/// soon and every term up to it fits `i64`.
///
/// It needs no test for a repeat or a halt. After either, no new term would appear, so the trajectory
/// could not fall below its start later.
#[inline]
fn early_fall(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    if plan.stops.target != Target::BelowStart || plan.stops.max_value.is_some() {
        return None;
    }
    let (map, start) = (rule.map()?, i64::try_from(plan.small_start()?).ok()?);
    let mut term = start;
    for steps in 1..=plan.stops.max_steps.min(MAX_STEPS_TO_FALL) {
        term = map.step_i64(term)?;
        if term.unsigned_abs() < start.unsigned_abs() {
            // Zero ends the trajectory in another way, and a term of the other sign does not end it.
            let has_same_sign = term.signum() == start.signum();
            return has_same_sign.then_some(Outcome { steps, end: End::Reached });
        }
    }
    None
}

/// This applies to a nonzero start of 3n+1 with [`Target::One`], if the peak is within the step
/// limit. A negative start is followed to its cycle.
#[inline(always)]
pub fn peak(plan: &Plan, rule: DynRule<'_>) -> Option<WordPeak> {
    let (start, counting) = start_for_kernels(plan, rule)?;
    if plan.stops.target != Target::One || start == 0 {
        return None;
    }
    specialised!(peak_of, start, counting).filter(|peak| peak.step <= plan.stops.max_steps)
}

/// This applies where [`peak`] does, if the start is positive and reaches 1 within the step limit.
#[inline(always)]
fn word_summary(plan: &Plan, rule: DynRule<'_>) -> Option<Summary> {
    plan.small_start().filter(|&start| start > 0)?;
    let WordPeak { term, step, total } = peak(plan, rule)?;
    let (steps, odd_steps) = total.filter(|&(steps, _)| steps <= plan.stops.max_steps)?;
    let outcome = Outcome { steps, end: End::Reached };
    Some(Summary { outcome, odd_steps, peak: term.into(), peak_step: step })
}

/// This applies where [`cached`] does. It gives the cycle, or the other end of the trajectory.
#[cfg(feature = "std")]
pub fn cycle(plan: &Plan, rule: DynRule<'_>) -> Option<Result<Lap, End>> {
    let cached = cached(plan, rule)?;
    Some(match cached.end {
        CachedEnd::Cycle { length, odd_steps, least, .. }
            if cached.steps <= plan.stops.max_steps =>
        {
            Ok(Lap {
                least: Wide::Small(least.into()),
                length: length.into(),
                odd_steps: odd_steps.into(),
            })
        }
        _ => Err(Outcome::from(cached).within(plan.stops.max_steps).end),
    })
}

/// Reports the `effort` of a search that ran because no fast path applied. After enough such
/// effort, the rule builds its cache of small terms.
#[inline]
pub fn record_search(plan: &Plan, rule: DynRule<'_>, effort: u64, budget: &mut Budget) {
    if let Some((map, stops_at_one)) = cache_for(plan, rule) {
        map.record_uncached_walk(effort, stops_at_one, budget);
    }
}

/// The start and the way of counting, if the word kernels of 3n+1 may be used.
///
/// The kernels ignore the step limit, and their work is in proportion to the length of the start.
/// So they are not used with a limit of fewer steps than the start has bits.
#[inline(always)]
fn start_for_kernels(plan: &Plan, rule: DynRule<'_>) -> Option<(i128, Counting)> {
    let (start, counting, max_steps) =
        (plan.small_start()?, rule.counting()?, plan.stops.max_steps);
    let is_limit_high = max_steps >= i128::BITS.into() || start.unsigned_abs() >> max_steps == 0;
    (is_limit_high && plan.stops.max_value.is_none()).then_some((start, counting))
}

/// The map whose cache could answer `plan`, and whether the trajectory stops at 1.
#[inline]
fn cache_for<'a>(plan: &Plan, rule: DynRule<'a>) -> Option<(&'a Map, bool)> {
    plan.small_start()?;
    match plan.stops.target {
        Target::One => Some((rule.map()?, true)),
        Target::Repeat => Some((rule.map()?, false)),
        Target::BelowStart | Target::Endless => None,
    }
}

impl From<CachedOutcome> for Outcome {
    #[inline]
    fn from(CachedOutcome { steps, end }: CachedOutcome) -> Self {
        let end = match end {
            CachedEnd::One => End::Reached,
            CachedEnd::Zero => End::Zero,
            CachedEnd::Halt => End::Halted,
            CachedEnd::Cycle { length, .. } => End::Cycle { length: length.into() },
        };
        Self { steps, end }
    }
}
