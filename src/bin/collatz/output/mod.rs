//! Prints the output of the `collatz` command: results, notes and a progress display.
//!
//! Results go to standard output as they are found. Notes and the progress display go to standard
//! error.
//!
//! | module | job |
//! |---|---|
//! | `progress` | draws a progress bar or a spinner on a terminal |
//! | `stream` | buffers standard output, prints notes, and reports a failure to write |
//! | `table` | writes rows of results as text, CSV or JSON |

pub mod dot;
mod progress;
mod stream;
mod table;

pub use progress::Progress;
pub use stream::{
    check_for_failure, defer_failure, flush, line, note, print_now, start_flushing_thread, write,
    write_to_stderr,
};
pub use table::{Cell, Format, FormatFlag, Table};
