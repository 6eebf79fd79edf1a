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

/// How many of `starts` have each total stopping time and which is the least, indexed by that time.
pub fn classify_totals(
    instructions: InstructionSet,
    mut starts: RangeInclusive<u128>,
    counting: Counting,
) -> Vec<(u64, u128)> {
    let first: u128 = *starts.start();
    // Offsets from the first start, which a piece keeps within a word.
    let mut found: Vec<(u64, u64)> = Vec::new();
    let mut add = |steps: u64, starts: u32, offset: u64| {
        if found.len() <= steps as usize {
            found.resize(steps as usize + 1, (0, u64::MAX));
        }
        let (count, least) = &mut found[steps as usize];
        (*count, *least) = (*count + u64::from(starts), offset.min(*least));
    };
    while let Some(block) = Block::take(&mut starts, |_| true) {
        let offset: u64 = (block.first - first) as u64;
        if block.bits == 0 {
            add(total_stopping_time(block.first, counting), 1, offset);
        } else {
            let Classes { sizes, leaders, .. } = Classes::of(block.bits, Residues::All);
            class_totals(instructions, block, counting, |class, steps| {
                add(steps, sizes[class], offset + u64::from(leaders[class]))
            });
        }
    }
    found.into_iter().map(|(count, least)| (count, first.wrapping_add(least.into()))).collect()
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
