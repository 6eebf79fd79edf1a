//! The type [`Record`].
//!
//! Starts are compared by a value, such as the stopping time. One start *beats* another if its
//! value has a greater magnitude. A *record* is a start that beats every earlier start.

use crate::integers::{Int, Wide};
use crate::survey::report::BestValue;

/// A start and its value, such as its stopping time. The value has a greater magnitude than the
/// value of any earlier start in the range.
///
/// ```
/// use collatz_iter::survey::{Record, Survey};
///
/// let records = Survey::new(1..=100).records().records;
/// assert_eq!(records.last(), Some(&Record { start: 97, value: 118 }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int, V: Int"))]
pub struct Record<T, V> {
    /// The first term of the trajectory.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub start: T,
    /// The peak of the start, or its number of steps to the ending, such as its stopping time.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub value: V,
}

impl<T, V: Int> Record<T, V> {
    /// If this record's value beats `best`, stores the value in `best` and returns true. The value
    /// beats `best` if `best` is `None` or has a smaller magnitude.
    pub(super) fn raises(&self, best: &mut BestValue) -> bool {
        let value = Wide::of(&self.value);
        let wins = value.beats(best.as_ref());
        if wins {
            *best = Some(value);
        }
        wins
    }
}
