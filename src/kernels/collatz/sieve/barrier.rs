//! The type [`Barrier`], which tells a sieve how far a trajectory must fall to be dropped.
//!
//! After k halvings, o of them odd, a trajectory is at the *point* (k, o). The point decides the
//! height of the term, and the number of steps so far. Each possible witness of `witnesses.rs`
//! stands for a point too: the start reaches 1 as if it had come to that witness at that point.
//!
//! | possible witness | point |
//! |---|---|
//! | the term x at (k, o) | (k, o) |
//! | (2x-1)/3 | (k-1, o-1) |
//! | (y-1)/2, where the term y is at (k, o) | (k+1, o) |

use crate::kernels::collatz::witnesses::{MARGIN, MAX_HALVINGS, coarse_height};

/// A height for each number of halvings, called its *level*. A start is dropped if a possible
/// witness within that many halvings is below the level.
#[derive(Debug)]
pub struct Barrier {
    /// The levels never rise. So a level also holds for the points with fewer halvings, and one
    /// comparison serves all the possible witnesses of a jump.
    levels: Vec<i32>,
}

impl Barrier {
    /// Returns the barrier that drops only points for which `survives(k, o)` is false. If a point
    /// survives, so must each point with the same halvings and more odd steps.
    pub fn new(survives: impl Fn(u32, u32) -> bool) -> Self {
        let (mut odd_steps, mut level) = (0, 0);
        let level_at = |halvings: u32| {
            // Find the least number of odd steps that survives. It grows by at most 1.
            odd_steps += 1;
            while odd_steps > 0 && survives(halvings, odd_steps - 1) {
                odd_steps -= 1;
            }
            level = coarse_height(odd_steps, halvings).min(level);
            level
        };
        Self { levels: (0..=MAX_HALVINGS).map(level_at).collect() }
    }

    /// The barrier of verification. It drops a start that has a witness, that is, a possible
    /// witness below the start.
    pub fn below_start() -> Self {
        Self::new(|halvings, odd_steps| coarse_height(odd_steps, halvings) >= -MARGIN)
    }

    /// The levels after the given number of halvings, after one more, and so on.
    #[inline]
    pub fn levels_from(&self, halvings: u32) -> &[i32] {
        &self.levels[halvings as usize..]
    }

    #[inline]
    pub fn level(&self, halvings: u32) -> i32 {
        self.levels[halvings as usize]
    }
}
