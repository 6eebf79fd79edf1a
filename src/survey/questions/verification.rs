//! Verifies a range of starts under 3n+1. A start *passes* if one of its terms is nearer zero than
//! the start. It also passes if its trajectory joins the trajectory of a start nearer zero.
//!
//! A [`Job`] cuts the range into *pieces* of consecutive starts. In each piece, a [`Sieve`] shows
//! that nearly all starts pass. The sieve usually needs only the low bits of a start. The
//! trajectory of each remaining start is followed until it comes nearer zero than the start. If it
//! enters a cycle instead, the start is an *exception*.

use std::ops::Range;
use std::sync::OnceLock;

use num_bigint::BigInt;

use crate::integers::{Int, Wide};
use crate::iter::walk::{End, Plan, Stops, Target};
use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::sieve::{Barrier, Leftovers, Sieve, SieveSize, falls_soon};
use crate::kernels::engine::{Counting, DynRule};
use crate::survey::pieces::{Piece, Pieces, Sizing, narrow};
use crate::survey::report::SealedReport;
use crate::survey::{Job, Report, Starts};

/// See [`SieveSize::tables`]. Benchmark: `surveys -- verify`.
const LOOK_AHEAD_TABLES: u32 = 5;

/// What [`verify`](crate::survey::verify) found.
///
/// ```
/// let verification = collatz_iter::survey::verify(1..=100_000_000);
/// assert!(verification.exceptions.is_empty() && verification.walked < 1_000_000);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int"))]
pub struct Verification<T> {
    /// The number of starts that had to be followed individually. The other starts passed a quick
    /// test that uses only their remainders by a power of two and by 9.
    ///
    /// This number measures the work done. It depends on the range and on the release of this
    /// crate. It does not depend on the number of threads, on the processor, or on how the job is
    /// split into shards.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub walked: u128,
    /// The starts that enter a cycle without ever coming nearer zero. They are sorted by magnitude.
    ///
    /// The list may omit a start whose trajectory joins that of a start nearer zero. The start 0 is
    /// listed. The start 1 is not listed, because reaching 1 counts as success.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal::vec"))]
    pub exceptions: Vec<T>,
}

impl<T> Default for Verification<T> {
    fn default() -> Self {
        Self { walked: 0, exceptions: Vec::new() }
    }
}

impl<T: Int> SealedReport for Verification<T> {}

impl<T: Int> Report for Verification<T> {
    fn merge(&mut self, later: Self) {
        self.walked += later.walked;
        for start in later.exceptions {
            let place = self.exceptions.partition_point(|other| is_listed_before(other, &start));
            self.exceptions.insert(place, start);
        }
    }
}

/// Whether `a` comes before `b` in the list of exceptions, or is equal to `b`. The list is sorted
/// by magnitude. If two starts have the same magnitude, the negative start is first.
fn is_listed_before<T: Int>(a: &T, b: &T) -> bool {
    Wide::of(a).cmp_magnitude(&Wide::of(b)).then(a.cmp(b)).is_le()
}

/// The sieves for one range. Their sizes depend only on the length of the whole range. So the sizes
/// are the same in every piece, even if the job is split between machines.
struct Verifier {
    /// A piece has at most 2^`piece_bits` starts.
    piece_bits: u64,
    /// After a sieve has tested the low bits of a start, it uses a table to look further along the
    /// trajectory. This field says how far, in steps of the shortcut rule.
    look_ahead_bits: u64,
    /// The sieves for positive and for negative starts, indexed by [`Side`]. Each sieve is built
    /// when it is first needed.
    sieves: [OnceLock<Sieve>; 2],
}

impl Verifier {
    /// Chooses the sizes for the range `starts`. A longer range gets larger tables, because more
    /// starts share the cost of building them. For example, a range of 2^40 starts has pieces of
    /// 2^34 starts, and its sieves look 21 steps ahead.
    ///
    /// Benchmark: `surveys -- verify`.
    fn new(starts: &Range<BigInt>) -> Self {
        let range_bits = (&starts.end - &starts.start).bits().saturating_sub(1);
        Self {
            piece_bits: range_bits.saturating_sub(6).clamp(16, 35),
            look_ahead_bits: range_bits.saturating_sub(19).clamp(8, 26),
            sieves: Default::default(),
        }
    }

    /// Checks the starts of `piece`. Returns the number of starts that were followed individually,
    /// and the list of exceptions.
    fn examine(&self, piece: &mut Piece) -> (u128, Vec<Wide>) {
        let Some(magnitudes) = piece.magnitudes() else {
            // The sieve cannot take 0 or a magnitude above `u128::MAX`, so follow each start of
            // this piece individually.
            let starts = piece.walk(0..piece.len()).map(|(_, start)| start);
            let exceptions = starts.filter(is_exception).collect();
            return (piece.len() as u128, exceptions);
        };
        let (side, sign) =
            if piece.is_negative() { (Side::Negative, -1) } else { (Side::Positive, 1) };
        // The sieve groups the starts by their lowest `piece_bits - 7` bits. A full piece then has
        // 2^7 starts in each group, and the sieve tests 64 starts at a time.
        let (bits, look_ahead_bits) = (self.piece_bits as u32 - 7, self.look_ahead_bits as u32);
        let size = SieveSize { bits, look_ahead_bits, tables: LOOK_AHEAD_TABLES };
        let build = || Sieve::new(side, Barrier::below_start(), size);
        let sieve = self.sieves[side as usize].get_or_init(build);
        let Leftovers { walked, survivors } = sieve.leftovers(InstructionSet::widest(), magnitudes);
        let unsettled = survivors.into_iter().filter(|&start| !falls_soon(start, side));
        let starts = unsettled.map(|magnitude| Wide::from(BigInt::from(magnitude) * sign));
        (walked.into(), starts.filter(is_exception).collect())
    }
}

/// Whether the trajectory of `start` ends without coming nearer zero than `start`. This is false
/// for 1, and true for 0.
///
/// This function uses the general cycle search, and sets no limit on the number of steps. That
/// search works for any rule. It assumes nothing about the cycles of 3n+1, so it would also find an
/// unknown cycle.
fn is_exception(start: &Wide) -> bool {
    let plan = Plan::new(start.clone(), Stops::at(Target::BelowStart));
    plan.searched_outcome(DynRule::Collatz(Counting::Shortcut)).end != End::Reached
}

impl<T: Int> Job<'static, Verification<T>> {
    /// The job that does the work of [`verify`](crate::survey::verify).
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::verify(-20..0).shard(0, 2).run().exceptions, [-17]);
    /// ```
    pub fn verify(starts: impl Starts<T>) -> Self {
        let starts = starts.span();
        let verifier = Verifier::new(&starts);
        Self::new(
            Pieces::new(starts, Sizing::Fixed { bits: verifier.piece_bits }),
            move |piece, _| {
                let (walked, exceptions) = verifier.examine(piece);
                // Merging puts the exceptions in order.
                let mut report = Verification::default();
                report.merge(Verification {
                    walked,
                    exceptions: exceptions.into_iter().map(narrow).collect(),
                });
                report
            },
        )
    }
}
