use std::io::{self, Read};

use collatz_iter::BigInt;
use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Found, Starts, decode};
use crate::number::tests::{any_integer, grouped, seeded};

/// The starts and the notes. `flags` is a column, or `column/delimiter`.
fn read_all(source: impl Read, flags: Option<&str>) -> Result<(Vec<BigInt>, String), String> {
    let (column, delimiter) =
        flags.map_or(("", ""), |flags| flags.split_once('/').unwrap_or((flags, "")));
    let column = (!column.is_empty()).then(|| column.parse().unwrap());
    let (mut values, mut notes) = (Vec::new(), String::new());
    let take = |found| {
        match found {
            Found::Start(start) => values.push(start.value),
            Found::Note(note) => notes += &note,
        }
        Ok(())
    };
    let starts = Starts::new(decode(source).unwrap(), column.as_ref(), delimiter.parse().ok());
    starts.and_then(|starts| starts.read(take)).map_err(|error| error.to_string())?;
    Ok((values, notes))
}

fn read(source: impl Read, flags: Option<&str>) -> Result<Vec<BigInt>, String> {
    read_all(source, flags).map(|(starts, _)| starts)
}

fn encode(text: &str, encoding: u8) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => utf16(&marked, u16::to_le_bytes),
        3 => utf16(&marked, u16::to_be_bytes),
        4 => utf16(text, u16::to_le_bytes),
        5 => utf16(text, u16::to_be_bytes),
        _ => encoding_rs::WINDOWS_1252.encode(text).0.into(),
    }
}

