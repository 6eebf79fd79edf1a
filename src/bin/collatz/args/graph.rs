//! The arguments that `graph` and `plot graph` share.

use clap::Args;

use super::{Bounds, UntilFlags};

#[derive(Args, Debug)]
pub struct GraphFlags {
    #[command(flatten)]
    pub bounds: Bounds,
    /// Keep only the odd terms; each edge then leads to the next odd term
    #[arg(long)]
    pub odd: bool,
    #[command(flatten)]
    pub setup: UntilFlags,
}
