//! Tests the *surveys*, which are the commands that ask a question about every start in a range.
//!
//! A *record* is a start whose value, such as its number of steps, is greater than that of every
//! smaller positive start.

use crate::shell::collatz;

#[test]
fn each_survey_prints_its_table() {
    let cases = [
        ("range 3 2", "start,steps,end,cycle_length\n2,1,reached,\n3,7,reached,\n"),
        (
            "range 3 3 --peak",
            "start,steps,end,cycle_length,odd_steps,peak,peak_step\n3,7,reached,,2,16,3\n",
        ),
        ("histogram 12 15", "steps,count\n9,2\n17,2\n"),
        ("longest 10 1", "start,steps\n9,19\n"),
        ("longest 1 30 --shortcut", "start,steps\n27,70\n"),
        ("longest -9 -1 --until one", "start,steps\n"),
        ("highest 1 500", "start,peak\n447,39364\n"),
        ("highest -6 4", "start,peak\n-5,-20\n"),
        ("records 6 --by total", "start,steps\n1,0\n2,1\n3,7\n6,8\n"),
        ("records 26 --by stopping", "start,steps\n1,0\n2,1\n3,6\n7,11\n"),
        ("records 7 --by peak", "start,peak\n1,1\n2,2\n3,16\n7,52\n"),
        ("cycles -5 1", "least,length,first_start\n-5,5,-5\n-1,2,-4\n0,1,0\n1,3,1\n"),
        (
            "cycles -5 1 --count",
            "least,length,first_start,starts,odd_steps\n\
             -5,5,-5,1,2\n-1,2,-4,4,1\n0,1,0,1,0\n1,3,1,1,1\n",
        ),
        ("verify -1 -100", "from,to,walked,exceptions\n-100,-1,100,-1 -5 -17\n"),
    ];
    for (words, table) in cases {
        assert_eq!(collatz(&format!("{words} --format csv")).ok(), table, "{words}");
    }
}

#[test]
fn counted_cycles_give_their_share_of_the_range_in_text() {
    assert_eq!(
        collatz("cycles -5 -1 --count").ok(),
        "-5: length 5, first reached from -5, 1 start (20.00%), 2 odd steps\n\
         -1: length 2, first reached from -4, 4 starts (80.00%), 1 odd step\n"
    );
}

#[test]
fn a_survey_with_one_bound_begins_at_one() {
    for command in ["range", "histogram", "longest", "highest", "verify", "cycles", "records"] {
        let one_bound = collatz(&format!("{command} 1e3")).ok();
        assert_eq!(one_bound, collatz(&format!("{command} 1 1e3")).ok(), "{command}");
    }
}

#[test]
fn records_between_two_bounds_are_the_usual_records_that_lie_there() {
    assert_eq!(collatz("records 73 27").ok(), "27: 111\n54: 112\n73: 115\n");
    for by in ["total", "stopping", "peak", "class"] {
        let all = collatz(&format!("records 9999 --by {by}")).ok();
        let start = |line: &str| line.split(':').next().unwrap().parse::<u32>().unwrap();
        let expected =
            String::from_iter(all.split_inclusive('\n').filter(|line| start(line) >= 28));
        assert_eq!(collatz(&format!("records 28 9999 --by {by}")).ok(), expected, "{by}");
    }
}

#[test]
fn text_and_json_say_the_same() {
    assert_eq!(collatz("longest 1 1e6").ok(), "837799: 524\n");
    assert_eq!(
        collatz("highest 1 500 --format json").ok(),
        "{\"start\":\"447\",\"peak\":\"39364\"}\n"
    );
    assert_eq!(collatz("verify 1 100").ok(), "1 to 100: no exceptions (100 walked)\n");
    assert_eq!(
        collatz("verify -9 -1 --format json").ok(),
        "{\"from\":\"-9\",\"to\":\"-1\",\"walked\":9,\"exceptions\":[\"-1\",\"-5\"]}\n"
    );
}

#[test]
fn a_range_is_the_steps_of_each_start() {
    let starts = Vec::from_iter((-20..1200).map(|n| n.to_string()));
    for flags in [
        "",
        "--peak",
        "-a 5 --max-steps 40 --peak",
        "-b 5 --until repeat",
        "--until below-start --peak",
    ] {
        let each = collatz(&format!("steps {} {flags}", starts.join(" "))).ok();
        assert_eq!(collatz(&format!("range -20 1199 {flags} --threads 3")).ok(), each);
    }
}

#[test]
fn surveys_say_how_many_starts_did_not_reach_one() {
    for (command, bound) in
        [("range", ""), ("histogram", ""), ("longest", ""), ("highest", "at least ")]
    {
        assert_eq!(
            collatz(&format!("{command} -3 9 --until one")).err,
            format!("note: {bound}4 starts did not reach 1: 3 fell into a cycle, 1 reached zero\n")
        );
        assert_eq!(collatz(&format!("{command} -3 9 --until repeat")).err, "");
        assert_eq!(collatz(&format!("{command} 1 9")).err, "");
    }
    assert!(
        collatz("cycles 1 10 -a 5 --max-steps 1000")
            .err
            .contains("2 starts repeated no term: 2 stopped at the limit of 1000 steps")
    );
}

#[test]
fn surveys_follow_the_target() {
    let cases = [
        ("longest 1e5 -b 3 --until one", "65536: 16\n"),
        ("longest 1e5 -b 3 --until repeat", "71309: 326\n"),
        ("histogram 2 9 --until below-start", "1: 4\n3: 2\n6: 1\n11: 1\n"),
        ("highest 54 54 --until below-start", "54: 54\n"),
        ("records 26 --until below-start", "1: 0\n2: 1\n3: 6\n7: 11\n"),
        ("records 26 --by stopping --until below-start", "1: 0\n2: 1\n3: 6\n7: 11\n"),
        ("records 6 --until repeat", "1: 3\n3: 8\n6: 9\n"),
        ("records 2 --by peak --until repeat", "1: 4\n"),
        ("records 5 --by class --until repeat", "1: 3\n5: 6\n3: 8\n"),
    ];
    for (words, rows) in cases {
        assert_eq!(collatz(words).ok(), rows, "{words}");
    }
    for flags in ["stopping --until repeat", "stopping --until one", "total --until below-start"] {
        collatz(&format!("records 9 --by {flags}")).fails(2, "contradicts");
    }
}

#[test]
fn verify_refuses_the_rule_flags() {
    for flag in
        ["-p 2", "-a 5", "-b -1", "--shortcut", "--max-steps 9", "--max-value 9", "--rule n"]
    {
        collatz(&format!("verify 1 9 {flag}")).fails(2, "3n+1 alone");
    }
}

/// With `-p 1` every step divides by 1, so every start is a cycle of its own.
#[test]
fn endless_cycles_stop_at_a_stated_limit() {
    collatz("cycles 1 1e12 -p 1").fails(1, "limit of 250000 cycles");
}

/// A class record is the least start that reaches 1 in a given number of steps. The expected values
/// are from OEIS A033491.
#[test]
fn class_records_come_in_order_of_steps() {
    assert!(
        collatz("records 99 --by class --format csv")
            .ok()
            .starts_with("start,steps\n1,0\n2,1\n4,2\n8,3\n16,4\n5,5\n")
    );
    assert!(collatz("records 1e7 --by class").ok().ends_with("\n8400511: 685\n"));
    assert_eq!(collatz("records 4 --by class -a 5").ok(), "1: 0\n2: 1\n4: 2\n3: 5\n");
}
