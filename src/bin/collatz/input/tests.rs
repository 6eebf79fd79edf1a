//! Tests how the starts of trajectories are read from files. The tests call the reader directly,
//! and do not run the command.
//!
//! The property tests write known starts in many layouts and read them back. The later tests list
//! example files that are easy to misread.

use std::io::{self, Read};

use clap::Parser;
use collatz_iter::BigInt;
use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::{ReadFlags, read_starts};
use crate::number::tests::{any_integer, grouped, seeded};
use crate::number::{Number, read_cell};

/// Parses flags as the command does. As in a shell, single quotes keep a value together.
fn parse_flags(text: &str) -> ReadFlags {
    #[derive(Parser)]
    struct Command {
        #[command(flatten)]
        flags: ReadFlags,
    }

    let words = text.split('\'').enumerate().flat_map(|(index, part)| match index % 2 {
        0 => part.split_whitespace().collect(),
        _ => vec![part],
    });
    Command::try_parse_from(["steps"].into_iter().chain(words)).unwrap().flags
}

/// Returns the starts that were passed on, the notes, and the error if there was one.
fn read_all(source: &[u8], flags: &str) -> (Vec<BigInt>, Vec<String>, Option<String>) {
    let (mut starts, mut notes) = (Vec::new(), Vec::new());
    let mut take = |start: Number| {
        starts.push(start.value);
        Ok(())
    };
    let result = read_starts(source, &parse_flags(flags), &mut take, &mut |note| notes.push(note));
    (starts, notes, result.err().map(|error| error.to_string()))
}

fn read(source: &[u8], flags: &str) -> Result<Vec<BigInt>, String> {
    let (starts, _, error) = read_all(source, flags);
    error.map_or(Ok(starts), Err)
}

fn big(starts: &[i64]) -> Vec<BigInt> {
    starts.iter().map(|&start| start.into()).collect()
}

/// Encodes `text` in UTF-8, or with a byte-order mark in UTF-8 or either kind of UTF-16.
fn encode(text: &str, encoding: u8) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => utf16(&marked, u16::to_le_bytes),
        _ => utf16(&marked, u16::to_be_bytes),
    }
}

/// Generates a file of `rows`, with the titles, blank lines and encodings that real files have.
fn saved(rows: Vec<String>) -> impl Strategy<Value = Vec<u8>> {
    let fillers =
        prop::collection::vec(select(vec!["", "", "  ", "# née 27, \"x", ",,"]), rows.len());
    let title = select(vec!["", "Résultats", "Collatz starts, run 2", "3n+1 starts"]);
    (fillers, title, select(vec!["\n", "\r\n", "\r"]), any::<bool>(), 0..4u8).prop_map(
        move |(fillers, title, end, last_end, encoding)| {
            let lines = fillers.into_iter().interleave(rows.iter().map(String::as_str));
            let text = [title].into_iter().chain(lines).join(end) + if last_end { end } else { "" };
            encode(&text, encoding)
        },
    )
}

fn starts() -> impl Strategy<Value = Vec<BigInt>> {
    prop::collection::vec(prop_oneof![any_integer(), (0..2000).prop_map(BigInt::from)], 1..90)
}

/// Generates a file with one start on each line. Also returns the starts.
fn list() -> impl Strategy<Value = (Vec<u8>, Vec<BigInt>)> {
    (starts(), select(vec!["", "_", "\u{a0}", "’"])).prop_flat_map(|(starts, separator)| {
        (saved(starts.iter().map(|n| grouped(n, separator)).collect()), Just(starts))
    })
}

