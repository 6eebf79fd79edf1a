/// The side of zero that a trajectory is on. Under 3n+1 it never changes, and the magnitude m of a
/// negative term steps as under 3m-1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Positive,
    Negative,
}

impl Side {
    /// The magnitude after one halving: m/2, or (3m±1)/2 for odd m.
    #[inline]
    pub const fn halving(self, magnitude: u128) -> u128 {
        let risen = magnitude + magnitude / 2 + matches!(self, Self::Positive) as u128;
        if magnitude & 1 == 1 { risen } else { magnitude / 2 }
    }

    /// Whether a magnitude with this residue mod 9 is a term that a smaller start rises to:
    /// 2n+1 to 3n+2, or 8n+3 to 9n+4.
    #[cfg(feature = "std")]
    pub const fn follows_smaller(self, mod_9: u32) -> bool {
        let signed = if matches!(self, Self::Positive) { mod_9 % 9 } else { 9 - mod_9 % 9 };
        signed % 3 == 2 || signed == 4
    }
}
