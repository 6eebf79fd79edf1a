//! Sieves one block for its *contenders*: the leaders that may beat the current record.
//!
//! First, whole groups of classes are dropped if a smaller start leads into them. For example, 31 →
//! 94 → 47, so 47 takes fewer steps than 31 and rises no higher.
//!
//! The other leaders are followed in vector lanes until they fall below a floor. What is kept
//! depends on the measure:
//!
//! - For the total stopping time, a leader is kept if its steps to the floor and its remaining
//!   steps together beat the record.
//! - For the stopping time, a leader is kept if it takes more steps than the record to fall below
//!   the first start of the block.
//! - For the peak, a leader is kept if one of its terms comes close to the record.
//!
//! A leader whose terms grow too large for the lanes is always kept. The section "Records" of
//! `docs/algorithms.md` explains why no record is lost.

use std::ops::Range;

use super::classes::{Block, Classes, Group, ResidueSet};
use super::metric::{Measure, Metric, total_stopping_time};
use super::step_bounds::{StepBounds, TAIL_BITS};
use crate::kernels::collatz::lanes::{Descent, Exit, InstructionSet};
use crate::kernels::collatz::table::{GROWTH_BITS, POWERS_OF_THREE};

/// A search for peaks follows terms down to this floor, if it cannot rely on smaller starts. From a
/// lower term, a round of 12 halvings could pass 1 unnoticed.
pub const PEAK_FLOOR: u64 = 1 << 12;

/// A start that may be a record, and has to be measured exactly.
#[derive(Clone, Copy, Debug)]
pub struct Contender {
    pub start: u128,
    /// The number of starts in its class, including itself.
    pub class_size: u32,
}

/// The settings for sieving one block.
pub struct Contenders {
    pub block: Block,
    pub metric: Metric,
    /// A lower bound on the current record.
    pub best: u128,
    /// Whether a start may be dropped because a smaller start leads to it.
    pub can_use_smaller_starts: bool,
}

impl Contenders {
    /// Returns the leaders that may be records, in order. Dropped starts that the step limit cuts
    /// off are counted in `limited`.
    pub fn find(&self, instructions: InstructionSet, limited: &mut u64) -> Vec<Contender> {
        let classes = Classes::of(self.block.bits, self.residues());
        let mut found = Vec::new();
        let Metric { measure, counting, max_steps } = self.metric;
        let groups = classes.groups.iter().filter(|group| !self.follows_earlier(group));
        let leader_terms = classes.leader_terms(self.block, groups, counting);
        let descent = |min_steps: u64| Descent { counting, band: self.band(), min_steps };
        match measure {
            Measure::TotalStoppingTime => self.find_by_total(instructions, classes, &mut found),
            Measure::StoppingTime => descent(self.best_steps().saturating_add(1)).run(
                instructions,
                leader_terms,
                |exit| found.push(exit.index),
            ),
            Measure::Peak => {
                // A term that falls below the floor in fewer than `min_steps` steps reaches 1
                // within the step limit, so it does not have to be reported.
                let max_remaining = StepBounds::of(counting).known()[PEAK_FLOOR.ilog2() as usize];
                let min_steps = max_steps.saturating_add(1).saturating_sub(max_remaining);
                descent(min_steps).run(
                    instructions,
                    leader_terms,
                    |Exit { index, term, steps }| match term
                        .map(|term| steps + total_stopping_time(term.into(), counting))
                    {
                        Some(total) if total > max_steps => {
                            *limited += u64::from(classes.sizes[index])
                        }
                        Some(_) => {}
                        None => found.push(index),
                    },
                );
            }
        }
        found.sort_unstable_by_key(|&class| classes.leaders[class]);
        let contender = |class: usize| Contender {
            start: self.block.first + u128::from(classes.leaders[class]),
            class_size: classes.sizes[class],
        };
        found.into_iter().map(contender).collect()
    }

