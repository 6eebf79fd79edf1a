//! These helpers run `collatz`, or a script that calls it, in a temporary folder.
//!
//! Every wait has a deadline. Dropping a [`Process`] kills that process and all the processes that
//! it has started. So a test that fails can neither hang nor leave a process behind.

use std::fs;
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// The path of the `collatz` binary that Cargo has built for these tests.
pub const BINARY: &str = env!("CARGO_BIN_EXE_collatz");

/// The longest that any wait may take. It is generous, because it is not meant to measure speed.
const DEADLINE: Duration = Duration::from_secs(300);

/// A temporary folder in which commands run.
pub struct Shell(TempDir);

/// The exit status, standard output and standard error of a finished process. If a signal killed
/// the process, the status is minus the number of that signal.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    /// Checks that the status is 0, and returns the standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.out
    }

    /// Checks that the process exited with `status`, that its standard error contains `cause`, and
    /// that it did not panic.
    #[track_caller]
    pub fn fails(self, status: i32, cause: &str) -> Self {
        assert!(self.status == Some(status) && self.err.contains(cause), "{self:?}");
        assert!(!self.err.contains("panicked") && !self.err.contains("acktrace"), "{self:?}");
        self
    }
}

impl Shell {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Prepares `program` to run in this folder, with no input and with pipes for its output.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("RUST_BACKTRACE", "1").stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        unix::isolate(&mut command);
        command
    }

    /// Starts `collatz` with the arguments in `words`, which are separated by spaces.
    pub fn spawn(&self, words: &str) -> Process {
        Process::start(self.command(BINARY).args(words.split_whitespace()))
    }

    /// Like [`Self::spawn`], but standard output is a pipe that nobody reads any more.
    pub fn spawn_with_closed_output(&self, words: &str) -> Process {
        let (_, writer) = io::pipe().unwrap();
        Process::start(self.command(BINARY).args(words.split_whitespace()).stdout(writer))
    }

    /// Runs `collatz` with the arguments in `words`, and waits until it has finished.
    #[track_caller]
    pub fn run(&self, words: &str) -> Run {
        self.spawn(words).finish()
    }

    /// Starts a bash script. In the script, both `collatz` and `"$0"` run the binary. A pipeline
    /// fails if any of its commands fails.
    #[cfg(unix)]
    pub fn spawn_script(&self, script: &str) -> Process {
        let script = format!("set -o pipefail; collatz() {{ \"$0\" \"$@\"; }}; {script}");
        Process::start(self.command("bash").args(["-c", &script, BINARY]))
    }

    /// Like [`Self::spawn_script`], but waits until the script has finished.
    #[cfg(unix)]
    #[track_caller]
    pub fn script(&self, script: &str) -> Run {
        self.spawn_script(script).finish()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Returns the number of files in the folder.
    pub fn files(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

/// A running process, whose output is collected in the background.
pub struct Process {
    child: Child,
    out: Capture,
    err: Capture,
}

impl Process {
    fn start(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let out = Capture::of(child.stdout.take());
        let err = Capture::of(child.stderr.take());
        Self { child, out, err }
    }

    pub fn has_exited(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// Returns the standard output so far.
    #[cfg(unix)]
    pub fn output(&self) -> String {
        self.out.text()
    }

    #[cfg(unix)]
    pub fn signal(&self, signal: libc::c_int) {
        unix::kill(self.child.id().cast_signed(), signal);
    }

    /// Waits until the process has exited and its output has ended.
    #[track_caller]
    pub fn finish(mut self) -> Run {
        wait_until(|| self.has_exited() && self.out.has_ended() && self.err.has_ended());
        let exit = self.child.wait().unwrap();
        let status = exit.code();
        #[cfg(unix)]
        let status = status.or(std::os::unix::process::ExitStatusExt::signal(&exit).map(|it| -it));
        Run { status, out: self.out.text(), err: self.err.text() }
    }

    /// Kills the process at once, as `kill -9` does.
    #[track_caller]
    pub fn kill(mut self) -> Run {
        self.child.kill().unwrap();
        self.finish()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // A negative number names the process group, which includes the commands of a script.
        #[cfg(unix)]
        unix::kill(-self.child.id().cast_signed(), libc::SIGKILL);
        let _ = self.child.kill();
        holds_before_deadline(|| !matches!(self.child.try_wait(), Ok(None)));
    }
}

/// The bytes that a thread has read from a pipe so far.
struct Capture {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Capture {
    /// Starts a thread that reads `pipe` to its end. Without a pipe, the capture stays empty.
    fn of(pipe: Option<impl Read + Send + 'static>) -> Self {
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let shared = Arc::clone(&bytes);
        let reader = thread::spawn(move || {
            let Some(mut pipe) = pipe else { return };
            let mut buffer = [0; 1 << 14];
            while let Ok(length @ 1..) = pipe.read(&mut buffer) {
                shared.lock().unwrap().extend_from_slice(&buffer[..length]);
            }
        });
        Self { bytes, reader }
    }

    fn has_ended(&self) -> bool {
        self.reader.is_finished()
    }

    fn text(&self) -> String {
        String::from_utf8(self.bytes.lock().unwrap().clone()).unwrap()
    }
}

/// Runs `collatz` in a new, empty folder.
#[track_caller]
pub fn collatz(words: &str) -> Run {
    Shell::new().run(words)
}

/// Waits until `condition` holds, and fails the test if that takes too long.
#[track_caller]
pub fn wait_until(condition: impl FnMut() -> bool) {
    assert!(holds_before_deadline(condition), "still waiting after {DEADLINE:?}");
}

/// Tests `condition` about every millisecond until it holds. Returns false if [`DEADLINE`] passes
/// first.
fn holds_before_deadline(mut condition: impl FnMut() -> bool) -> bool {
    let began = Instant::now();
    while !condition() {
        if began.elapsed() > DEADLINE {
            return false;
        }
        thread::sleep(Duration::from_millis(1));
    }
    true
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library cannot send or reset a signal")]
mod unix {
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    /// The limit on the processor time of each process. It ends an endless command even if the
    /// tests themselves have been killed.
    const MAX_PROCESSOR_SECONDS: libc::rlim_t = 900;

    /// Gives the command its own process group and a limit on its processor time.
    ///
    /// This also restores the default action for each signal that the tests send. Otherwise the
    /// command would ignore SIGHUP when the tests run under `nohup`.
    pub fn isolate(command: &mut Command) {
        let limit =
            libc::rlimit { rlim_cur: MAX_PROCESSOR_SECONDS, rlim_max: MAX_PROCESSOR_SECONDS };
        // SAFETY: The closure runs between `fork` and `exec`, where it must not allocate or take a
        // lock. It only makes system calls, which do neither. The only pointer that it passes is to
        // `limit`. That pointer is valid, because the closure owns `limit`.
        unsafe {
            command.process_group(0).pre_exec(move || {
                for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
                    libc::signal(signal, libc::SIG_DFL);
                }
                libc::setrlimit(libc::RLIMIT_CPU, &limit);
                // This asks Linux to kill the process when the test's thread ends.
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
                Ok(())
            });
        }
    }

    /// Sends `signal` to a process. A negative `process` means a whole process group.
    pub fn kill(process: libc::pid_t, signal: libc::c_int) {
        // SAFETY: `kill` takes no pointer. If there is no such process, it just returns an error.
        unsafe { libc::kill(process, signal) };
    }
}

#[cfg(unix)]
#[test]
fn dropping_a_script_kills_the_commands_that_it_started() {
    let shell = Shell::new();
    let script = shell.spawn_script("collatz records 2^60 --checkpoint c.json | cat");
    wait_until(|| !script.output().is_empty());
    let other_job = || shell.run("records 9 --checkpoint c.json").err;
    assert!(other_job().contains("in use"));
    drop(script);
    // The lock on the checkpoint is released when the script's `collatz` process ends. The error
    // then changes from "in use" to "another job".
    wait_until(|| other_job().contains("another job"));
}
