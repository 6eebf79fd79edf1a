//! Drops the starts that fall to an earlier start, for the searches for cycles and for peaks.
//!
//! A positive start *falls to an earlier start* if its first term below the start comes within the
//! survey's limits, and is a start of the survey. The rest of its trajectory then belongs to that
//! earlier start. So it brings no new cycle, and a new peak only before it has fallen.
//!
//! The [`FallSieve`] drops most such starts without looking at them. Every other start is tested by
//! [`Dropping`], so the counts in a report never depend on how the range was cut.

use std::sync::OnceLock;

use num_traits::ToPrimitive;

use super::tally::{Class, Tally};
use crate::integers::Wide;
use crate::iter::walk::{End, Plan, Target, term_after};
use crate::kernels::engine::range::{FallSieve, MAX_SMALL_START};
use crate::kernels::engine::{DynRule, Map};
use crate::survey::blocks::Estimate;
use crate::survey::pieces::Piece;
use crate::survey::scope::Scope;

/// The sieve takes only starts that are this many times as large as the rule's addends. Below that,
/// the addends keep too many starts from falling.
const MIN_START_PER_ADDEND: i64 = 16;

/// A question that does not count the starts that fall to an earlier start.
pub trait SearchTally: Tally {
    /// Whether [`Tally::add_class`] would count a start with this estimate.
    fn counts(&self, estimate: Estimate<'_>) -> bool;

    /// Takes a start that falls to an earlier start, and whose terms may reach the ceiling first.
    fn add_fallen(&mut self, _plan: Plan, _rule: DynRule<'_>) {}
}

/// What the pieces of one search share.
#[derive(Default)]
pub struct FallSearch {
    sieve: OnceLock<Option<FallSieve>>,
}

impl FallSearch {
    /// Works like [`Tally::add_piece`], but drops the starts that fall to an earlier start.
    pub fn add_piece(
        &self,
        tally: &mut impl SearchTally,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
    ) {
        let first = Wide::of(&piece.starts.start);
        if first <= Wide::ZERO {
            return tally.add_piece(scope, rule, piece);
        }
        let kept = self.sift(scope, rule, piece, scope.stops.ceiling().min(tally.ceiling()));
        let mut dropping = Dropping { tally, rule, first, lowest: Wide::of(&scope.starts.start) };
        match kept {
            Some(indices) => dropping.walk(scope, rule, piece, indices.into_iter()),
            None => dropping.add_piece(scope, rule, piece),
        }
    }

    /// Returns the indices of the starts that the sieve keeps, or `None` if it cannot take `piece`.
    pub fn sift(
        &self,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &Piece,
        ceiling: i128,
    ) -> Option<Vec<usize>> {
        let (map, starts) = (rule.map()?, piece.starts.start.to_i64()?..piece.starts.end.to_i64()?);
        if self.sieve.get().is_none() {
            let min_start = min_sieved_start(map, scope).filter(|&min| min <= starts.start)?;
            let count = (&piece.range_end - &piece.starts.start).to_u64().unwrap_or(u64::MAX);
            self.sieve.get_or_init(|| FallSieve::new(map, min_start, count));
        }
        let kept =
            self.sieve.get()?.as_ref()?.sift(starts.clone(), ceiling, scope.stops.max_steps)?;
        Some(kept.into_iter().map(|start| (start - starts.start) as usize).collect())
    }
}

/// Returns a start from which the sieve is worthwhile, and every fall leads to a start of the survey.
///
/// If the survey begins at 1 or below, every fall does. Otherwise the multipliers must be positive.
/// The step that first falls below n then gives at least (n - |addend|)/divisor.
fn min_sieved_start(map: &Map, scope: &Scope) -> Option<i64> {
    let lowest = (&scope.starts.start).max(&1.into()).to_i64()?;
    map.branches.iter().flatten().try_fold(MAX_SMALL_START, |min, branch| {
        let addend = branch.addend.checked_abs()?;
        let inside = lowest.checked_mul(branch.divisor.try_into().ok()?)?.checked_add(addend)?;
        let large = (addend / branch.divisor as i64).checked_mul(MIN_START_PER_ADDEND)?;
        (lowest == 1 || branch.multiplier > 0).then_some(min.max(inside).max(large))
    })
}

/// Passes to `tally` only the starts that do not fall to an earlier start.
struct Dropping<'a, T> {
    tally: &'a mut T,
    rule: DynRule<'a>,
    /// The first start of the piece.
    first: Wide,
    /// The first start of the survey.
    lowest: Wide,
}

impl<T: SearchTally> Tally for Dropping<'_, T> {
    const TAKES_CLASSES: bool = false;

    fn ceiling(&self) -> i128 {
        self.tally.ceiling()
    }

    #[inline(always)]
    fn accepts(&self, estimate: Estimate<'_>) -> bool {
        self.tally.accepts(estimate)
    }

    /// A start that has an estimate fits `i64`, as do all its terms, and stays below the ceiling.
    #[inline(always)]
    fn add_class(&mut self, class: Class, estimate: Estimate<'_>) {
        if !self.tally.counts(estimate) {
            return;
        }
        let start = self.first.saturating_i128() as i64 + class.first_index as i64;
        let mut steps = estimate.outcome.steps;
        if estimate.outcome.end != End::Limit {
            steps -= u64::from(estimate.unlimited_end.steps_without_fall(start));
        }
        let fall = self.rule.map().and_then(|map| map.first_fall(start, steps, |_| {}));
        if fall.is_none_or(|(term, _)| i128::from(term) < self.lowest.saturating_i128()) {
            self.tally.add_class(class, estimate);
        }
    }

    fn add_walked(&mut self, plan: Plan, rule: DynRule<'_>) {
        let mut to_fall = plan.clone();
        to_fall.stops.target = Target::BelowStart;
        let steps = to_fall.outcome(rule).steps_if_reached().filter(|&steps| steps > 0);
        let is_in_survey = |steps| {
            self.lowest <= Wide::ONE || term_after(rule, to_fall.origin, steps) >= self.lowest
        };
        match steps.is_some_and(is_in_survey) {
            true => self.tally.add_fallen(plan, rule),
            false => self.tally.add_walked(plan, rule),
        }
    }
}
