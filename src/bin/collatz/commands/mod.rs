//! Defines the subcommands, and runs the one that the user chose.
//!
//! clap builds the parser and the help from [`Cli`], so the doc comments on variants and fields are
//! the help texts. Most subcommands have a module that holds their arguments and a `run` method.

mod graph;
mod plot;
mod range;
mod sequence;
mod start_result;
mod step;
mod steps;
mod surveys;
mod tree;

use std::path::PathBuf;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::args::{count, path};
use crate::jobs::{self, Question};
use crate::output::{self, FormatFlag};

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
    /// The number of threads for ranges and for very large numbers; it never changes a result
    /// [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = count(1..=1024), help_heading = "Speed")]
    pub threads: Option<u64>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Print the sequence that begins at a number (the start), one term on each line
    #[command(
        after_help = "Examples:\n  collatz sequence 27\n  collatz sequence 7 -a 5 --max-steps 20 --format csv"
    )]
    Sequence(sequence::Sequence),
    /// Count the steps that each start takes to reach 1, or another target
    #[command(after_help = "\
Examples:
  collatz steps 27 97 --peak
  collatz steps 2^1000000-1
  collatz steps 0 --rule '3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt'
  collatz steps --file starts.csv --column start --format json")]
    Steps(steps::Steps),
    /// Print the tree of numbers that lead to a given number (the root)
    #[command(after_help = "\
Examples:
  collatz tree 1 --depth 8
  collatz tree 1 --depth 90 --widths
  collatz tree 1 --depth 12 --format dot | dot -Tsvg > tree.svg")]
    Tree(tree::Tree),
    /// Print how the trajectories of a range of starts merge, as edges from each term to the next
    #[command(after_help = "\
Examples:
  collatz graph 26
  collatz graph -32 -1 --odd --format csv")]
    Graph(graph::GraphCommand),
    /// Replace the number in a file by the next term, or by a later one (to count steps, see
    /// `steps`)
    #[command(
        after_help = "Example:\n  collatz step --state n.txt --init 27 --message-file message.txt"
    )]
    Step(step::Step),
    /// Count the steps from every start of a range
    #[command(after_help = "Example:\n  collatz range 1 100 --peak --format csv")]
    Range(range::Range),
    /// Group the starts of a range by their number of steps, and count each group
    #[command(
        after_help = "Examples:\n  collatz histogram 1 1e6\n  collatz histogram 1e6 --until below-start"
    )]
    Histogram(surveys::RuleSurvey),
    /// Find which start of a range takes the most steps to reach 1, or another target
    #[command(
        after_help = "Examples:\n  collatz longest 1e6\n  collatz longest 1e5 -b 5 --until repeat"
    )]
    Longest(surveys::RuleSurvey),
    /// Find which start of a range reaches the term farthest from zero (the peak)
    #[command(after_help = "Example:\n  collatz highest 1 1e6")]
    Highest(surveys::RuleSurvey),
    /// List the starts that set a record, such as taking more steps than every smaller start
    #[command(
        after_help = "Examples:\n  collatz records 1e9 --by peak\n  collatz records 1e6 1e7\n  collatz records 1e6 --by class --format csv"
    )]
    Records(surveys::RecordsCommand),
    /// Check the Collatz conjecture for a range, assuming that it holds for all starts nearer zero
    #[command(
        after_help = "Examples:\n  collatz verify -1e9 -1\n  collatz verify 1 2^32 --shard 3/8 --checkpoint part-3.json"
    )]
    Verify(surveys::Verify),
    /// List the cycles that the starts of a range fall into
    #[command(
        after_help = "Examples:\n  collatz cycles -1000 1000\n  collatz cycles 1 100 -b 5 --count"
    )]
    Cycles(surveys::CyclesCommand),
    /// Draw a picture of sequences, step counts, peaks, a graph or a tree
    #[command(
        subcommand,
        after_help = "Example:\n  collatz plot trajectory 27 97 871 --log -o trajectories.svg"
    )]
    Plot(plot::Plot),
    /// Join the checkpoint files of a run that was split with --shard, and print the whole result
    #[command(after_help = "Example:\n  collatz merge part-*.json")]
    Merge {
        /// The checkpoint file of every part, in any order
        #[arg(value_name = "FILE", required = true, value_parser = path())]
        files: Vec<PathBuf>,
        #[command(flatten)]
        output: FormatFlag,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  collatz completions bash > collatz.bash")]
    Completions {
        /// The shell that will run the script
        shell: Shell,
    },
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Sequence(command) => command.run(),
            Self::Steps(command) => command.run(),
            Self::Tree(command) => command.run(),
            Self::Graph(command) => command.run(),
            Self::Step(command) => command.run(),
            Self::Range(command) => command.run(),
            Self::Histogram(command) => command.run(Question::Histogram),
            Self::Longest(command) => command.run(Question::Longest),
            Self::Highest(command) => command.run(Question::Highest),
            Self::Records(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Cycles(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Merge { files, output } => jobs::merge(&files, output.format),
            Self::Completions { shell } => print_completions(shell),
        }
    }
}

fn print_completions(shell: Shell) -> Result<()> {
    // `generate` panics if a write fails, so let it write to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "collatz", &mut script);
    output::write(format_args!("{}", String::from_utf8_lossy(&script)))
}
