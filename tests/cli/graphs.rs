//! Tests `collatz graph` and `collatz plot graph`.

use std::collections::{BTreeMap, BTreeSet};

use collatz_iter::{Piecewise, Rule};
use itertools::{Itertools, iproduct};

use crate::shell::{Shell, collatz};

/// Follows each start to 1, to a repeat or to the limit. Returns the rows that CSV should have.
fn plain_rows(rule: &str, first: i64, last: i64, limit: usize, odd: bool) -> BTreeSet<String> {
    let rule: Piecewise = rule.parse().unwrap();
    let mut rows = BTreeMap::new();
    for start in first..=last {
        let mut terms = vec![start];
        while terms.len() <= limit && terms.last() != Some(&1) && terms.iter().all_unique() {
            terms.push(rule.step(terms.last().unwrap()).unwrap());
        }
        let end = *terms.last().unwrap();
        let is_cycle = !terms.iter().all_unique();
        if is_cycle {
            terms.extend_from_within(terms.iter().position(|&term| term == end).unwrap() + 1..);
        }
        // A fixed 0 ends a trajectory, and has no edge of its own.
        terms.dedup_by(|a, b| (*a, *b) == (0, 0));
        terms.retain(|term| !odd || term % 2 != 0);
        rows.extend(terms.iter().tuple_windows().map(|(&term, next)| (term, next.to_string())));
        if let Some(&term) = terms.last().filter(|_| !is_cycle && end != 1 && end != 0) {
            rows.entry(term).or_default();
        }
    }
    rows.iter().map(|(term, next)| format!("{term},{next}")).collect()
}

#[test]
fn the_edges_are_those_of_the_plain_walk() {
    let rules = ["n/2,3n+1", "n/2,3n+5", "n/2,5n+1", "n/3,2n+1,2n-1"];
    let ranges = [(1, 30), (-32, -1), (-9, 9), (40, 60)];
    for (rule, (first, last), limit, odd) in iproduct!(rules, ranges, [0, 6, 60], [false, true]) {
        let flag = if odd { "--odd" } else { "" };
        let words = format!("graph {first} {last} --rule {rule} --max-steps {limit} {flag}");
        let csv = collatz(&format!("{words} --format csv")).ok();
        let expected = plain_rows(rule, first, last, limit, odd);
        assert!(csv.lines().skip(1).sorted().eq(&expected), "{words}: {csv} {expected:?}");
    }
    let csv = collatz("graph -99 99 --format csv").ok();
    assert!(csv.lines().skip(1).sorted().eq(&plain_rows("n/2,3n+1", -99, 99, 999, false)));
}

#[test]
fn every_format_has_the_edges_and_the_marks() {
    let graph = |format| collatz(&format!("graph 2 3 --max-steps 1 --format {format}")).ok();
    assert_eq!(graph("text"), "2 → 1\n3 → 10\n10 (cut short)\n");
    assert_eq!(graph("csv"), "value,next\n2,1\n3,10\n10,\n");
    assert!(graph("json").starts_with("{\"value\":\"2\",\"next\":\"1\"}\n"));
    let dot = graph("dot");
    for part in ["\"3\" -> \"10\";", "\"3\" [style=\"rounded,filled\"", "\"10\" [xlabel="] {
        assert!(dot.contains(part), "{dot}");
    }
    let dot = collatz("graph -10 -1 --format dot").ok();
    let closing = dot.lines().filter_map(|line| Some(line.split_once(" [label=\"cycle")?.0.trim()));
    assert!(closing.sorted().eq(["\"-1\" -> \"-2\"", "\"-5\" -> \"-14\""]), "{dot}");
}

#[test]
fn a_picture_labels_every_term_once_and_marks_every_start() {
    let cases = [("26", 26), ("30", 30), ("-32 -1", 32), ("99 --odd", 50), ("20 -b 5", 20)];
    for (words, starts) in cases {
        let shell = Shell::new();
        shell.run(&format!("plot graph {words} -o graph.svg")).ok();
        let svg = shell.read("graph.svg");
        let labels = svg.lines().filter(|line| line.contains("text-anchor=\"middle\""));
        let labels = labels.map(|line| line.split(['>', '<']).nth(2).unwrap());
        let csv = shell.run(&format!("graph {words} --format csv")).ok();
        let terms = csv.lines().skip(1).flat_map(|row| row.split(',')).unique();
        assert!(labels.sorted().eq(terms.sorted()), "{words}");
        // The legend has one more stroke in the colour of the starts.
        let marks = svg.split("<g ").filter(|group| group.starts_with("stroke=\"#ffd666\""));
        assert_eq!(marks.map(|it| it.matches("<path").count()).sum::<usize>(), starts + 1);
    }
}

#[test]
fn a_picture_says_what_was_cut_short_and_may_be_empty() {
    let shell = Shell::new();
    for (words, is_cut_short) in [("7 -a 5", true), ("6 -a 5", false), ("0 0 --odd", false)] {
        shell.run(&format!("plot graph {words} -o graph.svg")).ok();
        assert_eq!(shell.read("graph.svg").contains("cut short"), is_cut_short);
    }
}

#[test]
fn a_graph_that_is_too_large_is_refused() {
    for words in ["graph 2^100", "graph 2^999999 2^999999", "plot graph 3 --rule k->k+2 -o g.png"] {
        assert_eq!(collatz(words).fails(2, "take fewer starts").out, "");
    }
}
