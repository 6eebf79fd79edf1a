//! Tests that no limit, target or rule that the user did not choose changes an answer.
//!
//! The *guard* is the command's own limit on a trajectory for which the user gave none.

use crate::shell::{Run, Shell, collatz, wait_until};

const SEVEN: &str = "--rule n/2,7n+1,n/2,7n-1";
const BEAVER: &str = "--rule 3k->5k+6,3k+1->5k+9,3k+2->halt";

/// Returns each group of flags that the error of `run` suggests between backticks.
#[track_caller]
fn suggestions(run: &Run) -> Vec<&str> {
    let flags = Vec::from_iter(run.err.split('`').filter(|part| part.starts_with("--")));
    assert!(!flags.is_empty(), "{run:?}");
    flags
}

#[test]
fn a_trajectory_that_ends_gets_its_true_answer() {
    let cases = [
        (format!("longest 1e4 {SEVEN}"), "9087: 1144"),
        ("longest 1e5 -b 5101 --until repeat".into(), "93243: 2020"),
        (format!("steps 0 {BEAVER}"), "0: halted after 14 steps"),
        ("steps 1 --rule 2k->3k+2,4k+1->6k+4,4k+3->halt".into(), "1: halted after 4 steps"),
        ("steps -1 --rule k->k+1".into(), "-1: 2"),
        ("steps 3 --rule 5n+1".into(), "3: 5"),
        ("steps 27 --rule (3n+1)/2".into(), "27: 70"),
    ];
    for (words, row) in &cases {
        assert_eq!(collatz(words).ok(), format!("{row}\n"), "{words}");
    }
    let huge = collatz("steps 2^100000 -b 2^100000-3 --until repeat").ok();
    assert!(huge.contains("closes a cycle of length 100001 after"), "{huge}");
    assert_eq!(
        collatz(&format!("steps 3^9999 {SEVEN}")),
        collatz(&format!("steps 3^9999 {SEVEN} --max-steps 1e9"))
    );
}

/// The cycle of 1922 steps is in OEIS A226670.
#[test]
fn long_cycles_are_found_and_counted() {
    let cycles = collatz("cycles 1e5 -b 3299 --shortcut").ok();
    let lengths = cycles.lines().map(|line| line.split([' ', ',']).nth(2).unwrap());
    assert!(lengths.eq(["1922", "2"]), "{cycles}");
    let shares = collatz("cycles 1e5 --count --rule n/2,7n+1,n/2,7n+3").ok();
    assert!(shares.contains("(86.04%)") && shares.contains("(13.96%)"), "{shares}");
}

#[test]
fn a_refusal_names_its_start_and_flags_that_work() {
    let cases = [
        ("highest 100 -a 5", "the trajectory of 7 seems to grow for ever"),
        ("cycles 100 -a 5", "the trajectory of 7 seems to grow for ever"),
        ("records 100 -a 5 --by peak", "of 7 seems to grow"),
        ("longest 100 -a 5 --until one", "of 7 seems to grow"),
        ("histogram 100 -a 5", "5 falls into a cycle that avoids 1, and the trajectory of 7"),
        ("longest 2 99 --rule k->k+2", "the trajectory of 2 may never end"),
        ("sequence 7 -a 5", "the trajectory of 7 seems to grow for ever"),
        ("longest 100 -b 3", "3 falls into a cycle that avoids 1"),
        ("records 100 -b -1", "5 falls into a cycle that avoids 1"),
        ("records 100 -b -1 --by class", "5 falls into a cycle that avoids 1"),
        ("histogram -9 9", "-9 falls into a cycle that avoids 1"),
    ];
    for (words, cause) in cases {
        for flags in suggestions(&collatz(words).fails(2, cause)) {
            collatz(&format!("{words} {flags}")).ok();
        }
    }
    let run = collatz("longest 100 -b 3");
    assert_eq!((&*run.out, suggestions(&run)), ("", vec!["--until repeat", "--until one"]));
    assert_eq!(collatz("longest 0 9").ok(), "9: 19\n");
}

