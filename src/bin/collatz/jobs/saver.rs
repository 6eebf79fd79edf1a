//! Keeps the checkpoint file of one run up to date.
//!
//! A [`Saver`] locks the file for the whole run, so a second run cannot use it. It saves at regular
//! intervals. It also saves, and then stops the run, after a signal or a failed allocation. The signal
//! handlers only set a flag, which [`Saver::poll`] reads.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use collatz_iter::BigInt;
use collatz_iter::survey::Job;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::answer::Answer;
use super::checkpoint::Checkpoint;
use super::saved::Term;
use super::spec::{JobSpec, Shard};
use crate::failure::bad_input;
use crate::files::{IfBusy, LockedFile};
use crate::memory::{self, OUT_OF_MEMORY};
use crate::output::note;

pub struct Saver {
    path: PathBuf,
    file: LockedFile,
    /// What the file holds.
    checkpoint: Checkpoint,
    interval: Duration,
    saved_at: Instant,
    interrupted: Arc<AtomicBool>,
    /// Whether the note that the folder cannot be synced has been printed.
    is_unsynced: bool,
}

/// Turns an error from opening or writing the checkpoint into a message for the user.
fn file_error(error: io::Error, verb: &str, path: &Path) -> anyhow::Error {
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
    /// Locks the file, and reads or creates it. Also returns the unfinished part of the shard, and
    /// the report so far.
    pub fn open<A: Answer>(
        path: &Path,
        interval: Duration,
        (spec, shard): (&JobSpec, Shard),
        whole: Job<'static, A>,
    ) -> Result<(Self, Job<'static, A>, A)> {
        let interrupted = catch_signals().context("cannot catch signals")?;
        let refused = || format!("cannot resume from {}, which is left as it is", path.display());
        let mut file = LockedFile::open(path, IfBusy::Fail)
            .map_err(|error| file_error(error, "open", path))?;
        let checkpoint = match file.existing() {
            Some(existing) => Checkpoint::read(existing).with_context(refused)?,
            None => {
                let next = Term(shard.of(whole.clone()).remaining().start);
                let fresh =
                    Checkpoint { job: spec.clone(), shard, next, report: A::default().save() };
                // Saving now claims the name, and shows an unwritable path before any work is done.
                let _synced = file
                    .replace(fresh.to_json()?.as_bytes())
                    .map_err(|error| file_error(error, "write", path))?;
                fresh
            }
        };
        if (&checkpoint.job, checkpoint.shard) != (spec, shard) {
            let flag = if checkpoint.shard == Shard::WHOLE {
                String::new()
            } else {
                format!(" --shard {}", checkpoint.shard)
            };
            return Err(bad_input!("it is from another job, `{}{flag}`", checkpoint.job.name())
                .context(refused()));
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
        memory::defer_report();
        Ok((saver, job, so_far))
    }

    /// Saves if the interval has passed. If the run must stop, it saves and returns an error.
    pub fn poll(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        let interrupted = self.interrupted.load(Ordering::Relaxed).then_some("interrupted");
        let stop_cause = interrupted.or(memory::is_exhausted().then_some(OUT_OF_MEMORY));
        if stop_cause.is_some() || self.saved_at.elapsed() >= self.interval {
            self.save(next, so_far)?;
        }
        if let Some(cause) = stop_cause {
            bail!("{cause}; the same command resumes from {}", self.path.display());
        }
        Ok(())
    }

    /// Saves a job whose output has failed, and says that the job is unfinished.
    pub fn save_unfinished(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        self.save(next, so_far)?;
        let name = self.path.display();
        note(format_args!(
            "the output can no longer be written, and the job is unfinished; the same command resumes from {name}"
        ));
        Ok(())
    }

    /// Writes the checkpoint, unless there has been no progress since the last save.
    pub fn save(&mut self, next: &BigInt, so_far: &impl Answer) -> Result<()> {
        if *next != self.checkpoint.next.0 {
            (self.checkpoint.next, self.checkpoint.report) = (Term(next.clone()), so_far.save());
            let json = self.checkpoint.to_json()?;
            let synced = self
                .file
                .replace(json.as_bytes())
                .map_err(|error| file_error(error, "write", &self.path))?;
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

/// Returns a flag that is set when the run is asked to stop, or when its terminal hangs up.
///
/// A signal that the parent process left ignored stays ignored. `nohup` does that for a hang-up, and
/// a shell script does it for SIGINT when it starts a command in the background.
fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    #[cfg(unix)]
    let signals = [SIGINT, SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    #[cfg(not(unix))]
    let signals = [SIGINT, SIGTERM];
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in signals {
        signal_hook::flag::register(signal, interrupted.clone())?;
    }
    Ok(interrupted)
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface reads a signal's action")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: `sigaction` is a C struct of integers and nullable pointers, so all zeros are a valid
    // value. The pointer to the new action is null, so the call changes no handler. It only writes
    // the current action into `action`, which lives until the call returns.
    unsafe {
        let mut action = std::mem::zeroed::<libc::sigaction>();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
