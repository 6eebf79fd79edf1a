//! The API as its users write it.

mod basics;
mod batches;
mod rules;
