//! The iterator [`Trajectory`]. A [`Plan`] computes `outcome`, `summary` and `count`, and a
//! [`Cursor`] yields the terms.

use core::hint::cold_path;
use core::iter::FusedIterator;

use super::{Checked, OddTerms, Parities, Residues, checkable, or_panic};
use crate::integers::{Int, Overflow, Wide};
use crate::iter::walk::{Cursor, Outcome, Plan, Summary};
#[cfg(feature = "std")]
use crate::kernels::budget::Budget;
use crate::rules::{Rule, Standard, erase};

/// The terms from a start to its [`End`](crate::End): the target, zero, a halt, a repeated term or
/// a limit. That last term is included.
///
/// Made by [`Hailstone::until_one`](crate::Hailstone::until_one),
/// [`Hailstone::until_below_start`](crate::Hailstone::until_below_start) and
/// [`Hailstone::until_repeat`](crate::Hailstone::until_repeat).
///
/// ```
/// use collatz_iter::Hailstone;
///
/// assert!(Hailstone::new(6).until_one().eq([6, 3, 10, 5, 16, 8, 4, 2, 1]));
/// assert!(Hailstone::new(-1).until_one().eq([-1, -2, -1]));
///
/// // Terms that are only counted need not fit the type.
/// assert_eq!(Hailstone::new(27u8).until_one().count(), 112);
/// ```
///
/// Under the built-in rules, [`outcome`](Self::outcome), [`summary`](Self::summary), `count`, `nth`
/// and `last` skip ahead through tables instead of computing every term. For huge terms they take
/// subquadratic time. Before any term has been consumed, `max` also skips ahead if the start is
/// positive, and `min` does if it is negative.
///
/// To find a cycle, the iterator keeps only a few terms in memory. But it looks ahead. It may
/// compute four times as many terms as you ask for, or a few hundred if that is more.
///
/// Under 3n+1, iteration assumes that there is no cycle besides the
/// [`KNOWN_CYCLES`](crate::KNOWN_CYCLES). To look for another cycle, call `outcome` without a step
/// limit, which assumes nothing.
///
/// # Panics
///
/// The iterator panics when it has to yield a term that does not fit `T`. See
/// [`checked`](Self::checked).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Trajectory<T, R = Standard> {
    pub(crate) plan: Plan,
    pub(crate) rule: R,
    cursor: Cursor<T>,
}

impl<T: Int, R: Rule> Trajectory<T, R> {
    #[inline(always)]
    pub(crate) fn new(plan: Plan, rule: R) -> Self {
        Self { plan, rule, cursor: Cursor::new() }
    }

    /// Ends the trajectory at most `steps` steps from its start, so after `steps + 1` terms.
    ///
    /// There is no limit unless one is set. With a limit of 0 only the start is left, and a later
    /// call replaces an earlier one.
    ///
    /// ```
    /// use collatz_iter::{End, Hailstone};
    ///
    /// let trajectory = Hailstone::new(27).until_one().max_steps(2);
    /// assert_eq!(trajectory.outcome().end, End::Limit);
    /// assert!(trajectory.eq([27, 82, 41]));
    /// ```
    #[inline]
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.plan.stops.max_steps = steps;
        self.cursor.forget_end();
        self
    }

    /// Ends the trajectory at the first term whose magnitude is greater than that of `value`, which
    /// may be of any type. That term is included, and may be the start.
    ///
    /// There is no bound unless one is set, and a later call replaces an earlier one.
    ///
    /// ```
    /// use collatz_iter::{End, Hailstone};
    ///
    /// let trajectory = Hailstone::new(27).until_one().max_value(100);
    /// assert_eq!(trajectory.outcome().end, End::Escaped);
    /// assert!(trajectory.eq([27, 82, 41, 124]));
    /// ```
    #[inline]
    pub fn max_value(mut self, value: impl Int) -> Self {
        self.plan.stops.max_value = Some(Wide::from_int(value));
        self.cursor.forget_end();
        self
    }

    /// Yields an error and ends, instead of panicking, at a term that does not fit `T`.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// let terms: Result<Vec<u8>, _> = Hailstone::new(27).until_one().checked().collect();
    /// assert_eq!(terms.unwrap_err().step(), Some(12));
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    /// Yields only the remaining terms that are odd. The even terms need not fit `T`.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(7).until_one().odd_terms().eq([7, 11, 17, 13, 5, 1]));
    ///
    /// // The term after 85 is 256, which does not fit `u8`.
    /// assert!(Hailstone::new(85u8).until_one().odd_terms().eq([85, 1]));
    /// ```
    #[doc(alias = "Syracuse")]
    pub fn odd_terms(self) -> OddTerms<T, R> {
        OddTerms(self)
    }

    /// Whether each remaining term is odd. It is [`residues`](Self::residues) of 2, as `bool`s.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(5).until_below_start().parities().eq([true, false, false, false]));
    /// ```
    #[doc(alias = "parity vector")]
    #[inline]
    pub fn parities(self) -> Parities<T, R> {
        Parities(self.residues(2))
    }

    /// The remainder in `0..modulus` of each remaining term. The terms need not fit `T`.
    ///
    /// Under a built-in rule, huge terms take subquadratic time if the least common multiple of
    /// `modulus`, 2 and the rule's own modulus is at most 2^17. Memory stays in proportion to the
    /// term.
    ///
    /// # Panics
    ///
    /// If `modulus` is 0.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(-5).until_one().residues(3).eq([1, 1, 2, 1, 2, 1]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn residues(self, modulus: u64) -> Residues<T, R> {
        Residues::new(self.plan, self.rule, self.cursor.cast(), modulus)
    }

    /// The length and the end of the whole trajectory, however much of it has been consumed.
    ///
    /// The terms need not fit `T`. This method never returns if the trajectory diverges and has no limit.
    ///
    /// ```
    /// use collatz_iter::{End, Hailstone};
    ///
    /// let outcome = Hailstone::new(-7).until_one().outcome();
    /// assert_eq!((outcome.steps, outcome.end), (5, End::Cycle { length: 5 }));
    /// ```
    #[inline]
    #[must_use]
    pub fn outcome(&self) -> Outcome {
        self.plan.outcome(erase(&self.rule))
    }

    /// The [`outcome`](Self::outcome), with the odd steps and the peak of the whole trajectory.
    ///
    /// ```
    /// use collatz_iter::{BigInt, Hailstone};
    ///
    /// let summary = Hailstone::new(27u8).until_one().summary();
    /// assert_eq!((summary.peak, summary.peak_step), (BigInt::from(9232), 77));
    /// ```
    #[inline]
    #[must_use]
    pub fn summary(&self) -> Summary {
        self.plan.summary(erase(&self.rule))
    }
}

