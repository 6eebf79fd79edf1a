//! The iterator [`Hailstone`], from which every trajectory is made.

use core::iter::FusedIterator;

use crate::integers::{Int, Overflow, Wide};
use crate::iter::adapters::{
    Checked, Parities, Residues, TakeUntil, Trajectory, checkable, or_panic,
};
use crate::iter::walk::{Plan, Stops, Target, term_after};
use crate::rules::{Rule, Standard, erase, step_in_place};

/// The endless sequence of terms from a start, which is the first of them.
///
/// Say where to stop with [`until_one`](Self::until_one),
/// [`until_below_start`](Self::until_below_start), [`until_repeat`](Self::until_repeat),
/// [`take_until`](Self::take_until) or any std adapter. No term is computed before it is asked for.
/// Under the built-in rules, `nth` and `skip` skip ahead through tables. If the rule halts at a
/// term, the sequence repeats that term for ever.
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
/// The iterator panics when it has to yield a term that does not fit `T`. To avoid that, start from
/// a wider type or use [`checked`](Self::checked). The terms that `nth` skips need not fit. But
/// std's `skip` may ask for the last term that it skips, which then has to fit.
///
/// ```should_panic
/// collatz_iter::Hailstone::new(85u8).nth(1);
/// ```
#[doc(alias = "orbit", alias = "sequence")]
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Hailstone<T, R = Standard> {
    current: T,
    /// Whether `current` has been yielded.
    started: bool,
    /// The steps from the start to `current`, for the message on overflow.
    step: u64,
    rule: R,
}

impl<T: Int> Hailstone<T> {
    /// The terms of 3n+1 from `start`.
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
    /// The terms of `rule` from `start`.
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

    /// The term yielded last, or the start before any has been.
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

    /// Yields an error and ends, instead of panicking, at a term that does not fit `T`.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// assert_eq!(Hailstone::new(27u8).checked().map_while(Result::ok).count(), 12);
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    /// Yields terms up to and including the first for which `is_last` is true. Nothing else ends
    /// the iterator, not even a cycle. This is [`CollatzIterator::take_until`](crate::prelude::CollatzIterator::take_until)
    /// without the import.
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

    /// The trajectory from the next term to 1, or to any other [`End`](crate::End).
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

    /// The trajectory from the next term to one of the same sign that is nearer zero, or to any
    /// other [`End`](crate::End).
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

    /// The trajectory from the next term to the first that has appeared before, or to a halt or a
    /// limit. Neither 1 nor 0 ends it.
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

    /// Whether each term is odd, for ever. It is [`residues`](Self::residues) of 2, as `bool`s.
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

    /// The remainder in `0..modulus` of each term, for ever. The terms need not fit `T`, and huge
    /// ones are as quick as in [`Trajectory::residues`].
    ///
    /// # Panics
    ///
    /// If `modulus` is 0.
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

    #[inline]
    fn until(self, target: Target) -> Trajectory<T, R> {
        let origin = Wide::from_int(self.current);
        Trajectory::new(
            Plan { origin, after_origin: self.started, stops: Stops::at(target) },
            self.rule,
        )
    }

    #[inline(always)]
    fn try_next(&mut self) -> Option<Result<T, Overflow>> {
        if self.started {
            let step = self.step.wrapping_add(1);
            if let Err(overflow) = step_in_place(&self.rule, &mut self.current) {
                return Some(Err(overflow.at(step)));
            }
            self.step = step;
        }
        self.started = true;
        Some(Ok(self.current.clone()))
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
    fn nth(&mut self, n: usize) -> Option<T> {
        if n == 0 {
            return self.next();
        }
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
}

impl<T: Int, R: Rule> FusedIterator for Hailstone<T, R> {}

checkable!([T: Int, R: Rule] Hailstone<T, R>, T);
