//! What the library takes from the system: a clock and threads, where there are any.

pub(crate) mod clock;
pub(crate) mod threads;
