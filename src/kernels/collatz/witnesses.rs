//! Finds witnesses from the parities of a trajectory alone, that is, from which terms are odd.
//!
//! A *witness* of a start is a smaller number whose trajectory meets that of the start. If every
//! smaller number is known to reach 1, a witness proves that the start reaches 1 too.
//!
//! After each even step, we can name up to three numbers whose trajectories contain the new term.
//! Each is a *possible witness*: it is a witness if it is smaller than the start. For example, 15
//! goes through 23, 35, 53, 80 and 40 to 20. The possible witnesses at 20 are:
//!
//! - The term 20 itself. It is not a witness here, because it is greater than 15.
//! - (2·20 - 1)/3 = 13. This kind exists when 2, 4, 6, … even steps follow an odd step.
//! - (15 - 1)/2 = 7. This kind exists when two even steps follow a run of odd steps. It is computed
//!   from the first term of the run.
//!
//! To compare these numbers with the start, no term needs to be computed. After k halvings that
//! include o odd steps, a term is about 3^o/2^k times the start. The base-2 logarithm of that
//! factor is the term's *height*, so the start has the height 0. Heights here are *coarse*: they
//! have only 12 binary places, and are rounded up. A number whose height is below `-MARGIN` is
//! certainly smaller than the start, provided that the start is at least `MIN_START` and k is at
//! most `MAX_HALVINGS`. See "Verification" in `docs/algorithms.md`.

use super::Side;
use super::prefix::Prefix;

/// The height of a factor of 2. Heights are integers in units of 2^-12.
pub const COARSE_DOUBLING: i32 = 1 << 12;

/// The height of a factor of 3. That height is log2(3), rounded up.
pub const COARSE_TRIPLING: i32 = (1.584_962_500_8 * COARSE_DOUBLING as f64) as i32 + 1;

/// A bound on the error of a height. The bound is 2^-8, written here in units of 2^-12.
///
/// The error arises because heights ignore the +1 in 3n+1. Until a term falls below its start s,
/// each +1 changes the term by at most one part in 3s. For s ≥ 2^16, 512 such changes add less than
/// 2^-8 to the height.
#[cfg(feature = "std")]
pub const MARGIN: i32 = COARSE_DOUBLING >> 8;
/// The greatest number of halvings for which [`MARGIN`] is large enough.
#[cfg(feature = "std")]
pub const MAX_HALVINGS: u32 = 512;
/// The smallest start for which [`MARGIN`] is large enough.
#[cfg(feature = "std")]
pub const MIN_START: u128 = 1 << 16;

/// A set of starts that have the same low bits. The state also tracks how low the possible
/// witnesses have been.
#[derive(Clone, Copy, Debug)]
pub struct WitnessState {
    pub prefix: Prefix<u64>,
    /// The greatest distance by which a possible witness has been below its *level*. The caller
    /// gives a height as the level for each halving. The first term counts as a possible witness.
    pub depth: i32,
    /// The height of the term that began the latest run of odd steps.
    run_height: i32,
    /// The number of even steps since the latest odd step.
    even_steps: u32,
}

/// Returns the height of the factor 3^`odd_steps`/2^`halvings`.
pub const fn coarse_height(odd_steps: u32, halvings: u32) -> i32 {
    odd_steps as i32 * COARSE_TRIPLING - halvings as i32 * COARSE_DOUBLING
}

impl WitnessState {
    /// All starts, before any halving.
    pub const NONE: Self =
        Self { prefix: Prefix::<u64>::EMPTY, depth: 0, run_height: 0, even_steps: 0 };

    /// Follows each residue mod 2^k for k halvings, where k is `bits`. If the resulting `depth` is
    /// at most `slack`, calls `visit` with the state. `levels[i]` is the level after i halvings.
    ///
    /// The search uses a stack to go through the binary tree of residues. At each node, one value
    /// of the next bit gives an odd step, and the other value gives an even step. An odd step never
    /// changes `depth`, so the search follows that branch at once. The even branch goes on the
    /// stack, unless its `depth` exceeds `slack`.
    #[cfg(feature = "std")]
    #[inline]
    pub fn explore(
        side: Side,
        bits: u32,
        levels: &[i32],
        slack: i32,
        mut visit: impl FnMut(&Self),
    ) {
        let mut stack = vec![Self { depth: levels[0], ..Self::NONE }];
        while let Some(mut path) = stack.pop() {
            while path.prefix.halvings < bits {
                // `value` is the current term of the start whose remaining bits are all 0. Setting
                // the next bit of that start adds a power of 3 to the term, which flips the term's
                // parity. So the step is even if the bit equals the parity of `value`.
                let is_odd = path.prefix.value & 1 == 1;
                let level = levels[path.prefix.halvings as usize + 1];
                let even = path.refine(is_odd, side, level);
                if even.depth <= slack {
                    stack.push(even);
                }
                path = path.refine(!is_odd, side, level);
            }
            visit(&path);
        }
    }

    /// Keeps only the starts whose next bit has the given value, takes one more halving, and
    /// updates `depth`.
    #[inline]
    pub const fn refine(mut self, bit: bool, side: Side, level: i32) -> Self {
        let Prefix { odd_steps, halvings, .. } = self.prefix;
        let before = coarse_height(odd_steps, halvings);
        self.prefix = self.prefix.refine(bit, side);
        if self.prefix.odd_steps > odd_steps {
            if self.even_steps > 0 {
                (self.run_height, self.even_steps) = (before, 0);
            }
            return self;
        }
        self.even_steps += 1;

        // `witness` is the least height among the possible witnesses at this step. The first
        // possible witness is the new term itself.
        let mut witness = before - COARSE_DOUBLING;
        if odd_steps > 0 && self.even_steps.is_multiple_of(2) {
            // An odd step always gives a term that is 2 mod 3, and each pair of even steps keeps
            // that residue. So the new term x is 2 mod 3, and (2x-1)/3 is an integer whose next
            // term is x. The same holds for negative terms, if x is taken with its sign.
            witness = before - COARSE_TRIPLING;
            if self.even_steps == 2 && self.run_height - COARSE_DOUBLING < witness {
                // Let y be the first term of the latest run of odd steps. Two even steps have
                // followed that run, so the trajectory of (y-1)/2 also reaches x.
                witness = self.run_height - COARSE_DOUBLING;
            }
        }
        if level - witness > self.depth {
            self.depth = level - witness;
        }
        self
    }
}
