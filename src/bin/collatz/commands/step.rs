//! The command `step`, which reads a term from a file and replaces it by a later term.
//!
//! The file that holds the term is called the state file. If it does not exist yet, the term comes
//! from `--init`. A run ends where the rule halts, or at 1 if the rule cannot halt. At its end, the
//! command writes no file and says that the run has finished.
//!
//! To take a step, the command locks the file, reads the term, and atomically replaces the file
//! with one that holds the new term. If several processes run at once, each waits for the lock, so
//! no step is lost or taken twice. If the result cannot be printed after the step was taken, the
//! error message tells the user not to repeat the command.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use collatz_iter::{BigInt, End, Hailstone, Rule};
use num_traits::One;

use crate::args::{RuleFlags, count, path};
use crate::failure::bad_input;
use crate::files::{IfBusy, LockedFile, is_same_file};
use crate::input::state_file;
use crate::number::{Decimal, Number};
use crate::output::{Progress, line, note, print_now};
use crate::rule::{AnyRule, can_halt};

/// How long the command waits for a reader, if the message file is a FIFO.
const READER_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Args, Debug)]
pub struct Step {
    /// The file that holds the current term
    #[arg(long, value_name = "FILE", value_parser = path())]
    state: PathBuf,
    /// The first term, which is used only if FILE does not exist yet
    #[arg(long, value_name = "N", default_value = "6")]
    init: Number,
    /// Take K steps at once, but stop early where the rule halts, or at 1 if it cannot halt
    #[arg(long, value_name = "K", default_value = "1", value_parser = count(1..=usize::MAX as u64))]
    steps: u64,
    /// Also write a description of the step to this file, for use as a commit message
    #[arg(long, value_name = "F", value_parser = path())]
    message_file: Option<PathBuf>,
    #[command(flatten)]
    rule: RuleFlags,
}

impl Step {
    pub fn run(self) -> Result<()> {
        let rule = self.rule.rule()?;
        let name = self.state.display();
        if self.message_file.as_ref().is_some_and(|message| is_same_file(message, &self.state)) {
            return Err(bad_input!("--message-file must not be the state file"));
        }
        let _progress = Progress::spinner(format!("advancing the run in {name}"));
        let state = LockedFile::lock(&self.state, IfBusy::Wait)
            .with_context(|| format!("cannot write {name}"))?;
        let term = match state.open().with_context(|| format!("cannot open {name}"))? {
            Some(file) => state_file::read(file)
                .with_context(|| format!("{name} is damaged, and is left as it is"))?,
            None => self.init.value.clone(),
        };
        if term.is_one() && !can_halt(&rule) {
            return line("finished: the run has reached 1");
        }
        if rule.halts(&term) {
            return line(format_args!("finished: the rule halts at {}", self.show(&term)));
        }
        let (next, taken) = advance(&term, &rule, self.steps);
        let mut message = format!("{} → {}", self.show(&term), self.show(&next));
        if self.steps > 1 {
            message += &format!(" in {taken} step{}", if taken == 1 { "" } else { "s" });
        }
        // Write the message file before the state file. That way, no step is taken if the
        // message cannot be written.
        if let Some(path) = &self.message_file {
            write_message(path, &message)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        let synced = state
            .replace(format!("{}\n", Decimal(&next)).as_bytes())
            .with_context(|| format!("cannot write {name}, so no step was taken"))?;
        if let Err(error) = synced {
            note(format_args!(
                "the step was taken, but a power cut may undo it: cannot sync the folder of {name}: {error}"
            ));
        }
        // Print while the lock is still held. If several processes run at once, their lines
        // then appear in the order of their steps.
        print_now(&message).with_context(|| {
            format!(
                "the step was taken and {name} holds {}, so do not retry it",
                Decimal(&next).as_start()
            )
        })
    }

    /// Prints a term for the line of output. With `--steps`, a long term is shortened.
    fn show(&self, term: &BigInt) -> String {
        if self.steps > 1 {
            Decimal(term).as_start().to_string()
        } else {
            Decimal(term).to_string()
        }
    }
}

/// Takes `wanted` steps from `term`, or fewer if the run ends. Returns the new term, and the number
/// of steps taken.
fn advance(term: &BigInt, rule: &AnyRule, wanted: u64) -> (BigInt, u64) {
    let mut terms = Hailstone::with_rule(term.clone(), rule);
    let run = if can_halt(rule) { terms.clone().until_repeat() } else { terms.clone().until_one() };
    let run = run.max_steps(wanted);
    if let Some(next) = run.clone().nth(wanted as usize) {
        return (next, wanted);
    }
    // The trajectory ends sooner. But unlike a trajectory, a run goes on at 0 and round a cycle.
    let outcome = run.outcome();
    let taken = match outcome.end {
        End::Reached => return (BigInt::ONE, outcome.steps),
        End::Halted => outcome.steps,
        _ => wanted,
    };
    (terms.nth(taken as usize).expect("the terms are endless"), taken)
}

/// Writes the message file. It may be a FIFO, but then some process must soon read it.
fn write_message(path: &Path, message: &str) -> io::Result<()> {
    let (sender, receiver) = mpsc::channel();
    let path = path.to_owned();
    // Opening a FIFO waits for a reader, so another thread does it.
    let timeout = if path.exists() && !path.is_file() { READER_TIMEOUT } else { Duration::MAX };
    thread::Builder::new().spawn(move || sender.send(File::create(path)))?;
    let opened =
        receiver.recv_timeout(timeout).map_err(|_| io::Error::other("no process reads it"))?;
    opened?.write_all(format!("{message}\n").as_bytes())
}
