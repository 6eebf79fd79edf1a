//! Tests that values which an earlier release serialised can still be read.
//!
//! Each folder of `fixtures` is named after the release that wrote it. Its files must never be
//! changed or removed.

use std::fmt::Debug;

use collatz_iter::survey::{
    Best, ClassRecords, Cycle, Cycles, Ends, Histogram, Record, RecordTable, ResidueClass,
    Verification,
};
use collatz_iter::{
    BigInt, End, General, Hailstone, Node, Outcome, ParityVector, Piecewise, ReverseTree, Shortcut,
    Standard, Summary, Survey,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Whether `new` holds everything in `old`. An object may have gained fields.
fn contains(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| contains(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| contains(new, old))
        }
        _ => new == old,
    }
}

/// Deserialises a JSON fixture, and checks that serialising the value again loses nothing.
fn from_json<A: Serialize + DeserializeOwned>(text: &str) -> A {
    let value = serde_json::from_str::<A>(text).expect(text);
    let written = serde_json::to_value(&value).unwrap();
    assert!(contains(&written, &text.parse().unwrap()), "{text} became {written}");
    value
}

/// Reads every fixture with the given name, checks that they are equal, and returns the newest. A
/// function after the type removes from a value what release 1.1.0 did not store.
macro_rules! read {
    ($name:literal as $type:ty) => {
        read!($name as $type, |value| value)
    };
    ($name:literal as $type:ty, $as_first_stored:expr) => {{
        let old: $type = from_json(include_str!(concat!("fixtures/1.1.0/", $name, ".json")));
        let new: $type = from_json(include_str!(concat!("fixtures/1.2.0/", $name, ".json")));
        let bytes = include_bytes!(concat!("fixtures/1.2.0/", $name, ".postcard"));
        let binary: $type = postcard::from_bytes(bytes).unwrap();
        assert_eq!(binary, new);
        assert_eq!(old, $as_first_stored(binary));
        new
    }};
}

fn without_counts(mut cycle: Cycle<i64>) -> Cycle<i64> {
    (cycle.starts, cycle.odd_steps) = (0, 0);
    cycle
}

fn all_without_counts(mut cycles: Cycles<i64>) -> Cycles<i64> {
    cycles.found = cycles.found.into_iter().map(without_counts).collect();
    cycles
}

#[test]
fn stored_rules_are_still_read() {
    assert_eq!(read!("standard" as Standard), Standard);
    assert_eq!(read!("shortcut" as Shortcut), Shortcut);
    let addend = -(BigInt::ONE << 70u32) - 1u8;
    assert_eq!(Ok(read!("general" as General)), General::new(2, 5, addend));
    assert_eq!(Ok(read!("piecewise" as Piecewise)), "3k -> 5k+6, 3k+1 -> 5k+9, else halt".parse());
    assert_eq!(Ok(read!("parity-vector" as ParityVector)), "110100".parse());
}

#[test]
fn stored_outcomes_and_nodes_are_still_read() {
    let cycle = End::Cycle { length: 5 };
    assert_eq!(
        read!("end" as Vec<End>),
        [End::Reached, End::Zero, cycle, End::Limit, End::Halted, End::Escaped]
    );
    assert_eq!(read!("outcome" as Outcome), Hailstone::new(-5i64).until_one().outcome());
    let trajectory = Hailstone::new(BigInt::from(48_503_373_501_652_785_087u128)).until_one();
    assert_eq!(read!("summary" as Summary), trajectory.summary());
    assert!(ReverseTree::new(1).max_depth(3).eq(read!("node" as Vec<Node<u64>>)));
}

