//! Catches the signals that would end the process before it has saved its work.
//!
//! After [`catch`], SIGINT, SIGTERM and SIGHUP only ask the run to save and stop. The process then
//! dies by that signal, so that a shell stops its loop too. Only a second SIGINT (Ctrl-C) cuts a save
//! short. Schedulers such as Slurm may send SIGTERM several times.

use std::ffi::c_int;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

/// The process ends within twice this time of a second SIGINT, or of the save after any signal. The
/// delay lets it print its message. It also lets a quick save finish, because some programs, such as
/// `timeout`, send their one signal twice.
const GRACE: Duration = Duration::from_millis(500);

static ARE_CAUGHT: AtomicBool = AtomicBool::new(false);
static IS_SAVED: AtomicBool = AtomicBool::new(false);

/// The first signal that was caught, or 0.
static FIRST_SIGNAL: AtomicI32 = AtomicI32::new(0);

/// How often SIGINT was caught.
static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);

/// Whether [`catch`] has been called.
pub fn are_caught() -> bool {
    ARE_CAUGHT.load(Relaxed)
}

/// Whether a signal has asked the run to stop.
pub fn is_interrupted() -> bool {
    FIRST_SIGNAL.load(Relaxed) != 0
}

/// Says that the run has made its last save, so that a signal may end it even if its output blocks.
pub fn report_saved() {
    IS_SAVED.store(true, Relaxed);
}

/// If a signal was caught, ends the process as that signal would have.
pub fn die_if_interrupted() {
    if is_interrupted() {
        let _ = low_level::emulate_default_handler(FIRST_SIGNAL.load(Relaxed));
    }
}

fn record(signal: c_int) {
    let _ = FIRST_SIGNAL.compare_exchange(0, signal, Relaxed, Relaxed);
    INTERRUPTS.fetch_add((signal == SIGINT).into(), Relaxed);
}

/// Installs handlers for SIGINT, SIGTERM and, on Unix, SIGHUP.
///
/// If the parent process has set a signal to be ignored, that signal gets no handler and stays
/// ignored. For example, `nohup` makes its command ignore SIGHUP, and a shell script makes its
/// background commands ignore SIGINT.
#[allow(unsafe_code, reason = "no safe interface counts signals")]
pub fn catch() -> io::Result<()> {
    thread::Builder::new().spawn(|| {
        while INTERRUPTS.load(Relaxed) < 2 && !(is_interrupted() && IS_SAVED.load(Relaxed)) {
            thread::sleep(GRACE);
        }
        thread::sleep(GRACE);
        die_if_interrupted();
    })?;
    #[cfg(unix)]
    let signals = [SIGINT, SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    #[cfg(not(unix))]
    let signals = [SIGINT, SIGTERM];
    for signal in signals {
        // SAFETY: The handler only changes atomic integers, which is allowed in a signal handler.
        unsafe { low_level::register(signal, move || record(signal)) }?;
    }
    ARE_CAUGHT.store(true, Relaxed);
    Ok(())
}

/// Makes a write beyond the limit on file sizes (`ulimit -f`) fail with an error. By default, the
/// signal SIGXFSZ would end the process without a message.
pub fn survive_file_size_limit() -> io::Result<()> {
    #[cfg(unix)]
    signal_hook::flag::register(libc::SIGXFSZ, std::sync::Arc::new(AtomicBool::new(false)))?;
    Ok(())
}

/// Whether this process is set to ignore `signal`.
#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface reads a signal's action")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: `sigaction` is a C struct of integers and nullable pointers, so all zeros are a valid
    // value. The pointer to the new action is null, so the call changes no handler. It only writes
    // the current action into `action`, which lives until the call returns.
    unsafe {
        let mut action = std::mem::zeroed::<libc::sigaction>();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
