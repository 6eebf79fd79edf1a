use super::scope::Scope;
use super::sweep::{Sweep, sweeping};
use super::{Starts, Summaries};
use crate::integers::{Int, Wide};
use crate::iter::walk::Outcome;
use crate::rules::{Rule, Standard};

/// Every start of a range, in order, with the [`Outcome`] of its trajectory to 1.
///
/// Under 3n+1 the outcomes of positive starts are computed a block at a time. With the feature
/// `rayon`, other starts of the built-in rules are walked ahead on every thread, but never for long:
/// one that diverges holds the survey up only if it is asked for. The starts of a rule of your own
/// are walked when they are asked for.
///
/// For rayon's adapters, use `into_par_iter`. The folds, such as [`longest`](Self::longest), take
/// `&self` and describe the whole range, however much of it has been consumed.
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let times = Survey::new(0..4).map(|(start, outcome)| (start, outcome.steps_if_reached()));
/// assert!(times.eq([(0, None), (1, Some(0)), (2, Some(1)), (3, Some(7))]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Survey<T, R = Standard> {
    pub(super) scope: Scope<R>,
    pub(super) sweep: Sweep<T, Outcome>,
}

impl<T: Int> Survey<T> {
    /// A survey of `starts` under 3n+1.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=100).filter(|(_, outcome)| outcome.steps > 100).count(), 15);
    /// ```
    pub fn new(starts: impl Starts<T>) -> Self {
        Self::with_rule(starts, Standard)
    }
}

impl<T: Int, R: Rule> Survey<T, R> {
    /// A survey of `starts` under `rule`. If that may diverge, set [`max_steps`](Self::max_steps)
    /// or [`max_value`](Self::max_value).
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::Survey};
    ///
    /// assert_eq!(Survey::with_rule(1..=30, Shortcut).longest().record.unwrap().value, 70);
    /// ```
    pub fn with_rule(starts: impl Starts<T>, rule: R) -> Self {
        Self::of(Scope::new(starts.span(), rule))
    }

    /// Limits each trajectory, as [`Trajectory::max_steps`](crate::Trajectory::max_steps) does.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=100).max_steps(100).histogram().unreached, 15);
    /// ```
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.scope.stops.max_steps = steps;
        Self { sweep: Sweep::new(&self.scope, self.sweep.rest()), ..self }
    }

    /// Bounds each trajectory, as [`Trajectory::max_value`](crate::Trajectory::max_value) does.
    /// The starts then jump one by one, even under 3n+1.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=30).max_value(1000).histogram().ends.escaped, 1);
    /// ```
    pub fn max_value(mut self, value: impl Int) -> Self {
        self.scope.stops.max_value = Some(Wide::of(&value));
        Self { sweep: Sweep::new(&self.scope, self.sweep.rest()), ..self }
    }

    /// Yields each remaining start with its [`Summary`](crate::Summary) instead.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// let (start, summary) = Survey::new(20..30).summaries().nth(7).unwrap();
    /// assert_eq!((start, summary.peak), (27, 9232.into()));
    /// ```
    pub fn summaries(self) -> Summaries<T, R> {
        Summaries { sweep: Sweep::new(&self.scope, self.sweep.rest()), scope: self.scope }
    }

    /// Does a slice of the work ahead, and says how many items can now be taken at once.
    pub(crate) fn prepare(&mut self) -> usize {
        self.sweep.prepare(&self.scope)
    }

    /// The same survey, with a rule that can be cloned and sent whatever `R` is.
    pub(super) fn borrowing_rule(&self) -> Survey<T, &R> {
        Survey::of(self.scope.with_rule(&self.scope.rule))
    }

    fn of(scope: Scope<R>) -> Self {
        Self { sweep: Sweep::new(&scope, scope.starts.clone()), scope }
    }
}

sweeping!(Survey, Outcome);
