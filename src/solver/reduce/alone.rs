//! Each method of the search by itself, for tests and benchmarks.

use fastrand::Rng;

use super::anneal::{Aim, anneal};
use super::beam::{Beam, Form};
use super::best::Best;
use super::greedy;
use super::redeal::redeal;
use crate::solver::budget::Budget;
use crate::solver::columns::Relaxation;
use crate::solver::effort::anneal::HOT;
use crate::solver::problem::{Problem, Run};

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Anneal(Aim),
    Redeal,
    Greedy,
    Beam(Form),
}

impl Method {
    pub const BEAMS: [Self; 3] =
        [Self::Beam(Form::Listed), Self::Beam(Form::Sampled), Self::Beam(Form::Smooth)];
    pub const OTHERS: [Self; 4] =
        [Self::Anneal(Aim::Objective), Self::Anneal(Aim::Waste), Self::Redeal, Self::Greedy];

    /// The best plan that this method reaches from the starting plan in `steps`.
    pub fn run(self, problem: &Problem, steps: u64) -> Vec<Run> {
        let (random, budget) = (&mut Rng::with_seed(0), &mut Budget::of_steps(steps));
        let mut best = Best::new(problem, problem.start.clone(), 1, budget);
        match self {
            Self::Anneal(aim) => anneal(&mut best, aim, HOT, random, budget),
            Self::Redeal => redeal(&mut best, random, budget),
            Self::Greedy => greedy::complete(&mut best, problem.locked.clone(), random, budget),
            Self::Beam(Form::Smooth) if problem.rules.jumbos.len() > 1 => {}
            Self::Beam(form) => {
                let prices = Relaxation::prices_for(problem, budget);
                Beam::new(form, problem, &prices).rebuild(1.0, &mut best, random, budget);
            }
        }
        best.runs
    }
}
