//! The trait [`Int`]. A term can have any integer type that implements this trait.
//!
//! `Int` has the few public operations that a rule needs. These operations use 64-bit arithmetic if
//! the numbers fit, and wider arithmetic otherwise. They are written only once for all types, and
//! call the methods of the private supertrait [`Repr`]. Each integer type has its own
//! implementation of `Repr`.

use core::fmt::{Debug, Display};
use core::hash::Hash;

use num_bigint::BigInt;

use super::{Overflow, Wide};

/// An integer type that terms can have. These types are the primitive integers,
/// [`BigUint`](crate::BigUint) and [`BigInt`].
///
/// The trait is sealed, so other crates cannot implement it. Use its methods to write a
/// [`Rule`](crate::Rule) of your own. The trait has no arithmetic operators, because operators on
/// primitive integers silently wrap on overflow in release builds. Instead, call
/// [`residue`](Int::residue) to decide which formula applies, and compute the next term with
/// [`mul_add_div`](Int::mul_add_div).
///
/// ```
/// use collatz_iter::{Int, Overflow};
///
/// fn shortcut<T: Int>(n: &T) -> Result<T, Overflow> {
///     match n.residue(2) {
///         0 => n.mul_add_div(1, 0, 2),
///         _ => n.mul_add_div(3, 1, 2),
///     }
/// }
///
/// assert_eq!(shortcut(&7), Ok(11));
/// assert!(shortcut(&201u8).is_err());
/// ```
#[expect(private_bounds, reason = "it seals the trait and hides the crate's own methods")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a term",
    note = "use a primitive integer, `collatz_iter::BigUint` or `collatz_iter::BigInt`, by value"
)]
pub trait Int: Repr + Clone + Ord + Hash + Debug + Display + Send + Sync + Unpin + 'static {
    /// The remainder of `self` divided by `modulus`. It is in `0..modulus` even if `self` is
    /// negative.
    ///
    /// # Panics
    ///
    /// If `modulus` is 0.
    ///
    /// ```
    /// use collatz_iter::Int;
    ///
    /// assert_eq!((7.residue(3), (-7).residue(3)), (1, 2));
    /// ```
    #[inline]
    fn residue(&self, modulus: u64) -> u64 {
        assert!(modulus != 0, "the modulus must not be 0");
        if modulus.is_power_of_two() {
            // The modulus divides 2^64, so the low 64 bits determine the residue.
            return self.low_bits() & (modulus - 1);
        }
        match (self.as_word(), i64::try_from(modulus)) {
            (Some(n), Ok(modulus)) => n.rem_euclid(modulus) as u64,
            _ => self.wide_residue(modulus),
        }
    }

    /// `(multiplier·self + addend) / divisor`, rounded down.
    ///
    /// # Errors
    ///
    /// If the result does not fit `Self`. The product and the sum need not fit.
    ///
    /// # Panics
    ///
    /// If `divisor` is 0.
    ///
    /// ```
    /// use collatz_iter::Int;
    ///
    /// assert_eq!(169u8.mul_add_div(3, 1, 2), Ok(254));
    /// assert!(169u8.mul_add_div(3, 1, 1).is_err());
    /// ```
    #[inline]
    fn mul_add_div(&self, multiplier: i64, addend: i64, divisor: u64) -> Result<Self, Overflow> {
        assert!(divisor != 0, "the divisor must not be 0");
        let sum = |n: i64| n.checked_mul(multiplier)?.checked_add(addend);
        match (self.as_word().and_then(sum), i64::try_from(divisor)) {
            (Some(sum), _) if divisor.is_power_of_two() => {
                Self::fit_small((sum >> divisor.trailing_zeros()).into())
            }
            (Some(sum), Ok(divisor)) => Self::fit_small(sum.div_euclid(divisor).into()),
            _ => wide_mul_add_div(self.clone(), multiplier, addend, divisor),
        }
    }

    /// The same number as a [`BigInt`], for arithmetic that the other methods do not cover.
    ///
    /// ```
    /// use collatz_iter::{BigInt, Int};
    ///
    /// fn square_above_one<T: Int>(n: &T) -> Result<T, collatz_iter::Overflow> {
    ///     let n = n.to_big();
    ///     T::from_big(if n > BigInt::from(1) { n.pow(2) } else { BigInt::from(1) })
    /// }
    ///
    /// assert_eq!((square_above_one(&15u8), square_above_one(&0u8)), (Ok(225), Ok(1)));
    /// ```
    fn to_big(&self) -> BigInt {
        self.copy_to_big()
    }

    /// Converts a [`BigInt`] to this type. This is the inverse of [`to_big`](Int::to_big).
    ///
    /// # Errors
    ///
    /// If `n` does not fit `Self`.
    ///
    /// ```
    /// use collatz_iter::{BigInt, Int};
    ///
    /// assert_eq!(i8::from_big(BigInt::from(-1)), Ok(-1));
    /// assert!(u8::from_big(BigInt::from(-1)).is_err());
    /// ```
    fn from_big(n: BigInt) -> Result<Self, Overflow> {
        Self::fit_big(n)
    }
}

/// Computes [`Int::mul_add_div`] when an input or an intermediate result does not fit `i64`. The
/// number is passed by value, so that the caller's copy can stay in a register.
#[cold]
fn wide_mul_add_div<T: Int>(
    n: T,
    multiplier: i64,
    addend: i64,
    divisor: u64,
) -> Result<T, Overflow> {
    Wide::from_int(n).mul_add_div(multiplier, addend, divisor).narrow()
}

/// The conversions and basic operations that each integer type provides to the rest of the crate.
///
/// In the names of the methods, "word" means `i64`, "small" means `i128`, and "big" means `BigInt`.
pub(crate) trait Repr: Sized {
    /// The name of the type, for error messages.
    const NAME: &'static str;

    /// The name of a wider type. After an overflow, the panic message suggests that type. It is
    /// `None` for `BigUint` and `BigInt`, which have no fixed width.
    const WIDER: Option<&'static str>;

    /// Returns the number as an `i128`, if it fits.
    fn as_small(&self) -> Option<i128>;

    /// Returns the number as an `i64`, if it fits.
    fn as_word(&self) -> Option<i64>;

    /// Returns a copy of the number as a `BigInt`.
    fn copy_to_big(&self) -> BigInt;

    /// Converts the number to a `BigInt`, reusing its allocation if it has one.
    fn into_big(self) -> BigInt;

    /// Returns the residue mod 2^64, which is the low 64 bits in two's complement.
    fn low_bits(&self) -> u64;

    /// Computes [`Int::residue`], even if the number or the modulus does not fit `i64`.
    fn wide_residue(&self, modulus: u64) -> u64;

    /// Whether this type can hold `n`.
    fn holds(n: &BigInt) -> bool;

    /// Converts an `i128` to this type, if it fits.
    fn fit_small(n: i128) -> Result<Self, Overflow>;

    /// Converts a `BigInt` to this type, if it fits.
    fn fit_big(n: BigInt) -> Result<Self, Overflow>;

    /// Takes one step of the Collatz rule in place. An even n becomes n/2. An odd n becomes 3n+1,
    /// or (3n+1)/2 if `shortcut` is true. If the result does not fit, the number is left unchanged.
    fn halve_or_triple(&mut self, shortcut: bool) -> Result<(), Overflow>;
}
