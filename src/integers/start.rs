//! The trait [`Start`], which lets a function take an integer either by value or by reference.
//!
//! Its private supertrait [`IntoInt`] converts both forms to an [`Int`].

use num_bigint::{BigInt, BigUint};

use super::Int;

/// The first term of a trajectory, given as an [`Int`] or as a reference to an `Int`. Functions
/// such as [`stopping_time`](crate::stopping_time) accept either form, and so do the corresponding
/// iterator adapters. The trait is sealed, so other crates cannot implement it.
///
/// ```
/// let starts: Vec<u64> = vec![27, 97];
/// assert_eq!(starts.iter().filter_map(collatz_iter::total_stopping_time).max(), Some(118));
/// ```
#[expect(private_bounds, reason = "it seals the trait")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a start",
    note = "use a primitive integer, `collatz_iter::BigUint` or `collatz_iter::BigInt`, or a reference to one"
)]
pub trait Start: IntoInt {}

/// The private part of [`Start`].
pub(crate) trait IntoInt {
    /// Returns the integer by value. If `self` is a reference, the integer is cloned.
    fn into_int(self) -> impl Int;

    /// Borrows the integer, without cloning it.
    fn as_int(&self) -> &impl Int;
}

impl<T: Int> Start for T {}

impl<T: Int> IntoInt for T {
    #[inline(always)]
    fn into_int(self) -> impl Int {
        self
    }

    #[inline(always)]
    fn as_int(&self) -> &impl Int {
        self
    }
}

// Implements both traits for a reference to each listed type. The compiler would reject one blanket
// implementation for `&T`, because that could overlap with the implementation for `T` above.
macro_rules! borrowed {
    ($($int:ident)*) => {$(
        impl Start for &$int {}

        impl IntoInt for &$int {
            #[inline(always)]
            fn into_int(self) -> impl Int {
                $int::clone(self)
            }

            #[inline(always)]
            fn as_int(&self) -> &impl Int {
                *self
            }
        }
    )*};
}

borrowed!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize BigUint BigInt);
