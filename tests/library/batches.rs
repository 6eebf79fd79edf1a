//! Tests the adapters `stopping_times` and `total_stopping_times`.

use collatz_iter::prelude::*;
use collatz_iter::{BigInt, stopping_time, total_stopping_time};
use proptest::prelude::*;

use crate::common::{any_start, seeded};
use crate::specialisations;

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn batches_equal_one_start_at_a_time(starts in prop::collection::vec(any_start(), 0..600)) {
        // A start that does not fit `i128` ends a batch early, and only long batches use the SIMD
        // code. So the starts are tested twice: first without the large starts, and then all
        // together.
        for starts in [starts.iter().filter(|start| start.bits() < 127).cloned().collect(), starts] {
            let each = |fold: fn(BigInt) -> Option<u64>| starts.iter().map(move |start| (start.clone(), fold(start.clone())));
            prop_assert!(starts.iter().cloned().total_stopping_times().eq(each(total_stopping_time)));
            prop_assert!(starts.iter().cloned().stopping_times().eq(each(stopping_time)));
        }
    }
}

#[test]
fn batches_skip_and_count_as_they_step() {
    specialisations::check((-5..300).total_stopping_times());
    specialisations::check((-5..30).stopping_times());
}
