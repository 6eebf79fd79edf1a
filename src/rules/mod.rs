//! Rules, which say how to get from one term to the next.
//!
//! Every rule implements [`Rule`]. If a rule can list the predecessors of a term, it also
//! implements [`ReversibleRule`]. The built-in rules are [`Standard`], [`Shortcut`], [`General`]
//! and [`Piecewise`]. [`rule_fn()`] makes a rule from a closure.
//!
//! The low-level routines in `crate::kernels` are not generic over the rule, so that they are
//! compiled only once. [`erase()`] converts any rule to `DynRule`, the type that those routines
//! accept.

mod constants;
mod erase;
mod general;
mod parity_vector;
mod piecewise;
mod rule;
mod rule_fn;
#[cfg(feature = "serde")]
mod serialise;
mod standard;

pub use constants::{KNOWN_CYCLES, VERIFIED_MAXIMUM, VERIFIED_MINIMUM};
pub(crate) use erase::{Token, counting, erase, step_in_place};
pub use general::{General, RuleError};
pub use parity_vector::{ParityError, ParityVector};
pub use piecewise::{Piecewise, PiecewiseError};
pub use rule::{ReversibleRule, Rule};
pub use rule_fn::{RuleFn, rule_fn};
pub use standard::{Shortcut, Standard};
