//! The iterator [`Trajectory`], which yields a sequence of terms until a condition ends it.
//!
//! Two helpers do the work. A [`Plan`] holds the start and the conditions for ending. It answers
//! questions about the whole trajectory, such as `outcome`, `summary` and `count`. A [`Cursor`]
//! holds the iterator's current term, and moves from term to term.
//!
//! Most methods of `Plan` and `Cursor` are not generic over the rule. [`erase`] converts the rule
//! to the one type that those methods accept.

use core::iter::FusedIterator;

use super::{Checked, OddTerms, Parities, Residues, checkable, or_panic, tracked_folds};
use crate::hint::cold_path;
use crate::integers::{Int, Overflow, Wide};
use crate::iter::walk::{Cursor, MAX_STEPPED_SKIP, Outcome, Plan, Summary};
#[cfg(feature = "std")]
use crate::kernels::budget::Budget;
use crate::rules::{Rule, Standard, erase};

/// An iterator over the terms from a start to its [`End`](crate::End). A trajectory can end at its
/// target (usually 1), at zero, at a repeated term, at a limit, or where the rule halts. The term
/// at the end is included.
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
/// and `last` use precomputed tables to skip ahead, instead of computing every term. For terms
/// beyond `i128`, the running time of these methods is less than quadratic in the number of digits.
///
/// If no term has been consumed yet, `max` and `min` may skip ahead too. For `max` the start must
/// be positive, and for `min` it must be negative.
///
/// The iterator keeps only a few terms in memory, so it cannot compare a new term with all the
/// earlier ones. To end at the first repeated term, it searches ahead for a cycle instead. It
/// therefore computes more terms than it has yielded. To yield n terms, it looks at most 4n + 200
/// terms along the trajectory. If it finds a cycle there, it goes over some terms again to find the
/// first repeat. In all, it takes at most 13n + 600 steps. A built-in rule may look further, if its
/// tables make that cheap.
///
/// Under 3n+1, iteration assumes that there is no cycle besides the
/// [`KNOWN_CYCLES`](crate::KNOWN_CYCLES). `outcome` uses the same assumption only to decide that no
/// term has repeated within [`max_steps`](Self::max_steps). So to look for another cycle, call
/// `outcome` without setting that limit.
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

    /// Limits the trajectory to the given number of steps, counted from its start. The trajectory
    /// then has at most `steps + 1` terms.
    ///
    /// By default there is no limit. With a limit of 0, the start is the only term. Calling this
    /// method again replaces the limit.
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

    /// Ends the trajectory as soon as a term has a greater magnitude than `value`. That term is
    /// included, and may be the start. `value` may have any integer type.
    ///
    /// By default there is no limit on the magnitude. Calling this method again replaces the limit.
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

    /// Returns an iterator of `Result`s. If a term does not fit `T`, the returned iterator yields
    /// an error and then ends. It does not panic.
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

    /// Yields, for each remaining term, whether that term is odd. This method is like
    /// [`residues(2)`](Self::residues), but yields `bool`s.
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

    /// Divides each remaining term by `modulus`, and yields the remainder, which is in
    /// `0..modulus`. The terms need not fit `T`.
    ///
    /// Under a built-in rule, the iterator can skip the computation of most terms that do not fit
    /// `i128`. Its running time is then less than quadratic in the number of digits, and its memory
    /// use is proportional to the size of one term.
    ///
    /// A built-in rule has a modulus of its own, m: it chooses its formula by the term's remainder
    /// mod m. Skipping is possible only if lcm(2, m, `modulus`), the least common multiple, is at
    /// most 2^17.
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

    /// Returns the number of steps of the whole trajectory, and the reason why it ends. The result
    /// is the same even if some terms have already been consumed.
    ///
    /// The terms need not fit `T`. If the terms grow for ever and no limit is set, this method
    /// never returns.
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

    /// Returns the [`outcome`](Self::outcome), the term of greatest magnitude, and the number of
    /// steps that were taken from an odd term. All three describe the whole trajectory.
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
    /// Returns the next term, or an error if that term does not fit `T`.
    #[inline(always)]
    fn try_next(&mut self) -> Option<Result<T, Overflow>> {
        if let Some(term) = self.cursor.step_fast(&self.rule) {
            return Some(Ok(term.clone()));
        }
        cold_path();
        self.seek(0)
    }

    /// Skips the given number of terms, and returns the term after them. If that term does not fit
    /// `T`, the result is an error.
    #[inline]
    fn seek(&mut self, skipped: u64) -> Option<Result<T, Overflow>> {
        self.cursor.seek(&self.plan, erase(&self.rule), skipped).then(|| self.cursor.term())
    }

    /// Moves to the next term, which need not fit `T`. Returns false if there is no next term.
    #[inline]
    pub(super) fn advance(&mut self) -> bool {
        self.cursor.step_fast(&self.rule).is_some()
            || self.cursor.seek(&self.plan, erase(&self.rule), 0)
    }

    #[inline]
    pub(super) fn is_at_odd_term(&self) -> bool {
        self.cursor.residue(2) == 1
    }

    /// Returns the term that [`advance`](Self::advance) has moved to, or an error if it does not
    /// fit `T`.
    #[inline]
    pub(super) fn current(&self) -> Result<T, Overflow> {
        self.cursor.term()
    }

    /// Prepares to yield the given number of further terms. This method looks for the end of the
    /// trajectory among those terms, so that `next` need not do that work.
    ///
    /// `budget` limits the work of this call. Returns false if the budget runs out first.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn prepare(&mut self, terms: u64, budget: &mut Budget) -> bool {
        self.cursor.prepare(&self.plan, erase(&self.rule), terms, budget)
    }

    /// Tries to find the greatest term (or the least, if `negative` is true) without visiting every
    /// term. It uses the peak, which is the term of greatest magnitude in the whole trajectory.
    ///
    /// Returns `None` if a term has already been consumed, if [`Plan::peak_on_side`] gives no
    /// answer, or if the peak does not fit `T`. The caller must then visit the terms.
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
    fn nth(&mut self, mut n: usize) -> Option<T> {
        while (1..=MAX_STEPPED_SKIP).contains(&n) && self.cursor.step_fast(&self.rule).is_some() {
            n -= 1;
        }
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
    #[track_caller]
    fn fold<A, F: FnMut(A, T) -> A>(mut self, mut total: A, mut add: F) -> A {
        // `fold_fast` runs a tight loop for as long as it safely can. Whenever that loop stops,
        // `seek` handles the next term.
        while let Some(term) = or_panic(self.seek(0)) {
            total = add(total, term);
            total =
                self.cursor.fold_fast(&self.rule, total, |total, term| add(total, term.clone()));
        }
        total
    }

    tracked_folds!(peak_on_side);

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.plan.size_hint_after(self.cursor.consumed())
    }
}

impl<T: Int, R: Rule> FusedIterator for Trajectory<T, R> {}

checkable!([T: Int, R: Rule] Trajectory<T, R>, T);
