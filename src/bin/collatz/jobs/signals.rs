use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};

/// A flag that is raised when the run is asked to stop, or its terminal hangs up.
pub fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    let interrupted: Arc<AtomicBool> = Arc::default();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, interrupted.clone())?;
    }
    #[cfg(unix)]
    if !is_ignored(libc::SIGHUP) {
        signal_hook::flag::register(libc::SIGHUP, interrupted.clone())?;
    }
    Ok(interrupted)
}

/// Whether the parent, such as `nohup`, left `signal` ignored.
#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface reads a signal's action")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
