//! The [`Sieve`], which drops nearly every start of a range by looking only at its low bits.
//!
//! `witnesses.rs` names *possible witnesses*, which are numbers whose trajectories meet that of a
//! start. The sieve drops a start if one of those is below a [`Barrier`]. Verification puts the
//! barrier at the start itself, so a dropped start reaches 1 if all smaller starts do. A search for
//! the longest trajectory puts it so low that a dropped start cannot beat the record.
//!
//! The work has four stages. Each stage sees fewer starts than the one before, and spends more time
//! on each start:
//!
//! 1. The caller chooses a number `bits`. A start's residue mod 2^`bits` decides which terms are
//!    odd during its first `bits` halvings. List the residues that those halvings do not drop. This
//!    stage runs only once for the whole range.
//! 2. Test the starts that have those residues, 64 at a time, against two bit masks. The first mask
//!    comes from the *look-ahead* tables, which say whether the next few halvings drop a start. The
//!    second mask uses the start mod 9: every positive start that is 2 mod 3 or 4 mod 9 is on the
//!    trajectory of a smaller start.
//! 3. Use vector instructions to follow the starts that pass both masks. In verification, about one
//!    start in a thousand gets this far.
//! 4. Follow the few remaining starts, one at a time. Return any that are still not dropped.
//!
//! For example, in verification with 4 bits, the first stage keeps only the residues 7, 11 and 15
//! mod 16. The starts with the residue 7 are 7, 23, 39, 55 and so on. The mask mod 9 drops 23,
//! because one halving takes 15 to 23. The first four halvings take 39 to 67. The look-ahead mask
//! drops 39, because four more halvings take 67 to 38. (These numbers are only an illustration.
//! Starts below 2^16 go straight to the last stage.)
//!
//! The sieves are those of Angeltveit, arXiv:2602.10466. See "Verification" in
//! `docs/algorithms.md`.

mod barrier;
mod look_ahead;
#[cfg(test)]
mod tests;
mod witness_search;

use std::ops::RangeInclusive;

pub use barrier::Barrier;

use self::look_ahead::WitnessTables;
use self::witness_search::{Candidates, OFFSET_BITS, WitnessSearch};
use crate::kernels::collatz::lanes::{InstructionSet, LaneJump, Lanes, Portable};
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::witnesses::{MAX_HALVINGS, MIN_START, WitnessState, coarse_height};
use crate::kernels::collatz::word::{I128_JUMP_LIMIT, MAX_STEPS};
use crate::kernels::collatz::{Prefix, Side};

/// The second stage collects its results in a batch of [`Candidates`], each of which describes 64
/// starts. After each residue class, the batch goes to the third stage if it has at least this
/// length. Benchmark: `surveys -- verify`.
const BATCH_SIZE: usize = 256;

/// The greatest number of low bits that the first stage can use, because a residue is a `u32`.
const MAX_BITS: u32 = u32::BITS;

/// A residue class that is not dropped in the first `bits` halvings. For every integer h,
/// those halvings take the start `residue` + h·2^`bits` to `value` + h·3^`odd_steps`.
#[derive(Clone, Copy, Debug)]
struct SurvivingClass {
    residue: u32,
    odd_steps: u32,
    value: u64,
}

/// The sizes of a sieve's tables. Larger tables drop more starts, and take longer to build.
#[derive(Clone, Copy, Debug)]
pub struct SieveSize {
    /// The number of halvings in the first stage.
    pub bits: u32,
    /// The number of halvings in the second stage.
    pub look_ahead_bits: u32,
    /// The number of look-ahead tables. They serve the classes that have the fewest odd steps. The
    /// other classes are rare, and a table would drop few of their starts.
    pub tables: u32,
}

/// The tables for sieving either positive or negative starts. Negative starts are given by their
/// magnitudes.
#[derive(Debug)]
pub struct Sieve {
    side: Side,
    barrier: Barrier,
    /// The number of low bits that determine a residue class.
    bits: u32,
    /// The result of the first stage. The classes are sorted by their position in the look-ahead
    /// tables, so that those tables are read from beginning to end.
    classes: Vec<SurvivingClass>,
    look_ahead: WitnessTables,
    /// The masks mod 9. Each mask is for 64 starts that are 2^`bits` apart, and has one bit for
    /// each start. Element r applies if the first of these starts is r mod 9. A bit is clear if the
    /// start's residue mod 9 proves that a smaller start leads to it.
    passing_mod_9: [u64; 9],
}

/// What remains of a range after sieving.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Leftovers {
    /// The number of starts that had to be followed. These are the starts that passed the first two
    /// stages, and all the starts below [`MIN_START`].
    pub walked: u64,
    /// The magnitudes of the starts that no stage has dropped, in no particular order.
    pub survivors: Vec<u128>,
}

