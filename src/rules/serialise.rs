//! Rules in serde's formats. They are checked as they are read.

use alloc::string::String;

use num_bigint::BigInt;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{General, ParityVector, Piecewise};
use crate::integers::decimal::Decimal;

#[derive(Serialize, Deserialize)]
#[serde(rename = "General")]
struct Parameters {
    p: Decimal<BigInt>,
    a: Decimal<BigInt>,
    b: Decimal<BigInt>,
}

/// As its parameters `p`, `a` and `b`.
impl Serialize for General {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [p, a, b] = <[&BigInt; 3]>::from(self.parameters()).map(|n| Decimal(n.clone()));
        Parameters { p, a, b }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for General {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Parameters { p, a, b } = Parameters::deserialize(deserializer)?;
        Self::new(p.0, a.0, b.0).map_err(D::Error::custom)
    }
}

macro_rules! as_text {
    ($($type:ident)*) => {$(
        /// As its text.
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
