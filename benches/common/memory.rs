//! Measures peak memory with GNU `time`.
//!
//! The peak memory of a process never goes down, so each measurement needs a process of its own. A
//! benchmark therefore runs a copy of itself as a child process. An environment variable tells the
//! child which task to run.

use std::process::Command;

const TASK_VARIABLE: &str = "COLLATZ_BENCH_TASK";

/// The time and the peak memory of a process.
pub struct Usage {
    pub seconds: f64,
    pub mebibytes: f64,
}

/// If [`measure_child`] started this process, returns the task that the process must run.
pub fn child_task() -> Option<String> {
    std::env::var(TASK_VARIABLE).ok()
}

/// Runs this benchmark as a child process, and measures it. The child gets `task` by calling
/// [`child_task`].
pub fn measure_child(task: &str) -> Usage {
    let program = std::env::current_exe().expect("the benchmark knows its own path");
    measure_program(&[&program.to_string_lossy()], task)
}

/// Runs and measures a program, with rayon limited to one thread. Only a program that calls
/// [`child_task`] uses `task`.
pub fn measure_program(program_and_arguments: &[&str], task: &str) -> Usage {
    let mut command = Command::new("time");
    command.args(["--format", "%e %M"]).args(program_and_arguments);
    command.env(TASK_VARIABLE, task).env("RAYON_NUM_THREADS", "1");
    let output = command.output().expect("GNU time is installed");
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "the program failed: {report}");

    let (seconds, kibibytes) = report.trim().split_once(' ').expect("the report has two numbers");
    let number = |text: &str| text.parse::<f64>().expect("the report has only numbers");
    Usage { seconds: number(seconds), mebibytes: number(kibibytes) / 1024.0 }
}
