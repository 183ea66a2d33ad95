//! The solver's inner loops, each by itself, for `benches/methods.rs`. No part of the public API.

use crate::JobMessage;
use crate::model::Job;
use crate::solver::budget::Budget;
use crate::solver::problem::Problem;
use crate::solver::reduce::alone::Method;
use crate::solver::reduce::{fewer_knife_changes, paper};
use crate::solver::sequence::sequence;

/// Runs one method for some steps, and returns the patterns that it leaves.
pub type Loop<'a> = Box<dyn Fn(u64) -> usize + 'a>;

/// `job` must have a plan, and one group.
pub fn inner_loops(job: &JobMessage) -> Vec<(String, Loop<'_>)> {
    let (job, mut loops) = (&job.job, Vec::<(String, Loop)>::new());
    let mut add = |name: &str, work: fn(&Problem, &Job, &mut Budget) -> usize| {
        let problem = Problem::of_job(job);
        loops.push((
            name.into(),
            Box::new(move |steps| work(&problem, job, &mut Budget::of_steps(steps))),
        ));
    };
    add("ThreeToTwo", |problem, _, budget| {
        paper::three_to_two(problem, problem.start.clone(), budget).len()
    });
    add("Rounds", |problem, _, budget| paper::rounds(problem, problem.start.clone(), budget).len());
    add("Sequence", |_, job, budget| {
        sequence(job.plan.merged(), &job.machine, 0, budget).runs.len()
    });
    add("KnifeSearch", |problem, job, budget| {
        fewer_knife_changes(problem, job.plan.merged(), &job.machine, 0, budget).runs.len()
    });
    for method in Method::BEAMS.into_iter().chain(Method::OTHERS) {
        let problem = Problem::of_job(job);
        loops.push((
            format!("{method:?}"),
            Box::new(move |steps| method.run(&problem, steps).len()),
        ));
    }
    loops
}
