//! The panic for a fold that could never return, because its iterator has no end.

/// The advice for the terms of a `Hailstone`, and for their residues.
pub const END_THE_TERMS: &str =
    "give the `Hailstone` an ending first, such as `until_one()`, `until_repeat()` or `take(n)`";

/// Panics with a message that names the method `fold` and gives `advice`.
#[cold]
#[track_caller]
pub fn never_returns(fold: &str, advice: &str) -> ! {
    panic!("`{fold}` would never return, because the iterator is endless: {advice}")
}

/// Defines `count`, `last`, `max` and `min` in the `impl Iterator` of an endless source.
macro_rules! refuse_folds {
    ($advice:expr) => {
        #[track_caller]
        fn count(self) -> usize {
            $crate::iter::endless::never_returns("count", $advice)
        }

        #[track_caller]
        fn last(self) -> Option<Self::Item> {
            $crate::iter::endless::never_returns("last", $advice)
        }

        #[track_caller]
        fn max(self) -> Option<Self::Item> {
            $crate::iter::endless::never_returns("max", $advice)
        }

        #[track_caller]
        fn min(self) -> Option<Self::Item> {
            $crate::iter::endless::never_returns("min", $advice)
        }
    };
}

pub(crate) use refuse_folds;
