//! Tests `collatz tree`, which prints the nodes of a tree or, with `--widths`, counts them.
//!
//! In the tree, the children of a number are the numbers that step to it. The number of nodes at
//! one depth is called a *width*.

use serde_json::{Value, json};

use crate::shell::collatz;

/// How many positive integers first reach 1 after exactly 0, 1, 2, … steps (OEIS A005186).
const A005186: [u64; 36] = [
    1, 1, 1, 1, 1, 2, 2, 4, 4, 6, 6, 8, 10, 14, 18, 24, 29, 36, 44, 58, 72, 91, 113, 143, 179, 227,
    287, 366, 460, 578, 732, 926, 1174, 1489, 1879, 2365,
];

#[test]
fn a_tree_has_four_formats() {
    let tree = |format: &str| collatz(&format!("tree 4 --depth 2 --format {format}")).ok();
    assert_eq!(tree("text"), "4\n  8\n    16\n  1\n    2 (closes the cycle: 4 → 2)\n");
    assert_eq!(
        tree("csv"),
        "value,depth,parent,closes_cycle\n4,0,,false\n8,1,4,false\n1,1,4,false\n16,2,8,false\n2,2,1,true\n"
    );
    let node = |value: &str, children: &[Value]| json!({"value": value, "closes_cycle": value == "2", "children": children});
    let expected = node("4", &[node("8", &[node("16", &[])]), node("1", &[node("2", &[])])]);
    assert_eq!(serde_json::from_str::<Value>(&tree("json")).unwrap(), expected);
    let dot = tree("dot");
    assert!(dot.contains("\"16\" -> \"8\";") && dot.contains("\"4\" -> \"2\" [label=\"cycle\""));
}

#[test]
fn a_tree_is_pruned_by_value_under_any_rule() {
    assert_eq!(collatz("tree 1 --max-value 16").ok().lines().count(), 10);
    assert_eq!(
        collatz("tree 0 -p 17 -a 2 -b -6 --depth 1").ok(),
        "0 (closes the cycle: 0 → 0)\n  3\n"
    );
    collatz("tree 20 --max-value 16").fails(2, "root");
}

#[test]
fn the_widths_of_the_tree_of_one_are_the_published_ones_in_every_format() {
    let widths =
        |format: &str| collatz(&format!("tree 1 --depth 35 --widths --format {format}")).ok();
    let levels = || A005186.iter().enumerate();

    let rows: String = levels().map(|(depth, nodes)| format!("{depth},{nodes}\n")).collect();
    assert_eq!(widths("csv"), format!("depth,nodes\n{rows}"));

    let objects = widths("json");
    let objects = objects.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    assert!(objects.eq(levels().map(|(depth, nodes)| json!({"depth": depth, "nodes": nodes}))));

    let text = widths("text");
    assert!(text.starts_with("depth 0: 1 node\n") && text.ends_with("depth 35: 2365 nodes\n"));
    assert_eq!(text.lines().count(), A005186.len());
}

#[test]
fn the_widths_add_up_to_the_printed_nodes_under_other_rules_and_limits() {
    for tree in
        ["-5 --depth 15 --shortcut", "13 -a 5 --max-value 1e4", "2^200 --depth 12", "0 --depth 5"]
    {
        let widths = collatz(&format!("tree {tree} --widths --format csv")).ok();
        let nodes = |row: &str| row.split_once(',').unwrap().1.parse::<usize>().unwrap();
        let printed = collatz(&format!("tree {tree}")).ok().lines().count();
        assert_eq!(widths.lines().skip(1).map(nodes).sum::<usize>(), printed, "{tree}");
    }
}

#[test]
fn widths_cannot_be_printed_as_a_graph() {
    let run = collatz("tree 1 --depth 5 --widths --format dot").fails(2, "text, csv or json");
    assert_eq!(run.out, "");
}
