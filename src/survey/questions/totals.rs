//! Groups starts by their total stopping time, which is the number of steps to reach 1.
//!
//! Each call of [`Totals::of`] handles one *piece*, which is a short range of consecutive starts.
//! The piece goes to the fast routine [`classify_totals`] if the rule is 3n+1, the survey has no
//! `max_value`, and the starts lie in `1..=u128::MAX`. Otherwise each start is followed on its own.
//!
//! Two reports are made from the groups. `Histogram` uses the size of each group, and
//! `ClassRecords` uses the smallest start of each group.

use std::collections::BTreeMap;

use crate::integers::Wide;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::classify_totals;
use crate::kernels::engine::DynRule;
use crate::survey::Ends;
use crate::survey::pieces::Piece;
use crate::survey::scope::Scope;

/// A piece has at most 2^22 starts. Grouping that many takes about ten milliseconds.
/// [`classify_totals`] works on blocks of consecutive starts, and such a piece holds four blocks of
/// the largest size. To tune this value, run
/// `cargo bench --features cli --bench surveys -- histogram`.
pub const MAX_TOTALS_PIECE_BITS: u64 = 22;

/// A group of starts that have the same total stopping time. They all belong to one piece.
pub struct StartsWithTotal {
    /// The number of starts in the group.
    pub count: u64,
    /// The smallest start in the group.
    pub least: Wide,
}

/// The starts of one piece, grouped by total stopping time.
#[derive(Default)]
pub struct Totals {
    /// Maps each total stopping time that occurs to its group.
    pub groups: BTreeMap<u64, StartsWithTotal>,
    /// Counts the trajectories that did not reach 1. Each way of ending has its own counter.
    pub ends: Ends,
}

impl Totals {
    /// Groups the starts of `piece`. If the work takes too long, `piece` is cut short, and the
    /// result covers only the shortened piece.
    pub fn of(scope: &Scope, rule: DynRule<'_>, piece: &mut Piece) -> Self {
        let mut totals = Self::default();
        if let Some((starts, counting)) = scope.for_kernels(rule, piece) {
            // Entry t of the result describes the starts that take t steps. `classify_totals`
            // ignores the survey's limit `max_steps`, so that limit is applied here.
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
