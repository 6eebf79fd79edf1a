use super::scope::Scope;
use super::sweep::{Sweep, sweeping};
use crate::integers::Int;
use crate::iter::walk::Summary;
use crate::rules::{Rule, Standard};

/// Every start of a range, in order, with the [`Summary`] of its trajectory to 1.
///
/// Made by [`Survey::summaries`](super::Survey::summaries).
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// assert!(Survey::new(1..=3).summaries().map(|(_, summary)| summary.odd_steps).eq([0, 0, 2]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Summaries<T, R = Standard> {
    pub(super) scope: Scope<R>,
    pub(super) sweep: Sweep<T, Summary>,
}

sweeping!(Summaries, Summary);
