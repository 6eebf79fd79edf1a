//! The API as its users write it.

#[allow(deprecated, reason = "it is written against the first release")]
mod basics;
mod batches;
#[cfg(all(feature = "rayon", feature = "serde"))]
mod habits;
mod rules;
