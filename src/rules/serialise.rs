//! `Serialize` and `Deserialize` for `General`, `Piecewise` and `ParityVector`.
//!
//! Deserialising goes through `General::new` or through the type's parser. So invalid data gives an
//! error, and can never produce an invalid rule.

use alloc::string::String;

use num_bigint::BigInt;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{General, ParityVector, Piecewise};
use crate::integers::decimal::AsDecimal;

/// The serialised form of a [`General`] rule, with each number as a decimal string.
#[derive(Serialize, Deserialize)]
#[serde(rename = "General")]
struct Parameters {
    p: AsDecimal<BigInt>,
    a: AsDecimal<BigInt>,
    b: AsDecimal<BigInt>,
}

/// The rule is serialised as its parameters `p`, `a` and `b`.
impl Serialize for General {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [p, a, b] = <[&BigInt; 3]>::from(self.parameters()).map(|n| AsDecimal(n.clone()));
        Parameters { p, a, b }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for General {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Parameters { p, a, b } = Parameters::deserialize(deserializer)?;
        Self::new(p.0, a.0, b.0).map_err(D::Error::custom)
    }
}

/// For each given type, implements `Serialize` through `Display`, and `Deserialize` through
/// `FromStr`.
macro_rules! as_text {
    ($($type:ident)*) => {$(
        /// The value is serialised as the string that `Display` writes.
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
            }
        }
    )*};
}

as_text!(Piecewise ParityVector);