/// Generates a table that has a header, and holds starts in its second column. Also returns the
/// starts.
fn table() -> impl Strategy<Value = (Vec<u8>, Vec<BigInt>)> {
    (starts(), select(vec![",", ", ", ";", "\t", " ", "   "]), any::<[bool; 2]>()).prop_flat_map(
        |(starts, delimiter, [named, quoted])| {
            let row = |(index, n): (usize, &BigInt)| {
                let label = if named { format!("row{index}") } else { index.to_string() };
                let cell = if quoted { format!("\"{}\"", grouped(n, ",")) } else { n.to_string() };
                [label, cell, "é".to_owned()].join(delimiter)
            };
            let header = ["id", "Départ", "note"].join(delimiter);
            (
                saved([header].into_iter().chain(starts.iter().enumerate().map(row)).collect()),
                Just(starts),
            )
        },
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_list_reads_back_however_it_was_saved((bytes, starts) in list()) {
        prop_assert_eq!(read(&bytes[..], ""), Ok(starts.clone()));
        prop_assert_eq!(read(&bytes[..], "--column 1"), Ok(starts));
    }

    #[test]
    fn a_table_reads_back_by_number_or_name_and_never_by_a_guess((bytes, starts) in table()) {
        prop_assert_eq!(read(&bytes[..], "--column 2"), Ok(starts.clone()));
        prop_assert_eq!(read(&bytes[..], "--column DÉPART"), Ok(starts));
        prop_assert!(read(&bytes[..], "").is_err());
    }

    #[test]
    fn a_mistyped_row_is_reported_by_its_line(
        starts in starts(), place: prop::sample::Index, typo in "[0-9]{1,3}[g-w?]{1,3}[0-9]{0,2}|[lO][0-9]{1,3}",
    ) {
        let mut rows = starts.iter().map(BigInt::to_string).collect_vec();
        let index = place.index(rows.len());
        rows[index] = typo;
        let message = read(rows.join("\n").as_bytes(), "").unwrap_err();
        prop_assert!(message.starts_with(&format!("line {}:", index + 1)), "{}", message);
    }

    #[test]
    fn any_bytes_give_no_more_starts_than_numbers(
        text in "[0-9a,;:|\\[\\]{}()<>\"'#é\\\\ \t\r\n-]{0,40}", noise in prop::collection::vec(any::<u8>(), 0..3),
        flags in select(vec!["", "--column 1", "--column 2", "--column a"]),
    ) {
        let bytes = [&noise[..], text.as_bytes()].concat();
        let numbers = bytes.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty()).count();
        prop_assert!(read(&bytes[..], flags).ok().is_none_or(|starts| starts.len() <= numbers));
    }

    #[test]
    fn a_list_on_one_line_or_in_json_reads_back_or_is_refused(
        starts in starts(), delimiter in select(vec![", ", ",", " ", "; ", "\t"]), is_pretty: bool,
    ) {
        let json = starts.iter().enumerate().map(|(at, n)| if at % 3 == 0 { format!("\"{n}\"") } else { n.to_string() });
        let json = format!("[{}]", json.format(if is_pretty { ",\n  " } else { "," }));
        prop_assert_eq!(read(json.as_bytes(), ""), Ok(starts.clone()));
        let line = starts.iter().join(delimiter);
        match read(line.as_bytes(), "") {
            Ok(ours) => prop_assert_eq!(ours, starts),
            Err(error) => prop_assert!(error.contains("`--delimiter "), "{}", error),
        }
    }
}

/// A generated file, the starts that it holds, and the flags that a user would give to read it.
#[derive(Clone, Debug)]
struct KnownFile {
    text: String,
    flags: String,
    starts: Vec<BigInt>,
}

/// Generates starts of similar sizes. Three-digit starts are generated often, because they are
/// easily mistaken for parts of a longer number such as `127,255`.
fn similar_starts() -> impl Strategy<Value = Vec<BigInt>> {
    let ranges = vec![100..1000i64, 1..1000, 1..10_000, -999..1000, 1..2_000_000, 1..1 << 40];
    let lengths = vec![2..5, 2..5, 2..12, 60..70];
    (select(ranges), select(lengths))
        .prop_flat_map(|(range, length)| prop::collection::vec(range.prop_map_into(), length))
}

