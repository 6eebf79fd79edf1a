//! Tests how numbers are read. The three public helpers at the top of this file are also used by
//! the tests in the module `input`.

use collatz_iter::BigInt;
use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Decimal, Number, read_cell, shorten};

/// Returns a proptest configuration with a fixed seed, so that every run tries the same inputs.
/// `cases` is the number of inputs.
pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(27);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Generates integers that are up to 23 bytes long. They may have either sign.
pub fn any_integer() -> impl Strategy<Value = BigInt> {
    prop::collection::vec(any::<u8>(), 0..24).prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))
}

/// Returns `n` with `separator` between its groups of three digits, such as `-1,000`.
pub fn grouped(n: &BigInt, separator: &str) -> String {
    let digits = n.magnitude().to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(separator);
    if *n < BigInt::ZERO { format!("-{groups}") } else { groups }
}

fn read(text: &str) -> Result<BigInt, String> {
    text.parse().map(|number: Number| number.value)
}

/// Generates an expression as a tuple: its text, its value, and the precedence of its outermost
/// operator.
///
/// The precedence is 0 for a sum or a difference, 1 for a product, 2 for a negation, 3 for a power
/// and 4 for a plain number. An operand gets parentheses only if it would otherwise be parsed
/// differently.
fn any_expression() -> impl Strategy<Value = (String, BigInt, u8)> {
    let bracketed = |(text, _, precedence): &(String, BigInt, u8), min_precedence: u8| {
        if *precedence < min_precedence { format!("({text})") } else { text.clone() }
    };
    let leaf = (0..2000u32).prop_map(|n| (n.to_string(), BigInt::from(n), 4));
    leaf.prop_recursive(5, 30, 2, move |inner| {
        (inner.clone(), inner, 0..6, 0..5u32, " ?").prop_map(move |(a, b, operator, k, gap)| {
            match operator {
                0 => (format!("{}{gap}+{gap}{}", a.0, bracketed(&b, 1)), &a.1 + &b.1, 0),
                1 => (format!("{}{gap}-{gap}{}", a.0, bracketed(&b, 1)), &a.1 - &b.1, 0),
                2 => {
                    (format!("{}{gap}*{gap}{}", bracketed(&a, 1), bracketed(&b, 2)), &a.1 * &b.1, 1)
                }
                3 => (format!("−{gap}{}", bracketed(&a, 2)), -&a.1, 2),
                4 => (format!("{}{gap}^{gap}{k}", bracketed(&a, 4)), a.1.pow(k), 3),
                _ => (format!("{}**{k}^1", bracketed(&a, 4)), a.1.pow(k), 3),
            }
        })
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn every_way_of_writing_a_number_reads_back(n in any_integer(), point in 0..70usize) {
        let (sign, magnitude) = (if n < BigInt::ZERO { "−" } else { "+" }, n.magnitude());
        let digits = magnitude.to_string();
        let (whole, fraction) = digits.split_at(point.min(digits.len()));
        let plain = [
            Decimal(&n).to_string(),
            format!(" {sign}0x{magnitude:x} "),
            format!("{sign}0X{magnitude:X}"),
            format!("{sign}0B{magnitude:b}"),
            format!("{n}.0"),
            format!("{n}00e-2"),
            format!("{sign}{whole}.{fraction}E+{}", fraction.len()),
        ];
        let separators = [",", "_", " ", "\u{a0}", "\u{2009}", "\u{202f}", "'", "’"];
        for text in plain.into_iter().chain(separators.map(|separator| grouped(&n, separator))) {
            prop_assert_eq!(read(&text), Ok(n.clone()), "{}", text);
            prop_assert_eq!(read_cell(&text).map(|number| number.value), Ok(n.clone()), "{}", text);
        }
    }

    #[test]
    fn expressions_have_the_usual_precedence((text, value, _) in any_expression()) {
        prop_assert_eq!(Number::evaluate(&text).map(|number| number.value), Ok(value), "{}", text);
    }

    #[test]
    fn any_text_is_a_number_that_survives_printing_or_an_error_with_words(text in "[0-9xXbeE,._' +*/^()−é²-]{0,7}|\\PC{0,9}") {
        match read(&text) {
            Ok(value) if value.bits() < 99_999 => prop_assert_eq!(read(&Decimal(&value).to_string()), Ok(value)),
            Ok(_) => prop_assert!(text.contains(['^', '*', 'e', 'E', '!'])),
            Err(message) => prop_assert!(message.split(' ').count() > 4),
        }
    }
}

#[test]
fn awkward_numbers_are_exact() {
    let cases = [
        ("2^2^5", "4294967296"),
        ("-2^2", "-4"),
        ("(-2)^3", "-8"),
        ("2 ** 3 * 2 - 1 - 1", "14"),
        ("0^0", "1"),
        ("0^(10^30)", "0"),
        ("(-1)^-(2^70000+1)", "-1"),
        ("(2^5000-2^5000+1)^(10^10)", "1"),
        ("0e99999999999999999999", "0"),
        ("1e23", "100000000000000000000000"),
        ("9007199254740993.0", "9007199254740993"),
        ("2.5e3", "2500"),
        ("1.000e3", "1000"),
        ("1,000.000", "1000"),
        ("1234.000", "1234"),
        ("0x1e+2", "32"),
        ("1_0_0", "100"),
        ("007", "7"),
        ("(85*4^5-1)/3", "29013"),
        ("64/4/2*3", "24"),
        ("-6÷-3", "2"),
        ("2^(2^20)/2^(2^20-3)", "8"),
        ("0!+20!", "2432902008176640001"),
        ("2^3!", "64"),
        ("-3!^2", "-36"),
        ("20000!/19999!", "20000"),
        ("2⁶⁸", "295147905179352825856"),
        ("2.95×10²⁰", "295000000000000000000"),
        ("1.5*10^20", "150000000000000000000"),
        ("3*1.234 · 10^3", "3702"),
        ("2.5*10", "25"),
        ("2.5*10^2^2", "25000"),
        ("2.5*10^2²", "25000"),
        ("0.5*10^3!", "500000"),
        ("(2.5*10²)^2", "62500"),
        ("0x3⁶", "729"),
        ("0b11²+0xA¹⁰", "10000000009"),
        ("(2^70000/2^65536/2^4464)^1e30", "1"),
        ("87·2^6", "5568"),
        ("10,00,000", "1000000"),
        ("1,23,45,678", "12345678"),
        ("1.23457E+15", "1234570000000000"),
    ];
    for (text, value) in cases {
        assert_eq!(read(text).map(|n| n.to_string()).as_deref(), Ok(value), "{text}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let deep = format!("{}1{}", "(".repeat(101), ")".repeat(101));
    let cases = [
        (
            "not an integer",
            &[
                "2.5",
                "1e-3",
                "0.500",
                "2^-1",
                "7/2",
                "2.55*10",
                "2.5*100",
                "2^2.5*10",
                "50/2.5*10",
                "2⁻¹",
                "1e-99999999999999999999",
            ][..],
        ),
        (
            "ambiguous",
            &[
                "1.000",
                "1.000*3",
                "1.000*10",
                "3!!",
                "2.5*10²^2",
                "0.5*10¹!",
                "2.5*10^1²^2",
                "0.5*10^1¹ !",
                "10²^2",
                "1,00,00",
                "100,00,000",
                "27.000",
                "27,31",
                "27 31",
                "0,500",
                "1,000 000",
                "1234,567",
                "27,0",
            ],
        ),
        (
            "too large",
            &[
                "9^9^9^9",
                "2^2^32",
                "1e1292913987",
                "2^(2^31)*2^(2^31)",
                "2^2^70000",
                "1e9!",
                "(2^2000)!",
                "0*9^9^10^2",
            ],
        ),
        ("divides by 0", &["1/0"]),
        ("no factorial", &["(-1)!"]),
        ("type 1000 or 1", &["1.000"]),
        ("so type 1234 if you mean that", &["1.234"]),
        ("its first group of digits begins with 0", &["012,345", "0,5"]),
        ("too much work", &[&["2^4000000000"; 2000].join("+"), &["1"; 200_000].join("+")]),
        ("nested", &[&deep, &"-".repeat(99_999), &"1^".repeat(999)]),
        ("groups of digits", &["1.000.000"]),
        ("collatz range", &["1..10"]),
        ("hexadecimal", &["0x", "0xfg"]),
        ("binary", &["0b12"]),
        (
            "should be",
            &[
                "",
                "(1",
                "1)",
                "27x",
                "1e",
                "1,",
                "2 * * 2",
                "2.5*10²**2",
                "2.5*10² ²",
                "2.5*10^",
                "２７",
                "_1",
            ],
        ),
    ];
    for (cause, texts) in cases {
        for text in texts {
            assert!(read(text).is_err_and(|message| message.contains(cause)), "{text}");
        }
    }
    assert_eq!(read(&deep[1..deep.len() - 1]), Ok(1.into()));
}

#[test]
fn many_divisions_hide_neither_size_nor_work() {
    // Returns an expression whose value is 2. It divides a very large power of two by 2^65536 the
    // given number of times.
    let two =
        |divisions: usize| format!("(2^(65536*{divisions}+1){})", "/2^65536".repeat(divisions));
    assert_eq!(read(&format!("{}^10", two(2))), Ok(1024.into()));
    assert!(read(&format!("{}^1e30", two(64))).unwrap_err().contains("too large"));
    assert!(read(&two(2000)).unwrap_err().contains("too much work"));
}

#[test]
fn cells_that_a_spreadsheet_may_have_changed_are_refused() {
    let cases = [
        (
            "rounded",
            &["1.23457E+15", "-1,23457E+15", "1E+15", "1.2345e+20", "1.5E15", "\"1.2E+03\""][..],
        ),
        ("date", &["2024-01-15", "15-1-2024", "2024-01", "2024-11", "12/4/3", "12/4", "3/2024"]),
        ("pair", &["837799 - 525", "30-3", "(27 -5)", "-5 -17", "1,234/2"]),
        ("bullet", &["- 27", "+ 27"]),
        ("negative", &["(17)", "(1,700)"]),
        ("empty", &["", "\"\""]),
    ];
    for (cause, cells) in cases {
        for cell in cells {
            assert!(read_cell(cell).is_err_and(|message| message.contains(cause)), "{cell}");
        }
    }
    for (cell, value) in [
        ("1e+05", 100_000),
        ("2.5e3", 2500),
        ("1.25E+02", 125),
        ("=\"27\"", 27),
        ("'27", 27),
        ("2^5-5", 27),
    ] {
        assert_eq!(read_cell(cell).unwrap().value, value.into(), "{cell}");
    }
}

#[test]
fn long_text_is_shortened_in_the_middle() {
    assert_eq!(shorten("123456789", 9), "123456789");
    assert_eq!(shorten("-123456789", 9), "-12…789 (9 digits)");
    assert_eq!(shorten("é\u{1b}+4567890", 9), "é\\u{1b}+…890 (10 characters)");
}
