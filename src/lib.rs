//! The Collatz (3n+1) problem and its (P, a, b) relatives, as lazy, cloneable iterators.
//!
//! # A source, a place to stop, and a question
//!
//! Halve a number if it is even; otherwise triple it and add one. A [`Hailstone`] does that for
//! ever. An adapter says where to stop, and a fold asks the question:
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
//! They are ordinary iterators, so every adapter works. Where do 27 and 30 meet?
//!
//! ```
//! # use collatz_iter::Hailstone;
//! let seen: std::collections::HashSet<u64> = Hailstone::new(27).until_one().collect();
//! assert_eq!(Hailstone::new(30).find(|term| seen.contains(term)), Some(46));
//! ```
//!
//! # The longest chain, three times
//!
//! Which start below a million takes the most steps to reach 1? Visiting every term will do:
//!
//! ```
//! # use collatz_iter::Hailstone;
//! let terms = |&start: &u64| Hailstone::new(start).take_until(|&term| term == 1).count();
//! assert_eq!((1..1_000_000u64).max_by_key(terms), Some(837_799));
//! ```
//!
//! But [`until_one`](Hailstone::until_one) knows where it is going, so its folds jump over many
//! terms at once. They give exactly what walking gives, and [`total_stopping_time`] is one of them:
//!
//! ```
//! use collatz_iter::{prelude::*, total_stopping_time};
//!
//! assert_eq!((1..1_000_000u64).max_by_key(|&start| total_stopping_time(start)), Some(837_799));
//!
//! // Any iterator of starts can take many at once. `max_by_key` gives a tie to the last start.
//! let longest = (1..20u64).total_stopping_times().max_by_key(|&(_, steps)| steps);
//! assert_eq!(longest, Some((19, Some(20))));
//! ```
//!
//! Neighbouring starts share most of their trajectories, which the module `survey` makes use of.
//! It gives a tie to the first start:
//!
//! ```
//! # #[cfg(feature = "std")] {
//! use collatz_iter::survey::{Record, Survey};
//!
//! let longest = Survey::new(1..1_000_000u64).longest();
//! assert_eq!(longest.record, Some(Record { start: 837_799, value: 524 }));
//! # }
//! ```
//!
//! # Never a wrong number
//!
//! Terms have the type of the start, which is any [`Int`]. A bare literal is an `i32`, so write
//! `27u64` for more room. An iterator panics, in release builds too, if it has to hand over a term
//! that does not fit, whether to you or to another adapter; `checked()` gives an [`Overflow`]
//! instead. Terms that its own `count`, `nth`, `last` and other folds pass over need not fit. With
//! a [`BigUint`] or a [`BigInt`] all do, and folds take millions of digits in seconds.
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
//! Negative starts and other rules need not reach 1, so a [`Trajectory`] also ends at zero, at a
//! repeated term, at a halt, or at a limit that you set. Its [`Outcome`] says which. Folds jump under
//! [`Shortcut`], [`General`] and any [`Piecewise`] rule. A [`Rule`] of your own takes single steps.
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
//! A rule by residues is parsed from text. The busy beavers' Antihydra asks whether this one ever
//! has more than twice as many odd terms as even ones:
//!
//! ```
//! use collatz_iter::{Hailstone, Piecewise};
//!
//! let hydra: Piecewise = "2k -> 3k, 2k+1 -> 3k+1".parse()?;
//! let parities = Hailstone::with_rule(8u64, &hydra).parities().take(1 << 19);
//! assert_eq!(parities.map(|odd| if odd { -1 } else { 2 }).sum::<i64>(), 260_347);
//! # Ok::<(), collatz_iter::PiecewiseError>(())
//! ```
//!
//! # Backwards
//!
//! A [`ReverseTree`] yields every start that leads to a root, nearest first:
//!
//! ```
//! use collatz_iter::ReverseTree;
//!
//! assert_eq!(ReverseTree::new(1).levels().nth(7), Some(vec![128, 21, 20, 3]));
//! ```
//!
//! # As streams
//!
//! The [`prelude`] gives every iterator `take_until`, `records_by_key`, the stopping times and
//! `into_stream`, and every stream their like. These streams return `Pending` now and then, so
//! other tasks run and timeouts work. To consume one, add the crate `futures` for its `StreamExt`, and any
//! runtime.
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
//! | `rayon` | surveys on every thread of the current rayon pool, and huge starts on two |
//! | `fft` | faster multiplication for huge terms |
//! | `serde` | `Serialize` and `Deserialize` for outcomes, summaries, nodes, reports and rules, with starts, terms and peaks as decimal strings |
//! | `cli` | the `collatz` command, with all of the above |

#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;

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
    Checked, Parities, RecordsByKey, Residues, StoppingTimes, TakeUntil, TotalStoppingTimes,
    Trajectory,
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

/// The extension traits, for a glob import.
///
/// ```
/// use collatz_iter::prelude::*;
///
/// assert!([3, 1, 4, 1, 5].into_iter().records_by_key(|&n| n).eq([3, 4, 5]));
/// ```
pub mod prelude {
    pub use crate::iter::adapters::CollatzIterator;
    #[cfg(feature = "std")]
    #[doc(no_inline)]
    pub use crate::stream::{CollatzStream, IntoStream};
}

/// Runs the code in the manual as tests.
#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/coming-from.md")]
mod manual {}
