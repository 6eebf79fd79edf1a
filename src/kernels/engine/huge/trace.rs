//! Counts the steps of a huge jump, and estimates the sizes of the terms that are skipped.
//!
//! A *huge jump* takes many steps at once on a term that does not fit `i128`. It repeatedly reads
//! the term's lowest digit, in the base of a [`JumpTable`]. The table entry of that digit is a
//! short *jump*, which covers a few steps. The digits are read in *words*. A word is a group of
//! digits that fits 64 bits, and W is the number of values that a word can have.
//!
//! The *height* of a term is the base-2 logarithm of its magnitude, in fixed point. Each table
//! entry holds its number of steps. It also holds the heights of its lowest, highest and last term,
//! relative to its first term. A [`Trace`] adds these numbers up, which gives the exact number of
//! steps and the approximate heights of the terms. For example, under 3n+1 with base 8, the jump of
//! the digit 3 takes any term 8h + 3 to 9h + 4 in five steps. That adds 5 to the steps and
//! log2(9/8) to the height.
//!
//! The caller gives a limit on the steps, and a *band*. The band is the range of terms that the
//! huge jump may skip. If the jump of the next digit would exceed the step limit or come close to
//! an edge of the band, the trace stops the huge jump.

use alloc::vec::Vec;
use core::ops::{Range, Sub};

use super::Radix;
use crate::integers::Wide;
use crate::kernels::engine::height::{self, DOUBLING, TOLERANCE};
use crate::kernels::engine::peak::PeakCandidates;
use crate::kernels::engine::{Extent, Jump, JumpTable, MIN_BASE, Position, RunLimits, Word};

/// A huge jump stops when its term has shrunk to about this many bits. The term then fits `i128`,
/// with room to grow in the following steps.
const MIN_BITS: u32 = 100;

/// The product of the multipliers of several jumps, stored as three exponents. A jump takes
/// h·base + digit to h·m + a, and m is its *multiplier*.
///
/// A jump table may have a [`root`](JumpTable::root): an odd number r such that every multiplier is
/// ± a power of r times a power of two. Under 3n+1, r is 3. The product is then
/// (-1)^`minus_one` · 2^`two` · r^`root`. If the table has no root, the exponents are not useful.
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

/// A queue of the digits that a huge jump has used.
///
/// Each digit is stored in as few bytes as the base allows, because the digits of one huge jump can
/// fill as much memory as the term itself.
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

/// The totals for the jumps of a few consecutive digits. The fields have the same meaning as in
/// [`Jump`]. The heights are relative to the term at which the first jump begins.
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

/// The combined jumps for the lowest few digits of a word w. For every h, those jumps take
/// h·base^`digits` + w to h·`multiplier` + `addend`.
struct WordJump {
    digits: u32,
    multiplier: i128,
    addend: i128,
}

/// The steps and heights of a huge jump so far, and the conditions under which it must stop.
#[derive(Clone, Debug)]
pub struct Trace {
    /// The steps from the start of the trajectory to the current term.
    pub steps: u64,
    /// How many of those steps began at an odd term.
    pub odd_steps: u64,
    /// The number of words that have been used. A word counts even if only a part of it was used.
    pub words: u64,
    /// The product of the multipliers that [`follow_word`](Self::follow_word) has returned.
    pub exponents: Exponents,
    /// Whether the huge jump must end, because no further digit is allowed.
    pub is_stopped: bool,
    /// The short jumps that may contain the term of greatest magnitude. This is `Some` only if the
    /// caller asks for that term in [`RunLimits`].
    pub candidates: Option<PeakCandidates>,
    /// The digits that have been used. This is `Some` only if the caller asks for them in
    /// [`RunLimits`].
    pub digits: Option<Digits>,
    /// The step limit. The huge jump never goes beyond this step.
    last_step: u64,
    /// The heights of the current term, and of the lowest and the highest term so far.
    height: i128,
    min_height: i128,
    max_height: i128,
    /// The height of every skipped term must lie strictly between `floor` and `ceiling`. Both
    /// include a margin for the error of the heights.
    floor: i128,
    ceiling: i128,
}

