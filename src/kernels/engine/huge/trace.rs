//! Following the digits of a huge jump, to learn about terms that are never computed.
//!
//! A huge jump consumes a term's digits in the base of the jump table. A *word* is a group of those
//! digits that fits 64 bits, and W is the number of values that a word can have. The *height* of a
//! term is the base-2 logarithm of its magnitude, in fixed point. The *band* is the range in which
//! the terms must stay.
//!
//! Each digit's table entry holds its steps, and the heights of its lowest, highest and last term
//! relative to its first. Adding those up gives the step count and the approximate height of every
//! term. A [`Trace`] does that, and stops the jump before the first digit that would pass the last
//! step or come close to an edge of the band.

use alloc::vec::Vec;
use core::ops::{Range, Sub};

use super::Radix;
use crate::integers::Wide;
use crate::kernels::engine::height::{self, DOUBLING, TOLERANCE};
use crate::kernels::engine::peak::PeakCandidates;
use crate::kernels::engine::{Extent, Jump, JumpTable, MIN_BASE, Position, Stretch, Word};

/// A huge jump stops when its term has shrunk to about this many bits. `i128` then has room for the
/// following steps.
const MIN_BITS: u32 = 100;

/// The product of the words' multipliers, stored as exponents: (-1)^`minus_one` · 2^`two` ·
/// r^`root`. Here r is the jump table's `root`, which is 3 under 3n+1.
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

/// A queue of the digits that a huge jump has used. It stores each in as few bytes as the base
/// allows, because the digits of one jump can fill as much memory as the term.
#[derive(Clone, Debug, Default)]
pub struct Digits {
    bytes: Vec<u8>,
    bytes_per_digit: usize,
    /// The index of the first byte that has not been read.
    next_byte: usize,
}

impl Digits {
    fn new(base: u64) -> Self {
        let bytes_per_digit = (base - 1).ilog2() as usize / 8 + 1;
        Self { bytes: Vec::new(), bytes_per_digit, next_byte: 0 }
    }

    #[inline]
    fn push(&mut self, digit: usize) {
        for index in (0..self.bytes_per_digit).rev() {
            self.bytes.push((digit >> (8 * index)) as u8);
        }
    }

    /// Removes the oldest digit and returns it.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        if self.next_byte == self.bytes.len() {
            return None;
        }
        let bytes = &self.bytes[self.next_byte..][..self.bytes_per_digit];
        self.next_byte += bytes.len();
        Some(bytes.iter().fold(0, |digit, &byte| digit << 8 | usize::from(byte)))
    }
}

/// The combined effect of a few digits' jumps. The heights are relative to the term before them.
#[derive(Clone, Copy, Default)]
struct Sums {
    steps: u64,
    odd_steps: u64,
    root_exponent: u64,
    min_height: i64,
    max_height: i64,
    last_height: i64,
}

impl Sums {
    #[inline(always)]
    fn add(&mut self, jump: &Jump) {
        self.steps += u64::from(jump.steps);
        self.odd_steps += u64::from(jump.odd_steps);
        self.root_exponent += u64::from(jump.root_exponent);
        self.min_height = self.min_height.min(self.last_height + jump.min_height);
        self.max_height = self.max_height.max(self.last_height + jump.max_height);
        self.last_height += jump.last_height;
    }
}

/// The jumps of the lowest `digits` digits of a word w. For every h, they take h·base^`digits` + w
/// to h·`multiplier` + `addend`.
struct WordJump {
    digits: u32,
    multiplier: i128,
    addend: i128,
}

/// The steps and heights of a huge jump so far, and the conditions under which it must stop.
#[derive(Clone, Debug)]
pub struct Trace {
    pub steps: u64,
    pub odd_steps: u64,
    /// The words that have been used. The last of them may have been used only in part.
    pub words: u64,
    pub exponents: Exponents,
    pub is_stopped: bool,
    /// These two are kept only if the [`Stretch`] asks for them.
    pub candidates: Option<PeakCandidates>,
    pub digits: Option<Digits>,
    last_step: u64,
    /// The heights of the current term, and of the lowest and the highest term so far.
    height: i128,
    min_height: i128,
    max_height: i128,
    /// The height of every term that is passed must lie strictly between these two.
    floor: i128,
    ceiling: i128,
}

