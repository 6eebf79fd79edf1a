//! Standard output, buffered for speed and flushed on a timer so that no result waits for the next.

use std::fmt;
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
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

fn drain(pending: &mut Vec<u8>) -> Result<()> {
    if pending.is_empty() {
        return Ok(());
    }
    let mut stdout = io::stdout();
    let written = progress::suspend(|| stdout.write_all(pending).and_then(|()| stdout.flush()));
    pending.clear();
    written.context("cannot write the output")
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
    if let Err(error) = drain(&mut pending) {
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
