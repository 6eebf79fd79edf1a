//! Runs a job, or one shard of it.
//!
//! A background thread takes the job's pieces in order, and sends their reports to the main thread.
//! The main thread merges the reports, prints the rows that are final, and saves the checkpoint. It
//! never computes, so it can react to a signal at once, even while a piece takes hours.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use collatz_iter::BigInt;
use collatz_iter::survey::Job;

use super::answer::{Answer, Printer};
use super::saver::Saver;
use super::spec::{JobSpec, Shard, Task};
use crate::args::path;
use crate::failure::bad_input;
use crate::output::{self, FormatFlag, Progress, note};

/// How often the main thread checks for a signal while no report arrives.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Args, Debug)]
pub struct RunFlags {
    #[command(flatten)]
    output: FormatFlag,
    /// Save progress in FILE, and resume from it if it exists
    #[arg(long, value_name = "FILE", value_parser = path(), help_heading = "Long runs")]
    checkpoint: Option<PathBuf>,
    /// How often to save; the run also saves at the end, and on SIGINT, SIGTERM, a hang-up or a closed pipe
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    #[arg(requires = "checkpoint", help_heading = "Long runs")]
    checkpoint_every: Duration,
    /// Run only part I of N, counting from 1; `collatz merge` joins the checkpoints of all parts
    #[arg(long, value_name = "I/N", requires = "checkpoint", help_heading = "Long runs")]
    shard: Option<Shard>,
    /// Only check the arguments and print the survey that they describe; no file is read or written
    #[arg(long, help_heading = "Long runs")]
    dry_run: bool,
    /// Records with a smaller start are not printed.
    #[arg(skip)]
    min_start: Option<BigInt>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration =
        text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("type a number of seconds that is not negative, such as 30 or 0.5")
}

impl RunFlags {
    pub fn run(self, spec: JobSpec) -> Result<()> {
        if self.dry_run {
            return output::line(format_args!("collatz {}", spec.command()));
        }
        spec.dispatch(self)
    }

    /// Leaves the records with a start below `min_start` out of the output. The job stays the same.
    pub fn print_from(self, min_start: BigInt) -> Result<Self> {
        if self.shard.is_some() {
            return Err(bad_input!(
                "`records LO HI` cannot be used with --shard, because `collatz merge` prints all \
                 records from 1; give HI alone, which takes no longer"
            ));
        }
        Ok(Self { min_start: Some(min_start), ..self })
    }
}

impl Task for RunFlags {
    fn perform<A: Answer>(self, spec: &JobSpec, whole: Job<'static, A>) -> Result<()> {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let starts = shard.of(whole.clone()).remaining();
        let (mut saver, job, mut so_far) = match &self.checkpoint {
            Some(path) => {
                let (saver, job, so_far) =
                    Saver::open(path, self.checkpoint_every, (spec, shard), whole)?;
                output::defer_failure();
                (Some(saver), job, so_far)
            }
            None => (None, whole, A::default()),
        };
        // A shard's report means nothing until it is merged.
        let mut printer = (shard == Shard::WHOLE)
            .then(|| Printer::begin::<A>(self.output.format, self.min_start))
            .transpose()?;

        let Range { start: mut next, end } = job.remaining();
        let progress = Progress::bar(starts, &next);
        let pieces = in_background(job)?;
        loop {
            let printed = printer
                .iter_mut()
                .try_for_each(|printer| printer.update(&so_far))
                .and_then(|()| output::check());
            // If the output fails when the job is already finished, the code after the loop saves it.
            if printed.is_err() && next < end {
                if let Some(saver) = &mut saver {
                    saver.save_unfinished(&next, &so_far)?;
                }
                return printed;
            }
            match pieces.recv_timeout(POLL_INTERVAL) {
                Ok((report, reached)) => {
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

        // An answer that cannot be saved is still printed.
        let saved = saver.map_or(Ok(()), |mut saver| saver.save(&next, &so_far));
        match printer {
            Some(printer) => printer.finish(&so_far, &spec.starts(), &spec.setup()).and(saved),
            None => saved.map(|()| {
                note(format_args!("shard {shard} is done; `collatz merge` joins the checkpoints"))
            }),
        }
    }
}

/// Runs `job` on a new thread. For each piece, the channel delivers its report and the first start
/// after it.
fn in_background<A: Answer>(mut job: Job<'static, A>) -> Result<Receiver<(A, BigInt)>> {
    let (sender, receiver) = mpsc::sync_channel(256);
    let work = move || {
        while let Some(report) = job.next()
            && sender.send((report, job.remaining().start)).is_ok()
        {}
    };
    thread::Builder::new().spawn(work).context("cannot start a thread")?;
    Ok(receiver)
}
