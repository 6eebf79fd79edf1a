//! Times the counting of nodes in the reverse tree. The parts are:
//!
//! - `ratio`: 3n+1, against a depth-first search in C.
//! - `levels`: narrow and deep trees, and a wide tree of 5n+1, against `levels()`.
//! - `memory`: the most memory that counting a wide tree holds at once. It needs GNU `time`.

mod common;

use std::hint::black_box;

use collatz_iter::{BigInt, General, Piecewise, ReverseTree, ReversibleRule, Shortcut, Standard};
use common::memory::{child_task, measure_child};
use common::{compare, run_c, timed, wanted};

const DEPTH: usize = 90;

/// The shortcut rule's tree grows faster. This is its first level with more nodes than level
/// `DEPTH` of the standard rule's tree.
const SHORTCUT_DEPTH: usize = 74;

/// The rule, the root and the depth of trees that would take hundreds of megabytes to visit.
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

/// Prints how many times as fast as the baseline one level and the whole tree are counted, and
/// returns the width of that level.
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

/// Compares three ways of counting a tree with `levels()`, which is made to skip every level.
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
    // This tree is wide, and most of its values fit a word.
    against_levels("n/2, 5n+1", 1, 70);
}

/// Prints the peak memory that counting each of the `WIDE_TREES` needs.
fn memory() {
    for (index, (text, root, depth)) in WIDE_TREES.into_iter().enumerate() {
        let mebibytes = measure_child(&index.to_string()).mebibytes;
        println!("{mebibytes:4.0} MiB  {root} to depth {depth} under {text}");
    }
}

/// The work of a child process of the part `memory`. It counts one of the `WIDE_TREES` by `widths`
/// and by `count`.
fn run_child(index: usize) {
    let (text, root, depth) = WIDE_TREES[index];
    let root: BigInt = root.parse().expect("the root is a number");
    let tree = ReverseTree::with_rule(root, rule(text)).max_depth(depth);
    black_box((tree.clone().widths().nth(depth), tree.count()));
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
