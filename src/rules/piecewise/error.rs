//! The error for an invalid piecewise rule. The error holds only a message. The message is written
//! with the macro `piecewise_error!`, at the place where the problem is found.

use alloc::string::String;
use core::error::Error;
use core::fmt;

/// The error returned when a [`Piecewise`](crate::Piecewise) rule cannot be parsed or built. The
/// message says what is wrong, and often how to correct it.
///
/// ```
/// let error = "3k -> k, 3k+1 -> 4k+1".parse::<collatz_iter::Piecewise>().unwrap_err();
/// assert!(error.to_string().starts_with("no branch covers 2 mod 3"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PiecewiseError(pub(super) String);

impl fmt::Display for PiecewiseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for PiecewiseError {}

/// Makes a [`PiecewiseError`] from the same arguments as `format!`.
macro_rules! piecewise_error {
    ($($message:tt)*) => {
        PiecewiseError(alloc::format!($($message)*))
    };
}

pub(super) use piecewise_error;
