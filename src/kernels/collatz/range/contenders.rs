//! Finds the *contenders* of one block: the starts (first terms) that may beat the current record.
//!
//! A *block* is 2^k consecutive starts. Within a block, starts form a *class* if they soon reach
//! the same term in the same number of steps. Only the smallest start of a class, its *leader*, is
//! examined. Similar classes are stored together as a *group*. `classes.rs` explains all of these.
//!
//! First, if the settings allow it, the filter drops whole groups. It drops a group if a smaller
//! start leads into each class of the group. For example, 31 → 94 → 47, so 47 takes fewer steps
//! than 31 and rises no higher.
//!
//! The shortcut rule takes even n to n/2 and odd n to (3n+1)/2. Both cases divide by 2, so one such
//! step is called a *halving*.
//!
//! Vector code follows the remaining leaders in *rounds* of 12 halvings, until their terms fall
//! below a floor. The test for keeping a leader depends on what is measured:
//!
//! - For the total stopping time (the steps to 1), the filter adds the steps to the floor and the
//!   steps that remain. A leader is kept if the sum beats the record.
//! - For the stopping time (the steps to fall below the start), the floor is the first start of the
//!   block. The filter counts the steps to that floor. A leader is kept if that number beats the
//!   record.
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

/// If a search for peaks cannot rely on smaller starts, it follows terms down to this floor. The
/// floor cannot be lower, because a smaller term could reach 1 in the middle of a round.
pub const PEAK_FLOOR: u64 = 1 << 12;

/// A start that may be a record, and has to be measured exactly.
#[derive(Clone, Copy, Debug)]
pub struct Contender {
    pub start: u128,
    /// The number of starts in its class, including itself.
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
    /// The number of such starts is added to `limited`.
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
                // `max_steps` steps, it has to be counted in `limited`. From a term below the
                // floor, at most `max_remaining` steps remain. So a leader does not have to be
                // reported if it falls below the floor in fewer than `min_steps` steps.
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

    /// Returns which residues of the block have to be followed.
    ///
    /// If a start is outside [`ResidueSet::Surviving`], a term soon falls below it. So a search for
    /// stopping times can skip that start. The later terms belong to the trajectory of a smaller
    /// start. If that smaller start is in the search, a search for peaks can skip the larger start
    /// too.
    fn residues(&self) -> ResidueSet {
        match self.metric.measure {
            Measure::StoppingTime => ResidueSet::Surviving,
            Measure::Peak if self.can_use_smaller_starts => ResidueSet::Surviving,
            Measure::Peak | Measure::TotalStoppingTime => ResidueSet::All,
        }
    }

    /// Returns the range of terms for a search for stopping times or peaks. A term is followed
    /// while it is in this range.
    ///
    /// The range has a ceiling only in a search for peaks. From a term below the ceiling, one round
    /// cannot reach the record peak. Once a term is below the floor, the rest of its trajectory
    /// cannot make the start a record.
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

    /// Whether `group` can be dropped. It can if an earlier start leads into each of its classes.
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
        // Whether a start is sure not to beat the record, if it reaches `term` in the given number
        // of steps.
        let cannot_win = |steps: u64, term: u128| {
            let bits = u128::BITS - term.leading_zeros();
            bounds.get(bits as usize).is_some_and(|remaining| steps + remaining <= best)
        };
        let may_win = |group: &&Group| {
            let power = POWERS_OF_THREE[group.odd_steps as usize];
            // Let the block begin at h·2^k. After k halvings with o odd steps, each term of the
            // group is h·3^o + v with v < 3^o. So the terms are below (h + 1)·3^o.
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
    /// every start can still be dropped. The choice affects only the speed. To tune it, run
    /// `cargo bench --features cli --bench surveys -- records`.
    fn floor_bits(&self, bounds: &[u64]) -> u32 {
        let counting = self.metric.counting;
        let candidates =
            TAIL_BITS + 1..(bounds.len() as u32).min(self.block.first.ilog2().saturating_sub(4));
        // Estimates how many steps a slow trajectory takes to fall from the block to below
        // 2^`bits`. On average, a term needs 4.8 halvings to become one bit shorter, and half of
        // the halvings begin at an odd term. To cover slow trajectories, the estimate allows 9
        // halvings for each bit, plus 54 halvings.
        let estimate = |bits: u32| {
            let halvings = u64::from(54 + 9 * (self.block.first.ilog2() - bits));
            counting.steps(halvings, halvings / 2)
        };
        let is_safe = |&bits: &u32| bounds[bits as usize] + estimate(bits) <= self.best_steps();
        candidates.take_while(is_safe).last().unwrap_or(TAIL_BITS)
    }
}
