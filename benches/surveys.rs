//! Compares the library's surveys with a tuned C program, called the baseline. A survey asks a
//! question about every start of a range. The parts of this benchmark are `histogram`, `records`,
//! `verify`, `variants`, `lanes`, `shards` and `rates`.
//!
//! The baseline runs only on evenly spaced samples of each range. Its time is then scaled up to the
//! whole range.

mod common;

use std::fmt::Debug;
use std::process::Command;

use collatz_iter::Shortcut;
use collatz_iter::survey::{Job, Survey, verify};
use common::{on_threads, one_thread, timed, wanted};

const SAMPLES: u128 = 4;
const SHARDS: u32 = 8;

/// Estimates the baseline's time for a range that begins at `first` and has `count` starts. The
/// baseline runs only on a few samples. `sample` is the number of starts in each of them.
fn scaled(mode: &str, (first, count): (u128, u128), sample: u128) -> f64 {
    let middles = (0..SAMPLES).map(|index| first + count * (2 * index + 1) / (2 * SAMPLES));
    let times = middles.map(|middle| {
        common::run_c("baseline", mode, &[middle - sample / 2, middle + sample / 2 - 1]).1
    });
    times.sum::<f64>() * count as f64 / (SAMPLES * sample) as f64
}

fn compare<A: PartialEq + Debug + Send>(name: &str, theirs: f64, work: impl Fn() -> A + Sync) {
    // This run builds the tables that the process keeps, so that neither timed run pays for them.
    std::hint::black_box(work());
    let [(answer, one), (again, two)] =
        [1, 2].map(|threads| on_threads(threads, &work).expect("rayon"));
    assert_eq!(answer, again);
    println!(
        "{name}: baseline {theirs:.1} s, one thread {one:.3} s ({:.1}×), two {two:.3} s ({:.2}× one)",
        theirs / one,
        one / two
    );
}

/// Compares surveys under the standard rule with two variants. One variant uses the shortcut rule,
/// and the other limits the number of steps.
fn variants() {
    let starts = 1u64 << 40..(1 << 40) + (1 << 27);
    let (plain, shortcut) = (Survey::new(starts.clone()), Survey::with_rule(starts, Shortcut));
    let limited = plain.clone().max_steps(1000);
    let show = |name: &str, theirs: f64, ours: f64| println!("{:6.2}×  {name}", theirs / ours);
    let histogram = one_thread(|| plain.clone().histogram()).1;
    show("histogram, Shortcut", histogram, one_thread(|| shortcut.clone().histogram()).1);
    show("histogram, a limit", histogram, one_thread(|| limited.clone().histogram()).1);
    show("class records", histogram, one_thread(|| plain.clone().class_records()).1);
    let longest = one_thread(|| plain.clone().longest()).1;
    show("longest, Shortcut", longest, one_thread(|| shortcut.clone().longest()).1);
    show("longest, a limit", longest, one_thread(|| limited.clone().longest()).1);
    let highest = one_thread(|| plain.clone().highest()).1;
    show("highest, Shortcut", highest, one_thread(|| shortcut.clone().highest()).1);
    show("highest, a limit", highest, one_thread(|| limited.clone().highest()).1);
}

/// Compares running `job` whole with running it in parts, called shards. Each shard is a separate
/// process, so its time includes building the tables.
fn shards(binary: &str, job: &str) {
    let run = |flags: &[&str]| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let mut command = Command::new(binary);
        command.args(job.split(' ')).args(["--threads", "1", "--checkpoint", "c.json"]).args(flags);
        assert!(command.current_dir(&folder).output().is_ok_and(|output| output.status.success()));
    };
    let whole = timed(|| run(&[])).1;
    let parts =
        timed(|| (1..=SHARDS).for_each(|index| run(&["--shard", &format!("{index}/{SHARDS}")]))).1;
    println!(
        "{job}: one run {whole:.2} s, {SHARDS} shards {parts:.2} s ({:.2} times)",
        parts / whole
    );
}

/// Times `job` with each instruction set. A process chooses its instruction set only once, so each
/// run is a process of its own.
fn lanes(binary: &str, job: &str) {
    let [widest, avx2, portable] = ["avx512", "avx2", "portable"].map(|lanes| {
        let mut command = Command::new(binary);
        command.args(job.split(' ')).args(["--threads", "1"]).env("COLLATZ_LANES", lanes);
        timed(|| assert!(command.output().is_ok_and(|output| output.status.success()))).1
    });
    let [avx2, portable] = [avx2 / widest, portable / widest];
    println!("{job}: {widest:.2} s, {avx2:.1} times that with AVX2, {portable:.1} times portably");
}

fn main() {
    let binary = option_env!("CARGO_BIN_EXE_collatz").filter(|_| cfg!(feature = "cli"));
    if wanted("histogram") {
        let first: u128 = 1 << 40;
        let counts = Survey::new(first..=first + (1 << 22)).histogram().counts;
        let sum = counts.iter().map(|(steps, count)| steps * count).sum::<u64>();
        assert!(
            common::run_c("baseline", "table", &[first, first + (1 << 22)])
                .0
                .ends_with(&format!(" {sum})"))
        );
        for first in [first, 1 << 71] {
            let name = format!("histogram of 2^28 from 2^{}", first.ilog2());
            compare(&name, scaled("table", (first, 1 << 28), 1 << 22), || {
                Survey::new(first..first + (1 << 28)).histogram()
            });
        }
    }
    if wanted("variants") {
        variants();
    }
    if wanted("records") {
        for bits in [32, 36] {
            let theirs = scaled("table", (1, 1 << bits), 1 << 24);
            compare(&format!("records to 2^{bits}"), theirs, || {
                Survey::new(1..=1u64 << bits).records()
            });
        }
    }
    if wanted("verify") {
        for (name, first) in [("verify 2^40 from 1", 1u128), ("verify 2^40 from 2^71", 1 << 71)] {
            compare(name, scaled("verify", (first, 1 << 40), 1 << 33), || {
                verify(first..first + (1 << 40))
            });
        }
    }
    if let Some(binary) = binary.filter(|_| wanted("lanes")) {
        for job in ["histogram 2^40 2^40+2^28", "records 2^32", "verify 1 2^37"] {
            lanes(binary, job);
        }
    }
    if let Some(binary) = binary.filter(|_| wanted("shards")) {
        let ranges =
            ["histogram", "longest", "highest"].map(|name| format!("{name} 2^40 2^40+2^30"));
        let records = ["total", "stopping", "peak"].map(|by| format!("records 2^35 --by {by}"));
        for job in ["verify 1 2^40".to_owned()].iter().chain(&ranges).chain(&records) {
            shards(binary, job);
        }
    }
    if wanted("rates") {
        // A shard uses the same sieve as the whole range, so it checks starts at the same rate.
        for bits in [50, 60] {
            let part = Job::verify(1..=1u64 << bits).shard(1 << (bits - 41), 1 << (bits - 40));
            let seconds = on_threads(1, || part.clone().run()).expect("rayon").1;
            let hours = seconds * f64::from(1u32 << (bits - 40)) / 3600.0;
            println!(
                "2^40 starts from the middle of verify 1 2^{bits}: {seconds:.2} s, so {hours:.1} core-hours"
            );
        }
    }
}
