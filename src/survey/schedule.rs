//! Examining pieces on several threads, and yielding their results in order.
//!
//! When no result is waiting, a [`Schedule`] examines a *batch* of pieces. The threads take pieces
//! from the batch one at a time, and each result is inserted in order. With several threads, the
//! batches begin with one piece and double up to a maximum, so little is computed before it is
//! asked for.
//!
//! The results are stored without their type, so that this code is compiled only once.

use std::any::Any;
use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;

use super::pieces::{PIECE_TIME, Piece, Pieces};
use crate::kernels::budget::Budget;
use crate::runtime::clock::Stopwatch;
use crate::runtime::threads;

/// With this many pieces for each thread, the threads seldom wait for one another at the end of a
/// batch.
const PIECES_PER_THREAD: usize = 16;

type AnyResult = Box<dyn Any + Send + Sync>;
type Examine<'a> = dyn Fn(&mut Piece) -> AnyResult + Sync + 'a;

pub struct Schedule {
    pieces: Pieces,
    /// The pieces that have been examined and not yet yielded.
    ready: VecDeque<(Piece, AnyResult)>,
    batch_size: usize,
}

/// What the threads share while they examine a batch.
struct Batch<'a> {
    pieces: &'a mut Pieces,
    pieces_left: usize,
    stopwatch: Stopwatch,
    /// The threads that have joined in.
    threads: usize,
    done: Vec<(Piece, AnyResult)>,
}

impl Batch<'_> {
    /// The next piece of the batch. If a batch has a result and has run for long, it begins no new
    /// piece. So the caller does not wait long.
    fn take(&mut self, budget: &Budget) -> Option<Piece> {
        self.pieces_left = self.pieces_left.checked_sub(1)?;
        let is_late = !self.done.is_empty() && self.stopwatch.elapsed() > 5 * PIECE_TIME;
        if is_late { None } else { self.pieces.take(budget) }
    }
}

impl Schedule {
    pub fn new(pieces: Pieces) -> Self {
        Self { pieces, ready: VecDeque::new(), batch_size: 1 }
    }

    /// The next piece, and what `examine` returned for it. The type `A` must be the same in every
    /// call.
    ///
    /// Unless the budget is endless, this examines only one short piece, on this thread.
    pub fn next<A: Any + Send + Sync>(
        &mut self,
        budget: &Budget,
        examine: impl Fn(&mut Piece) -> A + Sync,
    ) -> Option<(Piece, A)> {
        let (piece, result) = self.next_untyped(budget, &|piece| Box::new(examine(piece)))?;
        Some((piece, *result.downcast().expect("all results of a schedule have one type")))
    }

    fn next_untyped(
        &mut self,
        budget: &Budget,
        examine: &Examine<'_>,
    ) -> Option<(Piece, AnyResult)> {
        if self.ready.is_empty() && !self.pieces.rest.is_empty() {
            let threads = if budget.is_endless() { threads::count() } else { 1 };
            let size = if threads == 1 { 1 } else { self.batch_size };
            let threads_used = self.examine_batch(size, threads.min(size), budget, examine);
            // If the other threads of the pool are busy, a large batch would only fill memory.
            self.batch_size = (2 * size).min(threads_used * PIECES_PER_THREAD);
        }
        self.ready.pop_front()
    }

    /// Examines up to `size` pieces. Returns how many of the `threads` took part.
    fn examine_batch(
        &mut self,
        size: usize,
        threads: usize,
        budget: &Budget,
        examine: &Examine<'_>,
    ) -> usize {
        let batch = Mutex::new(Batch {
            pieces: &mut self.pieces,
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
        let Batch { mut done, threads, .. } =
            batch.into_inner().unwrap_or_else(PoisonError::into_inner);

        // A piece that was shortened leaves a gap. The pieces after the gap are examined again later.
        let is_gap = |pair: &[(Piece, AnyResult)]| pair[0].0.starts.end < pair[1].0.starts.start;
        if let Some(last) = done.windows(2).position(is_gap) {
            done.truncate(last + 1);
        }
        if let Some((last, _)) = done.last() {
            self.pieces.rest.start = last.starts.end.clone();
        }
        self.ready = done.into();
        threads
    }

    /// The starts whose results have not been yielded.
    pub fn rest(&self) -> Range<BigInt> {
        let first = self.ready.front().map_or(&self.pieces.rest, |(piece, _)| &piece.starts);
        first.start.clone()..self.pieces.rest.end.clone()
    }

    /// Begins again with only these starts.
    pub fn restrict(&mut self, starts: Range<BigInt>) {
        self.pieces.restrict(starts);
        self.ready.clear();
        self.batch_size = 1;
    }
}

/// Results without a type cannot be cloned, so the clone examines the waiting pieces again.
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
