//! The arguments that `tree` and `plot tree` share: the root of a reverse tree, its limits and its
//! rule.

use anyhow::Result;
use clap::Args;
use collatz_iter::{BigInt, ReverseTree};

use super::{RuleFlags, count};
use crate::failure::bad_input;
use crate::number::Number;
use crate::setup::AnyRule;

/// The greatest depth of a tree. Values get longer with the depth, so the memory for one path grows
/// with the square of the depth.
pub const MAX_DEPTH: u64 = 10_000;

#[derive(Args, Debug)]
pub struct TreeFlags {
    /// The term that the starts lead to
    pub root: Number,
    /// The greatest number of steps from a start to the root, up to 10000; optional with --max-value
    #[arg(long, alias = "max-depth", value_name = "D", value_parser = count(0..=MAX_DEPTH))]
    #[arg(required_unless_present = "max_value")]
    pub depth: Option<u64>,
    /// Leave out values of greater magnitude than V, and the starts that lead to them
    #[arg(long, value_name = "V")]
    pub max_value: Option<Number>,
    #[command(flatten)]
    pub rule: RuleFlags,
}

impl TreeFlags {
    pub fn max_depth(&self) -> usize {
        self.depth.unwrap_or(MAX_DEPTH) as usize
    }

    pub fn tree(&self) -> Result<ReverseTree<BigInt, AnyRule>> {
        self.tree_under(self.rule.rule()?)
    }

    /// Returns the tree for a caller that has already got the `rule` from the flags.
    pub fn tree_under(&self, rule: AnyRule) -> Result<ReverseTree<BigInt, AnyRule>> {
        let root = &self.root;
        let tree = ReverseTree::with_rule(root.value.clone(), rule).max_depth(self.max_depth());
        match &self.max_value {
            Some(max) if max.value.magnitude() < root.value.magnitude() => {
                Err(bad_input!("--max-value {max} would leave out the root {root} itself"))
            }
            Some(max) => Ok(tree.max_value(max.value.clone())),
            None => Ok(tree),
        }
    }
}
