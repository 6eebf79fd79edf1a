//! Stretches of terms that fit `i64` or `i128`.

use num_traits::{PrimInt, Signed, WrappingAdd, WrappingMul};

use super::{Extent, Jump, JumpTable, Stepper};
use crate::integers::Int;

pub trait Word:
    Int + PrimInt + Signed + WrappingAdd + WrappingMul + From<i64> + Into<i128>
{
    /// The nearest value to `magnitude`.
    fn saturating(magnitude: u128) -> Self;

    fn saturating_magnitude(self) -> Self;

    /// The term's lowest digit, and what is above it.
    fn split(self, base: u64) -> (Self, usize);
}

macro_rules! word {
    ($($int:ident)*) => {$(
        impl Word for $int {
            #[inline]
            fn saturating(magnitude: u128) -> Self {
                magnitude.try_into().unwrap_or(Self::MAX)
            }

            #[inline]
            fn saturating_magnitude(self) -> Self {
                self.saturating_abs()
            }

            #[inline]
            fn split(self, base: u64) -> (Self, usize) {
                if base.is_power_of_two() {
                    return (self >> base.trailing_zeros(), self as usize & (base as usize - 1));
                }
                let high: Self = self.div_euclid(base as Self);
                (high, self.wrapping_sub(high.wrapping_mul(base as Self)) as usize)
            }
        }
    )*};
}

word!(i64 i128);

impl Jump {
    /// Bounds on the magnitudes after the first, if they fit. `high` is the term above its digit.
    #[inline]
    fn bounds<W: Word>(&self, high: W) -> Option<(W, W)> {
        let [below, above]: [W; 2] = self.offsets.map(|offset| high + offset.into());
        let greatest: W = above.max(-below).checked_mul(&self.factors[1].into())?;
        Some((below.max(-above).max(W::zero()) * self.factors[0].into(), greatest))
    }
}

/// A stretch of one width of term. Fields that the caller does not read cost nothing.
#[derive(Clone, Copy, Debug)]
pub struct WordStretch<W> {
    pub term: W,
    pub steps: u64,
    pub odd_steps: u64,
    pub floor: W,
    pub ceiling: W,
    /// Jumps stay at or below this magnitude, and single steps raise it.
    pub highest: W,
    /// The term that raised `highest` last, and its step.
    pub peak: Option<(W, u64)>,
    least: W,
    /// Each magnitude's bits, or more.
    union: W,
}

impl<W: Word> WordStretch<W> {
    #[inline]
    pub fn new(term: W, floor: u128, ceiling: u128) -> Self {
        Self {
            term,
            steps: 0,
            odd_steps: 0,
            floor: W::saturating(floor),
            ceiling: W::saturating(ceiling),
            highest: W::max_value(),
            peak: None,
            least: W::max_value(),
            union: W::zero(),
        }
    }

    /// Goes on for at most `most_steps`, which is not 0, until a term halts, leaves the band or does
    /// not fit, or until `pauses` says so of the steps and a magnitude.
    #[inline(always)]
    pub fn run(
        &mut self,
        rule: &impl Stepper,
        table: Option<&JumpTable>,
        most_steps: u64,
        pauses: impl Fn(u64, W) -> bool,
    ) {
        let table: Option<(u64, &[Jump])> = table.map(|table| (table.base, &*table.entries));
        loop {
            let goes_on: bool = table
                .is_some_and(|table| self.jump(table, most_steps - self.steps))
                || self.step(rule);
            if !goes_on
                || self.steps == most_steps
                || pauses(self.steps, self.term.saturating_magnitude())
                || rule.is_halting(&self.term)
            {
                return;
            }
        }
    }

    /// Jumps, unless that could pass a term that matters.
    #[inline(always)]
    fn jump(&mut self, (base, entries): (u64, &[Jump]), steps_left: u64) -> bool {
        let (high, digit) = self.term.split(base);
        let jump: &Jump = &entries[digit];
        let Some((least, greatest)) = jump.bounds(high) else { return false };
        let fits: bool = u64::from(jump.steps).wrapping_sub(1) < steps_left;
        if !(fits && least > self.floor && greatest < self.ceiling && greatest <= self.highest) {
            return false;
        }
        self.term = high.wrapping_mul(&jump.multiplier.into()).wrapping_add(&jump.addend.into());
        self.steps += u64::from(jump.steps);
        self.odd_steps += u64::from(jump.odd_steps);
        (self.least, self.union) = (self.least.min(least), self.union | greatest);
        true
    }

    /// Steps if the next term fits, and says whether that is inside the band.
    #[inline(always)]
    fn step(&mut self, rule: &impl Stepper) -> bool {
        let is_odd: bool = !(self.term & W::one()).is_zero();
        if rule.advance(&mut self.term).is_err() {
            return false;
        }
        self.steps += 1;
        self.odd_steps += u64::from(is_odd);
        let magnitude: W = self.term.saturating_magnitude();
        if magnitude > self.highest {
            (self.highest, self.peak) = (magnitude, Some((self.term, self.steps)));
        }
        (self.least, self.union) = (self.least.min(magnitude), self.union | magnitude);
        self.floor < magnitude && magnitude < self.ceiling
    }

    /// The extent of the terms that were passed.
    #[inline]
    pub fn extent(&self) -> Extent {
        let bits = |n: W| u64::from(W::zero().leading_zeros() - n.leading_zeros());
        Extent { least_bits: bits(self.least), most_bits: bits(self.union) }
    }
}
