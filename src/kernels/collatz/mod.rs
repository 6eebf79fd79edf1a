//! The kernels that work only for the rule 3n+1.
//!
//! Because the rule is fixed, they can use tables that are built at compile time. `word` and
//! `peaks` follow one start in machine integers. `lanes` follows many terms at once with vector
//! instructions. `range` measures many consecutive starts, and `sieve` checks that they all fall
//! below themselves.
//!
//! These kernels count *halvings*. A halving is one step of the shortcut rule: n/2 for even n, and
//! (3n+1)/2 for odd n. They also count the odd steps, because the standard rule takes two steps for
//! each of those. For example, 3 → 5 → 8 → 4 is three halvings, two of them odd, and so five
//! standard steps.
//!
//! A term that is too large for these kernels is passed to the general [`engine`](super::engine).

pub(crate) mod lanes;
mod peaks;
mod prefix;
#[cfg(feature = "std")]
pub(crate) mod range;
#[cfg(feature = "std")]
pub(crate) mod sieve;
mod table;
mod witnesses;
mod word;

pub(crate) use peaks::{WordPeak, peak_of};
#[cfg(feature = "std")]
pub(crate) use prefix::Prefix;
pub(crate) use prefix::Side;
pub(crate) use word::{steps_below_start, steps_to_one};

pub(crate) use super::engine::Counting;
