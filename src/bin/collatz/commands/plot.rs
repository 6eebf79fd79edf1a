//! The command `plot`, which has one subcommand for each kind of picture.
//!
//! This module holds the arguments. The module `crate::plot` computes and draws the pictures. The
//! doc comments on variants and fields are the help texts.

use anyhow::Result;
use clap::{Args, Subcommand};

use crate::args::{Bounds, GraphFlags, TreeFlags, UntilFlags};
use crate::number::Number;
use crate::plot::{self, Picture, PictureFlag, Quantity};
use crate::rule::name_of;
use crate::setup::Setup;

#[derive(Debug, Subcommand)]
pub enum Plot {
    /// Draw the sequence of terms for each start that you give
    #[command(
        after_help = "Example:\n  collatz plot trajectory 27 97 871 --log -o trajectories.svg"
    )]
    Trajectory(Trajectories),
    /// For each start in a range, draw the number of steps that it takes to reach 1, or another
    /// target
    #[command(after_help = "Example:\n  collatz plot steps 1 1e5 -o steps.png")]
    Steps(RangePlot),
    /// For each start in a range, draw its peak (the term farthest from zero) on a log scale
    #[command(after_help = "Example:\n  collatz plot peaks 1 1e5 -o peaks.png")]
    Peaks(RangePlot),
    /// Draw a histogram of the number of steps to 1, or another target, for the starts in a range
    #[command(after_help = "Example:\n  collatz plot histogram 1 1e6 -o histogram.svg")]
    Histogram(RangePlot),
    /// Draw how the trajectories of a range of starts merge, with a label for each term
    #[command(after_help = "Example:\n  collatz plot graph 26 -o graph.svg")]
    Graph(GraphPlot),
    /// Draw the starts whose sequences reach a given number (the root), in rings or rows
    #[command(after_help = "Example:\n  collatz plot tree 1 --depth 14 -o tree.svg")]
    Tree(TreePlot),
    /// For each start in a range, draw its sequence as a line that runs backwards from its end; the
    /// line turns one way at even terms and the other way at odd terms
    #[command(after_help = "Example:\n  collatz plot coral 1 1e4 -o coral.png")]
    Coral(RangePlot),
}

#[derive(Args, Debug)]
pub struct GraphPlot {
    #[command(flatten)]
    output: PictureFlag,
    #[command(flatten)]
    graph: GraphFlags,
}

#[derive(Args, Debug)]
pub struct TreePlot {
    #[command(flatten)]
    output: PictureFlag,
    #[command(flatten)]
    tree: TreeFlags,
}

#[derive(Args, Debug)]
pub struct Trajectories {
    /// The first term of each sequence
    #[arg(value_name = "N", required = true)]
    starts: Vec<Number>,
    /// Draw the terms on a log scale
    #[arg(long)]
    log: bool,
    #[command(flatten)]
    output: PictureFlag,
    #[command(flatten)]
    setup: UntilFlags,
}

#[derive(Args, Debug)]
pub struct RangePlot {
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    output: PictureFlag,
    #[command(flatten)]
    setup: UntilFlags,
}

impl RangePlot {
    /// Calls `picture` with the range and the setup. Writes the result to the output file.
    fn run<P: Picture>(self, picture: impl FnOnce(&Bounds, &Setup) -> Result<P>) -> Result<()> {
        let setup = self.setup.setup()?;
        self.output.write(|| picture(&self.bounds, &setup))
    }
}

impl Plot {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Trajectory(Trajectories { starts, log, output, setup }) => {
                let setup = setup.setup()?;
                output.write(|| Ok(plot::trajectories(&starts, &setup, log)))
            }
            Self::Steps(plot) => {
                plot.run(|bounds, setup| Ok(plot::scatter(Quantity::Steps, bounds, setup)))
            }
            Self::Peaks(plot) => {
                plot.run(|bounds, setup| Ok(plot::scatter(Quantity::Peaks, bounds, setup)))
            }
            Self::Histogram(plot) => plot.run(|bounds, setup| Ok(plot::histogram(bounds, setup))),
            Self::Coral(plot) => plot.run(plot::coral),
            Self::Graph(GraphPlot { output, graph: GraphFlags { bounds, odd, setup } }) => {
                let setup = setup.setup()?;
                output.write(|| plot::graph(&bounds, &setup, odd))
            }
            Self::Tree(TreePlot { output, tree: flags }) => {
                let (tree, title) = (flags.tree()?, tree_title(&flags)?);
                output.write(|| {
                    let mut deepest = 0;
                    let nodes =
                        tree.depth_first().inspect(|node| deepest = deepest.max(node.depth));
                    let drawing = plot::tree(nodes, &title)?;
                    flags.check_complete(deepest).map(|()| drawing)
                })
            }
        }
    }
}

/// Returns a title that names the tree's root, rule and limits.
fn tree_title(flags: &TreeFlags) -> Result<String> {
    let rule = name_of(&flags.rule.rule()?);
    let mut title = format!("The starts that lead to {} under {rule}", flags.root);
    if let Some(depth) = flags.depth {
        title += &format!(", to depth {depth}");
    }
    if let Some(max) = &flags.max_value {
        title += &format!(", with no term beyond {max}");
    }
    Ok(title)
}
