//! Standard output, buffered for speed and flushed on a timer so that no result waits for the next.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;
use std::{process, thread};

use anyhow::{Context, Result};

use super::progress;

const BUFFER_BYTES: usize = 1 << 16;
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

fn pending() -> MutexGuard<'static, Vec<u8>> {
    static PENDING: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Why the output could not be written, once that has happened.
static FAILURE: OnceLock<(io::ErrorKind, String)> = OnceLock::new();

/// Whether the command looks for a failure by itself, since it has work to save first.
static IS_WATCHED: AtomicBool = AtomicBool::new(false);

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

/// From now on a failure in the background ends nothing: the command must [`check`] for it.
pub fn watch() {
    IS_WATCHED.store(true, Ordering::Relaxed);
}

/// Prints a line at once, and leaves a failure to the caller.
pub fn print_now(text: &str) -> Result<()> {
    watch();
    line(text).and_then(|()| flush())
}

pub fn write(text: fmt::Arguments<'_>) -> Result<()> {
    append(|pending| pending.write_fmt(text))
}

/// Lets `add` write straight into the buffer, which is several times as quick as formatting.
pub fn append(add: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<()> {
    let mut pending = pending();
    add(&mut pending)?;
    if pending.len() >= BUFFER_BYTES { drain(&mut pending) } else { Ok(()) }
}

pub fn line(text: impl fmt::Display) -> Result<()> {
    write(format_args!("{text}\n"))
}

pub fn flush() -> Result<()> {
    drain(&mut pending())
}

/// Writes to standard error, after the results so far.
pub fn tell(text: fmt::Arguments<'_>) {
    flush_or_exit();
    let _ = progress::suspend(|| writeln!(io::stderr(), "{text}"));
}

pub fn note(text: fmt::Arguments<'_>) {
    tell(format_args!("note: {text}"));
}

/// For callers that cannot return an error. The lock is held to the end, so that no other thread
/// finishes as if all had been written.
fn flush_or_exit() {
    let mut pending = pending();
    if let Err(error) = drain(&mut pending)
        && !IS_WATCHED.load(Ordering::Relaxed)
    {
        if crate::failure::is_closed_pipe(&error) {
            process::exit(0);
        }
        let _ = progress::suspend(|| writeln!(io::stderr(), "error: {error:#}"));
        process::exit(1);
    }
}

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
