use alloc::string::String;
use core::error::Error;
use core::fmt;

/// Why text or triples are no [`Piecewise`](crate::Piecewise) rule. Its message names the residue
/// or the text at fault, and the way out.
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

/// A [`PiecewiseError`] with a formatted message.
macro_rules! refusal {
    ($($message:tt)*) => {
        PiecewiseError(alloc::format!($($message)*))
    };
}

pub(super) use refusal;
