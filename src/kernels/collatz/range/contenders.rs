//! [`ContenderFilter`] finds the starts that may beat the current record. These starts are called
//! *contenders*.
//!
//! The filter works on one *block* of 2^k consecutive starts. Within a block, starts form a *class*
//! if they soon reach the same term in the same number of steps. Only the smallest start of a
//! class, its *leader*, is examined. Similar classes are stored together as a *group*. `classes.rs`
//! explains all of these.
//!
//! Some starts lie on the trajectory of a smaller start. For example, 31 → 94 → 47, so 47 takes
//! fewer steps to reach 1 than 31 does, and rises no higher. Such a start cannot be a record. The
//! other starts of its class soon join its trajectory, after the same number of steps. So if the
//! smaller start is before the block, they cannot be records either. If the caller allows it, the
//! filter first drops the groups in which every class contains such a start.
//!
//! Vector code follows the remaining leaders in *rounds* of 12 halvings, until their terms fall
//! below a floor. The test for keeping a leader depends on what is measured:
//!
//! - For the total stopping time (the steps to 1), the filter counts the steps until a term is
//!   below the floor. It then adds the steps from that term to 1. A leader is kept if the sum beats
//!   the record.
//! - For the stopping time (the steps to fall below the start), the floor is the first start of the
//!   block. The filter counts the steps until a term is below that floor. A leader is kept if that
//!   number beats the record.
//! - For the peak (the greatest term), a leader is kept if one of its terms comes close to the
//!   record.
//!
//! A leader whose terms grow too large for the vector code is always kept. The section "Records" of
//! `docs/algorithms.md` explains why no record is lost.

use std::ops::Range;

use super::classes::{Block, Classes, Group, ResidueSet};
use super::metric::{Measure, Metric, total_stopping_time};
use super::step_bounds::{StepBounds, TAIL_BITS};
use crate::kernels::collatz::lanes::{Descent, Exit, InstructionSet};
use crate::kernels::collatz::table::{GROWTH_BITS, POWERS_OF_THREE};

/// A search for peaks follows terms down to this floor if
/// [`ContenderFilter::can_use_smaller_starts`] is false. The floor cannot be lower, because a
/// smaller term could reach 1 in the middle of a round.
pub const PEAK_FLOOR: u64 = 1 << 12;

/// A start that may be a record. The caller has to measure it exactly.
#[derive(Clone, Copy, Debug)]
pub struct Contender {
    pub start: u128,
    /// The number of starts in the class of `start`, including `start` itself.
    pub class_size: u32,
}

/// The settings for finding the contenders of one block.
pub struct ContenderFilter {
    pub block: Block,
    pub metric: Metric,
    /// A lower bound on the current record.
    pub best: u128,
    /// Whether the filter may drop a start that lies on the trajectory of a smaller start.
    pub can_use_smaller_starts: bool,
}

