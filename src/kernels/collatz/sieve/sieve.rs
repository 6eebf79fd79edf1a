//! The sieves, which leave about one start in a thousand to be walked.

use std::ops::RangeInclusive;

use super::look_ahead::LookAhead;
use super::pursuit::{Candidates, Pursuit};
use super::stragglers::{falls_soon, has_witness};
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::witnesses::{MARGIN, MIN_START, Witnesses, coarse_height};
use crate::kernels::collatz::{Prefix, Side};

/// The starts `residue` + h·2^bits, whose terms after the search are `value` + h·3^`odd_steps`.
#[derive(Clone, Copy, Debug)]
struct Class {
    residue: u32,
    odd_steps: u32,
    value: u64,
}

#[derive(Debug)]
pub struct Sieve {
    side: Side,
    /// The low bits that the search decides.
    bits: u32,
    /// The residue classes with no witness so far, in an order that reads the look-ahead straight
    /// through.
    classes: Vec<Class>,
    look_ahead: LookAhead,
    /// For each residue mod 9, which of 64 starts 2^`bits` apart from there pass that sieve.
    open_mod_9: [u64; 9],
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Leftovers {
    /// The starts that passed every sieve.
    pub walked: u64,
    /// Those of them that no quick walk settled.
    pub suspects: Vec<u128>,
}

impl Sieve {
    pub fn new(side: Side, bits: u32, look_ahead_bits: u32) -> Self {
        let stride = ((1u64 << bits) % 9) as u32;
        let open_mod_9 = std::array::from_fn(|first| {
            let open = (0..64).filter(|index| !side.follows_smaller(first as u32 + index * stride));
            open.map(|index| 1 << index).sum()
        });
        let mut classes = Vec::new();
        Witnesses::explore(side, bits, MARGIN, |path| {
            let Prefix { residue, odd_steps, value, .. } = path.prefix;
            classes.push(Class { residue: residue as u32, odd_steps, value });
        });
        let look_ahead = LookAhead::new(side, bits, look_ahead_bits);
        classes.sort_by_cached_key(|class| look_ahead.order(class.value, class.odd_steps));
        Self { side, bits, classes, look_ahead, open_mod_9 }
    }

    /// Settles what it can of `magnitudes`, which are positive and at most 2^40 in number.
    pub fn settle(
        &self,
        instructions: InstructionSet,
        magnitudes: RangeInclusive<u128>,
    ) -> Leftovers {
        let (first, last) = magnitudes.into_inner();
        let mut suspects: Vec<u128> = (first..=last.min(MIN_START - 1)).collect();
        let mut walked = suspects.len() as u64;
        if last >= MIN_START {
            let first = first.max(MIN_START);
            let mut pursuit = Pursuit::new(instructions, self.side, first);
            self.candidates(first..=last, |batch| {
                walked += pursuit.walk(batch);
                suspects.extend(
                    pursuit.survivors.drain(..).filter(|&start| !has_witness(start, self.side)),
                );
            });
        }
        suspects.retain(|&start| !falls_soon(start, self.side));
        Leftovers { walked, suspects }
    }

    /// Reports the starts that pass, in batches, so that their table look-ups overlap.
    #[inline]
    pub(super) fn candidates(
        &self,
        magnitudes: RangeInclusive<u128>,
        mut report: impl FnMut(&[Candidates]),
    ) {
        let (first, last) = magnitudes.into_inner();
        let (bits, span, first_mod_9) = (self.bits, (last - first) as u64, (first % 9) as u64);
        let mut batch = Vec::new();
        for class in &self.classes {
            let mut offset = u64::from(class.residue).wrapping_sub(first as u64) % (1 << bits);
            let power = POWERS_OF_THREE[class.odd_steps as usize];
            let slack = coarse_height(class.odd_steps, bits) + MARGIN;
            // Terms wrap, since only their low bits decide the parities ahead.
            let high = first.wrapping_add(offset.into()) >> bits;
            let mut term = high.wrapping_mul(power.into()).wrapping_add(class.value.into());
            while offset <= span {
                let in_range = u64::MAX >> 63u64.saturating_sub((span - offset) >> bits);
                let open = self.look_ahead.open(term as u64, class.odd_steps)
                    & self.open_mod_9[((first_mod_9 + offset) % 9) as usize]
                    & in_range;
                batch.push(Candidates { open, offset, bits, term, power, slack });
                offset += 64 << bits;
                term = term.wrapping_add(64 * u128::from(power));
            }
            if batch.len() >= 256 {
                report(&batch);
                batch.clear();
            }
        }
        report(&batch);
    }
}
