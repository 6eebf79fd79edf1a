//! Huge starts against GMP. Sections: `ratio`, `folds` and, with the feature `fft`, `scale`.

mod common;

use collatz_iter::{BigInt, Hailstone, total_stopping_time};
use common::{on_threads, wanted};
use futures::executor::block_on;

fn ones(bits: u32) -> BigInt {
    (BigInt::ONE << bits) - 1
}

/// A start without special form, about as long as `ones(bits)` is after its run of odd steps.
fn power_of_three(bits: u32) -> BigInt {
    BigInt::from(3).pow(bits)
}

fn one_thread<T: Send>(work: impl FnMut() -> T + Send) -> f64 {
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
        let count = one_thread(|| trajectory.clone().count());
        println!("count of {name}: {count:.3} s, and as multiples of that:");
        let show = |fold: &str, seconds: f64| println!("  {fold}: {:.2}", seconds / count);
        show("summary", one_thread(|| trajectory.summary()));
        show("outcome_async", one_thread(|| block_on(trajectory.outcome_async())));
        show("max_steps(5·10^6)", one_thread(|| trajectory.clone().max_steps(5_000_000).outcome()));
        show("until_below_start", one_thread(|| terms.clone().until_below_start().outcome()));
        show("negative start", one_thread(|| Hailstone::new(-&start).until_one().outcome()));
    }
}

/// The most memory that the process has held, where the system tells.
fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM"))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? * 1024.0)
}

fn scale() {
    for threads in [1, 2] {
        let mut before: Option<f64> = None;
        for bits in [1_000_000, 10_000_000, 100_000_000] {
            let Some((_, seconds)) = on_threads(threads, || total_stopping_time(ones(bits))) else {
                return;
            };
            let growth = before
                .replace(seconds)
                .map(|before| format!(", {:.1} times the last", seconds / before));
            println!(
                "2^{bits}-1 on {threads} thread(s): {seconds:.3} s{}",
                growth.unwrap_or_default()
            );
        }
        if let Some(bytes) = peak_bytes() {
            println!("  peak memory so far: {:.1} times the last start", bytes / (1e8 / 8.0));
        }
    }
}

fn main() {
    if wanted("ratio") {
        ratio();
    }
    if wanted("folds") {
        folds();
    }
    if wanted("scale") && cfg!(feature = "fft") {
        scale();
    }
}
