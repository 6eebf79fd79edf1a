//! The `collatz` command. It parses arguments, prints, keeps files and draws pictures, and leaves all
//! mathematics to the public API of the library.
//!
//! `main` parses the command line into a `commands::Cli`, runs the chosen command, and turns any
//! error into a message and an exit status.

mod args;
mod commands;
mod failure;
mod files;
mod input;
mod jobs;
mod memory;
mod number;
mod output;
mod plot;
mod setup;

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser};

use crate::commands::Cli;

fn run() -> Result<()> {
    // This comes before the parsing, which computes expressions and so may run out of memory.
    memory::start_reporter()?;
    let arguments = Vec::from_iter(std::env::args_os().map(args::escape_negative));
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(help) if !help.use_stderr() => return help.print().context("cannot write the help"),
        Err(mut usage) => {
            args::add_tip(&mut usage, &Cli::command(), &arguments);
            usage.exit()
        }
    };
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads as usize);
        pool.build_global().with_context(|| format!("cannot start {threads} threads"))?;
    }
    output::keep_flushing()?;
    cli.command.run()?;
    output::flush()
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(failure::exit_on_panic));
    // `defer_failure` makes sure that the error is printed even if standard output has failed.
    match run().inspect_err(|_| output::defer_failure()) {
        Err(error) if !failure::is_closed_pipe(&error) => {
            output::tell(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<failure::BadInput>() { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
    }
}
