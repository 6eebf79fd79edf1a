//! The real binary, run as a user runs it.

mod checkpoints;
mod manners;
mod pictures;
mod rules;
mod shell;
mod state;
mod surveys;
mod trajectories;
mod trees;
