//! A hint for the optimiser.

/// Marks the calling branch as rare. It stands in for `core::hint::cold_path`, which needs Rust
/// 1.95.
#[cold]
#[inline]
pub const fn cold_path() {}
