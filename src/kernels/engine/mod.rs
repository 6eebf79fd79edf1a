//! Jumps for every rule by residues. "One engine" in `docs/algorithms.md` proves them.
//!
//! ```text
//! table:  for each digit x below a base B, step h·B + x for as long as x decides the branch;
//!         that leaves h·multiplier + addend, whatever h is
//! words:  while the terms within the digit's jump stay inside the band, take it; else step
//! huge:   split the term into h·B^k + x, find (multiplier, addend) of x as two halves are found,
//!         and stop at the first digit whose jump could leave the band
//! ```
//!
//! A [`Runner`] picks among these by the size of its term. It decides nothing about where a
//! trajectory ends: it only promises to pass no term outside the [`Band`] that it is given.

mod approach;
mod band;
mod branch;
mod earned;
mod fates;
mod height;
mod huge;
mod map;
mod peak;
mod runner;
mod stepper;
mod table;
mod words;

pub use band::{Band, Extent};
pub use branch::Branch;
#[cfg(feature = "std")]
pub use branch::inverse_mod_2_64;
pub use earned::Shared;
pub use fates::{Ending, Fate};
pub use map::Map;
pub use peak::Peak;
pub use runner::{Position, Runner, Stretch};
pub use stepper::{BROKEN_RULE, Stepper};
pub use table::{Jump, JumpTable, MIN_BASE};
pub use words::Word;