#[test]
fn the_guard_stops_a_survey_however_long_its_range() {
    collatz("highest 2^99999 -a 5").fails(2, "has passed 2^1192");
    collatz("cycles 1e30 --rule k->k+2").fails(2, "the trajectory of 1 may never end");
}

#[test]
fn the_guard_of_a_shard_suits_its_own_starts() {
    let shell = Shell::new();
    let run = shell.spawn(
        "longest 2^2000 -b 5 --until repeat --shard 2/2 --checkpoint c --checkpoint-every 0",
    );
    let next = || {
        let text = std::fs::read_to_string(shell.path("c")).ok()?;
        Some(serde_json::from_str::<serde_json::Value>(&text).unwrap()["next"].clone())
    };
    wait_until(|| next().is_some());
    let (first, mut run) = (next(), run);
    wait_until(|| next() != first || run.has_exited());
    assert_eq!(run.kill().err, "");
}

#[test]
fn a_refused_survey_goes_on_from_its_checkpoint() {
    for job in ["highest 20 -a 5", "longest 20 -a 5", "longest 20 -b 3"] {
        let shell = Shell::new();
        let refusal = shell.run(&format!("{job} --checkpoint c.json")).fails(2, "add `");
        assert!(!shell.read("c.json").contains("\"next\":\"1\""));
        // A lower limit could change what the checkpoint holds.
        shell.run(&format!("{job} --max-steps 3 --checkpoint c.json")).fails(2, "another job");
        let job = format!("{job} {}", suggestions(&refusal)[0]);
        assert_eq!(shell.run(&format!("{job} --checkpoint c.json")), shell.run(&job));
        assert_eq!(shell.run("merge c.json").ok(), shell.run(&job).out);
    }
}

#[test]
fn shards_merge_although_only_some_needed_a_limit() {
    for job in ["highest 12 -a 5", "cycles 2^70-10 2^70+9 -a 5"] {
        let (shell, mut flags) = (Shell::new(), String::new());
        for index in 1..=2 {
            let shard = format!("{job} --shard {index}/2 --checkpoint {index}");
            let run = shell.run(&shard);
            if run.status != Some(0) {
                flags = suggestions(&run)[0].to_owned();
                shell.run(&format!("{shard} {flags}")).ok();
            }
        }
        assert_eq!(shell.run("merge 1 2").ok(), shell.run(&format!("{job} {flags}")).ok());
    }
}

#[test]
fn a_printed_command_means_what_was_typed() {
    let shell = Shell::new();
    let dry_run = shell.run("records 10 50 -b 3 --dry-run").ok();
    assert_eq!(dry_run, "collatz records 10 50 -p 2 -a 3 -b 3\n");
    shell.run("records 50 --max-steps 99 --checkpoint c").ok();
    shell.run("records 10 50 --checkpoint c").fails(2, "`collatz records 10 50 --by total --max");
}

#[test]
fn a_row_says_that_the_guard_cut_it_short() {
    let run = collatz("steps 7 -a 5 --peak");
    assert!(run.err.contains("--max-steps"), "{run:?}");
    assert!(run.out.starts_with("7: cut short") && run.ok().contains("peak so far"));
    let rows = collatz("range 100 -a 5 --format csv").ok();
    assert_eq!(rows.matches(",limit,").count(), 60);
    assert!(rows.contains(collatz("steps 7 -a 5 --format csv").ok().lines().last().unwrap()));
}

#[cfg(unix)]
#[test]
fn the_beginning_of_an_endless_sequence_can_be_read() {
    assert_eq!(Shell::new().script("collatz sequence 7 -a 5 | head -n 3").ok(), "7\n36\n18\n");
}

