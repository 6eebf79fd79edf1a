//! Makes the command exit with a message and status 1 when memory runs out. By default, Rust
//! aborts.
//!
//! The global allocator forwards every request to the system. If the system refuses, the thread
//! that asked can do very little: it must not allocate or unwind, and it may hold any lock. So a
//! spare thread, called the *reporter*, waits for such a failure. The failed thread does nothing
//! but set a flag, wake the reporter and sleep. One of two threads then ends the process:
//!
//! - Usually the reporter writes the buffered results and the message, and exits.
//! - If the run saves its progress in a checkpoint file, the reporter does nothing. The main thread
//!   sees the flag, saves the progress and then returns an error.
//!
//! The reporter and the main thread can get stuck too. They may need memory, or they may need a
//! lock that the failed thread holds. So if the process is still running after [`GRACE_PERIOD`],
//! the failed thread ends it. This sudden exit cannot damage a checkpoint, a picture or the state
//! file of `collatz step`, because each of these files is replaced by an atomic rename.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Thread};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::output;

/// The text of the error message.
pub const OUT_OF_MEMORY: &str = "out of memory";

/// How long a failed thread waits for the other threads to write the results and save the progress.
const GRACE_PERIOD: Duration = Duration::from_secs(5);

/// Whether an allocation has failed.
static IS_EXHAUSTED: AtomicBool = AtomicBool::new(false);

/// Whether the main thread has promised to check [`is_exhausted`].
static IS_POLLED: AtomicBool = AtomicBool::new(false);

/// The reporter thread, once it has started.
static REPORTER: OnceLock<Thread> = OnceLock::new();

/// Starts the thread that reports a failed allocation. Call this function early, because later
/// there may be no memory for a new thread.
pub fn start_reporter() -> Result<()> {
    let report = || {
        while !is_exhausted() {
            thread::park();
        }
        if !IS_POLLED.load(Ordering::SeqCst) {
            // The status must be 1 even if standard output is a closed pipe.
            output::defer_failure();
            output::write_to_stderr(format_args!("error: {OUT_OF_MEMORY}"));
            std::process::exit(1);
        }
    };
    // The reporter only prints, so a small stack of 128 KiB is enough.
    let reporter = thread::Builder::new().stack_size(1 << 17).spawn(report);
    let reporter = reporter.context("cannot start a thread")?;
    REPORTER.get_or_init(|| reporter.thread().clone());
    Ok(())
}

/// Makes the caller responsible for reporting a failed allocation, so that the caller can save its
/// work first. The caller must check [`is_exhausted`] often.
pub fn defer_report() {
    IS_POLLED.store(true, Ordering::SeqCst);
}

/// Whether an allocation has failed on any thread.
pub fn is_exhausted() -> bool {
    IS_EXHAUSTED.load(Ordering::SeqCst)
}

/// An allocator that forwards to [`System`], and calls [`stop_thread`] instead of returning null.
struct ExitOnFailure;

#[global_allocator]
static ALLOCATOR: ExitOnFailure = ExitOnFailure;

// SAFETY: `GlobalAlloc` has three requirements.
// 1. Blocks must be valid for their layouts. Each method passes its arguments unchanged to
//    `System`, and returns the pointer that `System` returned. So every block comes from `System`
//    and goes back to `System`, and `System` meets this requirement. After a failed `realloc` the
//    old block is still valid, and is simply never freed.
// 2. No method may unwind. `System` does not, and `stop_thread` calls nothing that panics.
//    `stop_thread` never returns, but `GlobalAlloc` does not require a method to return.
// 3. No method may allocate through this allocator, because that could recurse for ever.
//    `stop_thread` does not allocate: it stores an atomic, reads a `OnceLock` without blocking,
//    wakes a thread, sleeps and exits.
#[allow(unsafe_code, reason = "stable Rust has no other hook for a failed allocation")]
unsafe impl GlobalAlloc for ExitOnFailure {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: `System` requires only that the size of `layout` is not zero. The caller
        // guarantees this.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: `System` requires only that the size of `layout` is not zero. The caller
        // guarantees this.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: The caller guarantees that this allocator returned `block` for `layout`. So the
        // block came from `System`, with the same layout. The caller also guarantees that
        // `new_size` is not zero, and that it fits `isize` when it is rounded up to the alignment.
        checked(unsafe { System.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: The caller guarantees that this allocator returned `block` for `layout`. So the
        // block came from `System`, with the same layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Returns `block` if the allocation succeeded. If `block` is null, this function never returns.
#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { stop_thread() } else { block }
}

/// Tells the other threads that an allocation failed, and waits for them to end the process. If
/// they have not done so after [`GRACE_PERIOD`], this function ends the process itself. If the
/// reporter has not started yet, this function ends the process without waiting.
#[cold]
fn stop_thread() -> ! {
    IS_EXHAUSTED.store(true, Ordering::SeqCst);
    if let Some(reporter) = REPORTER.get() {
        reporter.unpark();
        thread::sleep(GRACE_PERIOD);
    }
    // Several threads may get here. The first thread prints the message and exits, and the others
    // sleep until the process ends.
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    while IS_EXITING.swap(true, Ordering::SeqCst) {
        thread::sleep(GRACE_PERIOD);
    }
    exit_now(&["error: ", OUT_OF_MEMORY, "\n"])
}

/// Writes the message and exits, without taking a lock or running any exit handler.
#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library locks standard error and runs exit handlers")]
fn exit_now(message: &[&str]) -> ! {
    for part in message {
        // SAFETY: The pointer and the length describe a live string, which `write` only reads. If
        // standard error is closed, the call just returns an error.
        unsafe { libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len()) };
    }
    // SAFETY: `_exit` has no preconditions. It ends all threads without running any more code.
    unsafe { libc::_exit(1) }
}

/// Writes the message and exits. Standard error has no buffer, so writing does not allocate.
#[cfg(not(unix))]
fn exit_now(message: &[&str]) -> ! {
    for part in message {
        let _ = std::io::Write::write_all(&mut std::io::stderr(), part.as_bytes());
    }
    std::process::exit(1)
}
