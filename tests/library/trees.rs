//! Tests `ReverseTree`, in which the children of a number are the numbers that step to it.
//!
//! A *level* is all the nodes at one depth, and its *width* is the number of those nodes. Some
//! tests compare the tree with a plain breadth-first search, [`naive_tree`]. Other tests check
//! `count` and `widths`, which use a separate *counter* that stores a level only if its values fit
//! in 12 MiB. Under 3n+1, the counter also *counts by residues*: it finds the number of a node's
//! descendants from the node's remainder by a power of 3, without visiting them all.

use std::cell::Cell;
use std::collections::{HashSet, VecDeque};

use collatz_iter::{
    BigInt, General, Int, KNOWN_CYCLES, Node, Overflow, Piecewise, ReverseTree, ReversibleRule,
    Rule, Shortcut,
};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::{any_map, any_start, seeded, three_n_plus_one, two_to};
use crate::oracle::Map;

/// The value, the depth and the parent of a node, and whether it closes a cycle.
type Row = (BigInt, usize, Option<BigInt>, bool);

fn row<T: Int>(node: Node<T>) -> Row {
    (node.value.to_big(), node.depth, node.parent.map(|parent| parent.to_big()), node.closes_cycle)
}

/// Returns the nodes of a tree in breadth-first order, found with a queue and a set of visited
/// values. Nodes deeper than `depth`, or of greater magnitude than `max`, are left out with their
/// descendants.
fn naive_tree(root: &BigInt, map: &Map, depth: usize, max: Option<&BigInt>) -> Vec<Row> {
    let (mut rows, mut seen) = (Vec::new(), HashSet::new());
    let mut queue = VecDeque::from([(root.clone(), 0, None)]);
    while let Some((value, level, parent)) = queue.pop_front() {
        let kept = level <= depth && max.is_none_or(|max| value.magnitude() <= max.magnitude());
        if kept && seen.insert(value.clone()) {
            for child in map.rule().predecessors(&value) {
                queue.push_back((child.unwrap(), level + 1, Some(value.clone())));
            }
            rows.push((value.clone(), level, parent, map.step(root) == value));
        }
    }
    rows
}

/// Checks the tree of type `T` against `rows`, if the root and the maximum fit that type.
fn check<T: Int>(root: &BigInt, map: &Map, depth: usize, max: Option<&BigInt>, rows: &[Row]) {
    let narrow = |value: &BigInt| T::from_big(value.clone()).ok();
    let Some(root) = narrow(root) else { return };
    let mut tree = ReverseTree::with_rule(root, map.rule()).max_depth(depth);
    if let Some(max) = max {
        let Some(max) = narrow(max) else { return };
        tree = tree.max_value(max);
    }

    let expected =
        rows.iter().map(|row| narrow(&row.0).map(|_| row.clone()).ok_or(Some(row.1 as u64)));
    let checked = tree.clone().checked().map(|node| node.map(row).map_err(|error| error.step()));
    assert_eq!(checked.collect_vec(), expected.take_while_inclusive(Result::is_ok).collect_vec());
    assert_eq!(
        (tree.clone().count(), tree.clone().depth_first().count()),
        (rows.len(), rows.len())
    );
    if let Some(last) = rows.last().and_then(|row| narrow(&row.0)) {
        assert_eq!(tree.clone().values().last(), Some(last));
    }
    let levels = rows.chunk_by(|a, b| a.1 == b.1).collect_vec();
    assert_eq!(tree.clone().levels().count(), levels.len());
    assert!(tree.clone().widths().eq(levels.iter().map(|level| level.len() as u64)));
    for (index, level) in levels.iter().enumerate() {
        if let Some(values) = level.iter().map(|row| narrow(&row.0)).collect::<Option<Vec<_>>>() {
            assert_eq!(tree.clone().levels().nth(index), Some(values));
        }
    }
}