impl Trace {
    pub fn new(table: &JumpTable, from: &Position, stretch: &Stretch<'_>) -> Self {
        let height = height::of_term(&from.term);
        let mut floor = i128::from(MIN_BITS.max(table.sizes.min_term_bits)) * i128::from(DOUBLING);
        let mut ceiling = stretch.band.ceiling.map_or(i128::MAX, height::of_term);

        // The mark is a term that the jump must not skip. No term can equal the mark without having
        // its magnitude, so the mark is one more edge of the band. A lower edge of under 64 bits is
        // ignored, because `MIN_BITS` is higher.
        let is_above_term = |mark: &&Wide| mark.cmp_magnitude(&from.term).is_gt();
        if let Some(mark) = stretch.mark.filter(is_above_term) {
            ceiling = ceiling.min(height::of_term(mark));
        }
        let lower_edges = [stretch.band.floor, stretch.mark.filter(|mark| !is_above_term(mark))];
        for edge in lower_edges.into_iter().flatten().filter(|edge| edge.bits() >= 64) {
            floor = floor.max(height::of_term(edge));
        }

        Self {
            steps: from.steps,
            odd_steps: from.odd_steps,
            words: 0,
            exponents: Exponents::default(),
            is_stopped: height < floor,
            candidates: stretch.peak.as_ref().map(|peak| peak.candidates()),
            digits: stretch.digits.as_ref().map(|_| Digits::new(table.base)),
            last_step: stretch.last_step,
            height,
            min_height: height,
            max_height: height,
            floor: floor + TOLERANCE,
            ceiling: ceiling - TOLERANCE,
        }
    }

    pub fn steps_left(&self) -> u64 {
        self.last_step - self.steps
    }

    /// The extent of the terms that the jump has passed.
    pub fn extent(&self) -> Extent {
        let bits = |height: i128| (height / i128::from(DOUBLING)) as u64 + 1;
        Extent {
            min_bits: bits(self.min_height - TOLERANCE),
            max_bits: bits(self.max_height + TOLERANCE),
        }
    }

    /// Follows the digits of `word`, and returns a multiplier and an addend. For every h, the jumps
    /// of those digits take h·W + `word` to h·multiplier + addend.
    pub fn follow_word(&mut self, table: &JumpTable, radix: &Radix, word: i128) -> (i128, i128) {
        let is_recording = self.candidates.is_some() || self.digits.is_some();
        // The most common base has its own calls, which the compiler specialises for that constant.
        let jump = match (table.base, is_recording) {
            (MIN_BASE, false) if let Some(jump) = self.follow_eight_bytes(table, word) => jump,
            (MIN_BASE, _) => self.follow_digits(table, MIN_BASE, 8, word),
            (base, _) => self.follow_digits(table, base, radix.digits, word),
        };
        // The digits that were not used stay in the multiplier.
        let multiplier = match radix.is_binary() {
            true => jump.multiplier << (64 - jump.digits * table.base.ilog2()),
            false => jump.multiplier * i128::from(table.base.pow(radix.digits - jump.digits)),
        };
        self.words += 1;
        self.exponents.two += u64::from(multiplier.trailing_zeros());
        self.exponents.minus_one += u64::from(multiplier < 0);
        (multiplier, jump.addend)
    }

