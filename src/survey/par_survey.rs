//! The parallel iterator [`ParSurvey`], which works on a range of starts. It yields each start with
//! the [`Outcome`] of its trajectory.
//!
//! Rayon splits the range in two, and splits those parts again as needed. Each part gets its own
//! [`Sweep`], which computes the outcomes in order. The sequential iterator [`Survey`] uses a
//! `Sweep` in the same way.

use std::iter;
use std::ops::Range;

use num_bigint::BigInt;
use rayon::iter::plumbing::UnindexedConsumer;
use rayon::iter::{IntoParallelIterator, ParallelIterator, split};

use super::Survey;
use super::answers::AnswerKind;
use super::pieces::narrow;
use super::sweep::Sweep;
use crate::integers::Int;
use crate::iter::walk::Outcome;
use crate::rules::{Rule, Standard, erase};

/// The remaining items of a [`Survey`], as a parallel iterator. `collect` keeps their order.
///
/// Made by `into_par_iter`. *Needs the feature `rayon`.*
///
/// ```
/// use collatz_iter::survey::Survey;
/// use rayon::prelude::*;
///
/// let steps: u64 = Survey::new(1..=100).into_par_iter().map(|(_, outcome)| outcome.steps).sum();
/// assert_eq!(steps, 3142);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct ParSurvey<T, R = Standard>(Survey<T, R>);

impl<T: Int, R: Rule + Send + Sync> IntoParallelIterator for Survey<T, R> {
    type Iter = ParSurvey<T, R>;
    type Item = (T, Outcome);

    fn into_par_iter(self) -> ParSurvey<T, R> {
        ParSurvey(self)
    }
}

impl<T: Int, R: Rule + Send + Sync> ParallelIterator for ParSurvey<T, R> {
    type Item = (T, Outcome);

    fn drive_unindexed<C: UnindexedConsumer<Self::Item>>(self, consumer: C) -> C::Result {
        let Survey { scope, rule, .. } = &self.0;
        let outcomes = |part: Range<BigInt>| {
            let mut sweep = Sweep::new(AnswerKind::Outcome, part);
            let outcomes = iter::from_fn(move || sweep.next_outcome(scope, erase(rule)));
            outcomes.map(|(start, outcome)| (narrow(start), outcome))
        };
        split(self.0.sweep.rest(), halves).flat_map_iter(outcomes).drive_unindexed(consumer)
    }
}

/// Splits a range in the middle. If the range has fewer than two starts, returns the whole range
/// and `None`.
fn halves(starts: Range<BigInt>) -> (Range<BigInt>, Option<Range<BigInt>>) {
    let middle: BigInt = (&starts.start + &starts.end) >> 1u8;
    if middle == starts.start {
        (starts, None)
    } else {
        (starts.start..middle.clone(), Some(middle..starts.end))
    }
}
