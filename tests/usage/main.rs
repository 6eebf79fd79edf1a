//! The API as its users write it.

mod basics;
mod batches;
mod endings;
mod endless;
mod guesses;
mod release_2;
mod rules;
#[cfg(all(feature = "rayon", feature = "serde"))]
#[allow(clippy::needless_borrows_for_generic_args, reason = "it shows that a borrow serves")]
mod rust_idioms;
mod searches;
mod widths;
