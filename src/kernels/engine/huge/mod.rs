//! Jumps for terms of any size, in subquadratic time. "Huge terms" in `docs/algorithms.md` has the
//! proofs.
//!
//! A *word* is as many of the jump table's digits as fit 64 bits. Let W be the number of values
//! that a word can have. The lowest k words of a term decide its next steps, and those steps
//! multiply the rest of the term by some number m.
//!
//! ```text
//! jump(n, k words):
//!     split n into h·W^k + x
//!     if k is small:
//!         take x through its words one by one, and multiply their multipliers to get m
//!     else:
//!         (x, m1) = jump(x, k/2)
//!         (x, m2) = jump(x, k - k/2)
//!         m = m1·m2
//!     return (h·m + x, m)
//! ```
//!
//! Here is an example under 3n+1, with W = 8 and k = 2. The term 347 is 5·64 + 27. The lowest word of
//! 27 is 3, whose jump has the multiplier 9 and takes 27 to 31. The lowest word of 31 is 7, whose
//! jump has the multiplier 27 and takes 31 to 107. So 347 jumps to 5·9·27 + 107 = 1322.
//!
//! The recursion meets the words in the order of the trajectory. So a [`Trace`] can follow the
//! heights of the terms, and stop the jump at any digit. Each word that is left unused then has the
//! multiplier W, and no work is lost.

mod limbs;
mod powers;
mod radix;
mod recursion;
mod repeats;
mod trace;

use num_bigint::BigInt;

use self::powers::Powers;
use self::radix::Radix;
use self::recursion::{LEAF_WORDS, Recursion};
pub use self::trace::{Digits, Trace};
use super::JumpTable;
use crate::kernels::arithmetic::Multiplier;
use crate::kernels::budget::Budget;

/// A word has at most 8 digits, so a jump has at most 2^29 digits. `height::TOLERANCE` relies on
/// that bound.
const MAX_WORDS: u64 = 1 << 26;

/// The powers and the transforms that one huge jump leaves for the next.
#[derive(Debug)]
pub struct Workspace {
    radix: Radix,
    products: Multiplier,
    /// This exists if the table has a root.
    powers: Option<Powers>,
}

impl Workspace {
    pub fn new(table: &JumpTable) -> Self {
        Self {
            radix: Radix::new(table.base),
            products: Multiplier::new(Budget::ENDLESS),
            powers: table.root.map(Powers::new),
        }
    }

    /// Makes the next jump pause each time that it has spent this much effort.
    pub fn set_budget(&mut self, limit: u64) {
        self.products.budget = Budget::new(limit);
    }

    pub fn effort_since_pause(&self) -> u64 {
        self.products.budget.spent()
    }
}

/// The result of a huge jump.
#[derive(Debug)]
pub struct Landing {
    pub term: BigInt,
    pub trace: Trace,
    pub workspace: Workspace,
}

/// Takes `term` as far as `trace` allows, and through at most `max_words` words. If the term begins
/// with one word repeated many times, it goes through all those words instead.
pub async fn jump(
    table: JumpTable,
    mut term: BigInt,
    trace: Trace,
    max_words: u64,
    mut workspace: Workspace,
) -> Landing {
    let (Workspace { radix, products, powers }, term_bits) = (&mut workspace, term.bits());
    products.limit_memory(term_bits);
    radix.trim(term_bits);
    if let Some(powers) = powers {
        powers.trim(term_bits);
    }
    let mut recursion =
        Recursion { table: &table, trace, radix, products, powers: powers.as_mut() };

    let term_words = term_bits / 64;
    if term_words <= 2 * LEAF_WORDS {
        recursion.leaf(&mut term, max_words.min(LEAF_WORDS), None).await;
    } else {
        // A repeated word may begin in the middle of a step. After one word, it is aligned.
        recursion.leaf(&mut term, 1, None).await;
        if !recursion.pass_repeated_word(&mut term).await {
            let words = recursion.rounded_length(max_words.min(term_words * 3 / 4));
            term = recursion.jump(term, words, false).await.0;
        }
    }
    let trace = recursion.trace;
    Landing { term, trace, workspace }
}
