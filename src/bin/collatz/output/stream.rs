//! Writes results to standard output, and notes to standard error.
//!
//! Results are collected in one global buffer, for speed. The buffer is written out when it is full
//! and before each note. A background thread also writes it out on a timer, so that a result appears
//! promptly even if the next one takes hours.
//!
//! A write can fail, for example because the reader has closed the pipe. The background thread cannot
//! return that error, so it ends the process. A command that must save its work before it exits
//! calls [`defer_failure`] to prevent that, and then calls [`check`] from time to time.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;
use std::{process, thread};

use anyhow::{Context, Result};

use super::progress;

/// The buffer is written out when it holds this many bytes.
const BUFFER_BYTES: usize = 1 << 16;

/// The background thread writes out the buffer this often.
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// Locks and returns the buffer of output that has not been written yet.
fn pending() -> MutexGuard<'static, Vec<u8>> {
    static PENDING: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The kind and the message of the first error in writing the output.
static FAILURE: OnceLock<(io::ErrorKind, String)> = OnceLock::new();

/// Whether [`defer_failure`] has been called.
static IS_FAILURE_DEFERRED: AtomicBool = AtomicBool::new(false);

/// Writes out and empties the buffer. After a failure, all further output is discarded.
fn drain(pending: &mut Vec<u8>) -> Result<()> {
    if !pending.is_empty() && FAILURE.get().is_none() {
        let mut stdout = io::stdout();
        if let Err(error) =
            progress::suspend(|| stdout.write_all(pending).and_then(|()| stdout.flush()))
        {
            FAILURE.get_or_init(|| (error.kind(), error.to_string()));
        }
    }
    pending.clear();
    check()
}

/// Fails if any output has been lost.
pub fn check() -> Result<()> {
    let error = |(kind, cause): &(io::ErrorKind, String)| Err(io::Error::new(*kind, cause.clone()));
    FAILURE.get().map_or(Ok(()), error).context("cannot write the output")
}

/// Stops a failure to write from ending the process. The caller must [`check`] for one instead.
pub fn defer_failure() {
    IS_FAILURE_DEFERRED.store(true, Ordering::Relaxed);
}

/// Prints a line at once, and returns any failure. It calls [`defer_failure`], so later failures do
/// not end the process either.
pub fn print_now(text: &str) -> Result<()> {
    defer_failure();
    line(text).and_then(|()| flush())
}

/// Adds `text` to the output.
pub fn write(text: fmt::Arguments<'_>) -> Result<()> {
    append(|pending| pending.write_fmt(text))
}

/// Lets `add` write straight into the buffer, which is several times as quick as formatting.
pub fn append(add: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<()> {
    let mut pending = pending();
    add(&mut pending)?;
    if pending.len() >= BUFFER_BYTES { drain(&mut pending) } else { Ok(()) }
}

/// Adds `text` and a line break to the output.
pub fn line(text: impl fmt::Display) -> Result<()> {
    write(format_args!("{text}\n"))
}

/// Writes out all the output so far.
pub fn flush() -> Result<()> {
    drain(&mut pending())
}

/// Writes out the results so far, and then writes a line to standard error.
pub fn tell(text: fmt::Arguments<'_>) {
    flush_or_exit();
    let _ = progress::suspend(|| writeln!(io::stderr(), "{text}"));
}

/// Prints a note for the user on standard error.
pub fn note(text: fmt::Arguments<'_>) {
    tell(format_args!("note: {text}"));
}

/// Writes out the buffer for a caller that cannot return an error. If that fails, it ends the
/// process, unless [`defer_failure`] has been called. The status is 0 for a closed pipe, and otherwise 1.
/// The buffer stays locked until the process has ended, so the main thread cannot exit first with a
/// status of success.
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
pub fn keep_flushing() -> Result<()> {
    let flusher = thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(FLUSH_INTERVAL);
            flush_or_exit();
            progress::tick();
        }
    });
    flusher.map(drop).context("cannot start a thread")
}
