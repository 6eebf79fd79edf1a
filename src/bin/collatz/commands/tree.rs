//! `collatz tree`, which prints the nodes of a reverse tree or the number of nodes at each depth.
//!
//! A reverse tree holds the numbers whose sequences reach its root. The children of a node are the
//! numbers that reach the node in one step. Under 3n+1, the children of 16 are 32 and 5. A level is
//! the set of all nodes at one depth.
//!
//! If the root lies on a cycle, the term that follows the root leads back to the root, and so is a
//! node of the tree. That node is said to close the cycle. For example, 4 closes the cycle in the
//! tree of 1.
//!
//! Everything is printed as soon as it is found. Text, JSON and DOT (the format of Graphviz) list
//! the nodes depth first, which needs memory for only one path. CSV lists the nodes level by level.
//! Once the levels are too large to store, each further level is found by a new search from the
//! root.

use std::iter;

use anyhow::Result;
use clap::{Args, ValueEnum};
use collatz_iter::{BigInt, Node, ReverseTree};

use crate::args::TreeFlags;
use crate::failure::bad_input;
use crate::number::Decimal;
use crate::output::{self, Cell, Format, Table, dot, line};
use crate::rule::AnyRule;

/// The memory limit (32 MiB) for one level in CSV output. See [`breadth_first`].
const MAX_LEVEL_BYTES: u64 = 32 << 20;

type AnyTree = ReverseTree<BigInt, AnyRule>;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum TreeFormat {
    /// Indented, for people
    Text,
    /// One row for each node, level by level, with a header
    Csv,
    /// One nested object; with --widths, one object on each line
    Json,
    /// A graph in the DOT language of Graphviz
    Dot,
}

#[derive(Args, Debug)]
pub struct Tree {
    /// How to print the tree
    #[arg(long, value_enum, default_value = "text")]
    format: TreeFormat,
    /// Print only the number of nodes at each depth
    #[arg(long)]
    widths: bool,
    #[command(flatten)]
    tree: TreeFlags,
}

impl Tree {
    pub fn run(self) -> Result<()> {
        let tree = self.tree.tree()?;
        let deepest = if self.widths { self.print_widths(tree)? } else { self.print_nodes(tree)? };
        self.tree.check_complete(deepest)
    }

    /// Prints a row for each level, and returns the depth of the last level.
    fn print_widths(&self, tree: AnyTree) -> Result<usize> {
        let format = match self.format {
            TreeFormat::Text => Format::Text,
            TreeFormat::Csv => Format::Csv,
            TreeFormat::Json => Format::Json,
            TreeFormat::Dot => {
                return Err(bad_input!(
                    "--widths prints a table and not a graph, so --format must be text, csv or json"
                ));
            }
        };
        let table = Table::begin(format, &["depth", "nodes"])?;
        let mut deepest = 0;
        for (depth, nodes) in tree.widths().enumerate() {
            let noun = if nodes == 1 { "node" } else { "nodes" };
            let cells = [(depth as u64).into(), nodes.into()];
            table.row(&cells, format_args!("depth {depth}: {nodes} {noun}"))?;
            deepest = depth;
        }
        Ok(deepest)
    }

    /// Prints every node, and returns the greatest depth among them.
    fn print_nodes(&self, tree: AnyTree) -> Result<usize> {
        let root = &self.tree.root.value;
        let nodes: Box<dyn Iterator<Item = Node<BigInt>>> = match self.format {
            TreeFormat::Csv => {
                Box::new(breadth_first(tree, self.tree.max_depth(), MAX_LEVEL_BYTES))
            }
            _ => Box::new(tree.depth_first()),
        };
        let mut deepest = 0;
        let nodes = nodes.inspect(|node| deepest = deepest.max(node.depth));
        match self.format {
            TreeFormat::Text => print_text(nodes, root),
            TreeFormat::Csv => print_csv(nodes),
            TreeFormat::Json => print_json(nodes),
            TreeFormat::Dot => print_dot(nodes, root),
        }?;
        Ok(deepest)
    }
}

