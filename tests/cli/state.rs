//! Tests `collatz step`, which takes some steps of a trajectory each time it is called.
//!
//! The command keeps the current term in a *state file*. If that file does not exist, the
//! trajectory begins at the value of `--init`, or at 6 by default.

use std::fs;

use collatz_iter::{BigInt, Hailstone, Piecewise, Rule};
use itertools::{Itertools, iproduct};

use crate::shell::Shell;

const STEP: &str = "step --state n.txt";

#[test]
fn a_run_goes_from_six_to_one_and_stays_there() {
    let shell = Shell::new();
    for (term, next) in Hailstone::new(6).until_one().tuple_windows() {
        let line = shell.run("step --state n.txt --message-file message.txt").ok();
        assert_eq!(line, format!("{term} → {next}\n"));
        assert_eq!((shell.read("n.txt"), shell.read("message.txt")), (format!("{next}\n"), line));
    }
    assert!(shell.run("step --state n.txt --message-file message.txt").ok().contains("finished"));
    assert_eq!((shell.read("n.txt"), shell.read("message.txt")), ("1\n".into(), "2 → 1\n".into()));
    assert_eq!(shell.files(), 2);
}

#[test]
fn it_takes_a_start_and_a_rule() {
    let shell = Shell::new();
    assert_eq!(shell.run("step --state n.txt --init -7 -a 5").ok(), "-7 → -34\n");
    assert_eq!(shell.run("step --state n.txt --init 99 --shortcut").ok(), "-34 → -17\n");
}

#[test]
fn what_other_programs_leave_is_read() {
    let shell = Shell::new();
    // The last two begin with a byte order mark, of UTF-8 and of UTF-16.
    for contents in [&b"3\n"[..], b"3.0", b" 3 \r\n\r\n", b"\xef\xbb\xbf3", b"\xff\xfe3\0\r\0\n\0"]
    {
        shell.write("n.txt", contents);
        assert_eq!((shell.run(STEP).ok(), shell.read("n.txt")), ("3 → 10\n".into(), "10\n".into()));
    }
}

#[test]
fn a_damaged_file_is_reported_and_left_as_it_is() {
    let shell = Shell::new();
    for contents in
        [&b""[..], b"abc", b"2.5", b"3\n4\n", b"3 # mine", b"1.2E+15", b"12\0\0\0\0", b"\xff\xff"]
    {
        shell.write("n.txt", contents);
        shell.run(STEP).fails(2, "n.txt is damaged");
        assert_eq!(fs::read(shell.path("n.txt")).unwrap(), contents);
    }
}

#[test]
fn forty_runs_at_once_take_exactly_forty_steps() {
    let shell = Shell::new();
    let children = (0..40).map(|_| shell.spawn("step --state n.txt --init 27")).collect_vec();
    let lines = children.into_iter().map(|child| child.finish().ok());
    let steps = Hailstone::new(27).tuple_windows().take(40).map(|(a, b)| format!("{a} → {b}\n"));
    assert_eq!(lines.sorted().collect_vec(), steps.sorted().collect_vec());
    assert_eq!(shell.read("n.txt"), format!("{}\n", Hailstone::new(27).nth(40).unwrap()));
    assert_eq!(shell.files(), 1);
}

