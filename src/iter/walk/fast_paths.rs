//! Quick ways to answer a question about a trajectory, without the slower, general search that a
//! `Walk` performs.
//!
//! Each *fast path* takes a rule and a [`Plan`], which holds the start and the conditions for
//! ending. A fast path returns `None` if it does not apply, and the caller then tries another way.
//! There are four kinds:
//!
//! - Routines for 3n+1 alone, called *kernels*, use machine integers and precomputed tables.
//! - Every built-in rule can build a cache that holds the outcomes of small terms. An *outcome*
//!   says how a trajectory ends, and after how many steps.
//! - [`early_fall`] takes a few single steps, to look for a term nearer zero than the start.
//! - [`short_walk`] lists the terms of a short trajectory, under any rule.
//!
//! Every fast path needs a start that fits `i128`. A fast path takes a few microseconds at most.
//! The user may set a *step limit* (`max_steps`). A fast path never does much more work than that
//! limit allows.

#[cfg(feature = "std")]
use super::Lap;
use super::{End, Outcome, Plan, Summary, Target, short_walk};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::collatz::{WordPeak, peak_of, steps_below_start, steps_to_one};
use crate::kernels::engine::{CachedEnd, CachedOutcome, Counting, DynRule, Map};

/// The effort that a caller charges to its [`Budget`] for one fast path. It is an estimate of the
/// typical cost, in units of about one step on a machine word.
#[cfg(feature = "std")]
pub const EFFORT: u64 = 64;

/// [`early_fall`] gives up after this many steps. Benchmarks: `rules -- below` and `grid`.
const MAX_STEPS_TO_FALL: u64 = 64;

/// Calls `$kernel($start, $counting)`, with `$counting` turned into a constant. The compiler can
/// then make a separate loop for each value.
///
/// A [`Counting`] says whether 3n+1 and the following division by 2 count as two steps or as one.
macro_rules! specialised {
    ($kernel:ident, $start:expr, $counting:expr) => {
        match $counting {
            Counting::Standard => $kernel($start, Counting::Standard),
            Counting::Shortcut => $kernel($start, Counting::Shortcut),
        }
    };
}

/// Whether the fast paths may run within `budget`. They cannot pause, and a step of a user's rule may
/// take any time. So such a rule has no fast path if the budget is limited.
#[inline(always)]
pub fn fit_budget(rule: DynRule<'_>, budget: &Budget) -> bool {
    rule.map().is_some() || budget.is_endless()
}

/// Tries to find the outcome, first from tables and then by single steps.
#[inline(always)]
pub fn outcome(plan: &Plan, rule: DynRule<'_>, budget: &Budget) -> Option<Outcome> {
    if !fit_budget(rule, budget) {
        return None;
    }
    outcome_from_tables(plan, rule).or_else(|| outcome_by_single_steps(plan, rule))
}

/// Tries to find the outcome by a few look-ups in tables.
#[inline(always)]
pub fn outcome_from_tables(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    if let Some(outcome) = word_kernel(plan, rule) {
        return Some(outcome.within(plan.stops.max_steps));
    }
    Some(Outcome::from(cached(plan, rule)?).within(plan.stops.max_steps))
}

/// Tries to find the outcome by a few single steps.
#[inline]
pub fn outcome_by_single_steps(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    early_fall(plan, rule).or_else(|| short_walk::outcome(plan, rule))
}

/// Tries each fast path that can give a [`Summary`]. A summary holds the outcome, the number of odd
/// steps (steps that begin at an odd term), and the term of greatest magnitude.
#[inline(always)]
pub fn summary(plan: &Plan, rule: DynRule<'_>) -> Option<Summary> {
    if let Some(summary) = word_summary(plan, rule) {
        return Some(summary);
    }
    short_walk::summary(plan, rule)
}

/// Returns the outcome from a kernel. The rule must be 3n+1, [`start_for_kernels`] must accept the
/// plan's limits, and the start must be positive. The plan's *target*, which is the term to stop
/// at, must be 1 or a term below the start.
///
/// The result may exceed the step limit, so the caller must apply that limit.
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

/// Returns the outcome from the rule's cache of small terms, if that cache has been built. The rule
/// must be built in, and the target must be 1 or a repeated term.
///
/// The result may exceed the step limit, so the caller must apply that limit.
#[inline(always)]
fn cached(plan: &Plan, rule: DynRule<'_>) -> Option<CachedOutcome> {
    cached_below(plan, rule, i128::MAX)
}

/// Like [`cached`], but answers only if the magnitude of every term is below `ceiling`.
#[inline(always)]
pub fn cached_below(plan: &Plan, rule: DynRule<'_>, ceiling: i128) -> Option<CachedOutcome> {
    let (map, stops_at_one) = cache_for(plan, rule)?;
    map.cached_outcome(
        plan.small_start()?,
        stops_at_one,
        ceiling.min(plan.stops.ceiling()),
        plan.stops.max_steps,
    )
}

