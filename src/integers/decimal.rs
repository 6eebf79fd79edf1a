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
    map: BTreeMap<u64, T>, BTreeMap<Key, AsDecimal<T>>,
    |all: BTreeMap<u64, T>| all.into_iter().map(|(key, n)| (Key(key), AsDecimal(n))).collect(),
    |all| all.into_iter().map(|(key, n)| (key.0, n.0)).collect()
}

/// A key of a map, which is read from a number or from a string.
///
/// JSON writes every key as a string, and its reader turns the key back into a number if it is
/// asked for one. But inside `#[serde(flatten)]` or a tagged enum, serde reads the data before it
/// knows the types, and the key stays a string.
#[cfg(feature = "std")]
#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
struct Key(u64);

#[cfg(feature = "std")]
impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a key must be a number of steps")]
        enum Form {
            Number(u64),
            Text(String),
        }
        if !deserializer.is_human_readable() {
            return u64::deserialize(deserializer).map(Self);
        }
        match Form::deserialize(deserializer)? {
            Form::Number(key) => Ok(Self(key)),
            Form::Text(key) => key.parse().map(Self).map_err(D::Error::custom),
        }
    }
}

/// Reads a map whose keys may be strings, and whose values are plain numbers.
#[cfg(feature = "std")]
pub fn counts<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<u64, u64>, D::Error> {
    let counts = BTreeMap::<Key, u64>::deserialize(deserializer)?;
    Ok(counts.into_iter().map(|(key, count)| (key.0, count)).collect())
}
