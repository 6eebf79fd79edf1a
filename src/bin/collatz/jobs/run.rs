//! Runs a job, which asks a question about every start in a range.
//!
//! The user can choose to run a single part of the range. Such a part is called a shard. The
//! progress may be saved in a file, called a checkpoint, from which a later run resumes.
//!
//! The library divides the work into pieces, and returns the result of each piece as a *report*. A
//! background thread computes the pieces in order, and sends their reports to the main thread. The
//! main thread merges the reports and saves the checkpoint. It also prints each row of the result
//! as soon as no later start can change that row. The main thread computes no piece itself, so it
//! can react to a signal at once, even while a piece takes hours.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::Args;
use collatz_iter::BigInt;
use collatz_iter::survey::Job;

use super::answer::{Answer, Printer};
use super::dispatch::{JobAction, dispatch};
use super::obstacle::Obstacles;
use super::saver::Saver;
use super::spec::{JobSpec, Shard};
use crate::args::{path, quoted};
use crate::failure::bad_input;
use crate::number::Decimal;
use crate::output::{self, FormatFlag, Progress, note};
use crate::signals;

/// How long the main thread waits for a report before it checks for a signal.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

// The flags that say how to run a job. They do not change which job it is.
#[derive(Args, Debug)]
pub struct RunFlags {
    #[command(flatten)]
    output: FormatFlag,
    /// Save progress in FILE; if FILE already exists, resume from it
    #[arg(long, value_name = "FILE", value_parser = path(), help_heading = "Long runs")]
    checkpoint: Option<PathBuf>,
    /// How often to save; the run also saves when it finishes, when it gets SIGINT (Ctrl-C),
    /// SIGTERM or SIGHUP, and when its output pipe is closed
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    #[arg(requires = "checkpoint", help_heading = "Long runs")]
    checkpoint_every: Duration,
    /// Split the range into N parts and run only part I, counting from 1; `collatz merge` joins the
    /// checkpoints of all parts
    #[arg(long, value_name = "I/N", requires = "checkpoint", help_heading = "Long runs")]
    shard: Option<Shard>,
    /// Check the arguments and print the command that they describe, but do not run it; no file is
    /// read or written
    #[arg(long, help_heading = "Long runs")]
    dry_run: bool,
    /// The least start to print. This field is not a flag, and is set by [`Self::print_from`].
    #[arg(skip)]
    min_start: Option<BigInt>,
    /// Whether the user named the target. It is set by [`Self::with_chosen_target`].
    #[arg(skip)]
    is_target_chosen: bool,
}

/// Parses a number of seconds, which may have a fractional part.
fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration =
        text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("type a number of seconds that is not negative, such as 30 or 0.5")
}

impl RunFlags {
    /// Runs the job `spec`. With `--dry-run`, this method only prints the command for the job.
    pub fn run(self, spec: JobSpec) -> Result<()> {
        if self.dry_run {
            let spec = spec.printed_from(self.min_start.as_ref());
            return output::line(format_args!("collatz {}", spec.command(self.is_target_chosen)));
        }
        dispatch(&spec, self.shard.unwrap_or(Shard::WHOLE), self)
    }

    pub fn with_chosen_target(self, is_target_chosen: bool) -> Self {
        Self { is_target_chosen, ..self }
    }

    /// Limits the output to the rows whose start is at least `min_start`. `collatz records LO HI`
    /// uses this method to hide the rows below LO. The smaller starts are still computed.
    pub fn print_from(self, min_start: BigInt) -> Result<Self> {
        if self.shard.is_some() {
            return Err(bad_input!(
                "`records LO HI` cannot be used with --shard, because `collatz merge` prints all \
                 records from 1; give HI alone, which is just as fast"
            ));
        }
        Ok(Self { min_start: Some(min_start), ..self })
    }
}

