//! The `collatz` command: parsing, printing, files and plots around the library's public API.

mod args;
mod commands;
mod failure;
mod files;
mod input;
mod jobs;
mod number;
mod output;
mod plot;
mod setup;

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

use crate::commands::Cli;

fn run() -> Result<()> {
    let cli = match Cli::try_parse_from(std::env::args_os().map(args::shield_negative)) {
        Ok(cli) => cli,
        Err(help) if !help.use_stderr() => return help.print().context("cannot write the help"),
        Err(usage) => usage.exit(),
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
    // What is left to do is to report, which must not be cut short by what it reports.
    match run().inspect_err(|_| output::watch()) {
        Err(error) if !failure::is_closed_pipe(&error) => {
            output::tell(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<failure::BadInput>() { 2 } else { 1 })
        }
        _ => ExitCode::SUCCESS,
    }
}
