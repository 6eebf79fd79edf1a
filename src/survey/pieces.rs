//! Cuts a range of starts into *pieces*, which are short ranges that can be examined independently.
//!
//! The best length for a piece depends on how its starts are examined. [`Sizing`] has a variant for
//! each of the three ways:
//!
//! - The general code walks the starts, or gives them to the range kernel.
//! - The *kernels of 3n+1* take the whole piece. They use look-up tables.
//! - The *sieve* of `verify` takes the whole piece. It rules out most starts by their low bits.
//!
//! The pieces for the sieve have a fixed length. In the other two cases the speed is unknown at
//! first, so the pieces begin short and then double in length. They stop growing when they reach a
//! maximum length, or when they take too long.
//!
//! The length that is chosen for a piece is a power of two. The piece ends at the next multiple of
//! that length, or at the end of the range, so it may be shorter than chosen. For example, the
//! length 1024 cuts the range 1000..3000 into 1000..1024, 1024..2048 and 2048..3000.
//!
//! No result depends on how a range is cut.

use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, ToPrimitive};

use crate::integers::{Int, Wide};
use crate::kernels::budget::Budget;
use crate::runtime::clock::Stopwatch;

/// A general piece may have 2^14 starts at any point of a survey. If each start is walked quickly,
/// such a piece takes about a millisecond. A longer piece must follow eight times its own length,
/// so that the threads still share the work evenly.
pub const SHORT_PIECE_BITS: u64 = 14;

/// A second limit on the length of a general piece. Without it, the results for large starts could
/// use too much memory.
///
/// Let b be the number of bits in the piece's first start, rounded down to a power of two. The
/// piece has at most 2^22 / b starts. Because of the rounding, these starts have up to about 2^23
/// bits in total. For example, starts of 5000 bits come in pieces of at most 2^22 / 4096 = 1024.
const MAX_GENERAL_SIZE_BITS: u64 = 22;

/// The length that is chosen for the kernels of 3n+1 is at least 2^10 starts. They work on aligned
/// blocks of starts. The smallest block has 2^8 starts, so this length equals four such blocks.
const MIN_KERNEL_BITS: u64 = 10;

/// With a budget of at least this value, the pieces for the kernels can reach their full length.
///
/// A budget limits the work that one call may do before it pauses. Its unit is about one step. A
/// budget below this value reduces the maximum length roughly in proportion. For example, a budget
/// of 2^15 divides that length by 64. An async stream passes a small budget. Its pieces are then
/// too short to need the kernels' largest table, so the stream never waits while that table is
/// built. Benchmark: `latency -- polls`.
const FULL_PIECE_BUDGET: u64 = 1 << 21;

/// The longest time that one piece should take.
///
/// If a piece takes longer, the later pieces get shorter. If a piece takes less than a quarter of
/// this time, the later pieces may grow again. But the sieve's pieces keep their fixed length, and
/// the length chosen for the kernels is never below 2^[`MIN_KERNEL_BITS`]. If no piece is too slow,
/// timing has no effect on where the range is cut.
pub const PIECE_TIME: Duration = Duration::from_millis(100);

/// How many starts the pieces may have. A length is given as its base-2 logarithm, so 10 means 1024
/// starts.
///
/// The kernels and the sieve take only starts whose magnitudes lie in `1..=u128::MAX`. Other starts
/// come in general pieces, whatever the variant.
#[derive(Clone, Copy, Debug)]
pub enum Sizing {
    /// The starts go to the general code, in pieces of at most 2^`max_bits` starts.
    General { max_bits: u64 },
    /// Positive starts go to the kernels of 3n+1, in pieces of at most 2^`max_bits` starts. A
    /// longer piece makes the kernels build a larger table. Building that table should stay a small
    /// part of the total work, so the pieces grow only with the number of earlier starts.
    Collatz { max_bits: u64 },
    /// Starts of either sign go to the sieve, in pieces of 2^`bits` starts. The sieve takes about
    /// the same time for each full piece, so the length does not need to change.
    Fixed { bits: u64 },
}

/// One or more consecutive starts of the same sign. The code that examines a piece may shorten it.
#[derive(Clone, Debug)]
pub struct Piece {
    pub starts: Range<BigInt>,
    /// Where the range ends that the piece was cut from.
    pub range_end: BigInt,
    /// Measures the time since the piece was cut from the range.
    stopwatch: Stopwatch,
}

impl Piece {
    /// The number of starts.
    pub fn len(&self) -> usize {
        (&self.starts.end - &self.starts.start).to_usize().expect("a general piece is short")
    }