/// Returns the outcome for [`Target::BelowStart`] under a built-in rule, by taking single steps.
/// The target must be reached within both the step limit and [`MAX_STEPS_TO_FALL`] steps. Every
/// term up to it must fit `i64`, and no such term may exceed `max_value`.
#[inline]
fn early_fall(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    if plan.stops.target != Target::BelowStart
        || plan.origin == Wide::ONE
        || plan.stops.ceiling() <= i64::MAX.into()
    {
        return None;
    }
    let (map, start) = (rule.map()?, i64::try_from(plan.small_start()?).ok()?);
    // If 0 ends the trajectory, the rule stays there, so no fall comes after that end.
    let (_, steps) = map.first_fall(start, plan.stops.max_steps.min(MAX_STEPS_TO_FALL), |_| {})?;
    Some(Outcome { steps, end: End::Reached })
}

/// Uses a kernel to find the peak, which is the term of greatest magnitude.
///
/// The rule must be 3n+1, and [`start_for_kernels`] must accept the plan's limits. The target must
/// be [`Target::One`], and the start must not be 0. The peak must be reached within the step limit.
/// Negative starts are accepted too. They never reach 1, so the kernel follows them until they
/// enter a cycle.
#[inline(always)]
pub fn peak(plan: &Plan, rule: DynRule<'_>) -> Option<WordPeak> {
    let (start, counting) = start_for_kernels(plan, rule)?;
    if plan.stops.target != Target::One || start == 0 {
        return None;
    }
    specialised!(peak_of, start, counting).filter(|peak| peak.step <= plan.stops.max_steps)
}

/// Finds the summary by calling [`peak`], so the conditions of that function apply. In addition,
/// the start must be positive and must reach 1 within the step limit.
#[inline(always)]
fn word_summary(plan: &Plan, rule: DynRule<'_>) -> Option<Summary> {
    plan.small_start().filter(|&start| start > 0)?;
    let WordPeak { term, step, total } = peak(plan, rule)?;
    let (steps, odd_steps) = total.filter(|&(steps, _)| steps <= plan.stops.max_steps)?;
    let outcome = Outcome { steps, end: End::Reached };
    Some(Summary { outcome, odd_steps, peak: term.into(), peak_step: step })
}

/// Returns the cycle in which the trajectory ends. The conditions of [`cached`] apply here too.
///
/// If the cache has an answer but the trajectory does not end in a cycle, the result is
/// `Some(Err(end))`.
#[cfg(feature = "std")]
pub fn cycle(plan: &Plan, rule: DynRule<'_>) -> Option<Result<Lap, End>> {
    let cached = cached(plan, rule)?;
    let lap = Lap::of(&cached.end).filter(|_| cached.steps <= plan.stops.max_steps);
    Some(lap.ok_or(Outcome::from(cached).within(plan.stops.max_steps).end))
}

/// Tells the rule that a general search has spent `effort` because no fast path applied. Once the
/// total effort is large enough, the rule builds its cache of small terms. The effort of building
/// is charged to `budget`.
#[inline]
pub fn report_search_effort(plan: &Plan, rule: DynRule<'_>, effort: u64, budget: &mut Budget) {
    if let Some((map, stops_at_one)) = cache_for(plan, rule) {
        map.record_uncached_walk(effort, stops_at_one, budget);
    }
}

/// Returns the start and the way of counting steps, if the rule is 3n+1 and its kernels may be
/// used.
///
/// The kernels ignore the plan's `max_value`, so they are not used if it is set. They also ignore
/// the step limit, and their work is in proportion to the number of bits in the start. So they are
/// not used if the step limit is less than that number of bits.
#[inline(always)]
fn start_for_kernels(plan: &Plan, rule: DynRule<'_>) -> Option<(i128, Counting)> {
    let (start, counting, max_steps) =
        (plan.small_start()?, rule.counting()?, plan.stops.max_steps);
    let is_limit_high = max_steps >= i128::BITS.into() || start.unsigned_abs() >> max_steps == 0;
    (is_limit_high && plan.stops.max_value.is_none()).then_some((start, counting))
}

/// Returns the [`Map`] (a built-in rule's formulas and tables) whose cache could answer `plan`.
///
/// A map has one cache for trajectories that stop at 1, and another for those that go on to a
/// repeat. The `bool` is true if `plan` stops at 1.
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
        Self { steps, end: end.into() }
    }
}

impl From<CachedEnd> for End {
    #[inline]
    fn from(end: CachedEnd) -> Self {
        match end {
            CachedEnd::Target => Self::Reached,
            CachedEnd::Zero => Self::Zero,
            CachedEnd::Halt => Self::Halted,
            CachedEnd::Cycle { length, .. } => Self::Cycle { length: length.into() },
        }
    }
}

#[cfg(all(test, feature = "std"))]
mod tests;
