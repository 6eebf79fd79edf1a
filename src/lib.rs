//! The Collatz (3n+1) problem and its relatives, as lazy, cloneable iterators.
//!
//! This page is a tutorial. The page [`recipes`] has short answers to common questions.
//!
//! # A source, a place to stop, and a question
//!
//! The Collatz rule halves a number if it is even, and otherwise triples it and adds one. Applying
//! the rule again and again gives a sequence of *terms*. The first term is the *start*. The terms
//! from the start to the place where you stop are its *trajectory*.
//!
//! A [`Hailstone`] is a *source* of terms: an iterator that applies the rule for ever. An adapter
//! such as `until_one` says where to stop. A *fold*, which is a method such as `max` or `count`,
//! then computes one answer:
//!
//! ```
//! use collatz_iter::Hailstone;
//!
//! let terms: Vec<u32> = Hailstone::new(6).until_one().collect();
//! assert_eq!(terms, [6, 3, 10, 5, 16, 8, 4, 2, 1]);
//!
//! assert_eq!(Hailstone::new(27u64).until_one().max(), Some(9232));
//! assert_eq!(Hailstone::new(27u64).take_until(|&term| term > 1000).count(), 37);
//! ```
//!
//! These are ordinary iterators, so all the standard adapters work. This example finds the term at
//! which the trajectories of 27 and 30 meet:
//!
//! ```
//! # use collatz_iter::Hailstone;
//! let seen: std::collections::HashSet<u64> = Hailstone::new(27).until_one().collect();
//! assert_eq!(Hailstone::new(30).find(|term| seen.contains(term)), Some(46));
//! ```
//!
//! # Three ways to find the longest trajectory
//!
//! Which start below 100,000 takes the most steps to reach 1? The simplest way is to visit
//! every term:
//!
//! ```
//! # use collatz_iter::Hailstone;
//! let terms = |&start: &u64| Hailstone::new(start).take_until(|&term| term == 1).count();
//! assert_eq!((1..100_000u64).max_by_key(terms), Some(77_031));
//! ```
//!
//! [`until_one`](Hailstone::until_one) is faster than `take_until`, because the condition for
//! stopping is built into the library, and is not a closure. A fold that follows `until_one` can
//! *jump*: it uses tables to skip ahead instead of computing every term. The answer is the same.
//! The function [`total_stopping_time`] can jump too. It returns the number of steps to 1:
//!
//! ```
//! use collatz_iter::{prelude::*, total_stopping_time};
//!
//! assert_eq!((1..100_000u64).max_by_key(|&start| total_stopping_time(start)), Some(77_031));
//!
//! // This adapter works on many starts at once. 18 and 19 tie, and `max_by_key` returns the last.
//! let longest = (1..20u64).total_stopping_times().max_by_key(|&(_, steps)| steps);
//! assert_eq!(longest, Some((19, Some(20))));
//! ```
//!
//! A `Survey` asks one question about every start of a range. It is faster still, because it shares
//! work between starts whose trajectories merge. If there is a tie, it returns the first start:
//!
//! ```
//! # #[cfg(feature = "std")] {
//! use collatz_iter::survey::{Record, Survey};
//!
//! let longest = Survey::new(1..100_000u64).longest();
//! assert_eq!(longest.record, Some(Record { start: 77_031, value: 350 }));
//! # }
//! ```
//!
//! # Overflow never gives a wrong number
//!
//! Terms have the same type as the start, which can be any [`Int`]. A literal without a suffix is
//! an `i32`, so write `27u64` to allow larger terms.
//!
//! If an iterator has to yield a term that does not fit the type, the iterator panics, even in a
//! release build. It panics even if the term would only be passed to a standard adapter such as
//! `map`. With `checked()`, the iterator yields an [`Overflow`] error instead.
//!
//! The iterator's own folds, such as `count`, `nth` and `last`, do not yield the terms that they
//! skip. So the skipped terms need not fit the type.
//!
//! With a [`BigUint`] or a [`BigInt`] every term fits, and a fold handles a start with millions of
//! digits in seconds.
//!
//! ```
//! use collatz_iter::{BigUint, Hailstone, total_stopping_time};
//!
//! assert!(Hailstone::new(27u8).until_one().checked().any(|term| term.is_err()));
//! assert_eq!(total_stopping_time(27u8), Some(111));
//!
//! let huge = (BigUint::ONE << 100_000u32) - 1u8;
//! assert_eq!(total_stopping_time(huge), Some(1_344_926));
//! ```
//!
//! # Other rules, and other endings
//!
//! If the start is negative or the rule is different, the terms might never reach 1. So a
//! [`Trajectory`], the iterator that `until_one` returns, can end in other ways too: at a 0 that the
//! rule takes to 0, at a repeated term, at a term where the rule halts, or at a limit that you set.
//! Its [`Outcome`] says which of these happened.
//!
//! Folds can jump under the other built-in rules too: [`Shortcut`], [`General`] and [`Piecewise`].
//! Under a [`Rule`] that you implement yourself, a fold computes every term.
//!
//! ```
//! use collatz_iter::{End, General, Hailstone};
//!
//! let rule = General::new(2, 5, 1)?; // n/2 or 5n+1
//! let end = |start| Hailstone::with_rule(start, &rule).until_one().max_steps(1000).outcome().end;
//! assert_eq!([3, 13, 7].map(end), [End::Reached, End::Cycle { length: 10 }, End::Limit]);
//! # Ok::<(), collatz_iter::RuleError>(())
//! ```
//!
//! A `Piecewise` rule has one formula for each remainder of the term by some modulus. Such a rule
//! can be parsed from text.
//!
//! The next example is Antihydra, an open problem about Turing machines. It applies the rule
//! floor(3n/2), beginning at 8. A counter gains 2 for each even term and loses 1 for each odd term.
//! Nobody knows whether the counter ever becomes negative. This code computes the counter after
//! 2^19 terms:
//!
//! ```
//! use collatz_iter::{Hailstone, Piecewise};
//!
//! let hydra: Piecewise = "floor(3n/2)".parse()?;
//! let parities = Hailstone::with_rule(8u64, &hydra).parities().take(1 << 19);
//! assert_eq!(parities.map(|odd| if odd { -1 } else { 2 }).sum::<i64>(), 260_347);
//! # Ok::<(), collatz_iter::PiecewiseError>(())
//! ```
//!
//! # Backwards
//!
//! A [`ReverseTree`] has a number as its root. The tree yields every start whose trajectory passes
//! through the root. The starts that need the fewest steps to reach the root come first. These four
//! starts take seven steps to reach 1:
//!
//! ```
//! use collatz_iter::ReverseTree;
//!
//! assert_eq!(ReverseTree::new(1u64).levels().nth(7), Some(vec![128, 21, 20, 3]));
//! ```
//!
//! # As streams
//!
//! With the [`prelude`] imported, `into_stream` turns any iterator into an async stream. The stream
//! returns `Pending` at short intervals, so other tasks can run and timeouts work. (In a browser,
//! timeouts do not fire, because its executor polls a woken task before any timer.) Adapters such
//! as `records_by_key` and `total_stopping_times` exist for both iterators and streams. To consume
//! a stream, use `StreamExt` from the crate `futures`, with any runtime.
//!
//! ```
//! # #[cfg(feature = "std")] futures::executor::block_on(async {
//! use collatz_iter::prelude::*;
//! use futures::StreamExt;
//!
//! let mut times = (26u64..).into_stream().total_stopping_times();
//! assert_eq!(times.next().await, Some((26, Some(10))));
//! assert_eq!(times.next().await, Some((27, Some(111))));
//! # });
//! ```
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | none | rules, sources, adapters and folds, in `no_std` with `alloc` |
//! | `std` (default) | the modules `stream` and `survey` |
//! | `rayon` | surveys on all threads of the current rayon pool; with `fft`, also for very large terms |
//! | `fft` | faster multiplication for very large terms |
//! | `serde` | `Serialize` and `Deserialize` for outcomes, summaries, nodes, reports and rules |
//! | `cli` | the `collatz` command, with all of the above |
//!
//! With `serde`, starts and terms (including peaks) are written as decimal strings.

