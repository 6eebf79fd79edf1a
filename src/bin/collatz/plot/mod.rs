//! Pictures. Each kind describes a `Figure`, which has axes, or a `Drawing`, which has none. Both
//! become SVG or PNG.

mod axis;
mod chart;
mod coral;
mod drawing;
mod figure;
mod histogram;
mod output;
mod scatter;
mod trajectories;
mod tree;

pub use coral::coral;
pub use histogram::histogram;
pub use output::{Output, Picture};
pub use scatter::{Quantity, scatter};
pub use trajectories::trajectories;
pub use tree::tree;
