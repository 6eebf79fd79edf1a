use alloc::vec::Vec;

use super::Radix;
use crate::kernels::engine::height::{self, DOUBLING, TOLERANCE};
use crate::kernels::engine::peak::Suspects;
use crate::kernels::engine::words::Word;
use crate::kernels::engine::{Extent, Jump, JumpTable, Position, Stretch};

/// A huge jump goes down to about so many bits, which leaves `i128` room to carry on.
const LEAST_BITS: u32 = 100;

/// What the digits alone tell of a huge jump: its steps, its heights, and where it must stop.
#[derive(Clone, Debug)]
pub struct Trace {
    pub steps: u64,
    pub odd_steps: u64,
    /// The words that have been used, the last of them perhaps in part.
    pub words: u64,
    pub is_stopped: bool,
    pub suspects: Option<Suspects>,
    pub digits: Option<Vec<u32>>,
    last_step: u64,
    /// The heights of the current term, of the lowest and the highest so far, and of the band.
    height: i128,
    lowest: i128,
    highest: i128,
    floor: i128,
    ceiling: i128,
}

impl Trace {
    pub fn new(table: &JumpTable, from: &Position, stretch: &Stretch<'_>) -> Self {
        let height: i128 = height::of_term(&from.term);
        let least = i128::from(LEAST_BITS.max(table.negligible_bits)) * i128::from(DOUBLING);
        let floor =
            if stretch.band.floor.bits() < 64 { 0 } else { height::of_term(stretch.band.floor) };
        Self {
            steps: from.steps,
            odd_steps: from.odd_steps,
            words: 0,
            is_stopped: height < least,
            suspects: stretch.peak.as_ref().map(|peak| peak.lend()),
            digits: stretch.digits.as_ref().map(|_| Vec::new()),
            last_step: stretch.last_step,
            height,
            lowest: height,
            highest: height,
            floor: floor.max(least) + TOLERANCE,
            ceiling: stretch.band.ceiling.map_or(i128::MAX, height::of_term) - TOLERANCE,
        }
    }

    pub fn steps_left(&self) -> u64 {
        self.last_step - self.steps
    }

    pub fn extent(&self) -> Extent {
        let bits = |height: i128| (height / i128::from(DOUBLING)) as u64 + 1;
        let (least_bits, most_bits) =
            (bits(self.lowest - TOLERANCE), bits(self.highest + TOLERANCE));
        Extent { least_bits, most_bits }
    }

    /// Follows the digits of `word`. Their jumps take h·W + `word` to h·multiplier + addend, and it
    /// returns those two.
    #[inline]
    pub fn word(&mut self, table: &JumpTable, radix: &Radix, word: i128) -> (i128, i128) {
        // While both numbers have fewer bits than this, the next jump leaves them within `i128`.
        let room: u32 = 125 - table.multiplier_bits.saturating_sub(table.base.ilog2());
        let most_rise: i64 = i64::from(room - 64) * DOUBLING;
        let relative = |height: i128| (height - self.height).clamp(-(1 << 62), 1 << 62) as i64;
        let (floor, ceiling): (i64, i64) = (relative(self.floor), relative(self.ceiling));

        let (mut product, mut addend, mut used): (i128, i128, u32) = (1, word, 0);
        let (mut rise, mut dip, mut climb): (i64, i64, i64) = (0, 0, 0);
        while used < radix.digits && rise < most_rise && addend.unsigned_abs() >> room == 0 {
            let (high, digit) = addend.split(table.base);
            let jump: &Jump = &table.entries[digit];
            let (low_point, high_point): (i64, i64) = (rise + jump.dip, rise + jump.climb);
            if u64::from(jump.steps).wrapping_sub(1) >= self.steps_left()
                || low_point <= floor
                || high_point >= ceiling
                || self.suspects.as_ref().is_some_and(Suspects::is_full)
            {
                self.is_stopped = true;
                break;
            }
            let landing_step: u64 = self.steps + u64::from(jump.steps);
            if let Some(suspects) = &mut self.suspects {
                suspects.offer(self.steps, landing_step, self.height + i128::from(high_point));
            }
            if let Some(digits) = &mut self.digits {
                digits.push(digit as u32);
            }
            (self.steps, used) = (landing_step, used + 1);
            self.odd_steps += u64::from(jump.odd_steps);
            (rise, dip, climb) = (rise + jump.rise, dip.min(low_point), climb.max(high_point));
            product *= i128::from(jump.multiplier);
            addend = high * i128::from(jump.multiplier) + i128::from(jump.addend);
        }
        self.lowest = self.lowest.min(self.height + i128::from(dip));
        self.highest = self.highest.max(self.height + i128::from(climb));
        self.height += i128::from(rise);
        self.words += 1;
        let unused: i128 = match radix.is_binary() {
            true => 1 << (64 - used * table.base.ilog2()),
            false => table.base.pow(radix.digits - used).into(),
        };
        (product * unused, addend)
    }
}
