//! The inner loop for terms that fit `i64` or `i128`.
//!
//! A [`WordRun`] holds a term and the conditions under which to stop, all in one integer type. It
//! takes the jump of the term's lowest digit whenever that is safe, and a single step otherwise.
//! For example, with base 8 under 3n+1 the jump from 27 passes 82, 41, 124 and 62, and lands on 31.
//! A run with a ceiling of 100 refuses that jump, steps to 82, and ends two steps later at 124.

use core::hint::cold_path;

use num_traits::{PrimInt, Signed, WrappingAdd, WrappingMul};

use super::{Extent, Jump, JumpTable, Stretch};
use crate::integers::{Int, Wide};

/// When a jump is not safe, the next few usually are not either. So this many single steps follow
/// before the next try. This was tuned with the benchmark `grid`.
const STEPS_AFTER_REFUSAL: u64 = 8;

/// `i64` or `i128`.
pub trait Word:
    Int + PrimInt + Signed + WrappingAdd + WrappingMul + From<i64> + Into<i128>
{
    /// The value of this type that is nearest to `n`.
    fn nearest(n: i128) -> Self;

    /// The magnitude, or the type's `MAX` if the magnitude does not fit.
    fn saturating_magnitude(self) -> Self;

    /// The magnitude, or the type's `MIN` if the magnitude does not fit.
    fn wrapping_magnitude(self) -> Self;

    /// Whether `low < self <= high`, by one comparison. Neither bound may be less than -1.
    fn is_between(self, low: Self, high: Self) -> bool;

    /// Returns (h, x), where the number is h·`base` + x and x is in `0..base`.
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

/// Some consecutive steps in one integer type.
///
/// The run ends at the first term that is outside the allowed range (the *band*), equals the term
/// that is watched for a repeat (the *mark*), or halts the rule. It also ends when it has taken
/// enough steps, and before a term that does not fit.
#[derive(Clone, Copy, Debug)]
pub struct WordRun<W> {
    pub term: W,
    pub steps: u64,
    pub odd_steps: u64,
    /// The run ends once it has taken this many steps, though its last jump may go further.
    enough_steps: u64,
    /// No jump goes beyond this many steps.
    max_steps: u64,
    /// The least and the greatest term that the band's floor excludes.
    excluded: [W; 2],
    /// The magnitude of the floor, or -1 without a floor.
    floor: W,
    /// The magnitude of the ceiling, or the type's `MAX` without a ceiling.
    ceiling: W,
    /// The mark, or the type's `MAX` without a mark.
    mark: W,
    /// A greater magnitude than this is a new peak or reaches the ceiling. No jump passes such a
    /// magnitude, so every new peak is found by a single step.
    max_ordinary: W,
    /// The last term of this run whose magnitude was greater than `max_ordinary`, and the steps to it.
    pub new_peak: Option<(W, u64)>,
    /// A lower bound on the magnitudes that the run has met.
    min_magnitude: W,
    /// The bitwise OR of upper bounds on those magnitudes. Only its number of bits matters.
    all_magnitudes: W,
}

impl<W: Word> WordRun<W> {
    /// A run from `term`. Both counts of steps must be positive.
    #[inline]
    pub fn new(term: W, stretch: &Stretch<'_>, enough_steps: u64, max_steps: u64) -> Self {
        let nearest = |n: &Wide| W::nearest(n.saturating_i128());
        let magnitude =
            |n: Option<&Wide>| n.map_or(W::max_value(), |n| nearest(n).saturating_magnitude());
        let floor = stretch.band.floor.map(nearest);
        let ceiling = magnitude(stretch.band.ceiling);
        let peak = magnitude(stretch.peak.as_ref().map(|peak| &peak.term));
        let one = W::one();
        Self {
            term,
            steps: 0,
            odd_steps: 0,
            enough_steps: enough_steps.min(max_steps),
            max_steps,
            excluded: stretch.band.excluded_by_floor().map(W::nearest),
            floor: floor.map_or(-one, W::saturating_magnitude),
            ceiling,
            mark: stretch.mark.map_or(W::max_value(), nearest),
            max_ordinary: peak.min(ceiling - one),
            new_peak: None,
            min_magnitude: W::max_value(),
            all_magnitudes: W::zero(),
        }
    }

    /// Runs by single steps. `step` returns `None` if the next term does not fit.
    #[inline]
    pub fn step_only(&mut self, step: impl Fn(W) -> Option<W>, halts: impl Fn(W) -> bool) {
        // The compiler keeps a local copy in registers.
        let mut run = *self;
        while run.try_step(&step) && run.steps < run.enough_steps && !halts(run.term) {}
        *self = run;
    }

    /// Runs by jumps where there is a table and the jump is safe, and by single steps elsewhere.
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

    /// Takes the jump of the lowest digit and returns true, unless a term inside the jump could
    /// end the run or be a new peak.
    #[inline(always)]
    fn try_jump(&mut self, base: u64, entries: &[Jump]) -> bool {
        let (high, digit) = self.term.split(base);
        let jump = &entries[digit];
        let Some((min, max)) = magnitude_bounds(jump, high) else { return false };
        let mark = self.mark.saturating_magnitude();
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

    /// Takes a single step if the next term fits. Returns whether the run may continue after that
    /// term.
    #[inline(always)]
    fn try_step(&mut self, step: impl Fn(W) -> Option<W>) -> bool {
        let Some(term) = step(self.term) else { return false };
        self.odd_steps += self.term.low_bits() & 1;
        self.steps += 1;
        self.term = term;

        // Most terms are well inside the band and below the peak. The magnitude of the type's minimum
        // wraps to a negative number, so that term fails this test too.
        let magnitude = term.wrapping_magnitude();
        if !magnitude.is_between(self.floor, self.max_ordinary) {
            cold_path();
            return self.meet_unusual_term();
        }
        self.min_magnitude = self.min_magnitude.min(magnitude);
        self.all_magnitudes = self.all_magnitudes | magnitude;
        term != self.mark
    }

    /// Records a term that may be a new peak or outside the band. Returns whether the run may
    /// continue after it.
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

    /// The extent of the terms after the first. The run must have taken a step.
    #[inline]
    pub fn extent(&self) -> Extent {
        let bits = |n: W| u64::from(W::zero().leading_zeros() - n.leading_zeros());
        Extent { min_bits: bits(self.min_magnitude), max_bits: bits(self.all_magnitudes) }
    }
}

/// A lower and an upper bound on the magnitudes of a jump's terms after the first, or `None` if
/// the upper bound does not fit. `high` is the part of the first term above its lowest digit.
#[inline(always)]
fn magnitude_bounds<W: Word>(jump: &Jump, high: W) -> Option<(W, W)> {
    let lowest = high + jump.offsets[0].into();
    let highest = high + jump.offsets[1].into();
    let max = highest.max(-lowest).checked_mul(&jump.factors[1].into())?;
    let min = lowest.max(-highest).max(W::zero()) * jump.factors[0].into();
    Some((min, max))
}
