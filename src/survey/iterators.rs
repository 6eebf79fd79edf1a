//! The iterators [`Survey`] and [`Summaries`], which yield a result for each start (first term) in
//! a range.
//!
//! Both types are thin generic wrappers. A [`Sweep`] keeps the position in the range and computes
//! the results. The wrappers convert each start to the user's integer type.

use std::iter::FusedIterator;
use std::marker::PhantomData;

use super::Starts;
use super::pieces::narrow;
use super::scope::Scope;
use super::sweep::{AnswerKind, Sweep};
use crate::integers::{Int, Wide};
use crate::iter::walk::{Outcome, Summary};
use crate::kernels::budget::Budget;
use crate::rules::{Rule, Standard, erase};

/// Yields the starts of a range in order. Each start comes with the [`Outcome`] of following its
/// trajectory towards 1.
///
/// The iterator may compute outcomes before you ask for them:
///
/// - Under 3n+1, the outcomes of positive starts are usually computed in large groups.
/// - With the feature `rayon` and a built-in rule, several threads compute the other outcomes in
///   advance. If an outcome takes long to compute, the threads postpone it until you ask for it. So
///   a divergent trajectory blocks the iterator only if you ask for its outcome.
/// - Under a rule of your own, nothing is computed in advance.
///
/// To use rayon's parallel adapters, call `into_par_iter`.
///
/// Methods such as [`longest`](Self::longest) and [`histogram`](Self::histogram) take `&self`.
/// Their answer covers the whole range, including the starts that the iterator has already yielded.
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let times = Survey::new(0..4).map(|(start, outcome)| (start, outcome.steps_if_reached()));
/// assert!(times.eq([(0, None), (1, Some(0)), (2, Some(1)), (3, Some(7))]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Survey<T, R = Standard> {
    /// The whole range, and the conditions that end each trajectory.
    pub(super) scope: Scope,
    pub(crate) rule: R,
    /// The position of the iterator, and the results that were computed in advance.
    pub(super) sweep: Sweep,
    start_type: PhantomData<T>,
}

impl<T: Int> Survey<T> {
    /// A survey of `starts` under 3n+1.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=100).filter(|(_, outcome)| outcome.steps > 100).count(), 15);
    /// ```
    pub fn new(starts: impl Starts<T>) -> Self {
        Self::with_rule(starts, Standard)
    }
}

impl<T: Int, R: Rule> Survey<T, R> {
    /// A survey of `starts` under `rule`. If a trajectory may diverge under that rule, set
    /// [`max_steps`](Self::max_steps) or [`max_value`](Self::max_value).
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::Survey};
    ///
    /// assert_eq!(Survey::with_rule(1..=30, Shortcut).longest().record.unwrap().value, 70);
    /// ```
    pub fn with_rule(starts: impl Starts<T>, rule: R) -> Self {
        Self::of(Scope::new(starts.span()), rule)
    }

    /// Limits each trajectory to the given number of steps, as
    /// [`Trajectory::max_steps`](crate::Trajectory::max_steps) does.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=100).max_steps(100).histogram().unreached, 15);
    /// ```
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.scope.stops.max_steps = steps;
        self.sweep = Sweep::new(AnswerKind::Outcome, self.sweep.rest());
        self
    }

    /// Ends each trajectory at the first term that exceeds `value` in magnitude, as
    /// [`Trajectory::max_value`](crate::Trajectory::max_value) does.
    ///
    /// Such a limit makes a survey of 3n+1 slower, because each start must then be followed on its
    /// own.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=30).max_value(1000).histogram().ends.escaped, 1);
    /// ```
    pub fn max_value(mut self, value: impl Int) -> Self {
        self.scope.stops.max_value = Some(Wide::from_int(value));
        self.sweep = Sweep::new(AnswerKind::Outcome, self.sweep.rest());
        self
    }

    /// Returns an iterator that yields each remaining start with its [`Summary`] instead of its
    /// [`Outcome`].
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// let (start, summary) = Survey::new(20..30).summaries().nth(7).unwrap();
    /// assert_eq!((start, summary.peak), (27, 9232.into()));
    /// ```
    pub fn summaries(mut self) -> Summaries<T, R> {
        self.sweep = Sweep::new(AnswerKind::Summary, self.sweep.rest());
        Summaries(self)
    }

    /// Computes the next outcomes, with no more work than `budget` allows. Returns how many times
    /// `next` can then be called without further work. An async stream calls this method so that it
    /// can pause while it follows a long trajectory.
    pub(crate) fn prepare(&mut self, budget: &mut Budget) -> usize {
        self.sweep.prepare_outcomes(&self.scope, erase(&self.rule), budget)
    }

    /// Returns a survey that borrows this survey's rule and covers its whole range. This is useful
    /// because a `Job` must clone its rule, and `&R` can be cloned even if `R` cannot.
    pub(super) fn by_reference(&self) -> Survey<T, &R> {
        Survey::of(self.scope.clone(), &self.rule)
    }

    fn of(scope: Scope, rule: R) -> Self {
        let sweep = Sweep::new(AnswerKind::Outcome, scope.starts.clone());
        Self { scope, rule, sweep, start_type: PhantomData }
    }

    fn skip_starts(&mut self, count: usize) {
        self.sweep.skip(&self.scope, erase(&self.rule), count);
    }
}

impl<T: Int, R: Rule> Iterator for Survey<T, R> {
    type Item = (T, Outcome);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (start, outcome) = self.sweep.next_outcome(&self.scope, erase(&self.rule))?;
        Some((narrow(start), outcome))
    }

    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.skip_starts(n);
        self.next()
    }

    fn last(mut self) -> Option<Self::Item> {
        self.sweep.skip_to_last();
        self.next()
    }

    fn count(self) -> usize {
        self.sweep.remaining().expect("more starts than `usize` can count")
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let remaining = self.sweep.remaining();
        (remaining.unwrap_or(usize::MAX), remaining)
    }
}

impl<T: Int, R: Rule> FusedIterator for Survey<T, R> {}

/// Yields the starts of a range in order. Each start comes with the [`Summary`] of its trajectory
/// towards 1.
///
/// Made by [`Survey::summaries`].
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// assert!(Survey::new(1..=3).summaries().map(|(_, summary)| summary.odd_steps).eq([0, 0, 2]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Summaries<T, R = Standard>(Survey<T, R>);

impl<T: Int, R: Rule> Iterator for Summaries<T, R> {
    type Item = (T, Summary);

    fn next(&mut self) -> Option<Self::Item> {
        let Survey { scope, rule, sweep, .. } = &mut self.0;
        let (start, summary) = sweep.next_summary(scope, erase(rule))?;
        Some((narrow(start), summary))
    }

    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.0.skip_starts(n);
        self.next()
    }

    fn last(mut self) -> Option<Self::Item> {
        self.0.sweep.skip_to_last();
        self.next()
    }

    fn count(self) -> usize {
        self.0.count()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T: Int, R: Rule> FusedIterator for Summaries<T, R> {}
