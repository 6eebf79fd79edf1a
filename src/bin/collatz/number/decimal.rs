//! Between the library's integers and dashu-int's, which reads and prints huge ones much faster.

use std::fmt;

use collatz_iter::BigInt;
use dashu_int::IBig;
use num_traits::{Signed, ToPrimitive};

use super::{KEPT_CHARACTERS, shorten};

/// Text shortens a start beyond this many characters.
pub const LONGEST_START: usize = 60;

/// And a peak beyond this many. CSV and JSON shorten nothing.
const LONGEST_PEAK: usize = 1000;

pub fn to_big(n: IBig) -> BigInt {
    BigInt::from_signed_bytes_le(&n.to_le_bytes())
}

/// log10 of the magnitude, which is finite beyond a double's range too. It is 0 for 0.
pub fn log10(n: &BigInt) -> f64 {
    let dropped = n.bits().saturating_sub(64);
    let top = (n.magnitude() >> dropped).to_f64().unwrap_or(1.0);
    top.max(1.0).log10() + dropped as f64 * 2f64.log10()
}

/// An integer in canonical decimal.
#[derive(Clone, Copy, Debug)]
pub struct Decimal<'a>(pub &'a BigInt);

impl Decimal<'_> {
    pub fn append_to(self, text: &mut Vec<u8>) {
        match i64::try_from(self.0) {
            Ok(word) => text.extend_from_slice(itoa::Buffer::new().format(word).as_bytes()),
            Err(_) => text.extend_from_slice(self.to_string().as_bytes()),
        }
    }

    /// What [`shorten`] makes of it, for a `most` of 60 or more, without finding every digit.
    fn shortened(self, most: usize) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.0.bits() {
            bits if bits < 3 * (most as u64 - 2) => write!(f, "{self}"),
            bits => match (bits > 4 * most as u64 + 1000).then(|| leading_digits(&self.0.abs())) {
                Some(Some((head, digits))) => {
                    let sign: &str = if self.0.is_negative() { "-" } else { "" };
                    let tail: BigInt = self.0.abs() % BigInt::from(10).pow(KEPT_CHARACTERS as u32);
                    let head: &str = &head[..KEPT_CHARACTERS - sign.len()];
                    write!(f, "{sign}{head}…{tail:0KEPT_CHARACTERS$} ({digits} digits)")
                }
                _ => f.write_str(&shorten(&self.to_string(), most)),
            },
        })
    }

    /// In a base from 2 to 36, with small letters for digits.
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

    /// A peak, for people.
    pub fn peak(self) -> impl fmt::Display {
        self.shortened(LONGEST_PEAK)
    }

    /// A start, for people.
    pub fn start(self) -> impl fmt::Display {
        self.shortened(LONGEST_START)
    }
}

/// The first digits of a long positive `n` and the number of all, unless a carry leaves them in doubt.
fn leading_digits(n: &BigInt) -> Option<(String, u64)> {
    const PRECISION: u64 = 320;
    let dropped: u64 =
        (n.bits() as f64 * std::f64::consts::LOG10_2) as u64 - 2 * KEPT_CHARACTERS as u64;
    // 10^dropped is power·2^shift, too low by less than 2^-250 of itself.
    let (mut power, mut shift): (BigInt, u64) = (BigInt::ONE, 0);
    for bit in (0..=dropped.ilog2()).rev() {
        power = &power * &power * if dropped >> bit & 1 == 1 { 10 } else { 1 };
        let excess: u64 = power.bits().saturating_sub(PRECISION);
        (power, shift) = (power >> excess, 2 * shift + excess);
    }
    let estimate: BigInt = (n >> shift) / power;
    let [low, high]: [String; 2] = [-1, 1].map(|doubt: i8| (&estimate + doubt).to_string());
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
            let n: BigInt = (BigInt::from(base).pow(exponent) + offset) * sign;
            for most in [60, 1000] {
                assert_eq!(Decimal(&n).shortened(most).to_string(), shorten(&n.to_string(), most));
            }
        }
    }
}
