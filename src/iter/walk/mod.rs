//! The one definition of where a trajectory ends, shared by iterators, folds and futures.
//!
//! A [`Plan`] says what the trajectory is. A [`Walk`] finds its end: a search runs ahead until a
//! term stops it or repeats, and in the second case an entry finds where the cycle began. A
//! [`Cursor`] hands over the terms that a walk has shown to exist. See "Cycles and limits" in
//! `docs/algorithms.md`.

mod cursor;
mod entry;
mod outcome;
mod plan;
mod search;
mod stops;
#[expect(clippy::module_inception, reason = "a file is named for its type")]
mod walk;

pub(crate) use cursor::Cursor;
pub use outcome::{End, Outcome, Summary};
pub(crate) use plan::Plan;
pub(crate) use search::term_after;
pub(crate) use stops::{Stops, Target};
pub(crate) use walk::Walk;
