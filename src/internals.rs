//! The solver's inner loops, each by itself, for `benches/methods.rs`. No part of the public API.

use crate::JobMessage;
use crate::model::{Budget, Job};
use crate::solver::problem::Problem;
use crate::solver::reduce::{self, alone::Method, paper};
use crate::solver::sequence as knives;

/// Runs one method for some steps, and returns the patterns that it leaves.
pub type Loop<'a> = Box<dyn Fn(u64) -> usize + 'a>;

pub fn inner_loops(job: &JobMessage) -> Vec<(String, Loop<'_>)> {
    let (job, mut loops) = (&job.job, Vec::<(String, Loop)>::new());
    let mut add = |name: &str, work: fn(&Problem, &Job, &mut Budget) -> usize| {
        let problem = Problem::new(job, &job.plan);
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
        knives::sequence(job.plan.merged(), &job.machine, 0, budget).runs.len()
    });
    add("Steer", |problem, job, budget| {
        reduce::steer(problem, job.plan.merged(), 0, budget).runs.len()
    });
    for method in Method::ALL {
        let problem = Problem::new(job, &job.plan);
        loops.push((
            format!("{method:?}"),
            Box::new(move |steps| method.run(&problem, steps).len()),
        ));
    }
    loops
}
