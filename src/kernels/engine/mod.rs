//! Moving along a trajectory under any rule, by jumps where the rule allows them.
//!
//! A built-in rule chooses a linear formula by the residue of the term. So the lowest digit of a
//! term decides its next few steps, and a table can hold their combined effect, which is a *jump*.
//! Under 3n+1, for example, five steps take every 8h + 3 to 9h + 4. So 27 = 8·3 + 3 jumps to 31.
//!
//! ```text
//! table:  for each digit x below a base B, step h·B + x for as long as x decides the formula;
//!         the result is h·multiplier + addend, whatever h is
//! words:  take the jump of the lowest digit if every term inside the jump is in the band,
//!         and take a single step otherwise
//! huge:   split the term into h·B^k + x, find the multiplier and addend of x by recursion,
//!         and stop at the first digit whose jump could leave the band
//! ```
//!
//! A [`Runner`] chooses among these methods by the size of its term. It does not decide where a
//! trajectory ends. Its caller gives it a [`Band`] of terms that cannot be the end, and the runner
//! stops at the first term outside that band. "One engine" in `docs/algorithms.md` has the proofs.

mod band;
mod counting;
mod dyn_rule;
mod height;
mod huge;
mod lazy_table;
mod map;
mod outcome_cache;
mod peak;
mod runner;
mod table;
mod term_list;
mod words;

pub use band::{Band, Extent};
pub use counting::Counting;
pub use dyn_rule::{BROKEN_RULE, DynRule, Stepper};
pub use huge::Digits;
pub use lazy_table::Shared;
#[cfg(feature = "std")]
pub use map::inverse_mod_2_64;
pub use map::{Branch, Map};
pub use outcome_cache::{CachedEnd, CachedOutcome};
pub use peak::Peak;
pub use runner::{Position, Runner, Stretch};
pub use table::{Jump, JumpTable, MIN_BASE};
pub use term_list::TermList;
pub use words::{Word, WordRun};
