//! The transforms of the crate rustfft, which take longer to prepare than to run.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// Plans up to this length are kept for the life of the process. All of them fill under 8 MiB.
const SHARED_LENGTH: usize = 1 << 14;

/// A thread keeps scratch space up to this length, 4 MiB. Clearing it anew would cost a twentieth.
const KEPT_SCRATCH: usize = 1 << 18;

/// The least size from `least` on whose transform is quick. Five to each doubling waste a
/// fourteenth of the work, and more would waste it on plans.
pub fn smooth_size(least: usize) -> usize {
    let unit: usize = least.next_power_of_two() / 16;
    [9, 10, 12, 14, 16]
        .into_iter()
        .map(|count| count * unit)
        .find(|&size| size >= least)
        .unwrap_or(least)
}

pub struct Plan {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The powers of an n-th root of i. Digits weighted by them are multiplied modulo x^n - i, so
    /// the upper half of a product comes out as the imaginary parts of the lower.
    pub weights: Vec<Complex64>,
}

impl Plan {
    fn new(length: usize) -> Self {
        let mut planner: FftPlanner<f64> = FftPlanner::new();
        let weight = |index: usize| Complex64::cis(FRAC_PI_2 * index as f64 / length as f64);
        Self {
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
            weights: (0..length).map(weight).collect(),
        }
    }

    pub fn forward(&self, segment: &mut [Complex64]) {
        process(&*self.forward, segment);
    }

    pub fn inverse(&self, segment: &mut [Complex64]) {
        process(&*self.inverse, segment);
    }
}

fn process(transform: &dyn Fft<f64>, segment: &mut [Complex64]) {
    thread_local! {
        static SCRATCH: RefCell<Vec<Complex64>> = const { RefCell::new(Vec::new()) };
    }
    let length: usize = transform.get_inplace_scratch_len();
    if length > KEPT_SCRATCH {
        return transform.process(segment);
    }
    SCRATCH.with_borrow_mut(|scratch| {
        scratch.resize(scratch.len().max(length), Complex64::ZERO);
        transform.process_with_scratch(segment, &mut scratch[..length]);
    });
}

/// The long plans of one computation.
#[derive(Default)]
pub struct Plans(BTreeMap<usize, Arc<Plan>>);

impl Plans {
    pub fn of_length(&mut self, length: usize) -> Arc<Plan> {
        static SHARED: Mutex<Plans> = Mutex::new(Plans(BTreeMap::new()));
        let get = |plans: &mut Self| {
            plans.0.entry(length).or_insert_with(|| Plan::new(length).into()).clone()
        };
        if length > SHARED_LENGTH {
            get(self)
        } else {
            get(&mut SHARED.lock().unwrap_or_else(PoisonError::into_inner))
        }
    }
}

impl fmt::Debug for Plans {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}
