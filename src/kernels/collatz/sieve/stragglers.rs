//! Following, one at a time, the few starts that outlast the lanes.

use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::{Entry, Lanes, Portable};
use crate::kernels::collatz::witnesses::{MARGIN, MAX_HALVINGS, coarse_height};
use crate::kernels::collatz::word::{MAX_STEPS, WIDE_LIMIT};

/// Looks further than the lanes can, with the whole term.
pub fn has_witness(start: u128, side: Side) -> bool {
    let (table, mut term, mut slack) = (Portable.table(side), start, MARGIN);
    for _ in 0..MAX_HALVINGS / Portable::HALVINGS {
        let Entry { multiplier, addend, odd_steps, depth, .. } =
            Portable.look_up(&table, term as u64);
        if slack < depth as i32 {
            return true;
        }
        if term >= WIDE_LIMIT as u128 {
            break;
        }
        term = (term >> Portable::HALVINGS) * u128::from(multiplier) + u128::from(addend);
        slack += coarse_height(odd_steps as u32, Portable::HALVINGS);
    }
    false
}

/// Whether an exact walk falls below the start within [`MAX_STEPS`] halvings, in machine words.
pub fn falls_soon(start: u128, side: Side) -> bool {
    let terms = itertools::iterate(start, |&term| side.halving(term.min(WIDE_LIMIT as u128)));
    let mut exact = terms.take(MAX_STEPS as usize).take_while(|&term| term < WIDE_LIMIT as u128);
    exact.any(|term| term < start)
}
