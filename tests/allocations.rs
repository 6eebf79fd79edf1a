//! Tests how much memory the iterators allocate.
//!
//! The allocator counts separately for each thread, so tests that run in parallel do not disturb
//! each other.

use std::hint::black_box;

use allocation_counter::measure;
use collatz_iter::{BigUint, General, Hailstone, ReverseTree, stopping_time, total_stopping_time};

#[test]
fn walking_fixed_width_terms_allocates_nothing_but_the_tables_of_its_rule() {
    let rule = General::new(2, 3, 5).unwrap();
    let walk = |reach: i64| {
        for start in (-reach..reach).chain([(1 << 30) - 1]) {
            black_box(Hailstone::new(start).take(300).max());
            black_box(Hailstone::new(start).until_one().max());
            black_box(Hailstone::new(start).until_below_start().last());
            black_box(Hailstone::with_rule(start, &rule).until_one().checked().last());
            black_box((stopping_time(start), total_stopping_time(start)));
        }
        black_box(Hailstone::new(u64::MAX).until_one().parities().filter(|&odd| odd).count());
    };
    // A rule builds its lookup tables only after much use. So the short first run allocates
    // nothing. The long second run builds the tables, in less than 4 MiB. The third run reuses
    // them.
    assert_eq!(measure(|| walk(20)).count_total, 0);
    assert!(measure(|| walk(9999)).bytes_max < 4 << 20);
    assert_eq!(measure(|| walk(999)).count_total, 0);
}

#[test]
fn a_big_term_costs_one_clone() {
    let terms = Hailstone::new(BigUint::from(3u8).pow(10_000));
    let endless = measure(|| terms.clone().take(1000).for_each(drop));
    let ending = measure(|| terms.clone().until_one().take(1000).for_each(drop));
    // Each of the 1000 terms needs one allocation. Fewer than ten more are allowed for other work.
    assert!(endless.count_total < 1010 && ending.count_total < 1010);
}

#[test]
fn a_tree_holds_two_levels_or_one_path() {
    let tree = ReverseTree::new(1u64).max_depth(45);
    let widest = tree.clone().levels().last().unwrap().len() as u64;
    // The queue holds up to two levels of the tree, and each value takes 16 bytes. While the queue
    // grows, it briefly needs three times the memory of its contents.
    assert!(measure(|| tree.clone().for_each(drop)).bytes_max < 2 * 3 * 16 * widest);
    // A depth-first search holds one path from the root. It may use 128 bytes for each of 45
    // levels.
    assert!(measure(|| tree.clone().depth_first().for_each(drop)).bytes_max < 45 * 128);
}
