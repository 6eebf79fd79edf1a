//! The panic hook, and the kinds of error that decide the exit status.
//!
//! Functions return their errors as `anyhow::Error`, and `main` chooses the status. An error that
//! contains a [`BadInput`] gives status 2. A closed output pipe gives status 0. Any other error, or
//! a panic, gives status 1.

use std::error::Error;
use std::fmt;
use std::io::{self, Write};
use std::panic::PanicHookInfo;
use std::process;

/// A mistake in what the user typed or supplied.
#[derive(Debug)]
pub struct BadInput(pub String);

impl fmt::Display for BadInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for BadInput {}

/// Formats a message, and returns it as an `anyhow::Error` that contains a [`BadInput`].
macro_rules! bad_input {
    ($($message:tt)*) => {
        anyhow::Error::new($crate::failure::BadInput(format!($($message)*)))
    };
}

pub(crate) use bad_input;

/// Whether `error` means that the program which reads our output has closed the pipe, as `head`
/// does. The command treats this as success.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe)
}

/// The advice for a failure to start threads.
pub const FEWER_THREADS: &str = "ask for fewer with --threads, such as --threads 1";

/// The panic hook. It prints one line instead of a backtrace, and ends the process with status 1.
pub fn exit_on_panic(panic: &PanicHookInfo<'_>) {
    let cause = panic.payload_as_str().unwrap_or("unknown");
    // rayon starts its pool when a command first has enough work to share, and panics if it cannot.
    let _ = match cause.contains("ThreadPoolBuildError") {
        true => {
            writeln!(io::stderr(), "error: cannot start a thread for each core; {FEWER_THREADS}")
        }
        false => writeln!(io::stderr(), "error: collatz cannot go on: {cause}"),
    };
    process::exit(1);
}
