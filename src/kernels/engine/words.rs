//! The inner loop for terms that fit `i64` or `i128`. These two types are called *words* here.
//!
//! A [`WordRun`] holds a term and the conditions under which to stop, all in one integer type. One
//! condition is the *band*, a range of terms in which no term can end the trajectory. The band has
//! a *floor* and a *ceiling*. The floor excludes the terms from zero to the floor, and in some
//! bands also their negatives. The ceiling excludes the terms whose magnitude is at least the
//! ceiling. The run stops at the first term outside the band.
//!
//! A *jump* takes several steps at once. It comes from a table, whose index is the term's *digit*:
//! the remainder of the term by the table's base. The run takes a jump only if the jump is *safe*.
//! A safe jump stays within the band and the limit on steps. None of its terms is a new *peak* (the
//! term of greatest magnitude so far), or the term that the caller watches in order to find a
//! cycle. Where a jump is not safe, the run takes single steps.
//!
//! For example, under 3n+1 with base 8, the jump from 27 skips 82, 41, 124 and 62, and lands on 31.
//! With a ceiling of 100 that jump is not safe. So the run takes single steps to 82, 41 and 124,
//! and stops there.

use num_traits::{PrimInt, Signed, WrappingAdd, WrappingMul};

use super::{Extent, Jump, JumpTable, RunLimits};
use crate::hint::cold_path;
use crate::integers::{Int, Wide};

/// The number of single steps to take after finding that a jump is not safe. The next few jumps are
/// usually not safe either, so testing them would waste time. Benchmark: `grid`.
const STEPS_AFTER_REFUSAL: u64 = 8;

/// The operations that a run needs from `i64` and `i128`.
pub trait Word:
    Int + PrimInt + Signed + WrappingAdd + WrappingMul + From<i64> + Into<i128>
{
    /// The value of this type that is nearest to `n`.
    fn nearest(n: i128) -> Self;

    /// The magnitude, or the type's `MAX` if the magnitude does not fit.
    fn saturating_magnitude(self) -> Self;

    /// The magnitude, or the type's `MIN` if the magnitude does not fit.
    fn wrapping_magnitude(self) -> Self;

    /// Whether `low < self <= high`. Neither bound may be less than -1.
    fn is_between(self, low: Self, high: Self) -> bool;

    /// Returns (h, x) such that `self` is h·`base` + x and the digit x is in `0..base`.
    fn split(self, base: u64) -> (Self, usize);
}

macro_rules! word {
    ($($int:ident)*) => {$(
        impl Word for $int {
            #[inline]
            fn nearest(n: i128) -> Self {
                n.clamp(Self::MIN.into(), Self::MAX.into()) as Self
            }

            #[inline]
            fn saturating_magnitude(self) -> Self {
                self.saturating_abs()
            }

            #[inline]
            fn wrapping_magnitude(self) -> Self {
                self.wrapping_abs()
            }

            #[inline]
            fn is_between(self, low: Self, high: Self) -> bool {
                // One unsigned comparison tests both bounds. If `self <= low`, then self - low - 1
                // wraps round to a number that is at least `count`.
                let count = high.max(low).wrapping_sub(low).cast_unsigned();
                self.wrapping_sub(low).wrapping_sub(1).cast_unsigned() < count
            }

            #[inline]
            fn split(self, base: u64) -> (Self, usize) {
                if base.is_power_of_two() {
                    return (self >> base.trailing_zeros(), self as usize & (base as usize - 1));
                }
                let high = self.div_euclid(base as Self);
                (high, self.wrapping_sub(high.wrapping_mul(base as Self)) as usize)
            }
        }
    )*};
}

word!(i64 i128);

