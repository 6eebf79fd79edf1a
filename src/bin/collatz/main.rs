//! The `collatz` command. It parses arguments, prints results, reads and writes files, and draws
//! pictures. It leaves all mathematics to the public API of the library.
//!
//! `main` parses the command line into a `commands::Cli`, runs the chosen command, and turns any
//! error into a message and an exit status. The status is 2 for a mistake in the user's input, and
//! 1 for any other error. A closed output pipe, as in `collatz range 1e9 | head`, is not an error.

mod args;
mod commands;
mod failure;
mod files;
mod graph;
mod guard;
mod input;
mod jobs;
mod memory;
mod number;
mod output;
mod plot;
mod rule;
mod setup;
mod signals;
mod targeted;

use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use clap::{CommandFactory, Parser};

use crate::commands::Cli;

/// Parses the command line, runs the chosen command, and writes out any buffered output.
fn run() -> Result<()> {
    // A separate thread reports a lack of memory. That thread must exist before the arguments are
    // parsed. Even parsing can run out of memory, because it computes the value of an argument such
    // as `2^1000000`.
    memory::start_reporter()?;
    signals::survive_file_size_limit().context("cannot catch signals")?;
    let arguments = Vec::from_iter(std::env::args_os().map(args::escape_negative));
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        // clap returns the text for `--help` and `--version` as an error too.
        Err(help) if !help.use_stderr() => return help.print().context("cannot write the help"),
        Err(mut usage) => {
            args::add_tip(&mut usage, &Cli::command(), &arguments);
            usage.exit()
        }
    };
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads as usize);
        pool.build_global().map_err(|cause| {
            anyhow!("cannot start {threads} threads: {cause}; {}", failure::FEWER_THREADS)
        })?;
    }
    output::start_flushing_thread()?;
    cli.command.run()?;
    output::flush()
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(failure::exit_on_panic));
    // Before an error message is printed, the buffered results are written to standard output. A
    // failed write would normally end the process, and the message would be lost. So
    // `defer_failure` keeps the process running after a failed write.
    let status = match run().inspect_err(|_| output::defer_failure()) {
        Err(error) if !failure::is_closed_pipe(&error) => {
            output::write_to_stderr(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<failure::BadInput>() { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
    };
    signals::die_if_interrupted();
    status
}
