//! Subquadratic jumps for terms of any size. See "Huge terms" in `docs/algorithms.md`.
//!
//! A *word* is as many digits as fit 64 bits. With W for its radix:
//!
//! ```text
//! jump(n, k words):
//!     split n into h·W^k + x
//!     if k is small: take x through its words one by one, multiplying their multipliers into m
//!     else: (x, m1) = jump(x, k/2); (x, m2) = jump(x, k - k/2); m = m1·m2
//!     return (h·m + x, m)
//! ```
//!
//! The words are met in order, so a [`Trace`] can follow the heights and stop the jump at any digit.
//! The words that are left unused then stay in the multiplier, and no work is lost.

mod limbs;
mod powers;
mod radix;
mod recursion;
mod run;
mod trace;

use alloc::boxed::Box;

use num_bigint::BigInt;

use self::radix::Radix;
pub use self::recursion::Workspace;
use self::recursion::{LEAF_WORDS, Recursion};
pub use self::trace::Trace;
use super::JumpTable;
use crate::integers::Wide;

/// At most 8 digits to a word, so 2^29 digits, which `height::TOLERANCE` allows for.
const MAX_WORDS: u64 = 1 << 26;

#[derive(Debug)]
pub struct Landing {
    pub term: BigInt,
    pub trace: Trace,
    pub workspace: Box<Workspace>,
}

/// Whether a jump from `term` is a single leaf, which takes well under a millisecond.
pub fn is_brief(term: &Wide) -> bool {
    term.bits() <= 2 * 64 * LEAF_WORDS
}

/// Takes `term` as far as `trace` allows, and through at most `most_words` words besides a run.
pub async fn jump(
    table: &JumpTable,
    mut term: BigInt,
    trace: Trace,
    most_words: u64,
    mut workspace: Box<Workspace>,
) -> Landing {
    let (Workspace { radix, products, powers }, term_bits) = (&mut *workspace, term.bits());
    radix.trim(term_bits);
    powers.iter_mut().for_each(|powers| powers.trim(term_bits));
    let mut recursion =
        Recursion { table, trace, term_bits, radix, products, powers: powers.as_mut() };
    let term_words: u64 = term_bits / 64;
    if term_words <= 2 * LEAF_WORDS {
        recursion.leaf(&mut term, LEAF_WORDS, None);
    } else {
        // After one word the term is at the point of its run, if it has one, where words begin.
        recursion.leaf(&mut term, 1, None);
        if !recursion.run(&mut term).await {
            let words: u64 = (term_words * 3 / 4).min(most_words).min(2 * recursion.words_left());
            let doublings: u32 = (words.min(MAX_WORDS) / recursion.unit()).max(1).ilog2();
            let words: u64 = (recursion.unit() << doublings).min(words.max(1));
            term = recursion.jump(term, words, false).await.0;
        }
    }
    let trace: Trace = recursion.trace;
    Landing { term, trace, workspace }
}
