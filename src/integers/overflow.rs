//! The error [`Overflow`], for a term that does not fit its integer type.
//!
//! An iterator made by `checked()` yields this error. Other iterators panic instead, by calling
//! [`Overflow::panic`]. The error stores the name of the integer type. It also stores the name of a
//! wider type, so that the panic message can suggest that type.

use core::error::Error;
use core::fmt;

use super::Repr;

/// The error for a term that does not fit its integer type. For example, a negative term does not
/// fit an unsigned type.
///
/// [`Rule::step`](crate::Rule::step) returns this error, and the `checked()` iterators yield it.
/// Other iterators panic with its message.
///
/// ```
/// use collatz_iter::Hailstone;
///
/// let overflow = Hailstone::new(27u8).checked().find_map(Result::err).unwrap();
/// assert_eq!(overflow.step(), Some(12));
/// assert_eq!(overflow.to_string(), "the term at step 12 does not fit `u8`");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Overflow {
    /// The name of the type, and the name of the next wider type if there is one.
    names: &'static (&'static str, Option<&'static str>),
    /// The number of steps to the term that does not fit, if that number is known.
    step: Option<u64>,
}

impl Overflow {
    /// The number of steps from the start (or from a tree's root) to the term that does not fit. It
    /// is `None` if the error did not come from an iterator.
    ///
    /// ```
    /// use collatz_iter::{Hailstone, Rule, Standard};
    ///
    /// assert_eq!(Hailstone::new(85u8).checked().nth(1).unwrap().unwrap_err().step(), Some(1));
    /// assert_eq!(Standard.step(&85u8).unwrap_err().step(), None);
    /// ```
    #[must_use]
    pub const fn step(&self) -> Option<u64> {
        self.step
    }

    /// Returns the error for a result that does not fit `T`.
    #[inline]
    pub(crate) const fn of<T: Repr>() -> Self {
        Self { names: const { &(T::NAME, T::WIDER) }, step: None }
    }

    /// Returns a copy of the error, with `step` as the step at which the overflow happened.
    #[inline]
    pub(crate) const fn at(self, step: u64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Panics with the message of this error, and with advice on how to avoid the overflow.
    #[cold]
    #[track_caller]
    pub(crate) fn panic(self) -> ! {
        // A literal such as `27` has the type `i32` by default, so the user may not know which type
        // is in use.
        let literal =
            if self.names.0 == "i32" { ", which is the type of a bare literal" } else { "" };
        // The message below already suggests `BigInt`, so do not name that type a second time.
        let wider = fmt::from_fn(|f| match self.names.1 {
            Some(wider) if wider != "BigInt" => write!(f, "`{wider}`, or from "),
            _ => Ok(()),
        });
        panic!(
            "{self}{literal}: start from {wider}`BigInt`, which holds every term, or iterate with `.checked()`"
        )
    }
}

impl fmt::Display for Overflow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some(step) => write!(f, "the term at step {step} does not fit `{}`", self.names.0),
            None => write!(f, "the result does not fit `{}`", self.names.0),
        }
    }
}

impl Error for Overflow {}
