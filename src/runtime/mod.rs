//! The two services that the library needs from the operating system: a clock and threads.
//!
//! Some targets, such as wasm32-unknown-unknown, have neither. These modules handle that case, so
//! that the rest of the crate can run there too.

pub(crate) mod clock;
pub(crate) mod threads;
