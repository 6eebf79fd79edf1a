//! The transforms of the crate rustfft. Preparing one takes longer than running it, so they are kept.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use rustfft::Fft;
use rustfft::num_complex::Complex64;

/// Plans up to this length are kept for the life of the process. Together they fill under 6 MiB.
const MAX_SHARED_LENGTH: usize = 1 << 14;

/// A thread keeps its scratch space up to this length, which is 4 MiB. Making it anew for each
/// transform would cost a twentieth of the time.
const MAX_KEPT_SCRATCH: usize = 1 << 18;

/// The smallest size of at least `min_size` whose transform is quick.
///
/// There are five such sizes between two powers of two, and the padding wastes a fourteenth of the
/// work on average. More sizes would waste as much on their plans.
pub fn smooth_size(min_size: usize) -> usize {
    let unit = min_size.next_power_of_two() / 16;
    let mut sizes = [9, 10, 12, 14, 16].into_iter().map(|count| count * unit);
    sizes.find(|&size| size >= min_size).unwrap_or(min_size)
}

/// What the transforms of one length need.
pub struct TransformPlan {
    forward: Arc<dyn Fft<f64>>,
    /// For the length n, these are the powers of an n-th root of i. Multiplying the digits by them
    /// makes the product a product modulo x^n - i. Its upper half then comes out as the imaginary
    /// parts of its lower half, so a transform of length n holds 2n digits.
    pub weights: Vec<Complex64>,
}

impl TransformPlan {
    fn new(length: usize) -> Option<Self> {
        // The general planner would compile three sets of algorithms into this crate on x86-64.
        #[cfg(target_arch = "x86_64")]
        let mut planner = rustfft::FftPlannerAvx::new().ok()?;
        #[cfg(not(target_arch = "x86_64"))]
        let mut planner = rustfft::FftPlanner::new();

        let weight = |index: usize| Complex64::cis(FRAC_PI_2 * index as f64 / length as f64);
        Some(Self {
            forward: planner.plan_fft_forward(length),
            weights: (0..length).map(weight).collect(),
        })
    }

    pub fn transform(&self, values: &mut [Complex64]) {
        thread_local! {
            static SCRATCH: RefCell<Vec<Complex64>> = const { RefCell::new(Vec::new()) };
        }
        let length = self.forward.get_inplace_scratch_len();
        if length > MAX_KEPT_SCRATCH {
            return self.forward.process(values);
        }
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.resize(scratch.len().max(length), Complex64::ZERO);
            self.forward.process_with_scratch(values, &mut scratch[..length]);
        });
    }
}

/// The long plans of one computation, by their lengths.
#[derive(Default)]
pub struct Plans(BTreeMap<usize, Arc<TransformPlan>>);

impl Plans {
    /// Returns `None` on an x86-64 processor without AVX and FMA.
    pub fn of_length(&mut self, length: usize) -> Option<Arc<TransformPlan>> {
        static SHARED: Mutex<Plans> = Mutex::new(Plans(BTreeMap::new()));
        match length {
            ..=MAX_SHARED_LENGTH => {
                SHARED.lock().unwrap_or_else(PoisonError::into_inner).get_or_make(length)
            }
            _ => self.get_or_make(length),
        }
    }

    fn get_or_make(&mut self, length: usize) -> Option<Arc<TransformPlan>> {
        if let Some(plan) = self.0.get(&length) {
            return Some(plan.clone());
        }
        let plan = Arc::new(TransformPlan::new(length)?);
        self.0.insert(length, plan.clone());
        Some(plan)
    }
}

impl fmt::Debug for Plans {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}
