//! The total stopping time of every start in a range.

use std::ops::RangeInclusive;

use super::block::Block;
use super::classes::{Classes, Residues};
use super::metric::total_stopping_time;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::{Descent, Exit, InstructionSet};
use crate::kernels::collatz::table::tail;

/// The total stopping times of `starts`, in order.
pub fn totals(
    instructions: InstructionSet,
    mut starts: RangeInclusive<u128>,
    counting: Counting,
) -> Vec<u32> {
    let mut totals: Vec<u32> = Vec::new();
    while let Some(block) = Block::take(&mut starts, |_| true) {
        if block.bits == 0 {
            totals.push(total_stopping_time(block.first, counting) as u32);
        } else {
            let classes: &Classes = Classes::of(block.bits, Residues::All);
            let mut by_class: Vec<u32> = vec![0; classes.leaders.len()];
            class_totals(instructions, block, counting, |class, steps| {
                by_class[class] = steps as u32
            });
            totals.extend(classes.class_of.iter().map(|&class| by_class[class as usize]));
        }
    }
    totals
}

/// How many of `starts` have each total stopping time, indexed by that time.
pub fn count_totals(
    instructions: InstructionSet,
    mut starts: RangeInclusive<u128>,
    counting: Counting,
) -> Vec<u64> {
    let mut counts: Vec<u64> = Vec::new();
    let mut count = |steps: u64, starts: u32| {
        if counts.len() <= steps as usize {
            counts.resize(steps as usize + 1, 0);
        }
        counts[steps as usize] += u64::from(starts);
    };
    while let Some(block) = Block::take(&mut starts, |_| true) {
        if block.bits == 0 {
            count(total_stopping_time(block.first, counting), 1);
        } else {
            let sizes: &[u32] = &Classes::of(block.bits, Residues::All).sizes;
            class_totals(instructions, block, counting, |class, steps| count(steps, sizes[class]));
        }
    }
    counts
}

#[inline]
fn class_totals(
    instructions: InstructionSet,
    block: Block,
    counting: Counting,
    mut report: impl FnMut(usize, u64),
) {
    let classes: &Classes = Classes::of(block.bits, Residues::All);
    let landings = classes.landings(block, classes.groups.iter(), counting);
    Descent::to_tails(counting).run(instructions, landings, |Exit { index, term, steps }| {
        let afresh =
            || total_stopping_time(block.first + u128::from(classes.leaders[index]), counting);
        report(index, term.map_or_else(afresh, |term| steps + tail(term, counting)));
    });
}