impl Trace {
    /// The trace of a huge jump that begins at `from`. `limits` says where the huge jump must stop.
    pub fn new(table: &JumpTable, from: &Position, limits: &RunLimits<'_>) -> Self {
        let height = height::of_term(&from.term);
        let mut floor = i128::from(MIN_BITS.max(table.sizes.min_term_bits)) * i128::from(DOUBLING);
        let mut ceiling = limits.band.ceiling.map_or(i128::MAX, height::of_term);

        // To find a cycle, the caller waits for an earlier term to appear again. That term is the
        // *mark*, and the huge jump must not skip it. A term can equal the mark only if their
        // magnitudes are equal. So if the mark has a greater magnitude than the current term, the
        // mark acts as a ceiling. Otherwise it acts as a floor.
        let is_above_term = |mark: &&Wide| mark.cmp_magnitude(&from.term).is_gt();
        if let Some(mark) = limits.mark.filter(is_above_term) {
            ceiling = ceiling.min(height::of_term(mark));
        }
        let lower_edges = [limits.band.floor, limits.mark.filter(|mark| !is_above_term(mark))];
        // A lower edge with fewer than 64 bits can be ignored, because `MIN_BITS` already sets a
        // higher floor.
        for edge in lower_edges.into_iter().flatten().filter(|edge| edge.bits() >= 64) {
            floor = floor.max(height::of_term(edge));
        }

        Self {
            steps: from.steps,
            odd_steps: from.odd_steps,
            words: 0,
            exponents: Exponents::default(),
            is_stopped: height < floor,
            candidates: limits.peak.as_ref().map(|peak| peak.candidates()),
            digits: limits.digits.as_ref().map(|_| Digits::new(table.base)),
            last_step: limits.last_step,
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

    /// Bounds on the lengths in bits of the terms that the huge jump has passed.
    pub fn extent(&self) -> Extent {
        let bits = |height: i128| (height / i128::from(DOUBLING)) as u64 + 1;
        Extent {
            min_bits: bits(self.min_height - TOLERANCE),
            max_bits: bits(self.max_height + TOLERANCE),
        }
    }

    /// Advances the trace through the digits of `word`, as far as the limits allow.
    ///
    /// Returns a multiplier and an addend. For every h, the jumps of the used digits take
    /// h·W + `word` to h·multiplier + addend.
    pub fn follow_word(&mut self, table: &JumpTable, radix: &Radix, word: i128) -> (i128, i128) {
        let is_recording = self.candidates.is_some() || self.digits.is_some();
        // The most common base is `MIN_BASE`, which is 256 and gives 8 digits per word. This base
        // has its own match arms, so that the compiler can specialise the code for it.
        let is_plain = table.base == MIN_BASE && !is_recording;
        let plain_jump = if is_plain { self.follow_eight_bytes(table, word) } else { None };
        let jump = match (plain_jump, table.base) {
            (Some(jump), _) => jump,
            (None, MIN_BASE) => self.follow_digits(table, MIN_BASE, 8, word),
            (None, base) => self.follow_digits(table, base, radix.digits, word),
        };
        // If d digits were used, `jump.multiplier` applies to the coefficient of base^d. The caller
        // needs the multiplier of h, which is the coefficient of W. Since h·W is
        // (h·W/base^d)·base^d, that multiplier has the extra factor W/base^d.
        let multiplier = match radix.is_binary() {
            true => jump.multiplier << (64 - jump.digits * table.base.ilog2()),
            false => jump.multiplier * i128::from(table.base.pow(radix.digits - jump.digits)),
        };
        self.words += 1;
        self.exponents.two += u64::from(multiplier.trailing_zeros());
        self.exponents.minus_one += u64::from(multiplier < 0);
        (multiplier, jump.addend)
    }

    /// Advances the trace through the given number of digits of `word`. Returns their combined
    /// jump.
    ///
    /// This method uses fewer digits if the trace stops, or if the result might outgrow `i128`.
    #[inline(always)]
    fn follow_digits(&mut self, table: &JumpTable, base: u64, digits: u32, word: i128) -> WordJump {
        // The loop below must stop before `done` outgrows `i128`. One jump lengthens the term and
        // `done.addend` by about the bits of the jump's multiplier minus the bits of the base. So
        // an addend of at most 64 + `spare_bits` bits still fits after one more jump.
        //
        // After d digits, `done.multiplier` is base^d times the factor by which the term has grown,
        // and base^d never exceeds 2^64. So it also fits after one more jump, provided that the
        // term has grown by fewer than `spare_bits` bits. `sums.last_height` measures that growth.
        let spare_bits = 61 - table.sizes.max_multiplier_bits.saturating_sub(base.ilog2());
        // Relative heights are clamped so that they fit `i64`. This is harmless, because one word
        // cannot change the height by as much as 2^62.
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

    /// A faster form of [`follow_digits`](Self::follow_digits), for a whole word in base 256.
    ///
    /// It works in `i64`, four digits at a time, and checks the band and the step limit only at the
    /// end. In the benchmark `huge`, that saves a quarter of the time of `follow_digits`.
    ///
    /// If a number outgrows `i64`, or if the trace must stop inside the word, this returns `None`
    /// and leaves the trace unchanged.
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

    /// Offers the jump of `digit` to `candidates`, and appends `digit` to `digits`. If either field
    /// is `None`, that field is skipped.
    ///
    /// If the list of candidates is full, this records nothing and returns false.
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
