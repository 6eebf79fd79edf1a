//! This module computes the answers that the tests expect from the library.
//!
//! It follows the definitions as plainly as possible: it takes one step at a time in `BigInt`, and
//! stores every term. Other test modules call this the *naive walk*. The computation uses none of
//! the library's algorithms.

use std::collections::BTreeMap;

use collatz_iter::{BigInt, End, General, Shortcut};
use itertools::Either;
use num_traits::Zero;

/// The tests' own version of a rule.
#[derive(Clone, Debug)]
pub enum Map {
    /// The rule with the parameters (p, a, b). It takes n to n/p if p divides n, and otherwise to
    /// a·n + b.
    General(BigInt, BigInt, BigInt),
    /// The rule that takes an even n to n/2, and an odd n to (3n+1)/2.
    Shortcut,
}

impl Map {
    pub fn new(p: i64, a: i64, b: i64) -> Self {
        Self::General(p.into(), a.into(), b.into())
    }

    /// Returns the rule 3n+1.
    pub fn standard() -> Self {
        Self::new(2, 3, 1)
    }

    pub fn step(&self, n: &BigInt) -> BigInt {
        match self {
            Self::General(p, _, _) if (n % p).is_zero() => n / p,
            Self::General(_, a, b) => a * n + b,
            Self::Shortcut if n.bit(0) => (3 * n + 1) / 2,
            Self::Shortcut => n / 2,
        }
    }

    /// Returns the same rule as one of the library's types.
    pub fn rule(&self) -> Either<General, Shortcut> {
        match self.clone() {
            Self::General(p, a, b) => Either::Left(General::new(p, a, b).unwrap()),
            Self::Shortcut => Either::Right(Shortcut),
        }
    }

    /// Follows the trajectory of `start` until it reaches its target, reaches zero, repeats a term,
    /// or has taken `limit` steps.
    ///
    /// The target is normally 1. If `below_start` is true, the target is any term that has the sign
    /// of the start and is nearer zero. The start 1 has always reached its target.
    pub fn walk(&self, start: &BigInt, below_start: bool, limit: u64) -> Walked {
        let one = BigInt::from(1);
        let (mut terms, mut seen, mut term) = (Vec::new(), BTreeMap::new(), start.clone());
        let end = loop {
            let step = terms.len() as u64;
            terms.push(term.clone());
            let reached = if below_start && *start != one {
                term.sign() == start.sign() && term.magnitude() < start.magnitude()
            } else {
                term == one
            };
            if reached {
                break End::Reached;
            } else if term.is_zero() {
                break End::Zero;
            } else if let Some(earlier) = seen.insert(term.clone(), step) {
                break End::Cycle { length: step - earlier };
            } else if step == limit {
                break End::Limit;
            }
            term = self.step(&term);
        };
        Walked { terms, end }
    }
}

/// All the terms of a trajectory, including the first and the last, and the reason why it ended.
pub struct Walked {
    pub terms: Vec<BigInt>,
    pub end: End,
}

impl Walked {
    pub fn steps(&self) -> u64 {
        self.terms.len() as u64 - 1
    }

    /// Returns the number of steps that were taken from an odd term.
    pub fn odd_steps(&self) -> u64 {
        self.terms[..self.terms.len() - 1].iter().filter(|term| term.bit(0)).count() as u64
    }

    /// Returns the term of greatest magnitude and its step. If several terms tie, the earliest
    /// wins.
    pub fn peak(&self) -> (BigInt, u64) {
        let numbered = self.terms.iter().enumerate().rev();
        let (step, peak) = numbered.max_by_key(|(_, term)| term.magnitude()).unwrap();
        (peak.clone(), step as u64)
    }
}
