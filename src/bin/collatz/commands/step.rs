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

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use collatz_iter::{BigInt, End, Hailstone, Rule};
use num_traits::One;

use crate::args::{RuleFlags, count, path};
use crate::failure::bad_input;
use crate::files::{IfBusy, LockedFile};
use crate::input::{Lines, decode};
use crate::number::{Decimal, Number, has_number_syntax, read_cell, shorten};
use crate::output::{Progress, line, note, print_now};
use crate::rule::{AnyRule, can_halt};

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
        // The loop repeats only if another process creates the state file while this process is
        // also trying to create it.
        loop {
            let mut state = LockedFile::open(&self.state, IfBusy::Wait)
                .with_context(|| format!("cannot open {name}"))?;
            let term = match state.existing() {
                Some(mut file) => {
                    let mut contents = Vec::new();
                    file.read_to_end(&mut contents)
                        .with_context(|| format!("cannot read {name}"))?;
                    parse_state(&contents)
                        .with_context(|| format!("{name} is damaged, and is left as it is"))?
                }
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
                fs::write(path, format!("{message}\n"))
                    .with_context(|| format!("cannot write {}", path.display()))?;
            }
            let synced = match state.replace(format!("{}\n", Decimal(&next)).as_bytes()) {
                // Another process created the file, and so took the first step. Begin again, and
                // take the next step.
                Err(error)
                    if error.kind() == ErrorKind::AlreadyExists && state.existing().is_none() =>
                {
                    continue;
                }
                written => {
                    written.with_context(|| format!("cannot write {name}, so no step was taken"))?
                }
            };
            if let Err(error) = synced {
                note(format_args!(
                    "the step was taken, but a power cut may undo it: cannot sync the folder of {name}: {error}"
                ));
            }
            // Print while the lock is still held. If several processes run at once, their lines
            // then appear in the order of their steps.
            return print_now(&message).with_context(|| {
                format!(
                    "the step was taken and {name} holds {}, so do not retry it",
                    Decimal(&next).as_start()
                )
            });
        }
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

/// Whether `a` and `b` name the same file. If either cannot be opened, for example because it does
/// not exist yet, their absolute paths are compared.
fn is_same_file(a: &Path, b: &Path) -> bool {
    same_file::is_same_file(a, b)
        .unwrap_or_else(|_| std::path::absolute(a).ok() == std::path::absolute(b).ok())
}

/// Returns the term in a state file. The file must hold one number and nothing else, not even a
/// comment. Anything else would be lost when the file is rewritten.
fn parse_state(contents: &[u8]) -> Result<BigInt> {
    let mut lines = Lines::new(decode(contents)?);
    let only_one = || bad_input!("it must hold one number and nothing else");
    let row = lines.next_row()?.ok_or_else(|| bad_input!("it holds no number"))?;
    if row.is_comment {
        return Err(only_one());
    }
    if may_be_several(&row.text) {
        return Err(bad_input!(
            "`{}` could be several numbers; write one number in plain digits",
            shorten(row.text.trim(), 60)
        ));
    }
    let number = read_cell(&row.text)
        .map_err(|cause| bad_input!("cannot read `{}`: {cause}", shorten(row.text.trim(), 60)))?;
    if lines.next_row()?.is_some() || lines.saw_comment {
        return Err(only_one());
    }
    Ok(number.value)
}

/// Whether `text` could be read as a list, such as `703 871`, `100,200,300` or `837-274`. A number
/// in a list has no leading zero, so `1,000` is not a list.
fn may_be_several(text: &str) -> bool {
    let is_listed = |part: &str| {
        has_number_syntax(part) && (part == "0" || !part.starts_with('0') || part.starts_with("0x"))
    };
    let parts = text.split(|c: char| c.is_whitespace() || ",-−/\"".contains(c));
    let mut parts = parts.filter(|part| !part.is_empty());
    let is_plain = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let has_separator = text.trim().contains(|c: char| c.is_whitespace() || c == ',');
    parts.clone().nth(1).is_some()
        && parts.all(|part| is_listed(part) && (has_separator || is_plain(part)))
}