/// A file of `rows`, with what editors and people add.
fn saved(rows: Vec<String>) -> impl Strategy<Value = Vec<u8>> {
    let fillers =
        prop::collection::vec(select(vec!["", "", "  ", "# née 27, \"x", ",,"]), rows.len());
    let title = select(vec!["", "Résultats", "Collatz starts, run 2", "3n+1 starts"]);
    (fillers, title, select(vec!["\n", "\r\n", "\r"]), any::<bool>(), 0..7u8).prop_map(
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

fn list() -> impl Strategy<Value = (Vec<u8>, Vec<BigInt>)> {
    (starts(), select(vec!["", "_", "\u{a0}", "’"])).prop_flat_map(|(starts, separator)| {
        (saved(starts.iter().map(|n| grouped(n, separator)).collect()), Just(starts))
    })
}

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
    #![proptest_config(seeded(300))]

    #[test]
    fn a_list_reads_back_however_it_was_saved((bytes, starts) in list()) {
        prop_assert_eq!(read(&bytes[..], None), Ok(starts.clone()));
        prop_assert_eq!(read(&bytes[..], Some("1")), Ok(starts));
    }

    #[test]
    fn a_table_reads_back_by_number_or_name_and_never_by_a_guess((bytes, starts) in table()) {
        prop_assert_eq!(read(&bytes[..], Some("2")), Ok(starts.clone()));
        prop_assert_eq!(read(&bytes[..], Some("DÉPART")), Ok(starts));
        prop_assert!(read(&bytes[..], None).unwrap_err().contains("--column"));
    }

    #[test]
    fn a_mistyped_row_is_reported_by_its_line(
        starts in starts(), place: prop::sample::Index, typo in "[0-9]{1,3}[g-w?]{1,3}[0-9]{0,2}|[lO][0-9]{1,3}",
    ) {
        let mut rows = starts.iter().map(BigInt::to_string).collect_vec();
        let index = place.index(rows.len());
        rows[index] = typo;
        let message = read(rows.join("\n").as_bytes(), None).unwrap_err();
        prop_assert!(message.starts_with(&format!("line {}:", index + 1)), "{}", message);
    }

    #[test]
    fn any_bytes_give_no_more_starts_than_numbers(
        text in "[0-9a,;|\\[\\]\"#\\\\ \t\r\n-]{0,40}", noise in prop::collection::vec(any::<u8>(), 0..3),
        column in prop::option::of(select(vec!["1", "2", "a"])),
    ) {
        let bytes = [&noise[..], text.as_bytes()].concat();
        let numbers = bytes.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty()).count();
        prop_assert!(read(&bytes[..], column).ok().is_none_or(|starts| starts.len() <= numbers));
    }

    #[test]
    fn a_list_on_one_line_or_in_json_reads_back_or_is_refused(
        starts in starts(), delimiter in select(vec![", ", ",", " ", "; ", "\t"]), is_pretty: bool,
    ) {
        let json = starts.iter().enumerate().map(|(at, n)| if at % 3 == 0 { format!("\"{n}\"") } else { n.to_string() });
        let json = format!("[{}]", json.format(if is_pretty { ",\n  " } else { "," }));
        prop_assert_eq!(read(json.as_bytes(), None), Ok(starts.clone()));
        let line = starts.iter().join(delimiter);
        match read(line.as_bytes(), None) {
            Ok(ours) => prop_assert_eq!(ours, starts),
            Err(error) => prop_assert!(error.contains("--delimiter"), "{}", error),
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn tables_with_labels_and_odd_rows_read_back_or_are_refused(
        rows in prop::collection::vec((prop_oneof![0..999i64, 0..2_000_000i64], 0..12usize, 0..12u8), 2..9),
        delimiter in select(vec![",", ";", "\t", " | ", ", ", "  "]),
        (has_header, by_name, is_first, in_groups) in any::<(bool, bool, bool, bool)>(),
    ) {
        // With semicolons in most rows and no header, it would be a table of another kind.
        prop_assume!(has_header || 2 * rows.iter().filter(|row| row.1 == 7).count() <= rows.len());
        let labels = ["alpha", "beta", "run 5", "2024 106", "111", "12", "\"#2\"", "1;2;3", "3,5", "a,b", "20.7", "x"];
        let row = |&(start, label, odd): &(i64, usize, u8)| {
            let protect = |cell: String| if cell.contains(delimiter.trim_end().get(..1).unwrap_or(" ")) && !delimiter.contains('|') { format!("\"{cell}\"") } else { cell };
            let cells = [grouped(&start.into(), if in_groups { "," } else { "" }), labels[label].to_owned()].map(protect);
            match (is_first, odd) {
                (true, 0) => cells[0].clone(),
                (true, _) => cells.join(delimiter),
                (false, _) => cells.iter().rev().join(delimiter),
            }
        };
        let header = if is_first { ["start", "note"] } else { ["note", "start"] }.join(delimiter);
        let lines = has_header.then_some(header).into_iter().chain(rows.iter().map(row));
        let text = lines.map(|line| if delimiter.contains('|') { format!("| {line} |") } else { line }).join("\n");
        let column = if has_header && by_name { "start" } else if is_first { "1" } else { "2" };
        let starts = rows.iter().map(|row| BigInt::from(row.0)).collect_vec();
        if let Ok((ours, notes)) = read_all(text.as_bytes(), Some(column)) {
            // Between spaces, `alpha 27` above rows of numbers has the very form of a title.
            let is_noted = !has_header && delimiter == "  " && starts.ends_with(&ours) && notes.contains("title");
            prop_assert!(ours == starts || is_noted, "{:?} from\n{}\n{}", ours, text, notes);
        }
    }
}

#[test]
fn awkward_files_give_the_right_starts() {
    let cases: &[(&str, Option<&str>, &[i64])] = &[
        ("27,111\n97,118", Some("1"), &[27, 97]),
        ("236,304", Some("1"), &[236]),
        ("Table 1\nid n\nx 973\nx 178", Some("2"), &[973, 178]),
        ("alpha 27\nx 31", Some("2"), &[27, 31]),
        ("Table 1\nbeta, \"57,167\"", Some("2"), &[57_167]),
        ("Table 1\nrun 5;65", Some("2"), &[65]),
        ("n\n1,148\n9,343\n580", Some("1"), &[1148, 9343, 580]),
        ("38 554,Ada\n20 021,run 5", Some("1"), &[38_554, 20_021]),
        ("1,371,748\n480\n42,110", Some("1"), &[1_371_748, 480, 42_110]),
        ("start\n897\n94,827\n68,703", Some("start"), &[897, 94_827, 68_703]),
        ("Collatz starts, run 2\n1 27\n2 31", Some("2"), &[27, 31]),
        ("13.8,277,run 5\n12.1,115,run 5", Some("2"), &[277, 115]),
        ("id start ratio\nalpha 2033 16,3", Some("2"), &[2033]),
        ("```text\n27\n31\n```", None, &[27, 31]),
        ("start,steps\n27,111\n97,118\n871", Some("1"), &[27, 97, 871]),
        ("start,steps\n27,111\n97\n871", Some("start"), &[27, 97, 871]),
        ("name,start\nalpha,27\nbeta,97\n2024 106,871", Some("2"), &[27, 97, 871]),
        ("start,terms\n200,100;50;25\n400,200;100;50", Some("1"), &[200, 400]),
        ("#,start\n1,27\n2,97", Some("start"), &[27, 97]),
        ("# n steps\n27 111\n97 118", Some("steps"), &[111, 118]),
        ("  6,171  261  20.7\n 77,031  350  21.6", Some("1"), &[6171, 77_031]),
        ("| n | steps |\n|---:|---:|\n| 27 | 111 |\n| 77 031 | 350 |", Some("n"), &[27, 77_031]),
        ("| n |\n|:-:|\n| 27 |\n| 6,171 |", None, &[27, 6171]),
        ("9, 97, 871, 6171", None, &[9, 97, 871, 6171]),
        ("[\n  27,\n  703,\n  \"871\"\n]", None, &[27, 703, 871]),
        ("[27,703]", None, &[27, 703]),
        ("1;27;3,5\n2;31;2,5", Some("2"), &[27, 31]),
        ("1,161 181\n2,223 182", Some("1/space"), &[1161, 2223]),
        ("27,111\n97,118", Some("/none"), &[27_111, 97_118]),
        ("27,111", Some("/comma"), &[27, 111]),
        ("a:27\nb:31", Some("2/:"), &[27, 31]),
        ("2,081,751,768,559", None, &[2_081_751_768_559]),
        ("2,081,751,768,559", Some("1"), &[2_081_751_768_559]),
        ("1,234\n27\n1 000", None, &[1234, 27, 1000]),
        ("1,234\n1,234,567", None, &[1234, 1_234_567]),
        ("2^5 - 5\n2^3 + 1", None, &[27, 9]),
        ("123\\\n456\\\r\n7\n8", None, &[1_234_567, 8]),
        ("# ends in 1\\\n27 # a record \\\n31", None, &[27, 31]),
        ("27,,\n31,,", None, &[27, 31]),
        (",start\n,27\n,31", None, &[27, 31]),
        ("27,\n31,\n41\n\u{1a}", None, &[27, 31, 41]),
        ("A006877\n27\n\u{feff}31", None, &[27, 31]),
        ("Start Value\n-----\n27", None, &[27]),
        ("Start Value\n27", Some("start value"), &[27]),
        ("Table 1\n1 27\n2 31", Some("2"), &[27, 31]),
        ("100 125\n101 126", Some("2"), &[125, 126]),
        ("1 1,000\n2 2,500", Some("2"), &[1000, 2500]),
        ("sep=;\nn;ratio\n27;3,5\n31;2,5", Some("n"), &[27, 31]),
        ("note,n\n\"two\nlines, \"\"5\"\"\",27\nRun #5,31\n5\" disk,41", Some("2"), &[27, 31, 41]),
        ("Title,,\nname,n,x\nada,27\nbob,31,y", Some("2"), &[27, 31]),
    ];
    for &(text, column, starts) in cases {
        assert_eq!(
            read(text.as_bytes(), column),
            Ok(starts.iter().map(|&n| n.into()).collect()),
            "{text}"
        );
    }
}

#[test]
fn bad_files_are_refused_with_the_line_and_the_cause() {
    let cases = [
        ("27,111\n97,118", None, "it can be read in several ways"),
        ("27,11\n97,118", None, "line 1: `27,11` has several columns"),
        ("name,start", Some("start"), "line 1: `name,start` is not a number, and no start follows"),
        ("1 -1\n2 -2", None, "it can be read in several ways"),
        (
            "27,111",
            None,
            "it can be read in several ways; say which: --delimiter none gives 27,111; --delimiter comma gives 27 | 111",
        ),
        ("27,111\n97,118\n871", Some("1"), "it can be read in several ways"),
        ("start steps\n27 111\n97 118\n871", Some("1"), "it can be read in several ways"),
        ("1,161 181\n2,223 182", Some("1"), "it can be read in several ways"),
        ("start,steps\n27,111", None, "line 2: `27,111` has several columns"),
        (
            "name,start\nalpha,27\nbeta,97\n2 rows",
            Some("start"),
            "line 4: `2 rows` has no column 2",
        ),
        ("27\n#SPILL!\n97", None, "line 2: cannot read `#SPILL!`"),
        ("2024-10\n2024-11", None, "line 1: cannot read `2024-10`: it looks like a date"),
        ("[27,\n97", None, "the array is cut short"),
        ("[27]\n97", None, "line 2: there is more after"),
        ("[[27, 111]]", None, "line 1: cannot read `[27`"),
        ("27abc\n31", None, "line 1: cannot read `27abc`"),
        ("NaN\n31", None, "line 1: cannot read `NaN`"),
        ("start\nabout 27\n31", None, "line 2: cannot read `about 27`"),
        ("27\n\nstart\n31", None, "line 3: cannot read `start`"),
        ("27\n#N/A", None, "line 2: cannot read `#N/A`"),
        ("27\r\n1.23457E+15", None, "line 2: cannot read `1.23457E+15`: it looks rounded"),
        ("27\n123\\\n", None, "line 2: the number is cut short"),
        ("27\n\"31\n41", None, "line 2: a quote is never closed"),
        ("PK\u{3}\u{4}abcdefgh\0", None, "line 1: this is not text"),
        ("hello", None, "line 1: `hello` is not a number"),
        ("# nothing", None, "there are no starts"),
        ("name,n\nada,\nbob,31", Some("2"), "line 2: cannot read ``: the cell is empty"),
        ("name,n\nada,about 27\nbob,31", Some("2"), "line 2: cannot read `about 27`"),
        ("ada,2x7\nbob,31", Some("2"), "line 1: cannot read `2x7`"),
        ("n,x\n27,a\n1,000,b", Some("n"), "line 3: it has 3 columns where the table has 2"),
        ("\"n\" \"x\"\n\"1\" 27 5", Some("n"), "line 2: it has 3 columns"),
        ("1,27\n2,31\n3", Some("2"), "line 3: `3` has no column 2"),
        ("27\n31", Some("2"), "line 1: there is only one column"),
        ("a,b\n1,2", Some("c"), "no column is named `c`; the header has: a, b"),
        ("n,N\n1,2", Some("n"), "several columns are named `n`"),
        ("1,2", Some("n"), "there is no header"),
    ];
    for (text, column, message) in cases {
        let result = read(text.as_bytes(), column);
        assert!(result.as_ref().is_err_and(|ours| ours.starts_with(message)), "{text}: {result:?}");
    }
}

#[test]
fn what_was_assumed_or_skipped_is_noted() {
    let wrapped = format!("{0}\n{0}\n123", "7".repeat(70));
    let cases = [
        (
            "id,start\nA1,27\n\"#2\",31\n#3,41\nA4,97",
            Some("start"),
            3,
            "line 4 is skipped as a comment",
        ),
        ("27\n#31\n# 41", None, 1, "line 2 is skipped as a comment"),
        ("n\n8,544\n9,100", Some("1"), 2, "`8,544` is read as columns"),
        ("- 27\n- 97", None, 2, "line 1: `-` is read as a minus sign"),
        (&wrapped, None, 3, "one number wrapped"),
        ("name,start\nalpha,27\nbeta,97\nTotal,124", Some("start"), 3, "line 4 is read as a start"),
    ];
    for (text, column, count, note) in cases {
        let (starts, notes) = read_all(text.as_bytes(), column).unwrap();
        assert!(starts.len() == count && notes.contains(note), "{text}: {starts:?} {notes}");
    }
    assert_eq!(read_all(&b"# A b-file\n1 1\n2 2\n3 3"[..], Some("2")).unwrap().1, "");
}

/// Reading on would block on a terminal.
#[test]
fn a_line_is_answered_before_the_next_is_read() {
    struct Blocking;

    impl Read for Blocking {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("read too far")
        }
    }

    for typed in ["5\n", "start\n5\n"] {
        let starts =
            Starts::new(decode(typed.as_bytes().chain(Blocking)).unwrap(), None, None).unwrap();
        let stop = |found| {
            if let Found::Start(start) = found { Err(anyhow::anyhow!("{start}")) } else { Ok(()) }
        };
        assert_eq!(starts.read(stop).unwrap_err().to_string(), "5");
    }
}
