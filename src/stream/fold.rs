//! The outcome of a trajectory, computed in moves short enough to pause between.

use std::task::{Context, Poll, ready};

use super::pacer::Pacer;
use crate::integers::Int;
use crate::iter::walk::{Outcome, Plan, Walk};
use crate::kernels::arithmetic::Pace;
use crate::rules::Rule;

#[derive(Clone, Debug)]
pub struct Fold<T, R> {
    pub plan: Plan<T, R>,
    walk: Option<Box<Walk>>,
}

impl<T: Int, R: Rule> Fold<T, R> {
    pub fn new(plan: Plan<T, R>) -> Self {
        Self { plan, walk: None }
    }

    pub fn poll(&mut self, pacer: &mut Pacer, cx: &Context<'_>) -> Poll<Outcome> {
        loop {
            ready!(pacer.poll_item(cx));
            if let Some(outcome) = self.work(pacer) {
                return Poll::Ready(outcome);
            }
        }
    }

    fn work(&mut self, pacer: &mut Pacer) -> Option<Outcome> {
        let Plan { rule, stops, .. } = &self.plan;
        let Some(walk) = &mut self.walk else {
            let outcome: Option<Outcome> = self.plan.quick_outcome();
            self.walk = outcome.is_none().then(|| Box::new(Walk::new(self.plan.start())));
            return outcome;
        };
        pacer.distrust();
        walk.go_on(rule, stops, (stops.max_steps, Pace::Sliced), None).then(|| {
            self.plan.pay_for_fates(walk.furthest().steps);
            walk.outcome(stops.max_steps)
        })
    }
}
