mod formats;
mod order;

use anyhow::Result;
use clap::{Args, ValueEnum};
use collatz_iter::{BigInt, Node};

use self::formats::{print_csv, print_dot, print_json, print_text};
use self::order::{LEVEL_BYTES, breadth_first};
use crate::args::{MAX_DEPTH, TreeFlags};
use crate::output::note;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum TreeFormat {
    /// Indented, for people
    Text,
    /// Breadth first, with a header
    Csv,
    /// One nested object
    Json,
    /// For Graphviz
    Dot,
}

#[derive(Args, Debug)]
pub struct Tree {
    /// How to print the tree
    #[arg(long, value_enum, default_value = "text")]
    format: TreeFormat,
    #[command(flatten)]
    tree: TreeFlags,
}

impl Tree {
    pub fn run(self) -> Result<()> {
        let (root, depth, tree) = (&self.tree.root.value, self.tree.max_depth(), self.tree.tree()?);
        let mut deepest = 0;
        let watch = |node: &Node<BigInt>| deepest = deepest.max(node.depth);
        match self.format {
            TreeFormat::Text => print_text(tree.depth_first().inspect(watch), root),
            TreeFormat::Csv => print_csv(breadth_first(tree, depth, LEVEL_BYTES).inspect(watch)),
            TreeFormat::Json => print_json(tree.depth_first().inspect(watch)),
            TreeFormat::Dot => print_dot(tree.depth_first().inspect(watch), root),
        }?;
        if self.tree.depth.is_none() && deepest == depth {
            note(format_args!("stopped at the greatest depth, {MAX_DEPTH}"));
        }
        Ok(())
    }
}
