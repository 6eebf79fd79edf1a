//! The jumps that take a large term down to a small term, where the outcome cache takes over.

use super::compact_table::{CompactTable, SMALL_LIMIT};
use super::table::LinearTerm;
use super::{Map, Word};
use crate::kernels::budget::Budget;

/// A table whose jumps skip no term that ends a trajectory.
#[derive(Clone)]
pub struct DescentTable(pub CompactTable);

impl DescentTable {
    /// Builds the table. If `stops_at_one` is true, its jumps skip neither 0 nor 1. Returns `None`
    /// if the rule's modulus is too large, or if large terms cannot be expected to become small.
    pub fn new(map: &Map, stops_at_one: bool, budget: &mut Budget) -> Option<Self> {
        let base = CompactTable::base_for(map)?;
        // A small term never takes a jump, so the magnitude of h is at least `min_high`.
        let min_high = SMALL_LIMIT / base as i64;
        let can_equal = |value: i64, LinearTerm { multiplier, addend }: LinearTerm| {
            let difference = value - addend;
            difference.abs() >= min_high * multiplier.abs() && difference % multiplier == 0
        };
        let may_skip = |_, term| !(stops_at_one && (can_equal(0, term) || can_equal(1, term)));
        let table = CompactTable::new(map, base, budget, may_skip);
        table.terms_fall().then_some(Self(table))
    }

    /// Advances `term` by jumps, or by one step if no jump is possible. `term` must not be small.
    /// Returns the new term and the number of steps. No further jump begins once `enough_steps` is
    /// exceeded.
    ///
    /// Returns `None` if the rule halts at `term`, or if the next term overflows `i128`, or if a
    /// magnitude might reach `ceiling`.
    #[inline(always)]
    pub fn descend(
        &self,
        map: &Map,
        term: i128,
        ceiling: i128,
        enough_steps: u64,
    ) -> Option<(i128, u64)> {
        // Terms below `narrow_limit` are handled in `i64`, which is faster.
        let (limit, narrow_limit) = (self.0.limit_for(ceiling), self.0.limit_for::<i64>(i128::MAX));
        let (landing, steps) = if term.unsigned_abs() < narrow_limit as u128 {
            self.descend_in_i64(term as i64, ceiling, enough_steps)
        } else {
            self.jump_between(term, narrow_limit.into(), limit, enough_steps)
        };
        if steps > 0 {
            return Some((landing, steps));
        }
        if term.saturating_abs() >= limit || map.halts(&term) {
            return None;
        }
        map.step(&term).ok().filter(|next| next.saturating_abs() < ceiling).map(|next| (next, 1))
    }

    /// Like [`jump_between`](Self::jump_between), in `i64`. It stops when the term is small, or
    /// when the next jump might reach `ceiling` or overflow.
    #[inline(always)]
    pub fn descend_in_i64(&self, term: i64, ceiling: i128, enough_steps: u64) -> (i128, u64) {
        self.jump_between(term, SMALL_LIMIT, self.0.limit_for(ceiling), enough_steps)
    }

    /// Takes jumps while the magnitude of the term is in `min..limit`. Returns the new term and the
    /// number of steps, which may be 0.
    ///
    /// It also stops at a jump of no steps, or if the steps have exceeded `enough_steps`.
    #[inline(always)]
    fn jump_between<W: Word>(
        &self,
        mut term: W,
        min: W,
        limit: W,
        enough_steps: u64,
    ) -> (i128, u64) {
        let mut steps = 0;
        while (min..limit).contains(&term.wrapping_magnitude()) && steps <= enough_steps {
            let (landing, taken @ 1..) = self.0.jump(term) else { break };
            (term, steps) = (landing, steps + u64::from(taken));
        }
        (term.into(), steps)
    }
}