impl Sieve {
    pub fn new(side: Side, barrier: Barrier, size: SieveSize) -> Self {
        let bits = size.bits;
        assert!(bits <= MAX_BITS, "a residue of {bits} bits does not fit");
        let stride = ((1u64 << bits) % 9) as u32;
        let passing_mod_9 = std::array::from_fn(|first| {
            let passing =
                (0..64).filter(|index| !side.follows_smaller(first as u32 + index * stride));
            passing.map(|index| 1 << index).sum()
        });
        let mut classes = Vec::new();
        WitnessState::explore(side, bits, barrier.levels_from(0), 0, |path| {
            let Prefix { residue, odd_steps, value, .. } = path.prefix;
            classes.push(SurvivingClass { residue: residue as u32, odd_steps, value });
        });
        let look_ahead = WitnessTables::new(side, &barrier, size);
        classes.sort_by_cached_key(|class| look_ahead.order(class.value, class.odd_steps));
        Self { side, barrier, bits, classes, look_ahead, passing_mod_9 }
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// Sieves the starts in `magnitudes`. The range must not include 0. It may hold at most
    /// 2^[`OFFSET_BITS`] starts.
    pub fn leftovers(
        &self,
        instructions: InstructionSet,
        magnitudes: RangeInclusive<u128>,
    ) -> Leftovers {
        let (first, last) = magnitudes.into_inner();
        let mut survivors: Vec<u128> = (first..=last.min(MIN_START - 1)).collect();
        let mut walked = survivors.len() as u64;
        if last >= MIN_START {
            let first = first.max(MIN_START);
            let mut search = WitnessSearch::new(instructions, self, first);
            self.candidates(first..=last, |batch| {
                walked += search.walk(batch);
                survivors.extend(search.survivors.drain(..).filter(|&it| !self.drops_later(it)));
            });
        }
        Leftovers { walked, survivors }
    }

    /// Runs the second stage, and calls `report` with the starts that pass. The starts are
    /// collected in batches, so that the processor can overlap the reads from the look-ahead
    /// tables.
    #[inline]
    fn candidates(&self, magnitudes: RangeInclusive<u128>, mut report: impl FnMut(&[Candidates])) {
        let (first, last) = magnitudes.into_inner();
        assert!((last - first) >> OFFSET_BITS == 0, "an offset in this range does not fit");
        let (bits, span, first_mod_9) = (self.bits, (last - first) as u64, (first % 9) as u64);
        let mut batch = Vec::new();
        for class in &self.classes {
            // The distance from `first` to the first start of this class.
            let mut offset = u64::from(class.residue).wrapping_sub(first as u64) % (1 << bits);
            let power = POWERS_OF_THREE[class.odd_steps as usize];
            let rise = coarse_height(class.odd_steps, 0);
            // The term may overflow and wrap around. That does no harm, because the look-ahead
            // tables and the third stage use only its low bits.
            let high = first.wrapping_add(offset.into()) >> bits;
            let mut term = high.wrapping_mul(power.into()).wrapping_add(class.value.into());
            while offset <= span {
                // There is one bit for each of the next 64 starts of the class. The bit is set if
                // that start is at most `last`.
                let in_range = u64::MAX >> 63u64.saturating_sub((span - offset) >> bits);
                let passing = self.look_ahead.passing(term as u64, class.odd_steps)
                    & self.passing_mod_9[((first_mod_9 + offset) % 9) as usize]
                    & in_range;
                batch.push(Candidates { passing, offset, bits, term, power, rise });
                offset += 64 << bits;
                term = term.wrapping_add(64 * u128::from(power));
            }
            if batch.len() >= BATCH_SIZE {
                report(&batch);
                batch.clear();
            }
        }
        report(&batch);
    }

    /// Whether a possible witness of `start` is below the barrier within [`MAX_HALVINGS`] halvings.
    /// If a term grows too large before that, the result is false.
    ///
    /// The third stage keeps only the low bits of a term. This function keeps the whole term, and
    /// so can take more halvings.
    fn drops_later(&self, start: u128) -> bool {
        let (table, mut term, mut height) = (Portable.table(self.side), start, 0);
        for jumps in 1..=MAX_HALVINGS / Portable::HALVINGS {
            let LaneJump { multiplier, addend, odd_steps, depth, .. } =
                Portable.look_up(&table, term as u64);
            if height - (depth as i32) < self.barrier.level(jumps * Portable::HALVINGS) {
                return true;
            }
            if term >= I128_JUMP_LIMIT as u128 {
                break;
            }
            term = (term >> Portable::HALVINGS) * u128::from(multiplier) + u128::from(addend);
            height += coarse_height(odd_steps as u32, Portable::HALVINGS);
        }
        false
    }
}

/// Whether one of the first [`MAX_STEPS`] terms under the shortcut rule is below `start`. If a term
/// grows too large before that happens, the result is false. Unlike the stages of the sieve, this
/// function compares exact terms, and so also works for starts below [`MIN_START`].
pub fn falls_soon(start: u128, side: Side) -> bool {
    // `iterate` computes one term in advance, so `min` is needed to prevent an overflow.
    let terms = itertools::iterate(start, |&term| side.halving(term.min(I128_JUMP_LIMIT as u128)));
    let mut exact =
        terms.take(MAX_STEPS as usize).take_while(|&term| term < I128_JUMP_LIMIT as u128);
    exact.any(|term| term < start)
}