/// Checks `widths` and `count` against the lengths of the levels that `levels` yields.
fn check_counts<R: ReversibleRule + Clone>(tree: ReverseTree<BigInt, R>) {
    let expected = tree.clone().levels().map(|level| level.len() as u64).collect_vec();
    assert_eq!(tree.clone().widths().collect_vec(), expected);
    assert_eq!(tree.clone().count() as u64, expected.iter().sum::<u64>());
    for skipped in [1, 7, expected.len().saturating_sub(1), expected.len()] {
        let mut widths = tree.clone().widths();
        assert_eq!(widths.nth(skipped), expected.get(skipped).copied());
        assert_eq!(widths.next(), expected.get(skipped + 1).copied());
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn counts_agree_with_the_levels_of_a_partly_consumed_tree(
        root in prop_oneof![(-20..20).prop_map(BigInt::from), any_start()],
        map in any_map(),
        depth in 0..14usize,
        consumed in 0..20usize,
        max in prop::option::of(any_start()),
        later_depth in prop::option::of(0..14usize),
    ) {
        let mut tree = ReverseTree::with_rule(root, map.rule()).max_depth(depth);
        tree.by_ref().take(consumed).for_each(drop);
        if let Some(max) = max {
            tree = tree.max_value(max);
        }
        check_counts(tree.max_depth(later_depth.unwrap_or(depth)));
    }

    #[test]
    fn counting_by_residues_agrees_with_the_levels(
        root in any_start(), map in three_n_plus_one(), depth in 15..30usize, consumed in 0..50usize,
    ) {
        let mut tree = ReverseTree::with_rule(root, map.rule()).max_depth(depth);
        tree.by_ref().take(consumed).for_each(drop);
        check_counts(tree);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn each_kind_of_type_agrees_with_a_queue_and_a_visited_set(
        root in prop_oneof![(-20..20).prop_map(BigInt::from), any_start()],
        map in any_map(),
        depth in 0..10usize,
        max in prop::option::of(any_start()),
    ) {
        let rows = naive_tree(&root, &map, depth, max.as_ref());
        // `u8` overflows early, `i64` is signed, `u128` reaches beyond `i128`, and `BigInt` has no
        // bounds.
        for check in [check::<u8>, check::<i64>, check::<u128>, check::<BigInt>] {
            check(&root, &map, depth, max.as_ref(), &rows);
        }
    }

    #[test]
    fn depth_first_visits_the_same_nodes_each_under_its_parent(
        root in -20..20, map in any_map(), depth in 0..10usize,
    ) {
        let tree = ReverseTree::with_rule(BigInt::from(root), map.rule()).max_depth(depth);
        let deep = tree.clone().depth_first().collect_vec();
        let mut path = Vec::new();
        for node in &deep {
            path.truncate(node.depth);
            prop_assert_eq!(path.last(), node.parent.as_ref());
            path.push(node.value.clone());
        }
        prop_assert!(deep.into_iter().sorted_by_key(|node| node.depth).eq(tree));
    }
}

#[test]
fn options_set_midway_apply_to_what_is_left() {
    let mut tree = ReverseTree::new(16u64);
    tree.nth(1);
    assert_eq!(tree.clone().max_depth(0).next(), None);
    assert_eq!(tree.clone().max_depth(1).levels().collect_vec(), [[5]]);
    assert_eq!(tree.max_value(4).next(), None);
}

#[test]
fn a_root_on_a_cycle_is_counted_once() {
    for root in KNOWN_CYCLES.iter().copied().flatten().chain(&[0]) {
        for map in [Map::standard(), Map::Shortcut] {
            check_counts(ReverseTree::with_rule(BigInt::from(*root), map.rule()).max_depth(24));
        }
    }
}

/// These are the widths at the depths 60, 70, 80 and 90. They come from the command `baseline
/// width` in `benches/common`. The first two are also in OEIS A005186.
#[test]
fn the_deep_levels_of_the_tree_of_one_have_their_known_widths() {
    let widths = ReverseTree::new(1u8).widths().skip(60).step_by(10);
    assert!(widths.take(4).eq([823_238, 8_555_671, 88_903_628, 923_801_377]));
}

/// The rule n/2 or (3n+1)/2, as a user would write it. The library does not recognise this rule,
/// and so must visit every node to count its tree.
#[derive(Clone)]
struct PlainShortcut;

impl Rule for PlainShortcut {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        Shortcut.step(n)
    }
}

impl ReversibleRule for PlainShortcut {
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> {
        Shortcut.predecessors(n)
    }
}

/// In the tree of `PlainShortcut`, the last two levels are too large for the counter to store.
#[test]
fn counting_by_residues_agrees_with_a_search_of_every_node() {
    let fast = ReverseTree::with_rule(1u64, Shortcut).max_depth(48);
    let plain = ReverseTree::with_rule(1u64, PlainShortcut).max_depth(48);
    assert!(fast.clone().widths().eq(plain.clone().widths()));
    assert_eq!(fast.count(), plain.count());
}

#[test]
fn the_count_of_a_deep_tree_is_the_sum_of_its_widths() {
    let tree = ReverseTree::with_rule(-17i64, Shortcut).max_depth(62);
    assert_eq!(tree.clone().count() as u64, tree.widths().sum::<u64>());
}

/// Each value takes over 110 KB, so the counter cannot store a level of 120 nodes or more.
#[test]
fn a_level_too_large_to_store_is_searched_for_again() {
    let rule = General::new(2, 1, 1).unwrap();
    let widths = |root: BigInt| ReverseTree::with_rule(root, &rule).max_depth(12).widths();
    assert!(widths(two_to(900_000)).eq(widths(two_to(20))));
    assert_eq!(widths(two_to(900_000)).nth(12), Some(377));
}

/// Each value takes 5 MB. So the counter can store a level of one node, but not a level of three.
#[test]
fn a_small_level_after_a_large_one_is_stored_again() {
    let rule: Piecewise = "4k -> 4k+5, 4k+1 -> 4k, 4k+2 -> 4k, 4k+3 -> 4k".parse().unwrap();
    let tree = ReverseTree::with_rule(two_to(40_000_000), rule).max_depth(3);
    assert!(tree.widths().eq([1, 3, 1, 3]));
}

/// Under 3n+1, no odd number steps to a multiple of 3. So the tree of 3 is the single path 3, 6, 12
/// and so on.
#[test]
fn narrow_trees_are_counted_to_a_great_depth() {
    assert_eq!(ReverseTree::new(3u8).max_depth(1_000_000_000).count(), 1_000_000_001);
    assert_eq!(ReverseTree::new(3u8).widths().nth(1_000_000_000), Some(1));

    let predecessor: Piecewise = "n-1".parse().unwrap();
    let tree = ReverseTree::with_rule(0u8, predecessor).max_depth(100_000);
    assert!(tree.clone().widths().all(|width| width == 1));
    assert_eq!(tree.count(), 100_001);
}

#[test]
#[should_panic(expected = "limit it with `max_depth`")]
fn counting_an_endless_tree_is_an_error() {
    let _ = ReverseTree::new(1u8).count();
}

#[test]
fn widths_call_a_condition_once_for_each_value() {
    let calls = Cell::new(0);
    let is_multiple_of_3 = |value: &u64| {
        calls.update(|calls| calls + 1);
        value.is_multiple_of(3)
    };
    let tree = ReverseTree::new(1u64).max_depth(20).prune(is_multiple_of_3);
    let expected = tree.clone().levels().map(|level| level.len() as u64).collect_vec();
    let calls_by_levels = calls.take();
    assert_eq!(tree.widths().collect_vec(), expected);
    assert_eq!(calls.get(), calls_by_levels);
}

#[test]
#[should_panic(expected = "the term at step 8 does not fit `u8`")]
fn a_value_for_a_condition_must_fit_even_if_it_is_only_counted() {
    ReverseTree::new(1u8).prune(|value| value % 3 == 0).widths().nth(9);
}

/// A format without null, such as TOML, leaves out the parent of the root. This JSON imitates such
/// a format.
#[cfg(feature = "serde")]
#[test]
fn a_node_is_read_back_without_its_null_parent() {
    let text = r#"{"value": "16", "depth": 0, "closes_cycle": false}"#;
    assert_eq!(serde_json::from_str(text).ok(), ReverseTree::new(16u64).next());
}

/// Under this rule an odd v has the predecessors v - 1 and 2v + 1, and only the first fits `i128`.
#[test]
fn a_node_whose_later_predecessor_outgrows_i128_is_counted_once() {
    let rule: Piecewise = "n+1, (n-1)/2".parse().unwrap();
    check_counts(ReverseTree::with_rule(BigInt::from(i128::MAX), rule).max_depth(8));
}
