//! The iterators [`Residues`] and [`Parities`], which divide each term of a trajectory by a fixed
//! modulus and yield the remainder.
//!
//! Both delegate their work to a [`ResidueCursor`], which is not generic. `Parities` passes the
//! constant 2 as the modulus, so that the compiler can optimise the division.

use core::iter::FusedIterator;
use core::marker::PhantomData;

use super::residue_cursor::ResidueCursor;
use crate::integers::Int;
use crate::iter::walk::{Cursor, Plan};
use crate::rules::{Rule, Standard, erase};

/// Yields the remainder (or residue) of each term after division by a fixed modulus.
///
/// Made by [`Hailstone::residues`](crate::Hailstone::residues) and
/// [`Trajectory::residues`](crate::Trajectory::residues).
///
/// ```
/// use collatz_iter::Hailstone;
///
/// assert!(Hailstone::new(27u8).residues(10).take(5).eq([7, 2, 1, 4, 2]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Residues<T, R = Standard> {
    pub(crate) cursor: ResidueCursor,
    pub(crate) rule: R,
    /// The type of the first term. No term is stored as a `T`, so the terms need not fit that type.
    start_type: PhantomData<T>,
}

impl<T: Int, R: Rule> Residues<T, R> {
    /// Creates the iterator for the trajectory that `plan` defines. The iterator continues from the
    /// position of `cursor`.
    #[inline]
    #[track_caller]
    pub(super) fn new(plan: Plan, rule: R, cursor: Cursor<i64>, modulus: u64) -> Self {
        assert!(modulus != 0, "the modulus must not be 0");
        Self { cursor: ResidueCursor::new(plan, cursor, modulus), rule, start_type: PhantomData }
    }
}

impl<T: Int, R: Rule> Iterator for Residues<T, R> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        self.cursor.next(&self.rule, self.cursor.modulus)
    }

    fn nth(&mut self, n: usize) -> Option<u64> {
        self.cursor.nth(&self.rule, n as u64)
    }

    #[inline]
    fn fold<A, F: FnMut(A, u64) -> A>(mut self, total: A, add: F) -> A {
        self.cursor.fold(&self.rule, self.cursor.modulus, total, add)
    }

    #[track_caller]
    fn count(self) -> usize {
        self.cursor.assert_ends("count");
        self.cursor.count(erase(&self.rule))
    }

    #[track_caller]
    fn last(mut self) -> Option<u64> {
        self.cursor.assert_ends("last");
        self.cursor.last(erase(&self.rule))
    }

    #[track_caller]
    fn max(self) -> Option<u64> {
        self.cursor.assert_ends("max");
        self.reduce(Ord::max)
    }

    #[track_caller]
    fn min(self) -> Option<u64> {
        self.cursor.assert_ends("min");
        self.reduce(Ord::min)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.cursor.size_hint()
    }
}

impl<T: Int, R: Rule> FusedIterator for Residues<T, R> {}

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
pub struct Parities<T, R = Standard>(pub(crate) Residues<T, R>);

impl<T: Int, R: Rule> Iterator for Parities<T, R> {
    type Item = bool;

    #[inline(always)]
    fn next(&mut self) -> Option<bool> {
        self.0.cursor.next(&self.0.rule, 2).map(|residue| residue == 1)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<bool> {
        self.0.nth(n).map(|residue| residue == 1)
    }

    #[inline]
    fn fold<A, F: FnMut(A, bool) -> A>(mut self, total: A, mut add: F) -> A {
        self.0.cursor.fold(&self.0.rule, 2, total, |total, residue| add(total, residue == 1))
    }

    #[track_caller]
    fn count(self) -> usize {
        self.0.count()
    }

    #[track_caller]
    fn last(self) -> Option<bool> {
        self.0.last().map(|residue| residue == 1)
    }

    #[track_caller]
    fn max(self) -> Option<bool> {
        self.0.max().map(|residue| residue == 1)
    }

    #[track_caller]
    fn min(self) -> Option<bool> {
        self.0.min().map(|residue| residue == 1)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T: Int, R: Rule> FusedIterator for Parities<T, R> {}
