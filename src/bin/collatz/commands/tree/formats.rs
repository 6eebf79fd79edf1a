//! Printing a tree's nodes: CSV takes them breadth first, and the others depth first.

use anyhow::Result;
use collatz_iter::{BigInt, Node};
use itertools::Itertools;

use crate::number::Decimal;
use crate::output::{self, Cell, Format, Table, line};

pub fn print_text(mut nodes: impl Iterator<Item = Node<BigInt>>, root: &BigInt) -> Result<()> {
    nodes.try_for_each(|node| {
        let (indent, value) = ("  ".repeat(node.depth), Decimal(&node.value).start());
        if node.closes_cycle {
            return line(format_args!(
                "{indent}{value} (closes the cycle: {} → {value})",
                Decimal(root).start()
            ));
        }
        line(format_args!("{indent}{value}"))
    })
}

pub fn print_csv(mut nodes: impl Iterator<Item = Node<BigInt>>) -> Result<()> {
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

pub fn print_json(nodes: impl Iterator<Item = Node<BigInt>>) -> Result<()> {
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

/// Graphviz reads no quoted string of more than 16,384 characters. A longer name is written as a
/// sum of strings, and its label is shortened.
const LONGEST_DOT_STRING: usize = 16_000;

fn dot_name(value: &BigInt) -> String {
    let digits: String = Decimal(value).to_string();
    let starts = (0..digits.len()).step_by(LONGEST_DOT_STRING);
    starts
        .map(|at| format!("\"{}\"", &digits[at..digits.len().min(at + LONGEST_DOT_STRING)]))
        .join(" + ")
}

/// Edges point the way that the rule steps.
pub fn print_dot(nodes: impl Iterator<Item = Node<BigInt>>, root: &BigInt) -> Result<()> {
    line(
        "digraph collatz {\n  rankdir=BT;\n  node [shape=box, style=rounded, fontname=\"sans-serif\"];",
    )?;
    for node in nodes {
        let (name, label): (String, String) =
            (dot_name(&node.value), Decimal(&node.value).start().to_string());
        if label.contains('…') {
            line(format_args!("  {name} [label=\"{label}\"];"))?;
        }
        match &node.parent {
            Some(parent) => line(format_args!("  {name} -> {};", dot_name(parent)))?,
            None => line(format_args!("  {name} [penwidth=2];"))?,
        }
        if node.closes_cycle {
            let mark: &str =
                "label=\"cycle\", color=red, fontcolor=red, style=dashed, constraint=false";
            line(format_args!("  {} -> {name} [{mark}];", dot_name(root)))?;
        }
    }
    line("}")
}
