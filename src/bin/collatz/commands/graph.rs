//! The command `graph`, which prints the edges of a [`Graph`].

use anyhow::Result;
use clap::{Args, ValueEnum};

use crate::args::GraphFlags;
use crate::graph::{Graph, Term};
use crate::number::Decimal;
use crate::output::{Cell, Format, Table, dot, note};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum GraphFormat {
    /// One edge on each line, for people
    Text,
    /// One row for each edge, with a header
    Csv,
    /// One object for each edge
    Json,
    /// A graph in the DOT language of Graphviz
    Dot,
}

#[derive(Args, Debug)]
pub struct GraphCommand {
    /// How to print the edges
    #[arg(long, value_enum, default_value = "text")]
    format: GraphFormat,
    #[command(flatten)]
    graph: GraphFlags,
}

impl GraphCommand {
    pub fn run(self) -> Result<()> {
        let GraphFlags { bounds, odd, setup } = self.graph;
        let setup = setup.setup()?;
        let graph = Graph::new(&bounds, &setup, odd)?;
        match self.format {
            GraphFormat::Text => print_table(&graph, Format::Text),
            GraphFormat::Csv => print_table(&graph, Format::Csv),
            GraphFormat::Json => print_table(&graph, Format::Json),
            GraphFormat::Dot => print_dot(&graph),
        }?;
        if setup.is_guarded && graph.terms.iter().any(|term| term.is_cut_short) {
            note(format_args!("a trajectory was cut short; --max-steps sets how far to look"));
        }
        Ok(())
    }
}

/// Prints a row for each edge, and a row without a next term where a trajectory was cut short.
fn print_table(graph: &Graph, format: Format) -> Result<()> {
    let table = Table::begin(format, &["value", "next"])?;
    for Term { value, next, is_cut_short, .. } in &graph.terms {
        let (cell, name) = (Cell::Term(value), Decimal(value).as_start());
        if let Some(next) = next.map(|index| &graph.terms[index].value) {
            let text = format_args!("{name} → {}", Decimal(next).as_start());
            table.row(&[cell, Cell::Term(next)], text)?;
        } else if *is_cut_short {
            table.row(&[cell, Cell::Empty], format_args!("{name} (cut short)"))?;
        }
    }
    Ok(())
}

fn print_dot(graph: &Graph) -> Result<()> {
    dot::begin()?;
    let mut is_root = vec![false; graph.terms.len()];
    graph.roots().into_iter().for_each(|root| is_root[root] = true);
    for (term, is_root) in graph.terms.iter().zip(is_root) {
        let marks = [
            term.is_start.then_some("style=\"rounded,filled\", fillcolor=gold"),
            term.is_cut_short.then_some("xlabel=\"cut short\""),
        ];
        dot::node(&term.value, marks.into_iter().flatten())?;
        if let Some(next) = term.next {
            dot::edge(&term.value, &graph.terms[next].value, is_root)?;
        }
    }
    dot::end()
}
