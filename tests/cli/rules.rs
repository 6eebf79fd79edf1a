//! Tests the flags that choose a rule, and the ways in which a trajectory can end under each rule.
//!
//! The flags `-p`, `-a` and `-b` choose the rule that takes n to n/p if p divides n, and otherwise
//! to a·n + b. With `--shortcut`, an odd n goes to (a·n + b)/2. `--rule` gives a formula for each
//! residue class, and may make the trajectory *halt* at some classes. A trajectory *escapes* when a
//! term exceeds `--max-value` in magnitude.

use crate::shell::{Shell, collatz};

/// The rule that the five-state busy beaver, a Turing machine, follows. It halts at each term of
/// the form 3k+2.
const BEAVER: &str = "--rule 3k->5k+6,3k+1->5k+9,3k+2->halt";

#[test]
fn a_rule_may_halt_repeat_or_escape() {
    assert_eq!(collatz(&format!("steps 0 {BEAVER}")).ok(), "0: halted after 14 steps\n");
    assert_eq!(collatz("sequence 8 --until repeat").ok(), "8\n4\n2\n1\n4\n");
    assert_eq!(collatz("sequence 27 --until never --max-value 100").ok(), "27\n82\n41\n124\n");
    assert_eq!(
        collatz(&format!("range 2 3 {BEAVER} --max-value 10 --format csv")).ok(),
        "start,steps,end,cycle_length\n2,0,halted,\n3,1,halted,\n"
    );
    assert_eq!(
        collatz("steps 7 -a 5 --max-value 1e200 --format json").ok(),
        "{\"start\":\"7\",\"steps\":6902,\"end\":\"escaped\",\"cycle_length\":null}\n"
    );
    assert_eq!(collatz(&format!("tree 34 {BEAVER} --depth 2")).ok(), "34\n  16\n    6\n");
}

#[test]
fn the_shortcut_takes_any_odd_multiplier_and_addend() {
    assert_eq!(collatz("sequence 3 -a 5 --shortcut").ok(), "3\n8\n4\n2\n1\n");
    assert_eq!(
        collatz("cycles 1 399 -b 5 --shortcut"),
        collatz("cycles 1 399 --rule n/2,(3n+5)/2")
    );
    collatz("steps 3 -b 2 --shortcut").fails(2, "must both be odd");
    collatz("steps 3 -a 2^64+1 --shortcut").fails(2, "64 bits");
}

#[test]
fn a_faulty_rule_is_bad_usage() {
    collatz("steps 3 --rule 3k->k,3k+1->4k+1").fails(2, "2 mod 3");
    collatz("steps 3 --rule n/2,3n+1 -a 5").fails(2, "cannot be used with");
}

#[test]
fn a_rule_that_is_3n_plus_1_has_no_default_limit() {
    assert_eq!(collatz("steps 9780657630 --rule n/2,3n+1").ok(), "9780657630: 1132\n");
    assert_eq!(collatz("steps 2^999-1 --rule n/2,(3n+1)/2"), collatz("steps 2^999-1 --shortcut"));
    assert_eq!(
        collatz("steps 1 --rule k->-k --until repeat").ok(),
        "1: closes a cycle of length 2 after 2 steps\n"
    );
}

#[test]
fn notes_tell_the_endings_apart() {
    assert_eq!(
        collatz("longest 1 1000 -b -1 --until one").err,
        "note: 651 starts did not reach 1: 651 fell into a cycle\n"
    );
    assert_eq!(
        collatz(&format!("cycles 0 8 {BEAVER} --max-value 999")).err,
        "note: at least 9 starts repeated no term: 7 halted, 2 escaped beyond --max-value\n"
    );
    let records = collatz("records 20 -a 5 --until one --max-steps 1000");
    assert_eq!(records.out, "1: 0\n2: 1\n3: 5\n6: 6\n12: 7\n15: 14\n");
    assert!(
        records.err.contains("5 fell into a cycle, 5 stopped at the limit of 1000 steps"),
        "{records:?}"
    );
}

#[test]
fn a_run_in_a_file_finishes_at_a_halt() {
    let shell = Shell::new();
    let step = || shell.run(&format!("step --state n --init 3 {BEAVER}")).ok();
    assert_eq!([step(), step()], ["3 → 11\n", "finished: the rule halts at 11\n"]);
}
