//! Tests that run the real binary as a user runs it, and check its output and exit status.

mod checkpoints;
mod files;
mod help_and_errors;
mod pictures;
mod rules;
mod shell;
mod state;
mod surveys;
mod trajectories;
mod trees;
