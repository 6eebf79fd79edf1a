use std::sync::OnceLock;

use num_bigint::BigInt;

use crate::integers::{Int, Wide};
use crate::iter::walk::{End, Plan, Stops, Target};
use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::sieve::{Leftovers, Sieve};
use crate::rules::Shortcut;
use crate::survey::pieces::{Pieces, Sizing, narrow};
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
    /// The starts that no sieve settled, and that were walked. It measures the work: it depends on
    /// the range and the release, but not on threads, shards or the processor.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub walked: u128,
    /// The starts that enter a cycle without falling below themselves, nearest zero first. One that
    /// joins the trajectory of a start nearer zero may be left out. 0 is an exception; 1, being the
    /// target, is not.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal::vec"))]
    pub exceptions: Vec<T>,
}

impl<T> Default for Verification<T> {
    fn default() -> Self {
        Self { walked: 0, exceptions: Vec::new() }
    }
}

impl<T> Competes for Verification<T> {}

impl<T: Int> Report for Verification<T> {
    fn merge(&mut self, later: Self) {
        self.walked += later.walked;
        self.exceptions.extend(later.exceptions);
        self.exceptions.sort_by(|a, b| Wide::of(a).cmp_magnitude(&Wide::of(b)).then(a.cmp(b)));
    }
}

/// The report of the starts that are not settled yet, and of `walked` others.
fn judge<T: Int>(mut walked: u128, suspects: impl Iterator<Item = T>) -> Verification<T> {
    // A walk with no step limit assumes nothing about which cycles there are.
    let mut end = |start: T| {
        walked += 1;
        let walk = Plan::new(start, Shortcut, Stops::at(Target::BelowStart)).walk(None, |_| true);
        walk.expect("patience has no end").outcome(u64::MAX).end
    };
    let exceptions = suspects.filter(|start| end(start.clone()) != End::Reached).collect();
    let mut report = Verification::default();
    report.merge(Verification { walked, exceptions });
    report
}

impl<T: Int> Job<'static, Verification<T>> {
    /// The job behind [`verify`](crate::survey::verify).
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::verify(-20..0).shard(0, 2).run().exceptions, [-17]);
    /// ```
    pub fn verify(starts: impl Starts<T>) -> Self {
        let starts = starts.span();
        // The sieve grows with the whole range, and so is the same in every piece and shard.
        let size = (&starts.end - &starts.start).bits().saturating_sub(1);
        let piece_bits = size.saturating_sub(6).clamp(16, 35);
        let (sieve_bits, look_ahead_bits) = (piece_bits - 7, size.saturating_sub(19).clamp(8, 26));
        let sieves: [OnceLock<Sieve>; 2] = Default::default();

        Self::new(Pieces::new(starts, Sizing::Fixed(piece_bits)), move |piece, _| {
            let Some(magnitudes) = piece.magnitudes() else {
                return judge(0, piece.walk());
            };
            let (side, sign) =
                if piece.is_negative() { (Side::Negative, -1) } else { (Side::Positive, 1) };
            let build = || Sieve::new(side, sieve_bits as u32, look_ahead_bits as u32);
            let sieve = sieves[side as usize].get_or_init(build);
            let Leftovers { walked, unsettled } =
                sieve.settle(InstructionSet::widest(), magnitudes);
            judge(
                u128::from(walked) - unsettled.len() as u128,
                unsettled.into_iter().map(|start| narrow(BigInt::from(start) * sign)),
            )
        })
    }
}
