//! Cutting a range of starts into pieces that can be examined independently.

use std::iter;
use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, ToPrimitive};

use crate::integers::Int;
use crate::runtime::clock::Stopwatch;

/// Starts that are walked one by one come at most 2^this to a piece: a millisecond of quick ones.
const WALKED_BITS: u64 = 14;

/// Large ones come at most 2^this bits to a piece, which bounds the memory of its results.
const WALKED_SIZE_BITS: u64 = 22;

/// The kernels take at least 2^this starts at a time, which is four of their smallest blocks.
const MIN_KERNEL_BITS: u64 = 10;

/// For a stream they take 2^this times fewer, which also spares it the wait for the largest table.
const BRIEF_BITS: u64 = 5;

/// After a piece that took longer than this they get shorter, and after one that took a quarter of
/// it they may grow again. Quick work is therefore cut the same way in every run.
pub const PIECE_TIME: Duration = Duration::from_millis(100);

/// How large the pieces may be. No result depends on it.
#[derive(Clone, Copy, Debug)]
pub enum Sizing {
    /// For starts that are walked one by one.
    Walked,
    /// For positive starts that go to the kernels. Pieces grow with the work done, up to so many
    /// bits, so that a large table is built only when it is a small part of that work.
    Growing(u64),
    /// For starts of either sign that go to the sieve, which takes the same time for any.
    Fixed(u64),
}

/// Consecutive starts of one sign, at least one. Whoever examines it may cut it short.
#[derive(Clone, Debug)]
pub struct Piece {
    pub starts: Range<BigInt>,
    pub stopwatch: Stopwatch,
}

impl Piece {
    pub fn len(&self) -> usize {
        (&self.starts.end - &self.starts.start).to_usize().expect("a piece that is walked is short")
    }

    /// Yields the starts, but cuts the piece short once it has taken too long.
    pub fn walk<T: Int>(&mut self) -> impl Iterator<Item = T> {
        let (len, mut latest): (usize, T) = (self.len(), narrow(self.starts.start.clone()));
        // The clock costs half as much as a quick start, and only quick ones make long pieces.
        let stride: usize = if len > 256 { 16 } else { 1 };
        let mut indices = 0..len;
        iter::from_fn(move || {
            let index: usize = indices.next()?;
            if index > 0 {
                if index.is_multiple_of(stride) && self.stopwatch.elapsed() > 4 * PIECE_TIME {
                    self.truncate(index);
                    return None;
                }
                latest = successor(&latest);
            }
            Some(latest.clone())
        })
    }

    pub fn truncate(&mut self, len: usize) {
        self.starts.end = &self.starts.start + len;
    }

    /// The magnitudes, if they lie in `1..=u128::MAX`.
    pub fn magnitudes(&self) -> Option<RangeInclusive<u128>> {
        let Range { start, end } = &self.starts;
        let (first, last): (u128, u128) = (start.abs().to_u128()?, (end - 1u8).abs().to_u128()?);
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

/// A start of a range of `T`, in that type.
pub fn narrow<T: Int>(start: impl Into<BigInt>) -> T {
    T::from_big(start.into()).expect("a start fits the type of its range")
}

/// The next start of a range that has one.
#[inline]
pub fn successor<T: Int>(start: &T) -> T {
    start.mul_add_div(1, 1, 1).expect("a start fits the type of its range")
}

#[derive(Clone, Debug)]
pub struct Pieces {
    /// The first start of the whole survey, even in a shard.
    origin: BigInt,
    /// The first start of this run. Nothing is known of its speed, so pieces double from there.
    first: BigInt,
    pub rest: Range<BigInt>,
    sizing: Sizing,
    /// The most bits that the time of recent pieces allows.
    timely_bits: u64,
    /// Whether a stream waits for the pieces.
    pub is_brief: bool,
}

impl Pieces {
    pub fn new(starts: Range<BigInt>, sizing: Sizing) -> Self {
        let (origin, first) = (starts.start.clone(), starts.start.clone());
        Self { origin, first, rest: starts, sizing, timely_bits: u64::MAX, is_brief: false }
    }

    pub fn restrict(&mut self, starts: Range<BigInt>) {
        (self.first, self.rest) = (starts.start.clone(), starts);
    }

    /// Takes note of how long `piece` took.
    pub fn time(&mut self, piece: &Piece) {
        let (elapsed, bits) =
            (piece.stopwatch.elapsed(), (&piece.starts.end - &piece.starts.start).bits() - 1);
        if elapsed > PIECE_TIME {
            let excess: u32 = (elapsed.as_nanos() / PIECE_TIME.as_nanos()).ilog2() + 1;
            self.timely_bits = bits.saturating_sub(excess.into());
        } else if elapsed < PIECE_TIME / 4 && bits >= self.timely_bits {
            self.timely_bits += 1;
        }
    }

    fn bits(&self, next: &BigInt) -> u64 {
        let fits: bool = next.bits() <= u128::BITS.into();
        let timely: u64 = (next - &self.first).bits().min(self.timely_bits);
        match (self.sizing, next.sign()) {
            // The start after each of these has a magnitude that the kernels can take.
            (_, Sign::NoSign) => 0,
            (_, Sign::Minus) if !fits && (next + 1u8).bits() <= u128::BITS.into() => 0,
            (Sizing::Fixed(bits), _) if fits => bits,
            (Sizing::Growing(most), Sign::Plus) if fits => {
                let earned: u64 = (next - &self.origin).bits().saturating_sub(6);
                earned
                    .min(timely)
                    .clamp(MIN_KERNEL_BITS, most - if self.is_brief { BRIEF_BITS } else { 0 })
            }
            _ => WALKED_SIZE_BITS
                .saturating_sub(next.bits().ilog2().into())
                .min(WALKED_BITS)
                .min(timely),
        }
    }
}

impl Iterator for Pieces {
    type Item = Piece;

    /// Pieces end at multiples of their size, so none spans 0 or the end of `u128`.
    fn next(&mut self) -> Option<Piece> {
        if self.rest.is_empty() {
            return None;
        }
        let first: BigInt = self.rest.start.clone();
        let bits: u64 = self.bits(&first);
        self.rest.start = (((&first >> bits) + 1u8) << bits).min(self.rest.end.clone());
        Some(Piece { starts: first..self.rest.start.clone(), stopwatch: Stopwatch::start() })
    }
}