#[test]
fn stored_reports_are_still_read() {
    let rule = General::new(2, 5, 1).unwrap();
    let survey = Survey::with_rule(0i64..=30, rule).max_steps(40).max_value(100_000);
    // Before release 2.0.0, `highest` counted every start, as `longest` does.
    let (mut highest, longest) = (survey.highest(), survey.longest());
    (highest.unreached, highest.ends) = (longest.unreached, longest.ends);
    assert_eq!(read!("best" as Vec<Best<i64, BigInt>>), [highest, Best::default()]);
    assert_eq!(read!("histogram" as Histogram), survey.histogram());
    assert_eq!(read!("ends" as Ends), survey.histogram().ends);
    assert_eq!(read!("class-records" as ClassRecords<i64>), survey.class_records());

    assert_eq!(read!("record" as Record<u64, u64>), Record { start: 97, value: 118 });
    assert_eq!(read!("records" as Vec<Record<u64, u64>>)[5], Record { start: 27, value: 9232 });
    let table = read!("record-table" as RecordTable<i64, u64>);
    assert_eq!(table.records.last(), Some(&Record { start: 30, value: 15 }));
    assert_eq!(read!("verification" as Verification<i64>).exceptions, [-1, -5, -17]);
    let class = &read!("residue-class" as Vec<ResidueClass>)[2];
    assert_eq!((class.residue, class.bits, class.stopping_time), (3, 4, Some(6)));
}

#[test]
fn stored_cycles_are_still_read() {
    let cycle = read!("cycle" as Cycle<i64>, without_counts);
    assert_eq!((cycle.least, cycle.length, cycle.first_start), ((-17).into(), 18, -17));
    assert_eq!((cycle.starts, cycle.odd_steps), (1, 7));
    let cycles = read!("cycles" as Cycles<i64>, all_without_counts);
    assert!(cycles.found.iter().map(|cycle| cycle.first_start).eq([0, 1, 5, 17]));
    assert_eq!((cycles.limited, cycles.halted, cycles.escaped), (3, 0, 8));
}

/// Release 1.1.0 did not store the counts `starts` and `odd_steps` of a cycle, so they are read as
/// 0. The binary format Postcard needs its own test because it stores no field names. Its reader
/// can therefore neither skip a field nor notice that a field is missing.
#[test]
fn cycles_are_read_from_a_binary_format_with_and_without_their_counts() {
    let read = |bytes: &[u8]| postcard::from_bytes::<Cycles<i64>>(bytes).unwrap();
    let cycles = Survey::new(-20i64..=20).cycles();

    let old = read(include_bytes!("fixtures/1.1.0/cycles.postcard"));
    assert_eq!(old, all_without_counts(cycles.clone()));
    assert_eq!(read(&postcard::to_allocvec(&cycles).unwrap()), cycles);
}

/// In these two places, serde reads the data before it knows which types it should have.
#[test]
fn values_are_read_back_inside_a_flattened_field_or_a_tagged_enum() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Flattened<A> {
        #[serde(flatten)]
        value: A,
    }

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged<A> {
        Only { value: A },
    }

    fn check<A: Debug + PartialEq + Serialize + DeserializeOwned>(value: A) {
        let both = (Flattened { value: &value }, Tagged::Only { value: &value });
        let text = serde_json::to_string(&both).unwrap();
        let (flattened, Tagged::Only { value: tagged }) =
            serde_json::from_str::<(Flattened<A>, Tagged<A>)>(&text).unwrap();
        let binary = postcard::from_bytes::<A>(&postcard::to_allocvec(&value).unwrap()).unwrap();
        assert_eq!([&flattened.value, &tagged, &binary], [&value; 3]);
    }

    let survey = Survey::new(-20i128..=30);
    check(survey.histogram());
    check(survey.class_records());
    check(survey.highest());
    check(survey.records());
    check(survey.cycles());
    check(collatz_iter::survey::verify(-20i128..=30));
    check(collatz_iter::survey::ResidueClasses::new(8).next().unwrap());
    check(Hailstone::new(-5i128).until_one().summary());
    check(ReverseTree::new(1u128).nth(5).unwrap());
    check(General::new(2, 5, 1).unwrap());
}
