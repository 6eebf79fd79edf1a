//! Tests the commands `sequence` and `steps`.
//!
//! `files.rs` tests how starts are read from files, and `trees.rs` tests the command `tree`.

use serde_json::{Value, json};

use crate::shell::{Shell, collatz};

#[test]
fn a_sequence_ends_where_it_is_told_to() {
    let cases = [
        ("6", "6 3 10 5 16 8 4 2 1"),
        ("5 --until below-start", "5 16 8 4"),
        ("2 --until never --max-steps 4", "2 1 4 2 1"),
        ("6 --until never --max-steps 3 --rule n/2,halt", "6 3 3 3"),
        ("-7", "-7 -20 -10 -5 -14 -7"),
        ("3 --shortcut", "3 5 8 4 2 1"),
        ("3 -b -9", "3 0"),
        ("-2 --rule k->k+1", "-2 -1 0 1"),
        ("27 --max-steps 0", "27"),
        ("4 --format csv", "step,value 0,4 1,2 2,1"),
        ("2 --format json", r#"{"step":0,"value":"2"} {"step":1,"value":"1"}"#),
    ];
    for (words, lines) in cases {
        assert_eq!(collatz(&format!("sequence {words}")).ok(), lines.replace(' ', "\n") + "\n");
    }
}

#[test]
fn text_echoes_a_start_as_typed_and_other_formats_never_do() {
    let starts = "steps 27 2,081,751,768,559 -2^2 0x0";
    assert_eq!(
        collatz(starts).ok(),
        "27: 111\n2,081,751,768,559: 1437\n-2^2: closes a cycle of length 2 after 3 steps\n\
         0x0: reaches zero after 0 steps\n"
    );
    assert_eq!(
        collatz(&format!("{starts} --format csv")).ok(),
        "start,steps,end,cycle_length\n27,111,reached,\n2081751768559,1437,reached,\n-4,3,cycle,2\n0,0,zero,\n"
    );
    let row =
        serde_json::from_str::<Value>(&collatz("steps +27.0 --peak --format json").ok()).unwrap();
    let expected = json!({"start": "27", "steps": 111, "end": "reached", "cycle_length": null,
        "odd_steps": 41, "peak": "9232", "peak_step": 77});
    assert_eq!(row, expected);
    assert_eq!(
        collatz("steps 27 --until below-start --peak").ok(),
        "27: 96 (37 odd), peak 9232 at step 77\n"
    );
}

#[test]
fn huge_starts_come_from_expressions_and_files() {
    assert_eq!(collatz("steps 2^100000-1 --threads 1").ok(), "2^100000-1: 1344926\n");
    let shell = Shell::new();
    shell.write("huge.txt", format!("1{}\n", "0".repeat(309)));
    let zeros = "0".repeat(19);
    assert_eq!(
        shell.run("steps --file huge.txt").ok(),
        format!("1{zeros}…0{zeros} (310 digits): 5385\n")
    );
}

#[test]
fn a_sequence_has_views_of_its_odd_terms_and_in_other_bases() {
    assert_eq!(collatz("sequence 6 --odd --format csv").ok(), "step,value\n1,3\n3,5\n8,1\n");
    assert_eq!(collatz("sequence 3 --odd --base 2").ok(), "11\n101\n1\n");
    assert_eq!(collatz("sequence -35 --base 36 --max-steps 1").ok(), "-z\n-2w\n");
    collatz("sequence 3 --base 37").fails(2, "from 2 to 36");
    collatz("sequence 3 --base 2 --format csv").fails(2, "--base is for text");
}

#[test]
fn numbers_are_read_as_people_write_them() {
    assert_eq!(
        collatz("steps (85*4^5-1)/3 52! 2.95×10²⁰").ok(),
        "(85*4^5-1)/3: 20\n52!: 1402\n2.95×10²⁰: 275\n"
    );
    // These three starts look like one number with spaces between its groups of digits.
    let split = collatz("steps 670 617 279");
    assert!(split.out.lines().count() == 3 && split.err.contains("type 670617279"), "{split:?}");
    assert_eq!(collatz("steps 27 97 871").err, "");
}

#[test]
fn text_shortens_long_starts_and_dot_keeps_its_strings_short() {
    for command in ["range", "longest", "highest", "cycles -p 1", "verify"] {
        let out = collatz(&format!("{command} 2^999 2^999")).ok();
        assert!(
            out.starts_with("53575430359313366047…") && out.contains("(301 digits)"),
            "{command}"
        );
    }
    assert!(collatz("tree 2^999 --depth 1").ok().len() < 200);
    let dot = collatz("tree 2^60000 --depth 1 --format dot").ok();
    // Graphviz cannot read a quoted string of more than 16,384 characters.
    assert!(dot.split('"').all(|part| part.len() < 16_384) && dot.contains("(18062 digits)"));
}
