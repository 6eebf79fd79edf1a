//! One run of a job, or of one of its shards.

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
use super::shard::Shard;
use super::spec::{JobSpec, Task};
use crate::args::path;
use crate::output::{self, FormatFlag, Progress, note};

/// How long a signal may wait to be noticed.
const HEARTBEAT: Duration = Duration::from_millis(20);

#[derive(Args, Debug)]
pub struct RunFlags {
    #[command(flatten)]
    output: FormatFlag,
    /// Save progress in FILE, and resume from it if it exists
    #[arg(long, value_name = "FILE", value_parser = path(), help_heading = "Long runs")]
    checkpoint: Option<PathBuf>,
    /// How often to save, besides on SIGINT, SIGTERM, a hang-up, a closed pipe and at the end
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    #[arg(requires = "checkpoint", help_heading = "Long runs")]
    checkpoint_every: Duration,
    /// Do piece I, from 1, of N; its checkpoint is its result, for `collatz merge`
    #[arg(long, value_name = "I/N", requires = "checkpoint", help_heading = "Long runs")]
    shard: Option<Shard>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration =
        text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("type a number of seconds that is not negative, such as 30 or 0.5")
}

impl RunFlags {
    pub fn run(self, spec: JobSpec) -> Result<()> {
        spec.dispatch(self)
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
                output::watch();
                (Some(saver), job, so_far)
            }
            None => (None, whole, A::default()),
        };
        // A shard's report means nothing until it is merged.
        let mut printer =
            (shard == Shard::WHOLE).then(|| Printer::begin::<A>(self.output.format)).transpose()?;

        let Range { start: mut next, end } = job.remaining();
        let (progress, pieces) = (Progress::bar(starts, &next), in_background(job)?);
        loop {
            let printed = printer
                .iter_mut()
                .try_for_each(|it| it.update(&so_far))
                .and_then(|()| output::check());
            if let (Err(_), Some(saver)) = (&printed, saver.as_mut().filter(|_| next < end)) {
                saver.give_up(&next, &so_far)?;
            }
            if next < end {
                printed?;
            }
            match pieces.recv_timeout(HEARTBEAT) {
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

/// Each piece's report and the start after it. The job has its own thread, so that no signal waits
/// for a piece.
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
