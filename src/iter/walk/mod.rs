//! The one definition of where a trajectory ends, which iterators, folds and futures share.
//!
//! | file | job |
//! |---|---|
//! | `plan.rs` | A [`Plan`] holds the start and the [`Stops`]. Its methods are the folds. |
//! | `fast_paths.rs` | A fold first tries these ways to answer without a search. |
//! | `short_walk.rs` | One of them is the plain walk, for a trajectory of a few steps. |
//! | `stages.rs` | Otherwise a [`Walk`] finds the end, in two stages. |
//! | `search.rs` | The first stage runs ahead until a term is the last or repeats. |
//! | `cycle_entry.rs` | After a repeat, the second stage finds where the cycle was entered. |
//! | `cursor.rs` | A [`Cursor`] yields the terms one by one. |
//! | `look_ahead.rs` | It uses a walk to make sure that each of those terms exists. |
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
