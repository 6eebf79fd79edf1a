//! The API as its users write it.

mod basics;
mod rules;
