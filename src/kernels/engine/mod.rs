//! The engine moves along a trajectory under any rule. Where it can, it takes many steps at once.
//!
//! A built-in rule has several linear formulas. At each step, it divides the term by a fixed
//! modulus, and uses the remainder to choose a formula. Write a term as h·B + x, where B is a
//! suitable *base* and the *digit* x is the remainder by B. The formulas of the next few steps
//! depend only on the digit. So a table can hold the combined effect of those steps. That effect is
//! called a *jump*. Under 3n+1 with base 8, for example, five steps take every 8h + 3 to 9h + 4.
//! With h = 3, this jump takes 27 to 31.
//!
//! The engine does not decide where a trajectory ends. The caller gives it a [`Band`], which is a
//! range of terms. No term in the band can end the trajectory. The engine stops at the first term
//! outside the band, so a jump must not skip such a term.
//!
//! Three modules do the main work:
//!
//! - `table` computes the jump of each digit x. The jump takes h·B + x to h·multiplier + addend,
//!   for every h.
//! - `words` handles terms that fit `i128`. It takes the jump of the term's digit if every term
//!   inside that jump is in the band. Otherwise it takes a single step.
//! - `huge` handles larger terms. It splits off many low digits of the term at once, and combines
//!   their jumps by recursion. It stops before the first digit whose jump could leave the band.
//!
//! A [`Runner`] chooses between `words` and `huge` by the size of its current term. The section
//! "One engine" in `docs/algorithms.md` has the proofs.
//!
//! Two more modules find the ends of many trajectories quickly: `outcome_cache` for single starts,
//! and `range` for consecutive starts.

mod band;
mod compact_table;
mod counting;
mod descent_table;
mod dyn_rule;
mod height;
mod huge;
mod known_terms;
mod lazy_table;
mod map;
mod outcome_cache;
mod peak;
#[cfg(feature = "std")]
pub mod range;
mod runner;
mod table;
mod term_list;
mod words;

pub use band::{Band, Extent};
pub use counting::Counting;
pub use dyn_rule::{BROKEN_RULE, DynRule, Stepper};
pub use huge::Digits;
pub use known_terms::CachedEnd;
pub use lazy_table::Shared;
#[cfg(feature = "std")]
pub use map::inverse_mod_2_64;
pub use map::{Branch, Map};
pub use outcome_cache::CachedOutcome;
pub use peak::Peak;
pub use runner::{Position, RunLimits, Runner};
pub use table::{Jump, JumpTable, MIN_BASE};
pub use term_list::TermList;
pub use words::{Word, WordRun};
