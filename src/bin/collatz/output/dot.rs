//! Prints a graph in the DOT language of Graphviz. Each edge points from a term to its next term.

use anyhow::Result;
use collatz_iter::BigInt;
use itertools::Itertools;

use super::stream::line;
use crate::number::Decimal;

/// The greatest length of one quoted string. Graphviz cannot read more than 16,384 characters.
const MAX_STRING: usize = 16_000;

pub fn begin() -> Result<()> {
    line(
        "digraph collatz {\n  rankdir=BT;\n  node [shape=box, style=rounded, fontname=\"sans-serif\"];",
    )
}

/// Gives a node its `attributes`, and a shortened label if its value is very long.
pub fn node(value: &BigInt, attributes: impl IntoIterator<Item = &'static str>) -> Result<()> {
    let label = Decimal(value).as_start().to_string();
    if label.contains('…') {
        line(format_args!("  {} [label=\"{label}\"];", name(value)))?;
    }
    attributes.into_iter().try_for_each(|it| line(format_args!("  {} [{it}];", name(value))))
}

pub fn edge(from: &BigInt, to: &BigInt, closes_cycle: bool) -> Result<()> {
    let mark = " [label=\"cycle\", color=red, fontcolor=red, style=dashed, constraint=false]";
    line(format_args!("  {} -> {}{};", name(from), name(to), if closes_cycle { mark } else { "" }))
}

pub fn end() -> Result<()> {
    line("}")
}

/// Returns the name of a node, which is its value as a quoted string. A value that is too long for
/// one string is split, as in `"123" + "456"`. Graphviz joins the parts again.
fn name(value: &BigInt) -> String {
    let digits = Decimal(value).to_string();
    let starts = (0..digits.len()).step_by(MAX_STRING);
    starts.map(|at| format!("\"{}\"", &digits[at..digits.len().min(at + MAX_STRING)])).join(" + ")
}
