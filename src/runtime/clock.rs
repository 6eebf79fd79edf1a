//! Reads the time, on targets that have a clock.
//!
//! The crate's async streams check the time very often, to know when to let other tasks run. So
//! [`recent`] is a cheaper alternative to [`now`], but its result may be a few microseconds old. On
//! a target without a clock, both functions return `None`.

use std::time::{Duration, Instant};

/// Returns the current time. On WebAssembly without an operating system, `Instant::now` would
/// panic, so this returns `None` there.
#[inline]
pub fn now() -> Option<Instant> {
    cfg!(not(all(target_family = "wasm", target_os = "unknown"))).then(Instant::now)
}

/// Returns the current time, or a time that this thread read a few microseconds ago.
///
/// On x86-64, the processor's cycle counter is quicker to read than the clock. So each thread
/// caches its last reading of the clock, and reuses that time until the counter has advanced by
/// `FRESH_CYCLES`. On other targets, this function is the same as [`now`].
#[inline]
pub fn recent() -> Option<Instant> {
    #[cfg(all(target_arch = "x86_64", not(any(miri, target_env = "sgx"))))]
    {
        /// A cached time is reused for this many cycles. That is about 16 µs at 1 GHz, and less on
        /// a faster processor. The streams in the benchmark `iterators` show the effect of this
        /// value.
        const FRESH_CYCLES: u64 = 1 << 14;
        thread_local! {
            /// The cycle count and the time at the last reading of the clock.
            static LAST: std::cell::Cell<(u64, Option<Instant>)> = const { std::cell::Cell::new((0, None)) };
        }
        // SAFETY: `_rdtsc` requires only that the processor can execute the instruction RDTSC.
        // Every x86-64 processor has it, and the `cfg` above selects that architecture. The `cfg`
        // also excludes Miri, which does not emulate the instruction, and SGX enclaves, which may
        // forbid it. The instruction takes no input and accesses no memory.
        //
        // Safety does not depend on the result. If the counter jumps, as it may when the thread
        // moves to another core, the clock is merely read a little sooner or later.
        #[allow(unsafe_code)]
        let cycles = unsafe { std::arch::x86_64::_rdtsc() };
        if cycles.wrapping_sub(LAST.get().0) >= FRESH_CYCLES {
            LAST.set((cycles, now()));
        }
        if let (_, time @ Some(_)) = LAST.get() {
            return time;
        }
    }
    now()
}

/// Measures the time since it was started. On a target without a clock, that time is always zero.
#[derive(Clone, Copy, Debug)]
pub struct Stopwatch(Option<Instant>);

impl Stopwatch {
    pub fn start() -> Self {
        Self(now())
    }

    pub fn elapsed(self) -> Duration {
        self.0.map_or(Duration::ZERO, |began| began.elapsed())
    }
}
