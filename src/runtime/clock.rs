use std::time::{Duration, Instant};

/// The time, except on WebAssembly without a system, where reading it would panic.
#[inline]
pub fn now() -> Option<Instant> {
    cfg!(not(all(target_family = "wasm", target_os = "unknown"))).then(Instant::now)
}

/// The time, or a reading that this thread took at most some microseconds ago. A processor's counter
/// of cycles tells which, more quickly than a reading would.
#[inline]
pub fn recent() -> Option<Instant> {
    #[cfg(all(target_arch = "x86_64", not(any(miri, target_env = "sgx"))))]
    {
        /// At 1 GHz or more, these take at most 16 µs.
        const FRESH_CYCLES: u64 = 1 << 14;
        thread_local! {
            static LAST: std::cell::Cell<(u64, Option<Instant>)> = const { std::cell::Cell::new((0, None)) };
        }
        // SAFETY: every x86-64 processor has the counter.
        #[allow(unsafe_code)]
        let cycles: u64 = unsafe { std::arch::x86_64::_rdtsc() };
        if cycles.wrapping_sub(LAST.get().0) >= FRESH_CYCLES {
            LAST.set((cycles, now()));
        }
        if let (_, time @ Some(_)) = LAST.get() {
            return time;
        }
    }
    now()
}

/// Measures time from when it was made. Without a clock none passes.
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
