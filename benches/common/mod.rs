//! The code that the benchmarks share. A benchmark compares the library with a *peer*, which is
//! other code that does the same work.
#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod loops;
pub mod memory;
pub mod survey_loops;

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

/// With this many starts, the processor's branch predictor cannot learn their trajectories.
const STARTS: u64 = 20_000;

/// Returns pseudorandom starts of 40 bits. They are the same in every run.
pub fn starts() -> Vec<u64> {
    let mix = |n: u64| (n ^ n >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (1..=STARTS).map(|index| mix(mix(mix(index))) >> 24 | 1 << 39).collect()
}

pub fn sum_over<T: Copy>(starts: &[T], work: impl Fn(T) -> u64) -> u64 {
    black_box(starts).iter().map(|&start| work(start)).fold(0, u64::wrapping_add)
}

/// If the command line selects `name`, prints the speed of `ours` as a multiple of the speed of
/// `peer`.
///
/// The two functions are timed alternately, so that a change in the machine's speed affects both
/// alike. Each pair of times gives a ratio, and the median ratio is printed. The functions must
/// return equal results, which shows that they did the same work.
pub fn compare(name: &str, peer: &dyn Fn() -> u64, ours: &dyn Fn() -> u64) {
    if !wanted(name) {
        return;
    }
    assert_eq!(ours(), peer(), "{name}");
    let time = |work: &dyn Fn() -> u64| timed_once(work).1;
    let (began, mut samples) = (Instant::now(), Vec::<[f64; 2]>::new());
    while samples.len() < 5 || began.elapsed() < Duration::from_millis(700) {
        samples.push([time(peer), time(ours)]);
    }
    samples.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let [theirs, ours] = samples[samples.len() / 2];
    println!(
        "{:6.2}×  {name} ({:.2} ms against {:.2} ms)",
        theirs / ours,
        ours * 1e3,
        theirs * 1e3
    );
}

fn timed_once<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (black_box(work()), began.elapsed().as_secs_f64())
}

/// Repeats `work` until 3 seconds have passed, so slow work runs only once. Returns the last
/// result, and the shortest time in seconds.
pub fn timed<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let (began, mut least) = (Instant::now(), f64::INFINITY);
    loop {
        let (result, seconds) = timed_once(&mut work);
        least = least.min(seconds);
        if began.elapsed().as_secs() >= 3 {
            return (result, least);
        }
    }
}

/// Compiles the C program called `name`, and returns its path. Compiling needs `cc` and GMP
/// (Debian: `libgmp-dev`).
pub fn build_c(name: &str) -> String {
    let source = format!("{}/benches/common/{name}.c", env!("CARGO_MANIFEST_DIR"));
    let program = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    let built = Command::new("cc")
        .args(["-O3", "-march=native", &source, "-lgmp", "-o", &program])
        .status();
    assert!(built.is_ok_and(|status| status.success()), "the baselines need cc and GMP");
    program
}

/// Runs the C program called `name`. Returns what it prints, and its time in seconds.
pub fn run_c(name: &str, mode: &str, numbers: &[u128]) -> (String, f64) {
    let mut command = Command::new(build_c(name));
    command.arg(mode).args(numbers.iter().map(u128::to_string));
    let (output, seconds) = timed(|| command.output().expect("the baseline runs"));
    assert!(output.status.success(), "the baseline failed");
    (String::from_utf8_lossy(&output.stdout).trim().to_owned(), seconds)
}

/// Times `work` on the given number of threads. If the feature `rayon` is off and `threads` is not
/// 1, returns `None`.
pub fn on_threads<T: Send>(threads: usize, work: impl FnMut() -> T + Send) -> Option<(T, f64)> {
    #[cfg(feature = "rayon")]
    {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        Some(pool.expect("threads can be started").install(|| timed(work)))
    }
    #[cfg(not(feature = "rayon"))]
    (threads == 1).then(|| timed(work))
}

pub fn one_thread<T: Send>(work: impl FnMut() -> T + Send) -> (T, f64) {
    on_threads(1, work).expect("there is always one thread")
}

/// Whether to run the part of the benchmark that is called `name`. If the command line has words
/// other than flags, `name` must contain one of those words.
pub fn wanted(name: &str) -> bool {
    let words: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    words.is_empty() || words.iter().any(|word| name.contains(word))
}
