//! Reads the starts of trajectories from files. The files may come from editors, spreadsheets or
//! other programs.
//!
//! A file does not say how it is laid out. So it is read with every usual delimiter at once, and
//! each of these is a *reading*. A reading drops out at the first row that it does not fit. If the
//! remaining readings agree, their starts are the file's starts. Otherwise the file is refused, so
//! nothing is ever guessed. "Files of starts" in `docs/command-line.md` lists the rules.
//!
//! Each module imports only from those above it in this table.
//!
//! | module | job |
//! |---|---|
//! | `lines` | turns bytes into rows of text, and marks the comments |
//! | `cells` | splits a row at a delimiter, and says what its cells look like |
//! | `flags` | holds the flags that say how to read a file |
//! | `brackets` | removes the brackets around a list |
//! | `json` | reads JSON objects |
//! | `reading` | reads the rows with one delimiter |
//! | `readings` | compares the readings, and gives their starts or the refusal |
//! | `starts` | chooses between a pattern, JSON and the readings |
//! | `state_file` | reads the one number of a state file |

mod brackets;
mod cells;
mod flags;
mod json;
mod lines;
mod reading;
mod readings;
mod starts;
pub mod state_file;
#[cfg(test)]
mod tests;

pub use flags::ReadFlags;
pub use lines::decode;
pub use starts::read_starts;
