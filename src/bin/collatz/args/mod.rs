//! The arguments that several commands share, and the helpers that parse them.
//!
//! Each group of flags is a struct. A command includes the group with `#[command(flatten)]`. The
//! methods of the struct turn the flags into values that the library uses, such as a rule.

mod bounds;
mod graph;
mod rule;
mod tips;
mod tree;
mod until;

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

pub use bounds::Bounds;
use clap::builder::{PathBufValueParser, TypedValueParser};
pub use graph::GraphFlags;
pub use rule::{NoRuleFlags, RuleFlags, SetupFlags, UntilFlags};
pub use tips::{add_tip, quoted};
pub use tree::TreeFlags;
pub use until::{Until, UntilParser};

use crate::number::Number;

/// A kind of space that nobody types. The parser of numbers ignores it, as it does any space.
const ESCAPE: &str = "\u{2008}";

/// Puts [`ESCAPE`] before a negative number or expression, such as `-17` or `-(2^5)`. Otherwise clap
/// would read the argument as a flag.
pub fn escape_negative(argument: OsString) -> OsString {
    match argument.as_encoded_bytes() {
        [b'-', b'0'..=b'9' | b'(' | b'.' | b' ', ..] => {
            OsString::from_iter([ESCAPE.into(), argument])
        }
        _ => argument,
    }
}

/// Returns an argument as it was before [`escape_negative`].
pub fn unescape_negative(argument: &str) -> &str {
    argument.strip_prefix(ESCAPE).unwrap_or(argument)
}

/// Returns a parser for a path.
pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new()
        .map(|path| path.to_str().map_or(path.clone(), |it| unescape_negative(it).into()))
}

/// Returns a parser for a whole number that must lie in `range`. The number may be written in any
/// form that [`Number`] accepts, such as `1e6`.
pub fn count(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| {
        let count = u64::try_from(text.parse::<Number>()?.value).ok();
        let (min, max) = (range.start(), range.end());
        count.filter(|count| range.contains(count)).ok_or(format!("it must be from {min} to {max}"))
    }
}
