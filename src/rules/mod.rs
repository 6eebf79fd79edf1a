//! The step: what one term becomes, and which terms become it.

mod constants;
mod description;
mod general;
mod piecewise;
mod rule;
mod standard;

pub use constants::{KNOWN_CYCLES, VERIFIED_MAXIMUM, VERIFIED_MINIMUM};
pub(crate) use description::{Description, Token, counting, describe};
pub use general::{General, RuleError};
pub use piecewise::{Piecewise, PiecewiseError};
pub use rule::{ReversibleRule, Rule};
pub use standard::{Shortcut, Standard};