/// Generates a list that may be in brackets and may span several lines.
fn known_list() -> impl Strategy<Value = KnownFile> {
    let forms = select(vec!["_", "[_]", "{_}", "(_)", "<_>", "array([_])", "x = [_];", "[\n_\n]"]);
    let separators = select(vec![", ", ",", " ", "  ", "; ", "\t"]);
    (similar_starts(), forms, separators, select(vec![1, 2, 3, 5, 100])).prop_map(
        |(starts, form, separator, per_line)| {
            let mut lines = starts.chunks(per_line).map(|line| line.iter().join(separator));
            let text = form.replace('_', &lines.join(&format!("{}\n", separator.trim_end())));
            KnownFile { text, flags: String::new(), starts }
        },
    )
}

/// Generates a log file. Some lines end in a remark, and the digits of the numbers may be grouped.
fn known_log() -> impl Strategy<Value = KnownFile> {
    // `N` stands for the start, and `T` for another number.
    let forms = select(vec![
        "n= N   t= T",
        "n = N, t = T",
        "N: T",
        "N - T",
        "N -> T",
        "N T",
        "N, T",
        "N\tT",
        "N (T)",
        "N takes T steps",
        "record N with T steps",
        "* N",
        "- N",
        "T) N",
        "n:N t:T",
    ]);
    let others = prop::collection::vec((1..2000i64, prop::bool::weighted(0.2)), 70);
    (similar_starts(), forms, select(vec!["", ",", " "]), others, any::<bool>()).prop_map(
        |(starts, form, separator, others, gives_column)| {
            let mut lines = starts.iter().zip(others).map(|(start, (other, has_remark))| {
                let line = form.replace('N', &grouped(start, separator));
                line.replace('T', &grouped(&other.into(), separator))
                    + if has_remark { " (best)" } else { "" }
            });
            let column = form.split_whitespace().position(|word| word.contains('N')).unwrap() + 1;
            // Without a flag, rows such as `5 1` and `7 1 100` are the same text as a list.
            let gives_column = gives_column || (form, separator) == ("N T", " ");
            let flags = if gives_column { format!("--column {column}") } else { String::new() };
            KnownFile { text: lines.join("\n"), flags, starts }
        },
    )
}

/// Generates a table of two columns, with labels that look like numbers or hold delimiters.
fn known_table() -> impl Strategy<Value = KnownFile> {
    let labels = select(vec![
        "alpha", "run 5", "2024 106", "111", "12", "\"#2\"", "1;2;3", "3,5", "a,b", "20.7", "x",
    ]);
    let labels = prop::collection::vec((labels, prop::bool::weighted(0.1)), 70);
    let delimiters = select(vec![",", ";", "\t", " | ", ", ", "  "]);
    let headers = select(vec![None, Some(["start", "note"]), Some(["V1", "V2"])]);
    (similar_starts(), labels, delimiters, headers, any::<[bool; 4]>()).prop_map(
        |(starts, labels, delimiter, header, [by_name, is_first, in_groups, has_row_names])| {
            let special = delimiter.trim().chars().next().unwrap_or(' ');
            let quote = |cell: &str| match cell.contains(special) {
                true => format!("\"{cell}\""),
                false => cell.to_owned(),
            };
            let join = |start: &str, label: &str| match is_first {
                true => format!("{}{delimiter}{}", quote(start), quote(label)),
                false => format!("{}{delimiter}{}", quote(label), quote(start)),
            };
            let name = header.filter(|_| by_name).map(|[name, _]| name);
            let rows =
                starts.iter().zip(labels).zip(1..).map(|((start, (label, is_short)), row)| {
                    let start = grouped(start, if in_groups { "," } else { "" });
                    if name.is_some() && has_row_names {
                        format!("\"{row}\"{delimiter}{}", join(&start, label))
                    } else if is_first && is_short {
                        quote(&start)
                    } else {
                        join(&start, label)
                    }
                });
            let lines = header.map(|[start, note]| join(start, note)).into_iter().chain(rows);
            let mut lines = lines.map(|it| if special == '|' { format!("| {it} |") } else { it });
            let column = name.unwrap_or(if is_first { "1" } else { "2" });
            KnownFile { text: lines.join("\n"), flags: format!("--column {column}"), starts }
        },
    )
}

