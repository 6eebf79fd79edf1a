//! Measures how fast the nodes of a reverse tree are counted. The parts of this benchmark are:
//!
//! - `ratio`: 3n+1, against a depth-first search in C.
//! - `levels`: narrow and deep trees, and a wide tree of 5n+1, against `levels()`.
//! - `memory`: the peak memory while the nodes of a wide tree are counted. It needs GNU `time`.

mod common;

use std::hint::black_box;

use collatz_iter::{BigInt, General, Piecewise, ReverseTree, ReversibleRule, Shortcut, Standard};
use common::memory::{child_task, measure_child};
use common::{compare, run_c, timed, wanted};

const DEPTH: usize = 90;

/// The tree grows faster under the shortcut rule than under the standard rule. At this depth, the
/// shortcut tree first becomes wider than the standard tree is at `DEPTH`.
const SHORTCUT_DEPTH: usize = 74;

/// Trees that would take hundreds of megabytes to visit. Each is given as its rule, root and depth.
const WIDE_TREES: [(&str, &str, usize); 5] = [
    ("n/2, 3n+1", "1", 110),
    ("n/2, (3n+1)/2", "1", 80),
    ("n/2, 5n+1", "1", 105),
    ("n/4, (n-1)/4, (n-2)/4, (n-3)/4", "1", 12),
    ("n/2, 5n+1", "1000000000000000000000000000000000000000000001", 95),
];

fn rule(text: &str) -> Piecewise {
    text.parse().expect("the rule is valid")
}

/// Counts the nodes at `depth`, and then all nodes down to `depth`. Prints each speed as a multiple
/// of the C program's speed. `baseline` is that program's time. Returns the first count.
fn against_baseline(name: &str, rule: impl ReversibleRule, depth: usize, baseline: f64) -> u64 {
    let tree = || ReverseTree::with_rule(black_box(1u128), &rule);
    let (width, seconds) = timed(|| tree().widths().nth(depth).expect("the tree is endless"));
    let milliseconds = seconds * 1e3;
    println!("{:6.0}×  {name}: widths().nth({depth}) ({milliseconds:.1} ms)", baseline / seconds);

    let (nodes, seconds) = timed(|| tree().max_depth(depth).count());
    assert_eq!(nodes as u64, tree().max_depth(depth).widths().sum::<u64>());
    let milliseconds = seconds * 1e3;
    println!("{:6.0}×  {name}: count() to that depth ({milliseconds:.1} ms)", baseline / seconds);
    width
}

fn ratio() {
    let (expected, baseline) = run_c("baseline", "width", &[DEPTH as u128]);
    println!("baseline width {DEPTH}: {baseline:.2} s");
    let widths = [
        against_baseline("Standard", Standard, DEPTH, baseline),
        against_baseline("General", General::default(), DEPTH, baseline),
        against_baseline("Piecewise", rule("n/2, 3n+1"), DEPTH, baseline),
    ];
    assert!(widths.iter().all(|width| width.to_string() == expected));
    for depth in [SHORTCUT_DEPTH, DEPTH] {
        against_baseline("Shortcut", Shortcut, depth, baseline);
    }
}

/// Counts the nodes of a tree in three ways. Each way is timed against a call of `levels().nth`
/// that skips every level.
fn against_levels(text: &str, root: i64, depth: usize) {
    let rule = rule(text);
    let tree = || ReverseTree::with_rule(black_box(root), &rule).max_depth(depth);
    let nodes = tree().count() as u64;
    let levels = || tree().levels().nth(depth + 1).is_none().into();
    let name = |fold: &str| format!("levels: {fold} of {root} to depth {depth} under {text}");
    compare(&name("widths().nth"), &levels, &|| tree().widths().nth(depth).is_some().into());
    compare(&name("widths().sum"), &levels, &|| (tree().widths().sum::<u64>() == nodes).into());
    compare(&name("count"), &levels, &|| (tree().count() as u64 == nodes).into());
}

fn levels() {
    against_levels("n/2, 3n+1", 3, 20_000);
    against_levels("n/2, 5n+1", 5, 20_000);
    against_levels("n-1", 0, 1_000_000);
    against_levels("3k -> 2k, 3k+1 -> 4k+1, 3k+2 -> 4k+3", 8, 20_000);
    against_levels("n/2, n+2", 1, 500);
    // This tree is wide, and most of its values fit a machine word.
    against_levels("n/2, 5n+1", 1, 70);
}

/// For each of the `WIDE_TREES`, prints the peak memory that is needed to count its nodes.
fn memory() {
    for (index, (text, root, depth)) in WIDE_TREES.into_iter().enumerate() {
        let mebibytes = measure_child(&index.to_string()).mebibytes;
        println!("{mebibytes:4.0} MiB  {root} to depth {depth} under {text}");
    }
}

/// Runs in each child process that [`memory`] creates. It counts the nodes in one of the
/// `WIDE_TREES`, with `widths` and then with `count`.
fn run_child(index: usize) {
    let (text, root, depth) = WIDE_TREES[index];
    let root: BigInt = root.parse().expect("the root is a number");
    let tree = ReverseTree::with_rule(root, rule(text)).max_depth(depth);
    black_box(tree.clone().widths().nth(depth));
    black_box(tree.count());
}

fn main() {
    if let Some(index) = child_task() {
        return run_child(index.parse().expect("the parent passes an index"));
    }
    if wanted("ratio") {
        ratio();
    }
    if wanted("levels") {
        levels();
    }
    if wanted("memory") {
        memory();
    }
}
