//! Async adapters that let other tasks run during a long computation, on any executor.
//!
//! `futures::stream::iter` never returns `Pending`, so a long computation behind it starves other
//! tasks and prevents timeouts from firing. The streams and the future here *pause* after about a
//! millisecond: they wake their own task and return `Pending`. They can do so even in the middle of
//! a multiplication of huge terms. They are fused, and they are `Send` and `Clone` whenever their
//! parts are.
//!
//! All the streams on a thread share that millisecond. So a loop over many short streams pauses
//! too, and even the first poll of a stream may return `Pending`.
//!
//! Combinators such as `buffered` and `ready_chunks` may poll again at once, without returning to
//! the executor. So during a pause, the streams keep returning `Pending` for up to half a
//! millisecond. On a target without a clock, such as wasm32-unknown-unknown, they count items
//! instead of time.
//!
//! ```
//! use collatz_iter::prelude::*;
//! use futures::StreamExt;
//!
//! # futures::executor::block_on(async {
//! let times = (1..).into_stream().total_stopping_times();
//! let slow = times.take_until_inclusive(|&(_, steps)| steps > Some(100));
//! assert_eq!(slow.collect::<Vec<_>>().await.last(), Some(&(27, Some(111))));
//! # });
//! ```
//!
//! # What cannot pause
//!
//! These always run to their end without a pause:
//!
//! - one step of a rule of your own;
//! - one item of an iterator that has no `into_stream` method of its own;
//! - a call of `summary`;
//! - one piece of a [`Job`](crate::survey::Job).
//!
//! If such work is slow, move it to a blocking task, as the documentation of `Job` shows.
//!
//! If you do slow work for each item of a stream, add pauses of your own. A stream of fixed-width
//! terms, or of a survey's outcomes, may yield up to 128 items before it checks the time again.
//!
//! *Needs the feature `std`.*

mod extension;
mod iter_stream;
mod outcome_future;
mod pacer;
mod preparer;
mod records_by_key;
mod sources;
mod stopping_times;
mod take_until_inclusive;

pub use extension::{CollatzStream, IntoStream};
pub use iter_stream::IterStream;
pub use outcome_future::OutcomeFuture;
pub use records_by_key::RecordsByKey;
pub use stopping_times::StoppingTimes;
pub use take_until_inclusive::TakeUntilInclusive;
