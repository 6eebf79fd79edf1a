//! Compares the library with C programs that use GMP, on terms of millions of bits. The parts of
//! this benchmark are:
//!
//! - `ratio`: counting the steps from a huge start to 1.
//! - `folds`: other methods on the trajectory of a huge start, compared with `count`.
//! - `scale`: how the time grows with the length of the start. It needs the feature `fft`.
//! - `threads`: two threads against one. It needs the features `fft` and `rayon`.
//! - `memory`: the time and the peak memory of 2^28 steps of Hydra. It needs `fft` and GNU `time`.
//!
//! Hydra is the rule that takes n to floor(3n/2).

mod common;

use collatz_iter::{BigInt, Hailstone, Piecewise, total_stopping_time};
use common::memory::{Usage, child_task, measure_child, measure_program};
use common::{on_threads, wanted};
use futures::executor::block_on;

/// The base-2 logarithm of the number of steps that [`memory`] measures.
const MEMORY_STEP_BITS: u32 = 28;

fn hydra() -> Hailstone<BigInt, Piecewise> {
    Hailstone::with_rule(BigInt::from(8), "floor(3n/2)".parse().expect("a legal rule"))
}

fn ones(bits: u32) -> BigInt {
    (BigInt::ONE << bits) - 1
}

/// Returns 3^`bits`, a number whose binary digits have no pattern. The trajectory of 2^`bits` - 1
/// rises to about the size of that number.
fn power_of_three(bits: u32) -> BigInt {
    BigInt::from(3).pow(bits)
}

fn seconds_on_one_thread<T: Send>(work: impl FnMut() -> T + Send) -> f64 {
    common::one_thread(work).1
}

fn ratio() {
    let (mode, bits) =
        if cfg!(feature = "fft") { ("bigsplit", 10_000_000) } else { ("bigloop", 1_000_000) };
    let (expected, theirs) = common::run_c("baseline", mode, &[bits.into()]);
    println!("{mode} of 2^{bits}-1: {theirs:.3} s");
    let (ones, power) = (ones(bits), power_of_three(bits));
    for threads in [1, 2] {
        let time = |start: &BigInt| on_threads(threads, || total_stopping_time(start.clone()));
        let (Some((steps, ours)), Some((_, plain))) = (time(&ones), time(&power)) else { continue };
        assert_eq!(steps, expected.parse().ok());
        println!(
            "  {threads} thread(s): {ours:.3} s, {:.2}×; 3^{bits}: {plain:.3} s",
            theirs / ours
        );
    }
}

fn folds() {
    for (name, start) in [("2^10^6-1", ones(1_000_000)), ("3^10^6", power_of_three(1_000_000))] {
        let terms = Hailstone::new(start.clone());
        let trajectory = terms.clone().until_one();
        let count = seconds_on_one_thread(|| trajectory.clone().count());
        println!("count of {name}: {count:.3} s, and as multiples of that:");
        let show = |fold: &str, seconds: f64| println!("  {fold}: {:.2}", seconds / count);
        show("summary", seconds_on_one_thread(|| trajectory.summary()));
        show("outcome_async", seconds_on_one_thread(|| block_on(trajectory.outcome_async())));
        show(
            "max_steps(5·10^6)",
            seconds_on_one_thread(|| trajectory.clone().max_steps(5_000_000).outcome()),
        );
        show(
            "until_below_start",
            seconds_on_one_thread(|| terms.clone().until_below_start().outcome()),
        );
        show(
            "negative start",
            seconds_on_one_thread(|| Hailstone::new(-&start).until_one().outcome()),
        );
    }
}

fn scale() {
    let times = [6, 7, 8]
        .map(|power| seconds_on_one_thread(|| total_stopping_time(ones(10u32.pow(power)))));
    println!("2^K-1 for K = 10^6, 10^7 and 10^8: {times:.3?} s");
}

/// Prints the speed of `work` on two threads as a multiple of its speed on one. This ratio is
/// measured three times.
fn compare_two_threads_with_one(name: &str, work: impl Fn() -> Option<u64> + Sync) {
    let mut ratios = [(); 3].map(|()| {
        let [(answer, one), (again, two)] =
            [1, 2].map(|threads| on_threads(threads, &work).expect("the feature `rayon` is on"));
        assert_eq!(answer, again);
        one / two
    });
    ratios.sort_by(f64::total_cmp);
    println!("{name}, two threads against one: {ratios:.2?}");
}

fn threads() {
    compare_two_threads_with_one("2^27 steps of Hydra", || {
        hydra().nth(1 << 27).map(|term| term.bits())
    });
    let start = power_of_three(30_000_000);
    compare_two_threads_with_one("the total stopping time of 3^30000000", || {
        total_stopping_time(start.clone())
    });
}

/// Prints the time and the peak memory of `nth` and `parities`, against those of the C program.
fn memory() {
    let peer = [&common::build_c("relatives"), "hydra", "8", &MEMORY_STEP_BITS.to_string()];
    let peer = measure_program(&peer, "");
    println!("hydra (GMP): {:.1} s, {:.0} MiB", peer.seconds, peer.mebibytes);
    for fold in ["nth", "parities"] {
        let Usage { seconds, mebibytes } = measure_child(fold);
        let (speed, memory_ratio) = (peer.seconds / seconds, mebibytes / peer.mebibytes);
        println!(
            "  {fold}: {seconds:.1} s ({speed:.2}×), {mebibytes:.0} MiB ({memory_ratio:.2} times)"
        );
    }
}

/// Runs in each child process that [`memory`] creates.
fn run_child(fold: &str) {
    let steps = 1 << MEMORY_STEP_BITS;
    match fold {
        "nth" => println!("{:?}", hydra().nth(steps).map(|term| term.bits())),
        _ => println!("{}", hydra().parities().take(steps).map(u64::from).sum::<u64>()),
    }
}

fn main() {
    if let Some(fold) = child_task() {
        return run_child(&fold);
    }
    if wanted("ratio") {
        ratio();
    }
    if wanted("folds") {
        folds();
    }
    if wanted("scale") && cfg!(feature = "fft") {
        scale();
    }
    if wanted("threads") && cfg!(all(feature = "fft", feature = "rayon")) {
        threads();
    }
    if wanted("memory") && cfg!(feature = "fft") {
        memory();
    }
}