    /// Returns which residues have to be followed.
    fn residues(&self) -> ResidueSet {
        match self.metric.measure {
            Measure::StoppingTime => ResidueSet::Surviving,
            Measure::Peak if self.can_use_smaller_starts => ResidueSet::Surviving,
            Measure::Peak | Measure::TotalStoppingTime => ResidueSet::All,
        }
    }

    /// Returns the range within which terms are followed in a search for stopping times or peaks.
    ///
    /// A term above the range may have passed the record peak during a round. A term below the
    /// range can be a record only for the number of steps that it took to get there.
    fn band(&self) -> Range<u128> {
        let floor =
            if self.residues() == ResidueSet::All { PEAK_FLOOR.into() } else { self.block.first };
        floor..if self.metric.measure == Measure::Peak {
            self.best >> GROWTH_BITS
        } else {
            u128::MAX
        }
    }

    /// Returns the current record as a number of steps.
    fn best_steps(&self) -> u64 {
        self.best.try_into().unwrap_or(u64::MAX)
    }

    /// Whether `group` can be dropped, because an earlier start leads into each of its classes.
    fn follows_earlier(&self, group: &Group) -> bool {
        self.can_use_smaller_starts && group.followers >> (self.block.first % 9) & 1 == 1
    }

    /// Adds to `found` the classes whose total stopping time may beat the record.
    fn find_by_total(
        &self,
        instructions: InstructionSet,
        classes: &Classes,
        found: &mut Vec<usize>,
    ) {
        let (block, counting, best) = (self.block, self.metric.counting, self.best_steps());
        // From a term below 2^i, at most `bounds[i]` steps remain.
        let mut bounds = StepBounds::of(counting).known();
        let floor_bits = self.floor_bits(&bounds);
        bounds.truncate(floor_bits as usize + 1);
        let cannot_win = |steps: u64, term: u128| {
            let bits = u128::BITS - term.leading_zeros();
            bounds.get(bits as usize).is_some_and(|remaining| steps + remaining <= best)
        };
        let may_win = |group: &&Group| {
            let power = POWERS_OF_THREE[group.odd_steps as usize];
            let highest = ((block.first >> block.bits) + 1).saturating_mul(power.into());
            let steps = counting.steps(block.bits.into(), group.odd_steps.into());
            !(self.follows_earlier(group) || cannot_win(steps, highest))
        };
        let min_steps = best.saturating_add(1).saturating_sub(bounds[floor_bits as usize]);
        let leader_terms =
            classes.leader_terms(block, classes.groups.iter().filter(may_win), counting);
        let descent = Descent { counting, band: 1 << floor_bits..u128::MAX, min_steps };
        descent.run(instructions, leader_terms, |Exit { index, term, steps }| {
            let loses = |term: u128| {
                cannot_win(steps, term) || steps + total_stopping_time(term, counting) <= best
            };
            if !term.map(u128::from).is_some_and(loses) {
                found.push(index);
            }
        });
    }

    /// Chooses the floor at which the lanes stop following a term, and returns its base-2
    /// logarithm.
    ///
    /// A higher floor saves steps. But its bound is higher too, so fewer starts can be dropped
    /// there. This returns the highest floor at which nearly every start can still be dropped. The
    /// choice affects only the speed.
    fn floor_bits(&self, bounds: &[u64]) -> u32 {
        let counting = self.metric.counting;
        let candidates =
            TAIL_BITS + 1..(bounds.len() as u32).min(self.block.first.ilog2().saturating_sub(4));
        // On average, a term needs 4.8 halvings to become one bit shorter, and half of them are
        // odd. The larger numbers here allow for starts that fall more slowly.
        let descent = |bits: u32| {
            let halvings = u64::from(54 + 9 * (self.block.first.ilog2() - bits));
            counting.steps(halvings, halvings / 2)
        };
        let is_safe = |&bits: &u32| bounds[bits as usize] + descent(bits) <= self.best_steps();
        candidates.take_while(is_safe).last().unwrap_or(TAIL_BITS)
    }
}
