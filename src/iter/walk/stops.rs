//! [`Stops`], the conditions that end a trajectory.
//!
//! Some conditions can be tested on a single term, such as "the term is 1". Two methods deal with
//! those conditions:
//!
//! - [`Stops::end_at`] is the definition. It tests one term.
//! - [`Stops::band`] returns a *band*: a range of terms that can end the trajectory only if the
//!   rule halts there. Inside the band, the caller can take steps quickly, without calling
//!   `end_at`.

use super::End;
use crate::integers::Wide;
use crate::kernels::engine::{Band, DynRule};

/// The kind of term at which a trajectory stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The term 1. The term 0 also ends the trajectory, if the rule takes 0 to 0.
    One,
    /// A term that has the sign of the start and is nearer zero than the start. The term 0 has no
    /// sign, and is treated as for `One`. A trajectory that starts at 1 ends at once.
    BelowStart,
    /// A term that has appeared before. Neither 1 nor 0 ends the trajectory.
    Repeat,
    /// There is no target, and the terms go on for ever, as in a `Hailstone` iterator.
    Endless,
}

/// The target and the limits of a trajectory.
#[derive(Clone, Debug)]
pub struct Stops {
    pub target: Target,
    /// The trajectory ends after at most this many steps. `u64::MAX` means that there is no limit.
    pub max_steps: u64,
    /// A term ends the trajectory if its magnitude is greater than the magnitude of this value.
    pub max_value: Option<Wide>,
}

impl Stops {
    /// Returns the conditions for stopping at `target`, with no limits.
    #[inline]
    pub const fn at(target: Target) -> Self {
        Self { target, max_steps: u64::MAX, max_value: None }
    }

    /// A term of smaller magnitude than this does not exceed `max_value`.
    #[inline]
    pub fn ceiling(&self) -> i128 {
        self.max_value.as_ref().map_or(i128::MAX, |max| max.saturating_i128().saturating_abs())
    }

    /// Returns the reason why the trajectory ends at `term`, or `None` if the term alone gives no
    /// reason. `start` is the first term of the trajectory.
    ///
    /// This method does not check for a repeated term or for `max_steps`, because both checks
    /// depend on the earlier terms.
    #[inline(always)]
    pub fn end_at(&self, rule: DynRule<'_>, start: &Wide, term: &Wide) -> Option<End> {
        let is_zero = *term == Wide::ZERO;
        let is_below_start = || {
            !is_zero
                && term.is_negative() == start.is_negative()
                && term.cmp_magnitude(start).is_lt()
        };
        let has_escaped =
            || self.max_value.as_ref().is_some_and(|max| term.cmp_magnitude(max).is_gt());
        match self.target {
            Target::One | Target::BelowStart if is_zero && rule.stays_at_zero() => Some(End::Zero),
            Target::One if *term == Wide::ONE => Some(End::Reached),
            Target::BelowStart if *start == Wide::ONE || is_below_start() => Some(End::Reached),
            _ if rule.halts_at(term) => Some(End::Halted),
            _ if has_escaped() => Some(End::Escaped),
            _ => None,
        }
    }

    /// Returns a range of terms that neither reach the target nor exceed `max_value`. The rule may
    /// still halt at a term in this range, so the caller must check for that.
    ///
    /// A band may have a floor and a ceiling. With a floor, which may be negative, the band
    /// excludes zero, the floor itself, and the terms between them. With a ceiling, it excludes any
    /// term that is at least as far from zero as the ceiling. For example, take [`Target::One`]
    /// with a `max_value` of 100. The band then holds the terms from -99 to -1 and from 2 to 99.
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