#[test]
fn no_step_is_taken_unless_all_can_be_written() {
    let shell = Shell::new();
    shell.write("n.txt", "3\n");
    shell.run("step --state n.txt --message-file no/message.txt").fails(1, "no/message.txt");
    shell.run("step --state n.txt --message-file ./n.txt").fails(2, "must not be the state file");
    // With a file size limit of 0, every write to a file fails.
    #[cfg(unix)]
    shell.script("ulimit -f 0; collatz step --state n.txt").fails(1, "cannot write n.txt");
    assert_eq!((shell.read("n.txt"), shell.files()), ("3\n".into(), 1));
    shell.run("step --state no/n.txt").fails(1, "cannot write");
    shell.run("step --state .").fails(1, "not a regular file");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    let script = "ln -s real n.txt; collatz step --state n.txt; chmod 640 real; collatz step --state n.txt; \
                  test -L n.txt && cat real && ls -l real | cut -c1-10";
    assert_eq!(Shell::new().script(script).ok(), "6 → 3\n3 → 10\n10\n-rw-r-----\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_step_that_cannot_be_printed_says_that_it_was_taken() {
    let shell = Shell::new();
    shell.script("collatz step --state n > /dev/full").fails(1, "the step was taken and n holds 3");
    assert_eq!(shell.read("n"), "3\n");
}

#[test]
fn many_steps_end_where_as_many_single_steps_do() {
    let rules =
        ["n/2,3n+1", "n/2,3n-1", "n->n+1", "n->n-2", "3k->5k+6,3k+1->5k+9,else:halt", "halt,n-3"];
    for (text, start, wanted) in iproduct!(rules, [-6, 0, 3, 7], [2, 7, 300]) {
        let rule: Piecewise = text.parse().unwrap();
        let terms = Hailstone::with_rule(start, &rule)
            .take_until(|n| *n == 1 && !text.contains("halt") || rule.halts(n));
        let (taken, last) = terms.take(wanted + 1).enumerate().last().unwrap();
        let shell = Shell::new();
        let line = shell.run(&format!("{STEP} --init {start} --rule {text} --steps {wanted}")).ok();
        if taken == 0 {
            assert!(line.starts_with("finished"), "{line}");
        } else {
            assert!(
                line.starts_with(&format!("{start} → {last} in {taken} step")),
                "{text}: {line}"
            );
            assert_eq!(shell.read("n.txt"), format!("{last}\n"));
        }
    }
}

#[test]
fn a_long_run_goes_on_from_its_file_and_shortens_its_line() {
    let shell = Shell::new();
    let run =
        || shell.run(&format!("{STEP} --init 8 --rule floor(3n/2) --steps 1e4 --message-file m"));
    assert!(run().ok().starts_with("8 → "));
    let line = run().ok();
    assert!(
        line.len() < 160 && line.ends_with("digits) in 10000 steps\n") && line == shell.read("m")
    );
    let expected = (0..20_000).fold(BigInt::from(8), |term, _| 3 * term / 2);
    assert_eq!(shell.read("n.txt"), format!("{expected}\n"));
}

#[cfg(unix)]
#[test]
fn other_files_are_left_alone_and_an_abandoned_lock_is_used_again() {
    let shell = Shell::new();
    for name in [".n.txt.newbackup", ".n.txt.new", ".n.txt.collatz-lock"] {
        shell.write(name, "");
    }
    shell.run(STEP).ok();
    assert_eq!(shell.script("LC_ALL=C ls -A").ok(), ".n.txt.new\n.n.txt.newbackup\nn.txt\n");
}

/// Only root may give a file away. Other users check that they can keep their own last group.
#[cfg(target_os = "linux")]
#[test]
fn the_owner_and_the_group_are_kept() {
    let script = "set -e; echo 3 > n.txt
        chown 4321:4321 n.txt 2> /dev/null || chgrp \"$(id -G | awk '{print $NF}')\" n.txt
        stat -c %u:%g n.txt; collatz step --state n.txt > /dev/null; stat -c %u:%g n.txt";
    let output = Shell::new().script(script).ok();
    let (before, after) = output.lines().collect_tuple().unwrap();
    assert_eq!(before, after);
}

#[cfg(unix)]
#[test]
fn the_message_file_is_never_the_state_file_and_never_blocks() {
    let shell = Shell::new();
    shell.script("mkdir folder; ln -s n.txt link; mkfifo fifo").ok();
    let step = |message| shell.run(&format!("{STEP} --message-file {message}"));
    for spelling in ["folder/../n.txt", "link"] {
        step(spelling).fails(2, "must not be the state file");
    }
    shell.script("echo 3 > n.txt; ln n.txt hard").ok();
    step("hard").fails(2, "must not be the state file");
    step("fifo").fails(1, "no process reads it");
    assert_eq!(shell.read("n.txt"), "3\n");
}

/// A small library makes `fchmod` fail, as it does on many network file systems.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn saves_work_where_permissions_cannot_be_changed() {
    let shell = Shell::new();
    shell.write(
        "refuse.c",
        "#include <errno.h>\nint fchmod(int f, unsigned m) { errno = EPERM; return -1; }",
    );
    let script = "set -e; cc -shared -fPIC refuse.c -o refuse.so; echo 3 > n.txt; chmod 600 n.txt
        export LD_PRELOAD=$PWD/refuse.so
        for run in 1 2; do
            collatz step --state n.txt; collatz plot tree 1 --depth 3 -o t.svg
            collatz longest 9 --checkpoint c.json
        done; stat -c %a n.txt";
    assert_eq!(shell.script(script).ok(), "3 → 10\n9: 19\n10 → 5\n9: 19\n600\n");
}
