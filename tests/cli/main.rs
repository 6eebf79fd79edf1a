//! These tests run the real `collatz` binary as a user would, and check its output and exit status.
//!
//! The module `shell` has the helpers that run the binary. Each other module tests one topic.

mod checkpoints;
mod defaults;
mod files;
mod graphs;
mod help_and_errors;
mod pictures;
mod rules;
mod shell;
mod state;
mod surveys;
mod targets;
mod trajectories;
mod trees;
