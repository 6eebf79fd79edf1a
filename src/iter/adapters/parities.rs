use core::iter::FusedIterator;

use super::Residues;
use crate::integers::Int;
use crate::rules::{Rule, Standard};

/// Yields `true` for each odd term and `false` for each even one.
///
/// Made by [`Hailstone::parities`](crate::Hailstone::parities) and
/// [`Trajectory::parities`](crate::Trajectory::parities).
///
/// ```
/// use collatz_iter::Hailstone;
///
/// assert_eq!(Hailstone::new(27u8).until_one().parities().filter(|&odd| odd).count(), 42);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Parities<T, R = Standard>(pub(super) Residues<T, R>);

impl<T: Int, R: Rule> Iterator for Parities<T, R> {
    type Item = bool;

    #[inline(always)]
    fn next(&mut self) -> Option<bool> {
        self.0.next_mod(2).map(|residue| residue == 1)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<bool> {
        self.0.nth(n).map(|residue| residue == 1)
    }

    #[inline]
    fn fold<A, F: FnMut(A, bool) -> A>(self, all: A, mut add: F) -> A {
        self.0.fold_mod(2, all, |all, residue| add(all, residue == 1))
    }

    fn count(self) -> usize {
        self.0.count()
    }

    fn last(self) -> Option<bool> {
        self.0.last().map(|residue| residue == 1)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T: Int, R: Rule> FusedIterator for Parities<T, R> {}
