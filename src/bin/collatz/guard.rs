//! The *guard*, which protects the command against a trajectory that never ends.
//!
//! Nobody can tell whether a trajectory ends. So if the user gives no limit and the rule is not
//! 3n+1, the command follows a trajectory only within two limits of its own. They are far beyond any
//! ordinary trajectory that ends. For example, a term of 5n+1 that has risen by 1000 bits comes back
//! with a chance of about 2^-350.
//!
//! The guard never changes a result. A row or a picture says that its trajectory was cut short, and
//! any other command stops with an error.

use collatz_iter::{BigInt, End};

/// Numbers of up to this many bits count as equally large. No survey gets through 2^64 starts, so
/// the guard of a range's first start suits the later starts too.
const MIN_BITS: u64 = 64;

/// The limits on a trajectory for which the user has given none.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    /// The magnitude of a term may be at most 2^`max_bits`.
    pub max_bits: u64,
    pub max_steps: u64,
}

impl Guard {
    /// Returns the guard for `start`, under a rule whose largest number has `rule_bits` bits.
    pub fn new(start: &BigInt, rule_bits: u64) -> Self {
        let max_bits = 3 * start.bits().max(rule_bits).max(MIN_BITS) + 1000;
        Self { max_bits, max_steps: 10_000_000 + 100 * max_bits }
    }

    pub fn max_value(self) -> BigInt {
        BigInt::ONE << self.max_bits
    }

    /// Describes a trajectory that has passed the guard with the given `end`.
    pub fn describe(self, start: &impl std::fmt::Display, end: End) -> String {
        match end {
            End::Escaped => format!(
                "the trajectory of {start} seems to grow for ever, since it has passed 2^{}",
                self.max_bits
            ),
            _ => format!(
                "the trajectory of {start} may never end, since it has taken {} steps",
                self.max_steps
            ),
        }
    }
}

/// Whether a limit or the guard has ended the trajectory, so that its true end is unknown.
pub fn is_cut_short(end: End) -> bool {
    matches!(end, End::Limit | End::Escaped)
}
