//! The total stopping time of every start in a range.

use std::hint::cold_path;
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
    let (first, mut tally): (u128, Tally) = (*starts.start(), Tally(Vec::new()));
    while let Some(block) = Block::take(&mut starts, |_| true) {
        let offset: u64 = (block.first - first) as u64;
        if block.bits == 0 {
            tally.add(total_stopping_time(block.first, counting), 1, offset, || 0);
        } else {
            let Classes { sizes, leaders, .. } = Classes::of(block.bits, Residues::All);
            class_totals(
                instructions,
                block,
                counting,
                #[inline(always)]
                |class, steps| tally.add(steps, sizes[class], offset, || leaders[class].into()),
            );
        }
    }
    tally.0.into_iter().map(|(count, least)| (count, first.wrapping_add(least.into()))).collect()
}

/// For each total, its count and its least offset from the first start, which a piece keeps within
/// a word.
struct Tally(Vec<(u64, u64)>);

impl Tally {
    /// The `residue` within the block is seldom needed, and is slow to fetch.
    #[inline(always)]
    fn add(&mut self, steps: u64, starts: u32, block_offset: u64, residue: impl Fn() -> u64) {
        if self.0.len() <= steps as usize {
            cold_path();
            self.0.resize(steps as usize + 1, (0, u64::MAX));
        }
        let (count, least) = &mut self.0[steps as usize];
        *count += u64::from(starts);
        if *least > block_offset {
            *least = (block_offset + residue()).min(*least);
        }
    }
}

#[inline(always)]
fn class_totals(
    instructions: InstructionSet,
    block: Block,
    counting: Counting,
    mut report: impl FnMut(usize, u64),
) {
    let classes: &Classes = Classes::of(block.bits, Residues::All);
    let landings = classes.landings(block, classes.groups.iter(), counting);
    Descent::to_tails(counting).run(
        instructions,
        landings,
        #[inline(always)]
        |Exit { index, term, steps }| {
            let afresh =
                || total_stopping_time(block.first + u128::from(classes.leaders[index]), counting);
            report(index, term.map_or_else(afresh, |term| steps + tail(term, counting)));
        },
    );
}