impl JobAction for RunFlags {
    fn perform<A: Answer>(self, spec: &JobSpec, whole: Job<'static, A>) -> Result<()> {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let starts = shard.of(whole.clone()).remaining();
        let obstacles =
            Obstacles::new(spec, shard, self.is_target_chosen, self.checkpoint.is_some());
        let (mut saver, job, mut so_far) = match &self.checkpoint {
            Some(path) => {
                let refuse = |stored: &JobSpec, shard: Shard, cause: &str| {
                    refusal(path, &stored.printed_from(self.min_start.as_ref()), shard, cause)
                };
                let (saver, job, so_far) =
                    Saver::open(path, self.checkpoint_every, (spec, shard), whole, &refuse)?;
                if obstacles.lacks_target(&so_far) {
                    return Err(refuse(spec, shard, "it leaves out starts that do not reach 1"));
                }
                // If the output fails, the process must not exit before it has saved its progress.
                output::defer_failure();
                (Some(saver), job, so_far)
            }
            None => (None, whole, A::default()),
        };
        // If the range is split, a shard prints no result. Its report is useful only after
        // `collatz merge` has joined it with the reports of the other shards.
        let mut printer = (shard == Shard::WHOLE)
            .then(|| Printer::begin::<A>(spec, self.output.format, self.min_start))
            .transpose()?;

        let Range { start: mut next, end } = job.remaining();
        let progress = Progress::bar(starts, &next);
        let pieces = in_background(job)?;
        loop {
            let printed = printer
                .iter_mut()
                .try_for_each(|printer| printer.update(&so_far))
                .and_then(|()| output::check_for_failure());
            // If the output has failed and the job is unfinished, save the progress and stop. A
            // finished job is saved by the code after the loop.
            if printed.is_err() && next < end {
                if let Some(saver) = &mut saver {
                    saver.save_unfinished(&next, &so_far)?;
                }
                return printed;
            }
            if so_far.exceeded_limit().is_some() {
                break;
            }
            match pieces.recv_timeout(POLL_INTERVAL) {
                Ok((report, reached)) => {
                    if let Err(error) = obstacles.check(&report, &next) {
                        saver.iter_mut().try_for_each(|saver| saver.save(&next, &so_far))?;
                        return Err(error);
                    }
                    so_far.merge(report);
                    next = reached;
                    progress.reach(&next);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            if let Some(saver) = &mut saver {
                saver.poll(&next, &so_far)?;
            }
        }
        drop(progress);

        // Even if saving fails, the result is printed before the error is returned.
        let saved = saver.map_or(Ok(()), |mut saver| saver.save(&next, &so_far));
        signals::report_saved();
        printer.map_or(Ok(()), |printer| printer.finish(&so_far)).and(saved)?;
        if let Some(limit) = so_far.exceeded_limit().filter(|_| next < end) {
            bail!(
                "stopped before the start {}, at the limit of {limit}; survey the rest of the \
                 range separately",
                Decimal(&next).as_start()
            );
        }
        if shard != Shard::WHOLE {
            note(format_args!("shard {shard} is done; `collatz merge` joins the checkpoints"));
        }
        Ok(())
    }
}

/// Returns the error for a checkpoint that the command line does not describe. The message gives
/// the command that resumes it.
fn refusal(path: &Path, stored: &JobSpec, shard: Shard, cause: &str) -> anyhow::Error {
    let flag = if shard == Shard::WHOLE { String::new() } else { format!(" --shard {shard}") };
    let (name, file) = (path.display(), quoted(&path.to_string_lossy()));
    bad_input!(
        "cannot resume from {name}, which is left as it is: {cause}; name a new checkpoint, or \
         resume this one with `collatz {}{flag} --checkpoint {file}`",
        stored.name()
    )
}

/// Runs `job` on a new thread, and returns a channel that delivers one message for each piece. A
/// message holds the report of the piece, and the first start after the piece.
fn in_background<A: Answer>(mut job: Job<'static, A>) -> Result<Receiver<(A, BigInt)>> {
    // The channel is bounded, so reports cannot fill the memory while the main thread is blocked.
    let (sender, receiver) = mpsc::sync_channel(16);
    let work = move || {
        while let Some(report) = job.next()
            && sender.send((report, job.remaining().start)).is_ok()
        {}
    };
    thread::Builder::new().spawn(work).context("cannot start a thread")?;
    Ok(receiver)
}
