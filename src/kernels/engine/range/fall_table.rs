//! The jumps that find the first term below a start.
//!
//! Take a jump from h·base + digit, where h is large. A term of that jump is farther from zero than
//! the first term if its multiplier is greater than the base in magnitude. Such a term cannot be
//! the first term below the start, so the jump may skip it. The jump ends at any other term.
//!
//! For example, under 3n+5 with base 8, the jump of the digit 3 is 8h + 3 → 24h + 14 → 12h + 7 →
//! 36h + 26 → 18h + 13 → 54h + 44 → 27h + 22. The jump of 5 ends sooner, although the digit decides
//! more steps: 8h + 5 → 24h + 20 → 12h + 10 → 6h + 5.

use super::Partition;
use crate::kernels::budget::Budget;
use crate::kernels::engine::Map;
use crate::kernels::engine::compact_table::{CompactJump, CompactTable, SMALL_LIMIT};
use crate::kernels::engine::table::LinearTerm;

pub struct FallTable {
    pub table: CompactTable,
    /// The digits whose first jump ends below the start are grouped by their number of steps. Every
    /// other digit is a class of its own.
    pub classes: Partition,
    /// From this magnitude on, h is large enough for the multipliers alone to decide which terms
    /// are below the start.
    pub min_start: i64,
}

/// What the digits of a class have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum ClassKey {
    FallsAfter { steps: u32 },
    Alone { digit: usize },
}

impl FallTable {
    /// Builds the table. Returns `None` if the rule's modulus is too large, or if no jump falls.
    pub fn new(map: &Map, budget: &mut Budget) -> Option<Self> {
        let base = CompactTable::base_for(map)? as i64;
        let mut min_high = 0;
        let table = CompactTable::new(map, base as u64, budget, |digit, term| {
            min_high = min_high.max(min_high_to_compare(term, base, digit));
            term.multiplier.abs() > base
        });

        let falls = |jump: &CompactJump| (1..base).contains(&jump.multiplier.into());
        let key = |(digit, jump): (usize, &CompactJump)| match falls(jump) {
            true => ClassKey::FallsAfter { steps: jump.steps },
            false => ClassKey::Alone { digit },
        };
        let keys = table.jumps.iter().enumerate().map(key).collect::<Vec<_>>();
        let min_start = SMALL_LIMIT.max(min_high * base);
        let is_useful = table.jumps.iter().any(falls);
        is_useful.then(|| Self { table, classes: Partition::by_key(&keys), min_start })
    }
}

/// Returns a magnitude of h from which the addends cannot change two facts about `term`: its sign,
/// and whether it is nearer zero than h·`base` + `digit`.
///
/// If the multiplier is ±`base`, the addends always decide the second fact. Such a term is neither
/// skipped nor assumed to fall, so no bound is needed for that fact.
fn min_high_to_compare(term: LinearTerm, base: i64, digit: i64) -> i64 {
    let (multiplier, addend) = (term.multiplier.abs(), term.addend * term.multiplier.signum());
    let for_sign = addend.abs() / multiplier;
    let for_order = (addend - digit).abs().checked_div((multiplier - base).abs()).unwrap_or(0);
    for_sign.max(for_order) + 1
}
