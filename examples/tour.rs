//! A first tour of the library. It prints a few trajectories, some counts of steps, and the highest
//! term of one trajectory. The first term of a trajectory is called its start.

use collatz_iter::{Hailstone, stopping_time, total_stopping_time};
use itertools::Itertools;

fn main() {
    // A `Hailstone` is an endless iterator. `until_one` ends it at 1, or when a term repeats. The
    // trajectory of -7 ends with a repeated term.
    for start in [6, 7, -7] {
        println!("{}", Hailstone::new(start).until_one().format(" → "));
    }

    // These two functions return only a number of steps. So they work even if the terms do not fit
    // the type of the start. For example, the term after `u64::MAX` does not fit `u64`.
    for start in [27, 837_799, u64::MAX] {
        if let (Some(below), Some(total)) = (stopping_time(start), total_stopping_time(start)) {
            println!("{start} falls below itself in {below} steps, and reaches 1 in {total}");
        }
    }

    let summary = Hailstone::new(27u8).until_one().summary();
    println!("27 peaks at {} after {} steps", summary.peak, summary.peak_step);
    println!("-7 ends with {:?}", Hailstone::new(-7).until_one().outcome().end);
}
