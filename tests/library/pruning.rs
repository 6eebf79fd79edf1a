//! Tests `ReverseTree::prune`.

use std::panic::catch_unwind;

use collatz_iter::{Hailstone, ReverseTree};

use crate::specialisations;

#[test]
fn pruning_leaves_the_values_whose_whole_way_is_kept() {
    let tree = ReverseTree::new(1).max_depth(16);
    let (threes, sevens) = (|n: &i32| n % 3 == 0, |n: &i32| n % 7 == 0);
    let is_kept =
        |&n: &i32| Hailstone::new(n).until_one().all(|term| !threes(&term) && !sevens(&term));
    let pruned = tree.clone().prune(threes).prune(sevens);
    assert!(pruned.clone().values().eq(tree.clone().values().filter(is_kept)));
    assert!(
        pruned.clone().depth_first().values().eq(tree
            .clone()
            .depth_first()
            .values()
            .filter(is_kept))
    );
    specialisations::check(pruned.clone().levels());
    specialisations::check(pruned);
    assert_eq!(tree.prune(|&n| n == 1).count(), 0);
}

/// The tree contains 256. The condition of `prune` takes a `u8`, so it cannot be called with that
/// value.
#[test]
fn a_value_that_a_condition_cannot_be_asked_of_is_an_overflow() {
    let tree = || ReverseTree::new(1u8).max_depth(9).prune(|n| n % 3 == 0);
    assert!(catch_unwind(|| tree().count()).is_err() && tree().checked().any(|node| node.is_err()));
    assert_eq!(tree().max_value(255).count(), 14);
}