/// Returns the nodes level by level, in the same order as `tree` yields them, but in bounded
/// memory.
///
/// The iterator `tree` stores each level in order to find the next level. The nodes come from
/// `tree` until a level has used more memory than `max_level_bytes`. Each later level is found by a
/// new depth-first search from the root, which is slower but stores only one path. `max_depth` must
/// be the depth limit of `tree`.
fn breadth_first(
    tree: AnyTree,
    max_depth: usize,
    max_level_bytes: u64,
) -> impl Iterator<Item = Node<BigInt>> {
    let search_level = {
        let tree = tree.clone();
        move |depth: usize| {
            tree.clone().max_depth(depth).depth_first().filter(move |node| node.depth == depth)
        }
    };
    // At the beginning, the nodes come from `stored_levels`. Once `stored_levels` is `None`,
    // `searched_level` supplies the nodes at the current `depth`.
    let mut stored_levels = Some(tree);
    let mut searched_level = None;
    let mut depth = 0;
    let mut level_bytes = 0;
    iter::from_fn(move || {
        if let Some(tree) = &mut stored_levels {
            let node = tree.next()?;
            let begins_level = node.depth > depth;
            depth = node.depth;
            if !begins_level || level_bytes <= max_level_bytes {
                if begins_level {
                    level_bytes = 0;
                }
                level_bytes += size_of::<BigInt>() as u64 + node.value.bits() / 8;
                return Some(node);
            }
            // The previous level was too large, so switch to depth-first searches. `node` is not
            // lost: the search finds it again, as the first node of its level.
            stored_levels = None;
            searched_level = Some(search_level(depth));
        }
        // When a level is finished, search for the next level. An empty level ends the tree.
        searched_level.as_mut()?.next().or_else(|| {
            depth += 1;
            searched_level = (depth <= max_depth).then(|| search_level(depth));
            searched_level.as_mut()?.next()
        })
    })
}

/// Prints each node on its own line, indented by the node's depth.
fn print_text(mut nodes: impl Iterator<Item = Node<BigInt>>, root: &BigInt) -> Result<()> {
    nodes.try_for_each(|node| {
        let (indent, value) = ("  ".repeat(node.depth), Decimal(&node.value).as_start());
        if node.closes_cycle {
            return line(format_args!(
                "{indent}{value} (closes the cycle: {} → {value})",
                Decimal(root).as_start()
            ));
        }
        line(format_args!("{indent}{value}"))
    })
}

/// Prints a header, and then one row for each node.
fn print_csv(mut nodes: impl Iterator<Item = Node<BigInt>>) -> Result<()> {
    let table = Table::begin(Format::Csv, &["value", "depth", "parent", "closes_cycle"])?;
    nodes.try_for_each(|node| {
        let (depth, parent) =
            (node.depth as u64, node.parent.as_ref().map_or(Cell::Empty, Cell::Term));
        table.row(
            &[Cell::Term(&node.value), depth.into(), parent, Cell::Flag(node.closes_cycle)],
            "",
        )
    })
}

/// Prints the tree as one nested object. `nodes` must be in depth-first order.
///
/// The object of a node is left open, because its children may follow. A node at depth d has d
/// ancestors. So before the node is printed, objects are closed until only d remain open.
fn print_json(nodes: impl Iterator<Item = Node<BigInt>>) -> Result<()> {
    // The number of objects whose lists of children are still open.
    let mut open = 0;
    for Node { value, depth, closes_cycle, .. } in nodes {
        let (closing, comma) = ("]}".repeat(open - depth), if open > depth { "," } else { "" });
        let fields =
            format_args!("\"value\":\"{}\",\"closes_cycle\":{closes_cycle}", Decimal(&value));
        output::write(format_args!("{closing}{comma}{{{fields},\"children\":["))?;
        open = depth + 1;
    }
    line("]}".repeat(open))
}

fn print_dot(nodes: impl Iterator<Item = Node<BigInt>>, root: &BigInt) -> Result<()> {
    dot::begin()?;
    for Node { value, parent, closes_cycle, .. } in nodes {
        dot::node(&value, parent.is_none().then_some("penwidth=2"))?;
        if let Some(parent) = parent {
            dot::edge(&value, &parent, false)?;
        }
        if closes_cycle {
            dot::edge(root, &value, true)?;
        }
    }
    dot::end()
}

#[cfg(test)]
mod tests {
    use collatz_iter::General;
    use itertools::Either;

    use super::*;

    #[test]
    fn searching_again_gives_the_same_order_as_storing_levels() {
        let tree = ReverseTree::with_rule(BigInt::from(1), Either::Left(General::default()));
        for (tree, depth) in [(tree.clone(), 19), (tree.max_value(200.into()), 999)] {
            for level_bytes in [0, 100, 500, MAX_LEVEL_BYTES] {
                let tree = tree.clone().max_depth(depth);
                assert!(breadth_first(tree.clone(), depth, level_bytes).eq(tree));
            }
        }
    }
}
