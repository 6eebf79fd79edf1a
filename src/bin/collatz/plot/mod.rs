//! Draws the pictures of the command `collatz plot`.
//!
//! Each kind of picture has a module that computes what to show. The modules `trajectories`,
//! `scatter` and `histogram` produce a `Chart`, which has axes and a legend. The modules `tree`,
//! `graph` and `coral` produce a `Drawing`, which has only lines and labels. The module `file` writes
//! a `Chart` or a `Drawing` as SVG or PNG.

mod axis;
mod chart;
mod coral;
mod drawing;
mod file;
mod graph;
mod histogram;
mod scatter;
mod trajectories;
mod tree;
mod tree_layout;
mod wording;

pub use coral::coral;
pub use file::{Picture, PictureFlag};
pub use graph::graph;
pub use histogram::histogram;
pub use scatter::{Quantity, scatter};
pub use trajectories::trajectories;
pub use tree::tree;
