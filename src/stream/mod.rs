//! Async adapters that let other tasks run during a long computation. They work on any executor.
//!
//! `futures::stream::iter` never returns `Pending`, so a long computation in its iterator starves
//! other tasks and prevents timeouts from firing. The streams and the futures in this module *pause*
//! after about a millisecond: they wake their own task and return `Pending`. They can pause even in
//! the middle of a multiplication of very large terms. They implement `FusedStream` or
//! `FusedFuture`. They are `Send` if their contents (iterator, stream, rule or closure) are `Send`.
//! The same holds for `Clone`.
//!
//! All the streams on a thread share that millisecond. So a loop over many short streams pauses
//! too, and even the first poll of a stream may return `Pending`.
//!
//! Combinators such as `buffered` and `ready_chunks` may poll a stream again straight after
//! `Pending`, without returning to the executor. A single `Pending` would then give other tasks no
//! chance to run. So during a pause, the streams keep returning `Pending` for up to half a
//! millisecond. On a target without a clock, such as wasm32-unknown-unknown, the streams count
//! items and polls instead of measuring time.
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
//! The trait [`IntoStream`] gives every iterator a method `into_stream`. Some of this crate's
//! iterators, such as [`Trajectory`](crate::Trajectory), also have a method of their own with that
//! name. Only their own method makes a stream that can pause while it computes an item.
//!
//! The following operations run to their end without a pause:
//!
//! - up to 16 steps of a rule of your own, or the search for the children of one node;
//! - one call of `next` on an iterator, if the stream was made by the method of `IntoStream`;
//! - the count of one level by [`Widths`](crate::Widths), which has no such method of its own;
//! - one call of `next` on a [`Job`](crate::survey::Job).
//!
//! If such work is slow, move it to a blocking task, as shown in the documentation of `Job`.
//!
//! If you do slow work for each item of a stream, add pauses of your own. The reason is that some
//! streams yield up to 128 items before they check the time again. This applies to streams of terms
//! that have a primitive integer type, and to streams of the outcomes of a
//! [`Survey`](crate::survey::Survey).
//!
//! *Needs the feature `std`.*

mod extension;
mod futures;
mod iter_stream;
mod pacer;
mod pending;
mod records_by_key;
mod sources;
mod stopping_times;
mod take_until_inclusive;

pub use self::futures::{OutcomeFuture, SummaryFuture};
pub use extension::{CollatzStream, IntoStream};
pub use iter_stream::IterStream;
pub use records_by_key::RecordsByKey;
pub use stopping_times::StoppingTimes;
pub use take_until_inclusive::TakeUntilInclusive;
