use alloc::vec::Vec;
use core::ops::{Range, Sub};

use super::Radix;
use crate::kernels::engine::height::{self, DOUBLING, TOLERANCE};
use crate::kernels::engine::peak::Suspects;
use crate::kernels::engine::words::Word;
use crate::kernels::engine::{Extent, Jump, JumpTable, MIN_BASE, Position, Stretch};

/// A huge jump goes down to about so many bits, which leaves `i128` room to carry on.
const MIN_BITS: u32 = 100;

/// If the table has a root, the product of the words' multipliers is (-1)^`minus_one`·2^`two`
/// times the root to the power `root`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exponents {
    pub root: u64,
    pub two: u64,
    pub minus_one: u64,
}

impl Sub for Exponents {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        let Self { root, two, minus_one } = earlier;
        Self { root: self.root - root, two: self.two - two, minus_one: self.minus_one - minus_one }
    }
}

/// The sums of a few jumps, with heights over the term before them.
#[derive(Clone, Copy, Default)]
struct Sums {
    steps: u64,
    odd_steps: u64,
    root: u64,
    rise: i64,
    dip: i64,
    climb: i64,
}

impl Sums {
    #[inline(always)]
    fn add(&mut self, jump: &Jump) {
        self.steps += u64::from(jump.steps);
        self.odd_steps += u64::from(jump.odd_steps);
        self.root += u64::from(jump.root_exponent);
        self.dip = self.dip.min(self.rise + jump.dip);
        self.climb = self.climb.max(self.rise + jump.climb);
        self.rise += jump.rise;
    }
}

/// What the digits alone tell of a huge jump: its steps, its heights, and where it must stop.
#[derive(Clone, Debug)]
pub struct Trace {
    pub steps: u64,
    pub odd_steps: u64,
    /// The words that have been used, the last of them perhaps in part.
    pub words: u64,
    pub exponents: Exponents,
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
        let least = i128::from(MIN_BITS.max(table.negligible_bits)) * i128::from(DOUBLING);
        let floor =
            if stretch.band.floor.bits() < 64 { 0 } else { height::of_term(stretch.band.floor) };
        Self {
            steps: from.steps,
            odd_steps: from.odd_steps,
            words: 0,
            exponents: Exponents::default(),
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
    pub fn word(&mut self, table: &JumpTable, radix: &Radix, word: i128) -> (i128, i128) {
        let is_watched: bool = self.suspects.is_some() || self.digits.is_some();
        // The usual cases are compiled with their constants.
        let (product, addend, used): (i128, i128, u32) = match (table.base, is_watched) {
            (MIN_BASE, false) if let Some(whole) = self.follow_whole(table, word) => whole,
            (MIN_BASE, _) => self.follow(table, (MIN_BASE, 8, is_watched), word),
            (base, _) => self.follow(table, (base, radix.digits, is_watched), word),
        };
        let multiplier: i128 = match radix.is_binary() {
            true => product << (64 - used * table.base.ilog2()),
            false => product * i128::from(table.base.pow(radix.digits - used)),
        };
        self.words += 1;
        self.exponents.two += u64::from(multiplier.trailing_zeros());
        self.exponents.minus_one += u64::from(multiplier < 0);
        (multiplier, addend)
    }

    /// The product of the multipliers of the digits that it could use, their addend, and how many
    /// they are.
    #[inline(always)]
    fn follow(
        &mut self,
        table: &JumpTable,
        (base, digits, is_watched): (u64, u32, bool),
        word: i128,
    ) -> (i128, i128, u32) {
        // While both numbers have fewer bits than this, the next jump leaves them within `i128`.
        let room: u32 = 125 - table.multiplier_bits.saturating_sub(base.ilog2());
        let (most_rise, most_top): (i64, u64) = (i64::from(room - 64) * DOUBLING, 1 << (room - 64));
        let relative = |height: i128| (height - self.height).clamp(-(1 << 62), 1 << 62) as i64;
        let (floor, ceiling): (i64, i64) = (relative(self.floor), relative(self.ceiling));
        let entries: &[Jump] = &table.entries[..base as usize];

        let (mut product, mut addend, mut used): (i128, i128, u32) = (1, word, 0);
        let mut sums = Sums::default();
        while used < digits
            && sums.rise < most_rise
            && ((addend >> 64) as i64).unsigned_abs() < most_top
        {
            let (high, digit) = addend.split(base);
            let (jump, steps): (&Jump, u64) = (&entries[digit], self.steps + sums.steps);
            let high_point: i64 = sums.rise + jump.climb;
            if u64::from(jump.steps).wrapping_sub(1) >= self.last_step - steps
                || sums.rise + jump.dip <= floor
                || high_point >= ceiling
                || is_watched
                    && !self.watch(digit, steps..steps + u64::from(jump.steps), high_point)
            {
                self.is_stopped = true;
                break;
            }
            sums.add(jump);
            used += 1;
            product *= i128::from(jump.multiplier);
            addend = high * i128::from(jump.multiplier) + i128::from(jump.addend);
        }
        self.pass(sums);
        (product, addend, used)
    }

    /// The same for eight digits of [`MIN_BASE`], unless the trace stops among them or half of
    /// them outgrow `i64`. It looks only afterwards, which saves about a quarter of the time.
    #[inline(always)]
    fn follow_whole(&mut self, table: &JumpTable, word: i128) -> Option<(i128, i128, u32)> {
        let (entries, mut sums) = (&table.entries[..MIN_BASE as usize], Sums::default());
        let (mut product, mut addend): (i128, i128) = (1, word);
        for _ in 0..2 {
            let (mut factor, mut low): (i64, i64) = (1, (addend as u32).into());
            for _ in 0..4 {
                let (high, digit) = low.split(MIN_BASE);
                let jump: &Jump = Some(&entries[digit]).filter(|jump| jump.steps > 0)?;
                sums.add(jump);
                factor = factor.checked_mul(jump.multiplier)?;
                low = high.checked_mul(jump.multiplier)?.checked_add(jump.addend)?;
            }
            product *= i128::from(factor);
            addend = (addend >> 32) * i128::from(factor) + i128::from(low);
        }
        let is_inside: bool = self.height + i128::from(sums.dip) > self.floor
            && self.height + i128::from(sums.climb) < self.ceiling;
        (is_inside && sums.steps <= self.steps_left()).then(|| self.pass(sums))?;
        Some((product, addend, 8))
    }

    #[inline(always)]
    fn pass(&mut self, Sums { steps, odd_steps, root, rise, dip, climb }: Sums) {
        (self.steps, self.odd_steps) = (self.steps + steps, self.odd_steps + odd_steps);
        self.exponents.root += root;
        self.lowest = self.lowest.min(self.height + i128::from(dip));
        self.highest = self.highest.max(self.height + i128::from(climb));
        self.height += i128::from(rise);
    }

    /// Reports a digit's jump to whoever asked, unless there is no room for it.
    #[inline(always)]
    fn watch(&mut self, digit: usize, steps: Range<u64>, high_point: i64) -> bool {
        if let Some(suspects) = &mut self.suspects {
            if suspects.is_full() {
                return false;
            }
            suspects.offer(steps.start, steps.end, self.height + i128::from(high_point));
        }
        self.digits.iter_mut().for_each(|digits| digits.push(digit as u32));
        true
    }
}
