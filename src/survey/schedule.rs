//! Examines the pieces of a range on several threads, and yields their results in order. A *piece*
//! is a short range of consecutive starts. The caller supplies a function, and *examining* a piece
//! means calling that function on the piece.
//!
//! If the caller asks for a result and no result is ready, a [`Schedule`] examines a *batch* of
//! pieces. The threads take pieces from the batch one at a time, and insert the results into a
//! sorted list. The caller gets its result when the whole batch has finished.
//!
//! With one thread, every batch is a single piece. A schedule also works on one thread until it has
//! done enough work to be worth sharing, so a small survey never starts the pool of threads. After
//! that, each batch is twice as large as the one before, up to a maximum. Because the batches begin
//! small, little work is wasted if the caller stops early.
//!
//! The results are stored as `dyn Any`, so that this code is compiled only once for all result
//! types.

use std::any::Any;
use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use num_bigint::BigInt;

use super::pieces::{PIECE_TIME, Piece, Pieces};
use crate::kernels::budget::Budget;
use crate::runtime::clock::Stopwatch;
use crate::runtime::threads;

/// A batch has at most this many pieces per thread. With that many pieces, the threads spend little
/// of their time waiting for one another at the end of a batch. Benchmark: `surveys`, on one
/// thread and on two.
const PIECES_PER_THREAD: usize = 16;

/// The work is shared once it has taken this much effort, or has taken [`PIECE_TIME`].
const EFFORT_BEFORE_SHARING: u64 = 1 << 20;

/// The effort of examining a start is estimated as this much for each of its bits. So the work is
/// shared after about 5000 starts from 1, or after seven starts of 10,000 bits.
const EFFORT_PER_BIT: u64 = 16;

/// The result for one piece, with its type erased.
type AnyResult = Box<dyn Any + Send + Sync>;
/// A function that computes the result for one piece. It may shorten the piece, and the result then
/// covers only the shortened piece.
type ExaminePiece<'a> = dyn Fn(&mut Piece) -> AnyResult + Sync + 'a;

/// The pieces that remain to be examined, and the results that wait to be yielded.
pub struct Schedule {
    pieces: Pieces,
    /// The pieces that have been examined and not yet yielded.
    ready: VecDeque<(Piece, AnyResult)>,
    /// The number of pieces in the next batch, if several threads are available.
    batch_size: usize,
    /// An estimate of the effort so far.
    effort: u64,
    /// The time that the batches have taken.
    time: Duration,
}

/// What the threads share while they examine a batch.
struct Batch {
    /// A copy of the schedule's pieces. If `examine` panics, the schedule is left as it was.
    pieces: Pieces,
    /// How many more pieces the threads may take in this batch.
    pieces_left: usize,
    /// Measures the time since the batch began.
    stopwatch: Stopwatch,
    /// The number of threads that have taken part in this batch.
    threads: usize,
    /// The finished pieces, in the order of the range, with their results.
    done: Vec<(Piece, AnyResult)>,
}

impl Batch {
    /// Returns the next piece of the batch, or `None` if the batch should end.
    ///
    /// A batch ends early if at least one piece is finished and the batch has run for more than
    /// five times [`PIECE_TIME`]. The caller then does not have to wait long for the finished
    /// results.
    fn take(&mut self, budget: &Budget) -> Option<Piece> {
        self.pieces_left = self.pieces_left.checked_sub(1)?;
        let is_late = !self.done.is_empty() && self.stopwatch.elapsed() > 5 * PIECE_TIME;
        if is_late { None } else { self.pieces.take(budget) }
    }
}

impl Schedule {
    pub fn new(pieces: Pieces) -> Self {
        Self { pieces, ready: VecDeque::new(), batch_size: 1, effort: 0, time: Duration::ZERO }
    }

    /// Adds to the effort so far. The caller reports any work that it does outside a batch.
    pub fn record_effort(&mut self, effort: u64) {
        self.effort = self.effort.saturating_add(effort);
    }

    /// The number of threads that may examine the next batch.
    pub fn threads(&self, budget: &Budget) -> usize {
        let is_worth_sharing = self.effort >= EFFORT_BEFORE_SHARING || self.time >= PIECE_TIME;
        if budget.may_use_threads && is_worth_sharing { threads::count() } else { 1 }
    }