    /// Yields the starts that have these indices in the piece, so that the caller can walk them.
    /// The indices must increase.
    ///
    /// If the piece has taken more than four times [`PIECE_TIME`], the iterator ends early, and
    /// shortens the piece to end before the start that it has not yielded. The piece keeps at least
    /// its first start.
    pub fn walk(
        &mut self,
        indices: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = (usize, Wide)> {
        // Reading the clock costs half as much as walking a quick start. A piece is long only if
        // the recent starts were quick, so the clock is read less often in a long piece.
        let starts_per_reading = if self.len() > 256 { 16 } else { 1 };
        let first = Wide::of(&self.starts.start);
        indices.enumerate().map_while(move |(walked, index)| {
            if index > 0
                && walked.is_multiple_of(starts_per_reading)
                && self.stopwatch.elapsed() > 4 * PIECE_TIME
            {
                self.truncate(index);
                return None;
            }
            Some((index, first.plus(index as u64)))
        })
    }

    /// Shortens the piece to the given length, by dropping its last starts.
    pub fn truncate(&mut self, len: usize) {
        self.starts.end = &self.starts.start + len;
    }

    /// The absolute values of the starts, if they all lie in `1..=u128::MAX`.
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

/// Converts a number to the integer type `T` that the user sees. The number must fit `T`. It is
/// either a start from a range of `T`, or a result such as a stopping time that will be stored as a
/// `T`.
#[inline]
pub fn narrow<T: Int>(number: impl Into<Wide>) -> T {
    number.into().narrow().expect("the number came from this type")
}

/// Cuts pieces off the front of a range, and chooses the length of each piece.
#[derive(Clone, Debug)]
pub struct Pieces {
    /// The starts that have not been cut into pieces yet.
    pub rest: Range<BigInt>,
    /// The first start of the whole survey. `restrict` does not change it.
    origin: BigInt,
    /// Where the range began after the latest call of `new` or `restrict`. Unless the length is
    /// fixed, the first piece from here is short, and the later pieces double in length.
    first: BigInt,
    sizing: Sizing,
    /// A limit on the length, as a base-2 logarithm. It depends on how long the recent pieces took,
    /// and is `u64::MAX` until a piece is too slow.
    max_bits_by_time: u64,
}

impl Pieces {
    pub fn new(starts: Range<BigInt>, sizing: Sizing) -> Self {
        let (origin, first) = (starts.start.clone(), starts.start.clone());
        Self { origin, first, rest: starts, sizing, max_bits_by_time: u64::MAX }
    }

    /// Replaces the remaining range by `starts`, which must be a part of the same survey. Unless
    /// the length is fixed, the next piece is then short again.
    pub fn restrict(&mut self, starts: Range<BigInt>) {
        (self.first, self.rest) = (starts.start.clone(), starts);
    }

    /// Cuts off the next piece, or returns `None` if no start is left.
    ///
    /// The way to examine a start can change at 0, where the sign changes, and at 2^128 and -2^128,
    /// where the magnitude no longer fits `u128`. These numbers are multiples of every piece
    /// length, so no piece crosses them. The starts of a piece can therefore all be examined in the
    /// same way.
    pub fn take(&mut self, budget: &Budget) -> Option<Piece> {
        if self.rest.is_empty() {
            return None;
        }
        let first = self.rest.start.clone();
        let bits = self.length_bits(&first, budget);
        self.rest.start = (((&first >> bits) + 1u8) << bits).min(self.rest.end.clone());
        let (starts, range_end) = (first..self.rest.start.clone(), self.rest.end.clone());
        Some(Piece { starts, range_end, stopwatch: Stopwatch::start() })
    }

    /// Adjusts the length of later pieces to the time that `piece` has taken.
    pub fn record_time(&mut self, piece: &Piece) {
        let elapsed = piece.stopwatch.elapsed();
        let bits = (&piece.starts.end - &piece.starts.start).bits() - 1;
        if elapsed > PIECE_TIME {
            // Halve the length until a piece would take less than `PIECE_TIME`. For example, if a
            // piece took 2.5 times `PIECE_TIME`, the length is halved twice.
            let excess_bits = (elapsed.as_nanos() / PIECE_TIME.as_nanos()).ilog2() + 1;
            self.max_bits_by_time = bits.saturating_sub(excess_bits.into());
        } else if elapsed < PIECE_TIME / 4 && bits >= self.max_bits_by_time {
            self.max_bits_by_time += 1;
        }
    }

    /// Chooses the length for the piece that begins at `start`, and returns its base-2 logarithm.
    fn length_bits(&self, start: &BigInt, budget: &Budget) -> u64 {
        let fits = |start: &BigInt| start.bits() <= u128::BITS.into();
        // This limit makes the lengths double. It is the logarithm of the smallest power of two
        // that exceeds the distance from `self.first` to `start`. If recent pieces were too slow,
        // the limit is lower.
        let doubled = (start - &self.first).bits().min(self.max_bits_by_time);
        match (self.sizing, start.sign()) {
            // The kernels and the sieve cannot take 0 or -2^128, but they may be able to take the
            // start that follows. So 0 and -2^128 each get a piece of their own.
            (_, Sign::NoSign) => 0,
            (_, Sign::Minus) if !fits(start) && fits(&(start + 1u8)) => 0,
            (Sizing::Fixed { bits }, _) if fits(start) => bits,
            (Sizing::Collatz { max_bits }, Sign::Plus) if fits(start) => {
                let shortfall = (FULL_PIECE_BUDGET / budget.limit().max(1)).max(1).ilog2();
                let max_bits = max_bits.saturating_sub(shortfall.into());
                // The length is at most 1/32 of the number of earlier starts in the survey. But no
                // limit can reduce the chosen length below 2^`MIN_KERNEL_BITS`.
                let by_work_done = (start - &self.origin).bits().saturating_sub(6);
                by_work_done.min(doubled).min(max_bits).max(MIN_KERNEL_BITS)
            }
            // In every other case, the piece is general.
            (sizing, _) => {
                let max_bits = match sizing {
                    Sizing::General { max_bits } | Sizing::Collatz { max_bits } => max_bits,
                    Sizing::Fixed { .. } => SHORT_PIECE_BITS,
                };
                let by_size = MAX_GENERAL_SIZE_BITS.saturating_sub(start.bits().ilog2().into());
                let by_work_done = (start - &self.first).bits().saturating_sub(4);
                by_work_done.min(max_bits).max(SHORT_PIECE_BITS).min(by_size).min(doubled)
            }
        }
    }
}