/// Some consecutive steps of a trajectory, computed in the integer type `W`.
///
/// The run does not test the term at which it begins. It ends at the first later term for which one
/// of these is true:
///
/// - The term is outside the band.
/// - The term equals the *mark*, an earlier term that the caller watches in order to find a cycle.
/// - The rule halts at the term.
/// - The number of steps has reached `enough_steps`.
/// - The next term does not fit `W`.
///
/// The run can also track the *peak*, which is the term of greatest magnitude so far.
#[derive(Clone, Copy, Debug)]
pub struct WordRun<W> {
    /// The current term.
    pub term: W,
    /// The steps that this run has taken.
    pub steps: u64,
    /// How many of those steps began at an odd term.
    pub odd_steps: u64,
    /// The run ends once it has taken this many steps, though its last jump may go further.
    enough_steps: u64,
    /// The run never takes more steps than this, even by a jump.
    max_steps: u64,
    /// The least and the greatest term that the band's floor excludes.
    excluded: [W; 2],
    /// The magnitude of the floor, or -1 if there is no floor.
    floor: W,
    /// The magnitude of the ceiling, or the type's `MAX` if there is no ceiling.
    ceiling: W,
    /// The mark, or the type's `MAX` if there is no mark.
    mark: W,
    /// The greatest magnitude that does not exceed the peak and is below the ceiling. A jump is
    /// safe only if its terms stay at or below this magnitude. So only a single step, and never a
    /// jump, can reach a new peak.
    max_ordinary: W,
    /// The latest term whose magnitude exceeded `max_ordinary`, and the steps that the run took to
    /// reach that term.
    pub new_peak: Option<(W, u64)>,
    /// A lower bound on the magnitudes that the run has met.
    min_magnitude: W,
    /// Each step or jump gives an upper bound on the magnitudes of its terms. This field is the
    /// bitwise OR of those bounds. The OR has as many bits as the greatest bound, and only that
    /// number of bits is used.
    all_magnitudes: W,
}

impl<W: Word> WordRun<W> {
    /// A run that begins at `term`, with the band, the mark and the peak of `limits`.
    ///
    /// `enough_steps` and `max_steps` must both be positive.
    #[inline]
    pub fn new(term: W, limits: &RunLimits<'_>, enough_steps: u64, max_steps: u64) -> Self {
        let nearest = |n: &Wide| W::nearest(n.saturating_i128());
        let magnitude =
            |n: Option<&Wide>| n.map_or(W::max_value(), |n| nearest(n).saturating_magnitude());
        let floor = limits.band.floor.map(nearest);
        let ceiling = magnitude(limits.band.ceiling);
        let peak = magnitude(limits.peak.as_ref().map(|peak| &peak.term));
        let one = W::one();
        Self {
            term,
            steps: 0,
            odd_steps: 0,
            enough_steps: enough_steps.min(max_steps),
            max_steps,
            excluded: limits.band.excluded_by_floor().map(W::nearest),
            floor: floor.map_or(-one, W::saturating_magnitude),
            ceiling,
            mark: limits.mark.map_or(W::max_value(), nearest),
            max_ordinary: peak.min(ceiling - one),
            new_peak: None,
            min_magnitude: W::max_value(),
            all_magnitudes: W::zero(),
        }
    }

    /// Advances to the end of the run by single steps.
    ///
    /// `step` computes the next term, or returns `None` if that term does not fit. `halts` says
    /// whether the rule halts at a term.
    #[inline]
    pub fn step_only(&mut self, step: impl Fn(W) -> Option<W>, halts: impl Fn(W) -> bool) {
        // Working on a local copy lets the compiler keep the fields in registers.
        let mut run = *self;
        while run.try_step(&step) && run.steps < run.enough_steps && !halts(run.term) {}
        *self = run;
    }

