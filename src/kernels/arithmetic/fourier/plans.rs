//! Prepares, caches and runs the Fourier transforms of the crate rustfft.
//!
//! The transforms are used to multiply long numbers. Each number is treated as a polynomial whose
//! coefficients are its digits. A *plan* holds the precomputed tables for the transforms of one
//! length. Making a plan takes longer than running one transform, so plans are cached. Plans for
//! short transforms go into one cache for the whole process. Plans for long transforms go into the
//! caller's own [`Plans`], and are freed with it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use rustfft::Fft;
use rustfft::num_complex::Complex64;

/// Plans up to this length are kept until the process ends. Their memory is never freed, but
/// together they take less than 6 MiB.
const MAX_SHARED_LENGTH: usize = 1 << 14;

/// Each thread keeps a scratch buffer of up to this many values, which is 4 MiB. Allocating a new
/// buffer for each transform would take about 5% of the time. A transform that needs a longer
/// buffer allocates its own.
const MAX_KEPT_SCRATCH: usize = 1 << 18;

/// Rounds `min_size` up to a size that has only small prime factors. Transforms of such a size are
/// quick.
///
/// The possible results are 9, 10, 12, 14 and 16 sixteenths of a power of two. For example, 1100
/// becomes 1152, which is 9/16 of 2048. (A size of 8 or less is returned unchanged.) On average,
/// rounding up wastes a fourteenth of the work. With more possible sizes, less work would be
/// wasted. But making the extra plans would cost as much as it saves.
pub fn smooth_size(min_size: usize) -> usize {
    let unit = min_size.next_power_of_two() / 16;
    let mut sizes = [9, 10, 12, 14, 16].into_iter().map(|count| count * unit);
    sizes.find(|&size| size >= min_size).unwrap_or(min_size)
}

/// The precomputed tables for the transforms of one length.
pub struct TransformPlan {
    forward: Arc<dyn Fft<f64>>,
    /// A transform of length n takes n complex values. Value j has digit j as its real part, and
    /// digit n + j as its imaginary part. Before the transform, value j is multiplied by weight j.
    /// That weight is w^j, where w is the complex number e^(iπ/(2n)). So w^n = i.
    ///
    /// Without weights, the transforms would multiply polynomials modulo x^n - 1. With them, the
    /// product is taken modulo x^n - i, so x^n becomes i. Coefficient n + j of the product then
    /// appears as the imaginary part of coefficient j. That is why n values can hold 2n digits.
    pub weights: Vec<Complex64>,
}

impl TransformPlan {
    /// Makes the plan for `length`. Returns `None` on an x86-64 processor that lacks AVX or FMA.
    fn new(length: usize) -> Option<Self> {
        // On x86-64, the general `FftPlanner` would compile rustfft's algorithms three times, once
        // for each instruction set. `FftPlannerAvx` compiles them only once.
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

    /// Replaces `values` by their forward Fourier transform. The weights are not applied here.
    pub fn transform(&self, values: &mut [Complex64]) {
        thread_local! {
            static SCRATCH: RefCell<Vec<Complex64>> = const { RefCell::new(Vec::new()) };
        }
        let length = self.forward.get_inplace_scratch_len();
        let with_scratch = |scratch: &RefCell<Vec<Complex64>>| {
            let mut scratch = scratch.borrow_mut();
            if scratch.len() < length {
                scratch.resize(length, Complex64::ZERO);
            }
            self.forward.process_with_scratch(values, &mut scratch[..length]);
        };
        // The buffer is gone if the caller is the `Drop` of another thread-local.
        if length > MAX_KEPT_SCRATCH || SCRATCH.try_with(with_scratch).is_err() {
            self.forward.process(values);
        }
    }
}

/// A cache that maps each length to its plan. A caller's own cache holds only the plans that are
/// longer than [`MAX_SHARED_LENGTH`].
#[derive(Default)]
pub struct Plans(BTreeMap<usize, Arc<TransformPlan>>);

impl Plans {
    /// Returns the plan for `length`. If the plan is not in a cache yet, it is made and cached.
    /// Returns `None` on an x86-64 processor that lacks AVX or FMA.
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
