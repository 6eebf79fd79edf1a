//! Results go to standard output as they are found; notes and progress go to standard error.

mod progress;
mod stream;
mod table;

pub use progress::Progress;
pub use stream::{check, flush, keep_flushing, line, note, print_now, tell, watch, write};
pub use table::{Cell, Format, FormatFlag, Table};
