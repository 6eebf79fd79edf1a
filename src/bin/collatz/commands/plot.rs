use anyhow::Result;
use clap::{Args, Subcommand};

use crate::args::{Bounds, SetupFlags};
use crate::number::Number;
use crate::plot::{self, Figure, Output, Quantity};
use crate::setup::{Setup, Target};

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
    output: Output,
    #[command(flatten)]
    setup: SetupFlags,
}

#[derive(Args, Debug)]
pub struct RangePlot {
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    setup: SetupFlags,
}

impl RangePlot {
    fn run(self, figure: impl FnOnce(&Bounds, &Setup) -> Figure) -> Result<()> {
        let setup = self.setup.setup()?;
        self.output.write(|| figure(&self.bounds, &setup))
    }
}

impl Plot {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Trajectory(Trajectories { starts, log, until, output, setup }) => {
                let setup = setup.setup()?;
                output.write(|| plot::trajectories(&starts, &setup, until, log))
            }
            Self::Steps(plot) => {
                plot.run(|bounds, setup| plot::scatter(Quantity::Steps, bounds, setup))
            }
            Self::Peaks(plot) => {
                plot.run(|bounds, setup| plot::scatter(Quantity::Peaks, bounds, setup))
            }
            Self::Histogram(plot) => plot.run(plot::histogram),
        }
    }
}
