//! Measures the exact stopping time, total stopping time or peak of one positive start.
//!
//! When a range is searched, vector code handles most of the starts. This module measures the few
//! that remain. If the terms of a trajectory fit machine integers, those are used. Otherwise the
//! start is passed to the engine, which is the general code for any rule and any size of term.
//!
//! For example, the trajectory of 3 is 3, 10, 5, 16, 8, 4, 2, 1. Its stopping time is 6, its total
//! stopping time is 7, and its peak is 16.

use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::collatz::{Counting, peak_of, steps_below_start, steps_to_one};
use crate::kernels::engine::{Band, DynRule, Peak, Position, RunLimits, Runner};

/// The quantity by which starts are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The number of steps until the term is 1.
    TotalStoppingTime,
    /// The number of steps until a term is below the start.
    StoppingTime,
    /// The greatest term.
    Peak,
}

/// A measure, together with the settings that affect its value.
#[derive(Clone, Copy, Debug)]
pub struct Metric {
    pub measure: Measure,
    pub counting: Counting,
    /// The *step limit*: a trajectory is cut off after this many steps. `u64::MAX` means that there
    /// is no limit.
    pub max_steps: u64,
}

impl Metric {
    /// Returns a metric that has no step limit.
    pub const fn unlimited(measure: Measure, counting: Counting) -> Self {
        Self { measure, counting, max_steps: u64::MAX }
    }

    /// Returns the exact value of the measure for one positive start. A stopping time or a total
    /// stopping time is `None` if it exceeds the step limit.
    pub fn of(self, start: u128) -> Option<Wide> {
        let too_many = self.max_steps.saturating_add(1);
        let steps = match self.measure {
            Measure::TotalStoppingTime => steps_to_one_within(start, self.counting, too_many),
            Measure::StoppingTime => stopping_time(start, self.counting, too_many),
            Measure::Peak => return Some(self.peak(start)),
        };
        (steps <= self.max_steps).then_some(Wide::Small(steps.into()))
    }

    /// Returns the greatest term of the trajectory. The trajectory ends at 1 or at the step limit.
    fn peak(self, start: u128) -> Wide {
        let in_words = start.try_into().ok().and_then(|start| peak_of(start, self.counting));
        if let Some(peak) = in_words.filter(|peak| peak.step <= self.max_steps) {
            return Wide::Small(peak.term);
        }
        let mut peak = Peak::new(Wide::of(&start));
        let steps =
            steps_to_floor(&Wide::of(&start), 1, self.counting, self.max_steps, Some(&mut peak));
        // The engine skips terms, so `peak` may know only which stretches of the trajectory could
        // hold the greatest term. This call computes the terms of those stretches, and so makes
        // `peak.term` exact.
        peak.resolve(DynRule::Collatz(self.counting), steps, &mut { Budget::ENDLESS });
        peak.term
    }
}

/// Returns the number of steps from a positive start to 1, with no step limit.
#[inline]
pub fn total_stopping_time(start: u128, counting: Counting) -> u64 {
    steps_to_one_within(start, counting, u64::MAX)
}

/// Like [`total_stopping_time`], but a result of `max_steps` or more may be too low.
#[inline]
fn steps_to_one_within(start: u128, counting: Counting, max_steps: u64) -> u64 {
    let in_words = start.try_into().ok().and_then(|start| steps_to_one(start, counting));
    in_words.unwrap_or_else(|| steps_to_floor(&Wide::of(&start), 1, counting, max_steps, None))
}

/// Returns the number of steps until a term is below the positive `start`. For the start 1, the
/// result is 0. A result of `max_steps` or more may be too low.
fn stopping_time(start: u128, counting: Counting, max_steps: u64) -> u64 {
    let in_words = start.try_into().ok().and_then(|start| steps_below_start(start, counting));
    in_words
        .unwrap_or_else(|| steps_to_floor(&Wide::of(&start), start - 1, counting, max_steps, None))
}

/// Returns the number of steps until a term is at most `floor`. If that number exceeds `max_steps`,
/// the result is `max_steps`. This function uses the engine, so the terms may have any size. If a
/// `peak` is given, the function updates it with the terms on the way.
///
/// # Panics
///
/// If the trajectory enters a cycle above `floor`. That would disprove the conjecture, and no
/// number of steps would be the right result.
fn steps_to_floor(
    start: &Wide,
    floor: u128,
    counting: Counting,
    max_steps: u64,
    mut peak: Option<&mut Peak>,
) -> u64 {
    let (floor, mut runner) = (Wide::of(&floor), Runner::new(Position::start(start.clone())));
    let band = Band { floor: Some(&floor), is_floor_mirrored: true, ..Band::ALL };
    // This is Brent's cycle detection. The mark moves whenever the number of steps has doubled.
    let (mut mark, mut next_mark_step) = (start.clone(), 1);
    while runner.at.term.cmp_magnitude(&floor).is_gt() && runner.at.steps < max_steps {
        let limits = RunLimits {
            mark: Some(&mark),
            goal_step: max_steps.min(next_mark_step),
            peak: peak.as_deref_mut(),
            ..RunLimits::new(band, max_steps)
        };
        runner.advance(DynRule::Collatz(counting), limits, &mut { Budget::ENDLESS });
        assert!(
            runner.at.term != mark,
            "the trajectory of {} enters an unknown cycle of 3n+1; `Survey::cycles` can list it",
            start.clone().into_big(),
        );
        if runner.at.steps >= next_mark_step {
            (mark, next_mark_step) = (runner.at.term.clone(), 2 * runner.at.steps);
        }
    }
    runner.at.steps
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No cycle of positive terms is known, so a negative start takes the place of one.
    #[test]
    #[should_panic = "the trajectory of -1000001 enters an unknown cycle"]
    fn a_cycle_above_the_floor_is_detected() {
        steps_to_floor(&Wide::Small(-1_000_001), 0, Counting::Standard, 1 << 20, None);
    }
}
