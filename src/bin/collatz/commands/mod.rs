//! The commands, one to a file apart from the five long surveys.

mod completions;
mod cycles;
mod merge;
mod plot;
mod range;
mod sequence;
mod step;
mod steps;
mod surveys;
mod tree;
mod verdict;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::args::count;
use crate::jobs::Question;

/// Explore the Collatz (3n+1) problem and its relatives
#[derive(Debug, Parser)]
#[command(
    name = "collatz",
    version,
    after_help = "\
Numbers are exact and of any size: 27, -17, 1,000,000, 0xff, 1e20, '52!' or '(4^100 - 1)/3'.

Examples:
  collatz sequence 27
  collatz steps 27 2^100000-1
  collatz help plot"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Threads for surveys and huge starts; no result depends on them [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = count(1..=1024), help_heading = "Speed")]
    pub threads: Option<u64>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Print the terms from a start, one a line
    #[command(
        after_help = "Examples:\n  collatz sequence 27\n  collatz sequence 7 -a 5 --max-steps 20 --format csv"
    )]
    Sequence(sequence::Sequence),
    /// Count the steps from each start
    #[command(after_help = "\
Examples:
  collatz steps 27 97 --peak
  collatz steps 2^1000000-1
  collatz steps 0 --rule '3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt' --until repeat
  collatz steps --file starts.csv --column start --format json")]
    Steps(steps::Steps),
    /// Print the starts that lead to a root
    #[command(
        after_help = "Examples:\n  collatz tree 1 --depth 8\n  collatz tree 1 --depth 12 --format dot | dot -Tsvg > tree.svg"
    )]
    Tree(tree::Tree),
    /// Take one step of a run that is kept in a file (to count steps, see `steps`)
    #[command(
        after_help = "Example:\n  collatz step --state n.txt --init 27 --message-file message.txt"
    )]
    Step(step::Step),
    /// Count the steps from every start of a range
    #[command(after_help = "Example:\n  collatz range 1 100 --peak --format csv")]
    Range(range::Range),
    /// Count the starts of a range that have each total stopping time
    #[command(after_help = "Example:\n  collatz histogram 1 1e6")]
    Histogram(surveys::RuleSurvey),
    /// Find the start of a range that takes the most steps to 1
    #[command(after_help = "Example:\n  collatz longest 1 1e6")]
    Longest(surveys::RuleSurvey),
    /// Find the start of a range with the highest peak
    #[command(after_help = "Example:\n  collatz highest 1 1e6")]
    Highest(surveys::RuleSurvey),
    /// List the starts that beat every smaller start, or the least with each number of steps
    #[command(
        after_help = "Examples:\n  collatz records 1e9 --by peak\n  collatz records 1e6 --by class --format csv"
    )]
    Records(surveys::Records),
    /// Check that each start falls below itself or joins a smaller one, under 3n+1
    #[command(
        after_help = "Examples:\n  collatz verify -1e9 -1\n  collatz verify 1 2^32 --shard 3/8 --checkpoint part-3.json"
    )]
    Verify(surveys::Verify),
    /// List the cycles that the starts of a range fall into
    #[command(after_help = "Examples:\n  collatz cycles -1000 1000\n  collatz cycles 1 100 -a 5")]
    Cycles(cycles::Cycles),
    /// Draw trajectories, steps, peaks, the histogram, the reverse tree or its coral
    #[command(
        subcommand,
        after_help = "Example:\n  collatz plot trajectory 27 97 871 --log -o trajectories.svg"
    )]
    Plot(plot::Plot),
    /// Join the checkpoints of a survey's shards, and print what one run would
    #[command(after_help = "Example:\n  collatz merge part-*.json")]
    Merge(merge::Merge),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  collatz completions bash > collatz.bash")]
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Sequence(command) => command.run(),
            Self::Steps(command) => command.run(),
            Self::Tree(command) => command.run(),
            Self::Step(command) => command.run(),
            Self::Range(command) => command.run(),
            Self::Histogram(command) => command.run(Question::Histogram),
            Self::Longest(command) => command.run(Question::Longest),
            Self::Highest(command) => command.run(Question::Highest),
            Self::Records(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Cycles(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Completions(command) => command.run(Cli::command()),
        }
    }
}
