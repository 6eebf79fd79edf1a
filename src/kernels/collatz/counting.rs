use crate::kernels::engine::{Branch, Jump, JumpTable, MIN_BASE, Map};

/// The two ways of counting the steps of 3n+1.
///
/// It is `pub` only because a hidden method of `Rule` returns it; users cannot name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counting {
    /// 3n+1 and the halving that follows are two steps.
    Standard,
    /// (3n+1)/2 is one step.
    Shortcut,
}

impl Counting {
    #[inline]
    pub(crate) const fn is_shortcut(self) -> bool {
        matches!(self, Self::Shortcut)
    }

    #[inline]
    pub(crate) const fn steps(self, halvings: u64, odd_steps: u64) -> u64 {
        if self.is_shortcut() { halvings } else { halvings + odd_steps }
    }

    /// The rule as the engine knows it.
    #[inline]
    pub(crate) fn map(self) -> &'static Map {
        macro_rules! compiled {
            ($divisor:literal) => {{
                static BRANCHES: [Option<Branch>; 2] =
                    [Some(Branch::new(1, 0, 2)), Some(Branch::new(3, 1, $divisor))];
                static JUMPS: [Jump; MIN_BASE as usize] = jumps(&BRANCHES);
                static TABLE: JumpTable = JumpTable::compiled(&BRANCHES, &JUMPS);
                static MAP: Map = Map::compiled(&BRANCHES, &TABLE);
                &MAP
            }};
        }
        if self.is_shortcut() { compiled!(2) } else { compiled!(1) }
    }
}

const fn jumps(branches: &[Option<Branch>]) -> [Jump; MIN_BASE as usize] {
    let mut jumps = [Jump::of(branches, 2, 2, MIN_BASE, 0); MIN_BASE as usize];
    let mut digit: usize = 1;
    while digit < jumps.len() {
        jumps[digit] = Jump::of(branches, 2, 2, MIN_BASE, digit as u64);
        digit += 1;
    }
    jumps
}
