//! One thread's methods, and the share of a round that each has earned.

use fastrand::Rng;

use super::beam::{Beam, Ending};
use super::best::Best;
use super::{anneal, redeal};
use crate::model::{Budget, Ticks};
use crate::reduce::Problem;
use crate::reduce::menu::Menu;

/// A sample of patterns grows with the budget.
const TICKS_A_SAMPLED_PATTERN: Ticks = 30_000;
/// A shorter menu is read faster than the smooth model is worked out.
const LONG_MENU: usize = 10_000;
/// No method falls below this standing, where 1 is that of one that is paying.
const LOWEST_STANDING: f64 = 0.04;

#[derive(Clone)]
enum Method<'a> {
    Beam(Box<Beam<'a>>),
    Anneal,
    Redeal,
}

pub struct Portfolio<'a> {
    /// The methods that build anew come first, so that the others can improve on them.
    methods: Vec<(Method<'a>, f64)>,
    random: Rng,
}

impl<'a> Portfolio<'a> {
    pub fn new(problem: &'a Problem, menu: &Menu, mut random: Rng, budget: &mut Budget) -> Self {
        let size = (budget.left() / TICKS_A_SAMPLED_PATTERN).clamp(5_000, 100_000) as usize;
        let smooth =
            (!menu.complete || menu.choices.len() > LONG_MENU).then(|| Beam::smooth(problem));
        let listed = match menu.choices.is_empty() {
            true => budget.with_share(0.05, Ticks::MAX, |budget| {
                Beam::sampled(problem, size, &mut random, budget)
            }),
            false => Beam::listed(problem, menu),
        };
        let beams = smooth.flatten().into_iter().chain(listed);
        let beams = beams.map(|beam| (Method::Beam(Box::new(beam)), 1.0));
        Self {
            methods: beams.chain([(Method::Anneal, 0.25), (Method::Redeal, 0.12)]).collect(),
            random,
        }
    }

    /// The same methods for another thread.
    pub fn twin(&self, random: Rng) -> Self {
        Self { methods: self.methods.clone(), random }
    }

    pub fn round(&mut self, best: &mut Best, budget: &mut Budget) {
        let mut standings: f64 = self.methods.iter().map(|(_, standing)| standing).sum();
        let mut reached = Vec::new();
        for (method, standing) in &mut self.methods {
            if best.is_proven() {
                return;
            }
            let (share, before, random) =
                ((*standing / standings).min(1.0), best.score.first, &mut self.random);
            standings -= *standing;
            let gain = |best: &Best| {
                (best.score.first < before).then_some(Ending::Completed(best.score.first))
            };
            let own = match method {
                Method::Beam(beam) => Some(beam.rebuild(share, best, random, budget)),
                Method::Anneal => {
                    let heat = if random.u8(..3) == 0 { anneal::WARM } else { anneal::HOT };
                    budget.with_share(share, Ticks::MAX, |budget| {
                        anneal::anneal(best, heat, random, budget)
                    });
                    gain(best)
                }
                Method::Redeal => {
                    budget.with_share(share, Ticks::MAX, |budget| {
                        redeal::redeal(best, random, budget)
                    });
                    gain(best)
                }
            };
            reached.push(own);
        }
        for ((method, standing), own) in self.methods.iter_mut().zip(reached) {
            let earned: f64 = match own {
                Some(Ending::Completed(own)) => {
                    0.35_f64.powi(own.saturating_sub(best.score.first) as i32)
                }
                // A beam that died may only have been too narrow.
                Some(Ending::Died) if matches!(method, Method::Beam(beam) if beam.is_hopeful(best, 0.9)) => {
                    0.8 * *standing
                }
                Some(Ending::Died) => 0.5 * *standing,
                Some(Ending::OutOfTime) => 0.9 * *standing,
                None => 0.0,
            };
            *standing = earned.max(0.35 * *standing).max(LOWEST_STANDING);
        }
    }
}
