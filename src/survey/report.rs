//! The trait [`Report`], which the answer to every question about a range implements.
//!
//! A range is examined in pieces, and each piece gives one report. [`Report::merge`] joins those
//! reports. The private trait [`Competes`] passes the best value so far from one piece to the next,
//! which a search for records needs.

use crate::integers::Wide;

/// The best value among the earlier starts, if any of them has a value. A search for records can
/// drop a start as soon as that start is sure not to beat this value.
pub(super) type BestValue = Option<Wide>;

/// The results of a survey for some consecutive starts. The trait is sealed.
///
/// The default value is the report of an empty range, and merging is associative. So you can cut a
/// range anywhere: merging the reports of the parts in order gives the report of the whole range.
///
/// ```
/// use collatz_iter::survey::{Report, Survey};
///
/// let mut histogram = Survey::new(1..50).histogram();
/// histogram.merge(Survey::new(50..100).histogram());
/// assert_eq!(histogram, Survey::new(1..100).histogram());
/// ```
#[expect(private_bounds, reason = "it seals the trait")]
pub trait Report: Competes + Clone + Default + Send + 'static {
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
pub(super) trait Competes: Sync {
    /// Drops the records that do not beat `best`, and then raises `best` to the greatest remaining
    /// value. For a report without records, this does nothing.
    fn compete(&mut self, _best: &mut BestValue) {}
}
