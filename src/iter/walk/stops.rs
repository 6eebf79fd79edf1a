//! The conditions under which a single term ends a trajectory.
//!
//! [`Stops`] states them twice. [`Stops::end_at`] is the definition, and tests one term.
//! [`Stops::band`] gives a range of terms that cannot end the trajectory unless the rule halts
//! there, so that the engine can pass those terms without asking.

use super::End;
use crate::integers::Wide;
use crate::kernels::engine::{Band, DynRule};

/// The kind of term at which a trajectory stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    One,
    /// A term that has the sign of the start and is nearer zero. The term 0 also ends the
    /// trajectory, and the start 1 ends at once.
    BelowStart,
    /// A term that has appeared before. Neither 1 nor 0 ends the trajectory.
    Repeat,
    /// There is no target, and the terms go on for ever like those of a `Hailstone`.
    Endless,
}

#[derive(Clone, Debug)]
pub struct Stops {
    pub target: Target,
    /// This is `u64::MAX` if there is no step limit.
    pub max_steps: u64,
    /// A term of greater magnitude than this ends the trajectory.
    pub max_value: Option<Wide>,
}

impl Stops {
    #[inline]
    pub const fn at(target: Target) -> Self {
        Self { target, max_steps: u64::MAX, max_value: None }
    }

    /// Why `term` is the last, if the term alone shows that. A repeat and the step limit depend on
    /// the earlier terms too, so they are not reported here.
    #[inline(always)]
    pub fn end_at(&self, rule: DynRule<'_>, start: &Wide, term: &Wide) -> Option<End> {
        let is_below_start =
            || term.is_negative() == start.is_negative() && term.cmp_magnitude(start).is_lt();
        let has_escaped =
            || self.max_value.as_ref().is_some_and(|max| term.cmp_magnitude(max).is_gt());
        match self.target {
            Target::One | Target::BelowStart if *term == Wide::ZERO => Some(End::Zero),
            Target::One if *term == Wide::ONE => Some(End::Reached),
            Target::BelowStart if *start == Wide::ONE || is_below_start() => Some(End::Reached),
            _ if rule.halts_at(term) => Some(End::Halted),
            _ if has_escaped() => Some(End::Escaped),
            _ => None,
        }
    }

    /// A band in which a term is the last only if the rule halts there.
    #[inline]
    pub fn band<'a>(&'a self, start: &'a Wide) -> Band<'a> {
        let floor = match self.target {
            Target::One => Some(&Wide::ONE),
            Target::BelowStart => Some(start),
            Target::Repeat | Target::Endless => None,
        };
        Band { floor, ceiling: self.max_value.as_ref(), ..Band::ALL }
    }
}