impl<T: Int, R: Rule> Trajectory<T, R> {
    #[inline(always)]
    fn try_next(&mut self) -> Option<Result<T, Overflow>> {
        if let Some(term) = self.cursor.step_fast(&self.rule) {
            return Some(Ok(term.clone()));
        }
        cold_path();
        self.seek(0)
    }

    #[inline]
    fn seek(&mut self, skipped: u64) -> Option<Result<T, Overflow>> {
        self.cursor.seek(&self.plan, erase(&self.rule), skipped).then(|| self.cursor.term())
    }

    /// Moves to the next term, which need not fit `T`. Returns whether there is one.
    #[inline]
    pub(super) fn advance(&mut self) -> bool {
        self.cursor.step_fast(&self.rule).is_some()
            || self.cursor.seek(&self.plan, erase(&self.rule), 0)
    }

    #[inline]
    pub(super) fn is_at_odd_term(&self) -> bool {
        self.cursor.residue(2) == 1
    }

    #[inline]
    pub(super) fn current(&self) -> Result<T, Overflow> {
        self.cursor.term()
    }

    /// Looks far enough ahead for the next `terms` terms. Returns false if the budget runs out first.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn prepare(&mut self, terms: u64, budget: &mut Budget) -> bool {
        self.cursor.prepare(&self.plan, erase(&self.rule), terms, budget)
    }

    /// The greatest term, or the least if `negative` is true. This is `None` unless that term can
    /// be found as the peak of the whole trajectory, and fits `T`.
    #[inline]
    fn peak_on_side(&self, negative: bool) -> Option<T> {
        if self.cursor.consumed() != Some(0) {
            return None;
        }
        self.plan.peak_on_side(erase(&self.rule), negative)?.narrow().ok()
    }
}

impl<T: Int, R: Rule> Iterator for Trajectory<T, R> {
    type Item = T;

    #[inline(always)]
    #[track_caller]
    fn next(&mut self) -> Option<T> {
        or_panic(self.try_next())
    }

    #[inline]
    #[track_caller]
    fn nth(&mut self, n: usize) -> Option<T> {
        if n == 0 {
            return self.next();
        }
        or_panic(self.seek(n as u64))
    }

    #[inline]
    fn count(self) -> usize {
        self.plan.count_after(erase(&self.rule), self.cursor.consumed())
    }

    #[track_caller]
    fn last(mut self) -> Option<T> {
        or_panic(self.cursor.seek_last(&self.plan, erase(&self.rule)).then(|| self.cursor.term()))
    }

    #[inline]
    fn fold<A, F: FnMut(A, T) -> A>(mut self, mut total: A, mut add: F) -> A {
        while let Some(term) = or_panic(self.seek(0)) {
            total = add(total, term);
            total =
                self.cursor.fold_fast(&self.rule, total, |total, term| add(total, term.clone()));
        }
        total
    }

    #[inline]
    fn max(self) -> Option<T> {
        self.peak_on_side(false).or_else(|| self.reduce(Ord::max))
    }

    #[inline]
    fn min(self) -> Option<T> {
        self.peak_on_side(true).or_else(|| self.reduce(Ord::min))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.plan.size_hint_after(self.cursor.consumed())
    }
}

impl<T: Int, R: Rule> FusedIterator for Trajectory<T, R> {}

checkable!([T: Int, R: Rule] Trajectory<T, R>, T);
