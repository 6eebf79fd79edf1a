//! Clones an iterator in order to look ahead. The clone continues from the same term, and the
//! original does not move.

use collatz_iter::Hailstone;
use itertools::Itertools;

fn main() {
    let mut walk = Hailstone::new(50);
    println!("so far: {}", walk.by_ref().take(3).format(" "));

    let mut ahead = walk.clone();
    ahead.find(|&term| term < 20);
    println!(
        "the clone has gone on to {}, while the original is still at {}",
        ahead.current(),
        walk.current()
    );

    println!("{} terms are left:", walk.clone().until_one().count());
    println!("{}", walk.until_one().format(" "));
}
