use alloc::vec::Vec;
use alloc::{collections::VecDeque, vec};
use core::iter::FusedIterator;

use super::stopping_times::with_steps;
use crate::integers::Int;
use crate::iter::walk::Target;
use crate::kernels::collatz::lanes::{InstructionSet, UNKNOWN, scattered_totals};

/// A longer batch would spend less of its time on stragglers, and leave the first-level cache.
const MOST_AHEAD: usize = 1 << 12;

/// Fewer starts than this are quicker one by one than in lanes.
const LEAST_BATCH: usize = 64;

/// Yields each start of an iterator with its total stopping time.
///
/// Made by
/// [`CollatzIterator::total_stopping_times`](crate::prelude::CollatzIterator::total_stopping_times).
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
    /// The starts that have been read ahead, and the totals that the lanes found for them.
    starts: VecDeque<T>,
    totals: vec::IntoIter<u16>,
    /// How many starts have been read, up to [`MOST_AHEAD`].
    read: usize,
}

impl<I: Iterator<Item = T>, T: Int> TotalStoppingTimes<I, T> {
    pub(super) fn new(source: I) -> Self {
        Self { source, starts: VecDeque::new(), totals: vec::IntoIter::default(), read: 0 }
    }

    /// Reads a batch, if that is allowed and worth it.
    #[inline(never)]
    fn read_ahead(&mut self) {
        let wanted: usize = self.source.size_hint().0.min(self.read);
        if wanted < LEAST_BATCH {
            return;
        }
        let mut words: Vec<u64> = Vec::with_capacity(wanted);
        for start in self.source.by_ref().take(wanted) {
            let is_long: bool = start.as_small().is_none();
            words.push(start.as_small().and_then(|small| small.try_into().ok()).unwrap_or(0));
            self.starts.push_back(start);
            // Thousands of long starts might not fit in memory.
            if is_long {
                break;
            }
        }
        self.read = (self.read + words.len()).min(MOST_AHEAD);
        if words.len() >= LEAST_BATCH {
            self.totals = scattered_totals(InstructionSet::widest(), &words).into_iter();
        }
    }
}

impl<I: Iterator<Item = T>, T: Int> Iterator for TotalStoppingTimes<I, T> {
    type Item = (T, Option<u64>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.starts.is_empty() {
            self.read_ahead();
        }
        let Some(start) = self.starts.pop_front() else {
            self.read = (self.read + 1).min(MOST_AHEAD);
            return self.source.next().map(|start| with_steps(start, Target::One));
        };
        Some(match self.totals.next() {
            None | Some(UNKNOWN) => with_steps(start, Target::One),
            Some(steps) => (start, Some(steps.into())),
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let ((least, most), ahead) = (self.source.size_hint(), self.starts.len());
        (least.saturating_add(ahead), most.and_then(|most| most.checked_add(ahead)))
    }
}

impl<I: ExactSizeIterator<Item = T>, T: Int> ExactSizeIterator for TotalStoppingTimes<I, T> {}

impl<I: FusedIterator<Item = T>, T: Int> FusedIterator for TotalStoppingTimes<I, T> {}
