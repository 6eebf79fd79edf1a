//! The starts with the same low bits, and what the halvings that those decide make of them.

use super::Side;

/// The magnitudes `residue` + h·2^`halvings`, whose terms are now `value` + h·`power`.
#[derive(Clone, Copy, Debug)]
pub struct Prefix<N> {
    pub residue: N,
    pub halvings: u32,
    pub odd_steps: u32,
    /// 3^`odd_steps`.
    pub power: N,
    pub value: N,
}

/// A macro rather than a trait, so that tables can be built at compile time.
macro_rules! prefix {
    ($($int:ident)*) => {$(
        #[allow(dead_code, reason = "only surveys use the wider type")]
        impl Prefix<$int> {
            pub const EMPTY: Self = Self { residue: 0, halvings: 0, odd_steps: 0, power: 1, value: 0 };

            /// The half of these starts whose next bit is `bit`, after one more halving.
            #[inline]
            pub const fn refine(self, bit: bool, side: Side) -> Self {
                let value: $int = self.value + bit as $int * self.power;
                let odd: $int = value & 1;
                Self {
                    residue: self.residue | (bit as $int) << self.halvings,
                    halvings: self.halvings + 1,
                    odd_steps: self.odd_steps + odd as u32,
                    power: self.power * (1 + 2 * odd),
                    value: side.halving(value as u128) as $int,
                }
            }
        }
    )*};
}

prefix!(u64 u128);
