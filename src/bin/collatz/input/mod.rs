//! Reading starts from files as editors, shells and spreadsheets save them, in constant memory.

mod cells;
mod column;
mod decode;
mod doubts;
mod fit;
mod layout;
mod lines;
mod starts;
#[cfg(test)]
mod tests;
mod title;

pub use cells::Delimiter;
pub use column::Column;
pub use decode::decode;
pub use lines::Lines;
pub use starts::{Found, Starts};
