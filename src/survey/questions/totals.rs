//! Grouping the starts of a piece by their total stopping times.
//!
//! Both a histogram and a list of class records are made from these groups.

use std::collections::BTreeMap;

use crate::integers::Wide;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::classify_totals;
use crate::kernels::engine::DynRule;
use crate::survey::Ends;
use crate::survey::pieces::Piece;
use crate::survey::scope::Scope;

/// A piece has at most 2^22 starts, which is four of the kernels' largest blocks and takes about
/// ten milliseconds.
pub const MAX_PIECE_BITS: u64 = 22;

/// The starts of a piece that have one total stopping time.
pub struct StartsWithTotal {
    pub count: u64,
    pub least: Wide,
}

#[derive(Default)]
pub struct Totals {
    /// The group of each total stopping time that occurs.
    pub groups: BTreeMap<u64, StartsWithTotal>,
    /// The starts that did not reach 1.
    pub ends: Ends,
}

impl Totals {
    pub fn of(scope: &Scope, rule: DynRule<'_>, piece: &mut Piece) -> Self {
        let mut totals = Self::default();
        if let Some((starts, counting)) = scope.for_kernels(rule, piece) {
            let by_steps = (0..).zip(classify_totals(InstructionSet::widest(), starts, counting));
            for (steps, (count, least)) in by_steps.filter(|(_, (count, _))| *count > 0) {
                if steps <= scope.stops.max_steps {
                    totals.groups.insert(steps, StartsWithTotal { count, least: Wide::of(&least) });
                } else {
                    totals.ends.limited += count;
                }
            }
            return totals;
        }
        for plan in piece.walk().map(|start| scope.plan(start)) {
            let outcome = plan.outcome(rule);
            totals.ends.count(outcome.end);
            if let Some(steps) = outcome.steps_if_reached() {
                totals
                    .groups
                    .entry(steps)
                    .or_insert(StartsWithTotal { count: 0, least: plan.origin })
                    .count += 1;
            }
        }
        totals
    }
}
