//! *Huge jumps*, which take many steps at once on a term that does not fit `i128`. Their running
//! time is less than quadratic in the length of the term. The section "Huge terms" in
//! `docs/algorithms.md` has the proofs.
//!
//! A [`JumpTable`] has a base, and the lowest digit of a term in that base decides the next few
//! steps. The table holds the combined effect of those steps, which is called the digit's *jump*. A
//! *word* is the largest group of digits that fits 64 bits. The jump of a word combines one jump
//! for each of its digits. Let W be the number of values that a word can have.
//!
//! Write a term as h·W^k + x, so that x is the lowest k words. Then x alone decides the jumps of
//! the next k words. Together, those jumps take the term to h·m + y. The numbers m and y depend
//! only on x, and m is called the *multiplier*. The following recursion returns the new term and
//! the multiplier:
//!
//! ```text
//! jump(n, k words):
//!     split n into h·W^k + x
//!     if k is small:
//!         apply the jumps of k words to x, one word at a time
//!         m = the product of their multipliers
//!     else:
//!         (x, m1) = jump(x, k/2)
//!         (x, m2) = jump(x, k - k/2)
//!         m = m1·m2
//!     return (h·m + x, m)
//! ```
//!
//! Here is an example under 3n+1, with W = 8 and k = 2. The term 347 is 5·64 + 27. The lowest word
//! of 27 is 3. The jump of that word has the multiplier 9, and takes 27 to 31. The lowest word of
//! 31 is 7. The jump of that word has the multiplier 27, and takes 31 to 107. So 347 jumps to
//! 5·9·27 + 107 = 1322.
//!
//! The recursion applies the jumps in the order in which they occur in the trajectory. So a
//! [`Trace`] can count the steps and estimate the size of each skipped term. The trace can stop the
//! huge jump before any digit, for example when the caller allows no more steps. The steps up to
//! that digit are kept. The recursion must still put h back above the words that were not used.
//! Splitting off a word divided the high part by W, so each unused word adds a factor of W to the
//! multiplier and takes no steps.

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

/// The maximum length of a huge jump, in words. A table's base is at least 256, so a word has at
/// most 8 digits. A huge jump therefore has at most 2^29 digits. The error bound
/// `height::TOLERANCE` is calculated for that number of digits.
const MAX_WORDS: u64 = 1 << 26;

/// Intermediate results that one huge jump keeps for the next, so that they are computed only once.
#[derive(Debug)]
pub struct Workspace {
    /// Splits numbers into words, and caches powers of W.
    radix: Radix,
    /// Multiplies large numbers. It also holds the budget, which says when the huge jump must
    /// pause.
    products: Multiplier,
    /// Cached powers of the table's [`root`](JumpTable::root), such as 3 under 3n+1. They are used
    /// to compute multipliers. This is `None` if the table has no root.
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

    /// Sets the budget of the next huge jump. That jump pauses whenever it has spent the budget.
    pub fn set_budget(&mut self, budget: Budget) {
        self.products.budget = budget;
    }

    /// The effort that the huge jump has spent since its last pause, or since it began.
    pub fn effort_since_pause(&self) -> u64 {
        self.products.budget.spent()
    }
}

/// The result of a huge jump.
#[derive(Debug)]
pub struct Landing {
    /// The term that the jump has reached.
    pub term: BigInt,
    /// The step counts, and information about the skipped terms, such as their estimated sizes.
    pub trace: Trace,
    /// The workspace, which is handed back for the next huge jump.
    pub workspace: Workspace,
}

/// Takes one huge jump from `term`. `max_words` is an approximate limit on the length of the jump.
/// The jump ends earlier if `trace` stops it.
///
/// In one case, the jump may be much longer than `max_words`. The same lowest word may occur many
/// times in a row, as in the trajectory of 2^k - 1. Those repeats do not count towards the limit.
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
    // A short term is not worth splitting. `leaf` applies the jump of one word at a time.
    if term_words <= 2 * LEAF_WORDS {
        recursion.leaf(&mut term, max_words.min(LEAF_WORDS), None).await;
    } else {
        // If the same lowest word occurs many times in a row, `pass_repeated_word` takes all those
        // jumps at once. But the repeats may begin only after the first word, so take that word's
        // steps first. For example, `term` may be 3·2^k - 2, which follows 2^k - 1 under 3n+1. Its
        // bits end in 1110, and only the next term ends in 1111 again.
        recursion.leaf(&mut term, 1, None).await;
        if !recursion.pass_repeated_word(&mut term).await {
            // The huge jump uses at most three quarters of the term's words. Benchmark: `huge`.
            let words = recursion.rounded_length(max_words.min(term_words * 3 / 4));
            term = recursion.jump(term, words, false).await.0;
        }
    }
    let trace = recursion.trace;
    Landing { term, trace, workspace }
}