fn known_file() -> impl Strategy<Value = KnownFile> {
    prop_oneof![known_list(), known_log(), known_table()]
}

/// Returns each piece of advice in `message`. A piece of advice suggests some flags, and promises
/// that they give certain starts.
fn advice_in(message: &str) -> Vec<(&str, Vec<BigInt>)> {
    let quoted_and_after = message.split('`').skip(1).tuples();
    let advice = quoted_and_after.filter_map(|(flags, after): (&str, &str)| {
        let starts = after.strip_prefix(" gives ").filter(|_| flags.starts_with("--"))?;
        let starts = starts.lines().next()?.trim_end_matches(", and ").split(" | ");
        Some((flags, starts.map_while(|start| Some(read_cell(start).ok()?.value)).collect()))
    });
    advice.collect()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_file_gives_the_right_starts_or_is_refused(file in known_file()) {
        let (starts, _, error) = read_all(file.text.as_bytes(), &file.flags);
        match error {
            None => prop_assert_eq!(starts, file.starts),
            Some(_) => prop_assert!(file.starts.starts_with(&starts), "{:?}", starts),
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn advice_gives_the_starts_that_it_promises(file in known_file()) {
        // The reader checks its advice only against the first rows of a file. In a long file, a
        // later row may need other flags.
        if file.starts.len() >= 60 {
            return Ok(());
        }
        let message = read(file.text.as_bytes(), &file.flags).err().unwrap_or_default();
        for (flags, promised) in advice_in(&message) {
            let flags = format!("{} {flags}", file.flags);
            let starts = read(file.text.as_bytes(), &flags).map_err(TestCaseError::fail)?;
            let has_promised = promised.is_empty() || starts.windows(promised.len()).contains(&promised[..]);
            prop_assert!(has_promised, "{} gave {:?} after {}", flags, starts, message);
        }
    }

    #[test]
    fn a_list_is_read_or_else_advice_gives_all_its_starts(file in known_list()) {
        let Err(message) = read(file.text.as_bytes(), "") else { return Ok(()) };
        let mut suggested = message.split('`').filter(|part| part.starts_with("--"));
        let works = |flags| read(file.text.as_bytes(), flags).as_ref() == Ok(&file.starts);
        prop_assert!(suggested.any(works), "{}", message);
    }

    #[test]
    fn plain_files_are_read_without_a_note(starts in similar_starts(), offset in 0..3usize) {
        let lines = |line: &dyn Fn(usize, &BigInt) -> String| {
            starts.iter().enumerate().map(|(index, start)| line(index + offset, start)).join("\n")
        };
        let csv = lines(&|index, start| format!("{index},{start},{}", 100 + index));
        let files = [
            (lines(&|_, start| start.to_string()), ""),
            (format!("id,start,steps\n{csv}"), "--column start"),
            (format!("# A b-file\n{}", lines(&|index, start| format!("{index} {start}"))), "--column 2"),
        ];
        for (text, flags) in files {
            prop_assert_eq!(read_all(text.as_bytes(), flags), (starts.clone(), vec![], None));
        }
    }
}

#[test]
fn awkward_files_give_the_right_starts() {
    let cases: &[(&str, &str, &[i64])] = &[
        ("27,111\n97,118", "--column 1 --delimiter comma", &[27, 97]),
        ("Table 1\nid n\nx 973\nx 178", "--column n", &[973, 178]),
        ("alpha 27\nx 31", "--column 2", &[27, 31]),
        ("Table 1\nbeta, \"57,167\"", "--column 2 --skip 1", &[57_167]),
        ("Table 1\nrun 5;65", "--column 2", &[65]),
        ("n\n1,148\n9,343\n580", "--column 1", &[1148, 9343, 580]),
        ("38 554,Ada\n20 021,run 5", "--column 1 --delimiter comma", &[38_554, 20_021]),
        ("1,371,748\n480\n42,110", "--column 1", &[1_371_748, 480, 42_110]),
        ("start\n897\n94,827\n68,703", "--column start", &[897, 94_827, 68_703]),
        ("13.8,277,run 5\n12.1,115,run 5", "--column 2 --delimiter ,", &[277, 115]),
        ("id start ratio\nalpha 2033 16,3", "--column start", &[2033]),
        ("```text\n27\n31\n```", "", &[27, 31]),
        ("start,steps\n27,111\n97,118\n871", "--column 1", &[27, 97, 871]),
        ("start,steps\n27,111\n97\n871", "--column start", &[27, 97, 871]),
        ("name,start\nalpha,27\nbeta,97\n2024 106,871", "--column 2", &[27, 97, 871]),
        ("start,terms\n200,100;50;25\n400,200;100;50", "--column 1", &[200, 400]),
        ("#,start\n1,27\n2,97", "--column start", &[27, 97]),
        ("# n steps\n27 111\n97 118", "--column steps", &[111, 118]),
        ("  6,171  261  20.7\n 77,031  350  21.6", "--column 1", &[6171, 77_031]),
        ("| n | steps |\n|---:|---:|\n| 27 | 111 |\n| 77 031 | 350 |", "--column n", &[27, 77_031]),
        ("| n |\n|:-:|\n| 27 |\n| 6,171 |", "", &[27, 6171]),
        ("9, 97, 871, 6171", "", &[9, 97, 871, 6171]),
        ("[\n  27,\n  703,\n  \"871\"\n]", "", &[27, 703, 871]),
        ("[27,703]", "", &[27, 703]),
        ("1;27;3,5\n2;31;2,5", "--column 2", &[27, 31]),
        ("1,161 181\n2,223 182", "--column 1 --delimiter space", &[1161, 2223]),
        ("27,111\n97,118", "--delimiter none", &[27_111, 97_118]),
        ("27,111", "--delimiter comma", &[27, 111]),
        ("a:27\nb:31", "--column 2 --delimiter :", &[27, 31]),
        ("2,081,751,768,559", "", &[2_081_751_768_559]),
        ("1,234\n27\n1 000", "--delimiter none", &[1234, 27, 1000]),
        ("1,234\n1,234,567", "--column 1", &[1234, 1_234_567]),
        ("2^5 - 5\n2^3 + 1", "", &[27, 9]),
        ("123\\\n456\\\r\n7\n8", "", &[1_234_567, 8]),
        ("# ends in 1\\\n27 # a record \\\n31", "", &[27, 31]),
        ("27,,\n31,,", "", &[27, 31]),
        (",start\n,27\n,31", "", &[27, 31]),
        ("27,\n31,\n41\n\u{1a}", "", &[27, 31, 41]),
        ("A006877\n27\n\u{feff}31", "", &[27, 31]),
        ("Start Value\n-----\n27", "", &[27]),
        ("Start Value\n27", "--column 'start value'", &[27]),
        ("100 125\n101 126", "--column 2", &[125, 126]),
        ("1 1,000\n2 2,500", "--column 2 --delimiter space", &[1000, 2500]),
        ("sep=;\nn;ratio\n27;3,5\n31;2,5", "--column n", &[27, 31]),
        (
            "note,n\n\"two\nlines, \"\"5\"\"\",27\nRun #5,31\n5\" disk,41",
            "--column 2",
            &[27, 31, 41],
        ),
        ("\"\",\"V1\",\"V2\"\n\"1\",27,111", "--column 2", &[27]),
        ("   start  steps\n0     27    111\n1     97    118", "--column start", &[27, 97]),
        ("┌────┬───┐\n│ n  │ t │\n├────┼───┤\n│ 27 │ 5 │\n└────┴───┘", "--column n", &[27]),
        ("starts <- c(27, 97,\n  871)", "", &[27, 97, 871]),
        ("x = [47\t4891];", "", &[47, 4891]),
        ("start\n1 127\n2 197", "--column start", &[1127, 2197]),
        ("[12 345]", "--delimiter none", &[12_345]),
        ("// exported 2024-05-19\n{\"n\": 27}", "--column n", &[27]),
        ("[27. 97.]", "", &[27, 97]),
        ("(2^5-1)\n(3+4)*2", "", &[31, 14]),
        ("Starts (2024)\n27", "", &[27]),
        ("Starts(2024)\n27", "", &[27]),
        ("[\n {\n  \"n\": 27,\n  \"s\": \"]\\\"\"\n },\n {\"N\": 97}\n]", "--column n", &[27, 97]),
        (r#"{"run": 5, "starts": [27, 97]}"#, "--column starts", &[27, 97]),
        ("{\"n\": 9007199254740993}", "--column 1", &[9_007_199_254_740_993]),
        ("2024 survey\n27", "--skip 1", &[27]),
        ("a=27 b=5\n# a=31\nnone\nc=1,234", r"--pattern a=(\d+)|c=([\d,]+)", &[27, 31, 1234]),
        ("say \"27\n-5 2^5", r"--pattern -?\d+(?:\^\d+)?", &[27, -5, 32]),
        (
            "Start: 8,400,511  Steps: 685\nStart: 63,728,127  Steps: 949",
            "--column 2",
            &[8_400_511, 63_728_127],
        ),
        ("n= 27 t= 111\nn= 3,700,892,032,993 t= 9", "--column 2", &[27, 3_700_892_032_993]),
        ("77,031 takes 350 steps\n837,799 takes 524 steps (new)", "--column 1", &[77_031, 837_799]),
        (
            "703,170,250 ms\n871,178,310 ms\n27,111,9 ms",
            "--column 1 --delimiter comma",
            &[703, 871, 27],
        ),
        (
            "1,703,170 steps,new record\n2,871,178 steps,tie",
            "--column 2 --delimiter comma",
            &[703, 871],
        ),
        (
            "Start 3,700,892: 685 steps\nStart 63,728,127: 949 steps",
            "--column 2",
            &[3_700_892, 63_728_127],
        ),
        ("Start: 9,110, Steps: 480\nStart: 5,647, Steps: 493", "--column 2", &[9110, 5647]),
        (r#"{"a": {"n": 1}, "b": {"n": 2}}"#, "--column n", &[1, 2]),
        (r#"{"n": {"0": 27, "1": 97}}"#, "--column n", &[27, 97]),
        ("2^5 - 5: 111\n97: 118", "--column 1", &[27, 97]),
        ("837799 - 525\n27 - 111", "--column 1", &[837_799, 27]),
        ("start steps\n1 27 111\n2 97 118", "--column start", &[27, 97]),
        (
            "| x | **n** |\n|-|-|\n| a | 27 |\n| b | 97 |\n| **Total** | 124 |",
            "--column n",
            &[27, 97],
        ),
        ("Results for 1 to 100\nn steps\n27  111", "--column 1", &[27]),
        ("N,3N+1\n7,22", "--column 1", &[7]),
        ("1.000000000000000000e+18", "", &[1_000_000_000_000_000_000]),
        ("run 5,127,255\nrun 6,7,8", "--column 2 --delimiter comma", &[127, 7]),
        ("27: 111 at 12:30\n97: 118 at 12:31", "--column 1", &[27, 97]),
        ("7,  16   52\n9,  19   52", "--column 3", &[52, 52]),
        ("x,5x+1\n7,36\n9,46", "--column 1", &[7, 9]),
        ("x,5x+1\n7,36\n9,46", "--column 2", &[36, 46]),
        (r#"{"nodes":[{"id":27},{"id":97}],"links":[{"to":82}]}"#, "--column id", &[27, 97]),
        (r#"{"links":[{"to":82}],"nodes":[{"id":27},{"id":97}]}"#, "--column id", &[27, 97]),
        (r#"{"hits":[{"n":27},{"n":97}]}"#, "--column hits", &[27, 97]),
        ("2.700000000000000000e+01\n1.2345678901234567e+16", "", &[27, 12_345_678_901_234_567]),
        ("Title,,\nname,n,x\nada,27\nbob,31,y", "--column 2", &[27, 31]),
    ];
    for &(text, flags, starts) in cases {
        assert_eq!(read(text.as_bytes(), flags), Ok(big(starts)), "{text}");
    }
}

#[test]
fn bad_files_are_refused_with_the_line_and_the_cause() {
    let cases = [
        ("27,111\n97,118", "", "line 1: it can be read in several ways"),
        ("27,111\n97,118", "--column 1", "line 1: it can be read in several ways"),
        ("27,11\n97,118", "", "line 1: it has several columns"),
        ("name,start", "--column start", "there are no starts"),
        ("1 -1\n2 -2", "", "line 1: it has several columns"),
        ("100: 1\n100: 1 100", "", "line 1: cannot read `100: 1`"),
        (
            "27,111",
            "",
            "line 1: it can be read in several ways: `--delimiter none` gives 27,111, and `--delimiter comma` gives 27 | 111",
        ),
        ("start steps\n27 111\n97 118\n871", "--column 1", "line 2: it can be read in several"),
        ("1,161 181\n2,223 182", "--column 1", "line 1: a space may stand inside a number"),
        ("1,703,170 steps,new\n2,871,178 steps,tie", "--column 2", "line 1: a comma may stand"),
        ("Table 1\n1 27\n2 31", "--column 2", "line 1: the first row may be a title"),
        ("n= 27 t= 111\nn= 4,890,328,815 t= 9 *", "--column 2", "line 2: its number of cells is 5"),
        ("n,x\n27,a\n97,b\n125,Total", "--column n", "line 4: it is labelled as a total"),
        ("ada,,5\nbob,31,6", "--column 2", "line 2: the row above it has a number"),
        ("start,steps\n27,111", "", "line 2: it has several columns"),
        ("name,start\nalpha,27\nbeta,97\n2 rows", "--column start", "line 4: it has no column 2"),
        ("27\n#SPILL!\n97", "", "line 2: cannot read `#SPILL!`"),
        ("2024-10\n2024-11", "", "line 1: cannot read `2024-10`: it may be a date"),
        ("[27,\n97", "", "the list is cut short"),
        ("[27]\n97", "", "line 2: there is more after"),
        ("[[27, 111]]", "", "line 1: cannot read `[[27"),
        ("27abc\n31", "", "line 1: cannot read `27abc`"),
        ("NaN\n31", "", "line 1: cannot read `NaN`"),
        ("27\n\nstart\n31", "", "line 3: cannot read `start`"),
        ("27\n#N/A", "", "line 2: cannot read `#N/A`"),
        ("27\r\n1.23457E+15", "", "line 2: cannot read `1.23457E+15`: it looks rounded"),
        (
            "1.2345678901234568e+16",
            "",
            "line 1: cannot read `1.2345678901234568e+16`: it looks rounded",
        ),
        (
            "1.2345678901234567e19",
            "",
            "line 1: cannot read `1.2345678901234567e19`: it looks rounded",
        ),
        ("best: 0:27 len: 111\nbest: 0:97 len: 118", "--column 2", "line 1: cannot read `0:27`"),
        (
            r#"{"hits":[{"n":27,"steps":111}]}"#,
            "--column hits",
            "line 1: the chosen key holds an object with several keys",
        ),
        (r#"{"a":[{"m":5},{"n":27}]}"#, "--column n", "line 1: an object lacks the chosen key"),
        ("{'n': 27}", "--column n", "no row has a cell `n`"),
        ("27\n123\\\n", "", "line 2: the number is cut short"),
        ("27\n\"31\n41", "", "line 2: a quote is never closed"),
        ("PK\u{3}\u{4}abcdefgh\0", "", "line 1: this is not text"),
        ("hello", "", "there are no starts; the first row is `hello`"),
        ("# nothing", "", "there are no starts"),
        ("name,n\nada,\nbob,31", "--column n", "line 2: cannot read ``: the cell is empty"),
        ("name,n\nada,about 27\nbob,31", "--column n", "line 2: cannot read `about 27`"),
        ("ada,2x7\nbob,31", "--column 2", "line 1: cannot read `2x7`"),
        (
            "n,x\n27,a\n1,000,b",
            "--column n",
            "line 3: its number of cells is 3, but the table has 2",
        ),
        ("l27,ada\n31,bob", "--column 1", "line 1: cannot read `l27"),
        ("[1] 27 97\n871", "", "line 2: it lacks a position"),
        (
            "{\"n\": 27}",
            "",
            "line 1: it holds JSON objects; choose a key with --column; the outer keys are: n",
        ),
        ("{\"n\": 27}\n{\"m\": 5}", "--column n", "line 2: an object lacks the chosen key"),
        ("{\"n\": null}", "--column n", "line 1: cannot read `null`"),
        (r#"{"n": 1, "x": [{"n": 2}]}"#, "--column n", "line 1: the key n occurs in several"),
        ("start steps time\n1 0 3 ms\n2 1 4 ms", "--column start", "line 2: its number of cells"),
        ("n;steps\n27;111;5\n97;118;6", "--column n", "line 2: its number of cells"),
        ("1 2^64 - 1", "--column 2", "line 1: a space may stand inside a number"),
        ("rank,n\n#1,27\n3,7", "--column n", "line 2: it may be data or a comment"),
        ("color,n\nred,27\n#ff0000,97", "--column 2", "line 3: it may be data or a comment"),
        ("n steps\n7 16", "", "line 2: it has several columns"),
        ("–5\n27", "", "line 1: cannot read `–5`"),
        ("２７\n97", "", "line 1: cannot read `２７`"),
        ("| n |\n|-|\n| 27 |\n\n2024", "--column n", "line 5: it has a number, but is outside"),
        ("[{\"n\": 27},", "--column n", "it is not valid JSON"),
        ("1000…0 (310 digits): 5", "--column 1", "line 1: cannot read `1000…0"),
        ("n\n27\n(1 row)", "", "line 3: cannot read `(1 row)`: `row)` stands where"),
        ("27", "--pattern x", "nothing in it matches --pattern 'x'"),
        ("n=2.5", "--pattern n=(.*)", "line 1: cannot read `2.5`"),
        ("1,27\n2,31\n3", "--column 2", "line 3: its number of cells is 1"),
        ("27\n31", "--column 2", "line 1: it has no column 2"),
        ("a,b\n1,2", "--column c", "no row has a cell `c`; the first row is `a,b`"),
        ("n,N\n1,2", "--column n", "line 1: several columns are named `n`"),
        ("1,2", "--column n", "no row has a cell `n`"),
    ];
    for (text, flags, message) in cases {
        let result = read(text.as_bytes(), flags);
        assert!(result.as_ref().is_err_and(|it| it.starts_with(message)), "{text}: {result:?}");
    }
}

#[test]
fn only_a_skipped_title_that_holds_a_number_gets_a_note() {
    let (starts, notes, _) = read_all(b"Results\nRun 2 of 5\nn,x\n27,a", "--column n");
    assert_eq!(starts, big(&[27]));
    assert_eq!(notes, ["line 2 is skipped as a title: Run 2 of 5"]);
}

#[test]
fn the_digits_of_a_file_in_an_old_code_page_are_intact() {
    assert_eq!(read(b"R\xe9sultats\nnom;n\nn\xe9e;27", "--column n"), Ok(big(&[27])));
}

/// On a terminal, reading the next line too early would wait for the user to type it.
#[test]
fn a_line_is_answered_before_the_next_is_read() {
    struct Blocking;

    impl Read for Blocking {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("read too far")
        }
    }

    let cases = [
        ("5\r\n", ""),
        ("start\n5\n", ""),
        ("{\"n\": 5}\n", "--column n"),
        ("n=5\n", r"--pattern \d+"),
    ];
    for (typed, flags) in cases {
        let (source, flags) = (typed.as_bytes().chain(Blocking), parse_flags(flags));
        let mut stop = |start| Err(anyhow::anyhow!("{start}"));
        assert_eq!(read_starts(source, &flags, &mut stop, &mut drop).unwrap_err().to_string(), "5");
    }
}
