//! Witnesses found from parities alone.
//!
//! After k halvings, o of them odd, a term is about 3^o/2^k times the start. The base-2 logarithm
//! of that factor is its *height*, here in fixed point and never too low. A witness whose height is
//! below `-MARGIN` is smaller than the start.

use super::Side;
use super::table::POWERS_OF_THREE;

pub const DOUBLING: i32 = 1 << 12;

/// log2(3), rounded up.
pub const TRIPLING: i32 = (1.584_962_500_8 * DOUBLING as f64) as i32 + 1;

/// Heights ignore the ±1 of each odd step. `MARGIN` covers those of up to `MOST_HALVINGS`, for a
/// start of at least `LEAST_START`.
pub const MARGIN: i32 = DOUBLING >> 8;
pub const MOST_HALVINGS: u32 = 512;
pub const LEAST_START: u128 = 1 << 16;

/// The starts `residue` + h·2^`halvings`, whose terms are now `value` + h·3^`odd_steps`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Climb {
    pub residue: u64,
    pub halvings: u32,
    pub odd_steps: u32,
    pub value: u64,
    /// How far the lowest witness so far lies below the first term.
    pub depth: i32,
    /// The height at the beginning of the last run of odd steps.
    run_height: i32,
    /// The even steps since that run.
    even_steps: u32,
}

pub const fn height(odd_steps: u32, halvings: u32) -> i32 {
    odd_steps as i32 * TRIPLING - halvings as i32 * DOUBLING
}

impl Climb {
    /// Calls `visit` for each residue mod 2^`bits` with no witness deeper than `slack`.
    #[inline]
    pub fn explore(side: Side, bits: u32, slack: i32, mut visit: impl FnMut(&Self)) {
        let mut stack = vec![Self::default()];
        while let Some(mut climb) = stack.pop() {
            while climb.halvings < bits {
                let even = climb.then(false, side);
                if even.depth <= slack {
                    stack.push(even);
                }
                climb = climb.then(true, side);
            }
            visit(&climb);
        }
    }

    /// The half of these starts whose next halving is `odd`, after that halving.
    #[inline]
    fn then(mut self, odd: bool, side: Side) -> Self {
        // Adding 2^halvings to the start adds 3^odd_steps to the term, which flips its parity.
        let flip = (self.value ^ u64::from(odd)) & 1;
        let value = self.value + flip * POWERS_OF_THREE[self.odd_steps as usize];
        let before = height(self.odd_steps, self.halvings);
        self.residue |= flip << self.halvings;
        self.halvings += 1;
        if odd {
            self.value = side.halving(u128::from(value | 1)) as u64;
            self.odd_steps += 1;
            if self.even_steps > 0 {
                (self.run_height, self.even_steps) = (before, 0);
            }
            return self;
        }
        self.value = value / 2;
        self.even_steps += 1;

        // The term itself.
        let mut witness = before - DOUBLING;
        if self.odd_steps > 0 && self.even_steps.is_multiple_of(2) {
            // This term x is ±2 mod 3, so (2x ∓ 1)/3 steps to it.
            witness = before - TRIPLING;
            if self.even_steps == 2 {
                // The run that began at y was followed by two even steps, so (y ∓ 1)/2 joins here.
                witness = witness.min(self.run_height - DOUBLING);
            }
        }
        self.depth = self.depth.max(-witness);
        self
    }
}