impl ContenderFilter {
    /// Returns the leaders that may be records, in order.
    ///
    /// In a search for peaks, a dropped start may fail to reach 1 within `metric.max_steps` steps.
    /// The number of such starts is added to `limited`. If there is a step limit,
    /// `can_use_smaller_starts` must be false, because the starts that it lets the filter drop are
    /// never counted.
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
                // A leader that falls below the floor is not a record. But if it needs more than
                // `max_steps` steps, it has to be counted in `limited`. If there is a step limit,
                // the floor is `PEAK_FLOOR`. From a term below that floor, at most `max_remaining`
                // steps remain. Subtracting those from `max_steps` + 1 gives `min_steps`. If a
                // leader falls below the floor in fewer steps than `min_steps`, it stays within the
                // limit and can be ignored.
                let max_remaining =
                    StepBounds::of(counting).known().by_bits()[PEAK_FLOOR.ilog2() as usize];
                let min_steps = max_steps.saturating_add(1).saturating_sub(max_remaining);
                descent(min_steps).run(
                    instructions,
                    leader_terms,
                    |Exit { index, term, steps }| match term
                        .map(|term| steps + total_stopping_time(term.into(), counting))
                    {
                        Some(total) if total > max_steps => {
                            *limited += u64::from(classes.residues.sizes[index])
                        }
                        Some(_) => {}
                        None => found.push(index),
                    },
                );
            }
        }
        found.sort_unstable_by_key(|&class| classes.residues.leaders[class]);
        let contender = |class: usize| Contender {
            start: self.block.first + u128::from(classes.residues.leaders[class]),
            class_size: classes.residues.sizes[class],
        };
        found.into_iter().map(contender).collect()
    }

    /// Returns the residues of the starts that have to be followed. The *residue* of a start is its
    /// remainder mod 2^k.
    ///
    /// Suppose that the residue of a start n is not in [`ResidueSet::Surviving`]. Then the
    /// trajectory soon reaches a term m that is less than n. So a search for stopping times can
    /// skip n. The rest of the trajectory is the trajectory of m. So a search for peaks can skip n
    /// too, if that search includes the start m.
    fn residues(&self) -> ResidueSet {
        match self.metric.measure {
            Measure::StoppingTime => ResidueSet::Surviving,
            Measure::Peak if self.can_use_smaller_starts => ResidueSet::Surviving,
            Measure::Peak | Measure::TotalStoppingTime => ResidueSet::All,
        }
    }

    /// Returns the range of terms in which the vector code keeps following a trajectory. Only the
    /// searches for stopping times and for peaks use this range.
    ///
    /// The range has a ceiling only in a search for peaks. If a round begins below the ceiling,
    /// none of its terms can reach the record peak. Once a term is below the floor, the rest of its
    /// trajectory cannot make the start a record.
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

    /// Whether `group` can be dropped because each of its classes has a member on the trajectory of
    /// a smaller start.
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
        let mut bounds = StepBounds::of(counting).known().by_bits();
        let floor_bits = self.floor_bits(&bounds);
        bounds.truncate(floor_bits as usize + 1);
        // Suppose that a start reaches `term` in the given number of steps. This closure returns
        // true if `bounds` proves that the start cannot beat the record.
        let cannot_win = |steps: u64, term: u128| {
            let bits = u128::BITS - term.leading_zeros();
            bounds.get(bits as usize).is_some_and(|remaining| steps + remaining <= best)
        };
        let may_win = |group: &&Group| {
            let power = POWERS_OF_THREE[group.odd_steps as usize];
            // Let the block begin at h·2^k. After k halvings, of which o begin at an odd term, each
            // term of the group is h·3^o + v with v < 3^o. So the terms are below (h + 1)·3^o.
            let highest = ((block.first >> block.bits) + 1).saturating_mul(power.into());
            let steps = counting.steps(block.bits.into(), group.odd_steps.into());
            !(self.follows_earlier(group) || cannot_win(steps, highest))
        };
        // A leader that falls below the floor in fewer steps than this cannot beat the record.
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

    /// Chooses the floor at which the vector code stops following a term, and returns the base-2
    /// logarithm of that floor. At most `bounds[i]` steps remain from a term below 2^i.
    ///
    /// A higher floor is reached in fewer steps. But more steps may remain from a higher floor, so
    /// fewer starts can be dropped there. This method returns the highest floor at which nearly
    /// every start can still be dropped. The choice affects only the speed. Benchmark:
    /// `surveys -- records`.
    fn floor_bits(&self, bounds: &[u64]) -> u32 {
        let counting = self.metric.counting;
        let candidates =
            TAIL_BITS + 1..(bounds.len() as u32).min(self.block.first.ilog2().saturating_sub(4));
        // Estimates how many steps a slow trajectory takes from a start of the block to a term
        // below 2^`bits`. On average, a term needs 4.8 halvings to become one bit shorter, and half
        // of the halvings begin at an odd term. To cover slow trajectories, the estimate allows 9
        // halvings for each bit, plus 54 halvings.
        let estimate = |bits: u32| {
            let halvings = u64::from(54 + 9 * (self.block.first.ilog2() - bits));
            counting.steps(halvings, halvings / 2)
        };
        let is_safe = |&bits: &u32| bounds[bits as usize] + estimate(bits) <= self.best_steps();
        candidates.take_while(is_safe).last().unwrap_or(TAIL_BITS)
    }
}
