//! The iterator [`TotalStoppingTimes`].
//!
//! It reads starts from a source iterator, a batch at a time. [`scattered_totals`] then computes
//! their total stopping times, called *totals* here. That function uses SIMD instructions to work
//! on several starts at once.
//!
//! The SIMD code handles only positive starts that fit `u64`, and gives up if the terms grow too
//! large. For a start that it cannot handle, it returns [`UNKNOWN`]. The total of that start is
//! computed separately, when the start is yielded.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::mem;

use itertools::Itertools;

use crate::integers::{Repr, Start, Wide};
use crate::iter::folds::wide_total_stopping_time;
use crate::kernels::collatz::lanes::{InstructionSet, UNKNOWN, scattered_totals};

/// The maximum length of a batch. A longer batch would not fit the processor's first-level cache.
/// Benchmark: `iterators`.
const MAX_AHEAD: usize = 1 << 12;

/// The minimum length of a batch for the SIMD code. With fewer starts, it is quicker to compute
/// each total separately. Benchmark: `iterators`.
const MIN_BATCH: usize = 64;

/// Takes starts from another iterator, and pairs each start with its
/// [`total_stopping_time`](crate::total_stopping_time). That time is the number of steps of 3n+1
/// until a term is 1, or `None` if no term ever is.
///
/// Made by [`CollatzIterator::total_stopping_times`][method].
///
/// [method]: crate::prelude::CollatzIterator::total_stopping_times
///
/// ```
/// use collatz_iter::prelude::*;
///
/// assert!([7, -5].into_iter().total_stopping_times().eq([(7, Some(16)), (-5, None)]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct TotalStoppingTimes<I, T> {
    source: I,
    /// The starts that have been read ahead and not yet yielded. They are stored here as they are
    /// read, so that none is lost if the source panics.
    starts: VecDeque<T>,
    /// The result of the SIMD code for each of `starts`. This is empty if the batch was shorter
    /// than [`MIN_BATCH`].
    totals: vec::IntoIter<u16>,
    /// How many starts have been read from the source, counted only up to [`MAX_AHEAD`]. The length
    /// of the next batch is at most this number. So if the caller takes only a few items, little
    /// work is wasted.
    read: usize,
}

impl<I: Iterator<Item = T>, T: Start> TotalStoppingTimes<I, T> {
    pub(super) fn new(source: I) -> Self {
        Self { source, starts: VecDeque::new(), totals: vec::IntoIter::default(), read: 0 }
    }

    /// Returns the next item. The current batch must be used up before this call.
    ///
    /// If at least [`MIN_BATCH`] starts have been yielded, and the source's size hint promises at
    /// least that many more, this method reads a new batch. Otherwise it reads a single start.
    #[inline(never)]
    fn next_after_batch(&mut self) -> Option<(T, Option<u64>)> {
        let wanted = self.source.size_hint().0.min(self.read);
        if wanted < MIN_BATCH {
            self.read = (self.read + 1).min(MAX_AHEAD);
            return self.source.next().map(one_by_one);
        }
        let (batch, starts) = (self.source.by_ref().take(wanted), &mut self.starts);
        match mem::needs_drop::<T>() {
            false => starts.extend(batch),
            // If `T` needs dropping, it is a big-integer type. Thousands of very large starts might
            // not fit in memory, so the batch ends at the first start beyond `i128`.
            true => {
                starts.extend(batch.take_while_inclusive(|it| it.as_int().as_small().is_some()));
            }
        }
        self.read = (self.read + starts.len()).min(MAX_AHEAD);
        if starts.len() >= MIN_BATCH {
            // A start that does not fit `u64` is replaced by 0, for which the result is `UNKNOWN`.
            let word = |start: &T| {
                start.as_int().as_small().and_then(|it| it.try_into().ok()).unwrap_or(0)
            };
            let words: Vec<u64> = starts.iter().map(word).collect();
            self.totals = scattered_totals(InstructionSet::widest(), &words).into_iter();
        }
        starts.pop_front().map(|start| with_total(start, self.totals.next()))
    }
}

/// Pairs `start` with `total`, the result of the SIMD code. If that result is missing or
/// [`UNKNOWN`], the total is computed separately.
#[inline(always)]
fn with_total<T: Start>(start: T, total: Option<u16>) -> (T, Option<u64>) {
    match total {
        None | Some(UNKNOWN) => one_by_one(start),
        Some(steps) => (start, Some(steps.into())),
    }
}

/// Computes the total of `start` without the SIMD code, and returns the start with its total.
#[inline(never)]
fn one_by_one<T: Start>(start: T) -> (T, Option<u64>) {
    let steps = wide_total_stopping_time(Wide::of(start.as_int()));
    (start, steps)
}

impl<I: Iterator<Item = T>, T: Start> Iterator for TotalStoppingTimes<I, T> {
    type Item = (T, Option<u64>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match self.starts.pop_front() {
            Some(start) => Some(with_total(start, self.totals.next())),
            None => self.next_after_batch(),
        }
    }

    #[inline]
    fn fold<A, F: FnMut(A, Self::Item) -> A>(mut self, mut all: A, mut add: F) -> A {
        while let Some(first) = self.next() {
            let mut totals = mem::take(&mut self.totals);
            let batch = self.starts.drain(..).map(|start| with_total(start, totals.next()));
            all = add(all, first);
            all = batch.fold(all, &mut add);
        }
        all
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (lower, upper) = self.source.size_hint();
        let ahead = self.starts.len();
        (lower.saturating_add(ahead), upper.and_then(|upper| upper.checked_add(ahead)))
    }
}

impl<I: ExactSizeIterator<Item = T>, T: Start> ExactSizeIterator for TotalStoppingTimes<I, T> {}

impl<I: FusedIterator<Item = T>, T: Start> FusedIterator for TotalStoppingTimes<I, T> {}
