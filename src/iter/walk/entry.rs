use num_bigint::BigInt;

use super::search::Search;
use crate::integers::Wide;
use crate::kernels::arithmetic::Pace;
use crate::kernels::engine::{Band, Position, Runner, Stretch};
use crate::rules::Rule;

/// Finds where a trajectory enters a cycle of known length: the first term that equals the one a
/// lap later.
#[derive(Clone, Debug)]
pub struct Entry {
    pub length: u64,
    behind: Runner,
    /// At the first repeat, once that is found.
    pub ahead: Runner,
    /// No term of the cycle has a greater magnitude.
    top: Wide,
}

impl Entry {
    /// For a search that has just come round to its mark.
    pub fn new(search: &mut Search, length: u64) -> Self {
        // A mark that stayed for a whole lap and was not met again is not on the cycle.
        let stayed = |earlier: &Position| search.mark.steps - earlier.steps >= length;
        let from = search.earlier_mark.take().filter(stayed);
        let behind = Runner::new(from.unwrap_or_else(|| Position::start(search.start.take())));
        let top: Wide = match search.runner.extent.most_bits {
            bits @ ..127 => Wide::Small(1 << bits),
            bits => (BigInt::ONE << bits).into(),
        };
        Self { length, ahead: behind.clone(), behind, top }
    }

    /// Goes one stretch, and says whether the first repeat is found.
    pub fn go_on(&mut self, rule: &impl Rule, pace: Pace) -> bool {
        let (behind, ahead) = (&mut self.behind, &mut self.ahead);
        let above_cycle = Band { floor: &self.top, ceiling: None };
        if above_cycle.contains(&behind.at.term) {
            behind.advance(rule, Stretch::new(above_cycle, u64::MAX, pace));
            return false;
        }
        if ahead.at.steps < behind.at.steps {
            *ahead = behind.clone();
        }
        let lap_later: u64 = behind.at.steps + self.length;
        if ahead.at.steps < lap_later {
            ahead.advance(rule, Stretch::new(Band::NONZERO, lap_later, pace));
            return false;
        }
        // Small terms take a few steps to a stretch, and big ones one.
        for _ in 0..if behind.at.term.bits() < 128 { 16 } else { 1 } {
            if behind.at.term == ahead.at.term {
                return true;
            }
            behind.at.step(rule);
            ahead.at.step(rule);
        }
        false
    }
}
