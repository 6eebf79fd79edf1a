use crate::integers::Wide;
use crate::kernels::arithmetic::Pace;
use crate::kernels::collatz::{Counting, peak_of, steps_below_start, steps_to_one};
use crate::kernels::engine::{Band, Peak, Position, Runner, Stretch};

/// What starts are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    TotalStoppingTime,
    StoppingTime,
    Peak,
}

/// A measure, with all that its value depends on.
#[derive(Clone, Copy, Debug)]
pub struct Metric {
    pub measure: Measure,
    pub counting: Counting,
    pub max_steps: u64,
}

impl Metric {
    pub const fn unlimited(measure: Measure, counting: Counting) -> Self {
        Self { measure, counting, max_steps: u64::MAX }
    }

    /// The exact value for one positive start. A time beyond the step limit has none.
    pub fn of(self, start: u128) -> Option<Wide> {
        let (Self { counting, max_steps, .. }, word) = (self, i128::try_from(start).ok());
        let steps: u64 = match self.measure {
            Measure::TotalStoppingTime => total_stopping_time(start, counting),
            Measure::StoppingTime => word
                .and_then(|start| steps_below_start(start, counting))
                .unwrap_or_else(|| steps_to(start, start - 1, (counting, u64::MAX), None)),
            Measure::Peak => {
                let quick = word.and_then(|start| peak_of(start, counting));
                if let Some(peak) = quick.filter(|peak| peak.step <= max_steps) {
                    return Some(Wide::Small(peak.term));
                }
                let mut peak = Peak::new(&Wide::of(&start));
                steps_to(start, 1, (counting, max_steps), Some(&mut peak));
                peak.settle(counting.map());
                return Some(peak.term);
            }
        };
        (steps <= max_steps).then_some(Wide::Small(steps.into()))
    }
}

#[inline]
pub fn total_stopping_time(start: u128, counting: Counting) -> u64 {
    let steps = start.try_into().ok().and_then(|start| steps_to_one(start, counting));
    steps.unwrap_or_else(|| steps_to(start, 1, (counting, u64::MAX), None))
}

/// The steps to a term of at most `floor`, or to the step limit, by the engine.
fn steps_to(
    start: u128,
    floor: u128,
    (counting, max_steps): (Counting, u64),
    mut peak: Option<&mut Peak>,
) -> u64 {
    let (floor, mut runner) = (Wide::of(&floor), Runner::new(Position::start(Wide::of(&start))));
    let band = Band { floor: &floor, ceiling: None };
    while band.contains(&runner.at.term) && runner.at.steps < max_steps {
        let stretch = Stretch::new(band, max_steps, Pace::Whole);
        runner.advance(counting.map(), Stretch { peak: peak.as_deref_mut(), ..stretch });
    }
    runner.at.steps
}
