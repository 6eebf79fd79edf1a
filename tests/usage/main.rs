//! The API as its users write it.

#[allow(deprecated, reason = "it is written against the first release")]
mod basics;
mod batches;
mod endings;
mod endless;
mod guesses;
mod rules;
#[cfg(all(feature = "rayon", feature = "serde"))]
#[allow(clippy::needless_borrows_for_generic_args, reason = "it shows that a borrow serves")]
mod rust_idioms;
mod widths;
