//! Computes products, powers and quotients of very long integers. The section "Products" of
//! `docs/algorithms.md` describes the methods.
//!
//! A [`Multiplier`] chooses a method by the size of the factors. The module `fourier` multiplies by
//! Fourier transforms, and `exact` multiplies in integer arithmetic. The module `division` builds
//! quotients from products.
//!
//! One product can take a long time. So a `Multiplier` has a *budget*, which is the amount of work
//! that it may do before it pauses. Its functions are `async` only so that they can pause. The same
//! code thus serves two kinds of caller. A blocking method such as `count` sets an unlimited
//! budget, and never pauses. A future sets a small budget, so that other tasks can run during the
//! pauses.

mod division;
mod exact;
#[cfg_attr(not(all(feature = "fft", feature = "std", any(unix, windows))), path = "no_fourier.rs")]
mod fourier;
mod multiplier;

pub use division::{div_rem, split_bits};
pub use multiplier::{Factor, Multiplier};
