//! Serialises and deserialises a [`Cycle`]. Cycles that were stored by release 1.1.0 can be read
//! too.
//!
//! Release 1.1.0 wrote three fields: `least`, `length` and `first_start`. Two counts, `starts` and
//! `odd_steps`, were added later. How they are stored depends on the format:
//!
//! - A human-readable format such as JSON names its fields. In such a format, the two counts are
//!   extra, optional fields.
//! - Some binary formats do not name their fields, so a reader cannot tell how many fields there
//!   are. In every binary format, the two counts are therefore appended to the text of
//!   `first_start`. For example, `"5 306 2"` means that `first_start` is 5, `starts` is 306 and
//!   `odd_steps` is 2.

use num_bigint::BigInt;
use serde::de::{Error, IntoDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Cycle;
use crate::integers::Int;
use crate::integers::decimal::{self, AsDecimal};

/// A cycle in a human-readable format.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Cycle")]
struct FiveFields {
    least: AsDecimal<BigInt>,
    length: u64,
    first_start: String,
    #[serde(default)]
    starts: u64,
    #[serde(default)]
    odd_steps: u64,
}

/// A cycle in a binary format. The text of `first_start` may also hold the two counts.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Cycle")]
struct ThreeFields {
    least: AsDecimal<BigInt>,
    length: u64,
    first_start: String,
}

impl<T: Int> Serialize for Cycle<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { least, length, first_start, starts, odd_steps } = self.clone();
        let least = AsDecimal(least);
        if serializer.is_human_readable() {
            let first_start = first_start.to_string();
            FiveFields { least, length, first_start, starts, odd_steps }.serialize(serializer)
        } else {
            let first_start = format!("{first_start} {starts} {odd_steps}");
            ThreeFields { least, length, first_start }.serialize(serializer)
        }
    }
}

impl<'de, T: Int> Deserialize<'de> for Cycle<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = if deserializer.is_human_readable() {
            FiveFields::deserialize(deserializer)?
        } else {
            let ThreeFields { least, length, first_start } =
                ThreeFields::deserialize(deserializer)?;
            FiveFields { least, length, first_start, starts: 0, odd_steps: 0 }
        };
        // The first word of the text is the start. If the text does not include the two counts,
        // they come from their own fields, which default to 0.
        let mut words = fields.first_start.split(' ');
        let first_word =
            IntoDeserializer::<D::Error>::into_deserializer(words.next().unwrap_or(""));
        let first_start = decimal::deserialize(first_word)?;
        let mut next_word_or =
            |count: u64| words.next().map_or(Ok(count), str::parse).map_err(D::Error::custom);
        Ok(Self {
            least: fields.least.0,
            length: fields.length,
            first_start,
            starts: next_word_or(fields.starts)?,
            odd_steps: next_word_or(fields.odd_steps)?,
        })
    }
}
