//! What the iterators allocate, measured by an allocator that counts for each thread.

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
    assert_eq!(measure(|| walk(20)).count_total, 0);
    assert!(measure(|| walk(9999)).bytes_max < 4 << 20);
    assert_eq!(measure(|| walk(999)).count_total, 0);
}

#[test]
fn a_big_term_costs_one_clone() {
    let terms = Hailstone::new(BigUint::from(3u8).pow(10_000));
    let endless = measure(|| terms.clone().take(1000).for_each(drop));
    let ending = measure(|| terms.clone().until_one().take(1000).for_each(drop));
    assert!(endless.count_total < 1010 && ending.count_total < 1010);
}

#[test]
fn a_tree_holds_two_levels_or_one_path() {
    let tree = ReverseTree::new(1u64).max_depth(45);
    let widest = tree.clone().levels().last().unwrap().len() as u64;
    // A value takes 16 bytes, and a growing queue briefly holds three times its contents.
    assert!(measure(|| tree.clone().for_each(drop)).bytes_max < 2 * 3 * 16 * widest);
    assert!(measure(|| tree.clone().depth_first().for_each(drop)).bytes_max < 45 * 128);
}