#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;

mod hint;
mod integers;
mod iter;
mod kernels;
mod rules;
#[cfg(feature = "std")]
mod runtime;
#[cfg(feature = "std")]
pub mod stream;
#[cfg(feature = "std")]
pub mod survey;

#[doc(no_inline)]
pub use num_bigint::{self, BigInt, BigUint};

pub use crate::integers::{Int, Overflow, Start};
pub use crate::iter::adapters::{
    Checked, OddTerms, Parities, RecordsByKey, Residues, StoppingTimes, TakeUntil,
    TotalStoppingTimes, Trajectory,
};
pub use crate::iter::folds::{stopping_time, total_stopping_time};
pub use crate::iter::sources::{
    DepthFirst, Hailstone, Iterate, Levels, Node, ReverseTree, Values, Widths, iterate,
};
pub use crate::iter::walk::{End, Outcome, Summary};
pub use crate::rules::{
    General, KNOWN_CYCLES, ParityError, ParityVector, Piecewise, PiecewiseError, ReversibleRule,
    Rule, RuleError, RuleFn, Shortcut, Standard, VERIFIED_MAXIMUM, VERIFIED_MINIMUM, rule_fn,
};
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use crate::survey::Survey;

/// The main types and the extension traits, for a glob import.
///
/// ```
/// use collatz_iter::prelude::*;
///
/// assert!(Hailstone::new(7).until_one().records_by_key(|&term| term).eq([7, 22, 34, 52]));
/// ```
pub mod prelude {
    pub use crate::iter::adapters::CollatzIterator;
    #[cfg(feature = "std")]
    #[doc(no_inline)]
    pub use crate::stream::{CollatzStream, IntoStream};
    #[cfg(feature = "std")]
    #[doc(no_inline)]
    pub use crate::survey::Survey;
    #[doc(no_inline)]
    pub use crate::{Hailstone, ReverseTree};
}

// This module exists only in the documentation. Its examples need `std` to run.
#[cfg(doc)]
#[cfg_attr(any(feature = "std", not(doctest)), doc = include_str!("../docs/recipes.md"))]
pub mod recipes {}

/// Runs the code examples in `README.md` and `docs/coming-from.md` as doctests.
#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/coming-from.md")]
mod manual {}
