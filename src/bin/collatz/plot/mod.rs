//! Draws the pictures of the command `plot`.
//!
//! Each kind of picture has a module that computes what to show. `trajectories`, `scatter` and
//! `histogram` return a `Chart`, which has axes and a legend. `tree` and `coral` return a `Drawing`,
//! which has only strokes and labels. The module `file` writes either of them as SVG or PNG.

mod axis;
mod chart;
mod coral;
mod drawing;
mod file;
mod histogram;
mod scatter;
mod trajectories;
mod tree;

pub use coral::coral;
pub use file::{Picture, PictureFlag};
pub use histogram::histogram;
pub use scatter::{Quantity, scatter};
pub use trajectories::trajectories;
pub use tree::tree;
