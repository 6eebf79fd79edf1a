//! Checking that every start of a range falls below itself under 3n+1.
//!
//! A [`Sieve`] settles nearly all starts. The few that it leaves are walked like any trajectory.

use std::ops::Range;
use std::sync::OnceLock;

use num_bigint::BigInt;

use crate::integers::{Int, Wide};
use crate::iter::walk::{End, Plan, Stops, Target};
use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::sieve::{Leftovers, Sieve};
use crate::kernels::engine::{Counting, DynRule};
use crate::survey::pieces::{Piece, Pieces, Sizing, narrow};
use crate::survey::report::Competes;
use crate::survey::{Job, Report, Starts};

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
    /// The number of starts that the sieves could not rule out, and that were followed
    /// individually. This measures the work done. It depends on the range and the release, but not
    /// on the threads, the shards or the processor.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub walked: u128,
    /// The starts that enter a cycle without falling below themselves, in order of magnitude.
    ///
    /// Such a start may be left out if it joins the trajectory of a start that is nearer zero. The
    /// start 0 is an exception. The start 1 is not, because it is the target.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal::vec"))]
    pub exceptions: Vec<T>,
}

impl<T> Default for Verification<T> {
    fn default() -> Self {
        Self { walked: 0, exceptions: Vec::new() }
    }
}

impl<T: Int> Competes for Verification<T> {}

impl<T: Int> Report for Verification<T> {
    fn merge(&mut self, later: Self) {
        self.walked += later.walked;
        for start in later.exceptions {
            let place = self.exceptions.partition_point(|other| is_listed_before(other, &start));
            self.exceptions.insert(place, start);
        }
    }
}

/// Exceptions are listed by their magnitude. Of two with the same magnitude, the negative is first.
fn is_listed_before<T: Int>(a: &T, b: &T) -> bool {
    Wide::of(a).cmp_magnitude(&Wide::of(b)).then(a.cmp(b)).is_le()
}

/// The sieves for one range. Their sizes depend only on the length of the whole range, so they are
/// the same in every piece and every shard.
struct Verifier {
    piece_bits: u64,
    look_ahead_bits: u64,
    /// The sieve for each side of zero, which is built when it is first needed.
    sieves: [OnceLock<Sieve>; 2],
}

impl Verifier {
    /// These sizes were tuned with the part `verify` of the benchmark `surveys`.
    fn new(starts: &Range<BigInt>) -> Self {
        let range_bits = (&starts.end - &starts.start).bits().saturating_sub(1);
        Self {
            piece_bits: range_bits.saturating_sub(6).clamp(16, 35),
            look_ahead_bits: range_bits.saturating_sub(19).clamp(8, 26),
            sieves: Default::default(),
        }
    }

    /// The number of starts of `piece` that were walked, and the exceptions among them.
    fn examine(&self, piece: &mut Piece) -> (u128, Vec<Wide>) {
        let Some(magnitudes) = piece.magnitudes() else {
            let exceptions = piece.walk().filter(is_exception).collect();
            return (piece.len() as u128, exceptions);
        };
        let (side, sign) =
            if piece.is_negative() { (Side::Negative, -1) } else { (Side::Positive, 1) };
        let build = || Sieve::new(side, self.piece_bits as u32 - 7, self.look_ahead_bits as u32);
        let sieve = self.sieves[side as usize].get_or_init(build);
        let Leftovers { walked, unsettled } = sieve.settle(InstructionSet::widest(), magnitudes);
        let starts =
            unsettled.into_iter().map(|magnitude| Wide::from(BigInt::from(magnitude) * sign));
        (walked.into(), starts.filter(is_exception).collect())
    }
}

/// Whether `start` never falls below itself.
///
/// This uses the general search with no step limit, which assumes nothing about the cycles of 3n+1.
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
