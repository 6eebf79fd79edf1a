//! The iterator [`Hailstone`], which applies a rule such as 3n+1 again and again.
//!
//! The iterator stores the term that it yielded most recently, and takes one step when the next
//! term is requested. The iterator never ends. Methods such as `until_one` convert it to a
//! [`Trajectory`], which is the same sequence with an end.

use core::iter::FusedIterator;

use crate::integers::{Int, Overflow, Wide};
use crate::iter::adapters::{
    Checked, Parities, Residues, TakeUntil, Trajectory, checkable, or_panic,
};
use crate::iter::endless::{END_THE_TERMS, refuse_folds};
use crate::iter::walk::{MAX_STEPPED_SKIP, Plan, Stops, Target, term_after};
use crate::rules::{Rule, Standard, erase, step_in_place};

/// The endless sequence of terms that a rule generates. The first term is called the start.
///
/// To give the sequence an end, use [`until_one`](Self::until_one),
/// [`until_below_start`](Self::until_below_start), [`until_repeat`](Self::until_repeat),
/// [`take_until`](Self::take_until) or an adapter from the standard library.
///
/// No term is computed before it is requested. Under the built-in rules, `nth` and `skip` use
/// precomputed tables to take many steps at once. If the rule [`halts`](Rule::halts) at a term, the
/// sequence repeats that term for ever.
///
/// ```
/// use collatz_iter::Hailstone;
///
/// assert!(Hailstone::new(4).take(7).eq([4, 2, 1, 4, 2, 1, 4]));
/// assert_eq!(Hailstone::new(27u8).nth(110), Some(2));
/// ```
///
/// # Panics
///
/// The iterator panics when it has to yield a term that does not fit `T`. To avoid that, give the
/// start a wider type or use [`checked`](Self::checked). The terms that `nth` skips need not fit.
/// But `Iterator::skip` may request the last of the terms that it skips, and that term then has to
/// fit.
///
/// ```should_panic
/// collatz_iter::Hailstone::new(85u8).nth(1);
/// ```
///
/// `count`, `last`, `max` and `min` panic at once, because they could never return. The same holds
/// for those methods of [`parities`](Self::parities) and [`residues`](Self::residues).
#[doc(alias = "orbit", alias = "sequence")]
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Hailstone<T, R = Standard> {
    /// The term that was yielded most recently, or the start if no term has been yielded yet.
    current: T,
    /// Whether `current` has been yielded.
    started: bool,
    /// The number of steps from the start to `current`. It is used only to report an overflow.
    step: u64,
    rule: R,
}

impl<T: Int> Hailstone<T> {
    /// Returns the sequence that begins at `start`, under the rule 3n+1.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(7).take(4).eq([7, 22, 11, 34]));
    /// ```
    #[inline]
    pub fn new(start: T) -> Self {
        Self::with_rule(start, Standard)
    }
}

impl<T: Int, R: Rule> Hailstone<T, R> {
    /// Returns the sequence that begins at `start`, under `rule`.
    ///
    /// ```
    /// use collatz_iter::{General, Hailstone};
    ///
    /// assert!(Hailstone::with_rule(3, General::new(2, 5, 1)?).take(4).eq([3, 16, 8, 4]));
    /// # Ok::<(), collatz_iter::RuleError>(())
    /// ```
    #[inline]
    pub fn with_rule(start: T, rule: R) -> Self {
        Self { current: start, started: false, step: 0, rule }
    }

    /// Returns the term that was yielded most recently, or the start if no term has been yielded
    /// yet.
    ///
    /// ```
    /// let mut terms = collatz_iter::Hailstone::new(50);
    /// terms.nth(2);
    /// assert_eq!(terms.current(), &76);
    /// ```
    #[must_use]
    pub fn current(&self) -> &T {
        &self.current
    }

    /// Returns an iterator of `Result`s. If a term does not fit `T`, the returned iterator yields
    /// an error and then ends. It does not panic.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert_eq!(Hailstone::new(27u8).checked().map_while(Result::ok).count(), 12);
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    /// Yields terms up to and including the first term for which `is_last` returns true. The
    /// iterator does not end for any other reason, even if the terms enter a cycle.
    ///
    /// This method does the same as
    /// [`CollatzIterator::take_until`](crate::prelude::CollatzIterator::take_until), but you need
    /// not import that trait.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(3u32).take_until(|n| n.is_power_of_two()).eq([3, 10, 5, 16]));
    /// ```
    #[inline]
    pub fn take_until<P: FnMut(&T) -> bool>(self, is_last: P) -> TakeUntil<Self, P> {
        TakeUntil::new(self, is_last)
    }

