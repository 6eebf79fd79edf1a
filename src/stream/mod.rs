//! Async adapters that give way to other tasks, on any executor.
//!
//! `futures::stream::iter` never returns `Pending`, so a long computation behind it starves other
//! tasks and defeats timeouts. The streams and the future here wake themselves and return `Pending`
//! after about a millisecond, even in the middle of a multiplication of huge terms. They are
//! fused, and `Send` and `Clone` whenever their parts are.
//!
//! That millisecond belongs to the thread, not to each stream. So a loop over short streams gives
//! way too, and even a first poll may return `Pending`. They go on returning it for up to half a
//! millisecond, so that it gets through combinators such as `buffered` and `ready_chunks`. Where
//! there is no clock, as on wasm32-unknown-unknown, they count items instead.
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
//! One step of a rule of your own, one item of any other iterator, `summary`, and a piece of a
//! [`Job`](crate::survey::Job) all run to their end. Give such work to a blocking task, as `Job`
//! shows. Slow work of your own between the items of a stream needs its own pauses too: terms of
//! fixed width and a survey's outcomes pass up to 128 at a time.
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
