use super::End;
use crate::integers::Wide;
use crate::kernels::engine::{Band, Stepper};

/// The term that a trajectory is followed to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    One,
    /// One of the start's sign that is nearer zero.
    BelowStart,
    /// One that has appeared before: neither 1 nor 0 stops it.
    Repeat,
    /// None: the terms are those of a `Hailstone`.
    Endless,
}

/// Where a trajectory stops, besides at a repeat or a halt.
#[derive(Clone, Debug)]
pub struct Stops {
    pub target: Target,
    pub max_steps: u64,
    pub max_value: Option<Wide>,
}

impl Stops {
    #[inline]
    pub const fn at(target: Target) -> Self {
        Self { target, max_steps: u64::MAX, max_value: None }
    }

    /// Why `term` is the last, if it says so by itself.
    #[inline]
    pub fn end(&self, rule: &impl Stepper, start: &Wide, term: &Wide) -> Option<End> {
        let is_below =
            || term.is_negative() == start.is_negative() && term.cmp_magnitude(start).is_lt();
        match self.target {
            Target::One | Target::BelowStart if *term == Wide::ZERO => Some(End::Zero),
            Target::One if *term == Wide::ONE => Some(End::Reached),
            Target::BelowStart if *start == Wide::ONE || is_below() => Some(End::Reached),
            _ if rule.halts_at(term) => Some(End::Halted),
            _ => self
                .max_value
                .as_ref()
                .filter(|max| term.cmp_magnitude(max).is_gt())
                .map(|_| End::Escaped),
        }
    }

    /// Magnitudes at which no term has an [`end`](Self::end), unless it halts.
    #[inline]
    pub fn band<'a>(&'a self, start: &'a Wide) -> Band<'a> {
        let floor: &Wide = match self.target {
            Target::One => &Wide::ONE,
            Target::BelowStart => start,
            Target::Repeat | Target::Endless => &Wide::ZERO,
        };
        Band { floor, ceiling: self.max_value.as_ref() }
    }
}
