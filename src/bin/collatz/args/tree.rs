//! The arguments that `tree` and `plot tree` share: the root, the limits and the rule of a reverse
//! tree.
//!
//! A reverse tree holds the numbers that lead to its root under the rule. The children of a node
//! are the numbers that reach the node in one step. Under 3n+1, the children of 16 are 32 and 5.

use anyhow::Result;
use clap::Args;
use collatz_iter::{BigInt, ReverseTree};

use super::{RuleFlags, count};
use crate::failure::bad_input;
use crate::number::Number;
use crate::rule::AnyRule;

/// The greatest depth of a tree. It limits the memory that one path from the root needs. A path of
/// depth d has about d values, and their lengths grow with d. So the memory grows as d².
const MAX_DEPTH: u64 = 10_000;

#[derive(Args, Debug)]
pub struct TreeFlags {
    /// The root of the tree; every other number in the tree leads to the root
    pub root: Number,
    /// Leave out numbers that take more than D steps to reach the root; D is at most 10000;
    /// required unless you give --max-value
    #[arg(long, alias = "max-depth", value_name = "D", value_parser = count(0..=MAX_DEPTH))]
    #[arg(required_unless_present = "max_value")]
    pub depth: Option<u64>,
    /// Leave out numbers whose absolute value is greater than V, and all numbers that lead to them
    #[arg(long, value_name = "V")]
    pub max_value: Option<Number>,
    #[command(flatten)]
    pub rule: RuleFlags,
}

impl TreeFlags {
    /// Returns the value of `--depth`, or [`MAX_DEPTH`] if that flag was not given.
    pub fn max_depth(&self) -> usize {
        self.depth.unwrap_or(MAX_DEPTH) as usize
    }

    /// Fails if [`MAX_DEPTH`] may have cut the tree off. `deepest` is the depth of its deepest node.
    pub fn check_complete(&self, deepest: usize) -> Result<()> {
        if self.depth.is_none() && deepest == self.max_depth() {
            return Err(bad_input!(
                "the tree is incomplete, because it reaches the greatest depth, {MAX_DEPTH}; lower \
                 --max-value, or add `--depth {MAX_DEPTH}` to cut the tree off there"
            ));
        }
        Ok(())
    }

    /// Returns the tree that the flags describe.
    pub fn tree(&self) -> Result<ReverseTree<BigInt, AnyRule>> {
        let rule = self.rule.rule()?;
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
