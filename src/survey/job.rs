//! The iterator [`Job`], which answers a question about a range of starts, one piece at a time. A
//! *piece* is a short range of consecutive starts, and a *report* is the answer for a piece.
//!
//! A [`Schedule`] cuts the range into pieces and shares them among threads. The job calls a
//! function on each piece, and yields the resulting reports in order.
//!
//! Some jobs compute a value for a start, such as its stopping time. A *record* is a start whose
//! value is greater than that of every earlier start. A job that searches for records keeps the
//! best value so far. In later pieces, the job can then skip the starts that cannot beat that
//! value.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigInt;

use super::Report;
use super::pieces::{Piece, Pieces};
use super::report::BestValue;
use super::schedule::Schedule;
use crate::integers::Wide;
use crate::kernels::budget::Budget;

/// A function that makes the report of one piece, given the best value of the earlier starts.
type MakeReport<'a, A> = dyn Fn(&mut Piece, &BestValue) -> A + Send + Sync + 'a;

/// An iterator that answers a question about a range of starts, one piece of the range at a time.
/// It yields a [`Report`] for each piece, in order.
///
/// Each job answers the same question as the method or function of the same name. For example,
/// [`Job::longest`] corresponds to [`Survey::longest`](super::Survey::longest). To get the whole
/// answer, call [`run`](Self::run), which merges the reports in order. If you iterate instead, you
/// can show or save the progress between pieces. To split the work between machines, use
/// [`shard`](Self::shard).
///
/// The size of a piece is chosen so that the piece takes a fraction of a second. A single slow
/// start can still take longer. The sizes depend on timing, so the pieces may differ from run to
/// run.
///
/// If the job comes from a `Survey` that borrows its rule, `'a` is the lifetime of that borrow.
/// Otherwise `'a` can be `'static`.
///
/// ```
/// use collatz_iter::survey::{Job, Report, Verification};
///
/// let mut job = Job::verify(-5_000_000..0);
/// let mut so_far = Verification::default();
/// while let Some(report) = job.next() {
///     so_far.merge(report);
///     println!("verified up to {}", job.remaining().start);
/// }
/// assert_eq!(so_far.exceptions, [-1, -5, -17]);
/// ```
///
/// Each item is the report of one piece, and is not a running total. So `last()` returns the report
/// of the last piece alone. For the answer over the whole range, call [`run`](Self::run).
///
/// A record is a start that beats every earlier start, for example by its peak. A search for
/// records may skip a start if an earlier start is sure to beat it. That earlier start may be in
/// another piece, or in another shard (a part of the range that `shard` selects). So the report of
/// a piece or a shard may differ from the result of searching only that part of the range. The
/// report is exact only after it has been merged with all the earlier reports.
///
/// A job cannot pause within a piece, so async code should run it in a blocking task. In this
/// example, dropping the receiver makes the task end when it next sends a report:
///
/// ```
/// use collatz_iter::survey::{Job, Survey};
/// use tokio::{sync::mpsc, task};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let (sender, mut reports) = mpsc::channel(1);
/// let mut job = Job::peak_records(&Survey::new(1u64..));
/// task::spawn_blocking(move || job.try_for_each(|report| sender.blocking_send(report)));
/// assert_eq!(reports.recv().await.unwrap().records[5].start, 27);
/// # }
/// ```
#[derive(Clone)]
#[must_use = "a job is lazy and does nothing unless it is run"]
pub struct Job<'a, A> {
    schedule: Schedule,
    examine: Arc<MakeReport<'a, A>>,
    /// The best value in the reports that have been yielded.
    best: BestValue,
}

impl<'a, A: Report> Job<'a, A> {
    pub(super) fn new(
        pieces: Pieces,
        examine: impl Fn(&mut Piece, &BestValue) -> A + Send + Sync + 'a,
    ) -> Self {
        Self { schedule: Schedule::new(pieces), examine: Arc::new(examine), best: None }
    }

    /// Returns the next report. `budget` limits the work of this call. If it allows no threads,
    /// the call examines at most one short piece, on the calling thread.
    pub(super) fn next_within(&mut self, budget: &Budget) -> Option<A> {
        // The schedule may examine many pieces in this call. A search is fastest if it knows the
        // latest record, so each piece takes the best value of the finished pieces before it.
        let finished = FinishedPieces::default();
        let (_, mut report) = self.schedule.next(budget, |piece| {
            let mut best = finished.best_before(piece).or_else(|| self.best.clone());
            let mut report = (self.examine)(piece, &best);
            report.drop_beaten_records(&mut best);
            finished.add(piece, best);
            report
        })?;
        // A piece was not compared with those that were examined at the same time. So drop each
        // record that does not beat the records of all the earlier pieces.
        report.drop_beaten_records(&mut self.best);
        Some(report)
    }

