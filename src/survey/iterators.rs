//! The iterators [`Survey`] and [`Summaries`], which yield a result for each start in a range.
//!
//! Both types are thin generic wrappers. A [`Sweep`] keeps the position in the range and computes
//! the results. The wrappers convert each start to the user's integer type.

use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::mem;

use super::Starts;
use super::answers::AnswerKind;
use super::pieces::narrow;
use super::scope::Scope;
use super::sweep::Sweep;
use crate::integers::{Int, Wide};
use crate::iter::walk::{Outcome, Stops, Summary, SummaryWalk, Target};
use crate::kernels::budget::Budget;
use crate::rules::{Rule, Standard, erase};

/// Yields the starts of a range in order. Each start comes with the [`Outcome`] of its trajectory.
///
/// A survey has an *ending*, as a [`Hailstone`](crate::Hailstone) has. It is
/// [`until_one`](Self::until_one), unless you choose
/// [`until_below_start`](Self::until_below_start) or [`until_repeat`](Self::until_repeat). The
/// items and the folds all follow the ending.
///
/// The iterator may compute outcomes before you ask for them:
///
/// - Under a built-in rule, most outcomes are computed in large groups.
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

    /// Ends each trajectory at 1, as [`Hailstone::until_one`](crate::Hailstone::until_one) does.
    /// The steps of a start are then its total stopping time. A new survey has this ending.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert!(Survey::new(1..=3).until_one().map(|(_, outcome)| outcome.steps).eq([0, 1, 7]));
    /// ```
    pub fn until_one(self) -> Self {
        self.with_stops(|stops| stops.target = Target::One)
    }

    /// Ends each trajectory at the first term below its start, as
    /// [`Hailstone::until_below_start`](crate::Hailstone::until_below_start) does. The steps of a
    /// start are then its stopping time.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// // Every even start falls in one step.
    /// assert_eq!(Survey::new(1..=100).until_below_start().histogram().counts[&1], 50);
    /// ```
    pub fn until_below_start(self) -> Self {
        self.with_stops(|stops| stops.target = Target::BelowStart)
    }

    /// Ends each trajectory at its first repeated term, as
    /// [`Hailstone::until_repeat`](crate::Hailstone::until_repeat) does.
    ///
    /// This ending suits a rule with several cycles. The folds count every start, unless
    /// [`max_steps`](Self::max_steps) or [`max_value`](Self::max_value) cuts its trajectory short.
    /// So they also count a trajectory that halts.
    ///
    /// ```
    /// use collatz_iter::{General, survey::Survey};
    ///
    /// // Under 3n+3, only the powers of two reach 1.
    /// let survey = Survey::with_rule(1..=1000, General::new(2, 3, 3)?);
    /// assert_eq!(survey.histogram().unreached, 990);
    /// assert_eq!(survey.until_repeat().histogram().unreached, 0);
    /// # Ok::<(), collatz_iter::RuleError>(())
    /// ```
    pub fn until_repeat(self) -> Self {
        self.with_stops(|stops| stops.target = Target::Repeat)
    }

    /// Limits each trajectory to the given number of steps, as
    /// [`Trajectory::max_steps`](crate::Trajectory::max_steps) does.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=100).max_steps(100).histogram().unreached, 15);
    /// ```
    pub fn max_steps(self, steps: u64) -> Self {
        self.with_stops(|stops| stops.max_steps = steps)
    }

    /// Ends each trajectory at the first term that exceeds `value` in magnitude, as
    /// [`Trajectory::max_value`](crate::Trajectory::max_value) does.
    ///
    /// Such a limit makes a survey of 3n+1 slower, because it cannot then use vector instructions.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=30).max_value(1000).histogram().ends.escaped, 1);
    /// ```
    pub fn max_value(self, value: impl Int) -> Self {
        self.with_stops(|stops| stops.max_value = Some(Wide::from_int(value)))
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
        Summaries { survey: self, next: NextSummary::Unknown }
    }

    /// Computes the next outcomes, with no more work than `budget` allows. Returns how many times
    /// `next` can then be called without further work, up to `wanted`. An async stream calls this
    /// method so that it can pause while it follows a long trajectory.
    pub(crate) fn prepare(&mut self, wanted: usize, budget: &mut Budget) -> usize {
        self.sweep.prepare_outcomes(&self.scope, erase(&self.rule), wanted, budget)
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

    /// Changes the conditions that end each trajectory, and discards what was computed ahead.
    fn with_stops(mut self, change: impl FnOnce(&mut Stops)) -> Self {
        change(&mut self.scope.stops);
        self.sweep = Sweep::new(AnswerKind::Outcome, self.sweep.rest());
        self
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

/// Yields the starts of a range in order. Each start comes with the [`Summary`] of its trajectory.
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
pub struct Summaries<T, R = Standard> {
    pub(crate) survey: Survey<T, R>,
    next: NextSummary,
}

/// How far an async stream has got with the summary of the next start.
#[derive(Clone, Debug, Default)]
enum NextSummary {
    #[default]
    Unknown,
    Paused(Box<SummaryWalk>),
    Ready(Summary),
}

impl<T: Int, R: Rule> Summaries<T, R> {
    /// Works on the next summary within `budget`. Returns whether `next` can then return at once.
    pub(crate) fn prepare(&mut self, budget: &mut Budget) -> bool {
        let Survey { scope, rule, sweep, .. } = &self.survey;
        let Some(start) = sweep.next_start() else { return true };
        let mut walk = match mem::take(&mut self.next) {
            NextSummary::Unknown => None,
            NextSummary::Paused(walk) => Some(*walk),
            ready @ NextSummary::Ready(_) => {
                self.next = ready;
                return true;
            }
        };
        self.next = match scope.plan(start).summary_within(erase(rule), &mut walk, budget) {
            Some(summary) => NextSummary::Ready(summary),
            None => walk.map(Box::new).map_or(NextSummary::Unknown, NextSummary::Paused),
        };
        matches!(self.next, NextSummary::Ready(_))
    }
}

impl<T: Int, R: Rule> Iterator for Summaries<T, R> {
    type Item = (T, Summary);

    fn next(&mut self) -> Option<Self::Item> {
        let Survey { scope, rule, sweep, .. } = &mut self.survey;
        let (start, summary) = match mem::take(&mut self.next) {
            NextSummary::Ready(summary) => {
                let start = sweep.next_start()?;
                sweep.skip(scope, erase(rule), 1);
                (start, summary)
            }
            _ => sweep.next_summary(scope, erase(rule))?,
        };
        Some((narrow(start), summary))
    }

    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.next = NextSummary::Unknown;
        self.survey.skip_starts(n);
        self.next()
    }

    fn last(mut self) -> Option<Self::Item> {
        self.next = NextSummary::Unknown;
        self.survey.sweep.skip_to_last();
        self.next()
    }

    fn count(self) -> usize {
        self.survey.count()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.survey.size_hint()
    }
}

impl<T: Int, R: Rule> FusedIterator for Summaries<T, R> {}
