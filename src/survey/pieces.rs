//! Cutting a range of starts into pieces that can be examined independently.
//!
//! Nothing is known at first about the speed of a survey, so the pieces begin small and double. They
//! stop growing at a maximum that suits the work, or when they take too long. Each piece has a
//! maximum length, which is a power of two. It ends at the next multiple of that length, or at the
//! end of the range. For example, pieces of 1024 cut the range 1000..3000 into 1000..1024,
//! 1024..2048 and 2048..3000.
//!
//! No result depends on how a range is cut.

use std::iter;
use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, ToPrimitive};

use crate::integers::{Int, Wide};
use crate::kernels::budget::Budget;
use crate::runtime::clock::Stopwatch;

/// A piece has at most 2^14 starts if they are walked one by one. Quick ones then take about a
/// millisecond.
const MAX_WALKED_BITS: u64 = 14;

/// Together, those starts also have fewer than 2^23 bits, which bounds the memory of their results.
const MAX_WALKED_SIZE_BITS: u64 = 22;

/// The kernels take at least 2^10 starts at a time, which is four of their smallest blocks.
const MIN_KERNEL_BITS: u64 = 10;

/// A budget below this makes the pieces for the kernels shorter in proportion. A stream then need
/// not wait while the kernels build their largest table.
const FULL_PIECE_BUDGET: u64 = 1 << 20;

/// After a piece that took longer than this, the pieces get shorter. After a piece that took less
/// than a quarter of this, they may grow again. So if every piece is quick, timing does not affect
/// the cuts.
pub const PIECE_TIME: Duration = Duration::from_millis(100);

/// How long the pieces may be. A length is given as its base-2 logarithm, so 10 means 1024 starts.
#[derive(Clone, Copy, Debug)]
pub enum Sizing {
    /// The starts are walked one by one.
    Walked,
    /// Positive starts go to the kernels of 3n+1. The pieces grow with the work that has been done,
    /// so that a large table is built only when it is a small part of that work.
    Growing { max_bits: u64 },
    /// Starts of either sign go to the sieve, which takes the same time for every piece.
    Fixed { bits: u64 },
}

/// One or more consecutive starts of the same sign. The code that examines a piece may shorten it.
#[derive(Clone, Debug)]
pub struct Piece {
    pub starts: Range<BigInt>,
    stopwatch: Stopwatch,
}

impl Piece {
    pub fn len(&self) -> usize {
        (&self.starts.end - &self.starts.start).to_usize().expect("a piece that is walked is short")
    }

    /// Yields the starts. If they take too long, it ends early and shortens the piece to match.
    pub fn walk(&mut self) -> impl Iterator<Item = Wide> {
        let (len, mut start) = (self.len(), Wide::of(&self.starts.start));
        // Reading the clock costs half as much as a quick start, and only quick starts make long
        // pieces.
        let starts_per_reading = if len > 256 { 16 } else { 1 };
        let mut indices = 0..len;
        iter::from_fn(move || {
            let index = indices.next()?;
            if index > 0 {
                if index.is_multiple_of(starts_per_reading)
                    && self.stopwatch.elapsed() > 4 * PIECE_TIME
                {
                    self.truncate(index);
                    return None;
                }
                start = start.successor();
            }
            Some(start.clone())
        })
    }

    pub fn truncate(&mut self, len: usize) {
        self.starts.end = &self.starts.start + len;
    }

    /// The magnitudes of the starts, if they lie in `1..=u128::MAX`.
    pub fn magnitudes(&self) -> Option<RangeInclusive<u128>> {
        let Range { start, end } = &self.starts;
        let (first, last) = (start.abs().to_u128()?, (end - 1u8).abs().to_u128()?);
        (first != 0).then(|| first.min(last)..=first.max(last))
    }

    /// The starts, if they lie in `1..=u128::MAX`.
    pub fn positive(&self) -> Option<RangeInclusive<u128>> {
        self.magnitudes().filter(|_| !self.is_negative())
    }

