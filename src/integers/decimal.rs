//! Starts, terms and peaks as decimal strings, for `#[serde(with = …)]`. Many readers round a long
//! number.

#[cfg(feature = "std")]
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;

use num_bigint::BigInt;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Int;

pub struct Decimal<T>(pub T);

impl<T: Int> Serialize for Decimal<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize(&self.0, serializer)
    }
}

impl<'de, T: Int> Deserialize<'de> for Decimal<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize(deserializer).map(Self)
    }
}

pub fn serialize<S: Serializer>(n: &impl Int, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(n)
}

pub fn deserialize<'de, T: Int, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let n: BigInt = String::deserialize(deserializer)?.parse().map_err(D::Error::custom)?;
    T::from_big(n).map_err(|_| D::Error::custom(format!("a number does not fit `{}`", T::NAME)))
}

/// The same for a container of them.
macro_rules! within {
    ($(#[$attribute:meta])* $module:ident: $container:ty, $wrapped:ty, $wrap:expr, $unwrap:expr) => {
        $(#[$attribute])*
        pub mod $module {
            use super::*;

            #[allow(clippy::ptr_arg, reason = "one signature serves every container")]
            pub fn serialize<T: Int, S: Serializer>(all: &$container, serializer: S) -> Result<S::Ok, S::Error> {
                <$wrapped>::serialize(&$wrap(all.clone()), serializer)
            }

            pub fn deserialize<'de, T: Int, D: Deserializer<'de>>(deserializer: D) -> Result<$container, D::Error> {
                <$wrapped>::deserialize(deserializer).map($unwrap)
            }
        }
    };
}

within!(option: Option<T>, Option<Decimal<T>>, |n: Option<T>| n.map(Decimal), |n| n.map(|n| n.0));
within! {
    #[cfg(feature = "std")]
    vec: Vec<T>, Vec<Decimal<T>>,
    |all: Vec<T>| all.into_iter().map(Decimal).collect(),
    |all| all.into_iter().map(|n| n.0).collect()
}
within! {
    #[cfg(feature = "std")]
    map: BTreeMap<u64, T>, BTreeMap<u64, Decimal<T>>,
    |all: BTreeMap<u64, T>| all.into_iter().map(|(key, n)| (key, Decimal(n))).collect(),
    |all| all.into_iter().map(|(key, n)| (key, n.0)).collect()
}
