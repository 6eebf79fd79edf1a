//! The leaders of one block that may make a record. "Records" in `docs/algorithms.md` has the
//! reasons for which the others are dropped.

use std::ops::Range;

use super::block::Block;
use super::ceilings::{Ceilings, TAIL_BITS};
use super::classes::{Classes, Group, Residues};
use super::metric::{Measure, Metric, total_stopping_time};
use crate::kernels::collatz::lanes::{Descent, Exit, InstructionSet};
use crate::kernels::collatz::table::{GROWTH_BITS, POWERS_OF_THREE};

/// A peak search that cannot rely on smaller starts follows terms down to here, the least from
/// which a round passes no 1.
pub const PEAK_FLOOR: u64 = 1 << 12;

#[derive(Clone, Copy, Debug)]
pub struct Contender {
    pub start: u128,
    /// The starts that it stands for, itself among them.
    pub class_size: u32,
}

pub struct Contenders {
    pub block: Block,
    pub metric: Metric,
    pub bar: u128,
    pub has_witnesses: bool,
}

impl Contenders {
    /// The leaders that cannot be ruled out, in order. Adds to `limited` the starts that are ruled
    /// out and that the step limit cuts off.
    pub fn find(&self, instructions: InstructionSet, limited: &mut u64) -> Vec<Contender> {
        let classes: &Classes = Classes::of(self.block.bits, self.residues());
        let mut found: Vec<usize> = Vec::new();
        let Metric { measure, counting, max_steps } = self.metric;
        let groups = classes.groups.iter().filter(|group| !self.follows_earlier(group));
        let landings = classes.landings(self.block, groups, counting);
        let descent = |least_steps: u64| Descent { counting, band: self.band(), least_steps };
        match measure {
            Measure::TotalStoppingTime => self.by_total(instructions, classes, &mut found),
            Measure::StoppingTime => {
                descent(self.steps_bar().saturating_add(1))
                    .run(instructions, landings, |exit| found.push(exit.index))
            }
            Measure::Peak => {
                let most_left = Ceilings::of(counting).known()[PEAK_FLOOR.ilog2() as usize];
                let least_steps: u64 = max_steps.saturating_add(1).saturating_sub(most_left);
                descent(least_steps).run(instructions, landings, |Exit { index, term, steps }| {
                    match term.map(|term| steps + total_stopping_time(term.into(), counting)) {
                        Some(total) if total > max_steps => {
                            *limited += u64::from(classes.sizes[index])
                        }
                        Some(_) => {}
                        None => found.push(index),
                    }
                });
            }
        }
        found.sort_unstable_by_key(|&class| classes.leaders[class]);
        let contender = |class: usize| Contender {
            start: self.block.first + u128::from(classes.leaders[class]),
            class_size: classes.sizes[class],
        };
        found.into_iter().map(contender).collect()
    }

    fn residues(&self) -> Residues {
        match self.metric.measure {
            Measure::StoppingTime => Residues::Surviving,
            Measure::Peak if self.has_witnesses => Residues::Surviving,
            Measure::Peak | Measure::TotalStoppingTime => Residues::All,
        }
    }

    /// The terms that are followed: one below loses unless it took long, and one above may win.
    fn band(&self) -> Range<u128> {
        let floor =
            if self.residues() == Residues::All { PEAK_FLOOR.into() } else { self.block.first };
        floor..if self.metric.measure == Measure::Peak {
            self.bar >> GROWTH_BITS
        } else {
            u128::MAX
        }
    }

    fn steps_bar(&self) -> u64 {
        self.bar.try_into().unwrap_or(u64::MAX)
    }

    fn follows_earlier(&self, group: &Group) -> bool {
        self.has_witnesses && group.followers >> (self.block.first % 9) & 1 == 1
    }

    fn by_total(&self, instructions: InstructionSet, classes: &Classes, found: &mut Vec<usize>) {
        let (block, counting, bar) = (self.block, self.metric.counting, self.steps_bar());
        // From a term below 2^index, at most this many steps are left.
        let mut ceilings = Ceilings::of(counting).known();
        let floor_bits = self.floor_bits(&ceilings);
        ceilings.truncate(floor_bits as usize + 1);
        let cannot_win = |steps: u64, term: u128| {
            let bits: u32 = u128::BITS - term.leading_zeros();
            ceilings.get(bits as usize).is_some_and(|left| steps + left <= bar)
        };
        let is_open = |group: &&Group| {
            let power: u64 = POWERS_OF_THREE[group.odd_steps as usize];
            let highest: u128 = ((block.first >> block.bits) + 1).saturating_mul(power.into());
            let steps: u64 = counting.steps(block.bits.into(), group.odd_steps.into());
            !(self.follows_earlier(group) || cannot_win(steps, highest))
        };
        let least_steps: u64 = bar.saturating_add(1).saturating_sub(ceilings[floor_bits as usize]);
        let landings = classes.landings(block, classes.groups.iter().filter(is_open), counting);
        let descent = Descent { counting, band: 1 << floor_bits..u128::MAX, least_steps };
        descent.run(instructions, landings, |Exit { index, term, steps }| {
            let loses = |term: u128| {
                cannot_win(steps, term) || steps + total_stopping_time(term, counting) <= bar
            };
            if !term.map(u128::from).is_some_and(loses) {
                found.push(index);
            }
        });
    }

    /// The highest floor from which nearly every descent can be seen to lose. It affects only speed.
    fn floor_bits(&self, ceilings: &[u64]) -> u32 {
        let counting = self.metric.counting;
        let candidates =
            TAIL_BITS + 1..(ceilings.len() as u32).min(self.block.first.ilog2().saturating_sub(4));
        // Losing a bit takes 4.8 halvings on average, half of them odd; this allows for the spread.
        let descent = |bits: u32| {
            let halvings = u64::from(54 + 9 * (self.block.first.ilog2() - bits));
            counting.steps(halvings, halvings / 2)
        };
        let is_safe = |&bits: &u32| ceilings[bits as usize] + descent(bits) <= self.steps_bar();
        candidates.take_while(is_safe).last().unwrap_or(TAIL_BITS)
    }
}
