//! Gives the starts of a piece to the [`RangeKernel`], one block at a time.
//!
//! A piece need not begin or end at the edge of a block. For example, with blocks of 2187 starts,
//! the piece 16384..20480 holds the last 1112 starts of one block, all of the next block, and the
//! first 797 starts of a third.
//!
//! Starts that are too small for the kernel, or come before it is built, go to [`SmallStarts`].

use std::ops::Range;

use num_traits::ToPrimitive;

use super::pieces::Piece;
use super::scope::Scope;
use crate::iter::walk::{End, Outcome};
use crate::kernels::budget::Budget;
use crate::kernels::engine::range::{
    ClassOutcome, Goal, MAX_SMALL_START, RangeKernel, SmallStarts,
};
use crate::kernels::engine::{CachedEnd, DynRule};

/// Fewer starts than this are walked, because the kernel always answers a whole block.
const MIN_STARTS: usize = 128;

/// A survey of fewer starts than this walks them, and does not begin the outcome cache.
const MIN_CACHED_STARTS: i64 = 16;

/// What the kernel knows about the trajectory of a start, after the step limit has been applied.
#[derive(Clone, Copy, Debug)]
pub struct Estimate<'a> {
    /// The reason for the end is always right. The steps may be too many, unless `is_exact`.
    pub outcome: Outcome,
    pub is_exact: bool,
    /// How the trajectory would end without the step limit.
    pub unlimited_end: &'a CachedEnd,
    /// A small number that identifies `unlimited_end`.
    pub end_index: usize,
}

/// Turns the outcomes of one piece's classes into estimates.
pub struct Estimator {
    /// Each end that an outcome can refer to, converted once for the whole piece.
    ends: Vec<(End, CachedEnd)>,
    max_steps: u64,
}

impl Estimator {
    pub fn new(ends: &[CachedEnd], scope: &Scope) -> Self {
        let ends = ends.iter().map(|&end| (end.into(), end)).collect();
        Self { ends, max_steps: scope.stops.max_steps }
    }

    /// Applies the step limit to `class`. Returns `None` if it is unknown whether the limit is hit.
    #[inline(always)]
    pub fn estimate(&self, class: ClassOutcome) -> Option<Estimate<'_>> {
        let ClassOutcome { steps, end, is_exact } = class;
        let (steps, end_index) = (u64::from(steps), usize::from(end));
        let (end, unlimited_end) = &self.ends[end_index];
        let outcome = Outcome { steps, end: *end }.within(self.max_steps);
        let estimate = Estimate { outcome, is_exact, unlimited_end, end_index };
        (is_exact || steps <= self.max_steps).then_some(estimate)
    }
}

/// What answers the starts of a piece.
pub enum Source<'a> {
    Blocks(Blocks<'a>),
    Small(SmallStarts<'a>),
}

impl<'a> Source<'a> {
    /// Returns `None` if the starts of `piece` must be walked. The piece may be cut short.
    ///
    /// The piece counts towards the work after which the rule builds its kernel, unless the cache
    /// alone can answer the whole survey. Any building is charged to `budget`.
    pub fn of(
        scope: &Scope,
        rule: DynRule<'a>,
        piece: &mut Piece,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (map, goal) = (rule.map()?, scope.goal());
        let starts = piece.starts.start.to_i64()?..piece.starts.end.to_i64()?;
        let range_end = piece.range_end.to_i64().unwrap_or(i64::MAX);
        let is_small = starts.start >= -MAX_SMALL_START && range_end <= MAX_SMALL_START;
        if !is_small || goal == Goal::BelowStart {
            RangeKernel::record_starts(map, goal, piece.len() as u64, budget);
        }
        let least = starts.start.unsigned_abs().min((starts.end - 1).unsigned_abs());
        let kernel = RangeKernel::of(map, goal);
        let is_long = scope
            .starts
            .start
            .to_i64()
            .is_none_or(|first| range_end.saturating_sub(first) >= MIN_CACHED_STARTS);
        if kernel.is_none_or(|kernel| least < kernel.min_start.unsigned_abs())
            && is_long
            && let Some(small) = SmallStarts::new(map, goal, starts.clone(), range_end, budget)
        {
            piece.truncate(small.len());
            return Some(Self::Small(small));
        }
        let kernel = kernel?;
        let estimator = Estimator::new(kernel.ends(), scope);
        Some(Self::Blocks(Blocks { kernel, estimator, first_start: starts.start }))
    }
}

/// The range kernel of a survey, and where the current piece begins.
pub struct Blocks<'a> {
    pub kernel: RangeKernel<'a>,
    estimator: Estimator,
    first_start: i64,
}

/// The starts that a piece has in one block.
pub struct Block {
    /// The indices of the starts in the piece.
    pub indices: Range<usize>,
    /// The digit of the first of those starts.
    first_digit: usize,
    /// The outcome of each class. This is empty if the kernel has not taken the block.
    pub outcomes: Vec<Option<ClassOutcome>>,
}

impl<'a> Blocks<'a> {
    /// Answers the block that holds the start with the index `indices.start`. The result covers as
    /// many of `indices` as lie in that block. [`RangeKernel::block`] explains the other arguments.
    pub fn answer(&self, indices: Range<usize>, ceiling: i128, budget: &mut Budget) -> Block {
        let (base, start) = (self.kernel.base(), self.first_start + indices.start as i64);
        let digit = start.rem_euclid(base);
        let is_worthwhile = indices.len() >= MIN_STARTS.min(base as usize);
        let first = start.checked_sub(digit).filter(|_| is_worthwhile);
        Block {
            indices: indices.start..indices.end.min(indices.start + (base - digit) as usize),
            first_digit: digit as usize,
            outcomes: first
                .and_then(|first| {
                    self.kernel.block(first, ceiling, self.estimator.max_steps, budget)
                })
                .unwrap_or_default(),
        }
    }

    /// Yields the index of each start of `block`, together with the entry of its class in
    /// `by_class`. That list is empty if the kernel has not taken the block.
    #[inline(always)]
    pub fn each_start<A: Copy>(
        &self,
        block: &Block,
        by_class: &[Option<A>],
    ) -> impl Iterator<Item = (usize, Option<A>)> {
        let classes = self.kernel.classes.class_of[block.first_digit..].iter();
        block.indices.clone().zip(classes.map(|&class| *by_class.get(class as usize)?))
    }

    #[inline(always)]
    pub fn estimate(&self, class: ClassOutcome) -> Option<Estimate<'_>> {
        self.estimator.estimate(class)
    }
}
