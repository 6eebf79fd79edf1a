//! Serialises integers of any [`Int`] type as decimal strings, for use with `#[serde(with = …)]`.
//!
//! For example, 27 is written as `"27"`. Many JSON parsers would round a long number to floating
//! point, but they leave a string unchanged. The submodules do the same for integers inside an
//! `Option`, a `Vec` or a map.

#[cfg(feature = "std")]
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;

use num_bigint::BigInt;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Int;

/// An integer that is serialised as a decimal string.
pub struct AsDecimal<T>(pub T);

impl<T: Int> Serialize for AsDecimal<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize(&self.0, serializer)
    }
}

impl<'de, T: Int> Deserialize<'de> for AsDecimal<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize(deserializer).map(Self)
    }
}

/// Writes `n` as a decimal string.
pub fn serialize<S: Serializer>(n: &impl Int, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(n)
}

/// Reads a decimal string. It is an error if the number does not fit `T`.
pub fn deserialize<'de, T: Int, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let n: BigInt = String::deserialize(deserializer)?.parse().map_err(D::Error::custom)?;
    T::from_big(n).map_err(|_| D::Error::custom(format!("a number does not fit `{}`", T::NAME)))
}

/// Defines a module that serialises a container of integers. `$container` is the container's type,
/// and `$wrapped` is the same type with each integer inside an [`AsDecimal`]. The function `$wrap`
/// converts `$container` to `$wrapped`, and `$unwrap` converts it back.
macro_rules! container_module {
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

container_module!(option: Option<T>, Option<AsDecimal<T>>, |n: Option<T>| n.map(AsDecimal), |n| n.map(|n| n.0));
container_module! {
    #[cfg(feature = "std")]
    vec: Vec<T>, Vec<AsDecimal<T>>,
    |all: Vec<T>| all.into_iter().map(AsDecimal).collect(),
    |all| all.into_iter().map(|n| n.0).collect()
}
container_module! {
    #[cfg(feature = "std")]
    map: BTreeMap<u64, T>, BTreeMap<u64, AsDecimal<T>>,
    |all: BTreeMap<u64, T>| all.into_iter().map(|(key, n)| (key, AsDecimal(n))).collect(),
    |all| all.into_iter().map(|(key, n)| (key, n.0)).collect()
}
