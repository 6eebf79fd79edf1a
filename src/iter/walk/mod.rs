//! Finds where a trajectory ends. The whole library uses this module's definition of the end.
//!
//! A trajectory ends at a target (such as 1), at zero, at a repeated term, at a term where the rule
//! halts, or at a limit.
//!
//! A [`Plan`] (in `plan.rs`) answers questions about a whole trajectory. It holds the start and the
//! [`Stops`] (in `stops.rs`), which are the conditions that end the trajectory. An answer is an
//! [`End`], an [`Outcome`] or a [`Summary`] (in `outcome.rs`).
//!
//! A plan first tries the quick special cases in `fast_paths.rs`. One of them, in `short_walk.rs`,
//! lists the terms of a short trajectory. If no special case applies, a [`Walk`] (in `stages.rs`)
//! finds the end in up to two stages:
//!
//! - `search.rs` follows the trajectory until it finds the last term or detects a cycle.
//! - If there is a cycle, `cycle_entry.rs` then finds the first term that repeats.
//!
//! An iterator uses a [`Cursor`] (in `cursor.rs`) to yield the terms one by one. The cursor cannot
//! detect a repeated term, so `look_ahead.rs` runs a `Walk` ahead of the cursor. The walk finds the
//! end before the cursor gets there.
//!
//! Only the cursor is generic over the integer type and the rule. The other code is compiled once,
//! because it uses `Wide` (an integer of any size) and `DynRule` (a reference to any rule).
//!
//! The section "Cycles and limits" in `docs/algorithms.md` explains why a walk finds the first
//! repeated term, although it stores only a few terms.

mod cursor;
mod cycle_entry;
mod fast_paths;
mod look_ahead;
mod outcome;
#[cfg(all(test, feature = "std"))]
pub(crate) mod plain_walk;
mod plan;
mod search;
mod short_walk;
mod stages;
mod stops;
mod summary_walk;

pub(crate) use cursor::Cursor;
pub use outcome::{End, Outcome, Summary};
#[cfg(feature = "std")]
pub(crate) use plan::Lap;
pub(crate) use plan::Plan;
pub(crate) use search::term_after;
pub(crate) use stages::Walk;
pub(crate) use stops::{Stops, Target};
pub(crate) use summary_walk::SummaryWalk;

/// An iterator's `nth` takes single steps to skip up to this many terms, because setting up a jump
/// would cost more. Benchmark: `iterators -- step_by`.
pub(crate) const MAX_STEPPED_SKIP: usize = 16;
