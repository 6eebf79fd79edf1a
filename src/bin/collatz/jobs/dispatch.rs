//! Builds the library's `Job` for a [`JobSpec`].
//!
//! The result of a job is called a *report*. The type of the report depends on the question, and so
//! does the type of the `Job`. One function therefore cannot return the `Job` for every question.
//! Instead, [`dispatch`] passes the `Job` to a [`JobAction`], whose method is generic over the type
//! of report.

use anyhow::Result;
use collatz_iter::survey::Job;

use super::answer::Answer;
use super::spec::{JobSpec, Question, Shard};

/// An action on a job, such as running it or merging the reports of its shards.
pub trait JobAction {
    /// Performs the action on `job`, which covers the whole range of `spec`.
    fn perform<A: Answer>(self, spec: &JobSpec, job: Job<'static, A>) -> Result<()>;
}

/// Builds the `Job` for the whole range of `spec`, and passes it to `action`. If the job has a
/// guard, the guard suits the starts of `shard`.
pub fn dispatch(spec: &JobSpec, shard: Shard, action: impl JobAction) -> Result<()> {
    let survey = spec.setup().survey_from(&spec.first_start(shard), spec.starts());
    match spec.question {
        Question::Histogram => action.perform(spec, Job::histogram(&survey)),
        Question::Longest => action.perform(spec, Job::longest(&survey)),
        Question::Highest => action.perform(spec, Job::highest(&survey)),
        Question::RecordsTotal | Question::RecordsStopping | Question::RecordsRepeat => {
            action.perform(spec, Job::records(&survey))
        }
        Question::RecordsPeak => action.perform(spec, Job::peak_records(&survey)),
        Question::RecordsClass => action.perform(spec, Job::class_records(&survey)),
        Question::Verify => action.perform(spec, Job::verify(spec.starts())),
        Question::Cycles => action.perform(spec, Job::find_cycles(&survey)),
        Question::CycleCounts => action.perform(spec, Job::cycles(&survey)),
    }
}
