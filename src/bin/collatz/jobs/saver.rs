//! Keeping one run's checkpoint file.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use collatz_iter::BigInt;
use collatz_iter::survey::Job;

use super::answer::Answer;
use super::checkpoint::Checkpoint;
use super::saved::Term;
use super::shard::Shard;
use super::signals::catch_signals;
use super::spec::JobSpec;
use crate::failure::bad_input;
use crate::files::{IfBusy, LockedFile};
use crate::output::note;

pub struct Saver {
    path: PathBuf,
    file: LockedFile,
    /// What the file holds.
    checkpoint: Checkpoint,
    interval: Duration,
    saved_at: Instant,
    interrupted: Arc<AtomicBool>,
    is_unsynced: bool,
}

fn describe(error: io::Error, verb: &str, path: &Path) -> anyhow::Error {
    match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::AlreadyExists => {
            bad_input!(
                "the checkpoint {} is in use by another run, and is left as it is",
                path.display()
            )
        }
        _ => anyhow::Error::new(error)
            .context(format!("cannot {verb} the checkpoint {}", path.display())),
    }
}

impl Saver {
    /// Takes the file for this run. Returns what is left of the shard too, and its report so far.
    pub fn open<A: Answer>(
        path: &Path,
        interval: Duration,
        (spec, shard): (&JobSpec, Shard),
        whole: Job<'static, A>,
    ) -> Result<(Self, Job<'static, A>, A)> {
        let interrupted: Arc<AtomicBool> = catch_signals().context("cannot catch signals")?;
        let refused = || format!("cannot resume from {}, which is left as it is", path.display());
        let mut file =
            LockedFile::open(path, IfBusy::Fail).map_err(|error| describe(error, "open", path))?;
        let checkpoint = match file.existing() {
            Some(existing) => Checkpoint::read(existing).with_context(refused)?,
            None => {
                let next = Term(shard.of(whole.clone()).remaining().start);
                let fresh =
                    Checkpoint { job: spec.clone(), shard, next, report: A::default().save() };
                // Saving now claims the name, and shows an unwritable path before any work is done.
                let _synced = file
                    .replace(fresh.to_json()?.as_bytes())
                    .map_err(|error| describe(error, "write", path))?;
                fresh
            }
        };
        if (&checkpoint.job, checkpoint.shard) != (spec, shard) {
            let flag = if checkpoint.shard == Shard::WHOLE {
                String::new()
            } else {
                format!(" --shard {}", checkpoint.shard)
            };
            return Err(
                bad_input!("it is from another job, `{}{flag}`", checkpoint.job).context(refused())
            );
        }
        let (job, so_far) = checkpoint.resume(whole).with_context(refused)?;
        let saver = Self {
            path: path.to_owned(),
            file,
            checkpoint,
            interval,
            saved_at: Instant::now(),
            interrupted,
            is_unsynced: false,
        };
        Ok((saver, job, so_far))
    }

    /// Saves if it is time to. After a signal it saves and fails.
    pub fn poll(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        let interrupted = self.interrupted.load(Ordering::Relaxed);
        if interrupted || self.saved_at.elapsed() >= self.interval {
            self.save(next, so_far)?;
        }
        if interrupted {
            bail!("interrupted; the same command resumes from {}", self.path.display());
        }
        Ok(())
    }

    /// Saves a job that cannot go on, and says so.
    pub fn give_up(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        self.save(next, so_far)?;
        let name = self.path.display();
        note(format_args!(
            "the output can no longer be written, and the job is unfinished; the same command resumes from {name}"
        ));
        Ok(())
    }

    pub fn save(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        if *next != self.checkpoint.next.0 {
            (self.checkpoint.next, self.checkpoint.report) = (Term(next.clone()), so_far.save());
            let json = self.checkpoint.to_json()?;
            let synced = self
                .file
                .replace(json.as_bytes())
                .map_err(|error| describe(error, "write", &self.path))?;
            if let Err(error) = synced
                && !std::mem::replace(&mut self.is_unsynced, true)
            {
                let name = self.path.display();
                note(format_args!(
                    "{name} is saved, but a power cut may undo that: cannot sync its folder: {error}"
                ));
            }
            self.saved_at = Instant::now();
        }
        Ok(())
    }
}
