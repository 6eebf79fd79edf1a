//! Keeps the checkpoint of one run up to date.
//!
//! A run works through a range of starts, or through a shard, which is one part of the range. The
//! run's checkpoint is a file from which a later run can resume. The file holds `next`, which is
//! the first start that is not done. The file also holds the result for the starts before `next`.
//! In the code, this result is named `so_far`.
//!
//! A [`Saver`] locks the file for the whole run, so a second run cannot use the file. The saver
//! writes the file at regular intervals.
//!
//! A signal or a failed allocation would normally end the process at once. Here the signal handlers
//! only set a flag. The allocator in [`memory`] also sets a flag, and puts the failed thread to
//! sleep. [`Saver::poll`] reads both flags. If either is set, it writes the file and then stops the
//! run.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use collatz_iter::BigInt;
use collatz_iter::survey::Job;

use super::answer::Answer;
use super::checkpoint::Checkpoint;
use super::saved::SavedInteger;
use super::spec::{JobSpec, Shard};
use crate::failure::bad_input;
use crate::files::{IfBusy, LockedFile};
use crate::memory::{self, OUT_OF_MEMORY};
use crate::output::note;
use crate::signals;

/// A locked checkpoint file, and the state that decides when to write it.
pub struct Saver {
    path: PathBuf,
    file: LockedFile,
    /// The job, and the progress at the last save.
    checkpoint: Checkpoint,
    /// Whether the file must be written even if there has been no progress.
    is_stale: bool,
    /// The time between regular saves.
    interval: Duration,
    saved_at: Instant,
    /// Whether the user has been told that the file's folder cannot be synced to the disk. This
    /// note is printed only once.
    has_noted_sync_failure: bool,
}

/// Turns an error from opening or writing the checkpoint into a message for the user.
fn file_error(error: io::Error, verb: &str, path: &Path) -> anyhow::Error {
    match error.kind() {
        ErrorKind::WouldBlock => {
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
    /// Locks and reads the checkpoint at `path`, or creates it if it is missing. An existing file
    /// must be for `shard`, and `spec` must continue its job. Otherwise `refuse` makes the error from
    /// the file's job and shard. `whole` is the job for the whole range.
    ///
    /// Returns the saver, the work that remains in the shard, and the result so far. From then on,
    /// the caller must call [`Self::poll`] often, because only `poll` reacts to a signal or a
    /// failed allocation.
    pub fn open<A: Answer>(
        path: &Path,
        interval: Duration,
        (spec, shard): (&JobSpec, Shard),
        whole: Job<'static, A>,
        refuse: &dyn Fn(&JobSpec, Shard, &str) -> anyhow::Error,
    ) -> Result<(Self, Job<'static, A>, A)> {
        signals::catch().context("cannot catch signals")?;
        let refused = || format!("cannot resume from {}, which is left as it is", path.display());
        let file = LockedFile::lock(path, IfBusy::Fail)
            .map_err(|error| file_error(error, "write", path))?;
        let mut checkpoint = match file.open().map_err(|error| file_error(error, "open", path))? {
            Some(existing) => Checkpoint::read(existing).with_context(refused)?,
            None => {
                let next = SavedInteger(shard.of(whole.clone()).remaining().start);
                let fresh =
                    Checkpoint { job: spec.clone(), shard, next, report: A::default().save() };
                // Create the file before any work is done. That gives an early error if the path
                // cannot be written.
                let _synced = file
                    .replace(fresh.to_json()?.as_bytes())
                    .map_err(|error| file_error(error, "write", path))?;
                fresh
            }
        };
        if checkpoint.shard != shard || !spec.continues(&checkpoint.job, shard) {
            return Err(refuse(&checkpoint.job, checkpoint.shard, "it is from another job"));
        }
        let (job, so_far) = checkpoint.resume(whole).with_context(refused)?;
        let is_stale = checkpoint.is_outdated() || checkpoint.job != *spec;
        checkpoint.job = spec.clone();
        let saver = Self {
            path: path.to_owned(),
            file,
            checkpoint,
            is_stale,
            interval,
            saved_at: Instant::now(),
            has_noted_sync_failure: false,
        };
        memory::defer_report();
        Ok((saver, job, so_far))
    }

    /// Saves the progress if the interval has passed. After a signal or a failed allocation, this
    /// method saves at once, and returns an error to stop the run.
    pub fn poll(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        let interrupted = signals::is_interrupted().then_some("interrupted");
        let stop_cause = interrupted.or(memory::is_exhausted().then_some(OUT_OF_MEMORY));
        if stop_cause.is_some() || self.saved_at.elapsed() >= self.interval {
            self.save(next, so_far)?;
        }
        if let Some(cause) = stop_cause {
            signals::report_saved();
            bail!("{cause}; the same command resumes from {}", self.path.display());
        }
        Ok(())
    }

    /// Saves the progress, and tells the user that the job is unfinished. This is called when
    /// standard output can no longer be written.
    pub fn save_unfinished(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        self.save(next, so_far)?;
        signals::report_saved();
        let name = self.path.display();
        note(format_args!(
            "the output can no longer be written, and the job is unfinished; the same command resumes from {name}"
        ));
        Ok(())
    }

    /// Writes the checkpoint, unless there has been no progress since the last save.
    pub fn save(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        if std::mem::take(&mut self.is_stale) || *next != self.checkpoint.next.0 {
            (self.checkpoint.next, self.checkpoint.report) =
                (SavedInteger(next.clone()), so_far.save());
            let json = self.checkpoint.to_json()?;
            let synced = self
                .file
                .replace(json.as_bytes())
                .map_err(|error| file_error(error, "write", &self.path))?;
            if let Err(error) = synced
                && !std::mem::replace(&mut self.has_noted_sync_failure, true)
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
