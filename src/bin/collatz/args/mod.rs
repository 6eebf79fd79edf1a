//! The arguments that several commands share.

mod bounds;
mod rule;
mod tree;

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

pub use bounds::Bounds;
use clap::builder::{PathBufValueParser, TypedValueParser};
pub use rule::{NoRuleFlags, RuleFlags, SetupFlags};
pub use tree::{MAX_DEPTH, TreeFlags};

use crate::number::Number;

/// Puts a space before a negative number or expression, so that clap does not take it for a flag.
pub fn shield_negative(argument: OsString) -> OsString {
    match argument.as_encoded_bytes() {
        [b'-', b'0'..=b'9' | b'(' | b'.' | b' ', ..] => OsString::from_iter([" ".into(), argument]),
        _ => argument,
    }
}

/// Reads a path, undoing [`shield_negative`].
pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(|path| match path.to_str() {
        Some(shielded) if shielded.starts_with(" -") => shielded[1..].into(),
        _ => path,
    })
}

/// Reads a number, in any of its forms, that must lie in `range`.
pub fn count(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| {
        let count = u64::try_from(text.parse::<Number>()?.value).ok();
        let (least, most) = (range.start(), range.end());
        count
            .filter(|count| range.contains(count))
            .ok_or(format!("it must be from {least} to {most}"))
    }
}
