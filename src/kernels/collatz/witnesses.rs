//! Witnesses found from parities alone.
//!
//! After k halvings, o of them odd, a term is about 3^o/2^k times the start. The base-2 logarithm
//! of that factor is its *height*, here *coarse*: kept to 12 binary places, and never too low. A witness whose height is
//! below `-MARGIN` is smaller than the start.

use super::Side;
use super::prefix::Prefix;

pub const COARSE_DOUBLING: i32 = 1 << 12;

/// log2(3), rounded up.
pub const COARSE_TRIPLING: i32 = (1.584_962_500_8 * COARSE_DOUBLING as f64) as i32 + 1;

/// Heights ignore the ±1 of each odd step. `MARGIN` covers those of up to `MAX_HALVINGS`, for a
/// start of at least `MIN_START`.
#[cfg(feature = "std")]
pub const MARGIN: i32 = COARSE_DOUBLING >> 8;
#[cfg(feature = "std")]
pub const MAX_HALVINGS: u32 = 512;
#[cfg(feature = "std")]
pub const MIN_START: u128 = 1 << 16;

/// A prefix, and the witnesses that its halvings show.
#[derive(Clone, Copy, Debug)]
pub struct Witnesses {
    pub prefix: Prefix<u64>,
    /// How far the lowest witness so far lies below the first term.
    pub depth: i32,
    /// The height at the beginning of the last run of odd steps.
    run_height: i32,
    /// The even steps since that run.
    even_steps: u32,
}

pub const fn coarse_height(odd_steps: u32, halvings: u32) -> i32 {
    odd_steps as i32 * COARSE_TRIPLING - halvings as i32 * COARSE_DOUBLING
}

impl Witnesses {
    pub const NONE: Self =
        Self { prefix: Prefix::<u64>::EMPTY, depth: 0, run_height: 0, even_steps: 0 };

    /// Calls `visit` for each residue mod 2^`bits` with no witness deeper than `slack`.
    #[cfg(feature = "std")]
    #[inline]
    pub fn explore(side: Side, bits: u32, slack: i32, mut visit: impl FnMut(&Self)) {
        let mut stack: Vec<Self> = vec![Self::NONE];
        while let Some(mut path) = stack.pop() {
            while path.prefix.halvings < bits {
                // A set bit adds an odd power to the term, which flips its parity.
                let is_odd: bool = path.prefix.value & 1 == 1;
                let even: Self = path.refine(is_odd, side);
                if even.depth <= slack {
                    stack.push(even);
                }
                path = path.refine(!is_odd, side);
            }
            visit(&path);
        }
    }

    /// The half of these starts whose next bit is `bit`, after one more halving.
    #[inline]
    pub const fn refine(mut self, bit: bool, side: Side) -> Self {
        let Prefix { odd_steps, halvings, .. } = self.prefix;
        let before: i32 = coarse_height(odd_steps, halvings);
        self.prefix = self.prefix.refine(bit, side);
        if self.prefix.odd_steps > odd_steps {
            if self.even_steps > 0 {
                (self.run_height, self.even_steps) = (before, 0);
            }
            return self;
        }
        self.even_steps += 1;

        // The term itself.
        let mut witness: i32 = before - COARSE_DOUBLING;
        if odd_steps > 0 && self.even_steps.is_multiple_of(2) {
            // This term x is ±2 mod 3, so (2x ∓ 1)/3 steps to it.
            witness = before - COARSE_TRIPLING;
            if self.even_steps == 2 && self.run_height - COARSE_DOUBLING < witness {
                // The run that began at y was followed by two even steps, so (y ∓ 1)/2 joins here.
                witness = self.run_height - COARSE_DOUBLING;
            }
        }
        if -witness > self.depth {
            self.depth = -witness;
        }
        self
    }
}
