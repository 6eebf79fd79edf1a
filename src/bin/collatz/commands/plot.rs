//! The command `plot`, which has one subcommand for each kind of picture.
//!
//! This module holds the arguments. The module `crate::plot` computes and draws the pictures.

use anyhow::Result;
use clap::{Args, Subcommand};

use crate::args::{Bounds, SetupFlags, TreeFlags};
use crate::number::Number;
use crate::plot::{self, Picture, PictureFlag, Quantity};
use crate::setup::{AnyRule, Setup, Target, name_of};

#[derive(Debug, Subcommand)]
pub enum Plot {
    /// Draw the terms from one or several starts
    #[command(
        after_help = "Example:\n  collatz plot trajectory 27 97 871 --log -o trajectories.svg"
    )]
    Trajectory(Trajectories),
    /// Draw the total stopping time of each start of a range
    #[command(after_help = "Example:\n  collatz plot steps 1 1e5 -o steps.png")]
    Steps(RangePlot),
    /// Draw the peak of each start of a range, on a log scale
    #[command(after_help = "Example:\n  collatz plot peaks 1 1e5 -o peaks.png")]
    Peaks(RangePlot),
    /// Draw how many starts of a range have each total stopping time
    #[command(after_help = "Example:\n  collatz plot histogram 1 1e6 -o histogram.svg")]
    Histogram(RangePlot),
    /// Draw the starts that lead to a root, in rings around it
    #[command(after_help = "Example:\n  collatz plot tree 1 --depth 14 -o tree.svg")]
    Tree(TreePlot),
    /// Draw the trajectories of a range backwards from 1, bending by parity
    #[command(after_help = "Example:\n  collatz plot coral 1 1e4 -o coral.png")]
    Coral(RangePlot),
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
    /// The starts
    #[arg(value_name = "N", required = true)]
    starts: Vec<Number>,
    /// Draw the terms on a log scale
    #[arg(long)]
    log: bool,
    /// Where to stop
    #[arg(long, value_enum, default_value = "one")]
    until: Target,
    #[command(flatten)]
    output: PictureFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

#[derive(Args, Debug)]
pub struct RangePlot {
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    output: PictureFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl RangePlot {
    fn run<P: Picture>(self, picture: impl FnOnce(&Bounds, &Setup) -> Result<P>) -> Result<()> {
        let setup = self.setup.setup()?;
        self.output.write(|| picture(&self.bounds, &setup))
    }
}

impl Plot {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Trajectory(Trajectories { starts, log, until, output, setup }) => {
                let setup = setup.setup()?;
                output.write(|| Ok(plot::trajectories(&starts, &setup, until, log)))
            }
            Self::Steps(plot) => {
                plot.run(|bounds, setup| Ok(plot::scatter(Quantity::Steps, bounds, setup)))
            }
            Self::Peaks(plot) => {
                plot.run(|bounds, setup| Ok(plot::scatter(Quantity::Peaks, bounds, setup)))
            }
            Self::Histogram(plot) => plot.run(|bounds, setup| Ok(plot::histogram(bounds, setup))),
            Self::Coral(plot) => plot.run(plot::coral),
            Self::Tree(TreePlot { output, tree: flags }) => {
                let rule = flags.rule.rule()?;
                let tree = flags.tree_under(rule.clone())?;
                output.write(|| {
                    plot::tree(tree.depth_first(), |deepest| tree_title(&flags, &rule, deepest))
                })
            }
        }
    }
}

/// Returns a title that names every limit on the tree. `deepest` is the depth of its deepest node.
fn tree_title(flags: &TreeFlags, rule: &AnyRule, deepest: usize) -> String {
    let mut title = format!("The starts that lead to {} under {}", flags.root, name_of(rule));
    // Without --depth, the tree still ends at the greatest depth that is allowed.
    if flags.depth.is_some() || deepest == flags.max_depth() {
        title += &format!(", to depth {}", flags.max_depth());
    }
    if let Some(max) = &flags.max_value {
        title += &format!(", with no term beyond {max}");
    }
    title
}
