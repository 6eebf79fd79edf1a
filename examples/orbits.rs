//! Prints the first levels of the reverse tree, and then shows how fast the levels grow.
//!
//! The reverse tree has the root 1, and the children of a number are the numbers that reach it in
//! one step. The root is never listed as a child. So level k holds the starts that first reach 1
//! after exactly k steps.

use collatz_iter::ReverseTree;
use itertools::Itertools;

fn main() {
    let tree = ReverseTree::new(1u64);
    for (steps, level) in tree.clone().levels().take(12).enumerate() {
        println!("{steps:2}: {}", level.iter().sorted().format(" "));
    }

    let widths = tree.levels().map(|level| level.len() as f64);
    if let Some((width, next)) = widths.skip(45).next_tuple() {
        println!("level 45 has {width} starts, and the next is {:.3} times as wide", next / width);
    }
}
