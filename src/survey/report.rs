//! The trait [`Report`]. A report is the answer to a question about a range of starts.
//!
//! A range is examined in short pieces, and each piece gives one report. [`Report::merge`] joins
//! those reports.
//!
//! Some reports compare the starts by a value, such as the stopping time. A *record* is a start
//! whose value is greater than that of every earlier start. Whether a start is a record depends on
//! the earlier pieces too. The private trait [`SealedReport`] carries the best value so far from
//! one report to the next.

use crate::integers::Wide;

/// The best value among the earlier starts, or `None` if no earlier start has a value. "Best" means
/// greatest in magnitude. If a start cannot beat this value, a search for records can skip that
/// start.
pub(super) type BestValue = Option<Wide>;

/// The results of a survey for some consecutive starts. The trait is sealed.
///
/// The default value is the report of an empty range, and merging is associative. So you can cut a
/// range anywhere: if you merge the reports of the parts in order, you get the report of the whole
/// range.
///
/// There is one exception. The counts of `find_cycles`, `highest` and `peak_records` leave out the
/// starts that fall to an earlier start of the same survey. Separate surveys of the parts therefore
/// find the same cycles and records, but count more starts. The parts of one [`Job`](super::Job),
/// such as its shards, give the same counts too.
///
/// ```
/// use collatz_iter::survey::{Report, Survey};
///
/// let mut histogram = Survey::new(1..50).histogram();
/// histogram.merge(Survey::new(50..100).histogram());
/// assert_eq!(histogram, Survey::new(1..100).histogram());
/// ```
#[expect(private_bounds, reason = "it seals the trait")]
pub trait Report: SealedReport + Clone + Default + Send + 'static {
    /// Merges `later` into this report. The starts of `later` must come after the starts of this
    /// report.
    ///
    /// ```
    /// use collatz_iter::survey::{Report, Survey};
    ///
    /// // 18 and 19 tie, and the earlier start keeps the record.
    /// let mut longest = Survey::new(1..=18).longest();
    /// longest.merge(Survey::new(19..=20).longest());
    /// assert_eq!(longest.record.unwrap().start, 18);
    /// ```
    fn merge(&mut self, later: Self);
}

/// The private part of [`Report`].
pub(super) trait SealedReport: Sync {
    /// Removes from this report each record that does not beat `best`. If any record remains,
    /// `best` becomes the value of the last record. If this kind of report has no records, the
    /// method does nothing.
    fn drop_beaten_records(&mut self, _best: &mut BestValue) {}

    /// Merges `reports`, in order.
    fn merge_all(reports: impl Iterator<Item = Self>) -> Self
    where
        Self: Report,
    {
        let mut whole = Self::default();
        reports.for_each(|report| whole.merge(report));
        whole
    }
}
