//! Catches the signals that would end the process before it has saved its work.
//!
//! After [`catch`], the first SIGINT, SIGTERM or SIGHUP only asks the run to save and stop. A
//! second signal ends the process, whatever the process is doing.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

/// The process ends within twice this time of a second signal. The delay lets a save finish,
/// because some programs, such as `timeout`, send their one signal twice.
const GRACE: Duration = Duration::from_millis(500);

static ARE_CAUGHT: AtomicBool = AtomicBool::new(false);

/// The number of signals that have been caught.
static RECEIVED: AtomicUsize = AtomicUsize::new(0);

/// Whether [`catch`] has been called.
pub fn are_caught() -> bool {
    ARE_CAUGHT.load(Relaxed)
}

/// Whether a signal has asked the run to stop.
pub fn is_interrupted() -> bool {
    RECEIVED.load(Relaxed) > 0
}

/// Installs handlers for SIGINT, SIGTERM and, on Unix, SIGHUP.
///
/// If the parent process has set a signal to be ignored, that signal gets no handler and stays
/// ignored. For example, `nohup` makes its command ignore SIGHUP, and a shell script makes its
/// background commands ignore SIGINT.
#[allow(unsafe_code, reason = "no safe interface counts signals")]
pub fn catch() -> io::Result<()> {
    thread::Builder::new().spawn(|| {
        while RECEIVED.load(Relaxed) < 2 {
            thread::sleep(GRACE);
        }
        thread::sleep(GRACE);
        low_level::exit(1)
    })?;
    #[cfg(unix)]
    let signals = [SIGINT, SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    #[cfg(not(unix))]
    let signals = [SIGINT, SIGTERM];
    for signal in signals {
        // SAFETY: The handler only adds to an atomic integer, which is allowed in a signal handler.
        unsafe { low_level::register(signal, || _ = RECEIVED.fetch_add(1, Relaxed)) }?;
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