    /// Follows up to `digits` digits of `word`. It ends earlier if the trace stops, or if the result
    /// might outgrow `i128`.
    #[inline(always)]
    fn follow_digits(&mut self, table: &JumpTable, base: u64, digits: u32, word: i128) -> WordJump {
        // While the multiplier and the addend have fewer than 64 + `spare_bits` bits, one more jump
        // leaves them within `i128`.
        let spare_bits = 61 - table.sizes.max_multiplier_bits.saturating_sub(base.ilog2());
        let relative = |height: i128| (height - self.height).clamp(-(1 << 62), 1 << 62) as i64;
        let (floor, ceiling) = (relative(self.floor), relative(self.ceiling));
        let entries = &table.entries()[..base as usize];
        let is_recording = self.candidates.is_some() || self.digits.is_some();

        let mut done = WordJump { digits: 0, multiplier: 1, addend: word };
        let mut sums = Sums::default();
        while done.digits < digits
            && sums.last_height < i64::from(spare_bits) * DOUBLING
            && ((done.addend >> 64) as i64).unsigned_abs() < 1 << spare_bits
        {
            let (high, digit) = done.addend.split(base);
            let jump = &entries[digit];
            let (first_step, steps) = (self.steps + sums.steps, u64::from(jump.steps));
            let max_height = sums.last_height + jump.max_height;
            let is_safe = (1..=self.last_step - first_step).contains(&steps)
                && sums.last_height + jump.min_height > floor
                && max_height < ceiling;
            if !is_safe
                || is_recording && !self.record(digit, first_step..first_step + steps, max_height)
            {
                self.is_stopped = true;
                break;
            }
            sums.add(jump);
            done.digits += 1;
            done.multiplier *= i128::from(jump.multiplier);
            done.addend = high * i128::from(jump.multiplier) + i128::from(jump.addend);
        }
        self.pass(sums);
        done
    }

    /// Follows a whole word whose digits are bytes. It works in `i64`, four digits at a time, and
    /// checks the band only at the end. In the benchmark `huge`, that saves a quarter of the time
    /// of [`follow_digits`](Self::follow_digits).
    ///
    /// It changes nothing and returns `None` if a number outgrows `i64`, or if the trace must stop
    /// inside the word.
    #[inline(always)]
    fn follow_eight_bytes(&mut self, table: &JumpTable, word: i128) -> Option<WordJump> {
        let entries = &table.entries()[..MIN_BASE as usize];
        let mut done = WordJump { digits: 8, multiplier: 1, addend: word };
        let mut sums = Sums::default();
        for _ in 0..2 {
            let (mut multiplier, mut low) = (1i64, i64::from(done.addend as u32));
            for _ in 0..4 {
                let (high, digit) = low.split(MIN_BASE);
                let jump = Some(&entries[digit]).filter(|jump| jump.steps > 0)?;
                sums.add(jump);
                multiplier = multiplier.checked_mul(jump.multiplier)?;
                low = high.checked_mul(jump.multiplier)?.checked_add(jump.addend)?;
            }
            done.multiplier *= i128::from(multiplier);
            done.addend = (done.addend >> 32) * i128::from(multiplier) + i128::from(low);
        }
        let is_safe = sums.steps <= self.steps_left()
            && self.height + i128::from(sums.min_height) > self.floor
            && self.height + i128::from(sums.max_height) < self.ceiling;
        if !is_safe {
            return None;
        }
        self.pass(sums);
        Some(done)
    }

    /// Moves the trace past the jumps that `sums` describes.
    #[inline(always)]
    fn pass(&mut self, sums: Sums) {
        self.steps += sums.steps;
        self.odd_steps += sums.odd_steps;
        self.exponents.root += sums.root_exponent;
        self.min_height = self.min_height.min(self.height + i128::from(sums.min_height));
        self.max_height = self.max_height.max(self.height + i128::from(sums.max_height));
        self.height += i128::from(sums.last_height);
    }

    /// Adds a digit's jump to the candidates for the peak and to the list of digits, if those are
    /// kept. Returns false if there is no room for another candidate.
    #[inline(always)]
    fn record(&mut self, digit: usize, steps: Range<u64>, max_height: i64) -> bool {
        if let Some(candidates) = &mut self.candidates {
            if candidates.is_full() {
                return false;
            }
            candidates.offer(steps, self.height + i128::from(max_height));
        }
        if let Some(digits) = &mut self.digits {
            digits.push(digit);
        }
        true
    }
}
