//! The one definition of where a trajectory ends, which the whole library shares.
//!
//! | file | job |
//! |---|---|
//! | `plan.rs` | A [`Plan`] holds the start and the [`Stops`]. It answers questions about the whole trajectory. |
//! | `fast_paths.rs` | It first tries these ways to answer without a search. |
//! | `short_walk.rs` | This fast path takes single steps, for a trajectory of a few steps. |
//! | `stages.rs` | Otherwise a [`Walk`] finds the end, in two stages. |
//! | `search.rs` | The first stage runs ahead until a term is the last or repeats. |
//! | `cycle_entry.rs` | After a repeat, the second stage finds where the cycle was entered. |
//! | `cursor.rs` | A [`Cursor`] yields the terms one by one. |
//! | `look_ahead.rs` | A walk runs ahead of the cursor, so that the cursor never passes the end. |
//! | `outcome.rs` | The results are an [`End`], an [`Outcome`] or a [`Summary`]. |
//!
//! Only the cursor is generic. Everything else works on `Wide` terms and a `DynRule`, and is
//! compiled once. "Cycles and limits" in `docs/algorithms.md` has the proofs.

mod cursor;
mod cycle_entry;
mod fast_paths;
mod look_ahead;
mod outcome;
mod plan;
mod search;
mod short_walk;
mod stages;
mod stops;

pub(crate) use cursor::Cursor;
pub use outcome::{End, Outcome, Summary};
#[cfg(feature = "std")]
pub(crate) use plan::Lap;
pub(crate) use plan::Plan;
pub(crate) use search::term_after;
pub(crate) use stages::Walk;
pub(crate) use stops::{Stops, Target};
