//! The definitions, written as plainly as possible and with none of the library's code.

use std::collections::BTreeMap;

use collatz_iter::{BigInt, End, General, Shortcut};
use itertools::Either;
use num_traits::Zero;

/// A (p, a, b) rule, or the shortcut rule.
#[derive(Clone, Debug)]
pub enum Map {
    General(BigInt, BigInt, BigInt),
    Shortcut,
}

impl Map {
    pub fn new(p: i64, a: i64, b: i64) -> Self {
        Self::General(p.into(), a.into(), b.into())
    }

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

    pub fn rule(&self) -> Either<General, Shortcut> {
        match self.clone() {
            Self::General(p, a, b) => Either::Left(General::new(p, a, b).unwrap()),
            Self::Shortcut => Either::Right(Shortcut),
        }
    }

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

pub struct Walked {
    pub terms: Vec<BigInt>,
    pub end: End,
}

impl Walked {
    pub fn steps(&self) -> u64 {
        self.terms.len() as u64 - 1
    }

    pub fn odd_steps(&self) -> u64 {
        self.terms[..self.terms.len() - 1].iter().filter(|term| term.bit(0)).count() as u64
    }

    pub fn peak(&self) -> (BigInt, u64) {
        let numbered = self.terms.iter().enumerate().rev();
        let (step, peak) = numbered.max_by_key(|(_, term)| term.magnitude()).unwrap();
        (peak.clone(), step as u64)
    }
}
