//! Groups the starts of a piece by the number of steps that they take to reach the ending.
//!
//! Two reports are made from the groups. `Histogram` uses the size of each group, and
//! `ClassRecords` uses the smallest start of each group.

use std::collections::BTreeMap;

use super::tally::{Class, Tally};
use crate::integers::Wide;
use crate::iter::walk::Plan;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::classify_totals;
use crate::kernels::engine::DynRule;
use crate::kernels::engine::range::StepCounts;
use crate::survey::Ends;
use crate::survey::blocks::Estimate;
use crate::survey::pieces::{Piece, Pieces};
use crate::survey::scope::Scope;

/// A piece has at most 2^22 starts. Grouping that many takes about ten milliseconds.
/// [`classify_totals`] works on blocks of consecutive starts, and such a piece holds four blocks of
/// the largest size. Benchmark: `surveys -- histogram`.
const MAX_PIECE_BITS: u64 = 22;

/// The starts of one piece that take the same number of steps.
pub struct StartsWithTotal {
    /// The number of starts in the group.
    pub count: u64,
    /// The smallest start in the group.
    pub least: Wide,
}

/// The starts of one piece, grouped by their number of steps.
#[derive(Default)]
pub struct Totals {
    /// Maps each number of steps that occurs to its group.
    pub groups: BTreeMap<u64, StartsWithTotal>,
    /// Counts the starts that did not reach the ending.
    pub ends: Ends,
}

impl Totals {
    /// Returns the pieces into which the range of `scope` should be cut.
    pub fn pieces(scope: &Scope, rule: DynRule<'_>) -> Pieces {
        scope.pieces(scope.collatz_totals(rule), MAX_PIECE_BITS)
    }

    /// Groups the starts of `piece`. If the work takes too long, `piece` is cut short, and the
    /// result covers only the shortened piece.
    pub fn of(scope: &Scope, rule: DynRule<'_>, piece: &mut Piece) -> Self {
        let mut tally =
            StepTally { scope, totals: Self::default(), classes: StepCounts::default() };
        match scope.collatz_totals(rule).arguments(piece) {
            Some((starts, counting)) => {
                tally.classes = classify_totals(InstructionSet::widest(), starts, counting);
            }
            None => tally.add_piece(scope, rule, piece),
        }
        let (first, mut totals) = (Wide::of(&piece.starts.start), tally.totals);
        for (steps, group) in tally.classes.into_groups() {
            // `classify_totals` ignores the step limit.
            if steps <= scope.stops.max_steps {
                totals.add(steps, group.count, first.plus(group.least));
            } else {
                totals.ends.limited += group.count;
            }
        }
        totals
    }

    fn add(&mut self, steps: u64, count: u64, least: Wide) {
        let new_group = || StartsWithTotal { count: 0, least: least.clone() };
        let group = self.groups.entry(steps).or_insert_with(new_group);
        group.count += count;
        if least < group.least {
            group.least = least;
        }
    }
}

/// The totals of a piece, while they are being collected.
struct StepTally<'a> {
    scope: &'a Scope,
    /// The ends, and the groups of the walked starts. A walked start may take any number of steps.
    totals: Totals,
    /// The groups of the starts that a kernel has answered. This form is quicker to add to.
    classes: StepCounts,
}

impl Tally for StepTally<'_> {
    #[inline(always)]
    fn accepts(&self, estimate: Estimate<'_>) -> bool {
        estimate.is_exact || !self.scope.is_reached(estimate.outcome.end)
    }

    #[inline(always)]
    fn add_class(&mut self, class: Class, Estimate { outcome, .. }: Estimate<'_>) {
        if self.scope.is_reached(outcome.end) {
            self.classes.add(outcome.steps, class.size, 0, || class.first_index as u64);
        } else {
            self.totals.ends.add(outcome.end, class.size.into());
        }
    }

    fn add_walked(&mut self, plan: Plan, rule: DynRule<'_>) {
        let outcome = plan.outcome(rule);
        if self.scope.is_reached(outcome.end) {
            self.totals.add(outcome.steps, 1, plan.origin);
        } else {
            self.totals.ends.count(outcome.end);
        }
    }
}
