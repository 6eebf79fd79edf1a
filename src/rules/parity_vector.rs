use alloc::vec::Vec;
use core::error::Error;
use core::fmt::{self, Write};
use core::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;

/// Which of some terms under the [`Shortcut`](crate::Shortcut) rule are odd, and the way back from
/// that to a start or a cycle.
///
/// Collect it from `bool`s, or parse it from 1s for odd terms and 0s for even ones.
///
/// ```
/// use collatz_iter::{Hailstone, ParityVector, Shortcut};
///
/// let parities: ParityVector = Hailstone::with_rule(27, Shortcut).parities().take(5).collect();
/// assert_eq!(parities.to_string(), "11011");
/// assert_eq!(parities.least_start(), 27u8.into());
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct ParityVector(Vec<bool>);

/// 3^o and c, where these parities take n to (3^o·n + c) / 2^k.
fn composed(parities: &[bool]) -> (BigUint, BigUint) {
    match *parities {
        [] | [false] => (BigUint::ONE, BigUint::ZERO),
        [true] => (3u8.into(), BigUint::ONE),
        _ => {
            let (first, second) = parities.split_at(parities.len() / 2);
            let [(power, addend), (later_power, later_addend)] = [first, second].map(composed);
            (power * &later_power, addend * later_power + (later_addend << first.len()))
        }
    }
}

impl ParityVector {
    /// The parities, with `true` for odd.
    ///
    /// ```
    /// let parities: collatz_iter::ParityVector = "110".parse().unwrap();
    /// assert_eq!(parities.as_slice(), [true, true, false]);
    /// ```
    #[must_use]
    pub fn as_slice(&self) -> &[bool] {
        &self.0
    }

    /// The least start, from 0, whose first terms have these parities. For k parities it is below
    /// 2^k, and the other such starts differ from it by multiples of 2^k.
    ///
    /// ```
    /// use collatz_iter::ParityVector;
    ///
    /// let least = |word: &str| word.parse::<ParityVector>().unwrap().least_start();
    /// assert_eq!(["111", "001", "000"].map(least), [7u8, 4, 0].map(Into::into));
    /// ```
    #[must_use]
    pub fn least_start(&self) -> BigUint {
        let (power, addend) = composed(&self.0);
        // The start is -c / 3^o mod 2^k. Newton's step doubles the right bits of -1 / 3^o.
        let low_bits = |n: BigUint, bits: usize| n & ((BigUint::ONE << bits) - 1u8);
        let (mut factor, mut bits): (BigUint, usize) = (BigUint::ONE, 1);
        while bits < self.0.len() {
            bits *= 2;
            factor = low_bits((low_bits(power.clone(), bits) * &factor + 2u8) * factor, bits);
        }
        low_bits(factor * addend, self.0.len())
    }

    /// The one rational n/d that has these parities for ever, as (n, d) in lowest terms, or `None`
    /// if there are no parities. The denominator is odd, and a fraction is odd if its numerator is.
    ///
    /// Since 3(n/d) + 1 is (3n+d)/d, the fraction moves as n does under 3n+d. So each cycle of
    /// rationals is one of integers under that rule, and those of 3n+1 itself have d = 1.
    ///
    /// ```
    /// use collatz_iter::{End, Hailstone, ParityVector, Piecewise};
    ///
    /// let parities: ParityVector = "110100".parse()?;
    /// assert_eq!(parities.cycle(), Some((23.into(), 37u8.into())));
    ///
    /// let lap = Hailstone::with_rule(23, "n/2, (3n+37)/2".parse::<Piecewise>()?).until_repeat();
    /// assert_eq!(lap.outcome().end, End::Cycle { length: 6 });
    /// assert_eq!(lap.parities().take(6).collect::<ParityVector>(), parities);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn cycle(&self) -> Option<(BigInt, BigUint)> {
        if self.0.is_empty() {
            return None;
        }
        let (power, addend) = composed(&self.0);
        let denominator: BigInt = (BigInt::ONE << self.0.len()) - BigInt::from(power);
        let common: BigUint = addend.gcd(denominator.magnitude());
        Some((
            denominator.signum() * BigInt::from(addend / &common),
            denominator.magnitude() / common,
        ))
    }
}

impl FromIterator<bool> for ParityVector {
    fn from_iter<I: IntoIterator<Item = bool>>(parities: I) -> Self {
        Self(parities.into_iter().collect())
    }
}

impl FromStr for ParityVector {
    type Err = ParityError;

    fn from_str(text: &str) -> Result<Self, ParityError> {
        let parity = |(index, found): (usize, char)| match found {
            '0' | '1' => Ok(found == '1'),
            _ => Err(ParityError { index, found }),
        };
        text.chars().enumerate().map(parity).collect()
    }
}

impl fmt::Display for ParityVector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&odd| f.write_char(if odd { '1' } else { '0' }))
    }
}

impl fmt::Debug for ParityVector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ParityVector({self})")
    }
}

/// Why text is no [`ParityVector`].
///
/// ```
/// let error = "102".parse::<collatz_iter::ParityVector>().unwrap_err();
/// assert!(error.to_string().starts_with("character 3 is '2'"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ParityError {
    index: usize,
    found: char,
}

impl fmt::Display for ParityError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (place, found): (usize, char) = (self.index + 1, self.found);
        write!(f, "character {place} is {found:?}; write 1 for an odd term and 0 for an even one")
    }
}

impl Error for ParityError {}
