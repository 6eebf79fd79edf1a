//! The trait [`Report`], which the answer to every question about a range implements.

use crate::integers::Wide;

/// The best value of the earlier starts, if any of them has one. A search for records can give up
/// on a start as soon as it is sure not to beat this.
pub(super) type BestValue = Option<Wide>;

/// What a survey finds in some of its starts. The trait is sealed.
///
/// The default is the report of no starts, and merging is associative. So however a range is cut,
/// merging the reports of its parts in order gives the report of the whole.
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
    /// Adds the report of the starts that follow this report's own.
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
    /// Drops the records that do not beat `best`, and raises `best` to the best of the others. A
    /// report that has no records does nothing.
    fn compete(&mut self, _best: &mut BestValue) {}
}
