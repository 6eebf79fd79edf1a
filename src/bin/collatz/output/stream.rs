//! Writes results to standard output, and writes notes (messages for the user) to standard error.
//!
//! Results are collected in one global buffer, for speed. The buffer is written out when it is
//! full, and also before each note. In addition, a background thread writes it out at short
//! intervals, so that a result appears promptly even if the next result takes hours.
//!
//! A write can fail, for example because the reader has closed the pipe. The background thread and
//! the functions that print notes cannot return that error, so they end the process. Some commands
//! must save their work before the process ends. Such a command calls [`defer_failure`], so that a
//! failed write does not end the process. It then calls [`check_for_failure`] from time to time.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::time::Duration;
use std::{process, thread};

use anyhow::{Context, Result};

use super::progress;
use crate::signals;

/// The buffer is written out when it holds at least this many bytes.
const BUFFER_BYTES: usize = 1 << 16;

/// The time that the background thread waits between two writes of the buffer.
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// A write counts as blocked if it takes longer than this.
const BLOCKED_TIME: Duration = Duration::from_millis(200);

/// Locks and returns the buffer, which holds the output that has not been written yet.
fn pending() -> MutexGuard<'static, Vec<u8>> {
    static PENDING: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The first error that occurred in writing to standard output. It is stored as a kind and a
/// message, because an `io::Error` cannot be cloned.
static FAILURE: OnceLock<(io::ErrorKind, String)> = OnceLock::new();

/// Whether [`defer_failure`] has been called.
static IS_FAILURE_DEFERRED: AtomicBool = AtomicBool::new(false);

/// Writes the buffer to standard output, and empties the buffer. If this write fails or an earlier
/// write has failed, the output is discarded and the error is returned.
fn drain(pending: &mut Vec<u8>) -> Result<()> {
    let write = if signals::are_caught() { write_unless_interrupted } else { write_to_stdout };
    if !pending.is_empty()
        && FAILURE.get().is_none()
        && let Err(error) = progress::suspend(|| write(pending))
    {
        FAILURE.get_or_init(|| (error.kind(), error.to_string()));
    }
    pending.clear();
    check_for_failure()
}

fn write_to_stdout(bytes: &[u8]) -> io::Result<()> {
    io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
}

/// Writes to standard output, but gives up if a signal comes and the write is blocked.
///
/// A write to a full pipe waits until the reader takes something, and a caught signal does not end
/// that wait. So another thread does the writing.
fn write_unless_interrupted(bytes: &[u8]) -> io::Result<()> {
    let (copy, (sender, results)) = (bytes.to_vec(), mpsc::channel());
    if thread::Builder::new().spawn(move || sender.send(write_to_stdout(&copy))).is_err() {
        return write_to_stdout(bytes);
    }
    loop {
        match results.recv_timeout(BLOCKED_TIME) {
            Ok(result) => return result,
            Err(_) if signals::is_interrupted() => {
                return Err(io::Error::other("a signal came while it was blocked"));
            }
            Err(_) => {}
        }
    }
}

/// Returns an error if any earlier write to standard output has failed.
pub fn check_for_failure() -> Result<()> {
    let error = |(kind, cause): &(io::ErrorKind, String)| Err(io::Error::new(*kind, cause.clone()));
    FAILURE.get().map_or(Ok(()), error).context("cannot write the output")
}

/// After this call, a failed write no longer ends the process. The caller must use
/// [`check_for_failure`] to learn whether a write has failed.
pub fn defer_failure() {
    IS_FAILURE_DEFERRED.store(true, Ordering::Relaxed);
}

/// Prints a line immediately, and returns an error if the write fails. It calls [`defer_failure`]
/// first, so from then on a failed write does not end the process.
pub fn print_now(text: &str) -> Result<()> {
    defer_failure();
    line(text).and_then(|()| flush())
}

/// Adds `text` to the output.
pub fn write(text: fmt::Arguments<'_>) -> Result<()> {
    append(|pending| pending.write_fmt(text))
}

/// Calls `add` to append bytes directly to the buffer, and writes out the buffer if it is full.
/// Appending bytes is several times as fast as formatting them with [`write()`].
pub fn append(add: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<()> {
    let mut pending = pending();
    add(&mut pending)?;
    if pending.len() >= BUFFER_BYTES { drain(&mut pending) } else { Ok(()) }
}

/// Adds `text` and a line break to the output.
pub fn line(text: impl fmt::Display) -> Result<()> {
    write(format_args!("{text}\n"))
}

/// Writes out everything in the buffer.
pub fn flush() -> Result<()> {
    drain(&mut pending())
}

/// Writes `text` as a line to standard error. The buffered results are written out first, so that a
/// terminal shows everything in order.
pub fn write_to_stderr(text: fmt::Arguments<'_>) {
    flush_or_exit();
    let _ = progress::suspend(|| writeln!(io::stderr(), "{text}"));
}

/// Prints `text` on standard error, after the prefix `note: `.
pub fn note(text: fmt::Arguments<'_>) {
    write_to_stderr(format_args!("note: {text}"));
}

/// Writes out the buffer, for a caller that cannot return an error.
///
/// Unless [`defer_failure`] has been called, a failed write ends the process. The exit status is 0
/// for a closed pipe, and 1 for any other error. The buffer stays locked until the process has
/// ended, so the main thread cannot exit in the meantime and report success.
fn flush_or_exit() {
    let mut pending = pending();
    if let Err(error) = drain(&mut pending)
        && !IS_FAILURE_DEFERRED.load(Ordering::Relaxed)
    {
        if crate::failure::is_closed_pipe(&error) {
            process::exit(0);
        }
        let _ = progress::suspend(|| writeln!(io::stderr(), "error: {error:#}"));
        process::exit(1);
    }
}

/// Starts the background thread that writes out the buffer and redraws the progress display.
pub fn start_flushing_thread() -> Result<()> {
    let flusher = thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(FLUSH_INTERVAL);
            flush_or_exit();
            progress::tick();
        }
    });
    flusher.map(drop).context("cannot start a thread")
}