    /// Advances to the end of the run, by jumps where they are safe and by single steps elsewhere.
    /// Without a `table`, this is the same as [`step_only`](Self::step_only).
    #[inline]
    pub fn jump_and_step(
        &mut self,
        table: Option<&JumpTable>,
        step: impl Fn(W) -> Option<W>,
        halts: impl Fn(W) -> bool,
    ) {
        let Some(table) = table else { return self.step_only(step, halts) };
        let (mut run, entries) = (*self, table.entries());
        'run: while run.steps < run.enough_steps {
            if run.try_jump(table.base, entries) {
                if halts(run.term) {
                    break;
                }
                continue;
            }
            for _ in 0..STEPS_AFTER_REFUSAL.min(run.enough_steps - run.steps) {
                if !run.try_step(&step) || halts(run.term) {
                    break 'run;
                }
            }
        }
        *self = run;
    }

    /// Takes the jump of the term's digit if that jump is safe, and returns whether it did.
    #[inline(always)]
    fn try_jump(&mut self, base: u64, entries: &[Jump]) -> bool {
        let (high, digit) = self.term.split(base);
        let jump = &entries[digit];
        let Some((min, max)) = magnitude_bounds(jump, high) else { return false };
        let mark = self.mark.saturating_magnitude();
        // The jump must take at least one step, and must not exceed `max_steps`. Its terms must lie
        // between the floor and the ceiling, and none of them may be a new peak or the mark.
        let is_safe = (1..=self.max_steps - self.steps).contains(&jump.steps.into())
            & (min > self.floor)
            & (max <= self.max_ordinary)
            & ((mark < min) | (mark > max));
        if is_safe {
            self.term =
                high.wrapping_mul(&jump.multiplier.into()).wrapping_add(&jump.addend.into());
            self.steps += u64::from(jump.steps);
            self.odd_steps += u64::from(jump.odd_steps);
            self.min_magnitude = self.min_magnitude.min(min);
            self.all_magnitudes = self.all_magnitudes | max;
        }
        is_safe
    }

    /// Takes a single step if the next term fits. Returns false if the next term does not fit, is
    /// outside the band, or equals the mark.
    #[inline(always)]
    fn try_step(&mut self, step: impl Fn(W) -> Option<W>) -> bool {
        let Some(term) = step(self.term) else { return false };
        self.odd_steps += self.term.low_bits() & 1;
        self.steps += 1;
        self.term = term;

        // Most terms have a magnitude that is above the floor and at most `max_ordinary`. One test
        // is enough for those terms. Any other term is *unusual*. That includes the type's `MIN`,
        // because its magnitude wraps to a negative number.
        let magnitude = term.wrapping_magnitude();
        if !magnitude.is_between(self.floor, self.max_ordinary) {
            cold_path();
            return self.meet_unusual_term();
        }
        self.min_magnitude = self.min_magnitude.min(magnitude);
        self.all_magnitudes = self.all_magnitudes | magnitude;
        term != self.mark
    }

    /// Handles the current term, which may be a new peak or may be outside the band. Returns false
    /// if the term is outside the band or equals the mark.
    #[inline(always)]
    fn meet_unusual_term(&mut self) -> bool {
        let (term, magnitude) = (self.term, self.term.saturating_magnitude());
        if magnitude > self.max_ordinary {
            self.max_ordinary = magnitude.min(self.ceiling - W::one());
            self.new_peak = Some((term, self.steps));
        }
        self.min_magnitude = self.min_magnitude.min(magnitude);
        self.all_magnitudes = self.all_magnitudes | magnitude;

        let is_allowed_by_floor = term < self.excluded[0] || term > self.excluded[1];
        is_allowed_by_floor && magnitude < self.ceiling && term != self.mark
    }

    /// Bounds on the bit lengths of the run's terms, apart from the term at which the run began.
    /// The run must have taken a step.
    #[inline]
    pub fn extent(&self) -> Extent {
        let bits = |n: W| u64::from(W::zero().leading_zeros() - n.leading_zeros());
        Extent { min_bits: bits(self.min_magnitude), max_bits: bits(self.all_magnitudes) }
    }
}

/// Returns a lower and an upper bound on the magnitudes of the terms that `jump` skips or lands on.
/// Returns `None` if the upper bound does not fit `W`.
///
/// The jump begins at the term `high`·base + digit. Each later term of the jump can be written as
/// ±factor·(`high` + offset), with its own factor and offset. `jump` stores bounds on those factors
/// and offsets.
///
/// For example, take 3n+1 with base 8, and the jump from 27 = 3·8 + 3. Its next term is
/// 82 = 24·(3 + 10/24), which has the factor 24 and the offset 10/24. Over the whole jump, the
/// factors are from 9 to 36, and the offsets are between 0 and 1. So the bounds on the magnitudes
/// are 9·(3 + 0) = 27 and 36·(3 + 1) = 144.
#[inline(always)]
fn magnitude_bounds<W: Word>(jump: &Jump, high: W) -> Option<(W, W)> {
    let lowest = high + jump.offsets[0].into();
    let highest = high + jump.offsets[1].into();
    let max = highest.max(-lowest).checked_mul(&jump.factors[1].into())?;
    let min = lowest.max(-highest).max(W::zero()) * jump.factors[0].into();
    Some((min, max))
}
