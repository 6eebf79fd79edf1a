//! Parses a range of starts. The user gives the range as `LO HI` or as `HI` alone.
//!
//! clap fills positional arguments from the left, so the optional `LO` cannot be declared before
//! `HI`. Instead, clap parses [`TypedBounds`], which has a required bound and then an optional
//! bound. [`Bounds`] then puts the two in increasing order. If there is only one bound, the range
//! begins at 1.

use std::fmt;
use std::ops::RangeInclusive;

use clap::error::ErrorKind;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use collatz_iter::{BigInt, iterate};

use super::tips::quoted_number;
use crate::number::{Number, as_range};

// The bounds as the user typed them. They are not sorted, so `lo` may be the upper bound.
#[derive(Args, Debug)]
struct TypedBounds {
    /// One bound of the range of starts (inclusive); if you give no other bound, the range goes
    /// from 1 to this bound
    #[arg(value_parser = bound)]
    lo: Number,
    /// The other bound (inclusive); the two bounds may come in either order
    #[arg(value_parser = bound)]
    hi: Option<Number>,
}

/// Parses one bound. A range such as `1..10` is refused, because it would be unclear whether the
/// range includes its end. So is `1-10`, which could be a difference.
fn bound(text: &str) -> Result<Number, String> {
    let text = text.trim();
    let example = if let Some((first, last)) = as_range(text) {
        format!("{first} {last}")
    } else if let Some((first, last)) = text.split_once("..") {
        match [first, last.trim_start_matches(['.', '='])].map(quoted_number) {
            [Some(first), Some(last)] => format!("{first} {last}"),
            _ => "1 1000".to_owned(),
        }
    } else {
        return text.parse();
    };
    Err(format!("write the bounds with a space between them, as in `{example}`; both are included"))
}

/// The first and the last start of a range. Both are included, and `first` is not above `last`.
#[derive(Debug)]
pub struct Bounds {
    pub first: Number,
    pub last: Number,
}

impl Bounds {
    pub fn starts(&self) -> RangeInclusive<BigInt> {
        self.first.value.clone()..=self.last.value.clone()
    }

    /// Returns an iterator over the starts. A range of `BigInt` cannot be iterated.
    pub fn each_start(&self) -> impl Iterator<Item = BigInt> {
        iterate(self.first.value.clone(), |start| start + 1).take_while(|it| *it <= self.last.value)
    }
}

impl FromArgMatches for Bounds {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let TypedBounds { lo, hi } = TypedBounds::from_arg_matches(matches)?;
        match hi {
            Some(hi) if lo.value <= hi.value => Ok(Self { first: lo, last: hi }),
            Some(hi) => Ok(Self { first: hi, last: lo }),
            None if lo.value >= BigInt::ONE => {
                Ok(Self { first: "1".parse().expect("1 is a number"), last: lo })
            }
            None => Err(clap::Error::raw(
                ErrorKind::ValueValidation,
                format!(
                    "a range with one bound begins at 1, so the bound must be at least 1, not {lo}; \
                     for any other range, give both bounds"
                ),
            )),
        }
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|bounds| *self = bounds)
    }
}

impl Args for Bounds {
    fn augment_args(command: Command) -> Command {
        TypedBounds::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        TypedBounds::augment_args_for_update(command)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", self.first, self.last)
    }
}
