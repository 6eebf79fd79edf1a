//! Combines this crate's iterators with adapters from std and itertools.
//!
//! Among the starts below a million, the program finds the one with the longest trajectory, or
//! "chain". It then finds the longest run of consecutive divisions by 2 in that trajectory.
//! Finally, it lists the starts of the second, third and fourth longest trajectories.

use collatz_iter::prelude::*;
use itertools::Itertools;

fn main() {
    let terms = |start: &u64| Hailstone::new(*start).until_one().count();
    // `records_by_key` yields each start whose chain is longer than every earlier chain.
    let Some(longest) = (1..1_000_000).records_by_key(terms).last() else { return };
    println!("{longest} has the longest chain below a million: {} terms", terms(&longest));

    let longest_fall = Hailstone::new(longest)
        .until_one()
        .tuple_windows()
        .map(|(term, next)| next < term)
        .dedup_with_count()
        .filter_map(|(steps, falls)| falls.then_some(steps))
        .max();
    println!("its longest run of divisions by 2 has {} steps", longest_fall.unwrap_or(0));

    let runners_up = (1..1_000_000).k_largest_by_key(4, terms).skip(1);
    println!("the runners-up are {}", runners_up.format(", "));
}
