//! The two ways of counting the steps of 3n+1.
//!
//! The standard rule takes an odd n to 3n+1. The shortcut rule takes it to (3n+1)/2. Both take an
//! even n to n/2. Every step of the shortcut rule divides by 2, so one such step is called a
//! *halving*. The low-level code for 3n+1 counts the halvings, and also counts how many of them
//! begin at an odd term. [`Counting`] converts these two counts to the steps of the rule that the
//! user chose.
//!
//! For example, 3 → 5 → 8 → 4 is three halvings, and two of them begin at an odd term. That is 3
//! steps of the shortcut rule, and 3 + 2 steps of the standard rule: 3 → 10 → 5 → 16 → 8 → 4.

use super::{Branch, Jump, JumpTable, MIN_BASE, Map};

/// Whether 3n+1 and the division by 2 that follows it count as two steps or as one.
///
/// This type is `pub` only because a hidden method of `Rule` returns it. Users cannot name it.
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

    /// Converts a number of halvings to a number of steps. `odd_steps` says how many of those
    /// halvings begin at an odd term.
    #[inline]
    pub(crate) const fn steps(self, halvings: u64, odd_steps: u64) -> u64 {
        if self.is_shortcut() { halvings } else { halvings + odd_steps }
    }

    /// Returns the standard or the shortcut rule as a [`Map`], which is the form that the code for
    /// general rules uses.
    ///
    /// The map has a table of *jumps*, each of which takes several steps at once. For the standard
    /// rule and the shortcut rule, the table is built at compile time.
    #[inline]
    pub(crate) fn map(self) -> &'static Map {
        // The even branch is n/2, and the odd branch is (3n+1)/`$divisor`.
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

/// Computes the jump for every remainder modulo [`MIN_BASE`]. The rule has two `branches`: one for
/// even terms and one for odd terms.
const fn jumps(branches: &[Option<Branch>]) -> [Jump; MIN_BASE as usize] {
    let mut jumps = [Jump::of(branches, 2, 2, MIN_BASE, 0); MIN_BASE as usize];
    let mut digit = 1;
    while digit < jumps.len() {
        jumps[digit] = Jump::of(branches, 2, 2, MIN_BASE, digit as u64);
        digit += 1;
    }
    jumps
}