#[test]
fn a_picture_says_what_was_cut_short() {
    let cases = [
        ("peaks 100 -a 5", "not shown: 60 starts cut short, with no known peak"),
        ("peaks 100 --max-steps 100", "not shown: 15 starts cut short"),
        ("steps 100 -a 5", "and 60 starts that got cut short"),
        ("histogram 100 -a 5", "and 60 starts that got cut short"),
        ("coral 100 -a 5", "and 60 starts that got cut short"),
        ("trajectory 7 -a 5 --log", "steps, cut short)"),
        ("trajectory 3 7 -a 5 --log", "cut short: 1 of the 2 trajectories"),
    ];
    for (words, remark) in cases {
        let shell = Shell::new();
        shell.run(&format!("plot {words} -o a.svg")).ok();
        let svg = shell.read("a.svg");
        assert!(svg.contains(remark), "{words}");
        assert!(words != "peaks 100 -a 5" || svg.matches("<circle").count() == 40);
    }
}

#[test]
fn a_tree_that_reaches_the_greatest_depth_is_an_error() {
    let shell = Shell::new();
    for command in ["tree --widths", "tree --format csv", "plot tree -o t.svg"] {
        let words = format!("{command} 0 --rule k->k-1 --max-value 1e6");
        let run = shell.run(&words).fails(2, "incomplete");
        assert_eq!(shell.files(), 0);
        shell.run(&format!("{words} {}", suggestions(&run)[0])).ok();
    }
}

#[test]
fn a_lone_formula_halves_the_even_terms() {
    let cases = [
        ("3n+1", "2 1 4"),
        ("5x-1.", "2 1 4"),
        ("(5n+1)/2", "2 1 3"),
        ("k->3k+1", "2 7 22"),
        ("f(n)=3n+1", "2 7 22"),
        ("floor(3n/2)", "2 3 4"),
    ];
    for (rule, terms) in cases {
        let run = collatz(&format!("sequence 2 --rule {rule} --until never --max-steps 2"));
        assert_eq!((&*run.err, run.out), ("", terms.replace(' ', "\n") + "\n"), "{rule}");
    }
    assert!(collatz("cycles 9 --rule k->1-k --dry-run").ok().ends_with("--rule 'k -> -k+1'\n"));
}

#[cfg(unix)]
#[test]
fn a_condition_without_an_equals_sign_is_refused() {
    Shell::new().script("collatz steps 5 --rule 'n+1 if (n-1) % 3, else 2n'").fails(2, "no `=`");
}

#[test]
fn two_numbers_with_a_dash_are_not_subtracted_if_they_look_like_a_range() {
    for words in ["steps 1-100", "sequence 1-100", "plot trajectory 1−100 -o a.svg"] {
        collatz(words).fails(2, "`collatz range 1 100`");
    }
    collatz("steps -5-10").fails(2, "`collatz range -5 10`");
    collatz("longest 1-1e6").fails(2, "as in `1 1e6`");
    assert_eq!(collatz("steps 100-1 (1-2)+2 20e-1").ok(), "100-1: 25\n(1-2)+2: 0\n20e-1: 1\n");
}

#[test]
fn a_state_file_that_could_hold_several_numbers_is_left_as_it_is() {
    let shell = Shell::new();
    for contents in ["703 871", "100,200,300", "703\u{a0}871\n", "837-274", "27 -3", "\"1,200\""] {
        shell.write("n", contents);
        shell.run("step --state n").fails(2, "several numbers");
        assert_eq!(shell.read("n"), contents);
    }
    for (contents, line) in [("1,000", "1000 → 500\n"), ("-3", "-3 → -8\n"), ("2^3-1", "7 → 22\n")]
    {
        shell.write("n", contents);
        assert_eq!(shell.run("step --state n").ok(), line);
    }
}

#[test]
fn a_run_in_a_file_goes_past_one_if_its_rule_can_halt() {
    let run = collatz("step --state n --init 1 --steps 9 --rule 2k->3k+2,4k+1->6k+4,4k+3->halt");
    assert_eq!(run.ok(), "1 → 23 in 4 steps\n");
}
