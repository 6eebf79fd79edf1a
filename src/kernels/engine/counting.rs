//! The two ways of counting the steps of 3n+1.
//!
//! The kernels work in *halvings*. A halving is one step of the shortcut rule: n/2 for even n, and
//! (3n+1)/2 for odd n. They count the halvings, and the odd steps among them. [`Counting`] converts
//! these two counts to the steps of the rule that the user chose.
//!
//! For example, 3 → 5 → 8 → 4 is three halvings, two of them odd. That is 3 steps of the shortcut
//! rule, and 3 + 2 steps of the standard rule: 3 → 10 → 5 → 16 → 8 → 4.

use super::{Branch, Jump, JumpTable, MIN_BASE, Map};

/// Whether an odd step and the division after it count as two steps or as one.
///
/// It is `pub` only because a hidden method of `Rule` returns it; users cannot name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Counting {
    /// 3n+1 and the division by 2 that follows are two steps.
    Standard,
    /// (3n+1)/2 is one step.
    Shortcut,
}

impl Counting {
    #[inline]
    pub(crate) const fn is_shortcut(self) -> bool {
        matches!(self, Self::Shortcut)
    }

    /// Returns the number of steps in `halvings` halvings, of which `odd_steps` are odd.
    #[inline]
    pub(crate) const fn steps(self, halvings: u64, odd_steps: u64) -> u64 {
        if self.is_shortcut() { halvings } else { halvings + odd_steps }
    }

    /// Returns the rule in the form that the engine runs. Its jump table is built at compile time.
    #[inline]
    pub(crate) fn map(self) -> &'static Map {
        macro_rules! map_with_odd_divisor {
            ($divisor:literal) => {{
                static BRANCHES: [Option<Branch>; 2] =
                    [Some(Branch::new(1, 0, 2)), Some(Branch::new(3, 1, $divisor))];
                static JUMPS: [Jump; MIN_BASE as usize] = jumps(&BRANCHES);
                static TABLE: JumpTable = JumpTable::compiled(&BRANCHES, &JUMPS);
                static MAP: Map = Map::compiled(&BRANCHES, &TABLE);
                &MAP
            }};
        }
        match self {
            Self::Standard => map_with_odd_divisor!(1),
            Self::Shortcut => map_with_odd_divisor!(2),
        }
    }
}

/// Computes the engine's jump for every remainder modulo [`MIN_BASE`].
const fn jumps(branches: &[Option<Branch>]) -> [Jump; MIN_BASE as usize] {
    let mut jumps = [Jump::of(branches, 2, 2, MIN_BASE, 0); MIN_BASE as usize];
    let mut digit = 1;
    while digit < jumps.len() {
        jumps[digit] = Jump::of(branches, 2, 2, MIN_BASE, digit as u64);
        digit += 1;
    }
    jumps
}
