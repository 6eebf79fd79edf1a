//! Tests how `collatz steps` reads its starts from a file.
//!
//! The files come in many layouts. Some of them are the output of other `collatz` commands.

use crate::shell::{Run, Shell, collatz};

/// A file in which each number has a label. The starts are 27 and 97.
const LABELS: &str = "n:27 steps:111\nn:97 steps:118\n";
/// A file with a whole trajectory on each line. The starts are 3 and 4.
const LIST_ON_EACH_LINE: &str = "[3, 10, 5, 16, 8, 4, 2, 1]\n[4, 2, 1]\n";

/// Runs `collatz steps` with `flags` on a file that holds `text`.
fn read(text: &str, flags: &str) -> Run {
    let shell = Shell::new();
    shell.write("starts.txt", text);
    shell.run(&format!("steps --file starts.txt --format csv {flags}"))
}

/// Checks that `run` succeeded, and returns the starts in its CSV output, separated by spaces.
#[track_caller]
fn starts(run: Run) -> String {
    let out = run.ok();
    out.lines().skip(1).map(|row| row.split(',').next().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_file_with_one_sensible_reading_gives_it() {
    let log = "n= 1,412,987,847   t= 1,000\nn= 4,890,328,815   t= 1,131\n";
    let boxed = "+-------+-------+\n| start | steps |\n+-------+-------+\n\
                 | 27    | 111   |\n| 97    | 118   |\n+-------+-------+\n";
    let objects = "{\"start\":\"27\",\"steps\":111}\n{\"start\":97,\"steps\":118}\n";
    let cases = [
        (log, "--column 2", "1412987847 4890328815"),
        ("{27, 97, 871}\n", "", "27 97 871"),
        ("[127 255 511]\n", "", "127 255 511"),
        ("[1]   27   97  871\n[4] 6171\n", "", "27 97 871 6171"),
        ("1, 2, 3, 6, 7, 9,\n18, 25, 27\n", "", "1 2 3 6 7 9 18 25 27"),
        ("\"start\" \"steps\"\n\"1\" 27 111\n\"2\" 97 118\n", "--column start", "27 97"),
        (objects, "--column start", "27 97"),
        ("27: 111\n97: 118\n", "--column 1", "27 97"),
        ("V1,V2\n27,111\n97,118\n", "--column 1", "27 97"),
        (boxed, "--column start", "27 97"),
    ];
    for (text, flags, expected) in cases {
        assert_eq!(starts(read(text, flags)), expected, "{text}");
    }
}

#[test]
fn files_that_invite_a_wrong_guess_give_the_right_starts() {
    let markdown =
        "Some starts:\n\n| n | steps |\n|---|---|\n| 27 | 111 |\n| 97 | 118 |\n\nThat is 2.\n";
    let escaped_key = r#"[{"n\u00famero": 27}, {"n\u00famero": 97}]"#;
    let cases = [
        ("n\n8,544\n9,100\n", "--column n", "8544 9100"),
        ("name,start\na,27\nb,97\nTotal,124\n", "--column start", "27 97"),
        ("n,steps\n27,111\nn,steps\n97,118\n", "--column n", "27 97"),
        (markdown, "--column n", "27 97"),
        (escaped_key, "--column número", "27 97"),
    ];
    for (text, flags, expected) in cases {
        let run = read(text, flags);
        assert_eq!(run.err, "");
        assert_eq!(starts(run), expected, "{text}");
    }
}

#[test]
fn a_file_that_could_mean_something_else_is_refused_before_any_wrong_start() {
    let log =
        "Runs\nRun for start: 4 gives: [4, 2, 1]\nRun for start: 5 gives: [5, 16, 8, 4, 2, 1]\n";
    let cases = [
        ("- 27\n- 97\n", "", "may be a bullet"),
        ("837799 - 525\n626331 - 509\n", "", "a range or a pair"),
        (log, "--column 4", "its number of cells"),
        ("in:27,top:9232\n", "--column in", "--pattern"),
        (LABELS, "", "--pattern"),
        (LIST_ON_EACH_LINE, "", "--pattern"),
        ("[NaN, 97, 871]\n", "", "--pattern"),
        ("27 97\n871 6171\n", "", "choose one with --column"),
    ];
    for (text, flags, cause) in cases {
        assert_eq!(read(text, flags).fails(2, cause).out, "", "{text}");
    }
}

#[test]
fn an_ambiguous_file_is_refused_with_the_flags_for_each_reading() {
    let cases = [
        ("27\n703 871\n", "", ["27 703871", "27 703 871"]),
        ("n\n8,544\n9,100\n", "--column 1", ["8544 9100", "8 9"]),
    ];
    for (text, flags, readings) in cases {
        let refusal = read(text, flags).fails(2, "several ways");
        let choices = refusal.err.split('`').filter(|part| part.starts_with("--delimiter"));
        let results = choices.map(|choice| starts(read(text, &format!("{flags} {choice}"))));
        assert_eq!(results.collect::<Vec<_>>(), readings);
    }
}

#[cfg(unix)]
#[test]
fn a_pattern_keeps_a_space_before_its_minus_sign() {
    let script = r"echo '2024-01-15 -27' | collatz steps --pattern ' -(\d+)'";
    assert_eq!(Shell::new().script(script).ok(), "27: 111\n");
}

#[test]
fn a_message_shortens_a_cell_and_escapes_its_control_characters() {
    let refusal = read(&format!("27\n5\u{1b}[2J{}\n", "x".repeat(9999)), "").fails(2, "line 2");
    assert!(refusal.err.len() < 999 && !refusal.err.contains('\u{1b}'), "{refusal:?}");
}

#[test]
fn a_pattern_takes_each_match_or_its_first_group() {
    let cases = [
        (LABELS, r"n:(\d+)", "27 97"),
        (LABELS, r"\d+", "27 111 97 118"),
        (LIST_ON_EACH_LINE, r"^\[(\d+)", "3 4"),
        ("-17 5 -1", r"-1\d*", "-17 -1"),
    ];
    for (text, pattern, expected) in cases {
        let run = read(text, &format!("--pattern {pattern}"));
        assert_eq!(run.err, "");
        assert_eq!(starts(run), expected);
    }
    read(LABELS, "--pattern n:(").fails(2, "regular expression");
    read(LABELS, "--pattern x").fails(2, "nothing in it matches");
    read(LABELS, r"--pattern \d+ --column 1").fails(2, "cannot be used with");
    collatz(r"steps 27 --pattern \d+").fails(2, "add --file");
}

#[test]
fn the_command_reads_its_own_output_in_every_format() {
    let cases = [
        ("steps 27 1,000 2^10 -5 0", "start", "27 1000 1024 -5 0"),
        ("steps 27 703 -5 --peak", "start", "27 703 -5"),
        ("range -1 3", "start", "-1 0 1 2 3"),
        ("range 100 102 --peak", "start", "100 101 102"),
        ("records 30", "start", "1 2 3 6 7 9 18 25 27"),
        ("records 30 --by peak", "start", "1 2 3 7 15 27"),
        ("longest 1 1000", "start", "871"),
        ("sequence 3", "value", "3 10 5 16 8 4 2 1"),
    ];
    for (command, name, expected) in cases {
        for (format, column) in [("text", "1"), ("csv", name), ("json", name)] {
            let output = collatz(&format!("{command} --format {format}")).ok();
            let run = read(&output, &format!("--column {column}"));
            assert_eq!(run.err, "");
            assert_eq!(starts(run), expected, "{output}");
        }
    }
}

#[test]
fn the_exceptions_of_verify_are_separate_starts() {
    for (bounds, expected) in [("-20 -1", "-1 -5 -17"), ("-5 5", "0 -1 -5"), ("1 100", "")] {
        for format in ["csv", "json"] {
            let output = collatz(&format!("verify {bounds} --format {format}")).ok();
            for column in ["exceptions", "4"] {
                let run = read(&output, &format!("--column {column}"));
                assert_eq!(run.err, "");
                assert_eq!(starts(run), expected, "{output}");
            }
        }
    }
}

#[test]
fn a_start_that_text_output_has_shortened_is_refused() {
    let output = collatz("range 2^999 2^999+1").ok();
    read(&output, "--column 1").fails(2, "--format csv");
}

#[test]
fn a_file_is_answered_up_to_its_first_bad_row() {
    let shell = Shell::new();
    shell.write("starts.csv", "id,Start\r\n1,27\r\n2,2.5\r\n3,31\r\n");
    let run = shell.run("steps --file starts.csv --column start").fails(2, "starts.csv: line 3");
    assert_eq!(run.out, "27: 111\n");
    assert_eq!(shell.run("steps --file starts.csv --format csv").fails(2, "--column").out, "");
    shell.run("steps --file missing.txt").fails(2, "missing.txt");
    shell.run("steps --file .").fails(2, "cannot");
}

#[cfg(unix)]
#[test]
fn starts_come_from_standard_input() {
    let script = "seq 6 7 | collatz steps; echo 3 | collatz steps 2 --file -";
    assert_eq!(Shell::new().script(script).ok(), "6: 8\n7: 16\n2: 1\n3: 7\n");
}
