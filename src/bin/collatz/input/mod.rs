//! Reads the starts of trajectories from files. The files may come from editors, spreadsheets or
//! other programs.
//!
//! A file does not say how it is laid out, so the layout is guessed from its first rows, which are
//! called the *sample*. The later rows are read one at a time. A guess can be wrong, so there are
//! two safeguards. First, if another way to read the file gives different numbers, the user is
//! warned by a *note*. Second, `--pattern` reads any file without guessing.
//!
//! Each module imports only from those above it in this table.
//!
//! | module | job |
//! |---|---|
//! | `decode` | turns bytes in any usual encoding into text |
//! | `cells` | splits a row at a delimiter |
//! | `lines` | splits the text into rows, and marks the comments |
//! | `pattern` | finds the matches of `--pattern` |
//! | `flags` | holds the flags that say how to read a file |
//! | `titles` | separates the titles and the header from the data |
//! | `table`, `list`, `json` | read a table, a list in brackets and JSON objects |
//! | `reader` | chooses among those readings |
//! | `rivals` | compares the chosen reading with the others, and writes the notes |
//! | `doubts` | writes the notes about comments, totals and wrapped numbers |
//! | `advice` | suggests a pattern for a file that was refused |
//! | `starts` | takes the sample, and then passes the starts and notes to the caller |

mod advice;
mod cells;
mod decode;
mod doubts;
mod flags;
mod json;
mod lines;
mod list;
mod pattern;
mod reader;
mod rivals;
mod starts;
mod table;
#[cfg(test)]
mod tests;
mod titles;

pub use decode::decode;
pub use flags::ReadFlags;
pub use lines::Lines;
pub use starts::{FileStarts, Found};
