//! [`ParityVector`], and the arithmetic that recovers a start or a cycle from parities.
//!
//! The shortcut rule takes an even n to n/2, and an odd n to (3n+1)/2. Suppose that we know the
//! parities of the first k terms in the trajectory of n, and that j of those terms are odd. Then
//! the k steps take n to (3^j·n + c)/2^k, where the constant c depends only on the parities. For
//! example, the parities 110 (odd, odd, even) take n to (3n+1)/2, then to (9n+5)/4, and then to
//! (9n+5)/8.
//!
//! - A start n has the given parities if and only if the division by 2^k is exact. In the example,
//!   9n+5 must be a multiple of 8, so n is 3 mod 8.
//! - In a cycle, the k steps lead back to n. Solving n = (3^j·n + c)/2^k gives n = c/(2^k - 3^j).
//!   In the example, n = 5/(8 - 9) = -5.

use alloc::vec::Vec;
use core::error::Error;
use core::fmt::{self, Write};
use core::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;

/// A list of the parities of consecutive terms under the [`Shortcut`](crate::Shortcut) rule. It can
/// find the least start that has these parities, and the cycle that has them.
///
/// Collect it from `bool`s, or parse it from text with 1 for an odd term and 0 for an even one.
///
/// The parities must be those of the shortcut rule, n/2 or (3n+1)/2. A `ParityVector` cannot tell
/// which rule its parities came from. For example, `Hailstone::new(n)` uses the standard rule. If
/// you collect that iterator's parities, the resulting vector will usually not describe n.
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

/// Suppose that there are k parities, and that j of them are odd. Their steps take n to
/// (3^j·n + c)/2^k. This function returns 3^j and c.
///
/// The function calls itself on each half of the parities, so that a long vector needs only a few
/// multiplications of large numbers.
fn compose_steps(parities: &[bool]) -> (BigUint, BigUint) {
    match *parities {
        [] | [false] => (BigUint::ONE, BigUint::ZERO),
        [true] => (3u8.into(), BigUint::ONE),
        _ => {
            let (first, second) = parities.split_at(parities.len() / 2);
            let [(power, addend), (later_power, later_addend)] = [first, second].map(compose_steps);
            // The first half takes n to x = (power·n + addend)/2^first.len(). The second half
            // computes later_power·x + later_addend before it divides. Substituting x gives:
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

    /// The least non-negative start whose first terms under the shortcut rule have these parities.
    ///
    /// For k parities, the least start is below 2^k. All other starts with these parities differ
    /// from it by multiples of 2^k.
    ///
    /// ```
    /// use collatz_iter::ParityVector;
    ///
    /// let least = |word: &str| word.parse::<ParityVector>().unwrap().least_start();
    /// assert_eq!(["111", "001", "000"].map(least), [7u8, 4, 0].map(Into::into));
    /// ```
    #[must_use]
    pub fn least_start(&self) -> BigUint {
        let (power, addend) = compose_steps(&self.0);
        // 2^k must divide power·n + addend, so the start n is -addend/power mod 2^k. Newton's
        // method finds `factor`, which is -1/power mod 2^k. It replaces a guess f by (power·f +
        // 2)·f. If power·f is -1 + e for some error e, then the new guess changes that product to
        // -1 + e². So each iteration doubles the number of correct low bits. The first guess, 1,
        // has one correct bit because `power` is odd.
        let low_bits = |n: BigUint, bits: usize| n & ((BigUint::ONE << bits) - 1u8);
        let (mut factor, mut bits) = (BigUint::ONE, 1);
        while bits < self.0.len() {
            bits *= 2;
            factor = low_bits((low_bits(power.clone(), bits) * &factor + 2u8) * factor, bits);
        }
        low_bits(factor * addend, self.0.len())
    }

    /// Finds the cycle that has these parities, and returns its first term, which may be a
    /// fraction. Returns `None` if the vector is empty.
    ///
    /// The shortcut rule extends to fractions with odd denominators: such a fraction counts as odd
    /// if its numerator is odd. Exactly one of these fractions begins a cycle with the given
    /// parities. It is fully reduced to n/d, and returned as the pair (n, d).
    ///
    /// Since 3(n/d) + 1 = (3n+d)/d, the numerator follows the rule 3n+d. So the numerators in a
    /// cycle of fractions form a cycle of integers under that rule. If d = 1, the result is an
    /// ordinary cycle of 3n+1.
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
        let (power, addend) = compose_steps(&self.0);
        // The fraction is c/(2^k - 3^j). If the denominator is negative, move its sign to the
        // numerator.
        let denominator = (BigInt::ONE << self.0.len()) - BigInt::from(power);
        let common = addend.gcd(denominator.magnitude());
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

/// The error returned when the text of a [`ParityVector`] has a character other than 0 or 1.
///
/// ```
/// let error = "102".parse::<collatz_iter::ParityVector>().unwrap_err();
/// assert!(error.to_string().starts_with("character 3 is '2'"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ParityError {
    /// The position of the invalid character, counted in characters from 0.
    index: usize,
    found: char,
}

impl fmt::Display for ParityError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (place, found) = (self.index + 1, self.found);
        write!(f, "character {place} is {found:?}; write 1 for an odd term and 0 for an even one")
    }
}

impl Error for ParityError {}
