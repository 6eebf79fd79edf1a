//! Checks that the public types implement the traits that users may rely on.
//!
//! Nothing here runs as a test. If a type loses a trait, this file fails to compile.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::iter::FusedIterator;

use collatz_iter::stream::{IterStream, OutcomeFuture, StoppingTimes, TakeUntilInclusive};
use collatz_iter::*;
use futures::future::FusedFuture;
use futures::stream::FusedStream;

/// The traits that every type in this file must have.
trait Portable: Send + Sync + Unpin + Clone + Debug {}
impl<T: Send + Sync + Unpin + Clone + Debug> Portable for T {}

// A call to one of these functions compiles only if `T` has the listed traits.
const fn value<T: Portable + Eq + Hash>() {}
const fn error<T: Portable + Eq + Error>() {}
const fn iterator<T: Portable + FusedIterator>() {}
const fn stream<T: Portable + FusedStream>() {}
const fn future<T: Portable + FusedFuture>() {}

type Terms = Hailstone<BigInt, General>;
/// A function type for the adapters that take a predicate or a key function.
type Test = fn(&BigInt) -> bool;

const _: () = {
    value::<(Standard, Shortcut, General, Piecewise, End, Outcome, Summary, Node<BigInt>)>();
    error::<Overflow>();
    error::<ParityError>();
    value::<ParityVector>();
    iterator::<TotalStoppingTimes<Terms, BigInt>>();
    iterator::<collatz_iter::StoppingTimes<Terms>>();
    stream::<stream::RecordsByKey<IterStream<Terms>, bool, Test>>();
    error::<RuleError>();
    error::<PiecewiseError>();
    iterator::<Residues<BigInt, Piecewise>>();
    iterator::<survey::Summaries<u64, Piecewise>>();
    value::<(survey::Ends, survey::RecordTable<u8, u64>)>();
    iterator::<Terms>();
    iterator::<Checked<Terms>>();
    iterator::<TakeUntil<Terms, Test>>();
    iterator::<RecordsByKey<Terms, bool, Test>>();
    iterator::<Iterate<u8, fn(&u8) -> u8>>();
    iterator::<Trajectory<BigInt, General>>();
    iterator::<Parities<BigUint>>();
    iterator::<OddTerms<BigInt, General>>();
    iterator::<Values<ReverseTree<u64>>>();
    iterator::<Values<DepthFirst<u64>>>();
    iterator::<Levels<u64>>();
    iterator::<Widths<u64>>();
    stream::<IterStream<Terms>>();
    stream::<TakeUntilInclusive<IterStream<Terms>, Test>>();
    stream::<StoppingTimes<IterStream<Terms>, BigInt>>();
    future::<OutcomeFuture<BigInt, General>>();
    future::<stream::SummaryFuture<BigInt, General>>();
    iterator::<survey::Survey<BigInt, General>>();
    iterator::<survey::Job<'static, survey::Cycles<u64>>>();
    iterator::<survey::Records<BigInt>>();
    iterator::<survey::ResidueClasses>();
    value::<(survey::Histogram, survey::Best<u8, u64>, survey::Verification<i8>)>();
    value::<(survey::Cycles<i8>, survey::ResidueClass)>();
};

/// The public types that can hold a reference, apart from `IterStream`, each with the lifetime `'a`.
type Borrowing<'a> = (
    (Hailstone<u8, &'a General>, Trajectory<u8, &'a General>, Parities<u8, &'a General>),
    (ReverseTree<u8, &'a General>, Levels<u8, &'a General>, DepthFirst<u8, &'a General>),
    (survey::Survey<u8, &'a General>, survey::Job<'a, survey::Histogram>),
    (OutcomeFuture<u8, &'a General>, StoppingTimes<&'a u8, u8>),
);

/// This compiles only if all those types are covariant, which means that a value with a long
/// lifetime can be used where a shorter lifetime is expected.
const _: for<'a> fn(Borrowing<'static>, &'a ()) -> Borrowing<'a> = |long, _| long;
