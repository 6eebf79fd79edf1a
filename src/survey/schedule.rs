//! Examining pieces on every thread, and handing over their results in order.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::BigInt;

use super::pieces::{PIECE_TIME, Piece, Pieces};
use crate::runtime::clock::Stopwatch;
use crate::runtime::threads::{self, Caller};

/// Examines a piece, given a hint `H` from the pieces that have been handed over.
type Examine<'a, H, A> = dyn Fn(&mut Piece, &H) -> A + Send + Sync + 'a;

/// Enough that threads seldom wait for one another at the end of a batch.
const PIECES_PER_THREAD: usize = 16;

pub struct Schedule<'a, H, A> {
    pieces: Pieces,
    examine: Arc<Examine<'a, H, A>>,
    ready: VecDeque<(Piece, A)>,
    /// It doubles with each batch, so that little is computed before it is asked for.
    batch_size: usize,
}

/// What the threads share while they examine some pieces.
struct Batch<'a, A> {
    pieces: &'a mut Pieces,
    room: usize,
    stopwatch: Stopwatch,
    done: Vec<(Piece, A)>,
}

impl<A> Batch<'_, A> {
    /// Slow pieces end a batch early, so that their results do not wait long.
    fn take(&mut self) -> Option<Piece> {
        self.room = self.room.checked_sub(1)?;
        let is_late: bool = !self.done.is_empty() && self.stopwatch.elapsed() > 5 * PIECE_TIME;
        if is_late { None } else { self.pieces.next() }
    }
}

impl<'a, H: Sync, A: Send> Schedule<'a, H, A> {
    pub fn new(pieces: Pieces, examine: impl Fn(&mut Piece, &H) -> A + Send + Sync + 'a) -> Self {
        Self { pieces, examine: Arc::new(examine), ready: VecDeque::new(), batch_size: 1 }
    }

    /// The next piece and its result. Without a `caller`, it examines only that, on this thread,
    /// and keeps it brief.
    pub fn next(&mut self, hint: &H, caller: Option<Caller>) -> Option<(Piece, A)> {
        if self.ready.is_empty() && !self.pieces.rest.is_empty() {
            self.pieces.is_brief = caller.is_none();
            let threads: usize = if caller.is_some() { threads::count() } else { 1 };
            let size: usize = if threads == 1 { 1 } else { self.batch_size };
            self.examine_batch(hint, (threads.min(size), caller.unwrap_or(Caller::Next)), size);
            self.batch_size = (2 * size).min(threads * PIECES_PER_THREAD);
        }
        self.ready.pop_front()
    }

    fn examine_batch(&mut self, hint: &H, (threads, caller): (usize, Caller), room: usize) {
        let (pieces, stopwatch) = (&mut self.pieces, Stopwatch::start());
        let batch = Mutex::new(Batch { pieces, room, stopwatch, done: Vec::new() });
        let lock = || -> MutexGuard<'_, _> { batch.lock().unwrap_or_else(PoisonError::into_inner) };
        let take = || lock().take();
        threads::for_each(&mut vec![(); threads], caller, |()| {
            while let Some(mut piece) = take() {
                let planned_end: BigInt = piece.starts.end.clone();
                let result: A = (self.examine)(&mut piece, hint);
                let mut batch = lock();
                if piece.starts.end < planned_end {
                    batch.room = 0;
                }
                batch.pieces.time(&piece);
                batch.done.push((piece, result));
            }
        });
        let mut done: Vec<(Piece, A)> = std::mem::take(&mut lock().done);
        done.sort_unstable_by(|(a, _), (b, _)| a.starts.start.cmp(&b.starts.start));
        // The pieces after one that was cut short are done again.
        let gap = done.windows(2).position(|pair| pair[0].0.starts.end < pair[1].0.starts.start);
        done.truncate(gap.map_or(usize::MAX, |last| last + 1));
        if let Some((last, _)) = done.last() {
            self.pieces.rest.start = last.starts.end.clone();
        }
        self.ready = done.into();
    }
}

impl<H, A> Schedule<'_, H, A> {
    /// The starts whose results have not been handed over.
    pub fn rest(&self) -> Range<BigInt> {
        let first = self.ready.front().map_or(&self.pieces.rest, |(piece, _)| &piece.starts);
        first.start.clone()..self.pieces.rest.end.clone()
    }

    pub fn restrict(&mut self, starts: Range<BigInt>) {
        self.pieces.restrict(starts);
        self.ready.clear();
        self.batch_size = 1;
    }
}

impl<H, A: Clone> Clone for Schedule<'_, H, A> {
    fn clone(&self) -> Self {
        let (pieces, ready) = (self.pieces.clone(), self.ready.clone());
        Self { pieces, examine: self.examine.clone(), ready, batch_size: self.batch_size }
    }
}

impl<H, A> fmt::Debug for Schedule<'_, H, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rest().fmt(f)
    }
}
