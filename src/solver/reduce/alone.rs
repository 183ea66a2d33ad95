//! Each method of the portfolio by itself, for tests and benchmarks.

use fastrand::Rng;

use super::beam::Beam;
use super::best::Best;
use super::{anneal, redeal};
use crate::model::{Budget, Control};
use crate::solver::columns::Menu;
use crate::solver::problem::{Problem, Row};

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Anneal,
    Redeal,
    ListedBeam,
    SampledBeam,
    SmoothBeam,
}

impl Method {
    pub const ALL: [Self; 5] =
        [Self::Anneal, Self::Redeal, Self::ListedBeam, Self::SampledBeam, Self::SmoothBeam];

    /// The best plan that this method reaches from the starting plan in `steps`.
    pub fn run(self, problem: &Problem, steps: u64) -> Vec<Row> {
        let (control, random, budget) =
            (Control::new(), &mut Rng::with_seed(0), &mut Budget::of_steps(steps));
        let mut best = Best::new(problem, problem.start.clone(), 1, &control);
        let beam = match self {
            Self::Anneal | Self::Redeal => None,
            Self::ListedBeam => Beam::listed(problem, &Menu::new(problem, budget)),
            Self::SampledBeam => Beam::sampled(problem, 2_000, random, budget),
            Self::SmoothBeam => Beam::smooth(problem),
        };
        match (self, beam) {
            (Self::Anneal, _) => anneal::anneal(&mut best, anneal::HOT, random, budget),
            (Self::Redeal, _) => redeal::redeal(&mut best, random, budget),
            (_, Some(mut beam)) => _ = beam.rebuild(0.9, &mut best, random, budget),
            (_, None) => {}
        }
        best.rows
    }
}