    /// Returns the next piece and the result of `examine` for that piece, or `None` at the end of
    /// the range. The type `A` must be the same in every call.
    ///
    /// `budget` limits the work of this call. If it allows no threads, the call examines at most
    /// one short piece, on this thread.
    pub fn next<A: Any + Send + Sync>(
        &mut self,
        budget: &Budget,
        examine: impl Fn(&mut Piece) -> A + Sync,
    ) -> Option<(Piece, A)> {
        let (piece, result) = self.next_untyped(budget, &|piece| Box::new(examine(piece)))?;
        Some((piece, *result.downcast().expect("all results of a schedule have one type")))
    }

    /// The part of [`next`](Self::next) that does not depend on the type of the result.
    fn next_untyped(
        &mut self,
        budget: &Budget,
        examine: &ExaminePiece<'_>,
    ) -> Option<(Piece, AnyResult)> {
        if self.ready.is_empty() && !self.pieces.rest.is_empty() {
            let threads = self.threads(budget);
            let size = if threads == 1 { 1 } else { self.batch_size };
            let threads_used = self.examine_batch(size, threads.min(size), budget, examine);
            // Double the size for the next batch, up to a maximum. The maximum counts only the
            // threads that took part in this batch. If the other threads of the pool are busy, a
            // large batch would use more memory and be no faster.
            self.batch_size = (2 * size).min(threads_used * PIECES_PER_THREAD);
        }
        self.ready.pop_front()
    }

    /// Examines one batch, and stores the results in `ready`. `size` limits the number of pieces,
    /// and `threads` limits the number of threads. Returns the number of threads that took part.
    fn examine_batch(
        &mut self,
        size: usize,
        threads: usize,
        budget: &Budget,
        examine: &ExaminePiece<'_>,
    ) -> usize {
        let batch = Mutex::new(Batch {
            pieces: self.pieces.clone(),
            pieces_left: size,
            stopwatch: Stopwatch::start(),
            threads: 0,
            done: Vec::new(),
        });
        let lock = || batch.lock().unwrap_or_else(PoisonError::into_inner);
        let take = || lock().take(budget);
        threads::share(threads, &|| {
            lock().threads += 1;
            while let Some(mut piece) = take() {
                let planned_end = piece.starts.end.clone();
                let result = examine(&mut piece);
                let mut batch = lock();
                // If `examine` shortened the piece, the results of later pieces will be discarded.
                // So stop the threads from taking more pieces.
                if piece.starts.end < planned_end {
                    batch.pieces_left = 0;
                }
                batch.pieces.record_time(&piece);
                let place = batch
                    .done
                    .partition_point(|(other, _)| other.starts.start < piece.starts.start);
                batch.done.insert(place, (piece, result));
            }
        });
        let Batch { pieces, mut done, threads, stopwatch, .. } =
            batch.into_inner().unwrap_or_else(PoisonError::into_inner);

        // If a piece was shortened, the removed starts have no result, so they form a gap. Discard
        // the results after the first gap, so that the next batch can begin at that gap.
        let is_gap = |pair: &[(Piece, AnyResult)]| pair[0].0.starts.end < pair[1].0.starts.start;
        if let Some(last) = done.windows(2).position(is_gap) {
            done.truncate(last + 1);
        }
        self.pieces = pieces;
        self.time += stopwatch.elapsed();
        for (Piece { starts, .. }, _) in &done {
            let effort = (&starts.end - &starts.start) * starts.end.bits() * EFFORT_PER_BIT;
            self.record_effort(effort.try_into().unwrap_or(u64::MAX));
            self.pieces.rest.start.clone_from(&starts.end);
        }
        self.ready = done.into();
        threads
    }

    /// The starts whose results have not been yielded yet.
    pub fn rest(&self) -> Range<BigInt> {
        let first = self.ready.front().map_or(&self.pieces.rest, |(piece, _)| &piece.starts);
        first.start.clone()..self.pieces.rest.end.clone()
    }

    /// Discards the waiting results, and replaces the remaining range by `starts`.
    pub fn restrict(&mut self, starts: Range<BigInt>) {
        self.pieces.restrict(starts);
        self.ready.clear();
        self.batch_size = 1;
    }
}

/// A `dyn Any` cannot be cloned. So the clone loses the waiting results, and must compute them
/// again.
impl Clone for Schedule {
    fn clone(&self) -> Self {
        let mut pieces = self.pieces.clone();
        pieces.rest = self.rest();
        Self::new(pieces)
    }
}

impl fmt::Debug for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rest().fmt(f)
    }
}
