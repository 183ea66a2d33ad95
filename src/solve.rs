//! The product on one page: validate, plan, reduce, sequence, check.

use std::borrow::Cow;
use std::time::{Duration, SystemTime};

use crate::check as checker;
use crate::model::{Code, Control, Failure, Fault, Figures, Job, Plan, Solution, limits};
use crate::solver::Solver;
use crate::validate::{self, Faults};

/// Plans, reduces, sequences and checks a job. Blocks until the solution is ready.
///
/// # Errors
///
/// When the job has faults, or no plan for its orders is found.
pub fn solve(job: &Job, control: &Control) -> Result<Solution, Failure> {
    let control = control.started();
    let job = validated(job)?;
    let solution = unchecked(&job, &[], &control)?;
    passed(checker::result(&job, &solution, None))?;
    Ok(solution)
}

/// The figures of a plan from anywhere, if it keeps the job's rules, stock, locks and order of
/// groups, lists each pattern once, and makes what the job allows.
///
/// # Errors
///
/// When the job has faults, or else with each way in which the plan fails it.
pub fn check(job: &Job, plan: &Plan) -> Result<Figures, Failure> {
    let job = validated(job)?;
    let faults = checker::plan(&job, plan);
    if faults.is_empty() { Ok(Figures::of(plan, &job)) } else { Err(Failure::Rejected(faults)) }
}

/// The job with its orders in reels.
fn validated(job: &Job) -> Result<Job, Failure> {
    let (mut job, mut faults) = (job.clone(), Faults::default());
    validate::job(&mut job, &mut faults);
    if faults.is_empty() { Ok(job) } else { Err(Failure::Rejected(faults.into_vec())) }
}

/// All between the validation and the check. That is left to the caller, who alone has the
/// solution in the form in which it is sent. `earlier` are the warnings of the job's reader.
pub(crate) fn unchecked(
    job: &Job,
    earlier: &[Fault],
    control: &Control,
) -> Result<Solution, Failure> {
    let (job, too_late) = in_time(job, control);
    let mut solver = Solver::new(&job, control);
    solver.plan()?;
    solver.reduce();
    solver.sequence();
    let mut solution = solver.finish();
    solution.orders = job.share_out(&solution.plan);
    // What changed the whole answer comes first, where no cut can drop it.
    let warnings = &mut solution.warnings;
    warnings.extend(too_late.into_iter().chain(earlier.to_vec()).chain(validate::warnings(&job)));
    warnings.truncate(limits::FAULTS);
    Ok(solution)
}

/// The job with its time limit cut to meet `answer_by`, and a warning if that has passed.
fn in_time<'a>(job: &'a Job, control: &Control) -> (Cow<'a, Job>, Option<Fault>) {
    let Some(deadline) = job.options.answer_by else { return (Cow::Borrowed(job), None) };
    let left = deadline.duration_since(SystemTime::now()).ok();
    let limit = left.map_or(Duration::ZERO, |left| control.elapsed().saturating_add(left));
    let mut job = job.clone();
    job.options.time_limit = job.options.time_limit.min(limit);
    let message = "had passed when the job began, so the plan is not reduced; \
        send the job earlier, or allow it longer";
    let warning = Fault::new(Code::PastDeadline, "options.answer_by", message);
    (Cow::Owned(job), left.is_none().then_some(warning))
}

/// The checker's verdict on a solution of our own.
pub(crate) fn passed(mut faults: Vec<Fault>) -> Result<(), Failure> {
    for fault in &mut faults {
        fault.message += "; this is a fault in slitwise, so please report it with the job";
    }
    if faults.is_empty() { Ok(()) } else { Err(Failure::Failed(faults)) }
}
