//! Computes the total stopping time (the number of steps to 1) of every start in a range.
//!
//! The range is cut into *blocks* of consecutive starts. The length of a block is a power of two.
//! Within a block, some starts soon reach the same term in the same number of steps. Such starts
//! form a *class*, as `classes.rs` explains. Only the smallest start of each class, its *leader*,
//! is followed. Vector code follows the leader until its term is below 2^16, and a table then gives
//! the remaining steps. The result holds for every member of the class. For example, the leader 260
//! takes 29 steps, and so do 261 and 262. If a term grows too large for the vector code, its leader
//! is followed again from the beginning, without vectors.
//!
//! At each end of the range, there may be too few starts to fill a block. Those starts are followed
//! one by one.

use std::ops::RangeInclusive;

use super::classes::{Block, Classes, ResidueSet};
use super::metric::total_stopping_time;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::{Descent, Exit, InstructionSet};
use crate::kernels::collatz::table::tail;
use crate::kernels::engine::range::{Partition, StepCounts};

/// Returns the total stopping times of `starts`, in order.
pub fn totals(
    instructions: InstructionSet,
    mut starts: RangeInclusive<u128>,
    counting: Counting,
) -> Vec<u32> {
    let mut totals = Vec::new();
    while let Some(block) = Block::take(&mut starts, |_| true) {
        if block.bits == 0 {
            totals.push(total_stopping_time(block.first, counting) as u32);
        } else {
            let classes = &Classes::of(block.bits, ResidueSet::All).residues;
            let mut by_class = vec![0; classes.leaders.len()];
            class_totals(instructions, block, counting, |class, steps| {
                by_class[class] = steps as u32
            });
            totals.extend(classes.class_of.iter().map(|&class| by_class[class as usize]));
        }
    }
    totals
}

/// Groups `starts` by total stopping time.
pub fn classify_totals(
    instructions: InstructionSet,
    mut starts: RangeInclusive<u128>,
    counting: Counting,
) -> StepCounts {
    let first = *starts.start();
    let mut tally = StepCounts::default();
    while let Some(block) = Block::take(&mut starts, |_| true) {
        let offset = (block.first - first) as u64;
        if block.bits == 0 {
            tally.add(total_stopping_time(block.first, counting), 1, offset, || 0);
        } else {
            let Partition { sizes, leaders, .. } =
                &Classes::of(block.bits, ResidueSet::All).residues;
            class_totals(
                instructions,
                block,
                counting,
                #[inline(always)]
                |class, steps| tally.add(steps, sizes[class], offset, || leaders[class].into()),
            );
        }
    }
    tally
}

/// Calls `report` once for each class of `block`, in no particular order. The arguments are the
/// index of the class and its total stopping time.
#[inline(always)]
fn class_totals(
    instructions: InstructionSet,
    block: Block,
    counting: Counting,
    mut report: impl FnMut(usize, u64),
) {
    let classes = Classes::of(block.bits, ResidueSet::All);
    let leader_terms = classes.leader_terms(block, classes.groups.iter(), counting);
    Descent::to_tails(counting).run(
        instructions,
        leader_terms,
        #[inline(always)]
        |Exit { index, term, steps }| {
            let total = match term {
                Some(term) => steps + tail(term, counting),
                None => total_of_leader(block, classes, index, counting),
            };
            report(index, total);
        },
    );
}

/// Follows the leader of a class from its start, without vectors.
#[cold]
fn total_of_leader(block: Block, classes: &Classes, class: usize, counting: Counting) -> u64 {
    total_stopping_time(block.first + u128::from(classes.residues.leaders[class]), counting)
}
