//! Tests the text of rules, outcomes and overflow panics, and the JSON of reports.

use std::panic::catch_unwind;

use collatz_iter::{General, Hailstone, Piecewise, Shortcut, Standard};

#[test]
fn rules_print_as_text_that_parses_to_the_same_map() {
    let general = |a, b| General::new(2, a, b).unwrap().to_string();
    let texts = [Standard.to_string(), Shortcut.to_string(), general(-1, 0), general(1, -7)];
    assert_eq!(texts, ["n/2, 3n+1", "n/2, (3n+1)/2", "n/2, -n", "n/2, n-7"]);
    assert!(texts.iter().all(|text| text.parse::<Piecewise>().unwrap().to_string() == *text));
    assert_eq!(General::new(5, 2, 3).unwrap().to_string(), "n/5 if that is an integer, else 2n+3");
    assert_eq!(
        Hailstone::new(2).until_one().outcome().to_string(),
        "reached its target after 1 step"
    );
}

#[test]
fn the_panic_suggests_the_next_wider_type() {
    let message = |walk: fn()| *catch_unwind(walk).unwrap_err().downcast::<String>().unwrap();
    let bare = message(|| _ = Hailstone::new(113_383).until_one().max());
    assert!(
        bare.contains("`i32`, which is the type of a bare literal: start from `i64`"),
        "{bare}"
    );
    let unsigned = message(|| _ = Hailstone::new(u64::MAX).nth(1));
    assert!(unsigned.contains("`u64`: start from `u128`, or from `BigInt`"), "{unsigned}");
}

#[cfg(feature = "serde")]
#[test]
fn values_come_back_from_json_and_bad_ones_are_refused() {
    use collatz_iter::survey::{Job, ResidueClasses, Survey, verify};
    use collatz_iter::{Node, ReverseTree};
    use itertools::Itertools;

    /// Serialises a value to JSON, checks that reading the text gives an equal value, and returns
    /// the text.
    macro_rules! json {
        ($value:expr) => {{
            let (value, text) = ($value, serde_json::to_string(&$value).unwrap());
            assert_eq!([value, serde_json::from_str(&text).unwrap()].iter().dedup().count(), 1);
            text
        }};
    }
    let survey = Survey::new(-9..9);
    assert_eq!(json!(General::new(2, 5, -1).unwrap()), r#"{"p":"2","a":"5","b":"-1"}"#);
    assert_eq!(
        json!(Hailstone::new(-1).until_one().outcome()),
        r#"{"steps":2,"end":{"cycle":{"length":2}}}"#
    );
    assert_eq!(json!(verify(-9..0)), r#"{"walked":"9","exceptions":["-1","-5"]}"#);
    let node = json!(ReverseTree::new(200).nth(1).unwrap());
    assert_eq!(node, r#"{"value":"400","depth":1,"parent":"200","closes_cycle":false}"#);
    let all = json!((
        survey.cycles(),
        survey.class_records(),
        survey.highest(),
        Job::peak_records(&survey).run(),
        Shortcut
    ));
    assert!(all.contains(r#""first_start":"-9""#) && all.contains(r#""cycled":9"#), "{all}");
    assert!(json!(ResidueClasses::new(9).class_of(27)).contains(r#""residue":"27""#));

    assert!(serde_json::from_str::<Node<u8>>(&node).unwrap_err().to_string().contains("`u8`"));
    let zero = serde_json::from_str::<General>(r#"{"p":"0","a":"3","b":"1"}"#);
    assert!(zero.unwrap_err().to_string().contains("p must not be 0"));
}
