//! The two forms of 3n+1, whose jump tables are built at compile time.

use super::{Branch, Jump, JumpTable, MIN_BASE, Map};

/// The two ways of counting the steps of 3n+1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// The steps of a walk that divides by 2 `halvings` times and multiplies by 3 `odd_steps` times.
    #[inline]
    pub(crate) const fn steps(self, halvings: u64, odd_steps: u64) -> u64 {
        if self.is_shortcut() { halvings } else { halvings + odd_steps }
    }

    /// The branches and the tables of this form of 3n+1, which the whole process shares.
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

const fn jumps(branches: &[Option<Branch>]) -> [Jump; MIN_BASE as usize] {
    let mut jumps = [Jump::of(branches, 2, 2, MIN_BASE, 0); MIN_BASE as usize];
    let mut digit = 1;
    while digit < jumps.len() {
        jumps[digit] = Jump::of(branches, 2, 2, MIN_BASE, digit as u64);
        digit += 1;
    }
    jumps
}