    /// Runs the job to its end, and returns the merged report of all the remaining starts.
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// let survey = Survey::new(1..1000);
    /// assert_eq!(Job::longest(&survey).run(), survey.longest());
    /// ```
    #[must_use]
    pub fn run(self) -> A {
        A::merge_all(self)
    }

    /// The starts that the yielded reports do not cover yet.
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::verify(1..=100).remaining(), 1.into()..101.into());
    /// ```
    #[must_use]
    pub fn remaining(&self) -> Range<BigInt> {
        self.schedule.rest()
    }

    /// Divides the remaining starts into `count` consecutive parts, called *shards*, and keeps only
    /// the part with the given index. The first part has the index 0.
    ///
    /// The option `--shard I/N` of the `collatz` command counts from 1, so it corresponds to
    /// `shard(I - 1, N)`.
    ///
    /// Let n be the number of remaining starts. Part i begins at the offset ⌊n·i / count⌋ from the
    /// first remaining start. For example, the three parts of `0..10` are `0..3`, `3..6` and
    /// `6..10`. Later releases will keep these boundaries.
    ///
    /// # Panics
    ///
    /// If `index` is not below `count`.
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Report, Survey};
    ///
    /// let job = Job::peak_records(&Survey::new(1..100_000));
    /// let mut records = job.clone().shard(0, 2).run();
    /// records.merge(job.clone().shard(1, 2).run());
    /// assert_eq!(records, job.run());
    /// ```
    pub fn shard(mut self, index: u64, count: u64) -> Self {
        assert!(index < count, "there is no shard {index} among {count}; the first index is 0");
        let Range { start, end } = self.remaining();
        let boundary = |index: u64| &start + (&end - &start) * index / count;
        self.schedule.restrict(boundary(index)..boundary(index + 1));
        self
    }

    /// Resumes the job, with `next` as its next start. The report `so_far` must be the merged
    /// report of the starts before `next`.
    ///
    /// The job's reports then cover only `next` and the later starts, so merge those reports into
    /// `so_far`. To rebuild a report that you stored, begin with the default report and set its
    /// fields.
    ///
    /// # Panics
    ///
    /// If `next` is outside [`remaining`](Self::remaining). The end of that range is allowed, and
    /// gives a job with no starts left.
    ///
    /// ```
    /// use collatz_iter::survey::{Best, Job, Report, Survey};
    ///
    /// let survey = Survey::new(1..100_000);
    /// let mut interrupted = Job::highest(&survey);
    /// let stored = (interrupted.next().unwrap().record, interrupted.remaining().start);
    ///
    /// let (mut so_far, next) = (Best::default(), stored.1);
    /// so_far.record = stored.0;
    /// so_far.merge(Job::highest(&survey).resume(next, &so_far).run());
    /// assert_eq!(so_far, survey.highest());
    /// ```
    pub fn resume(mut self, next: BigInt, so_far: &A) -> Self {
        let Range { start, end } = self.remaining();
        assert!(start <= next && next <= end, "cannot resume {start}..{end} at {next}");
        // Raise `self.best` to the best value in `so_far`.
        so_far.clone().drop_beaten_records(&mut self.best);
        self.schedule.restrict(next..end);
        self
    }
}

impl<A: Report> Iterator for Job<'_, A> {
    type Item = A;

    fn next(&mut self) -> Option<A> {
        self.next_within(&Budget::ENDLESS)
    }
}

impl<A: Report> FusedIterator for Job<'_, A> {}

impl<A> fmt::Debug for Job<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("remaining", &self.schedule).finish_non_exhaustive()
    }
}

/// The first start of each finished piece, with the best value that was known at the piece's end.
#[derive(Default)]
struct FinishedPieces(Mutex<Vec<(BigInt, Wide)>>);

impl FinishedPieces {
    fn add(&self, piece: &Piece, best: BestValue) {
        let mut pieces = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        pieces.extend(best.map(|best| (piece.starts.start.clone(), best)));
    }

    fn best_before(&self, piece: &Piece) -> BestValue {
        let pieces = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = pieces.iter().filter(|(first, _)| *first < piece.starts.start);
        earlier.map(|(_, best)| best).max_by(|a, b| a.cmp_magnitude(b)).cloned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::survey::pieces::Sizing;

    #[test]
    fn a_piece_takes_the_best_value_of_earlier_pieces_only() {
        let mut pieces = Pieces::new(4.into()..20.into(), Sizing::Fixed { bits: 2 });
        let [first, second, third, fourth] =
            [(); 4].map(|_| pieces.take(&Budget::ENDLESS).unwrap());
        let finished = FinishedPieces::default();
        for (piece, best) in [(&fourth, 90), (&first, -30), (&second, 20)] {
            finished.add(piece, Some(Wide::from_int(best)));
        }
        assert_eq!(finished.best_before(&first), None);
        assert_eq!(finished.best_before(&third), Some(Wide::from_int(-30)));
    }
}