    /// Returns a [`Trajectory`] that ends at 1.
    ///
    /// The start of the trajectory is the term that this iterator would yield next. The trajectory
    /// can also end without reaching 1, for example at 0 or in a cycle. [`End`](crate::End) lists
    /// the possible reasons.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(5).until_one().eq([5, 16, 8, 4, 2, 1]));
    /// assert!(Hailstone::new(0).until_one().eq([0]));
    /// ```
    #[inline]
    pub fn until_one(self) -> Trajectory<T, R> {
        self.until(Target::One)
    }

    /// Returns a [`Trajectory`] that ends as soon as a term has the same sign as the start and is
    /// nearer zero.
    ///
    /// The start of the trajectory is the term that this iterator would yield next. The trajectory
    /// can also end before any term meets that condition, for example at 0 or in a cycle.
    /// [`End`](crate::End) lists the possible reasons.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(5).until_below_start().eq([5, 16, 8, 4]));
    /// assert!(Hailstone::new(-3).until_below_start().eq([-3, -8, -4, -2]));
    /// ```
    #[inline]
    pub fn until_below_start(self) -> Trajectory<T, R> {
        self.until(Target::BelowStart)
    }

    /// Returns a [`Trajectory`] that ends when a term appears for the second time.
    ///
    /// The start of the trajectory is the term that this iterator would yield next. The trajectory
    /// does not end at 1 or at 0. It ends early if the rule halts, or at a limit such as
    /// [`max_steps`](Trajectory::max_steps).
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(8).until_repeat().eq([8, 4, 2, 1, 4]));
    /// ```
    #[inline]
    pub fn until_repeat(self) -> Trajectory<T, R> {
        self.until(Target::Repeat)
    }

    /// Returns an endless iterator that yields whether each term is odd. It is like
    /// [`residues(2)`](Self::residues), but yields `bool`s.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert!(Hailstone::new(4).parities().take(4).eq([false, false, true, false]));
    /// ```
    #[inline]
    pub fn parities(self) -> Parities<T, R> {
        self.until(Target::Endless).parities()
    }

    /// Returns an endless iterator over the remainders of the terms, each in `0..modulus`.
    ///
    /// The terms need not fit `T`. Under a built-in rule, the iterator can often find the
    /// remainders of very large terms without computing those terms. [`Trajectory::residues`] gives
    /// the conditions.
    ///
    /// # Panics
    ///
    /// Panics if `modulus` is 0.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert_eq!(Hailstone::new(27u8).residues(100).nth(77), Some(32));
    /// ```
    #[inline]
    #[track_caller]
    pub fn residues(self, modulus: u64) -> Residues<T, R> {
        self.until(Target::Endless).residues(modulus)
    }

    #[cfg(feature = "std")]
    pub(crate) fn rule(&self) -> &R {
        &self.rule
    }

    /// Returns the trajectory from the next term to `target`. If `current` has already been
    /// yielded, the trajectory starts one step after `current`.
    #[inline]
    fn until(self, target: Target) -> Trajectory<T, R> {
        let origin = Wide::from_int(self.current);
        Trajectory::new(
            Plan { origin, after_origin: self.started, stops: Stops::at(target) },
            self.rule,
        )
    }

    /// Like `next`, but returns an error if the term does not fit `T`.
    #[inline(always)]
    fn try_next(&mut self) -> Option<Result<T, Overflow>> {
        Some(self.advance().map(|()| self.current.clone()))
    }

    /// Makes `current` the next term to yield. If that term does not fit `T`, nothing changes.
    #[inline(always)]
    fn advance(&mut self) -> Result<(), Overflow> {
        if self.started {
            let step = self.step.wrapping_add(1);
            step_in_place(&self.rule, &mut self.current).map_err(|overflow| overflow.at(step))?;
            self.step = step;
        }
        self.started = true;
        Ok(())
    }
}

impl<T: Int, R: Rule> Iterator for Hailstone<T, R> {
    type Item = T;

    #[inline(always)]
    #[track_caller]
    fn next(&mut self) -> Option<T> {
        or_panic(self.try_next())
    }

    #[inline]
    #[track_caller]
    fn nth(&mut self, mut n: usize) -> Option<T> {
        while (1..=MAX_STEPPED_SKIP).contains(&n) && self.advance().is_ok() {
            n -= 1;
        }
        if n == 0 {
            return self.next();
        }
        // Take the steps in `Wide`, which holds integers of any size, so that the skipped terms
        // need not fit `T`. If `current` has already been yielded, one more step is needed.
        let mut term = term_after(erase(&self.rule), Wide::of(&self.current), n as u64);
        if self.started {
            erase(&self.rule).step(&mut term);
        }
        let step = self.step.wrapping_add(n as u64).wrapping_add(self.started.into());
        self.current = or_panic(Some(term.narrow().map_err(|overflow| overflow.at(step))))?;
        (self.step, self.started) = (step, true);
        Some(self.current.clone())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }

    refuse_folds!(END_THE_TERMS);
}

impl<T: Int, R: Rule> FusedIterator for Hailstone<T, R> {}

checkable!([T: Int, R: Rule] Hailstone<T, R>, T);