    pub fn is_negative(&self) -> bool {
        self.starts.start.is_negative()
    }
}

/// Converts a start to the type of its range, or a record's value to the type of its report.
#[inline]
pub fn narrow<T: Int>(number: impl Into<Wide>) -> T {
    number.into().narrow().expect("the number came from this type")
}

/// The starts that have not been cut into pieces yet.
#[derive(Clone, Debug)]
pub struct Pieces {
    pub rest: Range<BigInt>,
    /// The first start of the whole survey, even in a shard.
    origin: BigInt,
    /// The first start of this run, from which the pieces double.
    first: BigInt,
    sizing: Sizing,
    /// The maximum length that the times of recent pieces allow.
    max_bits_by_time: u64,
}

impl Pieces {
    pub fn new(starts: Range<BigInt>, sizing: Sizing) -> Self {
        let (origin, first) = (starts.start.clone(), starts.start.clone());
        Self { origin, first, rest: starts, sizing, max_bits_by_time: u64::MAX }
    }

    /// Begins a new run over `starts`, which are a part of the same survey.
    pub fn restrict(&mut self, starts: Range<BigInt>) {
        (self.first, self.rest) = (starts.start.clone(), starts);
    }

    /// Cuts off the next piece. No piece spans 0 or the end of `u128`.
    pub fn take(&mut self, budget: &Budget) -> Option<Piece> {
        if self.rest.is_empty() {
            return None;
        }
        let first = self.rest.start.clone();
        let bits = self.length_bits(&first, budget);
        self.rest.start = (((&first >> bits) + 1u8) << bits).min(self.rest.end.clone());
        Some(Piece { starts: first..self.rest.start.clone(), stopwatch: Stopwatch::start() })
    }

    /// Adjusts the length of later pieces to the time that `piece` has taken.
    pub fn record_time(&mut self, piece: &Piece) {
        let elapsed = piece.stopwatch.elapsed();
        let bits = (&piece.starts.end - &piece.starts.start).bits() - 1;
        if elapsed > PIECE_TIME {
            let excess_bits = (elapsed.as_nanos() / PIECE_TIME.as_nanos()).ilog2() + 1;
            self.max_bits_by_time = bits.saturating_sub(excess_bits.into());
        } else if elapsed < PIECE_TIME / 4 && bits >= self.max_bits_by_time {
            self.max_bits_by_time += 1;
        }
    }

    /// The base-2 logarithm of the maximum length of the piece that begins at `start`.
    fn length_bits(&self, start: &BigInt, budget: &Budget) -> u64 {
        let fits = |start: &BigInt| start.bits() <= u128::BITS.into();
        let doubled = (start - &self.first).bits().min(self.max_bits_by_time);
        match (self.sizing, start.sign()) {
            // 0 and -2^128 each get a piece of their own, because the kernels can take the next
            // start but not these.
            (_, Sign::NoSign) => 0,
            (_, Sign::Minus) if !fits(start) && fits(&(start + 1u8)) => 0,
            (Sizing::Fixed { bits }, _) if fits(start) => bits,
            (Sizing::Growing { max_bits }, Sign::Plus) if fits(start) => {
                let shortfall = (FULL_PIECE_BUDGET / budget.limit().max(1)).max(1).ilog2();
                let max_bits = max_bits.saturating_sub(shortfall.into());
                // A piece has at most 1/32 as many starts as came before it, unless that is too few
                // for the kernels.
                let by_work_done = (start - &self.origin).bits().saturating_sub(6);
                by_work_done.min(doubled).min(max_bits).max(MIN_KERNEL_BITS)
            }
            _ => {
                let by_size = MAX_WALKED_SIZE_BITS.saturating_sub(start.bits().ilog2().into());
                by_size.min(MAX_WALKED_BITS).min(doubled)
            }
        }
    }
}
