//! Prints integers of any size, in full or shortened.
//!
//! A long `BigInt` is first converted to the `IBig` of the crate dashu-int, because `IBig` produces
//! decimal digits much faster. A shortened number shows only its first and last digits. If the
//! number is very long, those digits can usually be found without computing the digits between
//! them.
//!
//! In text output, long starts and long peaks are shortened. CSV and JSON shorten nothing.

use std::fmt;

use collatz_iter::BigInt;
use dashu_int::IBig;
use num_traits::{Signed, ToPrimitive};

use super::{KEPT_CHARACTERS, shorten};

/// Text output shortens a start that has more characters than this.
pub const MAX_START_LENGTH: usize = 60;

/// Text output shortens a peak that has more characters than this.
const MAX_PEAK_LENGTH: usize = 1000;

/// Converts an integer of dashu-int to the `BigInt` that the library uses.
pub fn to_big(n: IBig) -> BigInt {
    BigInt::from_signed_bytes_le(&n.to_le_bytes())
}

/// Returns the base-10 logarithm of the magnitude of `n`, or 0 if `n` is 0. It converts only the
/// top 64 bits to a float, so it also works when `n` is too large for a float.
pub fn log10(n: &BigInt) -> f64 {
    let dropped = n.bits().saturating_sub(64);
    let top = (n.magnitude() >> dropped).to_f64().unwrap_or(1.0);
    top.max(1.0).log10() + dropped as f64 * 2f64.log10()
}

/// Prints an integer in decimal, with no separators and no leading zeros.
#[derive(Clone, Copy, Debug)]
pub struct Decimal<'a>(pub &'a BigInt);

impl Decimal<'_> {
    /// Appends the decimal form to `text`. For a number that fits `i64`, this is faster than
    /// `write!`.
    pub fn append_to(self, text: &mut Vec<u8>) {
        match i64::try_from(self.0) {
            Ok(word) => text.extend_from_slice(itoa::Buffer::new().format(word).as_bytes()),
            Err(_) => text.extend_from_slice(self.to_string().as_bytes()),
        }
    }

    /// Prints the integer. If it has more than `max_length` characters, its middle digits are left
    /// out.
    ///
    /// Calling [`shorten`] on the full decimal form gives the same text, but is slower for a very
    /// long number. `max_length` must be at least 60, because otherwise `shorten` keeps fewer
    /// characters at each end than [`KEPT_CHARACTERS`].
    fn shortened(self, max_length: usize) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            // A decimal digit holds between 3 and 4 bits. So a number that passes the first test
            // below is certainly short enough. A number that passes the second test is certainly
            // much too long, so only its ends are computed. If the number passes neither test, or
            // if `leading_digits` fails, the number is converted in full and then measured.
            let bits = self.0.bits();
            if bits < 3 * (max_length as u64 - 2) {
                return write!(f, "{self}");
            }
            if bits > 4 * max_length as u64 + 1000
                && let Some((head, digits)) = leading_digits(&self.0.abs())
            {
                let sign = if self.0.is_negative() { "-" } else { "" };
                let head = &head[..KEPT_CHARACTERS - sign.len()];
                let tail = self.0.abs() % BigInt::from(10).pow(KEPT_CHARACTERS as u32);
                return write!(f, "{sign}{head}…{tail:0KEPT_CHARACTERS$} ({digits} digits)");
            }
            f.write_str(&shorten(&self.to_string(), max_length))
        })
    }

    /// Prints the integer in a base from 2 to 36, with lower-case letters for the digits above 9.
    pub fn in_base(self, base: u64) -> impl fmt::Display {
        fmt::from_fn(move |f| match base {
            10 => write!(f, "{self}"),
            _ => write!(
                f,
                "{}",
                IBig::from_le_bytes(&self.0.to_signed_bytes_le()).in_radix(base as _)
            ),
        })
    }

    /// Prints a peak for text output. A very long peak is shortened.
    pub fn as_peak(self) -> impl fmt::Display {
        self.shortened(MAX_PEAK_LENGTH)
    }

    /// Prints a start for text output. A long start is shortened.
    pub fn as_start(self) -> impl fmt::Display {
        self.shortened(MAX_START_LENGTH)
    }
}

/// Returns the first digits of a long positive `n`, and the total number of digits in `n`.
///
/// The function divides `n` by an approximate power of ten. The quotient has about 40 digits, and
/// differs from the exact quotient by at most 1. Only its first 20 digits ([`KEPT_CHARACTERS`]) are
/// needed. If an error of 1 could change those digits, as in 1999…9, the function returns `None`.
/// Otherwise they are exact.
fn leading_digits(n: &BigInt) -> Option<(String, u64)> {
    // The power of ten is computed to this many bits.
    const PRECISION: u64 = 320;
    // The number of decimal digits that the division removes from the end of `n`.
    let dropped = (n.bits() as f64 * std::f64::consts::LOG10_2) as u64 - 2 * KEPT_CHARACTERS as u64;
    // Compute 10^dropped as power·2^shift by repeated squaring, keeping only the top bits. The
    // result is slightly too low. Each squaring doubles the relative error. There are at most 64
    // squarings, so the error stays below 2^-250.
    let (mut power, mut shift) = (BigInt::ONE, 0);
    for bit in (0..=dropped.ilog2()).rev() {
        power = &power * &power * if dropped >> bit & 1 == 1 { 10 } else { 1 };
        let excess = power.bits().saturating_sub(PRECISION);
        (power, shift) = (power >> excess, 2 * shift + excess);
    }
    let estimate = (n >> shift) / power;
    let [low, high] = [-1, 1].map(|error: i8| (&estimate + error).to_string());
    (low[..KEPT_CHARACTERS] == high[..KEPT_CHARACTERS])
        .then(|| (low.clone(), low.len() as u64 + dropped))
}

impl fmt::Display for Decimal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match i128::try_from(self.0) {
            Ok(small) => small.fmt(f),
            Err(_) => IBig::from_le_bytes(&self.0.to_signed_bytes_le()).fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn a_number_is_shortened_as_its_full_text_would_be() {
        let exponents = (50..70).chain([200, 380, 999, 1000, 1001, 1600, 9999]);
        for (base, exponent, offset, sign) in iproduct!([2, 7, 10], exponents, [-1, 0, 1], [1, -1])
        {
            let n = (BigInt::from(base).pow(exponent) + offset) * sign;
            for max_length in [60, 1000] {
                assert_eq!(
                    Decimal(&n).shortened(max_length).to_string(),
                    shorten(&n.to_string(), max_length)
                );
            }
        }
    }
}
