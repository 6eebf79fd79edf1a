//! Reads the time, on targets that have a clock.
//!
//! The crate's async streams check the time very often, to know when to let other tasks run. They
//! call [`recent`], which is cheaper than [`now`]. The result of `recent` may be a few microseconds
//! old. On a target without a clock, both functions return `None`.

use std::time::{Duration, Instant};

/// Returns the current time. On WebAssembly without an operating system, `Instant::now` would
/// panic, so this function returns `None` there.
#[inline]
pub fn now() -> Option<Instant> {
    cfg!(not(all(target_family = "wasm", target_os = "unknown"))).then(Instant::now)
}

/// Returns the current time, or a time that this thread read a few microseconds ago.
///
/// On x86-64, the processor's cycle counter is quicker to read than the clock. So each thread
/// caches its last reading of the clock, and reuses that reading until the counter has advanced by
/// `FRESH_CYCLES`. On other targets, this function is the same as [`now`].
#[inline]
pub fn recent() -> Option<Instant> {
    #[cfg(all(target_arch = "x86_64", not(any(miri, target_env = "sgx"))))]
    {
        /// The number of cycles for which a cached time is reused. That is about 16 µs at 1 GHz,
        /// and less on a faster processor. Benchmark: `iterators -- stream`.
        const FRESH_CYCLES: u64 = 1 << 14;
        thread_local! {
            /// The last reading of the clock, as a pair: the value of the cycle counter, and the
            /// time.
            static LAST: std::cell::Cell<(u64, Option<Instant>)> = const { std::cell::Cell::new((0, None)) };
        }
        // SAFETY: `_rdtsc` requires only that the processor can execute the instruction RDTSC.
        // Every x86-64 processor has it, and the `cfg` above selects that architecture. The `cfg`
        // also excludes Miri, which does not emulate the instruction, and SGX enclaves, which may
        // forbid it. The instruction takes no input and accesses no memory.
        //
        // Safety does not depend on the result. The counter may jump when the thread moves to
        // another core. The clock is then merely read a little earlier or later than planned.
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

/// Measures the time since [`Stopwatch::start`] was called. On a target without a clock, that time
/// is always zero.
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
